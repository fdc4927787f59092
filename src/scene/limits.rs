//! Bounds on what a file may ask of us. Each is well above any real data, and is listed in
//! `docs/limits.md`.

use super::{Code, Problem, Result};

/// Bytes in one resource, after inflating.
pub const RESOURCE_BYTES: usize = 1 << 30;
/// Bytes that one read may decode to, however small its files are.
pub const DECODED_BYTES: usize = 384 << 20;
/// How many more it may decode to for each byte of those files.
pub const DECODED_RATIO: usize = 256;
/// Bytes that a compressed stream may give, beyond that ratio to the part of it that has been read.
pub const INFLATED_BYTES: usize = 128 << 20;
/// Bytes in a scene or settings file.
pub const SAVED_BYTES: usize = 8 << 20;

/// Levels in a tile tree, counted through references to other trees.
pub const TREE_DEPTH: usize = 256;
/// Tiles that one view passes through. A few files that share their children can make any number.
pub const VIEW_TILES: usize = 1 << 18;
/// Tiles that one resource declares to exist without listing them, in a walk of a whole tree.
pub const IMPLIED_TILES: usize = 1 << 24;
/// Tiles that such a walk meets again through shared references, unless it has met more new ones.
pub const REPEATED_TILES: usize = 1 << 18;
/// Tilesets in memory at once that repeat another, through several references to one file.
pub const REPEATED_TILESETS: usize = 8192;
/// Children of one node of a point cloud. Real trees have two to eight.
pub const POINT_NODE_CHILDREN: usize = 4096;
/// Far above the depth of any tree, so that too deep a tree loses only its lowest tiles.
pub const TILESET_BRACKETS: usize = 64 * TREE_DEPTH;
/// Levels of any other nesting: composite tiles, XML, expressions.
pub const NESTING: usize = 64;
/// Levels of brackets in the text of a coordinate system. No real one has half as many.
pub const WKT_NESTING: usize = 24;
/// Redirects of one request.
pub const REDIRECTS: usize = 10;

/// Vertices, or indices, in one mesh.
pub const MESH_ELEMENTS: usize = 48 << 20;
/// Vertices and indices in a whole glTF model, whose primitives can share accessors.
pub const MODEL_ELEMENTS: usize = 2 * MESH_ELEMENTS;
/// Vertices, or indices, in one content, counting every placed copy.
pub const PLACED_ELEMENTS: usize = 1 << 30;
/// Instances, or features, in one content.
pub const CONTENT_ITEMS: usize = 16 << 20;
/// Placed meshes in one content.
pub const CONTENT_PARTS: usize = 1 << 18;
/// A glTF node with several parents is drawn under each, so visits can far outnumber nodes.
pub const PLACED_NODES: usize = 4 * CONTENT_PARTS;
/// Bytes in a glTF accessor that has no view, and so no data to vouch for its count.
pub const UNBACKED_BYTES: usize = 64 << 20;
/// Morph targets that have a weight, in one primitive.
pub const WEIGHTED_TARGETS: usize = 256;
/// Corners in one content whose features list their own geometry, which they can share.
pub const FEATURE_CORNERS: usize = MESH_ELEMENTS / 4;
/// Rows times columns in a file of attributes: sparse records can ask for far more than it holds.
pub const SHEET_CELLS: usize = 64 << 20;
/// Steps from an instance to its parents, over a whole batch table hierarchy.
pub const INHERITANCES: usize = 4 * CONTENT_ITEMS;
/// Texels along one side of a texture.
pub const TEXTURE_SIDE: usize = 16_384;
/// Mip levels that a texture may declare.
pub const TEXTURE_LEVELS: usize = 32;

/// Bytes of expression in a style, counting a define each time that it is used.
pub const STYLE_BYTES: usize = 2 << 20;
/// Bytes in a string, or items in an array, that an expression builds.
pub const BUILT_SIZE: usize = 16 << 10;
/// Bytes in a regular expression once it is translated, and again once it is compiled.
pub const PATTERN_BYTES: usize = 256 << 10;
/// Instructions in a regular expression that backtracks.
pub const PATTERN_INSTRUCTIONS: usize = 16 << 10;
/// Steps of backtracking in one match.
pub const PATTERN_STEPS: usize = 1 << 20;

/// `count`, if it is within `limit`. `what` is a plural, such as "vertices".
pub fn check(what: &str, count: usize, limit: usize) -> Result<usize> {
    if count <= limit {
        return Ok(count);
    }
    Err(Problem::error(Code::TooLarge, format!("{count} {what} is over the limit of {limit}")))
}

pub fn too_deep() -> Problem {
    Problem::error(Code::TooLarge, format!("the tree is more than {TREE_DEPTH} levels deep"))
}

pub fn too_wide() -> Problem {
    Problem::error(Code::TooLarge, format!("the view needs more than {VIEW_TILES} tiles"))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    /// Reads `16`, `16 << 20`, `4 * NAME` and `NAME / 4`.
    fn evaluate(expression: &str, known: &BTreeMap<&str, usize>) -> usize {
        let term = |term: &str| term.replace('_', "").parse().unwrap_or_else(|_| known[term]);
        match expression.split(' ').collect::<Vec<_>>()[..] {
            [only] => term(only),
            [a, "<<", b] => term(a) << term(b),
            [a, "*", b] => term(a) * term(b),
            [a, "/", b] => term(a) / term(b),
            _ => panic!("{expression} cannot be evaluated"),
        }
    }

    #[test]
    fn the_manual_lists_every_limit_with_its_value() {
        let mut in_code = BTreeMap::new();
        let lines = include_str!("limits.rs").lines();
        for constant in lines.filter_map(|line| line.strip_prefix("pub const ")) {
            let (name, value) = constant.trim_end_matches(';').split_once(": usize = ").unwrap();
            in_code.insert(name, evaluate(value, &in_code));
        }
        let row = |line: &'static str| {
            let cells: Vec<_> = line.split('|').map(str::trim).collect();
            let ["", _, value, name, ""] = cells[..] else { return None };
            let name = name.strip_prefix('`')?.strip_suffix('`')?;
            let (number, unit) = value.split_once(' ').unwrap_or((value, ""));
            let power = ["", "KiB", "MiB", "GiB"].iter().position(|it| *it == unit).unwrap();
            Some((name, number.replace(',', "").parse::<usize>().unwrap() << (10 * power)))
        };
        let in_manual: BTreeMap<_, _> =
            include_str!("../../docs/limits.md").lines().filter_map(row).collect();
        assert_eq!(in_code["TREE_DEPTH"], super::TREE_DEPTH);
        assert_eq!(in_manual, in_code);
    }
}
