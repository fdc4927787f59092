//! HTTP addresses, and how references resolve against them. No I/O.

use std::fmt::Write;

use percent_encoding::percent_decode_str;
use url::Host;

use crate::scene::{Problem, Result};

/// Has neither `Debug` nor `Display`, since the query can be a secret.
#[derive(Clone, PartialEq, Eq)]
pub struct Url {
    /// Scheme, host and port, spelled so that equal origins are equal strings.
    pub origin: String,
    /// Escaped, and starting with `/`.
    pub path: String,
    /// Escaped, without the `?`.
    pub query: String,
}

/// Who wrote a reference, which decides what becomes of a `+` in its path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Author {
    /// It goes as `%2B`, since some hosts would take it for a space.
    Document,
    /// It stays, since the address may be signed.
    Server,
}

impl Url {
    /// With the `user:password` before the host, decoded.
    pub fn parse(text: &str) -> Result<(Self, Option<Vec<u8>>)> {
        let (path, query) = split(text, Author::Document);
        let parsed = url::Url::parse(&path).map_err(invalid)?;
        let userinfo = match (parsed.username(), parsed.password()) {
            ("", None) => None,
            (user, None) => Some(user.to_owned()),
            (user, Some(password)) => Some(format!("{user}:{password}")),
        };
        let userinfo = userinfo.map(|it| percent_decode_str(&it).collect());
        Ok((Self::of(&parsed, query.unwrap_or_default())?, userinfo))
    }

    pub fn join(&self, reference: &str, author: Author) -> Result<Self> {
        let (mut path, query) = split(reference, author);
        if path.is_empty() {
            return Ok(Self { query: query.unwrap_or_else(|| self.query.clone()), ..self.clone() });
        }
        // A browser would take the start of a name such as `a.b:c` for a scheme.
        if !path.starts_with('/') && !has_scheme(&path) {
            path.insert_str(0, "./");
        }
        let base = url::Url::parse(&format!("{}{}", self.origin, self.path));
        Self::of(
            &base.and_then(|base| base.join(&path)).map_err(invalid)?,
            query.unwrap_or_default(),
        )
    }

    /// The query is kept apart, since escaping it again could break a signed address.
    fn of(parsed: &url::Url, query: String) -> Result<Self> {
        if !matches!(parsed.scheme(), "http" | "https") {
            return Err(not_http());
        }
        Ok(Self {
            origin: parsed.origin().ascii_serialization(),
            path: parsed.path().into(),
            query,
        })
    }

    /// The text to request, with those parameters of `inherited` that it does not set itself.
    pub fn with_parameters(&self, inherited: &str) -> String {
        let own = || self.query.split('&').filter(|pair| !pair.is_empty());
        let key = |pair: &'_ str| -> Vec<u8> {
            percent_decode_str(pair.split_once('=').map_or(pair, |(key, _)| key)).collect()
        };
        let is_new = |pair: &&str| !pair.is_empty() && own().all(|own| key(own) != key(pair));
        let mut text = format!("{}{}", self.origin, self.path);
        for (index, pair) in own().chain(inherited.split('&').filter(is_new)).enumerate() {
            text.extend([if index == 0 { "?" } else { "&" }, pair]);
        }
        text
    }

    pub fn is_loopback(&self) -> bool {
        url::Url::parse(&self.origin).is_ok_and(|parsed| match parsed.host() {
            Some(Host::Domain(name)) => name == "localhost",
            Some(Host::Ipv4(number)) => number.is_loopback(),
            Some(Host::Ipv6(number)) => number.is_loopback(),
            None => false,
        })
    }
}

/// The text is left out, since it can hold a secret.
fn invalid(why: url::ParseError) -> Problem {
    match why {
        url::ParseError::RelativeUrlWithoutBase => not_http(),
        _ => Problem::malformed("the URL has no valid host and port"),
    }
}

fn not_http() -> Problem {
    Problem::unsupported("only http and https URLs are read")
}

fn has_scheme(text: &str) -> bool {
    text.split_once(':').is_some_and(|(scheme, _)| {
        scheme.starts_with(|first: char| first.is_ascii_alphabetic())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric())
    })
}

/// What comes before the query, and the query, both escaped. The fragment is dropped.
fn split(reference: &str, author: Author) -> (String, Option<String>) {
    let reference = reference.trim();
    let reference = reference.split_once('#').map_or(reference, |(before, _)| before);
    let (path, query) = reference.split_once('?').map_or((reference, None), |(a, b)| (a, Some(b)));
    let mut path = escape(&path.replace('\\', "/"));
    if author == Author::Document {
        path = path.replace('+', "%2B");
    }
    (path, query.map(escape))
}

/// Escapes what a URL cannot hold, and leaves the escapes that are there.
fn escape(text: &str) -> String {
    let (bytes, mut escaped) = (text.as_bytes(), String::with_capacity(text.len()));
    for (at, &byte) in bytes.iter().enumerate() {
        let is_allowed = match byte {
            b'%' => {
                bytes.get(at + 1..at + 3).is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit))
            }
            _ => byte.is_ascii_graphic() && !b"\"<>\\^`{|}".contains(&byte),
        };
        if is_allowed {
            escaped.push(byte.into());
        } else {
            let _ = write!(escaped, "%{byte:02X}");
        }
    }
    escaped
}
