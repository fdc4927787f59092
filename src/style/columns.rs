//! Evaluation for many rows at once. The results are those of `Expression::at_row`.

use std::ops::Range;

use super::expression::{Expression, Scope};
use super::lanes::Lanes;
use super::value::Value;

/// Few enough that the lanes stay in the processor's cache.
const CHUNK_ROWS: usize = 512;

pub fn chunks(rows: Range<usize>) -> impl Iterator<Item = Vec<usize>> {
    let end = rows.end;
    rows.step_by(CHUNK_ROWS).map(move |start| (start..end.min(start + CHUNK_ROWS)).collect())
}

impl Expression {
    pub fn at_rows<'a>(&'a self, scope: &Scope<'a>, rows: &[usize]) -> Lanes<'a> {
        match self {
            Self::Constant(value) => Lanes::Same(Ok(value.borrowed())),
            Self::Variable(variable) => match scope.column(variable) {
                Some((values, first)) => Lanes::read(values, first, rows),
                None => Lanes::Same(Ok(Value::Undefined)),
            },
            Self::Call(function, arguments) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|it| it.at_rows(scope, rows)).collect();
                Lanes::apply(*function, &arguments, rows.len())
            }
            Self::Chain(first, steps) => {
                steps.iter().fold(first.at_rows(scope, rows), |so_far, (function, operand)| {
                    Lanes::apply(*function, &[so_far, operand.at_rows(scope, rows)], rows.len())
                })
            }
            Self::Logic { stops_at, operands } => {
                let mut sieve = Sieve::new(rows);
                let boolean = |boolean| Lanes::Same(Ok(Value::Boolean(boolean)));
                for operand in operands {
                    sieve.take(scope, (operand, *stops_at), |_| boolean(*stops_at));
                }
                sieve.finish(|_| boolean(!stops_at))
            }
            Self::Conditions(branches, otherwise) => {
                let mut sieve = Sieve::new(rows);
                for (test, result) in branches {
                    sieve.take(scope, (test, true), |rows| result.at_rows(scope, rows));
                }
                sieve.finish(|rows| otherwise.at_rows(scope, rows))
            }
            Self::Array(_)
            | Self::Template(_)
            | Self::Pattern(..)
            | Self::IsClass { .. }
            | Self::ClassName => Lanes::pack(rows.iter().map(|row| self.at_row(scope, *row))),
        }
    }
}

/// Hands each row to the first branch that wants it.
struct Sieve<'a> {
    count: usize,
    /// The rows still undecided, and their lanes.
    rows: Vec<usize>,
    lanes: Vec<usize>,
    /// Results, with the lanes where they belong.
    decided: Vec<(Vec<usize>, Lanes<'a>)>,
}

impl<'a> Sieve<'a> {
    fn new(rows: &[usize]) -> Self {
        let count = rows.len();
        Self { count, rows: rows.to_vec(), lanes: (0..count).collect(), decided: Vec::new() }
    }

    /// Decides the rows for which the test gives what is wanted, or fails.
    fn take(
        &mut self,
        scope: &Scope<'a>,
        (test, wanted): (&'a Expression, bool),
        result: impl FnOnce(&[usize]) -> Lanes<'a>,
    ) {
        if self.rows.is_empty() {
            return;
        }
        let answers = match test.at_rows(scope, &self.rows) {
            Lanes::Booleans(answers) => answers,
            other => self.drop_failures(&other),
        };
        if !answers.contains(&wanted) {
            return;
        }
        let rows = extract(&mut self.rows, &answers, wanted);
        self.decided.push((extract(&mut self.lanes, &answers, wanted), result(&rows)));
    }

    /// Returns the answers for the rows that remain.
    fn drop_failures(&mut self, tested: &Lanes<'a>) -> Vec<bool> {
        let (mut answers, mut faults, mut failed) = (Vec::new(), Vec::new(), Vec::new());
        for lane in 0..self.rows.len() {
            let answer = tested.get(lane).and_then(|value| value.condition());
            failed.push(answer.is_err());
            match answer {
                Ok(answer) => answers.push(answer),
                Err(fault) => faults.push(Err(fault)),
            }
        }
        if !faults.is_empty() {
            extract(&mut self.rows, &failed, true);
            self.decided.push((extract(&mut self.lanes, &failed, true), Lanes::Mixed(faults)));
        }
        answers
    }

    fn finish(mut self, otherwise: impl FnOnce(&[usize]) -> Lanes<'a>) -> Lanes<'a> {
        if !self.rows.is_empty() {
            self.decided.push((std::mem::take(&mut self.lanes), otherwise(&self.rows)));
        }
        if self.decided.len() == 1 {
            return self.decided.swap_remove(0).1;
        }
        self.merge_numbers().or_else(|| self.merge_booleans()).unwrap_or_else(|| {
            let mut outcomes = vec![Ok(Value::Undefined); self.count];
            for (lanes, results) in &self.decided {
                lanes.iter().enumerate().for_each(|(from, to)| outcomes[*to] = results.get(from));
            }
            Lanes::Mixed(outcomes)
        })
    }

    fn merge_numbers(&self) -> Option<Lanes<'a>> {
        let width = self.decided.first()?.1.numeric()?.width;
        let mut numbers = vec![0.0; width * self.count];
        for (lanes, results) in &self.decided {
            let results = results.numeric().filter(|it| it.width == width)?;
            for (from, to) in lanes.iter().enumerate() {
                numbers[to * width..][..width].copy_from_slice(results.lane(from));
            }
        }
        Some(Lanes::Numbers(width, numbers))
    }

    fn merge_booleans(&self) -> Option<Lanes<'a>> {
        let mut booleans = vec![false; self.count];
        for (lanes, results) in &self.decided {
            match results {
                Lanes::Same(Ok(Value::Boolean(it))) => {
                    lanes.iter().for_each(|to| booleans[*to] = *it)
                }
                Lanes::Booleans(all) => {
                    lanes.iter().zip(all).for_each(|(to, it)| booleans[*to] = *it)
                }
                _ => return None,
            }
        }
        Some(Lanes::Booleans(booleans))
    }
}

/// Removes and returns the items whose answer is the one wanted.
fn extract(items: &mut Vec<usize>, answers: &[bool], wanted: bool) -> Vec<usize> {
    let mut taken = vec![0; items.len()];
    let mut kept = 0;
    // Writing to both lists spares a branch that the processor could not predict.
    for (index, answer) in answers.iter().enumerate() {
        let item = items[index];
        taken[index - kept] = item;
        items[kept] = item;
        kept += usize::from(*answer != wanted);
    }
    taken.truncate(items.len() - kept);
    items.truncate(kept);
    taken
}
