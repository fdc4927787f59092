//! Places the geometries of a node's features, and merges those that look alike.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DMat3, DMat4, DVec3, Vec3};
use serde_json::Value;

use super::super::document::Document;
use super::super::placement::Placement;
use super::array::Buffer;
use super::resources::{Look, Resources};
use super::shape::{Budget, Corner, Run, ShapeReader, WHITE, transformation};
use super::{FeatureNode, id, keyword, list, name, whole};
use crate::scene::{
    Content, FeatureIds, Instance, Load, Mesh, Part, Problem, Result, Topology, allowance, limits,
};

/// The id of a feature that finer ones replace. Such a feature shares its parts with no other.
type Yielding = Option<u64>;

#[derive(Clone, Copy)]
struct Feature<'a> {
    value: &'a Value,
    row: u32,
    yielding: Yielding,
}

/// Values in the order in which their keys first came, so that parts always come out the same.
struct Groups<K, V> {
    places: HashMap<K, usize>,
    entries: Vec<(K, V)>,
}

impl<K: Clone + Eq + std::hash::Hash, V: Default> Groups<K, V> {
    fn new() -> Self {
        Self { places: HashMap::new(), entries: Vec::new() }
    }

    fn of(&mut self, key: K) -> &mut V {
        let place = *self.places.entry(key).or_insert_with_key(|key| {
            self.entries.push((key.clone(), V::default()));
            self.entries.len() - 1
        });
        &mut self.entries[place].1
    }
}

/// The geometries of a bundle that features refer to, each read once.
type Referenced = HashMap<String, Result<Vec<Run>>>;

pub struct Assembly<'a> {
    node: &'a FeatureNode,
    placement: &'a Placement,
    resources: Resources<'a>,
    meshes: Groups<(Yielding, Topology, Look), Mesh>,
    symbols: HashMap<String, Result<Vec<(Look, Mesh)>>>,
    instances: Groups<(Yielding, String), Vec<Instance>>,
    budget: Budget,
    content: Content,
}

impl<'a> Assembly<'a> {
    pub fn new(node: &'a FeatureNode) -> Self {
        Self {
            node,
            placement: &node.layer.placement,
            resources: Resources::new(&node.layer, node.shared.as_deref()),
            meshes: Groups::new(),
            symbols: HashMap::new(),
            instances: Groups::new(),
            budget: Budget::default(),
            content: Content::default(),
        }
    }

    /// Returns why geometries were left out.
    pub fn add_bundle(&mut self, document: &Document, buffer: &Buffer) -> Vec<Problem> {
        let (mut load, mut referenced) = (Load::default(), Referenced::new());
        let budget = std::mem::take(&mut self.budget);
        let schema = self.node.layer.document.get("/store/defaultGeometrySchema");
        let (schema, metres) = (schema.unwrap_or(&Value::Null), self.metres_per_unit());
        let reader = ShapeReader { buffer, schema, budget: &budget, metres };
        for value in document.list("/featureData") {
            let id = id(&value["id"]);
            let yielding = id.filter(|id| self.node.finer.contains_key(id));
            let feature = Feature { value, row: self.content.feature_count, yielding };
            self.content.feature_count += 1;
            let geometries = list(&value["geometries"]);
            let mut complete =
                !geometries.is_empty() || load.salvage(self.add_point(feature)).is_some();
            for geometry in geometries {
                let added = match keyword(&geometry["type"]).as_str() {
                    "sharedresourcereference" => self.add_symbol(feature, geometry, &reader),
                    "geometryreference" => slice(geometry, document, &reader, &mut referenced)
                        .map(|runs| self.add_runs(feature, runs, self.node.origin)),
                    _ => reader.runs(geometry).map(|runs| {
                        let anchor = self.anchor(value, &runs, metres);
                        self.add_runs(feature, runs, anchor);
                    }),
                };
                complete &= load.salvage(added).is_some();
            }
            // A coarser feature stays in the place of one that is broken.
            self.content.provides.extend(id.filter(|_| complete && self.node.switching));
        }
        self.budget = budget;
        load.problems
    }

    fn metres_per_unit(&self) -> DVec3 {
        const STEP: f64 = 1e-3;
        let origin = self.node.origin;
        let center = self.placement.world_point(origin);
        let along = |axis| self.placement.world_point(origin + axis * STEP).distance(center) / STEP;
        DVec3::AXES.map(along).into()
    }

