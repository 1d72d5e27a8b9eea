//! Random programs must print the same from `inger` as their twins in C do from `cc`.
//!
//! `INGER_SEEDS=0..5000 cargo test --release -p inger random` tries more of them, and
//! `INGER_MODES=-O1,-m32` picks the flags.

mod arrays;
mod expression;
mod program;
mod statement;
mod twin;

use std::env;
use std::process::Command;

use crate::support::{self, Folder};

/// The programs in one module. To start the tools takes longer than to compile one.
const BATCH: usize = 10;

#[test]
fn programs_agree_with_c() {
    let seeds = env::var("INGER_SEEDS").unwrap_or("0..20".to_owned());
    let (first, end) = seeds.split_once("..").expect("INGER_SEEDS is a range");
    let seeds: Vec<u64> = (first.parse().unwrap()..end.parse().unwrap()).collect();
    let chosen = env::var("INGER_MODES");
    let modes =
        chosen.as_ref().map_or_else(|_| support::modes(), |modes| modes.split(',').collect());
    support::check_all(&Vec::from_iter(seeds.chunks(BATCH)), |seeds| compare(seeds, &modes));
}

#[test]
fn programs_have_vector_loops_of_every_kind() {
    let folder = Folder::with(&[("random.i", &program::generate(&Vec::from_iter(0..10)).inger)]);
    let form = folder.inger(&["--ir", "random.i"]).succeeds().stdout;
    for kind in [
        "vector(byte) = ",
        "vector(short) = ",
        "vector(int) = ",
        "vector(float) = ",
        "extract",
        "above_equal",
    ] {
        assert!(form.contains(kind), "no `{kind}`");
    }
}

fn compare(seeds: &[u64], modes: &[&str]) -> Result<(), String> {
    let (program, folder) = (program::generate(seeds), Folder::new());
    folder.write("random.i", &program.inger);
    folder.write("random.c", &program.c);
    let flags = ["-w", "-fwrapv", "-ffp-contract=off", "random.c", "-lm", "-o", "twin"];
    folder.run(Command::new("cc").args(flags)).succeeds();
    let expected = folder.run(&mut Command::new(folder.path("twin")));
    if expected.status != 0 {
        return Err(format!(
            "seeds {seeds:?}: the C program fails; see {}",
            folder.keep().display()
        ));
    }

    for mode in modes {
        let found = folder.inger(&["run", "random.i", mode, "--format", "short"]);
        if found.status != 0 || found.stdout != expected.stdout {
            let error =
                found.stderr.lines().find(|line| !line.contains("warning:") && !line.is_empty());
            let (error, kept) = (error.unwrap_or("other output"), folder.keep());
            // Each program ends with a line that names it.
            let pairs = expected.stdout.lines().zip(found.stdout.lines());
            let done = pairs
                .take_while(|(a, b)| a == b)
                .filter(|(line, _)| line.starts_with("seed"))
                .count();
            let seed = seeds[done.min(seeds.len() - 1)];
            return Err(format!("seed {seed} with {mode}: {error}; see {}", kept.display()));
        }
    }
    Ok(())
}
