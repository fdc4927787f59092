//! I3S 1.7 packages of 3D objects, with one node page and plain geometry.

use std::io::{Cursor, Read, Write};

use glam::{DQuat, Vec3};
use serde_json::{Value, json};
use zip::write::SimpleFileOptions;

use super::mesh::{Mesh, bounds};
use super::place::Place;

pub enum TextureFile {
    Png(Vec<u8>),
    Dds(Vec<u8>),
}

pub struct Node {
    /// Relative to the package's place.
    mesh: Mesh,
    texture: TextureFile,
    region: Option<[f32; 4]>,
    screen_area: f64,
    children: Vec<Node>,
}

impl Node {
    pub fn new(mesh: Mesh, texture: TextureFile) -> Self {
        Self { mesh, texture, region: None, screen_area: 0.0, children: Vec::new() }
    }

    /// Repeats just this part of the texture: least u and v, then greatest u and v.
    pub fn atlas_region(self, region: [f32; 4]) -> Self {
        Self { region: Some(region), ..self }
    }

    /// The children take over once this node covers more than `screen_area` pixels.
    pub fn refined(self, screen_area: f64, children: impl Into<Vec<Self>>) -> Self {
        Self { screen_area, children: children.into(), ..self }
    }
}

pub struct Slpk {
    place: Place,
    page: Vec<Value>,
    geometry_definitions: Vec<Value>,
    texture_sets: Vec<Value>,
    files: Vec<(String, Vec<u8>)>,
}

impl Slpk {
    /// The package of these nodes, under a root with no mesh. Resources are numbered from 0,
    /// depth first.
    pub fn of(place: Place, nodes: &[Node]) -> Vec<u8> {
        Self::stating(place, nodes, json!({}))
    }

    /// With these members of the layer document replaced.
    pub fn stating(place: Place, nodes: &[Node], members: Value) -> Vec<u8> {
        let mut package = Self {
            place,
            page: vec![Value::Null],
            geometry_definitions: Vec::new(),
            texture_sets: Vec::new(),
            files: Vec::new(),
        };
        let children: Vec<_> = nodes.iter().map(|node| package.add_node(node, 0)).collect();
        let points: Vec<_> = nodes.iter().flat_map(|node| node.mesh.positions.clone()).collect();
        let obb = package.obb(&points).0;
        package.page[0] =
            json!({ "index": 0, "obb": obb, "lodThreshold": 0, "children": children });
        package.add_json("nodepages/0", &json!({ "nodes": package.page }));
        let mut layer = package.layer();
        layer.as_object_mut().unwrap().extend(members.as_object().unwrap().clone());
        package.add_json("3dSceneLayer", &layer);
        package.zip()
    }

    fn add_node(&mut self, node: &Node, parent: usize) -> usize {
        let (index, resource) = (self.page.len(), self.page.len() - 1);
        self.page.push(Value::Null);
        let (obb, center) = self.obb(&node.mesh.positions);
        self.add_geometry(node, center, resource);
        self.add_texture(&node.texture, resource);
        let children: Vec<_> = node.children.iter().map(|it| self.add_node(it, index)).collect();
        let vertices = node.mesh.positions.len();
        self.page[index] = json!({
            "index": index,
            "parentIndex": parent,
            "obb": obb,
            "lodThreshold": node.screen_area,
            "children": children,
            "mesh": {
                "geometry": { "definition": resource, "resource": resource, "vertexCount": vertices },
                "material": { "definition": resource, "resource": resource },
            },
        });
        index
    }

    /// The box, and its centre in the local frame.
    fn obb(&self, points: &[Vec3]) -> (Value, Vec3) {
        let (place, (min, max)) = (self.place, bounds(points));
        let center = min.midpoint(max);
        let offset = place.geodetic_offset(center.as_dvec3());
        let obb = json!({
            "center": [place.longitude + offset.x, place.latitude + offset.y, place.height + offset.z],
            "halfSize": (max - center + 0.01).to_array(),
            "quaternion": DQuat::from_mat4(&place.ecef_from_local()).to_array(),
        });
        (obb, center)
    }

    fn add_geometry(&mut self, node: &Node, center: Vec3, resource: usize) {
        let Mesh { positions, uvs, .. } = &node.mesh;
        let offset = |at: &Vec3| self.place.geodetic_offset((*at - center).as_dvec3()).as_vec3();
        let offsets: Vec<_> = positions.iter().map(offset).collect();
        let mut bytes = [positions.len() as u32, 0].map(u32::to_le_bytes).concat();
        bytes.extend_from_slice(bytemuck::cast_slice(&offsets));
        bytes.extend_from_slice(bytemuck::cast_slice(uvs));
        let floats = |count: usize| json!({ "type": "Float32", "component": count });
        let mut buffer = json!({ "offset": 8, "position": floats(3), "uv0": floats(2) });
        if let Some(region) = node.region {
            let region = region.map(|edge| ((edge * 65535.0).round() as u16).to_le_bytes());
            bytes.extend(region.concat().repeat(positions.len()));
            buffer["uvRegion"] = json!({ "type": "UInt16", "component": 4 });
        }
        self.geometry_definitions.push(json!({ "geometryBuffers": [buffer] }));
        self.add_gzipped(&format!("nodes/{resource}/geometries/0.bin"), &bytes);
    }

    fn add_texture(&mut self, texture: &TextureFile, resource: usize) {
        let folder = format!("nodes/{resource}/textures");
        let (name, format) = match texture {
            TextureFile::Png(file) => {
                self.files.push((format!("{folder}/0.png"), file.clone()));
                ("0", "png")
            }
            TextureFile::Dds(file) => {
                self.add_gzipped(&format!("{folder}/0_0_1.bin.dds"), file);
                ("0_0_1", "dds")
            }
        };
        self.texture_sets.push(json!({ "formats": [{ "name": name, "format": format }] }));
    }

    fn layer(&self) -> Value {
        let material = |set: usize| {
            let texture = json!({ "textureSetDefinitionId": set });
            json!({ "pbrMetallicRoughness": { "baseColorTexture": texture } })
        };
        json!({
            "id": 0,
            "layerType": "3DObject",
            "spatialReference": { "wkid": 4326 },
            "heightModelInfo": { "heightModel": "ellipsoidal", "heightUnit": "meter" },
            "store": { "version": "1.7", "profile": "meshpyramids" },
            "nodePages": {
                "nodesPerPage": self.page.len().next_power_of_two(),
                "lodSelectionMetricType": "maxScreenThresholdSQ",
            },
            "geometryDefinitions": self.geometry_definitions,
            "materialDefinitions": (0..self.texture_sets.len()).map(material).collect::<Value>(),
            "textureSetDefinitions": self.texture_sets,
        })
    }

    fn add_json(&mut self, stem: &str, document: &Value) {
        self.add_gzipped(&format!("{stem}.json"), document.to_string().as_bytes());
    }

    fn add_gzipped(&mut self, name: &str, bytes: &[u8]) {
        let mut packed = Vec::new();
        flate2::read::GzEncoder::new(bytes, Default::default()).read_to_end(&mut packed).unwrap();
        self.files.push((format!("{name}.gz"), packed));
    }

    fn zip(self) -> Vec<u8> {
        let stored =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, bytes) in self.files {
            writer.start_file(name, stored).unwrap();
            writer.write_all(&bytes).unwrap();
        }
        writer.finish().unwrap().into_inner()
    }
}