    /// The text makes positions offsets from the node, and its examples make them offsets from the
    /// feature, or absolute. The text holds unless another puts them far nearer to the feature.
    fn anchor(&self, feature: &Value, runs: &[Run], metres: DVec3) -> DVec3 {
        let origin = self.node.origin;
        let positions = runs.iter().flat_map(|run| &run.corners).map(|corner| corner.position);
        let (least, most) = positions.fold((DVec3::MAX, DVec3::MIN), |(least, most), position| {
            (least.min(position), most.max(position))
        });
        let middle = (least + most) / 2.0;
        let position = point(list(&feature["position"]));
        let corners = list(&feature["mbb"]).split_at_checked(3);
        let bounds = corners.and_then(|(least, most)| Some((point(least)?, point(most)?)));
        let Some((low, high)) = bounds.or(position.map(|it| (it, it))) else { return origin };
        let has_height = bounds.is_some() || list(&feature["position"]).len() > 2;
        let weights = if has_height { metres } else { metres.with_z(0.0) };
        let miss = |anchor: DVec3| {
            let placed = anchor + middle;
            ((placed - placed.max(low).min(high)) * weights).length()
        };
        // Without a box, all that is known is that the geometry is about the feature's centre.
        let slack = if bounds.is_some() { 0.01 } else { ((most - least) * weights).length() / 4.0 };
        let others = position.into_iter().chain([DVec3::ZERO]);
        others.fold(origin, |best, it| if 2.0 * miss(it) + slack < miss(best) { it } else { best })
    }

    /// A feature without geometry is a point.
    fn add_point(&mut self, feature: Feature) -> Result<()> {
        let position = point(list(&feature.value["position"]))
            .ok_or_else(|| Problem::malformed("a feature has neither geometry nor a position"))?;
        let corners = vec![Corner::at(DVec3::ZERO)];
        let run = Run { topology: Topology::Points, look: Look::default(), region: None, corners };
        self.add_runs(feature, vec![run], position);
        Ok(())
    }

    fn add_runs(&mut self, feature: Feature, runs: Vec<Run>, anchor: DVec3) {
        for run in runs.iter().filter(|run| !run.corners.is_empty()) {
            let mesh = self.meshes.of((feature.yielding, run.topology, run.look.clone()));
            append(mesh, run, anchor - self.node.origin, &mut self.resources);
            if mesh.features == FeatureIds::None {
                mesh.features = FeatureIds::PerVertex(Vec::new());
            }
            if let FeatureIds::PerVertex(rows) = &mut mesh.features {
                rows.resize(mesh.positions.len(), feature.row);
            }
        }
    }

    /// A symbol is in metres east, north and up from the feature's position.
    fn add_symbol(
        &mut self,
        feature: Feature,
        geometry: &Value,
        reader: &ShapeReader,
    ) -> Result<()> {
        let params = &geometry["params"];
        let symbol = name(&params["$ref"]).or_else(|| name(&params["id"]));
        let symbol = symbol.ok_or_else(|| Problem::malformed("a shared geometry has no id"))?;
        if !self.symbols.contains_key(&symbol) {
            let meshes = self.symbol(&symbol, &ShapeReader { metres: DVec3::ONE, ..*reader });
            self.symbols.insert(symbol.clone(), meshes);
        }
        let meshes = self.symbols[&symbol].as_ref().map_err(Problem::clone)?;
        reader.budget.spend(meshes.len())?;
        let position = point(list(&feature.value["position"])).unwrap_or(self.node.origin);
        let place = self.placement.world_point(position);
        let offset = place - self.placement.world_point(self.node.origin);
        let part_from_mesh = DMat4::from_translation(offset)
            * DMat4::from_mat3(self.world_from_upright(place))
            * transformation(geometry)?;
        let part_from_mesh = glam::Affine3A::from_mat4(part_from_mesh.as_mat4());
        let instance = Instance { part_from_mesh, color: WHITE, feature: feature.row };
        self.instances.of((feature.yielding, symbol)).push(instance);
        Ok(())
    }

    fn symbol(&mut self, symbol: &str, reader: &ShapeReader) -> Result<Vec<(Look, Mesh)>> {
        let definition = self.resources.find("symbols", symbol)?;
        let value = definition.value();
        let mut meshes = Groups::new();
        for geometry in value.get("geometries").map_or(std::slice::from_ref(value), list) {
            for run in reader.runs(geometry)?.iter().filter(|run| !run.corners.is_empty()) {
                let mesh = meshes.of((run.topology, run.look.clone()));
                append(mesh, run, DVec3::ZERO, &mut self.resources);
            }
        }
        Ok(meshes.entries.into_iter().map(|((_, look), mesh)| (look, mesh)).collect())
    }

    fn world_from_upright(&self, place: DVec3) -> DMat3 {
        self.placement.frame().enu_axes(place)
    }

    /// Converts a merged mesh to metres, and returns `world_from_mesh`.
    fn place(&self, mesh: &mut Mesh) -> DMat4 {
        let (placement, origin) = (self.placement, self.node.origin);
        let world_from_mesh = placement.place_positions(origin, DVec3::ONE, &mut mesh.positions);
        if self.node.layer.document.text("/store/normalReferenceFrame").is_some() {
            placement.place_normals(origin, &mesh.positions, &mut mesh.normals);
        } else {
            let upright = self.world_from_upright(placement.world_point(origin));
            let turn = (DMat3::from_mat4(world_from_mesh).transpose() * upright).as_mat3();
            mesh.normals.iter_mut().for_each(|normal| *normal = turn * *normal);
        }
        world_from_mesh
    }

