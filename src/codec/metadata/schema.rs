//! Classes, their properties, and enums.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::stored::scalar_named;
use crate::codec::Scalar;
use crate::codec::json::{Whole, nullable};
use crate::scene::{Problem, Result};

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct Schema {
    #[serde(deserialize_with = "nullable")]
    classes: HashMap<String, Class>,
    #[serde(deserialize_with = "nullable")]
    enums: HashMap<String, Enum>,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub(super) struct Class {
    /// Parsed one by one, so that a fault costs only its own column.
    #[serde(deserialize_with = "nullable")]
    pub properties: Map<String, Value>,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Enum {
    value_type: Option<String>,
    values: Vec<EnumValue>,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
struct EnumValue {
    name: String,
    value: f64,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Definition {
    #[serde(rename = "type")]
    shape: String,
    component_type: Option<String>,
    enum_type: Option<String>,
    #[serde(deserialize_with = "nullable")]
    array: bool,
    #[serde(alias = "componentCount")]
    count: Option<Whole>,
    #[serde(deserialize_with = "nullable")]
    normalized: bool,
    offset: Option<Value>,
    scale: Option<Value>,
    no_data: Option<Value>,
    default: Option<Value>,
}

pub(super) struct Property<'a> {
    pub element: Element<'a>,
    pub length: Length,
    pub normalized: bool,
    pub offset: Option<Value>,
    pub scale: Option<Value>,
    pub no_data: Option<Value>,
    pub default: Option<Value>,
}

pub(super) enum Element<'a> {
    /// A scalar, vector or matrix of `width` components.
    Numbers {
        component: Scalar,
        width: usize,
    },
    Text,
    Boolean,
    Enum {
        component: Scalar,
        names: HashMap<i128, &'a str>,
    },
}

/// How many elements a row has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Length {
    /// One, which is not in an array.
    Single,
    Fixed(usize),
    Variable,
}

impl Schema {
    pub(super) fn class(&self, id: &str) -> Result<&Class> {
        let missing = || Problem::malformed(format!("the schema has no class {id:?}"));
        self.classes.get(id).ok_or_else(missing)
    }

    pub(super) fn property(&self, json: &Value) -> Result<Property<'_>> {
        let definition = Definition::deserialize(json)
            .map_err(|why| Problem::malformed(format!("bad JSON: {why}")))?;
        let length = match definition.count {
            _ if !definition.array && definition.shape != "ARRAY" => Length::Single,
            Some(Whole(count)) if count > 0 => Length::Fixed(count),
            _ => Length::Variable,
        };
        let element = self.element(&definition)?;
        let Definition { normalized, offset, scale, no_data, default, .. } = definition;
        Ok(Property { element, length, normalized, offset, scale, no_data, default })
    }

    fn element(&self, definition: &Definition) -> Result<Element<'_>> {
        let component = definition.component_type.as_deref().unwrap_or_default();
        // The drafts name a lone component in `type`, and any element in `componentType`.
        let (name, width) = match definition.shape.as_str() {
            "SCALAR" | "SINGLE" | "ARRAY" | "" => (component, 1),
            "VEC2" => (component, 2),
            "VEC3" => (component, 3),
            "VEC4" | "MAT2" => (component, 4),
            "MAT3" => (component, 9),
            "MAT4" => (component, 16),
            other => (other, 1),
        };
        Ok(match name {
            "STRING" => Element::Text,
            "BOOLEAN" => Element::Boolean,
            "ENUM" => self.enumeration(definition.enum_type.as_deref().unwrap_or_default())?,
            _ => Element::Numbers { component: scalar_named(name)?, width },
        })
    }

    fn enumeration(&self, id: &str) -> Result<Element<'_>> {
        let missing = || Problem::malformed(format!("the schema has no enum {id:?}"));
        let Enum { value_type, values } = self.enums.get(id).ok_or_else(missing)?;
        let component = scalar_named(value_type.as_deref().unwrap_or("UINT16"))?;
        let names = values.iter().map(|it| (it.value as i128, it.name.as_str())).collect();
        Ok(Element::Enum { component, names })
    }
}
