//! Turns the conflicts that the analysis found into reports: where, on what input, why, and what to
//! write instead. Every search is bounded by a count, so the reports are the same on every run.
//!
//! `causes` joins conflicts and finds their least k; `routes` and `ambiguity` search for the moves of
//! a parser, which `derivation` plays back into sentences and `validity` checks; `wording`, `input`
//! and `advice` write it down.

mod advice;
mod ambiguity;
mod causes;
mod demand;
mod derivation;
mod input;
mod kind;
mod ranks;
mod routes;
mod validity;
mod wording;

pub use causes::Cause;
pub use derivation::Derivation;
pub use kind::Kind;
#[cfg(feature = "cli")]
pub use {input::Writer, wording::list};

use crate::analysis::Analysis;
use crate::analysis::lookahead::Overlap;
use crate::analysis::stacks::Stacks;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, TerminalId};
use crate::scanner::Automaton;
use crate::source::Sources;
use causes::Contest;
use ranks::LostRank;
use routes::Routes;
use validity::Standard;

/// How many pairs of parsers the search for an ambiguity may try: for one cause, and for all.
const PAIRS_FOR_ONE: usize = 3_000;
const PAIRS_FOR_ALL: usize = 600_000;

pub struct Explanation {
    pub cause: Cause,
    pub kind: Kind,
    pub standing: Standing,
    /// `None` only where an error in the grammar, or a limit, stands in the way.
    pub example: Option<Example>,
    /// One sentence, read through each of the two branches.
    pub ambiguity: Option<[Derivation; 2]>,
    pub lost_rank: Option<LostRank>,
}

/// What the parser does about a conflict.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// It takes the earlier branch.
    Open,
    /// It does so where a flag holds.
    Filtered,
    /// It looks ahead, which does not help on some input.
    Predicted,
}

/// Two sentences that agree up to the choice and on the token after it, and part there.
pub struct Example {
    pub token: TerminalId,
    pub derivations: [Derivation; 2],
}

/// Adds a diagnostic for each cause of conflicts. Without an automaton, examples show tokens' names.
pub fn report(
    sources: &Sources,
    grammar: &Grammar,
    analysis: &Analysis,
    automaton: Option<&Automaton>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let Analysis { conflicts, filtered, predicted, sets, .. } = analysis;
    if conflicts.is_empty() && filtered.is_empty() && predicted.is_empty() {
        return;
    }
    let routes = Routes::new(grammar, analysis);
    let writer = input::Writer { lexicon: &grammar.lexicon, automaton };
    for explanation in &explain_all(&routes) {
        let decision = routes.decision(explanation.cause.choice);
        let group = grammar.group_of(explanation.cause.choice);
        let group = group.expect("a conflict is among alternatives");
        let report =
            wording::Report { sources, grammar, sets, decision, group, writer, explanation };
        diagnostics.push(report.diagnostic());
    }
}

/// All that `report` puts into words.
#[cfg(feature = "cli")]
pub fn explain(grammar: &Grammar, analysis: &Analysis) -> Vec<Explanation> {
    explain_all(&Routes::new(grammar, analysis))
}

fn explain_all(routes: &Routes) -> Vec<Explanation> {
    let Routes { grammar, analysis, .. } = routes;
    let lists = [
        (Standing::Open, &analysis.conflicts),
        (Standing::Filtered, &analysis.filtered),
        (Standing::Predicted, &analysis.predicted),
    ];
    let mut contests = Vec::new();
    for (standing, conflicts) in lists {
        contests.extend(causes::contests(grammar, conflicts).into_iter().map(|it| (standing, it)));
    }

    let stacks = &mut Stacks::new(grammar, &analysis.shortest, &analysis.sets, &analysis.calls);
    let (mut explanations, mut pairs_left) = (Vec::new(), PAIRS_FOR_ALL);
    for (to_come, (standing, contest)) in (1..=contests.len()).rev().zip(contests) {
        let share = PAIRS_FOR_ONE.min(pairs_left / to_come);
        let mut pairs = share;
        if standing == Standing::Predicted {
            explanations.extend(explain_predicted(routes, contest, &mut pairs));
        } else {
            let cause = causes::cause(grammar, contest, stacks);
            explanations.push(explain_open(routes, cause, standing, &mut pairs));
        }
        pairs_left -= share - pairs;
    }
    explanations
}

