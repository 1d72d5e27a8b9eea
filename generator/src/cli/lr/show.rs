//! Writes verdicts, item sets, tables and runs, as text and as JSON.

use std::collections::BTreeSet;
use std::io::{self, Write};

use serde_json::{Map, Value, json};
use unicode_width::UnicodeWidthStr;

use super::bnf::{RuleId, Symbol};
use super::parse::{Run, Step};
use super::table::{Action, Closure, State, Table};
use super::{Automata, Method};
use crate::grammar::TerminalId;

/// A table with more symbols than this is shown as a list of its cells.
const WIDEST_GRID: usize = 24;
/// How many entries from the top of the stack a step shows, and how many characters of a token.
const SHOWN_ENTRIES: usize = 8;
const SHOWN_CHARACTERS: usize = 16;

impl Automata<'_> {
    /// For each method its name, its verdict, its states and its conflicts.
    pub fn verdict_rows(&self) -> [[String; 4]; 3] {
        Method::ALL.map(|method| {
            let verdict =
                self.verdict(method).map_or("unknown", |it| if it { "yes" } else { "no" });
            let Some(table) = self.whole_table(method) else {
                return [method.name(), verdict, "too many states", ""].map(str::to_owned);
            };
            let shifts = table.conflicts.iter().filter(|conflict| conflict.shifts).count();
            let counts = [(shifts, "shift"), (table.conflicts.len() - shifts, "reduce")];
            let counts = counts.iter().filter(|(count, _)| *count > 0);
            let counts =
                Vec::from_iter(counts.map(|(count, kind)| format!("{count} {kind}/reduce")));
            let states = format!("{} states", table.states.len());
            [method.name().to_owned(), verdict.to_owned(), states, counts.join(", ")]
        })
    }

    pub(super) fn write_verdicts(&self, out: &mut dyn Write) -> io::Result<()> {
        write_columns(out, &self.verdict_rows().map(Vec::from))?;
        writeln!(out, "{}", self.conclusion())?;
        self.left_aside().map_or(Ok(()), |aside| writeln!(out, "{aside}"))
    }

    pub(super) fn verdicts_json(&self) -> Value {
        let states = |method| self.whole_table(method).map(|table| table.states.len());
        let mut object = json!({});
        for method in Method::ALL {
            object[method.json_name()] = json!(self.verdict(method));
        }
        object["states"] = json!({ "lr0": states(Method::Slr), "lr1": states(Method::Lr1) });
        object
    }

    /// Each item of a state, and its lookahead unless the table is SLR(1).
    fn items(&self, state: &State) -> Vec<(String, Option<Vec<TerminalId>>)> {
        let has_lookaheads = !state.lookaheads.is_empty();
        let closure = has_lookaheads.then(|| Closure::new(self, state.core, &state.lookaheads));
        let items = self.cores[state.core.0].items(&self.bnf).map(|item| {
            let lookahead = closure.as_ref().map(|it| it.lookahead(item).iter().collect());
            (self.bnf.spell(item.rule, Some(item.dot)), lookahead)
        });
        items.collect()
    }

    pub(super) fn write_items(&self, out: &mut dyn Write, table: &Table) -> io::Result<()> {
        writeln!(out, "The {} item sets", table.method.name())?;
        for (index, state) in table.states.iter().enumerate() {
            writeln!(out, "\nstate {index}")?;
            let rows = self.items(state).into_iter().map(|(item, lookahead)| {
                let names =
                    lookahead.iter().flatten().map(|&it| self.bnf.name(Symbol::Terminal(it)));
                vec![format!("  {item}"), Vec::from_iter(names).join(" ")]
            });
            write_columns(out, &Vec::from_iter(rows))?;
            let moves = self.moves(state).map(|(it, to)| format!("{} → {to}", self.bnf.name(it)));
            if !state.targets.is_empty() {
                writeln!(out, "  on {}", Vec::from_iter(moves).join(", "))?;
            }
        }
        writeln!(out)
    }

    pub(super) fn items_json(&self, table: &Table) -> Value {
        let name = |token: TerminalId| self.bnf.grammar.lexicon[token].json_name();
        let item = |(item, lookahead): (String, Option<Vec<TerminalId>>)| json!({ "item": item, "lookahead": lookahead.map(|it| Vec::from_iter(it.into_iter().map(name))) });
        let items = |state| Value::from_iter(self.items(state).into_iter().map(item));
        table.states.iter().map(items).collect()
    }

    /// The cells of a state that hold something: `s3`, `r2` and `acc`, or the state of a goto.
    fn cells(&self, state: &State) -> Vec<(Symbol, String)> {
        let mut cells = Vec::new();
        for token in self.expected(state).iter() {
            let actions = self.actions(state, token).into_iter().map(|action| match action {
                Action::Shift(target) => format!("s{target}"),
                Action::Reduce(RuleId::START) => "acc".to_owned(),
                Action::Reduce(rule) => format!("r{}", rule.0),
            });
            cells.push((Symbol::Terminal(token), Vec::from_iter(actions).join("/")));
        }
        let gotos = self.moves(state).filter(|it| matches!(it.0, Symbol::Nonterminal(_)));
        cells.extend(gotos.map(|(symbol, target)| (symbol, target.to_string())));
        cells
    }

    fn rule_texts(&self) -> impl Iterator<Item = String> {
        (0..self.bnf.rules.len()).map(|rule| self.bnf.spell(RuleId(rule), None))
    }

    pub(super) fn write_table(&self, out: &mut dyn Write, table: &Table) -> io::Result<()> {
        writeln!(out, "The {} table\n", table.method.name())?;
        let rules = self.rule_texts().enumerate().map(|(index, it)| vec![format!("r{index}"), it]);
        write_columns(out, &Vec::from_iter(rules))?;
        writeln!(out)?;

        let moves = self.cores.iter().flat_map(|core| &core.moves).map(|(symbol, _)| *symbol);
        let end = Symbol::Terminal(TerminalId::EOF);
        let mut symbols = Vec::from_iter(BTreeSet::from_iter(moves.chain([end])));
        symbols.sort_by_key(|&symbol| (matches!(symbol, Symbol::Nonterminal(_)), symbol == end));
        let names = symbols.iter().map(|&symbol| self.bnf.name(symbol));
        let mut grid = vec![Vec::from_iter(["state".to_owned()].into_iter().chain(names))];
        for (index, state) in table.states.iter().enumerate() {
            let cells = self.cells(state);
            if symbols.len() > WIDEST_GRID {
                let cells = cells.iter().map(|(it, cell)| format!("{} {cell}", self.bnf.name(*it)));
                writeln!(out, "{index}: {}", Vec::from_iter(cells).join("  "))?;
                continue;
            }
            let cell = |symbol| cells.iter().find(|it| it.0 == symbol).map(|it| it.1.clone());
            let row = symbols.iter().map(|&symbol| cell(symbol).unwrap_or_default());
            grid.push([index.to_string()].into_iter().chain(row).collect());
        }
        if symbols.len() <= WIDEST_GRID {
            write_columns(out, &grid)?;
        }
        writeln!(out)
    }

    pub(super) fn table_json(&self, table: &Table) -> Value {
        let name = |symbol| match symbol {
            Symbol::Terminal(token) => self.bnf.grammar.lexicon[token].json_name(),
            Symbol::Nonterminal(_) => self.bnf.name(symbol),
        };
        let row = |state| {
            let cells = self.cells(state).into_iter();
            Map::from_iter(cells.map(|(symbol, cell)| (name(symbol), cell.into())))
        };
        let rows: Vec<_> = table.states.iter().map(row).collect();
        json!({ "rules": Vec::from_iter(self.rule_texts()), "rows": rows })
    }

    fn action_text(&self, action: Action) -> String {
        match action {
            Action::Shift(_) => "shift".to_owned(),
            Action::Reduce(RuleId::START) => "accept".to_owned(),
            Action::Reduce(rule) => format!("reduce {}", self.bnf.spell(rule, None)),
        }
    }

    pub(super) fn write_run(
        &self,
        out: &mut dyn Write,
        table: &Table,
        run: &Run,
        source: &str,
    ) -> io::Result<()> {
        let heading = [&format!("{} stack", table.method.name()), "next", "action"];
        let mut rows = vec![Vec::from(heading.map(str::to_owned))];
        for Step { top, token, actions } in &run.steps {
            let entries = run.stack(*top).take(SHOWN_ENTRIES + 1).enumerate();
            let entries = entries.map(|(depth, entry)| match run.entries[entry].below {
                None => "0".to_owned(),
                Some(_) if depth == SHOWN_ENTRIES => "…".to_owned(),
                Some((_, it)) => format!("{} {}", self.bnf.name(it), run.entries[entry].state),
            });
            let mut stack = Vec::from_iter(entries);
            stack.reverse();
            let text = String::from_iter(source[token.span.range()].chars().take(SHOWN_CHARACTERS));
            let next = match text.is_empty() {
                true => self.bnf.name(Symbol::Terminal(TerminalId(token.kind))),
                false => format!("{text:?}"),
            };
            let mut action = self.action_text(actions[0]);
            if let Some(&rival) = actions.get(1) {
                action += &format!("  (a conflict with: {})", self.action_text(rival));
            }
            rows.push(vec![stack.join(" "), next, action]);
        }
        write_columns(out, &rows)
    }

    pub(super) fn run_json(&self, run: &Run, source: &str) -> Value {
        let step = |Step { top, token, actions }: &Step| {
            let mut object = match actions[0] {
                Action::Shift(_) => json!({ "action": "shift" }),
                Action::Reduce(RuleId::START) => json!({ "action": "accept" }),
                Action::Reduce(it) => {
                    json!({ "action": "reduce", "rule": self.bnf.spell(it, None) })
                }
            };
            object["state"] = json!(run.entries[*top].state);
            object["token"] = json!(self.bnf.grammar.lexicon[TerminalId(token.kind)].json_name());
            object["text"] = json!(source[token.span.range()]);
            object["conflict"] = json!(actions.len() > 1);
            object
        };
        run.steps.iter().map(step).collect()
    }
}

fn write_columns(out: &mut dyn Write, rows: &[Vec<String>]) -> io::Result<()> {
    let mut widths = vec![0; rows.first().map_or(0, Vec::len)];
    for row in rows {
        widths.iter_mut().zip(row).for_each(|(width, cell)| *width = cell.width().max(*width));
    }
    for row in rows {
        let mut line = String::new();
        for (cell, width) in row.iter().zip(&widths) {
            line += cell;
            line += &" ".repeat(width + 2 - cell.width());
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}
