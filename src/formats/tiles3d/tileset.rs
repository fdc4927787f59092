//! One tileset file, and what it says outside its tree.

use std::sync::Arc;

use serde_json::{Map, Value};

use super::copies::Ticket;
use super::externals::Shared;
use super::outline::{Outline, Span};
use super::semantics::Semantics;
use crate::codec::gltf::UpAxis;
use crate::codec::json;
use crate::scene::{Code, Load, Problem, Result, Within};
use crate::store::Resource;

const KNOWN_EXTENSIONS: &[&str] = &[
    "3DTILES_batch_table_hierarchy",
    "3DTILES_bounding_volume_S2",
    "3DTILES_content_gltf",
    "3DTILES_draco_point_compression",
    "3DTILES_implicit_tiling",
    "3DTILES_metadata",
    "3DTILES_multiple_contents",
];
/// Members of the extension `3DTILES_metadata`, each with its name in 1.1.
const METADATA_MEMBERS: [(&str, &str); 6] = [
    ("schema", "schema"),
    ("schemaUri", "schemaUri"),
    ("statistics", "statistics"),
    ("groups", "groups"),
    ("metadata", "metadata"),
    ("tileset", "metadata"),
];

/// Lives as long as any tile that was read from it.
pub struct Tileset {
    pub file: Resource,
    pub outline: Outline,
    pub shared: Arc<Shared>,
    /// The tileset that has this one as a content.
    pub referrer: Option<Arc<Tileset>>,
    semantics: Arc<Semantics>,
    _ticket: Ticket,
}

impl Tileset {
    /// A tileset without a schema uses that of its referrer.
    pub fn new(
        file: &Resource,
        outline: Outline,
        header: &Header,
        shared: Arc<Shared>,
        referrer: Option<Arc<Self>>,
    ) -> Result<Arc<Self>> {
        let _ticket = shared.copies.admit(file.key())?;
        let own = header.schema().map(|schema| Arc::new(Semantics::of(schema)));
        let semantics =
            own.or_else(|| Some(Arc::clone(&referrer.as_ref()?.semantics))).unwrap_or_default();
        Ok(Arc::new(Self { file: file.clone(), outline, shared, referrer, semantics, _ticket }))
    }

    pub fn semantics(&self) -> &Semantics {
        &self.semantics
    }

    /// Whether `file` is this tileset or one of those that led to it.
    pub fn descends_from(&self, file: &Resource) -> bool {
        let key = file.key();
        std::iter::successors(Some(self), |tileset| tileset.referrer.as_deref())
            .any(|tileset| tileset.file.key() == key)
    }
}

pub struct Header {
    pub root: Span,
    /// Every top-level member but the root, with metadata and its schema where 1.1 puts them inline.
    pub members: Map<String, Value>,
}

impl Header {
    pub fn read(file: &Resource, outline: &Outline, load: &mut Load) -> Result<Self> {
        outline.forgiven.iter().for_each(|problem| load.report(problem.clone()));
        let mut root = None;
        let mut members = Map::new();
        for (key, value) in outline.members(outline.top())? {
            if key == b"root" {
                root = Some(value);
                continue;
            }
            let value = outline.parse(value, load).map_err(Problem::forgiven);
            if let Some(value) = load.salvage(value) {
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
        let mut header = Self { root, members };
        header.lift_metadata_extension();
        load.salvage(header.fetch_schema(file).map_err(Problem::forgiven));
        Ok(header)
    }

    fn lift_metadata_extension(&mut self) {
        let extensions = self.members.get_mut("extensions").and_then(Value::as_object_mut);
        let Some(mut extension) = extensions.and_then(|all| all.remove("3DTILES_metadata")) else {
            return;
        };
        for (old_name, name) in METADATA_MEMBERS {
            if let Some(value) = extension.get_mut(old_name) {
                self.members.entry(name).or_insert(value.take());
            }
        }
    }

    fn fetch_schema(&mut self, tileset: &Resource) -> Result<()> {
        let uri = self.members.get("schemaUri").and_then(Value::as_str);
        if let Some(uri) = uri.filter(|_| self.schema().is_none()) {
            let file = tileset.join(uri);
            let schema = json::parse(&file.read()?).within(&file.name())?;
            self.members.insert("schema".into(), schema);
        }
        Ok(())
    }

    pub fn schema(&self) -> Option<&Value> {
        self.members.get("schema")
    }

    pub fn asset(&self, key: &str) -> Option<&Value> {
        self.members.get("asset")?.get(key)
    }

    pub fn geometric_error(&self) -> Option<f64> {
        json::number(self.members.get("geometricError")?)
    }

    pub fn up_axis(&self) -> UpAxis {
        match self.asset("gltfUpAxis").and_then(Value::as_str) {
            Some("X" | "x") => UpAxis::X,
            Some("Z" | "z") => UpAxis::Z,
            _ => UpAxis::Y,
        }
    }
}
