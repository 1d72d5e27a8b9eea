//! Measures cocors and what it generates beside their peers, and prints tables in Markdown.

mod building;
mod context;
mod editing;
mod generating;
mod grammars;
mod growth;
mod json;
mod languages;
mod looking;
mod measure;
mod scanning;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

type Part = fn() -> Result<()>;

const PARTS: &[(&str, Part)] = &[
    ("recognise", json::recognise),
    ("scan", scanning::compare),
    ("context", context::compare),
    ("tree", json::build_trees),
    ("lua", languages::lua::compare),
    ("python", languages::python::compare),
    ("javascript", languages::javascript::compare),
    ("generate", generating::compare),
    ("script", generating::unoptimised),
    ("edit", editing::compare),
    ("grow", growth::compare),
    ("look", looking::compare),
    ("build", building::compare),
];

fn main() -> Result<()> {
    let all = Vec::from_iter(PARTS.iter().map(|(name, _)| (*name).to_owned()));
    let chosen: Vec<String> = std::env::args().skip(1).collect();
    if let [only] = &chosen[..] {
        let part = PARTS.iter().find(|(name, _)| name == only);
        return part.with_context(|| format!("the parts are: {}", all.join(", ")))?.1();
    }
    // Each part gets a process of its own, so that none inherits the heap of another.
    for name in if chosen.is_empty() { &all[..] } else { &chosen } {
        let status = Command::new(std::env::current_exe()?).arg(name).status()?;
        ensure!(status.success(), "the part `{name}` failed");
    }
    Ok(())
}

/// A path that starts at the root of the checkout.
fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// Whether an input from outside the checkout is there. It says so if not.
fn is_present(path: &Path) -> bool {
    path.exists() || {
        eprintln!("skipped: there is no {}", path.display());
        false
    }
}
