//! Materials in XML. The older `.s3m` has its own tags; the draft gives none, so the names in its
//! object model are taken too, as elements or as attributes.

use glam::Mat4;

use crate::codec::xml::Element;
use crate::formats::s3m::model::{StoredMaterial, TextureUnit};
use crate::scene::{Alpha, Wrap};

/// The material that a `material` or `Pass` element describes.
pub fn material(element: &Element) -> StoredMaterial {
    let sorted = either(element, &["TransparentSorting", "isTransparentSorting"])
        .is_some_and(|word| word == "1" || word.eq_ignore_ascii_case("true"));
    let mut units: Vec<_> = ["TextureUnitState", "texture", "textureState", "textureStates"]
        .iter()
        .map(|tag| element.find_all(tag).into_iter().filter_map(unit).collect::<Vec<_>>())
        .find(|units| !units.is_empty())
        .unwrap_or_default();
    // Labels list their one texture twice; it is no light map.
    units.dedup_by(|a, b| a.name == b.name && a.url == b.url);
    StoredMaterial {
        diffuse: diffuse(element),
        units,
        alpha: if sorted { Alpha::Blend } else { Alpha::Opaque },
        double_sided: true,
    }
}

/// Finite numbers set apart by commas or spaces.
pub fn numbers(text: &str) -> Option<Vec<f64>> {
    let words = text.split(|c: char| c == ',' || c.is_whitespace()).filter(|s| !s.is_empty());
    words.map(|word| word.parse().ok().filter(|number: &f64| number.is_finite())).collect()
}

fn either<'a>(element: &'a Element, names: &[&str]) -> Option<&'a str> {
    names.iter().find_map(|name| element.property(name))
}

fn diffuse(material: &Element) -> [f32; 4] {
    let listed = material.property("Diffuse").and_then(numbers).unwrap_or_default();
    let channel = |index: usize| {
        let name = ["R", "G", "B", "A"][index];
        let named = material.child("Diffuse").and_then(|color| {
            numbers(either(color, &[name, &format!("Diffuse{name}")])?)?.first().copied()
        });
        named.or(listed.get(index).copied())
    };
    let channels = [0, 1, 2, 3].map(channel);
    let in_bytes = channels.iter().flatten().any(|&value| value >= 2.0);
    let full = if in_bytes { 255.0 } else { 1.0 };
    channels.map(|value| value.map_or(1.0, |value| (value / full).clamp(0.0, 1.0) as f32))
}

fn unit(element: &Element) -> Option<TextureUnit> {
    let name = either(element, &["textureName", "name", "id"]).unwrap_or(element.text());
    let url = element.property("url").unwrap_or_default();
    let wrap = |axis: &str| {
        let nested = element.child("AddressMode").and_then(|modes| modes.property(axis));
        let mode = nested.or_else(|| element.property(&format!("{axis}AddressMode")));
        match mode.unwrap_or_default().to_ascii_uppercase().trim_start_matches("TAM_") {
            "MIRROR" | "1" => Wrap::Mirror,
            "CLAMP" | "BORDER" | "2" | "3" => Wrap::Clamp,
            _ => Wrap::Repeat,
        }
    };
    let matrix = either(element, &["TexModMatrix", "matrix"])
        .and_then(|text| numbers(text)?.try_into().ok())
        .map(|values| super::affine(&values).as_mat4());
    (!name.is_empty() || !url.is_empty()).then(|| TextureUnit {
        name: name.into(),
        url: url.into(),
        wrap: ["u", "v"].map(wrap),
        texture_from_uv: matrix.unwrap_or(Mat4::IDENTITY),
    })
}
