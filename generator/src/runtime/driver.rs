//! The program that `--main` adds: it parses a file and prints the result.

use std::fmt::Debug;
use std::io::{self, Read, Write};
use std::process::ExitCode;

use super::decode::decode;
use super::diagnostic::{Diagnostic, Severity};
use super::limits::Limits;
use super::listing;
use super::render::render;

/// Room to print and drop a deep result. Only what is used is ever backed by memory.
const STACK: usize = 512 << 20;

const USAGE: &str = "usage: PROGRAM [--format human|short|listing] [--deny-warnings] [FILE]

Parses FILE, or standard input, and prints the result.";

enum Format {
    Human,
    Short,
    Listing,
}

/// Parses a source within limits, and hands the diagnostics and any result to the callback.
pub type Run = fn(&str, Limits, &mut dyn FnMut(&[Diagnostic], Option<&dyn Debug>));

/// A syntax tree is printed after errors too, and then `shows_broken` holds.
pub fn main(shows_broken: bool, run: Run) -> ExitCode {
    end_quietly_on_closed_pipe();
    let thread =
        std::thread::Builder::new().stack_size(STACK).spawn(move || drive(shows_broken, run));
    match thread.map_err(|error| error.to_string()).map(|thread| thread.join()) {
        Ok(Ok(Ok(status))) => status,
        Ok(Err(panic)) => std::panic::resume_unwind(panic),
        Ok(Ok(Err(message))) | Err(message) => {
            let _ = writeln!(io::stderr(), "error: {message}");
            ExitCode::from(2)
        }
    }
}

/// `println!` in an action panics when the reader has gone away, which is no failure.
fn end_quietly_on_closed_pipe() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let message = panic.payload().downcast_ref::<String>().map_or("", String::as_str);
        if message.starts_with("failed printing to stdout") && message.contains("pipe") {
            std::process::exit(0);
        }
        report(panic);
    }));
}

fn print(value: &dyn Debug) -> io::Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    super::pretty::print(value, &mut out)?;
    writeln!(out)?;
    out.flush()
}

fn drive(shows_broken: bool, run: Run) -> Result<ExitCode, String> {
    let (mut path, mut format, mut denies_warnings) = (None, Format::Human, false);
    let mut arguments = std::env::args_os().skip(1);
    while let Some(argument) = arguments.next() {
        let mut word = argument.to_string_lossy().into_owned();
        if word == "--format" {
            word = format!("--format={}", arguments.next().unwrap_or_default().to_string_lossy());
        }
        match word.as_str() {
            "-h" | "--help" => {
                return Ok(writeln!(io::stdout(), "{USAGE}").map_or(2, |()| 0).into());
            }
            "--format=human" => format = Format::Human,
            "--format=short" => format = Format::Short,
            "--format=listing" => format = Format::Listing,
            "--deny-warnings" => denies_warnings = true,
            _ if path.is_none() && (word == "-" || !word.starts_with('-')) => path = Some(argument),
            _ => return Err(format!("unexpected argument `{word}`\n{USAGE}")),
        }
    }

    let path = path.filter(|path| path != "-");
    let name = path.as_ref().map_or("<stdin>".into(), |path| path.to_string_lossy());
    let mut bytes = Vec::new();
    let read = match &path {
        Some(path) => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
        None => io::stdin().read_to_end(&mut bytes),
    };
    read.map_err(|error| format!("cannot read {name}: {error}"))?;
    let source = decode(&bytes);

    let (mut has_failed, mut printed) = (false, Ok(()));
    run(&source, Limits::default().stack(STACK / 2), &mut |diagnostics, value| {
        let text = match format {
            Format::Human if diagnostics.is_empty() => String::new(),
            Format::Human => render(diagnostics, &name, &source),
            Format::Short => diagnostics.iter().map(|it| format!("{name}:{it}\n")).collect(),
            Format::Listing => listing::of_input(diagnostics, &name, &source),
        };
        let _ = io::stderr().write_all(text.as_bytes());
        has_failed = diagnostics.iter().any(|it| denies_warnings || it.severity == Severity::Error);
        printed = value.filter(|_| shows_broken || !has_failed).map_or(Ok(()), print);
    });
    match printed {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot print: {error}"))
        }
        _ => Ok(ExitCode::from(u8::from(has_failed))),
    }
}
