//! All that the reports claim of seeded random grammars, checked by brute force.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::Value;

use super::diagnostics;
use super::oracle::{END, Grammar, LETTERS, Words};
use crate::support::Sandbox;

/// Brute force confirms up to this k that no k is enough.
const CHECKED_K: usize = 3;

fn token(name: &Value) -> u8 {
    if name == "EOF" { END } else { name.as_str().unwrap().as_bytes()[1] }
}

fn tokens(names: &Value) -> Vec<u8> {
    names.as_array().unwrap().iter().map(token).collect()
}

/// The grammars that have no fault but conflicts, with those.
fn grammars(seeds: std::ops::Range<u64>) -> impl Iterator<Item = (Grammar, Vec<Value>)> {
    let tidy = seeds.map(Grammar::random).filter(Grammar::is_tidy);
    tidy.filter_map(|grammar| {
        let found = diagnostics(&grammar.text);
        found.iter().all(|it| it["code"] == "ll1-conflict").then_some((grammar, found))
    })
}

/// The pairs of alternatives that can go on alike.
fn clashes(lookaheads: &[Words]) -> Vec<(usize, usize)> {
    let pairs = (0..lookaheads.len()).flat_map(|later| (0..later).map(move |it| (it, later)));
    pairs.filter(|&(one, other)| !lookaheads[one].is_disjoint(&lookaheads[other])).collect()
}

/// The alternatives that clash with `first`, directly or through each other.
fn joined(first: usize, clashes: &[(usize, usize)]) -> BTreeSet<usize> {
    let mut joined = BTreeSet::from([first]);
    for &(one, other) in clashes.iter().cycle().take(clashes.len().pow(2)) {
        if joined.contains(&one) || joined.contains(&other) {
            joined.extend([one, other]);
        }
    }
    joined
}

#[test]
fn every_claim_holds() {
    let (mut checked, mut settled, mut ambiguous) = (0, 0, 0);
    for (grammar, found) in grammars(0..1200) {
        let lookaheads: Vec<_> = (1..=CHECKED_K).map(|k| grammar.lookaheads(k)).collect();
        let mut unreported: Vec<_> = lookaheads[0].iter().map(|it| clashes(it)).collect();
        for conflict in &found {
            let context = format!("{}{conflict:#}", grammar.text);
            assert!(conflict["example"].is_object(), "{context}");
            let number = |field: &str| conflict[field].as_u64().map(|it| it as usize);
            let place = grammar.at(number("line").unwrap(), number("column").unwrap());
            let (rule, first) = place.expect(&context);
            let branches = joined(first, &unreported[rule]);
            let pairs: Vec<_> =
                unreported[rule].extract_if(.., |it| branches.contains(&it.0)).collect();

            let first = &lookaheads[0][rule];
            let shared =
                pairs.iter().flat_map(|&(one, other)| first[one].intersection(&first[other]));
            let shared: BTreeSet<u8> = shared.map(|word| word[0]).collect();
            assert_eq!(BTreeSet::from_iter(tokens(&conflict["tokens"])), shared, "{context}");
            assert!(shared.contains(&token(&conflict["example"]["token"])), "{context}");
            check_example(&grammar, rule, &pairs, &conflict["example"], &context);

            let is_enough = |k: usize| {
                let words = lookaheads.get(k - 1).cloned().unwrap_or_else(|| grammar.lookaheads(k));
                clashes(&words[rule]).iter().all(|pair| !pairs.contains(pair))
            };
            match number("lookahead") {
                Some(k) => assert!(is_enough(k) && !is_enough(k - 1), "{context}"),
                None => assert!(!is_enough(CHECKED_K), "{context}"),
            }
            if conflict["ambiguous"] == true {
                assert_eq!(grammar.trees(&tokens(&conflict["ambiguous_sentence"])), 2, "{context}");
                assert!(conflict["lookahead"].is_null(), "{context}");
                ambiguous += 1;
            }
            settled += usize::from(number("lookahead").is_some());
        }
        assert!(unreported.iter().all(Vec::is_empty), "{}", grammar.text);
        if found.iter().all(|it| it["ambiguous"] == false) {
            let rng = &mut Rng::with_seed(0);
            for input in (0..20).filter_map(|_| grammar.random_sentence(rng)) {
                let text = String::from_utf8_lossy(&input);
                assert_eq!(
                    grammar.trees(&input),
                    1,
                    "an ambiguity is missed\n{}{text}",
                    grammar.text
                );
            }
        }
        checked += usize::from(!found.is_empty());
    }
    assert!(
        checked >= 200 && settled >= 100 && ambiguous >= 100,
        "{checked} {settled} {ambiguous}"
    );
}

fn check_example(
    grammar: &Grammar,
    rule: usize,
    pairs: &[(usize, usize)],
    example: &Value,
    context: &str,
) {
    let (prefix, next) = (tokens(&example["prefix"]), token(&example["token"]));
    let sentences = [0, 1].map(|side| tokens(&example["sentences"][side]));
    for sentence in &sentences {
        assert!(sentence.starts_with(&prefix), "{context}");
        assert_eq!(sentence.get(prefix.len()).unwrap_or(&END), &next, "{context}");
        assert!(grammar.trees(sentence) > 0, "{context}");
    }
    let goes =
        |side: usize, branch| grammar.goes_through(&sentences[side], prefix.len(), rule, branch);
    let is_shortest = |pair: [usize; 2]| prefix.len() == grammar.shortest_prefix(rule, pair, next);
    assert!(
        pairs
            .iter()
            .any(|&(one, other)| goes(0, one) && goes(1, other) && is_shortest([one, other])),
        "{context}"
    );
}

#[test]
fn the_least_k_makes_the_parser_right() {
    let sandbox = Sandbox::new();
    let mut checked = 0;
    for seed in 0..1200 {
        let grammar = Grammar::random(seed);
        if !grammar.is_tidy() {
            continue;
        }
        let is_enough = |&k: &usize| grammar.lookaheads(k).iter().all(|it| clashes(it).is_empty());
        let Some(k @ 2..) = (1..=CHECKED_K).find(is_enough) else { continue };
        let mut offsets = BTreeSet::new();
        for (rule, lookaheads) in grammar.rules.iter().zip(grammar.lookaheads(1)) {
            offsets.extend(clashes(&lookaheads).iter().map(|&(earlier, _)| rule.offsets[earlier]));
        }
        let with_lookahead = |k: usize| {
            let mut text = grammar.text.clone();
            offsets.iter().rev().for_each(|&at| text.insert_str(at, &format!(" LOOKAHEAD({k}) ")));
            sandbox.write("g.atg", &text);
            (sandbox.cocors(&["check", "g.atg", "--format", "json"]).codes(), text)
        };
        let (codes, text) = with_lookahead(k - 1);
        assert!(!codes.is_empty() && codes.iter().all(|it| it == "short-lookahead"), "{text}");
        let (codes, text) = with_lookahead(k);
        assert!(codes.is_empty(), "{text}{codes:?}");

        let rng = &mut Rng::with_seed(seed);
        for round in 0..8 {
            let Some(mut input) = grammar.random_sentence(rng) else { continue };
            if round % 4 == 0 {
                input.insert(rng.usize(..=input.len()), LETTERS[rng.usize(..LETTERS.len())]);
            }
            let run = sandbox.cocors_on(&["parse", "g.atg", "-"], &input);
            let expected = i32::from(grammar.trees(&input) == 0);
            assert_eq!(run.status, Some(expected), "{text}{}", String::from_utf8_lossy(&input));
        }
        checked += 1;
    }
    assert!(checked >= 30, "{checked}");
}
