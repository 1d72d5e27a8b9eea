//! Gathers the conflicts of all tables into findings, finds an input for each, and words them.
//!
//! A conflict is shown for the strongest method that has it, since the weaker ones have it too.
//! Conflicts between the same rules are one finding, whatever their states and tokens.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use serde_json::{Value, json};

use super::bnf::{RuleId, Symbol};
use super::table::{Conflict, Table};
use super::{Automata, Method};
use crate::cli::console;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::explain::{Writer, list};
use crate::grammar::{TerminalId, TokenSet};
use crate::source::{Sources, Span};

/// The most tokens that an example may have, and how many of its last ones a report shows.
const LONGEST_EXAMPLE: usize = 1000;
const SHOWN_EXAMPLE: usize = 24;
/// How many tokens a message names, and how many of the items that shift it shows.
const SHOWN_TOKENS: usize = 6;
const SHOWN_SHIFTS: usize = 3;

pub struct Finding {
    /// The strongest that has it.
    method: Method,
    rules: Vec<RuleId>,
    shifts: bool,
    tokens: TokenSet,
    /// The cell that the shortest input leads to, and the symbols on the stack there.
    state: usize,
    token: TerminalId,
    stack: Vec<Symbol>,
}

/// Those of the stronger methods first.
pub fn find(automata: &Automata) -> Vec<Finding> {
    let (mut findings, mut known_cells) = (Vec::new(), BTreeSet::new());
    for table in automata.tables.iter().rev().filter(|table| !table.conflicts.is_empty()) {
        let paths = Paths::new(automata, table);
        let cell = |conflict: &Conflict| (table.states[conflict.state].core, conflict.token);
        let mut groups: BTreeMap<(Vec<RuleId>, bool), Vec<&Conflict>> = BTreeMap::new();
        for conflict in table.conflicts.iter().filter(|it| !known_cells.contains(&cell(it))) {
            let reductions = table.states[conflict.state].reductions.iter();
            let rules = reductions.filter(|it| it.1.contains(conflict.token)).map(|it| it.0);
            groups.entry((rules.collect(), conflict.shifts)).or_default().push(conflict);
        }
        known_cells.extend(table.conflicts.iter().map(cell));
        for ((rules, shifts), conflicts) in groups {
            let nearest = conflicts.iter().min_by_key(|it| paths.lengths[it.state]);
            let &&Conflict { state, token, .. } = nearest.expect("a group has a member");
            let tokens = conflicts.iter().map(|conflict| conflict.token).collect();
            let (method, stack) = (table.method, paths.to(state));
            findings.push(Finding { method, rules, shifts, tokens, state, token, stack });
        }
    }
    findings
}

/// By state, the way to it that reads the fewest tokens.
struct Paths {
    lengths: Vec<Option<u64>>,
    last_moves: Vec<Option<(usize, Symbol)>>,
}

impl Paths {
    fn new(automata: &Automata, table: &Table) -> Paths {
        let count = table.states.len();
        let mut paths = Paths { lengths: vec![None; count], last_moves: vec![None; count] };
        paths.lengths[0] = Some(0);
        let mut work = BinaryHeap::from([Reverse((0u64, 0))]);
        while let Some(Reverse((length, state))) = work.pop() {
            for (symbol, target) in automata.moves(&table.states[state]) {
                let length = length.saturating_add(automata.sets.length(symbol));
                if target < count && paths.lengths[target].is_none_or(|known| length < known) {
                    paths.lengths[target] = Some(length);
                    paths.last_moves[target] = Some((state, symbol));
                    work.push(Reverse((length, target)));
                }
            }
        }
        paths
    }

    fn to(&self, state: usize) -> Vec<Symbol> {
        let moves = std::iter::successors(self.last_moves[state], |it| self.last_moves[it.0]);
        let mut symbols: Vec<Symbol> = moves.map(|(_, symbol)| symbol).collect();
        symbols.reverse();
        symbols
    }
}

