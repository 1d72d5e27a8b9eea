//! `--tree`: the generated trees in use, and against the interpreter's.

use crate::support::random::{Grammar, text};
use crate::support::{Sandbox, fenced, root, run};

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
fn the_manual_is_right() {
    let page = std::fs::read_to_string(root().join("docs/syntax-trees.md")).unwrap();
    let sandbox = Sandbox::new();
    sandbox.write("sums.atg", fenced(&page, "cocol")[0]).write("main.rs", fenced(&page, "rust")[0]);
    let shown = sandbox.cocors_on(&["run", "--tree", "sums.atg", "-"], "let x = 1 + 2 # no end");
    assert_eq!(shown.stdout, fenced(&page, "text")[0]);
    assert!(shown.failure(1).contains("`;`"));

    let builder = cocors::Builder::new(sandbox.path("sums.atg"));
    assert!(!builder.generate().unwrap().code.contains("NodeKind"));
    sandbox.write("sums.rs", builder.tree(true).generate().unwrap().code);
    let mut rustc = sandbox.command("clippy-driver");
    rustc.env("OUT_DIR", sandbox.path("")).args(["--edition=2021", "-Dwarnings", "main.rs"]);
    run(&mut rustc, "").success();
    sandbox.run("main", &[], "").success();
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
