//! Gives each mode its machines: one for each soft token, and one for all the rest. Modes that differ
//! only in how their tokens change the mode share them.

use super::classes::Classes;
use super::product::{Builder, Skipped};
use super::{Machine, check, notes};
use crate::diagnostic::Diagnostic;
use crate::grammar::{self, Change, Exit, Fate, Pattern, Regex, Rule, Spelling, TerminalId};
use crate::runtime::dfa::{DEAD, START};
use crate::runtime::lexemes::{self, Soft};
use crate::sorted::SortedMap;

/// What a `lexemes::Vocabulary` borrows.
pub struct Vocabulary {
    pub machine: usize,
    pub softs: Vec<Soft>,
    pub line_ends: Vec<u16>,
    /// Whether `INDENTATION` may make a token of a line end in it.
    pub has_layout: bool,
}

pub struct Mode {
    pub vocabulary: usize,
    /// For each token that changes the mode, what each of its rules does.
    pub changes: SortedMap<TerminalId, Vec<Effect>>,
    /// Whether it has a `MORE`.
    pub joins: bool,
    pub exit: Option<Exit>,
}

pub struct Effect {
    /// The matcher's first step for the rule, unless it is the last that can have matched.
    pub test: Option<u32>,
    pub changes: Vec<Change>,
}

#[derive(Default)]
pub struct Built {
    pub machines: Vec<Machine>,
    pub vocabularies: Vec<Vocabulary>,
    pub modes: Vec<Mode>,
    /// For each class, a shortest text that its regular patterns match, and a machine that has them.
    pub examples: SortedMap<TerminalId, (String, usize)>,
}

pub fn build(
    builder: &mut Builder,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Built, Box<Diagnostic>> {
    let lexicon = builder.lexicon;
    let mut built = Built::default();
    for (index, mode) in lexicon.modes.iter().enumerate() {
        let vocabulary = match lexicon.modes[..index].iter().position(|it| scan_alike(it, mode)) {
            Some(earlier) => built.modes[earlier].vocabulary,
            None => {
                let has_layout = index == 0 && lexicon.indentation.is_some();
                let vocabulary = built.vocabulary(builder, mode, has_layout, diagnostics)?;
                built.vocabularies.push(vocabulary);
                built.vocabularies.len() - 1
            }
        };
        let joins = mode.rules.iter().any(|rule| lexicon[rule.terminal].fate == Fate::Joined);
        built.modes.push(Mode {
            vocabulary,
            changes: changes(builder, mode),
            joins,
            exit: mode.exit,
        });
    }
    Ok(built)
}

impl Vocabulary {
    pub fn borrowed(&self) -> lexemes::Vocabulary<'_> {
        lexemes::Vocabulary {
            machine: self.machine,
            softs: &self.softs,
            line_ends: &self.line_ends,
        }
    }

    /// Whether more than its DFA has a say where this byte comes next.
    pub fn is_special(&self, byte: u8) -> bool {
        self.has_layout && matches!(byte, b'\n' | b'\r')
            || self.softs.iter().any(|soft| soft.can_begin(byte))
    }
}

