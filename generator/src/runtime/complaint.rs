//! Words a syntax error, from where the parser stands and how it will go on.

use super::diagnostic::Diagnostic;
use super::expected::{self, Place};
use super::history::History;
use super::spelling::{QUOTES, is_slip, name_character, quote};
use super::tables::{Role, Tables};
use super::token::{EOF, INVALID, Span, Token, UNCLOSED};

pub struct Complaint<'a> {
    pub tables: &'a Tables<'a>,
    pub source: &'a str,
    pub history: &'a History,
    /// Where the parser stands, and where it would in the branches that looking ahead has ruled out.
    pub places: &'a [Place],
    /// The kinds that a `LOOKAHEAD(k)` test would have taken here, had it not led elsewhere.
    pub missed: &'a [u16],
    /// The last token that was read, and the one that does not fit.
    pub last: Token<u16>,
    pub found: Token<u16>,
    /// What the repair puts in, and how many tokens it drops.
    pub invented: &'a [Token<u16>],
    pub skipped: usize,
}

impl Complaint<'_> {
    /// `slip` is the one of `slips` that has proved to be the mistake.
    pub fn diagnostic(&self, slip: Option<(Span, u16)>) -> Diagnostic {
        if let Some(diagnostic) = self.unclosed_string() {
            return diagnostic;
        }
        // only with: conditions
        if let Some(message) = self.wrong_gap() {
            return Diagnostic::error(self.found.span, message);
        }
        let inserted = self.invented.first().map(|invented| invented.kind);
        let expected = expected::describe(self.tables, self.places, inserted, self.missed);
        let found = name_token(self.tables, self.source, self.found);
        let message = format!("expected {expected}, found {found}");
        let mut diagnostic = Diagnostic::error(self.found.span, message);
        if self.belongs_to_last_line(inserted) {
            diagnostic.span = Span::new(self.last.span.end, self.last.span.end);
        }
        if let Some((word, keyword)) = slip {
            let (text, keyword) = (quote(&self.source[word.range()]), self.tables.name(keyword));
            if (&text, keyword) != (&found, &expected) {
                diagnostic.message += &format!("; is {text} meant to be {keyword}?");
            }
            diagnostic.labels.push((word, format!("nearly the keyword {keyword}")));
        } else if let Some(opener) = self.unclosed_bracket() {
            let name = self.tables.name(opener.kind);
            diagnostic.labels.push((opener.span, format!("this {name} is not closed")));
            diagnostic.opener = Some((opener.span, name.to_owned()));
        }
        diagnostic
    }

    /// The error for a string whose parts are tokens, if its line or the input ends within it.
    fn unclosed_string(&self) -> Option<Diagnostic> {
        let is_quote = |it: &Token<u16>| self.tables.role(it.kind) == Role::Opener(it.kind);
        let brackets = &self.history.brackets;
        let opener = brackets.last().filter(|opener| !opener.is_invented())?;
        let passed = self.source.get(self.last.span.end..self.found.span.end)?;
        let place = match self.found.kind {
            _ if is_quote(opener) && passed.starts_with(['\n', '\r']) => "line",
            EOF if brackets.iter().any(is_quote) => "input",
            _ => return None,
        };
        Some(unclosed(self.source, opener.span, place))
    }

    // only with: conditions
    /// The message for a token that is the right one, but not where a guard wants it.
    fn wrong_gap(&self) -> Option<String> {
        use super::tables::{Condition, Step};
        use super::token::Gap;
        let (tables, [place]) = (self.tables, self.places) else { return None };
        let Step::Choose { arms: (first, end), .. } = tables.step(place.state) else { return None };
        let arm = (first.0 + 1 == end.0).then(|| tables.arm(first))?;
        let ([Condition::Gap(gap)], true) = (
            tables.conditions[arm.conditions as usize],
            tables.contains(arm.tokens, self.found.kind),
        ) else {
            return None;
        };
        let [found, last] = [self.found, self.last].map(|it| name_token(tables, self.source, it));
        match gap {
            Gap::NewLine => Some(format!("{found} must begin a new line")),
            _ if self.last.span.end == 0 => None,
            Gap::SameLine => Some(format!("{found} must stand on the same line as {last}")),
            Gap::NoSpace => Some(format!("{found} must follow {last} with nothing between them")),
        }
    }

    /// A missing `;` or `)` is missing where the last token ends, not where the next line begins.
    fn belongs_to_last_line(&self, inserted: Option<u16>) -> bool {
        let gap = self.source.get(self.last.span.end..self.found.span.start).unwrap_or("");
        let ends_something =
            |kind| matches!(self.tables.role(kind), Role::Punctuation | Role::Closer);
        let is_missing = self.skipped == 0 && inserted.is_some_and(ends_something);
        self.last.span.end > 0
            && gap.contains(['\n', '\r'])
            && (is_missing || self.found.kind == EOF)
    }

    /// The innermost open bracket, if the repair closes it; or the one whose closer has served for it.
    fn unclosed_bracket(&self) -> Option<Token<u16>> {
        let opener = *self.history.brackets.last().filter(|opener| !opener.is_invented())?;
        let has_same_closer =
            |other: &Token<u16>| self.tables.role(other.kind) == self.tables.role(opener.kind);
        let opener = self.history.misindented.filter(has_same_closer).unwrap_or(opener);
        let is_bracket =
            |kind: &u16| matches!(self.tables.role(*kind), Role::Opener(_) | Role::Closer);
        let closer = self.invented.iter().map(|invented| invented.kind).find(is_bracket)?;
        (self.tables.role(opener.kind) == Role::Opener(closer)).then_some(opener)
    }

    /// Names that are nearly a keyword, each with that. A slip often passes for a name, so the last
    /// token and the first of the line are suspects too.
    pub fn slips(&self) -> Vec<(Span, u16)> {
        let tables = self.tables;
        let recent = &self.history.recent;
        let starts_line = |token: &&Token<u16>| {
            let before = self.source[..token.span.start].trim_end_matches([' ', '\t']);
            before.is_empty() || before.ends_with(['\n', '\r'])
        };
        let earlier = recent.back().into_iter().chain(recent.iter().rfind(starts_line));
        let is_complete =
            self.skipped == 0 && self.belongs_to_last_line(self.invented.first().map(|it| it.kind));
        let suspects = [&self.found].into_iter().chain(earlier).filter(|_| !is_complete);
        let is_word = |&kind: &u16| {
            let is_literal =
                matches!(tables.role(kind), Role::Keyword | Role::Opener(_) | Role::Closer);
            is_literal && tables.text(kind).contains(char::is_alphabetic)
        };
        let keywords = (0..tables.terminals.len() as u16).filter(is_word);
        let mut slips = Vec::new();
        for word in suspects.filter(|word| tables.role(word.kind) == Role::Class) {
            let text = &self.source[word.span.range()];
            let near = keywords.clone().filter(|&keyword| is_slip(text, tables.text(keyword)));
            slips.extend(near.map(|keyword| (word.span, keyword)));
        }
        slips
    }
}

