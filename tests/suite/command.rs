//! The command line: where output goes, formats, statuses and Coco/R's flags.

use serde_json::json;

use crate::support::Sandbox;

const GRAMMAR: &str = "COMPILER G TOKENS comma = ','. PRODUCTIONS\nG = [ 'a' ] 'a' List.\nList = { ',' '\"' }. END G.";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("in/g.atg", GRAMMAR).write("folder/keep", "");
    sandbox
}

#[test]
fn output_goes_beside_the_grammar_or_where_it_is_told() {
    let sandbox = sandbox();
    let printed = sandbox.cocors(&["in/g.atg", "-o", "-"]).success();
    for (flags, path) in [
        (&[][..], "in/g.rs"),
        (&["-o", "x.rs"], "x.rs"),
        (&["-o", "folder"], "folder/g.rs"),
        (&["-o", "new/"], "new/g.rs"),
    ] {
        sandbox.cocors(&[&["in/g.atg"], flags].concat()).success();
        assert!(sandbox.read(path) == printed, "{path}");
    }
    assert!(
        printed.contains("unsafe")
            && !sandbox.cocors(&["in/g.atg", "--safe", "-o", "-"]).success().contains("unsafe")
    );
}

#[test]
fn wrong_calls_and_failed_io_give_status_2() {
    let sandbox = sandbox();
    assert!(sandbox.cocors(&["missing.atg"]).failure(2).contains("cannot read missing.atg"));
    assert!(
        sandbox.cocors(&["in/g.atg", "-o", "no/x.rs"]).failure(2).contains("cannot write no/x.rs")
    );
    assert!(
        sandbox
            .cocors(&["in/g.atg", "-o", "in/g.atg"])
            .failure(2)
            .contains("overwrite the grammar")
    );
    assert!(
        sandbox
            .cocors(&["parse", "in/g.atg", "missing"])
            .failure(2)
            .contains("cannot read missing")
    );
    assert!(sandbox.cocors(&["check", "in/g.atg", "--format=xml"]).failure(2).contains("xml"));
    assert_eq!(sandbox.read("in/g.atg"), GRAMMAR);
}

#[test]
fn warnings_fail_a_run_only_if_they_are_denied() {
    let sandbox = sandbox();
    assert!(
        sandbox
            .cocors(&["check", "in/g.atg", "--format", "short"])
            .failure(0)
            .starts_with("in/g.atg:2:")
    );
    assert!(sandbox.cocors(&["--deny-warnings", "in/g.atg"]).failure(1).contains("ll1-conflict"));
    assert!(!sandbox.path("in/g.rs").exists());
}

#[test]
fn json_names_tokens_as_declared_or_by_their_characters() {
    let sandbox = sandbox();
    let sets = sandbox.cocors(&["sets", "in/g.atg", "--format=json"]).json();
    assert_eq!(
        sets["productions"][1],
        json!({ "name": "List", "nullable": true, "first": ["comma"], "follow": ["EOF"] })
    );
    let tokens = sandbox.cocors_on(&["tokens", "in/g.atg", "-", "--format=json"], "\" ?").json();
    let expected = json!([{ "kind": "\"\"\"", "text": "\"", "line": 1, "column": 1 }, { "kind": null, "text": "?", "line": 1, "column": 3 }]);
    assert_eq!(tokens["tokens"], expected);
}

#[test]
fn the_flags_of_coco_do_their_job_or_say_why_there_is_none() {
    let flags = [
        "-trace",
        "F",
        "-namespace",
        "A.B",
        "-package",
        "a",
        "-frames",
        "f",
        "-lines",
        "-checkEOF",
    ];
    let run = sandbox().cocors(&[&["in/g.atg"], &flags[..]].concat());
    assert_eq!(run.stderr.lines().filter(|line| line.starts_with("note: `-")).count(), 6);
    assert!(run.success().contains("List (nullable)\n  first:  comma\n  follow: EOF"));
}
