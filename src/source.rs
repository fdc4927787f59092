//! What a user can ask to open.

use std::path::PathBuf;

use crate::formats;
use crate::sample::City;
use crate::scene::{Dataset, OpenOptions, Result};
use crate::store::{Header, Resource, public_name};

#[derive(Clone, PartialEq, Eq)]
pub enum Source {
    /// Or a URL, which may hold a secret.
    Path(PathBuf),
    /// The sample city, made as it is looked at.
    Demo,
}

impl Source {
    pub fn open(&self, options: OpenOptions, headers: &[Header]) -> Result<Dataset> {
        match self {
            Self::Path(path) => formats::open_path(path, options, headers),
            Self::Demo => {
                let city = City::new(City::DEFAULT_TILES);
                let mut dataset =
                    formats::open(&Resource::generated(move |path| city.file(path)), options)?;
                dataset.description.name = self.to_string();
                Ok(dataset)
            }
        }
    }
}

impl std::fmt::Debug for Source {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{:?}", self.to_string())
    }
}

impl std::fmt::Display for Source {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Path(path) => out.write_str(&public_name(path)),
            Self::Demo => out.write_str("Sample city"),
        }
    }
}