impl Built {
    fn vocabulary(
        &mut self,
        builder: &mut Builder,
        mode: &grammar::Mode,
        has_layout: bool,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Vocabulary, Box<Diagnostic>> {
        let lexicon = builder.lexicon;
        let (soft, plain): (Vec<&Rule>, Vec<&Rule>) = mode.rules.iter().partition(|rule| {
            let terminal = &lexicon[rule.terminal];
            let is_keyword =
                || terminal.literal().is_some_and(|text| lexicon.host(mode, text).is_some());
            terminal.is_soft && !is_keyword()
        });
        let line_ends = lexicon.line_ends(mode).iter().map(|id| id.0).collect();
        let mut vocabulary = Vocabulary { machine: 0, softs: Vec::new(), line_ends, has_layout };
        for rules in soft.chunk_by(|one, other| one.terminal == other.terminal) {
            let machine = self.machine(builder, rules, None, diagnostics)?;
            let table = self.machines[machine].tuned().table();
            let begins = |character: &char| table.step(START, *character) != DEAD;
            let mut beyond_ascii = table.ranges.iter().filter_map(|range| char::from_u32(range.0));
            vocabulary.softs.push(Soft {
                kind: rules[0].terminal.0,
                machine,
                ascii: ('\0'..='\x7f').filter(begins).map(|it| 1 << u32::from(it)).sum(),
                begins_beyond_ascii: beyond_ascii.any(|it| begins(&it)),
                has_rivals: true,
            });
        }
        let index = |comment: &grammar::Comment| {
            builder.comments.iter().position(|it| it.span == comment.span)
        };
        let comments: Vec<usize> = mode.comments.iter().filter_map(index).collect();
        let breaks =
            |character: char| vocabulary.is_special(u8::try_from(character).unwrap_or(u8::MAX));
        let skipped = Skipped { comments: &comments, ignored: &mode.ignored, breaks: &breaks };
        vocabulary.machine = self.machine(builder, &plain, Some(&skipped), diagnostics)?;
        Ok(vocabulary)
    }

    fn machine(
        &mut self,
        builder: &mut Builder,
        rules: &[&Rule],
        skipped: Option<&Skipped>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<usize, Box<Diagnostic>> {
        let (index, lexicon) = (self.machines.len(), builder.lexicon);
        let classes = Classes::new(lexicon, builder.alphabet, rules)?;
        for (terminal, text) in check::classes(lexicon, builder.alphabet, &classes, diagnostics) {
            self.examples.entry(terminal).or_insert((text, index));
        }
        check::literals(lexicon, rules, builder.case, diagnostics);
        for &comment in skipped.iter().flat_map(|skipped| skipped.comments) {
            diagnostics.extend(notes::overlap(
                builder,
                &builder.comments[comment],
                rules,
                &classes,
            ));
        }
        self.machines.push(builder.machine(rules, &classes, skipped)?);
        Ok(index)
    }
}

fn scan_alike(one: &grammar::Mode, other: &grammar::Mode) -> bool {
    let is_alike = |(one, other): (&Rule, &Rule)| {
        (one.terminal, one.precedence, &one.spelling)
            == (other.terminal, other.precedence, &other.spelling)
    };
    (one.rules.len(), &one.comments, &one.ignored)
        == (other.rules.len(), &other.comments, &other.ignored)
        && one.rules.iter().zip(&other.rules).all(is_alike)
}

/// A DFA tells only which token has matched. Where its rules do different things, the matcher tells which.
fn changes(builder: &mut Builder, mode: &grammar::Mode) -> SortedMap<TerminalId, Vec<Effect>> {
    let leaves =
        |exit: Exit| (exit.terminal, vec![Effect { test: None, changes: vec![exit.change] }]);
    let mut changes = SortedMap::from_iter(mode.exit.map(leaves));
    for rules in mode.rules.chunk_by(|one, other| one.terminal == other.terminal) {
        if rules.iter().all(|rule| rule.changes.is_empty()) {
            continue;
        }
        let mut rules: Vec<&Rule> = rules.iter().collect();
        rules.sort_by_cached_key(|rule| rule.precedence);
        let last = rules[rules.len() - 1];
        let tested =
            rules.iter().rposition(|rule| rule.changes != last.changes).map_or(0, |at| at + 1);
        let mut effects = Vec::new();
        for rule in &rules[..tested] {
            let test = match &rule.spelling {
                Spelling::Patterns(patterns) => builder.nfa.add_token(patterns),
                Spelling::Literal(text) => {
                    let sets =
                        text.chars().map(|character| Regex::set(builder.case.set(character)));
                    let text = Regex::sequence(sets.collect());
                    builder.nfa.add_token(&[Pattern { text, context: None }])
                }
            };
            effects.push(Effect { test: Some(test), changes: rule.changes.clone() });
        }
        effects.push(Effect { test: None, changes: last.changes.clone() });
        changes.insert(last.terminal, effects);
    }
    changes
}
