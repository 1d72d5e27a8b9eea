//! Offers the names and the words of the notation that make sense in the statement at the cursor.

use std::collections::BTreeSet;

use lsp_types::{CompletionItem, CompletionItemKind, Position, SymbolKind};

use super::index::{Index, MARKERS, Space, Statement};
use super::navigation::class;
use crate::read::Part;
use crate::read::outline::{Kind, Token};

const SECTIONS: &[&str] = &[
    "CHARACTERS",
    "COMMENTS",
    "END",
    "ENTRY",
    "IGNORE",
    "IGNORECASE",
    "INCLUDE",
    "INDENTATION",
    "MODE",
    "PATTERNS",
    "PRAGMAS",
    "PRODUCTIONS",
    "RULES",
    "TOKENS",
    "TREE",
];
const TOKEN_OPTIONS: &[&str] = &[
    "CALLED",
    "FINISH",
    "IGNORECASE",
    "INVENT",
    "MORE",
    "POP",
    "PREFER",
    "PUSH",
    "SET",
    "SKIP",
    "SOFT",
];

pub fn complete(index: &Index, position: Position) -> Vec<CompletionItem> {
    let file = index.file();
    let offset = file.text.offset(position);
    let is_inside = |token: &Token| {
        let is_open_ended = file.outline.spelling(token).starts_with("//");
        let is_text =
            !matches!(token.kind, Kind::Name | Kind::Keyword | Kind::Template | Kind::Mark);
        is_text
            && token.range.start < offset
            && offset < token.range.end + usize::from(is_open_ended)
    };
    if file.outline.tokens.iter().any(is_inside) {
        return Vec::new();
    }

    // The word that is being typed is no part of what stands before the cursor.
    let start = file.text.as_str()[..offset]
        .trim_end_matches(|it: char| it.is_alphanumeric() || it == '_')
        .len();
    let has_begun = |it: &Statement| it.file == index.current && it.range().start < start;
    let (spaces, words) = match index.statements.iter().rposition(has_begun) {
        Some(number) => {
            let statement = &index.statements[number];
            let before = statement.tokens.iter().take_while(|token| token.range.end <= start);
            expected(
                statement,
                number,
                &before.map(|it| file.outline.spelling(it)).collect::<Vec<_>>(),
            )
        }
        None => (Vec::new(), [&["COMPILER"], SECTIONS].concat()),
    };

    let mut items = Vec::new();
    let mut offered = BTreeSet::new();
    for name in index.names.iter().filter(|it| it.is_definition && spaces.contains(&it.key.space)) {
        let (detail, kind, _) = class(index, name);
        let kind = match kind {
            SymbolKind::FUNCTION => CompletionItemKind::FUNCTION,
            SymbolKind::CLASS | SymbolKind::ENUM => CompletionItemKind::CLASS,
            _ => CompletionItemKind::CONSTANT,
        };
        if offered.insert(name.key.text.as_str()) {
            let insert_text = (detail == "template").then(|| format!("{}!", name.key.text));
            let item = CompletionItem::new_simple(name.key.text.clone(), detail.to_owned());
            items.push(CompletionItem { kind: Some(kind), insert_text, ..item });
        }
    }
    items.extend(
        words.into_iter().filter(|word| offered.insert(word)).map(crate::cli::lsp::keyword),
    );
    items
}

/// The spaces of the names, and the words, that may follow `before` in a statement.
fn expected(
    statement: &Statement,
    number: usize,
    before: &[&str],
) -> (Vec<Space>, Vec<&'static str>) {
    let (visible, is_in_body) = (statement.visible(number), before.contains(&"="));
    let or_section = |words: &[&'static str]| [words, SECTIONS].concat();
    match (statement.part, before) {
        (_, [.., "."]) => (Vec::new(), SECTIONS.to_vec()),
        (Part::Section, ["COMPILER" | "END" | "ENTRY"] | ["ENTRY", .., ","]) => {
            (visible, Vec::new())
        }
        (Part::Section, ["COMMENTS", ..]) => (visible, or_section(&["FROM", "TO", "NESTED"])),
        (Part::Section, ["IGNORE", ..]) => (visible, or_section(&["ANY", "CHR"])),
        (Part::Section, ["MODE", .., "EXTENDS"]) | (Part::Token, [.., "PUSH" | "SET", "("]) => {
            (vec![Space::Mode], vec!["DEFAULT"])
        }
        (Part::Section, ["MODE", ..]) => (Vec::new(), or_section(&["NOSKIP", "EXTENDS", "EXCEPT"])),
        (Part::Section, ["RULES", .., "EXTENDS"]) => (vec![Space::Section], Vec::new()),
        (Part::Section, ["RULES", ..]) => (visible, or_section(&["EXTENDS"])),
        (Part::Section | Part::Items, _) => (Vec::new(), SECTIONS.to_vec()),
        (Part::Token, _) if !is_in_body => (Vec::new(), or_section(TOKEN_OPTIONS)),
        (Part::Production, _) if !is_in_body => {
            (Vec::new(), vec!["CALLED", "COLLAPSE", "INLINE", "NOSKIP"])
        }
        (Part::Rule, [.., "OF"]) => (visible, Vec::new()),
        (Part::Rule, _) if !is_in_body => (Vec::new(), vec!["OF"]),
        (Part::Set, _) => (visible, vec!["ANY", "CHR"]),
        (Part::Token, _) => (visible, vec!["ANY", "CONTEXT", "EOF", "NOT"]),
        (Part::Production, _) => (visible, [&["ANY", "IF", "SYNC", "WEAK"], MARKERS].concat()),
        (Part::Sort, _) => (visible, Vec::new()),
        (Part::Rule, _) => (visible, vec!["COST", "IF"]),
    }
}
