use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde_json::{Value, json};

use super::*;
use crate::formats::open;
use crate::formats::s3m::scp::Scp;
use crate::geo::{Crs, Frame, Geodetic, Georeference};
use crate::scene::{Code, Dataset, OpenOptions, Refine};

const POINT: DVec3 = DVec3::new(3000.0, 4000.0, 5.0);

/// A version 1.0 file of one leaf, which holds a point at `POINT`.
fn tile() -> Vec<u8> {
    let words =
        |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let sized = |bytes: &[u8]| [&words(&[bytes.len() as u32]), bytes].concat();
    let matrix = DMat4::from_translation(POINT).to_cols_array();
    let patches = [
        words(&[1, 0]),
        vec![0; 2 + 32],
        words(&[0, 1]),
        bytemuck::cast_slice(&matrix).to_vec(),
        words(&[1]),
        sized(b"mesh"),
        vec![0; 2],
    ];
    let vertices = words(&[1, 1, 3, 0, 0, 0, 0, 0, 0, 0, 0]);
    let skeletons = [words(&[1]), sized(b"mesh"), vertices, words(&[1, 1, 0x01_01_01, 0, 0])];
    let blocks = [&patches.concat()[..], &skeletons.concat(), &[], &[0; 4], b"{}"].map(sized);
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(&[vec![0; 4], blocks.concat()].concat()).unwrap();
    [1f32.to_le_bytes().to_vec(), sized(&packer.finish().unwrap())].concat()
}

fn open_files(files: &[(&str, Vec<u8>)]) -> Result<Dataset> {
    open(&Resource::in_memory(files.iter().cloned()), OpenOptions::default())
}

fn open_scp(scp: &Value) -> Dataset {
    open_files(&[("a.scp", scp.to_string().into()), ("t/t.s3mb", tile())]).unwrap()
}

fn at(x: f64, y: f64, unit: &str, crs: &str) -> Value {
    json!({"position": {"x": x, "y": y, "z": 10, "units": unit}, "crs": crs, "tiles": [{"url": "./t/t.s3mb"}]})
}

fn assert_at(dataset: &Dataset, expected: DVec3) {
    assert!(content(&dataset.root).bounds().center().distance(expected) < 0.001);
    assert!(dataset.root.volume.distance(expected) < 0.001);
}

fn from_wuhan() -> DVec3 {
    Geodetic::from_degrees(114.0, 30.0, 10.0).ecef_from_enu().transform_point3(POINT)
}

#[test]
fn every_spelling_places_a_dataset_by_its_unit() {
    let newer = json!({"version": "3.01", "lodType": "Add", "rootTiles": [{"url": "t/t.s3mb"}],
        "position": {"point3D": {"x": 114, "y": 30, "z": 10}, "unit": "Degree"}});
    let xml = "<SuperMapCache><sml:Position><sml:X>114</sml:X><sml:Y>30</sml:Y><sml:Z>10</sml:Z>\
        </sml:Position><sml:OSGFiles><sml:FileName>.\\t\\t.osgb</sml:FileName></sml:OSGFiles></SuperMapCache>";
    let datasets = [
        open_scp(&newer),
        open_scp(&at(114.0, 30.0, "Degree", "epsg:4548")),
        open_files(&[("a.scp", xml.into()), ("t/t.s3m", tile())]).unwrap(),
    ];
    datasets.iter().for_each(|dataset| assert_at(dataset, from_wuhan()));
    assert_eq!((&*datasets[0].description.version, datasets[0].root.refine), ("3.01", Refine::Add));
}

