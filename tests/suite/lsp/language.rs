//! `cocors lsp --grammar` on texts of a small language.

use serde_json::Value;

use super::{Client, outline};
use crate::support::Sandbox;

const TINY: &str = include_str!("../../fixtures/lsp/tiny.atg");
const PROGRAM: &str = "\
/* two
   lines */\r
let top = 1;
fun outer() {
  let s = \"😀\" + (top + 22); // é
  if true {
    fun inner() { }
  }
}
";

fn start(sandbox: &Sandbox) -> Client<'_> {
    Client::start(sandbox.write("tiny.atg", TINY), &["--grammar", "tiny.atg"])
}

#[test]
fn the_tree_gives_colours_outline_folds_and_selections() {
    let sandbox = Sandbox::new();
    let mut client = start(&sandbox);
    assert_eq!(client.check("a.tiny", PROGRAM), [] as [Value; 0]);
    let expected = "/* two:comment lines */:comment let:keyword =:operator 1:number fun:keyword let:keyword \
        =:operator \"😀\":string +:operator +:operator 22:number // é:comment if:keyword true:keyword fun:keyword";
    assert_eq!(client.colours("a.tiny", PROGRAM), expected);

    for text in [PROGRAM, &PROGRAM.replace("1;", "1 ) ;").replace("22)", "22")] {
        assert_eq!(outline(&client.ask("documentSymbol", "a.tiny", text)), "top outer(s inner)");
        let folds = client.ask("foldingRange", "a.tiny", text);
        let folds = folds
            .as_array()
            .unwrap()
            .iter()
            .map(|it| format!("{}-{}", it["startLine"], it["endLine"]));
        assert_eq!(folds.collect::<Vec<_>>(), ["0-1", "3-7", "5-6"]);
    }

    let selections = client.ask("selectionRange", "a.tiny", &PROGRAM.replace("22", "2¦2"));
    let around = std::iter::successors(Some(&selections[0]), |it| it.get("parent"));
    let around: Vec<String> = around.map(|it| client.covered("a.tiny", &it["range"])).collect();
    assert_eq!(around[..4], ["22", "top + 22", "(top + 22)", "\"😀\" + (top + 22)"]);
    assert_eq!(around.last().unwrap(), PROGRAM);
}

#[test]
fn a_repair_is_a_quick_fix_that_leaves_no_error() {
    let sandbox = Sandbox::new();
    let mut client = start(&sandbox);
    for (broken, title, mended) in [
        ("print \"😀\"¦ // é\r\nlet a = 1;", "Insert `;`", "print \"😀\"; // é\r\nlet a = 1;"),
        ("print (1 + 2¦;", "Insert `)`", "print (1 + 2);"),
        ("let a ¦1;", "Insert `=`", "let a = 1;"),
        ("print 1;\n¦a = 1; print a;", "Insert `let`", "print 1;\nlet a = 1; print a;"),
        ("print 1 ¦) + 2;", "Delete `)`", "print 1 + 2;"),
        ("fun f() { print 1; ¦)", "Replace `)` with `}`", "fun f() { print 1; }"),
    ] {
        assert_eq!(client.check("a.tiny", broken).len(), 1, "{broken}");
        assert_eq!(client.fixes("a.tiny", broken), [(title.to_owned(), mended.to_owned())]);
        assert_eq!(client.check("a.tiny", mended), [] as [Value; 0]);
    }
    let colours = client.colours("a.tiny", "print 1 ) ) /* a */ else ? + 2;");
    assert_eq!(colours, "print:keyword 1:number /* a */:comment else:keyword +:operator 2:number");
}

#[test]
fn completion_offers_the_keywords_that_can_stand_at_the_cursor() {
    let sandbox = Sandbox::new();
    let mut client = start(&sandbox);
    for (text, keywords) in [
        ("¦", "fun let if print"),
        ("if a { } el¦se { }", "fun let if else print"),
        ("let = ; fun f() { print ¦ }", "true"),
        ("let ¦", ""),
        ("// ¦", ""),
        ("/* ¦ */", ""),
        ("print \"a ¦\";", ""),
    ] {
        assert_eq!(client.completions("a.tiny", text).join(" "), keywords, "{text}");
    }

    for marker in ["LOOKAHEAD(ANY)", "LOOKAHEAD(3)"] {
        let grammar =
            format!("COMPILER G PRODUCTIONS G = {marker} '(' ')' \"is\" | '(' ')' \"has\". END G.");
        let mut client = Client::start(sandbox.write("g.atg", grammar), &["--grammar", "g.atg"]);
        assert_eq!(client.completions("a", "() ¦"), ["is", "has"], "{marker}");
    }
}

#[test]
fn fixes_and_completion_mind_indentation() {
    let sandbox = Sandbox::new();
    let grammar = "COMPILER G INDENTATION newline indent dedent. PRODUCTIONS G = { S }.
        S = \"go\" newline | \"if\" ':' Block [ \"else\" ':' Block ].
        Block = S | newline indent S { S } dedent. END G.";
    let mut client = Client::start(sandbox.write("g.atg", grammar), &["--grammar", "g.atg"]);
    assert_eq!(client.fixes("a", "if¦\n  go\n")[0].1, "if:\n  go\n");
    assert_eq!(client.completions("a", "if:\n  go\n  ¦"), ["go", "if"]);
    assert_eq!(client.completions("a", "if:\n  go\n¦"), ["go", "if", "else"]);
}

#[test]
fn a_saved_grammar_is_reloaded_unless_it_has_errors() {
    let sandbox = Sandbox::new();
    let mut client = start(&sandbox);
    assert_eq!(client.check("a.tiny", "say 1;").len(), 1);
    let save = |text: &str| {
        sandbox.write("draft", text);
        std::fs::rename(sandbox.path("draft"), sandbox.path("tiny.atg")).unwrap();
    };
    client.passed.clear();
    save(&TINY.replace("\"print\"", "\"say\""));
    assert_eq!(client.diagnostics("a.tiny"), [] as [Value; 0]);
    client.receive(|message| message["method"] == "workspace/semanticTokens/refresh");

    save(&TINY.replace("\"print\"", "Missing"));
    let warning = client.receive(|message| message["method"] == "window/showMessage").to_string();
    assert!(warning.contains("stays in use") && warning.contains("`Missing`"), "{warning}");
    assert_eq!(client.check("a.tiny", "say 2;"), [] as [Value; 0]);

    let mut fresh = Client::start(&sandbox, &["--grammar", "tiny.atg"]);
    assert!(
        fresh.check("a.tiny", "print 1;")[0].to_string().contains("the grammar cannot be used")
    );
    save(TINY);
    assert_eq!(fresh.diagnostics("a.tiny"), [] as [Value; 0]);
    assert!(
        sandbox
            .cocors(&["lsp", "--grammar", "none.atg"])
            .failure(2)
            .contains("cannot read none.atg")
    );
}
