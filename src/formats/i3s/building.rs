//! Building layers: a tree of groups whose leaves are whole layers.

use std::collections::HashSet;
use std::sync::Arc;

use serde_json::Value;

use super::description::describe;
use super::layer::{Layer, LayerType};
use crate::codec::json;
use crate::scene::{
    Code, Dataset, Description, Load, OpenOptions, Problem, Result, Sublayer, Tile, limits,
};

/// What a sublayer takes from the building unless it states its own.
const INHERITED: [&str; 2] = ["spatialReference", "heightModelInfo"];
/// Each sublayer counts its object ids afresh, so each gets a range of this many bits.
const ID_BITS: u32 = 40;

pub fn open(building: &Layer, options: OpenOptions, mut load: Load) -> Result<Dataset> {
    let mut tree = Tree {
        building,
        options,
        description: describe(building),
        opened: HashSet::new(),
        has_layers: false,
    };
    let tiles = tree.siblings(building.document.list("/sublayers"), None, &mut load);
    let Some(root) = Tile::group(tiles) else {
        let cause = load.problems.into_iter().find(Problem::is_error);
        return Err(cause.unwrap_or_else(|| Problem::malformed("the building has no sublayers")));
    };
    Ok(Dataset { description: tree.description, root, problems: load.problems })
}

struct Tree<'a> {
    building: &'a Layer,
    options: OpenOptions,
    description: Description,
    opened: HashSet<u64>,
    has_layers: bool,
}

impl Tree<'_> {
    /// The JSON parser bounds the depth of the recursion.
    fn siblings(&mut self, listed: &[Value], parent: Option<usize>, load: &mut Load) -> Vec<Tile> {
        let (mut tiles, mut overview, mut full_model) = (Vec::new(), None, None);
        for declared in listed.iter().filter(|declared| declared["isEmpty"] != true) {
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
        let members = declared["sublayers"].as_array().map_or(&[][..], Vec::as_slice);
        let is_group = text(declared, &["layerType"])
            .map_or(!members.is_empty(), |kind| kind.eq_ignore_ascii_case("group"));
        let tile = if is_group {
            Tile::group(self.siblings(members, Some(index), load))
        } else {
            Some(self.layer(declared, load)?)
        };
        Ok(tile.map(|tile| Tile { sublayer: Some(index as u16), ..tile }))
    }

    fn layer(&mut self, declared: &Value, load: &mut Load) -> Result<Tile> {
        let id = declared["id"].as_u64().or_else(|| declared["id"].as_str()?.parse().ok());
        let id = id.ok_or_else(|| Problem::malformed("a sublayer has no id"))?;
        if !self.opened.insert(id) {
            return Err(Problem::error(Code::Cycle, format!("sublayer {id} is listed twice")));
        }
        let entry = self.building.paths.sublayer_file(id);
        load.reading(&entry.name(), |load| {
            let bytes = self.completed(&entry.read()?)?;
            let id_offset = (self.opened.len() as u64 - 1) << ID_BITS;
            let mut layer = Layer { id_offset, ..Layer::new(&entry, &bytes, self.options, load)? };
            layer.symbology.is_sublayer = true;
            if layer.layer_type == LayerType::Building {
                return Err(Problem::malformed("a sublayer is itself a building"));
            }
            let layer = Arc::new(layer);
            let root = super::root(&layer, load)?;
            self.merge(describe(&layer))?;
            Ok(root)
        })
    }

    /// A sublayer's document, with what it inherits.
    fn completed(&self, bytes: &[u8]) -> Result<Vec<u8>> {
        let mut document: serde_json::Map<String, Value> = json::parse(bytes)?;
        for key in INHERITED {
            let inherited = self.building.document.get(&format!("/{key}"));
            if let Some(value) = inherited.filter(|_| document.get(key).is_none_or(Value::is_null))
            {
                document.insert(key.to_owned(), value.clone());
            }
        }
        Ok(Value::Object(document).to_string().into_bytes())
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
