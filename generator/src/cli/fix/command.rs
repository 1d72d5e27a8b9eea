//! `cocors fix`: prints the rewrites as a diff, or applies them. Either all files change or none.

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use serde_json::{Value, json};
use similar::TextDiff;

use crate::cli::arguments::Format;
use crate::cli::console::{self, Console, Failure, is_standard};
use crate::cli::fix::{self, Remark};
use crate::cli::fmt::encode_like;
use crate::diagnostic::render::one_line;
use crate::read::normalise;
use crate::runtime::decode::decode;
use crate::source::{SourceFile, Sources};
use crate::{check, files};

/// A file that is to change.
struct Edit<'a> {
    path: &'a Path,
    old: Vec<u8>,
    new: Vec<u8>,
}

pub fn fix(grammar: &Path, writes: bool, console: &Console) -> Result<ExitCode, Failure> {
    if writes && is_standard(grammar) {
        return Err(Failure("`--write` needs a file; without it, the diff is printed".to_owned()));
    }
    let (path, bytes) = console::read_bytes(grammar)?;
    let checked = check::analyse(&path, &decode(&bytes));
    let outcome = fix::fix(&checked);

    let mut edits = Vec::new();
    let pairs = checked.sources.files().iter().zip(outcome.checked.sources.files());
    for (old, new) in pairs.filter(|(old, new)| old.text != new.text) {
        let bytes = if old.base == 0 { bytes.clone() } else { console::read_bytes(&old.path)?.1 };
        edits.push(Edit::new(old, bytes, &new.text)?);
    }
    if writes {
        write_all(&edits)?;
    }

    let diff: String = edits.iter().map(Edit::diff).collect();
    if console.format == Format::Json {
        let remarks = |remarks: &[Remark]| -> Vec<Value> {
            remarks.iter().map(|remark| to_json(remark, &checked.sources)).collect()
        };
        let diagnostics = outcome.checked.diagnostics.iter();
        let diagnostics = diagnostics.map(|it| console::to_json(it, &outcome.checked.sources));
        let object = json!({
            "changes": remarks(&outcome.changes),
            "advice": remarks(&outcome.advice),
            "diff": diff,
            "diagnostics": diagnostics.collect::<Vec<_>>(),
        });
        console::print(|out| writeln!(out, "{object:#}"))?;
        return Ok(ExitCode::from(u8::from(console.refuses(&outcome.checked))));
    }

    if !writes {
        console::print(|out| print_diff(out, &diff))?;
    }
    outcome.changes.iter().for_each(|remark| note(remark, &checked.sources));
    let is_human = matches!(console.format, Format::Human | Format::Listing);
    if is_human && !edits.is_empty() && !outcome.checked.diagnostics.is_empty() {
        console::complain("\nWhat remains, with its places in the rewritten grammar:\n\n");
    }
    let status = console.report(&outcome.checked)?;
    outcome.advice.iter().for_each(|remark| note(remark, &checked.sources));
    if is_human {
        console::complain(match (edits.is_empty(), outcome.checked.diagnostics.is_empty()) {
            (true, true) => "There is nothing to fix.\n",
            (true, false) => "No rewrite was found that is safe; nothing has changed.\n",
            (false, _) if writes => "",
            (false, _) => "Nothing has changed yet; `--write` applies the diff.\n",
        });
    }
    Ok(status)
}

impl<'a> Edit<'a> {
    fn new(file: &'a SourceFile, old: Vec<u8>, text: &str) -> Result<Edit<'a>, Failure> {
        let refuse = |why| Failure(format!("cannot rewrite {}: {why}", file.path.display()));
        if normalise(&decode(&old)) != file.text {
            return Err(refuse("it has changed since it was read"));
        }
        let new = encode_like(&old, text).ok_or_else(|| {
            refuse("its encoding would not keep every character; save it as UTF-8")
        })?;
        Ok(Edit { path: &file.path, old, new })
    }

    /// `patch -p0` applies it to a file in UTF-8.
    fn diff(&self) -> String {
        let lines = |bytes: &[u8]| {
            let text = std::str::from_utf8(bytes).map_or_else(|_| decode(bytes), Into::into);
            if text.contains('\n') { text.into_owned() } else { text.replace('\r', "\n") }
        };
        let (old, new) = (lines(&self.old), lines(&self.new));
        let name = one_line(&self.path.to_string_lossy());
        TextDiff::from_lines(&old, &new).unified_diff().header(&name, &name).to_string()
    }
}

/// After a failure, the files that were written get their old bytes back.
fn write_all(edits: &[Edit]) -> Result<(), Failure> {
    let write = |edit: &Edit| match fs::metadata(edit.path)?.is_file() {
        true if fs::read(edit.path)? == edit.old => files::write(edit.path, &edit.new),
        true => Err(io::Error::other("it has changed since it was read")),
        false => Err(io::Error::other("it is not a file")),
    };
    for (done, edit) in edits.iter().enumerate() {
        let Err(error) = write(edit) else { continue };
        let Failure(mut message) = Failure::io("write", edit.path, &error);
        for edit in edits[..done].iter().filter(|it| files::write(it.path, &it.old).is_err()) {
            message += &format!("; {} has been rewritten already", edit.path.display());
        }
        return Err(Failure(message));
    }
    Ok(())
}

fn print_diff(out: &mut dyn Write, diff: &str) -> io::Result<()> {
    if !console::has_colour(&io::stdout()) {
        return out.write_all(diff.as_bytes());
    }
    diff.lines().try_for_each(|line| {
        let style = match line.as_bytes().first() {
            Some(b'-') => "31",
            Some(b'+') => "32",
            Some(b'@') => "36",
            _ => "0",
        };
        let line: Vec<String> = line.split('\t').map(one_line).collect();
        writeln!(out, "\x1b[{style}m{}\x1b[0m", line.join("\t"))
    })
}

fn note(remark: &Remark, sources: &Sources) {
    let file = sources.file(remark.span);
    let ((line, column), path) = (file.position(remark.span), file.path.display());
    console::complain(
        &(one_line(&format!("{path}:{line}:{column}: note: {}", remark.message)) + "\n"),
    );
}

fn to_json(remark: &Remark, sources: &Sources) -> Value {
    let file = sources.file(remark.span);
    let (line, column) = file.position(remark.span);
    json!({
        "production": remark.production,
        "message": remark.message,
        "file": file.path.to_string_lossy(),
        "line": line,
        "column": column,
    })
}
