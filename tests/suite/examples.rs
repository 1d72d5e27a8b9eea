//! Runs the example grammars on their samples, and on the inputs of `examples/NAME.txt`.
//!
//! There a line `> INPUT` is followed by all that the program prints for it. `␤` is a line end,
//! and what follows a `◁` is the data for the program that INPUT is.

mod accumulator;
mod tac;

use std::fmt::Write;

use crate::support::{Sandbox, expect_file, root, run};

macro_rules! examples {
    ($($name:ident)*) => { $(#[test] fn $name() { check(stringify!($name)); })* };
}

examples!(adder calc cdecl json logic lua postfix registers);

#[test]
fn clang_and_assembler_are_one_machine() {
    let (clang, assembler) = (check("clang"), check("assembler"));
    let reader = "PROGRAM p; VAR a, b[1]; BEGIN READ(a, b[0], b[1]);
        IF a < b[0] THEN WRITE('<'); IF a <= b[0] THEN WRITE('<='); IF a = b[0] THEN WRITE('=');
        IF a > b[0] THEN WRITE('>'); IF a >= b[0] THEN WRITE('>='); IF a <> b[0] THEN WRITE('<>');
        WRITE(-a / b[1]) END.";
    for (program, input, output) in [
        (reader, "7 8\n\n 2", "<\n<=\n<>\n -3\n"),
        (reader, "-6\n-6\n3\n", "<=\n=\n>=\n 2\n"),
        (reader, "1 0 1", ">\n>=\n<>\n -1\n"),
        (&read("grammars/samples/clang.txt"), "", &read("grammars/samples/clang.out")),
    ] {
        let listing = clang.run("clang", &[], format!("$LIST {program}")).success();
        assert_eq!(clang.write("input", program).run("clang", &["input"], input).success(), output);
        assembler.write("input", listing);
        assert_eq!(assembler.run("assembler", &["input"], input).success(), output);
    }

    let fitting = "NOP\n".repeat(506) + "PRS 'a'\nHLT\n";
    assert_eq!(assembler.run("assembler", &[], &fitting).success(), "a");
    assert_eq!(
        assembler.run("assembler", &["--format=short"], fitting + "NOP").failure(1),
        "<stdin>:509:1: error: the program takes 513 words, and the machine has 512\n"
    );
}

fn read(path: &str) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

/// Gives the folder in which the example is compiled.
fn check(name: &str) -> Sandbox {
    let (sandbox, grammar) = (Sandbox::new(), root().join(format!("grammars/{name}.atg")));
    sandbox.cocors(&[grammar.to_str().unwrap(), "-o", ".", "--main", "--deny-warnings"]).success();
    let flags = ["--edition=2024", "-Dwarnings", &format!("{name}.rs")];
    run(sandbox.command("clippy-driver").args(flags), "").success();

    let sample = read(&format!("grammars/samples/{name}.txt"));
    let output = sandbox.run(name, &[], &sample).success();
    expect_file(&root().join(format!("grammars/samples/{name}.out")), &output);

    // Whatever a repair invents, the actions must bear it. A piece of machine code might run for
    // ever, so there a first line in error keeps it from running.
    let spoiler = if matches!(name, "accumulator" | "assembler") { "? ?\n" } else { "" };
    for (cut, _) in sample.char_indices().step_by(sample.len() / 25 + 1) {
        for part in [&sample[..cut], &sample[cut..]] {
            let part = &format!("{spoiler}{part}");
            let ended = sandbox.run(name, &[], part);
            assert!(matches!(ended.status, Some(0 | 1)), "{part}\n{}", ended.stderr);
        }
    }

    let (cases, mut transcript) = (format!("tests/suite/examples/{name}.txt"), String::new());
    for input in read(&cases).lines().filter_map(|line| line.strip_prefix("> ")) {
        let text = input.replace('␤', "\n");
        let (source, data) = text.split_once('◁').unwrap_or((&text, ""));
        let ended = sandbox.write("input", source).run(name, &["--format=short", "input"], data);
        assert_eq!(ended.status, Some(ended.stderr.contains(": error: ").into()), "{input}");
        let printed = ended.stdout.replace('\x0c', "␌") + &ended.stderr.replace("input:", "");
        writeln!(transcript, "> {input}\n{printed}").unwrap();
    }
    expect_file(&root().join(cases), &(transcript.trim_end().to_owned() + "\n"));
    sandbox
}
