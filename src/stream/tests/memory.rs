use super::*;

/// Halves down to a width of 1. Every tile takes 100 bytes, and refines within 16 widths.
fn pyramid(reads: &Reads, x: Range<f64>) -> Tile {
    let (name, width) = (format!("{x:?}"), x.end - x.start);
    let halves = [x.start..x.start + width / 2.0, x.start + width / 2.0..x.end];
    let mut tile = reads.tile(&name, x, || sized(100));
    tile.detail = Detail::GeometricError(16.0 * width);
    if width > 1.0 {
        let shared = reads.clone();
        let list = move || holding(halves.clone().map(|half| pyramid(&shared, half)).into());
        tile.children = Children::Deferred(reads.source(&format!("below {name}"), list));
    }
    tile
}

#[test]
fn a_view_that_does_not_fit_settles_coarser_and_recovers() {
    let (costly, cheap) = (camera_over(32.0, 31.5), camera_over(10.0, 2.5));
    let full_detail = Rig::new(pyramid(&Reads::default(), 0.0..64.0), PLENTY).settle(&cheap);
    for settings in [PLENTY, EAGER] {
        for memory in [1500, 2000, 3000] {
            let reads = Reads::default();
            let mut rig = Rig::new(pyramid(&reads, 0.0..64.0), Settings { memory, ..settings });
            let drawn = rig.settle(&costly);
            assert!(rig.streamer.coarsening() > 1.0);
            assert!(drawn.len() >= 4, "needlessly coarse: {drawn:?}");
            assert!(reads.most_repeats() <= 3);
            for _ in 0..5 {
                assert_eq!(rig.settle(&costly), drawn);
            }
            assert_eq!(reads.most_repeats(), 0);

            assert_eq!(rig.settle(&cheap), full_detail);
            assert_eq!(rig.streamer.coarsening(), 1.0);
            assert_eq!(rig.problems(), []);
        }
    }
}

#[test]
fn random_flights_under_tight_limits_always_settle() {
    for seed in 0..20 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let settings = Settings { memory: rng.u64(500..4000), ..[PLENTY, EAGER][rng.usize(..2)] };
        let mut rig = Rig::new(pyramid(&Reads::default(), 0.0..64.0), settings);
        for _ in 0..4 {
            let mut anywhere = || camera_over(64.0 * rng.f64(), 1.0 + 40.0 * rng.f64());
            rig.frame(&anywhere());
            rig.streamer.wait();
            assert!(!rig.settle(&anywhere()).is_empty(), "seed {seed}");
        }
    }
}

#[test]
fn a_tile_larger_than_the_limit_is_a_problem_and_costs_no_detail_elsewhere() {
    let reads = Reads::default();
    let parent = |name, child: Tile, x| Tile {
        children: Children::Listed(vec![child]),
        detail: Detail::GeometricError(100.0),
        ..reads.tile(name, x, || sized(1))
    };
    let root = group([
        parent("left", reads.tile("huge", 0.0..1.0, || sized(1001)), 0.0..1.0),
        parent("right", reads.tile("small", 1.0..2.0, || sized(1)), 1.0..2.0),
    ]);
    let mut rig = Rig::new(root, Settings { memory: 1000, ..PLENTY });
    for height in [5.0, 6.0] {
        assert_eq!(rig.settle(&camera_over(1.0, height)), ["left", "small"]);
    }
    assert_eq!(rig.problems(), [(Code::TooLarge, "huge")]);
    assert_eq!(reads.most_repeats(), 1);
}

#[test]
fn a_tile_that_found_no_room_is_tried_again_in_another_view() {
    let reads = Reads::default();
    let tiles = [("a", 0.0), ("b", 10.0)];
    let root = group(tiles.map(|(name, x)| reads.tile(name, x..x + 1.0, || sized(60))));
    let mut rig = Rig::new(root, Settings { memory: 100, ..PLENTY });
    assert_eq!(rig.settle(&camera_over(5.0, 10.0)).len(), 1);
    assert_eq!(rig.problems().len(), 1);
    for (name, x) in tiles {
        assert_eq!(rig.settle(&camera_over(x, 2.0)), [name]);
    }
}

#[test]
fn an_upload_that_the_camera_left_behind_does_not_lower_detail() {
    /// Holds on to its memory until the gate is dropped, if the content is large.
    struct Slow(crossbeam_channel::Receiver<()>);

    impl Upload for Slow {
        type Layer = ();
        type Resident = Reservation;

        fn block_compression(&self) -> bool {
            false
        }

        fn upload(
            &self,
            decoded: Decoded<()>,
            reserve: &mut dyn FnMut(u64) -> Option<Reservation>,
        ) -> Result<Option<Reservation>> {
            let is_large = decoded.content.feature_count > 50;
            let resident = Uploader.upload(decoded, reserve);
            if is_large {
                self.0.iter().for_each(drop);
            }
            resident
        }
    }

    let reads = Reads::default();
    let coarse = Tile {
        children: Children::Listed(vec![reads.tile("fine", 50.0..60.0, || sized(40))]),
        ..reads.tile("coarse", 50.0..60.0, || sized(1))
    };
    let (gate, uploader) = crossbeam_channel::bounded(0);
    let settings = Settings { memory: 100, ..PLENTY };
    let mut streamer = Streamer::new(Slow(uploader), settings, Arc::new(|| {}));
    let root =
        streamer.add_layer(group([reads.tile("behind", 0.0..1.0, || sized(70)), coarse]), ());
    let mut rig = Rig { streamer, root };
    rig.frame(&camera_over(0.0, 5.0));
    gate.send(()).unwrap();
    let camera = camera_over(55.0, 5.0);
    rig.frame(&camera);
    rig.streamer.wait();
    rig.frame(&camera);
    drop(gate);
    assert_eq!(rig.settle(&camera), ["fine"]);
}

#[test]
fn memory_and_the_tree_level_off_on_a_long_flight() {
    const STOPS: u32 = 60;
    const TILES_PER_STOP: usize = 1000;
    let reads = Reads::default();
    let stops = (0..STOPS).map(|stop| {
        let x = f64::from(stop) * 100.0;
        let shown = reads.tile(&stop.to_string(), x..x + 1.0, || sized(100));
        let hidden = group(vec![empty(x + 50.0..x + 51.0); TILES_PER_STOP]);
        reads.tile("stop", x..x + 51.0, move || holding(vec![shown.clone(), hidden.clone()]))
    });
    let mut rig = Rig::new(group(stops), Settings { memory: 500, ..PLENTY });
    for stop in (0..STOPS).chain([0]) {
        assert_eq!(rig.settle(&camera_over(f64::from(stop) * 100.0, 5.0)), [stop.to_string()]);
        assert!(rig.streamer.tree().node_count() < 25 * TILES_PER_STOP);
    }
    let loaded = rig.streamer.tree().iter().filter(|(_, node)| node.content == State::Loaded);
    assert_eq!(rig.streamer.ledger().used(), 100 * loaded.count() as u64);
    assert_eq!(rig.streamer.coarsening(), 1.0);
}
