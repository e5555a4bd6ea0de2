//! Bytes to text: the one place that knows about encodings.

use std::path::Path;

use crate::error::{Error, Result};

/// The bytes of a file, with its name in the error.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|error| Error::unreadable(path, error))
}

fn windows_1252(byte: u8) -> char {
    const FROM_128: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    byte.checked_sub(128)
        .and_then(|index| FROM_128.chars().nth(index.into()))
        .unwrap_or(byte.into())
}

/// Decodes UTF-8, or UTF-16 with or without a byte-order mark. Other bytes are read as Windows-1252, which
/// extends Latin-1. Every kind of line ending becomes a line feed.
pub(crate) fn decode(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    let wide = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(
            &bytes
                .as_chunks()
                .0
                .iter()
                .map(|&pair| unit(pair))
                .collect::<Vec<_>>(),
        )
    };
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes).into(),
        [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes).into(),
        [1..=0x7f, 0, ..] => wide(bytes, u16::from_le_bytes).into(),
        [0, 1..=0x7f, ..] => wide(bytes, u16::from_be_bytes).into(),
        _ => {
            let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
            std::str::from_utf8(bytes).map_or_else(
                |_| bytes.iter().copied().map(windows_1252).collect(),
                std::borrow::Cow::Borrowed,
            )
        }
    };
    let text: std::borrow::Cow<'_, str> = text;
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text
    }
}
