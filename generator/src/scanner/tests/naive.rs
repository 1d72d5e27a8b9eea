//! The scanner's rules with no automaton: every pattern is tried at every token.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::{Tokens, wants};
use crate::grammar::{
    Change, Comment, Fate, Lexicon, Mode, Pattern, Precedence, Regex, Repetition, Rule,
};
use crate::grammar::{TerminalId, contains};
use crate::runtime::token::{INVALID, UNCLOSED};
use crate::scanner::Case;

pub fn tokens(lexicon: &Lexicon, source: &str) -> Tokens {
    let (mut tokens, mut stack, mut at) = (Tokens::new(), vec![0], 0);
    let case = &Case::new(lexicon);
    while at < source.len() {
        let mode = &lexicon.modes[stack[stack.len() - 1]];
        let naive = Naive { lexicon, mode, case };
        let offset = tokens.last().map_or(0, |&(_, _, end)| end);
        let (mut token, end) = naive.next(source, at, offset);
        if let Some((kind, ..)) = &mut token {
            let rule = mode.rules.iter().find(|rule| rule.terminal.0 == *kind);
            match changed(stack.clone(), rule.map_or(&[], |rule| &rule.changes)) {
                Some(after) => stack = after,
                None => *kind = INVALID,
            }
        }
        at = token.map_or(end, |(_, _, end)| end);
        tokens.extend(token);
    }
    tokens
}

fn changed(mut stack: Vec<usize>, changes: &[Change]) -> Option<Vec<usize>> {
    for &change in changes {
        match change {
            Change::Push(mode) => stack.push(mode.into()),
            Change::Set(mode) => *stack.last_mut()? = mode.into(),
            Change::Pop if stack.len() == 1 => return None,
            Change::Pop => _ = stack.pop(),
        }
    }
    Some(stack)
}

struct Naive<'a> {
    lexicon: &'a Lexicon,
    mode: &'a Mode,
    case: &'a Case,
}

/// The greatest wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Match {
    /// With the context.
    whole: usize,
    precedence: Reverse<Precedence>,
    is_tested: bool,
    length: usize,
    id: Reverse<TerminalId>,
}

enum First {
    Token(u16),
    Skipped,
    Comment,
}