#[test]
fn projected_metres_are_reprojected_copies_too() {
    let earth = Georeference {
        crs: Crs::from_code(32650).unwrap(),
        metres_per_height_unit: 1.0,
        geoid: false,
    };
    let (scp, origin) = (at(3e5, 33e5, "Meter", "EPSG:32650"), DVec3::new(3e5, 33e5, 10.0));
    assert_at(&open_scp(&scp), earth.to_ecef(origin + POINT));

    let mut load = Load::default();
    let placement =
        Placement::of(&Scp::parse(scp.to_string().as_bytes(), &mut load).unwrap(), &mut load);
    let mut mock = Mock::of(square());
    mock.patches[0].geodes = (0..=400).map(|n| geode("s", POINT * f64::from(n) / 400.0)).collect();
    let tiles = tiles_in(&Resource::generated(|_| None), placement, [("a.s3mb", mock)]);
    let last = content(&tiles[0]).parts[0].placements().last().unwrap();
    assert!(
        last.transform_point3(DVec3::X).distance(earth.to_ecef(origin + POINT + DVec3::X)) < 0.01
    );
}

#[test]
fn metres_in_no_known_system_are_local() {
    for (crs, warnings) in [("epsg:0", &[][..]), ("epsg:999999", &[Code::Placement])] {
        let dataset = open_scp(&at(1.0, 2.0, "Meter", crs));
        assert_at(&dataset, POINT + DVec3::new(1.0, 2.0, 10.0));
        assert_eq!(dataset.description.frame, Frame::Local);
        assert_eq!(dataset.problems.iter().map(|it| it.code).collect::<Vec<_>>(), warnings);
    }
    let lone = Resource::in_memory([("t", tile())]).join("t");
    assert_at(&open(&lone, OpenOptions::default()).unwrap(), POINT);
}

#[test]
fn a_position_that_cannot_be_read_is_warned_of() {
    let mut scp = at(114.0, 30.0, "Degree", "");
    scp["position"] = json!({"x": null, "y": "n/a"});
    let Dataset { description, problems, .. } = open_scp(&scp);
    assert_eq!((description.frame, problems[0].code), (Frame::Local, Code::Placement));
}

#[test]
fn roots_are_found_through_a_server_layout_or_an_index_tree() {
    let mut scp = at(114.0, 30.0, "Degree", "");
    let served = open_files(&[("config", scp.to_string().into()), ("data/path/t/t.s3mb", tile())]);
    assert_at(&served.unwrap(), from_wuhan());

    scp["tiles"] = json!([{"url": "t/t.json"}, {"url": "gone.s3mb"}]);
    let index = json!({"lodTreeExport": {"tileInfo": {"modelPath": "t.s3mb"}}}).to_string();
    let files =
        [("a.scp", scp.to_string().into()), ("t/t.json", index.into()), ("t/t.s3mb", tile())];
    let indexed = open_files(&files).unwrap();
    assert_at(&indexed, from_wuhan());
    assert_eq!(indexed.problems[0].resource, "gone.s3mb");
    assert_eq!(open_files(&files[..1]).err().map(|problem| problem.code), Some(Code::Missing));
}

#[test]
fn thousands_of_roots_open_without_a_tile_being_read() {
    let root = |n: u32| {
        let corner = |by| json!({"x": n * 10 + by, "y": by, "z": by});
        json!({"url": format!("{n}.s3mb"), "boundingbox": {"min": corner(0), "max": corner(10)}})
    };
    let scp = json!({"tiles": (0..3000).map(root).collect::<Vec<_>>()}).to_string();
    let reads = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&reads);
    let folder = Resource::generated(move |path| match path {
        "a.scp" => Some(scp.clone().into()),
        _ => path.ends_with(".s3mb").then(|| counter.fetch_add(1, Relaxed)).map(|_| tile()),
    });
    let mut tile = open(&folder.join("a.scp"), OpenOptions::default()).unwrap().root;
    assert_eq!(reads.load(Relaxed), 0);
    while tile.content.is_none() {
        let mut below = children(&tile).unwrap();
        assert!(below.len() <= 32);
        tile = below.remove(0);
    }
    assert_eq!((content(&tile).totals().points, reads.load(Relaxed)), (1, 1));
}
