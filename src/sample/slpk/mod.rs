//! The city as a scene layer package: an I3S 1.8 3D object layer in WGS 84.

mod archive;
mod buffers;
mod layer;
mod pages;

use std::io;
use std::path::Path;

use archive::{Archive, Entry};
use glam::DVec3;
use serde_json::json;

use super::plan::{FIELDS, land};
use super::quadtree::Tile;
use super::{City, Progress, output};
use crate::geo::Geodetic;

const VERSION: &str = "1.8";

pub fn write(city: &City, path: &Path, progress: Progress) -> io::Result<()> {
    let mut archive = Archive::create(path)?;
    // The pages need three numbers from each content, and nothing else of it is kept.
    let mut summaries = Vec::with_capacity(city.tree.count());
    output::each_tile(
        city.tree,
        progress,
        |tile| content(city, tile),
        |(summary, entries)| {
            summaries.push(summary);
            entries.iter().try_for_each(|entry| archive.add(entry))
        },
    )?;
    pages::write(city, &summaries, &mut archive)?;
    let layer = serde_json::to_vec(&layer::document(city.bounds(city.tree.root())))?;
    archive.add(&Entry::gzipped("3dSceneLayer.json", &layer)?)?;
    let metadata = json!({
        "folderPattern": "BASIC",
        "archiveCompressionType": "STORE",
        "resourceCompressionType": "GZIP",
        "I3SVersion": VERSION,
        "nodeCount": city.tree.count() + 1,
    });
    archive.add(&Entry::plain("metadata.json".into(), serde_json::to_vec(&metadata)?))?;
    archive.finish()
}

/// What a node page says of a content.
#[derive(Clone, Copy)]
struct Summary {
    vertices: u32,
    features: u32,
    texels: u32,
}

fn content(city: &City, tile: Tile) -> io::Result<(Summary, Vec<Entry>)> {
    let model = city.modeller.model(tile)?;
    let folder = format!("nodes/{}", city.tree.number(tile));
    let geometry = buffers::geometry(&model, degrees(city.bounds(tile).center()));
    let mut entries = vec![Entry::gzipped(&format!("{folder}/geometries/0.bin"), &geometry)?];
    for column in 0..FIELDS.len() {
        let name = format!("{folder}/attributes/f_{column}/0.bin");
        entries.push(Entry::gzipped(&name, &buffers::attribute(&model, column))?);
    }
    let summary = Summary {
        vertices: model.mesh.triangles.len() as u32 * 3,
        features: model.features.len() as u32,
        texels: model.texture_size.element_product(),
    };
    entries.push(Entry::plain(format!("{folder}/textures/0.jpg"), model.jpeg));
    Ok((summary, entries))
}

/// Longitude, latitude and height of a point of the city's frame.
fn degrees(in_city: DVec3) -> DVec3 {
    let place = Geodetic::from_ecef(land::ecef_from_city().transform_point3(in_city));
    DVec3::new(place.longitude.to_degrees(), place.latitude.to_degrees(), place.height)
}
