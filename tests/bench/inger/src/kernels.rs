//! The run time of each kernel in a folder, built by inger and, from its twin in C, by the others.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::Bench;
use crate::measure::{is_installed, measure, print_head, print_row, run};

/// The first is the one that the others are compared with.
const COMPILERS: [&str; 6] = ["inger", "inger -O0", "gcc -O0", "gcc -O1", "gcc -O2", "tcc"];

pub fn run_folder(bench: &Bench, folder: &Path, is_i386: bool) -> Result<()> {
    let mut compilers = COMPILERS.to_vec();
    compilers.retain(|&compiler| compiler != "tcc" || (!is_i386 && is_installed("tcc")));
    let entries =
        fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    let mut kernels = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    kernels.retain(|path| path.extension().is_some_and(|extension| extension == "i"));
    kernels.sort();

    let target = if is_i386 { "i386" } else { "x86-64" };
    print_head(
        &format!("Run time on {target} in ms, of {}", folder.canonicalize()?.display()),
        "kernel",
        &compilers,
    );
    let mut log_sums = vec![0.0; compilers.len()];
    for kernel in &kernels {
        let programs = compilers.iter().map(|compiler| build(bench, compiler, kernel, is_i386));
        let mut programs = programs.collect::<Result<Vec<_>>>()?;
        let costs = measure(&mut programs, bench.rounds, &fs::read(kernel.with_extension("out"))?)?;
        let name = kernel.file_stem().unwrap_or_default().to_string_lossy();
        print_row(&name, costs.iter().map(|cost| format!("{:.0}", cost.milliseconds)));
        for (sum, cost) in log_sums.iter_mut().zip(&costs) {
            *sum += (costs[0].milliseconds / cost.milliseconds).ln();
        }
    }
    let means = log_sums.iter().map(|sum| format!("{:.2}", (sum / kernels.len() as f64).exp()));
    print_row("inger's time over theirs, geometric mean", means);
    Ok(())
}

/// Compiles a kernel, and gives the command that runs it.
fn build(bench: &Bench, compiler: &str, kernel: &Path, is_i386: bool) -> Result<Command> {
    let program = bench.scratch.path().join(compiler.replace(' ', ""));
    let (name, level) =
        compiler.split_once(' ').map_or((compiler, None), |(name, level)| (name, Some(level)));
    let mut command = Command::new(if name == "inger" { &bench.inger } else { Path::new(name) });
    command.args(level).args(is_i386.then_some("-m32")).arg("-o").arg(&program);
    if name == "inger" {
        command.arg(kernel);
    } else {
        command.arg(kernel.with_extension("twin.c")).args(["-fwrapv", "-lm"]);
        if is_i386 {
            // As inger does it: floats in SSE2, conditional moves, and absolute addresses.
            command.args([
                "-march=pentium4",
                "-mtune=generic",
                "-mfpmath=sse",
                "-fno-pie",
                "-no-pie",
            ]);
        }
    }
    run(&mut command, b"")?;
    Ok(Command::new(program))
}
