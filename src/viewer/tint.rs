//! Colours that show the level of detail in place of the data's own.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::guides::LEVEL_COLORS;
use crate::select::{Node, View};
use crate::style::compose::along_ramp;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tint {
    #[default]
    None,
    Tile,
    Depth,
    /// On screen, as a share of what is allowed.
    Error,
    Memory,
}

const TOO_COARSE: [u8; 4] = [213, 94, 0, 255];
/// The ramp of memory spans these powers of two.
const MEMORY_OCTAVES: [f64; 2] = [14.0, 24.0];

impl Tint {
    pub const ALL: [Self; 5] = [Self::None, Self::Tile, Self::Depth, Self::Error, Self::Memory];

    pub(super) fn color(self, node: &Node, view: &View) -> Option<[u8; 3]> {
        let [red, green, blue, _] = match self {
            Self::None => return None,
            Self::Tile => {
                // By its place, so that it is the same whenever the tile arrived.
                let mut hasher = DefaultHasher::new();
                (node.volume.center().to_array().map(f64::to_bits), node.depth).hash(&mut hasher);
                let [red, green, blue, ..] =
                    hasher.finish().to_le_bytes().map(|it| 64 + it / 4 * 3);
                [red, green, blue, 255]
            }
            Self::Depth => depth_color(node.depth.into()),
            Self::Error => error_color(view.urgency(node.detail, node.volume.distance(view.eye))),
            Self::Memory => memory_color(node.bytes),
        };
        Some([red, green, blue])
    }

    /// What its colours mean, given the depths on screen and the error allowed in pixels.
    pub fn key(self, depths: &[u16], max_error: f64) -> Vec<(String, [u8; 4])> {
        match self {
            Self::None | Self::Tile => Vec::new(),
            Self::Depth => depths
                .iter()
                .map(|&depth| (format!("Level {depth}"), depth_color(depth.into())))
                .collect(),
            Self::Error => {
                let entry = |share| (format!("{:.1} px", share * max_error), error_color(share));
                [0.0, 0.5, 1.0]
                    .map(entry)
                    .into_iter()
                    .chain([("More".into(), TOO_COARSE)])
                    .collect()
            }
            Self::Memory => [("16 KiB", 14), ("128 KiB", 17), ("1 MiB", 20), ("16 MiB", 24)]
                .map(|(label, octave)| (label.into(), memory_color(1 << octave)))
                .into(),
        }
    }
}

fn depth_color(depth: usize) -> [u8; 4] {
    LEVEL_COLORS[depth % LEVEL_COLORS.len()]
}

fn error_color(urgency: f64) -> [u8; 4] {
    if urgency > 1.0 { TOO_COARSE } else { ramp(urgency) }
}

fn memory_color(bytes: u64) -> [u8; 4] {
    let [least, most] = MEMORY_OCTAVES;
    ramp(((bytes as f64).log2() - least) / (most - least))
}

fn ramp(share: f64) -> [u8; 4] {
    let [red, green, blue] = along_ramp(if share > 0.0 { share.min(1.0) } else { 0.0 });
    [red, green, blue, 255]
}
