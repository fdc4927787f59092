//! The viewer itself.

use std::time::{Duration, Instant};

use glam::{DVec3, UVec2};

use super::appearance::SharedAppearance;
use super::attributes::AttributeCache;
use super::redraw::PictureKey;
use super::resident::Loader;
use super::{Display, Framing, Layer, Loading, Marks, Options, Pose};
use crate::geo::{Camera, Frame, Obb, Projection, SunTime};
use crate::render::{Gpu, GpuError, Hit, Look, Order, Painter, Probe, Renderer};
use crate::scene::{Dataset, Problem, Totals};
use crate::select::{NodeId, Sun, View};
use crate::stream::{Effort, Request, Settings, Streamer, Waker};

/// Attribute columns are kept in this fraction of the memory limit, on top of it.
const ATTRIBUTE_SHARE: u64 = 4;

/// What the last update chose.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stats {
    pub tiles_drawn: usize,
    /// Those of them that will go once loading ends.
    pub tiles_standing_in: usize,
    pub tiles_loading: usize,
    pub resident_bytes: u64,
    pub peak_resident_bytes: u64,
    pub effort: Effort,
    /// Above 1 while detail is lowered to fit in memory.
    pub coarsening: f64,
}

pub struct Viewer {
    pub camera: Camera,
    pub options: Options,
    /// The camera that tiles are chosen for, if not the one that looks at them.
    pub frozen: Option<Camera>,
    pub marks: Marks,
    loading: Loading,
    pub(super) layers: Vec<Layer>,
    pub(super) renderer: Renderer,
    pub(super) painter: Painter,
    pub(super) streamer: Streamer<Loader>,
    /// Drawn tiles whose paint is out of date.
    pub(super) unpainted: usize,
    /// The root of each layer, and the version of its appearance at the last update.
    pub(super) appearances: Vec<(NodeId, u32)>,
    /// Counts the tiles that have come on screen, or been painted anew there.
    pub(super) tile_changes: u64,
    /// Of what the renderer holds for the window.
    pub(super) last_picture: Option<PictureKey>,
}

impl Viewer {
    /// For a person: shows coarse tiles early and loads ahead. `wake` asks for an update.
    pub fn interactive(gpu: &Gpu, options: Options, wake: Waker) -> Self {
        Self::new(gpu, options, Loading::Anticipating, wake)
    }

    pub fn new(gpu: &Gpu, options: Options, loading: Loading, wake: Waker) -> Self {
        let renderer = Renderer::new(gpu);
        let cores = std::thread::available_parallelism().map_or(2, usize::from);
        // Leave the frame thread a core of its own where there are enough.
        let threads = if cores > 4 { (cores - 1).min(16) } else { cores };
        let settings = Settings {
            memory: options.memory,
            threads,
            stand_ins: loading != Loading::Exact,
            ahead: loading == Loading::Anticipating,
            retry_after: (loading == Loading::Anticipating).then_some(Duration::from_secs(1)),
        };
        let camera = Camera {
            eye: DVec3::NEG_Y,
            target: DVec3::ZERO,
            up: DVec3::Z,
            projection: Projection::default(),
            size: UVec2::new(1280, 720),
        };
        let cache = AttributeCache::new((options.memory / ATTRIBUTE_SHARE) as usize);
        // Holes in pages must not cost a settled picture any detail, or it would depend on timing.
        let page_share = if loading == Loading::Exact { 0.15 } else { 0.6 };
        let painter = renderer.painter(page_share);
        let loader = Loader {
            uploader: renderer.uploader(options.compact_photos, page_share),
            painter: painter.clone(),
            cache,
        };
        let streamer = Streamer::new(loader, settings, wake);
        Self {
            camera,
            options,
            frozen: None,
            marks: Marks::default(),
            loading,
            layers: Vec::new(),
            renderer,
            painter,
            streamer,
            unpainted: 0,
            appearances: Vec::new(),
            tile_changes: 0,
            last_picture: None,
        }
    }

    pub fn gpu(&self) -> &Gpu {
        self.renderer.gpu()
    }

