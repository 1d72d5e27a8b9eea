//! `--tree`: the generated trees in use, and against the interpreter's.

use crate::support::random::{Grammar, text};
use crate::support::{Sandbox, expect_file, fenced, root, run};

#[test]
fn trees_keep_everything_and_pass_clippy() {
    let (sandbox, fixtures) = (Sandbox::new(), root().join("tests/fixtures/syntax_trees"));
    for name in ["blocks.atg", "names.atg", "script.atg"] {
        sandbox.cocors(&[fixtures.join(name).to_str().unwrap(), "--tree", "-o", "."]).success();
    }
    std::fs::copy(fixtures.join("main.rs"), sandbox.path("main.rs")).unwrap();
    let flags = ["--edition=2024", "-Dwarnings", "main.rs"];
    run(sandbox.command("clippy-driver").args(flags), "").success();
    sandbox.run("main", &[], "").success();
}

#[test]
fn labels_and_fields_give_types_and_the_tree_of_the_interpreter() {
    let (sandbox, fixtures) = (Sandbox::new(), root().join("tests/fixtures/syntax_trees"));
    let grammar = fixtures.join("labels.atg");
    let grammar = grammar.to_str().unwrap();
    sandbox.cocors(&[grammar, "--tree", "-o", "."]).success();
    let code = std::fs::read_to_string(sandbox.path("labels.rs")).unwrap();
    assert!(code.contains("/// Whatever has a value.") && code.contains("/// Two or more values."));
    std::fs::copy(fixtures.join("typed.rs"), sandbox.path("typed.rs")).unwrap();
    let flags = ["--edition=2021", "-Dwarnings", "typed.rs"];
    run(sandbox.command("clippy-driver").args(flags), "").success();

    let words = "let a : ( t , t ) = f ( 1 , - x ) + ( 2 ) * ( ) , 3 ; b = c , [ a b ] ; pub ! ;";
    let mut rng = fastrand::Rng::with_seed(13);
    for typos in 0..12 {
        let mut words: Vec<&str> = words.split(' ').collect();
        for _ in 0..typos {
            let (to, from) = (rng.usize(..words.len()), rng.usize(..words.len()));
            words[to] = if rng.bool() { words[from] } else { "" };
        }
        let input = words.join(" ");
        let mut expected = String::new();
        let parsed = sandbox.cocors_on(&["parse", grammar, "-", "--format=json"], &input);
        assert!(typos > 0 || parsed.status == Some(0), "{}", parsed.stdout);
        for node in parsed.json()["nodes"].as_array().unwrap() {
            let shown =
                node.get("label").or(node.get("production")).unwrap_or(&node["token"]["text"]);
            let field = node["field"].as_str().unwrap_or("-");
            expected += &format!("{} {field} {}\n", node["depth"], shown.as_str().unwrap());
        }
        assert_eq!(sandbox.run("typed", &[], &input).success(), expected, "{input}");
    }
}

#[test]
fn kite_is_read_with_no_rust_and_walked_by_type() {
    let (sandbox, fixtures) = (Sandbox::new(), root().join("tests/fixtures/syntax_trees"));
    let grammar = root().join("grammars/kite.atg");
    let grammar = grammar.to_str().unwrap();
    sandbox.cocors(&[grammar, "--tree", "--deny-warnings", "-o", "."]).success();
    std::fs::copy(fixtures.join("walk_kite.rs"), sandbox.path("walk.rs")).unwrap();
    let flags = ["--edition=2024", "-Dwarnings", "walk.rs"];
    run(sandbox.command("clippy-driver").args(flags), "").success();

    let sample = std::fs::read_to_string(root().join("grammars/samples/kite.txt")).unwrap();
    sandbox.cocors_on(&["parse", grammar, "-"], &sample).success();
    let walked = sandbox.run("walk", &[], &sample);
    assert_eq!(walked.stderr, "");
    expect_file(&fixtures.join("walk_kite.out"), &walked.success());

    // No accessor may fail, whatever a repair has made of the input.
    for (cut, _) in sample.char_indices().step_by(23) {
        sandbox.run("walk", &[], &sample[..cut]).success();
        sandbox.run("walk", &[], &sample[cut..]).success();
    }
}

#[test]
fn a_fault_in_labels_or_fields_gets_one_error_at_its_place() {
    let cases = [
        ("S = S '+' S #Sum | S '-' S | S '*' S | 'x'.", "3:20", "can be read without a label"),
        ("S = 'x' [ 'y' #Pair ].", "3:5", "can be read without a label"),
        ("S COLLAPSE = T #One | 'x'. T = 'y'.", "3:23", "can be read without a label"),
        ("S = node:( 'x' | 'y' ).", "3:5", "the name `node` is taken"),
        ("S = a_b:'x' aB:'y'.", "3:13", "the name `aB` is taken"),
        ("S = T T. T INLINE = 'x' #X.", "3:26", "`T` makes no node to label"),
        ("S = T. T INLINE = l:T 'x' | 'y'.", "3:19", "`T` makes no node to be a left operand"),
        ("S INLINE = 'x'.", "1:10", "`S` makes no node to be the root"),
        ("S = a:SYNC 'x'.", "3:5", "the field `a` names nothing"),
    ];
    for (productions, place, error) in cases {
        let grammar = format!("COMPILER S\nPRODUCTIONS\n{productions}\nEND S.");
        let checked = Sandbox::new().cocors_on(&["check", "-", "--format=short"], &grammar);
        let said = checked.failure(1);
        assert!(said.contains(&format!(":{place}: error")) && said.contains(error), "{said}");
        assert_eq!(said.matches(": error").count(), 1, "{said}");
    }
}

