//! Turns the bytes of a file into text, in the encodings that editors save.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
    Windows1252,
}

/// The characters of the bytes 0x80 to 0x9F in Windows-1252; the others are those of Latin-1.
pub const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The text of a file in UTF-8, UTF-16 or Windows-1252, without its byte-order mark.
///
/// Bytes that are not UTF-8 count as Windows-1252, unless a mark or their zeros show UTF-16.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, mark) = detect(bytes);
    let bytes = &bytes[mark..];
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xfffd, unit));
        Cow::Owned(String::from_utf16_lossy(&units.collect::<Vec<_>>()))
    };
    let narrow = |&byte: &u8| {
        let special = byte.checked_sub(0x80).and_then(|at| WINDOWS_1252.chars().nth(at.into()));
        special.unwrap_or(char::from(byte))
    };
    let mixed = || {
        bytes.utf8_chunks().flat_map(|it| it.valid().chars().chain(it.invalid().iter().map(narrow)))
    };
    match encoding {
        Encoding::Utf8 => {
            std::str::from_utf8(bytes).map_or_else(|_| mixed().collect(), Cow::Borrowed)
        }
        Encoding::Utf16Little => utf16(u16::from_le_bytes),
        Encoding::Utf16Big => utf16(u16::from_be_bytes),
        Encoding::Windows1252 => bytes.iter().map(narrow).collect(),
    }
}

/// The encoding of a file, and the length of its byte-order mark.
pub fn detect(bytes: &[u8]) -> (Encoding, usize) {
    // In UTF-16, text that is mostly Latin has a zero in every other byte, and hardly any between.
    let sample = &bytes[..bytes.len().min(1024)];
    let zeros = |first: usize| sample.iter().skip(first).step_by(2).filter(|&&it| it == 0).count();
    let is_wide = |high: usize| {
        bytes.len() & 1 == 0 && zeros(high) * 4 > sample.len() && zeros(1 - high) * 8 < zeros(high)
    };
    match bytes {
        [0xef, 0xbb, 0xbf, ..] => (Encoding::Utf8, 3),
        [0xff, 0xfe, ..] => (Encoding::Utf16Little, 2),
        [0xfe, 0xff, ..] => (Encoding::Utf16Big, 2),
        [_, _, _, _, ..] if is_wide(1) => (Encoding::Utf16Little, 0),
        [_, _, _, _, ..] if is_wide(0) => (Encoding::Utf16Big, 0),
        _ if std::str::from_utf8(bytes).is_ok() || is_mostly_utf8(bytes) => (Encoding::Utf8, 0),
        _ => (Encoding::Windows1252, 0),
    }
}

/// Windows-1252 hardly ever forms UTF-8 by chance, so a few stray bytes do not make a file that.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let wide = bytes.utf8_chunks().flat_map(|it| it.valid().chars()).filter(|it| !it.is_ascii());
    wide.count() >= bytes.utf8_chunks().map(|it| it.invalid().len()).sum::<usize>()
}
