//! `cocors lsp` on `.atg` files.

use fastrand::Rng;
use serde_json::{Value, json};

use super::{Client, apply, outline};
use crate::support::{Sandbox, root};

const LIST: &str = "\
COMPILER List
CHARACTERS
  digit = '0'..'9'.
TOKENS
  number = digit { digit }.
PRODUCTIONS
  List = '[' /* 😀 */ Item<let _> { ',' Item<let _> } ']'.

  // One of a list.
  Item<out n: u32>
  = number<let text>    #Plain (. n = 1; .)
  | '-' inner:Item<out n> #Minus.
END List.
";

fn grammar(productions: &str) -> String {
    format!("COMPILER G\nPRODUCTIONS\n  {productions}\nEND G.\n")
}

/// Each as `code text`.
fn summary(client: &Client, name: &str, diagnostics: &[Value]) -> Vec<String> {
    let line = |it: &Value| {
        format!("{} {}", it["code"].as_str().unwrap(), client.covered(name, &it["range"]))
    };
    diagnostics.iter().map(line).collect()
}

#[test]
fn diagnostics_hold_conflicts_with_inputs_and_the_syntax_of_rust() {
    let sandbox = Sandbox::new();
    let mut client = Client::start(&sandbox, &[]);
    assert_eq!(client.check("g.atg", LIST), [] as [Value; 0]);

    let text = grammar("G = 'é' '😀' | 'é' Missing (. let 1 + ; .).").replace('\n', "\r\n");
    let diagnostics = client.check("g.atg", &format!("\u{feff}{text}"));
    let found = summary(&client, "g.atg", &diagnostics);
    assert!(found.contains(&"undefined Missing".to_owned()), "{found:?}");
    assert!(found.contains(&"rust-syntax +".to_owned()), "{found:?}");

    let diagnostics = client.check("g.atg", &grammar("G = 'a' 'b' | 'a' 'c'."));
    let conflict = diagnostics[0].to_string();
    assert!(diagnostics[0]["code"] == "ll1-conflict" && conflict.contains("• a c"), "{conflict}");

    let csharp =
        std::fs::read_to_string(root().join("tests/fixtures/dialects/linz_csharp.atg")).unwrap();
    let diagnostics = client.check("g.atg", &csharp);
    assert!(diagnostics.iter().all(|it| it["severity"] != 1), "{diagnostics:?}");
}

#[test]
fn a_syntax_error_stops_nothing_and_causes_no_other_diagnostic() {
    let sandbox = Sandbox::new();
    let mut client = Client::start(&sandbox, &[]);
    let text = grammar("G = A B Missing.\n  A = 'a'\n  B = ( 'b' C.\n  C = 'c' 'd'.");
    let diagnostics = client.check("g.atg", &text);
    let found = summary(&client, "g.atg", &diagnostics);
    assert_eq!(found[0], "undefined Missing");
    assert!(found.len() > 1 && found[1..].iter().all(|it| it.starts_with("syntax")), "{found:?}");

    let definition = client.ask("definition", "g.atg", &text.replace("A B", "A ¦B"));
    assert_eq!(client.places(&definition), ["g.atg:4 B"]);
    assert_eq!(outline(&client.ask("documentSymbol", "g.atg", &text)), "G A B C");
    let hover = client.ask("hover", "g.atg", &text.replace("C = ", "¦C = "));
    assert!(hover["contents"]["value"].as_str().unwrap().contains("shortest  c d"), "{hover}");
    assert_eq!(client.ask("formatting", "g.atg", &text), Value::Null);
}

#[test]
fn hover_outline_colours_completion_and_formatting() {
    let sandbox = Sandbox::new();
    let mut client = Client::start(&sandbox, &[]);
    let text = LIST.to_owned();
    let hover = client.ask("hover", "g.atg", &text.replace("*/ Item", "*/ It¦em"));
    let expected = "\
production `Item`
```cocol
// One of a list.
Item<out n: u32>
= number<let text>       #Plain
| '-' inner:Item<out n>  #Minus.
```
```text
FIRST     number \"-\"
FOLLOW    \",\" \"]\"
shortest  1
```
";
    assert_eq!(hover["contents"]["value"], expected);
    assert_eq!(client.covered("g.atg", &hover["range"]), "Item");
    assert_eq!(
        outline(&client.ask("documentSymbol", "g.atg", &text)),
        "digit number List Item(Plain Minus)"
    );

    let colours = client.colours("g.atg", &text);
    for part in [
        "COMPILER:keyword List:function CHARACTERS:keyword digit:variable '0':string",
        "/* 😀 */:comment Item:function",
        "number:type Plain:enumMember '-':string inner:property",
    ] {
        assert!(colours.contains(part), "{colours}");
    }

    let offered = client.completions("g.atg", &text.replace("{ ','", "{ ',' It¦"));
    assert_eq!(offered[..4], ["number", "List", "Item", "ANY"]);
    assert_eq!(client.completions("g.atg", &text.replace("{ digit", "{ ¦ digit"))[0], "digit");
    assert!(client.completions("g.atg", &text.replace("n = 1", "n¦ = 1")).is_empty());

    let untidy = text.replace('\n', "\r\n");
    let edits = client.ask("formatting", "g.atg", &untidy);
    assert_eq!(apply(&untidy, &edits), sandbox.cocors_on(&["fmt", "-"], &untidy).success());
}

