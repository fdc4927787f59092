//! The older `.s3m`: an XML description of the patches and materials, then blocks of meshes,
//! feature ids and textures, all deflated.

mod group;
#[cfg(test)]
pub mod tests;

use super::model::TileFile;
use super::plain::{Array, Indices, PlainFile, Records, StoredSkeleton, TextureEntry, list};
use crate::codec::{Reader, xml};
use crate::scene::{Load, Result};
use crate::store::inflate_zlib;

/// By the first bytes of a file.
pub fn recognises(bytes: &[u8]) -> bool {
    matches!(bytes, [b's', b'3', b'm', _, zlib, ..] if zlib & 0x0f == 8)
}

pub fn read(bytes: Vec<u8>, load: &mut Load) -> Result<Box<dyn TileFile>> {
    let mut body = inflate_zlib(Reader::at(&bytes, 4)?.rest())?;
    body.shrink_to_fit();
    let mut reader = Reader::new(&body);
    let length = reader.count()?;
    let group = xml::parse(reader.take(length)?)?;
    reader.align(4);

    let mut file = PlainFile {
        patches: group::patches(&group, load),
        materials: group::materials(&group),
        ..PlainFile::default()
    };
    block(&mut reader, &body, |reader| {
        file.skeletons.insert(name(reader)?, mesh(reader)?);
        Ok(())
    })?;
    // The meshes can be drawn without what follows them.
    let ids = block(&mut reader, &body, |reader| feature_ids(reader, &mut file));
    load.salvage(ids);
    let textures = block(&mut reader, &body, |reader| {
        file.textures.insert(name(reader)?, TextureEntry::read(reader)?);
        Ok(())
    });
    load.salvage(textures);
    Ok(Box::new(PlainFile { bytes: body, ..file }))
}

/// A byte count, then a list. A block that is empty or absent holds nothing.
fn block<'a>(
    reader: &mut Reader<'a>,
    body: &'a [u8],
    item: impl FnMut(&mut Reader<'a>) -> Result<()>,
) -> Result<()> {
    if reader.rest().is_empty() {
        return Ok(());
    }
    let length = reader.count()?;
    let start = reader.position();
    if reader.take(length.min(reader.rest().len()))?.is_empty() && length == 0 {
        return Ok(());
    }
    list(&mut Reader::at(&body[..reader.position()], start)?, item).map(drop)
}

/// Names are numbers, which the XML writes in decimal.
fn name(reader: &mut Reader) -> Result<String> {
    reader.read::<u32>().map(|number| number.to_string())
}

fn mesh(reader: &mut Reader) -> Result<StoredSkeleton> {
    let [_options, dimensions] = reader.read::<[u32; 2]>()?;
    let (position_words, normal_words) = match dimensions as usize {
        alone @ ..=4 => (alone, 3),
        packed => (packed & 15, (packed >> 8) & 15),
    };
    let mut skeleton = StoredSkeleton {
        positions: floats(reader, position_words)?,
        normals: floats(reader, normal_words)?,
        colors: floats(reader, 4)?,
        second_colors: reader.count().and_then(|count| Array::read(reader, count, 4))?,
        ..StoredSkeleton::default()
    };
    for _ in 0..reader.count()? {
        let (count, [words, _stride]) = (reader.count()?, reader.read::<[u16; 2]>()?);
        let array = Array::read(reader, count, words.into())?;
        match words {
            _ if array.is_empty() => {}
            20 => skeleton.records.push(Records::Instances(array)),
            35 => skeleton.records.push(Records::Pipes(array)),
            _ => skeleton.uvs.push(array),
        }
    }
    skeleton.indices = list(reader, indices)?;
    Ok(skeleton)
}

fn floats(reader: &mut Reader, words: usize) -> Result<Array> {
    match reader.count()? {
        0 => Ok(Array::default()),
        count => reader.take(4).and_then(|_| Array::read(reader, count, words)),
    }
}

fn indices(reader: &mut Reader) -> Result<Indices> {
    let (indices, used) = Indices::read(reader)?;
    reader.take(indices.span.len() % 4)?;
    let material = list(reader, name)?.into_iter().next();
    Ok(Indices { material, span: if used { indices.span } else { 0..0 }, ..indices })
}

fn feature_ids(reader: &mut Reader, file: &mut PlainFile) -> Result<()> {
    let skeleton = file.skeletons.get_mut(&name(reader)?);
    let is_instanced = skeleton.as_ref().is_some_and(|skeleton| !skeleton.records.is_empty());
    let runs = list(reader, |reader| {
        let id = reader.read::<u32>()?;
        list(reader, |reader| {
            let first = reader.count()?;
            let count = if is_instanced { 1 } else { reader.count()? };
            Ok((id, first..first.saturating_add(count)))
        })
    })?;
    if let Some(skeleton) = skeleton {
        skeleton.runs.extend(runs.into_iter().flatten());
    }
    Ok(())
}
