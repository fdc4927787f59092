//! Seeds that are not datasets.

use std::io::{Cursor, Write};

use bytemuck::cast_slice as raw;
use image::ImageFormat;
use serde_json::json;
use zip::CompressionMethod::{Deflated, Stored};

use super::text;

pub fn styles() -> Vec<Vec<u8>> {
    let expressions = [
        r"regExp('^(?<a>S.r)[^\\d-]{1,3}?\\w*\\s(?=\\d)(1|\\u0032)+\\1?$', 'im').test(${t})",
        r"${t} =~ regExp('(?<!b)[\\x41-z\\b]\\B\\cA|a{2,}') || regExp(${t}).exec('a') === null",
        "clamp(${n}, 0, 1) % 2 >= -mix(${v}.x, ${v}[1], 0.5) ? isClass('door') : !isNaN(1e3)",
        "${j.a[1]} + `${t}` + String([1, vec3(${v}, 2)]) !== ${feature['t']}.toString()",
        "length(cross(${POSITION}, normalize(vec3(Math.PI)))) < pow(Number('2'), abs(${n}))",
    ];
    let document = json!({
        "defines": {"high": "${n} > 2", "twice": "${n} * 2"},
        "show": "${high} || getExactClassName() === 'door'",
        "color": {"conditions": [["${twice} < 1", "color('#f80', 0.5)"],
            ["${t} === 'a'", "hsla(0.5, 1, 0.5, 1) * rgb(1, 2, 3)"], ["true", "color('red')"]]},
        "pointSize": "min(${n}, 4)",
        "meta": {"label": "'is ${t}' + ${v}"},
        "extras": {"legend": {"title": "a", "ramp": true, "entries": [["b", "red"]]}},
    });
    let plain = json!({"color": {"conditions": [["${n} >= 1 && ${n} < 5", "color('red')"]]}});
    expressions.map(Vec::from).into_iter().chain([text(document), text(plain)]).collect()
}

pub fn texts() -> Vec<Vec<u8>> {
    const WKT: &str = r#"COMPD_CS["c",PROJCS["p",GEOGCS["g",DATUM["d",SPHEROID["s",6378137,298.25],
        TOWGS84[1,2,3,0,0,0,0]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],
        PROJECTION["Transverse_Mercator"],PARAMETER["central_meridian",9],
        PARAMETER["scale_factor",0.9996],PARAMETER["false_easting",500000],UNIT["metre",1]],
        VERT_CS["v",VERT_DATUM["h",2005],UNIT["foot",0.3048],AUTHORITY["EPSG","5703"]]]"#;
    const XML: &str = "<?xml version='1.0' encoding='GBK'?><!-- c --><a:A b='1 &amp; é'>\
        <B>1 & &#50;<![CDATA[<]]></B><C:D/></a:A>";
    let texts = [
        WKT,
        XML,
        "32632",
        "../a\\./B.JSON?c=d#e\n%62.json",
        "bytes 0-99/1000",
        "https://user:word@example.test:8080/a%20b/é+.json?token=1\n../c?d=2\n//[::1]/e",
        "data:application/json;base64,e30=",
        "X-Key: value",
        "Sun, 06 Nov 1994 08:49:37 GMT",
        r#"{"error": {"code": 498}}"#,
        "#a0b0c0",
        "/* a */ {\"b\": [NaN, -Infinity,], // c\n \"d\\e\": \"\t\"}",
    ];
    let camera = json!({"eye": [0, -3, 2], "target": [0, 0, 0], "up": [0, 0, 1], "fov": 50});
    let section = json!({"shape": "box", "center": [0, 0, 0], "half_size": [1, 1, 1],
        "axes": [[1, 0, 0], [0, 1, 0], [0, 0, 1]]});
    let saved = [
        json!({"format": "tilescope-scene", "version": 1, "camera": camera,
            "layers": [{"source": "https://example.test/a?b", "opacity": 0.5, "style": {},
                "sublayers": [{"name": "a", "visible": true}]}, {"source": {"sample": "city"}}],
            "view": {"background": "#ffffff", "max_error": 8, "section": section},
            "bookmarks": [{"name": "a", "camera": camera}]}),
        json!({"format": "tilescope-settings", "version": 1, "max_error": 8, "memory_mib": 512}),
        json!({"format": "tilescope-recent", "version": 1, "sources": ["a/b.slpk"]}),
    ];
    let wide = "\u{feff}<a>城</a>".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let legacy = b"<a>\xb1\xb1\xbe\xa9</a>".to_vec();
    texts.map(Vec::from).into_iter().chain(saved.map(text)).chain([wide, legacy]).collect()
}

