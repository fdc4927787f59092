//! Remembers the calls of plain opaque contents from one frame to the next. A view of thousands
//! then costs a pass over a few arrays, and no visit to any content that is known already.

use std::ops::Range;

use bytemuck::Zeroable;
use rustc_hash::FxHashMap;

use super::calls::{Manners, Run, State, nearest_first};
use super::content::Command;
use super::passes::FEW_CALLS;
use super::seats::Sitting;
use super::{Drawn, Gpu, Parts};
use crate::scene::{Topology, prefetch};

/// Starting afresh costs a slow frame, which so few calls are not worth.
const FEW_STALE_CALLS: usize = 4096;

/// Names a content as it is painted at one time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Badge {
    content: u32,
    paint_version: u32,
    seat: u32,
}

impl Badge {
    /// `content` is the id of the one that has these parts.
    pub fn new(content: u32, parts: &Parts, paint_version: u32) -> Self {
        Self { content, paint_version, seat: parts.seat }
    }
}

/// Holds on to nothing of a content, so eviction need not tell it. It must be replaced once a
/// content is to be drawn with another shift, opacity or tint.
#[derive(Default)]
pub struct Roster {
    /// By their seat.
    members: Vec<Member>,
    /// Those of each member side by side, one for each part, with the index of its run.
    calls: Vec<(u32, Command)>,
    /// Those of them that belong to no member any more.
    stale_calls: usize,
    manners: Manners,
    /// A state names its batch by address. That is reused only when all that had the batch are gone.
    run_by_state: FxHashMap<State, u32>,
    runs: Vec<Tally>,
    /// Of the last crowd.
    commands: Vec<Command>,
    sittings: Vec<Sitting>,
}

#[derive(Clone, Default)]
struct Member {
    badge: Badge,
    /// Empty if it is not plain.
    calls: Range<u32>,
    sitting: Option<Sitting>,
}

struct Tally {
    rank: u32,
    /// Counts its commands, then says where the next goes. Between musters it is 0.
    cursor: u32,
}

/// The runs of the plain contents of one frame.
#[derive(Default)]
pub struct Crowd<'a> {
    /// The nearest member of each run, the index of its part, and the run's commands.
    leaders: Vec<(Drawn<'a>, usize, &'a [Command])>,
    pub(super) sittings: &'a [Sitting],
}

impl Crowd<'_> {
    pub(super) fn call_count(&self) -> usize {
        self.leaders.iter().map(|(.., commands)| commands.len()).sum()
    }

    pub(super) fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        self.leaders.iter().map(|(drawn, part, commands)| Run {
            batch: &drawn.parts.list[*part].batch,
            drawn,
            commands,
        })
    }
}

/// A run, with the place and the part of the first to join it.
struct Opening {
    run: usize,
    place: usize,
    part: usize,
}

impl Roster {
    /// Whether a view of so many contents is worth a roster, and may have one.
    pub fn suits(gpu: &Gpu, contents: usize) -> bool {
        contents > FEW_CALLS && gpu.has_multi_draw && !gpu.has_coarse_depth
    }

    /// Gathers the plain contents, and gives the places of the others, nearest first. `distances`
    /// and `drawn_at` go by the same places as `badges`.
    pub fn muster<'a>(
        &'a mut self,
        badges: &[Badge],
        distances: impl Iterator<Item = f32>,
        drawn_at: impl Fn(usize) -> Option<Drawn<'a>>,
    ) -> (Crowd<'a>, Vec<usize>) {
        self.call_the_roll(badges, &drawn_at);
        let (mut loose, mut present) = (Vec::new(), Vec::with_capacity(badges.len()));
        let mut openings = Vec::new();
        for place in nearest_first(distances) {
            let Range { start, end } = self.members[badges[place].seat as usize].calls;
            if start == end {
                loose.push(place);
                continue;
            }
            let calls = &self.calls[start as usize..end as usize];
            present.push(calls);
            for (part, &(run, _)) in calls.iter().enumerate() {
                let (run, count) = (run as usize, &mut self.runs[run as usize].cursor);
                if *count == 0 {
                    openings.push(Opening { run, place, part });
                }
                *count += 1;
            }
        }
        openings.sort_by_key(|opening| self.runs[opening.run].rank);

        let mut total = 0;
        for opening in &openings {
            total += std::mem::replace(&mut self.runs[opening.run].cursor, total);
        }
        self.commands.resize(total as usize, Command::zeroed());
        for &(run, command) in present.into_iter().flatten() {
            let cursor = &mut self.runs[run as usize].cursor;
            self.commands[*cursor as usize] = command;
            *cursor += 1;
        }

        let (mut leaders, mut start) = (Vec::with_capacity(openings.len()), 0);
        for Opening { run, place, part } in openings {
            let end = std::mem::take(&mut self.runs[run].cursor) as usize;
            let commands = &self.commands[std::mem::replace(&mut start, end)..end];
            leaders.extend(drawn_at(place).map(|drawn| (drawn, part, commands)));
        }
        (Crowd { leaders, sittings: &self.sittings }, loose)
    }

    /// Enrols the contents that are new, or newly painted.
    fn call_the_roll<'a>(
        &mut self,
        badges: &[Badge],
        drawn_at: impl Fn(usize) -> Option<Drawn<'a>>,
    ) {
        if self.stale_calls > FEW_STALE_CALLS.max(self.calls.len() / 2) {
            *self = Self::default();
        }
        let seats = badges.iter().map(|badge| badge.seat as usize + 1).max().unwrap_or(0);
        self.members.resize(self.members.len().max(seats), Member::default());
        badges.iter().for_each(|badge| prefetch(&self.members[badge.seat as usize]));
        self.sittings.clear();
        for (place, &badge) in badges.iter().enumerate() {
            let seat = badge.seat as usize;
            if self.members[seat].badge != badge {
                self.stale_calls += self.members[seat].calls.len();
                self.members[seat] = match drawn_at(place).filter(is_plain) {
                    Some(drawn) => self.enrol(badge, &drawn),
                    None => Member { badge, ..Member::default() },
                };
            }
            let Member { calls, sitting, .. } = &self.members[seat];
            self.calls.get(calls.start as usize).into_iter().for_each(prefetch);
            self.sittings.extend(*sitting);
        }
    }

    fn enrol(&mut self, badge: Badge, drawn: &Drawn) -> Member {
        let (manner, start) = (self.manners.number_of(drawn), self.calls.len() as u32);
        for (index, part) in drawn.parts.list.iter().enumerate() {
            let state = State::of(part, index, manner);
            let run = *self.run_by_state.entry(state).or_insert_with(|| {
                self.runs.push(Tally { rank: state.rank, cursor: 0 });
                self.runs.len() as u32 - 1
            });
            self.calls.push((run, part.command));
        }
        Member { badge, calls: start..self.calls.len() as u32, sitting: Sitting::of(drawn) }
    }
}

/// Whether each part takes one opaque call, whatever else is drawn.
fn is_plain(drawn: &Drawn) -> bool {
    drawn.opacity == 1.0
        && drawn.parts.list.iter().all(|part| {
            let (batch, table) = (&part.batch, drawn.table_for(&part.batch));
            !(part.may_yield || batch.blended || batch.topology == Topology::Points)
                && table.is_none_or(|table| table.has_opaque && !table.has_translucent)
        })
}
