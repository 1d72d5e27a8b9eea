//! Finds the host code that stands before and after `COMPILER name`. No bracket marks its end, so
//! it is taken out, and blanked in the text that the parser reads.

use std::ops::Range;

use super::lexeme::{Kind, Lexeme, is_in_word, lexeme_at, line, nested_comment, window};

const SECTIONS: &[&str] =
    &["IGNORECASE", "CHARACTERS", "TOKENS", "PRAGMAS", "COMMENTS", "IGNORE", "PRODUCTIONS"];
/// These may also be names in host code.
const CONTEXTUAL_SECTIONS: &[&str] =
    &["NAMES", "INCLUDE", "ENTRY", "TREE", "RULES", "MACROS", "PATTERNS", "MODE", "INDENTATION"];

/// The host code of a grammar's own file.
pub fn in_grammar(text: &str) -> Vec<Range<usize>> {
    let Some((mut items, header)) = heading(text) else { return Vec::new() };
    let mut at = header + "COMPILER".len();
    while let Some(part) = part_at(text, at, true) {
        let is_name = matches!(part, Part::Host(word) if word.kind == Kind::Word);
        if matches!(part, Part::Host(it) if it.is_code() && (!is_name || SECTIONS.contains(&it.text)))
        {
            break;
        }
        at = part.end();
        if is_name {
            break;
        }
    }
    items.extend(before_sections(text, at));
    items
}

/// The host code before `COMPILER`, and where that word is.
pub fn heading(text: &str) -> Option<(Vec<Range<usize>>, usize)> {
    until(text, 0, |word| word.text == "COMPILER" && stands_alone(text, word))
}

/// The host code of an included file, which may hold nothing else.
pub fn in_included(text: &str) -> Vec<Range<usize>> {
    let mut items = before_sections(text, 0);
    if items.is_empty() && begins_rust_item(text, 0) {
        items.push(0..text.len());
    }
    items
}

/// The host code from `start` up to the first section.
fn before_sections(text: &str, start: usize) -> Vec<Range<usize>> {
    let begins_item = |word: &Lexeme| {
        let before = text[start..word.start].trim_end_matches([' ', '\t']);
        // C's `TREE *root;` and `ENTRY find(…)` declare something.
        let mark = text[word.end()..]
            .find([';', '(', '=', '<', '.', '"', '\'', '\n'])
            .map(|at| &text[word.end() + at..]);
        let is_declaration = mark.is_some_and(|it| {
            it.starts_with([';', '(']) && !it.starts_with("(*") && !it.starts_with("(.")
        });
        (before.is_empty() || before.ends_with(['\n', ';', '}'])) && !is_declaration
    };
    let is_section = |word: &Lexeme| {
        (SECTIONS.contains(&word.text)
            || CONTEXTUAL_SECTIONS.contains(&word.text) && begins_item(word))
            && stands_alone(text, word)
    };
    let Some((mut items, section)) = until(text, start, is_section) else { return Vec::new() };
    // `IGNORECASE` looks like a part of the heading, so Rust may stand after it too.
    let after = section + "IGNORECASE".len();
    if text[section..].starts_with("IGNORECASE") && begins_rust_item(text, after) {
        items.extend(until(text, after, is_section).into_iter().flat_map(|(items, _)| items));
    }
    items
}

fn begins_rust_item(text: &str, start: usize) -> bool {
    const OPENERS: &[&str] = &[
        "#",
        "const",
        "enum",
        "fn",
        "impl",
        "macro_rules",
        "mod",
        "pub",
        "static",
        "struct",
        "trait",
        "type",
        "use",
    ];
    let mut lexemes = std::iter::successors(lexeme_at(text, start), |it| lexeme_at(text, it.end()));
    lexemes.find(|it| it.is_code()).is_some_and(|it| OPENERS.contains(&it.text))
}

/// `text` with blanks in place of `items`, and every offset and line as before.
pub fn blank(text: &str, items: &[Range<usize>]) -> String {
    let (mut blanked, mut at) = (String::with_capacity(text.len()), 0);
    for item in items {
        blanked += &text[at..item.start];
        blanked.extend(text[item.clone()].bytes().map(|it| if it == b'\n' { '\n' } else { ' ' }));
        at = item.end;
    }
    blanked + &text[at..]
}

/// Whether a word is not used as host code would use a name.
fn stands_alone(text: &str, word: &Lexeme) -> bool {
    let after = text[word.end()..].trim_start_matches([' ', '\t']);
    let is_used = after.starts_with([':', '=', '.', ';', ',', '(', '[', ')', '{']);
    (!is_used || after.starts_with("(*")) && !text[..word.start].ends_with(['.', ':'])
}

/// The host code from `start` up to the word that `is_end` picks, and where that word is.
fn until(
    text: &str,
    start: usize,
    is_end: impl Fn(&Lexeme) -> bool,
) -> Option<(Vec<Range<usize>>, usize)> {
    let search = |minds_braces: bool| {
        let (mut items, mut item_start, mut at, mut depth) = (Vec::new(), start, start, 0);
        while let Some(part) = part_at(text, at, depth <= 0) {
            match part {
                Part::Host(word) if word.kind == Kind::Word && depth <= 0 && is_end(&word) => {
                    items.push(item_start..at);
                    return Some((items, at));
                }
                Part::Host(Lexeme { text: "{", .. }) if minds_braces => depth += 1,
                Part::Host(Lexeme { text: "}", .. }) if minds_braces => depth -= 1,
                Part::Host(_) => {}
                Part::Cocol(end) => {
                    items.push(item_start..at);
                    item_start = end;
                }
            }
            at = part.end();
        }
        None
    };
    // Some grammars open a namespace here, which their frame file closes.
    search(true).or_else(|| search(false))
}

#[derive(Clone, Copy)]
enum Part<'a> {
    Host(Lexeme<'a>),
    /// An option or a `(* comment *)`, up to this offset.
    Cocol(usize),
}

impl Part<'_> {
    fn end(self) -> usize {
        match self {
            Part::Host(lexeme) => lexeme.end(),
            Part::Cocol(end) => end,
        }
    }
}

fn part_at(text: &str, at: usize, is_outermost: bool) -> Option<Part<'_>> {
    let rest = window(&text[at..]);
    let is_apart = text[..at].chars().next_back().is_none_or(char::is_whitespace);
    let cocol = match rest.as_bytes() {
        _ if !is_outermost => None,
        [b'$', next, ..] if is_apart && next.is_ascii_alphanumeric() => {
            let in_option = |it: char| it.is_ascii_alphanumeric() || "_+-".contains(it);
            let after = rest[1..].trim_start_matches(in_option);
            Some(if after.starts_with('=') { line(rest).len() } else { rest.len() - after.len() })
        }
        // Not C's `(*pointer)`.
        [b'(', b'*', ..] if !rest[2..].trim_start_matches(is_in_word).starts_with(')') => {
            nested_comment(rest, "(*", "*)")
        }
        _ => None,
    };
    cocol.map(|length| Part::Cocol(at + length)).or_else(|| lexeme_at(text, at).map(Part::Host))
}
