//! The checks of tree rules, and generated labellers and reducers, against the brute force of `model`.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::model::{Conditions, Rules, TREE, Tree};
use super::{Found, check, run};

fn trees_up_to(size: usize) -> Vec<Tree> {
    (1..=size).flat_map(Tree::all).collect()
}

const BOTH_WAYS: [Conditions; 2] =
    [Conditions::Tested { is_on: false }, Conditions::Tested { is_on: true }];

/// The first rule is on line 3.
fn check_rules(rules: &Rules) -> (String, Vec<Found>) {
    let text = format!("COMPILER G PRODUCTIONS G = 'x'. {TREE}\n{}END G.", rules.text("Set"));
    let found = check(&text);
    (text, found)
}

#[test]
fn verdicts_are_right() {
    let (trees, mut verdicts, mut useless) = (trees_up_to(5), Vec::new(), 0);
    for seed in 0..200 {
        let rules = Rules::random(&mut Rng::with_seed(seed));
        let (text, found) = check_rules(&rules);
        let with_code = |code| found.iter().filter(move |found| found.code == code);
        assert_eq!(with_code("chain-cycle").next().is_some(), rules.has_free_cycle(), "{text}");

        let lacks_cover = |tree: &Tree| rules.cheapest(tree, Conditions::AllFail).is_none();
        let shown = with_code("uncovered-tree").next();
        let shown =
            shown.map(|found| Tree::read(&mut found.message.split('`').nth(3).unwrap().chars()));
        assert!(shown.as_ref().is_none_or(lacks_cover), "the tree has a cover: {found:?}\n{text}");
        let size = shown.as_ref().map(Tree::size);
        for tree in trees.iter().filter(|tree| size.is_none_or(|size| tree.size() < size)) {
            assert!(!lacks_cover(tree), "{tree} has no cover: {found:?}\n{text}");
        }
        verdicts.push(size);

        if !rules.has_free_cycle() && seed % 4 == 0 {
            let covers =
                trees.iter().flat_map(|tree| BOTH_WAYS.map(|way| rules.cheapest(tree, way)));
            let winners: BTreeSet<usize> = covers.flatten().flat_map(|cover| cover.1).collect();
            for warning in with_code("useless-rule") {
                let (rule, is_for_one) =
                    (warning.line - 3, warning.message.starts_with("the rule `"));
                let is_meant = |&other: &usize| {
                    other == rule
                        || (!is_for_one && rules.0[other].nonterminal == rules.0[rule].nonterminal)
                };
                assert!(!winners.iter().any(is_meant), "it wins: {warning:?}\n{text}");
                useless += 1;
            }
        }
    }
    let count = |wanted: fn(&&Option<usize>) -> bool| verdicts.iter().filter(wanted).count();
    let counts = [count(|size| size.is_none()), count(|size| **size >= Some(3)), useless];
    assert!(counts.iter().all(|&count| count >= 20), "the sets are too much alike: {counts:?}");
}

/// Reads trees in prefix notation.
const PRODUCTIONS: &str = "
  #[derive(Default)] pub struct State { tree: Tree }
IGNORE '\\n'
PRODUCTIONS
  G = { ReadA<let root> (. show_covers(&self.state.tree, root); self.state.tree.clear(); .) }.
  ReadA<out id: AId> = (. let node; .)
    ( 'X' (. node = A::X; .) | '0' (. node = A::N(0); .) | '1' (. node = A::N(1); .)
    | 'U' ReadA<let a> (. node = A::U(a); .) | 'C' ReadS<let s> (. node = A::C(s); .)
    | 'B' ReadA<let a> ReadA<let b> (. node = A::B(a, b); .)
    ) (. id = self.state.tree.push(node); .).
  ReadS<out id: SId> = 'Y' (. id = self.state.tree.push(S::Y); .)
    | 'P' ReadA<let a> ReadS<let s> (. id = self.state.tree.push(S::P(a, s)); .).
";

#[test]
fn the_labeller_finds_the_cheapest_cover() {
    let mut random = Rng::with_seed(1);
    let trees = trees_up_to(5);
    let is_sound =
        |rules: &Rules| check_rules(rules).1.iter().all(|found| found.code == "useless-rule");
    let sets: Vec<_> = std::iter::repeat_with(|| Rules::random(&mut random))
        .take(1000)
        .filter(is_sound)
        .take(16)
        .collect();
    assert_eq!(sets.len(), 16);

    let (mut sections, mut calls) = (String::new(), String::new());
    for (number, rules) in sets.iter().enumerate() {
        sections += &rules.text(&format!("Set{number}"));
        calls += &format!(
            "for is_on in [false, true] {{
                 let mut trace = Vec::new();
                 let cover = Set{number}::new(tree, is_on, &mut trace);
                 cover.n0(root, is_on, &mut trace).unwrap();
                 println!(\"{{:?}}\", (cover.cost_of_n0(root), trace));
             }}\n"
        );
    }
    let grammar = format!(
        "COMPILER G fn show_covers(tree: &Tree, root: AId) {{ {calls} }} {PRODUCTIONS} {TREE}\n{sections} END G."
    );
    let output = run(&grammar, &trees.iter().map(|tree| format!("{tree}\n")).collect::<String>());
    let mut lines = output.lines();
    for tree in &trees {
        for (rules, way) in sets.iter().flat_map(|rules| BOTH_WAYS.map(|way| (rules, way))) {
            let expected = format!("{:?}", rules.cheapest(tree, way).unwrap());
            assert_eq!(lines.next(), Some(&*expected), "{tree} by {}", rules.text("Set"));
        }
    }
}
