//! Bounds on what a file of any format may ask of us. A limit that is about one format or one
//! module is in a `limits.rs` there. Each is well above any real data, and is listed in
//! `docs/limits.md`.

use super::{Code, Problem, Result};

/// Bytes in one resource, after inflating.
pub const RESOURCE_BYTES: usize = 1 << 30;
/// Bytes that one read may decode to, however small its files are.
pub const DECODED_BYTES: usize = 384 << 20;
/// How many more it may decode to for each byte of those files.
pub const DECODED_RATIO: usize = 256;

/// Levels in a tile tree, counted through references to other trees.
pub const TREE_DEPTH: usize = 256;
/// Tiles that one view passes through. A few files that share their children can make any number.
pub const VIEW_TILES: usize = 1 << 18;
/// Levels of anything else that is read by recursion.
pub const NESTING: usize = 64;

/// Vertices, or indices, in one mesh.
pub const MESH_ELEMENTS: usize = 48 << 20;
/// Vertices, or indices, in one content, counting every placed copy.
pub const PLACED_ELEMENTS: usize = 1 << 30;
/// Instances, or features, in one content.
pub const CONTENT_ITEMS: usize = 16 << 20;
/// Placed meshes in one content.
pub const CONTENT_PARTS: usize = 1 << 18;
/// Texels along one side of a texture.
pub const TEXTURE_SIDE: usize = 16_384;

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
    use std::fs;
    use std::path::Path;

    /// The text of every `limits.rs` in or below a folder.
    fn limit_files(folder: &Path) -> Vec<String> {
        let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        let below = paths.filter(|path| path.is_dir()).flat_map(|path| limit_files(&path));
        below.chain(fs::read_to_string(folder.join("limits.rs"))).collect()
    }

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
        let files = limit_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
        // This file comes first as well, since the others use its values.
        let lines = include_str!("limits.rs").lines().chain(files.iter().flat_map(|it| it.lines()));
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
