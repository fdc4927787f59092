//! Holds `src` to the first table of `docs/architecture.md`, and to the names in `docs/testing.md`.

mod scan;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use self::scan::scan;

/// For each top-level module, the others that it names, each with a file that does so.
type Uses = BTreeMap<String, BTreeMap<String, String>>;

/// Follows the `mod` declarations from `lib.rs`. `read` takes a path below `src`.
fn uses_in_code(read: impl Fn(&str) -> Option<String>) -> Uses {
    let mut uses = Uses::new();
    let mut modules = scan(&read("lib.rs").unwrap(), 0).children;
    while let Some(module) = modules.pop() {
        let mut files = [format!("{module}.rs"), format!("{module}/mod.rs")].into_iter();
        let found = files.find_map(|file| Some((read(&file)?, file)));
        let (source, file) = found.unwrap_or_else(|| panic!("{module} has no file"));
        let found = scan(&source, module.split('/').count());
        let top = module.split('/').next().unwrap();
        let others = found.named.into_iter().filter(|name| name != top);
        uses.entry(top.to_owned()).or_default().extend(others.map(|name| (name, file.clone())));
        modules.extend(found.children.iter().map(|child| format!("{module}/{child}")));
    }
    uses
}

/// The rows of the first table: a module, and what its last cell lists.
fn rows(manual: &str) -> Vec<(&str, BTreeSet<&str>)> {
    let is_row = |line: &&str| line.starts_with('|');
    let table = manual.lines().skip_while(|line| !is_row(line)).take_while(is_row);
    let rows = table.skip(2).map(|line| {
        let cells: Vec<_> = line.split('|').map(str::trim).collect();
        let ["", module, _, uses, ""] = cells[..] else { panic!("not three cells: {line}") };
        (module.trim_matches('`'), uses.split_terminator(", ").collect())
    });
    rows.collect()
}

fn disagreements(manual: &str, code: &Uses) -> Vec<String> {
    let (mut faults, mut above) = (Vec::new(), BTreeSet::new());
    for (module, listed) in rows(manual) {
        let Some(used) = code.get(module) else {
            faults.push(format!("{module} has a row, but is no module"));
            continue;
        };
        for (other, file) in used.iter().filter(|(other, _)| !listed.contains(other.as_str())) {
            faults.push(format!("{file} uses {other}, which the row of {module} does not list"));
        }
        for other in listed {
            if !used.contains_key(other) {
                faults.push(format!("{module} lists {other}, but does not use it"));
            } else if !above.contains(other) {
                faults.push(format!("{module} uses {other}, which is not above it"));
            }
        }
        if !above.insert(module) {
            faults.push(format!("{module} has two rows"));
        }
    }
    let unlisted = code.keys().filter(|module| !above.contains(module.as_str()));
    faults.extend(unlisted.map(|module| format!("{module} has no row")));
    faults
}

/// `files` are paths below `src`, with `/` between their names.
fn misnamed(files: &[String]) -> Vec<String> {
    let mut faults = Vec::new();
    for file in files {
        let Some(module) = file.strip_suffix(".rs") else { continue };
        let count_in =
            |folder| files.iter().filter(|it| it.starts_with(&format!("{folder}/"))).count();
        if count_in(module) > 0 {
            faults.push(format!("{file} should be {module}/mod.rs"));
        }
        let module = module.strip_suffix("/mod").unwrap_or(module);
        let name = module.rsplit('/').next().unwrap();
        if name != "tests" && name.split('_').any(|word| word == "test" || word == "tests") {
            faults.push(format!("{file} should be tests.rs, or have a plain name in tests/"));
        } else if file.ends_with("tests/mod.rs") && count_in(module) == 1 {
            faults.push(format!("{file} should be {module}.rs"));
        }
    }
    faults
}

fn src() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// `folder` is empty, or ends in `/`.
fn files_below(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(src().join(folder)).unwrap().map(Result::unwrap);
    let files = entries.flat_map(|entry| {
        let path = format!("{folder}{}", entry.file_name().display());
        if entry.path().is_dir() { files_below(&format!("{path}/")) } else { vec![path] }
    });
    files.collect()
}

#[test]
fn modules_use_just_what_the_table_says() {
    let code = uses_in_code(|file| fs::read_to_string(src().join(file)).ok());
    let faults = disagreements(include_str!("../../../docs/architecture.md"), &code);
    assert!(faults.is_empty(), "src and docs/architecture.md disagree:\n{}", faults.join("\n"));
}

#[test]
fn the_parts_of_the_renderer_use_just_what_their_table_says() {
    // Read as if `render` were a crate of its own.
    let mut code = uses_in_code(|file| {
        let file = src().join("render").join(if file == "lib.rs" { "mod.rs" } else { file });
        Some(fs::read_to_string(file).ok()?.replace("crate::render::", "crate::"))
    });
    let parts: BTreeSet<String> = code.keys().cloned().collect();
    code.values_mut().for_each(|used| used.retain(|name, _| parts.contains(name)));
    let (_, section) =
        include_str!("../../../docs/drawing.md").split_once("## Where things are").unwrap();
    let faults = disagreements(section, &code);
    assert!(faults.is_empty(), "src/render and docs/drawing.md disagree:\n{}", faults.join("\n"));
}

#[test]
fn files_are_named_in_one_way() {
    let faults = misnamed(&files_below(""));
    assert!(faults.is_empty(), "see docs/testing.md:\n{}", faults.join("\n"));
}

#[test]
fn each_kind_of_disagreement_is_reported() {
    let files = BTreeMap::from([
        ("lib.rs", "mod low; mod high;"),
        ("low.rs", "#[cfg(test)] use crate::high;"),
        ("high/mod.rs", "mod part; use crate::high::part::X;"),
        ("high/part.rs", "use super::super::low;"),
    ]);
    let code = uses_in_code(|file| files.get(file).map(|source| source.to_string()));
    for (rows, expected) in [
        ("|`low`|.| |\n|`high`|.| low |", ""),
        ("|`low`|.| |\n|`high`|.| |", "high/part.rs uses low, which the row of high does not list"),
        ("|`low`|.| high |\n|`high`|.| low |", "low lists high, but does not use it"),
        ("|`high`|.| low |\n|`low`|.| |", "high uses low, which is not above it"),
        ("|`low`|.| |", "high has no row"),
        ("|`low`|.| |\n|`low`|.| |\n|`high`|.| low |", "low has two rows"),
        ("|`low`|.| |\n|`high`|.| low |\n|`gone`|.| |", "gone has a row, but is no module"),
    ] {
        let manual = format!("Text.\n\n|a|b|c|\n|-|-|-|\n{rows}\n\n| Another | table |\n");
        assert_eq!(disagreements(&manual, &code).join("\n"), expected);
    }
}

#[test]
fn each_kind_of_wrong_name_is_reported() {
    for (files, expected) in [
        ("a/mod.rs a/tests.rs a/testing.rs ab.rs b/tests/mod.rs b/tests/latest.rs", ""),
        ("a.rs a/b.rs", "a.rs should be a/mod.rs"),
        ("a/tests/mod.rs", "a/tests/mod.rs should be a/tests.rs"),
        ("a/zip_tests.rs", "a/zip_tests.rs should be tests.rs, or have a plain name in tests/"),
        ("tests_2.rs", "tests_2.rs should be tests.rs, or have a plain name in tests/"),
    ] {
        let files: Vec<_> = files.split(' ').map(str::to_owned).collect();
        assert_eq!(misnamed(&files).join("\n"), expected);
    }
}