fn unclosed(source: &str, opener: Span, place: &str) -> Diagnostic {
    let name = quote(&source[opener.range()]);
    Diagnostic::error(opener, format!("unclosed {name}: the {place} ends before its closer"))
}

pub fn name_token(tables: &Tables<'_>, source: &str, token: Token<u16>) -> String {
    let text = &source[token.span.range()];
    let first = text.chars().next().filter(|_| token.kind == INVALID);
    match first.and_then(name_character) {
        Some(name) => name,
        None if token.kind != INVALID && text.trim().is_empty() => {
            tables.name(token.kind).to_owned()
        }
        None => quote(text),
    }
}

/// An error for each line after that of `found` on which a skipped token is broken in itself.
pub fn on_later_lines<'a>(
    tables: &'a Tables<'a>,
    source: &'a str,
    found: Token<u16>,
    skipped: impl Iterator<Item = Token<u16>> + 'a,
) -> impl Iterator<Item = Diagnostic> + 'a {
    let mut last = found.span.start;
    skipped.filter(|token| matches!(token.kind, INVALID | UNCLOSED)).filter_map(move |token| {
        let gap = source.get(std::mem::replace(&mut last, token.span.start)..token.span.start)?;
        gap.contains(['\n', '\r']).then(|| no_token(tables, source, token))
    })
}

/// The error for characters that are no token, whatever was expected.
pub fn no_token(tables: &Tables<'_>, source: &str, token: Token<u16>) -> Diagnostic {
    let plain = || {
        Diagnostic::error(
            token.span,
            format!("no token matches {}", name_token(tables, source, token)),
        )
    };
    broken_token(tables, source, token).map_or_else(plain, |(diagnostic, _)| diagnostic)
}

/// The error for a comment or a quoted token that is broken in itself, and where that token ends.
pub fn broken_token(
    tables: &Tables<'_>,
    source: &str,
    token: Token<u16>,
) -> Option<(Diagnostic, usize)> {
    let (Span { start, end }, text) = (token.span, &source[token.span.range()]);
    if token.kind == UNCLOSED {
        // The opener is not known, but it ends with a quote, or before a blank or a word.
        let mut length = 0;
        for character in text.chars().take(4) {
            let is_after_mark = text[..length].ends_with(|last: char| !last.is_alphanumeric());
            if text[..length].ends_with(QUOTES)
                || character.is_whitespace()
                || is_after_mark && character.is_alphanumeric()
            {
                break;
            }
            length += character.len_utf8();
        }
        let place = if source[end..].starts_with(['\n', '\r']) { "line" } else { "input" };
        return Some((unclosed(source, Span::new(start, start + length), place), end));
    }

    let mark = text.chars().next().filter(|it| token.kind == INVALID && QUOTES.contains(it))?;
    let is_quoted =
        |&kind: &u16| tables.role(kind) == Role::Class && tables.text(kind).starts_with(mark);
    let name = tables.name((0..tables.terminals.len() as u16).find(is_quoted)?);
    let noun = name.strip_prefix("a ").or(name.strip_prefix("an ")).unwrap_or(name);
    let rest = &source[end..];
    let line = &rest[..rest.find(['\n', '\r']).unwrap_or(rest.len())];
    let Some(culprit) = line.chars().next() else {
        let place = if rest.is_empty() { "input" } else { "line" };
        let mut message =
            format!("unclosed {noun}: expected `{mark}`, found the end of the {place}");
        if let Some(curly) = text.chars().find(|it| "’”“".contains(*it)).and_then(name_character)
        {
            message += &format!("; {curly} does not close it");
        }
        return Some((Diagnostic::error(Span::new(start, start + 1), message), end));
    };

    // The rest of it is no other token, and its closing quote opens nothing.
    let mut is_escaped = false;
    let closer =
        line.find(|it| (it == mark && !is_escaped, is_escaped = it == '\\' && !is_escaped).0);
    let name = name_character(culprit).unwrap_or_else(|| quote(&line[..culprit.len_utf8()]));
    let message = format!("malformed {noun}: {name} cannot follow {}", quote(text));
    let end = end + closer.map_or(0, |at| at + 1);
    Some((Diagnostic::error(Span::new(start, end), message), end))
}
