//! A request header that the user gives. Its value is a secret.

use std::fmt;
use std::str::FromStr;

use ureq::http::{HeaderName, HeaderValue};

use crate::scene::{Problem, Result};

/// These decide how a request or its answer is framed, so they are ours to set.
const RESERVED: [&str; 7] = [
    "accept-encoding",
    "connection",
    "content-length",
    "expect",
    "host",
    "range",
    "transfer-encoding",
];

/// Parsed from `Name: value`.
#[derive(Clone, PartialEq, Eq)]
pub struct Header {
    pub(super) name: HeaderName,
    pub(super) value: HeaderValue,
}

impl FromStr for Header {
    type Err = Problem;

    /// Quotes nothing that was typed: with a misplaced colon, the name holds the secret.
    fn from_str(text: &str) -> Result<Self> {
        let (name, value) = text
            .split_once(':')
            .ok_or_else(|| Problem::malformed("a header is written as \"Name: value\""))?;
        let name = HeaderName::from_str(name.trim())
            .map_err(|_| Problem::malformed("the text before the colon is not a header name"))?;
        if let Some(name) = RESERVED.iter().find(|reserved| name == **reserved) {
            return Err(Problem::unsupported(format!("the header {name} cannot be changed")));
        }
        let mut value = HeaderValue::from_str(value.trim())
            .map_err(|_| Problem::malformed("the header's value holds a control character"))?;
        value.set_sensitive(true);
        Ok(Self { name, value })
    }
}

impl fmt::Debug for Header {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: (hidden)", self.name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn is_checked_and_never_shows_its_value() {
        let header: Header = "X-Key:  a:secret ".parse().unwrap();
        assert_eq!(header.value, "a:secret");
        assert_eq!(format!("{header:?}"), "x-key: (hidden)");
        for text in ["secret", "Bearer secret: x", ": secret", "A: secret\r\nB: c", "Host: secret"]
        {
            assert!(!text.parse::<Header>().unwrap_err().message.contains("secret"));
        }
    }
}
