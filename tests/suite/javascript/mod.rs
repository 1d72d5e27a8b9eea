//! Tries grammars/javascript.atg on programs at the edges of the language, one a line, in which `␤`
//! stands for a line end. acorn agrees with each verdict.

use crate::support::{Sandbox, expect_file, root};

/// Prints the tree of each line of its input, or the rest of the line from its first error on.
const PROGRAM: &str = r#"
    mod javascript;
    use javascript::syntax::{Element, Node};

    fn outline(node: Node) -> String {
        let child = |child| match child {
            Element::Node(node) => Some(outline(node)),
            Element::Leaf(leaf) => leaf.token_kind().map(|_| leaf.text().replace('\n', "␤")),
        };
        match &Vec::from_iter(node.children().filter_map(child))[..] {
            [only] => only.clone(),
            parts => format!("{:?}⟨{}⟩", node.kind(), parts.join(" ")),
        }
    }

    fn main() {
        for line in std::io::stdin().lines().map(Result::unwrap) {
            let source = line.replace('␤', "\n");
            let parsed = javascript::Parser::new(&source).parse();
            assert_eq!(parsed.value.to_string(), source);
            match parsed.diagnostics.first() {
                Some(error) => println!("{line}\n  error: at {:?}", &source[error.span.start..]),
                None => println!("{line}\n  {}", outline(parsed.value.root())),
            }
        }
    }"#;

#[test]
fn corner_cases_have_their_trees_and_their_errors() {
    let (sandbox, grammar) = (Sandbox::new(), root().join("grammars/javascript.atg"));
    let arguments = [grammar.to_str().unwrap(), "--tree", "--deny-warnings", "-o", "javascript.rs"];
    sandbox.cocors(&arguments).success();
    sandbox.write("program.rs", PROGRAM).compile("program");

    for (name, is_valid) in [("valid", true), ("invalid", false)] {
        let path = root().join(format!("tests/suite/javascript/{name}.txt"));
        let cases = std::fs::read_to_string(&path).unwrap();
        let programs: Vec<&str> = cases.lines().filter(|line| !line.starts_with("  ")).collect();
        let said = sandbox.run("program", &[], programs.join("\n")).success();
        for (program, outcome) in programs.iter().zip(said.lines().skip(1).step_by(2)) {
            assert_eq!(!outcome.starts_with("  error: "), is_valid, "{program}\n{outcome}");
        }
        expect_file(&path, &said);
    }
}
