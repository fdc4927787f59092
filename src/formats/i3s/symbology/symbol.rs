//! The parts of a symbol that can be drawn: colour, size and edges.

use serde_json::Value;

use super::{list, number};

const PIXELS_PER_POINT: f64 = 96.0 / 72.0;

/// sRGB.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Color {
    pub rgb: [u8; 3],
    pub alpha: f64,
}

impl Color {
    pub const WHITE: Self = Self { rgb: [u8::MAX; 3], alpha: 1.0 };
    pub const CLEAR: Self = Self { rgb: [0; 3], alpha: 0.0 };
    const BLACK: Self = Self { rgb: [0; 3], alpha: 1.0 };

    /// From an object's `color` and `transparency`.
    pub fn of(owner: &Value) -> Option<Self> {
        let channel = |index: usize| number(&owner["color"][index]).map(|it| it.clamp(0.0, 255.0));
        let rgb = [channel(0)?, channel(1)?, channel(2)?].map(|it| it.round() as u8);
        Some(Self { rgb, alpha: channel(3).map_or(1.0, |it| it / 255.0) * opacity(owner) })
    }

    pub fn faded(self, opacity: f64) -> Self {
        Self { alpha: self.alpha * opacity, ..self }
    }
}

/// From an object's `transparency`, which is a percentage.
pub fn opacity(owner: &Value) -> f64 {
    number(&owner["transparency"]).map_or(1.0, |percent| 1.0 - percent.clamp(0.0, 100.0) / 100.0)
}

#[derive(Clone, Copy, Default)]
enum Mixing {
    #[default]
    Multiply,
    Tint,
    Replace,
}

#[derive(Clone, Copy, Default)]
pub struct Symbol {
    pub color: Option<Color>,
    /// Of a marker.
    pub pixels: Option<f64>,
    pub edges: Option<Color>,
    mixing: Mixing,
}

impl Symbol {
    pub fn plain(color: Option<Color>) -> Self {
        Self { color, ..Self::default() }
    }

    pub fn of(symbol: &Value) -> Self {
        let pixels = |marker: &Value| {
            let points = number(&marker["size"]).filter(|&size| size > 0.0)?;
            Some(points.min(1000.0) * PIXELS_PER_POINT)
        };
        let layers = || {
            let layers = list(&symbol["symbolLayers"]).iter();
            layers.filter(|layer| layer["enable"] != false && layer["type"] != "Text")
        };
        if layers().next().is_none() {
            let pixels = pixels(symbol).filter(|_| symbol["type"] == "esriSMS");
            return Self { pixels, ..Self::plain(Color::of(symbol)) };
        }
        let mut materials = layers().map(|layer| &layer["material"]);
        let colored = materials.find_map(|material| Some((material, Color::of(material)?)));
        Self {
            color: colored.map(|(_, color)| color),
            pixels: layers().filter(|layer| layer["type"] == "Icon").find_map(pixels),
            edges: layers().find_map(|layer| edges(&layer["edges"])),
            mixing: match colored.and_then(|(material, _)| material["colorMixMode"].as_str()) {
                Some("replace") => Mixing::Replace,
                Some("tint") => Mixing::Tint,
                _ => Mixing::Multiply,
            },
        }
    }

    /// A tint keeps the pattern of a texture, which multiplying comes nearest to.
    pub fn replaces(&self, is_textured: bool) -> bool {
        match self.mixing {
            Mixing::Multiply => false,
            Mixing::Tint => !is_textured,
            Mixing::Replace => true,
        }
    }
}

fn edges(edges: &Value) -> Option<Color> {
    let color = Color::of(edges).unwrap_or_else(|| Color::BLACK.faded(opacity(edges)));
    (edges.is_object() && number(&edges["size"]) != Some(0.0) && color.alpha > 0.0).then_some(color)
}
