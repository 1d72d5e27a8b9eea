//! Writes sentences as input text, cut down to what stands near the conflict, and draws beneath an
//! ambiguous one how its two trees differ.

use std::collections::BTreeSet;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::derivation::{Derivation, Phrase};
use super::validity::Gaps;
use crate::grammar::{Gap, Grammar, Lexicon, TerminalId};
use crate::runtime::scan::Scan;
use crate::scanner::Automaton;

/// How many tokens are shown on each side of the conflict.
const REACH: usize = 12;
/// How many nodes are drawn of each tree.
const SHOWN_NODES: usize = 4;
/// A token's text of more characters than this gives way to its name.
const LONGEST_TEXT: usize = 24;

#[derive(Clone, Copy)]
pub struct Writer<'a> {
    pub lexicon: &'a Lexicon,
    pub automaton: Option<&'a Automaton>,
}

/// A sentence on one line.
pub struct Line {
    pub text: String,
    /// The tokens that are shown, and the columns of each.
    shown: Range<usize>,
    columns: Vec<Range<usize>>,
}

impl Writer<'_> {
    /// With `•` at the choice.
    pub fn sentence(&self, derivation: &Derivation) -> Line {
        let shown = derivation.fork.saturating_sub(REACH)
            ..derivation.tokens.len().min(derivation.fork + REACH);
        self.line(&derivation.tokens, &derivation.gaps, shown, Some(derivation.fork))
    }

    pub fn tokens(&self, tokens: &[TerminalId]) -> String {
        self.line(tokens, &[], 0..tokens.len(), None).text
    }

    fn line(
        &self,
        tokens: &[TerminalId],
        gaps: &[Gaps],
        shown: Range<usize>,
        fork: Option<usize>,
    ) -> Line {
        let mut text = String::from(if shown.start > 0 { "… " } else { "" });
        let mut columns = Vec::new();
        let mut counts = [0; 2];
        let mut last: Option<(TerminalId, String)> = None;
        for index in shown.clone() {
            let word = (tokens[index], self.word(tokens[index], &mut counts));
            let needs = |gap: Gap| gaps.get(index) == Some(&Gaps::of(gap));
            if needs(Gap::NewLine) && last.is_some() {
                text += if fork == Some(index) { " ⏎ • " } else { " ⏎ " };
            } else if fork == Some(index) {
                text += if last.is_some() { " • " } else { "• " };
            } else if last.is_some_and(|last| !needs(Gap::NoSpace) && !self.touch(&last, &word)) {
                text.push(' ');
            }
            columns.push(text.width()..text.width() + word.1.width());
            text += &word.1;
            last = Some(word);
        }
        if fork == Some(tokens.len()) {
            text += if tokens.is_empty() { "•" } else { " •" };
        } else if shown.end < tokens.len() {
            text += " …";
        }
        Line { text, shown, columns }
    }

    /// Names and numbers are counted up, so that the reader can tell them apart.
    fn word(&self, token: TerminalId, counts: &mut [usize; 2]) -> String {
        let terminal = &self.lexicon[token];
        let text = terminal.literal().or_else(|| self.automaton?.shortest_text(token));
        let is_legible = |text: &&str| {
            (1..=LONGEST_TEXT).contains(&text.width())
                && !text.contains(|it: char| it.is_control() || it.is_whitespace() || it == '•')
        };
        let Some(text) = text.filter(is_legible).filter(|_| token > TerminalId::UNCLOSED) else {
            return format!("‹{}›", terminal.spelling());
        };
        let (count, series) = match text.chars().next().filter(|_| terminal.literal().is_none()) {
            Some('a'..='z') => (&mut counts[0], "abcdefghijkmnpqrstuvwxyz"),
            Some('0'..='9') => (&mut counts[1], "123456789"),
            _ => return text.to_owned(),
        };
        // A letter or two may be keywords.
        for next in *count..*count + 3 {
            let word = &series[next % series.len()..][..1];
            if self.scans_as(word, &[token]) {
                *count = next + 1;
                return word.to_owned();
            }
        }
        text.to_owned()
    }

    /// Whether two tokens are written without a blank between them, as programmers do.
    fn touch(&self, left: &(TerminalId, String), right: &(TerminalId, String)) -> bool {
        let is_operand = self.lexicon[left.0].literal().is_none() || matches!(&*left.1, ")" | "]");
        let is_usual = matches!(&*left.1, "(" | "[" | ".")
            || matches!(&*right.1, ")" | "]" | "," | ";" | "." | ":")
            || (is_operand && matches!(&*right.1, "(" | "["));
        is_usual && self.scans_as(&format!("{}{}", left.1, right.1), &[left.0, right.0])
    }

    fn scans_as(&self, text: &str, tokens: &[TerminalId]) -> bool {
        self.automaton.is_some_and(|automaton| {
            let (lexer, mut offset, mut context) = (automaton.lexer(text), 0, Default::default());
            tokens.iter().chain([&TerminalId::EOF]).all(|expected| {
                let token = lexer.scan(offset, context, &mut |kind, _| kind == expected.0);
                (offset, context) = (token.span.end, lexer.after(context, token));
                token.kind == expected.0
            })
        })
    }
}

