//! Choosing among several encodings of the same thing.

use crate::scene::{Code, Load, Problem, Result, guarded};

/// The first choice that can be read, or `None` if there are no choices.
///
/// Layers often declare more encodings than they hold, so one that is absent or unsupported is
/// passed over in silence. A damaged one is a warning, or the error if no other can be read.
pub fn first_readable<C, T>(
    choices: impl IntoIterator<Item = C>,
    load: &mut Load,
    mut read: impl FnMut(C, &mut Load) -> Result<T>,
) -> Result<Option<T>> {
    let mut failures: Vec<Problem> = Vec::new();
    for choice in choices {
        match guarded(|| read(choice, load)) {
            Ok(value) => {
                failures
                    .retain(|failure| !matches!(failure.code, Code::Missing | Code::Unsupported));
                failures.into_iter().for_each(|failure| load.report(failure.forgiven()));
                return Ok(Some(value));
            }
            Err(problem) if problem.is_interruption() => return Err(problem),
            Err(problem) => failures.push(problem),
        }
    }
    failures.into_iter().min_by_key(|failure| failure.code == Code::Missing).map_or(Ok(None), Err)
}
