//! A scene file as a SOURCE.

use std::fs;

use serde_json::{Value, json};

use crate::harness::{Response, Scene, Server};

fn scene_text(layers: Value) -> String {
    let view = json!({"background": "#102030"});
    json!({"format": "tilescope-scene", "version": 1, "layers": layers, "view": view}).to_string()
}

fn render<'a>(more: &[&'a str]) -> Vec<&'a str> {
    [&["render", "-o", "a.png", "--size=64x48", "--json"], more].concat()
}

#[test]
fn the_commands_read_a_scene_and_flags_win() {
    let scene = Scene::new()
        .with("in/one", scene_text(json!([{"source": "../city.slpk"}])))
        .with("two", scene_text(json!([{"source": "gone.slpk"}, {"source": "city.slpk"}])))
        .with("none", scene_text(json!([{"source": "two"}])));
    scene.run(&["sample", "city.slpk", "--format", "slpk", "--tiles", "1"]).exits_with(0);
    scene.run(&render(&["city.slpk", "--background=#102030"])).exits_with(0);
    let plain = scene.picture("a.png");

    let report = scene.run(&render(&["two"])).exits_with(3).json();
    assert_eq!(report["problems"][0]["code"], "missing");
    assert!(scene.picture("a.png") == plain);
    scene.run(&render(&["in/one", "--background=#ff0000"])).exits_with(0);
    assert_eq!(scene.picture("a.png").get_pixel(0, 0).0, [255, 0, 0, 255]);
    scene.run(&render(&["none"])).exits_with(1);

    let bench = ["bench", "in/one", "--no-draw", "--frames=1", "--size=64x48", "--json"];
    assert_eq!(scene.run(&bench).exits_with(0).json()["tiles_drawn"], 1);
    assert_eq!(scene.run(&["info", "in/one", "--json"]).exits_with(0).json()["format"], "i3s");
    assert!(scene.run(&["features", "two"]).exits_with(1).stderr.contains("has 2 layers"));
    for source in ["in/one", "city.slpk"] {
        let refused = scene.run(&["render", "in/one", "-o", source]).exits_with(1);
        assert!(refused.stderr.contains("is a source"));
    }
}

#[test]
fn a_scene_file_gets_secrets_only_for_a_url_that_is_named_beside_it() {
    let scene = Scene::new();
    scene.run(&["sample", "city.slpk", "--format", "slpk", "--tiles", "1"]).exits_with(0);
    let package = fs::read(scene.path("city.slpk")).unwrap();
    let server = Server::start(move |request| match request.header("x-key") {
        Some(_) if request.query == "token=t" => Response::file(request, &package),
        _ => Response::status(403),
    });
    let url = server.url("/city.slpk");
    let scene = scene.with("s", scene_text(json!([{"source": url, "visible": false}])));
    scene.run(&render(&["s", "--header=X-Key: k"])).exits_with(1);
    let requests = server.requests();
    assert!(!requests.is_empty() && requests.iter().all(|it| it.header("x-key").is_none()));
    let named = format!("{url}?token=t");
    let report = scene.run(&render(&["s", &named, "--header=X-Key: k"])).exits_with(0).json();
    assert_eq!(report["triangles"], 0, "it is the scene's hidden layer, not a second one");
}
