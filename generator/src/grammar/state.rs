//! The productions as a graph: a state is a place in a production, and says what happens there.

use super::{ProductionId, Repetition, TerminalId};
use crate::source::{Span, Text};
use crate::syntax::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub u32);

impl StateId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug)]
pub struct State {
    /// `None` for the states around an entry symbol.
    pub owner: Option<ProductionId>,
    pub step: Step,
    pub span: Span,
    /// The item that a terminal, an `ANY` or a call is written as.
    pub node: Option<NodeId>,
    /// `SYNC` stands before it.
    pub sync: bool,
}

#[derive(Debug)]
pub enum Step {
    Terminal {
        terminal: TerminalId,
        weak: bool,
        next: StateId,
    },
    Any {
        next: StateId,
    },
    /// A `level` above 0 marks an operator's last operand, which takes only operators of that level or higher.
    Call {
        callee: ProductionId,
        level: u32,
        next: StateId,
    },
    Choice(Choice),
    Return,
}

#[derive(Debug)]
pub struct Choice {
    pub repetition: Repetition,
    /// One for each alternative. An option or a loop has one more at the end, which leaves it.
    /// The alternatives of a loop lead back to its state.
    pub branches: Vec<Branch>,
}

#[derive(Debug)]
pub struct Branch {
    pub target: StateId,
    pub guard: Option<Guard>,
    /// How tightly a left-recursive alternative binds, from 1 up; 0 for all other branches.
    pub level: u32,
    /// The alternative; for the way out, the whole group.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Guard {
    pub kind: GuardKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum GuardKind {
    Resolver(Text),
    Lookahead(usize),
    /// The conflict is meant, and this branch wins it.
    Prefer,
}

impl State {
    pub fn callee(&self) -> Option<ProductionId> {
        match self.step {
            Step::Call { callee, .. } => Some(callee),
            _ => None,
        }
    }

    /// The state that follows a terminal, an `ANY` or a call.
    pub fn next(&self) -> Option<StateId> {
        match self.step {
            Step::Terminal { next, .. } | Step::Any { next } | Step::Call { next, .. } => {
                Some(next)
            }
            Step::Choice(_) | Step::Return => None,
        }
    }

    pub fn choice(&self) -> Option<&Choice> {
        match &self.step {
            Step::Choice(choice) => Some(choice),
            _ => None,
        }
    }
}

impl Choice {
    /// The index of the branch that skips an option or leaves a loop.
    pub fn exit(&self) -> Option<usize> {
        (self.repetition != Repetition::Once).then(|| self.branches.len() - 1)
    }

    /// The branches but for the way out.
    pub fn alternatives(&self) -> &[Branch] {
        &self.branches[..self.exit().unwrap_or(self.branches.len())]
    }
}

impl Branch {
    pub fn resolver(&self) -> Option<&Text> {
        match &self.guard {
            Some(Guard { kind: GuardKind::Resolver(condition), .. }) => Some(condition),
            _ => None,
        }
    }
}

impl GuardKind {
    pub fn name(&self) -> &'static str {
        match self {
            GuardKind::Resolver(_) => "resolver",
            GuardKind::Lookahead(_) => "`LOOKAHEAD`",
            GuardKind::Prefer => "`PREFER`",
        }
    }
}
