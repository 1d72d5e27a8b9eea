//! All the parsers that could be at work after some tokens, as one set of stacks that is advanced a
//! token at a time. Stacks share their lower parts and equal sets are one node, so a step takes
//! polynomial time on any grammar, however ambiguous or left-recursive.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{self, Edge};
use super::{Sets, Shortest};
use crate::grammar::{Grammar, ProductionId, StateId, Step, TerminalId, TokenSet};

/// A set of stacks: a list of tops, each with the set of what lies below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(u32);

type Top = (StateId, Node);

/// Below a top whose callers are unknown: any use of its production may follow.
const ANY_CALLER: Node = Node(0);

/// The facts about calls that every search shares.
pub struct Calls {
    /// By production: the reachable calls of it, but for the operands that precedence settles.
    pub callers: Vec<Vec<StateId>>,
    /// By production: lower than that of all it can begin with, unless they are on one cycle.
    pub ranks: Vec<usize>,
    /// By production: whether it lies on a cycle of left recursion that is an error.
    pub left_recursive: Vec<bool>,
}

impl Calls {
    pub fn new(
        grammar: &Grammar,
        shortest: &Shortest,
        reachable: &[bool],
        left_recursive: &[bool],
    ) -> Calls {
        let count = grammar.productions.len();
        let mut callers = vec![Vec::new(); count];
        for (id, state) in grammar.states() {
            if let Step::Call { callee, .. } = state.step
                && super::sets::counts_for_follow(state, reachable)
            {
                callers[callee.index()].push(id);
            }
        }
        let mut leading: Vec<Edge> = Vec::new();
        let mut seen = vec![false; grammar.states.len()];
        for (caller, production) in grammar.productions() {
            let mut work = vec![production.entry];
            while let Some(state) = work.pop() {
                if !std::mem::replace(&mut seen[state.index()], true) {
                    if let Step::Call { callee, .. } = grammar[state].step {
                        leading.push((caller.0, callee.0));
                    }
                    work.extend(shortest.skips(grammar, state));
                }
            }
        }
        let mut ranks = vec![0; count];
        for (rank, component) in graph::components(count, &leading).iter().rev().enumerate() {
            component.iter().for_each(|&production| ranks[production] = rank);
        }
        Calls { callers, ranks, left_recursive: left_recursive.to_vec() }
    }
}

pub struct Stacks<'g> {
    grammar: &'g Grammar,
    shortest: &'g Shortest,
    sets: &'g Sets,
    calls: &'g Calls,
    nodes: Vec<Rc<[Top]>>,
    known: FxHashMap<Rc<[Top]>, Node>,
    fronts: FxHashMap<Node, Rc<Front>>,
    steps: FxHashMap<(Node, TerminalId), Node>,
    work_done: usize,
}

/// The tops that can read the next token, also after returns, and what they can read.
struct Front {
    tops: Vec<Top>,
    tokens: TokenSet,
}

