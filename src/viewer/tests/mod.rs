//! The viewer on a real adapter, with tiles made on the spot.

mod many_tiles;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use glam::{DMat4, DVec3, UVec2, Vec3};

use super::{Loading, Options, Pose, Tint, Viewer};
use crate::geo::{Frame, Obb, Sphere, Volume};
use crate::render::{Background, Gpu, Section};
use crate::scene::{
    Children, Column, Content, ContentSource, Dataset, Description, Detail, FeatureIds, Features,
    Load, Material, Mesh, Part, Refine, Result, Table, Tile, Values,
};
use crate::select::Reason;
use crate::style::Style;

/// A white triangle west of the origin and another east of it, with these layer-wide ids.
struct Pair {
    ids: [u64; 2],
    /// Of the geometry, and of the attributes.
    reads: [AtomicUsize; 2],
}

impl ContentSource for Pair {
    fn name(&self) -> String {
        format!("{:?}", self.ids)
    }

    fn content(&self, _: &mut Load) -> Result<Content> {
        self.reads[0].fetch_add(1, Relaxed);
        let positions = vec![
            Vec3::Y * -9.0,
            Vec3::Y * 9.0,
            Vec3::X * -9.0,
            Vec3::Y * 9.0,
            Vec3::Y * -9.0,
            Vec3::X * 9.0,
        ];
        let mesh = Mesh {
            positions,
            features: FeatureIds::PerVertex(vec![0, 0, 0, 1, 1, 1]),
            ..Mesh::default()
        };
        let part =
            Part::new(mesh, Material { unlit: true, ..Material::default() }, DMat4::IDENTITY);
        Ok(Content { parts: vec![part], feature_count: 2, ..Content::default() })
    }

    fn features(&self, _: &mut Load) -> Result<Features> {
        self.reads[1].fetch_add(1, Relaxed);
        let column = Column {
            name: "id".into(),
            values: Values::Numbers(self.ids.map(|id| id as f64).into()),
        };
        Ok(Table { rows: 2, columns: vec![column], ids: self.ids.into(), ..Table::default() }
            .into())
    }
}

/// Feature 7 is in the west from afar, and in the east from within 10 m of the tiles.
fn two_levels() -> (Viewer, [Arc<Pair>; 2]) {
    let pairs = [[7, 8], [9, 7]].map(|ids| Arc::new(Pair { ids, reads: Default::default() }));
    let volume = Volume::Sphere(Sphere { center: DVec3::ZERO, radius: 9.0 });
    let [coarse, fine] = pairs.clone().map(|pair| Tile {
        content: Some(pair),
        ..Tile::new(volume.clone(), Detail::Distance(10.0), Refine::Replace)
    });
    let root = Tile { children: Children::Listed(vec![fine]), ..coarse };
    let mut viewer =
        Viewer::new(&Gpu::headless().unwrap(), Options::default(), Loading::Exact, Arc::new(|| {}));
    viewer.camera.size = UVec2::splat(32);
    viewer.add_layer(Dataset {
        description: Description::new("test", "1", Frame::Local),
        root,
        problems: Vec::new(),
    });
    (viewer, pairs)
}

const WEST_AND_EAST: [UVec2; 2] = [UVec2::new(12, 16), UVec2::new(20, 16)];
const WHITE: [u8; 4] = [255; 4];

fn colors_from(viewer: &mut Viewer, height: f64) -> [[u8; 4]; 2] {
    viewer.settle_at(Some(Pose { eye: DVec3::Z * height, target: DVec3::ZERO, up: None }));
    let picture = viewer.picture().unwrap();
    WEST_AND_EAST.map(|pixel| picture[(pixel.x, pixel.y)].0)
}

