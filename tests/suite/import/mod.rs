//! `cocors import`: the trees of what it writes, how that looks, and what it refuses.
//!
//! The `.txt` files hold cases. After `=== title` come files, each after `--- name`, of which the
//! first is imported; then lines `> "input" ⇒ tree`, with the input as in JSON.

mod bison;

use crate::support::{Sandbox, expect_file, files, root};

#[test]
fn antlr_trees() {
    check_cases(include_str!("antlr.txt"));
}

#[test]
fn yacc_trees() {
    check_cases(include_str!("yacc.txt"));
}

#[test]
fn textbook_trees() {
    check_cases(include_str!("textbook.txt"));
}

fn check_cases(cases: &str) {
    for case in cases.split("\n=== ").skip(1) {
        let (head, inputs) = case.split_once("\n> ").unwrap();
        let (title, sandbox) = (head.lines().next().unwrap(), Sandbox::new());
        let files: Vec<_> =
            head.split("\n--- ").skip(1).map(|it| it.split_once('\n').unwrap()).collect();
        files.iter().for_each(|(name, text)| _ = sandbox.write(name, text));
        let import = sandbox.cocors(&["import", files[0].0, "-o", "out.atg"]);
        assert_eq!(import.status, Some(0), "{title}: {}", import.stderr);
        for line in inputs.trim_end().split("\n> ") {
            let (input, expected) = line.split_once(" ⇒ ").unwrap();
            let input: String = serde_json::from_str(input).unwrap();
            assert_eq!(
                tree(&sandbox, "out.atg", &input),
                expected,
                "{title}:\n{}",
                sandbox.read("out.atg")
            );
        }
    }
}

/// As `(rule token (rule token))`, without `EOF`; or "error".
fn tree(sandbox: &Sandbox, grammar: &str, input: &str) -> String {
    let run = sandbox.cocors_on(&["parse", grammar, "-", "--format", "json"], input);
    let json = run.json();
    let nodes = json["nodes"].as_array().unwrap_or_else(|| panic!("{json}"));
    if run.status == Some(1) {
        return "error".to_owned();
    }
    let (mut text, mut open) = (String::new(), 0);
    for node in nodes.iter().filter(|node| node["token"]["kind"] != "EOF") {
        let depth = node["depth"].as_u64().unwrap() as usize;
        text += &")".repeat(open - depth);
        open = depth;
        if let Some(production) = node["production"].as_str() {
            text += &format!(" ({production}");
            open += 1;
        } else {
            let token = node["token"]["text"].as_str().unwrap();
            text += &format!(" {}", token.replace('\n', "⏎").replace('\r', "␍").replace(' ', "␣"));
        }
    }
    text.trim_start().to_owned() + &")".repeat(open)
}

/// Each original lies beside the grammar that it gives, and the messages on the way.
#[test]
fn the_output_keeps_comments_and_is_laid_out() {
    let (folder, sandbox) = (root().join("tests/suite/import"), Sandbox::new());
    for original in [files(&folder, "g4"), files(&folder, "y")].concat() {
        let name = original.file_name().unwrap().to_str().unwrap();
        sandbox.write(name, std::fs::read(&original).unwrap());
        let run =
            sandbox.cocors(&["import", name, "-o", "out.atg", "--force", "--format", "short"]);
        assert_eq!(run.status, Some(0), "{}", run.stderr);
        expect_file(&original.with_extension("atg"), &sandbox.read("out.atg"));
        expect_file(&original.with_extension("err"), &run.stderr);
        sandbox.cocors(&["fmt", "--check", "out.atg"]).success();
    }
}

