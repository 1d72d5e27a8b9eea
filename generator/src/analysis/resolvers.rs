//! Reports an `IF`, `LOOKAHEAD` or `PREFER` that settles no conflict, or that comes too late to.

use super::Sets;
use super::conflicts::guards_exit;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Choice, Grammar, Guard, GuardKind, TokenSet};

pub fn check(grammar: &Grammar, sets: &Sets, diagnostics: &mut Vec<Diagnostic>) {
    for (_, choice) in grammar.choices().filter(|(id, _)| !grammar[*id].is_in_guard) {
        if choice.branches.iter().any(|branch| branch.guard.is_some()) {
            check_choice(grammar, sets, choice, diagnostics);
        }
    }
}

fn check_choice(
    grammar: &Grammar,
    sets: &Sets,
    choice: &Choice,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let expected: Vec<TokenSet> =
        choice.branches.iter().map(|branch| sets.wanted(grammar, branch)).collect();
    let (mut wanted, mut contested) = (TokenSet::default(), TokenSet::default());
    for tokens in &expected[..choice.alternatives().len()] {
        contested.unite(&wanted.intersection(tokens));
        wanted.unite(tokens);
    }

    let mut taken = TokenSet::default();
    for (index, branch) in choice.alternatives().iter().enumerate() {
        let tokens = &expected[index];
        let guard = match &branch.guard {
            None if !choice.looks_ahead && !branch.is_filtered() => {
                taken.unite(tokens);
                continue;
            }
            None | Some(Guard { kind: GuardKind::Ahead, .. }) => continue,
            Some(guard) => guard,
        };
        let meets_exit = choice.exit().is_some_and(|exit| expected[exit].intersects(tokens));
        if let Some(token) = taken.intersection(tokens).iter().next() {
            let mut earlier = choice.branches.iter().zip(&expected);
            let winner = earlier.find(|(it, tokens)| it.guard.is_none() && tokens.contains(token));
            let token = grammar.lexicon[token].spelling();
            let problem = format!("comes too late: an earlier alternative always takes {token}");
            let diagnostic = misplaced(guard, &problem)
                .help("put it on the first of the alternatives that conflict");
            diagnostics.push(winner.into_iter().fold(diagnostic, |diagnostic, (winner, _)| {
                diagnostic.label(winner.span, format!("this takes {token}"))
            }));
        } else if contested.intersects(tokens) || (meets_exit && guards_exit(choice, branch)) {
            continue;
        } else if meets_exit {
            let problem =
                "guards one alternative, but the conflict is with what follows the brackets";
            let help = "put it before the whole body, as in `{ IF(…) ( a | b ) }`";
            diagnostics.push(misplaced(guard, problem).help(help));
        } else {
            let problem = "settles no conflict: the next token decides already";
            let diagnostic = misplaced(guard, problem).help("delete it");
            diagnostics.push(diagnostic.suggest("Delete it", guard.span, ""));
        }
    }
}

fn misplaced(guard: &Guard, problem: &str) -> Diagnostic {
    let message = format!("this {} {problem}", guard.kind.name());
    Diagnostic::new(Code::MisplacedResolver, guard.span, message)
}
