//! Each fault of a TREE or RULES section gets its own diagnostic, and no other.

use super::check;

const TREE: &str = "TREE T E = Leaf<n: i32> | Pair(E, E).";
const COMPLETE: &str = "e = Leaf | Pair(e, e).";

/// A `»` in the sections marks the place of the one diagnostic, and `TREE.` and `ALL.` stand for the constants.
#[track_caller]
fn expect(sections: &str, code: &str, message: &str) {
    let sections = sections.replace("TREE.", TREE).replace("ALL.", COMPLETE);
    let column = sections.chars().position(|c| c == '»').expect("a mark") + 1;
    let found =
        check(&format!("COMPILER G PRODUCTIONS G = 'x'.\n{}\nEND G.", sections.replace('»', "")));
    let found: Vec<_> =
        found.iter().map(|each| (&*each.code, &*each.message, each.line, each.column)).collect();
    assert_eq!(found, [(code, message, 2, column)]);
}

#[test]
fn trees() {
    expect("RULES »R e = Leaf.", "undefined", "the rules `R` have no tree to cover");
    expect("TREE. TREE »U F = Leaf.", "duplicate", "a grammar has only one `TREE` section");
    expect("TREE T E = Leaf. »E = Other.", "duplicate", "the sort `E` is declared twice");
    expect("TREE T E = Leaf | »Leaf.", "duplicate", "the operator `Leaf` is declared twice");
    expect("TREE T E = Leaf | Not(»F).", "undefined", "`F` is not a sort of the tree `T`");
    expect("TREE T »E = Not(E).", "unproductive", "no tree of the sort `E` is finite");
    expect("TREE T E = Leaf<out »n: i32>.", "attributes", "a payload is written without `out`");
}

#[test]
fn names_that_rust_would_refuse() {
    expect(
        "TREE T E = »leaf.",
        "misuse",
        "`leaf` must begin with a capital letter, since it names a Rust type or variant",
    );
    expect(
        "TREE T »Option = Leaf.",
        "duplicate",
        "the name `Option` has another meaning in generated code",
    );
    expect(
        "TREE T E = Leaf. »EId = Other.",
        "duplicate",
        "two generated types would be named `EId`",
    );
    expect(
        "TREE. RULES R »new = Leaf | Pair(new, new).",
        "duplicate",
        "the name `new` has another meaning in generated code",
    );
}

#[test]
fn sets() {
    expect("TREE. RULES »R ENTRY e.", "unproductive", "`R` has no rules");
    expect(
        "TREE. RULES R ALL. RULES »R ALL.",
        "duplicate",
        "the set of rules `R` is declared twice",
    );
    expect("TREE. RULES R EXTENDS »Q ALL.", "undefined", "no set of rules is named `Q`");
    expect("TREE. RULES R EXTENDS »R ALL.", "misuse", "the rules `R` extend themselves");
    expect("TREE. RULES R ENTRY »f. ALL.", "undefined", "`R` has no rules for `f`");
    expect("TREE. RULES R ENTRY e, »e. ALL.", "duplicate", "`e` is an entry already");
    expect(
        "TREE. RULES R<out »n: i32> ALL.",
        "attributes",
        "a parameter of a set of rules cannot be `out`; pass a `&mut` reference",
    );
    expect(
        "TREE. RULES R<n: i32> e<»n: i32> = E.",
        "duplicate",
        "the attribute `n` is declared twice",
    );
}

#[test]
fn patterns() {
    expect(
        "TREE. RULES R e = Leaf | Pair(e, »f).",
        "undefined",
        "`f` is no operator, nonterminal or sort",
    );
    expect(
        "TREE. RULES R e = Leaf | »Pair(e).",
        "misuse",
        "`Pair` has 2 children, but the pattern gives 1",
    );
    expect(
        "TREE. F = Other. RULES R e = Leaf | Pair(e, »Other).",
        "misuse",
        "`Other` is of the sort `F`, but this place takes `E`",
    );
    expect(
        "TREE. F = Leaf. RULES R »e = Leaf.",
        "misuse",
        "the rules of `e` do not tell which sort of tree it covers",
    );
    expect(
        "TREE. F = Other. RULES R e OF F = F. e OF »E = Other.",
        "misuse",
        "`e` has another sort already",
    );
    expect(
        "TREE. RULES R ALL. »Leaf = Pair(e, e).",
        "duplicate",
        "the name `Leaf` is declared twice",
    );
    expect("TREE. RULES R »e = Pair(e, e).", "unproductive", "`e` covers no finite tree");
}

