//! `cocors lr G.atg [INPUT]`: the verdicts and conflicts, or the run of a table on an input.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use serde_json::{Value, json};

use super::table::Table;
use super::{Automata, DEFAULT_MAX_STATES, ITEMS_PER_STATE, Method, conflicts, parse, prevents};
use crate::check::{self, Checked, Model};
use crate::cli::arguments::Format;
use crate::cli::console::{self, Console, Failure, Input, is_standard};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::explain::Writer;
use crate::grammar::ProductionId;

/// How many findings are reported.
const MOST_FINDINGS: usize = 100;

#[derive(Args)]
pub struct Lr {
    /// The grammar
    #[arg(value_name = "G.atg")]
    grammar: PathBuf,
    /// A file to run the table on, or `-` for standard input
    input: Option<PathBuf>,
    /// Print the item sets
    #[arg(long)]
    items: bool,
    /// Print the rules and the table
    #[arg(long)]
    table: bool,
    /// The table to print or run [default: the weakest that has the fewest conflicts]
    #[arg(long, value_enum)]
    method: Option<Method>,
    /// The production to begin with [default: the start symbol]
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
    /// How many states an automaton may have
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_STATES)]
    max_states: usize,
}

pub fn lr(arguments: &Lr, console: &Console) -> Result<ExitCode, Failure> {
    if is_standard(&arguments.grammar) && arguments.input.as_deref().is_some_and(is_standard) {
        return Err(Failure("the grammar and the input cannot both be standard input".to_owned()));
    }
    let grammar = Input::read(&arguments.grammar)?;
    let input = arguments.input.as_deref().map(Input::read).transpose()?;
    let mut checked = check::analyse(&grammar.path, &grammar.text);
    // The rest is about the LL(1) parser, and for `check` to show.
    checked.diagnostics.retain(prevents);
    let start = start(&checked, arguments.start.as_deref())?;
    let (Some(automata), Some(model)) =
        (Automata::new(&checked, start, arguments.max_states), &checked.model)
    else {
        return console.report(&checked);
    };

    let needs_table = arguments.items || arguments.table || input.is_some();
    let table = needs_table.then(|| choose(&automata, arguments.method)).flatten();
    let lacks_table = needs_table && table.is_none();
    let session =
        Session { arguments, console, checked: &checked, model, automata: &automata, table };
    match (&input, table) {
        (Some(input), Some(table)) => session.run(table, input),
        _ => session.judge(lacks_table),
    }
}

fn start(checked: &Checked, name: Option<&str>) -> Result<Option<ProductionId>, Failure> {
    let (Some(name), Some(model)) = (name, &checked.model) else { return Ok(None) };
    let found = model.grammar.productions().find(|(_, production)| production.name.text == name);
    found.map(|(id, _)| Some(id)).ok_or_else(|| Failure(format!("there is no production `{name}`")))
}

fn choose<'a>(automata: &'a Automata, method: Option<Method>) -> Option<&'a Table> {
    if let Some(method) = method {
        return automata.whole_table(method);
    }
    // An LR(1) table may have one conflict in many copies of a core.
    let conflicts = |table: &&Table| {
        let cells = table.conflicts.iter().map(|it| (table.states[it.state].core, it.token));
        BTreeSet::from_iter(cells).len()
    };
    automata.tables.iter().filter(|table| table.is_whole).min_by_key(conflicts)
}

struct Session<'a> {
    arguments: &'a Lr,
    console: &'a Console,
    checked: &'a Checked,
    model: &'a Model,
    automata: &'a Automata<'a>,
    /// The one to print or run, if any is asked for.
    table: Option<&'a Table>,
}

