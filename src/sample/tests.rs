use std::collections::HashMap;
use std::fs;
use std::io::{ErrorKind, Read};

use glam::{IVec2, UVec2, Vec3};
use serde_json::Value;

use super::plan::Block;
use super::quadtree::points;
use super::*;

fn written(tiles: usize, format: Format, out: &Path) -> io::Result<()> {
    City::new(tiles).write(format, out, &|_, _| {})
}

/// A city with the smallest textures, which are quick to make.
fn large_city() -> City {
    City::new(5500)
}

/// The tiles from the root down to the leaf of a cell, counted from the middle of the city.
fn branch(city: &City, cell: IVec2) -> impl Iterator<Item = Tile> {
    let root = city.tree.root();
    let leaf = (cell - city.tree.cells(root).0).as_uvec2();
    (0..=root.level).rev().map(move |level| Tile { level, position: leaf >> level })
}

#[test]
fn a_city_has_about_as_many_tiles_as_asked_for() {
    for exact in [1, 5, 21, City::DEFAULT_TILES] {
        assert_eq!(Quadtree::with_about(exact).count(), exact);
    }
    for asked in (3..400).chain([2_000, 20_000, 350_000, 1_000_000]) {
        let count = Quadtree::with_about(asked).count();
        assert!(count.abs_diff(asked) * 4 <= asked, "{count} tiles for {asked}");
    }
    assert_eq!(Quadtree::with_about(0).count(), 1);
}

#[test]
fn every_tile_is_numbered_in_order_and_has_one_parent() {
    let tree = Quadtree::with_about(150);
    assert!(tree.tiles().map(|tile| tree.number(tile)).eq(0..tree.count()));
    let children = tree.tiles().flat_map(|tile| tree.children(tile));
    let mut numbers: Vec<_> = children.map(|child| tree.number(child)).collect();
    numbers.sort_unstable();
    assert!(numbers.into_iter().eq(1..tree.count()));
}

#[test]
fn boxes_nest_and_errors_fall_down_the_tileset() {
    let json = City::new(100).file("tileset.json").unwrap();
    let tileset: Value = serde_json::from_slice(&json).unwrap();
    let number =
        |tile: &Value, index: usize| tile["boundingVolume"]["box"][index].as_f64().unwrap();
    let (mut pending, mut count) = (vec![&tileset["root"]], 0);
    while let Some(parent) = pending.pop() {
        count += 1;
        for child in parent["children"].as_array().into_iter().flatten() {
            assert!(child["geometricError"].as_f64() < parent["geometricError"].as_f64());
            for (center, half) in [(0, 3), (1, 7), (2, 11)] {
                let offset = (number(child, center) - number(parent, center)).abs();
                assert!(offset + number(child, half) <= number(parent, half));
            }
            pending.push(child);
        }
    }
    assert_eq!(count, Quadtree::with_about(100).count());
}

#[test]
fn content_lies_within_its_box() {
    let check = |city: &City, tile| {
        let (mesh, bounds) = (city.modeller.model(tile).unwrap().mesh, city.bounds(tile));
        for vertex in &mesh.vertices {
            let position = mesh.origin + vertex.position.as_dvec3();
            assert_eq!(position, position.clamp(bounds.min, bounds.max), "{tile:?}");
            assert!(vertex.normal.is_normalized());
            assert_eq!(vertex.color, vertex.color.clamp(Vec3::ZERO, Vec3::ONE));
        }
    };
    // The spire, a bridge, a park, houses, open country and the far south-west.
    let cells = [[0, 1], [1, -2], [-4, 0], [5, 3], [7, 7], [-31, -31]].map(IVec2::from);
    let (large, detailed) = (large_city(), City::new(1600));
    cells.iter().flat_map(|&cell| branch(&large, cell)).for_each(|tile| check(&large, tile));
    for &cell in &cells[..5] {
        check(&detailed, branch(&detailed, cell).last().unwrap());
    }
}

#[test]
fn a_building_keeps_its_id_and_attributes_at_every_level() {
    let city = large_city();
    let mut seen = HashMap::new();
    for tile in branch(&city, IVec2::Y) {
        let mut ids = Vec::new();
        for feature in city.modeller.model(tile).unwrap().features {
            assert!(!feature.triangles.is_empty() && !ids.contains(&feature.record.id));
            ids.push(feature.record.id);
            let (record, levels) =
                seen.entry(feature.record.id).or_insert((feature.record.clone(), 0));
            assert_eq!(*record, feature.record);
            *levels += 1;
        }
    }
    assert_eq!(seen[&city.tree.first_id(IVec2::Y)].1, 6);
}

#[test]
fn no_block_runs_out_of_ids_or_outgrows_the_error_of_tiles_without_buildings() {
    let error = Tile { level: 6, position: UVec2::ZERO }.geometric_error();
    for cell in points(UVec2::splat(48)) {
        let block = Block::new(cell.as_ivec2() - 24);
        assert!(block.structures.len() < Block::MAX_STRUCTURES as usize);
        assert!(f64::from(block.tallest()) <= error);
    }
}

#[test]
fn a_written_folder_holds_the_files_that_are_made_on_demand() {
    let folder = tempfile::tempdir().unwrap();
    written(3, Format::Tiles3d, folder.path()).unwrap();
    let city = City::new(3);
    for path in ["tileset.json", "trees/oak-near.glb", "tiles/0/0/0.cmpt", "tiles/1/1/0.cmpt"] {
        assert!(fs::read(folder.path().join(path)).ok() == city.file(path), "{path}");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
    for path in ["", "tiles/1/2/0.cmpt", "tiles/2/0/0.cmpt", "tiles/0/0.cmpt", "tiles/x/0/0.cmpt"] {
        assert!(city.file(path).is_none(), "{path}");
    }
}

#[test]
fn a_package_is_the_same_every_time_and_a_sound_zip() {
    let folder = tempfile::tempdir().unwrap();
    let [first, second] = ["a.slpk", "b.slpk"].map(|name| {
        written(3, Format::Slpk, &folder.path().join(name)).unwrap();
        fs::read(folder.path().join(name)).unwrap()
    });
    assert!(first == second);
    let mut archive = zip::ZipArchive::new(io::Cursor::new(first)).unwrap();
    // Geometry, texture and seven attributes for each tile; a page, the layer and the metadata.
    assert_eq!(archive.len(), 3 * 9 + 3);
    for index in 0..archive.len() {
        archive.by_index(index).unwrap().read_to_end(&mut Vec::new()).unwrap();
    }
    let page = flate2::read::GzDecoder::new(archive.by_name("nodepages/0.json.gz").unwrap());
    let page: Value = serde_json::from_reader(page).unwrap();
    assert_eq!(page["nodes"][1]["children"], serde_json::json!([2, 3]));
}

#[test]
fn nothing_is_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("precious");
    fs::write(&file, "kept").unwrap();
    for format in [Format::Tiles3d, Format::Slpk] {
        for out in [folder.path(), &file] {
            assert_eq!(written(1, format, out).unwrap_err().kind(), ErrorKind::AlreadyExists);
        }
    }
    assert_eq!(fs::read_to_string(file).unwrap(), "kept");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_failed_write_leaves_nothing_behind() {
    let folder = tempfile::tempdir().unwrap();
    let fail = |draft: &Path| fs::write(draft, "half").and(Err(ErrorKind::StorageFull.into()));
    assert!(output::new_file(&folder.path().join("city.slpk"), fail).is_err());
    assert!(output::new_folder(folder.path(), |draft| fail(&draft.join("tile"))).is_err());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}
