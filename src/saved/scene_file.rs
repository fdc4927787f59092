//! The scene file, as `docs/commands.md` describes it. Its types are its own, so that no change to
//! the viewer can change the format.

use std::io;
use std::ops::RangeInclusive;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::versioned::{MOST_BYTES, Unknown, Versioned, within};
use super::{files, paths};
use crate::codec::{json, text};
use crate::render::Background;
use crate::scene::{Code, Result, Within};
use crate::source::Source;

pub const FOV_DEGREES: RangeInclusive<f64> = 0.01..=179.0;
pub const MAX_ERROR: RangeInclusive<f64> = 0.001..=1e6;
pub const POINT_SIZE: RangeInclusive<f64> = 0.1..=256.0;

type Vector = [f64; 3];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SceneFile {
    pub layers: Vec<SavedLayer>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub camera: Option<Viewpoint>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub view: View,
    #[serde(default, skip_serializing_if = "is_default")]
    pub bookmarks: Vec<Bookmark>,
    #[serde(flatten)]
    pub(super) unknown: Unknown,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedLayer {
    pub source: Source,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) visible: Option<bool>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) opacity: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) height_offset: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) sublayers: Vec<Switch>,
    /// A document, or the text of one that is not plain JSON. Without it, the source's own.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) style: Option<Value>,
    #[serde(flatten)]
    pub(super) unknown: Unknown,
    #[serde(skip)]
    pub origin: Origin,
}

/// Who chose a layer's address.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    /// The author of a scene file, whose servers must not be sent the user's headers.
    #[default]
    File,
    /// The user, within `--scene`.
    Inline,
    /// The user, as a source of its own.
    Named,
}

/// A sublayer that is not as its source has it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Switch {
    pub name: String,
    /// Tells sublayers of the same name apart.
    #[serde(default, skip_serializing_if = "is_default")]
    pub index: Option<usize>,
    pub visible: bool,
    #[serde(flatten)]
    pub unknown: Unknown,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Viewpoint {
    pub(super) eye: Vector,
    pub(super) target: Vector,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) up: Option<Vector>,
    /// Vertical, in degrees.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) fov: Option<f64>,
    #[serde(flatten)]
    pub(super) unknown: Unknown,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Bookmark {
    pub name: String,
    pub camera: Viewpoint,
    #[serde(flatten)]
    pub(super) unknown: Unknown,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct View {
    #[serde(skip_serializing_if = "is_default")]
    pub(super) max_error: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) background: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) point_size: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) tint: SavedTint,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) wireframe: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) volumes: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) section: Option<SavedSection>,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) geoid: Geoid,
    #[serde(flatten)]
    pub(super) unknown: Unknown,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum SavedTint {
    #[default]
    None,
    Tile,
    Depth,
    Error,
    Memory,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Geoid {
    #[default]
    Auto,
    None,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "shape", rename_all = "lowercase")]
pub(super) enum SavedSection {
    Plane {
        point: Vector,
        normal: Vector,
        #[serde(flatten)]
        unknown: Unknown,
    },
    Box {
        center: Vector,
        axes: [Vector; 3],
        half_size: Vector,
        #[serde(flatten)]
        unknown: Unknown,
    },
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

pub fn parse_background(text: &str) -> std::result::Result<Background, &'static str> {
    match text {
        "sky" => return Ok(Background::Sky),
        "transparent" => return Ok(Background::Transparent),
        _ => {}
    }
    let digits =
        text.strip_prefix('#').filter(|digits| digits.len() == 6 && !digits.starts_with('+'));
    let value = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
    let [_, red, green, blue] = value.ok_or("expected sky, transparent or #rrggbb")?.to_be_bytes();
    Ok(Background::Color([red, green, blue]))
}

impl Versioned for SceneFile {
    const FORMAT: &str = "tilescope-scene";
    const VERSION: u64 = 1;

