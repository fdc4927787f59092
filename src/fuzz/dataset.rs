//! Reads a dataset as the viewer would, and holds it to what the scene's types promise.

use std::collections::VecDeque;
use std::hint::black_box;

use super::bundle;
use crate::codec;
use crate::scene::{
    Children, Content, ContentSource, Features, Load, Mesh, OpenOptions, Texels, Texture, limits,
};
use crate::store::Resource;
use crate::style::{Input, Style};

/// A few bytes can rightly describe an endless tree.
const MOST_TILES: usize = 24;
/// Likewise millions of features with no properties.
const MOST_ROWS: usize = 64;

/// Opens a bundle of files: a lone one by its name, several as a folder.
pub fn open(input: &[u8]) -> bool {
    let files = bundle::files(input);
    let entry = if let [(name, _)] = &files[..] { name.clone() } else { String::new() };
    let source = Resource::in_memory(files).join(&entry);
    let Ok(dataset) = crate::formats::open(&source, OpenOptions::default()) else { return false };
    let style = dataset.description.style.and_then(|json| Style::parse(&json.to_string()).ok());
    let mut load = Load { block_compression: input.len().is_multiple_of(2), ..Load::default() };
    let (mut pending, mut draws) = (VecDeque::from([dataset.root]), false);
    for _ in 0..MOST_TILES {
        let Some(tile) = pending.pop_front() else { break };
        black_box((tile.volume.obb(), tile.volume.distance(glam::DVec3::ONE)));
        pending.extend(match tile.children {
            Children::None => Vec::new(),
            Children::Listed(tiles) => tiles,
            Children::Deferred(source) => {
                load.reading(&source.name(), |load| source.children(load)).unwrap_or_default()
            }
        });
        if let Some(source) = tile.content {
            let content = read(&*source, style.as_ref(), &mut load);
            draws |= !content.parts.is_empty();
            pending.extend(content.tiles);
        }
    }
    draws
}

fn read(source: &dyn ContentSource, style: Option<&Style>, load: &mut Load) -> Content {
    let name = source.names().concat();
    black_box(load.reading(&name, |load| source.tiles(load)).is_ok());
    let content = load.reading(&name, |load| source.content(load)).unwrap_or_default();
    check_content(&content);
    check_features(&load.reading(&name, |load| source.features(load)).unwrap_or_default(), style);
    content
}

fn check_content(content: &Content) {
    black_box(content.totals());
    for part in content.parts.iter().take(MOST_ROWS) {
        if let Err(problem) = Mesh::clone(&part.mesh).validated() {
            panic!("a reader let through: {problem}");
        }
        let material = &part.material;
        let overlay = material.overlay.as_ref().map(|(_, overlay)| overlay);
        for used in material.texture.iter().chain(overlay).chain(&material.feature_texture) {
            check_texture(&used.texture);
        }
        if let Some(ids) = &material.feature_texture {
            assert_eq!(ids.texture.texels, Texels::Rgba8, "feature ids are compressed");
        }
    }
    // Each feature costs memory as soon as a style is applied.
    let features = content.feature_count as usize;
    assert!(features <= limits::MESH_ELEMENTS, "a content claims {features} features");
}

fn check_features(features: &Features, style: Option<&Style>) {
    for table in &features.tables {
        assert!(table.rows <= limits::MESH_ELEMENTS, "a table claims {} rows", table.rows);
        assert!([0, table.rows].contains(&table.ids.len()), "the ids do not match the rows");
        assert!(table.classes.len() <= table.rows, "there are more classes than rows");
        for row in (0..table.rows.min(4)).chain(table.rows.checked_sub(1)) {
            black_box(table.properties(row));
        }
    }
    if let Some(style) = style {
        black_box(style.evaluate(&Input { count: MOST_ROWS, features, points: &[] }));
    }
}

pub fn image(input: &[u8]) -> bool {
    let decodes = |blocks| {
        let texture = Load::default().reading("", |_| codec::image::decode(input, blocks));
        texture.inspect(check_texture).is_ok()
    };
    decodes(false) & decodes(true)
}

fn check_texture(texture: &Texture) {
    assert_eq!(Texture::check_size(texture.width, texture.height), Ok(()));
    let levels = texture.levels.len() as u32;
    assert!((1..=texture.full_level_count()).contains(&levels), "a texture is {texture:?}");
    for (level, bytes) in (0..).zip(&texture.levels) {
        let (width, height) = texture.level_size(level);
        assert_eq!(bytes.len(), texture.texels.level_bytes(width, height), "in {texture:?}");
    }
}
