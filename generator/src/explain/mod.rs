//! Turns the conflicts that the analysis found into reports.

use crate::analysis::Analysis;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::Grammar;
use crate::scanner::Automaton;
use crate::source::Sources;

pub fn report(
    _sources: &Sources,
    grammar: &Grammar,
    analysis: &Analysis,
    _automaton: Option<&Automaton>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    for conflict in &analysis.conflicts {
        let tokens = conflict.tokens.iter().map(|token| grammar.lexicon[token].spelling());
        let message = format!("two choices begin with {}", tokens.collect::<Vec<_>>().join(", "));
        diagnostics.push(Diagnostic::new(Code::Conflict, grammar[conflict.choice].span, message));
    }
}
