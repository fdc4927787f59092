//! Instances and pipes.

use bytemuck::{cast, pod_read_unaligned};
use glam::{Affine3A, Mat4, Vec4};

use super::arrays::byte_from_unit;
use super::envelope::Version;
use crate::codec::Reader;
use crate::formats::s3m::model::{Copies, Pipe};
use crate::scene::{Instance, NO_FEATURE, Problem, Result, limits};

/// The kinds of record, by their length in words.
const PLACED: u16 = 16;
const IDENTIFIED: u16 = 17;
const PIPE: u16 = 29;

pub struct CopySets<'a> {
    version: Version,
    sets: Vec<Set<'a>>,
}

struct Set<'a> {
    words: u16,
    /// A record's words come last in this many bytes.
    stride: usize,
    bytes: &'a [u8],
}

impl<'a> CopySets<'a> {
    pub fn new(version: Version) -> Self {
        Self { version, sets: Vec::new() }
    }

    pub fn read(&mut self, input: &mut Reader<'a>) -> Result<()> {
        let [sets, _] = input.read::<[u16; 2]>()?;
        for _ in 0..sets {
            let count = input.count()?;
            let words: u16 = input.clone().read()?;
            let prefix = match words {
                // Each of these records repeats its length.
                PLACED if self.version >= Version::V301 => 4,
                PLACED => 2,
                _ => input.take(4).map(|_| 0)?,
            };
            let stride = prefix + usize::from(words) * 4;
            let bytes = input.take(count.saturating_mul(stride))?;
            // A set of any other length is the bounds of the copies.
            if count > 0 && matches!(words, PLACED | IDENTIFIED | PIPE) {
                self.sets.push(Set { words, stride, bytes });
            }
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.sets.is_empty()
    }

    pub fn len(&self) -> usize {
        self.sets.iter().map(|set| set.bytes.len() / set.stride).sum()
    }

    pub fn decode(&self) -> Result<Copies> {
        limits::check("instances", self.len(), limits::CONTENT_ITEMS)?;
        let (mut instances, mut pipes) = (Vec::new(), Vec::new());
        for set in &self.sets {
            match set.words {
                PLACED => instances.extend(set.records().map(|words| instance(words, NO_FEATURE))),
                IDENTIFIED => instances.extend(
                    set.records::<17>().map(|[words @ .., id]| instance(words, id & 0xff_ffff)),
                ),
                _ => pipes.extend(set.records().map(pipe)),
            }
        }
        match (instances.is_empty(), pipes.is_empty()) {
            (true, true) => Ok(Copies::One),
            (false, true) => Ok(Copies::Instances(instances)),
            (true, false) => Ok(Copies::Pipes(pipes)),
            (false, false) => Err(Problem::malformed("it has both instances and pipes")),
        }
    }
}

impl Set<'_> {
    fn records<const WORDS: usize>(&self) -> impl Iterator<Item = [u32; WORDS]> {
        let records = self.bytes.chunks_exact(self.stride);
        records.map(|record| pod_read_unaligned(&record[self.stride - WORDS * 4..]))
    }
}

fn instance([matrix @ .., red, green, blue, alpha]: [u32; 16], feature: u32) -> Instance {
    let color = match [red, green, blue, alpha] {
        // The specification reserves these words, so some writers leave them zero.
        [0, 0, 0, 0] => [255; 4],
        factor => factor.map(f32::from_bits).map(byte_from_unit),
    };
    Instance { part_from_mesh: from_rows(matrix), color, feature }
}

fn pipe([ends @ .., start_u, end_u, x_scale, color, feature]: [u32; 29]) -> Pipe {
    Pipe {
        geode_from_ends: cast::<_, [[u32; 12]; 2]>(ends).map(from_rows),
        texture_u: [start_u, end_u].map(f32::from_bits),
        x_scale: f32::from_bits(x_scale),
        color: color.to_le_bytes(),
        feature,
    }
}

fn from_rows(words: [u32; 12]) -> Affine3A {
    let [x, y, z] = cast::<_, [[f32; 4]; 3]>(words).map(Vec4::from);
    Affine3A::from_mat4(Mat4::from_cols(x, y, z, Vec4::W).transpose())
}
