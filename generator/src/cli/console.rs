//! What all commands read and print, and the status that they end with.

use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde_json::{Value, json};

use super::arguments::Format;
use crate::check::Checked;
use crate::diagnostic::{Diagnostic, Severity, render};
use crate::runtime::decode::decode;
use crate::runtime::diagnostic as input;
use crate::runtime::listing::{self, Remark};
use crate::runtime::token::Span;
use crate::source::{SourceFile, Sources};

pub struct Console {
    pub format: Format,
    pub denies_warnings: bool,
}

/// A wrong call or a failure of I/O: status 2.
pub struct Failure(pub String);

impl Failure {
    pub fn io(verb: &str, path: &Path, error: &io::Error) -> Failure {
        Failure(format!("cannot {verb} {}: {error}", path.display()))
    }

    pub fn report(self) -> ExitCode {
        complain(&format!("error: {}\n", render::one_line(&self.0)));
        ExitCode::from(2)
    }
}

/// A file, or standard input.
pub struct Input {
    /// As messages show it.
    pub path: PathBuf,
    pub text: String,
}

impl Input {
    pub fn read(path: &Path) -> Result<Input, Failure> {
        let (path, bytes) = read_bytes(path)?;
        Ok(Input { path, text: decode(&bytes).into_owned() })
    }

    pub fn error_json(&self, error: &input::Diagnostic) -> Value {
        json!({
            "severity": "error",
            "code": "syntax",
            "message": error.message,
            "file": self.path.to_string_lossy(),
            "line": error.line,
            "column": error.column,
        })
    }
}

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// The path to show, and the bytes.
pub fn read_bytes(path: &Path) -> Result<(PathBuf, Vec<u8>), Failure> {
    let mut bytes = Vec::new();
    let (path, read) = match is_standard(path) {
        true => (Path::new("<stdin>"), io::stdin().read_to_end(&mut bytes)),
        false => {
            (path, std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)))
        }
    };
    read.map_err(|error| Failure::io("read", path, &error))?;
    Ok((path.to_owned(), bytes))
}

/// Writes to standard output. A reader that has gone away is no failure.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure(format!("cannot print: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes to standard error, if that can be done.
pub fn complain(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn has_colour(stream: &impl IsTerminal) -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    stream.is_terminal() && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
}

impl Console {
    /// Reports all that was found in a grammar, and gives the status for it.
    pub fn report(&self, checked: &Checked) -> Result<ExitCode, Failure> {
        // What the reader makes of another notation is of no use to anyone.
        let unread = checked.sources.files().first().filter(|_| checked.model.is_none());
        match unread.and_then(super::import::advice) {
            Some(advice) => self.show(&[advice], &checked.sources)?,
            None => self.show(&checked.diagnostics, &checked.sources)?,
        }
        Ok(ExitCode::from(u8::from(self.refuses(checked))))
    }

    pub fn show(&self, diagnostics: &[Diagnostic], sources: &Sources) -> Result<(), Failure> {
        let has_colour = has_colour(&io::stderr());
        match self.format {
            Format::Json => {
                let diagnostics: Vec<Value> =
                    diagnostics.iter().map(|it| to_json(it, sources)).collect();
                print(|out| writeln!(out, "{:#}", json!({ "diagnostics": diagnostics })))?;
            }
            Format::Short => complain(
                &diagnostics.iter().map(|it| render::short(it, sources) + "\n").collect::<String>(),
            ),
            Format::Listing => {
                sources.files().iter().for_each(|file| complain(&list(file, diagnostics, sources)));
            }
            Format::Human => diagnostics
                .iter()
                .for_each(|it| complain(&(render::annotated(it, sources, has_colour) + "\n"))),
        }
        Ok(())
    }

    pub fn refuses(&self, checked: &Checked) -> bool {
        self.refuses_any(&checked.diagnostics)
    }

    pub fn refuses_any(&self, diagnostics: &[Diagnostic]) -> bool {
        let least = if self.denies_warnings { Severity::Warning } else { Severity::Error };
        diagnostics.iter().any(|diagnostic| diagnostic.severity <= least)
    }

    /// Prints `{"NAME": [ELEMENTS], "diagnostics": […]}`, an element a line, or else reports the
    /// errors in an input. Gives the status for them.
    pub fn report_input(
        &self,
        input: &Input,
        errors: &[input::Diagnostic],
        list: (&str, impl Iterator<Item = Value>),
    ) -> Result<ExitCode, Failure> {
        self.report_input_with(input, errors, (&[], &Sources::default()), list)
    }

