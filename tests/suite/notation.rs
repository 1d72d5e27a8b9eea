//! The notation beyond Cocol, through generated parsers: Unicode, `FINISH`, a hand-written scanner,
//! `ENTRY` and `INCLUDE`.

use crate::support::{Sandbox, root, run};

#[test]
fn generated_parsers_do_what_the_notation_says() {
    let (sandbox, fixtures) = (Sandbox::new(), root().join("tests/fixtures/notation"));
    for name in ["entries.atg", "indented.atg", "raw.atg", "unicode.atg"] {
        let grammar = fixtures.join(name);
        sandbox.cocors(&[grammar.to_str().unwrap(), "--deny-warnings", "-o", "."]).success();
    }
    std::fs::copy(fixtures.join("main.rs"), sandbox.path("main.rs")).unwrap();
    let flags = ["--edition=2021", "-Dwarnings", "--test", "main.rs"];
    run(sandbox.command("clippy-driver").args(flags), "").success();
    sandbox.run("main", &[], "").success();
}

/// The errors in `g.atg`, which has these sections.
#[track_caller]
fn errors(sandbox: &Sandbox, sections: &str) -> String {
    sandbox.write("g.atg", format!("COMPILER G\n{sections}\nPRODUCTIONS G = 'g'.\nEND G.\n"));
    sandbox.cocors(&["g.atg", "--format=short"]).failure(1)
}

#[test]
fn a_misuse_is_named_at_its_place() {
    let cases = [
        (r"CHARACTERS c = \p{Elvish}.", "g.atg:2:19: error:", "Elvish"),
        (r"CHARACTERS c = '\u{d800}'.", "g.atg:2:16: error:", "no Unicode character"),
        (r"CHARACTERS c = '\u{110000}'.", "g.atg:2:16: error:", "no Unicode character"),
        ("TOKENS raw FINISH(end) = '<'.", "g.atg:2:8: error:", "a text to invent"),
        ("TOKENS raw INVENT \"<\" FINISH(1 +) = '<'.", "g.atg:2:30: error:", "expected a name"),
        ("ENTRY Absent.", "g.atg:2:7: error:", "Absent"),
        ("TOKENS t = 't'. ENTRY t.", "g.atg:2:23: error:", "`t`"),
        ("INCLUDE \"absent.atg\"", "g.atg:2:9: error:", "cannot include `absent.atg`"),
        ("INCLUDE \".\"", "g.atg:2:9: error:", "not a file"),
    ];
    for (sections, place, cause) in cases {
        let errors = errors(&Sandbox::new(), sections);
        assert!(errors.starts_with(place) && errors.contains(cause), "{sections}: {errors}");
    }
}

#[test]
fn an_included_file_has_its_own_errors_and_may_form_no_cycle() {
    let sandbox = Sandbox::new();
    sandbox.write("a/one.atg", "INCLUDE \"two.atg\"").write("a/two.atg", "\nINCLUDE \"../g.atg\"");
    let cycle = errors(&sandbox, "INCLUDE \"a/one.atg\"");
    assert!(cycle.starts_with("a/two.atg:2:9: error:"), "{cycle}");
    assert!(cycle.contains("cycle: g.atg → a/one.atg → a/two.atg → a/../g.atg"), "{cycle}");
    assert!(errors(&sandbox, "INCLUDE \"g.atg\"").contains("cycle"));

    sandbox.write("a/two.atg", "PRODUCTIONS\n  Two = Absent.");
    assert!(errors(&sandbox, "INCLUDE \"a/one.atg\"").contains("a/two.atg:2:9: error:"));
    assert!(!sandbox.path("g.rs").exists());
}
