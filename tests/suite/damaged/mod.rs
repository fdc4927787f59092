//! Damaged and hostile input: a clear problem within 4 GiB, and the sound tiles are still drawn.

mod siblings;

use std::fs;
use std::io::{Cursor, Read, Write};

use glam::{DMat4, DVec3};
use serde_json::{Value, json};
use zip::write::SimpleFileOptions;

use self::siblings::{
    BAD_AT, GOOD_AT, Siblings, assert_good_tile_shows, assert_render_refuses, assert_reported,
    bad_tile, plain, textured,
};
use crate::build::images::{self, GREEN, RED, png};
use crate::build::tile_file::{file, padded};
use crate::build::{Glb, Mesh, Node, Place, Slpk, Surface, TextureFile, b3dm, bombs};
use crate::harness::{Scene, View};

const PLACE: Place = Place::SOMEWHERE;

fn half(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len() / 2]
}

/// A model whose vertices are all zero, and take no room in the file.
fn hollow(vertices: usize, primitives: usize) -> Vec<u8> {
    plain().edited(|gltf| {
        gltf["accessors"] = json!([{ "type": "VEC3", "componentType": 5126, "count": vertices }]);
        let primitive = gltf["meshes"][0]["primitives"][0].take();
        gltf["meshes"][0]["primitives"] = vec![primitive; primitives].into();
    })
}

fn i3dm(model: &[u8], instances: usize) -> Vec<u8> {
    let table = padded(&json!({ "INSTANCES_LENGTH": instances, "POSITION": { "byteOffset": 0 } }));
    let positions = vec![0; 12 * instances];
    let body = [&table[..], &positions, model].concat();
    file(b"i3dm", &[table.len(), positions.len(), 0, 0, 1], &body)
}

#[test]
fn truncated_downloads() {
    let tile = b3dm(&plain().bytes(), [0.0; 3]);
    Siblings::new()
        .content("empty.b3dm", [], "malformed")
        .content("header.b3dm", &tile[..20], "malformed")
        .content("half.b3dm", half(&tile), "malformed")
        .content("vertices.b3dm", &tile[..tile.len() - 40], "malformed")
        .content("gzip.b3dm", half(&bombs::gzip(&tile)), "malformed")
        .content("half.json", half(&bad_tile().tileset()), "malformed")
        .image("half.png", half(&png(&images::checkerboard(64))), "malformed")
        .assert_survives();
}

#[test]
fn lying_lengths_and_indices() {
    let most = u32::MAX as usize;
    let with = |pointer: &str, value: usize| {
        plain().edited(|gltf| *gltf.pointer_mut(pointer).unwrap() = value.into())
    };
    let table = padded(&json!({ "POINTS_LENGTH": 1 << 20, "POSITION": { "byteOffset": 0 } }));
    let mut indexed = plain();
    let indices = json!({ "type": "SCALAR", "count": 3 });
    let indices = indexed.add_floats(indices, bytemuck::cast_slice(&[0f32, 1.0, 99.0]));
    let indexed = indexed.edited(|it| it["meshes"][0]["primitives"][0]["indices"] = indices.into());
    // The decoder of this format checks little, and panics.
    let crunch = [&b"Hx\0\x4a\0\0\0\0\0\x80\0\0\0\x04\0\x04\x01\x01\0"[..], &[0xff; 109]].concat();
    Siblings::new()
        .content("table.b3dm", file(b"b3dm", &[most, 0, 0, 0], &[]), "malformed")
        .content("inner.cmpt", file(b"cmpt", &[most], &[0; 16]), "malformed")
        .content("count.pnts", file(b"pnts", &[table.len(), 0, 0, 0], &table), "malformed")
        .content("count.glb", with("/accessors/0/count", usize::MAX), "too-large")
        .content("offset.glb", with("/bufferViews/0/byteOffset", usize::MAX), "malformed")
        .content("mesh.glb", with("/nodes/0/mesh", 7), "malformed")
        .content("index.glb", indexed, "malformed")
        .image("tables.crn", crunch, "malformed")
        .assert_survives();
}

#[test]
fn numbers_that_are_not_finite() {
    let mut mesh = Mesh::square(BAD_AT, 4.0);
    (mesh.positions[0].x, mesh.positions[1].y) = (f32::NAN, f32::INFINITY);
    let huge = DMat4::from_scale(DVec3::splat(1e308));
    let overflowing = plain().edited(|gltf| {
        let scale = [1e300; 3];
        gltf["nodes"] = json!([{ "scale": scale, "children": [1] }, { "scale": scale, "mesh": 0 }]);
    });
    Siblings::new()
        .content("vertices.glb", Glb::of(&mesh, Surface::Unlit(RED)), "malformed")
        .content("transform.glb", overflowing, "malformed")
        .content(
            "literal.json",
            br#"{"root":{"boundingVolume":{"sphere":[NaN,0,0,1]}}}"#,
            "malformed",
        )
        .tile(bad_tile().transform(huge), ("tileset.json", "malformed"))
        .assert_survives();
}

