//! Parses on the tables, with no actions: many runners at once, a token at a time. A runner decides
//! as the parser does, but goes both ways at a resolver and at `LOOKAHEAD(ANY)`. Prediction, guards,
//! soft tokens and repair all ask this what the parser could do.
//!
//! Two runners that reach the same state with the same calls have met: they will treat all further
//! input alike, so only the one with the lower label goes on.

use super::frame::Calls;
use super::graph::{BOTTOM, Graph, Label, Link, Node, Runner, SHARED};
use super::map::Map;
use super::scan::Scan;
use super::stream::{Cursor, Next, Stream};
use super::tables::{Arm, ArmId, FILTERED, NULLABLE, StateId, Step, Tables, Test};
use super::token::Token;

/// The memory that a stepper works in, kept from one use to the next.
#[derive(Default)]
pub struct Room {
    pub graph: Graph,
    /// For one token: the lowest label at each state and link, and the node of each call.
    pub seen: Map,
    work: Vec<Runner>,
    /// The runners that the last token has brought to the end, and those that nested too deeply.
    pub ended: Vec<Runner>,
    pub too_deep: Vec<Runner>,
    pub depth_limit: usize,
    pub steps: u64,
    /// Past so many steps, every runner stops.
    pub allowance: u64,
    // only with: lookahead
    /// The outcome has depended on the space before a token.
    pub has_seen_gap: bool,
    // only with: lookahead
    /// It has depended on more than that, the kinds of the runners' tokens and the frames.
    pub has_seen_more: bool,
    // only with: questions
    pub questions: super::questions::Questions,
}

impl Room {
    pub fn new(depth_limit: usize) -> Room {
        let mut room = Room::default();
        room.reset(depth_limit, 0);
        room
    }

    /// Makes it ready for new runners.
    pub fn reset(&mut self, depth_limit: usize, allowance: u64) {
        self.graph.clear(0, 0);
        (self.depth_limit, self.steps, self.allowance) = (depth_limit, 0, allowance);
        // only with: questions
        self.questions.tidy();
    }
}

pub struct Stepper<'a, 'src, S: Scan> {
    pub tables: &'src Tables<'src>,
    pub stream: &'a Stream<'src, S>,
    pub room: &'a mut Room,
    /// The parser's frames that have no node yet.
    pub calls: &'a mut Calls<'a>,
    // only with: soft
    /// It asks what the scanner may give, so nothing after the next token is known.
    pub is_asking: bool,
}

/// Runners, each at its own place in the source.
#[derive(Clone, Default)]
pub struct Field<Context> {
    pub runners: Vec<(Cursor<Context>, Runner)>,
    /// Those that have faced the last token, as they were before it.
    pub faced: Vec<Runner>,
}

impl<Context: Copy> Field<Context> {
    /// The place of the runners that are furthest behind.
    pub fn rear(&self) -> Option<Cursor<Context>> {
        self.runners.iter().map(|it| it.0).min_by_key(|cursor| cursor.offset)
    }

    pub fn roots(&mut self) -> impl Iterator<Item = &mut Runner> {
        self.runners.iter_mut().map(|it| &mut it.1).chain(&mut self.faced)
    }
}

impl<'a, 'src, S: Scan> Stepper<'a, 'src, S> {
    pub fn new(stream: &'a Stream<'src, S>, room: &'a mut Room, calls: &'a mut Calls<'a>) -> Self {
        Stepper {
            tables: stream.tables,
            stream,
            room,
            calls,
            // only with: soft
            is_asking: false,
        }
    }

    /// The runner that stands where the parser does.
    pub fn parser(&mut self, state: StateId) -> Runner {
        Runner { state, link: self.room.graph.fetch(self.tables, self.calls), label: SHARED }
    }

    pub fn is_exhausted(&self) -> bool {
        self.room.steps > self.room.allowance
    }

