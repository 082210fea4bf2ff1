//! From the bytes of a text file to a string.

use std::borrow::Cow;

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Cow<'static, str> {
    let (pairs, rest) = bytes.as_chunks();
    let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
    (String::from_utf16_lossy(&units) + if rest.is_empty() { "" } else { "\u{FFFD}" }).into()
}

fn from_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Cow<'static, str> {
    let decode = |quad: &[u8]| char::from_u32(unit(quad.try_into().ok()?));
    bytes.chunks(4).map(|quad| decode(quad).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Everything that has a meaning is ASCII, so a legacy code page needs no guess: its other bytes
/// become U+FFFD, which is harmless in a comment and an error anywhere else.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    // With no byte-order mark, the zeros in the first character tell the encoding.
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [_, 0, 0, 0, ..] => from_utf32(bytes, u32::from_le_bytes),
        [0, 0, ..] => from_utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [_, 0, ..] => from_utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, ..] => from_utf16(bytes, u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes),
    }
}
