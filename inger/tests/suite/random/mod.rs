//! Random programs must print the same from `inger` as their twins in C do from `cc`.
//!
//! `INGER_SEEDS=0..5000 cargo test --release -p inger random` tries more of them, and
//! `INGER_MODES=-O1,-m32` picks the flags.

mod expression;
mod program;
mod statement;
mod twin;

use std::env;
use std::process::Command;

use crate::support::{self, Folder};

#[test]
fn programs_agree_with_c() {
    let seeds = env::var("INGER_SEEDS").unwrap_or("0..20".to_owned());
    let (first, end) = seeds.split_once("..").expect("INGER_SEEDS is a range");
    let seeds: Vec<u64> = (first.parse().unwrap()..end.parse().unwrap()).collect();
    let chosen = env::var("INGER_MODES");
    let modes =
        chosen.as_ref().map_or_else(|_| support::modes(), |modes| modes.split(',').collect());
    support::check_all(&seeds, |&seed| compare(seed, &modes));
}

fn compare(seed: u64, modes: &[&str]) -> Result<(), String> {
    let (program, folder) = (program::generate(seed), Folder::new());
    folder.write("random.i", &program.inger);
    folder.write("random.c", &program.c);
    let flags = ["-w", "-fwrapv", "-ffp-contract=off", "random.c", "-o", "twin"];
    folder.run(Command::new("cc").args(flags)).succeeds();
    let expected = folder.run(&mut Command::new(folder.path("twin")));
    if expected.status != 0 {
        return Err(format!("seed {seed}: the C program fails; see {}", folder.keep().display()));
    }

    for mode in modes {
        let found = folder.inger(&["run", "random.i", mode, "--format", "short"]);
        if found.status != 0 || found.stdout != expected.stdout {
            let error =
                found.stderr.lines().find(|line| !line.contains("warning:") && !line.is_empty());
            let (error, kept) = (error.unwrap_or("other output"), folder.keep());
            return Err(format!("seed {seed} with {mode}: {error}; see {}", kept.display()));
        }
    }
    Ok(())
}