#[test]
fn cycles_and_deep_nesting() {
    let composite = (0..200).fold(Vec::new(), |inner, _| file(b"cmpt", &[1], &inner));
    let brackets = format!(r#"{{"asset":{{}},"root":{}"#, "[".repeat(100_000));
    let arrays = format!(r#"{{"extras":{}{}}}"#, "[".repeat(9000), "]".repeat(9000));
    let level = r#"{"boundingVolume":{"sphere":[5,0,0,4]},"geometricError":99,"children":["#;
    let tiles = format!(r#"{{"root":{}{}}}"#, level.repeat(1000), "]}".repeat(1000));
    let looped = plain().edited(|gltf| gltf["nodes"][0]["children"] = json!([0]));
    Siblings::new()
        .content("ping.json", bad_tile().content("pong.json").tileset(), "cycle")
        .file("pong.json", bad_tile().content("./ping.json").tileset())
        .content("nodes.glb", looped, "cycle")
        .content("deep.cmpt", composite, "too-large")
        .content("brackets.json", brackets, "too-large")
        .content(
            "table.b3dm",
            file(b"b3dm", &[arrays.len(), 0, 0, 0], arrays.as_bytes()),
            "malformed",
        )
        .content("tiles.json", tiles, "too-large")
        .assert_survives();
}

#[test]
fn decompression_bombs() {
    let zeros = bombs::gzipped_zeros();
    // Few enough bytes to inflate, but each pair would become a value.
    let values = bombs::gzip(&b"0,".repeat(1 << 19)).repeat(16);
    let values = [bombs::gzip(br#"{"asset":{},"meshes":["#), values, bombs::gzip(b"0]}")].concat();
    let draco = plain().edited(|gltf| {
        gltf["buffers"] = json!([{ "uri": "faces.drc" }]);
        let source = json!({ "bufferView": 0, "attributes": { "POSITION": 0 } });
        gltf["meshes"][0]["primitives"][0]["extensions"] =
            json!({ "KHR_draco_mesh_compression": source });
    });
    Siblings::new()
        .content("gzip.b3dm", &zeros, "too-large")
        .content("nested.b3dm", bombs::gzip(&zeros), "too-large")
        .content("values.gltf", values, "too-large")
        .content("draco.glb", draco, "malformed")
        .file("faces.drc", bombs::draco())
        .assert_survives();
}

#[test]
fn giant_textures() {
    Siblings::new()
        .image("wide.png", bombs::png(1 << 20, 0), "too-large")
        .image("square.png", bombs::png(16_384, 1), "too-large")
        .image("square.ktx2", bombs::ktx2(16_384), "too-large")
        .assert_survives();
}

#[test]
fn counts_that_multiply() {
    let doubling = plain().edited(|gltf| {
        let node = |at: usize| json!({ "children": vec![at + 1; 1000] });
        gltf["nodes"] = (0..8).map(node).chain([json!({ "mesh": 0 })]).collect();
    });
    let image_count = 300;
    let repeated_image = textured().edited(|gltf| {
        let primitive = gltf["meshes"][0]["primitives"][0].take();
        let each = |make: &dyn Fn(usize) -> Value| (0..image_count).map(make).collect::<Value>();
        gltf["meshes"][0]["primitives"] =
            each(&|at| json!({ "attributes": primitive["attributes"], "material": at }));
        gltf["materials"] =
            each(&|at| json!({ "pbrMetallicRoughness": { "baseColorTexture": { "index": at } } }));
        gltf["textures"] = each(&|at| json!({ "source": at }));
        gltf["buffers"].as_array_mut().unwrap().push(json!({ "uri": "flat.png" }));
        let view = json!({ "buffer": 1, "byteLength": 1 << 20 });
        gltf["bufferViews"].as_array_mut().unwrap().push(view);
        let view = gltf["bufferViews"].as_array().unwrap().len() - 1;
        gltf["images"] = each(&|_| json!({ "bufferView": view }));
    });
    let inner = b3dm(&hollow(3_000_000, 1), [0.0; 3]);
    Siblings::new()
        .content("nodes.glb", doubling, "too-large")
        .content("primitives.glb", hollow(3_000_000, 1000), "too-large")
        .content("models.cmpt", file(b"cmpt", &[200], &inner.repeat(200)), "too-large")
        .content("instances.i3dm", i3dm(&hollow(900_000, 1), 20_000), "too-large")
        .content("images.glb", repeated_image, "too-large")
        .file("flat.png", bombs::png(2048, 2048))
        .assert_survives();
}

#[test]
fn a_tree_without_end() {
    let subtrees = json!({ "uri": "all.json" });
    let tiling =
        json!({ "subdivisionScheme": "OCTREE", "subtreeLevels": 20, "subtrees": subtrees });
    let endless = bad_tile().refined("ADD", 1e30, []).with("implicitTiling", tiling);
    let (scene, _) = Siblings::new()
        .file("all.json", json!({ "tileAvailability": { "constant": 1 } }).to_string())
        .tile(endless, ("all.json", "too-large"))
        .written();
    assert_render_refuses(&scene, "all.json: the view needs more than");
}

#[test]
fn tilesets_that_each_name_the_next_twice() {
    let names = |level: u32| bad_tile().content(&format!("{level}.json"));
    let doubling =
        |level: u32| bad_tile().refined("ADD", 1e9, [names(level + 1), names(level + 1)]);
    let add = |siblings: Siblings, level| {
        siblings.file(&format!("{level}.json"), doubling(level).tileset())
    };
    let (scene, _) =
        (0..40).fold(Siblings::new(), add).tile(names(0), (".json", "too-large")).written();
    assert_render_refuses(&scene, "repeated tilesets at once is over the limit");
}

#[cfg(unix)]
#[test]
fn pipes_and_devices_are_not_read() {
    let siblings = Siblings::new()
        .tile(bad_tile().content("pipe.b3dm"), ("pipe.b3dm", "unreadable"))
        .tile(bad_tile().content("device.b3dm"), ("device.b3dm", "unreadable"));
    let made = std::process::Command::new("mkfifo").arg(siblings.scene.path("pipe.b3dm")).status();
    assert!(made.unwrap().success());
    std::os::unix::fs::symlink("/dev/zero", siblings.scene.path("device.b3dm")).unwrap();
    siblings.assert_survives();
}

#[test]
fn runaway_styles() {
    let ((scene, _), view) = (Siblings::new().written(), View::from_above(30.0));
    let run = |style: Value| {
        fs::write(scene.path("style.json"), style.to_string()).unwrap();
        let flags = view.arguments();
        let command = ["render", "tileset.json", "-o", "shot.png", "--style", "style.json"];
        let flags = flags.iter().map(String::as_str);
        scene.run_capped(&command.into_iter().chain(flags).collect::<Vec<_>>())
    };
    let nested = format!("{}true{}", "(".repeat(50_000), ")".repeat(50_000));
    assert!(run(json!({ "show": nested })).exits_with(1).stderr.contains("nested"));

    let text = "a".repeat(60);
    let backtracking = format!("regExp('^(a|a?)+\\\\1(?=b)').test('{text}' + ${{name}}) || true");
    let run = run(json!({ "show": backtracking })).exits_with(0);
    assert!(run.stderr.contains("backtracks too much"), "{}", run.stderr);
    assert_good_tile_shows(&scene, view);
}

/// A sound node, and then one for each damaged entry.
fn package(damaged: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let green = png(&image::RgbImage::from_pixel(4, 4, image::Rgb(GREEN)));
    let node = |at| Node::new(Mesh::square(at, 4.0), TextureFile::Png(green.clone()));
    let nodes: Vec<_> =
        [GOOD_AT].into_iter().chain(damaged.iter().map(|_| BAD_AT)).map(node).collect();
    let mut sound = zip::ZipArchive::new(Cursor::new(Slpk::of(PLACE, &nodes))).unwrap();
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for index in 0..sound.len() {
        let (mut entry, mut bytes) = (sound.by_index(index).unwrap(), Vec::new());
        entry.read_to_end(&mut bytes).unwrap();
        let name = String::from_utf8(entry.name_raw().to_vec()).unwrap();
        let replacement = damaged.iter().find(|(start, _)| name.starts_with(start));
        writer.start_file(name, stored).unwrap();
        writer.write_all(replacement.map_or(&bytes, |(_, bytes)| bytes)).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Says in the zip's directory that a stored entry is compressed.
fn set_method(package: &mut [u8], entry: &str, method: u8) {
    let name_at = package.windows(entry.len()).rposition(|it| it == entry.as_bytes()).unwrap();
    package[name_at - 36] = method;
}

#[test]
fn a_damaged_scene_layer_package() {
    let mut bytes = package(&[
        ("nodes/1/geometries", bombs::gzipped_zeros()),
        ("nodes/2/geometries", bombs::deflated_zeros()),
        ("nodes/3/geometries", bombs::zstd_zeros()),
        ("nodes/4/geometries", bombs::draco()),
        ("nodes/5/geometries", vec![6, 0, 0, 0, 0, 0, 0, 0, 1, 2]),
        ("nodes/6/textures", bombs::png(16_384, 1)),
    ]);
    set_method(&mut bytes, "nodes/2/geometries", 8);
    set_method(&mut bytes, "nodes/3/geometries", 93);
    let scene = Scene::new().with("layer.slpk", &bytes).with("half.slpk", half(&bytes));
    let too_large = ["nodes/1", "nodes/2", "nodes/3", "nodes/6"].map(|it| (it, "too-large"));
    let faults = [&too_large[..], &[("nodes/4", "malformed"), ("nodes/5", "malformed")]].concat();
    let flags = View::from_above(30.0).at(PLACE).arguments();
    let tiles = assert_reported(&scene, "layer.slpk", &flags, &faults);
    assert!(tiles.to_string().contains("nodes/0"), "{tiles}");
    assert!(scene.run_capped(&["info", "half.slpk"]).exits_with(1).stderr.contains("half.slpk"));
}

#[test]
fn a_damaged_s3m_dataset() {
    let s3mb =
        |zlib: &[u8]| [&1f32.to_le_bytes()[..], &(zlib.len() as u32).to_le_bytes(), zlib].concat();
    let zlib = |body: &[u8]| {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
        encoder.write_all(body).unwrap();
        encoder.finish().unwrap()
    };
    // One patch of no finite size or range, which has its own file for a child.
    let sphere: &[u8] = bytemuck::cast_slice(&[f64::NAN; 4]);
    let patch =
        [&[1, 0, 0, 0][..], &[0xff; 4], &[1, 0], sphere, &[9, 0, 0, 0], b"loop.s3mb", &[0; 4]]
            .concat();
    let looped = [&[0; 4][..], &(patch.len() as u32).to_le_bytes(), &patch, &[0; 16]].concat();
    let xml = "<a>".repeat(10_000);
    let xml = [&(xml.len() as u32).to_le_bytes(), xml.as_bytes()].concat();
    let damaged = [
        ("bomb.s3mb", s3mb(&bombs::zlib_zeros()), "too-large"),
        ("half.s3mb", half(&s3mb(&zlib(&looped))).to_vec(), "malformed"),
        ("lengths.s3mb", s3mb(&zlib(&[0xff; 64])), "malformed"),
        ("loop.s3mb", s3mb(&zlib(&looped)), "cycle"),
        ("deep.s3m", [&b"s3m\0"[..], &zlib(&xml)].concat(), "too-large"),
    ];
    let mut scene = Scene::new();
    scene.run(&["sample", "city", "--format", "s3m", "--tiles", "1"]).exits_with(0);
    let mut scp: Value =
        serde_json::from_slice(&fs::read(scene.path("city/city.scp")).unwrap()).unwrap();
    let roots = scp["rootTiles"].as_array_mut().unwrap();
    for (name, bytes, _) in &damaged {
        roots.push(json!({ "url": name, "boundingBox": roots[0]["boundingBox"] }));
        scene = scene.with(&format!("city/{name}"), bytes);
    }
    let scene = scene.with("city/city.scp", scp.to_string());
    let faults = damaged.map(|(name, _, code)| (name, code));
    let tiles = assert_reported(&scene, "city/city.scp", &["--size=64x64".into()], &faults);
    assert!(tiles.to_string().contains("tiles/"), "{tiles}");
}

#[test]
fn files_that_vanish_shrink_or_are_replaced_while_open() {
    let names = ["gone.glb", "short.glb", "other.glb"];
    let add = |siblings: Siblings, name| siblings.content(name, plain().bytes(), "");
    let (scene, _) = names.into_iter().fold(Siblings::new(), add).written();
    let map = tilescope::Map::open(scene.path("tileset.json")).unwrap();
    assert_eq!(map.totals().triangles, 8);
    fs::remove_file(scene.path("gone.glb")).unwrap();
    let scene = scene.with("short.glb", half(&plain().bytes())).with("other.glb", "<html>");
    let totals = map.totals();
    assert_eq!((totals.triangles, totals.errors.len()), (2, 3));
    assert!(names.iter().all(|name| totals.errors.iter().any(|error| error.starts_with(name))));

    let bytes = package(&[("nodes/1/textures", png(&images::quadrants()))]);
    let scene = scene.with("layer.slpk", &bytes);
    let map = tilescope::Map::open(scene.path("layer.slpk")).unwrap();
    assert_eq!(map.totals().triangles, 4);
    let second_node = bytes.windows(8).position(|it| it == b"nodes/1/").unwrap();
    let _scene = scene.with("layer.slpk", &bytes[..second_node]);
    let totals = map.totals();
    assert_eq!((totals.triangles, totals.errors.len()), (2, 1), "{:?}", totals.errors);
}
