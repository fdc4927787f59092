//! Gives every feature of a document its index, and reads their properties.
//!
//! The property tables follow one another. After them come the features that have an id but no
//! table. All of this is settled by the JSON, so geometry and properties can be read apart.

use std::borrow::Cow;

use super::feature_ids::{IdSet, IdSource};
use super::schema::{Attributes, Metadata};
use super::{Gltf, located};
use crate::codec::json;
use crate::codec::metadata::{PropertyTable, Schema};
use crate::scene::{Code, Features, Load, NO_FEATURE, Problem, Result, Table, limits};

pub enum Numbering {
    /// The rows of a batch table that lies outside the document.
    Batch(u32),
    Own {
        tables: Vec<Rows>,
        bare: Rows,
    },
}

/// A run of feature indices.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Rows {
    pub first: u32,
    pub count: u32,
}

impl Rows {
    /// Reports the greatest id that names no row.
    pub fn check(self, ids: &[u32], null: Option<u32>, load: &mut Load) {
        let named = ids.iter().filter(|&&id| Some(id) != null && id != NO_FEATURE);
        if let Some(id) = named.max().filter(|&&id| id >= self.count) {
            let message =
                format!("the feature id {id} is used, but there are {} features", self.count);
            load.report(Problem::warning(Code::FeatureCount, message));
        }
    }

    /// The row that an id names, counted from `first`.
    pub fn row(self, id: u32, null: Option<u32>) -> u32 {
        if id < self.count && Some(id) != null { id } else { NO_FEATURE }
    }
}

impl Numbering {
    pub fn of(gltf: &Gltf<'_>, load: &mut Load) -> Self {
        let mut next = 0;
        // A run that passes the limit is reported, and has no rows.
        let mut run = |count: usize, load: &mut Load| {
            let first = next;
            let end = limits::check("features", count.saturating_add(first), limits::CONTENT_ITEMS);
            next = load.salvage(end.map_err(Problem::forgiven)).unwrap_or(first);
            Rows { first: first as u32, count: (next - first) as u32 }
        };
        let metadata = load.salvage(gltf.metadata().map_err(Problem::forgiven)).flatten();
        let mut tables = Vec::new();
        for table in metadata.into_iter().flat_map(Metadata::tables) {
            let count = load.salvage(table.rows().map_err(Problem::forgiven));
            tables.push(run(count.unwrap_or(0), load));
        }
        Self::Own { tables, bare: run(gltf.bare_feature_count(), load) }
    }

    pub fn count(&self) -> u32 {
        match self {
            Self::Batch(length) => *length,
            Self::Own { bare, .. } => bare.first + bare.count,
        }
    }

    pub fn rows(&self, table: Option<usize>) -> Result<Rows> {
        match (self, table) {
            (Self::Batch(length), _) => Ok(Rows { first: 0, count: *length }),
            (Self::Own { bare, .. }, None) => Ok(*bare),
            (Self::Own { tables, .. }, Some(index)) => {
                super::item(tables, index, "property table").copied()
            }
        }
    }
}

impl Metadata {
    fn tables(&self) -> impl Iterator<Item = &PropertyTable> {
        self.property_tables.iter().chain(self.feature_tables.values())
    }
}

impl Gltf<'_> {
    /// The properties of the document's own features. No geometry is decoded.
    pub fn features(&self, load: &mut Load) -> Features {
        let Numbering::Own { tables: runs, bare } = Numbering::of(self, load) else {
            return Features::default();
        };
        let blank = |rows: Rows| Table { rows: rows.count as usize, ..Table::default() };
        let mut tables: Vec<Table> = runs.into_iter().map(blank).collect();
        if let Ok(Some(metadata)) = self.metadata()
            && !tables.is_empty()
            && let Some(schema) = load.salvage(self.schema(metadata))
        {
            let filled = metadata.tables().zip(&mut tables).enumerate();
            for (index, (source, table)) in filled.filter(|(_, (_, table))| table.rows > 0) {
                let decoded = source
                    .decode(&schema, &|view| self.view(view), load)
                    .map_err(|problem| located(problem, format_args!("property table {index}")));
                table.columns = load.salvage(decoded).unwrap_or_default().columns;
            }
        }
        tables.extend((bare.count > 0).then(|| blank(bare)));
        Features { tables }
    }

    pub(super) fn metadata(&self) -> Result<Option<&Metadata>> {
        let extensions = &self.document.extensions;
        let metadata = extensions.metadata.as_ref().or(extensions.draft_metadata.as_ref());
        let metadata = metadata.map(|metadata| metadata.get()).transpose();
        metadata.map_err(|problem| located(problem, format_args!("the metadata")))
    }

    fn schema<'m>(&self, metadata: &'m Metadata) -> Result<Cow<'m, Schema>> {
        let schema = match (&metadata.schema, &metadata.schema_uri) {
            (Some(inline), _) => inline.get().map(Cow::Borrowed),
            (None, Some(uri)) => json::parse(&self.externals.bytes(uri)?).map(Cow::Owned),
            (None, None) => return Err(Problem::malformed("the property tables have no schema")),
        };
        schema.map_err(|problem| located(problem, format_args!("the schema")))
    }

    /// One more than the greatest id that has no table, as far as the JSON tells.
    fn bare_feature_count(&self) -> usize {
        let primitives = self.document.meshes.iter().flat_map(|mesh| &mesh.primitives);
        let of_vertices = primitives.filter_map(|primitive| {
            Some((IdSet::of_primitive(primitive, self).ok()??, &primitive.attributes))
        });
        let of_instances = self.document.nodes.iter().filter_map(|node| {
            let extensions = node.extensions.as_ref()?;
            let attributes = &extensions.instancing.as_ref()?.attributes;
            Some((IdSet::of_instances(extensions, self).ok()??, attributes))
        });
        let bare = of_vertices.chain(of_instances).filter(|(set, _)| set.table.is_none());
        bare.map(|(set, attributes)| self.id_bound(&set, attributes)).max().unwrap_or(0)
    }

    /// Ids need not be consecutive, so the number of features is only a lower bound.
    fn id_bound(&self, set: &IdSet<'_>, attributes: &Attributes) -> usize {
        let IdSource::Attribute(name) = &set.source else { return set.feature_count };
        let greatest = || self.document.accessors.get(attributes.get(name)?.0?)?.max.0;
        let greatest = greatest().map(|id| id as u32).filter(|&id| Some(id) != set.null);
        set.feature_count.max(greatest.map_or(0, |id| (id as usize).saturating_add(1)))
    }
}
