//! Layers built in memory and read through the whole reader.

mod attributes;
mod building;
mod geometry;
mod materials;
mod opening;
mod placement;
mod points;
pub mod seeds;
mod tree;

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::scene::{Children, Code, Content, Dataset, Load, OpenOptions, Result, Severity, Tile};
use crate::store::Resource;

const CENTER: [f64; 3] = [8.5, 47.25, 400.0];
/// Two triangles that face up, in degrees and metres from `CENTER`.
const SQUARE: [[f32; 3]; 6] = [
    [0.0, 0.0, 0.0],
    [1e-4, 0.0, 0.0],
    [1e-4, 1e-4, 0.0],
    [0.0, 0.0, 0.0],
    [1e-4, 1e-4, 0.0],
    [0.0, 1e-4, 0.0],
];
const GEOMETRY: &str = "nodes/7/geometries/0.bin";

/// The arrays of a plain buffer; those that are empty are left out.
#[derive(Clone)]
struct Buffer {
    positions: Vec<[f32; 3]>,
    normals: Vec<[f32; 3]>,
    uvs: Vec<[f32; 2]>,
    colors: Vec<[u8; 4]>,
    regions: Vec<[u16; 4]>,
    id_bytes: usize,
    face_ranges: Vec<[u32; 2]>,
}

impl Buffer {
    fn square() -> Self {
        Self {
            positions: SQUARE.into(),
            normals: vec![[0.0, 0.0, 1.0]; 6],
            uvs: vec![[0.5; 2]; 6],
            colors: vec![[255; 4]; 6],
            regions: Vec::new(),
            id_bytes: 8,
            face_ranges: vec![[1, 1], [0, 0]],
        }
    }

    fn bytes(&self) -> Vec<u8> {
        use bytemuck::cast_slice as raw;
        let counts = [self.positions.len() as u32, self.face_ranges.len() as u32];
        let ids = vec![9; self.id_bytes * self.face_ranges.len()];
        let arrays: [&[u8]; 8] = [
            raw(&counts),
            raw(&self.positions),
            raw(&self.normals),
            raw(&self.uvs),
            raw(&self.colors),
            raw(&self.regions),
            &ids,
            raw(&self.face_ranges),
        ];
        arrays.concat()
    }
}

#[derive(Clone)]
struct Package {
    layer: Value,
    files: BTreeMap<String, Vec<u8>>,
}

impl Package {
    /// A 1.6 layer whose root has one child, `7`, which holds the square.
    fn documented() -> Self {
        let layer = json!({
            "layerType": "3DObject",
            "spatialReference": {"wkid": 4326},
            "store": {"version": "1.6", "normalReferenceFrame": "east-north-up"},
        });
        let mbs = [CENTER[0], CENTER[1], CENTER[2], 20.0];
        let root = json!({"mbs": mbs, "geometryData": null, "children": [{"href": "../7"}]});
        let leaf = json!({
            "mbs": mbs,
            "children": null,
            "lodSelection": [
                {"metricType": "screenSpaceRelative", "maxError": 0.1},
                {"metricType": "maxScreenThreshold", "maxError": 300},
            ],
            "geometryData": [{"href": "./geometries/0"}],
            "sharedResource": {"href": "./shared"},
        });
        Self { layer, files: BTreeMap::new() }
            .with_json("nodes/root/3dNodeIndexDocument.json", &root)
            .with_json("nodes/7/3dNodeIndexDocument.json", &leaf)
            .with_json("nodes/7/shared/sharedResource.json", &json!({}))
            .with(GEOMETRY, Buffer::square().bytes())
    }

    /// A 1.7 layer of four nodes to a page, given each node's children. All draw the square.
    fn paged(children: &[Vec<usize>]) -> Self {
        let mut package = Self::documented();
        package.files.retain(|name, _| name == GEOMETRY);
        package.layer["store"]["version"] = json!("1.7");
        package.layer["nodePages"] = json!({"nodesPerPage": 4});
        package.layer["geometryDefinitions"] = json!([{"geometryBuffers": [
            {"offset": 8, "position": {}, "normal": {}, "uv0": {}, "color": {},
             "featureId": {"type": "UInt64"}, "faceRange": {"type": "UInt32", "component": 2}},
            {"compressedAttributes": {"encoding": "draco"}},
        ]}]);
        let resource = json!({"definition": 0, "resource": 7});
        let node = |children| {
            json!({
                "obb": {"center": CENTER, "halfSize": [3, 4, 12], "quaternion": [0, 0, 0, 1]},
                "lodThreshold": std::f64::consts::FRAC_PI_4 * 90_000.0,
                "children": children,
                "mesh": {"geometry": resource, "material": resource},
            })
        };
        for (page, nodes) in children.chunks(4).enumerate() {
            let nodes: Vec<_> = nodes.iter().map(node).collect();
            package =
                package.with_json(&format!("nodepages/{page}.json"), &json!({"nodes": nodes}));
        }
        package
    }

    fn single() -> Self {
        Self::paged(&[vec![]])
    }

    fn with(mut self, name: &str, bytes: Vec<u8>) -> Self {
        self.files.insert(name.to_owned(), bytes);
        self
    }

    fn with_json(self, name: &str, document: &Value) -> Self {
        self.with(name, document.to_string().into_bytes())
    }

    fn without(mut self, name: &str) -> Self {
        self.files.remove(name).unwrap();
        self
    }

    fn stating(mut self, key: &str, value: Value) -> Self {
        self.layer[key] = value;
        self
    }

    fn all_files(&self) -> BTreeMap<String, Vec<u8>> {
        self.clone().with_json("3dSceneLayer.json", &self.layer).files
    }

    fn open(&self) -> Result<Dataset> {
        open(self.all_files())
    }

    /// The content of the first tile that has any.
    fn read(&self, load: &mut Load) -> Result<Content> {
        let tiles = all_tiles(self.open()?.root, load);
        tiles.iter().find_map(|tile| tile.content.as_ref()).unwrap().content(load)
    }

    /// The same, for a layer with nothing wrong.
    fn content(&self) -> Content {
        let mut load = Load::default();
        let content = self.read(&mut load).unwrap();
        assert_eq!(load.problems, []);
        content
    }
}

fn open(files: impl IntoIterator<Item = (String, Vec<u8>)>) -> Result<Dataset> {
    crate::formats::open(&Resource::in_memory(files), OpenOptions { geoid: false })
}

fn all_tiles(root: Tile, load: &mut Load) -> Vec<Tile> {
    let (mut tiles, mut pending) = (Vec::new(), vec![root]);
    while let Some(tile) = pending.pop() {
        match &tile.children {
            Children::None => {}
            Children::Listed(children) => pending.extend(children.iter().cloned()),
            Children::Deferred(source) => {
                let children = source.children(load);
                pending.extend(load.salvage(children).into_iter().flatten());
            }
        }
        tiles.push(tile);
    }
    tiles
}

fn summary(load: &Load) -> Vec<(Severity, Code, &str)> {
    load.problems
        .iter()
        .map(|problem| (problem.severity, problem.code, &*problem.resource))
        .collect()
}
