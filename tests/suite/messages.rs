//! The exact words of syntax errors, which a compiled parser and the interpreter share.

use crate::support::{Sandbox, expect_file, root};

#[test]
fn broken_statements_get_these_messages() {
    let read =
        |path: &str| std::fs::read_to_string(root().join("tests/fixtures").join(path)).unwrap();
    let sandbox = Sandbox::new();
    sandbox.build("inger", &read("recovery/inger.atg"), &[]);
    let mut shown = String::new();
    for statement in read("messages/statements.txt").split("\n\n") {
        let program = format!("module m;\nf: void -> void {{\n    {}\n}}\n", statement.trim_end());
        let compiled = sandbox.run("inger", &[], &program).failure(1);
        assert_eq!(compiled, sandbox.cocors_on(&["parse", "inger.atg", "-"], &program).failure(1));
        shown += &compiled;
    }
    expect_file(&root().join("tests/fixtures/messages/statements.out"), &shown);
}

fn errors(grammar: &str, input: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox
        .write("g.atg", grammar)
        .cocors_on(&["parse", "g.atg", "-", "--format=short"], input)
        .failure(1)
}

#[test]
fn display_names_replace_lists_of_tokens() {
    let grammar = r#"COMPILER G TOKENS n CALLED "a count" = '1' { '1' }. PRODUCTIONS G = 'x' n Unit. Unit CALLED "a unit" = 'm' | 's'. END G."#;
    assert_eq!(errors(grammar, "x m"), "<stdin>:1:3: error: expected a count, found `m`\n");
    assert_eq!(
        errors(grammar, "x 1"),
        "<stdin>:1:4: error: expected a unit, found the end of the input\n"
    );
}

#[test]
fn a_carriage_return_that_is_no_token_is_blamed_on_windows_line_ends() {
    let errors = errors("COMPILER G IGNORE '\\n' PRODUCTIONS G = { 'a' }. END G.", "a\r\na");
    assert!(
        errors.starts_with("<stdin>:1:2: error: ") && errors.contains("Windows line ends"),
        "{errors}"
    );
}

#[test]
fn at_sync_the_input_is_skipped_and_nothing_invented() {
    let tree = |sync: &str| {
        let grammar = format!("COMPILER G PRODUCTIONS G = '(' {{ 'a' 'b' {sync} }} ')'. END G.");
        Sandbox::new()
            .write("g.atg", grammar)
            .cocors_on(&["parse", "g.atg", "-"], "( a b b a b )")
            .stdout
    };
    assert_eq!(tree("").matches("(missing)").count(), 1);
    assert_eq!(tree("SYNC").split_whitespace().collect::<String>(), r#"G"(""a""b""a""b"")""#);
}

#[test]
fn a_weak_token_is_the_one_that_is_missed() {
    let tree = |weak: &str| {
        let grammar =
            format!("COMPILER G PRODUCTIONS G = 'a' {{ ( '+' | {weak} ',' ) 'a' }}. END G.");
        Sandbox::new().write("g.atg", grammar).cocors_on(&["parse", "g.atg", "-"], "a a + a").stdout
    };
    assert!(tree("").contains("\"+\" (missing)"), "{}", tree(""));
    assert!(tree("WEAK").contains("\",\" (missing)"), "{}", tree("WEAK"));
}

#[test]
fn where_lookahead_fits_no_branch_both_are_named() {
    let grammar =
        "COMPILER G PRODUCTIONS G = 'n' { LOOKAHEAD(2) ',' 'n' } [ ',' '...' ] | '1'. END G.";
    assert_eq!(errors(grammar, "n, 1"), "<stdin>:1:4: error: expected `...` or `n`, found `1`\n");
}

#[test]
fn sets_without_their_section_are_explained() {
    let grammar = "COMPILER G CHARACTER d = '0'. TOKENS n = d. PRODUCTIONS G = n. END G.";
    let errors = Sandbox::new().cocors_on(&["check", "-"], grammar).failure(1);
    assert!(errors.contains("is `CHARACTERS` missing?"), "{errors}");
}

#[test]
fn habits_from_other_notations_get_a_hint() {
    for (body, hint) in [
        ("'a'*", "a loop is written `{ 'a' }`"),
        ("'b' ( 'a' | G )+ ';'", "one or more is written `( 'a' | G ) { 'a' | G }`"),
        ("[ 'b' 'a' ? ]", "an option is written `[ 'a' ]`"),
        ("'a'. TOKENS b = 'b'+", "a loop is written `{ a }`"),
        ("'a' FROM 'b'", "reserved"),
    ] {
        let grammar = format!("COMPILER G PRODUCTIONS G = {body}. END G.");
        let errors = Sandbox::new().cocors_on(&["check", "-"], grammar).failure(1);
        assert!(errors.contains(hint), "{errors}");
    }
}
