//! Converts between the stored formats and a viewer, in both directions: applies what a scene file
//! or the settings say, and records what a viewer shows.

use std::sync::Arc;

use glam::{DMat3, DVec3};

use crate::geo::{Camera, Obb, Projection};
use crate::render::{Background, Section};
use crate::saved::{
    Bookmark, SavedBackground, SavedLayer, SavedProjection, SavedSection, SavedTint, SceneFile,
    Settings, SublayerSwitch, UnknownKeys, View, Viewpoint, parse_background,
};
use crate::scene::{Code, Dataset, Problem, Result, Within};
use crate::style::Style;
use crate::viewer::{Display, Layer, Options, Pose, Tint, Viewer};

const TINTS: [(SavedTint, Tint); 5] = [
    (SavedTint::None, Tint::None),
    (SavedTint::Tile, Tint::Tile),
    (SavedTint::Depth, Tint::Depth),
    (SavedTint::Error, Tint::Error),
    (SavedTint::Memory, Tint::Memory),
];

/// The options that a viewer starts with under these settings.
pub fn default_options(settings: &Settings) -> Options {
    let usual = Options::default();
    Options {
        max_error: settings.max_error.unwrap_or(usual.max_error),
        memory: settings.memory_mib.map_or(usual.memory, |mib| u64::from(mib) << 20),
        ..usual
    }
}

/// The detail stays as it is unless the scene states one.
pub fn apply_view(view: &View, options: &mut Options) {
    options.max_error = view.max_error.unwrap_or(options.max_error);
    options.tint = TINTS.iter().find(|it| it.0 == view.tint).map_or(Tint::None, |it| it.1);
    options.show_volumes = view.volumes;
    let background = view.background.as_deref().and_then(|text| parse_background(text).ok());
    options.look.background = match background {
        None | Some(SavedBackground::Sky) => Background::Sky,
        Some(SavedBackground::Transparent) => Background::Transparent,
        Some(SavedBackground::Color(color)) => Background::Color(color),
    };
    options.look.point_size = view.point_size.map(|size| size as f32);
    options.look.wireframe = view.wireframe;
    (options.look.occlusion, options.look.edges) = (view.ambient_occlusion, view.edges);
    options.look.sun = view.sun.as_deref().and_then(|text| text.parse().ok());
    options.look.section = view.section.as_ref().map(|section| match *section {
        SavedSection::Plane { point, normal, .. } => {
            let normal = DVec3::from(normal);
            let normal = if normal.is_normalized() { normal } else { normal.normalize() };
            Section::Plane { point: point.into(), normal }
        }
        SavedSection::Box { center, axes, half_size, .. } => Section::Box(Obb {
            center: center.into(),
            axes: DMat3::from_cols_array_2d(&axes),
            half_size: half_size.into(),
        }),
    });
}

/// Adds a layer as it was saved. If its style cannot be used, that is the error, and the layer is
/// still added, in its source's own style.
pub fn add_layer(viewer: &mut Viewer, saved: &SavedLayer, dataset: Dataset) -> Result<()> {
    let index = viewer.layers().len();
    viewer.add_layer(dataset);
    let display = Display {
        is_visible: saved.visible.unwrap_or(true),
        opacity: saved.opacity.unwrap_or(1.0) as f32,
        height_offset: saved.height_offset,
    };
    viewer.layer_mut(index).into_iter().for_each(|layer| layer.display = display);
    for switch in &saved.sublayers {
        if let Some(sublayer) = switch.find(&viewer.layers()[index].description.sublayers) {
            viewer.show_sublayer(index, sublayer, switch.visible);
        }
    }
    let Some(text) = saved.style_text() else { return Ok(()) };
    let style = Style::parse(&text).map_err(|why| {
        let why = format!("its style in the scene cannot be used: {}", why.message);
        Problem::error(Code::Style, why).within(&saved.source.to_string())
    })?;
    viewer.set_style(index, Some(Arc::new(style)));
    Ok(())
}

pub fn pose(saved: &Viewpoint) -> Pose {
    Pose { eye: saved.eye.into(), target: saved.target.into(), up: saved.up.map(DVec3::from) }
}

pub fn projection(saved: &Viewpoint) -> Projection {
    let perspective = saved.fov.map_or_else(Projection::default, Projection::perspective);
    perspective.with_orthographic(saved.projection == SavedProjection::Orthographic)
}

/// Records the camera and the options, but not the layers. Like the other `record` functions, it
/// changes the value in place, so that keys which this version does not know are kept.
pub fn record_scene(scene: &mut SceneFile, viewer: &Viewer) {
    record_camera(scene.camera.get_or_insert_default(), &viewer.camera);
    record_view(&mut scene.view, &viewer.options);
}

/// Records all but the style. `opened` is the layer as its source has it.
pub fn record_layer(saved: &mut SavedLayer, layer: &Layer, opened: &Dataset) {
    let Display { is_visible, opacity, height_offset } = layer.display;
    saved.visible = (!is_visible).then_some(false);
    saved.opacity = (opacity < 1.0).then(|| decimal_f64(opacity));
    saved.height_offset = height_offset;
    let (now, at_first) = (&layer.description.sublayers, &opened.description.sublayers);
    for switch in &mut saved.sublayers {
        switch.visible = switch.find(now).map_or(switch.visible, |index| now[index].visible);
    }
    for (index, (sublayer, at_first)) in now.iter().zip(at_first).enumerate() {
        if sublayer.visible != at_first.visible
            && saved.sublayers.iter().all(|switch| switch.find(now) != Some(index))
        {
            let (name, visible) = (sublayer.name.clone(), sublayer.visible);
            let unknown = UnknownKeys::new();
            saved.sublayers.push(SublayerSwitch { name, index: Some(index), visible, unknown });
        }
    }
}

