//! The reader that cocors generates for itself.

use crate::support::{Sandbox, expect_file, root};

#[test]
fn the_checked_in_reader_is_what_its_grammar_generates() {
    let grammar = root().join("grammars/cocol.atg");
    let run =
        Sandbox::new().cocors(&[grammar.to_str().unwrap(), "--safe", "--deny-warnings", "-o", "-"]);
    expect_file(&root().join("generator/src/read/generated.rs"), &run.success());
}
