//! Runs the programs of `tests/programs` and `examples` in every mode.
//!
//! A test program states its output in `//> ` comments, and is linked with a C file of the same name.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{self, Folder, INGER};

#[test]
fn programs_print_what_their_comments_say() {
    support::check_all(&support::modules_in("tests/programs"), |path| {
        let text = fs::read_to_string(path).unwrap();
        let lines = text.lines().filter_map(|line| line.split_once("//> "));
        let expected: String = lines.map(|(_, output)| format!("{output}\n")).collect();
        assert!(!expected.is_empty(), "{} states no output", path.display());
        in_every_mode(path, |found| {
            let mut pairs =
                expected.lines().chain(["the end"]).zip(found.lines().chain(["the end"]));
            let difference = pairs.find(|(expected, found)| expected != found);
            difference.map_or(Ok(()), |(expected, found)| {
                Err(format!("expected `{expected}`, found `{found}`"))
            })
        })
    });
}

#[test]
fn examples_print_their_expected_output() {
    support::check_all(&support::modules_in("examples"), |path| {
        let expected =
            path.parent().unwrap().with_file_name("tests/examples").join(path.file_name().unwrap());
        in_every_mode(path, |found| support::expect_file(&expected.with_extension("out"), found))
    });
}

#[test]
fn the_programs_of_the_manual_compile_without_a_warning() {
    let Some(manual) = support::in_workspace("docs/inger.md") else { return };
    let manual = fs::read_to_string(manual).unwrap();
    let listings: Vec<_> =
        manual.split("```inger\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    support::check_all(&listings, |listing| {
        let outcome =
            Folder::with(&[("listing.i", listing)]).inger(&["-S", "--deny-warnings", "listing.i"]);
        if outcome.status == 0 { Ok(()) } else { Err(outcome.stderr) }
    });
}

#[test]
fn the_conformance_suite_passes_in_every_mode() {
    let Some(script) = support::in_workspace("../shared/inger/check") else { return };
    support::check_all(&support::modes(), |mode| {
        let outcome = Folder::new().run(Command::new(&script).args([INGER, "--", mode]));
        if outcome.status == 0 {
            Ok(())
        } else {
            Err(format!("{mode}: {}{}", outcome.stdout, outcome.stderr))
        }
    });
}

fn in_every_mode(path: &Path, check: impl Fn(&str) -> Result<(), String>) -> Result<(), String> {
    let companion = path.with_extension("c");
    support::modes().into_iter().try_for_each(|mode| {
        let mut arguments = vec!["run", mode, path.to_str().unwrap()];
        arguments.extend(companion.to_str().filter(|_| companion.exists()));
        let outcome = Folder::new().inger(&arguments);
        let verdict = match outcome.status {
            0 => check(&outcome.stdout),
            status => Err(format!("status {status}\n{}", outcome.stderr)),
        };
        verdict.map_err(|complaint| format!("{} with {mode}: {complaint}", path.display()))
    })
}