#[test]
fn attributes() {
    expect(
        "TREE. RULES R e = »Leaf<let a, let b>.",
        "attributes",
        "`Leaf` has 1 attribute, but is given 2",
    );
    expect(
        "TREE. RULES R e<out n: i32> = Leaf | Pair(»e, E).",
        "attributes",
        "`e` has 1 attribute, but is given 0",
    );
    expect(
        "TREE. RULES R e<out n: i32> = Leaf | Pair(»e<1>, E).",
        "attributes",
        "`n` of `e` is an output: write `let` or `out`",
    );
    expect(
        "TREE. RULES R e<n: i32> = Leaf | Pair(»e<let m>, E).",
        "attributes",
        "`n` of `e` is an input: give it a value",
    );
    expect(
        "TREE. RULES R e = »E<1>.",
        "attributes",
        "the sort `E` gives its node: write `let` or `out`",
    );
    expect(
        "TREE. RULES R e<n: i32> = Leaf. e<»n: u8> = E.",
        "attributes",
        "these attributes differ from the earlier ones",
    );
}

#[test]
fn coverage() {
    let lacks = |tree| format!("`R` cannot cover the tree `{tree}` as `e`");
    expect("TREE. RULES R »e = Leaf.", "uncovered-tree", &lacks("Pair(Leaf, Leaf)"));
    expect(
        "TREE. RULES R »e = Leaf | Pair(e, Leaf).",
        "uncovered-tree",
        &lacks("Pair(Leaf, Pair(Leaf, Leaf))"),
    );
    expect("TREE. RULES R »e = Leaf IF(true) | Pair(e, e).", "uncovered-tree", &lacks("Leaf"));
    expect("TREE. RULES R »e = Leaf<0> | Pair(e, e).", "uncovered-tree", &lacks("Leaf"));
    expect(
        "TREE. RULES Part e = Leaf. RULES Q EXTENDS Part e = Pair(e, e). RULES R EXTENDS Part ENTRY »e.",
        "uncovered-tree",
        &lacks("Pair(Leaf, Leaf)"),
    );
}

#[test]
fn chains_and_rules_that_never_win() {
    let never = |rule| format!("the rule `{rule}` can never win");
    expect(
        "TREE. RULES R e = »f | Pair(e, e). f = Leaf | e.",
        "chain-cycle",
        "chain rules form a cycle that costs nothing: `e = f = e`",
    );
    expect("TREE. RULES R ALL. e = »Leaf.", "useless-rule", &never("e = Leaf"));
    expect(
        "TREE. RULES R ALL. e = »Pair(e, Leaf) COST 1.",
        "useless-rule",
        &never("e = Pair(e, Leaf)"),
    );
    expect(
        "TREE. RULES R ALL. »f = Leaf.",
        "useless-rule",
        "the rules of `f` can never win: no entry leads to it",
    );
}

#[test]
fn limits() {
    expect("TREE. RULES R e = E COST »65536.", "limit", "a cost is at most 65535");
    let nested = format!(
        "TREE T E = Leaf | Not(E). RULES R e = {}»Leaf{}.",
        "Not(".repeat(32),
        ")".repeat(32)
    );
    expect(&nested, "limit", "a pattern is nested more than 32 deep");
    let many = format!("TREE. RULES »R e = E{}.", " | E".repeat(10_000));
    expect(&many, "limit", "a set has at most 10000 rules and 1000 nonterminals");
    let sets: String = (0..100).map(|number| format!("RULES R{number} e = E. ")).collect();
    expect(
        &format!("TREE. {sets} RULES »R e = E."),
        "limit",
        "a grammar has at most 100 sets of rules",
    );
    // To tell whether the 24th operator from the root is an `L` takes 2^24 states.
    let steps: String = (0..24).map(|n| format!("n{n} = L(n{0}) | M(n{0}). ", n + 1)).collect();
    let hard =
        format!("TREE T E = Leaf | L(E) | M(E). RULES »R e = n0 | E COST 1. {steps} n24 = L(E).");
    expect(&hard, "limit", "the coverage proof of `R` takes more than 2000000 steps");
}
