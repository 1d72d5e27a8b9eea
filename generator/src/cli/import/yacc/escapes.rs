//! Decodes yacc's characters and strings, which have C's escapes.

use crate::cli::import::Findings;
use crate::cli::import::parse::Node;
use crate::diagnostic::Code;

pub fn decode(literal: &Node, findings: &mut Findings) -> String {
    let (mut rest, mut text) = (&literal.text[1..literal.text.len() - 1], String::new());
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let Some((character, length)) = escape(escaped) else {
            findings.error(
                Code::Syntax,
                literal.span,
                "a backslash in this literal begins no escape",
            );
            return literal.text.to_owned();
        };
        text += plain;
        text.push(character);
        rest = &escaped[length..];
    }
    text + rest
}

/// The character that `text` names after a backslash, and how much of `text` that takes.
fn escape(text: &str) -> Option<(char, usize)> {
    let number = |start: usize, radix: u32, most: usize| {
        let digits = text[start..].chars().take(most).take_while(|it| it.is_digit(radix)).count();
        let code = u32::from_str_radix(&text[start..start + digits], radix).ok()?;
        Some((char::from_u32(code)?, start + digits))
    };
    let character = match text.chars().next()? {
        '0'..='7' => return number(0, 8, 3),
        'x' | 'U' => return number(1, 16, 8),
        'u' => return number(1, 16, 4),
        same @ ('\\' | '\'' | '"' | '?') => same,
        'a' => '\x07',
        'b' => '\x08',
        't' => '\t',
        'n' => '\n',
        'v' => '\x0b',
        'f' => '\x0c',
        'r' => '\r',
        _ => return None,
    };
    Some((character, 1))
}
