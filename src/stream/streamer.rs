//! One frame's streaming step: take in what has loaded, select, keep to the budget, queue.

use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Once};
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;
use parking_lot::RwLock;
use rustc_hash::FxHashSet;

use super::budget::Pressure;
use super::cores::CoreCount;
use super::pool::{Blocked, Message, NETWORK_THREADS, Shutdown, Worker};
use super::queue::Queue;
use super::retries::Retries;
use super::{Chore, Upload, Waker};
use crate::geo::{Camera, Obb};
use crate::scene::{Code, Ledger, Problem, Tile, limits, prefetch};
use crate::select::{Draw, Eagerness, NodeId, Selection, Sun, Tree, View, select};

/// A step between two levels of detail is loaded if the finer would take longer than this.
const PATIENCE: Duration = Duration::from_millis(700);

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// A hard limit on the bytes of loaded content.
    pub memory: u64,
    /// That compute at once.
    pub threads: usize,
    /// Show coarse tiles while fine ones load.
    pub stand_ins: bool,
    /// Use idle time for tiles that the camera may soon want.
    pub ahead: bool,
    /// The first pause before asking an unavailable server again. With none, it is not asked again.
    pub retry_after: Option<Duration>,
}

/// Work done so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    pub loads: u32,
    /// Summed over the loader threads.
    pub loading: Duration,
    /// The part of that spent reading and decoding.
    pub decoding: Duration,
    /// Besides that, for servers and for each other.
    pub waiting: Duration,
    /// The walk of the last update.
    pub selecting: Duration,
}

pub struct Streamer<U: Upload> {
    pub(super) settings: Settings,
    pub(super) tree: Tree,
    pub(super) selection: Selection,
    pub(super) last_shadow_casters: FxHashSet<NodeId>,
    /// By the slot of their node.
    pub(super) residents: Vec<Option<U::Resident>>,
    pub(super) ledger: Arc<Ledger>,
    pub(super) pressure: Pressure,
    pub(super) queue: Queue<U::Layer>,
    /// By their root.
    layers: HashMap<NodeId, U::Layer>,
    /// Those whose volumes have yet to be compared with what they hold.
    pub(super) unjudged_roots: Vec<NodeId>,
    /// By the root of their layer, each with a box round the first tile that had it.
    pub(super) problems: HashMap<NodeId, BTreeMap<Problem, Obb>>,
    pub(super) effort: Effort,
    pub(super) retries: Retries,
    staged: Arc<AtomicU64>,
    messages: Receiver<Message<U::Resident>>,
    /// Threads that wait for room, in the order they asked.
    pub(super) blocked: Vec<Blocked>,
    /// Added since the last selection.
    pub(super) new_nodes: usize,
    /// Last, so that threads which wait for an answer have been let go.
    _shutdown: Shutdown,
}

/// What one update selects for.
#[derive(Clone, PartialEq)]
pub struct Request {
    /// The root of each layer to show, and the camera as that layer sees it.
    pub layers: Vec<(NodeId, Camera)>,
    pub max_error: f64,
    /// With this, what casts shadows on the picture is chosen too.
    pub sun: Option<Sun>,
}

impl<U: Upload> Streamer<U> {
    pub fn new(uploader: U, settings: Settings, wake: Waker) -> Self {
        let queue = Queue::new();
        let (sender, messages) = crossbeam_channel::unbounded();
        let (ledger, staged) = (Ledger::new(settings.memory), Arc::<AtomicU64>::default());
        let shutdown = Worker {
            block_compression: uploader.block_compression(),
            uploader: Arc::new(RwLock::new(Some(uploader))),
            ledger: ledger.clone(),
            staged: staged.clone(),
            jobs: queue.receiver.clone(),
            chores: queue.chore_receiver.clone(),
            messages: sender,
            wake,
            cores: CoreCount::new(settings.threads),
            reinforced: Once::new(),
        }
        .spawn(settings.threads);
        Self {
            settings,
            tree: Tree::default(),
            selection: Selection::default(),
            last_shadow_casters: FxHashSet::default(),
            residents: Vec::new(),
            ledger,
            pressure: Pressure::default(),
            queue,
            layers: HashMap::new(),
            unjudged_roots: Vec::new(),
            problems: HashMap::new(),
            effort: Effort::default(),
            retries: Retries::default(),
            staged,
            messages,
            blocked: Vec::new(),
            new_nodes: 0,
            _shutdown: shutdown,
        }
    }

    pub fn add_layer(&mut self, root: Tile, layer: U::Layer) -> NodeId {
        let root = self.tree.insert(root, None);
        self.layers.insert(root, layer);
        self.unjudged_roots.push(root);
        self.judge_roots();
        root
    }

    pub fn remove_layer(&mut self, root: NodeId) {
        self.selection.clear();
        self.problems.remove(&root);
        self.layers.remove(&root);
        self.remove_nodes(vec![root]);
    }

    /// Never waits.
    pub fn update(&mut self, request: Request) {
        self.tree.frame += 1;
        self.new_nodes = 0;
        self.staged.store(0, Relaxed);
        for _ in 0..self.messages.len() {
            match self.messages.try_recv() {
                Ok(Message::Done(done)) => self.take_in(done),
                Ok(Message::Blocked(waiting)) => self.blocked.push(waiting),
                Ok(Message::Attended(node, problems)) => self.take_chore(node, problems),
                Err(_) => break,
            }
        }
        self.judge_roots();
        self.release_retries();
        self.select_within_budget(&request);
        if self.selection.visited.len() > limits::VIEW_TILES && self.refuse_wanted_children() {
            self.select_within_budget(&request);
        }
        self.answer_blocked(&request);
        for draw in &self.selection.draws {
            self.tree.mark_drawn(draw.node);
        }
        self.settle_shadow_casters();
        self.trim();
        self.queue.refill(&self.tree, &self.layers, &mut self.selection.wants);
    }

