//! What a user can ask to open.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::{Value, json};

use crate::formats;
use crate::sample::City;
use crate::scene::{Dataset, OpenOptions, Result};
use crate::store::{Header, Resource, is_url, public_name};

#[derive(Clone, PartialEq, Eq)]
pub enum Source {
    /// Or a URL, which may hold a secret.
    Path(PathBuf),
    /// The sample city, made as it is looked at.
    Demo,
}

impl Source {
    pub fn is_url(&self) -> bool {
        matches!(self, Self::Path(path) if is_url(path.to_string_lossy().trim()))
    }

    /// Whether it is a URL of which a part is never shown or stored.
    pub fn has_secret(&self) -> bool {
        matches!(self, Self::Path(url) if self.is_url() && url.to_string_lossy().trim() != self.to_string())
    }

    /// The file or folder, if it is one.
    pub fn local(&self) -> Option<&Path> {
        match self {
            Self::Path(path) if !self.is_url() => Some(path),
            _ => None,
        }
    }

    /// The same from any working folder.
    pub fn absolute(&self) -> Self {
        let whole = self.local().and_then(|path| std::path::absolute(path).ok());
        whole.map_or_else(|| self.clone(), |whole| Self::Path(whole.components().collect()))
    }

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

/// Whatever is stored or copied passes through here, and loses its secrets.
impl Serialize for Source {
    fn serialize<S: Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
        match self {
            Self::Path(path) if path.to_str().is_some() => out.collect_str(self),
            Self::Path(_) => Err(ser::Error::custom(format!("the path {self} is not Unicode"))),
            Self::Demo => json!({"sample": "city"}).serialize(out),
        }
    }
}

impl<'de> Deserialize<'de> for Source {
    fn deserialize<D: Deserializer<'de>>(stored: D) -> std::result::Result<Self, D::Error> {
        match Value::deserialize(stored)? {
            Value::String(path) if !path.is_empty() => Ok(Self::Path(path.into())),
            other if other == json!({"sample": "city"}) => Ok(Self::Demo),
            _ => Err(de::Error::custom(r#"a source is a path, a URL or {"sample": "city"}"#)),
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
