//! `check`, `sets`, `tokens` and `parse`: the commands that write no file and run no host code.

use std::path::Path;
use std::process::ExitCode;

use serde_json::{Value, json};

use super::arguments::Format;
use super::console::{self, Console, Failure, Input, is_standard};
use crate::analysis::Analysis;
use crate::check::{self, Checked, Sound};
use crate::cli::interpret::{self, Node, Outcome};
use crate::diagnostic::render::one_line;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, Terminal, TerminalId, TokenSet};
use crate::runtime::position::Lines;
use crate::runtime::token::Token;

/// Deeper nodes show their depth as a number, so that the output stays linear in size.
const DEEPEST_INDENT: usize = 40;

pub fn check(grammar: &Path, console: &Console) -> Result<ExitCode, Failure> {
    let input = Input::read(grammar)?;
    console.report(&check::check(&input.path, &input.text))
}

pub fn sets(grammar: &Path, console: &Console) -> Result<ExitCode, Failure> {
    with_sound(grammar, console, |Sound { grammar, analysis, .. }| {
        if console.format != Format::Json {
            return print_sets(grammar, analysis).map(|()| ExitCode::SUCCESS);
        }
        let productions = rows(grammar, analysis, Terminal::json_name).map(|(name, nullable, first, follow)| {
            json!({ "name": name, "nullable": nullable, "first": first, "follow": follow })
        });
        console::print_lists("productions", productions, std::iter::empty())
            .map(|()| ExitCode::SUCCESS)
    })
}

pub fn print_sets(grammar: &Grammar, analysis: &Analysis) -> Result<(), Failure> {
    console::print(|out| {
        rows(grammar, analysis, Terminal::spelling).try_for_each(
            |(name, nullable, first, follow)| {
                let nullable = if nullable { " (nullable)" } else { "" };
                writeln!(
                    out,
                    "{name}{nullable}\n  first:  {}\n  follow: {}",
                    first.join(" "),
                    follow.join(" ")
                )
            },
        )
    })
}

pub fn tokens(grammar: &Path, input: &Path, console: &Console) -> Result<ExitCode, Failure> {
    with_input(grammar, input, console, |sound, input| {
        let (tokens, errors) = interpret::tokens(sound, &input.text);
        let shown = Shown::new(sound.grammar, input);
        if console.format != Format::Json {
            console::print(|out| {
                tokens.iter().try_for_each(|&token| {
                    let (line, column) = shown.position(token);
                    writeln!(out, "{:<8} {}", format!("{line}:{column}"), shown.text(token))
                })
            })?;
        }
        console.report_input(
            input,
            &errors,
            ("tokens", tokens.iter().map(|&token| shown.json(token))),
        )
    })
}

pub fn parse(
    grammar: &Path,
    input: &Path,
    profiles: bool,
    console: &Console,
) -> Result<ExitCode, Failure> {
    with_input(grammar, input, console, |sound, input| {
        let outcome = interpret::run(sound, &interpret::tables(sound), &input.text);
        if profiles {
            return super::profile::report(sound, input, &outcome, console);
        }
        let Outcome { tree, errors, assumed, .. } = outcome;
        let shown = Shown::new(sound.grammar, input);
        if console.format != Format::Json {
            console::print(|out| {
                tree.walk().try_for_each(|(depth, field, node)| {
                    write!(out, "{:1$}", "", 2 * depth.min(DEEPEST_INDENT))?;
                    if depth > DEEPEST_INDENT {
                        write!(out, "[{depth}] ")?;
                    }
                    if let Some(field) = field {
                        write!(out, "{field}: ")?;
                    }
                    match node {
                        Node::Production(name, None) => writeln!(out, "{name}"),
                        Node::Production(name, Some(label)) => writeln!(out, "{name} #{label}"),
                        Node::Token(token) => writeln!(out, "{}", shown.text(token)),
                    }
                })
            })?;
        }
        let nodes = tree.walk().map(|(depth, field, node)| {
            let mut entry = match node {
                Node::Production(name, None) => json!({ "depth": depth, "production": name }),
                Node::Production(name, Some(label)) => json!({ "depth": depth, "production": name, "label": label }),
                Node::Token(token) => json!({ "depth": depth, "token": shown.json(token), "invented": token.is_invented() }),
            };
            if let Some(field) = field {
                entry["field"] = field.into();
            }
            entry
        });
        let note = assumed.filter(|_| !errors.is_empty()).map(|(resolver, token)| {
            let (line, column) = shown.lines.position(&input.text, token.start);
            let message = format!("`parse` runs no Rust, so it took this `IF` to be true at {line}:{column} of the input");
            Diagnostic::new(Code::AssumedResolver, resolver, message).help("`cocors run` asks it")
        });
        console.report_input_with(
            input,
            &errors,
            (note.as_slice(), sound.sources),
            ("nodes", nodes),
        )
    })
}

