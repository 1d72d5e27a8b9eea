//! Runs commands in turn, round after round, so that a busy spell of the machine meets them all.

use std::io::Read;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

/// Of a command and the processes that it waited for.
pub struct Cost {
    /// User and system time.
    pub milliseconds: f64,
    /// The peak of resident memory.
    pub megabytes: f64,
}

/// The cost of each command's fastest round. Every run must succeed and print `expected`.
pub fn measure(commands: &mut [Command], rounds: u32, expected: &[u8]) -> Result<Vec<Cost>> {
    let once = |command: &mut Command| run(command, expected);
    let mut best: Vec<Cost> = commands.iter_mut().map(once).collect::<Result<_>>()?;
    for _ in 1..rounds {
        for (command, best) in commands.iter_mut().zip(&mut best) {
            let cost = once(command)?;
            if cost.milliseconds < best.milliseconds {
                *best = cost;
            }
        }
    }
    Ok(best)
}

pub fn run(command: &mut Command, expected: &[u8]) -> Result<Cost> {
    let spawned = command.stdout(Stdio::piped()).spawn();
    let mut child = spawned.with_context(|| format!("cannot run {command:?}"))?;
    let mut output = Vec::new();
    child.stdout.take().context("no pipe")?.read_to_end(&mut output)?;
    let wait4::ResUse { status, rusage } = child.wait4()?;
    ensure!(status.success(), "{command:?} failed: {status}");
    ensure!(output == expected, "{command:?} printed {:?}", String::from_utf8_lossy(&output));
    let milliseconds = (rusage.utime + rusage.stime).as_secs_f64() * 1e3;
    Ok(Cost { milliseconds, megabytes: rusage.maxrss as f64 / 1e6 })
}

pub fn is_installed(program: &str) -> bool {
    let found = Command::new(program).arg("-v").output().is_ok();
    if !found {
        eprintln!("skipped: {program} is not installed");
    }
    found
}

/// Begins a table whose first column holds names, and the others numbers.
pub fn print_head(title: &str, first: &str, others: &[&str]) {
    println!("\n{title}\n\n| {first} | {} |", others.join(" | "));
    println!("| --- |{}", " ---: |".repeat(others.len()));
}

pub fn print_row(name: &str, cells: impl IntoIterator<Item = String>) {
    println!("| {name} | {} |", Vec::from_iter(cells).join(" | "));
}
