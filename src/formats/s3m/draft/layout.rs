//! The bytes of a draft file, under one reading of the text.

use glam::{DMat4, DVec3};

use crate::codec::Reader;
use crate::formats::s3m::model::{Geode, Patch, RangeMode};
use crate::formats::s3m::plain::{
    Array, Indices, PlainFile, Records, StoredSkeleton, TextureEntry, list,
};
use crate::geo::Sphere;
use crate::scene::{Problem, Result};

/// Sixteen doubles and an id.
pub const INSTANCE_BYTES: usize = 132;

const DXT3: u32 = 14;
/// Later versions have a code for each kind of block.
const BC1: u32 = 33777;
const BC2: u32 = 33778;

/// The default is the most literal reading.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dialect {
    /// There is one list of patches, with no count of lists before it.
    pub single_list: bool,
    /// The length of a string counts bytes, not characters.
    pub byte_lengths: bool,
    /// An empty array is only its count, as in later versions.
    pub bare_empty_arrays: bool,
    /// There are as many second colours as colours, whatever their own count says. The text has
    /// it so, but it reads like a slip.
    pub shared_color_count: bool,
    /// Two spare bytes follow the 16-bit counts, as in later versions.
    pub padded_counts: bool,
}

pub struct Contents {
    pub file: PlainFile,
    pub materials: Vec<String>,
}

impl Dialect {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..32).map(|bits| Self {
            single_list: bits & 1 != 0,
            byte_lengths: bits & 2 != 0,
            bare_empty_arrays: bits & 4 != 0,
            shared_color_count: bits & 8 != 0,
            padded_counts: bits & 16 != 0,
        })
    }

    pub fn read(self, reader: &mut Reader) -> Result<Contents> {
        let mut file = PlainFile::default();
        for _ in 0..if self.single_list { 1 } else { reader.count()? } {
            file.patches.extend(list(reader, |reader| self.patch(reader))?);
        }
        file.skeletons.extend(list(reader, |r| Ok((self.string(r)?, self.skeleton(r)?)))?);
        let materials = list(reader, |reader| self.string(reader))?;
        file.textures.extend(list(reader, |r| Ok((self.string(r)?, texture(r)?)))?);
        Ok(Contents { file, materials })
    }

    fn string(self, reader: &mut Reader) -> Result<String> {
        let length = reader.count()?;
        let bytes =
            reader.take(if self.byte_lengths { length } else { length.saturating_mul(2) })?;
        let text = encoding_rs::UTF_16LE.decode_with_bom_removal(bytes).0;
        Ok(text.trim_end_matches('\0').into())
    }

    fn patch(self, reader: &mut Reader) -> Result<Patch> {
        let range = reader.read::<f32>()?.into();
        let mode = match reader.read::<i16>()? {
            0 => RangeMode::Distance,
            1 => RangeMode::PixelSize,
            2 => RangeMode::GeometricError,
            other => return Err(Problem::malformed(format!("{other} is not a range mode"))),
        };
        let (center, radius) = (reader.read::<DVec3>()?, reader.read::<f64>()?);
        let is_sound = center.is_finite() && radius.is_finite() && radius > 0.0;
        let sphere = is_sound.then_some(Sphere { center, radius });
        let child = self.string(reader)?;
        let geodes = list(reader, |reader| {
            let dataset_from_geode = matrix(&reader.read()?);
            Ok(Geode { dataset_from_geode, skeletons: list(reader, |r| self.string(r))? })
        })?;
        Ok(Patch { range, mode, sphere, obb: None, child, geodes })
    }

    fn skeleton(self, reader: &mut Reader) -> Result<StoredSkeleton> {
        let _reserved = reader.take(4)?;
        let (positions, normals) = (self.floats(reader)?, self.floats(reader)?);
        let color_count = self.header(reader)?.0;
        let colors = Array::read(reader, color_count, 1)?;
        let own_count = self.header(reader)?.0;
        let count = if self.shared_color_count { color_count } else { own_count };
        let second_colors = Array::read(reader, count, 1)?;
        let uvs = (0..self.short_count(reader)?).map(|_| self.floats(reader));
        let uvs = uvs.collect::<Result<_>>()?;
        let count = self.short_count(reader)?;
        let array = Array::read(reader, count, INSTANCE_BYTES / 4)?;
        Ok(StoredSkeleton {
            positions,
            normals,
            colors,
            second_colors: if own_count > 0 { second_colors } else { Array::default() },
            uvs,
            records: Vec::from_iter((count > 0).then_some(Records::Doubles { array, matrix })),
            indices: list(reader, |reader| self.indices(reader))?,
            runs: Vec::new(),
        })
    }

    /// A count, and the first of the two short numbers after it.
    fn header(self, reader: &mut Reader) -> Result<(usize, usize)> {
        match reader.count()? {
            0 if self.bare_empty_arrays => Ok((0, 0)),
            count => Ok((count, reader.read::<[u16; 2]>()?[0].into())),
        }
    }

    fn floats(self, reader: &mut Reader) -> Result<Array> {
        let (count, dimension) = self.header(reader)?;
        Array::read(reader, count, dimension)
    }

    fn short_count(self, reader: &mut Reader) -> Result<usize> {
        let count = reader.read::<u16>()?;
        reader.take(if self.padded_counts { 2 } else { 0 })?;
        Ok(count.into())
    }

    fn indices(self, reader: &mut Reader) -> Result<Indices> {
        // The byte that turns indices off in later versions is only reserved here.
        let (indices, _) = Indices::read(reader)?;
        let material = list(reader, |reader| self.string(reader))?.into_iter().next();
        Ok(Indices { material, ..indices })
    }
}

/// Row by row, as the text says, unless the translation is where later versions have it.
fn matrix(values: &[f64; 16]) -> DMat4 {
    let columns = DMat4::from_cols_array(values);
    if columns.w_axis.truncate() == DVec3::ZERO { columns.transpose() } else { columns }
}

/// Compressed means DXT3, unless there are too few bytes for that.
fn texture(reader: &mut Reader) -> Result<TextureEntry> {
    let _levels = reader.count()?;
    let mut texture = TextureEntry::read(reader)?;
    if texture.codec == DXT3 {
        let blocks = u64::from(texture.width.div_ceil(4)) * u64::from(texture.height.div_ceil(4));
        texture.codec = if texture.span.len() as u64 / 16 < blocks { BC1 } else { BC2 };
    }
    Ok(texture)
}
