//! How texts are spelt: the cases of a literal's characters, and the texts that a pattern spells out.

use std::collections::{BTreeMap, BTreeSet};

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::grammar::{Lexicon, Regex, Repetition, Rule};
use crate::runtime::fold::Folding;

/// Whether the grammar ignores case, and what that means for its literals and comment delimiters.
pub struct Case {
    pub is_ignored: bool,
    /// The pairs of a `Folding`.
    pub pairs: Vec<(char, char)>,
}

impl Case {
    pub fn new(lexicon: &Lexicon) -> Case {
        let mut case = Case { is_ignored: lexicon.ignore_literal_case, pairs: Vec::new() };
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
        characters(&self.set(character)).collect()
    }

    pub fn set(&self, character: char) -> ClassUnicode {
        let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
        if self.is_ignored {
            class.case_fold_simple();
        }
        class
    }

    pub fn fold_character(&self, character: char) -> char {
        if self.is_ignored { Folding(&self.pairs).character(character) } else { character }
    }

    pub fn fold(&self, text: &str) -> String {
        text.chars().map(|character| self.fold_character(character)).collect()
    }

    /// Whether `pattern` matches one text alone, in whatever case.
    pub fn is_one_text(&self, pattern: &Regex) -> bool {
        match pattern {
            Regex::Set(set) => self.only_character(set).is_some(),
            Regex::Sequence(parts) => parts.iter().all(|part| self.is_one_text(part)),
            _ => false,
        }
    }

    /// Whether some way through `pattern` begins with the folded `text`, written out.
    pub fn spells(&self, pattern: &Regex, text: &str) -> bool {
        self.rests(pattern, BTreeSet::from([text])).contains("")
    }

    /// What may be left to spell after `pattern`, if one of `rests` was left before it.
    fn rests<'a>(&self, pattern: &Regex, rests: BTreeSet<&'a str>) -> BTreeSet<&'a str> {
        if rests.is_empty() || rests.contains("") {
            return rests;
        }
        match pattern {
            Regex::Set(set) => {
                let only = self.only_character(set).map(|only| self.fold_character(only));
                rests.iter().filter_map(|rest| rest.strip_prefix(only?)).collect()
            }
            Regex::Sequence(parts) => {
                parts.iter().fold(rests, |rests, part| self.rests(part, rests))
            }
            Regex::Choice(parts) => {
                parts.iter().flat_map(|part| self.rests(part, rests.clone())).collect()
            }
            Regex::Repeat { repetition: Repetition::Optional, inner, .. } => {
                &self.rests(inner, rests.clone()) | &rests
            }
            _ => rests,
        }
    }

    fn only_character(&self, set: &ClassUnicode) -> Option<char> {
        let first = characters(set).next()?;
        (characters(set).eq([first]) || characters(set).eq(self.variants(first))).then_some(first)
    }
}

/// The characters of all literals and comment delimiters.
pub fn literal_characters(lexicon: &Lexicon) -> BTreeSet<char> {
    let comments = lexicon.modes.iter().flat_map(|mode| &mode.comments);
    let delimiters = comments.flat_map(|comment| [Some(&comment.opener), comment.closer.as_ref()]);
    let literals = lexicon.rules().filter_map(Rule::literal);
    literals.chain(delimiters.flatten().map(String::as_str)).flat_map(str::chars).collect()
}

fn characters(class: &ClassUnicode) -> impl Iterator<Item = char> {
    class.iter().flat_map(|range| range.start()..=range.end())
}
