//! Decodes a string or a character of the grammar.

use crate::diagnostic::{Code, Diagnostic};
use crate::source::Text;

enum Fault {
    /// The older dialect has no escapes, so this is taken to be written in it.
    NoEscape,
    NoCharacter,
}

/// The characters between the quotes, with the span of the whole.
pub fn decode(literal: &Text, diagnostics: &mut Vec<Diagnostic>) -> Text {
    let (body, span) = (&literal.text[1..literal.text.len() - 1], literal.span);
    let text = unescape(body).unwrap_or_else(|fault| {
        diagnostics.push(match fault {
            Fault::NoEscape => {
                let message = "this backslash begins no escape, so the literal is read as in the older dialect of Cocol, which has none";
                Diagnostic::new(Code::OldDialect, span, message)
                    .help("today a backslash is written `\\\\`")
                    .suggest("Double its backslashes", span, literal.text.replace('\\', "\\\\"))
            }
            Fault::NoCharacter => {
                Diagnostic::new(Code::Syntax, span, "this `\\u{…}` is no Unicode character")
                    .help("it takes a hexadecimal number up to 10FFFF that is no surrogate")
            }
        });
        body.to_owned()
    });
    Text { text, span }
}

fn unescape(mut rest: &str) -> Result<String, Fault> {
    let mut text = String::with_capacity(rest.len());
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (character, length) = escape(escaped)?;
        text += plain;
        text.push(character);
        rest = &escaped[length..];
    }
    Ok(text + rest)
}

/// The character that `text` names after a backslash, and how much of `text` that takes.
fn escape(text: &str) -> Result<(char, usize), Fault> {
    let character = match text.as_bytes() {
        [b'u', b'{', ..] => {
            let (digits, _) = text[2..].split_once('}').ok_or(Fault::NoCharacter)?;
            let character = hexadecimal(digits).and_then(char::from_u32);
            return Ok((character.ok_or(Fault::NoCharacter)?, digits.len() + 3));
        }
        [b'u', ..] => return utf16(text).ok_or(Fault::NoEscape),
        [b'x', ..] => {
            let byte = || Some((char::from_u32(hexadecimal(text.get(1..3)?)?)?, 3));
            return utf16(text).or_else(byte).ok_or(Fault::NoEscape);
        }
        [same @ (b'\\' | b'\'' | b'"'), ..] => char::from(*same),
        [b'0', ..] => '\0',
        [b'a', ..] => '\x07',
        [b'b', ..] => '\x08',
        [b't', ..] => '\t',
        [b'n', ..] => '\n',
        [b'v', ..] => '\x0b',
        [b'f', ..] => '\x0c',
        [b'r', ..] => '\r',
        _ => return Err(Fault::NoEscape),
    };
    Ok((character, 1))
}

/// Four digits after a letter. Coco/R counts in UTF-16, so a range may end in half a pair; that
/// becomes the nearest character.
fn utf16(text: &str) -> Option<(char, usize)> {
    let unit = hexadecimal(text.get(1..5)?)?;
    let low = text[5..].strip_prefix("\\u").and_then(|next| hexadecimal(next.get(..4)?));
    Some(match (unit, low) {
        (0xd800..0xdc00, Some(low @ 0xdc00..0xe000)) => {
            (char::from_u32(0x10000 + ((unit - 0xd800) << 10) + (low - 0xdc00))?, 11)
        }
        (0xd800..0xdc00, _) => ('\u{d7ff}', 5),
        _ => (char::from_u32(unit).unwrap_or('\u{e000}'), 5),
    })
}

fn hexadecimal(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}
