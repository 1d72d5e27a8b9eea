//! The `inger` command: from its arguments to files, messages and an exit status.

mod arguments;
mod build;
mod failure;
mod libraries;
mod output;
mod program;
mod toolchain;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};
use self::failure::Failure;

pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = crate::on_large_stack(|| execute(&arguments)).unwrap_or_else(|error| {
        Err(Failure::Call(format!("cannot start a thread: {}", failure::reason(&error))))
    });
    ExitCode::from(outcome.unwrap_or_else(|failure| {
        failure.message().inspect(|message| output::report_error(message));
        failure.status()
    }))
}

fn execute(arguments: &Arguments) -> Result<u8, Failure> {
    match &arguments.command {
        None => build::build(&arguments.options, &arguments.products).map(|()| 0),
        Some(Command::Run(options)) => build::run(options),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "inger", &mut script);
            output::print(&script).map(|()| 0)
        }
    }
}
