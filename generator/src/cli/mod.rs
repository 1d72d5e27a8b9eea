//! The `cocors` command: a file for each of its jobs. This is no part of the library's interface.

mod arguments;
mod console;
mod explain;
mod fix;
mod fmt;
mod generate;
mod help;
mod import;
mod inspect;
mod interpret;
mod legacy;
mod lr;
mod lsp;
mod new;
mod profile;
mod report;
mod run;

use std::process::ExitCode;

use clap::FromArgMatches;

use crate::check::on_large_stack;
use arguments::{Arguments, Command};
use console::{Console, Failure};

pub fn main() -> ExitCode {
    on_large_stack(|| {
        let (words, legacy) = legacy::split(std::env::args_os());
        let matches = help::command().get_matches_from(words);
        let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        let console =
            Console { format: arguments.format, denies_warnings: arguments.deny_warnings };
        run(&arguments, &legacy, &console).unwrap_or_else(Failure::report)
    })
}

fn run(
    arguments: &Arguments,
    legacy: &legacy::Flags,
    console: &Console,
) -> Result<ExitCode, Failure> {
    legacy.remark()?;
    match &arguments.command {
        None => generate::generate(&arguments.generate, legacy, console),
        Some(Command::Check { grammar, rust: false }) => inspect::check(grammar, console),
        Some(Command::Check { grammar, rust: true }) => run::check::check(grammar, console),
        Some(Command::Explain { code }) => explain::explain(code.as_deref()),
        Some(Command::Fix { grammar, write }) => fix::command::fix(grammar, *write, console),
        Some(Command::Fmt { grammars, check }) => fmt::command::fmt(grammars, *check, console),
        Some(Command::Lsp { grammar, .. }) => lsp::lsp(grammar.as_deref()),
        Some(Command::Report { grammar, output }) => {
            report::command::report(grammar, output.as_deref(), console)
        }
        Some(Command::Lr(arguments)) => lr::command::lr(arguments, console),
        Some(Command::Import(arguments)) => import::command::run(arguments, console),
        Some(Command::Sets { grammar }) => inspect::sets(grammar, console),
        Some(Command::Tokens { grammar, input }) => inspect::tokens(grammar, input, console),
        Some(Command::Parse { grammar, input, profile }) => {
            inspect::parse(grammar, input, *profile, console)
        }
        Some(Command::Run(arguments)) => run::run(arguments, console),
        Some(Command::New(arguments)) => new::new(arguments),
        Some(Command::Completions { shell }) => help::completions(*shell),
    }
}