    /// That of the options, with nothing left undecided.
    pub fn look(&self) -> Look {
        self.options.look.with_defaults(&self.gpu().capabilities, self.loading == Loading::Exact)
    }

    pub fn add_layer(&mut self, dataset: Dataset) {
        let Dataset { description, root, problems } = dataset;
        let appearance = SharedAppearance::default();
        let root = self.streamer.add_layer(root, appearance.clone());
        let up = description.frame.up(self.streamer.tree()[root].volume.center());
        let layer = Layer {
            display: Display::default(),
            up,
            description,
            root,
            appearance,
            opening_problems: problems,
        };
        layer.apply_sublayers(self.streamer.tree_mut());
        self.layers.push(layer);
        self.reset_style(self.layers.len() - 1);
    }

    pub fn show_sublayer(&mut self, layer: usize, sublayer: usize, visible: bool) {
        if let Some(layer) = self.layers.get_mut(layer) {
            layer.show_sublayer(sublayer, visible);
            layer.apply_sublayers(self.streamer.tree_mut());
        }
    }

    pub fn remove_layers(&mut self) {
        self.layers.drain(..).for_each(|layer| self.streamer.remove_layer(layer.root));
    }

    pub fn remove_layer(&mut self, index: usize) {
        if index < self.layers.len() {
            self.streamer.remove_layer(self.layers.remove(index).root);
        }
    }

    pub fn layer_mut(&mut self, index: usize) -> Option<&mut Layer> {
        self.layers.get_mut(index)
    }

    pub(super) fn layer_of(&self, tile: NodeId) -> Option<usize> {
        let root = self.streamer.tree().root_of(tile);
        self.layers.iter().position(|layer| layer.root == root)
    }

    /// The camera that tiles are chosen for, moved as far as the layer is but the other way.
    pub(super) fn camera_of(&self, layer: &Layer) -> Camera {
        let (camera, shift) = (self.frozen.unwrap_or(self.camera), layer.shift());
        Camera { eye: camera.eye - shift, target: camera.target - shift, ..camera }
    }

    pub(super) fn view_of(&self, layer: &Layer) -> View {
        View::new(&self.camera_of(layer), self.allowed_error())
    }

    /// In pixels: what was asked for, or more if that would not fit in memory.
    pub fn allowed_error(&self) -> f64 {
        self.options.max_error * self.streamer.coarsening()
    }

    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// The scene is on Earth if any layer is.
    pub fn frame(&self) -> Frame {
        let on_earth = self.layers.iter().any(|layer| layer.description.frame == Frame::Ecef);
        if on_earth { Frame::Ecef } else { Frame::Local }
    }

    /// Takes in what has loaded, selects for the camera, and queues what is missing. Never waits.
    pub fn update(&mut self) {
        let shown = self.layers.iter().filter(|layer| layer.is_drawn());
        let layers = shown.map(|layer| (layer.root, self.camera_of(layer))).collect();
        self.renderer.expect(&self.look());
        self.streamer.update(Request {
            layers,
            max_error: self.options.max_error,
            sun: self.sun(),
        });
        self.repaint();
    }

    /// `None` unless it casts shadows where the tiles are chosen for.
    fn sun(&self) -> Option<Sun> {
        let (frame, target) = (self.frame(), self.frozen.unwrap_or(self.camera).target);
        Some(Sun {
            direction: self.options.look.shadow_direction(frame, target)?,
            up: frame.up(target),
        })
    }

    /// What may surprise someone who has asked for the sun.
    pub fn sun_warning(&self) -> Option<String> {
        self.options.look.sun?;
        if self.frame() == Frame::Local {
            let latitude = SunTime::ASSUMED_LATITUDE;
            return Some(format!(
                "the data has no place on Earth, so the sun is that of {latitude}° N, with +y to the north"
            ));
        }
        self.sun().is_none().then(|| "the sun is below the horizon there at that time".into())
    }

    pub fn is_settled(&self) -> bool {
        self.streamer.is_settled() && self.unpainted == 0
    }

