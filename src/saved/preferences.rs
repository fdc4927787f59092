//! The settings and the recent sources, in the platform's configuration folder.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;
use serde::{Deserialize, Serialize};

use super::scene_file::MAX_ERROR;
use super::versioned::{MAX_BYTES, UnknownKeys, Versioned, check_range};
use crate::codec::text;
use crate::files;
use crate::scene::{Code, Problem, Result, Within};
use crate::source::Source;

const MAX_RECENT: usize = 10;

#[derive(Clone, Debug, Default)]
pub struct Preferences {
    /// Where the files are. Without one, nothing is saved.
    pub folder: Option<PathBuf>,
    pub settings: Settings,
    pub recent: Recent,
    /// Why files could not be read. The defaults are used in their place.
    pub problems: Vec<Problem>,
}

impl Preferences {
    pub fn usual_folder() -> Option<PathBuf> {
        if let Some(chosen) = std::env::var_os("TILESCOPE_CONFIG_DIR").filter(|it| !it.is_empty()) {
            return Some(chosen.into());
        }
        let system = etcetera::base_strategy::choose_native_strategy().ok()?;
        // On macOS, Preferences is for the system's own property lists.
        let all = if cfg!(target_os = "macos") { system.data_dir() } else { system.config_dir() };
        Some(all.join("tilescope"))
    }

    pub fn read(folder: PathBuf) -> Self {
        let (settings, recent) = (Settings::read(&folder), Recent::read(&folder));
        let problems = [settings.as_ref().err(), recent.as_ref().err()];
        Self {
            problems: problems.into_iter().flatten().cloned().collect(),
            folder: Some(folder),
            settings: settings.unwrap_or_default(),
            recent: recent.unwrap_or_default(),
        }
    }
}

/// A file of the configuration folder.
pub trait ConfigFile: Versioned + Default {
    const FILE: &str;

    fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(Self::FILE);
        let read = match files::read_start(&path, MAX_BYTES) {
            Ok(bytes) => Self::parse(&text::decode(&bytes)),
            Err(why) if why.kind() == io::ErrorKind::NotFound => Ok(Self::default()),
            Err(why) => Err(Problem::error(Code::Unreadable, format!("it cannot be read: {why}"))),
        };
        read.within(&path.to_string_lossy())
    }

    /// Changes the file as it is now, under a lock, so that no other window's change is lost. One
    /// that cannot be read is left alone.
    fn change(folder: &Path, change: impl FnOnce(&mut Self)) -> Result<Self> {
        let path = folder.join(Self::FILE);
        let unwritable = |why: io::Error| {
            let why = format!("it cannot be written: {why}");
            Problem::error(Code::Unreadable, why).within(&path.to_string_lossy())
        };
        fs::create_dir_all(folder).map_err(unwritable)?;
        let lock = File::options().create(true).append(true).read(true).open(folder.join("lock"));
        let lock = lock.map_err(unwritable)?;
        // Some network file systems have no locks. The write is still whole there.
        let _ = lock.lock();
        let mut contents = Self::read(folder)?;
        change(&mut contents);
        let text = contents.to_text().within(&path.to_string_lossy())?;
        files::write(&path, text.as_bytes()).map_err(unwritable).map(|()| contents)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Theme {
    #[default]
    System,
    Light,
    Dark,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub theme: Theme,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_error: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub memory_mib: Option<u32>,
    #[serde(flatten)]
    unknown: UnknownKeys,
}

impl Versioned for Settings {
    const FORMAT: &str = "tilescope-settings";
    const VERSION: u64 = 1;

    fn check(&self) -> std::result::Result<(), String> {
        check_range("max_error", self.max_error, MAX_ERROR)?;
        check_range("memory_mib", self.memory_mib.map(f64::from), 1.0..=u32::MAX.into())
    }
}

impl ConfigFile for Settings {
    const FILE: &str = "settings.json";
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Recent {
    /// The latest first.
    pub sources: Vec<Source>,
    #[serde(flatten)]
    unknown: UnknownKeys,
}

impl Recent {
    /// Ignores the sample city, and a path that JSON cannot hold.
    pub fn add(&mut self, source: &Source) {
        if matches!(source, Source::Path(path) if path.to_str().is_some()) {
            let public = Source::Path(source.to_string().into());
            self.sources.retain(|other| *other != public);
            self.sources.insert(0, public);
            self.sources.truncate(MAX_RECENT);
        }
    }
}

impl Versioned for Recent {
    const FORMAT: &str = "tilescope-recent";
    const VERSION: u64 = 1;
}

impl ConfigFile for Recent {
    const FILE: &str = "recent.json";
}