impl Line {
    /// Rows that bracket the nodes that only `derivation` has, and the smallest node around them all.
    /// Where it has none of its own, the branch is drawn in their place, under the name `branch`.
    pub fn tree(
        &self,
        grammar: &Grammar,
        [derivation, other]: [&Derivation; 2],
        branch: &str,
    ) -> Vec<String> {
        let phrases = |it: &Derivation| it.phrases.iter().copied().collect::<BTreeSet<Phrase>>();
        let (own, others) = (phrases(derivation), phrases(other));
        let differing = || own.symmetric_difference(&others);
        let start = differing().map(|it| it.start).fold(derivation.fork, usize::min);
        let end = differing().map(|it| it.end).fold(derivation.fork, usize::max);
        let around = derivation.phrases.iter().find(|it| {
            let end = end.max(derivation.fork + 1).min(derivation.tokens.len());
            others.contains(it) && it.start <= start && end <= it.end
        });

        let mut nodes: Vec<&Phrase> = derivation.phrases.iter().collect();
        nodes.retain(|it| !others.contains(it) && self.overlaps(it.start..it.end));
        let mut rows: Vec<(Range<usize>, String)> = Vec::new();
        if let Some(length) = derivation.branch_length.filter(|&it| nodes.is_empty() && it > 0) {
            rows.push((derivation.fork..derivation.fork + length, branch.to_owned()));
        }
        let name = |phrase: &Phrase| grammar[phrase.production].name.text.as_str();
        let mut chains: Vec<_> =
            nodes.chunk_by(|a, b| (a.start, a.end) == (b.start, b.end)).collect();
        if chains.len() > SHOWN_NODES {
            chains.retain(|chain| (chain[0].start..=chain[0].end).contains(&derivation.fork));
            chains.truncate(SHOWN_NODES);
        }
        for chain in chains {
            let names = match chain {
                [only] => name(only).to_owned(),
                [inner, outer] => format!("{} → {}", name(outer), name(inner)),
                _ => format!("{} → … → {}", name(chain[chain.len() - 1]), name(chain[0])),
            };
            rows.push((chain[0].start..chain[0].end, names));
        }
        rows.extend(around.map(|it| (it.start..it.end, name(it).to_owned())));
        rows.retain(|(tokens, _)| self.overlaps(tokens.clone()));
        let is_empty = nodes.is_empty() && !derivation.owns_token();
        let mark = self.text.split('•').next().map_or(0, UnicodeWidthStr::width);
        let (mark, width) = (" ".repeat(mark) + "╵", self.text.width());
        let empty = is_empty.then(|| format!("{mark:width$}  {branch}, empty"));
        let rows =
            rows.into_iter().map(|(tokens, name)| format!("{}  {name}", self.bracket(tokens)));
        empty.into_iter().chain(rows).collect()
    }

    fn overlaps(&self, tokens: Range<usize>) -> bool {
        tokens.start < self.shown.end && self.shown.start < tokens.end
    }

    /// As wide as the line. An end that is out of sight stays open.
    fn bracket(&self, tokens: Range<usize>) -> String {
        let columns = |token: usize| self.columns.get(token.checked_sub(self.shown.start)?);
        let (first, last, width) =
            (columns(tokens.start), columns(tokens.end - 1), self.text.width());
        let (start, end) = (first.map_or(0, |it| it.start), last.map_or(width, |it| it.end));
        let glyph = |column: usize| match column {
            _ if !(start..end).contains(&column) => ' ',
            _ if start + 1 == end => '╵',
            _ if column == start && first.is_some() => '└',
            _ if column + 1 == end && last.is_some() => '┘',
            _ => '─',
        };
        (0..width).map(glyph).collect()
    }
}
