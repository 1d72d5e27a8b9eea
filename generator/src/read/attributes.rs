//! Splits the text between `<` and `>` into formal or actual attributes.

use super::lexeme::{Kind, lexemes};
use crate::source::Text;
use crate::syntax::{Actual, Formal};

pub fn formals(attributes: &Text) -> Vec<Formal> {
    let formal = |text: Text| {
        let output = without_output_marker(&text);
        let is_output = output.is_some();
        let text = output.unwrap_or(text);
        let is_lone =
            |at: usize| !text.text[at + 1..].starts_with(':') && !text.text[..at].ends_with(':');
        let colon = lexemes(&text.text).find(|it| it.text == ":" && is_lone(it.start));
        let length = text.text.len();
        let (name_end, type_start) = colon.map_or((length, length), |it| (it.start, it.end()));
        let (name, ty) = (text.part(0..name_end), text.part(type_start..length));
        Formal { is_output, starts_empty: false, name, ty }
    };
    split(attributes, true).into_iter().map(formal).collect()
}

pub fn actuals(attributes: &Text) -> Vec<Actual> {
    split(attributes, false).into_iter().map(actual).collect()
}

fn actual(text: Text) -> Actual {
    if let Some(place) = without_output_marker(&text) {
        Actual::Out(place)
    } else if let Some(pattern) = after_keyword(&text, "let") {
        Actual::Let(pattern)
    } else if let Some(list) = place_after(&text, "push") {
        Actual::Push(list)
    } else if let Some(option) = place_after(&text, "some") {
        Actual::Some(option)
    } else {
        Actual::Expression(text)
    }
}

/// Only where a name follows, since `push (x)`, `some && x` and `push as u8` are expressions.
fn place_after(text: &Text, keyword: &str) -> Option<Text> {
    let place = after_keyword(text, keyword)?;
    let first = lexemes(&place.text).next()?;
    let is_place = first.kind == Kind::Word && first.text != "as";
    is_place.then_some(place)
}

fn without_output_marker(text: &Text) -> Option<Text> {
    let after_caret = text.text.starts_with('^').then(|| text.part(1..text.text.len()));
    after_caret.or_else(|| after_keyword(text, "out"))
}

/// `out` may also be a name, as in `out: &mut String` and `out + 1`.
fn after_keyword(text: &Text, keyword: &str) -> Option<Text> {
    let rest = text.text.strip_prefix(keyword)?;
    let is_apart =
        rest.starts_with(char::is_whitespace) || keyword == "let" && rest.starts_with('(');
    let operand = rest.trim_start();
    let is_operator =
        operand.starts_with([':', '+', '-', '/', '=', '.']) || operand.starts_with("* ");
    (is_apart && !is_operator).then(|| text.part(keyword.len()..text.text.len()))
}

/// At the commas outside brackets, generic arguments and a closure's parameters.
fn split(attributes: &Text, holds_types: bool) -> Vec<Text> {
    let whole = &attributes.text;
    let bracket =
        if whole.len() >= 4 && whole.starts_with("<.") && whole.ends_with(".>") { 2 } else { 1 };
    let inner = attributes.part(bracket..whole.len() - bracket);
    let code = &inner.text;

    let (mut parts, mut start) = (Vec::new(), 0);
    let (mut brackets, mut angles, mut in_parameters, mut last) = (0, 0, false, "");
    for lexeme in lexemes(code) {
        brackets += lexeme.nesting();
        let follows_type = last == ":" || last.starts_with(char::is_uppercase);
        match lexeme.text {
            _ if brackets > 0 => {}
            "<" if holds_types || follows_type && code[lexeme.start..].contains('>') => angles += 1,
            ">" if angles > 0 && last != "-" => angles -= 1,
            "|" => in_parameters = matches!(code[start..lexeme.start].trim(), "" | "move"),
            "," if angles == 0 && !in_parameters => {
                parts.push(inner.part(start..lexeme.start));
                start = lexeme.end();
            }
            _ => {}
        }
        last = if lexeme.kind == Kind::Comment { "" } else { lexeme.text };
    }
    parts.push(inner.part(start..code.len()));
    parts.pop_if(|last| !lexemes(&last.text).any(|lexeme| lexeme.is_code()));
    parts
}