    /// Selects with the error limit multiplied by `coarsening`.
    pub(super) fn select(&mut self, request: &Request, coarsening: f64) {
        let started = Instant::now();
        let eagerness = self.eagerness();
        self.tree.preload(&self.selection.visited);
        self.selection.clear();
        let view_of =
            |(root, camera): &(_, _)| (*root, View::new(camera, request.max_error * coarsening));
        let views = Vec::from_iter(request.layers.iter().map(view_of));
        let mut floor = f64::INFINITY;
        for (root, view) in &views {
            let needed_before = self.selection.needed.len();
            let visited_before = self.selection.visited.len();
            select(&self.tree, *root, view, eagerness, &mut self.selection);
            self.want_evidence(*root, self.selection.visited.len() > visited_before);
            if let Some(sun) = request.sun {
                let volumes =
                    self.selection.needed[needed_before..].iter().map(|&id| &self.tree[id].volume);
                floor = floor.min(view.lowest_of(volumes, sun.up));
            }
        }
        if let Some(sun) = request.sun.filter(|_| floor.is_finite()) {
            self.select_shadow_casters(&views, sun, floor);
        }
        for &id in &self.selection.visited {
            self.tree[id].visited_at = self.tree.frame;
        }
        self.effort.selecting = started.elapsed();
    }

    fn eagerness(&self) -> Eagerness {
        if !self.has_spare_memory() {
            return Eagerness::default();
        }
        // Either the cores or the requests in flight set the pace.
        let Effort { loading, waiting, loads, .. } = self.effort;
        let taken =
            (loading / self.settings.threads.max(1) as u32).max(waiting / NETWORK_THREADS as u32);
        let loads_in_time = PATIENCE.div_duration_f64(taken) * f64::from(loads.max(1));
        Eagerness {
            patience: self.settings.stand_ins.then_some((loads_in_time as u32).max(8)),
            ahead: self.settings.ahead,
        }
    }

    /// Has the pool do something for a tile, unless it is doing so already.
    pub fn attend(&mut self, node: NodeId, chore: impl FnOnce() -> Chore) {
        self.queue.attend(node, chore);
    }

    /// Forgets a layer's problems of one kind, once their cause has gone.
    pub fn forget_problems(&mut self, root: NodeId, code: Code) {
        self.problems.entry(root).or_default().retain(|problem, _| problem.code != code);
    }

    /// Whether the pool has work for some time without an update.
    pub fn has_backlog(&self) -> bool {
        self.queue.receiver.len() > 8 * self.settings.threads
    }

    /// Blocks until the next update has something to take in, unless nothing is loading.
    pub fn wait(&self) {
        if !self.queue.is_idle() {
            let mut select = crossbeam_channel::Select::new();
            select.recv(&self.messages);
            select.ready();
        }
    }

    /// Whether the last update chose the final picture for its view.
    pub fn is_settled(&self) -> bool {
        self.selection.awaited() == 0
    }

    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    pub fn tree_mut(&mut self) -> &mut Tree {
        &mut self.tree
    }

    pub fn resident(&self, id: NodeId) -> Option<&U::Resident> {
        self.residents.get(id.slot())?.as_ref()
    }

    /// Starts to bring a tile's resident into the processor's cache.
    #[inline]
    pub fn prefetch(&self, id: NodeId) {
        self.residents.get(id.slot()).into_iter().for_each(prefetch);
    }

    /// The tiles that the last update chose to draw.
    pub fn drawn(&self) -> impl Iterator<Item = (&Draw, &U::Resident)> {
        self.selection.draws.iter().filter_map(|draw| Some((draw, self.resident(draw.node)?)))
    }

    /// Visits the residents of the drawn tiles and the shadow casters that `filter` picks.
    pub fn visit_drawn(
        &mut self,
        filter: impl Fn(&Draw) -> bool,
        mut visit: impl FnMut(&Draw, &mut U::Resident),
    ) {
        let Selection { draws, shadow_casters, .. } = &self.selection;
        for draw in draws.iter().chain(shadow_casters).filter(|draw| filter(draw)) {
            if let Some(Some(resident)) = self.residents.get_mut(draw.node.slot()) {
                visit(draw, resident);
            }
        }
    }

    pub fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    pub fn effort(&self) -> Effort {
        self.effort
    }

    /// What has gone wrong in a layer so far, sorted.
    pub fn problems(&self, root: NodeId) -> impl Iterator<Item = &Problem> {
        self.placed_problems(root).map(|(problem, _)| problem)
    }

    /// The same, each with a box round its tile.
    pub fn placed_problems(&self, root: NodeId) -> impl Iterator<Item = (&Problem, &Obb)> {
        self.problems.get(&root).into_iter().flatten()
    }

    pub(super) fn remove_nodes(&mut self, nodes: Vec<NodeId>) {
        self.tree.remove(nodes, |id| drop(self.residents.get_mut(id.slot()).map(Option::take)));
    }
}
