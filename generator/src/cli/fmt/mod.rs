//! The house layout of a grammar: syntax on the left, and actions in a column. Only the white space
//! between tokens changes, and laying out the result again changes nothing.
//!
//! `words` groups the tokens into statements and says which of them touch, `lines` breaks each
//! statement into lines, and `page` aligns those with their neighbours.

pub mod command;
mod encoding;
mod lines;
mod page;
mod words;

use std::path::Path;

pub use encoding::{encode_like, with_line_ends};
pub use words::width;

use crate::read::outline::{Outline, Token};

/// Where text that is laid out must fit in with text that is not.
#[derive(Clone, Copy)]
pub struct Style {
    /// That of declarations.
    pub indent: usize,
    /// `None` lets the text choose.
    pub action_column: Option<usize>,
}

const HOUSE: Style = Style { indent: lines::INDENT, action_column: None };

/// How many statements may turn out to depend on their layout before a file is left as it is.
const MOST_RETRIES: usize = 32;

/// The text of a grammar or of an included file, laid out, with LF for every line end. `None` if
/// it has a syntax error.
pub fn format(text: &str) -> Option<String> {
    lay_out(&Outline::new(Path::new(""), text), HOUSE)
}

/// Productions that are to stand in a file of any layout. The first line lacks its indent, and the
/// last its end.
pub fn format_productions(text: &str, style: Style) -> Option<String> {
    const HEADING: &str = "PRODUCTIONS\n";
    let draft = format!("{HEADING}{}{text}", " ".repeat(style.indent));
    let tidy = lay_out(&Outline::new(Path::new(""), &draft), style)?;
    Some(tidy.strip_prefix(HEADING)?.trim().to_owned())
}

fn lay_out(outline: &Outline, style: Style) -> Option<String> {
    if !outline.syntax_errors.is_empty() {
        return None;
    }
    // Where a token ends can depend on the rest of its line, as that of the older dialect's `"\"`
    // does. So the result is read again, and a statement that now reads otherwise stays as it was.
    let mut frozen = Vec::new();
    while frozen.len() <= MOST_RETRIES {
        let text = page::print(&words::document(outline, &frozen), style);
        match first_difference(outline, &Outline::new(Path::new(""), &text)) {
            Some(offset) => frozen.push(offset),
            None => return Some(text),
        }
    }
    Some(outline.text().to_owned())
}

/// The offset of the first token of `old` that `new` lacks.
fn first_difference(old: &Outline, new: &Outline) -> Option<usize> {
    let is_kept = |index: usize, token: &Token| {
        let twin = new.tokens.get(index);
        twin.is_some_and(|it| it.begins == token.begins && new.spelling(it) == old.spelling(token))
    };
    let lost = old.tokens.iter().enumerate().find(|(index, token)| !is_kept(*index, token));
    lost.map(|(_, token)| token.range.start)
}
