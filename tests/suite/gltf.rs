//! glTF, old and extended, as tile content.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_8, TAU};

use glam::{Quat, Vec3};
use image::{Rgba, RgbaImage};
use serde_json::json;

use crate::build::images::{self, BLUE, GREEN, RED, WHITE, YELLOW, png};
use crate::build::{Glb, Mesh, Surface, Tile, b3dm};
use crate::harness::{BACKGROUND, Scene, Shot, View};

#[track_caller]
fn render(content: &[u8], view: View) -> Shot {
    let tileset = Tile::cube([0.0; 3], 50.0).content("content").tileset();
    Scene::new().with("tileset.json", tileset).with("content", content).render("tileset.json", view)
}

#[test]
fn version_1_is_drawn_with_the_values_of_its_techniques() {
    let square = Mesh::square([0.0; 3], 1.0);
    let y_up = Vec::from_iter(square.positions.iter().map(|it| Vec3::new(it.x, it.z, -it.y)));
    let picture = png(&images::quadrants());
    let body =
        [bytemuck::cast_slice(&y_up), bytemuck::cast_slice(&square.uvs), &picture[..]].concat();
    let accessor = |shape: &str, offset: usize| json!({"bufferView": "vertices", "byteOffset": offset, "componentType": 5126, "count": 6, "type": shape});
    let mesh = |material: &str| {
        let attributes = json!({"POSITION": "xyz", "TEXCOORD_0": "uv"});
        json!({"primitives": [{"attributes": attributes, "material": material}]})
    };
    let green = json!({"technique": "CONSTANT", "values": {"emission": GREEN.map(|it| f64::from(it) / 255.0)}});
    let text = json!({
        "scenes": {"scene": {"nodes": ["west", "east"]}},
        "nodes": {
            "west": {"meshes": ["photo"], "translation": [-1.2, 0, 0]},
            "east": {"meshes": ["lawn"], "translation": [1.2, 0, 0]},
        },
        "meshes": {"photo": mesh("photo"), "lawn": mesh("lawn")},
        "materials": {
            "photo": {"technique": "shader", "values": {"tex": "texture"}},
            "lawn": {"extensions": {"KHR_materials_common": green}},
        },
        "techniques": {"shader": {"uniforms": {"u_tex": "tex"}}},
        "textures": {"texture": {"source": "image"}},
        "images": {"image": {"extensions": {"KHR_binary_glTF": {"bufferView": "picture"}}}},
        "accessors": {"xyz": accessor("VEC3", 0), "uv": accessor("VEC2", 72)},
        "bufferViews": {
            "vertices": {"buffer": "binary_glTF", "byteLength": 120},
            "picture": {"buffer": "binary_glTF", "byteOffset": 120, "byteLength": picture.len()},
        },
        "buffers": {"binary_glTF": {"uri": "data:,"}},
    })
    .to_string();
    let header = [1, 20 + text.len() + body.len(), text.len(), 0].map(|word| word as u32);
    let glb = [&b"glTF"[..], bytemuck::cast_slice(&header), text.as_bytes(), &body].concat();

    let shot = render(&b3dm(&glb, [0.0; 3]), View::from_above(3.5));
    let points = [[-1.7, 0.5, 0.0], [-0.7, -0.5, 0.0], [0.0; 3], [1.2, 0.0, 0.0]];
    assert_eq!(points.map(|point| shot.color_at(point)), [RED, YELLOW, BACKGROUND, GREEN]);
    shot.assert_matches("gltf-1");
}

#[test]
fn instances_look_like_the_same_boxes_placed_by_nodes() {
    let boxes =
        || Glb::default().with(&Mesh::cuboid([0.0, 0.0, 1.0], [1.0, 0.5, 1.0]), Surface::Lit(RED));
    let steps = [0.0f32, 1.0, 2.0, 3.0];
    let translations = steps.map(|step| [step * 3.0 - 4.5, 0.0, -step]);
    let rotations = steps.map(|step| Quat::from_rotation_y(step * FRAC_PI_8).to_array());
    let scales = steps.map(|step| [1.0, 0.5 + step / 2.0, 1.0]);
    let mut glb = boxes();
    let mut add = |shape: &str, floats: &[f32]| {
        glb.add_floats(json!({"type": shape, "count": 4}), bytemuck::cast_slice(floats))
    };
    let attributes = json!({
        "TRANSLATION": add("VEC3", translations.as_flattened()),
        "ROTATION": add("VEC4", rotations.as_flattened()),
        "SCALE": add("VEC3", scales.as_flattened()),
    });
    let instanced = glb.edited(|document| {
        document["nodes"][0]["extensions"] =
            json!({"EXT_mesh_gpu_instancing": {"attributes": attributes}});
    });
    let by_nodes = boxes().edited(|document| {
        let node = |at: usize| {
            json!({"mesh": 0, "translation": translations[at], "rotation": rotations[at], "scale": scales[at]})
        };
        document["nodes"] = (0..4).map(node).collect();
        document["scenes"][0]["nodes"] = json!([0, 1, 2, 3]);
    });

    let view = View::new([1.0, -9.0, 6.0], [0.0, 1.5, 1.0]);
    let shot = render(&instanced, view);
    shot.assert_looks_like(&render(&by_nodes, view), "gltf-instances-by-nodes");
    shot.assert_matches("gltf-instances");
}

