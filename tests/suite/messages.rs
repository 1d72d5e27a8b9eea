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

const BLOCKS: &str = r#"COMPILER File
    TOKENS name = 'a'..'z' { 'a'..'z' }.
    IGNORE '\n'
    PRODUCTIONS
      File      = { "fn" name Block }.
      Block     = '{' { Statement } '}'.
      Statement = "while" name Block | name '=' name ';'.
    END File."#;

#[test]
fn a_repair_keeps_an_opener_whose_closer_follows_and_drops_a_stray_one() {
    for line in ["{ b = c; }", "for x in y { b = c; }", "loop { b = c; d = e; g = h; }", "a = { b;"]
    {
        let errors = errors(BLOCKS, &format!("fn f {{\n{line}\ni = ;\ng = h;\n}}\nfn g {{ }}"));
        let lines: Vec<_> = errors.lines().map(|error| error.split(':').nth(1).unwrap()).collect();
        assert_eq!(lines, ["2", "3"], "{errors}");
    }
}

#[test]
fn a_keyword_is_suggested_only_where_it_would_mend_the_input() {
    assert!(errors(BLOCKS, "fn f { whle a { } }").contains("is `whle` meant to be `while`?"));
    assert_eq!(errors(BLOCKS, "fn f { whle ; }"), "<stdin>:1:13: error: expected `=`, found `;`\n");
}

#[test]
fn all_that_nested_predictions_would_take_is_expected() {
    let grammar = "COMPILER E PRODUCTIONS LOOKAHEAD(ANY) E = T '+' E | T '-' E | T. T = '(' E ')' | 'a'. END E.";
    let errors = errors(grammar, "((((a a))))");
    assert!(["`+`", "`-`", "`)`"].iter().all(|token| errors.contains(token)), "{errors}");
}

#[test]
fn a_string_of_soft_text_is_unclosed_at_its_quote() {
    let grammar = r#"COMPILER E TOKENS text SOFT = ANY - "\"$\n" { ANY - "\"$\n" }. IGNORE '\n'
        PRODUCTIONS E = { 'x' | Text }. Text NOSKIP = '"' { text | Splice } '"'. Splice = "${" E '}'. END E."#;
    for (input, expected) in [
        ("\"a\" \"b", "1:5: error: unclosed `\"`: the input ends"),
        ("x \"a${\"b\"}c\nx\nx", "1:3: error: unclosed `\"`: the line ends"),
        ("\"a${x", "1:3: error: unclosed `${`: the input ends"),
    ] {
        assert_eq!(errors(grammar, input), format!("<stdin>:{expected} before its closer\n"));
    }
}

#[test]
fn a_token_that_only_stands_in_the_wrong_place_is_told_so() {
    for (guard, input, expected) in [
        ("NO_SPACE", "a b", "1:3: error: `b` must follow `a` with nothing between them"),
        ("SAME_LINE", "a\nb", "2:1: error: `b` must stand on the same line as `a`"),
        ("NEW_LINE", "a b", "1:3: error: `b` must begin a new line"),
    ] {
        let grammar = format!("COMPILER G IGNORE '\\n' PRODUCTIONS G = 'a' {guard} 'b'. END G.");
        assert_eq!(errors(&grammar, input), format!("<stdin>:{expected}\n"));
    }
}

#[test]
fn indentation_tells_which_word_is_not_closed() {
    let grammar = r#"COMPILER G IGNORE '\n' PRODUCTIONS G = { S }. S = "do" G "end" | 'x'. END G."#;
    let errors = errors(grammar, "do\n  do\n    x\nend\nx\n");
    assert!(errors.ends_with("; the `do` at 2:3 is not closed\n"), "{errors}");
}
