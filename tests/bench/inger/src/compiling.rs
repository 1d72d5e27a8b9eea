//! The time and memory that it takes to compile large programs.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::Bench;
use crate::measure::{is_installed, measure, print_head, print_row, run};
use crate::programs::{self, Language};

const LINES: usize = 40_000;

/// One module, in both languages. First it is run, to see that they mean the same.
pub fn compare(bench: &Bench) -> Result<()> {
    let inger = write(bench, "large.i", programs::many_functions(Language::Inger, LINES))?;
    let c = write(bench, "large.c", programs::many_functions(Language::C, LINES))?;
    let output = bench.scratch.path().join("output");
    run(Command::new("gcc").arg("-fwrapv").arg(&c).arg("-o").arg(&output), b"")?;
    let expected = Command::new(&output).output()?.stdout;
    run(Command::new(&bench.inger).arg("run").arg(&inger), &expected)?;

    let mut names = vec!["inger -S", "inger -S -O0", "gcc -O0 -S", "gcc -O1 -S", "gcc -O2 -S"];
    names.extend(is_installed("tcc").then_some("tcc -c"));
    let command = |name: &&str| {
        let mut words = name.split(' ');
        let (mut command, source) = match words.next() {
            Some("inger") => (Command::new(&bench.inger), &inger),
            other => (Command::new(other.unwrap_or_default()), &c),
        };
        command
            .args(words)
            .args((source == &c).then_some("-fwrapv"))
            .arg(source)
            .arg("-o")
            .arg(&output);
        command
    };
    let costs = measure(&mut Vec::from_iter(names.iter().map(command)), bench.rounds, b"")?;
    print_head(
        &format!("Compiling a module of {LINES} lines"),
        "command",
        &["ms", "MB", "time over inger's"],
    );
    for (name, cost) in names.iter().zip(&costs) {
        let (time, ratio) = (cost.milliseconds, cost.milliseconds / costs[0].milliseconds);
        print_row(
            &format!("`{name}`"),
            [format!("{time:.0}"), format!("{:.0}", cost.megabytes), format!("{ratio:.1}")],
        );
    }
    Ok(())
}

pub fn scale(bench: &Bench) -> Result<()> {
    let columns =
        ["lines", "ms", "MB", "ten times the lines: ms", "MB", "time grows", "memory grows"];
    print_head("`inger -S` on ten times the source", "shape", &columns);
    let row = |name, lines, make: &dyn Fn(usize) -> String| -> Result<()> {
        let mut commands = Vec::new();
        for size in [lines, 10 * lines] {
            let source = write(bench, &format!("lines{size}.i"), make(size))?;
            let mut command = Command::new(&bench.inger);
            command.arg("-S").arg(&source).arg("-o").arg(source.with_extension("s"));
            commands.push(command);
        }
        let costs = measure(&mut commands, bench.rounds, b"")?;
        let amounts = costs.iter().flat_map(|cost| [cost.milliseconds, cost.megabytes]);
        let growth = [
            costs[1].milliseconds / costs[0].milliseconds,
            costs[1].megabytes / costs[0].megabytes,
        ];
        let amounts =
            [lines as f64].into_iter().chain(amounts).map(|amount| format!("{amount:.0}"));
        print_row(name, amounts.chain(growth.map(|factor| format!("{factor:.1}"))));
        Ok(())
    };
    row("many functions", LINES, &|lines| programs::many_functions(Language::Inger, lines))?;
    row("one function of such code", 10_000, &programs::one_function)?;
    row("one function of `if` statements", 10_000, &programs::ifs)?;
    row("one function whose variables all stay live", 10_000, &programs::live_variables)
}

fn write(bench: &Bench, name: &str, text: String) -> Result<PathBuf> {
    let path = bench.scratch.path().join(name);
    fs::write(&path, text)?;
    Ok(path)
}
