//! Tree rules: their checks, and the labellers and reducers that are generated from them.

mod diagnostics;
mod model;
mod random;

use std::fs;

use crate::support::{self, Sandbox, expect_file, root};

#[derive(Debug)]
struct Found {
    code: String,
    message: String,
    line: usize,
    column: usize,
}

fn check(grammar: &str) -> Vec<Found> {
    let report = Sandbox::new().cocors_on(&["check", "-", "--format", "json"], grammar).json();
    let found = |each: &serde_json::Value| {
        let text = |field: &str| each[field].as_str().unwrap().to_owned();
        let number = |field: &str| each[field].as_u64().unwrap() as usize;
        Found {
            code: text("code"),
            message: text("message"),
            line: number("line"),
            column: number("column"),
        }
    };
    report["diagnostics"].as_array().unwrap().iter().map(found).collect()
}

/// What the grammar's program prints.
fn run(grammar: &str, input: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.build("rules", grammar, &[]);
    sandbox.run("rules", &[], input).success()
}

fn read(path: &str) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

const FEATURES: &str = include_str!("features.atg");

#[test]
fn each_feature_works() {
    assert!(check(FEATURES).is_empty());
    expect_file(&root().join("tests/suite/tree_rules/features.out"), &run(FEATURES, "x"));
}

#[test]
fn generated_rules_pass_clippy_with_and_without_actions() {
    if !support::needs_program("clippy-driver") {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("rules.atg", FEATURES);
    for flags in [&[][..], &["--no-actions"]] {
        sandbox.cocors(&[&["rules.atg", "--main"], flags].concat()).success();
        let arguments = ["--edition=2024", "-Dwarnings", "--emit=metadata", "rules.rs"];
        support::run(sandbox.command("clippy-driver").args(arguments), "").success();
    }
}

#[test]
fn rustc_finds_the_faults_of_actions() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "rules.atg",
        FEATURES.replace("(. offset = so_far; .)", "").replace("x = a + b", "x = a"),
    );
    sandbox.cocors(&["rules.atg", "--main"]).success();
    let arguments = ["--edition=2024", "--emit=metadata", "rules.rs"];
    let errors = support::run(sandbox.command("rustc").args(arguments), "").failure(1);
    assert!(errors.contains("used binding `offset` isn't initialized"), "{errors}");
    assert!(errors.contains("unused variable: `b`"), "{errors}");
}

#[test]
fn the_example_of_the_manual_does_what_it_says() {
    let manual = read("docs/tree-rules.md");
    let grammar = manual.split("```").find(|listing| listing.contains("COMPILER Stack")).unwrap();
    let grammar = grammar.split_once('\n').unwrap().1;
    assert!(check(grammar).is_empty());
    let output = run(grammar, "x + 2 * 3 + 1\n");
    assert_eq!(
        output.split('"').skip(1).step_by(2).collect::<Vec<_>>(),
        ["load x", "add 6", "inc"]
    );

    let [found] = &check(&without_rule(grammar, "| Mul(value, value)"))[..] else {
        panic!("one error")
    };
    assert!(manual.contains(&format!("error: {}\n", found.message)), "{found:?}");
}

/// Takes out the one line that begins with `start`, but for the `.` that may end a definition there.
fn without_rule(grammar: &str, start: &str) -> String {
    let lines: Vec<_> =
        grammar.lines().filter(|line| line.trim_start().starts_with(start)).collect();
    let [line] = lines[..] else { panic!("{} lines begin with `{start}`", lines.len()) };
    grammar.replace(line, if line.ends_with('.') { "." } else { "" })
}

#[test]
fn inger_needs_its_plain_rules() {
    let included = format!("INCLUDE \"{}/", root().join("grammars").display());
    let grammar = read("grammars/inger.atg").replace("INCLUDE \"", &included);
    assert!(check(&grammar).is_empty());
    for (rule, sets, tree) in [
        ("| Complement(reg<let a>)", &["Amd64", "I386"][..], "Table(Complement(Temp))"),
        ("| Shift<let op>(reg<let a>, reg<let n>)", &["Amd64", "I386"], "Table(Shift(Temp, Temp))"),
        ("| Const<let ty, let n>", &["Amd64", "I386"], "Table(Const)"),
        ("| Extend(rm<let a>)", &["Amd64"], "Table(Extend(Temp))"),
        ("| ReturnReal(xmm<let x>)                      COST 4", &["I386"], "ReturnReal(Temp)"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("inger.atg", without_rule(&grammar, rule));
        let errors = sandbox.cocors(&["inger.atg", "--format", "short"]).failure(1);
        let found: Vec<_> =
            errors.lines().filter_map(|line| Some(line.split_once(": error: ")?.1)).collect();
        let expected: Vec<_> = sets
            .iter()
            .map(|set| format!("`{set}` cannot cover the tree `{tree}` as `step`"))
            .collect();
        assert_eq!(found, expected);
        assert!(!sandbox.path("inger.rs").exists());
    }
}

#[test]
fn the_registers_example_refuses_what_it_cannot_compile() {
    let sandbox = Sandbox::new();
    sandbox.build("registers", &read("grammars/registers.atg"), &[]);
    let run = |input: &str| sandbox.run("registers", &[], input);
    assert_eq!(
        run(&read("grammars/samples/registers.txt")).success(),
        read("grammars/samples/registers.out")
    );
    assert!(run("a + 1 / 0").failure(1).contains("divided by zero"));
    assert!(
        run(&format!("a{}", " + a".repeat(200_000)))
            .failure(1)
            .contains("more than 1000 levels deep")
    );
}
