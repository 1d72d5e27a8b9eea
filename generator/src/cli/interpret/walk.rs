//! Walks the tables as generated code would run, on the same engine, with its open productions on the heap.

use std::collections::BTreeMap;

use super::tree::{Builder, Tree};
use crate::grammar::{self, Grammar};
use crate::runtime::diagnostic::Diagnostic;
use crate::runtime::engine::Engine;
use crate::runtime::expected::Place;
use crate::runtime::frame::Call;
use crate::runtime::scan::Scan;
use crate::runtime::stepper::{Room, Stepper};
use crate::runtime::tables::{self as rt, Arm, ArmId, Condition, Role, StateId, Step, Test};
use crate::runtime::token::{EOF, INVALID, Origin, Span, Token};
use crate::source;
use crate::tables::Tables;

pub struct Outcome<'g> {
    pub tree: Tree<'g>,
    pub errors: Vec<Diagnostic>,
    /// For each syntax error its span, the text that its repair drops, and the kinds that it puts there.
    pub repairs: Vec<(Span, Span, Vec<u16>)>,
    /// The kinds that could have come at the cursor, if a token begins there.
    pub expected: Vec<u16>,
    /// The last `IF` that counted as true before the first error, and the token at which it did.
    pub assumed: Option<(source::Span, Span)>,
    /// By choice.
    pub costs: BTreeMap<grammar::StateId, Cost>,
}

/// What looking ahead at one choice has taken.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub looks: usize,
    pub tokens: usize,
    pub steps: u64,
    /// The most tokens of one look, and the token at which that began.
    pub longest: (usize, Span),
}

pub fn walk<'g, S: Scan<Kind = u16>>(
    grammar: &'g Grammar,
    decided: &Tables,
    tables: &rt::Tables,
    source: &str,
    scanner: S,
    cursor: Option<usize>,
) -> Outcome<'g> {
    let start = Token::new(EOF, Span::default());
    let mut walk = Walk {
        grammar,
        decided,
        tables,
        engine: Engine::new(tables, source, scanner),
        t: start,
        la: start,
        calls: Vec::new(),
        rounds: Vec::new(),
        tree: Builder::new(grammar),
        cursor,
        expected: Vec::new(),
        assumed: None,
        costs: BTreeMap::new(),
    };
    walk.run(StateId(grammar.entries[0].state.0));
    let Walk { mut engine, tree, expected, assumed, costs, .. } = walk;
    let repairs = std::mem::take(&mut engine.log.get_mut().repairs);
    let errors = engine.finish((), ()).diagnostics;
    Outcome { tree: tree.finish(), errors, repairs, expected, assumed, costs }
}

struct Walk<'a, 'g, S: Scan> {
    grammar: &'a Grammar,
    decided: &'a Tables,
    tables: &'a rt::Tables<'a>,
    engine: Engine<'a, S>,
    t: Token<u16>,
    la: Token<u16>,
    /// The outermost comes first.
    calls: Vec<Call>,
    rounds: Vec<Round>,
    tree: Builder<'g>,
    /// `None` once it is passed.
    cursor: Option<usize>,
    expected: Vec<u16>,
    assumed: Option<(source::Span, Span)>,
    costs: BTreeMap<grammar::StateId, Cost>,
}

/// The start of the last round of an open loop that may stall.
#[derive(Clone, Copy, PartialEq)]
struct Round {
    calls: usize,
    choice: grammar::StateId,
    tokens: [Token<u16>; 2],
}

