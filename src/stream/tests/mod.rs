//! The real streamer and its threads, on made-up tiles and with no GPU.

mod loading;
mod memory;
mod properties;

use std::ops::Range;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::{Decoded, Request, Settings, Streamer, Upload};
use crate::geo::Camera;
use crate::scene::{
    ChildSource, Children, Code, Content, ContentSource, DEFAULT_MAX_ERROR, Detail, Load, Refine,
    Reservation, Result, Tile,
};
use crate::select::testing::{camera_over, strip};
use crate::select::{NodeId, State};

const PLENTY: Settings =
    Settings { memory: 1 << 30, threads: 3, stand_ins: false, ahead: false, retry_after: None };
const EAGER: Settings = Settings { stand_ins: true, ahead: true, ..PLENTY };

/// Takes a content's feature count for its size.
struct Uploader;

impl Upload for Uploader {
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
        Ok(reserve(decoded.content.feature_count.into()))
    }
}

fn sized(bytes: u32) -> Result<Content> {
    Ok(Content { feature_count: bytes, ..Content::default() })
}

fn holding(tiles: Vec<Tile>) -> Result<Content> {
    Ok(Content { tiles, ..Content::default() })
}

/// The names of the sources that were read, in order.
#[derive(Clone, Default)]
struct Reads(Arc<Mutex<Vec<String>>>);

impl Reads {
    fn source<F>(&self, name: &str, read: F) -> Arc<Source<F>> {
        Arc::new(Source { name: name.into(), reads: self.clone(), read })
    }

    /// A leaf, whose error is its width.
    fn tile(
        &self,
        name: &str,
        x: Range<f64>,
        read: impl Fn() -> Result<Content> + Send + Sync + 'static,
    ) -> Tile {
        Tile { content: Some(self.source(name, read)), ..empty(x) }
    }

    fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }

    /// Forgets the reads so far, and tells how often the most read source was.
    fn most_repeats(&self) -> usize {
        let mut names = self.take();
        names.sort();
        names.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0)
    }
}

struct Source<F> {
    name: String,
    reads: Reads,
    read: F,
}

impl<F: Fn() -> Result<Content> + Send + Sync> ContentSource for Source<F> {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn content(&self, _: &mut Load) -> Result<Content> {
        self.reads.0.lock().unwrap().push(self.name.clone());
        (self.read)()
    }
}

impl<F: Fn() -> Result<Content> + Send + Sync> ChildSource for Source<F> {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn children(&self, load: &mut Load) -> Result<Vec<Tile>> {
        Ok(self.content(load)?.tiles)
    }
}

fn empty(x: Range<f64>) -> Tile {
    Tile::new(strip(&x), Detail::GeometricError(x.end - x.start), Refine::Replace)
}

fn group(tiles: impl IntoIterator<Item = Tile>) -> Tile {
    Tile::group(tiles.into_iter().collect()).unwrap()
}

struct Rig<U: Upload = Uploader> {
    streamer: Streamer<U>,
    root: NodeId,
}

impl Rig {
    fn new(root: Tile, settings: Settings) -> Self {
        let mut streamer = Streamer::new(Uploader, settings, Arc::new(|| {}));
        Self { root: streamer.add_layer(root, ()), streamer }
    }
}

impl<U: Upload> Rig<U> {
    fn frame(&mut self, camera: &Camera) {
        self.streamer.update(Request {
            layers: vec![(self.root, *camera)],
            max_error: DEFAULT_MAX_ERROR,
            sun: None,
        });
        let mut draws = self.streamer.selection().draws.iter();
        assert!(draws.all(|draw| self.streamer.resident(draw.node).is_some()));
        assert!(self.streamer.ledger().peak() <= self.streamer.ledger().limit());
    }

    /// Runs frames until nothing is loading, and names what is drawn then.
    fn settle(&mut self, camera: &Camera) -> Vec<String> {
        self.settle_checking(camera, |_| {})
    }

    fn settle_checking(&mut self, camera: &Camera, mut check: impl FnMut(&Self)) -> Vec<String> {
        for _ in 0..10_000 {
            self.frame(camera);
            check(self);
            if self.streamer.queue.is_idle() {
                assert!(self.streamer.is_settled(), "tiles are awaited, but nothing is loading");
                return self.drawn();
            }
            self.streamer.wait();
        }
        panic!("loading never ends");
    }

    fn drawn(&self) -> Vec<String> {
        let draws = self.streamer.selection().draws.iter();
        let sources = draws.map(|draw| &self.streamer.tree()[draw.node].content_source);
        let mut names: Vec<String> = sources.flatten().map(|source| source.name()).collect();
        names.sort();
        names
    }

    fn problems(&self) -> Vec<(Code, &str)> {
        let problems = self.streamer.problems(self.root);
        problems.map(|problem| (problem.code, problem.resource.as_str())).collect()
    }
}
