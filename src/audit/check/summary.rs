//! Groups findings for people, in bounded memory: counts, and the worst few of each kind.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hasher};

use super::Finding;
use crate::scene::{Code, Problem, Severity};

/// In one group. The last takes in all further wordings.
const KINDS: usize = 10;

#[derive(Clone)]
pub struct Summary {
    groups: BTreeMap<(Severity, Code), Group>,
    examples_per_kind: usize,
}

/// The findings of one severity and code.
#[derive(Clone)]
pub struct Group {
    pub severity: Severity,
    pub code: Code,
    pub kinds: Vec<Kind>,
}

/// Findings whose messages differ only in their numbers and names.
#[derive(Clone)]
pub struct Kind {
    wording: u64,
    pub count: u64,
    /// The worst first, and otherwise in the order found.
    pub examples: Vec<Finding>,
}

impl Group {
    pub fn count(&self) -> u64 {
        self.kinds.iter().map(|kind| kind.count).sum()
    }
}

impl Summary {
    pub fn new(examples_per_kind: usize) -> Self {
        Self { groups: BTreeMap::new(), examples_per_kind }
    }

    pub fn add(&mut self, finding: Finding) {
        let (Problem { severity, code, .. }, wording) =
            (&finding.problem, wording(&finding.problem));
        let (severity, code) = (*severity, *code);
        let Group { kinds, .. } = (self.groups.entry((severity, code))).or_insert_with(|| Group {
            severity,
            code,
            kinds: Vec::new(),
        });
        let known = kinds.iter().position(|kind| kind.wording == wording);
        let at = known.unwrap_or(kinds.len().min(KINDS - 1));
        if at == kinds.len() {
            kinds.push(Kind { wording, count: 0, examples: Vec::new() });
        }
        let Kind { count, examples, .. } = &mut kinds[at];
        *count += 1;
        examples.insert(examples.partition_point(|it| it.excess >= finding.excess), finding);
        examples.truncate(self.examples_per_kind);
    }

    /// Errors first.
    pub fn groups(&self) -> impl Iterator<Item = &Group> {
        self.groups.values()
    }

    pub fn has_any_like(&self, problem: &Problem) -> bool {
        self.groups.contains_key(&(problem.severity, problem.code))
    }

    pub fn count(&self, severity: Severity) -> u64 {
        self.groups().filter(|group| group.severity == severity).map(Group::count).sum()
    }
}

/// A hash of the message without what is quoted, and without words that hold a digit or a path.
fn wording(problem: &Problem) -> u64 {
    let mut hasher = DefaultHasher::new();
    let words = problem.message.split('"').step_by(2).flat_map(str::split_whitespace);
    let varies = |word: &&str| word.contains(|it: char| it.is_ascii_digit() || it == '/');
    words.filter(|word| !varies(word)).for_each(|word| hasher.write(word.as_bytes()));
    hasher.finish()
}
