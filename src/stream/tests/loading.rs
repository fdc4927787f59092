use super::*;
use crate::scene::{Problem, limits};

#[test]
fn the_tile_in_the_middle_of_the_view_loads_first() {
    let reads = Reads::default();
    let tiles = [("edge", 8.0), ("middle", 0.0), ("between", -4.0)];
    let root = group(tiles.map(|(name, x)| reads.tile(name, x..x + 1.0, || sized(1))));
    Rig::new(root, Settings { threads: 1, ..PLENTY }).settle(&camera_over(0.5, 10.0));
    assert_eq!(reads.take(), ["middle", "between", "edge"]);
}

#[test]
fn loads_that_the_camera_left_behind_are_cancelled() {
    let reads = Reads::default();
    // Each send waits for the loader: the first until it has started, the second lets it finish.
    let (gate, loader) = crossbeam_channel::bounded::<()>(0);
    let started = reads.tile("started", 0.0..1.0, move || {
        loader.iter().take(2).for_each(drop);
        sized(100)
    });
    let queued = reads.tile("queued", 2.0..3.0, || sized(10));
    let elsewhere = reads.tile("elsewhere", 100.0..101.0, || sized(1));
    let mut rig = Rig::new(group([started, queued, elsewhere]), Settings { threads: 1, ..PLENTY });
    rig.frame(&camera_over(0.5, 5.0));
    gate.send(()).unwrap();
    rig.frame(&camera_over(100.0, 5.0));
    drop(gate);
    assert_eq!(rig.settle(&camera_over(100.0, 5.0)), ["elsewhere"]);
    assert_eq!(reads.take(), ["started", "elsewhere"]);
    assert_eq!(rig.streamer.ledger().peak(), 1);
    assert_eq!(rig.settle(&camera_over(0.5, 5.0)), ["queued", "started"]);
}

#[test]
fn a_child_that_fails_or_panics_is_named_and_leaves_its_parent() {
    let reads = Reads::default();
    let children = Children::Listed(vec![
        reads.tile("fails", 0.0..2.0, || Err(Problem::error(Code::Missing, "gone"))),
        reads.tile("panics", 2.0..4.0, || panic!("on purpose")),
        reads.tile("sound", 4.0..8.0, || sized(1)),
    ]);
    let mut rig = Rig::new(Tile { children, ..reads.tile("root", 0.0..8.0, || sized(1)) }, PLENTY);
    assert_eq!(rig.settle(&camera_over(4.0, 5.0)), ["root"]);
    assert_eq!(rig.problems(), [(Code::Missing, "fails"), (Code::Malformed, "panics")]);
}

#[test]
fn tiles_in_a_content_join_children_that_are_not_yet_read() {
    let reads = Reads::default();
    let inner = reads.tile("inner", 0.0..1.0, || sized(1));
    let own = reads.tile("own", 1.0..2.0, || sized(1));
    let root = Tile {
        children: Children::Deferred(reads.source("list", move || holding(vec![own.clone()]))),
        ..reads.tile("root", 0.0..2.0, move || holding(vec![inner.clone()]))
    };
    assert_eq!(Rig::new(root, PLENTY).settle(&camera_over(1.0, 10.0)), ["inner", "own"]);
}

#[test]
fn an_endless_tree_stops_at_the_depth_limit() {
    fn by_lists(reads: Reads) -> Tile {
        let source = reads.clone().source("again", move || holding(vec![by_lists(reads.clone())]));
        Tile { children: Children::Deferred(source), detail: Detail::Always, ..empty(0.0..1.0) }
    }
    fn by_contents(reads: Reads) -> Tile {
        reads.clone().tile("again", 0.0..1.0, move || holding(vec![by_contents(reads.clone())]))
    }
    for endless in [by_lists, by_contents] {
        let mut rig = Rig::new(endless(Reads::default()), EAGER);
        rig.settle(&camera_over(0.5, 1.0));
        assert_eq!(rig.streamer.tree().node_count(), limits::TREE_DEPTH);
        assert_eq!(rig.problems(), [(Code::TooLarge, "again")]);
    }
}

#[test]
fn removing_a_layer_frees_it_even_with_a_load_under_way() {
    let reads = Reads::default();
    let root = group([0.0, 100.0].map(|x| reads.tile("tile", x..x + 1.0, || sized(1))));
    let mut rig = Rig::new(root, PLENTY);
    let camera = camera_over(100.0, 5.0);
    rig.settle(&camera_over(0.0, 5.0));
    rig.frame(&camera);
    rig.streamer.wait();
    rig.streamer.remove_layer(rig.root);
    rig.streamer.update(Request { layers: Vec::new(), max_error: DEFAULT_MAX_ERROR, sun: None });
    assert_eq!((rig.streamer.ledger().used(), rig.streamer.tree().node_count()), (0, 0));
}

#[test]
fn dropping_the_streamer_does_not_wait_for_blocked_loads() {
    let reads = Reads::default();
    let (gate, loader) = crossbeam_channel::bounded::<()>(0);
    let reading = reads.tile("reading", 0.0..1.0, move || {
        loader.iter().for_each(drop);
        sized(1)
    });
    let needs_room = reads.tile("needs room", 1.0..2.0, || sized(11));
    let mut rig = Rig::new(group([reading, needs_room]), Settings { memory: 10, ..PLENTY });
    rig.frame(&camera_over(1.0, 5.0));
    gate.send(()).unwrap();
    rig.streamer.wait();
    let (dropped, returned) = crossbeam_channel::bounded(1);
    std::thread::spawn(move || {
        drop(rig);
        dropped.send(())
    });
    returned.recv_timeout(Duration::from_secs(60)).expect("the drop hangs");
}

#[test]
fn loads_that_wait_for_a_network_leave_the_cores_to_others() {
    let reads = Reads::default();
    // None can finish until all eight have started, on a pool of one core.
    let all_started = Arc::new(std::sync::Barrier::new(8));
    let tiles = [0, 1, 2, 3, 4, 5, 6, 7].map(|number| {
        let all_started = Arc::clone(&all_started);
        reads.tile(&number.to_string(), 0.0..1.0, move || {
            crate::scene::work::waiting_for_network(|| all_started.wait());
            sized(1)
        })
    });
    let mut rig = Rig::new(group(tiles), Settings { threads: 1, ..PLENTY });
    assert_eq!(rig.settle(&camera_over(0.5, 5.0)).len(), 8);
}

#[test]
fn a_server_that_comes_back_loses_nothing() {
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    let (reads, is_up) = (Reads::default(), Arc::new(AtomicBool::new(false)));
    let server = Arc::clone(&is_up);
    let tile = reads.tile("far", 0.0..1.0, move || match server.load(Relaxed) {
        true => sized(1),
        false => Err(crate::scene::Problem::error(Code::Unavailable, "no answer")),
    });
    let settings = Settings { retry_after: Some(Duration::from_millis(20)), ..PLENTY };
    let (mut rig, camera) = (Rig::new(group([tile]), settings), camera_over(0.5, 5.0));
    assert!(rig.settle(&camera).is_empty());
    assert_eq!(rig.streamer.problems(rig.root).count(), 1);
    is_up.store(true, Relaxed);
    std::thread::sleep(rig.streamer.next_retry().unwrap());
    assert_eq!(rig.settle(&camera), ["far"]);
    assert_eq!((rig.streamer.problems(rig.root).count(), rig.streamer.next_retry()), (0, None));
}