#[test]
fn restyling_reads_attributes_once_and_no_geometry() {
    let (mut viewer, [coarse, _]) = two_levels();
    let reads = || coarse.reads.each_ref().map(|count| count.load(Relaxed));
    assert_eq!((colors_from(&mut viewer, 25.0), reads()), ([WHITE; 2], [1, 0]));
    for (name, expected) in [("red", [255, 0, 0, 255]), ("blue", [0, 0, 255, 255])] {
        let text = format!(r#"{{"color": "${{id}} === 8 ? color('{name}') : color('white')"}}"#);
        viewer.set_style(0, Some(Arc::new(Style::parse(&text).unwrap())));
        assert_eq!((colors_from(&mut viewer, 25.0), reads()), ([WHITE, expected], [1, 1]));
    }
    viewer.reset_style(0);
    assert_eq!(colors_from(&mut viewer, 25.0), [WHITE; 2]);
}

#[test]
fn a_feature_stays_highlighted_as_detail_changes() {
    let (mut viewer, _) = two_levels();
    colors_from(&mut viewer, 25.0);
    let picked = viewer.inquire(WEST_AND_EAST[0]).unwrap().unwrap().answer();
    assert_eq!(picked.properties.as_ref().unwrap()["id"], 7);
    assert!(picked.position.z.abs() < 1e-4 && picked.position.x < 0.0);
    viewer.highlight(Some(&picked));
    let [highlighted, plain] = colors_from(&mut viewer, 25.0);
    assert!(highlighted != WHITE && plain == WHITE);
    assert_eq!(colors_from(&mut viewer, 15.0), [WHITE, highlighted]);
    viewer.highlight(None);
    assert_eq!(colors_from(&mut viewer, 15.0), [WHITE; 2]);
}

const CLEAR: [u8; 4] = [0; 4];

fn without_sky() -> Viewer {
    let (mut viewer, _) = two_levels();
    viewer.options.look.background = Background::Transparent;
    viewer
}

#[test]
fn a_layer_can_be_hidden_faded_and_raised() {
    let mut viewer = without_sky();
    viewer.layer_mut(0).unwrap().display.opacity = 0.25;
    assert_eq!(colors_from(&mut viewer, 25.0).map(|color| color[3]), [64; 2]);
    viewer.layer_mut(0).unwrap().display.is_visible = false;
    assert_eq!(colors_from(&mut viewer, 25.0), [CLEAR; 2]);

    viewer.layer_mut(0).unwrap().display =
        super::Display { height_offset: 10.0, ..Default::default() };
    assert_eq!(colors_from(&mut viewer, 25.0), [WHITE; 2]);
    assert_eq!(viewer.drawn_names(), ["[9, 7]"], "it is now near enough for the finer tile");
    assert!((viewer.probe(WEST_AND_EAST[0]).unwrap().unwrap().position.z - 10.0).abs() < 1e-4);
}

#[test]
fn what_a_section_cuts_away_is_neither_drawn_nor_hit() {
    let mut viewer = without_sky();
    viewer.options.look.section = Some(Section::Plane { point: DVec3::ZERO, normal: DVec3::X });
    assert_eq!(colors_from(&mut viewer, 25.0), [WHITE, CLEAR]);
    assert_eq!(WEST_AND_EAST.map(|at| viewer.probe(at).unwrap().is_some()), [true, false]);
    let cube = |center| Obb { center, axes: glam::DMat3::IDENTITY, half_size: DVec3::splat(2.0) };
    viewer.options.look.section = Some(Section::Box(cube(DVec3::X * 3.0)));
    assert_eq!((colors_from(&mut viewer, 25.0), viewer.is_all_cut_away()), ([CLEAR, WHITE], false));
    viewer.options.look.section = Some(Section::Box(cube(DVec3::Z * 3.0)));
    assert_eq!((colors_from(&mut viewer, 25.0), viewer.is_all_cut_away()), ([CLEAR; 2], true));
}

#[test]
fn a_frozen_selection_stays_and_is_explained() {
    let mut viewer = without_sky();
    viewer.options.tint = Tint::Depth;
    let near = colors_from(&mut viewer, 15.0);
    viewer.frozen = Some(viewer.camera);
    assert_eq!(colors_from(&mut viewer, 25.0), near);
    let tile = viewer.inquire(WEST_AND_EAST[0]).unwrap().unwrap().answer().tile;
    let report = viewer.report_on(tile).unwrap();
    assert_eq!(
        (report.lineage.len(), report.reason, report.distance),
        (2, Some(Reason::Leaf), 6.0)
    );
    viewer.frozen = None;
    assert_ne!(colors_from(&mut viewer, 25.0), near, "each level has its own colour");
    assert_eq!(viewer.report_on(tile).unwrap().reason, None);
}

#[test]
fn a_wireframe_darkens_edges_alone() {
    let mut viewer = without_sky();
    viewer.options.look.wireframe = true;
    assert_eq!(colors_from(&mut viewer, 25.0), [WHITE; 2]);
    let picture = viewer.picture().unwrap();
    assert!((15..=16).any(|x| picture[(x, 16)].0[0] < 160), "the edge down the middle");
}

#[test]
fn a_picture_drawn_in_pieces_has_no_seam() {
    let (mut viewer, _) = two_levels();
    let mut picture_of = |width| {
        viewer.camera.size = UVec2::new(width, 32);
        colors_from(&mut viewer, 25.0);
        viewer.picture().unwrap()
    };
    // The first seam runs through the middle of the wide one.
    let (narrow, wide) = (picture_of(32), picture_of(7792));
    for (x, y, pixel) in narrow.enumerate_pixels() {
        let other = wide[(3880 + x, y)];
        assert!((0..4).all(|at| pixel[at].abs_diff(other[at]) <= 1), "{x}, {y}");
    }
}

#[test]
fn a_millimetre_looks_the_same_on_earth_as_at_the_origin() {
    struct Speck(DVec3);
    impl ContentSource for Speck {
        fn name(&self) -> String {
            "speck".into()
        }

        fn content(&self, _: &mut Load) -> Result<Content> {
            let mesh = Mesh {
                positions: vec![Vec3::ZERO, Vec3::X * 1e-3, Vec3::Y * 1e-3],
                ..Mesh::default()
            };
            let material = Material { unlit: true, ..Material::default() };
            let part = Part::new(mesh, material, DMat4::from_translation(self.0));
            Ok(Content { parts: vec![part], ..Content::default() })
        }
    }
    let covered_pixels = |center: DVec3| {
        let volume = Volume::Sphere(Sphere { center, radius: 1.0 });
        let tile = Tile::new(volume, Detail::Distance(0.0), Refine::Replace);
        let root = Tile { content: Some(Arc::new(Speck(center))), ..tile };
        let (mut viewer, description) =
            (without_sky(), Description::new("test", "1", Frame::Local));
        viewer.remove_layer(0);
        viewer.add_layer(Dataset { description, root, problems: Vec::new() });
        viewer.settle_at(Some(Pose { eye: center + DVec3::Z * 3e-3, target: center, up: None }));
        Vec::from_iter(viewer.picture().unwrap().pixels().map(|pixel| pixel.0 == WHITE))
    };
    let expected = covered_pixels(DVec3::ZERO);
    assert!(expected.iter().filter(|is_white| **is_white).count() > 50);
    assert_eq!(
        covered_pixels(DVec3::new(4_200_000.123_4, -1_234_567.891, 4_700_000.249)),
        expected
    );
}

#[test]
fn a_window_with_a_shadow_from_out_of_view_comes_to_rest() {
    let mut viewer = without_sky();
    let (_, [_, pair]) = two_levels();
    let volume = Volume::Sphere(Sphere { center: DVec3::ZERO, radius: 9.0 });
    let root =
        Tile { content: Some(pair), ..Tile::new(volume, Detail::Distance(0.0), Refine::Replace) };
    let description = Description::new("test", "1", Frame::Local);
    viewer.add_layer(Dataset { description, root, problems: Vec::new() });
    // Behind the eye, and nearly in the way of a high sun.
    viewer.layers[1].display.height_offset = 22.0;
    viewer.options.look.sun = "2026-06-21T12:00:00Z".parse().ok();
    let pose = Pose { eye: DVec3::new(0.0, 8.0, 10.0), target: DVec3::Y * 8.0, up: None };
    let draws = |viewer: &mut Viewer| {
        viewer.settle_at(Some(pose));
        viewer.draw(&mut viewer.gpu().device.create_command_encoder(&Default::default()))
    };
    assert_eq!([draws(&mut viewer), draws(&mut viewer)], [true, false]);
    assert_eq!(viewer.streamer.selection().shadow_casters.len(), 1);
    let shaded = viewer.picture().unwrap()[(16, 16)];

    viewer.set_style(1, Some(Arc::new(Style::parse(r#"{"show": false}"#).unwrap())));
    assert_eq!([draws(&mut viewer), draws(&mut viewer)], [true, false]);
    assert_eq!(viewer.picture().unwrap()[(16, 16)].0, WHITE, "what is hidden casts none");
    assert!(shaded[0] < 200);
}