/// Runs `work` on a grammar that has no errors. Its warnings are for `check` to show, unless they are denied.
fn with_sound(
    grammar: &Path,
    console: &Console,
    work: impl FnOnce(Sound) -> Result<ExitCode, Failure>,
) -> Result<ExitCode, Failure> {
    let input = Input::read(grammar)?;
    let stages = if console.denies_warnings { check::check } else { check::analyse };
    let checked: Checked = stages(&input.path, &input.text);
    match checked.sound().filter(|_| !console.refuses(&checked)) {
        Some(sound) => work(sound),
        None => console.report(&checked),
    }
}

fn with_input(
    grammar: &Path,
    input: &Path,
    console: &Console,
    work: impl FnOnce(Sound, &Input) -> Result<ExitCode, Failure>,
) -> Result<ExitCode, Failure> {
    if is_standard(grammar) && is_standard(input) {
        return Err(Failure("the grammar and the input cannot both be standard input".to_owned()));
    }
    with_sound(grammar, console, |sound| work(sound, &Input::read(input)?))
}

/// Each production's name, whether it is nullable, its FIRST and its FOLLOW.
fn rows<'a>(
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    name: fn(&Terminal) -> String,
) -> impl Iterator<Item = (&'a str, bool, Vec<String>, Vec<String>)> {
    let names = move |set: &TokenSet| {
        set.iter()
            .filter(|&it| it != TerminalId::INVALID)
            .map(|it| name(&grammar.lexicon[it]))
            .collect()
    };
    grammar.productions.iter().zip(analysis.sets.textbook_follow(grammar)).map(
        move |(production, follow)| {
            let (sets, entry) = (&analysis.sets, production.entry);
            (
                production.name.text.as_str(),
                sets.is_nullable(entry),
                names(sets.first(entry)),
                names(&follow),
            )
        },
    )
}

/// How the tokens of an input are shown.
struct Shown<'a> {
    grammar: &'a Grammar,
    source: &'a str,
    lines: Lines,
}

impl<'a> Shown<'a> {
    fn new(grammar: &'a Grammar, input: &'a Input) -> Shown<'a> {
        Shown { grammar, source: &input.text, lines: Lines::new(&input.text) }
    }

    fn position(&self, token: Token<u16>) -> (usize, usize) {
        self.lines.position(self.source, token.span.start)
    }

    fn terminal(&self, token: Token<u16>) -> Option<&Terminal> {
        let id = TerminalId(token.kind);
        (id != TerminalId::INVALID && id != TerminalId::UNCLOSED).then(|| &self.grammar.lexicon[id])
    }

    fn text(&self, token: Token<u16>) -> String {
        let text = &self.source[token.span.range()];
        match self.terminal(token) {
            Some(terminal) if token.is_invented() => format!("{} (missing)", terminal.spelling()),
            Some(Terminal { name: Some(name), .. }) => format!("{} {text:?}", one_line(name)),
            Some(_) => format!("{text:?}"),
            None => format!("(no token) {text:?}"),
        }
    }

    fn json(&self, token: Token<u16>) -> Value {
        let (kind, (line, column)) =
            (self.terminal(token).map(Terminal::json_name), self.position(token));
        json!({ "kind": kind, "text": self.source[token.span.range()], "line": line, "column": column })
    }
}
