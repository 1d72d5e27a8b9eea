//! Colours the tokens of a text. A grammar does not say which of its tokens are strings or numbers,
//! so a token's text decides, and failing that its name.

use lsp_types::SemanticTokensResult;

use super::structure::Structure;
use crate::cli::lsp::colours::{self, Colour};
use crate::grammar::{Terminal, TerminalId};

/// The first row of which a word is in a token's name gives its colour.
const BY_NAME: &[(&[&str], Option<Colour>)] = &[
    (&["comment"], Some(Colour::Comment)),
    (&["ident", "name"], None),
    (&["string", "regex", "template", "heredoc"], Some(Colour::String)),
    (&["number", "integer", "float"], Some(Colour::Number)),
];

pub fn colours(structure: &Structure) -> SemanticTokensResult {
    let by_name: Vec<Option<Colour>> = structure.lexicon.terminals.iter().map(by_name).collect();
    let tokens = structure.tokens.iter().filter(|(kind, _)| *kind > TerminalId::UNCLOSED);
    let tokens = tokens.filter_map(|(kind, range)| {
        let text = &structure.text.as_str()[range.clone()];
        let colour = by_text(&structure.lexicon[*kind], text).or(by_name[kind.index()])?;
        Some((range.clone(), colour))
    });
    let comments = structure.comments().into_iter().map(|range| (range, Colour::Comment));
    let mut coloured: Vec<_> = tokens.chain(comments).collect();
    coloured.sort_by_key(|(range, _)| range.start);
    colours::encode(structure.text, coloured)
}

fn by_name(terminal: &Terminal) -> Option<Colour> {
    let name = terminal.name.as_ref()?.to_lowercase();
    BY_NAME.iter().find(|(words, _)| words.iter().any(|word| name.contains(word)))?.1
}

fn by_text(terminal: &Terminal, text: &str) -> Option<Colour> {
    let after_prefix = text.trim_start_matches(|it: char| it.is_ascii_alphabetic() || it == '#');
    let is_quote = |it: char| matches!(it, '"' | '\'' | '`');
    if after_prefix.starts_with(is_quote) && text.ends_with(is_quote) {
        Some(Colour::String)
    } else if terminal.literal().is_some() && text.contains(char::is_alphabetic) {
        Some(Colour::Keyword)
    } else if text.trim_start_matches(['+', '-', '.']).starts_with(|it: char| it.is_ascii_digit()) {
        Some(Colour::Number)
    } else {
        let is_operator = terminal.literal().is_some()
            && !text.contains(['(', ')', '[', ']', '{', '}', ',', ';']);
        is_operator.then_some(Colour::Operator)
    }
}