    /// The same, followed by notes on the grammar.
    pub fn report_input_with(
        &self,
        input: &Input,
        errors: &[input::Diagnostic],
        (notes, sources): (&[Diagnostic], &Sources),
        (name, elements): (&str, impl Iterator<Item = Value>),
    ) -> Result<ExitCode, Failure> {
        let file = input.path.to_string_lossy();
        match self.format {
            Format::Json => {
                let notes = notes.iter().map(|it| to_json(it, sources));
                print_lists(
                    name,
                    elements,
                    errors.iter().map(|it| input.error_json(it)).chain(notes),
                )?
            }
            Format::Short => {
                complain(&errors.iter().map(|it| format!("{file}:{it}\n")).collect::<String>())
            }
            Format::Listing => complain(&listing::of_input(errors, &file, &input.text)),
            Format::Human if errors.is_empty() => {}
            Format::Human => complain(&crate::runtime::render::render(errors, &file, &input.text)),
        }
        if self.format != Format::Json && !notes.is_empty() {
            self.show(notes, sources)?;
        }
        Ok(ExitCode::from(u8::from(!errors.is_empty())))
    }
}

/// The listing of one of a grammar's files, with those of the diagnostics that lie in it.
fn list(file: &SourceFile, diagnostics: &[Diagnostic], sources: &Sources) -> String {
    let remark = |it: &Diagnostic| {
        let labels = it.labels.iter().filter(|(span, _)| *span != it.span).map(|(span, text)| {
            let other = sources.file(*span);
            let (line, column) = other.position(*span);
            match other.base == file.base {
                true => format!("at {line}:{column}: {text}"),
                false => format!("at {}:{line}:{column}: {text}", other.path.display()),
            }
        });
        let notes = it.notes.iter().map(|note| format!("note: {note}"));
        let helps = it.helps.iter().map(|help| format!("help: {help}"));
        let range = file.range(it.span);
        Remark {
            span: Span::new(range.start, range.end),
            headline: format!("{}[{}]: {}", it.severity.name(), it.code.name(), it.message),
            details: labels.chain(notes).chain(helps).collect(),
        }
    };
    let here = diagnostics.iter().filter(|it| sources.file(it.span).base == file.base);
    listing::listing(here.map(remark).collect(), &file.path.to_string_lossy(), &file.text)
}

/// Prints `{"NAME": [ELEMENTS], "diagnostics": […]}` without holding it all in memory.
pub fn print_lists(
    name: &str,
    elements: impl Iterator<Item = Value>,
    diagnostics: impl Iterator<Item = Value>,
) -> Result<(), Failure> {
    fn list(
        out: &mut dyn Write,
        name: &str,
        elements: impl Iterator<Item = Value>,
    ) -> io::Result<()> {
        write!(out, "\"{name}\": [")?;
        for (index, element) in elements.enumerate() {
            write!(out, "{}\n  {element}", if index == 0 { "" } else { "," })?;
        }
        write!(out, "\n]")
    }
    print(|out| {
        write!(out, "{{")?;
        list(out, name, elements)?;
        write!(out, ", ")?;
        list(out, "diagnostics", diagnostics)?;
        writeln!(out, "}}")
    })
}

pub fn to_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let file = sources.file(diagnostic.span);
    let (line, column) = file.position(diagnostic.span);
    let mut object = json!({
        "severity": diagnostic.severity.name(),
        "code": diagnostic.code.name(),
        "message": diagnostic.message,
        "file": file.path.to_string_lossy(),
        "line": line,
        "column": column,
    });
    if let Some(conflict) = &diagnostic.conflict {
        let example = conflict.example.as_ref();
        object["production"] = json!(conflict.production);
        object["kind"] = json!(conflict.kind);
        object["tokens"] = json!(conflict.tokens);
        object["example"] = json!(example.map(
            |it| json!({ "prefix": it.prefix, "token": it.token, "sentences": it.sentences })
        ));
        object["lookahead"] = json!(conflict.lookahead);
        object["ambiguous"] = json!(conflict.ambiguous_sentence.is_some());
        object["ambiguous_sentence"] = json!(conflict.ambiguous_sentence);
    }
    object
}
