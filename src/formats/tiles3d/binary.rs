//! The binary tile formats, behind one interface.

use super::b3dm::{self, B3dm};
use super::cmpt;
use super::content::Site;
use super::i3dm::{self, I3dm};
use super::pnts::{self, Pnts};
use crate::codec::Reader;
use crate::scene::{Content, Features, Load, Problem, Result, Table};

pub const MAGICS: [&[u8; 4]; 4] = [b3dm::MAGIC, i3dm::MAGIC, pnts::MAGIC, cmpt::MAGIC];

/// A tile whose header and feature table have been read, but none of its geometry.
pub trait BinaryTile {
    fn feature_count(&self) -> u32;

    fn content(&self, site: &Site<'_>, load: &mut Load) -> Result<Content>;

    /// Has `feature_count` rows, however damaged the batch table is.
    fn table(&self, load: &mut Load) -> Table;
}

pub fn content(bytes: &[u8], site: &Site<'_>, load: &mut Load) -> Result<Content> {
    if !bytes.starts_with(cmpt::MAGIC) {
        return parse(bytes, load)?.content(site, load);
    }
    let mut whole = Content::default();
    for (index, inner) in cmpt::inner_tiles(bytes, load)?.into_iter().enumerate() {
        let tile = parse(inner, load).map_err(|problem| in_composite(problem, index));
        let Some(tile) = load.salvage(tile) else { continue };
        let content = tile.content(site, load).map_err(|problem| in_composite(problem, index));
        // A tile that cannot be drawn still has its rows among the features.
        let content = load.salvage(content).unwrap_or_default();
        whole.append(Content { feature_count: tile.feature_count(), ..content });
    }
    Ok(whole)
}

pub fn features(bytes: &[u8], load: &mut Load) -> Result<Features> {
    if !bytes.starts_with(cmpt::MAGIC) {
        return Ok(parse(bytes, load)?.table(load).into());
    }
    let mut tables = Vec::new();
    for (index, inner) in cmpt::inner_tiles(bytes, load)?.into_iter().enumerate() {
        let tile = parse(inner, load).map_err(|problem| in_composite(problem, index));
        tables.extend(load.salvage(tile).map(|tile| tile.table(load)));
    }
    Ok(Features { tables })
}

fn parse<'a>(bytes: &'a [u8], load: &mut Load) -> Result<Box<dyn BinaryTile + 'a>> {
    let magic = checked_magic(bytes)?;
    Ok(match &magic {
        b3dm::MAGIC => Box::new(B3dm::parse(bytes, load)?),
        i3dm::MAGIC => Box::new(I3dm::parse(bytes, load)?),
        pnts::MAGIC => Box::new(Pnts::parse(bytes, load)?),
        _ => {
            let message = format!("{} tiles are not read", magic.escape_ascii());
            return Err(Problem::unsupported(message));
        }
    })
}

/// The magic of a tile, provided that its version is the only one there is.
pub fn checked_magic(bytes: &[u8]) -> Result<[u8; 4]> {
    let mut reader = Reader::new(bytes);
    match (reader.read::<[u8; 4]>()?, reader.read::<u32>()?) {
        (magic, 1) => Ok(magic),
        (magic, version) => Err(Problem::unsupported(format!(
            "{} version {version} is not supported",
            magic.escape_ascii()
        ))),
    }
}

/// The JSON and the binary body of a table, given their lengths.
pub fn sections<'a>(reader: &mut Reader<'a>, [json, body]: [u32; 2]) -> Result<[&'a [u8]; 2]> {
    Ok([reader.take(json as usize)?, reader.take(body as usize)?])
}

/// Padding is sometimes left out of the lengths of the tables.
pub fn after_padding(bytes: &[u8]) -> &[u8] {
    &bytes[bytes.iter().take_while(|&&byte| byte <= b' ').count()..]
}

fn in_composite(problem: Problem, index: usize) -> Problem {
    Problem { message: format!("inner tile {index}: {}", problem.message), ..problem }
}