pub fn bookmark(name: String, camera: &Camera) -> Bookmark {
    let mut bookmark = Bookmark { name, ..Bookmark::default() };
    record_camera(&mut bookmark.camera, camera);
    bookmark
}

fn record_camera(saved: &mut Viewpoint, camera: &Camera) {
    (saved.eye, saved.target) = (camera.eye.into(), camera.target.into());
    saved.up = Some(camera.up.into());
    saved.fov = Some(camera.projection.fov_degrees());
    saved.projection = if camera.projection.is_orthographic {
        SavedProjection::Orthographic
    } else {
        SavedProjection::Perspective
    };
}

fn record_view(view: &mut View, options: &Options) {
    view.max_error = Some(options.max_error);
    view.tint = TINTS.iter().find(|it| it.1 == options.tint).map_or(SavedTint::None, |it| it.0);
    view.volumes = options.show_volumes;
    view.set_background(match options.look.background {
        Background::Sky => SavedBackground::Sky,
        Background::Transparent => SavedBackground::Transparent,
        Background::Color(color) => SavedBackground::Color(color),
    });
    view.point_size = options.look.point_size.map(decimal_f64);
    view.wireframe = options.look.wireframe;
    (view.ambient_occlusion, view.edges) = (options.look.occlusion, options.look.edges);
    view.sun = options.look.sun.map(|time| time.to_string());
    let unknown = match view.section.take() {
        Some(SavedSection::Plane { unknown, .. } | SavedSection::Box { unknown, .. }) => unknown,
        None => UnknownKeys::new(),
    };
    view.section = options.look.section.map(|section| match section {
        Section::Plane { point, normal } => {
            SavedSection::Plane { point: point.into(), normal: normal.into(), unknown }
        }
        Section::Box(Obb { center, axes, half_size }) => SavedSection::Box {
            center: center.into(),
            axes: axes.to_cols_array_2d(),
            half_size: half_size.into(),
            unknown,
        },
    });
}

/// Converts by way of the decimal text, so that a file says 0.3 rather than 0.30000001192092896.
fn decimal_f64(number: f32) -> f64 {
    number.to_string().parse().unwrap_or(number.into())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::saved::Versioned;
    use crate::saved::testing::VERSION_1;
    use crate::source::Source;

    #[test]
    fn the_view_of_a_version_1_scene_sets_the_options() {
        let scene = SceneFile::parse(VERSION_1).unwrap();
        let mut options = Options::default();
        apply_view(&scene.view, &mut options);
        assert_eq!(
            (options.max_error, options.tint, options.show_volumes),
            (8.0, Tint::Depth, true)
        );
        assert_eq!(options.look.background, Background::Color([16, 32, 48]));
        assert_eq!((options.look.point_size, options.look.wireframe), (Some(4.0), true));
        let plane = Section::Plane { point: glam::DVec3::X, normal: glam::DVec3::Z };
        assert_eq!(options.look.section, Some(plane));

        let cube = json!({"shape": "box", "center": [1, 0, 0], "axes": [[0, 1, 0], [-1, 0, 0], [0, 0, 1]], "half_size": [1, 2, 3]});
        let text = json!({"format": "tilescope-scene", "version": 1, "layers": [], "view": {"section": cube}});
        apply_view(&SceneFile::parse(&text.to_string()).unwrap().view, &mut options);
        let Some(Section::Box(cube)) = options.look.section else { panic!("no box") };
        assert_eq!((cube.axes.x_axis, cube.half_size.y), (glam::DVec3::Y, 2.0));
    }

    #[test]
    fn the_settings_give_the_memory_limit_in_mebibytes() {
        let text = r#"{"format": "tilescope-settings", "version": 1, "memory_mib": 64}"#;
        assert_eq!(default_options(&Settings::parse(text).unwrap()).memory, 64 << 20);
    }

    #[test]
    fn sublayer_switches_are_saved_and_found_again_by_name() {
        let gpu = crate::render::Gpu::headless().unwrap();
        let mut viewer = crate::viewer::Viewer::interactive(
            &gpu,
            Options::default(),
            std::sync::Arc::new(|| {}),
        );
        let city = Source::Demo.open(Default::default(), &[]).unwrap();
        let with = |names: [&str; 3]| {
            let mut dataset = city.clone();
            let sublayer = |name: &str| crate::scene::Sublayer {
                name: name.into(),
                parent: None,
                visible: true,
                is_alternative: false,
            };
            dataset.description.sublayers = names.map(sublayer).into();
            dataset
        };
        let (mut layer, names) = (SavedLayer::named(Source::Demo), ["Walls", "Walls", "Roofs"]);
        add_layer(&mut viewer, &layer, with(names)).unwrap();
        viewer.show_sublayer(0, 1, false);
        record_layer(&mut layer, &viewer.layers()[0], &with(names));
        for (names, shown) in
            [(names, [true, false, true]), (["Doors", "Roofs", "Walls"], [true, true, false])]
        {
            add_layer(&mut viewer, &layer, with(names)).unwrap();
            let sublayers = &viewer.layers().last().unwrap().description.sublayers;
            assert_eq!(sublayers.iter().map(|it| it.visible).collect::<Vec<_>>(), shown);
        }
    }
}
