//! The flags that say how a source is opened, and keeping its secrets out of usage errors.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::builder::TypedValueParser;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, Args, Command, ValueEnum};

use crate::formats;
use crate::scene::{Dataset, OpenOptions, Result};
use crate::store::{Header, public_name};

#[derive(Args)]
#[command(next_help_heading = "Source")]
pub struct SourceArguments {
    /// Whether heights above sea level are raised to the ellipsoid
    #[arg(long, default_value = "auto")]
    geoid: Geoid,
    /// A request header for the server of each SOURCE that is a URL; may be repeated
    #[arg(long = "header", value_name = "NAME: VALUE", value_parser = HeaderParser)]
    pub headers: Vec<Header>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Geoid {
    Auto,
    None,
}

impl SourceArguments {
    pub fn options(&self) -> OpenOptions {
        OpenOptions { geoid: self.geoid == Geoid::Auto }
    }

    pub fn open(&self, source: &Path) -> Result<Dataset> {
        formats::open_path(source, self.options(), &self.headers)
    }
}

/// Unlike clap's own parsers, it does not quote a value that it refuses.
#[derive(Clone)]
struct HeaderParser;

impl TypedValueParser for HeaderParser {
    type Value = Header;

    fn parse_ref(
        &self,
        command: &Command,
        _: Option<&Arg>,
        value: &OsStr,
    ) -> std::result::Result<Header, clap::Error> {
        let refuse = |why: &str| {
            let message = format!("invalid value for '--header': {why}\n");
            clap::Error::raw(ErrorKind::ValueValidation, message).with_cmd(command)
        };
        let text = value.to_str().ok_or_else(|| refuse("it is not UTF-8"))?;
        // Left unquoted, the value would be taken for a source, and named as one.
        if text.split_once(':').is_some_and(|(_, value)| value.trim().is_empty()) {
            return Err(refuse("it has no value; put quotes around \"Name: value\""));
        }
        text.parse::<Header>().map_err(|problem| refuse(&problem.message))
    }
}

/// A usage error quotes the argument at fault, which may be a URL with a token, or the value of a
/// header that lacks its quotes.
pub fn without_secrets(mut usage: clap::Error, arguments: &[OsString]) -> clap::Error {
    let has_header = arguments.iter().any(|it| it.as_encoded_bytes().starts_with(b"--header"));
    for kind in [ContextKind::InvalidArg, ContextKind::InvalidValue, ContextKind::InvalidSubcommand]
    {
        let Some(ContextValue::String(typed)) = usage.get(kind) else { continue };
        let is_stray = kind != ContextKind::InvalidValue && !typed.starts_with('-');
        let shown =
            if has_header && is_stray { "…".into() } else { public_name(Path::new(typed)) };
        usage.insert(kind, ContextValue::String(shown));
    }
    usage
}
