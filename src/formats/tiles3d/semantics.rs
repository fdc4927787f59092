//! Metadata that has a meaning for the tree: it overrides volumes, errors and refinement.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::s2::Cell;
use super::volume::Shape;
use crate::codec::metadata::Schema;
use crate::scene::{Refine, Table};

/// What a piece of metadata describes.
#[derive(Clone, Copy)]
pub enum Subject {
    Tile,
    Content,
}

/// The properties of a schema that say something about a tile or a content, by class.
#[derive(Default)]
pub struct Semantics {
    classes: HashMap<String, Vec<Meaning>>,
    /// Holds only those properties, so that no other column of a table is decoded.
    pub schema: Schema,
}

struct Meaning {
    property: String,
    semantic: String,
    no_data: Option<Value>,
    default: Option<Value>,
}

/// The metadata of a tile or a content, as written in a tileset.
#[derive(Deserialize)]
pub struct Entity {
    class: String,
    #[serde(default)]
    properties: Map<String, Value>,
}

/// Every property of a schema: the name of its class, its own name, and its definition.
pub fn properties(schema: &Value) -> impl Iterator<Item = (&String, &String, &Value)> {
    schema["classes"].as_object().into_iter().flatten().flat_map(|(class, definition)| {
        let properties = definition["properties"].as_object().into_iter().flatten();
        properties.map(move |(name, property)| (class, name, property))
    })
}

impl Semantics {
    pub fn of(schema: &Value) -> Self {
        let mut classes = HashMap::<_, Vec<_>>::new();
        let mut reduced = json!({"enums": schema["enums"]});
        for (class, name, property) in properties(schema) {
            let semantic = property["semantic"].as_str().unwrap_or_default();
            if semantic.starts_with("TILE_") || semantic.starts_with("CONTENT_") {
                reduced["classes"][class]["properties"][name] = property.clone();
                classes.entry(class.clone()).or_default().push(Meaning {
                    property: name.clone(),
                    semantic: semantic.to_owned(),
                    no_data: property.get("noData").cloned(),
                    default: property.get("default").cloned(),
                });
            }
        }
        Self { classes, schema: Schema::deserialize(reduced).unwrap_or_default() }
    }

    pub fn is_empty(&self) -> bool {
        self.classes.is_empty()
    }

    pub fn has_class(&self, class: &str) -> bool {
        self.classes.contains_key(class)
    }

    pub fn of_row(&self, class: &str, table: &Table, row: usize) -> Overrides<'_> {
        self.overrides(class, |property| table.column(property)?.get(row))
    }

    pub fn of_entity(&self, entity: &Entity) -> Overrides<'_> {
        self.overrides(&entity.class, |property| entity.properties.get(property).cloned())
    }

    /// `value_of` gives the value of a property by its name.
    fn overrides(&self, class: &str, value_of: impl Fn(&str) -> Option<Value>) -> Overrides<'_> {
        let meanings = self.classes.get(class).into_iter().flatten();
        let values = meanings.filter_map(|meaning| {
            let stated = value_of(&meaning.property)
                .filter(|value| !value.is_null() && Some(value) != meaning.no_data.as_ref());
            Some((meaning.semantic.as_str(), stated.or_else(|| meaning.default.clone())?))
        });
        Overrides(values.collect())
    }
}

/// The values of one tile or content, by semantic. One of the wrong type counts as absent.
#[derive(Default)]
pub struct Overrides<'a>(Vec<(&'a str, Value)>);

impl Overrides<'_> {
    pub fn geometric_error(&self) -> Option<f64> {
        self.get(Subject::Tile, "GEOMETRIC_ERROR")
    }

    pub fn refine(&self) -> Option<Refine> {
        match self.get::<u8>(Subject::Tile, "REFINE")? {
            0 => Some(Refine::Add),
            1 => Some(Refine::Replace),
            _ => None,
        }
    }

    /// The volume that holds in place of the `usual` one.
    pub fn shape(&self, subject: Subject, usual: Option<Shape>) -> Option<Shape> {
        let cell = || {
            let cell = Cell::from_id(self.get(subject, "BOUNDING_S2_CELL")?)?;
            let usual = usual.and_then(|mut shape| Some(shape.heights_mut()?.map(|it| *it)));
            let [low, high] = self.heights(subject);
            Some(Shape::Cell(cell, low.zip(high).map(<[f64; 2]>::from).or(usual)?))
        };
        let mut shape = (self.get(subject, "BOUNDING_BOX").map(Shape::Box))
            .or_else(|| self.get(subject, "BOUNDING_REGION").map(Shape::Region))
            .or_else(|| self.get(subject, "BOUNDING_SPHERE").map(Shape::Sphere))
            .or_else(cell)
            .or(usual)?;
        for (height, stated) in shape.heights_mut().into_iter().flatten().zip(self.heights(subject))
        {
            *height = stated.unwrap_or(*height);
        }
        Some(shape)
    }

    /// As [`Self::shape`], for a content: heights alone narrow the volume of its tile.
    pub fn content_shape(&self, written: Option<Shape>, tile: Shape) -> Option<Shape> {
        let has_heights = self.heights(Subject::Content) != [None; 2];
        self.shape(Subject::Content, written.or(has_heights.then_some(tile)))
    }

    fn heights(&self, subject: Subject) -> [Option<f64>; 2] {
        ["MINIMUM_HEIGHT", "MAXIMUM_HEIGHT"].map(|name| self.get(subject, name))
    }

    fn get<T: for<'de> Deserialize<'de>>(&self, subject: Subject, name: &str) -> Option<T> {
        let prefix = match subject {
            Subject::Tile => "TILE_",
            Subject::Content => "CONTENT_",
        };
        let (_, value) = self.0.iter().find(|(it, _)| it.strip_prefix(prefix) == Some(name))?;
        T::deserialize(value).ok()
    }
}
