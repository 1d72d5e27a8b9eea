//! A loop counter that serves as an index comes to count in a `Ptr`, so that it need not be extended
//! in each round. An `Int` wraps where a `Ptr` goes on, so it must be proven that it never does.

use rustc_hash::FxHashMap;

use super::Context;
use super::nest::{Counter, Limit, Nest};
use super::range::{Range, Ranges};
use crate::flow::LoopId;
use crate::ir::{
    Binary, BlockId, Condition, Function, IdVec, Inst, Location, Op, Type, Unary, Value,
};

/// A larger loop is not searched for ways out.
const MOST_BLOCKS: usize = 64;

/// A counter's value as a `Ptr`, and the range of it.
type Widened = FxHashMap<Value, (Value, Range)>;

pub fn widen_counters(function: &mut Function, nest: &Nest, context: Context) -> bool {
    let mut is_index = IdVec::filled(false, function.values.len());
    function
        .insts()
        .filter_map(|inst| extended(function, inst))
        .for_each(|(index, _)| is_index[index] = true);
    let (ranges, homes, mut chosen) = (Ranges::new(function, nest), function.homes(), Vec::new());
    for id in nest.loops.outermost_first() {
        for counter in nest.counters(function, id).filter(|counter| is_index[counter.param]) {
            let range = match context.pointer_size {
                // Both types wrap alike, so any range will do.
                4 => Some(Range { low: 0, high: 0 }),
                _ => range_of(function, nest, id, &ranges, &homes, &counter),
            };
            chosen.extend(range.map(|range| (counter, range)));
        }
    }
    if chosen.is_empty() {
        return false;
    }
    let mut widened = Widened::default();
    for (counter, range) in &chosen {
        widened.insert(counter.param, (add_wide_counter(function, counter), *range));
    }
    for inst in function.values.ids() {
        if let Some((index, number)) = extended(function, inst)
            && let Some(&(wide, range)) = widened.get(&index)
            && range.can_add(number)
        {
            let number = function.constant(Type::Ptr, number);
            function.values[inst].op = Op::Binary(Binary::Add, wide, number);
        }
    }
    // The old counter is left to die: all that used it now sees the low half of the new one.
    let mut narrowed: IdVec<Value, Value> = function.values.ids().collect();
    for (counter, _) in &chosen {
        let op = Op::Unary(Unary::Truncate, widened[&counter.param].0);
        let low_half =
            function.values.push(Inst { op, ty: Type::Int, location: Location::default() });
        function.blocks[counter.header].insts.insert(0, low_half);
        narrowed[counter.param] = low_half;
    }
    function.map_all_operands(|value| narrowed.get(value).copied().unwrap_or(value));
    true
}

/// The `Int` and the number that is added to it, if an instruction extends their sum.
fn extended(function: &Function, inst: Value) -> Option<(Value, i64)> {
    let Op::Unary(Unary::Extend, index) = function.op(inst) else { return None };
    Some(function.with_number(Binary::Add, index).unwrap_or((index, 0)))
}

/// The bound of a test like `i <= n`, and its range. If `n` were the greatest `Int`, a loop that has
/// no call and no other way out would never end, and nothing that it does could be seen.
fn finite_bound(
    function: &Function,
    nest: &Nest,
    id: LoopId,
    counter: &Counter,
    homes: &IdVec<Value, BlockId>,
) -> Option<(Value, Range)> {
    let Limit { condition, bound, .. } = counter.limit(function)?;
    let range = match condition {
        Condition::LessEqual => Range { high: Range::ALL.high - 1, ..Range::ALL },
        Condition::GreaterEqual => Range { low: Range::ALL.low + 1, ..Range::ALL },
        _ => return None,
    };
    let blocks = nest.loops.blocks(id);
    let goes_on = |&block: &BlockId| {
        let stays = function.blocks[block].successors().all(|next| nest.loops.contains(id, next));
        !function.has_call_in(block) && (stays || block == counter.back.from)
    };
    let is_fixed = !nest.loops.contains(id, homes[bound]);
    (is_fixed && blocks.len() <= MOST_BLOCKS && blocks.iter().all(goes_on))
        .then_some((bound, range))
}

/// The values that a counter takes, if it is sure not to wrap on its way round.
pub fn range_of(
    function: &Function,
    nest: &Nest,
    id: LoopId,
    ranges: &Ranges,
    homes: &IdVec<Value, BlockId>,
    counter: &Counter,
) -> Option<Range> {
    let bound = finite_bound(function, nest, id, counter, homes);
    let first = ranges.on_edge(function, counter.first, counter.entry, bound);
    let [old, new] = [counter.param, counter.next]
        .map(|value| ranges.on_edge(function, value, counter.back, bound));
    let step = counter.step;
    let range = match step > 0 {
        true => Range { low: first.low, high: first.high.max(new.high.min(old.high + step)) },
        false => Range { low: first.low.min(new.low.max(old.low + step)), high: first.high },
    };
    (old.can_add(step) || range.can_add(step)).then_some(range)
}

fn add_wide_counter(function: &mut Function, counter: &Counter) -> Value {
    let extend = Op::Unary(Unary::Extend, counter.first);
    let first = function.append(counter.entry.from, extend, Type::Ptr, Location::default());
    let step = function.constant(Type::Ptr, counter.step);
    counter.add_companion(function, first, step)
}