#[test]
fn labels_and_fields_reach_the_generated_tree() {
    let sandbox = Sandbox::new();
    sandbox
        .write("Shapes.g4", include_str!("Shapes.g4"))
        .cocors(&["import", "Shapes.g4"])
        .success();
    let input = "let a = f(1, -b) * 2;";
    let json = sandbox.cocors_on(&["parse", "Shapes.atg", "-", "--format", "json"], input).json();
    let all = |key: &str| {
        let nodes = json["nodes"].as_array().unwrap().iter();
        nodes.filter_map(|node| node[key].as_str()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(all("label"), "Let Product Call Number Negation Name Number");
    assert_eq!(all("field"), "name value left callee arguments arguments op right");

    sandbox.build("shapes", &sandbox.read("Shapes.atg"), &["--tree"]);
    sandbox.run("shapes", &[], input).success();
    assert!(sandbox.run("shapes", &[], "let a = f(1;").failure(1).contains("or `)`, found `;`"));
}

#[test]
fn the_notations_of_one_grammar_give_the_same_sets() {
    for text in [
        r#"list = item { "," item } .  item = "a" | "b" ."#,
        r#"list = item, { ",", item } ;  item = "a" | "b" ;"#,
        "<list> ::= <item> <more>\n<more> ::= , <item> <more> | ε\n<item> ::= a | b",
        "list: item more.\nmore: \",\" item more.\nmore: .\nitem: \"a\".\nitem: \"b\".",
        "list → item list'\nlist' → , item list' | ε\nitem → a | b",
    ] {
        let sandbox = Sandbox::new();
        let grammar = sandbox.cocors_on(&["import", "-"], text).success();
        assert!(!grammar.contains("LOOKAHEAD"), "{grammar}");
        sandbox.write("g.atg", grammar).cocors(&["check", "g.atg", "--deny-warnings"]).success();
        let sets = sandbox.cocors(&["sets", "g.atg"]).success();
        assert!(sets.starts_with("list\n  first:  \"a\" \"b\"\n"), "{sets}");
        assert!(sets.contains("item\n  first:  \"a\" \"b\"\n  follow: EOF \",\"\n"), "{sets}");

        let advice = sandbox.write("g.txt", text).cocors(&["check", "g.txt", "--format", "json"]);
        assert_eq!((advice.status, advice.codes()), (Some(1), vec!["other-notation".to_owned()]));
    }
}

#[test]
fn from_settles_a_doubt() {
    let sandbox = Sandbox::new();
    let import = |flags: &[&str]| {
        sandbox.cocors_on(&[&["import", "-"], flags].concat(), "s = end if ;").success()
    };
    assert!(import(&[]).contains(r#"s = "end" "if"."#));
    assert!(import(&["--from", "bsi"]).contains(r#"s = "end if"."#));
}

#[test]
fn a_terminal_that_may_be_meant_as_empty_gets_a_warning() {
    let run = Sandbox::new().cocors_on(&["import", "-", "--format", "short"], "S → λ x . S | λ");
    assert_eq!(run.stderr, "<stdin>:1:15: warning: `λ` has no rule, and is read as a terminal\n");
}

#[test]
fn errors_are_located_and_no_file_is_written() {
    let deep = format!("grammar G; s : {}'a'{} ;", "( 'a' | ".repeat(300), ")".repeat(300));
    let cases = [
        ("grammar G;\ns : 'a' ( ;", "2:11: error: expected `)`"),
        ("grammar G;\ns : t ;", "2:5: error: there is no rule `t`"),
        ("grammar G;\ns : A ;\nA : B ;", "3:5: error: there is no lexer rule `B`"),
        ("grammar G;\ns : 'a' ;\ns : 'b' ;", "3:1: error: `s` has two rules"),
        ("grammar G;\ns : A ;\nA : 'a' -> pushMode(M) ;", "3:21: error: there is no mode `M`"),
        (
            "grammar G;\ns : A ;\nA : 'a' -> emit ;",
            "3:12: error: the command `emit` has no counterpart",
        ),
        (
            "grammar G;\ns : A ;\nA : [\\p{InThai}] ;",
            "3:5: error: the Unicode property `InThai` has no",
        ),
        ("grammar G;\ns : A ;\nA : [z-a] ;", "3:5: error: a range runs upwards"),
        ("grammar G;\ns : A ;\nA : ~'ab' ;", "3:5: error: `~` takes single characters"),
        ("grammar G;\ns : 'a' s ;", "2:1: error: `s` never ends"),
        ("grammar G;\nimport Gone;", "2:8: error: cannot read `Gone.g4`"),
        ("parser grammar G;\ns : A ;", "1:16: error: the parser `G` has no lexer"),
        (&deep, "1:12: error: nested too deeply"),
        ("%%\ns: 'a' t;", "2:8: error: `t` has no rule"),
        ("%token s\n%%\ns: 'a';", "1:8: error: `s` is a token, and has a rule too"),
        ("%%\n", "1:1: error: no rule follows"),
        ("s = \"a\", ? blank ? ;", "1:10: error: a special sequence has no counterpart"),
        ("s = \"a\", t - \"b\" ;", "1:12: error: an exception has no counterpart"),
        ("s = \"z\" | ... | \"a\" .", "1:11: error: a range runs upwards"),
        ("s = 999 * ( 999 * \"a\" ) ;", "1:5: error: this stands for more than 1000 symbols"),
        ("COMPILER S PRODUCTIONS S = 'a'. END S.", "1:1: error: this grammar is in Cocol already"),
        ("", "1:1: error: this file begins like no notation"),
    ];
    let sandbox = Sandbox::new();
    for (text, expected) in cases {
        let errors =
            sandbox.write("g", text).cocors(&["import", "g", "--format", "short"]).failure(1);
        assert!(errors.contains(&format!("g:{expected}")), "{text}\n{errors}");
        assert!(!sandbox.path("g.atg").exists(), "{text}");
    }
}

#[test]
fn no_file_is_overwritten_unless_told() {
    let sandbox = Sandbox::new();
    sandbox.write("G.g4", "grammar G; s : 'a' { go(); } ;").write("G.atg", "mine");
    assert!(sandbox.cocors(&["import", "G.g4"]).failure(2).contains("`--force` overwrites it"));
    let denied = sandbox.cocors(&["import", "G.g4", "--force", "--deny-warnings"]).failure(1);
    assert!(denied.contains("host code"), "{denied}");
    let start = sandbox.cocors(&["import", "G.g4", "--force", "--start", "t"]).failure(2);
    assert!(start.contains("there is no such rule"), "{start}");
    assert_eq!(sandbox.read("G.atg"), "mine");

    let itself = sandbox.cocors(&["import", "G.g4", "--force", "-o", "G.g4"]).failure(2);
    assert!(itself.contains("would overwrite the grammar"), "{itself}");
    sandbox.cocors(&["import", "G.g4", "--force"]).success();
    assert!(sandbox.read("G.atg").contains("COMPILER s"));
}

#[test]
fn check_says_to_import() {
    let sandbox = Sandbox::new();
    for (name, text) in
        [("Shapes.g4", include_str!("Shapes.g4")), ("sums.y", include_str!("sums.y"))]
    {
        let errors =
            sandbox.write(name, text).cocors(&["check", name, "--format", "short"]).failure(1);
        assert_eq!(errors.lines().count(), 1, "{errors}");
        assert!(errors.contains(&format!("`cocors import {name}`")), "{errors}");
    }
}

#[test]
fn the_grammars_of_the_notations_have_no_warnings() {
    for name in ["antlr", "yacc", "wirth", "bsi", "bnf", "inger", "arrows"] {
        let grammar = root().join(format!("grammars/import/{name}.atg"));
        Sandbox::new().cocors(&["check", grammar.to_str().unwrap(), "--deny-warnings"]).success();
    }
}
