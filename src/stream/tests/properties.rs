//! What holds for any tree, any camera and any order of arrival.

use fastrand::Rng;

use super::*;
use crate::geo::PlaneMask;
use crate::scene::Problem;
use crate::select::View;

const SEEDS: Range<u64> = 0..60;
const WIDTH: f64 = 64.0;

/// A random tree. A tile's name is its parent's with one more digit.
struct World {
    shape: Rng,
    delays: Rng,
    reads: Reads,
    /// The tiles with content and nothing below.
    spots: Vec<(String, Range<f64>)>,
    /// The tiles that may rightly hide all below them from afar, with their rules.
    vanishing: Vec<(String, Detail)>,
}

impl World {
    fn new(seed: u64, delay_seed: u64) -> (Self, Tile) {
        let mut world = Self {
            shape: Rng::with_seed(seed),
            delays: Rng::with_seed(delay_seed),
            reads: Reads::default(),
            spots: Vec::new(),
            vanishing: Vec::new(),
        };
        let root = world.grow("t", 0.0..WIDTH, false, 0.0);
        (world, root)
    }

    fn grow(&mut self, name: &str, x: Range<f64>, replacing: bool, parent_error: f64) -> Tile {
        let mut tile = empty(x.clone());
        let error = (x.end - x.start) * (1.0 + 3.0 * self.shape.f64());
        tile.detail = Detail::GeometricError(error);
        tile.refine = if self.shape.u8(..5) == 0 { Refine::Add } else { Refine::Replace };
        let is_leaf = name.len() > 4 || (name.len() > 2 && self.shape.u8(..5) == 0);
        let (is_empty, kind) = (self.shape.u8(..6) == 0, self.shape.u8(..5));
        let holds_tiles = !is_leaf && kind == 0;
        let is_drawable = !is_empty && !holds_tiles;
        if is_drawable {
            tile.content = Some(self.source(name, Vec::new()));
        }
        if is_leaf {
            self.spots.extend(is_drawable.then(|| (name.into(), x)));
            return tile;
        }
        let is_gap = is_empty && (!replacing || error < parent_error / 4.0);
        if (is_drawable && tile.refine == Refine::Add) || is_gap {
            self.vanishing.push((name.into(), tile.detail));
        }
        let replacing = if is_drawable { tile.refine == Refine::Replace } else { replacing };
        let count = self.shape.u8(2..4);
        let edge = |index| x.start + (x.end - x.start) * f64::from(index) / f64::from(count);
        let children = (0..count)
            .map(|index| {
                self.grow(&format!("{name}{index}"), edge(index)..edge(index + 1), replacing, error)
            })
            .collect();
        match kind {
            0 => tile.content = Some(self.source(name, children)),
            1 | 2 => tile.children = Children::Listed(children),
            _ => tile.children = Children::Deferred(self.source(&format!("{name}/"), children)),
        }
        tile
    }

    fn source(
        &mut self,
        name: &str,
        tiles: Vec<Tile>,
    ) -> Arc<Source<impl Fn() -> Result<Content> + use<>>> {
        let (fate, delay) = (self.shape.u8(..30), self.delays.u64(..200).saturating_sub(140));
        self.reads.source(name, move || {
            std::thread::sleep(Duration::from_micros(delay));
            match fate {
                0 | 1 => Err(Problem::malformed("on purpose")),
                // Unwinds as a panic does, without the cost of printing one.
                2 => std::panic::resume_unwind(Box::new("on purpose")),
                _ => Ok(Content { tiles: tiles.clone(), feature_count: 1, ..Content::default() }),
            }
        })
    }

