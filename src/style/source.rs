//! The text of an expression, and where it lies in what the user wrote.

use super::StyleError;

pub struct Source<'d> {
    pub text: String,
    document: &'d str,
    /// The part of `document` that `text` comes from; a JSON string begins after its quote.
    start: usize,
    is_escaped: bool,
}

impl<'d> Source<'d> {
    pub fn plain(text: &'d str) -> Self {
        Self { text: text.into(), document: text, start: 0, is_escaped: false }
    }

    /// `json` is a slice of `document`: a string, or a literal that stands for itself.
    pub fn in_document(document: &'d str, json: &str) -> Result<Self, StyleError> {
        let start = offset_in(document, json);
        if json.starts_with(['{', '[']) {
            return Err(error_at(document, start, "expected an expression, in a string"));
        }
        if !json.starts_with('"') {
            return Ok(Self { text: json.into(), document, start, is_escaped: false });
        }
        let text = serde_json::from_str(json)
            .map_err(|_| error_at(document, start, "the string has a bad escape"))?;
        Ok(Self { text, document, start: start + 1, is_escaped: true })
    }

    /// `at` is a byte offset in `text`.
    pub fn error(&self, at: usize, message: impl Into<String>) -> StyleError {
        let mut offset = self.start;
        for character in self.text.get(..at).unwrap_or_default().chars() {
            offset += match self.document.as_bytes().get(offset..) {
                Some([b'\\', b'u', ..]) if self.is_escaped => 6 * character.len_utf16(),
                Some([b'\\', ..]) if self.is_escaped => 2,
                _ => character.len_utf8(),
            };
        }
        error_at(self.document, offset, message)
    }
}

pub fn offset_in(document: &str, slice: &str) -> usize {
    slice.as_ptr().addr().saturating_sub(document.as_ptr().addr())
}

pub fn error_at(document: &str, offset: usize, message: impl Into<String>) -> StyleError {
    let before = &document[..document.floor_char_boundary(offset)];
    let line = before.rsplit('\n').next().unwrap_or_default();
    StyleError {
        line: before.matches('\n').count() + 1,
        column: line.chars().count() + 1,
        message: message.into(),
    }
}
