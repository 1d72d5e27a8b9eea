//! Finds and renames the variables in a piece of Rust. It goes by lexemes, so it also sees into
//! macros and format strings, and takes any text.

use std::ops::Range;

use super::lexeme::{Kind, Lexeme, is_in_word, lexemes};

/// A place where a variable may be named.
struct Mention {
    range: Range<usize>,
    /// It also names a field, as `x` does in `Point { x }`.
    is_shorthand: bool,
}

/// The identifiers that are no member, and the names in strings as `{name}` or `{name:…}`.
pub fn mentioned(code: &str) -> impl Iterator<Item = &str> {
    mentions(code).into_iter().map(|mention| &code[mention.range])
}

/// `code` with each variable under the name that `new_name` gives it, if any.
pub fn renamed<'n>(code: &str, new_name: impl Fn(&str) -> Option<&'n str>) -> String {
    let (mut renamed, mut done) = (String::new(), 0);
    for Mention { range, is_shorthand } in mentions(code) {
        let Some(name) = new_name(&code[range.clone()]) else { continue };
        if is_shorthand {
            renamed += &code[done..range.end];
            renamed += ": ";
        } else {
            renamed += &code[done..range.start];
        }
        renamed += name;
        done = range.end;
    }
    renamed + &code[done..]
}

/// What the `let`s among `statements` leave in scope after them.
pub fn declared(statements: &str) -> Vec<&str> {
    let (mut names, mut depth, mut last) = (Vec::new(), 0, ";");
    for lexeme in lexemes(statements).filter(Lexeme::is_code) {
        depth += lexeme.nesting();
        if depth == 0 && lexeme.text == "let" && matches!(last, ";" | "}" | "]") {
            names.extend(bound(&statements[lexeme.end()..]));
        }
        last = lexeme.text;
    }
    names
}

/// What the pattern at the start of `code` binds.
pub fn bound(code: &str) -> Vec<&str> {
    let mut depth = 0;
    let end = lexemes(code).find(|lexeme| {
        depth += lexeme.nesting();
        let (before, after) = code.split_at(lexeme.start);
        let is_type = lexeme.text == ":" && !before.ends_with(':') && !after.starts_with("::");
        let is_value = lexeme.text == "=" && !before.ends_with("..");
        depth == 0 && (is_type || is_value || lexeme.text == ";")
    });
    let is_variable = |name: &&str| {
        !name.starts_with(char::is_uppercase) && !matches!(*name, "_" | "mut" | "ref")
    };
    mentioned(&code[..end.map_or(code.len(), |end| end.start)]).filter(is_variable).collect()
}

fn mentions(code: &str) -> Vec<Mention> {
    let lexemes: Vec<Lexeme> = lexemes(code).filter(Lexeme::is_code).collect();
    let text = |index: usize| lexemes.get(index).map_or("", |lexeme| lexeme.text);
    let mut mentions = Vec::new();
    // For each open bracket, whether it holds the fields of a struct.
    let mut brackets: Vec<bool> = Vec::new();
    for (index, lexeme) in lexemes.iter().enumerate() {
        let [before_last, last] = [2, 1].map(|back| text(index.wrapping_sub(back)));
        let [next, after_next] = [1, 2].map(|ahead| text(index + ahead));
        match lexeme.nesting() {
            1 => brackets.push(lexeme.text == "{" && last.starts_with(char::is_uppercase)),
            -1 => drop(brackets.pop()),
            _ => {}
        }
        if lexeme.kind == Kind::Quoted {
            mentions.extend(placeholders(lexeme));
        } else if lexeme.kind == Kind::Word && !lexeme.text.starts_with(char::is_numeric) {
            let begins_field = brackets.last() == Some(&true) && matches!(last, "{" | ",");
            let is_member = last == "." && before_last != "." || begins_field && next == ":";
            let is_in_path = [before_last, last] == [":", ":"] || [next, after_next] == [":", ":"];
            let is_macro = next == "!" && matches!(after_next, "(" | "[" | "{");
            if !(is_member || is_in_path || is_macro || last == "'") {
                let is_shorthand = begins_field && matches!(next, "," | "}");
                mentions.push(Mention { range: lexeme.start..lexeme.end(), is_shorthand });
            }
        }
    }
    mentions
}

fn placeholders(string: &Lexeme) -> Vec<Mention> {
    let (mut mentions, mut at) = (Vec::new(), 0);
    while let Some(brace) = string.text[at..].find('{') {
        at += brace + 1;
        let rest = &string.text[at..];
        let after = rest.trim_start_matches(is_in_word);
        if rest.starts_with('{') {
            at += 1;
        } else if after.len() < rest.len() && after.starts_with(['}', ':']) {
            let range = string.start + at..string.end() - after.len();
            mentions.push(Mention { range, is_shorthand: false });
        }
    }
    mentions
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_variable_is_renamed() {
        let cases = [
            ("x.x + xs[..x] + x::x + x!(x)", "y.x + xs[..y] + x::x + x!(y)"),
            (
                "P { x, z: x } + P { x: 1 } + if a { x }",
                "P { x: y, z: y } + P { x: 1 } + if a { y }",
            ),
            (r#"f("x {x} {x:?} {{x}} {xs}") // x"#, r#"f("x {y} {y:?} {{x}} {xs}") // x"#),
            ("'x: loop { let x: &'x u8 = 'x'; }", "'x: loop { let y: &'x u8 = 'x'; }"),
        ];
        for (code, expected) in cases {
            assert_eq!(renamed(code, |name| (name == "x").then_some("y")), expected);
        }
    }

    #[test]
    fn only_an_outermost_let_declares() {
        let code = "let (mut a, P { b, c: d }): T = e; if let Some(f) = g { let h = 1; } let i;";
        assert_eq!(declared(code), ["a", "b", "d", "i"]);
    }
}
