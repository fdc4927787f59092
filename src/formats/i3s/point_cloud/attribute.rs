//! The attributes of points. Unlike those of other layers, their buffers have no header.

use glam::DVec3;
use serde_json::Value;

use super::lepcc;
use crate::formats::i3s::paths::{Kind, Paths, resolve};
use crate::formats::i3s::value_type::scalar_named;
use crate::scene::{Load, Problem, Result};

/// What an attribute can do for the colour of points, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Color,
    Intensity,
    Class,
    Elevation,
}

#[derive(Clone)]
pub struct Attribute {
    pub name: String,
    pub key: String,
    pub role: Option<Role>,
    /// Numbers for each point.
    pub width: usize,
    value_type: String,
}

impl Attribute {
    /// From an entry of `attributeStorageInfo`.
    pub fn declared(entry: &Value) -> Option<Self> {
        let key = match &entry["key"] {
            Value::String(key) => key.clone(),
            Value::Number(key) => key.to_string(),
            _ => return None,
        };
        let name = entry["name"].as_str().unwrap_or(&key).to_owned();
        let encoding = entry["encoding"].as_str().unwrap_or_default();
        let values = &entry["attributeValues"];
        let stated_width = values["valuesPerElement"].as_f64().map_or(1, |width| width as usize);
        let (role, width) = match (encoding, name.to_ascii_uppercase().as_str(), stated_width) {
            ("lepcc-rgb", ..) | (_, "RGB", 3) => (Some(Role::Color), 3),
            ("lepcc-intensity", ..) | (_, "INTENSITY", 1) => (Some(Role::Intensity), 1),
            ("embedded-elevation", ..) | (_, "ELEVATION", 1) => (Some(Role::Elevation), 1),
            (_, "CLASS_CODE", 1) => (Some(Role::Class), 1),
            _ => (None, stated_width.max(1)),
        };
        let value_type = values["valueType"].as_str().unwrap_or("none").to_owned();
        Some(Self { name, key, role, width, value_type })
    }

    /// The elevation, which points have whether or not the layer declares it.
    pub fn elevation() -> Self {
        Self {
            name: "ELEVATION".to_owned(),
            key: "1".to_owned(),
            role: Some(Role::Elevation),
            width: 1,
            value_type: String::new(),
        }
    }

    /// `width` numbers for each of the points of the node in `folder`.
    pub fn read(
        &self,
        paths: &Paths,
        folder: &str,
        points: &[DVec3],
        load: &mut Load,
    ) -> Result<Vec<f64>> {
        if self.role == Some(Role::Elevation) {
            return Ok(points.iter().map(|point| point.z).collect());
        }
        let kind = match self.role {
            Some(Role::Color) => Kind::Points(&[".bin.pccrgb", ".bin", ".pccrgb"]),
            Some(Role::Intensity) => Kind::Points(&[".bin.pccint", ".bin", ".pccint"]),
            _ => Kind::Binary,
        };
        let path = resolve(folder, &format!("attributes/{}", self.key));
        load.reading(&paths.name(&path), |load| {
            paths.read(&path, kind, |bytes| self.decode(bytes, points.len(), load))
        })
    }

    fn decode(&self, bytes: &[u8], points: usize, load: &mut Load) -> Result<Vec<f64>> {
        if self.width == 3 && bytes.starts_with(lepcc::COLORS.as_bytes()) {
            let colors = lepcc::colors(bytes, points, load)?;
            return Ok(colors.as_flattened().iter().copied().map(f64::from).collect());
        }
        if self.width == 1 && bytes.starts_with(lepcc::INTENSITIES.as_bytes()) {
            let intensities = lepcc::intensities(bytes, points, load)?;
            return Ok(intensities.into_iter().map(f64::from).collect());
        }
        let count = points.saturating_mul(self.width);
        let name = self.value_type.to_ascii_lowercase();
        let unknown = || Problem::unsupported(format!("point values of type {name} are not read"));
        scalar_named(&name).ok_or_else(unknown)?.floats(bytes, count)
    }
}
