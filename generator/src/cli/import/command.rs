//! `cocors import`: writes the grammar unless there is an error, and over no file unless told to.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use super::{Findings, Notation, add_source, import};
use crate::cli::arguments::Format;
use crate::cli::console::{self, Console, Failure, Input};
use crate::cli::generate::{destination, save};
use crate::source::Sources;

#[derive(Args)]
pub struct Import {
    /// The grammar; for ANTLR also its lexer and what it imports, unless those lie beside it
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The start symbol [default: the one that is declared or reads `EOF`, or else the first]
    #[arg(long, value_name = "RULE")]
    pub start: Option<String>,
    /// The notation [default: the one that the content shows]
    #[arg(long, value_enum, value_name = "NOTATION")]
    pub from: Option<Notation>,
    /// Where to write G.atg, or `-` to print it [default: beside the first file]
    #[arg(short, long, value_name = "FILE or DIR")]
    pub output: Option<PathBuf>,
    /// Overwrite the output if it exists
    #[arg(long)]
    pub force: bool,
}

pub fn run(arguments: &Import, console: &Console) -> Result<ExitCode, Failure> {
    let output = destination(&arguments.files[0], arguments.output.as_deref(), "imported", "atg");
    match &output {
        None if console.format == Format::Json => {
            let message = "the grammar and the JSON cannot both be printed; name a file with `-o`";
            return Err(Failure(message.to_owned()));
        }
        Some(file) if file.is_file() && !arguments.force => {
            return Err(Failure(format!("{} exists; `--force` overwrites it", file.display())));
        }
        _ => {}
    }

    let (mut sources, mut findings) = (Sources::default(), Findings::default());
    for file in &arguments.files {
        add_source(&mut sources, Input::read(file)?);
    }
    let text = import(&mut sources, arguments.from, arguments.start.as_deref(), &mut findings);
    let Findings { mut diagnostics, wrong_call } = findings;
    if let Some(message) = wrong_call {
        return Err(Failure(message));
    }
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    diagnostics.dedup_by(|one, other| one.span == other.span && one.message == other.message);

    console.show(&diagnostics, &sources)?;
    match (text.filter(|_| !console.refuses_any(&diagnostics)), output) {
        (None, _) => return Ok(ExitCode::FAILURE),
        (Some(text), None) => console::print(|out| out.write_all(text.as_bytes()))?,
        (Some(text), Some(file)) => save(&sources, arguments.output.as_deref(), &file, &text)?,
    }
    Ok(ExitCode::SUCCESS)
}
