//! Turns the conflicts that the analysis found into reports: where, on what input, why, and what to
//! write instead. Every search is bounded by a count, so the reports are the same on every run.
//!
//! `causes` joins conflicts and finds their least k; `routes` and `ambiguity` search for the moves of
//! a parser, which `derivation` plays back into sentences; `wording`, `input` and `advice` write it down.

mod advice;
mod ambiguity;
mod causes;
mod derivation;
mod input;
mod kind;
mod routes;
mod wording;

pub use causes::Cause;
pub use derivation::Derivation;
pub use kind::Kind;
#[cfg(feature = "cli")]
pub use {input::Writer, wording::list};

use crate::analysis::stacks::Stacks;
use crate::analysis::{Analysis, Resolvers, decide};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, TerminalId};
use crate::scanner::Automaton;
use crate::source::Sources;
use routes::Routes;

/// How many pairs of parsers the search for an ambiguity may try: for one cause, and for all.
const PAIRS_FOR_ONE: usize = 3_000;
const PAIRS_FOR_ALL: usize = 600_000;

pub struct Explanation {
    pub cause: Cause,
    pub kind: Kind,
    /// `None` only where an error in the grammar, or a limit, stands in the way.
    pub example: Option<Example>,
    /// One sentence, read through each of the two branches.
    pub ambiguity: Option<[Derivation; 2]>,
}

/// Two sentences that agree up to the choice and on the token after it, and part there.
pub struct Example {
    pub token: TerminalId,
    pub derivations: [Derivation; 2],
}

/// Adds a warning for each cause of conflicts. Without an automaton, examples show tokens' names.
pub fn report(
    sources: &Sources,
    grammar: &Grammar,
    analysis: &Analysis,
    automaton: Option<&Automaton>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    if analysis.conflicts.is_empty() {
        return;
    }
    let decisions = decide(grammar, analysis, Resolvers::Called);
    let writer = input::Writer { lexicon: &grammar.lexicon, automaton };
    for explanation in &explain(grammar, analysis) {
        let decision = decisions[explanation.cause.choice.index()].as_ref();
        let decision = decision.expect("a conflict is at a choice");
        let (sets, group) = (&analysis.sets, grammar.group_of(explanation.cause.choice));
        let group = group.expect("a conflict is among alternatives");
        let report =
            wording::Report { sources, grammar, sets, decision, group, writer, explanation };
        diagnostics.push(report.diagnostic());
    }
}

/// In the order of the source.
pub fn explain(grammar: &Grammar, analysis: &Analysis) -> Vec<Explanation> {
    if analysis.conflicts.is_empty() {
        return Vec::new();
    }
    let stacks = &mut Stacks::new(grammar, &analysis.shortest, &analysis.sets, &analysis.calls);
    let causes = causes::find(grammar, &analysis.conflicts, stacks);
    let routes = Routes::new(grammar, analysis);
    let pairs = PAIRS_FOR_ONE.min(PAIRS_FOR_ALL / causes.len());
    causes.into_iter().map(|cause| explain_one(&routes, cause, pairs)).collect()
}

fn explain_one(routes: &Routes, cause: Cause, pairs: usize) -> Explanation {
    let example_of = |branches: [usize; 2], token: TerminalId| {
        Some(Example { token, derivations: routes.example(cause.choice, branches, token)? })
    };
    let mut example = example_of(cause.hardest, cause.overlap.tokens[0]);
    let mut ambiguity = example.as_ref().map(|it| it.derivations.clone());
    ambiguity = ambiguity.filter(|[one, other]| one.tokens == other.tokens);
    if ambiguity.is_none() && cause.overlap.least_k.is_none() {
        ambiguity = ambiguity::search(routes, &cause, pairs);
        if let Some(derivations @ [one, other]) = &ambiguity
            && let Some(mut shortest) = example_of([one.branch, other.branch], one.next_token())
        {
            if shortest.derivations[0].fork == one.fork && shortest.derivations[0].root == one.root
            {
                shortest.derivations = derivations.clone();
            }
            example = Some(shortest);
        }
    }
    let kind = Kind::of(routes.grammar, &cause, example.as_ref());
    Explanation { cause, kind, example, ambiguity }
}
