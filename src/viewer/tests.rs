//! The viewer on a real adapter, with tiles made on the spot.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use glam::{DMat4, DVec3, UVec2, Vec3};

use super::{Loading, Options, Pose, Viewer};
use crate::geo::{Frame, Sphere, Volume};
use crate::render::Gpu;
use crate::scene::{
    Children, Column, Content, ContentSource, Dataset, Description, Detail, FeatureIds, Features,
    Load, Material, Mesh, Part, Refine, Result, Table, Tile, Values,
};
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
