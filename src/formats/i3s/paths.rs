//! From the REST paths by which a layer names its resources to the names they are stored under.

use crate::scene::{Code, Problem, Result, Within};
use crate::store::Resource;

const LAYER_FILE: &str = "3dSceneLayer.json";
const MIRRORED_LAYER_FILES: [&str; 4] =
    ["SceneServer/layers/0/index.json", "layers/0/index.json", "0/index.json", "index.json"];

/// The layer documents in a folder or package, best first.
pub fn entries(folder: &Resource) -> Vec<Resource> {
    let found = layer_files(folder);
    if !found.is_empty() {
        return found;
    }
    // Zipping an extracted folder puts the layer one level down.
    let mut names = folder.list();
    names.retain(|name| !name.starts_with('.') && name != "__MACOSX/");
    match names.as_slice() {
        [only] if only.ends_with('/') => layer_files(&folder.join(only)),
        _ => Vec::new(),
    }
}

fn layer_files(folder: &Resource) -> Vec<Resource> {
    let find = |name: &str| {
        let spellings = [folder.join(name), folder.join(&format!("{name}.gz"))];
        spellings.into_iter().find(Resource::exists)
    };
    [LAYER_FILE].into_iter().chain(MIRRORED_LAYER_FILES).filter_map(find).collect()
}

/// What a REST path leads to, which decides how its stored name ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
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
            Self::Node | Self::Shared | Self::Json => &[".json"],
            Self::Binary => &[".bin"],
            Self::Points(extensions) => extensions,
            Self::Texture(Encoding::Jpeg) => &[".jpg", ".png", ".bin", ".jpeg"],
            Self::Texture(Encoding::Png) => &[".png", ".jpg", ".bin"],
            Self::Texture(Encoding::Dds) => &[".bin.dds", ".dds", ".bin"],
            Self::Texture(Encoding::Ktx2) => &[".ktx2", ".bin"],
            Self::Texture(Encoding::Other) => &[".ktx", ".basis", ".bin", ".jpg", ".png"],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Layout {
    /// A package, or a folder extracted from one.
    Package,
    /// Each REST path is a folder that holds an `index` file.
    Mirror,
}

/// The resources of one layer. Paths are relative to the layer: `nodes/4/geometries/0`.
pub struct Paths {
    layer_file: Resource,
    layout: Layout,
}

impl Paths {
    pub fn beside(layer_file: &Resource) -> Self {
        let name = layer_file.name().to_ascii_lowercase();
        let mirrored = name.rsplit('/').next().is_some_and(|file| file.starts_with("index.json"));
        let layout = if mirrored { Layout::Mirror } else { Layout::Package };
        Self { layer_file: layer_file.clone(), layout }
    }

    /// The layer document of one of a building's sublayers.
    pub fn sublayer_file(&self, id: u64) -> Resource {
        let file = if self.layout == Layout::Mirror { "index.json" } else { LAYER_FILE };
        self.layer_file.join(&format!("sublayers/{id}/{file}"))
    }

    /// The path as seen from the top of the source, for reports.
    pub fn name(&self, path: &str) -> String {
        self.layer_file.join(path).name()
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
        let mut missing = None;
        for file in self.candidates(path, kind) {
            match file.read() {
                Err(problem) if problem.code == Code::Missing => {
                    missing.get_or_insert_with(|| problem.within(&file.name()));
                }
                read => return read.and_then(|bytes| decode(&bytes)).within(&file.name()),
            }
        }
        Err(missing.unwrap_or_else(|| Problem::error(Code::Missing, "not found").within(path)))
    }

    fn candidates(&self, path: &str, kind: Kind) -> impl Iterator<Item = Resource> {
        let file = match (self.layout, kind) {
            (Layout::Mirror, _) => "/index",
            (Layout::Package, Kind::Node) => "/3dNodeIndexDocument",
            (Layout::Package, Kind::Shared) => "/sharedResource",
            (Layout::Package, _) => "",
        };
        kind.extensions().iter().map(move |extension| {
            // Some exporters write the stored name where the REST path belongs.
            let stem = path.strip_suffix(extension).filter(|_| file.is_empty()).unwrap_or(path);
            self.layer_file.join(&format!("{stem}{file}{extension}"))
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
