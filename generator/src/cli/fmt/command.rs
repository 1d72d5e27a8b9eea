//! `cocors fmt`: lays files out in place, in their own encoding and with their own line ends. A
//! file that cannot be laid out stays as it is, and does not keep the others from it.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde_json::{Value, json};

use super::encode_like;
use crate::cli::arguments::Format;
use crate::cli::console::{self, Console, Failure, is_standard};
use crate::diagnostic::render::{self, one_line};
use crate::files;
use crate::read::outline::Outline;
use crate::runtime::decode::decode;

enum Outcome {
    Same,
    /// With the first line that differs.
    Changed(usize),
    Broken(Outline),
}

pub fn fmt(
    grammars: &[PathBuf],
    only_checks: bool,
    console: &Console,
) -> Result<ExitCode, Failure> {
    let is_json = console.format == Format::Json;
    if is_json && !only_checks && grammars.iter().any(|path| is_standard(path)) {
        return Err(Failure(
            "`-` prints the grammar, so `--format json` needs `--check`".to_owned(),
        ));
    }
    let (mut changed, mut diagnostics) = (Vec::new(), Vec::<Value>::new());
    let mut status = 0;
    for grammar in grammars {
        match format_file(grammar, only_checks) {
            Ok((_, Outcome::Same)) => {}
            Ok((path, Outcome::Changed(line))) => {
                status = status.max(u8::from(only_checks));
                if only_checks && !is_json {
                    say(&format!("{}:{line}: `cocors fmt` would change this file", path.display()));
                }
                changed.push(path.to_string_lossy().into_owned());
            }
            Ok((path, Outcome::Broken(outline))) => {
                status = status.max(1);
                let errors = outline.syntax_errors.iter();
                diagnostics.extend(errors.map(|it| console::to_json(it, outline.sources())));
                if !is_json {
                    show_errors(&path, &outline, console.format);
                }
            }
            Err(failure) => {
                status = 2;
                failure.report();
            }
        }
    }
    if is_json {
        let object = json!({ "changed": changed, "diagnostics": diagnostics });
        console::print(|out| writeln!(out, "{object:#}"))?;
    }
    Ok(ExitCode::from(status))
}

fn format_file(grammar: &Path, only_checks: bool) -> Result<(PathBuf, Outcome), Failure> {
    let (path, old) = console::read_bytes(grammar)?;
    let outline = Outline::new(&path, &decode(&old));
    let (new, outcome) = match super::lay_out(&outline, super::HOUSE) {
        None => (old, Outcome::Broken(outline)),
        Some(text) if text == outline.text() => (old, Outcome::Same),
        Some(text) => {
            let why = "its encoding would not keep every character; save it as UTF-8";
            let refusal = || Failure(format!("cannot rewrite {}: {why}", path.display()));
            let lines = text.lines().zip(outline.text().lines());
            let line = lines.take_while(|(new, old)| new == old).count() + 1;
            (encode_like(&old, &text).ok_or_else(refusal)?, Outcome::Changed(line))
        }
    };
    match &outcome {
        _ if only_checks => {}
        // An editor puts this in the place of its text, so even a broken grammar comes back.
        _ if is_standard(grammar) => console::print(|out| out.write_all(&new))?,
        Outcome::Changed(_) => {
            files::write(&path, &new).map_err(|error| Failure::io("write", &path, &error))?;
        }
        Outcome::Same | Outcome::Broken(_) => {}
    }
    Ok((path, outcome))
}

fn show_errors(path: &Path, outline: &Outline, format: Format) {
    let has_colour = console::has_colour(&std::io::stderr());
    for error in &outline.syntax_errors {
        let text = match format {
            Format::Human => render::annotated(error, outline.sources(), has_colour),
            _ => render::short(error, outline.sources()),
        };
        console::complain(&(text + "\n"));
    }
    say(&format!("{}: left as it is, since it has a syntax error", path.display()));
}

fn say(message: &str) {
    console::complain(&(one_line(message) + "\n"));
}