pub fn images() -> Vec<Vec<u8>> {
    let raster = |format| {
        let mut file = Cursor::new(Vec::new());
        image::RgbImage::new(8, 8).write_to(&mut file, format).unwrap();
        file.into_inner()
    };
    let mut images = [ImageFormat::Jpeg, ImageFormat::Png, ImageFormat::WebP].map(raster).to_vec();
    images.push(dds([4, u32::from_le_bytes(*b"DXT1"), 0, 0, 0, 0, 0], &[]));
    images.push(dds([4, u32::from_le_bytes(*b"DX10"), 0, 0, 0, 0, 0], &[99, 3, 0, 1, 0]));
    images.push(dds([0x41, 0, 32, 0xff_0000, 0xff00, 0xff, 0xff00_0000], &[]));
    images.extend([ktx(0, 166, 16), ktx(132, 128, 8), ktx(29, 1, 48)]);
    images
}

/// 4×4, in two levels.
fn dds(pixel_format: [u32; 7], extension: &[u32]) -> Vec<u8> {
    let mut header = [0; 31];
    header[..7].copy_from_slice(&[124, 0xa_1007, 4, 4, 8, 0, 2]);
    header[18] = 32;
    header[19..26].copy_from_slice(&pixel_format);
    header[26] = 0x1000;
    [b"DDS ", raw(&header), raw(extension), &[0x40; 80]].concat()
}

/// 4×4, in one level. As UASTC, the bytes are a block of one colour.
fn ktx(format: u32, color_model: u8, length: u64) -> Vec<u8> {
    let (header, index) =
        ([format, 1, 4, 4, 0, 0, 1, 1, 0, 104, 44, 0, 0], [0, 0, 160, length, length]);
    let mut file = [b"\xabKTX 20\xbb\r\n\x1a\n", raw::<_, u8>(&header), raw(&index)].concat();
    file.extend([44, 0, 0, 0, 0, 0, 0, 0, 2, 0, 40, 0, color_model, 1, 2, 0, 3, 3, 0, 0, 16]);
    file.resize(160, 0);
    file.resize(160 + length as usize, 0x17);
    file
}

pub fn packages() -> Vec<Vec<u8>> {
    let package = |(names, method, is_large): (&[&str], _, _)| {
        let options = zip::write::SimpleFileOptions::default().compression_method(method);
        let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for name in names {
            writer.start_file(*name, options.large_file(is_large)).unwrap();
            writer.write_all(name.repeat(3).as_bytes()).unwrap();
        }
        let mut zip = writer.finish().unwrap().into_inner();
        // A checksum of zero is not compared, so changed entries still read.
        for record in 0..zip.len() {
            if zip[record..].starts_with(b"PK\x01\x02") {
                zip[record + 16..][..4].fill(0);
            }
        }
        zip
    };
    let kinds: [(&[&str], _, _); 3] = [
        (&["tileset.json", "a/B.glb", "a\\城/c"], Stored, false),
        (&["top/3dSceneLayer.json.gz", "top/nodes/0/a", "__MACOSX/top/._a"], Deflated, false),
        (&["./a", "/b/../c"], Stored, true),
    ];
    kinds.map(package).into()
}