impl Finding {
    fn kind(&self) -> &'static str {
        if self.shifts { "shift/reduce" } else { "reduce/reduce" }
    }

    /// Every shift/reduce conflict of LALR(1) is one of LR(1), even where that table is not whole.
    fn methods(&self) -> &'static [Method] {
        match self.method {
            Method::Slr => &Method::ALL[..1],
            Method::Lalr if !self.shifts => &Method::ALL[..2],
            Method::Lalr | Method::Lr1 => &Method::ALL,
        }
    }

    /// The rule that it is reported at. The added start rule is not in the grammar.
    fn main_rule(&self) -> RuleId {
        self.rules.iter().copied().find(|&rule| rule != RuleId::START).unwrap_or(RuleId::START)
    }

    fn production<'a>(&self, Automata { bnf, .. }: &'a Automata) -> &'a str {
        &bnf.grammar[bnf.nonterminals[bnf[self.main_rule()].left.0].owner].name.text
    }

    fn prefix(&self, automata: &Automata) -> Option<Vec<TerminalId>> {
        automata.sets.sentence(&automata.bnf, &self.stack, LONGEST_EXAMPLE)
    }

    pub fn diagnostic(&self, automata: &Automata, writer: Writer) -> Diagnostic {
        let bnf = &automata.bnf;
        let name = |token| bnf.name(Symbol::Terminal(token));
        let mut tokens: Vec<String> = self.tokens.iter().take(SHOWN_TOKENS).map(name).collect();
        if self.tokens.len() > SHOWN_TOKENS {
            tokens.push(format!("{} more", self.tokens.len() - SHOWN_TOKENS));
        }
        let methods = self.methods().iter().map(|method| method.name().to_owned()).collect();
        let message = format!(
            "{} conflict in `{}` on {}, under {}",
            self.kind(),
            self.production(automata),
            list(tokens, "and"),
            list(methods, "and")
        );
        let mut diagnostic =
            Diagnostic::new(Code::LrConflict, bnf[self.main_rule()].span.written(), message);
        let mut methods_left = Method::ALL[self.methods().len()..].iter();
        if methods_left.any(|&it| automata.whole_table(it).is_some()) {
            diagnostic.severity = Severity::Note;
        }

        let (token, mut choices) = (name(self.token), Vec::new());
        let mut labels: BTreeMap<Span, Vec<String>> = BTreeMap::new();
        let core = automata.tables[self.method as usize].states[self.state].core;
        let items = automata.cores[core.0].items(bnf);
        let shifting = items.filter(|item| item.next(bnf) == Some(Symbol::Terminal(self.token)));
        for item in shifting.take(SHOWN_SHIFTS) {
            let place = bnf[item.rule].places[item.dot];
            labels.entry(place.written()).or_default().push(format!("{token} can be shifted here"));
            choices.push(format!("  shift   {}", bnf.spell(item.rule, Some(item.dot))));
        }
        for &rule in &self.rules {
            let left = bnf.name(Symbol::Nonterminal(bnf[rule].left));
            let (verb, label) = match rule {
                RuleId::START => ("accept", "the input can end after this".to_owned()),
                _ if bnf[rule].right.is_empty() => {
                    ("reduce", format!("`{left}` can be empty here, before {token}"))
                }
                _ => ("reduce", format!("`{left}` can end here, before {token}")),
            };
            labels.entry(bnf[rule].span.written()).or_default().push(label);
            choices.push(format!("  {verb}  {}", bnf.spell(rule, Some(bnf[rule].right.len()))));
        }
        for (span, mut texts) in labels {
            texts.dedup();
            diagnostic = diagnostic.label(span, texts.join(", or "));
        }

        if let Some(prefix) = self.prefix(automata) {
            let cut = prefix.len().saturating_sub(SHOWN_EXAMPLE);
            let before =
                format!("{}{}", if cut > 0 { "… " } else { "" }, writer.tokens(&prefix[cut..]));
            let input = format!("{before} • {}", writer.tokens(&[self.token]));
            diagnostic =
                diagnostic.note(format!("this input leads there:  {}", input.trim_start()));
        }
        let (state, method) = (self.state, self.method.name());
        diagnostic.note(format!("state {state} of the {method} table can\n{}", choices.join("\n")))
    }

    pub fn json(&self, automata: &Automata, diagnostic: &Diagnostic, sources: &Sources) -> Value {
        let name = |token: TerminalId| automata.bnf.grammar.lexicon[token].json_name();
        let example = self.prefix(automata).map(|prefix| {
            json!({ "prefix": Vec::from_iter(prefix.into_iter().map(name)), "token": name(self.token) })
        });
        let mut object = console::to_json(diagnostic, sources);
        object["production"] = json!(self.production(automata));
        object["kind"] = json!(self.kind());
        object["tokens"] = self.tokens.iter().map(name).collect();
        object["methods"] = self.methods().iter().map(|method| method.json_name()).collect();
        object["example"] = json!(example);
        object
    }
}
