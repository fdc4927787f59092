//! From the REST paths by which a layer names its resources to the names they are stored under.

use super::document::Document;
use crate::scene::{Code, Problem, Result, Within};
use crate::store::Resource;

const LAYER_FILE: &str = "3dSceneLayer.json";
const MIRRORED_LAYER_FILES: [&str; 4] =
    ["SceneServer/layers/0/index.json", "layers/0/index.json", "0/index.json", "index.json"];

/// The best layer document in a folder or package.
pub fn entries(folder: &Resource, _names: &[String]) -> Vec<Resource> {
    let find = |name: &str| {
        let spellings = [folder.join(name), folder.join(&format!("{name}.gz"))];
        spellings.into_iter().find(Resource::exists)
    };
    // Any folder may have an `index.json`.
    let is_layer = |file: &Resource| file.read().is_ok_and(|bytes| super::recognises(&bytes));
    let mut mirrored = MIRRORED_LAYER_FILES.into_iter().filter_map(find);
    Vec::from_iter(find(LAYER_FILE).or_else(|| mirrored.find(is_layer)))
}

/// What a REST path leads to, which decides how its stored name ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Layer,
    Node,
    Shared,
    Json,
    Binary,
    /// A point cloud buffer, with the extensions of its compression.
    Points(&'static [&'static str]),
    Texture(Encoding),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Jpeg,
    Png,
    Dds,
    Ktx2,
    Other,
}

