//! What the parser knows while it reads a text: the errors with their repairs, and what can come next.

use std::ops::Range;

use lsp_types::{
    CompletionItem, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location,
    NumberOrString, TextEdit,
};

use crate::check::Sound;
use crate::cli::interpret::{self, Node, Outcome};
use crate::cli::lsp::document::Document;
use crate::cli::lsp::{Finding, Fix, keyword, uri};
use crate::diagnostic::render::one_line;
use crate::grammar::TerminalId;
use crate::read::lexeme::is_in_word;
use crate::runtime::token::Span;
use crate::tables::Tables;

/// Of a text in the title of a quick fix.
const MOST_CHARACTERS: usize = 24;

pub fn errors(sound: Sound, tables: &Tables, document: &Document) -> Vec<Finding> {
    let (text, source) = (&document.text, document.text.as_str());
    let Outcome { tree, errors, repairs, .. } = interpret::run(sound, tables, source);
    if errors.is_empty() {
        return Vec::new();
    }
    let tokens = tree.walk().filter_map(|(_, _, node)| match node {
        Node::Token(token) if token.span.start < token.span.end => Some(token.span),
        _ => None,
    });
    let tokens: Vec<Span> = tokens.collect();
    let fix = |(_, dropped, kinds): &(Span, Span, Vec<u16>)| {
        let invented: Vec<String> =
            tables.with(|it| kinds.iter().map(|&kind| it.text(kind).to_owned()).collect());
        let (before, after) = tokens.split_at(tokens.partition_point(|it| it.end <= dropped.start));
        let gap =
            before.last().map_or(0, |it| it.end)..after.first().map_or(source.len(), |it| it.start);
        let (title, range, new) = repair(source, gap, dropped.range(), &invented)?;
        let edit = TextEdit::new(text.range(range), new.replace('\n', text.line_end()));
        Some(Fix { title, edits: vec![(document.uri.clone(), edit)] })
    };
    let related = |(span, message): (Span, String)| DiagnosticRelatedInformation {
        location: Location::new(uri::typed(&document.uri), text.range(span.range())),
        message,
    };

    let mut findings = Vec::new();
    for error in errors {
        let diagnostic = Diagnostic {
            range: text.range(error.span.range()),
            severity: Some(DiagnosticSeverity::ERROR),
            code: Some(NumberOrString::String("syntax".to_owned())),
            source: Some(sound.grammar.name.text.clone()),
            message: error
                .help
                .iter()
                .fold(error.message, |it, help| format!("{it}\nhelp: {help}")),
            related_information: Some(error.labels.into_iter().map(related).collect()),
            ..Diagnostic::default()
        };
        let fixes =
            Vec::from_iter(repairs.iter().find(|repair| repair.0 == error.span).and_then(fix));
        findings.push(Finding { uri: document.uri.clone(), diagnostic, fixes });
    }
    findings
}

/// A repair as a person would type it: its title, the bytes to replace, and their new text. It lies
/// in the `gap` between two tokens that stay.
fn repair(
    source: &str,
    mut gap: Range<usize>,
    mut dropped: Range<usize>,
    invented: &[String],
) -> Option<(String, Range<usize>, String)> {
    // Dropping a line end may suit the parser, but a person would not join the lines.
    if source[dropped.clone()].ends_with(['\r', '\n']) {
        dropped.end = dropped.start + source[dropped.clone()].trim_end().len();
        gap.end = dropped.end;
    }
    // An indent or a dedent has no text to type.
    if invented.iter().any(String::is_empty) || dropped.is_empty() && invented.is_empty() {
        return None;
    }
    let mut new = String::new();
    for token in invented {
        new.extend([blank_between(&new, token), token]);
    }
    let old = &source[dropped.clone()];
    let title = match (old, &*new) {
        ("", _) => format!("Insert {}", quoted(&new)),
        (_, "") => format!("Delete {}", quoted(old)),
        _ => format!("Replace {} with {}", quoted(old), quoted(&new)),
    };

    let mut range = dropped;
    if old.is_empty() {
        // What closes something belongs to the token before; what begins a line, to the next.
        let is_at_end = source[gap.end..].is_empty() || source[gap.end..].starts_with(['\r', '\n']);
        let follows_line_end = source[..gap.start].ends_with(['\r', '\n']);
        let closes = (is_at_end || new.starts_with(CLOSERS)) && !follows_line_end;
        range = if closes { gap.start..gap.start } else { gap.end..gap.end };
    } else if new.is_empty()
        && source[..range.start].ends_with(' ')
        && source[range.end..].starts_with(' ')
    {
        range.end += 1;
    }
    let (before, after) = (&source[..range.start], &source[range.end..]);
    let new = match new.as_str() {
        "" => blank_between(before, after).to_owned(),
        _ => [blank_between(before, &new), &new, blank_between(&new, after)].concat(),
    };
    Some((title, range, new))
}

const OPENERS: [char; 3] = ['(', '[', '.'];
const CLOSERS: [char; 6] = [')', ']', ',', ';', ':', '.'];

fn blank_between(left: &str, right: &str) -> &'static str {
    let is_apart = left.trim_end().len() < left.len() || right.starts_with(char::is_whitespace);
    let touches = left.ends_with(OPENERS)
        || right.starts_with(CLOSERS)
        || left.ends_with(is_in_word) && right.starts_with('(');
    if left.is_empty() || right.is_empty() || is_apart || touches { "" } else { " " }
}

fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(MOST_CHARACTERS).collect();
    format!("`{}{}`", one_line(&shown), if shown.len() < text.len() { "…" } else { "" })
}

/// Those that can stand in the place of the word at `offset`.
pub fn keywords_at(
    sound: Sound,
    tables: &Tables,
    source: &str,
    offset: usize,
) -> Vec<CompletionItem> {
    let kinds =
        interpret::expected_after(sound, tables, source[..offset].trim_end_matches(is_in_word));
    let literals =
        kinds.into_iter().filter_map(|kind| sound.grammar.lexicon[TerminalId(kind)].literal());
    literals.filter(|literal| literal.contains(char::is_alphabetic)).map(keyword).collect()
}
