//! `--format listing` of cocors. The examples try that of the driver.

use crate::support::Sandbox;

#[test]
fn a_grammar_is_listed_with_its_included_files() {
    let sandbox = Sandbox::new();
    sandbox.write("g.atg", "COMPILER G\nINCLUDE \"rust.atg\"\nINCLUDE \"more.atg\"\nPRODUCTIONS\n\tG = A missing.\nEND G.\n");
    sandbox.write("rust.atg", "// Items alone.\nfn one() {}\n");
    sandbox.write("more.atg", "PRODUCTIONS\r\n\r\nA = 'é' one two.");
    assert_eq!(
        sandbox.cocors(&["check", "g.atg", "--format", "listing"]).failure(1),
        " --> g.atg
1 | COMPILER G
2 | INCLUDE \"rust.atg\"
3 | INCLUDE \"more.atg\"
4 | PRODUCTIONS
5 |     G = A missing.
  |           ^^^^^^^ error[undefined]: there is no token or production `missing`
6 | END G.
 --> rust.atg
1 | // Items alone.
2 | fn one() {}
 --> more.atg
1 | PRODUCTIONS
2 |
3 | A = 'é' one two.
  |         ^^^ error[undefined]: there is no token or production `one`
  |             ^^^ error[undefined]: there is no token or production `two`
"
    );
}

#[test]
fn an_input_is_listed_with_or_without_errors() {
    let sandbox = Sandbox::new();
    sandbox.write("g.atg", "COMPILER G IGNORE '\\n' PRODUCTIONS G = { 'a' } 'b'. END G.");
    let list = |input: &str| sandbox.cocors_on(&["parse", "g.atg", "-", "--format=listing"], input);
    let sound = list("a\nb\n");
    assert_eq!((sound.status, &*sound.stderr), (Some(0), " --> <stdin>\n1 | a\n2 | b\n"));
    assert_eq!(
        list("").failure(1),
        " --> <stdin>\n1 |\n  | ^ error: expected `a` or `b`, found the end of the input\n"
    );
    let long = list(&("a".repeat(300) + "\x1bb")).failure(1);
    assert!(long.contains("a\u{fffd}b\n  | column 301: error: expected `a` or `b`"), "{long}");
}
