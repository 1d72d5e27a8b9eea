//! Cargo projects outside the workspace: those of `cocors new`, and others with a build.rs.

use std::process::Command;

use crate::support::{COCORS, Run, Sandbox, fenced, root, run, shared, with_cargo_settings};

/// Runs cargo in a project.
fn cargo(sandbox: &Sandbox, project: &str, arguments: &[&str]) -> Run {
    let lock = sandbox.path(project).join("Cargo.lock");
    if !lock.exists() {
        std::fs::copy(root().join("Cargo.lock"), lock).unwrap();
    }
    let mut cargo = Command::new("cargo");
    run(with_cargo_settings(&mut cargo).current_dir(sandbox.path(project)).args(arguments), "")
}

fn write_package(sandbox: &Sandbox, name: &str, edition: u32) {
    let manifest = format!(
        "[package]\nname = {name:?}\nedition = \"{edition}\"\n[build-dependencies]\n\
         cocors = {{ path = {:?}, default-features = false }}\n",
        root().join("generator")
    );
    sandbox.write("Cargo.toml", manifest);
}

const CLIPPY: &[&str] = &["clippy", "--all-targets", "--", "-Dwarnings"];

#[test]
fn a_new_project_passes_its_tests_and_shows_errors() {
    let sandbox = Sandbox::new();
    sandbox.write("Cargo.toml", "[workspace]\n");
    assert!(sandbox.cocors(&["new", "My Language"]).success().contains("`my-language`"));
    let cargo = |arguments: &[&str]| cargo(&sandbox, "My Language", arguments);
    let tested = cargo(&["test"]);
    assert!(!tested.stderr.contains("warning"), "{}", tested.stderr);
    assert!(tested.success().contains("3 passed"));
    assert_eq!(cargo(&["run", "example.txt"]).success(), "[\n    12.0,\n    5.0,\n]\n");
    sandbox.write("My Language/broken.txt", "print (1;");
    assert!(cargo(&["run", "broken.txt"]).failure(1).contains("--> broken.txt:1:9"));
    cargo(CLIPPY).success();
    cargo(&["fmt", "--check"]).success();
}

#[test]
fn new_overwrites_nothing_and_leaves_nothing_half_done() {
    let sandbox = Sandbox::new();
    let count = |folder| std::fs::read_dir(sandbox.path(folder)).unwrap().count();
    sandbox.write("taken/src/main.rs", "mine").write("blocked/tests", "").write("file", "");
    assert!(sandbox.cocors(&["new", "taken"]).failure(2).contains("main.rs exists already"));
    assert_eq!((sandbox.read("taken/src/main.rs"), count("taken")), ("mine".to_owned(), 1));
    assert!(sandbox.cocors(&["new", "blocked"]).failure(2).contains("cannot write"));
    assert_eq!(count("blocked"), 1);
    assert!(sandbox.cocors(&["new", "file"]).failure(2).contains("cannot write"));

    sandbox.write("used/.gitignore", "mine").cocors(&["new", "used"]).success();
    assert_eq!(sandbox.read("used/.gitignore"), "mine");
}

