//! The SLR(1), LALR(1) and canonical LR(1) tables of a grammar as written, and the verdicts that
//! they give. The constructions are those of Aho, Lam, Sethi and Ullman. No parser is generated.
//!
//! `bnf` makes plain rules, `cores` their LR(0) automaton, and `table` adds lookaheads to that.

mod aside;
mod bnf;
pub mod command;
mod conflicts;
mod cores;
mod parse;
mod sets;
mod show;
mod table;

use crate::check::Checked;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::grammar::ProductionId;
use bnf::Bnf;
use cores::Cores;
use sets::Sets;
use table::Table;

pub const DEFAULT_MAX_STATES: usize = 50_000;
/// States may be large as well as many, so their items are bounded too.
const ITEMS_PER_STATE: usize = 200;

/// From the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Method {
    Slr,
    Lalr,
    Lr1,
}

impl Method {
    pub const ALL: [Method; 3] = [Method::Slr, Method::Lalr, Method::Lr1];

    pub fn name(self) -> &'static str {
        ["SLR(1)", "LALR(1)", "LR(1)"][self as usize]
    }

    fn json_name(self) -> &'static str {
        ["slr", "lalr", "lr1"][self as usize]
    }
}

/// What one automaton may still take.
#[derive(Clone, Copy)]
struct Budget {
    states: usize,
    items: usize,
}

impl Budget {
    fn new(states: usize) -> Budget {
        Budget { states, items: states.saturating_mul(ITEMS_PER_STATE) }
    }

    /// Whether there is room for one more state with so many items.
    fn admits(&mut self, items: usize) -> bool {
        let has_room = self.states > 0 && self.items >= items;
        if has_room {
            self.states -= 1;
            self.items -= items;
        }
        has_room
    }
}

pub struct Automata<'a> {
    bnf: Bnf<'a>,
    sets: Sets,
    /// Empty if the LR(0) automaton is beyond the limit.
    cores: Cores,
    /// By method; none if there are no cores.
    tables: Vec<Table>,
}

/// Whether a diagnostic leaves the grammar without LR tables. Left recursion does not.
fn prevents(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity == Severity::Error && diagnostic.code != Code::LeftRecursion
}

impl<'a> Automata<'a> {
    /// `None` if the grammar has errors. Without a `start`, they are those of its start symbol.
    pub fn new(
        checked: &'a Checked,
        start: Option<ProductionId>,
        max_states: usize,
    ) -> Option<Automata<'a>> {
        let model = checked.model.as_ref().filter(|_| !checked.diagnostics.iter().any(prevents))?;
        let start = start.unwrap_or(model.grammar.entries[0].production);
        let bnf = Bnf::new(&model.grammar, &model.analysis, start);
        let sets = Sets::new(&bnf);
        let budget = Budget::new(max_states);
        let cores = cores::build(&bnf, budget).unwrap_or_default();
        let mut automata = Automata { bnf, sets, cores, tables: Vec::new() };
        if !automata.cores.is_empty() {
            automata.tables = vec![automata.slr(), automata.lalr(), automata.canonical(budget)];
        }
        Some(automata)
    }

    /// Whether the method's table has no conflict; `None` if the limit keeps that from being known.
    pub fn verdict(&self, method: Method) -> Option<bool> {
        let table = self.tables.get(method as usize)?;
        if table.is_whole || !table.conflicts.is_empty() {
            return Some(table.conflicts.is_empty());
        }
        // Merging LR(1) states into LALR(1) ones loses no conflict, and adds only reduce/reduce.
        let lalr = &self.tables[Method::Lalr as usize].conflicts;
        if lalr.is_empty() { Some(true) } else { lalr.iter().any(|it| it.shifts).then_some(false) }
    }

    /// `None` if the table is beyond the limit.
    fn whole_table(&self, method: Method) -> Option<&Table> {
        self.tables.get(method as usize).filter(|table| table.is_whole)
    }

    /// What the verdicts come to, as a sentence or two.
    pub fn conclusion(&self) -> String {
        let weakest = Method::ALL.into_iter().find(|&method| self.verdict(method) == Some(true));
        match (weakest, self.verdict(Method::Lr1)) {
            (Some(method), _) => format!(
                "The grammar is {}, which proves it unambiguous: no sequence of tokens has two trees.",
                method.name()
            ),
            (None, Some(_)) => {
                "The grammar is not LR(1): it is ambiguous, or needs more than one token of lookahead."
                    .to_owned()
            }
            (None, None) => {
                "Whether the grammar is LR(1) is not known: it has too many states.".to_owned()
            }
        }
    }
}