    fn check(&self) -> std::result::Result<(), String> {
        for layer in &self.layers {
            within("opacity", layer.opacity, 0.0..=1.0)?;
        }
        for camera in self.camera.iter().chain(self.bookmarks.iter().map(|it| &it.camera)) {
            within("fov", camera.fov, FOV_DEGREES)?;
        }
        within("max_error", self.view.max_error, MAX_ERROR)?;
        within("point_size", self.view.point_size, POINT_SIZE)?;
        if let Some(Err(why)) = self.view.background.as_deref().map(parse_background) {
            return Err(format!("\"background\": {why}"));
        }
        self.view.section.iter().try_for_each(SavedSection::check)
    }
}

impl SavedSection {
    fn check(&self) -> std::result::Result<(), String> {
        match self {
            Self::Plane { normal, .. } if glam::DVec3::from(*normal).try_normalize().is_none() => {
                Err("the section's \"normal\" has no direction".into())
            }
            Self::Plane { .. } => Ok(()),
            Self::Box { half_size, .. } if half_size.iter().any(|half| *half < 0.0) => {
                Err("the section's \"half_size\" is negative".into())
            }
            Self::Box { axes, .. } => {
                let axes = glam::DMat3::from_cols_array_2d(axes);
                let is_square = (axes.transpose() * axes).abs_diff_eq(glam::DMat3::IDENTITY, 0.01);
                let why = "the section's \"axes\" are not of length 1 and at right angles";
                is_square.then_some(()).ok_or_else(|| why.into())
            }
        }
    }
}

impl SceneFile {
    /// Gives `None` for anything that does not claim to be a scene, which is left to the formats.
    pub fn read(path: &Path) -> Result<Option<Self>> {
        let Some(text) = claiming_text(path) else { return Ok(None) };
        let mut scene = match Self::parse(&text) {
            Err(problem) if problem.code == Code::UnknownFormat => return Ok(None),
            parsed => parsed.within(&path.to_string_lossy())?,
        };
        let file = paths::real(path);
        scene.move_paths(|stored| paths::resolved(file.parent().unwrap_or(&file), stored));
        Ok(Some(scene))
    }

    /// From JSON, which may be percent-encoded for a shell that mangles quotes.
    pub fn inline(text: &str) -> Result<Self> {
        let decoded = percent_encoding::percent_decode_str(text).decode_utf8_lossy();
        let parsed = Self::parse(if text.starts_with('%') { &decoded } else { text });
        let mut scene = parsed.within("--scene")?;
        scene.layers.iter_mut().for_each(|layer| layer.origin = Origin::Inline);
        Ok(scene)
    }

    /// Replaces nothing but a scene that this version can read.
    pub fn write(mut self, path: &Path) -> io::Result<()> {
        let existing = Self::read(path).map_err(|why| {
            io::Error::other(format!("{}. It is left as it is; choose another name", why.message))
        })?;
        files::refuse_other_kind(path, "scene", |_| existing.is_some())?;
        let file = paths::real(path);
        self.move_paths(|source| paths::stored(file.parent().unwrap_or(&file), source));
        files::write(path, self.to_text().map_err(io::Error::other)?.as_bytes())
    }

    fn move_paths(&mut self, moved: impl Fn(&Path) -> std::path::PathBuf) {
        for layer in &mut self.layers {
            if let Some(path) = layer.source.local() {
                layer.source = Source::Path(moved(path));
            }
        }
    }
}

/// Every source passes through here, so a package or a huge tileset is not read.
fn claiming_text(path: &Path) -> Option<String> {
    let is_small = std::fs::metadata(path).ok()?.len() <= MOST_BYTES;
    if !is_small || !json::is_object(&files::read_start(path, 4096).ok()?) {
        return None;
    }
    let bytes = files::read_start(path, MOST_BYTES).ok()?;
    let claims = text::decode(&bytes).contains(&format!("\"{}\"", SceneFile::FORMAT));
    claims.then(|| json::hand_written(&bytes).into_owned())
}
