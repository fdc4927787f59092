//! HTTP addresses, and how references resolve against them. No I/O.

use std::fmt::Write;

use percent_encoding::percent_decode_str;

use crate::scene::{Problem, Result};
use crate::store::reference::folder_of;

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
        let (url, userinfo) = Self::absolute(&path, query.unwrap_or_default())?;
        Ok((url, userinfo.map(|it| percent_decode_str(it).collect())))
    }

    pub fn join(&self, reference: &str, author: Author) -> Result<Self> {
        let (mut path, query) = split(reference, author);
        if path.is_empty() {
            return Ok(Self { query: query.unwrap_or_else(|| self.query.clone()), ..self.clone() });
        }
        let query = query.unwrap_or_default();
        if path.starts_with("//") {
            path.insert_str(0, if self.origin.starts_with("https") { "https:" } else { "http:" });
        }
        if has_scheme(&path) {
            return Ok(Self::absolute(&path, query)?.0);
        }
        if !path.starts_with('/') {
            path.insert_str(0, folder_of(&self.path));
        }
        Ok(Self { origin: self.origin.clone(), path: without_dots(&path), query })
    }

    fn absolute(text: &str, query: String) -> Result<(Self, Option<&str>)> {
        let (scheme, rest) = text.split_once("://").ok_or_else(not_http)?;
        let scheme = scheme.to_ascii_lowercase();
        let usual_port = match scheme.as_str() {
            "http" => 80,
            "https" => 443,
            _ => return Err(not_http()),
        };
        let (authority, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        let (userinfo, address) =
            authority.rsplit_once('@').map_or((None, authority), |(user, at)| (Some(user), at));
        let (host, port) = host_and_port(address, usual_port)
            .ok_or_else(|| Problem::malformed("the URL has no valid host and port"))?;
        let mut origin = format!("{scheme}://{}", host.to_ascii_lowercase());
        if port != usual_port {
            let _ = write!(origin, ":{port}");
        }
        Ok((Self { origin, path: without_dots(path), query }, userinfo))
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
        let address = self.origin.split_once("://").map_or("", |(_, address)| address);
        host_and_port(address, 0).is_some_and(|(host, _)| {
            let number = host.trim_matches(['[', ']']).parse::<std::net::IpAddr>();
            host == "localhost" || number.is_ok_and(|number| number.is_loopback())
        })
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

fn host_and_port(address: &str, usual_port: u16) -> Option<(&str, u16)> {
    let (host, port) =
        address.rsplit_once(':').filter(|(_, port)| !port.contains(']')).unwrap_or((address, ""));
    let is_name = |byte: u8| byte.is_ascii_alphanumeric() || b"-._".contains(&byte);
    let is_valid = match host.strip_prefix('[').and_then(|host| host.strip_suffix(']')) {
        Some(number) => number.parse::<std::net::Ipv6Addr>().is_ok(),
        None => !host.is_empty() && host.bytes().all(is_name),
    };
    let port = if port.is_empty() { usual_port } else { port.parse().ok()? };
    is_valid.then_some((host, port))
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

/// `..` stops at the top.
fn without_dots(path: &str) -> String {
    let mut tidy = String::from("/");
    for segment in path.strip_prefix('/').unwrap_or(path).split_inclusive('/') {
        match segment {
            "." | "./" => {}
            ".." | "../" => tidy.truncate(folder_of(&tidy[..tidy.len() - 1]).len().max(1)),
            _ => tidy.push_str(segment),
        }
    }
    tidy
}
