//! A recogniser allocates nothing on valid input, whatever its grammar uses.

use crate::support::{Sandbox, root};

/// Prints the allocations and the diagnostics of a parse of standard input.
const COUNTER: &str = r#"
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

mod parser;

struct Counting(AtomicUsize);

#[global_allocator]
static HEAP: Counting = Counting(AtomicUsize::new(0));

// SAFETY: each call goes unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.0.fetch_add(1, Relaxed);
        System.alloc(layout)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        System.dealloc(block, layout)
    }
}

fn main() {
    let source = std::io::read_to_string(std::io::stdin()).unwrap();
    let before = HEAP.0.load(Relaxed);
    let parsed = parser::Parser::new(&source).parse();
    let allocations = HEAP.0.load(Relaxed) - before;
    print!("{allocations} {}", parsed.diagnostics.len());
}
"#;

const EVERYTHING: &str = r#"
COMPILER All
IGNORECASE
CHARACTERS
  letter = \p{XID_Start}.
  digit  = '0'..'9'.
TOKENS
  name   = letter { letter | digit }.
  whole  = digit { digit } | digit { digit } CONTEXT("..").
  real   = digit { digit } '.' { digit }.
  tagged = '<' { letter } '>'.
PRAGMAS
  option = '$' letter.
COMMENTS FROM "(*" TO "*)" NESTED
COMMENTS FROM '#' TO '\n'
IGNORE '\n'
PRODUCTIONS
  All       = { SYNC Statement WEAK ';' }.
  Statement = LOOKAHEAD(2) name ':' Statement
            | IF(self.peek(1).kind == TokenKind::Equals) name '=' Sum
            | name [ tagged ]
            | "skip_me" { ANY } "end"
            | "größe" Sum.
  Sum       = Sum '*' Sum | Sum ( '+' | '<' | ".." ) Sum | '(' Sum ')' | name | whole | real.
END All.
"#;

#[test]
fn json_is_recognised_without_allocating() {
    let grammar = std::fs::read_to_string(root().join("grammars/json.atg")).unwrap();
    let record = r#"{"name": "é\n\u00e9", "sizes": [[], {}, -1.5e3, true, null]}"#;
    let source =
        format!("[{}{}]", "[".repeat(300) + &"]".repeat(300), format!(",\n{record}").repeat(100));
    check(&grammar, &["--no-actions"], &source);
}

#[test]
fn lookahead_retreats_comments_and_pragmas_allocate_nothing() {
    let long_name = "a".repeat(100);
    let statements = format!(
        "first: second: x = (1..2.5 + y) * 3 <{long_name}; (* (* é *) *) $q call <tag>;
         GRÖßE 变量; SKIP_ME ? 1 end; # to the end\n"
    );
    check(EVERYTHING, &[], &statements.repeat(20));
}

#[track_caller]
fn check(grammar: &str, flags: &[&str], source: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("parser.atg", grammar).write("count.rs", COUNTER);
    sandbox.cocors(&[&["parser.atg"], flags].concat()).success();
    sandbox.compile("count");
    assert_eq!(sandbox.run("count", &[], source).success(), "0 0");
    let broken = sandbox.run("count", &[], format!("{source}]")).success();
    assert!(!broken.starts_with("0 "), "the counter misses what an error allocates");
}
