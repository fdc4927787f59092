//! The framing that the binary tile formats share.

use bytemuck::cast_slice;
use serde_json::Value;

pub fn file(magic: &[u8; 4], words: &[usize], body: &[u8]) -> Vec<u8> {
    let words = [&[1, 12 + 4 * words.len() + body.len()], words].concat();
    let words: Vec<u32> = words.into_iter().map(|word| word as u32).collect();
    [magic, cast_slice(&words), body].concat()
}

pub fn padded(json: &Value) -> Vec<u8> {
    let mut text = json.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(8), b' ');
    text
}
