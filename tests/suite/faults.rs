//! Kinds of fault that users of other generators have met. Those of size are in `limits`.

use crate::support::{Sandbox, root, run};

/// Each token as `kind=text`, or as its text where it is a literal.
#[track_caller]
fn tokens(sections: &str, input: &str) -> String {
    let grammar = format!("COMPILER G {sections} PRODUCTIONS G = {{ ANY }}. END G.");
    let run = Sandbox::new()
        .write("g.atg", grammar)
        .cocors_on(&["tokens", "g.atg", "-", "--format=json"], input);
    let show =
        |token: &serde_json::Value| match (token["kind"].as_str(), token["text"].as_str().unwrap())
        {
            (Some(kind), text) if kind.starts_with('"') => text.to_owned(),
            (kind, text) => format!("{}={text}", kind.unwrap_or("?")),
        };
    run.json()["tokens"]
        .as_array()
        .unwrap_or_else(|| panic!("{run:?}"))
        .iter()
        .map(show)
        .collect::<Vec<_>>()
        .join(" ")
}

#[track_caller]
fn codes(rest: &str) -> Vec<String> {
    Sandbox::new()
        .cocors_on(&["check", "-", "--format=json"], format!("COMPILER G {rest} END G."))
        .codes()
}

fn fixture(name: &str) -> String {
    std::fs::read_to_string(root().join("tests/fixtures/programs").join(name)).unwrap()
}

/// Builds a grammar with its driver, and has clippy look at it in both editions.
fn build_without_lints(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.build("g", &fixture(name), &[]);
    if crate::support::needs_program("clippy-driver") {
        for edition in ["--edition=2021", "--edition=2024"] {
            run(
                sandbox.command("clippy-driver").args([
                    edition,
                    "-Dwarnings",
                    "--emit=metadata",
                    "g.rs",
                ]),
                "",
            )
            .success();
        }
    }
    sandbox
}

#[test]
fn the_scanner_retreats_to_the_last_token_that_it_passed() {
    assert_eq!(tokens("TOKENS '<' '<?' '<?php' 'p' 'h'", "<?p <?ph<?php<"), "<? p <? p h <?php <");
}

#[test]
fn keywords_are_not_lost_to_names() {
    let sections = "CHARACTERS l = 'a'..'z'. TOKENS name = l { l }. 'a' 'in' 'int'";
    assert_eq!(tokens(sections, "a in int i ab inte"), "a in int name=i name=ab name=inte");
}

#[test]
fn a_context_of_any_length_is_no_part_of_its_token() {
    let sections = "CHARACTERS d = '0'..'9'. TOKENS int = d { d } | d { d } CONTEXT ('..'). real = d { d } '.' { d }. '..'
        call = 'f' CONTEXT ({ ' ' } '('). 'f' '('";
    assert_eq!(tokens(sections, "1..2 1. f   ( f"), "int=1 .. int=2 real=1. call=f ( f");
    let suffixed = "TOKENS int = ( '1' | '1' CONTEXT ('.' 'x') ) [ 'L' ]. real = '1' '.'. '.' 'x'";
    assert_eq!(tokens(suffixed, "1L 1.x 1. 1"), "int=1L int=1 . x real=1. int=1");
}

#[test]
fn case_is_ignored_beyond_ascii_and_kept_in_the_text() {
    assert_eq!(
        tokens("IGNORECASE CHARACTERS l = 'à'..'ÿ'. TOKENS w = l { l }. if = 'if'.", "ÀéÎ iF"),
        "w=ÀéÎ if=iF"
    );
}

#[test]
fn the_end_of_the_input_closes_a_line_comment_but_no_other() {
    let sandbox = Sandbox::new();
    sandbox.write("g.atg", "COMPILER G COMMENTS FROM '//' TO '\\n' COMMENTS FROM '/*' TO '*/' PRODUCTIONS G = { 'a' }. END G.");
    sandbox.cocors_on(&["parse", "g.atg", "-"], "a // b").success();
    let errors =
        sandbox.cocors_on(&["parse", "g.atg", "-", "--format=short"], "a /* b\n c").failure(1);
    assert_eq!(errors, "<stdin>:1:3: error: unclosed `/*`: the input ends before its closer\n");
}

