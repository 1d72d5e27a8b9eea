//! The generator's own speed: optimised beside Coco/R, and unoptimised as a build script has it.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::grammars::Shape;
use crate::measure::{milliseconds, print_head, print_row, race_commands, ratio};
use crate::{in_checkout, is_present};

const COCO_FRAMES: &str = "/usr/share/coco-cpp";

pub fn compare() -> Result<()> {
    let (cocors, scratch) = (build_cocors("release")?, tempfile::tempdir()?);
    let has_coco = is_present(Path::new(COCO_FRAMES));
    let columns = ["`cocors check`", "`cocors`", "`cococpp`", "check ratio", "generate ratio"];
    let title = "A grammar of 200 productions and 150 tokens, ms";
    print_head(title, "conflicts", &columns[..if has_coco { 5 } else { 2 }]);
    for conflicts in [0, 5, 50] {
        let grammar = write(scratch.path(), Shape { conflicts, ..Shape::PLAIN })?;
        let report = check(&cocors, &grammar).args(["--format", "short"]).output()?.stderr;
        let found = String::from_utf8(report)?.lines().count();
        ensure!(found == conflicts, "{found} diagnostics in place of {conflicts} conflicts");

        let mut commands =
            vec![check(&cocors, &grammar), generate(&cocors, &grammar, scratch.path())];
        if has_coco {
            commands.push(Command::new("cococpp"));
            commands[2].arg(&grammar).args(["-frames", COCO_FRAMES]);
        }
        let times: Vec<f64> =
            race_commands(&mut commands, 40)?.iter().map(|it| it.seconds).collect();
        let ratios = times.get(2).map(|coco| [times[0] / coco, times[1] / coco].map(ratio));
        let cells = times.into_iter().map(milliseconds).chain(ratios.into_iter().flatten());
        print_row(&conflicts.to_string(), cells);
    }
    Ok(())
}

pub fn unoptimised() -> Result<()> {
    let (cocors, scratch) = (build_cocors("dev")?, tempfile::tempdir()?);
    print_head("Generating without optimisation, as in a build script", "grammar", &["ms"]);
    let unicode = write(scratch.path(), Shape { is_unicode: true, ..Shape::PLAIN })?;
    for (name, grammar, flags) in [
        ("`json.atg`", in_checkout("grammars/json.atg"), &[][..]),
        ("`inger.atg`, with its tree rules", in_checkout("grammars/inger.atg"), &[]),
        ("`python.atg`, with `--tree`", in_checkout("grammars/python.atg"), &["--tree"]),
        ("`javascript.atg`, with `--tree`", in_checkout("grammars/javascript.atg"), &["--tree"]),
        ("200 productions, 150 tokens, Unicode identifiers", unicode, &[]),
    ] {
        let mut command = generate(&cocors, &grammar, scratch.path());
        command.args(flags);
        let cost = race_commands(&mut [command], 5)?[0];
        print_row(name, [format!("{:.0}", cost.seconds * 1e3)]);
    }
    Ok(())
}

/// Builds the command in one of cargo's profiles, and gives its path.
pub fn build_cocors(profile: &str) -> Result<PathBuf> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--package", "cocors", "--target-dir", "target", "--profile", profile]);
    ensure!(cargo.current_dir(in_checkout("")).status()?.success(), "cocors does not build");
    Ok(in_checkout("target").join(profile.replace("dev", "debug")).join("cocors"))
}

pub fn write(folder: &Path, shape: Shape) -> Result<PathBuf> {
    let path = folder.join(format!("large{}.atg", shape.productions));
    std::fs::write(&path, shape.grammar())?;
    Ok(path)
}

pub fn check(cocors: &Path, grammar: &Path) -> Command {
    let mut command = Command::new(cocors);
    command.arg("check").arg(grammar);
    command
}

pub fn generate(cocors: &Path, grammar: &Path, folder: &Path) -> Command {
    let mut command = Command::new(cocors);
    command.arg(grammar).arg("-o").arg(folder);
    command
}