fn explain_open(
    routes: &Routes,
    cause: Cause,
    standing: Standing,
    pairs: &mut usize,
) -> Explanation {
    let example = example(routes, &cause, cause.hardest, cause.overlap.tokens[0]);
    let alike = example.as_ref().map(|it| it.derivations.clone());
    let ambiguity = alike.and_then(|both| validity::of_one_input(routes, both, Standard::Grammar));
    if ambiguity.is_none() && cause.overlap.least_k.is_none() {
        let choice = routes.grammar[cause.choice].choice().expect("a conflict is at a choice");
        let unsettled = cause.needs.iter().filter(|(_, least_k)| least_k.is_none());
        let forks = unsettled.flat_map(|&(branch, _)| {
            causes::rivals(choice, &cause.branches, branch).map(move |rival| [branch, rival])
        });
        if let Some(found) =
            ambiguity::search(routes, cause.choice, forks, Standard::Grammar, pairs)
        {
            let example = example_beside(routes, &cause, &found).or(example);
            return explanation(routes, cause, standing, example, Some(found));
        }
    }
    explanation(routes, cause, standing, example, ambiguity)
}

/// `None` unless it is shown to be ambiguous. It is then about the two branches that show it.
fn explain_predicted(routes: &Routes, contest: Contest, pairs: &mut usize) -> Option<Explanation> {
    let Routes { grammar, sets, .. } = routes;
    let choice = grammar[contest.choice].choice().expect("a conflict is at a choice");
    let predicting = contest.branches.iter().filter(|&&it| choice.predicts(&choice.branches[it]));
    let forks = predicting.flat_map(|&branch| {
        causes::rivals(choice, &contest.branches, branch).map(move |rival| [branch, rival])
    });
    let found = ambiguity::search(routes, contest.choice, forks, Standard::Parser, pairs)?;

    let hardest = found.each_ref().map(|derivation| derivation.branch);
    let [one, other] = hardest.map(|branch| sets.wanted(grammar, &choice.branches[branch]));
    let token = found[0].next_token();
    let mut tokens = contest.tokens.intersection(&one.intersection(&other));
    tokens.insert(token);
    let cause = Cause {
        choice: contest.choice,
        branches: hardest.to_vec(),
        tokens,
        hardest,
        overlap: Overlap { tokens: vec![token], least_k: None },
        needs: Vec::new(),
    };
    let example = Example { token, derivations: found.clone() };
    Some(explanation(routes, cause, Standing::Predicted, Some(example), Some(found)))
}

fn example(
    routes: &Routes,
    cause: &Cause,
    branches: [usize; 2],
    token: TerminalId,
) -> Option<Example> {
    Some(Example { token, derivations: routes.example(cause.choice, branches, token)? })
}

/// The ambiguous sentence itself, unless a shorter prefix leads to its branches and its token.
fn example_beside(routes: &Routes, cause: &Cause, ambiguity: &[Derivation; 2]) -> Option<Example> {
    let [one, other] = ambiguity;
    let mut shortest = example(routes, cause, [one.branch, other.branch], one.next_token())?;
    if shortest.derivations[0].fork == one.fork && shortest.derivations[0].root == one.root {
        shortest.derivations = ambiguity.clone();
    }
    Some(shortest)
}

fn explanation(
    routes: &Routes,
    cause: Cause,
    standing: Standing,
    example: Option<Example>,
    ambiguity: Option<[Derivation; 2]>,
) -> Explanation {
    let kind = Kind::of(routes.grammar, &cause, example.as_ref());
    let lost_rank = ambiguity.as_ref().and_then(|[_, later]| {
        ranks::find(routes.grammar, routes.analysis, &cause, later.left.first().copied())
    });
    Explanation { cause, kind, standing, example, ambiguity, lost_rank }
}
