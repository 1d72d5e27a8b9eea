//! Runs `cargo check` in the project around a grammar. It gives rustc's messages, and the Rust files
//! of the project's own packages, both those in their sources and those from their build scripts.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;

use super::errors::{is_error, text};
use crate::cli::console::{Failure, complain};

pub struct Project {
    /// That of the workspace.
    pub root: PathBuf,
    pub messages: Vec<Value>,
    pub files: BTreeSet<PathBuf>,
}

/// `None` if neither the grammar nor the working folder lies in a project.
pub fn check(grammar: &Path) -> Result<Option<Project>, Failure> {
    let own = grammar.parent().filter(|folder| folder.is_dir());
    let locate = |folder| {
        let found =
            cargo(folder, &["locate-project", "--workspace", "--message-format=plain"]).ok()?;
        let manifest = String::from_utf8(found.stdout).ok().filter(|_| found.status.success())?;
        Some((folder, Path::new(manifest.trim_end()).parent()?.to_owned()))
    };
    let Some((folder, root)) = own.into_iter().chain([Path::new(".")]).find_map(locate) else {
        return Ok(None);
    };

    let arguments = ["check", "--quiet", "--all-targets", "--keep-going", "--message-format=json"];
    let output = cargo(folder, &arguments)?;
    let (mut messages, mut folders) = (Vec::new(), BTreeSet::new());
    for line in String::from_utf8_lossy(&output.stdout).lines() {
        let Ok(mut event) = serde_json::from_str::<Value>(line) else { continue };
        if !text(&event["package_id"]).starts_with("path+") {
            continue;
        }
        folders.extend(event["out_dir"].as_str().map(PathBuf::from));
        if event["target"]["kind"][0] != "custom-build" {
            folders
                .extend(Path::new(text(&event["target"]["src_path"])).parent().map(Path::to_owned));
        }
        if event["message"]["spans"][0].is_object() {
            messages.push(event["message"].take());
        }
    }
    if !output.status.success() && !messages.iter().any(is_error) {
        complain(&String::from_utf8_lossy(&output.stderr));
        return Err(Failure(format!("`cargo check` ended with {}", output.status)));
    }
    Ok(Some(Project { root, messages, files: rust_files(folders) }))
}

fn cargo(folder: &Path, arguments: &[&str]) -> Result<Output, Failure> {
    let program = std::env::var_os("CARGO").unwrap_or_else(|| OsString::from("cargo"));
    let output =
        Command::new(&program).args(arguments).current_dir(folder).stdin(Stdio::null()).output();
    output.map_err(|error| Failure::io("run", program.as_ref(), &error))
}

/// It follows no link, and enters no folder that cargo marks as its cache.
fn rust_files(folders: BTreeSet<PathBuf>) -> BTreeSet<PathBuf> {
    let (mut files, mut work) = (BTreeSet::new(), Vec::from_iter(folders));
    while let Some(folder) = work.pop() {
        for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
            let (path, Ok(kind)) = (entry.path(), entry.file_type()) else { continue };
            if kind.is_dir() && !path.join("CACHEDIR.TAG").exists() {
                work.push(path);
            } else if kind.is_file() && path.extension().is_some_and(|it| it == "rs") {
                files.insert(path);
            }
        }
    }
    files
}
