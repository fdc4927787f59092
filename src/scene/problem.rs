//! What is wrong with a source, as data.

use std::cell::Cell;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Once;

use serde::Serialize;

pub type Result<T> = std::result::Result<T, Problem>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Severity {
    /// Something could not be read.
    Error,
    /// The reader forgave it and went on, or it was read and is at fault.
    Warning,
}

/// The kind of a problem. The kebab-case names are printed, so they never change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Code {
    /// The resource does not exist.
    Missing,
    /// It exists, but reading it failed.
    Unreadable,
    /// Its server cannot be reached, or cannot answer now. Later it may.
    Unavailable,
    /// It was no longer wanted. Never shown.
    Cancelled,
    /// Its bytes are in no format that we know.
    UnknownFormat,
    /// It breaks the rules of its format.
    Malformed,
    /// It is valid, but uses something that we do not read.
    Unsupported,
    /// It passes one of the [`limits`](super::limits).
    TooLarge,
    /// It refers back to itself.
    Cycle,
    /// Its place on Earth is unknown or uncertain.
    Placement,
    /// A style does not suit its attributes.
    Style,
    /// Its vertices lie outside its own bounding volume.
    OutsideVolume,
    /// Its vertices lie outside the volume of a tile above it.
    OutsideAncestor,
    /// Its error or threshold does not fall below its parent's.
    DetailOrder,
    /// Its geometry and its attributes disagree on the number of features.
    FeatureCount,
    /// It holds more than a viewer can stream smoothly.
    OversizedTile,
    /// It has a texture that many devices cannot take.
    OversizedTexture,
    /// It lies where no map would.
    ImplausiblePlace,
}

impl Code {
    /// What the producer of the data can do about it.
    pub fn mending(self) -> &'static str {
        match self {
            Self::Missing => "Restore the file, or correct or remove the reference to it.",
            Self::Unreadable => "Check the permissions, token or password, and the disk or server.",
            Self::Unavailable => "Check the address and the network, or try again later.",
            Self::Cancelled => "Try again.",
            Self::UnknownFormat => {
                "Check that the right file is named, and that it is not an error page or encrypted."
            }
            Self::Malformed => {
                "Copy the file again if it was cut short. Otherwise correct the writer, and export again."
            }
            Self::Unsupported => {
                "The data may be sound. To see all of it, export without that feature."
            }
            Self::TooLarge => {
                "Correct the number if it is wrong, or divide the data into smaller parts."
            }
            Self::Cycle => {
                "Remove the reference that leads back, so that each item has one parent."
            }
            Self::Placement => {
                "State a known coordinate system and height datum, or reproject to WGS 84."
            }
            Self::Style => {
                "Correct the expression or symbology to suit the names and types of the fields."
            }
            Self::OutsideVolume => {
                "Compute the volume from the placed vertices. If it is far off, check the transform and the up axis."
            }
            Self::OutsideAncestor => {
                "Grow each tile's volume to hold the content of all the tiles below it."
            }
            Self::DetailOrder => {
                "Make each level refine nearer to the eye than the one above; halving the error is usual."
            }
            Self::FeatureCount => {
                "Write one value of each attribute for each feature, and number the features from 0."
            }
            Self::OversizedTile => "Split the tile, and put a simplified one above the parts.",
            Self::OversizedTexture => "Scale the texture down, or split the tile and its texture.",
            Self::ImplausiblePlace => {
                "Check the origin or root transform, the coordinate system, and the unit of heights."
            }
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(out)
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(out)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct Problem {
    pub severity: Severity,
    pub code: Code,
    /// Empty until some caller that knows names it, with [`Within::within`].
    pub resource: String,
    pub message: String,
}

impl Problem {
    pub fn error(code: Code, message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, code, resource: String::new(), message: message.into() }
    }

    pub fn warning(code: Code, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, message) }
    }

    pub fn malformed(message: impl Into<String>) -> Self {
        Self::error(Code::Malformed, message)
    }

    pub fn unsupported(message: impl Into<String>) -> Self {
        Self::error(Code::Unsupported, message)
    }

    /// The same problem, for when the reader found a way round it.
    pub fn forgiven(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }

    /// Whether it says nothing about the source, so that nothing may be concluded or kept from it.
    pub fn is_interruption(&self) -> bool {
        matches!(self.code, Code::Unavailable | Code::Cancelled)
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.resource.is_empty() {
            write!(out, "{}: ", self.resource)?;
        }
        out.write_str(&self.message)
    }
}

impl std::error::Error for Problem {}

/// Names the resource of a problem that has none yet.
pub trait Within {
    fn within(self, resource: &str) -> Self;
}

impl Within for Problem {
    fn within(mut self, resource: &str) -> Self {
        if self.resource.is_empty() {
            resource.clone_into(&mut self.resource);
        }
        self
    }
}

impl<T> Within for Result<T> {
    fn within(self, resource: &str) -> Self {
        self.map_err(|problem| problem.within(resource))
    }
}

/// For what a reader can do without: any problem but an interruption gives `None`.
pub fn optional<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(problem) if problem.is_interruption() => Err(problem),
        other => Ok(other.ok()),
    }
}

thread_local! {
static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// From now on, a panic that becomes a problem is only logged. Any other prints as before.
pub fn quieten_guarded_panics() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if IS_GUARDED.get() { log::debug!("{panic}") } else { usual(panic) }
        }));
    });
}

/// Turns a panic into a problem: third-party decoders do panic on damaged input.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let was_guarded = IS_GUARDED.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    IS_GUARDED.set(was_guarded);
    outcome.unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str);
        let cause = cause.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause given");
        Err(Problem::malformed(format!("the decoder gave up: {cause}")))
    })
}
