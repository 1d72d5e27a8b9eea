//! `cocors run G.atg INPUT`: generates a driver, compiles it unless the cache has it, and runs it.

mod cache;
pub mod check;
mod dependencies;
mod errors;
mod places;
mod project;
mod rustc;

use std::path::Path;
use std::process::{Command, ExitCode, ExitStatus, Stdio};
use std::time::SystemTime;

use serde_json::{Value, json};

use super::arguments::{Format, Run};
use super::console::{self, Console, Failure, Input, is_standard};
use crate::check::Checked;
use crate::emit::{self, Options};
use cache::{Cache, Program};
use errors::{Locator, is_error};
use places::Places;
use rustc::Rustc;

pub fn run(arguments: &Run, console: &Console) -> Result<ExitCode, Failure> {
    let Run { grammar, input, flags } = arguments;
    if is_standard(grammar) && is_standard(input) {
        return Err(Failure("the grammar and the input cannot both be standard input".to_owned()));
    }
    let grammar = Input::read(grammar)?;
    if !is_standard(input) {
        // The driver would say so too, but only after rustc has run.
        input.metadata().map_err(|error| Failure::io("read", input, &error))?;
    }

    let mut checked = crate::check::check(&grammar.path, &grammar.text);
    let options = Options { has_main: true, marks_places: true, ..flags.options() };
    let program = match emit::generate(&mut checked, options) {
        Some(code) if !console.refuses(&checked) => compile(&Places::new(&code), &mut checked)?,
        _ => None,
    };
    let Some(program) = program else { return console.report(&checked) };

    // The driver would take a name with a dash in front for a flag.
    let is_flag = !is_standard(input) && input.to_string_lossy().starts_with('-');
    let input = if is_flag { Path::new(".").join(input) } else { input.clone() };
    let mut driver = Command::new(program.path());
    driver.arg(&input);
    driver.arg(match console.format {
        Format::Human => "--format=human",
        Format::Listing => "--format=listing",
        Format::Short | Format::Json => "--format=short",
    });
    driver.args(console.denies_warnings.then_some("--deny-warnings"));
    let cannot_run = |error| Failure::io("run", &program.path(), &error);
    if console.format != Format::Json {
        // The listing that is asked for is the input's, unless the grammar has something to show.
        if !checked.diagnostics.is_empty() {
            console.report(&checked)?;
        }
        return exit_code(driver.status().map_err(cannot_run)?);
    }
    let output = driver.stdin(Stdio::inherit()).output().map_err(cannot_run)?;
    print_json(&checked, &input, &output)?;
    exit_code(output.status)
}

/// `None` if rustc has found errors, which join the grammar's diagnostics.
fn compile(places: &Places, checked: &mut Checked) -> Result<Option<Program>, Failure> {
    let (rustc, cache) = (Rustc::find()?, Cache::of_user());
    let source = places.code.clone() + &rustc.signature();
    if let Some(program) = cache.find_fresh(&source) {
        return Ok(Some(program));
    }
    let (draft, start) = (cache.draft(&source)?, SystemTime::now());
    let errors = rustc.compile(draft.folder(), &cache.folder_for(&source))?;
    if !errors.iter().any(is_error) {
        return Ok(Some(cache.keep_fresh(draft, &source, start)));
    }
    let locator = Locator { places, sources: &checked.sources, in_project: None };
    let errors = locator.locate(&errors, checked.syntax.name.span);
    checked.diagnostics.extend(errors);
    checked.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    Ok(None)
}

fn exit_code(status: ExitStatus) -> Result<ExitCode, Failure> {
    let code = status.code().and_then(|code| u8::try_from(code).ok());
    code.map(ExitCode::from).ok_or_else(|| Failure(format!("the parser ended with {status}")))
}

/// Prints `{"output": TEXT, "diagnostics": […]}`. What else the driver has said stays on standard error.
fn print_json(
    checked: &Checked,
    input: &Path,
    output: &std::process::Output,
) -> Result<(), Failure> {
    let file = if is_standard(input) { "<stdin>".into() } else { input.to_string_lossy() };
    let mut diagnostics: Vec<Value> =
        checked.diagnostics.iter().map(|it| console::to_json(it, &checked.sources)).collect();
    for line in String::from_utf8_lossy(&output.stderr).lines() {
        match short_to_json(line, &file) {
            Some(diagnostic) => diagnostics.push(diagnostic),
            None => console::complain(&format!("{line}\n")),
        }
    }
    let object =
        json!({ "output": String::from_utf8_lossy(&output.stdout), "diagnostics": diagnostics });
    console::print(|out| writeln!(out, "{object:#}"))
}

fn short_to_json(short: &str, file: &str) -> Option<Value> {
    let (line, rest) = short.strip_prefix(file)?.strip_prefix(':')?.split_once(':')?;
    let (column, rest) = rest.split_once(": ")?;
    let (severity, message) = rest.split_once(": ")?;
    Some(json!({
        "severity": severity,
        "code": "syntax",
        "message": message,
        "file": file,
        "line": line.parse::<usize>().ok()?,
        "column": column.parse::<usize>().ok()?,
    }))
}
