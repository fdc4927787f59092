//! Each format by URL, against the same data on disk.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::io::{Cursor, Read, Write};
use std::sync::{Arc, LazyLock, Mutex};

use image::RgbaImage;
use serde_json::{Value, json};

use crate::harness::{Request, Response, Run, Scene, Server};

const LAYER: &str = "/city/SceneServer/layers/3";
const SECRET: &str = "s3cr3t";

type Files = Arc<HashMap<String, Vec<u8>>>;

/// The sample city in one format.
struct City {
    /// By path from `/`. A package is there as `/city`, besides its entries.
    files: Files,
    picture: RgbaImage,
}

static TILESET: LazyLock<City> = LazyLock::new(|| City::write("3d-tiles"));
static PACKAGE: LazyLock<City> = LazyLock::new(|| City::write("slpk"));
static S3M: LazyLock<City> = LazyLock::new(|| City::write("s3m"));

impl City {
    fn write(format: &str) -> Self {
        let scene = Scene::new();
        scene.run(&["sample", "city", "--format", format, "--tiles", "5"]).exits_with(0);
        let (mut files, mut pending) = (HashMap::new(), vec![String::new()]);
        if let Ok(package) = fs::read(scene.path("city")) {
            let mut archive = zip::ZipArchive::new(Cursor::new(&package)).unwrap();
            for index in 0..archive.len() {
                let (mut entry, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
                entry.read_to_end(&mut bytes).unwrap();
                files.insert(format!("/{}", String::from_utf8_lossy(entry.name_raw())), bytes);
            }
            files.insert("/city".to_owned(), package);
            pending.clear();
        }
        while let Some(path) = pending.pop() {
            let stored = scene.path(&format!("city{path}"));
            if let Ok(entries) = fs::read_dir(&stored) {
                let names = entries.map(|entry| entry.unwrap().file_name());
                pending.extend(names.map(|name| format!("{path}/{}", name.display())));
            } else {
                files.insert(path, fs::read(stored).unwrap());
            }
        }
        Self { files: Arc::new(files), picture: draw(&scene, "city", &[]).0 }
    }

    fn host(&self) -> Server {
        let files = Arc::clone(&self.files);
        Server::start(move |request| file(&files, &unescaped(request), request))
    }

    #[track_caller]
    fn assert_drawn_from(&self, url: &str) {
        assert!(draw(&Scene::new(), url, &[]).0 == self.picture, "{url} gives another picture");
    }
}

#[track_caller]
fn draw(scene: &Scene, source: &str, flags: &[&str]) -> (RgbaImage, Run) {
    let arguments =
        ["render", source, "-o", "a.png", "--json", "--size=160x120", "--max-error=0.1"];
    let run = if flags.is_empty() { Scene::run } else { Scene::run_logging };
    let run = run(scene, &[&arguments, flags].concat()).exits_with(0);
    let report = run.json();
    assert_eq!(report["problems"], json!([]));
    assert!(
        report["triangles"].as_u64().unwrap() > 4000,
        "the finest level is not drawn: {report}"
    );
    (scene.picture("a.png"), run)
}

fn unescaped(request: &Request) -> String {
    percent_encoding::percent_decode_str(&request.path).decode_utf8_lossy().into_owned()
}

fn file(files: &Files, path: &str, request: &Request) -> Response {
    files.get(path).map_or(Response::status(404), |bytes| Response::file(request, bytes))
}

/// Answers to the REST paths of the package as layer 3, and to no stored name.
fn rest(layers: &Value, request: &Request) -> Response {
    let path = request.path.trim_end_matches('/');
    if path == "/city/SceneServer" {
        return Response::ok(json!({"serviceName": "City", "layers": layers}).to_string());
    }
    let Some(path) = path.strip_prefix(LAYER) else { return Response::status(404) };
    let endings = ["/3dSceneLayer.json", ".json", ".bin", ".jpg", ".png", ".bin.dds", ".ktx2"];
    let names = endings.iter().flat_map(|it| [format!("{path}{it}"), format!("{path}{it}.gz")]);
    let found = names.filter_map(|name| PACKAGE.files.get(&name)).next();
    found.map_or(Response::status(404), |bytes| Response::ok(bytes.clone()))
}

fn service(layers: Value) -> Server {
    LazyLock::force(&PACKAGE);
    Server::start(move |request| rest(&layers, request))
}

fn paths(server: &Server) -> Vec<String> {
    server.requests().into_iter().map(|request| request.path).collect()
}

#[test]
fn a_tileset_opens_by_its_file_or_its_folder() {
    let server = TILESET.host();
    TILESET.assert_drawn_from(&server.url("/tileset.json"));
    TILESET.assert_drawn_from(&server.url("/"));
}

#[test]
fn a_service_costs_one_request_for_each_resource() {
    for path in ["/city/SceneServer", "/city/SceneServer/", LAYER, &format!("{LAYER}/")] {
        let server = service(json!([{"id": 3}]));
        PACKAGE.assert_drawn_from(&server.url(path));
        let paths = paths(&server);
        assert!(paths.iter().all(|path| !path.contains('.')), "{paths:?}");
        assert_eq!(paths.iter().collect::<HashSet<_>>().len(), paths.len(), "{paths:?}");
    }
}

#[test]
fn the_first_of_several_layers_is_taken_as_the_service_lists_it() {
    let mut layer: Value = {
        let stored = &PACKAGE.files["/3dSceneLayer.json.gz"];
        serde_json::from_reader(flate2::read::GzDecoder::new(&stored[..])).unwrap()
    };
    (layer["id"], layer["name"]) = (json!(3), json!("As listed"));
    let server = service(json!([layer, {"id": 4}]));
    let run = Scene::new().run(&["info", &server.url("/city/SceneServer"), "--json"]).exits_with(0);
    assert_eq!(run.json()["name"], "As listed");
    assert!(run.stderr.contains("only layer 3 of the service's 2"), "{}", run.stderr);
    assert_eq!(paths(&server), ["/city/SceneServer".to_owned(), format!("{LAYER}/nodepages/0")]);
}

#[test]
fn the_sublayers_of_a_building_are_under_its_rest_path() {
    LazyLock::force(&PACKAGE);
    let server = Server::start(|request| {
        let inner = request.path.strip_prefix("/SceneServer/layers/0/sublayers/");
        let Some(inner) = inner else {
            let sublayers = json!([{"id": 1, "name": "Walls"}, {"id": 2, "name": "Roofs"}]);
            let building = json!({"layerType": "Building", "sublayers": sublayers});
            return Response::ok(building.to_string());
        };
        let mut request = request.clone();
        request.path = format!("{LAYER}{}", &inner[1..]);
        rest(&Value::Null, &request)
    });
    let url = server.url("/SceneServer/layers/0");
    let report = Scene::new().run(&["info", &url, "--deep", "--json"]).exits_with(0).json();
    assert_eq!(report["sublayers"][1]["name"], "Roofs");
    for id in 1..=2 {
        let nodes = format!("/SceneServer/layers/0/sublayers/{id}/nodes/");
        assert!(paths(&server).iter().any(|path| path.starts_with(&nodes)));
    }
}

#[test]
fn a_server_that_is_away_is_not_taken_for_an_absent_resource() {
    LazyLock::force(&PACKAGE);
    let server = Server::start(|request| match request.path.contains("nodepages") {
        true => Response::status(503).with("Retry-After", "0"),
        false => rest(&Value::Null, request),
    });
    let run = Scene::new().run(&["info", &server.url(LAYER)]).exits_with(1);
    assert!(run.stderr.contains("nodepages/0"), "{}", run.stderr);
    assert!(!paths(&server).iter().any(|path| path.contains("nodes/root")));
}

#[test]
fn a_package_opens_by_ranges_or_extracted() {
    let server = PACKAGE.host();
    PACKAGE.assert_drawn_from(&server.url("/3dSceneLayer.json.gz"));
    let server = Server::start(|request| file(&PACKAGE.files, "/city", request));
    PACKAGE.assert_drawn_from(&server.url("/city.slpk"));
    assert!(server.requests().iter().all(|request| request.header("range").is_some()));
}

#[test]
fn a_host_without_ranges_is_named_as_the_cause() {
    // Large enough that nobody would want it downloaded whole.
    let package = [PACKAGE.files["/city"].clone(), vec![0; 64 << 20]].concat();
    let server = Server::start(move |_| Response::ok(package.clone()));
    let run = Scene::new().run(&["info", &server.url("/city.slpk")]).exits_with(1);
    assert!(run.stderr.contains("range"), "{}", run.stderr);
}

#[test]
fn s3m_opens_from_a_static_host_or_an_iserver() {
    let scp = S3M.files.keys().find(|name| name.ends_with(".scp")).unwrap();
    let host = S3M.host();
    S3M.assert_drawn_from(&host.url(scp));
    let server = Server::start(|request| {
        let path = unescaped(request);
        match path.strip_prefix("/datas/city/data/path") {
            Some(tile) => file(&S3M.files, tile, request),
            None if path == "/datas/city/config" => file(&S3M.files, scp, request),
            None => Response::status(404),
        }
    });
    S3M.assert_drawn_from(&server.url("/datas/city/config"));
}

#[test]
fn secrets_reach_the_server_and_never_the_output() {
    let server = TILESET.host();
    let url = |path: &str| server.url(&format!("{path}?token={SECRET}"));
    let header = format!("X-Key: {SECRET}");
    let flags = ["--header", &header, "--header", "X-Other: 2"];
    let scene = Scene::new();
    let run = |arguments: &[&str]| scene.run_logging(&[arguments, &flags].concat());
    let runs = [
        draw(&scene, &url("/tileset.json"), &flags).1,
        run(&["info", &url("/tileset.json"), "--json"]).exits_with(0),
        run(&["features", &url("/tileset.json")]).exits_with(0),
        run(&["info", &url("/absent.json")]).exits_with(1),
        scene.run(&["info", "one", &url("/two")]).exits_with(2),
        run(&["info", "one", "--header", SECRET]).exits_with(2),
        run(&["info", "one", "--header", "X-Key:", SECRET]).exits_with(2),
    ];
    for Run { stdout, stderr, .. } in runs {
        assert!(!stdout.contains(SECRET) && !stderr.contains(SECRET), "{stdout}{stderr}");
    }
    for request in server.requests() {
        assert_eq!(request.query, format!("token={SECRET}"));
        assert_eq!([request.header("x-key"), request.header("x-other")], [Some(SECRET), Some("2")]);
    }
}

#[test]
fn external_tilesets_and_a_3tz_are_read_and_a_brief_outage_loses_nothing() {
    let mut files = HashMap::clone(&TILESET.files);
    let mut outer: Value = serde_json::from_slice(&files["/tileset.json"]).unwrap();
    outer["root"] = json!({
        "boundingVolume": {"sphere": [4_383_500, -1_092_950, 4_487_400, 2000]},
        "geometricError": 1000,
        "content": {"uri": "../tileset.json"},
    });
    files.insert("/outer/top.json".into(), outer.to_string().into_bytes());
    let mut package = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in TILESET.files.iter() {
        package.start_file(&name[1..], zip::write::SimpleFileOptions::default()).unwrap();
        package.write_all(bytes).unwrap();
    }
    files.insert("/city.3tz".into(), package.finish().unwrap().into_inner());

    // Every path fails the first time that it is asked for.
    let (files, asked) = (Arc::new(files), Mutex::new(HashSet::new()));
    let server =
        Server::start(move |request| match asked.lock().unwrap().insert(request.path.clone()) {
            true => Response::status(503),
            false => file(&files, &request.path, request),
        });
    TILESET.assert_drawn_from(&server.url("/city.3tz"));
    let triangles = |url: &str| draw(&Scene::new(), url, &[]).1.json()["triangles"].clone();
    assert_eq!(triangles(&server.url("/outer/top.json")), triangles(&server.url("/tileset.json")));
}

#[test]
fn connections_are_reused() {
    let server = TILESET.host();
    TILESET.assert_drawn_from(&server.url("/tileset.json"));
    assert!(server.connections() < server.requests().len());
}