impl Naive<'_> {
    /// The token that is found from `at`, if any, and the end of what stands at `at`.
    fn next(&self, source: &str, at: usize, offset: usize) -> (Option<(u16, usize, usize)>, usize) {
        let (first, length) = self.first(&source[at..], &|id| wants(id.0, offset));
        let (text, end) = (&source[at..at + length], at + length);
        let token = match first {
            First::Token(kind) if self.lexicon[TerminalId(kind)].fate == Fate::Token => {
                Some((kind, at, end))
            }
            First::Comment if text.contains(['\r', '\n']) => {
                let start = at
                    + text
                        .strip_suffix("\r\n")
                        .or(text.strip_suffix(['\r', '\n']))
                        .unwrap_or(text)
                        .len();
                let kinds = self.lexicon.line_ends(self.mode);
                kinds.into_iter().find(|id| wants(id.0, offset)).map(|id| {
                    match (start < end).then(|| self.first(&source[start..], &|it| it == id)) {
                        Some((First::Token(kind), length)) if kind == id.0 => {
                            (kind, start, end.max(start + length))
                        }
                        _ => (id.0, start, end),
                    }
                })
            }
            _ => None,
        };
        (token, end)
    }

    /// What `text` starts with, and its length.
    fn first(&self, text: &str, wants: &dyn Fn(TerminalId) -> bool) -> (First, usize) {
        let first = text.chars().next().unwrap();
        let is_ignored = contains(&self.mode.ignored, first);
        let openers = self.mode.comments.iter().rev();
        let opener = openers
            .filter_map(|comment| Some((self.strip(text, &comment.opener)?, comment)))
            .max_by_key(|found| found.0);

        let survives = |pattern: &Pattern| {
            opener.is_none_or(|(_, comment)| {
                self.case.spells(&pattern.text, &self.case.fold(&comment.opener))
            })
        };
        let plain = self
            .plain()
            .filter(|_| !is_ignored)
            .flat_map(|rule| self.matches(rule, text, &survives));
        let mut plain: Vec<Match> = plain.collect();
        plain.sort_by(|one, other| other.cmp(one));
        plain.dedup_by_key(|found| found.whole);
        let longest = plain.first().map_or(0, |found| found.whole).max(opener.map_or(0, |it| it.0));
        plain.retain(|found| {
            self.mode.comments.iter().all(|it| self.strip(text, &it.opener) != Some(found.whole))
        });
        for found in &mut plain {
            let id = self.keyword(found.id.0, &text[..found.length]);
            match self.lexicon[id].host.filter(|_| found.whole < longest || !wants(id)) {
                Some(host) => {
                    (found.id, found.precedence) =
                        (Reverse(host), Reverse(self.rule(host).precedence))
                }
                None => found.id = Reverse(id),
            }
        }

        let softs =
            self.mode.rules.iter().filter(|rule| self.is_soft(rule) && wants(rule.terminal));
        if let Some(soft) = softs
            .flat_map(|rule| self.matches(rule, text, &|_| true))
            .max_by_key(|it| (it.whole, it.precedence, it.id))
        {
            let rivals = plain.into_iter().filter(|found| wants(found.id.0));
            let best =
                rivals.chain([soft]).max_by_key(|it| (it.whole, it.precedence, it.id)).unwrap();
            return (First::Token(best.id.0.0), best.length);
        }
        match (plain.first(), opener) {
            _ if is_ignored => (First::Skipped, first.len_utf8()),
            (best, Some((length, comment))) if best.is_none_or(|best| best.whole <= length) => self
                .comment_end(comment, text, length)
                .map_or((First::Token(UNCLOSED), text.len()), |end| (First::Comment, end)),
            (Some(best), _) => (First::Token(best.id.0.0), best.length),
            (None, _) => {
                let lengths = text.char_indices().map(|(at, character)| at + character.len_utf8());
                let viable = lengths.take_while(|&length| self.can_begin(&text[..length])).last();
                (First::Token(INVALID), viable.unwrap_or(first.len_utf8()))
            }
        }
    }

    fn matches(&self, rule: &Rule, text: &str, survives: &dyn Fn(&Pattern) -> bool) -> Vec<Match> {
        let (precedence, id) = (Reverse(rule.precedence), Reverse(rule.terminal));
        let length = rule.literal().and_then(|literal| self.strip(text, literal));
        let mut matches = Vec::from_iter(length.map(|length| Match {
            whole: length,
            precedence,
            is_tested: false,
            length,
            id,
        }));
        for pattern in rule.patterns().iter().filter(|pattern| survives(pattern)) {
            let is_tested = pattern.text.has(&|part| matches!(part, Regex::Unless(_)));
            for length in ends(&pattern.text, text, [0].into(), false) {
                let wholes = pattern
                    .context
                    .iter()
                    .fold([length].into(), |at, context| ends(context, text, at, false));
                matches.extend(wholes.into_iter().map(|whole| Match {
                    whole,
                    precedence,
                    is_tested,
                    length,
                    id,
                }));
            }
        }
        matches
    }

    /// A literal also beats a class that matched it both with a context and without.
    fn keyword(&self, id: TerminalId, text: &str) -> TerminalId {
        let is_plain =
            self.mode.comments.iter().all(|comment| self.strip(text, &comment.opener).is_none())
                && self.rule(id).patterns().len() > 1
                && self.rule(id).patterns().iter().any(|pattern| {
                    pattern.context.is_none()
                        && ends(&pattern.text, text, [0].into(), false).contains(&text.len())
                });
        let is_spelt = |literal| is_plain && self.strip(text, literal) == Some(text.len());
        self.plain()
            .find(|rule| rule.literal().is_some_and(is_spelt))
            .map_or(id, |rule| rule.terminal)
    }

    fn can_begin(&self, text: &str) -> bool {
        let openers = self.mode.comments.iter().map(|comment| comment.opener.as_str());
        let mut literals = self.plain().filter_map(Rule::literal).chain(openers);
        literals.any(|literal| self.strip(literal, text).is_some())
            || self.plain().flat_map(Rule::patterns).any(|pattern| {
                let parts = [&pattern.text].into_iter().chain(&pattern.context);
                parts
                    .fold([0].into(), |starts, part| ends(part, text, starts, true))
                    .contains(&text.len())
            })
    }

    fn comment_end(&self, comment: &Comment, text: &str, mut at: usize) -> Option<usize> {
        let Some(closer) = &comment.closer else {
            let line = text[at..].find(['\r', '\n']).map_or(text.len(), |length| at + length);
            return Some(
                text.len().min(line + if text[line..].starts_with("\r\n") { 2 } else { 1 }),
            );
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

    fn rule(&self, id: TerminalId) -> &Rule {
        self.mode.rules.iter().find(|rule| rule.terminal == id).unwrap()
    }

    fn is_soft(&self, rule: &Rule) -> bool {
        self.lexicon[rule.terminal].is_soft && self.lexicon[rule.terminal].host.is_none()
    }

    fn plain(&self) -> impl Iterator<Item = &Rule> {
        self.mode.rules.iter().filter(|rule| !self.is_soft(rule))
    }
}

/// Where `pattern` can end from `starts`. If `is_open`, whatever it needs follows the text.
fn ends(pattern: &Regex, text: &str, starts: BTreeSet<usize>, is_open: bool) -> BTreeSet<usize> {
    match pattern {
        Regex::Set(set) => {
            let end = |at: usize| match text[at..].chars().next() {
                Some(character) => contains(set, character).then_some(at + character.len_utf8()),
                None => is_open.then_some(at),
            };
            starts.into_iter().filter_map(end).collect()
        }
        Regex::Sequence(parts) => {
            parts.iter().fold(starts, |starts, part| ends(part, text, starts, is_open))
        }
        Regex::Choice(parts) => {
            parts.iter().flat_map(|part| ends(part, text, starts.clone(), is_open)).collect()
        }
        Regex::Repeat { repetition: Repetition::Optional, inner, .. } => {
            &ends(inner, text, starts.clone(), is_open) | &starts
        }
        Regex::Repeat { inner, .. } => {
            let (mut all, mut fresh) = (starts.clone(), starts);
            while !fresh.is_empty() {
                fresh = ends(inner, text, fresh, is_open);
                fresh.retain(|&end| all.insert(end));
            }
            all
        }
        Regex::Unless(context) => starts
            .into_iter()
            .filter(|&at| is_open || ends(context, text, [at].into(), false).is_empty())
            .collect(),
        other => unreachable!("{other:?}"),
    }
}
