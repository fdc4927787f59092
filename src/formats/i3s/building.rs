//! Building layers: a tree of groups whose leaves are whole layers.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use serde_json::Value;

use super::description::describe;
use super::layer::{Layer, LayerType};
use super::service::id_of;
use crate::scene::{
    Code, Dataset, Description, Load, OpenOptions, Problem, Result, Sublayer, Tile, Within, limits,
    work,
};

/// What a sublayer takes from the building unless it states its own.
const INHERITED: [&str; 2] = ["spatialReference", "heightModelInfo"];
/// Each sublayer counts its object ids afresh, so each gets a range of this many bits.
const ID_BITS: u32 = 40;

pub fn open(building: &Layer, options: OpenOptions, mut load: Load) -> Result<Dataset> {
    let mut tree = Tree {
        description: describe(building),
        layers: open_layers(building, options),
        has_layers: false,
    };
    let tiles = tree.siblings(building.document.list("/sublayers"), None, &mut load);
    load.uninterrupted()?;
    let Some(root) = Tile::group(tiles) else {
        let cause = load.problems.into_iter().find(Problem::is_error);
        return Err(cause.unwrap_or_else(|| Problem::malformed("the building has no sublayers")));
    };
    Ok(Dataset { description: tree.description, root, problems: load.problems })
}

struct Opened {
    name: String,
    root: Tile,
    description: Description,
}

/// By id, each with what was forgiven on opening it.
type Layers = HashMap<u64, (Result<Opened>, Vec<Problem>)>;

fn open_layers(building: &Layer, options: OpenOptions) -> Layers {
    let (mut ids, mut seen) = (Vec::new(), HashSet::new());
    let mut pending: Vec<_> = present(building.document.list("/sublayers")).rev().collect();
    while let Some(declared) = pending.pop().filter(|_| ids.len() <= u16::MAX.into()) {
        if let Some(members) = group_members(declared) {
            pending.extend(present(members).rev());
        } else if let Some(id) = id_of(declared).filter(|&id| seen.insert(id)) {
            ids.push((id, (ids.len() as u64) << ID_BITS));
        }
    }
    let open = |&(id, id_offset): &(u64, u64)| {
        let mut load = Load::default();
        let found = building.paths.inner_layer(&format!("sublayers/{id}"));
        let opened = found.and_then(|(entry, mut document)| {
            INHERITED.iter().for_each(|key| document.inherit(key, &building.document));
            load.reading(&entry.name(), |load| {
                let layer = Layer::new(&entry, document, options, load)?;
                open_layer(Layer { id_offset, ..layer }, entry.name(), load)
            })
        });
        (id, (opened, load.problems))
    };
    match building.paths.is_remote() {
        true => work::side_by_side(&ids, open).into_iter().collect(),
        false => ids.iter().map(open).collect(),
    }
}

fn open_layer(mut layer: Layer, name: String, load: &mut Load) -> Result<Opened> {
    if layer.layer_type == LayerType::Building {
        return Err(Problem::malformed("a sublayer is itself a building"));
    }
    layer.symbology.is_sublayer = true;
    let layer = Arc::new(layer);
    Ok(Opened { name, root: super::root(&layer, load)?, description: describe(&layer) })
}

fn present(listed: &[Value]) -> impl DoubleEndedIterator<Item = &Value> {
    listed.iter().filter(|declared| declared["isEmpty"] != true)
}

/// `None` if it is a layer.
fn group_members(declared: &Value) -> Option<&[Value]> {
    let members = declared["sublayers"].as_array().map_or(&[][..], Vec::as_slice);
    let is_group = text(declared, &["layerType"])
        .map_or(!members.is_empty(), |kind| kind.eq_ignore_ascii_case("group"));
    is_group.then_some(members)
}

struct Tree {
    description: Description,
    /// Those that have no place in the tree yet.
    layers: Layers,
    has_layers: bool,
}