#[test]
fn names_are_followed_across_includes_saved_or_not() {
    let sandbox = Sandbox::new();
    let main = "COMPILER G\nCHARACTERS word = 'a'.\nINCLUDE \"my café/part.atg\"\nPRODUCTIONS G = word Part.\nEND G.\n";
    let part = "TOKENS word = word { word }.\r\nPRODUCTIONS Part = '😀' word.\r\n";
    let other = "COMPILER H CHARACTERS word = 'b'. INCLUDE \"my café/part.atg\" PRODUCTIONS H = Part. END H.";
    let name = "my café/part.atg";
    sandbox.write("g.atg", main).write("h.atg", other).write(name, part);
    let mut client = Client::start(&sandbox, &[]);

    // The part is open alone, so the grammar that includes it has to be found.
    let found = client.ask("definition", name, &part.replace("{ word", "{ ¦word"));
    assert_eq!(client.places(&found), ["g.atg:1 word"]);
    let found = client.ask("references", "g.atg", &main.replace("= word", "= word¦"));
    assert_eq!(
        client.places(&found),
        ["g.atg:3 word", "my café/part.atg:0 word", "my café/part.atg:1 word"]
    );

    let marked = main.replace("Part.", "Pa¦rt.");
    let edit = client.ask("rename", "g.atg", &marked);
    let expected = [("g.atg", main), ("h.atg", other), (name, part)];
    assert_eq!(
        client.edited(&edit),
        expected.map(|(name, text)| (name.to_owned(), text.replace("Part", "Renamed"))).into()
    );
    for (new, why) in [
        ("word", "declared already"),
        ("END", "word of the notation"),
        ("a b", "is no name"),
        ("", "is no name"),
    ] {
        let response = client.try_ask("rename", "g.atg", &marked, new);
        assert!(response["error"]["message"].as_str().unwrap().contains(why), "{response}");
    }

    assert_eq!(client.check("g.atg", main), [] as [Value; 0]);
    client.passed.clear();
    client.set(name, &part.replace("Part", "Unsaved"));
    let diagnostics =
        std::iter::repeat_with(|| client.diagnostics("g.atg")).find(|it| !it.is_empty());
    assert_eq!(summary(&client, "g.atg", &diagnostics.unwrap()), ["undefined Part"]);
}

#[test]
fn an_error_in_an_included_file_shows_there_until_the_grammar_is_closed() {
    let sandbox = Sandbox::new();
    sandbox.write("part.atg", "PRODUCTIONS G = Missing.");
    let mut client = Client::start(&sandbox, &[]);
    client.check("g.atg", "COMPILER G\nINCLUDE \"part.atg\"\nEND G.");
    let diagnostics = client.diagnostics("part.atg");
    assert_eq!(summary(&client, "part.atg", &diagnostics), ["undefined Missing"]);
    client
        .notify("textDocument/didClose", json!({ "textDocument": { "uri": client.uri("g.atg") } }));
    assert_eq!(client.diagnostics("part.atg"), [] as [Value; 0]);
}

#[test]
fn each_quick_fix_cures_its_diagnostic() {
    let sandbox = Sandbox::new();
    let mut client = Client::start(&sandbox, &[]);
    for (productions, title, cured) in [
        ("G = ¦Numbr.\n  Number = '1'.", "Write `Number`", "G = Number."),
        ("G = ¦'a' 'b' | 'a' 'c'.", "Rewrite `G`", "G = 'a' ( 'b' | 'c' )."),
        ("G = ¦'a' 'b' | 'a' 'c'.", "Write `LOOKAHEAD(2)`", "G = LOOKAHEAD(2) 'a' 'b' |"),
        ("G = ¦'i' G [ 'e' G ] | 'x'.", "Write `PREFER`", "[ PREFER 'e' G ]"),
        ("G = ¦LOOKAHEAD(2) 'a' 'a' 'b' | 'a' 'a'.", "Write `LOOKAHEAD(3)`", "= LOOKAHEAD(3) 'a'"),
        ("G = ¦PREFER 'a' | 'b'.", "Delete it", "G = 'a' |"),
        ("G = ¦\"\\q\".", "Double", "\"\\\\q\""),
        ("G = A // it\n  ¦A = 'a'.", "Insert `.`", "G = A. // it"),
        ("G = [ 'a'¦.", "Insert `]`", "G = [ 'a' ]."),
    ] {
        let fixes = client.fixes("g.atg", &grammar(productions).replace('\n', "\r\n"));
        let fix = fixes.iter().find(|(offered, _)| offered.contains(title));
        let (_, text) = fix.unwrap_or_else(|| panic!("no {title} for {productions}: {fixes:?}"));
        assert!(
            text.contains(cured) && text.matches('\n').count() == text.matches("\r\n").count(),
            "{text:?}"
        );
        assert_eq!(client.check("g.atg", text), [] as [Value; 0], "{text}");
    }
}

#[test]
fn every_request_is_answered_on_damaged_grammars() {
    let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(16));
    let mut client = Client::start(&sandbox, &[]);
    let pieces =
        ["", "=", ".", "(.", ".)", "<", "é😀", "\"", "/*", "IF(", "END", "!", "#", "|", "\n"];
    for _ in 0..30 {
        let mut characters: Vec<String> = LIST.chars().map(String::from).collect();
        for _ in 0..rng.usize(1..4) {
            let start = rng.usize(..characters.len());
            let end = characters.len().min(start + rng.usize(..20));
            characters.splice(start..end, [rng.choice(pieces).unwrap().to_owned()]);
        }
        characters.insert(rng.usize(..characters.len()), "¦".to_owned());
        let text = characters.concat();
        let diagnostics = client.check("g.atg", &text);
        // This also finds a check that has failed, and a range outside the text.
        summary(&client, "g.atg", &diagnostics);
        client.colours("g.atg", &text);
        for method in ["hover", "completion", "references", "documentSymbol", "formatting"] {
            client.ask(method, "g.atg", &text);
        }
    }
}
