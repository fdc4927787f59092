//! Patches as tiles. A tile holds only the address of its file, which is read again when needed.

use std::collections::HashMap;
use std::iter;
use std::sync::Arc;

use super::assemble;
use super::layer::{File, Layer, tile_path};
use super::model::{Geode, Patch, RangeMode};
use crate::geo::{Obb, Sphere, Volume};
use crate::scene::{
    ChildSource, Children, Code, Content, ContentSource, Detail, Features, Load, Problem, Result,
    Tile, limits,
};
use crate::store::Resource;

/// No patch reaches further than this many metres.
const LARGEST_RADIUS: f64 = 2e7;
/// A patch this many times the size of the volume above it is not believed.
const LARGEST_GROWTH: f64 = 8.0;
/// For a patch of which nothing says where it is.
const AT_ORIGIN: Sphere = Sphere { center: glam::DVec3::ZERO, radius: 1.0 };

/// A file, and the way to it from the root of its tree.
#[derive(Clone)]
pub struct Branch(Arc<Link>);

struct Link {
    layer: Arc<Layer>,
    resource: Resource,
    parent: Option<Branch>,
    /// Roughly where its patches are, in the dataset's frame.
    expected: Option<Volume>,
}

impl Branch {
    pub fn root(layer: &Arc<Layer>, resource: Resource, expected: Option<Volume>) -> Self {
        Self(Arc::new(Link { layer: Arc::clone(layer), resource, parent: None, expected }))
    }

    fn child(&self, path: &str, expected: Volume) -> Self {
        Self(Arc::new(Link {
            layer: Arc::clone(&self.0.layer),
            resource: self.0.resource.join(path),
            parent: Some(self.clone()),
            expected: Some(expected),
        }))
    }

    pub fn layer(&self) -> &Layer {
        &self.0.layer
    }

    pub fn resource(&self) -> &Resource {
        &self.0.resource
    }

    pub fn file(&self, load: &mut Load) -> Result<Arc<File>> {
        self.layer().file(self.resource(), load)
    }

    /// The nearest first.
    pub fn ancestors(&self) -> impl Iterator<Item = &Self> {
        iter::successors(self.0.parent.as_ref(), |branch| branch.0.parent.as_ref())
    }

    /// `None` for patches that hold nothing and lead nowhere.
    fn tile(&self, file: &File, family: Family, load: &mut Load) -> Option<Tile> {
        let patches: Vec<_> = family.patches.iter().map(|&at| &file.tile.patches()[at]).collect();
        let has_content =
            patches.iter().flat_map(|it| &it.geodes).any(|it| !it.skeletons.is_empty());
        if !has_content && family.child.is_empty() {
            return None;
        }
        let volumes: Vec<_> = patches.iter().filter_map(|it| self.volume(file, it, load)).collect();
        let volume = match volumes.as_slice() {
            [only] => only.clone(),
            all => Volume::around(all).unwrap_or(Volume::Sphere(AT_ORIGIN)),
        };
        let world_volume = self.layer().placement.world_volume(&volume);
        let mut tile = Tile::new(world_volume, Detail::GeometricError(0.0), self.layer().refine);
        let stored = patches.iter().map(|patch| stored_volume(patch));
        tile.margin = stored.eq(volumes.into_iter().map(Some)).then_some(0.0);
        if !family.child.is_empty() {
            let first = patches.first()?;
            let stored = first.sphere.map(|it| it.radius).filter(|&it| self.is_believable(it));
            tile.detail = detail(first, stored.unwrap_or_else(|| volume.radius()));
            tile.children = Children::Deferred(Arc::new(self.child(&family.child, volume)));
        }
        if has_content {
            tile.content =
                Some(Arc::new(Patches { branch: self.clone(), indices: family.patches }));
        }
        Some(tile)
    }

    fn is_believable(&self, radius: f64) -> bool {
        let expected = self.0.expected.as_ref();
        let most = expected.map_or(LARGEST_RADIUS, |volume| volume.radius() * LARGEST_GROWTH);
        radius > 0.0 && radius <= most.min(LARGEST_RADIUS)
    }

