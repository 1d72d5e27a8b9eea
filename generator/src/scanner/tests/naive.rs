//! The scanner's rules with no automaton: every pattern is tried at every token.

use std::collections::BTreeSet;

use regex_syntax::hir::{Class, Hir, HirKind};

use super::Tokens;
use crate::grammar::{Comment, Definition, Lexicon, Pattern, TerminalId};
use crate::runtime::token::{INVALID, UNCLOSED};
use crate::scanner::Case;

pub fn tokens(lexicon: &Lexicon, source: &str) -> Tokens {
    let naive = Naive { lexicon, case: Case::new(lexicon) };
    let mut tokens = Vec::new();
    let mut at = 0;
    while at < source.len() {
        let (kind, length) = naive.first(&source[at..]);
        tokens.extend(kind.map(|kind| (kind, at, at + length)));
        at += length;
    }
    tokens
}

struct Naive<'a> {
    lexicon: &'a Lexicon,
    case: Case,
}

impl Naive<'_> {
    /// The token that `text` starts with, or nothing for what is skipped; and its length.
    fn first(&self, text: &str) -> (Option<u16>, usize) {
        let first = text.chars().next().unwrap();
        if self.lexicon.ignored.iter().any(|range| (range.start()..=range.end()).contains(&first)) {
            return (None, first.len_utf8());
        }
        let openers = self.lexicon.comments.iter().rev();
        let opener = openers
            .filter_map(|comment| Some((self.strip(text, &comment.opener)?, comment)))
            .max_by_key(|found| found.0);

        // The length with the context, whether it is a literal, the token's own length, its kind.
        let mut matches = Vec::new();
        for (id, literal) in self.literals() {
            matches.extend(self.strip(text, literal).map(|length| (length, true, length, id)));
        }
        for (id, pattern) in self.patterns() {
            if opener.is_none_or(|(_, comment)| {
                self.case.spells(&pattern.text, &self.case.fold(&comment.opener))
            }) {
                for own in ends(&pattern.text, text, [0].into(), false) {
                    let wholes = ends(
                        pattern.context.as_ref().unwrap_or(&Hir::empty()),
                        text,
                        [own].into(),
                        false,
                    );
                    matches.extend(wholes.into_iter().map(|whole| (whole, false, own, id)));
                }
            }
        }
        match (matches.into_iter().max(), opener) {
            (best, Some((length, comment))) if best.is_none_or(|best| best.0 <= length) => self
                .comment_end(comment, text, length)
                .map_or((Some(UNCLOSED), text.len()), |end| (None, end)),
            (Some((_, _, length, id)), _) => (Some(self.keyword(id, &text[..length]).0), length),
            (None, _) => {
                let lengths = text.char_indices().map(|(at, character)| at + character.len_utf8());
                let viable = lengths.take_while(|&length| self.can_begin(&text[..length])).last();
                (Some(INVALID), viable.unwrap_or(first.len_utf8()))
            }
        }
    }

    /// A literal also beats a class that matched it both with a context and without.
    fn keyword(&self, id: TerminalId, text: &str) -> TerminalId {
        let is_plain =
            self.lexicon.comments.iter().all(|comment| self.strip(text, &comment.opener).is_none())
                && self.patterns().any(|(class, pattern)| {
                    class == id
                        && pattern.context.is_none()
                        && ends(&pattern.text, text, [0].into(), false).contains(&text.len())
                });
        let literal = self
            .literals()
            .find(|(_, literal)| is_plain && self.strip(text, literal) == Some(text.len()));
        literal.map_or(id, |(literal, _)| literal)
    }

    fn can_begin(&self, text: &str) -> bool {
        let openers = self.lexicon.comments.iter().map(|comment| comment.opener.as_str());
        self.literals()
            .map(|(_, literal)| literal)
            .chain(openers)
            .any(|literal| self.strip(literal, text).is_some())
            || self.patterns().any(|(_, pattern)| {
                let parts = [&pattern.text].into_iter().chain(&pattern.context);
                parts
                    .fold([0].into(), |starts, part| ends(part, text, starts, true))
                    .contains(&text.len())
            })
    }

    fn comment_end(&self, comment: &Comment, text: &str, mut at: usize) -> Option<usize> {
        let Some(closer) = &comment.closer else {
            return Some(text[at..].find(['\r', '\n']).map_or(text.len(), |length| at + length));
        };
        loop {
            if let Some(length) = self.strip(&text[at..], closer) {
                return Some(at + length);
            }
            at = match self.strip(&text[at..], &comment.opener).filter(|_| comment.nested) {
                Some(length) => self.comment_end(comment, text, at + length)?,
                None => at + text[at..].chars().next()?.len_utf8(),
            };
        }
    }

    /// The length of `literal` as `text` starts with it.
    fn strip(&self, text: &str, literal: &str) -> Option<usize> {
        let mut characters = text.chars();
        let length = |wanted| {
            characters
                .next()
                .filter(|found| self.case.variants(wanted).contains(found))
                .map(char::len_utf8)
        };
        literal.chars().map(length).sum()
    }

    fn literals(&self) -> impl Iterator<Item = (TerminalId, &str)> {
        self.lexicon.iter().filter_map(|(id, terminal)| Some((id, terminal.literal()?)))
    }

    fn patterns(&self) -> impl Iterator<Item = (TerminalId, &Pattern)> {
        self.lexicon.iter().flat_map(|(id, terminal)| {
            let patterns = if let Definition::Class(patterns) = &terminal.definition {
                &patterns[..]
            } else {
                &[]
            };
            patterns.iter().map(move |pattern| (id, pattern))
        })
    }
}

/// Where `pattern` can end from `starts`. If `is_open`, whatever it needs follows the text.
fn ends(pattern: &Hir, text: &str, starts: BTreeSet<usize>, is_open: bool) -> BTreeSet<usize> {
    let step = |starts: BTreeSet<usize>, fits: &dyn Fn(char) -> bool| {
        let end = |at: usize| match text[at..].chars().next() {
            Some(character) => fits(character).then_some(at + character.len_utf8()),
            None => is_open.then_some(at),
        };
        starts.into_iter().filter_map(end).collect()
    };
    match pattern.kind() {
        HirKind::Literal(literal) => {
            let characters = str::from_utf8(&literal.0).unwrap().chars();
            characters.fold(starts, |starts, wanted| step(starts, &|found| found == wanted))
        }
        HirKind::Class(Class::Unicode(class)) => step(starts, &|found| {
            class.iter().any(|range| (range.start()..=range.end()).contains(&found))
        }),
        HirKind::Concat(parts) => {
            parts.iter().fold(starts, |starts, part| ends(part, text, starts, is_open))
        }
        HirKind::Alternation(parts) => {
            parts.iter().flat_map(|part| ends(part, text, starts.clone(), is_open)).collect()
        }
        HirKind::Capture(capture) => ends(&capture.sub, text, starts, is_open),
        HirKind::Repetition(repetition) => {
            let mut all = if repetition.min == 0 { starts.clone() } else { BTreeSet::new() };
            let mut fresh = starts;
            for _ in 0..repetition.max.unwrap_or(u32::MAX) {
                fresh = ends(&repetition.sub, text, fresh, is_open);
                fresh.retain(|&end| all.insert(end));
                if fresh.is_empty() {
                    break;
                }
            }
            all
        }
        HirKind::Empty => starts,
        other => unreachable!("{other:?}"),
    }
}
