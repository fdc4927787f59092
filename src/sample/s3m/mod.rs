//! The city as S3M 3.01. A file holds the children of one tile, a patch each.

mod attributes;
mod s3mb;

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::plan::land;
use super::quadtree::Tile;
use super::{City, Progress, output};
use crate::geo::{Aabb, Geodetic};

const ROOT_FILE: &str = "tiles/city.s3mb";

pub fn write(city: &City, folder: &Path, progress: Progress) -> io::Result<()> {
    write_file(city, &[city.tree.root()], folder, ROOT_FILE)?;
    let write_children = |parent: Tile| match children_file(parent) {
        Some(file) => {
            write_file(city, &city.tree.children(parent).collect::<Vec<_>>(), folder, &file)
        }
        None => Ok(()),
    };
    output::each_tile(city.tree, progress, write_children, Ok)?;
    attributes::write(
        city.tree,
        &folder.join(ROOT_FILE).with_extension("s3md"),
        &folder.join("attribute.json"),
    )?;
    fs::write(folder.join("city.scp"), serde_json::to_vec_pretty(&description(city))?)
}

/// From the top of the dataset.
fn children_file(parent: Tile) -> Option<String> {
    let level = parent.level.checked_sub(1)?;
    Some(format!("tiles/{level}-{}/{}.s3mb", parent.position.x, parent.position.y))
}

fn write_file(city: &City, tiles: &[Tile], folder: &Path, file: &str) -> io::Result<()> {
    let path = folder.join(file);
    let own_folder: PathBuf = path.parent().unwrap_or(folder).into();
    fs::create_dir_all(&own_folder)?;
    let mut patches = Vec::new();
    for &tile in tiles {
        let model = city.modeller.model(tile)?;
        let name = format!("{}-{}-{}", tile.level, tile.position.x, tile.position.y);
        // JPEG is not among the encodings that a tile can hold, so the textures lie beside it.
        fs::write(own_folder.join(format!("{name}.jpg")), &model.jpeg)?;
        let to_tiles = if file == ROOT_FILE { "" } else { "../" };
        let child = children_file(tile).map(|child| child.replacen("tiles/", to_tiles, 1));
        let (bounds, error) = (city.bounds(tile), tile.geometric_error());
        patches.push(s3mb::Patch { name, model, bounds, error, child: child.unwrap_or_default() });
    }
    fs::write(path, s3mb::encode(&patches)?)
}

fn description(city: &City) -> serde_json::Value {
    let point = |at: glam::DVec3| json!({"x": at.x, "y": at.y, "z": at.z});
    let place = |in_city| Geodetic::from_ecef(land::ecef_from_city().transform_point3(in_city));
    let degrees = |at: Geodetic| {
        glam::DVec3::new(at.longitude.to_degrees(), at.latitude.to_degrees(), at.height)
    };
    let bounds = city.bounds(city.tree.root()).to_obb();
    let Aabb { min, max } = Aabb::of(bounds.corners().map(place).map(degrees));
    let [x, y, z] = bounds.half_axes().map(point);
    json!({
        "asset": "Tilescope",
        "version": "3.01",
        "dataType": "ArtificialModel",
        "pyramidSplitType": "QuadTree",
        "lodType": "Replace",
        "crs": "epsg:4326",
        "idFieldName": "id",
        "position": {"point3D": point(degrees(place(glam::DVec3::ZERO))), "unit": "Degree"},
        "geoBounds": {"left": min.x, "bottom": min.y, "right": max.x, "top": max.y},
        "heightRange": {"min": min.z, "max": max.z},
        "rootTiles": [{
            "url": format!("./{ROOT_FILE}"),
            "boundingBox": {"center": point(bounds.center), "xExtent": x, "yExtent": y, "zExtent": z},
        }],
        "extensions": {"s3m:FileType": "OSGBCacheFile", "s3m:AttributeExtentName": "s3md"},
    })
}
