//! Computes the test that each `LOOKAHEAD(k)` stands for.

use std::collections::BTreeMap;

use super::Sets;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, StateId, TerminalId};

/// The tests, as one graph without cycles. A test starts at its root with the next token, and
/// looks at one token more with each probe.
#[derive(Default)]
pub struct Lookaheads {
    /// By choice and branch.
    pub roots: BTreeMap<(StateId, usize), usize>,
    /// Each is sorted by terminal. On a terminal that is missing, the branch is not taken.
    pub probes: Vec<Vec<(TerminalId, Verdict)>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Take,
    Probe(usize),
}

pub fn compute(
    _grammar: &Grammar,
    _sets: &Sets,
    _left_recursive: &[bool],
    _diagnostics: &mut Vec<Diagnostic>,
) -> Lookaheads {
    Lookaheads::default()
}