#[test]
fn comment_delimiters_may_overlap_each_other_and_tokens() {
    let sections = |nested| format!("TOKENS 'b' '/' '*' '/*!' COMMENTS FROM '/*' TO '*/' {nested}");
    for nested in ["", "NESTED"] {
        assert_eq!(
            tokens(&sections(nested), "/**/ b /***/ b /*/ */ b /* a *// b /*! b"),
            "b b b / b /*! b"
        );
    }
    assert_eq!(tokens(&sections(""), "/* /* */ b */"), "b * /");
    assert_eq!(tokens(&sections("NESTED"), "/* /* */ b */ b"), "b");
}

#[test]
fn a_token_that_can_match_nothing_is_refused() {
    assert_eq!(codes("TOKENS t = { 'a' }. PRODUCTIONS G = t."), ["empty-token"]);
    assert_eq!(codes("PRODUCTIONS G = \"\"."), ["empty-token"]);
}

#[test]
fn characters_stay_whole_and_all_are_fair() {
    let sections =
        "CHARACTERS c = ANY - '\"'. TOKENS s = '\"' { c } '\"'. 'é' COMMENTS FROM '<' TO '>'";
    let odd = "\0\u{ffff}\u{10000}\u{10ffff}";
    assert_eq!(
        tokens(sections, &format!("è😀 \"{odd}\" <{odd}> é")),
        format!("?=è ?=😀 s=\"{odd}\" é")
    );
}

#[test]
fn positions_count_characters_and_any_line_end() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "g.atg",
        "COMPILER G IGNORE '\\t' + '\\r' + '\\n' + '漢' PRODUCTIONS G = { 'a' }. END G.",
    );
    let listing =
        sandbox.cocors_on(&["tokens", "g.atg", "-"], "\u{feff}a\r\na\ra\n\t漢a").success();
    let places: Vec<_> = listing.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(places, ["1:1", "2:1", "3:1", "4:3"]);
}

#[test]
fn left_recursion_is_found_behind_options_actions_and_resolvers() {
    for before in ["[ 'x' ]", "(. work(); .)", "IF(true)", "Empty"] {
        let codes = codes(&format!("PRODUCTIONS G = {before} G 'a' | 'b' Empty. Empty = ."));
        assert!(codes.contains(&"left-recursion".to_owned()), "{before}: {codes:?}");
    }
    assert_eq!(codes("PRODUCTIONS G<n: u8> = G<n + 1> 'a' | 'b'."), ["left-recursion"]);
    assert!(codes("PRODUCTIONS G = G [ 'a' ] | 'b'.").contains(&"left-recursion".to_owned()));
}

#[test]
fn a_conflict_is_found_through_an_empty_alternative_elsewhere() {
    assert_eq!(codes("PRODUCTIONS G = A 'x' | 'x' 'y'. A = B. B = 'b' | ."), ["ll1-conflict"]);
}

#[test]
fn one_run_reports_every_kind_of_error() {
    let found = codes(
        "TOKENS a = 'x' { 'x' }. b = 'x' { 'x' }. a = 'y'. PRODUCTIONS G = Missing | L | U. L = M 'l' | 'k'. M = L. U = '(' U. Lost = .",
    );
    for code in
        ["token-clash", "duplicate", "undefined", "left-recursion", "unproductive", "unreachable"]
    {
        assert!(found.contains(&code.to_owned()), "{code}: {found:?}");
    }
}

#[test]
fn trailing_input_is_refused_also_where_the_start_symbol_recurses() {
    let sandbox = Sandbox::new();
    sandbox.build("g", "COMPILER G PRODUCTIONS G = '(' G ')' | 'a'. END G.", &[]);
    sandbox.run("g", &[], "((a))").success();
    let errors = sandbox.run("g", &["--format=short"], "(a))").failure(1);
    assert_eq!(errors, "<stdin>:1:4: error: expected the end of the input, found `)`\n");
}

#[test]
fn loops_that_read_nothing_end() {
    let sandbox = Sandbox::new();
    sandbox.build(
        "g",
        "COMPILER G PRODUCTIONS G = { IF(true) [ 'a' ] } { A } 'z' { EOF }. A = | 'b'. END G.",
        &[],
    );
    sandbox.run("g", &[], "a a z").success();
    assert!(sandbox.run("g", &[], "a b b").failure(1).contains("found"));
}

