//! The text of references: paths, escapes and data URIs. No I/O.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use percent_encoding::percent_decode_str;

use super::decode_name;
use crate::scene::{Problem, Result};

/// The path that `reference` names, taken literally, from the file or folder `base`.
pub fn resolve(base: &str, reference: &str) -> String {
    if reference.is_empty() {
        return base.to_owned();
    }
    let mut path = String::with_capacity(base.len() + reference.len() + 1);
    if !reference.starts_with(['/', '\\']) {
        path.push_str(folder_of(base));
    }
    let mut last = "";
    for segment in reference.split(['/', '\\']) {
        last = segment;
        match segment {
            "" | "." => {}
            ".." if !path.is_empty() && path != "../" && !path.ends_with("/../") => {
                path.pop();
                path.truncate(folder_of(&path).len());
            }
            _ => path.extend([segment, "/"]),
        }
    }
    if !matches!(last, "" | "." | "..") {
        path.pop();
    }
    path
}

/// Up to and including the last `/`.
pub fn folder_of(path: &str) -> &str {
    &path[..path.rfind('/').map_or(0, |slash| slash + 1)]
}

/// The path part of a URI reference, decoded.
pub fn path_of(reference: &str) -> Cow<'_, str> {
    let path = reference.split_once('?').map_or(reference, |(path, _)| path);
    // In `block#2.b3dm` the sign is part of a name that nobody escaped.
    let split = path.rsplit_once('#').filter(|(_, fragment)| !fragment.contains(['.', '/', '\\']));
    unescape(split.map_or(path, |(path, _)| path))
}

/// Up to the first `?` or `#`.
pub fn without_suffix(text: &str) -> &str {
    &text[..text.find(['?', '#']).unwrap_or(text.len())]
}

pub fn unescape(text: &str) -> Cow<'_, str> {
    match percent_decode_str(text).into() {
        Cow::Borrowed(_) => Cow::Borrowed(text),
        Cow::Owned(bytes) => Cow::Owned(decode_name(&bytes).into_owned()),
    }
}

/// Whether it starts with a scheme and a host.
pub fn is_url(reference: &str) -> bool {
    let is_scheme = |text: &str| text.len() > 1 && text.bytes().all(|c| c.is_ascii_alphanumeric());
    reference.split_once("://").is_some_and(|(scheme, _)| is_scheme(scheme))
}

/// A URL without the parts that may hold a secret.
pub fn public_part(url: &str) -> String {
    let Some((scheme, rest)) = url.split_once("://") else { return without_suffix(url).into() };
    let authority = &rest[..rest.find(['/', '?', '#']).unwrap_or(rest.len())];
    let host = authority.rfind('@').map_or(0, |at| at + 1);
    // What is no port is the start of a password with an unescaped `/`, `?` or `#`.
    let port = authority[host..].rsplit_once(':').map(|(_, port)| port);
    let is_cut = port.is_some_and(|port| !port.ends_with(']') && port.parse::<u16>().is_err());
    let host = rest.rfind('@').filter(|_| is_cut).map_or(host, |at| at + 1);
    format!("{scheme}://{}", without_suffix(&rest[host..]))
}

pub fn is_data_uri(reference: &str) -> bool {
    reference.get(..5).is_some_and(|scheme| scheme.eq_ignore_ascii_case("data:"))
}

pub fn decode_data_uri(uri: &str) -> Result<Vec<u8>> {
    const LENIENT: GeneralPurposeConfig = GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true);
    const BASE64: GeneralPurpose = GeneralPurpose::new(&base64::alphabet::STANDARD, LENIENT);

    let (header, payload) =
        uri.split_once(',').ok_or_else(|| Problem::malformed("the data URI has no comma"))?;
    let unescaped = percent_decode_str(payload);
    if !header.to_ascii_lowercase().ends_with("base64") {
        return Ok(unescaped.collect());
    }
    let tidy = |byte: u8| match byte {
        b'-' => Some(b'+'),
        b'_' => Some(b'/'),
        _ => Some(byte).filter(|byte| !byte.is_ascii_whitespace()),
    };
    BASE64
        .decode(payload)
        .or_else(|_| BASE64.decode(unescaped.filter_map(tidy).collect::<Vec<_>>()))
        .map_err(|why| Problem::malformed(format!("the data URI is not base64: {why}")))
}
