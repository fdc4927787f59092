//! One pass over a body: its patches, and where each skeleton and texture is.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use glam::{DMat4, DVec3};

use super::about_skeleton;
use super::envelope::Version;
use super::fields::{Fields, each};
use super::skeleton::Layout;
use crate::codec::{Reader, text};
use crate::formats::s3m::model::{Geode, Patch, RangeMode, Run, StoredTexture};
use crate::geo::{Obb, Sphere};
use crate::scene::{Load, Problem, Result};

/// Times that the search for the next skeleton is taken up again in one file.
const MOST_RECOVERIES: usize = 64;
const LONGEST_SOUGHT_NAME: usize = 512;
const BINARY_IDS: u32 = 1;

/// A block, and where it starts in the body.
pub struct Block<'a> {
    start: usize,
    bytes: &'a [u8],
}

impl<'a> Block<'a> {
    pub fn read(body: &mut Reader<'a>) -> Result<Self> {
        let bytes = body.sized()?;
        Ok(Self { start: body.position() - bytes.len(), bytes })
    }

    /// The place in the body of the `length` bytes that `input` has just passed.
    fn behind(&self, input: &Reader, length: usize) -> Range<usize> {
        let end = self.start + input.position();
        end - length..end
    }
}

pub struct SkeletonEntry {
    /// The innermost block, within the body.
    pub block: Range<usize>,
    /// Where the name ends, within the block.
    pub offset: usize,
    pub runs: Vec<Run>,
    /// Below 3.0, the ids of an instanced skeleton are listed without counts.
    has_short_runs: bool,
}

pub struct TextureEntry {
    pub header: StoredTexture<'static>,
    pub bytes: Range<usize>,
}

pub fn patches(block: Reader, version: Version) -> Result<Vec<Patch>> {
    let mut patches = Vec::new();
    each(block, |input| patch(input, version).map(|patch| patches.push(patch)))?;
    Ok(patches)
}

fn patch(input: &mut Reader, version: Version) -> Result<Patch> {
    let range = input.read::<f32>()?.into();
    let mode = match input.read::<u16>()? {
        0 => RangeMode::Distance,
        2 => RangeMode::GeometricError,
        _ => RangeMode::PixelSize,
    };
    let (center, radius): (DVec3, f64) = (input.read()?, input.read()?);
    let is_sound = center.is_finite() && radius.is_finite() && radius >= 0.0;
    let sphere = is_sound.then_some(Sphere { center, radius });
    let obb = if version >= Version::V3 { obb(input.read()?) } else { None };
    let child = input.string()?;
    let geodes = input.list(|input| {
        let dataset_from_geode = DMat4::from_cols_array(&input.read()?);
        Ok(Geode { dataset_from_geode, skeletons: input.list(Reader::string)? })
    })?;
    if version >= Version::V3 {
        let _animations = input.sized()?;
    }
    Ok(Patch { range, mode, sphere, obb, child, geodes })
}

fn obb(vectors: [DVec3; 4]) -> Option<Obb> {
    let [center, half_axes @ ..] = vectors;
    let is_finite = vectors.iter().all(|vector| vector.length_squared().is_finite());
    (is_finite && half_axes != [DVec3::ZERO; 3]).then(|| Obb::from_half_axes(center, half_axes))
}

pub fn skeletons(
    block: Block,
    version: Version,
    patches: &[Patch],
    load: &mut Load,
) -> HashMap<String, SkeletonEntry> {
    let mut found = HashMap::new();
    if version < Version::V3 {
        walk_skeletons(&block, version, patches, &mut found, load);
        return found;
    }
    let listed = each(Reader::new(block.bytes), |input| {
        let mut own = input.block()?;
        let block = block.behind(input, own.rest().len());
        if let Some(name) = load.salvage(own.string().map_err(super::about("a skeleton's name"))) {
            let offset = own.position();
            let entry = SkeletonEntry { block, offset, runs: Vec::new(), has_short_runs: false };
            found.entry(name).or_insert(entry);
        }
        Ok(())
    });
    load.salvage(listed.map_err(super::about("the skeletons")));
    found
}

/// Below 3.0 a skeleton has no length, so a bad one hides where the next begins. That is found
/// again by looking for a name that a geode uses.
fn walk_skeletons(
    block: &Block,
    version: Version,
    patches: &[Patch],
    found: &mut HashMap<String, SkeletonEntry>,
    load: &mut Load,
) {
    let mut input = Reader::new(block.bytes);
    let mut remaining = input.count().unwrap_or(0);
    let mut recoveries = 0;
    while remaining > 0 && !input.rest().is_empty() {
        let mut before = input.clone();
        let walked = input.string().and_then(|name| {
            let offset = input.position();
            let layout = Layout::read(&mut input, version).map_err(about_skeleton(&name))?;
            found.entry(name).or_insert(SkeletonEntry {
                block: block.start..block.start + block.bytes.len(),
                offset,
                runs: Vec::new(),
                has_short_runs: layout.is_instanced(),
            });
            Ok(())
        });
        if load.salvage(walked).is_some() {
            remaining -= 1;
            continue;
        }
        recoveries += 1;
        let used = patches.iter().flat_map(|patch| &patch.geodes).flat_map(|it| &it.skeletons);
        let sought = used.map(String::as_str).filter(|name| !found.contains_key(*name)).collect();
        match next_name(before.rest(), &sought).map(|distance| before.take(distance)) {
            Some(Ok(_)) if recoveries <= MOST_RECOVERIES => input = before,
            _ => return,
        }
    }
}

/// How far into `bytes` the next of the `sought` strings is, not counting one at the very start.
fn next_name(bytes: &[u8], sought: &HashSet<&str>) -> Option<usize> {
    (1..bytes.len()).find(|&at| {
        let Some((length, rest)) = bytes[at..].split_first_chunk() else { return false };
        let length = u32::from_le_bytes(*length) as usize;
        (1..=LONGEST_SOUGHT_NAME).contains(&length)
            && rest.get(..length).is_some_and(|name| {
                name.iter().all(|&byte| byte >= b' ') && sought.contains(&*text::decode(name))
            })
    })
}

/// Those before a fault are kept.
pub fn textures(block: Block, found: &mut HashMap<String, TextureEntry>) -> Result<()> {
    each(Reader::new(block.bytes), |input| {
        let name = input.string()?;
        input.align(4);
        let [_levels, width, height, codec, size, pixel_format] = input.read::<[u32; 6]>()?;
        input.take(size as usize)?;
        let header = StoredTexture { width, height, codec, pixel_format, bytes: &[] };
        let bytes = block.behind(input, size as usize);
        found.entry(name).or_insert(TextureEntry { header, bytes });
        Ok(())
    })
}

/// Gives each skeleton its runs of feature ids.
pub fn ids(
    body: &mut Reader,
    version: Version,
    skeletons: &mut HashMap<String, SkeletonEntry>,
) -> Result<()> {
    if version >= Version::V3 && body.read::<u32>()? != BINARY_IDS {
        return Err(Problem::unsupported("only their binary form is read").forgiven());
    }
    each(body.block()?, |input| {
        let mut unused = Vec::new();
        let (runs, are_short) = match skeletons.get_mut(&*input.text()?) {
            Some(entry) => (&mut entry.runs, entry.has_short_runs),
            None => (&mut unused, false),
        };
        for _ in 0..input.count()? {
            let id = input.read()?;
            for _ in 0..input.count()? {
                let first = input.count()?;
                let count = if are_short { 1 } else { input.count()? };
                runs.push((id, first..first.saturating_add(count)));
            }
        }
        Ok(())
    })
}
