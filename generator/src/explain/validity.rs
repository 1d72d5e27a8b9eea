//! Says whether a derivation keeps to what the searches leave aside: flags, guards, ranks and the
//! markers of other choices. An ambiguity is claimed only of two derivations that do.

use super::derivation::{Context, Derivation, Turn};
use super::routes::Routes;
use crate::analysis::Test;
use crate::analysis::lookahead::Verdict;
use crate::grammar::{Branch, Condition, Gap, StateId, Step, TerminalId};

/// How many steps it may take to match the piece of an `AHEAD` or a `NOT`.
const GUARD_STEPS: usize = 2_000;

/// What a derivation has to keep to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standard {
    /// The flags, the guards and each `ABOVE` on its own way.
    Grammar,
    /// All that a parser which looks ahead obeys, so also an earlier branch that takes the token.
    Parser,
}

/// What may stand before a token, as bits: nothing, blanks, or a line end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Gaps(u8);

impl Gaps {
    const NONE: Gaps = Gaps(0);
    const ALL: Gaps = Gaps(0b111);

    pub fn of(gap: Gap) -> Gaps {
        match gap {
            Gap::NoSpace => Gaps(0b001),
            Gap::SameLine => Gaps(0b011),
            Gap::NewLine => Gaps(0b100),
        }
    }

    fn all_if(holds: bool) -> Gaps {
        if holds { Gaps::ALL } else { Gaps::NONE }
    }

    fn and(self, other: Gaps) -> Gaps {
        Gaps(self.0 & other.0)
    }

    fn without(self, other: Gaps) -> Gaps {
        Gaps(self.0 & !other.0)
    }
}

/// The two with their gaps, if they read one text and both keep to the standard.
pub fn of_one_input(
    routes: &Routes,
    mut both: [Derivation; 2],
    standard: Standard,
) -> Option<[Derivation; 2]> {
    if both[0].tokens != both[1].tokens {
        return None;
    }
    let mut gaps = vec![Gaps::ALL; both[0].tokens.len() + 1];
    for turn in both.iter().flat_map(|derivation| &derivation.turns) {
        let judge = Judge { routes, standard, rest: &both[0].tokens[turn.position..] };
        gaps[turn.position] = gaps[turn.position].and(judge.turn(turn)?);
        if gaps[turn.position] == Gaps::NONE {
            return None;
        }
    }
    both.iter_mut().for_each(|derivation| derivation.gaps.clone_from(&gaps));
    Some(both)
}

/// Each of its methods gives `None` where a guard is too hard to match.
struct Judge<'a> {
    routes: &'a Routes<'a>,
    standard: Standard,
    /// The tokens from the choice on.
    rest: &'a [TerminalId],
}

impl Judge<'_> {
    /// The gaps before the next token with which the turn can be taken.
    fn turn(&self, turn: &Turn) -> Option<Gaps> {
        let branches = &self.routes.grammar[turn.choice].choice()?.branches;
        let mut gaps = self.open(&branches[turn.branch], turn.context)?;
        if self.standard == Standard::Grammar {
            return Some(gaps);
        } else if Some(branches[turn.branch].level) == turn.context.unchained {
            return Some(Gaps::NONE);
        }
        let arms = &self.routes.decision(turn.choice).arms;
        for arm in arms.iter().filter(|arm| arm.tokens.contains(self.token(0))) {
            let commits = match arm.test {
                Test::None => true,
                Test::Resolver => false,
                Test::Lookahead(root) => self.passes(root),
                Test::Predict => !arm.contested.contains(self.token(0)),
            };
            if arm.branch < turn.branch && commits {
                gaps = gaps.without(self.open(&branches[arm.branch], turn.context)?);
            }
        }
        Some(gaps)
    }

    /// The gaps with which the rank and the conditions of `branch` admit it.
    fn open(&self, branch: &Branch, context: Context) -> Option<Gaps> {
        let counts_rank = self.standard == Standard::Parser || !context.is_last_operand;
        let is_too_loose = counts_rank && (1..context.level).contains(&branch.level);
        let mut gaps = Gaps::all_if(!is_too_loose);
        for condition in &branch.conditions {
            gaps = gaps.and(match *condition {
                Condition::Gap(gap) => Gaps::of(gap),
                Condition::Flag { index, value, .. } => Gaps::all_if(context.flag(index) == value),
                Condition::Next { ref tokens, is_negated } => {
                    Gaps::all_if(tokens.contains(self.token(0)) != is_negated)
                }
                Condition::Ahead { start, is_negated } => {
                    Gaps::all_if(self.begins_with(start)? != is_negated)
                }
            });
        }
        Some(gaps)
    }

    /// Whether the test of a `LOOKAHEAD(k)` takes its branch.
    fn passes(&self, mut probe: usize) -> bool {
        for distance in 0.. {
            let cases = &self.routes.lookaheads.probes[probe];
            match cases.iter().find(|(token, _)| *token == self.token(distance)) {
                Some(&(_, Verdict::Probe(next))) => probe = next,
                Some((_, Verdict::Take)) => return true,
                None => break,
            }
        }
        false
    }

    /// Whether the next tokens begin with the piece of grammar at `start`.
    fn begins_with(&self, start: StateId) -> Option<bool> {
        let Routes { grammar, sets, .. } = self.routes;
        // A state, how many tokens have been read, and the states to return to.
        let mut work = vec![(start, 0, Vec::new())];
        for _ in 0..GUARD_STEPS {
            let Some((state, read, mut returns)) = work.pop() else { return Some(false) };
            if !sets.is_nullable(state) && !sets.first(state).contains(self.token(read)) {
                continue;
            }
            match &grammar[state].step {
                Step::Terminal { next, .. } | Step::Any { next } => {
                    work.push((*next, read + 1, returns));
                }
                Step::Call { callee, next, .. } => {
                    returns.push(*next);
                    work.push((grammar[*callee].entry, read, returns));
                }
                Step::Choice(choice) => {
                    work.extend(
                        choice.branches.iter().map(|it| (it.target, read, returns.clone())),
                    );
                }
                Step::Return => match returns.pop() {
                    Some(next) => work.push((next, read, returns)),
                    None => return Some(true),
                },
            }
        }
        None
    }

    fn token(&self, distance: usize) -> TerminalId {
        self.rest.get(distance).copied().unwrap_or(TerminalId::EOF)
    }
}