    pub fn finish(mut self, load: &mut Load) -> Result<Content> {
        let node = self.node;
        let finer =
            |id: Yielding| id.and_then(|id| node.finer.get(&id)).cloned().unwrap_or_default();
        let mut parts = Vec::new();
        limits::check("parts", self.meshes.entries.len(), limits::CONTENT_PARTS)?;
        for ((yielding, _, look), mut mesh) in std::mem::take(&mut self.meshes.entries) {
            drop_unused(&mut mesh);
            let world_from_mesh = self.place(&mut mesh);
            let material = self.resources.material_for(&look, &mut mesh, load);
            let part = Part::new(mesh.validated()?, material, world_from_mesh);
            parts.push(Part { yields_to: finer(yielding), ..part });
        }
        let world_from_part = DMat4::from_translation(self.placement.world_point(node.origin));
        let mut models: HashMap<String, Vec<Part>> = HashMap::new();
        for ((yielding, symbol), instances) in self.instances.entries {
            for (look, mut mesh) in self.symbols.remove(&symbol).into_iter().flatten().flatten() {
                drop_unused(&mut mesh);
                let material = self.resources.material_for(&look, &mut mesh, load);
                let part = Part::new(Arc::new(mesh.validated()?), material, world_from_part);
                models.entry(symbol.clone()).or_default().push(part);
            }
            let copies = models.get(&symbol).map_or(0, Vec::len);
            allowance::spend("instances", copies, size_of_val(&instances[..]))?;
            parts.extend(models.get(&symbol).into_iter().flatten().map(|part| Part {
                instances: Some(instances.clone()),
                yields_to: finer(yielding),
                ..part.clone()
            }));
            limits::check("parts", parts.len(), limits::CONTENT_PARTS)?;
        }
        Content { parts, ..self.content }.validated(load)
    }
}

/// The faces that a `GeometryReference` takes from a geometry of its document.
fn slice(
    reference: &Value,
    document: &Document,
    reader: &ShapeReader,
    referenced: &mut Referenced,
) -> Result<Vec<Run>> {
    let pointer = reference["params"]["$ref"].as_str().unwrap_or_default();
    let runs = referenced.entry(pointer.to_owned()).or_insert_with(|| {
        // The last step is the geometry's id, or failing that its place in the list.
        let by_id = pointer.rsplit_once('/').and_then(|(holder, id)| {
            document.list(holder).iter().find(|it| name(&it["id"]).as_deref() == Some(id))
        });
        let absent = || Problem::malformed(format!("there is no geometry at {pointer}"));
        reader.runs(by_id.or_else(|| document.get(pointer)).ok_or_else(absent)?)
    });
    let range = &reference["params"]["faceRange"];
    let mut first = whole(&range[0]).unwrap_or(0);
    let mut end = whole(&range[1]).map_or(usize::MAX, |last| last.saturating_add(1));
    let (matrix, mut taken) = (transformation(reference)?, Vec::new());
    for run in runs.as_ref().map_err(Problem::clone)? {
        let width = run.topology.corners();
        let faces = run.corners.len() / width;
        let corners = run.corners.get(first.min(faces) * width..end.min(faces) * width);
        let corners = corners.unwrap_or_default();
        (first, end) = (first.saturating_sub(faces), end.saturating_sub(faces));
        reader.budget.spend(corners.len().max(1))?;
        let (look, region) = (run.look.clone(), run.region.clone());
        let mut part = Run { topology: run.topology, look, region, corners: corners.to_vec() };
        part.transform(matrix);
        taken.push(part);
    }
    Ok(taken)
}

fn append(mesh: &mut Mesh, run: &Run, shift: DVec3, resources: &mut Resources) {
    let corners = run.corners.iter();
    mesh.topology = run.topology;
    mesh.positions.extend(corners.clone().map(|corner| (corner.position + shift).as_vec3()));
    mesh.colors.extend(corners.clone().map(|corner| corner.color));
    if run.topology == Topology::Triangles {
        mesh.normals.extend(corners.clone().map(|corner| corner.normal));
    }
    if run.look.texture.is_some() {
        let region = run.region.as_ref().and_then(|id| resources.region(&run.look, id));
        mesh.uvs.extend(corners.clone().map(|corner| corner.uv));
        mesh.uv_regions.extend(corners.map(|corner| region.unwrap_or(corner.region)));
    }
}

fn drop_unused(mesh: &mut Mesh) {
    if mesh.colors.iter().all(|&color| color == WHITE) {
        mesh.colors = Vec::new();
    }
    if mesh.normals.iter().all(|&normal| normal == Vec3::ZERO) {
        mesh.normals = Vec::new();
    }
}

/// Two or three coordinates.
fn point(numbers: &[Value]) -> Option<DVec3> {
    let axis = |at: usize| numbers.get(at)?.as_f64();
    Some(DVec3::new(axis(0)?, axis(1)?, axis(2).unwrap_or(0.0)))
}