    /// How soon an update would try a server again that could not be reached.
    pub fn next_retry(&self) -> Option<Duration> {
        self.streamer.next_retry()
    }

    /// Loads until the picture is final.
    pub fn settle(&mut self) {
        self.load_until(|_| false);
    }

    /// Loads until the picture is final, or good enough.
    pub fn load_until(&mut self, is_enough: impl Fn(&Self) -> bool) {
        loop {
            let started = Instant::now();
            self.update();
            self.gpu().queue.flush();
            if self.is_settled() || is_enough(self) {
                return;
            }
            // With thousands of tiles, an update for each arrival would take a core from the pool.
            if self.streamer.has_backlog() {
                std::thread::sleep((started.elapsed() * 8).min(Duration::from_millis(10)));
            }
            self.streamer.wait();
        }
    }

    /// Settles at a pose, or with none on a view of all the data.
    pub fn settle_at(&mut self, pose: Option<Pose>) {
        if let Some(pose) = pose {
            self.look_from(pose);
            return self.settle();
        }
        let mut framing = Framing::start(self, None);
        self.camera = framing.camera;
        self.settle();
        while let Some(camera) = framing.next_camera(self) {
            self.camera = camera;
            self.settle();
        }
    }

    /// The paths of the contents drawn, sorted.
    pub fn drawn_names(&self) -> Vec<String> {
        let tiles = self.streamer.drawn().map(|(draw, _)| &self.streamer.tree()[draw.node]);
        let sources = tiles.filter_map(|tile| tile.content_source.as_ref());
        let mut names: Vec<String> = sources.flat_map(|source| source.names()).collect();
        names.sort();
        names.dedup();
        names
    }

    pub fn stats(&self) -> Stats {
        let draws = &self.streamer.selection().draws;
        Stats {
            tiles_drawn: draws.len(),
            tiles_standing_in: draws.iter().filter(|draw| draw.reason.is_provisional()).count(),
            tiles_loading: self.streamer.selection().awaited(),
            resident_bytes: self.streamer.ledger().used(),
            peak_resident_bytes: self.streamer.ledger().peak(),
            effort: self.streamer.effort(),
            coarsening: self.streamer.coarsening(),
        }
    }

    /// Of what is drawn. Unlike [`stats`](Self::stats), this visits each content.
    pub fn totals(&self) -> Totals {
        let mut totals = Totals::default();
        self.streamer.drawn().for_each(|(_, tile)| totals += tile.totals);
        totals
    }

    pub fn draw_calls(&self) -> usize {
        self.streamer.drawn().map(|(_, tile)| tile.calls.count()).sum()
    }

    pub fn problems(&self) -> impl Iterator<Item = &Problem> {
        self.layers.iter().flat_map(|layer| {
            layer.opening_problems.iter().chain(self.streamer.problems(layer.root))
        })
    }

    /// Those of one layer, each with a box round its tile if it was met at one.
    pub fn problems_of(&self, layer: usize) -> impl Iterator<Item = (&Problem, Option<Obb>)> {
        self.layers.get(layer).into_iter().flat_map(|layer| {
            let streamed = self.streamer.placed_problems(layer.root);
            let on_opening = layer.opening_problems.iter().map(|problem| (problem, None));
            on_opening.chain(streamed.map(|(problem, place)| (problem, Some(*place))))
        })
    }

    pub fn picture(&mut self) -> Result<image::RgbaImage, GpuError> {
        self.last_picture = None;
        let view = self.view_settings().whole_view(&self.streamer, Order::Listed);
        self.renderer.picture(&view)
    }

    /// What is drawn at a pixel.
    pub fn probe(&self, pixel: UVec2) -> Result<Option<Hit>, GpuError> {
        self.start_probe(pixel)?.map_or(Ok(None), |probe| Ok(probe.wait()?.pop()))
    }

    /// The same, without waiting for the answer.
    pub fn start_probe(&self, pixel: UVec2) -> Result<Option<Probe>, GpuError> {
        self.renderer.probe(&self.view_settings().view_at(&self.streamer, pixel), pixel, UVec2::ONE)
    }
}
