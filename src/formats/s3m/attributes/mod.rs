//! The attribute files: one that describes the fields, and one of records for each tree.

mod documents;
mod sheet;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::sync::Arc;

use sheet::Sheet;

use crate::scene::{Code, Field, Load, Problem, Result, Table, Within};
use crate::store::{Cache, Resource};

const CACHE_BYTES: usize = 32 << 20;
const DESCRIPTIONS: [&str; 3] = ["attribute.json", "attribute.xml", "indexData.dat"];
const RECORD_EXTENSIONS: [&str; 3] = ["s3md", "scvd", "xml"];

/// The attribute files of one dataset, read when first asked for.
pub struct Attributes {
    folder: Resource,
    id_field: String,
    fields: Cache<(), Found<Field>>,
    /// A sheet for each layer, by the name of the root tile.
    trees: Cache<String, Found<Sheet>>,
}

/// What the first sound file among several held, and what was wrong with those before it.
struct Found<T> {
    items: Vec<T>,
    problems: Vec<Problem>,
}

impl Attributes {
    /// `folder` holds the `.scp`. Reads nothing.
    pub fn new(folder: Resource) -> Self {
        let trees = Cache::new(CACHE_BYTES);
        Self { folder, id_field: "SmID".into(), fields: Cache::new(usize::MAX), trees }
    }

    /// For a dataset that names the field of its feature ids.
    pub fn with_id_field(self, name: &str) -> Self {
        if name.is_empty() { self } else { Self { id_field: name.into(), ..self } }
    }

    pub fn fields(&self, load: &mut Load) -> Vec<Field> {
        let described = load.salvage(self.described());
        described.map(|found| found.report(load).to_vec()).unwrap_or_default()
    }

    /// A row for each of these feature ids, from the file of the tree under `root_tile`.
    pub fn table(&self, root_tile: &Resource, ids: &[u32], load: &mut Load) -> Result<Table> {
        let tree = self.tree(root_tile)?;
        sheet::gather(tree.report(load), ids, &self.id_field)
    }

    fn described(&self) -> Result<Arc<Found<Field>>> {
        self.fields.get(&(), || {
            let found = Found::among(DESCRIPTIONS.map(|name| self.folder.join(name)), |bytes| {
                let layers = documents::layers(bytes, &self.id_field)?;
                let mut names = HashSet::new();
                let fields = layers.into_iter().flat_map(|layer| layer.fields);
                Ok(fields.filter(|field| names.insert(field.name.clone())).collect())
            })?;
            Ok((found, 0))
        })
    }

    fn tree(&self, root_tile: &Resource) -> Result<Arc<Found<Sheet>>> {
        let path = root_tile.name();
        self.trees.get(&path, || {
            let name = path.rsplit('/').next().unwrap_or_default();
            let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
            let files = RECORD_EXTENSIONS.map(|end| root_tile.join(&format!("./{stem}.{end}")));
            let found = Found::among(files, |bytes| {
                let layers = documents::layers(bytes, &self.id_field)?;
                let described = self.described()?;
                layers.into_iter().map(|layer| Sheet::new(layer, &described.items)).collect()
            })?;
            let bytes = 256 + found.items.iter().map(Sheet::byte_count).sum::<usize>();
            Ok((found, bytes))
        })
    }
}

impl<T> Found<T> {
    /// Fails only if interrupted.
    fn among(files: [Resource; 3], parse: impl Fn(&[u8]) -> Result<Vec<T>>) -> Result<Self> {
        let mut problems = Vec::new();
        for file in files {
            match file.read().and_then(|bytes| parse(&bytes)).within(&file.name()) {
                Ok(items) => {
                    let problems = problems.into_iter().map(Problem::forgiven).collect();
                    return Ok(Self { items, problems });
                }
                Err(problem) if problem.code == Code::Missing => {}
                Err(problem) if problem.is_interruption() => return Err(problem),
                Err(problem) => problems.push(problem),
            }
        }
        Ok(Self { items: Vec::new(), problems })
    }

    fn report(&self, load: &mut Load) -> &[T] {
        self.problems.iter().for_each(|problem| load.report(problem.clone()));
        &self.items
    }
}