#[test]
fn no_name_clashes_with_rust_or_with_another() {
    build_without_lints("names.atg")
        .run("g", &[], "type self Self crate if IF foo-bar a b x y")
        .success();
}

#[test]
fn there_may_be_hundreds_of_tokens() {
    let words: Vec<String> = (0..300).map(|n| format!("'w{n}'")).collect();
    let sandbox = Sandbox::new();
    sandbox.build(
        "g",
        &format!(
            "COMPILER G PRODUCTIONS G = {{ {} }} 'w299' '.'. END G.",
            words[..299].join(" | ")
        ),
        &[],
    );
    sandbox.run("g", &[], "w0 w130 w298 w299 .").success();
    assert!(sandbox.run("g", &[], "w299 w257 .").failure(1).contains("expected `.`, found `w257`"));
}

#[test]
fn rust_in_actions_is_read_as_rust() {
    assert_eq!(
        build_without_lints("rust.atg").run("g", &[], "a b").success(),
        "\"( ' .) \\\".) 1 true 2 [[1]] 3 .)\"\n"
    );
}

#[test]
fn every_shape_of_production_works_and_has_no_lints() {
    let sandbox = build_without_lints("shapes.atg");
    for (input, expected) in [
        ("e 1 - 2 - 3 * 4", "((1 - 2) - (3 * 4))"),
        ("e 1 ^ 2 ^ - 3 ! + 4", "((1 ^ (2 ^ (- (3 !)))) + 4)"),
        ("e - 1 ^ 2 * 3 < 4 ? 5 : 6 ? 7 : 8", "((((- (1 ^ 2)) * 3) < 4) ? 5 : (6 ? 7 : 8))"),
        ("sum 10 , 2 , 3", "3 of 30"),
        ("pick 1 $x 22 $y", "short long xy"),
        ("look 1 = 2", "assignment"),
        ("look 1 2", "pair"),
        ("hide 5", "6"),
    ] {
        assert_eq!(sandbox.run("g", &[], input).success(), format!("{expected:?}\n"));
    }
    assert!(sandbox.run("g", &[], "e 1 < 2 < 3").failure(1).contains("`<` cannot be chained"));
    assert!(sandbox.run("g", &[], "pick 333").failure(1).contains("`333` is not allowed here"));
}

#[test]
fn the_users_own_warnings_show_with_their_grammar_line() {
    let sandbox = Sandbox::new();
    sandbox
        .write("g.atg", "COMPILER G PRODUCTIONS\nG = 'a' (. let unused = 1; .). END G.")
        .cocors(&["g.atg", "--main"])
        .success();
    let said =
        run(sandbox.command("rustc").args(["--edition=2024", "--emit=metadata", "g.rs"]), "")
            .failure(0);
    assert!(said.contains("unused variable: `unused`") && said.contains("// g.atg:2:12"), "{said}");
}

#[test]
fn host_code_cannot_reach_outside_its_place() {
    for production in [
        "G = 'a' (. } fn x() { .).",
        "G<out n: u8 = 3> = 'a'.",
        "G = IF(a b) 'a' | 'a'.",
        "G = 'a'<let x = 1; let y>.",
    ] {
        let run = Sandbox::new().cocors_on(
            &["-", "-o", "g.rs", "--format=json"],
            format!("COMPILER G PRODUCTIONS {production} END G."),
        );
        assert_eq!(run.codes(), ["rust-syntax"], "{production}");
    }
}

#[test]
fn output_is_the_same_on_every_run_and_survives_a_failed_one() {
    let sandbox = Sandbox::new();
    sandbox.write("g.atg", fixture("shapes.atg")).cocors(&["g.atg"]).success();
    let modified = || sandbox.path("g.rs").metadata().unwrap().modified().unwrap();
    let (first, written) = (sandbox.read("g.rs"), modified());
    sandbox.cocors(&["g.atg"]).success();
    sandbox
        .write("g.atg", "COMPILER G PRODUCTIONS G = Missing. END G.")
        .cocors(&["g.atg"])
        .failure(1);
    assert!(sandbox.read("g.rs") == first && modified() == written);
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 2);
}