    /// Has the runners at `cursor` read their next token, and gives that.
    pub fn advance(
        &mut self,
        field: &mut Field<S::Context>,
        cursor: Cursor<S::Context>,
    ) -> Next<S::Context> {
        let Field { runners, faced } = field;
        faced.clear();
        self.room.steps += runners.len() as u64;
        runners.retain(|&(at, runner)| {
            faced.extend((at == cursor).then_some(runner));
            at != cursor
        });
        let stream = self.stream;
        let next = stream.next(cursor, &mut |kind, start| {
            // only with: soft
            if self
                .part(faced, stream.candidate(cursor, kind, start), |it| runners.push((cursor, it)))
            {
                return true;
            }
            false
        });
        self.read(faced, &next, runners);
        next
    }

    /// The token that `runner` sees at `cursor`. The pragmas before it are added to `pragmas`.
    pub fn next_for(
        &mut self,
        runner: Runner,
        cursor: Cursor<S::Context>,
        pragmas: &mut Vec<Token<u16>>,
    ) -> Next<S::Context> {
        let stream = self.stream;
        let wants = &mut |kind, start| {
            // only with: soft
            if self.wants(runner, &stream.candidate(cursor, kind, start)).0 {
                return true;
            }
            false
        };
        stream.next_with_pragmas(cursor, wants, |pragma| pragmas.push(pragma))
    }

    /// Adds to `reached` each runner that reading `next` makes of `from`.
    pub fn read(
        &mut self,
        from: &[Runner],
        next: &Next<S::Context>,
        reached: &mut Vec<(Cursor<S::Context>, Runner)>,
    ) {
        self.begin();
        self.room.work.extend(from.iter().rev());
        self.run(next, &[], reached);
    }

    pub fn begin(&mut self) {
        self.room.seen.clear();
        self.room.ended.clear();
        self.room.too_deep.clear();
    }

    // only with: lookahead
    /// Like `read`, with a runner for each way through a choice from `arm` on, labelled by its arm.
    /// The way out of an option or a loop has the label after the last arm's.
    pub fn read_branches(
        &mut self,
        at: Runner,
        arm: ArmId,
        empty_rounds: &[StateId],
        next: &Next<S::Context>,
        reached: &mut Vec<(Cursor<S::Context>, Runner)>,
    ) {
        self.begin();
        // A branch that comes back here without reading anything is of no use.
        self.room.seen.entry([at.state.0, at.link.0, 0, 0], 0);
        self.branch_out(at, arm, next, |arm| arm.0);
        self.run(next, empty_rounds, reached);
    }

    /// Follows all runners in the work list up to `next`. None gets past a state in `closed`.
    fn run(
        &mut self,
        next: &Next<S::Context>,
        closed: &[StateId],
        reached: &mut Vec<(Cursor<S::Context>, Runner)>,
    ) {
        let (tables, kind) = (self.tables, next.token.kind);
        let (first_node, first_reached) = (self.room.graph.nodes.len(), reached.len());
        while let Some(runner) = self.room.work.pop() {
            self.room.steps += 1;
            let Runner { state, link, label } = runner;
            if !tables.starts(state, kind) && !tables.has(state, NULLABLE) || self.is_exhausted() {
                continue;
            }
            let (lowest, is_new) = self.room.seen.entry([state.0, link.0, 0, 0], label);
            if !is_new && *lowest <= label {
                continue;
            }
            *lowest = label;
            match tables.step(state) {
                Step::Read { kind: own, next: state } => {
                    // only with: soft
                    if self.is_asking && own != kind && tables.contains(tables.soft, kind) {
                        continue;
                    }
                    let is_twin = |it: &&mut (_, Runner)| (it.1.state, it.1.link) == (state, link);
                    let twins = if is_new { &mut [][..] } else { &mut reached[first_reached..] };
                    twins
                        .iter_mut()
                        .filter(is_twin)
                        .for_each(|it| it.1.label = it.1.label.min(label));
                    reached.extend(is_new.then_some((next.after, Runner { state, ..runner })));
                }
                Step::Choose { .. } if closed.contains(&state) => {}
                Step::Choose { arms, .. } => self.branch_out(runner, arms.0, next, |_| label),
                Step::Call { callee, .. } => self.call(runner, tables.entry(callee), is_new),
                Step::Return if link == BOTTOM => self.room.ended.push(runner),
                Step::Return => {
                    let Room { graph, work, .. } = &mut *self.room;
                    graph.fetch_below(link, tables, self.calls);
                    graph.nodes[link.0 as usize].has_returned = true;
                    let callers = graph.callers(runner);
                    work.extend(callers.map(|it| Runner { state: tables.after(it.state), ..it }));
                }
            }
        }
        self.room.graph.settle(first_node);
    }

