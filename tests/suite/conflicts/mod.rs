//! Conflict reports: the exact text of the cases in tests/conflicts, their JSON, and grammars that
//! would keep a naive search busy for hours.

mod oracle;
mod random;

use serde_json::{Value, json};

use crate::support::{Sandbox, expect_file, files, root};

fn diagnostics(grammar: &str) -> Vec<Value> {
    let run = Sandbox::new().cocors_on(&["check", "-", "--format", "json"], grammar);
    run.json()["diagnostics"].as_array().unwrap().clone()
}

fn conflicts(productions: &str) -> Vec<Value> {
    let mut found = diagnostics(&format!("COMPILER S PRODUCTIONS {productions} END S."));
    found.retain(|it| it["code"] == "ll1-conflict");
    found
}

#[test]
fn textbook_cases_have_their_reports() {
    let sandbox = Sandbox::new();
    for path in files(&root().join("tests/conflicts"), "atg") {
        let name = path.file_name().unwrap().to_str().unwrap();
        let run = sandbox.write(name, std::fs::read(&path).unwrap()).cocors(&["check", name]);
        expect_file(&path.with_extension("txt"), &run.stderr);
    }
}

#[test]
fn the_page_shows_a_real_report() {
    let read = |path: &str| std::fs::read_to_string(root().join(path)).unwrap();
    assert!(
        read("docs/conflicts.md").contains(read("tests/conflicts/dangling_else.txt").trim_end())
    );
}

#[test]
fn json_has_the_example() {
    let found = conflicts(r#"S = "(" A. A = "x" "y" "1" | "x" "y" "2"."#);
    let (open, x, y) = ("\"(\"", "\"x\"", "\"y\"");
    let sentences = [[open, x, y, "\"1\""], [open, x, y, "\"2\""]];
    let expected = json!({
        "production": "A", "kind": "common prefix", "tokens": [x],
        "example": { "prefix": [open], "token": x, "sentences": sentences },
        "lookahead": 3, "ambiguous": false, "ambiguous_sentence": null,
    });
    assert_eq!(found.len(), 1);
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&found[0][field], value, "{field}");
    }
}

