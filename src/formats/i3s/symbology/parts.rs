//! What the symbology does to a content itself.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::Symbology;
use super::symbol::Color;
use crate::codec::creases;
use crate::scene::color::linear_from_srgba;
use crate::scene::{Alpha, Content, Material, Part, Topology};

/// How far a channel of a symbol's colour may have drifted on its way into the vertices.
const ROUNDING: u8 = 2;

impl Symbology {
    pub fn apply(&self, mut content: Content) -> Content {
        let renderer = &self.renderer;
        let is_simple = renderer.classes.is_empty() && renderer.ramp.is_none();
        let gives_color = !self.is_cached && (is_simple || !self.is_sublayer);
        let colors = renderer.symbols().filter_map(|symbol| symbol.color).filter(|_| gives_color);
        let mut colors: Vec<_> = colors.map(|color| color.rgb).collect();
        colors.retain(|&rgb| rgb != Color::WHITE.rgb && !self.replaces);
        colors.sort_unstable();
        for part in &mut content.parts {
            remove_baked(part, &colors);
            if self.is_sublayer {
                self.paint(
                    part,
                    renderer.symbols().find_map(|it| it.color).filter(|_| gives_color),
                );
            }
        }
        // The style gives each feature its own; these are for a style that says nothing of them.
        if let Some(color) = renderer.first_edges() {
            let color = color.faded(if self.is_sublayer { self.opacity } else { 1.0 });
            let outlines = content.parts.iter().filter_map(|part| outline(part, color));
            let outlines: Vec<_> = outlines.collect();
            content.parts.extend(outlines);
        }
        content
    }

    /// Does the work of a style.
    fn paint(&self, part: &mut Part, color: Option<Color>) {
        let material = &mut part.material;
        if self.replaces && color.is_some() {
            (material.base_color, material.texture) = (Vec4::ONE, None);
            let mesh = Arc::make_mut(&mut part.mesh);
            (mesh.colors, mesh.uvs, mesh.uv_regions) = Default::default();
            material.unlit &= mesh.topology != Topology::Triangles;
        }
        multiply(material, color.unwrap_or(Color::WHITE).faded(self.opacity));
    }
}

/// Exporters give the vertices or the material the symbol's colour without saying that they have,
/// and multiplying by it again would darken them. `colors` is sorted.
fn remove_baked(part: &mut Part, colors: &[[u8; 3]]) {
    if colors.is_empty() {
        return;
    }
    let is_baked = |own: &[u8; 4]| {
        let first = colors.partition_point(|rgb| rgb[0] < own[0].saturating_sub(ROUNDING));
        let mut near = colors[first..].iter().take_while(|rgb| rgb[0].abs_diff(own[0]) <= ROUNDING);
        near.any(|rgb| rgb.iter().zip(own).all(|(a, &b)| a.abs_diff(b) <= ROUNDING))
    };
    let mut runs = part.mesh.colors.chunk_by(|a, b| a == b);
    if !part.mesh.colors.is_empty() && runs.all(|run| is_baked(&run[0])) {
        let own = &mut Arc::make_mut(&mut part.mesh).colors;
        if own.iter().all(|color| color[3] == u8::MAX) {
            *own = Vec::new();
        }
        own.iter_mut().for_each(|color| color[..3].fill(u8::MAX));
    }
    let base = &mut part.material.base_color;
    let is_base = |&rgb| linear(Color { rgb, alpha: 1.0 }).abs_diff_eq(base.with_w(1.0), 0.004);
    if colors.iter().any(is_base) {
        *base = Vec3::ONE.extend(base.w);
    }
}

fn outline(part: &Part, color: Color) -> Option<Part> {
    let mesh = (part.mesh.topology == Topology::Triangles).then(|| creases::outline(&part.mesh))?;
    let mut material = Material { unlit: true, is_outline: true, ..Material::default() };
    multiply(&mut material, color);
    (mesh.primitive_count() > 0).then(|| Part { mesh: mesh.into(), material, ..part.clone() })
}

fn multiply(material: &mut Material, color: Color) {
    material.base_color *= linear(color);
    if color.alpha < 1.0 {
        material.alpha = Alpha::Blend;
    }
}

fn linear(Color { rgb, alpha }: Color) -> Vec4 {
    let [red, green, blue] = rgb.map(|channel| f32::from(channel) / 255.0);
    linear_from_srgba([red, green, blue, alpha as f32])
}