#[test]
fn new_finds_a_name_that_cargo_takes_and_the_source_that_it_is_given() {
    let sandbox = Sandbox::new();
    let names =
        [("a/b/test", "lang-test"), ("fn", "lang-fn"), ("9 \"x\"", "lang-9-x"), ("é", "language")];
    for (folder, package) in names {
        sandbox.cocors(&["new", folder]).success();
        assert!(
            sandbox.read(&format!("{folder}/build.rs")).contains(&format!("\"{package}.atg\""))
        );
    }
    sandbox.write("a \"copy\"/generator/Cargo.toml", "[package]\nname = \"cocors\"\n");
    sandbox.cocors(&["new", "given", "--cocors", "a \"copy\""]).success();
    assert!(sandbox.read("given/Cargo.toml").contains(r#"/a \"copy\"/generator", default"#));
    let refusal = sandbox.cocors(&["new", "other", "--cocors", "fn"]).failure(2);
    assert!(refusal.contains("fn does not hold the source of cocors"), "{refusal}");
}

const SUMS: &str = r#"use std::collections::BTreeMap;
COMPILER Calc
  #[derive(Default)]
  pub struct State { known: BTreeMap<String, f64> }
INCLUDE "parts/tokens.atg"
PRODUCTIONS
  Calc<out total: f64> = { Definition } Terms<out total>.
  Definition = "let" name<let key> '=' Terms<let value> ';' (. self.state.known.insert(key.to_owned(), value); .).
  Terms<out total: f64> = Term<1.0, out total> { '+' Term<1.0, let next> (. total += next; .) }.
  Term<factor: f64, out value: f64>
  = number        (. value = factor * self.text().parse::<f64>().unwrap(); .)
  | name<let key> (. value = factor * self.state.known.get(key).copied()
                        .unwrap_or_else(|| { self.error("unknown name"); 0.0 }); .)
  | '-' Term<-factor, out value>.
END Calc.
"#;

const TOKENS: &str = "CHARACTERS digit = '0'..'9'. letter = 'a'..'z'.
TOKENS number = digit { digit }. name = letter { letter }.\n";

const BUILD: &str = "fn main() { cocors::build(\"calc.atg\"); }";

const MAIN: &str = r#"mod calc { include!(concat!(env!("OUT_DIR"), "/calc.rs")); }
fn main() {
    let result: Result<f64, calc::Errors> = calc::parse("let a = 1 + 2; a + 4");
    let error: Box<dyn std::error::Error> = calc::parse("1 + b").unwrap_err().into();
    println!("{result:?} {error}");
}
"#;

const OUTPUT: &str = "Ok(7.0) 1:5: error: unknown name\n";

/// Uses `calc.atg` by `include!` and as a module file, in both editions.
fn passes_clippy_in_each_way(sandbox: &Sandbox, name: &str) {
    sandbox.write("build.rs", BUILD).write("src/main.rs", MAIN);
    let rest = MAIN.split_once('\n').unwrap().1;
    sandbox.write("src/bin/file/main.rs", format!("mod calc;\n{rest}"));
    sandbox.cocors(&["calc.atg", "-o", "src/bin/file"]).success();
    for edition in [2021, 2024] {
        write_package(sandbox, name, edition);
        cargo(sandbox, "", CLIPPY).success();
    }
    assert_eq!(cargo(sandbox, "", &["run", "--bin", name]).success(), OUTPUT);
}

#[test]
fn the_grammar_of_the_design_works_as_printed() {
    let Some(design) = shared("design.md") else { return };
    let (sandbox, design) = (Sandbox::new(), std::fs::read_to_string(design).unwrap());
    let grammar = fenced(&design, "").into_iter().find(|it| it.contains("COMPILER Calc"));
    passes_clippy_in_each_way(sandbox.write("calc.atg", grammar.unwrap()), "printed");
}

#[test]
fn a_build_script_runs_again_only_for_its_grammars_and_says_what_is_wrong() {
    let sandbox = Sandbox::new();
    sandbox.write("calc.atg", SUMS).write("parts/tokens.atg", TOKENS);
    passes_clippy_in_each_way(&sandbox, "sums");
    let cargo = |command| cargo(&sandbox, "", &[command, "--bin", "sums"]);

    sandbox.write("notes.txt", "").write("parts/other.atg", "");
    let unchanged = cargo("run");
    assert!(!unchanged.stderr.contains("Compiling"), "{}", unchanged.stderr);
    assert_eq!(unchanged.success(), OUTPUT);

    sandbox.write("parts/tokens.atg", format!("{TOKENS}IGNORE 'b'\nPRODUCTIONS Spare = 'x'.\n"));
    let changed = cargo("run");
    assert!(changed.stderr.contains("parts/tokens.atg:4:13: warning:"), "{}", changed.stderr);
    assert!(changed.success().contains("found the end of the input"));

    std::fs::remove_file(sandbox.path("parts/tokens.atg")).unwrap();
    assert!(cargo("check").failure(101).contains("cannot include `parts/tokens.atg`"));
    sandbox.write("parts/tokens.atg", TOKENS).write("calc.atg", SUMS.replace("+= next", "+= nxt"));
    assert!(cargo("check").failure(101).contains("total += nxt; // calc.atg:9:"));
}

#[test]
fn rustc_errors_are_shown_in_a_grammar_that_imports_from_its_crate() {
    let sandbox = Sandbox::new();
    let grammar = "use crate::Sum;\nCOMPILER G PRODUCTIONS\nG<out sum: Sum> = A<1, §true, out sum>.\n\
                   A<a: u8, b: u8, out sum: Sum> = 'a' (. sum = Sum(a + b); .).\nEND G.";
    let library =
        "pub struct Sum(pub u8);\npub mod g { include!(concat!(env!(\"OUT_DIR\"), \"/g.rs\")); }\n";
    let build = |more: &str| {
        format!("fn main() {{ cocors::Builder::new(\"a/g.atg\").tree(true).build(); {more} }}")
    };
    write_package(&sandbox, "imports", 2024);
    sandbox.write("a/g.atg", grammar.replace('§', "")).write("src/lib.rs", library);

    sandbox.write("b/g.atg", "COMPILER G PRODUCTIONS G = 'b'. END G.");
    sandbox.write("build.rs", build("cocors::build(\"b/g.atg\");"));
    let refusal = "error: a/g.atg and b/g.atg would both be written to g.rs; give one another name with `Builder::output`";
    assert!(cargo(&sandbox, "", &["check"]).failure(101).contains(refusal));

    sandbox.write("build.rs", build("cocors::Builder::new(\"b/g.atg\").output(\"b.rs\").build();"));
    let check = || {
        let mut cocors = sandbox.command(COCORS);
        run(
            with_cargo_settings(&mut cocors).args(["check", "--rust", "a/g.atg", "--format=short"]),
            "",
        )
    };
    let expected = "a/g.atg:3:24: error: mismatched types: expected `u8`, found `bool`\n";
    assert_eq!(check().failure(1), expected);
    sandbox.write("a/g.atg", grammar.replace("§true", "2"));
    assert_eq!(check().failure(0), "");
    sandbox.write("src/lib.rs", format!("{library}fn f() {{ absent }}"));
    assert!(
        check().failure(1).contains("outside the grammar, at src/lib.rs:3:10: cannot find value")
    );
}