    fn volume(&self, file: &File, patch: &Patch, load: &mut Load) -> Option<Volume> {
        let stored = stored_volume(patch)
            .filter(|volume| volume.center().length() < 10.0 * LARGEST_RADIUS)
            .filter(|volume| volume.radius() > 0.0 && volume.radius() <= LARGEST_RADIUS);
        // With nothing to compare it to, the volume of a leaf is cheap to be sure of.
        let can_be_judged = self.0.expected.is_some() || !patch.child.is_empty();
        if can_be_judged && stored.as_ref().is_some_and(|it| self.is_believable(it.radius())) {
            return stored;
        }
        let bounds = assemble::measure(&*file.tile, &patch.geodes, load);
        if bounds.is_empty() {
            return stored.or_else(|| self.0.expected.clone());
        }
        let mut obb = bounds.to_obb();
        // A single point still needs a size, to be seen and to refine.
        obb.half_size = obb.half_size.max(glam::DVec3::splat(0.01));
        Some(Volume::Box(obb))
    }
}

impl ChildSource for Branch {
    fn name(&self) -> String {
        self.resource().name()
    }

    fn target(&self) -> Option<String> {
        Some(self.name())
    }

    fn children(&self, load: &mut Load) -> Result<Vec<Tile>> {
        let name = self.name();
        if self.ancestors().any(|above| above.name() == name) {
            return Err(Problem::error(Code::Cycle, "the tile is among its own descendants"));
        }
        if self.ancestors().count() >= limits::TREE_DEPTH {
            return Err(limits::too_deep());
        }
        let file = self.file(load)?;
        let families = families(file.tile.patches()).into_iter();
        Ok(families.filter_map(|family| self.tile(&file, family, load)).collect())
    }
}

/// Patches that name the same file refine together, or it would be drawn once for each.
struct Family {
    child: String,
    patches: Vec<usize>,
}

fn families(patches: &[Patch]) -> Vec<Family> {
    let mut families = Vec::new();
    let mut by_child = HashMap::new();
    for (index, patch) in patches.iter().enumerate() {
        let (child, next) = (tile_path(&patch.child), families.len());
        let at =
            if child.is_empty() { next } else { *by_child.entry(child.clone()).or_insert(next) };
        if at == next {
            families.push(Family { child, patches: Vec::new() });
        }
        families[at].patches.push(index);
    }
    families
}

/// The box is the tighter, but is only taken where the sphere bears it out.
fn stored_volume(patch: &Patch) -> Option<Volume> {
    let sphere = patch.sphere.filter(|sphere| sphere.radius > 0.0);
    let agrees = |obb: &Obb| {
        sphere.is_none_or(|sphere| {
            obb.center.distance(sphere.center) <= 0.1 * sphere.radius
                && (0.9..2.0).contains(&(obb.half_size.length() / sphere.radius))
        })
    };
    patch.obb.filter(agrees).map(Volume::Box).or(sphere.map(Volume::Sphere))
}

fn detail(patch: &Patch, radius: f64) -> Detail {
    match patch.mode {
        // Finer data that no range leads to would never be seen.
        _ if patch.range <= 0.0 || patch.range.is_nan() => Detail::Always,
        RangeMode::Distance => Detail::Distance(patch.range),
        RangeMode::PixelSize => Detail::ScreenSize { metres: radius, pixels: patch.range },
        RangeMode::GeometricError => Detail::GeometricError(patch.range),
    }
}

struct Patches {
    branch: Branch,
    indices: Vec<usize>,
}

impl Patches {
    fn geodes<'a>(&self, file: &'a File) -> Result<Vec<&'a Geode>> {
        let mut geodes = Vec::new();
        for &index in &self.indices {
            let changed = || Problem::malformed("the file has changed since it was opened");
            geodes.extend(&file.tile.patches().get(index).ok_or_else(changed)?.geodes);
        }
        Ok(geodes)
    }
}

impl ContentSource for Patches {
    fn name(&self) -> String {
        self.branch.name()
    }

    fn content(&self, load: &mut Load) -> Result<Content> {
        let file = self.branch.file(load)?;
        assemble::content(&self.branch, &*file.tile, &self.geodes(&file)?, load)
    }

    fn features(&self, load: &mut Load) -> Result<Features> {
        let file = self.branch.file(load)?;
        let ids = assemble::feature_ids(&*file.tile, &self.geodes(&file)?, load)?;
        if ids.is_empty() {
            return Ok(Features::default());
        }
        let root = self.branch.ancestors().last().unwrap_or(&self.branch);
        Ok(self.branch.layer().attributes.table(root.resource(), &ids, load)?.into())
    }
}
