//! Tells code from strings and comments in host code, whichever language that is in. It knows Rust
//! exactly, and takes a quote that nothing closes for an ordinary character.

/// A longer string or comment counts as unclosed, which keeps many unclosed ones from costing quadratic time.
const LONGEST: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Word,
    /// A string or a character.
    Quoted,
    Comment,
    Blank,
    /// Any other single character.
    Mark,
}

#[derive(Clone, Copy)]
pub struct Lexeme<'a> {
    pub kind: Kind,
    pub start: usize,
    pub text: &'a str,
}

impl Lexeme<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn is_code(&self) -> bool {
        !matches!(self.kind, Kind::Blank | Kind::Comment)
    }

    /// By how much it deepens the nesting of `()`, `[]` and `{}`.
    pub fn nesting(&self) -> isize {
        match self.text {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }
}

pub fn lexemes(code: &str) -> impl Iterator<Item = Lexeme<'_>> {
    std::iter::successors(lexeme_at(code, 0), |last| lexeme_at(code, last.end()))
}

pub fn lexeme_at(code: &str, start: usize) -> Option<Lexeme<'_>> {
    let rest = &code[start..];
    let first = rest.chars().next()?;
    let run = |belongs: fn(char) -> bool| rest.find(|it| !belongs(it)).unwrap_or(rest.len());
    let (kind, length) = if let Some(length) = comment(window(rest)) {
        (Kind::Comment, length)
    } else if let Some(length) = quoted(window(rest)) {
        (Kind::Quoted, length)
    } else if is_in_word(first) {
        let raw = if rest.strip_prefix("r#").is_some_and(|it| it.starts_with(is_in_word)) {
            2
        } else {
            0
        };
        (Kind::Word, rest[raw..].find(|it| !is_in_word(it)).map_or(rest.len(), |end| raw + end))
    } else if first.is_whitespace() {
        (Kind::Blank, run(char::is_whitespace))
    } else {
        (Kind::Mark, first.len_utf8())
    };
    Some(Lexeme { kind, start, text: &rest[..length] })
}

pub fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// As much of `text` as one lexeme may take.
pub fn window(text: &str) -> &str {
    let end = (0..=LONGEST.min(text.len())).rfind(|&end| text.is_char_boundary(end));
    &text[..end.unwrap_or(0)]
}

/// The rest of the first line.
pub fn line(text: &str) -> &str {
    &text[..text.find('\n').unwrap_or(text.len())]
}

fn comment(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(line(text).len());
    }
    // Rust's comments nest, and C's do not.
    let first_closer = text.strip_prefix("/*")?.find("*/")? + 4;
    Some(nested_comment(text, "/*", "*/").unwrap_or(first_closer))
}

pub fn nested_comment(text: &str, opener: &str, closer: &str) -> Option<usize> {
    let (mut at, mut depth) = (opener.len(), 1);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            pair if pair == closer.as_bytes() => (at, depth) = (at + 2, depth - 1),
            pair if pair == opener.as_bytes() => (at, depth) = (at + 2, depth + 1),
            _ => at += 1,
        }
    }
    Some(at)
}

fn quoted(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'"', ..] => string(text),
        [b'\'', ..] => character(text),
        [b'@', b'"', ..] => Some(line(&text[2..]).find('"')? + 3),
        [b'r', b'"' | b'#', ..] => raw_string(&text[1..]).map(|length| length + 1),
        [b'b' | b'c', b'r', b'"' | b'#', ..] => raw_string(&text[2..]).map(|length| length + 2),
        _ => None,
    }
}

fn string(text: &str) -> Option<usize> {
    let length = escaped_end(&text[1..], '"')? + 1;
    let string = &text[..length];
    // What runs over lines and into the next action or section began at a stray quote.
    let is_grammar = |line: &str| {
        let sections = ["CHARACTERS", "TOKENS", "COMMENTS FROM", "PRODUCTIONS"];
        line.contains("(. ") || sections.iter().any(|it| line.trim_start().starts_with(it))
    };
    (!string.contains('\n') || !string.lines().any(is_grammar)).then_some(length)
}

/// The offset after the first `quote` that no backslash escapes.
pub fn escaped_end(text: &str, quote: char) -> Option<usize> {
    let mut is_escaped = false;
    let closes = |character: char| {
        let closes = character == quote && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        closes
    };
    text.find(closes).map(|at| at + 1)
}

fn raw_string(text: &str) -> Option<usize> {
    let body = text.trim_start_matches('#');
    let hashes = &text[..text.len() - body.len()];
    let length = body.strip_prefix('"')?.find(&format!("\"{hashes}"))?;
    Some(length + 2 * hashes.len() + 2)
}

/// A character, or one of Pascal's strings; but no lifetime, label or lone apostrophe.
fn character(text: &str) -> Option<usize> {
    let mut characters = text[1..].chars();
    match (characters.next()?, characters.next()) {
        ('\\', _) => escaped_end(line(&text[1..]), '\'').map(|end| end + 1).filter(|&it| it <= 12),
        (only, Some('\'')) if only != '\n' => Some(only.len_utf8() + 2),
        (first, _) if is_in_word(first) => None,
        _ => line(&text[1..])
            .find('\'')
            .map(|end| end + 2)
            .filter(|&end| !text[..end].contains("(.")),
    }
}
