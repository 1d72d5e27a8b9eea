//! Turns the new text of a file, which has LF for every line end, into bytes like those it had: the
//! same encoding and byte-order mark, each line's own end, and whatever followed a closing Ctrl-Z.

use similar::{Algorithm, DiffOp, capture_diff_slices};

use crate::read::normalise;
use crate::runtime::decode::{Encoding, WINDOWS_1252, decode, detect};

/// `None` if the bytes would not be read back as `text`, or if an old byte would be lost.
pub fn encode_like(old: &[u8], text: &str) -> Option<Vec<u8>> {
    let ((encoding, mark), written) = (detect(old), decode(old));
    let wanted = with_line_ends(&written, text);
    let bytes = match encode(&written, encoding)? == old[mark..] {
        true => encode(&wanted, encoding)?,
        false => with_old_bytes(&old[mark..], &wanted)?,
    };
    let new = [&old[..mark], &bytes].concat();
    (normalise(&decode(&new)) == text).then_some(new)
}

/// For UTF-8 with stray bytes: each character beyond ASCII gets the bytes of the next such in `old`.
fn with_old_bytes(old: &[u8], text: &str) -> Option<Vec<u8>> {
    let mut wide = old.utf8_chunks().flat_map(|chunk| {
        let valid = chunk.valid().matches(|it: char| !it.is_ascii()).map(str::as_bytes);
        valid.chain(chunk.invalid().chunks(1))
    });
    let mut bytes = Vec::new();
    for character in text.matches(|_| true) {
        bytes.extend(if character.is_ascii() { character.as_bytes() } else { wide.next()? });
    }
    Some(bytes)
}

/// `text` with the line ends, the byte-order mark and the Ctrl-Z of `written`.
pub fn with_line_ends(written: &str, text: &str) -> String {
    let old = normalise(written);
    let (old_lines, new_lines): (Vec<_>, Vec<_>) =
        (old.split('\n').collect(), text.split('\n').collect());
    let mut rest = written.strip_prefix('\u{feff}').unwrap_or(written);
    let mut result = written[..written.len() - rest.len()].to_owned();
    let mut ends = Vec::new();
    for (index, line) in old_lines.iter().enumerate() {
        rest = &rest[line.len()..];
        if index + 1 < old_lines.len() {
            let end;
            (end, rest) = rest.split_at(if rest.starts_with("\r\n") { 2 } else { 1 });
            ends.push(end);
        }
    }

    for change in capture_diff_slices(Algorithm::Myers, &old_lines, &new_lines) {
        for (offset, index) in change.new_range().enumerate() {
            let is_equal = matches!(change, DiffOp::Equal { .. });
            let model = change.old_range().start + if is_equal { offset } else { 0 };
            result.push_str(new_lines[index]);
            if index + 1 < new_lines.len() {
                result.push_str(ends.get(model).or(ends.last()).unwrap_or(&"\n"));
            }
        }
    }
    result + rest
}

fn encode(text: &str, encoding: Encoding) -> Option<Vec<u8>> {
    let narrow = |character: char| match WINDOWS_1252.chars().position(|it| it == character) {
        Some(index) => Some(0x80 + index as u8),
        None => u8::try_from(character).ok().filter(|byte| !(0x80..0xa0).contains(byte)),
    };
    match encoding {
        Encoding::Utf8 => Some(text.as_bytes().to_vec()),
        Encoding::Utf16Little => Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        Encoding::Utf16Big => Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        Encoding::Windows1252 => text.chars().map(narrow).collect(),
    }
}
