//! Finds the ends of the tokens that no DFA can: those that hold host code, and literals.
//! Each function takes a token's opener and the text after it, as `FINISH` asks.

use super::lexeme::{Kind, escaped_end, lexemes, line, window};

/// Attributes that would be longer are not nested, but hold a lone `<`.
const LONGEST_ATTRIBUTES: usize = 4096;

/// `(. … .)`
pub fn action(_opener: &str, rest: &str) -> Result<usize, usize> {
    // A `.)` in a comment, or that of `f(1.)`, is the end after all if the next action comes first.
    let mut passed: Vec<usize> = Vec::new();
    let likeliest = |passed: &[usize]| {
        let stands_apart = |at: &&usize| rest[..**at].ends_with(char::is_whitespace);
        passed.iter().find(stands_apart).or(passed.first()).map(|at| at + 2)
    };
    let mut depth = 0;
    for lexeme in lexemes(rest) {
        let (before, after) = rest.split_at(lexeme.start);
        if lexeme.kind == Kind::Comment {
            passed.extend(lexeme.text.match_indices(".)").map(|(at, _)| lexeme.start + at));
        } else if after.starts_with(".)") {
            if depth <= 0 || !before.ends_with(|last: char| last == '.' || last.is_ascii_digit()) {
                return Ok(lexeme.start + 2);
            }
            passed.push(lexeme.start);
        } else if let Some(inside) = after.strip_prefix("(.")
            && !inside.starts_with(|next: char| next == '.' || next.is_ascii_digit())
        {
            let in_string = || before.find(".)").filter(|_| inside.starts_with(' '));
            if let Some(end) = likeliest(&passed).or_else(|| Some(in_string()? + 2)) {
                return Ok(end);
            }
        }
        depth += isize::from(lexeme.text == "(") - isize::from(lexeme.text == ")");
    }
    likeliest(&passed).or_else(|| Some(rest.find(".)")? + 2)).ok_or(rest.len())
}

/// `< … >` or `<. … .>`
pub fn attributes(opener: &str, rest: &str) -> Result<usize, usize> {
    let near = window(rest);
    let dotted =
        || lexemes(near).find(|it| near[it.start..].starts_with(".>")).map(|it| it.start + 2);
    let end = if opener == "<." { dotted() } else { None };
    end.or_else(|| nested_angles(near))
        .or_else(|| Some(line(near).find('>')? + 1))
        .ok_or(line(rest).len())
}

fn nested_angles(text: &str) -> Option<usize> {
    let (mut angles, mut brackets) = (1, 0);
    for lexeme in lexemes(text).take_while(|it| it.start < LONGEST_ATTRIBUTES) {
        brackets += lexeme.nesting();
        match lexeme.text {
            "(" if text[lexeme.start..].starts_with("(. ") => return None,
            "<" if brackets == 0 => angles += 1,
            ">" if brackets == 0 && !text[..lexeme.start].ends_with(['-', '=']) => angles -= 1,
            _ => {}
        }
        if angles == 0 {
            return Some(lexeme.end());
        }
    }
    None
}

/// `IF( … )`
pub fn resolver(_opener: &str, rest: &str) -> Result<usize, usize> {
    let mut depth = 1;
    let closer = lexemes(window(rest)).find(|lexeme| {
        depth += isize::from(lexeme.text == "(") - isize::from(lexeme.text == ")");
        depth == 0
    });
    closer.map(|closer| closer.end()).ok_or(line(rest).len())
}

/// `"…"` or `'…'`. A backslash escapes, unless only the older dialect's `"\"` makes sense of the line.
pub fn string(opener: &str, rest: &str) -> Result<usize, usize> {
    let quote = if opener == "'" { '\'' } else { '"' };
    let near = window(rest);
    let plain =
        near.find([quote, '\n']).filter(|&at| near[at..].starts_with(quote)).map(|at| at + 1);
    let Some(plain) = plain else { return Err(line(rest).len()) };
    if !near[..plain - 1].ends_with('\\') {
        return Ok(plain);
    }
    let line = line(near);
    match escaped_end(line, quote) {
        Some(escaped) if quotes_pair(&line[escaped..]) || !quotes_pair(&line[plain..]) => {
            Ok(escaped)
        }
        _ => Ok(plain),
    }
}

/// Whether every literal in the rest of a line is closed, up to any host code or comment.
fn quotes_pair(mut line: &str) -> bool {
    while let Some(at) = line.find(['"', '\'']) {
        if ["(.", "//", "/*", "(*"].iter().any(|opener| line[..at].contains(opener)) {
            break;
        }
        let (quote, rest) = (char::from(line.as_bytes()[at]), &line[at + 1..]);
        let Some(end) = escaped_end(rest, quote).or_else(|| Some(rest.find(quote)? + 1)) else {
            return false;
        };
        line = &rest[end..];
    }
    true
}