#[test]
fn fix_keeps_a_tree_whose_shape_is_stated() {
    let grammar = |guard| {
        format!(
            "COMPILER S\nPRODUCTIONS\n  S = it:( {guard}a:'x' 'y' #Y | b:'x' 'z' #Z ).\nEND S.\n"
        )
    };
    let sandbox = Sandbox::new();
    sandbox.write("s.atg", grammar("")).cocors(&["fix", "s.atg", "--write"]).success();
    assert_eq!(std::fs::read_to_string(sandbox.path("s.atg")).unwrap(), grammar("LOOKAHEAD(2) "));
}

#[test]
fn the_manual_is_right() {
    let page = std::fs::read_to_string(root().join("docs/syntax-trees.md")).unwrap();
    let sandbox = Sandbox::new();
    sandbox.write("sums.atg", fenced(&page, "cocol")[0]);
    let shown = sandbox.cocors_on(&["run", "--tree", "sums.atg", "-"], "let x = 1 + 2 # no end");
    assert_eq!(shown.stdout, fenced(&page, "text")[0]);
    assert!(shown.failure(1).contains("`;`"));

    let builder = cocors::Builder::new(sandbox.path("sums.atg"));
    assert!(!builder.generate().unwrap().code.contains("NodeKind"));
    sandbox.write("sums.rs", builder.tree(true).generate().unwrap().code);
    sandbox.write("expr.atg", fenced(&page, "cocol")[1]).cocors(&["expr.atg", "--tree"]).success();
    let readme = std::fs::read_to_string(root().join("README.md")).unwrap();
    sandbox.write("mini.atg", fenced(&readme, "cocol")[0]);
    sandbox.cocors(&["mini.atg", "--tree", "--deny-warnings"]).success();
    let first_screen = (fenced(&readme, "rust")[1], "+ a\n");
    for (program, printed) in fenced(&page, "rust").into_iter().zip(["", ""]).chain([first_screen])
    {
        let mut rustc = sandbox.write("main.rs", program).command("clippy-driver");
        rustc.env("OUT_DIR", sandbox.path("")).args(["--edition=2021", "-Dwarnings", "main.rs"]);
        run(&mut rustc, "").success();
        assert_eq!(sandbox.run("main", &[], "").success(), printed);
    }
}

#[test]
fn trees_of_random_grammars_are_those_of_the_interpreter() {
    let (sandbox, mut rng) = (Sandbox::new(), fastrand::Rng::with_seed(6));
    let (mut program, mut calls, mut expected) = (String::new(), String::new(), String::new());
    let mut found = 0;
    while found < 4 {
        let grammar = Grammar::new(&mut rng, 3, 4);
        let sentences: Vec<_> = (0..8).filter_map(|_| grammar.sentence(&mut rng)).collect();
        let (file, atg) = (format!("g{found}.atg"), grammar.atg());
        let is_wanted = atg.contains("P0 = P0") == (found < 2) && sentences.len() > 5;
        if !is_wanted || sandbox.write(&file, atg).cocors(&[&file, "--tree"]).status != Some(0) {
            continue;
        }
        program += &format!("mod g{found};\n");
        for sentence in sentences {
            for input in [text(&grammar.mistype(&mut rng, &sentence)), text(&sentence)] {
                calls += &format!("show!(g{found}, {input:?});\n");
                let parsed = sandbox.cocors_on(&["parse", &file, "-", "--format=json"], &input);
                for node in parsed.json()["nodes"].as_array().unwrap() {
                    let shown = node.get("production").unwrap_or(&node["token"]["text"]);
                    expected += &format!("{} {}\n", node["depth"], shown.as_str().unwrap());
                }
            }
        }
        found += 1;
    }
    program += r#"macro_rules! show { ($g:ident, $input:literal) => {
        let tree = $g::Parser::new($input).parse().value;
        assert_eq!(tree.to_string(), $input);
        for step in tree.root().walk() {
            match step {
                $g::syntax::Step::Enter(it) => println!("{} {:?}", it.ancestors().count(), it.kind()),
                $g::syntax::Step::Leaf(it) if it.token_kind().is_some() => {
                    println!("{} {}", it.parent().ancestors().count() + 1, it.text())
                }
                _ => {}
            }
        }
    } }"#;
    sandbox.write("all.rs", format!("{program}\nfn main() {{ {calls} }}")).compile("all");
    assert_eq!(sandbox.run("all", &[], "").success(), expected);
}
