//! Finds the Rust compiler, and runs it on a driver.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use super::cache::{SOURCE, program_in};
use super::errors::is_error;
use crate::cli::console::{Failure, complain};

/// A debug build, since compiling takes longer than parsing. Warnings could only be shown on a first run.
const FLAGS: &[&str] =
    &["--edition=2024", "-Awarnings", "-Cstrip=debuginfo", "--emit=link,dep-info"];
/// Nothing calls the parser, so all of it is dead code.
const CHECK_FLAGS: &[&str] =
    &["--edition=2024", "-Adead-code", "--crate-type=lib", "--emit=metadata"];

pub struct Rustc {
    program: OsString,
    version: String,
}

impl Rustc {
    /// `$RUSTC` as for cargo, or else `rustc`.
    pub fn find() -> Result<Rustc, Failure> {
        let program = std::env::var_os("RUSTC").filter(|it| !it.is_empty());
        let program = program.unwrap_or_else(|| "rustc".into());
        let problem = match Command::new(&program).arg("-vV").output() {
            Ok(output) if output.status.success() => {
                let version = String::from_utf8_lossy(&output.stdout).into_owned();
                return Ok(Rustc { program, version });
            }
            Ok(output) => {
                complain(&String::from_utf8_lossy(&output.stderr));
                format!("ended with {}", output.status)
            }
            Err(error) if error.kind() == ErrorKind::NotFound => "was not found".to_owned(),
            Err(error) => format!("cannot be run: {error}"),
        };
        Err(Failure(format!(
            "this command needs rustc, but `{}` {problem}; install Rust or set RUSTC, or try \
             `cocors parse`, which needs no compiler",
            program.display()
        )))
    }

    /// Comments that hold all but the source that a compiled program depends on.
    pub fn signature(&self) -> String {
        let flags = FLAGS.join(" ");
        self.version.lines().chain([flags.as_str()]).map(|line| format!("// {line}\n")).collect()
    }

    /// Compiles the source in `folder`, and gives rustc's errors in it. Panics will name `home`.
    pub fn compile(&self, folder: &Path, home: &Path) -> Result<Vec<Value>, Failure> {
        let mut rustc = Command::new(&self.program);
        rustc.args(FLAGS);
        // rustc splits this argument at its last `=`.
        if let (Some(folder), Some(home)) =
            (folder.to_str(), home.to_str().filter(|it| !it.contains('=')))
        {
            rustc.arg(format!("--remap-path-prefix={folder}={home}"));
        }
        self.run(rustc, folder)
    }

    /// Gives rustc's errors and warnings for the source in `folder`, and makes no program.
    pub fn check(&self, folder: &Path) -> Result<Vec<Value>, Failure> {
        let mut rustc = Command::new(&self.program);
        rustc.args(CHECK_FLAGS);
        self.run(rustc, folder)
    }

    fn run(&self, mut rustc: Command, folder: &Path) -> Result<Vec<Value>, Failure> {
        rustc.arg("--error-format=json").arg(folder.join(SOURCE)).arg("-o").arg(program_in(folder));
        let output =
            rustc.output().map_err(|error| Failure::io("run", self.program.as_ref(), &error))?;
        let (mut messages, mut rest) = (Vec::new(), String::new());
        for line in String::from_utf8_lossy(&output.stderr).lines() {
            match serde_json::from_str::<Value>(line) {
                Ok(message) if message["spans"][0].is_object() => messages.push(message),
                Ok(message) => rest += message["rendered"].as_str().unwrap_or_default(),
                Err(_) => rest.extend([line, "\n"]),
            }
        }
        if !output.status.success() && !messages.iter().any(is_error) {
            // No fault of the code: a missing linker, say, or a full disk.
            complain(&rest);
            return Err(Failure(format!("rustc ended with {}", output.status)));
        }
        Ok(messages)
    }
}
