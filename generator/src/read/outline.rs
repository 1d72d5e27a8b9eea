//! One file as tools for its text see it: every token and comment, and where the parser began each
//! section and declaration. Only white space lies between the tokens. A file with errors has one too.

use std::ops::Range;
use std::path::Path;

use super::generated::{TokenKind, tokens};
use super::lexeme::{line, nested_comment};
use super::{Part, Reader, has_heading, items};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Sources;

pub struct Outline {
    /// The file alone, so spans are offsets in its text.
    sources: Sources,
    pub tokens: Vec<Token>,
    /// An action or a comment lacks its end, and has taken the rest of the file.
    pub is_cut_short: bool,
    pub syntax_errors: Vec<Diagnostic>,
}

#[derive(Clone)]
pub struct Token {
    pub kind: Kind,
    pub range: Range<usize>,
    /// What it is the first token of.
    pub begins: Option<Part>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    /// Most of these words may also serve as names.
    Keyword,
    /// A name with its `!`.
    Template,
    Number,
    /// A string, or `\p{…}`.
    Literal,
    Attributes,
    Action,
    Resolver,
    /// Punctuation, or characters that are no token.
    Mark,
    /// Also an option of Coco/R, such as `$CX`.
    Comment,
    /// The host code before the first section, with its comments.
    Host,
}

impl Outline {
    /// It opens no file.
    pub fn new(path: &Path, text: &str) -> Outline {
        let mut reader = Reader { skips_includes: true, ..Reader::default() };
        let host_code = reader.file(path, text, !has_heading(text));
        let Reader { sources, parts, mut diagnostics, .. } = reader;
        diagnostics.retain(|it| matches!(it.code, Code::Syntax | Code::Limit));

        let mut tokens = scan(&sources.files()[0].text, &host_code);
        for (offset, part) in parts {
            if let Ok(index) = tokens.binary_search_by_key(&offset, |token| token.range.start) {
                tokens[index].begins.get_or_insert(part);
            }
        }
        let text = &sources.files()[0].text;
        let is_cut_short = tokens
            .last()
            .is_some_and(|it| it.kind == Kind::Mark && text[it.range.clone()].contains('\n'));
        Outline { sources, tokens, is_cut_short, syntax_errors: diagnostics }
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// With LF for every line end.
    pub fn text(&self) -> &str {
        &self.sources.files()[0].text
    }

    pub fn spelling(&self, token: &Token) -> &str {
        &self.text()[token.range.clone()]
    }
}

fn scan(text: &str, host_code: &[Range<usize>]) -> Vec<Token> {
    let token = |kind, range| Token { kind, range, begins: None };
    let mut found = Vec::new();
    for range in host_code {
        let code = text[range.clone()].trim_start();
        let start = range.end - code.len();
        if !code.is_empty() {
            found.push(token(Kind::Host, start..start + code.trim_end().len()));
        }
    }
    let blanked = items::blank(text, host_code);
    let scanned = tokens(&blanked).map(|it| (Some(it.kind), it.span.range()));
    let mut at = 0;
    for (kind, range) in scanned.chain([(None, text.len()..text.len())]) {
        loop {
            let gap = blanked[at..range.start].trim_start();
            if gap.is_empty() {
                break;
            }
            let start = range.start - gap.len();
            at = start + comment_length(gap);
            found.push(token(Kind::Comment, start..at));
        }
        at = range.end;
        found.extend(kind.map(|kind| token(classify(kind, &blanked[range.clone()]), range)));
    }
    found.sort_by_cached_key(|token| token.range.start);
    found
}

/// `gap` is what the scanner has skipped, so it begins with a comment.
fn comment_length(gap: &str) -> usize {
    let length = match gap.as_bytes() {
        [b'/', b'*', ..] => nested_comment(gap, "/*", "*/"),
        [b'(', b'*', ..] => nested_comment(gap, "(*", "*)"),
        _ => None,
    };
    length.unwrap_or(line(gap).len())
}

fn classify(kind: TokenKind, text: &str) -> Kind {
    match kind {
        TokenKind::Ident => Kind::Name,
        TokenKind::Template => Kind::Template,
        TokenKind::Number => Kind::Number,
        TokenKind::String | TokenKind::Property => Kind::Literal,
        TokenKind::Attributes => Kind::Attributes,
        TokenKind::Action => Kind::Action,
        TokenKind::Resolver => Kind::Resolver,
        TokenKind::Option => Kind::Comment,
        _ if text.starts_with(|first: char| first.is_ascii_uppercase()) => Kind::Keyword,
        _ => Kind::Mark,
    }
}
