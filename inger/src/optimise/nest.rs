//! What the passes on loops share. Each loop is given a preheader: one block through which it is
//! entered, and that leads nowhere else.

use crate::flow::{Dominators, Graph, Incoming, LoopId, Loops};
use crate::ir::{Binary, BlockId, Condition, Edge, Exit, Function, IdVec, Op, Type, Value};

/// More would not find registers.
const MOST_COUNTERS: usize = 16;

/// The flow of a function whose loops have preheaders.
pub struct Nest {
    pub graph: Graph,
    pub dominators: Dominators,
    pub loops: Loops,
}

/// A parameter of a loop's header that grows by a constant in each round.
pub struct Counter {
    pub header: BlockId,
    pub entry: Incoming,
    pub back: Incoming,
    pub param: Value,
    /// What the two edges pass for it.
    pub first: Value,
    pub next: Value,
    pub step: i64,
}

/// A loop goes round again while its counter plus `ahead` stands in `condition` to `bound`.
#[derive(Clone, Copy, PartialEq)]
pub struct Limit {
    pub ahead: i64,
    pub condition: Condition,
    pub bound: Value,
}

impl Counter {
    /// The test before the edge back, if it is on this counter.
    pub fn limit(&self, function: &Function) -> Option<Limit> {
        let Exit::Branch(test) = function.blocks[self.back.from].exit else { return None };
        let Op::Compare(condition, a, b) = function.op(test) else { return None };
        let condition = if self.back.edge == 0 { condition } else { condition.negated() };
        [(a, condition, b), (b, condition.swapped(), a)].into_iter().find_map(
            |(tested, condition, bound)| {
                let (counter, ahead) =
                    function.with_number(Binary::Add, tested).unwrap_or((tested, 0));
                (counter == self.param).then_some(Limit { ahead, condition, bound })
            },
        )
    }

    /// After how many rounds that test ends the loop, if the counter is an `Int` between constants.
    pub fn rounds(&self, function: &Function) -> Option<i64> {
        let limit = self.limit(function).filter(|_| function.ty(self.param) == Type::Int)?;
        let (first, bound) =
            (function.integer(self.first)? + limit.ahead, function.integer(limit.bound)?);
        let (step, distance) = (self.step.abs(), (bound - first) * self.step.signum());
        let again = match if self.step > 0 { limit.condition } else { limit.condition.swapped() } {
            _ if step == 0 => return None,
            Condition::Less => (distance + step - 1).div_euclid(step).max(0),
            Condition::LessEqual => (distance + step).div_euclid(step).max(0),
            Condition::NotEqual if distance >= 0 && distance % step == 0 => distance / step,
            _ => return None,
        };
        let never_wraps =
            [first, first + again * self.step].iter().all(|&it| i32::try_from(it).is_ok());
        never_wraps.then_some(again + 1)
    }

    /// Adds another counter to the loop.
    pub fn add_companion(&self, function: &mut Function, first: Value, step: Value) -> Value {
        let ty = function.ty(first);
        let param = function.add_param(self.header, ty);
        let location = function.values[self.next].location;
        let next =
            function.append(self.back.from, Op::Binary(Binary::Add, param, step), ty, location);
        for (Incoming { from, edge }, argument) in [(self.entry, first), (self.back, next)] {
            function.blocks[from].edges[edge].arguments.push(argument);
        }
        param
    }
}

impl Nest {
    pub fn new(function: &mut Function) -> Self {
        let nest = Nest::of(function);
        let count = function.blocks.len();
        for id in nest.loops.outermost_first() {
            nest.add_preheader(function, id);
        }
        if function.blocks.len() == count { nest } else { Nest::of(function) }
    }

    pub fn preheader(&self, id: LoopId) -> BlockId {
        self.dominators.parent[self.loops.loops[id].header]
    }

    /// Only a loop with one edge back has counters.
    pub fn counters<'f>(
        &self,
        function: &'f Function,
        id: LoopId,
    ) -> impl Iterator<Item = Counter> + use<'f> {
        let (header, preheader) = (self.loops.loops[id].header, self.preheader(id));
        let edges = match self.graph.incoming[header] {
            [entry, back] if entry.from == preheader => Some((entry, back)),
            _ => None,
        };
        let counters =
            function.blocks[header].params.iter().enumerate().filter_map(move |(index, &param)| {
                let (entry, back) = edges?;
                let [first, next] = [entry, back]
                    .map(|each| function.blocks[each.from].edges[each.edge].arguments[index]);
                let (_, step) =
                    function.with_number(Binary::Add, next).filter(|sum| sum.0 == param)?;
                Some(Counter { header, entry, back, param, first, next, step })
            });
        counters.take(MOST_COUNTERS)
    }

    /// For each block, whether it is sure to begin once its innermost loop is entered.
    pub fn certain_blocks(&self, function: &Function) -> IdVec<BlockId, bool> {
        let mut places = IdVec::filled(0, function.blocks.len());
        self.loops.order.iter().enumerate().for_each(|(place, &block)| places[block] = place);
        let mut is_certain = IdVec::filled(false, function.blocks.len());
        for id in self.loops.outermost_first() {
            // How far ahead the blocks so far can jump.
            let mut reach = 0;
            for &block in
                self.loops.blocks(id).iter().take_while(|&&block| self.loops.innermost[block] == id)
            {
                is_certain[block] = reach <= places[block];
                let goes_on = |next| self.loops.contains(id, next) && places[next] > places[block];
                let contents = &function.blocks[block];
                // A call may never return.
                if !contents.successors().all(goes_on)
                    || contents.insts.iter().any(|&inst| function.op(inst).is_call())
                {
                    break;
                }
                reach = contents.successors().map(|next| places[next]).fold(reach, usize::max);
            }
        }
        is_certain
    }

    /// Adds no preheaders.
    pub fn of(function: &Function) -> Self {
        let graph = Graph::new(function);
        let dominators = Dominators::new(function, &graph);
        Nest { loops: Loops::new(&graph, &dominators), graph, dominators }
    }

    fn add_preheader(&self, function: &mut Function, id: LoopId) {
        let header = self.loops.loops[id].header;
        let entries =
            self.graph.incoming[header].iter().filter(|entry| !self.loops.contains(id, entry.from));
        let entries: Vec<Incoming> = entries.copied().collect();
        match entries[..] {
            [only] if function.blocks[only.from].exit == Exit::Jump => {}
            [Incoming { from, edge }] => _ = function.split_edge(from, edge),
            _ => {
                let (preheader, params) =
                    (function.add_block(), function.blocks[header].params.clone());
                let arguments = params
                    .iter()
                    .map(|&param| function.add_param(preheader, function.ty(param)))
                    .collect();
                function.blocks[preheader].set_jump(Edge { target: header, arguments });
                for Incoming { from, edge } in entries {
                    function.blocks[from].edges[edge].target = preheader;
                }
            }
        }
    }
}
