//! The scene file, as `docs/commands.md` describes it. Its types are its own, so that no change to
//! the viewer can change the format.

use std::io;
use std::ops::RangeInclusive;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::paths;
use super::versioned::{MAX_BYTES, UnknownKeys, Versioned, check_range};
use crate::codec::{json, text};
use crate::files;
use crate::geo::SunTime;
use crate::scene::{Code, Dataset, OpenOptions, Result, Sublayer, Within};
use crate::source::Source;
use crate::store::Header;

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
    pub unknown: UnknownKeys,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedLayer {
    pub source: Source,
    #[serde(default, skip_serializing_if = "is_default")]
    pub visible: Option<bool>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub opacity: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub height_offset: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub sublayers: Vec<SublayerSwitch>,
    /// A style document, or its text if it is not plain JSON. `None` uses the source's own style.
    #[serde(default, skip_serializing_if = "is_default")]
    pub style: Option<Value>,
    #[serde(flatten)]
    pub unknown: UnknownKeys,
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

/// A sublayer that the user has switched on or off.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SublayerSwitch {
    pub name: String,
    /// Tells sublayers of the same name apart.
    #[serde(default, skip_serializing_if = "is_default")]
    pub index: Option<usize>,
    pub visible: bool,
    #[serde(flatten)]
    pub unknown: UnknownKeys,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Viewpoint {
    pub eye: Vector,
    pub target: Vector,
    #[serde(default, skip_serializing_if = "is_default")]
    pub up: Option<Vector>,
    /// Vertical, in degrees.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fov: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub projection: SavedProjection,
    #[serde(flatten)]
    pub unknown: UnknownKeys,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum SavedProjection {
    #[default]
    Perspective,
    Orthographic,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Bookmark {
    pub name: String,
    pub camera: Viewpoint,
    #[serde(flatten)]
    pub unknown: UnknownKeys,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct View {
    #[serde(skip_serializing_if = "is_default")]
    pub max_error: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub background: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub point_size: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub tint: SavedTint,
    #[serde(skip_serializing_if = "is_default")]
    pub wireframe: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub volumes: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub section: Option<SavedSection>,
    #[serde(skip_serializing_if = "is_default")]
    pub geoid: Geoid,
    /// RFC 3339.
    #[serde(skip_serializing_if = "is_default")]
    pub sun: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub ambient_occlusion: Option<bool>,
    #[serde(skip_serializing_if = "is_default")]
    pub edges: Option<bool>,
    #[serde(flatten)]
    pub unknown: UnknownKeys,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SavedTint {
    #[default]
    None,
    Tile,
    Depth,
    Error,
    Memory,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Geoid {
    #[default]
    Auto,
    None,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "shape", rename_all = "lowercase")]
pub enum SavedSection {
    Plane {
        point: Vector,
        normal: Vector,
        #[serde(flatten)]
        unknown: UnknownKeys,
    },
    Box {
        center: Vector,
        axes: [Vector; 3],
        half_size: Vector,
        #[serde(flatten)]
        unknown: UnknownKeys,
    },
}

/// What the text of `"background"`, or of `--background`, stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SavedBackground {
    Sky,
    Transparent,
    Color([u8; 3]),
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

pub fn parse_background(text: &str) -> std::result::Result<SavedBackground, &'static str> {
    match text {
        "sky" => return Ok(SavedBackground::Sky),
        "transparent" => return Ok(SavedBackground::Transparent),
        _ => {}
    }
    let digits =
        text.strip_prefix('#').filter(|digits| digits.len() == 6 && !digits.starts_with('+'));
    let value = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
    let [_, red, green, blue] = value.ok_or("expected sky, transparent or #rrggbb")?.to_be_bytes();
    Ok(SavedBackground::Color([red, green, blue]))
}

impl Versioned for SceneFile {
    const FORMAT: &str = "tilescope-scene";
    const VERSION: u64 = 1;

    fn check(&self) -> std::result::Result<(), String> {
        for layer in &self.layers {
            check_range("opacity", layer.opacity, 0.0..=1.0)?;
        }
        for camera in self.camera.iter().chain(self.bookmarks.iter().map(|it| &it.camera)) {
            check_range("fov", camera.fov, FOV_DEGREES)?;
        }
        check_range("max_error", self.view.max_error, MAX_ERROR)?;
        check_range("point_size", self.view.point_size, POINT_SIZE)?;
        if let Some(Err(why)) = self.view.background.as_deref().map(parse_background) {
            return Err(format!("\"background\": {why}"));
        }
        if let Some(Err(why)) = self.view.sun.as_deref().map(str::parse::<SunTime>) {
            return Err(format!("\"sun\": {why}"));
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
    pub fn open_options(&self) -> OpenOptions {
        OpenOptions { geoid: self.view.geoid == Geoid::Auto }
    }

    /// Gives `None` for anything that does not claim to be a scene, which is left to the formats.
    pub fn read(path: &Path) -> Result<Option<Self>> {
        let Some(text) = text_if_scene(path) else { return Ok(None) };
        let mut scene = match Self::parse(&text) {
            Err(problem) if problem.code == Code::UnknownFormat => return Ok(None),
            parsed => parsed.within(&path.to_string_lossy())?,
        };
        let file = paths::canonical_path(path);
        scene.map_paths(|stored| paths::resolved(file.parent().unwrap_or(&file), stored));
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
        let file = paths::canonical_path(path);
        self.map_paths(|source| paths::stored(file.parent().unwrap_or(&file), source));
        files::write(path, self.to_text().map_err(io::Error::other)?.as_bytes())
    }

    fn map_paths(&mut self, moved: impl Fn(&Path) -> std::path::PathBuf) {
        for layer in &mut self.layers {
            if let Some(path) = layer.source.local() {
                layer.source = Source::Path(moved(path));
            }
        }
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
            unknown: UnknownKeys::new(),
            origin: Origin::Named,
        }
    }

    pub fn open(&self, options: OpenOptions, headers: &[Header]) -> Result<Dataset> {
        self.source.open(options, if self.origin == Origin::File { &[] } else { headers })
    }

    /// Whether `named` is this layer's URL, perhaps with the secret that a scene never holds.
    pub fn has_same_url_as(&self, named: &Source) -> bool {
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
}

impl SublayerSwitch {
    /// The index of the sublayer that this is about: the stored one if the name there matches, or
    /// else the first of that name.
    pub fn find(&self, sublayers: &[Sublayer]) -> Option<usize> {
        let has_name = |index: &usize| sublayers.get(*index).is_some_and(|it| it.name == self.name);
        self.index.into_iter().chain(0..sublayers.len()).find(has_name)
    }
}

impl View {
    pub fn set_background(&mut self, background: SavedBackground) {
        self.background = match background {
            SavedBackground::Sky => None,
            SavedBackground::Transparent => Some("transparent".into()),
            SavedBackground::Color([red, green, blue]) => {
                Some(format!("#{red:02x}{green:02x}{blue:02x}"))
            }
        };
    }
}

/// The text of a file that says it is a scene. Every source is tested, so the size and the first
/// bytes are checked first: a package or a huge tileset must not be read whole.
fn text_if_scene(path: &Path) -> Option<String> {
    let is_small = std::fs::metadata(path).ok()?.len() <= MAX_BYTES;
    if !is_small || !json::is_object(&files::read_start(path, 4096).ok()?) {
        return None;
    }
    let bytes = files::read_start(path, MAX_BYTES).ok()?;
    let claims = text::decode(&bytes).contains(&format!("\"{}\"", SceneFile::FORMAT));
    claims.then(|| json::hand_written(&bytes).into_owned())
}
