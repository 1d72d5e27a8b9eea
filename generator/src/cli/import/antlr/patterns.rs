//! Turns the right-hand sides of lexer rules into patterns, and fragments into sets and named parts.

use std::collections::{BTreeMap, BTreeSet};

use super::syntax::{Alternative, Atom, Count, Element, File, Rule};
use crate::cli::import::Findings;
use crate::cli::import::model::{Case, Declaration};
use crate::cli::import::names::Names;
use crate::cli::import::pattern::{Member, Pattern, Set};
use crate::diagnostic::Code;
use crate::source::{Span, Text};

/// Cocol writes `a+` as `a { a }`. A larger `a` gets a name.
const LARGEST_COPY: usize = 6;
/// A longer text is left as the parts that make it.
const LONGEST_LITERAL: usize = 1000;

/// Where in the input a pattern is tried.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Inside,
    End,
}

pub struct Patterns<'a> {
    rules: BTreeMap<&'a str, &'a Rule>,
    case: Case,
    /// That of the rules which do not say.
    ignores_case: bool,
    /// What each rule and each helper matches, by the name that patterns call it.
    pub definitions: BTreeMap<String, Pattern>,
    /// The tokens whose declaration is not just their rule, with the names of parts that are.
    stand_ins: BTreeMap<&'a str, String>,
    /// The parts that the original lacks.
    pub helpers: Vec<Declaration<Pattern>>,
    used: BTreeSet<&'a str>,
    /// The rules that are being converted.
    open: BTreeSet<&'a str>,
    nullable: BTreeMap<(String, Place), bool>,
    /// For a part that can be empty, the one that cannot.
    filled: BTreeMap<String, Pattern>,
    pub names: &'a mut Names,
    pub findings: &'a mut Findings,
}

