mod blobs;
#[path = "../../../../../tests/suite/build/lepcc.rs"]
mod write;

use std::collections::BTreeMap;

use glam::DVec3;
use serde_json::{Value, json};

use crate::geo::Geodetic;
use crate::scene::{Children, Code, Content, Detail, Load, OpenOptions, Tile};
use crate::store::Resource;

const LEAST: [f64; 3] = [-123.07, 44.05, 100.0];
const CELL: [f64; 3] = [1e-8, 1e-8, 0.5];
const CELLS: [[u32; 3]; 3] = [[0, 0, 0], [70_001, 0, 20], [3, 50_000, 40]];
const RGB: &str = "nodes/10/attributes/4.bin.pccrgb";

fn intensities(scale: u16, bits: u8, values: &[u8]) -> Vec<u8> {
    let body = [&[3, 0, 0, 0][..], &scale.to_le_bytes(), &[bits, 0], values].concat();
    write::blob("Intensity ", &body)
}

struct Package(BTreeMap<String, Vec<u8>>);

impl Package {
    /// Two nodes to a page: 0 has the children 1 and 2, and 2 has 3 and 4. Resources start at 10.
    fn spelt(page_size: &str, point_count: &str) -> Self {
        let plain = |key, name, kind| json!({"key": key, "name": name, "attributeValues": {"valueType": kind}});
        let layer = json!({
            "layerType": "PointCloud",
            "spatialReference": {"wkid": 4326},
            "heightModelInfo": {"heightModel": "ellipsoidal"},
            "store": {"version": "2.0", "index": {page_size: 2}},
            "attributeStorageInfo": [
                {"key": "1", "name": "ELEVATION", "encoding": "embedded-elevation"},
                {"key": "2", "name": "INTENSITY", "encoding": "lepcc-intensity"},
                {"key": "4", "name": "RGB", "encoding": "lepcc-rgb"},
                plain("8", "CLASS_CODE", "UInt8"),
                plain("1024", "SCAN_ANGLE", "Int16"),
            ],
        });
        let mut package = Self(BTreeMap::new()).with("3dSceneLayer.json", layer.to_string());
        let mut nodes = Vec::new();
        for (id, (first, count)) in (10..).zip([(1, 2), (0, 0), (3, 2), (0, 0), (0, 0)]) {
            nodes.push(json!({
                "resourceId": id, "firstChild": first, "childCount": count, point_count: 3,
                "obb": {"center": LEAST, "halfSize": [90, 90, 90], "quaternion": [0, 0, 0, 1]},
                "lodThreshold": 1200,
            }));
            let file = |name| format!("nodes/{id}/{name}");
            package = package
                .with(&file("geometries/0.bin.pccxyz"), write::positions(LEAST, CELL, &CELLS))
                .with(&file("attributes/2.bin.pccint"), intensities(1, 8, &[0, 20, 100]))
                .with(&file("attributes/4.bin.pccrgb"), write::colors(3, &[[9, 8, 7]], &[]))
                .with(&file("attributes/8.bin"), [2, 6, 9])
                .with(&file("attributes/1024.bin"), [1, 0, 254, 255, 3, 0]);
        }
        nodes.chunks(2).enumerate().fold(package, |package, (page, nodes)| {
            package.with(&format!("nodepages/{page}.json"), json!({"nodes": nodes}).to_string())
        })
    }

    fn new() -> Self {
        Self::spelt("nodesPerPage", "vertexCount")
    }

    fn with(mut self, name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        self.0.insert(name.to_owned(), bytes.into());
        self
    }

    fn with_stats(self, key: u32, stats: &Value) -> Self {
        self.with(&format!("statistics/{key}.json"), json!({"stats": stats}).to_string())
    }

    fn root(&self) -> Tile {
        let source = Resource::in_memory(self.0.clone());
        crate::formats::open(&source, OpenOptions::default()).unwrap().root
    }

    fn content(&self, load: &mut Load) -> Content {
        self.root().content.unwrap().content(load).unwrap()
    }

    fn reds(&self) -> Vec<u8> {
        let content = self.content(&mut Load::default());
        content.parts[0].mesh.colors.iter().map(|color| color[0]).collect()
    }
}

