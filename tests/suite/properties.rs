//! Compiled parsers against the interpreter and a general recogniser, on seeded random grammars.

use fastrand::Rng;

use crate::support::Sandbox;
use crate::support::earley::Recogniser;
use crate::support::random::{self, Grammar};

/// The state collects the tokens that the actions see.
const STATE: &str = "pub type State = String;";
const ACTION: &str = " (. self.state += self.text(); .)";

/// Grammars that cocors accepts and whose codes of warnings `is_wanted` picks, with enough in them to be of interest.
fn grammars(count: usize, is_wanted: impl Fn(&Grammar, &[String]) -> bool) -> Vec<Grammar> {
    let sandbox = Sandbox::new();
    let candidates = (0..).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let productions = rng.usize(2..5);
        Grammar::new(&mut rng, productions, if seed % 2 == 0 { 5 } else { 24 })
    });
    let is_fit = |grammar: &Grammar| {
        let run = sandbox.cocors_on(&["check", "-", "--format=json"], grammar.atg());
        run.status == Some(0) && is_wanted(grammar, &run.codes())
    };
    candidates
        .filter(|grammar| (110..260).contains(&grammar.atg().len()))
        .filter(is_fit)
        .take(count)
        .collect()
}

/// Sentences, near-sentences and noise.
fn inputs(grammar: &Grammar, rng: &mut Rng) -> Vec<Vec<usize>> {
    let sentences: Vec<_> = (0..200)
        .filter_map(|_| grammar.sentence(rng))
        .filter(|it| it.len() < 25)
        .take(20)
        .collect();
    let mut inputs = Vec::new();
    for sentence in sentences {
        let noise = (0..rng.usize(..12)).map(|_| rng.usize(..grammar.terminals)).collect();
        inputs.extend([grammar.mistype(rng, &sentence), sentence, noise]);
    }
    inputs
}

/// `is_exact` says that a parser accepts all of the language, and not only part of it.
/// `section` stands for the word `PRODUCTIONS`.
fn compare(grammars: &[Grammar], section: &str, is_exact: bool) {
    let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(1));
    sandbox.build_batch(
        "g",
        &grammars
            .iter()
            .map(|it| it.atg_with(STATE, ACTION).replace("PRODUCTIONS", section))
            .collect::<Vec<_>>(),
    );
    for (index, grammar) in grammars.iter().enumerate() {
        let (recogniser, inputs) = (Recogniser::new(grammar), inputs(grammar, &mut rng));
        let texts: Vec<String> = inputs.iter().map(|input| random::text(input)).collect();
        for (case, (errors, seen)) in sandbox.run_batch("g", index, &texts).into_iter().enumerate()
        {
            let context = format!("{}on `{}`: {errors:?}", grammar.atg(), texts[case]);
            let seen: Vec<usize> =
                seen.trim_matches('"').bytes().map(|letter| usize::from(letter - b'a')).collect();
            assert!(recogniser.accepts(&seen), "{context}: the actions saw {seen:?}");
            assert!(!errors.is_empty() || seen == inputs[case], "{context}");
            assert!(
                !is_exact || errors.is_empty() == recogniser.accepts(&inputs[case]),
                "{context}"
            );
            if case < 15 {
                let run = sandbox.cocors_on(
                    &["parse", &format!("g{index}.atg"), "-", "--format=short"],
                    &texts[case],
                );
                let interpreted: Vec<_> =
                    run.stderr.lines().map(|it| it.trim_start_matches("<stdin>:")).collect();
                assert_eq!(errors, interpreted, "{context}");
            }
        }
    }
}

#[test]
fn ll1_parsers_accept_exactly_their_languages() {
    compare(&grammars(12, |_, codes| codes.is_empty()), "PRODUCTIONS", true);
}

#[test]
fn with_conflicts_and_left_recursion_a_parser_still_ends_and_shows_its_actions_a_sentence() {
    let mut chosen = grammars(6, |_, codes| codes.iter().any(|code| code == "nullable-body"));
    chosen.extend(grammars(6, |grammar, codes| {
        !grammar.is_sound() && codes.iter().all(|code| code != "unreachable")
    }));
    compare(&chosen, "PRODUCTIONS", false);
}

#[test]
fn with_lookahead_any_a_parser_accepts_exactly_its_language_whatever_its_conflicts() {
    let candidates =
        (0..).map(|seed| Grammar::new(&mut Rng::with_seed(seed), 3, 2 + seed as usize % 2));
    let chosen: Vec<Grammar> =
        candidates.filter(|it| it.is_sound() && it.atg().len() > 120).take(10).collect();
    compare(&chosen, "PRODUCTIONS LOOKAHEAD(ANY)", true);
}
