//! Point clouds.

use glam::{DMat4, Vec3};

use super::batch_table::BatchTable;
use super::binary::{BinaryTile, sections};
use super::content::Site;
use super::feature_table::{FeatureTable, batch_length_of};
use crate::codec::Reader;
use crate::codec::octahedral;
use crate::scene::color::linear_from_srgba;
use crate::scene::{
    Alpha, Content, FeatureIds, Load, Material, Mesh, NO_FEATURE, Part, Problem, Result, Table,
    Topology,
};

pub const MAGIC: &[u8; 4] = b"pnts";

const DARK_GREY: [u8; 4] = [169, 169, 169, 255];

pub struct Pnts<'a> {
    feature_table: FeatureTable<'a>,
    batch_table: [&'a [u8]; 2],
    point_count: usize,
    /// Without batches, each point is a feature.
    batch_length: Option<u32>,
}

impl<'a> Pnts<'a> {
    pub fn parse(bytes: &'a [u8], load: &mut Load) -> Result<Self> {
        let mut reader = Reader::new(bytes);
        let [_magic, _version, _length, a, b, c, d] = reader.read::<[u32; 7]>()?;
        let feature_table = FeatureTable::parse(sections(&mut reader, [a, b])?, load)?;
        // The batch table comes last, so the points survive its being cut short.
        let batch_table = load.salvage(sections(&mut reader, [c, d])).unwrap_or_default();
        let point_count = feature_table.required_count("POINTS_LENGTH")?;
        let batch_length = match feature_table.count("BATCH_LENGTH")? {
            _ if !feature_table.has_batch_ids() => None,
            None => feature_table.batch_ids(point_count)?.map(batch_length_of).transpose()?,
            stated => stated,
        };
        Ok(Self { feature_table, batch_table, point_count, batch_length })
    }

    fn colors(&self) -> Result<Vec<[u8; 4]>> {
        let (table, count) = (&self.feature_table, self.point_count);
        if let Some(colors) = table.array("RGBA", count)? {
            return Ok(colors);
        }
        if let Some(colors) = table.array("RGB", count)? {
            // Converters write black where a scan has no colour, and no shading can show its shape.
            if colors.len() > 1 && colors.iter().all(|&color| color == [0u8; 3]) {
                return Ok(Vec::new());
            }
            return Ok(colors.iter().map(|&[red, green, blue]| [red, green, blue, 255]).collect());
        }
        let packed = table.array("RGB565", count)?.unwrap_or_default();
        Ok(packed.iter().map(|&[packed]| from_rgb565(packed)).collect())
    }

    fn normals(&self) -> Result<Vec<Vec3>> {
        let (table, count) = (&self.feature_table, self.point_count);
        if let Some(normals) = table.array::<f32, 3>("NORMAL", count)? {
            return Ok(normals.into_iter().map(Vec3::from).collect());
        }
        let encoded = table.array::<u8, 2>("NORMAL_OCT16P", count)?.unwrap_or_default();
        Ok(encoded
            .iter()
            .map(|pair| octahedral::decode_unsigned(pair.map(f32::from), 255.0))
            .collect())
    }

    fn feature_ids(&self, load: &mut Load) -> FeatureIds {
        let Some(length) = self.batch_length else { return FeatureIds::VertexIndex };
        let ids = load.salvage(self.feature_table.batch_ids(self.point_count)).flatten();
        let Some(mut ids) = ids else { return FeatureIds::None };
        if ids.iter().any(|&id| id >= length) {
            let message = format!("some batch ids are not below the BATCH_LENGTH of {length}");
            load.report(Problem::malformed(message).forgiven());
            ids.iter_mut().filter(|id| **id >= length).for_each(|id| *id = NO_FEATURE);
        }
        FeatureIds::PerVertex(ids)
    }

    fn material(&self, mesh: &Mesh, load: &mut Load) -> Material {
        let mut color = [255; 4];
        if mesh.colors.is_empty() {
            let constant = load.salvage(self.feature_table.array("CONSTANT_RGBA", 1)).flatten();
            color = constant.and_then(|colors| colors.first().copied()).unwrap_or(DARK_GREY);
        }
        let is_translucent = mesh.colors.iter().chain([&color]).any(|color| color[3] < 255);
        Material {
            base_color: linear_from_srgba(color.map(|channel| f32::from(channel) / 255.0)),
            alpha: if is_translucent { Alpha::Blend } else { Alpha::Opaque },
            unlit: mesh.normals.is_empty(),
            ..Material::default()
        }
    }
}

impl BinaryTile for Pnts<'_> {
    fn feature_count(&self) -> u32 {
        self.batch_length.unwrap_or(self.point_count as u32)
    }

    fn content(&self, site: &Site<'_>, load: &mut Load) -> Result<Content> {
        let mut content = Content { feature_count: self.feature_count(), ..Content::default() };
        if self.point_count == 0 {
            return Ok(content);
        }
        let positions = self.feature_table.positions(self.point_count)?;
        let mesh = Mesh {
            topology: Topology::Points,
            positions: positions.offsets,
            colors: load.salvage(self.colors()).unwrap_or_default(),
            normals: load.salvage(self.normals()).unwrap_or_default(),
            features: self.feature_ids(load),
            ..Mesh::default()
        };
        let material = self.material(&mesh, load);
        let world_from_part = site.world_from_tile * DMat4::from_translation(positions.origin);
        content.parts.push(Part::new(mesh.validated()?, material, world_from_part));
        Ok(content)
    }

    fn table(&self, load: &mut Load) -> Table {
        let table = BatchTable::parse(self.batch_table, load).compressed_in(&self.feature_table);
        table.into_table(self.feature_count(), load)
    }
}

fn from_rgb565(packed: u16) -> [u8; 4] {
    let widen = |bits: u16, most: u16| (((bits & most) * 255 + most / 2) / most) as u8;
    [widen(packed >> 11, 31), widen(packed >> 5, 63), widen(packed, 31), 255]
}
