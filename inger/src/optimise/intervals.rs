//! The ranges of the `Int`s that some values depend on, also round the loops that they pass through:
//! in `h = (h * 31 + s[i]) % 1009` nothing is ever negative.
//!
//! Ranges begin as narrow as can be, and grow until they hold all that their operands can give. One
//! that still grows after a few rounds jumps as far as the tests on its way allow.

use rustc_hash::FxHashMap;

use super::decide::edges_above;
use super::nest::Nest;
use super::range::Range;
use crate::flow::Incoming;
use crate::ir::{Binary, BlockId, Condition, Exit, Function, IdVec, Op, Type, Value};

/// For so many rounds ranges grow by steps.
const EXACT_ROUNDS: usize = 2;
/// If they have not settled by then, nothing is known.
const MOST_ROUNDS: usize = 10;
/// Nor is anything known of a parameter that more edges lead to, or that has more before it.
const MOST_ENTRIES: usize = 16;
const MOST_PARAMS: usize = 32;

type Of<'a> = &'a mut dyn FnMut(Value) -> Range;

/// The range of each value where a block uses it. `given` tells some by other means.
pub fn ranges_at(
    function: &Function,
    nest: &Nest,
    homes: &IdVec<Value, BlockId>,
    uses: &[(Value, BlockId)],
    mut given: impl FnMut(Value) -> Option<Range>,
) -> Vec<Range> {
    let mut places = IdVec::filled(0, function.blocks.len());
    nest.graph.order.iter().enumerate().for_each(|(place, &block)| places[block] = place);
    let flow = Flow { function, nest, homes, places };

    let (mut ranges, mut work) = (FxHashMap::default(), Vec::new());
    let mut is_open = IdVec::filled(false, function.values.len());
    let ask = |work: &mut Vec<Value>, value| {
        work.push(value);
        Range::ALL
    };
    uses.iter().for_each(|&(value, at)| _ = flow.at(value, at, &mut |it| ask(&mut work, it)));
    while let Some(value) = work.pop() {
        if is_open[value] || ranges.contains_key(&value) || function.ty(value) != Type::Int {
            continue;
        }
        let number = function.integer(value).map(|it| Range { low: it, high: it });
        match number.or_else(|| given(value)) {
            Some(range) => _ = ranges.insert(value, range),
            None => {
                is_open[value] = true;
                flow.next_range(value, Some(Range::ALL), false, &mut |it| ask(&mut work, it));
            }
        }
    }

    let blocks = nest.graph.order.iter().map(|&block| &function.blocks[block]);
    let values = blocks.flat_map(|block| block.params.iter().chain(&block.insts));
    let open: Vec<Value> = values.copied().filter(|&value| is_open[value]).collect();
    let lookup = |ranges: &FxHashMap<_, _>, value| *ranges.get(&value).unwrap_or(&Range::ALL);
    let has_settled = (0..MOST_ROUNDS).any(|round| {
        let mut grew = false;
        for &value in &open {
            let old = ranges.get(&value).copied();
            let new =
                flow.next_range(value, old, round >= EXACT_ROUNDS, &mut |it| lookup(&ranges, it));
            grew |= ranges.insert(value, new) != Some(new);
        }
        !grew
    });
    if !has_settled {
        ranges.retain(|&value, _| !is_open[value]);
    }
    uses.iter().map(|&(value, at)| flow.at(value, at, &mut |it| lookup(&ranges, it))).collect()
}

struct Flow<'a> {
    function: &'a Function,
    nest: &'a Nest,
    homes: &'a IdVec<Value, BlockId>,
    /// In reverse postorder.
    places: IdVec<BlockId, usize>,
}

impl Flow<'_> {
    /// `old`, with all that a value can be if `of` has the ranges of the others.
    fn next_range(&self, value: Value, old: Option<Range>, jumps: bool, of: Of) -> Range {
        let (function, home) = (self.function, self.homes[value]);
        let join = |a: Option<Range>, b: Range| Some(a.map_or(b, |a| a.with(b)));
        if function.op(value) != Op::Param {
            let new = Range::of(function, value, &mut |operand| self.at(operand, home, of));
            return old.map_or(new, |old| old.with(new));
        }
        let (params, ways) = (&function.blocks[home].params, &self.nest.graph.incoming[home]);
        let index = params.iter().take(MOST_PARAMS).position(|&param| param == value);
        let Some(index) = index.filter(|_| ways.len() <= MOST_ENTRIES) else { return Range::ALL };
        let mut new = old;
        for &way in ways {
            let argument = function.blocks[way.from].edges[way.edge].arguments[index];
            let tested = |range, of: Of| self.tested(argument, range, way.from, Some(way), of);
            let leads_back = self.places[way.from] >= self.places[home];
            match old {
                None if leads_back => {}
                Some(old) if leads_back && jumps => {
                    let range = tested(of(argument), of);
                    let least = if range.low >= 0 { 0 } else { Range::ALL.low };
                    let low = if range.low < old.low { least } else { range.low };
                    let high = if range.high > old.high { Range::ALL.high } else { range.high };
                    new = join(new, tested(Range { low, high }, of));
                }
                _ => new = join(new, tested(of(argument), of)),
            }
        }
        new.unwrap_or(Range::ALL)
    }

    fn at(&self, value: Value, block: BlockId, of: Of) -> Range {
        self.tested(value, of(value), block, None, of)
    }

    /// What the branches on the way to a block, and on an edge from it, leave of a value's range.
    fn tested(
        &self,
        value: Value,
        mut range: Range,
        block: BlockId,
        last: Option<Incoming>,
        of: Of,
    ) -> Range {
        let (function, Nest { graph, dominators, .. }) = (self.function, self.nest);
        if function.op(value).is_leaf() {
            return range;
        }
        for Incoming { from, edge } in edges_above(graph, dominators, block).chain(last) {
            let Exit::Branch(test) = function.blocks[from].exit else { continue };
            let Op::Compare(condition, a, b) = function.op(test) else { continue };
            let condition = if edge == 0 { condition } else { condition.negated() };
            let narrower = match (function.with_number(Binary::Add, a), function.integer(b)) {
                _ if a == value => range.compared(condition, of(b)),
                _ if b == value => range.compared(condition.swapped(), of(a)),
                // Two tests of the value that have been fused.
                (Some((tested, number)), Some(width @ 0..))
                    if tested == value
                        && condition == Condition::BelowEqual
                        && Range { low: 0, high: width }.can_add(-number) =>
                {
                    range
                        .given(Condition::GreaterEqual, -number)
                        .given(Condition::LessEqual, width - number)
                }
                _ => continue,
            };
            range = if narrower.low <= narrower.high { narrower } else { range };
        }
        range
    }
}