impl Session<'_> {
    fn judge(&self, lacks_table: bool) -> Result<ExitCode, Failure> {
        let Session { console, automata, model, checked: Checked { sources, .. }, .. } = *self;
        let writer =
            Writer { lexicon: &model.grammar.lexicon, automaton: model.automaton.as_ref() };
        let (findings, mut reports) = (conflicts::find(automata), Vec::new());
        for finding in findings.iter().take(MOST_FINDINGS) {
            let diagnostic = finding.diagnostic(automata, writer);
            reports.push((finding.json(automata, &diagnostic, sources), diagnostic));
        }
        reports.sort_by_key(|(_, diagnostic)| diagnostic.span.start);
        let limits = self.limits(findings.len(), lacks_table).into_iter();
        reports
            .extend(limits.map(|diagnostic| (console::to_json(&diagnostic, sources), diagnostic)));
        let (objects, diagnostics): (Vec<Value>, Vec<Diagnostic>) = reports.into_iter().unzip();

        if console.format == Format::Json {
            self.print_json(json!({ "diagnostics": objects }))?;
        } else {
            console.show(&diagnostics, sources)?;
            self.print_tables()?;
            console::print(|out| automata.write_verdicts(out))?;
        }
        Ok(ExitCode::from(u8::from(console.refuses_any(&diagnostics))))
    }

    /// Running out of states is an error if that leaves nothing of what was asked for.
    fn limits(&self, findings: usize, lacks_table: bool) -> Vec<Diagnostic> {
        let (automata, mut limits) = (self.automata, Vec::new());
        let mut add = |severity, message: String| {
            let diagnostic = Diagnostic::new(Code::Limit, self.model.grammar.name.span, message);
            limits.push(Diagnostic { severity, ..diagnostic });
        };
        if findings > MOST_FINDINGS {
            add(Severity::Note, format!("{MOST_FINDINGS} of {findings} conflicts are shown"));
        }
        if automata.whole_table(Method::Lr1).is_none() {
            let severity = match automata.verdict(Method::Lr1) {
                _ if lacks_table || automata.tables.is_empty() => Severity::Error,
                None => Severity::Warning,
                Some(_) => Severity::Note,
            };
            let (name, states) = (
                if automata.tables.is_empty() { "LR(0)" } else { "LR(1)" },
                self.arguments.max_states,
            );
            let message = format!(
                "the {name} automaton is too large: the limit is {states} states, of \
                 {ITEMS_PER_STATE} items on average; `--max-states` raises it"
            );
            add(severity, message);
        }
        limits
    }

    fn run(&self, table: &Table, input: &Input) -> Result<ExitCode, Failure> {
        let scanner = self.model.automaton.as_ref().expect("the tokens have no errors");
        let run = parse::run(self.automata, table, scanner.lexer(&input.text), &input.text);
        let errors = run.error.as_slice();
        if self.console.format != Format::Json {
            self.print_tables()?;
            console::print(|out| self.automata.write_run(out, table, &run, &input.text))?;
            return self.console.report_input(input, errors, ("steps", std::iter::empty()));
        }
        self.print_json(json!({
            "accepted": errors.is_empty(),
            "steps": self.automata.run_json(&run, &input.text),
            "diagnostics": Vec::from_iter(errors.iter().map(|error| input.error_json(error))),
        }))?;
        Ok(ExitCode::from(u8::from(!errors.is_empty())))
    }

    fn print_tables(&self) -> Result<(), Failure> {
        let Some(table) = self.table else { return Ok(()) };
        if self.arguments.items {
            console::print(|out| self.automata.write_items(out, table))?;
        }
        if self.arguments.table {
            console::print(|out| self.automata.write_table(out, table))?;
        }
        Ok(())
    }

    /// Prints the verdicts and what was asked for, with the fields of `rest`.
    fn print_json(&self, rest: Value) -> Result<(), Failure> {
        let mut object = self.automata.verdicts_json();
        if let Some(table) = self.table {
            object["method"] = json!(table.method.json_name());
            if self.arguments.items {
                object["items"] = self.automata.items_json(table);
            }
            if self.arguments.table {
                object["table"] = self.automata.table_json(table);
            }
        }
        if let Value::Object(fields) = rest {
            fields.into_iter().for_each(|(name, value)| object[name] = value);
        }
        console::print(|out| writeln!(out, "{object:#}"))
    }
}
