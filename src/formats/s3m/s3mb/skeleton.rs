//! A skeleton in any of its encodings.

use super::copies::CopySets;
use super::draco::Draco;
use super::envelope::Version;
use super::meshopt::Meshopt;
use super::plain::Plain;
use crate::codec::Reader;
use crate::formats::s3m::model::{Copies, Run, Skeleton};
use crate::scene::{Instance, Load, Problem, Result, allowance, limits};

/// Where the parts of a skeleton are. Reading it touches no vertex.
pub struct Layout<'a> {
    shape: Shape<'a>,
    copies: CopySets<'a>,
}

enum Shape<'a> {
    Plain(Box<Plain<'a>>),
    Draco(Draco<'a>),
    Meshopt(Meshopt<'a>),
}

impl<'a> Layout<'a> {
    /// `input` is at the end of the name.
    pub fn read(input: &mut Reader<'a>, version: Version) -> Result<Self> {
        input.align(4);
        let mut copies = CopySets::new(version);
        let plain = |plain| Shape::Plain(Box::new(plain));
        let shape = match (version >= Version::V3, input.read::<u32>()?) {
            (false, 0 | 1) => plain(Plain::read_old(input, 0, &mut copies)?),
            (false, 2) => {
                let flags = input.read()?;
                plain(Plain::read_old(input, flags, &mut copies)?)
            }
            (false, 3) => Shape::Draco(Draco::read_old(input, version)?),
            (true, 0) => plain(Plain::read(input, &mut copies)?),
            (true, 1) => Shape::Draco(Draco::read(input, version, &mut copies)?),
            (true, 2) => Shape::Meshopt(Meshopt::read(input, version, &mut copies)?),
            (_, tag) => {
                return Err(Problem::unsupported(format!("vertex encoding {tag} is unknown")));
            }
        };
        Ok(Self { shape, copies })
    }

    pub fn is_instanced(&self) -> bool {
        !self.copies.is_empty()
    }

    pub fn copies(&self) -> Result<Copies> {
        self.copies.decode()
    }

    /// A second colour is a feature id.
    pub fn has_second_colors(&self) -> bool {
        match &self.shape {
            Shape::Plain(plain) => plain.has_second_colors(),
            Shape::Draco(draco) => draco.has_second_colors(),
            Shape::Meshopt(meshopt) => meshopt.has_second_colors(),
        }
    }

    pub fn decode(&self, runs: &[Run], load: &mut Load) -> Result<Vec<Skeleton>> {
        let wants_ids = runs.is_empty() && !self.is_instanced();
        let mut pieces = match &self.shape {
            Shape::Plain(plain) => vec![plain.decode(wants_ids, load)?],
            Shape::Draco(draco) => vec![draco.decode(wants_ids)?],
            Shape::Meshopt(meshopt) => meshopt.decode(wants_ids, load)?,
        };
        if self.is_instanced() {
            let total = self.copies.len().saturating_mul(pieces.len());
            limits::check("instances", total, limits::CONTENT_ITEMS)?;
            allowance::spend("instances", total, size_of::<Instance>())?;
            for piece in &mut pieces {
                piece.copies = self.copies()?;
                identify_copies(piece, runs);
            }
        } else {
            identify_vertices(&mut pieces, runs);
        }
        Ok(pieces)
    }
}

/// A run names one copy, and its count is written as zero.
pub fn identify_copies(skeleton: &mut Skeleton, runs: &[Run]) {
    let widen = |(id, run): &Run| (*id, run.start..run.end.max(run.start.saturating_add(1)));
    skeleton.assign_ids(&runs.iter().map(widen).collect::<Vec<_>>());
}

/// Runs count over the pieces joined.
fn identify_vertices(pieces: &mut [Skeleton], runs: &[Run]) {
    let mut first = 0;
    for piece in pieces {
        let shift =
            |(id, run): &Run| (*id, run.start.saturating_sub(first)..run.end.saturating_sub(first));
        piece.assign_ids(&runs.iter().map(shift).collect::<Vec<_>>());
        first += piece.positions.len();
    }
}