    fn call(&mut self, caller: Runner, entry: StateId, is_new: bool) {
        let Room { graph, seen, work, too_deep, depth_limit, .. } = &mut *self.room;
        let [level, flags, depth] = graph.callee(self.tables, caller);
        if depth as usize > *depth_limit {
            return too_deep.push(caller);
        }
        let (link, is_first) = seen.entry([entry.0, level, flags, 1], graph.nodes.len() as u32);
        let link = Link(*link);
        if is_first {
            work.push(Runner { state: entry, link: graph.add(level, flags, depth), label: SHARED });
        }
        if is_new {
            graph.connect(link, caller);
        } else {
            graph.relabel(link, caller);
        }
        let node = &mut graph.nodes[link.0 as usize];
        node.depth = node.depth.min(depth);
        if node.has_returned {
            work.push(Runner { state: self.tables.after(caller.state), ..caller });
        }
    }

    /// Starts a runner on each way that the parser might take at a choice, from the arm `from` on.
    fn branch_out(
        &mut self,
        at: Runner,
        from: ArmId,
        next: &Next<S::Context>,
        label: impl Fn(ArmId) -> Label,
    ) {
        let Step::Choose { arms: (_, end), fallback, barred } = self.tables.step(at.state) else {
            unreachable!("only a choice has arms")
        };
        let (node, first) = (self.room.graph[at.link], self.room.work.len());
        let mut has_fallback = !self.tables.has(at.state, FILTERED);
        for id in (from.0..end.0).map(ArmId) {
            let arm = self.tables.arm(id);
            if !self.tables.contains(arm.tokens, next.token.kind) || !self.admits(arm, node, next) {
                continue;
            }
            if arm.level == 0 || arm.level != barred {
                self.room.work.push(Runner { state: arm.target, link: at.link, label: label(id) });
            }
            if self.commits(arm, next) {
                has_fallback = false;
                break;
            }
        }
        let work = &mut self.room.work;
        // A fallback that has an arm of its own has had its chance.
        if has_fallback && work[first..].iter().all(|runner| runner.state != fallback) {
            work.push(Runner { state: fallback, link: at.link, label: label(end) });
        }
        work[first..].reverse();
    }

    /// Whether the rank, the flags, the guards and the `LOOKAHEAD(k)` of `arm` allow it.
    pub fn admits(&mut self, arm: &Arm, node: Node, next: &Next<S::Context>) -> bool {
        if !self.tables.allows(arm, node.level, node.flags) {
            return false;
        }
        // only with: conditions
        if !self.passes_guards(arm, node.flags, next) {
            return false;
        }
        // only with: probes
        if let (Test::Lookahead(root), false) = (arm.test, self.is_blind()) {
            // only with: lookahead
            self.room.has_seen_more |= true;
            return super::probe::test(self.stream, root, *next).is_ok();
        }
        true
    }

    /// Whether the parser tries no later arm once `arm` is admitted.
    fn commits(&self, arm: &Arm, next: &Next<S::Context>) -> bool {
        match arm.test {
            Test::Always => arm.conditions == 0 || !self.is_blind() || !self.looks_further(arm),
            Test::Resolver => false,
            // only with: probes
            Test::Lookahead(_) => !self.is_blind(),
            // only with: lookahead
            Test::Predict(contested, _) => !self.tables.contains(contested, next.token.kind),
        }
    }

    /// Whether a guard of `arm` may need more than the next token.
    fn looks_further(&self, arm: &Arm) -> bool {
        // only with: conditions
        for condition in self.tables.conditions[arm.conditions as usize] {
            if matches!(condition, super::tables::Condition::Ahead(..)) {
                return true;
            }
        }
        false
    }

    /// Whether the tokens after the next are not known.
    pub fn is_blind(&self) -> bool {
        // only with: soft
        if self.is_asking {
            return true;
        }
        false
    }
}
