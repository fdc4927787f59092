//! Takes the branches that constants switch off out of a shader's text. A driver would drop them
//! too, but only after compiling them and all that they call, which delays the first picture.

/// Goes by the layout of our own WGSL: `if` has a line to itself, and its `}` the same indent.
/// Whatever it does not understand stays.
pub fn without_dead_branches(text: &str, constants: &[(&str, bool)]) -> String {
    let lines = Vec::from_iter(text.lines());
    let (mut kept, mut rest) = (String::with_capacity(text.len()), &lines[..]);
    while let Some((line, after)) = rest.split_first() {
        rest = after;
        match dead_lines(line, after, constants) {
            Some(count) => rest = &after[count..],
            None => kept.extend([line, "\n"]),
        }
    }
    kept
}

/// How many of the lines after one belong to it, if it starts a dead branch that has no `else`.
fn dead_lines(line: &str, after: &[&str], constants: &[(&str, bool)]) -> Option<usize> {
    let statement = line.trim_start();
    let condition = statement.strip_prefix("if ")?.strip_suffix(" {")?;
    if condition.contains('(') {
        return None;
    }
    let is_false = |term: &str| match term.strip_prefix('!') {
        Some(name) => constants.contains(&(name, true)),
        None => constants.contains(&(term, false)),
    };
    if !condition.split(" || ").all(|terms| terms.split(" && ").any(is_false)) {
        return None;
    }
    let indent = &line[..line.len() - statement.len()];
    let closes = |line: &&str| line.strip_prefix(indent).is_some_and(|it| it.starts_with('}'));
    let end = after.iter().position(closes)?;
    (after[end].trim() == "}").then_some(end + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    const CONSTANTS: &[(&str, bool)] = &[("ON", true), ("OFF", false)];

    #[test]
    fn a_branch_goes_only_if_it_can_never_run() {
        let dead = ["OFF", "!ON", "ON && OFF", "OFF || !ON", "x > 1 && OFF"];
        let live = ["ON", "!OFF", "OFF || ON", "OFF || x", "UNKNOWN", "!(x && OFF && y)"];
        let text = |it| format!("a\n  if {it} {{\n    if x {{\n      b\n    }}\n  }}\nc\n");
        for condition in dead {
            assert_eq!(without_dead_branches(&text(condition), CONSTANTS), "a\nc\n", "{condition}");
        }
        for text in live.map(text) {
            assert_eq!(without_dead_branches(&text, CONSTANTS), text);
        }
    }

    #[test]
    fn a_branch_with_an_else_stays() {
        let text = "if OFF {\n  a\n} else if OFF {\n  b\n}\n";
        assert_eq!(without_dead_branches(text, CONSTANTS), text);
    }
}
