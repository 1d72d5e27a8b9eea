//! Tries grammars/python.atg on programs at the edges of the language, with CPython 3.13 as the judge.
//! That is `$PYTHON`, or else `python3.13`.

use crate::support::{Sandbox, needs, root, run};

/// One program a line, after CPython's verdict. `␤` stands for a line end.
const CORNERS: &str = include_str!("python/corners.txt");

/// Prints each line of its input with a verdict, and calls accessors on whatever tree it gets.
const PROGRAM: &str = r#"
    pub mod python;
    use python::syntax::nodes;

    fn main() {
        for line in std::io::stdin().lines().map(Result::unwrap) {
            let source = line.replace('␤', "\n");
            let parsed = python::Parser::new(&source).parse();
            let root = parsed.value.root();
            assert_eq!(root.leaves().map(|it| it.text()).collect::<String>(), source);
            for it in root.descendants_of::<nodes::Binary>() {
                assert!(it.left().node().span().end <= it.op().span().start);
                assert_eq!(it.right().node().span().end, it.node.span().end);
            }
            println!("{} {line}", if parsed.has_errors() { "no " } else { "yes" });
        }
    }"#;

const JUDGE: &str = r#"
import ast, sys
for line in sys.stdin.read().splitlines():
    try:
        ast.parse(line.replace("␤", "\n"))
        print("yes", line)
    except SyntaxError:
        print("no ", line)
"#;

#[test]
fn agrees_with_cpython() {
    let (sandbox, grammar) = (Sandbox::new(), root().join("grammars/python.atg"));
    let grammar = grammar.to_str().unwrap();
    sandbox.cocors(&[grammar, "--tree", "--deny-warnings", "-o", "python.rs"]).success();
    let mut rustc = sandbox.write("program.rs", PROGRAM).command("clippy-driver");
    run(rustc.args(["--edition=2024", "-Dwarnings", "program.rs"]), "").success();

    let programs: String = CORNERS.lines().map(|line| format!("{}\n", &line[4..])).collect();
    let agree = |verdicts: String| {
        let wrong: Vec<_> =
            verdicts.lines().zip(CORNERS.lines()).filter(|it| it.0 != it.1).collect();
        assert!(wrong.is_empty() && verdicts.len() == CORNERS.len(), "{wrong:#?}");
    };
    agree(sandbox.run("program", &[], &programs).success());
    let python = std::env::var("PYTHON").unwrap_or("python3.13".to_owned());
    let version = sandbox.command(&python).arg("--version").output();
    if needs("CPython 3.13", version.is_ok_and(|it| it.stdout.starts_with(b"Python 3.13"))) {
        let mut judge = sandbox.command(&python);
        agree(run(judge.args(["-Xutf8", "-Wignore", "-c", JUDGE]), &programs).success());
    }

    // Without the actions, all that is valid is still read.
    let valid = CORNERS.lines().filter_map(|line| line.strip_prefix("yes "));
    let valid: String = valid.map(|it| it.replace('␤', "\n") + "\n").collect();
    let sample = std::fs::read_to_string(root().join("grammars/samples/python.txt")).unwrap();
    sandbox.cocors_on(&["parse", grammar, "-"], valid + &sample).success();
}
