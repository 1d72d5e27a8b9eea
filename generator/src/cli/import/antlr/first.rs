//! What a part of a parser rule can begin with, and whether it can be empty.

use std::collections::{BTreeMap, BTreeSet};

use super::syntax::{Alternative, Atom, Count, Element, Rule};
use super::vocabulary::Vocabulary;

pub struct First<'a> {
    rules: &'a BTreeMap<&'a str, &'a Rule>,
    vocabulary: &'a Vocabulary<'a>,
    /// Names, and those literals that have none.
    tokens: BTreeSet<&'a str>,
    has_wildcard: bool,
    /// The rules that have been added, with whether each can be empty.
    seen: BTreeMap<&'a str, bool>,
}

impl<'a> First<'a> {
    pub fn new(rules: &'a BTreeMap<&'a str, &'a Rule>, vocabulary: &'a Vocabulary<'a>) -> Self {
        let (tokens, seen) = Default::default();
        First { rules, vocabulary, tokens, has_wildcard: false, seen }
    }

    pub fn can_be_empty(mut self, atom: &'a Atom) -> bool {
        self.atom(atom)
    }

    /// Whether `rest` has to begin with a token that `body` cannot begin with.
    pub fn are_apart(mut self, body: &'a Atom, rest: &'a [Element]) -> bool {
        let mut after = First::new(self.rules, self.vocabulary);
        self.atom(body);
        let is_nullable = after.sequence(rest);
        !is_nullable
            && !self.has_wildcard
            && !after.has_wildcard
            && self.tokens.is_disjoint(&after.tokens)
    }
}

/// Each of these adds the first tokens of a part, and gives whether that can be empty.
impl<'a> First<'a> {
    fn choice(&mut self, alternatives: &'a [Alternative]) -> bool {
        alternatives.iter().filter(|it| self.sequence(&it.elements)).count() > 0
    }

    fn sequence(&mut self, elements: &'a [Element]) -> bool {
        elements
            .iter()
            .all(|it| self.atom(&it.atom) || matches!(it.count, Count::Optional | Count::Any))
    }

    fn atom(&mut self, atom: &'a Atom) -> bool {
        match atom {
            Atom::Comment(_) => return true,
            Atom::Block(alternatives) => return self.choice(alternatives),
            Atom::Name(name) if self.rules.contains_key(name.as_str()) => return self.rule(name),
            Atom::Name(name) => drop(self.tokens.insert(name)),
            Atom::Literal(text) => drop(
                self.tokens
                    .insert(self.vocabulary.rules.get(text.as_str()).copied().unwrap_or(text)),
            ),
            Atom::Set(_) | Atom::Wildcard | Atom::Not(_) => self.has_wildcard = true,
        }
        false
    }

    fn rule(&mut self, name: &'a str) -> bool {
        if !self.seen.contains_key(name) {
            self.seen.insert(name, false);
            if self.choice(&self.rules[name].alternatives) {
                // Then its operators can come first too.
                self.seen.insert(name, true);
                self.choice(&self.rules[name].alternatives);
            }
        }
        self.seen[name]
    }
}
