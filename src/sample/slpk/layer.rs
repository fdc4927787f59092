//! The layer's document.

use serde_json::{Value, json};

use super::pages::NODES_PER_PAGE;
use super::{VERSION, degrees};
use crate::geo::Aabb;
use crate::sample::plan::{FIELDS, FieldKind};

const CRS: &str = "http://www.opengis.net/def/crs/EPSG/0/4326";

pub fn document(bounds: Aabb) -> Value {
    let Aabb { min, max } = Aabb::of(bounds.to_obb().corners().map(degrees));
    let reference =
        json!({"wkid": 4326, "latestWkid": 4326, "vcsWkid": 115700, "latestVcsWkid": 115700});
    let columns = FIELDS.iter().enumerate();
    json!({
        "id": 0,
        "version": "{5A3F0C1E-7B42-4D69-9E18-2C6D84B1F037}",
        "name": "Sample city",
        "layerType": "3DObject",
        "capabilities": ["View", "Query"],
        "spatialReference": reference,
        "heightModelInfo": {"heightModel": "ellipsoidal", "vertCRS": "WGS_1984", "heightUnit": "meter"},
        "fullExtent": {"xmin": min.x, "ymin": min.y, "zmin": min.z,
                       "xmax": max.x, "ymax": max.y, "zmax": max.z, "spatialReference": reference},
        "store": store([min.x, min.y, max.x, max.y]),
        "nodePages": {"nodesPerPage": NODES_PER_PAGE, "lodSelectionMetricType": "maxScreenThresholdSQ"},
        "materialDefinitions": [{
            "cullFace": "back",
            "pbrMetallicRoughness": {"baseColorTexture": {"textureSetDefinitionId": 0}, "metallicFactor": 0},
        }],
        "textureSetDefinitions": [{"formats": [{"name": "0", "format": "jpg"}]}],
        "geometryDefinitions": [{"topology": "triangle", "geometryBuffers": [{
            "offset": 8,
            "position": {"type": "Float32", "component": 3},
            "normal": {"type": "Float32", "component": 3},
            "uv0": {"type": "Float32", "component": 2},
            "color": {"type": "UInt8", "component": 4},
            "featureId": {"type": "UInt64", "component": 1, "binding": "per-feature"},
            "faceRange": {"type": "UInt32", "component": 2, "binding": "per-feature"},
        }]}],
        "fields": FIELDS.map(|(name, kind)| json!({"name": name, "alias": name, "type": types(kind).0})),
        "attributeStorageInfo": columns.map(|(column, &field)| storage(column, field)).collect::<Value>(),
    })
}

fn store(extent: [f64; 4]) -> Value {
    json!({
        "profile": "meshpyramids",
        "version": VERSION,
        "resourcePattern": ["3dNodeIndexDocument", "Attributes", "Geometry", "Texture"],
        "extent": extent,
        "indexCRS": CRS,
        "vertexCRS": CRS,
        "normalReferenceFrame": "earth-centered",
        "lodType": "MeshPyramid",
        "lodModel": "node-switching",
        "textureEncoding": ["image/jpeg"],
        "defaultGeometrySchema": {
            "geometryType": "triangles",
            "topology": "PerAttributeArray",
            "header": [{"property": "vertexCount", "type": "UInt32"},
                       {"property": "featureCount", "type": "UInt32"}],
            "ordering": ["position", "normal", "uv0", "color"],
            "vertexAttributes": {
                "position": values("Float32", 3),
                "normal": values("Float32", 3),
                "uv0": values("Float32", 2),
                "color": values("UInt8", 4),
            },
            "featureAttributeOrder": ["id", "faceRange"],
            "featureAttributes": {"id": values("UInt64", 1), "faceRange": values("UInt32", 2)},
        },
    })
}

fn values(value_type: &str, per_element: u32) -> Value {
    json!({"valueType": value_type, "valuesPerElement": per_element})
}

/// The type of a field, and that of its stored values.
fn types(kind: FieldKind) -> (&'static str, &'static str) {
    match kind {
        FieldKind::Id => ("esriFieldTypeOID", "Oid32"),
        FieldKind::Integer => ("esriFieldTypeInteger", "Int32"),
        FieldKind::Real => ("esriFieldTypeDouble", "Float64"),
        FieldKind::Text => ("esriFieldTypeString", "String"),
    }
}

fn storage(column: usize, (name, kind): (&str, FieldKind)) -> Value {
    let word = |property| json!({"property": property, "valueType": "UInt32"});
    let mut storage = json!({
        "key": format!("f_{column}"),
        "name": name,
        "header": [word("count")],
        "ordering": ["attributeValues"],
        "attributeValues": values(types(kind).1, 1),
    });
    if kind == FieldKind::Text {
        storage["header"] = json!([word("count"), word("attributeValuesByteCount")]);
        storage["ordering"] = json!(["attributeByteCounts", "attributeValues"]);
        storage["attributeByteCounts"] = values("UInt32", 1);
        storage["attributeValues"]["encoding"] = json!("UTF-8");
    }
    storage
}
