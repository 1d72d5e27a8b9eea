//! Runs a table on an input, and records each step. It stops at the first error. Where a cell holds
//! a conflict it does as yacc does, and notices if that makes it go round in a circle.

use std::collections::BTreeSet;

use super::Automata;
use super::bnf::{RuleId, Symbol};
use super::table::{Action, Table};
use crate::explain::list;
use crate::grammar::TerminalId;
use crate::runtime::diagnostic::{Diagnostic, Severity};
use crate::runtime::scan::Scan;
use crate::runtime::token::Token;

/// A short grammar can give the empty text a tree of any size, so the steps for a token are bounded.
const MOST_STEPS: usize = 1_000_000;
/// How many of the tokens that would have fitted an error names.
const SHOWN_TOKENS: usize = 8;
/// How much of a token's text it quotes.
const SHOWN_CHARACTERS: usize = 40;

#[derive(Default)]
pub struct Run {
    /// Every stack that there has been, as a tree. The first is the bottom of them all.
    pub entries: Vec<Entry>,
    pub steps: Vec<Step>,
    pub error: Option<Diagnostic>,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub state: usize,
    /// The entry below, and the symbol that has led from there to here.
    pub below: Option<(usize, Symbol)>,
}

pub struct Step {
    /// The top of the stack before it.
    pub top: usize,
    pub token: Token<u16>,
    /// The first is taken. More than one is a conflict.
    pub actions: Vec<Action>,
}

pub fn run(
    automata: &Automata,
    table: &Table,
    scanner: impl Scan<Kind = u16>,
    source: &str,
) -> Run {
    let (bnf, lexicon) = (&automata.bnf, &automata.bnf.grammar.lexicon);
    let entries = vec![Entry { state: 0, below: None }];
    let mut run = Run { entries, steps: Vec::new(), error: None };
    let (mut offset, mut context) = (0, Default::default());
    loop {
        let token = loop {
            let mut wants = |kind, _| run.can_take(automata, table, TerminalId(kind));
            let token = scanner.scan(offset, context, &mut wants);
            if !lexicon[TerminalId(token.kind)].is_pragma {
                break token;
            }
            (offset, context) = (token.span.end, scanner.after(context, token));
        };
        let before = run.entries.len();
        let mut steps = Vec::new();
        let outcome = run.read(automata, table, TerminalId(token.kind), &mut steps);
        run.steps.extend(steps.into_iter().map(|(top, actions)| Step { top, token, actions }));
        let (span, message) = match outcome {
            Outcome::Shifted => {
                (offset, context) = (token.span.end, scanner.after(context, token));
                continue;
            }
            Outcome::Accepted => return run,
            Outcome::Circled => {
                (token.span, "the table's conflicts lead round in a circle here".to_owned())
            }
            Outcome::Exhausted => {
                (token.span, format!("too many steps: the limit is {MOST_STEPS} for one token"))
            }
            Outcome::Refused => {
                scanner.fault(context, token).map(|it| (it.span, it.message)).unwrap_or_else(|| {
                    let mut earlier =
                        Run { entries: run.entries[..before].to_vec(), ..Run::default() };
                    let candidates =
                        automata.expected(&table.states[earlier.entries[before - 1].state]);
                    let fitting =
                        candidates.iter().filter(|&it| earlier.can_take(automata, table, it));
                    let names = fitting.map(|it| bnf.name(Symbol::Terminal(it))).collect();
                    (token.span, complaint(names, token, source))
                })
            }
        };
        let mut error = Diagnostic::at(Severity::Error, source, span, message);
        if run.steps.iter().any(|step| step.actions.len() > 1) {
            error.help =
                Some("there were conflicts on the way, so it may still be a sentence".into());
        }
        run.error = Some(error);
        return run;
    }
}

enum Outcome {
    Shifted,
    Accepted,
    Refused,
    Circled,
    Exhausted,
}

impl Run {
    /// Whether the token would be read, after any reductions. The stack stays as it is.
    fn can_take(&mut self, automata: &Automata, table: &Table, token: TerminalId) -> bool {
        let before = self.entries.len();
        let outcome = self.read(automata, table, token, &mut Vec::new());
        self.entries.truncate(before);
        matches!(outcome, Outcome::Shifted | Outcome::Accepted)
    }

    /// Takes the steps for one token, from the last entry on. `EOF` is there again after a shift.
    fn read(
        &mut self,
        automata: &Automata,
        table: &Table,
        token: TerminalId,
        steps: &mut Vec<(usize, Vec<Action>)>,
    ) -> Outcome {
        let first = self.entries.len() - 1;
        let mut pushes = BTreeSet::new();
        loop {
            let top = self.entries.len() - 1;
            let actions = automata.actions(&table.states[self.entries[top].state], token);
            let Some(&action) = actions.first() else { return Outcome::Refused };
            if steps.len() == MOST_STEPS {
                steps.clear();
                return Outcome::Exhausted;
            }
            steps.push((top, actions));
            let (below, symbol) = match action {
                Action::Reduce(RuleId::START) => return Outcome::Accepted,
                Action::Reduce(rule) => {
                    let rule = &automata.bnf[rule];
                    let below = self.stack(top).nth(rule.right.len());
                    (below.expect("the handle is on the stack"), Symbol::Nonterminal(rule.left))
                }
                Action::Shift(_) => (top, Symbol::Terminal(token)),
            };
            let state = automata.goto(&table.states[self.entries[below].state], symbol);
            let state = state.expect("an item has predicted this symbol");
            self.entries.push(Entry { state, below: Some((below, symbol)) });
            if matches!(action, Action::Shift(_)) && token != TerminalId::EOF {
                return Outcome::Shifted;
            }
            // With the same token ahead, the stack is as it has been, or has grown by a repetition.
            let is_repeated = !pushes.insert((below, state));
            let mut since_first = self.stack(below).take_while(|&entry| entry >= first);
            if is_repeated || since_first.any(|entry| self.entries[entry].state == state) {
                return Outcome::Circled;
            }
        }
    }

    /// The entries from `top` downward.
    pub fn stack(&self, top: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(top), |&entry| Some(self.entries[entry].below?.0))
    }
}

fn complaint(mut expected: Vec<String>, token: Token<u16>, source: &str) -> String {
    if expected.len() > SHOWN_TOKENS {
        expected.truncate(SHOWN_TOKENS - 1);
        expected.push("another token".to_owned());
    }
    let text: String = source[token.span.range()].chars().take(SHOWN_CHARACTERS).collect();
    let found = match TerminalId(token.kind) {
        TerminalId::EOF => "the end of the input".to_owned(),
        TerminalId::INVALID => format!("{text:?}, which is no token"),
        TerminalId::UNCLOSED => format!("{text:?}, which is not closed"),
        _ => format!("{text:?}"),
    };
    match expected.is_empty() {
        true => format!("nothing can follow here, found {found}"),
        false => format!("expected {}, found {found}", list(expected, "or")),
    }
}