    /// The spots that must not be uncovered from this camera.
    fn spots_in_sight(&self, camera: &Camera) -> Vec<&str> {
        let view = View::new(camera, DEFAULT_MAX_ERROR);
        let in_sight = self.spots.iter().filter(|(spot, x)| {
            let volume = strip(x);
            let mut above = self.vanishing.iter().filter(|(name, _)| spot.starts_with(name));
            view.frustum.test(&volume, PlaneMask::ALL).is_some()
                && above.all(|&(_, rule)| view.urgency(rule, volume.distance(view.eye)) > 1.0)
        });
        in_sight.map(|(spot, _)| spot.as_str()).collect()
    }
}

fn any_camera(rng: &mut Rng) -> Camera {
    camera_over(WIDTH * rng.f64(), 2f64.powf(1.0 + 6.5 * rng.f64()))
}

fn assert_nothing_is_drawn_with_what_it_replaces(rig: &Rig, seed: u64) {
    let tree = rig.streamer.tree();
    for draw in &rig.streamer.selection().draws {
        for above in tree.lineage(draw.node).skip(1).map(|id| &tree[id]) {
            assert!(above.refine == Refine::Add || above.drawn_at != tree.frame, "seed {seed}");
        }
    }
}

#[test]
fn what_was_covered_stays_covered_and_is_never_covered_twice() {
    let covers = |drawn: &[String], spot: &str| drawn.iter().any(|name| spot.starts_with(name));
    let mut checked = 0;
    for seed in SEEDS {
        let (world, root) = World::new(seed, seed);
        let mut rng = Rng::with_seed(!seed);
        let mut rig = Rig::new(root, [PLENTY, EAGER][rng.usize(..2)]);
        let mut covered: Vec<&str> = Vec::new();
        for _ in 0..10 {
            let camera = any_camera(&mut rng);
            let spots = world.spots_in_sight(&camera);
            for _ in 0..rng.u8(1..8) {
                rig.frame(&camera);
                assert_nothing_is_drawn_with_what_it_replaces(&rig, seed);
                let drawn = rig.drawn();
                for spot in covered.iter().filter(|spot| spots.contains(spot)) {
                    assert!(covers(&drawn, spot), "seed {seed}: {spot} is bare in {drawn:?}");
                    checked += 1;
                }
                covered = spots.iter().copied().filter(|spot| covers(&drawn, spot)).collect();
                rig.streamer.wait();
            }
        }
    }
    assert!(checked > 1000, "only {checked} spots were checked");
}

#[test]
fn with_a_still_camera_loading_ends_and_nothing_loads_twice() {
    for seed in SEEDS {
        let (world, root) = World::new(seed, seed);
        let camera = any_camera(&mut Rng::with_seed(!seed));
        let mut rig = Rig::new(root, if seed.is_multiple_of(2) { PLENTY } else { EAGER });
        let drawn = rig.settle_checking(&camera, |rig| {
            assert_nothing_is_drawn_with_what_it_replaces(rig, seed);
        });
        assert!(world.reads.most_repeats() <= 1, "seed {seed}");
        assert_eq!(rig.settle(&camera), drawn, "seed {seed}");
        assert_eq!(world.reads.most_repeats(), 0, "seed {seed}");
    }
}

#[test]
fn the_settled_picture_depends_on_the_view_alone() {
    for seed in SEEDS {
        let mut rng = Rng::with_seed(!seed);
        let camera = any_camera(&mut rng);
        let (_, root) = World::new(seed, 0);
        let expected = Rig::new(root, Settings { threads: 1, ..PLENTY }).settle(&camera);
        for _ in 0..2 {
            let settings = Settings { stand_ins: rng.bool(), ahead: rng.bool(), ..PLENTY };
            let mut rig = Rig::new(World::new(seed, rng.u64(..)).1, settings);
            for _ in 0..rng.u8(..3) {
                rig.settle(&any_camera(&mut rng));
                rig.frame(&any_camera(&mut rng));
            }
            assert_eq!(rig.settle(&camera), expected, "seed {seed}");
            let mut draws = rig.streamer.selection().draws.iter();
            assert!(!draws.any(|draw| draw.reason.is_provisional()), "seed {seed}");
        }
    }
}