impl<'a> Patterns<'a> {
    /// Converts all lexer rules. Patterns cannot use the `altered` ones by their own names.
    pub fn new(
        file: &'a File,
        altered: &BTreeSet<&'a str>,
        case: Case,
        names: &'a mut Names,
        findings: &'a mut Findings,
    ) -> Patterns<'a> {
        let stand_in = |&name: &&'a str| (name, names.fresh(&format!("{name}_text")));
        let (definitions, helpers, used, open, nullable, filled) = Default::default();
        let mut patterns = Patterns {
            rules: file.lexer_rules.iter().map(|rule| (rule.name.text.as_str(), rule)).collect(),
            case,
            ignores_case: file.ignores_case,
            definitions,
            stand_ins: altered.iter().map(stand_in).collect(),
            helpers,
            used,
            open,
            nullable,
            filled,
            names,
            findings,
        };
        file.lexer_rules.iter().for_each(|rule| drop(patterns.rule(rule)));
        patterns
    }

    /// Whether a pattern calls the rule by a name.
    pub fn is_used(&self, rule: &str) -> bool {
        self.used.contains(rule)
    }

    /// Whether that name is a part's, beside the token.
    pub fn needs_stand_in(&self, rule: &str) -> bool {
        self.is_used(rule) && self.stand_ins.contains_key(rule)
    }

    pub fn ignores_case(&self, rule: &Rule) -> bool {
        rule.ignores_case.unwrap_or(self.ignores_case)
    }

    /// What patterns call the rule.
    pub fn name(&self, rule: &str) -> String {
        self.stand_ins.get(rule).cloned().unwrap_or_else(|| self.names.get(rule))
    }

    pub fn rule(&mut self, rule: &'a Rule) -> Pattern {
        let name = self.name(&rule.name.text);
        if !self.definitions.contains_key(&name) {
            self.open.insert(&rule.name.text);
            let pattern = self.alternatives(&rule.alternatives, rule);
            self.open.remove(rule.name.text.as_str());
            self.definitions.insert(name.clone(), pattern);
        }
        self.definitions[&name].clone()
    }

    pub fn alternatives(&mut self, alternatives: &'a [Alternative], rule: &Rule) -> Pattern {
        let sequence = |alternative: &'a Alternative| {
            Pattern::sequence(
                alternative.symbols().map(|it| self.element(it, rule)).collect::<Vec<_>>(),
            )
        };
        Pattern::choice(alternatives.iter().map(sequence).collect::<Vec<_>>())
    }

    fn element(&mut self, element: &'a Element, rule: &Rule) -> Pattern {
        let atom = self.atom(element, rule);
        match element.count {
            Count::One => atom,
            Count::Optional => atom.optional(element.is_lazy),
            Count::Any => atom.repeated(element.is_lazy),
            Count::AtLeastOne => {
                let name = Text { text: format!("{}_part", rule.name.text), span: rule.name.span };
                let atom = if atom.size() > LARGEST_COPY { self.helper(&name, atom) } else { atom };
                Pattern::sequence([atom.clone(), atom.repeated(element.is_lazy)])
            }
        }
    }

    fn atom(&mut self, element: &'a Element, rule: &Rule) -> Pattern {
        // Unless the whole grammar ignores case, a pattern names both.
        let folds = self.case != Case::Ignored && self.ignores_case(rule);
        let set = |set: Set| Pattern::set(if folds { set.in_both_cases() } else { set });
        match &element.atom {
            Atom::Name(name) => self.reference(name, element.span),
            Atom::Literal(text) if folds && has_case(text) => {
                Pattern::sequence(text.chars().map(|it| set(Set::of([it]))))
            }
            Atom::Literal(text) => Pattern::text(text),
            Atom::Set(members) => set(members.clone()),
            Atom::Wildcard => Pattern::Set(Set::new(vec![Member::Any])),
            Atom::Not(inner) => {
                let inner = self.atom(inner, rule);
                let excluded = if inner == Pattern::NEVER {
                    Some(Set::default())
                } else {
                    self.as_set(&inner)
                };
                let Some(excluded) = excluded else {
                    let message = "`~` takes single characters and sets of them";
                    self.findings.error(Code::Misuse, element.span, message);
                    return Pattern::NEVER;
                };
                Pattern::set(excluded.complement())
            }
            Atom::Block(alternatives) => {
                for command in alternatives.iter().flat_map(|it| &it.commands) {
                    let help = "put it at the end of the rule";
                    self.findings.no_counterpart(command.name.span, "a command in brackets", help);
                }
                self.alternatives(alternatives, rule)
            }
            Atom::Comment(_) => Pattern::EMPTY,
        }
    }

    fn reference(&mut self, name: &'a str, span: Span) -> Pattern {
        let Some(&rule) = self.rules.get(name) else {
            if name != "EOF" {
                self.findings.error(
                    Code::Undefined,
                    span,
                    format!("there is no lexer rule `{name}`"),
                );
            }
            return Pattern::EndOfInput;
        };
        if !self.open.contains(name) {
            // The declaration of a token may differ from its rule if that is a literal or can be empty.
            let pattern = self.rule(rule);
            let is_literal = self.fixed_text(&pattern).is_some() || only_literal(rule).is_some();
            if pattern.is_degenerate()
                || !rule.is_fragment && is_literal && pattern.size() <= LARGEST_COPY
            {
                return pattern;
            }
            let differs =
                !rule.is_fragment && (is_literal || self.is_nullable(&pattern, Place::End));
            if differs && !self.stand_ins.contains_key(name) {
                let stand_in = self.names.fresh(&format!("{name}_text"));
                self.definitions.insert(stand_in.clone(), pattern);
                self.stand_ins.insert(name, stand_in);
            }
        }
        self.used.insert(name);
        Pattern::Name(self.name(name))
    }

    fn helper(&mut self, wanted: &Text, pattern: Pattern) -> Pattern {
        let name = self.names.fresh(&wanted.text);
        self.definitions.insert(name.clone(), pattern.clone());
        self.helpers
            .push(Declaration::new(Text { text: name.clone(), span: wanted.span }, pattern));
        Pattern::Name(name)
    }

    /// Like `Pattern::as_set`, but through names.
    pub fn as_set(&self, pattern: &Pattern) -> Option<Set> {
        self.set_within(pattern, &mut BTreeSet::new())
    }

    fn set_within<'p>(&'p self, pattern: &'p Pattern, seen: &mut BTreeSet<&'p str>) -> Option<Set> {
        match pattern {
            Pattern::Name(name) if !seen.insert(name) => Some(Set::default()),
            Pattern::Name(name) => self.set_within(self.definitions.get(name)?, seen),
            Pattern::Choice(ways) => {
                let sets: Option<Vec<Set>> =
                    ways.iter().map(|it| self.set_within(it, seen)).collect();
                sets?.into_iter().reduce(Set::union)
            }
            _ => pattern.as_set(),
        }
    }

    /// The one text that `pattern` matches.
    pub fn fixed_text(&self, pattern: &Pattern) -> Option<String> {
        let (mut text, mut work) = (String::new(), vec![pattern]);
        for _ in 0..LONGEST_LITERAL {
            match work.pop() {
                None => return Some(text).filter(|text| !text.is_empty()),
                Some(Pattern::Text(part)) => text += part,
                Some(Pattern::Name(name)) => work.push(self.definitions.get(name)?),
                Some(Pattern::Sequence(parts)) => work.extend(parts.iter().rev()),
                Some(_) => break,
            }
        }
        None
    }

    pub fn is_nullable(&mut self, pattern: &Pattern, place: Place) -> bool {
        match pattern {
            Pattern::Text(_) | Pattern::Set(_) => false,
            Pattern::EndOfInput => place == Place::End,
            Pattern::Option { .. } | Pattern::Loop { .. } => true,
            Pattern::Sequence(parts) => parts.iter().all(|part| self.is_nullable(part, place)),
            Pattern::Choice(ways) => ways.iter().any(|way| self.is_nullable(way, place)),
            Pattern::Name(name) => {
                let key = (name.clone(), place);
                if !self.nullable.contains_key(&key)
                    && let Some(definition) = self.definitions.get(name).cloned()
                {
                    // A recursive call comes after a character, so the answer for it does not matter.
                    self.nullable.insert(key.clone(), false);
                    let is_nullable = self.is_nullable(&definition, place);
                    self.nullable.insert(key.clone(), is_nullable);
                }
                self.nullable.get(&key) == Some(&true)
            }
        }
    }

    /// All that `pattern` matches but the empty text: `{ a } [ b ]` becomes `a { a } [ b ] | b`.
    pub fn without_empty(&mut self, pattern: &Pattern, span: Span) -> Pattern {
        if !self.is_nullable(pattern, Place::End) {
            return pattern.clone();
        }
        match pattern {
            Pattern::Text(_) | Pattern::Set(_) | Pattern::EndOfInput => Pattern::NEVER,
            Pattern::Option { body, .. } => self.without_empty(body, span),
            Pattern::Loop { body, .. } => {
                Pattern::sequence([self.without_empty(body, span), pattern.clone()])
            }
            Pattern::Choice(ways) => Pattern::choice(
                ways.iter().map(|it| self.without_empty(it, span)).collect::<Vec<_>>(),
            ),
            Pattern::Sequence(parts) => {
                let from = |first: usize| {
                    let rest = parts[first + 1..].iter().cloned();
                    Pattern::sequence(
                        [self.without_empty(&parts[first], span)].into_iter().chain(rest),
                    )
                };
                Pattern::choice((0..parts.len()).map(from).collect::<Vec<_>>())
            }
            Pattern::Name(name) => {
                if !self.filled.contains_key(name) {
                    self.filled.insert(name.clone(), Pattern::NEVER);
                    let mut filled = self.without_empty(&self.definitions[name].clone(), span);
                    if filled.size() > LARGEST_COPY {
                        filled =
                            self.helper(&Text { text: format!("{name}_filled"), span }, filled);
                    }
                    self.filled.insert(name.clone(), filled);
                }
                self.filled[name].clone()
            }
        }
    }
}

/// The literal that is all of a rule. A parser may write it for the rule's name.
pub fn only_literal(rule: &Rule) -> Option<&str> {
    let [only] = &rule.alternatives[..] else { return None };
    match only.symbols().collect::<Vec<_>>()[..] {
        [Element { atom: Atom::Literal(text), count: Count::One, .. }] => Some(text),
        _ => None,
    }
}

pub fn has_case(text: &str) -> bool {
    text.chars().any(|it| it.is_lowercase() || it.is_uppercase())
}
