//! Each grammar of `cocors explain` has the diagnostic that it stands for, and its cure has none.

use crate::support::{Sandbox, expect_file, root};

const INTRODUCTION: &str = "\
# Diagnostics

Each diagnostic has a code, which stands in its square brackets and in the JSON field `code`, and never changes.
`cocors explain CODE` prints its section of this page. An error stops generation; a warning does so only under
`--deny-warnings`. [Conflicts](conflicts.md) has more on `ll1-conflict`.

<!-- Made from generator/src/diagnostic/catalogue.rs by `UPDATE_EXPECT=1 cargo test catalogue`. -->

| code | | |
| --- | --- | --- |
";

#[test]
fn each_example_has_its_code_and_the_page_shows_them_all() {
    let sandbox = Sandbox::new();
    let (mut table, mut sections) = (INTRODUCTION.to_owned(), String::new());
    for line in sandbox.cocors(&["explain"]).success().lines() {
        let code = line.split(' ').next().unwrap();
        let article = sandbox.cocors(&["explain", code]).success();
        let [title, meaning, faulty, cure, cured] = article.split("\n\n").collect::<Vec<_>>()[..]
        else {
            panic!("{article}");
        };
        let (severity, summary) = title.split_once(&format!("[{code}]: ")).unwrap();
        let [faulty, cured] = [faulty, cured]
            .map(|text| text.lines().map(|line| format!("{}\n", &line[4..])).collect::<String>());

        // Only generating checks the Rust in a grammar, and only running compiles it.
        let command: &[&str] = match code {
            "rustc" => &["run", "g.atg", "-"],
            "assumed-resolver" => &["parse", "g.atg", "-"],
            "lr-table-conflict" => &["lr", "g.atg"],
            "not-imported" => &["import", "g.atg", "-o", "imported.atg", "--force"],
            _ => &["g.atg"],
        };
        let run = |text: &str, format: &str| {
            sandbox
                .write("g.atg", text)
                .cocors_on(&[command, &["--format", format]].concat(), "one")
        };
        let mut codes = run(&faulty, "json").codes();
        // That note follows an error in the input.
        codes.retain(|it| code != "assumed-resolver" || it != "syntax");
        assert!(!codes.is_empty() && codes.iter().all(|it| it == code), "{code}: {codes:?}");
        let after_cure = run(&cured, "short");
        assert_eq!((after_cure.status, &*after_cure.stderr), (Some(0), ""), "the cure of {code}");

        // rustc's words change with its version.
        let message = match code {
            "rustc" => String::new(),
            _ => format!("```text\n{}```\n\n", run(&faulty, "short").stderr),
        };
        table += &format!("| [`{code}`](#{code}) | {severity} | {summary} |\n");
        sections += &format!(
            "\n## {code}\n\n{meaning}\n\n```\n{faulty}```\n\n{message}{cure}\n\n```\n{cured}```\n"
        );
    }
    expect_file(&root().join("docs/diagnostics.md"), &(table + &sections));
}

#[test]
fn an_unknown_code_is_a_wrong_call() {
    let message = Sandbox::new().cocors(&["explain", "conflict"]).failure(2);
    assert!(message.contains("a similar value exists: 'll1-conflict'"), "{message}");
}