impl Tree {
    /// The JSON parser bounds the depth of the recursion.
    fn siblings(&mut self, listed: &[Value], parent: Option<usize>, load: &mut Load) -> Vec<Tile> {
        let (mut tiles, mut overview, mut full_model) = (Vec::new(), None, None);
        for declared in present(listed) {
            let index = self.description.sublayers.len();
            let tile = self.sublayer(declared, parent, load);
            let Some(tile) = load.salvage(tile).flatten() else {
                self.description.sublayers.truncate(index);
                continue;
            };
            tiles.push(tile);
            let model = text(declared, &["modelName", "name"]).unwrap_or_default();
            match model.replace(' ', "").to_ascii_lowercase().as_str() {
                "overview" => overview = overview.or(Some(index)),
                "fullmodel" => full_model = full_model.or(Some(index)),
                _ => {}
            }
        }
        choose_model(&mut self.description.sublayers, overview, full_model);
        tiles
    }

    /// `None` for a group with nothing in it.
    fn sublayer(
        &mut self,
        declared: &Value,
        parent: Option<usize>,
        load: &mut Load,
    ) -> Result<Option<Tile>> {
        let index = limits::check("sublayers", self.description.sublayers.len(), u16::MAX.into())?;
        let name = text(declared, &["alias", "name", "modelName"]);
        self.description.sublayers.push(Sublayer {
            name: name.map_or_else(|| format!("Sublayer {}", declared["id"]), str::to_owned),
            parent,
            visible: declared["visibility"] != false,
            is_alternative: false,
        });
        let tile = if let Some(members) = group_members(declared) {
            Tile::group(self.siblings(members, Some(index), load))
        } else {
            Some(self.layer(declared, load)?)
        };
        Ok(tile.map(|tile| Tile { sublayer: Some(index as u16), ..tile }))
    }

    fn layer(&mut self, declared: &Value, load: &mut Load) -> Result<Tile> {
        let id = id_of(declared).ok_or_else(|| Problem::malformed("a sublayer has no id"))?;
        let repeated = || Problem::error(Code::Cycle, format!("sublayer {id} is listed twice"));
        let (opened, problems) = self.layers.remove(&id).ok_or_else(repeated)?;
        problems.into_iter().for_each(|problem| load.report(problem));
        let Opened { name, root, description } = opened?;
        self.merge(description).within(&name)?;
        Ok(root)
    }

    /// The building has no store, so its first layer says how it is stored and placed.
    fn merge(&mut self, part: Description) -> Result<()> {
        let whole = &mut self.description;
        if !std::mem::replace(&mut self.has_layers, true) {
            (whole.version, whole.frame) = (part.version, part.frame);
            (whole.crs, whole.heights) = (part.crs, part.heights);
        } else if part.frame != whole.frame {
            let message = "its coordinate system cannot be related to that of the other sublayers";
            return Err(Problem::error(Code::Placement, message));
        }
        whole.copyright = whole.copyright.take().or(part.copyright);
        let mut known: HashSet<_> = whole.fields.iter().map(|field| field.name.clone()).collect();
        whole.fields.extend(part.fields.into_iter().filter(|it| known.insert(it.name.clone())));
        Ok(())
    }
}

/// The overview and the full model are the same building, so exactly one is shown.
fn choose_model(sublayers: &mut [Sublayer], overview: Option<usize>, full_model: Option<usize>) {
    match (overview, full_model) {
        (Some(overview), Some(full_model)) => {
            let simplified = sublayers[overview].visible && !sublayers[full_model].visible;
            for (index, visible) in [(overview, simplified), (full_model, !simplified)] {
                (sublayers[index].visible, sublayers[index].is_alternative) = (visible, true);
            }
        }
        (Some(only), None) | (None, Some(only)) => sublayers[only].visible = true,
        (None, None) => {}
    }
}

/// The first of these members that is a string with something in it.
fn text<'a>(declared: &'a Value, keys: &[&str]) -> Option<&'a str> {
    keys.iter().find_map(|&key| declared[key].as_str().filter(|text| !text.is_empty()))
}