fn outline(tile: &Tile) -> String {
    let children = match &tile.children {
        Children::None => Vec::new(),
        Children::Listed(tiles) => tiles.clone(),
        Children::Deferred(source) => source.children(&mut Load::default()).unwrap(),
    };
    let name = tile.content.as_ref().unwrap().name().replace("nodes/", "");
    format!("{name}({})", children.iter().map(outline).collect::<String>())
}

#[test]
fn nodes_span_pages_and_refine_by_density_in_either_spelling() {
    for package in [Package::new(), Package::spelt("nodePerIndexBlock", "pointCount")] {
        let root = package.root();
        assert_eq!(outline(&root), "10(11()12(13()14()))");
        assert_eq!(root.detail, Detail::ScreenSize { metres: 20.0, pixels: 10f64.sqrt() });
    }
}

#[test]
fn points_land_within_a_tenth_of_a_millimetre() {
    let content = Package::new().content(&mut Load::default());
    let part = &content.parts[0];
    assert_eq!((content.feature_count, content.totals().points), (3, 3));
    for (position, cell) in part.mesh.positions.iter().zip(CELLS) {
        let stored = DVec3::from(LEAST) + DVec3::from(CELL) * DVec3::from(cell.map(f64::from));
        let expected = Geodetic::from_degrees(stored.x, stored.y, stored.z).to_ecef();
        let placed = part.world_from_part.transform_point3(position.as_dvec3());
        assert!(placed.distance(expected) < 1e-4);
    }
}

#[test]
fn colour_comes_from_the_best_attribute_that_tells_points_apart() {
    let package = Package::new();
    assert_eq!(package.reds(), [9; 3]);
    let package = package.with(RGB, write::colors(3, &[[0; 3]], &[]));
    assert_eq!(package.reds(), [60, 99, 255]);
    let histogram = json!({"minimum": 0, "maximum": 300, "counts": [50, 49, 1]});
    let package = package.with_stats(2, &json!({"min": 0, "max": 300, "histogram": histogram}));
    assert_eq!(package.reds(), [60, 80, 158]);
    let all_zero = json!({"min": 0, "max": 1, "mostFrequentValues": [{"value": 0, "count": 15}]});
    let package = package.with_stats(2, &all_zero);
    assert_eq!(package.reds(), [165, 220, 60]);
    assert_eq!(package.with("nodes/10/attributes/8.bin", [1; 3]).reds(), [60, 90, 225]);
}

#[test]
fn a_missing_attribute_is_reported_and_the_points_stay() {
    let mut package = Package::new();
    package.0.retain(|name, _| name != RGB && !name.ends_with("1024.bin"));
    let mut load = Load::default();
    assert_eq!(package.content(&mut load).parts[0].mesh.colors.len(), 3);
    let problems: Vec<_> = load.problems.iter().map(|it| (it.code, &*it.resource)).collect();
    assert_eq!(problems, [(Code::Missing, RGB)]);
    let features = package.root().content.unwrap().features(&mut load).unwrap();
    assert_eq!((features.tables[0].columns.len(), load.problems.len()), (3, 2));
}

#[test]
fn every_attribute_is_a_column() {
    let features = Package::new().root().content.unwrap().features(&mut Load::default()).unwrap();
    let expected = json!({
        "ELEVATION": 110, "INTENSITY": 20, "RGB": [9, 8, 7], "CLASS_CODE": 6, "SCAN_ANGLE": -2,
    });
    assert_eq!(Value::Object(features.tables[0].properties(1)), expected);
}

/// Layers for the fuzzer to start from. Only the root has points.
pub fn seeds() -> Vec<BTreeMap<String, Vec<u8>>> {
    let histogram = json!({"minimum": 0, "maximum": 300, "counts": [50, 49, 1]});
    let packed = intensities(3, 11, &write::packed(&[2000, 0, 7]));
    let packages = [
        Package::new().with(RGB, write::colors(3, &[[1, 2, 3], [4, 5, 6]], &[1, 0, 1])),
        Package::spelt("nodePerIndexBlock", "pointCount")
            .with(RGB, write::colors(3, &[], &[0; 9]))
            .with("nodes/10/attributes/2.bin.pccint", packed)
            .with_stats(2, &json!({"min": 0, "max": 300, "histogram": histogram})),
    ];
    let is_kept = |name: &str| !name.starts_with("nodes/") || name.starts_with("nodes/10/");
    let kept = |package: Package| package.0.into_iter().filter(|(name, _)| is_kept(name)).collect();
    packages.map(kept).into()
}
