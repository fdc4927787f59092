//! The flags that say how a source is opened, and keeping its secrets out of usage errors.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::builder::TypedValueParser;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, Args, Command, ValueEnum};

use crate::request::{Overrides, Request};
use crate::scene::{Dataset, Problem, Result, Within};
use crate::source::Source;
use crate::store::{Header, public_name};

#[derive(Args)]
#[command(next_help_heading = "Source")]
pub struct SourceArguments {
    /// Whether heights above sea level are raised to the ellipsoid [default: auto]
    #[arg(long)]
    geoid: Option<Geoid>,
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
    pub fn request(&self, sources: Vec<Source>) -> Request {
        let geoid = self.geoid.map(|geoid| geoid == Geoid::Auto);
        let overrides = Overrides { geoid, ..Overrides::default() };
        Request { inline: None, sources, overrides, headers: self.headers.clone() }
    }

    /// A scene stands for its layer, if it has just one.
    pub fn open(&self, source: &Path) -> Result<Dataset> {
        let mut resolved = self.request(vec![Source::Path(source.to_owned())]).resolve();
        resolved.problems.pop().map_or(Ok(()), Err)?;
        let why = match &resolved.scene.layers[..] {
            [layer] => return layer.open(resolved.scene.open_options(), &self.headers),
            [] => "the scene has no layers".to_owned(),
            layers => {
                let names: Vec<_> = layers.iter().map(|layer| layer.source.to_string()).collect();
                let (count, names) = (names.len(), names.join(", "));
                format!(
                    "the scene has {count} layers, and this command reads one. Name one of: {names}"
                )
            }
        };
        Err(Problem::unsupported(why).within(&public_name(source)))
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
