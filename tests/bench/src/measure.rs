//! Runs contenders in turn, round after round, so that a busy spell of the machine meets them all.
//! Each one's least CPU time counts.

use std::hint::black_box;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use cpu_time::ThreadTime;
use wait4::Wait4;

const LEAST_ROUNDS: usize = 10;
const LEAST_TIME: Duration = Duration::from_secs(2);

/// The seconds that each function takes. Dropping its result is not counted.
pub fn race<Output>(contenders: &[impl Fn() -> Output]) -> Vec<f64> {
    let mut best = vec![f64::INFINITY; contenders.len()];
    let (start, mut rounds) = (ThreadTime::now(), 0);
    while rounds < LEAST_ROUNDS || start.elapsed() < LEAST_TIME {
        for (function, best) in contenders.iter().zip(&mut best) {
            // The first run brings back the code and data that the others have evicted.
            for _ in 0..2 {
                let start = ThreadTime::now();
                let output = black_box(function)();
                *best = best.min(start.elapsed().as_secs_f64());
                drop(black_box(output));
            }
        }
        rounds += 1;
    }
    best
}

/// Of a command and the processes that it waited for.
#[derive(Clone, Copy)]
pub struct Cost {
    /// User and system time.
    pub seconds: f64,
    pub elapsed_seconds: f64,
    /// The peak of resident memory.
    pub bytes: u64,
}

/// The cost of each command's fastest round.
pub fn race_commands(commands: &mut [Command], rounds: usize) -> Result<Vec<Cost>> {
    let mut best: Vec<Cost> = commands.iter_mut().map(run).collect::<Result<_>>()?;
    for _ in 1..rounds {
        for (command, best) in commands.iter_mut().zip(&mut best) {
            let cost = run(command)?;
            if cost.seconds < best.seconds {
                *best = cost;
            }
        }
    }
    Ok(best)
}

/// Runs a command that must succeed, and drops what it prints.
pub fn run(command: &mut Command) -> Result<Cost> {
    let start = Instant::now();
    let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn();
    let usage = child.with_context(|| format!("cannot run {command:?}"))?.wait4()?;
    ensure!(usage.status.success(), "{command:?} failed: {}", usage.status);
    Ok(Cost {
        seconds: (usage.rusage.utime + usage.rusage.stime).as_secs_f64(),
        elapsed_seconds: start.elapsed().as_secs_f64(),
        bytes: usage.rusage.maxrss,
    })
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    values.iter().product::<f64>().powf(1.0 / values.len() as f64)
}

/// In MB/s.
pub fn speed(input: &str, seconds: f64) -> String {
    format!("{:.0}", input.len() as f64 / seconds / 1e6)
}

pub fn milliseconds(seconds: f64) -> String {
    let decimals = if seconds < 1e-3 { 2 } else { 1 };
    format!("{:.decimals$}", seconds * 1e3)
}

pub fn ratio(ratio: f64) -> String {
    format!("{ratio:.2}")
}

/// Begins a table whose first column holds names, and the others numbers.
pub fn print_head(title: &str, first: &str, others: &[&str]) {
    println!("\n{title}\n\n| {first} | {} |", others.join(" | "));
    println!("| --- |{}", " ---: |".repeat(others.len()));
}

pub fn print_row(name: &str, cells: impl IntoIterator<Item = String>) {
    println!("| {name} | {} |", Vec::from_iter(cells).join(" | "));
}
