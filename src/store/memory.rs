//! Stores with no files behind them.

use super::{Store, missing};
use crate::scene::Result;

/// Makes each file when it is asked for, and so cannot list them.
pub struct Generated<F>(pub F);

impl<F: Fn(&str) -> Option<Vec<u8>> + Send + Sync> Store for Generated<F> {
    fn read(&self, path: &str) -> Result<Vec<u8>> {
        self.0(path).ok_or_else(missing)
    }

    fn contains(&self, path: &str) -> bool {
        path.is_empty() || self.0(path).is_some()
    }

    fn list(&self, _folder: &str) -> Vec<String> {
        Vec::new()
    }
}

#[cfg(any(test, feature = "fuzz"))]
pub struct Files(pub std::collections::BTreeMap<String, Vec<u8>>);

#[cfg(any(test, feature = "fuzz"))]
impl Files {
    fn find(&self, path: &str) -> Option<&Vec<u8>> {
        let in_other_case =
            || self.0.iter().find(|(name, _)| super::folded(name) == super::folded(path));
        self.0.get(path).or_else(|| in_other_case().map(|(_, bytes)| bytes))
    }
}

#[cfg(any(test, feature = "fuzz"))]
impl Store for Files {
    fn read(&self, path: &str) -> Result<Vec<u8>> {
        self.find(path).cloned().ok_or_else(missing)
    }

    fn contains(&self, path: &str) -> bool {
        if super::names_folder(path) {
            !self.list(path).is_empty()
        } else {
            self.find(path).is_some()
        }
    }

    fn list(&self, folder: &str) -> Vec<String> {
        let children = self.0.keys().filter_map(|path| super::child_of(folder, path));
        let mut names: Vec<_> = children.map(str::to_owned).collect();
        names.dedup();
        names
    }

    fn site(&self) -> std::sync::Arc<super::web::Site> {
        super::web::Site::offline().into()
    }
}
