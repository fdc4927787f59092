//! Finds contents and textures that can be read, but are too heavy to stream well.

use std::collections::HashSet;
use std::sync::Arc;

use super::Finding;
use crate::scene::{Code, Content, Topology};

const TRIANGLES: usize = 500_000;
const POINTS: usize = 2_000_000;
/// Four textures of the greatest side.
const TEXELS: usize = 4 * TEXTURE_SIDE * TEXTURE_SIDE;
/// Many phones and browsers take nothing larger.
const TEXTURE_SIDE: usize = 4096;

pub fn check(content: &Content) -> Vec<Finding> {
    let (mut meshes, mut textures) = (HashSet::new(), HashSet::new());
    let (mut triangles, mut points, mut sizes) = (0, 0, Vec::new());
    for part in &content.parts {
        // Further copies of a mesh cost nothing to load.
        if meshes.insert(Arc::as_ptr(&part.mesh)) {
            match part.mesh.topology {
                Topology::Triangles => triangles += part.mesh.primitive_count(),
                Topology::Points => points += part.mesh.primitive_count(),
                Topology::Lines => {}
            }
        }
        let overlay = part.material.overlay.iter().map(|(_, used)| used);
        let used = part.material.texture.iter().chain(overlay).map(|used| &used.texture);
        let fresh = used.filter(|texture| textures.insert(Arc::as_ptr(texture)));
        sizes.extend(fresh.map(|texture| [texture.width as usize, texture.height as usize]));
    }
    let mut findings = Vec::new();
    let side = |[width, height]: &[usize; 2]| *width.max(height);
    if let Some(size) = sizes.iter().max_by_key(|it| side(it)).filter(|it| side(it) > TEXTURE_SIDE)
    {
        let [width, height] = size;
        let message =
            format!("a texture measures {width}×{height}; many devices stop at {TEXTURE_SIDE}");
        findings.push(Finding::warning(Code::OversizedTexture, message, side(size) as f64));
    }
    let texels = sizes.iter().map(|[width, height]| width * height).sum();
    let counts = [
        ("triangles", triangles, TRIANGLES),
        ("points", points, POINTS),
        ("texels", texels, TEXELS),
    ];
    for (what, count, most) in counts.into_iter().filter(|(_, count, most)| count > most) {
        let message = format!("one tile holds {count} {what}; more than {most} is slow to stream");
        findings.push(Finding::warning(Code::OversizedTile, message, count as f64));
    }
    findings
}
