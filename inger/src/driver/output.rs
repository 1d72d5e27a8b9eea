//! All that the command writes. A file appears whole or not at all, and a closed pipe is no error.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;

use annotate_snippets::{Group, Level, Renderer};

use super::arguments::Format;
use super::failure::Failure;
use crate::diagnostic::{Diagnostic, printable};
use crate::source::Sources;

/// The permissions of a new file, before the umask.
pub const PLAIN: u32 = 0o666;
pub const EXECUTABLE: u32 = 0o777;

pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    let written = out.write_all(bytes).and_then(|()| out.flush());
    unless_closed(written)
        .map_err(|error| Failure::io("write to", Path::new("standard output"), &error))
}

pub fn write(path: &Path, bytes: &[u8], mode: u32) -> Result<(), Failure> {
    if path == Path::new("-") || path == Path::new("/dev/stdout") {
        return print(bytes);
    }
    // A device or a pipe is written to, and not replaced.
    let is_special = fs::metadata(path).is_ok_and(|metadata| !metadata.is_file());
    let written = if is_special { fs::write(path, bytes) } else { replace(path, bytes, mode) };
    unless_closed(written).map_err(|error| Failure::io("write", path, &error))
}

fn replace(path: &Path, bytes: &[u8], mode: u32) -> io::Result<()> {
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let directory = path.parent().unwrap_or(&path);
    let mut file = tempfile::Builder::new()
        .permissions(Permissions::from_mode(mode))
        .tempfile_in(directory)?;
    file.write_all(bytes)?;
    file.persist(&path)?;
    Ok(())
}

fn unless_closed(written: io::Result<()>) -> io::Result<()> {
    written.or_else(
        |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
    )
}

/// Whether writing to the one path would destroy the file at the other.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    let identity = |path| {
        fs::metadata(path).ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino()))
    };
    identity(a).is_some_and(|a| Some(a) == identity(b))
}

pub fn report(diagnostics: &[Diagnostic], sources: &Sources, format: Format) {
    for diagnostic in diagnostics {
        complain(&match format {
            Format::Human => diagnostic.annotated(sources) + "\n\n",
            Format::Short => diagnostic.short(sources) + "\n",
        });
    }
}

pub fn report_error(message: &str) {
    let title = Group::with_title(Level::ERROR.primary_title(printable(message)));
    complain(&(Renderer::styled().render(&[title]) + "\n"));
}

/// Colours pass only to a terminal, and not under `NO_COLOR`.
pub fn complain(text: &str) {
    let text = match anstream::AutoStream::choice(&io::stderr()) {
        anstream::ColorChoice::Never => &anstream::adapter::strip_str(text).to_string(),
        _ => text,
    };
    // There is nowhere left to say that this failed.
    _ = io::stderr().write_all(text.as_bytes());
}
