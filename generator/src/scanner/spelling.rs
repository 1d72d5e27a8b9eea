//! How texts are spelt: the cases of a literal's characters, and the texts that a pattern spells out.

use std::collections::{BTreeMap, BTreeSet};

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use crate::grammar::{Lexicon, Terminal};
use crate::runtime::fold::Folding;

/// Whether the grammar ignores case, and what that means for its literals and comment delimiters.
pub struct Case {
    pub is_ignored: bool,
    /// The pairs of a `Folding`.
    pub pairs: Vec<(char, char)>,
}

impl Case {
    pub fn new(lexicon: &Lexicon) -> Case {
        let mut case = Case { is_ignored: lexicon.ignore_case, pairs: Vec::new() };
        let mut pairs = BTreeMap::new();
        for character in literal_characters(lexicon) {
            let variants = case.variants(character);
            let folded = variants[0].to_ascii_lowercase();
            let others = variants.into_iter().filter(|&other| !other.is_ascii() && other != folded);
            pairs.extend(others.map(|other| (other, folded)));
        }
        case.pairs.extend(pairs);
        case
    }

    /// The characters that count as this one, in order.
    pub fn variants(&self, character: char) -> Vec<char> {
        let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
        if self.is_ignored {
            class.case_fold_simple();
        }
        characters(&class).collect()
    }

    pub fn fold_character(&self, character: char) -> char {
        if self.is_ignored { Folding(&self.pairs).character(character) } else { character }
    }

    pub fn fold(&self, text: &str) -> String {
        text.chars().map(|character| self.fold_character(character)).collect()
    }

    /// Whether `pattern` matches one text alone, in whatever case.
    pub fn is_one_text(&self, pattern: &Hir) -> bool {
        match pattern.kind() {
            HirKind::Empty | HirKind::Literal(_) => true,
            HirKind::Class(class) => self.only_character(class).is_some(),
            HirKind::Concat(parts) => parts.iter().all(|part| self.is_one_text(part)),
            _ => false,
        }
    }

    /// Whether some way through `pattern` begins with the folded `text`, written out.
    pub fn spells(&self, pattern: &Hir, text: &str) -> bool {
        self.rests(pattern, BTreeSet::from([text])).contains("")
    }

    /// What may be left to spell after `pattern`, if one of `rests` was left before it.
    fn rests<'a>(&self, pattern: &Hir, rests: BTreeSet<&'a str>) -> BTreeSet<&'a str> {
        if rests.is_empty() || rests.contains("") {
            return rests;
        }
        let after = |spelt: &str| {
            let spelt = self.fold(spelt);
            let rest =
                |rest: &'a str| rest.strip_prefix(&spelt).or(spelt.starts_with(rest).then_some(""));
            rests.iter().copied().filter_map(rest).collect()
        };
        match pattern.kind() {
            HirKind::Literal(literal) => after(&String::from_utf8_lossy(&literal.0)),
            HirKind::Class(class) => {
                self.only_character(class).map(|only| after(&only.to_string())).unwrap_or_default()
            }
            HirKind::Concat(parts) => {
                parts.iter().fold(rests, |rests, part| self.rests(part, rests))
            }
            HirKind::Alternation(parts) => {
                parts.iter().flat_map(|part| self.rests(part, rests.clone())).collect()
            }
            HirKind::Repetition(repetition) => match (repetition.min, repetition.max) {
                (0, Some(1)) => &self.rests(&repetition.sub, rests.clone()) | &rests,
                (0, _) => rests,
                _ => self.rests(&repetition.sub, rests),
            },
            HirKind::Capture(capture) => self.rests(&capture.sub, rests),
            HirKind::Empty | HirKind::Look(_) => rests,
        }
    }

    fn only_character(&self, class: &Class) -> Option<char> {
        let Class::Unicode(class) = class else { return None };
        let first = characters(class).next()?;
        characters(class).eq(self.variants(first)).then_some(first)
    }
}

/// The characters of all literals and comment delimiters.
pub fn literal_characters(lexicon: &Lexicon) -> BTreeSet<char> {
    let comments = lexicon.comments.iter();
    let delimiters = comments.flat_map(|comment| [Some(&comment.opener), comment.closer.as_ref()]);
    let literals = lexicon.terminals.iter().filter_map(Terminal::literal);
    literals.chain(delimiters.flatten().map(String::as_str)).flat_map(str::chars).collect()
}

pub fn matches_empty(pattern: &Hir) -> bool {
    match pattern.kind() {
        HirKind::Empty | HirKind::Look(_) => true,
        HirKind::Literal(_) | HirKind::Class(_) => false,
        HirKind::Repetition(repetition) => repetition.min == 0 || matches_empty(&repetition.sub),
        HirKind::Capture(capture) => matches_empty(&capture.sub),
        HirKind::Concat(parts) => parts.iter().all(matches_empty),
        HirKind::Alternation(parts) => parts.iter().any(matches_empty),
    }
}

fn characters(class: &ClassUnicode) -> impl Iterator<Item = char> {
    class.iter().flat_map(|range| range.start()..=range.end())
}