impl<'g> Stacks<'g> {
    pub fn new(
        grammar: &'g Grammar,
        shortest: &'g Shortest,
        sets: &'g Sets,
        calls: &'g Calls,
    ) -> Stacks<'g> {
        Stacks {
            grammar,
            shortest,
            sets,
            calls,
            nodes: vec![Rc::from([])],
            known: FxHashMap::default(),
            fronts: FxHashMap::default(),
            steps: FxHashMap::default(),
            work_done: 0,
        }
    }

    /// The parsers that are at one of `states`, whoever has called them.
    pub fn at(&mut self, states: impl IntoIterator<Item = StateId>) -> Node {
        self.node(states.into_iter().map(|state| (state, ANY_CALLER)).collect())
    }

    /// How many tops were visited so far, for searches to bound themselves by.
    pub fn work_done(&self) -> usize {
        self.work_done
    }

    pub fn next_tokens(&mut self, node: Node) -> TokenSet {
        self.front(node).tokens.clone()
    }

    /// Whether what comes from `state` on can begin with `tokens`.
    pub fn can_read(&mut self, state: StateId, tokens: &[TerminalId]) -> bool {
        let start = self.at([state]);
        tokens.iter().fold(start, |node, &token| self.after(node, token)) != self.at([])
    }

    /// The parsers that can read `token`, once they have.
    pub fn after(&mut self, node: Node, token: TerminalId) -> Node {
        self.work_done += 1;
        if let Some(&known) = self.steps.get(&(node, token)) {
            return known;
        }
        let Stacks { grammar, shortest, sets, calls, .. } = *self;
        let mut work = self.front(node).tops.clone();
        let (mut read, mut seen) = (Vec::new(), FxHashSet::default());
        // A production is entered once, when all who call it here are known.
        let mut waiting: BTreeMap<(usize, ProductionId), Vec<Top>> = BTreeMap::new();
        let mut cyclic: FxHashMap<ProductionId, Node> = FxHashMap::default();
        loop {
            while let Some((state, below)) = work.pop() {
                self.work_done += 1;
                if !sets.first(state).contains(token) || !seen.insert((state, below)) {
                    continue;
                }
                match grammar[state].step {
                    Step::Terminal { next, .. } | Step::Any { next } => read.push((next, below)),
                    Step::Call { callee, next, .. }
                        if sets.first(grammar[callee].entry).contains(token) =>
                    {
                        let key = (calls.ranks[callee.index()], callee);
                        waiting.entry(key).or_default().push((next, below));
                    }
                    _ => {}
                }
                work.extend(shortest.skips(grammar, state).map(|next| (next, below)));
            }
            let Some(((_, callee), mut returns)) = waiting.pop_first() else { break };
            let below = if calls.left_recursive[callee.index()] {
                // Its callers come to light only as it is entered, so its node grows in place.
                let below = *cyclic.entry(callee).or_insert_with(|| self.push(Rc::from([])));
                returns.extend(self.nodes[below.0 as usize].iter());
                self.nodes[below.0 as usize] = returns.into();
                below
            } else {
                self.node(returns)
            };
            work.push((grammar[callee].entry, below));
        }
        let after = self.node(read);
        self.steps.insert((node, token), after);
        after
    }

    fn front(&mut self, node: Node) -> Rc<Front> {
        if let Some(front) = self.fronts.get(&node) {
            return Rc::clone(front);
        }
        let (grammar, sets) = (self.grammar, self.sets);
        let mut front = Front { tops: Vec::new(), tokens: TokenSet::default() };
        let mut work = self.nodes[node.0 as usize].to_vec();
        let (mut popped, mut left) = (FxHashSet::default(), FxHashSet::default());
        while let Some((state, below)) = work.pop() {
            self.work_done += 1;
            if !sets.first(state).is_empty() {
                front.tokens.unite(sets.first(state));
                front.tops.push((state, below));
            }
            match grammar[state].owner.filter(|_| sets.is_nullable(state)) {
                Some(owner) if below == ANY_CALLER && left.insert(owner) => {
                    let calls = self.calls.callers[owner.index()].iter();
                    let returns = calls.filter_map(|&call| grammar[call].next());
                    work.extend(returns.map(|next| (next, ANY_CALLER)));
                }
                Some(_) if popped.insert(below) => work.extend(self.nodes[below.0 as usize].iter()),
                _ => {}
            }
        }
        Rc::clone(self.fronts.entry(node).or_insert(Rc::new(front)))
    }

    fn node(&mut self, mut tops: Vec<Top>) -> Node {
        tops.sort_unstable();
        tops.dedup();
        if let Some(&node) = self.known.get(&tops[..]) {
            return node;
        }
        let tops: Rc<[Top]> = tops.into();
        let node = self.push(Rc::clone(&tops));
        self.known.insert(tops, node);
        node
    }

    fn push(&mut self, tops: Rc<[Top]>) -> Node {
        self.nodes.push(tops);
        Node(self.nodes.len() as u32 - 1)
    }
}
