//! The productions as a graph: a state is a place in a production, and says what happens there.

use super::{Gap, ProductionId, Repetition, TerminalId, TokenSet};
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
    /// It lies within `AHEAD( … )` or `NOT( … )`, whose states end in a `Return` of their own.
    pub is_in_guard: bool,
    /// It is the recursive call that ends an operator, so precedence settles what follows it.
    pub is_last_operand: bool,
    /// Of a call.
    pub flags: FlagArguments,
}

/// What a call passes for the flags of its callee, which are numbered from 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct FlagArguments {
    /// A bit for each that is `true`.
    pub set: u32,
    /// A flag of the caller, and the one of the callee that gets its value.
    pub copied: Vec<(u8, u8)>,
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
    /// With a `level` above 0, the callee takes only operators of that level or higher.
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
    /// Where a branch without a marker has a conflict, the parser looks ahead.
    pub looks_ahead: bool,
}

#[derive(Debug)]
pub struct Branch {
    pub target: StateId,
    pub guard: Option<Guard>,
    /// All must hold for it to be taken. One that opens no alternative is a choice of one branch.
    pub conditions: Vec<Condition>,
    /// How tightly a left-recursive alternative binds, from 1 up; 0 for all other branches.
    pub level: u32,
    /// The alternative; for the way out, the whole group.
    pub span: Span,
}

/// A flag or a guard: a test that reads nothing and needs no Rust.
#[derive(Clone, Debug)]
pub enum Condition {
    Flag {
        index: u8,
        value: bool,
        code: Text,
    },
    Gap(Gap),
    /// An `AHEAD` or `NOT` of single tokens.
    Next {
        tokens: TokenSet,
        is_negated: bool,
    },
    /// Any other, with the first state of its piece of grammar.
    Ahead {
        start: StateId,
        is_negated: bool,
    },
}

/// The marker that settles the conflicts of a branch with later ones.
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
    /// `LOOKAHEAD(ANY)`, after `PREFER` if a tie is meant.
    Predict {
        prefers: bool,
    },
    /// The branch begins with `AHEAD`, and is taken where its conditions hold.
    Ahead,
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

    /// Whether the parser looks ahead as far as it must where `branch` has a rival.
    pub fn predicts(&self, branch: &Branch) -> bool {
        match &branch.guard {
            Some(guard) => matches!(guard.kind, GuardKind::Predict { .. }),
            None => self.looks_ahead,
        }
    }

    /// Whether flags and guards may leave the parser no branch at all.
    pub fn can_refuse(&self) -> bool {
        self.exit().is_none() && self.branches.iter().any(|branch| !branch.conditions.is_empty())
    }

    /// The branches but for the way out.
    pub fn alternatives(&self) -> &[Branch] {
        &self.branches[..self.exit().unwrap_or(self.branches.len())]
    }
}

impl Branch {
    pub fn plain(target: StateId, span: Span) -> Branch {
        Branch { target, guard: None, conditions: Vec::new(), level: 0, span }
    }

    /// Whether it has a condition that the kind of the next token does not settle.
    pub fn is_filtered(&self) -> bool {
        self.conditions.iter().any(|it| !matches!(it, Condition::Next { .. }))
    }

    pub fn has_flag(&self) -> bool {
        self.conditions.iter().any(|it| matches!(it, Condition::Flag { .. }))
    }

    pub fn gap(&self) -> Option<Gap> {
        self.conditions.iter().find_map(|condition| match condition {
            Condition::Gap(gap) => Some(*gap),
            _ => None,
        })
    }

    /// Takes from `next` the tokens that its guards of single tokens refuse.
    pub fn mask(&self, next: &mut TokenSet) {
        for condition in &self.conditions {
            match condition {
                Condition::Next { tokens, is_negated: true } => next.subtract(tokens),
                Condition::Next { tokens, is_negated: false } => *next = next.intersection(tokens),
                _ => {}
            }
        }
    }

    pub fn resolver(&self) -> Option<&Text> {
        match &self.guard {
            Some(Guard { kind: GuardKind::Resolver(condition), .. }) => Some(condition),
            _ => None,
        }
    }
}

impl Condition {
    /// Whether the two never hold together.
    pub fn excludes(&self, other: &Condition) -> bool {
        match (self, other) {
            (Condition::Gap(one), Condition::Gap(other)) => one.excludes(*other),
            (
                Condition::Flag { index, value, .. },
                Condition::Flag { index: to, value: is, .. },
            ) => index == to && value != is,
            _ => false,
        }
    }
}

impl GuardKind {
    pub fn name(&self) -> &'static str {
        match self {
            GuardKind::Resolver(_) => "resolver",
            GuardKind::Lookahead(_) | GuardKind::Predict { .. } => "`LOOKAHEAD`",
            GuardKind::Ahead => "`AHEAD`",
            GuardKind::Prefer => "`PREFER`",
        }
    }
}