impl<S: Scan<Kind = u16>> Walk<'_, '_, S> {
    fn run(&mut self, mut state: StateId) {
        self.engine.start(state, 0);
        self.fetch(state);
        loop {
            state = match self.tables.step(state) {
                Step::Read { kind, next } => {
                    self.look(state);
                    if self.calls.is_empty() {
                        return;
                    }
                    self.t = self.la;
                    if kind != INVALID {
                        // A soft keyword that is read as a name is one.
                        self.t.kind = kind;
                    }
                    self.tree.token(grammar::StateId(state.0), self.t);
                    self.engine.stream.pass(self.t);
                    self.fetch(next);
                    next
                }
                Step::Call { callee, .. } => {
                    self.descend(state);
                    self.tables.entry(callee)
                }
                Step::Choose { fallback, .. } => {
                    let choice = self.original(state);
                    let decision = self.decided.decision(choice);
                    let arm = self.choose(state, choice);
                    let index = |arm: ArmId| (arm.0 - self.decided.first_arm(choice)) as usize;
                    self.tree.branch(
                        choice,
                        arm.map_or(decision.fallback, |it| decision.arms[index(it)].branch),
                    );
                    arm.map_or(fallback, |arm| self.tables.arm(arm).target)
                }
                Step::Return => {
                    let Some(call) = self.calls.pop() else { return };
                    self.tree.leave();
                    self.tables.after(call.state)
                }
            };
        }
    }

    /// The choice in the grammar that `state` is, or is a copy of.
    fn original(&self, state: StateId) -> grammar::StateId {
        if (state.0 as usize) < self.grammar.states.len() {
            return grammar::StateId(state.0);
        }
        let copy = self.decided.barred.iter().find(|(_, copy)| **copy == state);
        copy.expect("the other states are copies").0.0
    }

    fn descend(&mut self, state: StateId) {
        let nests = self.tables.has(state, rt::NESTS);
        let (depth, flags) = self.calls.last().map_or((0, 0), |call| (call.depth, call.flags));
        let depth = depth + u32::from(nests);
        if nests
            && self.engine.is_too_deep(depth, 0)
            && self.engine.refuse_depth(state, &mut innermost_first(&self.calls), depth, self.la)
        {
            self.fetch(state);
        }
        self.calls.push(Call { state, flags: self.tables.flags(state, flags), depth });
        self.tree.enter(grammar::StateId(state.0));
    }

    /// The arm to take, or `None` for the fallback.
    fn choose(&mut self, state: StateId, choice: grammar::StateId) -> Option<ArmId> {
        let decision = self.decided.decision(choice);
        let round = Round { calls: self.calls.len(), choice, tokens: [self.t, self.la] };
        if self.rounds.pop_if(|last| (last.calls, last.choice) == (round.calls, choice))
            == Some(round)
        {
            return None;
        }
        let Step::Choose { arms: (first, end), barred, .. } = self.tables.step(state) else {
            unreachable!("it is a choice")
        };
        let arm = loop {
            self.look(state);
            let kind = if decision.is_contested {
                Engine::<S>::deciding_kind(&self.la)
            } else {
                self.la.kind
            };
            let (tables, winner) = (self.tables, &mut None);
            let mut arms = (first.0..end.0)
                .map(ArmId)
                .filter(|&it| tables.contains(tables.arm(it).tokens, kind));
            let arm = arms.find(|&arm| self.admits(state, arm, winner));
            self.count_cost(choice);
            if arm.is_some() || !tables.has(state, rt::FILTERED) || !self.recover(state) {
                break arm?;
            }
        };

        if decision.may_stall {
            self.rounds.push(round);
            self.engine.begin_round(state, self.la);
        }
        if barred > 0 && self.tables.arm(arm).level == barred {
            self.engine.refuse_chain(self.la);
        }
        let branches = &self.grammar[choice].choice().expect("it is a choice").branches;
        let branch = &branches[decision.arms[(arm.0 - first.0) as usize].branch];
        if let (Some(guard), Some(_), false) =
            (&branch.guard, branch.resolver(), self.engine.has_errors())
        {
            self.assumed = Some((guard.span, self.la.span));
        }
        Some(arm)
    }