impl Kind {
    /// Usual first. Exporters mix up image extensions, and the decoder goes by content anyway.
    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Layer | Self::Node | Self::Shared | Self::Json => &[".json"],
            Self::Binary => &[".bin"],
            Self::Points(extensions) => extensions,
            Self::Texture(Encoding::Jpeg) => &[".jpg", ".png", ".bin", ".jpeg"],
            Self::Texture(Encoding::Png) => &[".png", ".jpg", ".bin"],
            Self::Texture(Encoding::Dds) => &[".bin.dds", ".dds", ".bin"],
            Self::Texture(Encoding::Ktx2) => &[".ktx2", ".bin"],
            Self::Texture(Encoding::Other) => &[".ktx", ".basis", ".bin", ".jpg", ".png"],
        }
    }

    /// Whether packages leave it as it is when they gzip the rest.
    fn is_compact(self) -> bool {
        matches!(
            self,
            Self::Points(_) | Self::Texture(Encoding::Jpeg | Encoding::Png | Encoding::Ktx2)
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Layout {
    /// A package, or a folder extracted from one.
    Package,
    /// Each REST path is a folder that holds an `index` file.
    Mirror,
    /// A server answers to the REST paths themselves.
    Service,
}

/// The resources of one layer. Paths are relative to the layer: `nodes/4/geometries/0`.
pub struct Paths {
    layer_file: Resource,
    layout: Layout,
    /// What leads from the layer's document to its resources.
    prefix: String,
    is_gzipped: bool,
}

impl Paths {
    pub fn beside(layer_file: &Resource) -> Self {
        let name = layer_file.name();
        let file = name.rsplit('/').next().unwrap_or_default();
        let folded = file.to_ascii_lowercase();
        let (layout, prefix) = if folded.starts_with("index.json") {
            (Layout::Mirror, String::new())
        } else if !layer_file.is_remote() || folded.contains(".json") {
            (Layout::Package, String::new())
        } else if layer_file.is_folder() {
            (Layout::Service, String::new())
        } else {
            (Layout::Service, format!("./{file}/"))
        };
        Self { layer_file: layer_file.clone(), layout, prefix, is_gzipped: folded.ends_with(".gz") }
    }

    /// Whether each read costs a round trip.
    pub fn is_remote(&self) -> bool {
        self.layer_file.is_remote()
    }

    pub fn is_service(&self) -> bool {
        self.layout == Layout::Service
    }

    /// A path as a reference from the layer's document.
    pub fn reference(&self, path: &str) -> String {
        format!("{}{path}", self.prefix)
    }

    /// The address and the document of a service's layer or a building's sublayer.
    pub fn inner_layer(&self, path: &str) -> Result<(Resource, Document)> {
        let (file, bytes) = self.find(path, Kind::Layer)?;
        let document = Document::parse(&bytes).within(&file.name())?;
        Ok((file, document))
    }

    /// The path as seen from the top of the source, for reports.
    pub fn name(&self, path: &str) -> String {
        self.layer_file.join(&self.reference(path)).name()
    }

    /// The usual stored name of a resource, for reports.
    pub fn stored_name(&self, path: &str, kind: Kind) -> String {
        self.candidates(path, kind).next().map_or_else(|| self.name(path), |file| file.name())
    }

    /// Reads a resource and decodes it. A problem with either names the file.
    pub fn read<T>(
        &self,
        path: &str,
        kind: Kind,
        decode: impl FnOnce(&[u8]) -> Result<T>,
    ) -> Result<T> {
        let (file, bytes) = self.find(path, kind)?;
        decode(&bytes).map_err(|problem| problem.within(&file.name()))
    }

    fn find(&self, path: &str, kind: Kind) -> Result<(Resource, Vec<u8>)> {
        let mut missing = None;
        for file in self.candidates(path, kind) {
            match file.read() {
                Ok(bytes) => return Ok((file, bytes)),
                Err(problem) if problem.code == Code::Missing => {
                    missing.get_or_insert_with(|| problem.within(&file.name()));
                }
                Err(problem) => return Err(problem.within(&file.name())),
            }
        }
        Err(missing.unwrap_or_else(|| Problem::error(Code::Missing, "not found").within(path)))
    }

    fn candidates(&self, path: &str, kind: Kind) -> impl Iterator<Item = Resource> {
        let file = match (self.layout, kind) {
            (Layout::Mirror, _) => "/index",
            (Layout::Package, Kind::Layer) => "/3dSceneLayer",
            (Layout::Package, Kind::Node) => "/3dNodeIndexDocument",
            (Layout::Package, Kind::Shared) => "/sharedResource",
            (Layout::Package | Layout::Service, _) => "",
        };
        let extensions = if self.is_service() { &[""] } else { kind.extensions() };
        // A local store finds the gzipped twin of a name by itself.
        let endings: &[&str] = match self.is_gzipped && !kind.is_compact() {
            _ if self.is_service() || !self.is_remote() => &[""],
            true => &[".gz", ""],
            false => &["", ".gz"],
        };
        let bare = (!self.is_remote()).then_some(&"");
        extensions.iter().chain(bare).flat_map(move |extension| {
            // Some exporters write the stored name where the REST path belongs.
            let stem = path.strip_suffix(extension).filter(|_| file.is_empty()).unwrap_or(path);
            endings.iter().map(move |ending| {
                self.layer_file.join(&format!("{}{stem}{file}{extension}{ending}", self.prefix))
            })
        })
    }
}

/// The path of an `href`, which is relative to the resource that holds it as if to a folder.
/// It never leads out of the layer.
pub fn resolve(holder: &str, href: &str) -> String {
    let mut segments = Vec::new();
    for segment in holder.split('/').chain(href.split(['/', '\\'])) {
        match segment {
            "" | "." => {}
            ".." => drop(segments.pop()),
            name => segments.push(name),
        }
    }
    segments.join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hrefs_are_relative_to_their_holder() {
        assert_eq!(resolve("", "./nodes/root"), "nodes/root");
        assert_eq!(resolve("nodes/root", "../1-0/"), "nodes/1-0");
        assert_eq!(resolve("nodes/1/shared", "..\\textures\\0_0"), "nodes/1/textures/0_0");
        assert_eq!(resolve("nodes/1", "../../../../x"), "x");
    }
}
