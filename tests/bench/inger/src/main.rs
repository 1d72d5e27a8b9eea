//! Builds the Inger compiler, measures it beside gcc and tcc, and prints tables in Markdown.

mod compiling;
mod kernels;
mod measure;
mod programs;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use clap::{Parser, ValueEnum};

#[derive(Parser)]
#[command(about)]
struct Options {
    /// What to measure [default: everything]
    parts: Vec<Part>,
    /// A folder of kernels: NAME.i, NAME.twin.c and NAME.out [default: this benchmark's, and the
    /// shared ones beside the checkout]
    #[arg(long, value_name = "DIR")]
    kernels: Vec<PathBuf>,
    /// How often each command runs. Its least time counts
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// The compiler to measure [default: a release build of this checkout]
    #[arg(long, value_name = "FILE")]
    inger: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// The run time of kernels on x86-64
    Run,
    /// The run time of kernels on i386
    Run32,
    /// The time to compile a large module
    Compile,
    /// How time and memory grow with the size of the source
    Scale,
}

/// What all parts share.
struct Bench {
    inger: PathBuf,
    rounds: u32,
    scratch: tempfile::TempDir,
}

fn main() -> Result<()> {
    let mut options = Options::parse();
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let root = here.join("../../..");
    if options.kernels.is_empty() {
        options.kernels =
            vec![root.join("../shared/inger/bench"), here.join("kernels"), here.join("untuned")];
        options.kernels.retain(|folder| {
            folder.is_dir() || {
                eprintln!("skipped: there is no {}", folder.display());
                false
            }
        });
    }
    let inger = options.inger.map_or_else(|| build_inger(&root), Ok)?;
    let bench = Bench { inger, rounds: options.rounds, scratch: tempfile::tempdir()? };
    let all = options.parts.is_empty();
    for &part in if all { Part::value_variants() } else { &options.parts } {
        match part {
            Part::Run | Part::Run32 => {
                for folder in &options.kernels {
                    kernels::run_folder(&bench, folder, part == Part::Run32)?;
                }
            }
            Part::Compile => compiling::compare(&bench)?,
            Part::Scale => compiling::scale(&bench)?,
        }
    }
    Ok(())
}

fn build_inger(root: &Path) -> Result<PathBuf> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--release", "--package", "inger", "--target-dir", "target"]);
    ensure!(cargo.current_dir(root).status()?.success(), "inger does not build");
    Ok(root.join("target/release/inger"))
}