    fn admits(&mut self, state: StateId, id: ArmId, winner: &mut Option<ArmId>) -> bool {
        let (tables, engine, pair) = (self.tables, &mut self.engine, (self.t, self.la));
        let (arm @ &Arm { conditions, test, .. }, call) =
            (tables.arm(id), self.calls[self.calls.len() - 1]);
        let holds = |condition: &Condition| match *condition {
            Condition::Flag(..) => true,
            Condition::Gap(gap) => engine.stream.has_gap(&engine.stream.la(pair), gap),
            Condition::Ahead(piece, wanted) => engine.is_ahead(piece, call, pair) == wanted,
        };
        tables.allows(arm, tables.level(call.state), call.flags)
            && tables.conditions[conditions as usize].iter().all(holds)
            && match test {
                Test::Always | Test::Resolver => true,
                Test::Lookahead(root) => engine.looks_ahead(root, pair),
                Test::Predict(..) => {
                    engine.predicts(tables, (state, id), innermost_first(&self.calls), pair, winner)
                }
            }
    }

    fn count_cost(&mut self, choice: grammar::StateId) {
        let (tokens, steps) = std::mem::take(&mut self.engine.looking.cost);
        if tokens > 0 || steps > 0 {
            let cost = self.costs.entry(choice).or_default();
            (cost.looks, cost.tokens, cost.steps) =
                (cost.looks + 1, cost.tokens + tokens, cost.steps + steps);
            if tokens > cost.longest.0 {
                cost.longest = (tokens, self.la.span);
            }
        }
    }

    fn look(&mut self, state: StateId) {
        if !self.engine.fits(self.tables, state, innermost_first(&self.calls), &self.la) {
            self.recover(state);
        }
    }

    fn recover(&mut self, state: StateId) -> bool {
        let is_mended =
            self.engine.recover(state, &mut innermost_first(&self.calls), (self.t, self.la));
        if is_mended {
            self.fetch(state);
        }
        is_mended
    }

    /// Takes the next token, for a parser that stands at `state`.
    fn fetch(&mut self, state: StateId) {
        loop {
            self.la = self.engine.take(state, &mut innermost_first(&self.calls), self.t.span.end);
            if self.tables.role(self.la.kind) != Role::Pragma {
                break;
            }
        }
        let Span { start, end } = self.la.span;
        if self.cursor == Some(start) && start < end {
            (self.expected, self.cursor) = (self.expected_here(state), None);
        }
    }

    /// The kinds that can be read at `state`, or in the branches that looking ahead has ruled out here.
    fn expected_here(&self, state: StateId) -> Vec<u16> {
        let mut places = vec![Place { state, calls: innermost_first(&self.calls).collect() }];
        let (room, calls) = (&mut Room::default(), &mut innermost_first(&self.calls));
        room.reset(usize::MAX, 1_000_000);
        let stepper = &mut Stepper::new(&self.engine.stream, room, calls);
        let mut kinds = self.engine.missed.at(stepper, self.la.span.start, &mut places);
        kinds.extend(places.iter().flat_map(|place| self.expected_at(place)));
        kinds.sort_unstable();
        kinds.dedup();
        kinds
    }

    fn expected_at(&self, &Place { state, ref calls }: &Place) -> Vec<u16> {
        let (stream, room, calls) =
            (&self.engine.stream, &mut Room::default(), &mut calls.iter().copied());
        room.reset(usize::MAX, 1_000_000);
        let mut stepper = Stepper::new(stream, room, calls);
        let (parser, cursor) = ([stepper.parser(state)], stream.before((self.t, self.la)));
        // What would follow is not known.
        stepper.is_asking = true;
        let can_be_read = |&kind: &u16| {
            let mut reached = Vec::new();
            stepper.read(&parser, &stream.invent(cursor, kind, Origin::Insertion), &mut reached);
            !reached.is_empty()
        };
        (0..self.tables.terminals.len() as u16).filter(can_be_read).collect()
    }
}

fn innermost_first(calls: &[Call]) -> impl Iterator<Item = Call> + Clone {
    calls.iter().rev().copied()
}
