//! Puts what a scene file says into a viewer, and records what a viewer shows.

use std::sync::Arc;

use glam::{DMat3, DVec3};
use serde_json::Value;

use super::scene_file::{
    Bookmark, Geoid, Origin, SavedLayer, SavedSection, SavedTint, SceneFile, Switch, View,
    Viewpoint, parse_background,
};
use super::versioned::Unknown;
use crate::geo::{Camera, Obb};
use crate::render::{Background, Section};
use crate::scene::{Code, Dataset, OpenOptions, Problem, Result, Sublayer, Within};
use crate::source::Source;
use crate::store::Header;
use crate::style::Style;
use crate::viewer::{Display, Layer, Options, Pose, Tint, Viewer};

impl SceneFile {
    pub fn open_options(&self) -> OpenOptions {
        OpenOptions { geoid: self.view.geoid == Geoid::Auto }
    }

    /// Records all but the layers.
    pub fn record(&mut self, viewer: &Viewer) {
        self.camera.get_or_insert_default().record(&viewer.camera);
        self.view.record(&viewer.options);
    }
}

impl SavedLayer {
    pub fn named(source: Source) -> Self {
        Self {
            source,
            visible: None,
            opacity: None,
            height_offset: 0.0,
            sublayers: Vec::new(),
            style: None,
            unknown: Unknown::new(),
            origin: Origin::Named,
        }
    }

    pub fn open(&self, options: OpenOptions, headers: &[Header]) -> Result<Dataset> {
        self.source.open(options, if self.origin == Origin::File { &[] } else { headers })
    }

    /// Whether `named` is this layer's URL, perhaps with the secret that a scene never holds.
    pub fn is_unlocked_by(&self, named: &Source) -> bool {
        self.origin != Origin::Named
            && named.is_url()
            && self.source.to_string() == named.to_string()
    }

    pub fn style_text(&self) -> Option<String> {
        let style = self.style.as_ref()?;
        Some(style.as_str().map_or_else(|| format!("{style:#}"), str::to_owned))
    }

    pub fn set_style_text(&mut self, text: Option<&str>) {
        let document = |text| serde_json::from_str(text).ok().filter(Value::is_object);
        self.style = text.map(|text| document(text).unwrap_or_else(|| text.into()));
    }

    /// With a style that cannot be used, the layer is added in its own.
    pub fn add_to(&self, viewer: &mut Viewer, dataset: Dataset) -> Result<()> {
        let index = viewer.layers().len();
        viewer.add_layer(dataset);
        let display = Display {
            is_visible: self.visible.unwrap_or(true),
            opacity: self.opacity.unwrap_or(1.0) as f32,
            height_offset: self.height_offset,
        };
        viewer.layer_mut(index).into_iter().for_each(|layer| layer.display = display);
        for switch in &self.sublayers {
            if let Some(sublayer) = switch.find(&viewer.layers()[index].description.sublayers) {
                viewer.show_sublayer(index, sublayer, switch.visible);
            }
        }
        let Some(text) = self.style_text() else { return Ok(()) };
        let style = Style::parse(&text).map_err(|why| {
            let why = format!("its style in the scene cannot be used: {}", why.message);
            Problem::error(Code::Style, why).within(&self.source.to_string())
        })?;
        viewer.set_style(index, Some(Arc::new(style)));
        Ok(())
    }

    /// Records all but the style. `opened` is the layer as its source has it.
    pub fn record(&mut self, layer: &Layer, opened: &Dataset) {
        let Display { is_visible, opacity, height_offset } = layer.display;
        self.visible = (!is_visible).then_some(false);
        self.opacity = (opacity < 1.0).then(|| widened(opacity));
        self.height_offset = height_offset;
        let (now, at_first) = (&layer.description.sublayers, &opened.description.sublayers);
        for switch in &mut self.sublayers {
            switch.visible = switch.find(now).map_or(switch.visible, |index| now[index].visible);
        }
        for (index, (sublayer, at_first)) in now.iter().zip(at_first).enumerate() {
            if sublayer.visible != at_first.visible
                && self.sublayers.iter().all(|switch| switch.find(now) != Some(index))
            {
                let (name, visible) = (sublayer.name.clone(), sublayer.visible);
                let unknown = Unknown::new();
                self.sublayers.push(Switch { name, index: Some(index), visible, unknown });
            }
        }
    }
}

/// 0.3 rather than 0.30000001192092896.
fn widened(number: f32) -> f64 {
    number.to_string().parse().unwrap_or(number.into())
}

impl Switch {
    fn find(&self, sublayers: &[Sublayer]) -> Option<usize> {
        let has_name = |index: &usize| sublayers.get(*index).is_some_and(|it| it.name == self.name);
        self.index.into_iter().chain(0..sublayers.len()).find(has_name)
    }
}

impl Bookmark {
    pub fn new(name: String, camera: &Camera) -> Self {
        let mut bookmark = Self { name, ..Self::default() };
        bookmark.camera.record(camera);
        bookmark
    }
}

impl Viewpoint {
    pub fn pose(&self) -> Pose {
        Pose { eye: self.eye.into(), target: self.target.into(), up: self.up.map(DVec3::from) }
    }

    pub fn fov_y(&self) -> f64 {
        self.fov.unwrap_or(Viewer::DEFAULT_FOV_DEGREES).to_radians()
    }

    fn record(&mut self, camera: &Camera) {
        (self.eye, self.target) = (camera.eye.into(), camera.target.into());
        self.up = Some(camera.up.into());
        // Rounded, since degrees do not come back from radians quite as they went.
        self.fov = Some((camera.fov_y.to_degrees() * 1e12).round() / 1e12);
    }
}

const TINTS: [(SavedTint, Tint); 5] = [
    (SavedTint::None, Tint::None),
    (SavedTint::Tile, Tint::Tile),
    (SavedTint::Depth, Tint::Depth),
    (SavedTint::Error, Tint::Error),
    (SavedTint::Memory, Tint::Memory),
];

impl View {
    /// The detail stays as it is unless the scene states one.
    pub fn apply(&self, options: &mut Options) {
        options.max_error = self.max_error.unwrap_or(options.max_error);
        options.tint = TINTS.iter().find(|it| it.0 == self.tint).map_or(Tint::None, |it| it.1);
        options.show_volumes = self.volumes;
        let background = self.background.as_deref().and_then(|text| parse_background(text).ok());
        options.look.background = background.unwrap_or_default();
        options.look.point_size = self.point_size.map(|size| size as f32);
        options.look.wireframe = self.wireframe;
        options.look.section = self.section.as_ref().map(|section| match *section {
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

    fn record(&mut self, options: &Options) {
        self.max_error = Some(options.max_error);
        self.tint = TINTS.iter().find(|it| it.1 == options.tint).map_or(SavedTint::None, |it| it.0);
        self.volumes = options.show_volumes;
        self.set_background(options.look.background);
        self.point_size = options.look.point_size.map(widened);
        self.wireframe = options.look.wireframe;
        let unknown = match self.section.take() {
            Some(SavedSection::Plane { unknown, .. } | SavedSection::Box { unknown, .. }) => {
                unknown
            }
            None => Unknown::new(),
        };
        self.section = options.look.section.map(|section| match section {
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

    pub(super) fn set_background(&mut self, background: Background) {
        self.background = match background {
            Background::Sky => None,
            Background::Transparent => Some("transparent".into()),
            Background::Color([red, green, blue]) => {
                Some(format!("#{red:02x}{green:02x}{blue:02x}"))
            }
        };
    }
}