#[test]
fn points_and_every_kind_of_line_are_drawn() {
    let hexagon = |x: f32, y: f32| {
        let corner = |step: u8| Quat::from_rotation_z(f32::from(step) * TAU / 6.0) * Vec3::X;
        let positions = (0..6).map(|step| corner(step) + Vec3::new(x, y, 0.0)).collect();
        Mesh { positions, ..Mesh::default() }
    };
    let glb = Glb::default()
        .with(&hexagon(-1.5, 1.1), Surface::Unlit(RED))
        .with(&hexagon(1.5, 1.1), Surface::Unlit(GREEN))
        .with(&hexagon(-1.5, -1.1), Surface::Unlit(WHITE))
        .with(&hexagon(1.5, -1.1), Surface::Unlit(YELLOW))
        .edited(|document| {
            (0..4).for_each(|mode| document["meshes"][0]["primitives"][mode]["mode"] = mode.into());
        });
    let shot = render(&glb, View::from_above(4.5));
    assert_ne!(shot.color_at([-0.5, 1.1, 0.0]), BACKGROUND);
    assert_eq!(shot.color_at([1.5, -1.1, 0.0]), BACKGROUND);
    shot.assert_matches("gltf-lines-and-points");
}

/// Yellow, nearly opaque on the left and nearly clear on the right.
fn half_clear() -> Surface {
    let [red, green, blue] = YELLOW;
    let texel = |x, _| Rgba([red, green, blue, if x < 32 { 200 } else { 50 }]);
    let mut file = std::io::Cursor::new(Vec::new());
    RgbaImage::from_fn(64, 64, texel).write_to(&mut file, image::ImageFormat::Png).unwrap();
    Surface::Textured(file.into_inner())
}

/// Above: opaque, masked and blended. Below: mirrored, emissive, and a turned texture.
#[test]
fn alpha_modes_mirroring_emission_and_texture_transforms() {
    let square = |x: f32, y: f32| Mesh::square([x, y, 0.0], 0.9);
    let quadrants = || Surface::Textured(png(&images::quadrants()));
    let glb = Glb::default()
        .with(&square(-2.0, 1.0), half_clear())
        .with(&square(0.0, 1.0), half_clear())
        .with(&square(2.0, 1.0), half_clear())
        .with(&square(0.0, -1.0), Surface::Lit([0; 3]))
        .with(&square(2.0, -1.0), quadrants())
        .with(&square(2.0, -1.0), quadrants())
        .edited(|document| {
            let materials = &mut document["materials"];
            materials[1]["alphaMode"] = "MASK".into();
            materials[2]["alphaMode"] = "BLEND".into();
            materials[3]["emissiveFactor"] = json!([0, 1, 1]);
            materials[4]["pbrMetallicRoughness"]["baseColorTexture"]["extensions"] =
                json!({"KHR_texture_transform": {"rotation": FRAC_PI_2, "offset": [0, 1]}});
            let last = document["meshes"][0]["primitives"].as_array_mut().unwrap().pop();
            document["meshes"] = json!([document["meshes"][0], {"primitives": [last]}]);
            document["nodes"] = json!([{"mesh": 0}, {"mesh": 1, "scale": [-1, 1, 1]}]);
            document["scenes"][0]["nodes"] = json!([0, 1]);
        });
    let shot = render(&glb, View::from_above(4.2));
    let at = |x: f64, y: f64| shot.color_at([x, y, 0.0]);

    assert_eq!([at(-1.5, 1.0), at(-0.5, 1.0), at(0.5, 1.0)], [YELLOW, YELLOW, BACKGROUND]);
    let reds = [BACKGROUND, at(2.5, 1.0), at(1.5, 1.0), YELLOW].map(|color| color[0]);
    assert!(reds.is_sorted_by(|less, more| less < more), "blending gives {reds:?}");
    assert_eq!([at(-2.5, -0.5), at(-1.5, -0.5)], [GREEN, RED]);
    assert_eq!(at(0.0, -1.0), [0, 255, 255]);
    assert_eq!([at(1.5, -0.5), at(2.5, -0.5)], [BLUE, RED]);
    shot.assert_matches("gltf-materials");
}
