//! One tileset file, and what it says outside its tree.

use std::sync::Arc;

use serde_json::{Map, Value};

use super::externals::Shared;
use super::outline::{Outline, Span};
use crate::codec::gltf::UpAxis;
use crate::scene::{Code, Load, Problem, Result};
use crate::store::Resource;

const KNOWN_EXTENSIONS: &[&str] = &["3DTILES_content_gltf"];

/// Lives as long as any tile that was read from it.
pub struct Tileset {
    pub file: Resource,
    pub outline: Outline,
    pub shared: Arc<Shared>,
    /// The tileset that has this one as a content.
    pub referrer: Option<Arc<Tileset>>,
}

impl Tileset {
    /// Whether `file` is this tileset or one of those that led to it.
    pub fn descends_from(&self, file: &Resource) -> bool {
        let name = file.name();
        std::iter::successors(Some(self), |tileset| tileset.referrer.as_deref())
            .any(|tileset| tileset.file.name() == name)
    }
}

pub struct Header {
    pub root: Span,
    /// Every top-level member but the root.
    pub members: Map<String, Value>,
}

impl Header {
    pub fn read(outline: &Outline, load: &mut Load) -> Result<Self> {
        let mut root = None;
        let mut members = Map::new();
        for (key, value) in outline.members(outline.top())? {
            if key == b"root" {
                root = Some(value);
            } else if let Some(value) =
                load.salvage(outline.parse(value).map_err(Problem::forgiven))
            {
                members.insert(String::from_utf8_lossy(key).into_owned(), value);
            }
        }
        let required = members.get("extensionsRequired").and_then(Value::as_array);
        for name in required.into_iter().flatten().filter_map(Value::as_str) {
            if !KNOWN_EXTENSIONS.contains(&name) {
                let message = format!("the required extension {name} is not supported");
                load.report(Problem::warning(Code::Unsupported, message));
            }
        }
        let root = root.ok_or_else(|| Problem::malformed("the tileset has no root tile"))?;
        Ok(Self { root, members })
    }

    pub fn asset(&self, key: &str) -> Option<&Value> {
        self.members.get("asset")?.get(key)
    }

    pub fn geometric_error(&self) -> Option<f64> {
        self.members.get("geometricError")?.as_f64()
    }

    pub fn up_axis(&self) -> UpAxis {
        match self.asset("gltfUpAxis").and_then(Value::as_str) {
            Some("X" | "x") => UpAxis::X,
            Some("Z" | "z") => UpAxis::Z,
            _ => UpAxis::Y,
        }
    }
}