#[test]
fn examples_cope_with_eof_any_entries_and_errors() {
    let cases = [
        (r#"S = "a" ( | )."#, json!([["\"a\""], ["\"a\""]])),
        (r#"S = "a" [ EOF ]."#, json!([["\"a\""], ["\"a\""]])),
        (
            r#"S = L ( "x" | "x" "y" ) EOF. L = EOF | ";"."#,
            json!([["\";\"", "\"x\""], ["\";\"", "\"x\"", "\"y\""]]),
        ),
        (r#"S = A | "b" "c". A = ANY."#, json!([["\"b\""], ["\"b\"", "\"c\""]])),
        (r#"S = "s". A = "a" | "a" "b". ENTRY A."#, json!([["\"a\""], ["\"a\"", "\"b\""]])),
        (
            r#"S = "s" A. A = "a" | "a" "b". ENTRY A."#,
            json!([["\"s\"", "\"a\""], ["\"s\"", "\"a\"", "\"b\""]]),
        ),
        (r#"S = A | "a" "b". A = B | "a". B = A "c"."#, json!([["\"a\""], ["\"a\"", "\"b\""]])),
        (r#"S = "s". Unreachable = "a" | "a" "b"."#, json!(null)),
        (r#"S = "a" | "a" Endless. Endless = "b" Endless."#, json!(null)),
    ];
    for (productions, sentences) in cases {
        assert_eq!(conflicts(productions)[0]["example"]["sentences"], sentences, "{productions}");
    }
}

#[test]
fn precedence_is_no_ambiguity() {
    let found = conflicts(r#"S = S "<" S ">" | S "+" S | S "<" "<" | "n"."#);
    assert_eq!((found.len(), &found[0]["lookahead"]), (1, &json!(2)));
}

/// Each pair differs in what makes the second grammar ambiguous.
#[test]
fn a_choice_that_looks_ahead_is_reported_only_if_the_parser_can_read_both_ways() {
    let pairs = [
        ("S = A 'x' | A 'y'. A = '(' [ A ] ')'.", "S = A 'x' | A [ 'y' ] 'x'. A = '(' [ A ] ')'."),
        (
            "S = A<false> | 'n' 'x'. A<f: bool> = 'n' [ IF(f) 'x' ].",
            "S = A<true> | 'n' 'x'. A<f: bool> = 'n' [ IF(f) 'x' ].",
        ),
        (
            "S = 'a' A<false>. A<f: bool> = B<f> | 'n'. B<f: bool> = IF(f) 'n' | 'n' 'm'.",
            "S = 'a' A<false> | 'b' 'b' A<true>. A<f: bool> = B<f> | 'n'. B<f: bool> = IF(f) 'n' | 'n' 'm'.",
        ),
        ("S = 'n' SAME_LINE 'x' | 'n' NEW_LINE 'x'.", "S = 'n' SAME_LINE 'x' | 'n' NO_SPACE 'x'."),
        (
            "S = 'n' NOT('x') A | 'n' 'x'. A = 'x' | 'y'.",
            "S = 'n' NOT('y') A | 'n' 'x'. A = 'x' | 'y'.",
        ),
        (
            "S = NOT('n' 'x') A | 'n' 'x'. A = 'n' ANY.",
            "S = NOT('n' 'n') A | 'n' 'x'. A = 'n' ANY.",
        ),
        (
            "S = A 'x' | 'n' 'x'. A = 'n' [ PREFER 'x' 'y' ].",
            "S = A 'x' | 'n' 'x'. A = 'n' [ LOOKAHEAD(2) 'x' 'y' ].",
        ),
        (
            "S = ABOVE('+') E | 'n' '+' 'n'. E = E '*' E | E '+' E | 'n'.",
            "S = ABOVE('+') E | 'n' '*' 'n'. E = E '*' E | E '+' E | 'n'.",
        ),
        (
            "S = E | 'n' '<' 'n' '<' 'n'. E = NONASSOC E '<' E | 'n'.",
            "S = E | 'n' '<' 'n' '<' 'n'. E = E '<' E | 'n'.",
        ),
        (
            "S = PREFER LOOKAHEAD(ANY) 'n' | 'n' [ 'x' ].",
            "S = 'n' | PREFER LOOKAHEAD(ANY) 'n' [ 'x' ] | 'n' 'x'.",
        ),
    ];
    for (clear, ambiguous) in pairs {
        assert_eq!(conflicts(&format!("LOOKAHEAD(ANY) {clear}")), [Value::Null; 0], "{clear}");
        let found = conflicts(&format!("LOOKAHEAD(ANY) {ambiguous}"));
        assert!(found.len() == 1 && found[0]["ambiguous"] == true, "{ambiguous}: {found:?}");
    }
}

#[test]
fn the_rank_that_a_help_states_settles_the_conflict() {
    let cases = [
        (r#"S = S "*" S | S "like" @S [ "escape" "n" ] | S "and" S | "n"."#, r#"ABOVE("like") "#),
        (r#"S = S "*" S | S "between" @S "and" S | S "and" S | "n"."#, r#"ABOVE("and") "#),
        (r#"S = Not | S "&" S | S "|" S | "n". Not = "!" @S."#, r#"ABOVE("&") "#),
        (r#"S = S "*" S | "-" @S [ "!" "!" ] | S "+" S | "n"."#, r#"ABOVE("+") "#),
    ];
    for (productions, rank) in cases {
        let grammar = format!("COMPILER S PRODUCTIONS {} END S.", productions.replace('@', ""));
        let said = Sandbox::new().cocors_on(&["check", "-"], grammar).stderr;
        let report = said.split("warning[").find(|it| it.contains("unclear operator")).unwrap();
        assert!(report.contains(rank) && !report.contains("PREFER"), "{report}");
        let left = conflicts(&productions.replace('@', rank));
        assert!(left.iter().all(|it| it["kind"] != "unclear operator"), "{productions}: {left:?}");
    }
}

#[test]
fn a_marker_on_one_of_three_choices_leaves_the_other_two_in_conflict() {
    let found = conflicts("S = LOOKAHEAD(ANY) 'n' 'x' | 'n' 'y' | 'n' 'z'.");
    assert_eq!((found.len(), &found[0]["lookahead"]), (1, &json!(2)));
}

#[test]
fn exponentially_many_stacks_are_no_obstacle() {
    let levels = (0..60).map(|n| format!(r#"E{n} = E{} "op{n}" E{n} | E{0}."#, n + 1));
    let levels: String = levels.collect();
    let found = conflicts(&format!(r#"S = E0. {levels} E60 = "n" | "(" E0 ")"."#));
    assert_eq!(found.len(), 60);
    assert!(found.iter().all(|it| it["example"].is_object() && it["ambiguous"] == false));

    let empties: String = (0..60).map(|n| format!("N{n} = N{0} N{0}. ", n + 1)).collect();
    let found = conflicts(&format!(r#"S = N0 "a" | N0 "a" "b". {empties} N60 = ."#));
    assert_eq!((&found[0]["lookahead"], &found[0]["example"]["prefix"]), (&json!(2), &json!([])));
}

#[test]
fn a_lookahead_beyond_all_reason_meets_a_limit() {
    let text = r#"COMPILER S PRODUCTIONS
        S = LOOKAHEAD(200) E "a" | E "b".
        E = "n" | "(" E ")" | "[" E "]" | "{" E "}".
    END S."#;
    let codes: Vec<_> = diagnostics(text).iter().map(|it| it["code"].clone()).collect();
    assert_eq!(codes, ["limit"]);
}
