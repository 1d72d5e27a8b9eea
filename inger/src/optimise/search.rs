//! The branches that `select` should leave: those by which a search moves its index. They mostly
//! go one way, so a processor can load ahead, while a selection would have it wait for each load.
//!
//! ```text
//! if (text[i] == '\\') { i = i + 1; }              seldom equal
//! if (a[i] < a[least]) { least = i; }              seldom a new record
//! if (a[middle] < x) { low = middle; } else …      either way as often, so not one of them
//! ```

use rustc_hash::FxHashSet;

use crate::ir::{Condition, Function, Op, Unary, Value};

/// How many operations may lie between an index and a test, and between an index and its extension.
const LONGEST_TEST: u32 = 6;
const LONGEST_INDEX: u32 = 2;

/// `arms` are the values that the two ways pass on. `indices` is filled when it is first needed.
pub fn steers_search(
    function: &Function,
    test: Value,
    arms: [&[Value]; 2],
    indices: &mut Option<FxHashSet<Value>>,
) -> bool {
    let Op::Compare(condition, a, b) = function.op(test) else { return false };
    (0..2).any(|arm| {
        let pairs = || arms[arm].iter().zip(arms[1 - arm]).filter(|(own, other)| own != other);
        let chosen = || pairs().map(|(&own, _)| own);
        let is_tested_at = |index| {
            !function.op(index).is_leaf() && loads_by(function, test, index, false, LONGEST_TEST)
        };
        if matches!(condition, Condition::Equal | Condition::NotEqual) {
            return chosen().any(is_tested_at);
        }
        let changes_nothing = chosen().all(|value| is_variable(function, value));
        let is_record = |value| value == a || value == b;
        let mut is_index =
            |value| indices.get_or_insert_with(|| find_indices(function)).contains(&value);
        let takes_counter = pairs().all(|(_, &other)| is_variable(function, other));
        changes_nothing
            && ((takes_counter && chosen().any(is_tested_at))
                || (chosen().any(is_record) && chosen().any(|it| !is_record(it) && is_index(it))))
    })
}

/// Whether a value is a parameter, or the low half of one that has been widened.
fn is_variable(function: &Function, value: Value) -> bool {
    match function.op(value) {
        Op::Unary(Unary::Truncate, wide) => function.op(wide) == Op::Param,
        op => op == Op::Param,
    }
}

/// Whether a value comes from a load whose address is computed from `index`. `is_address` says
/// that the value is part of such an address itself.
fn loads_by(function: &Function, value: Value, index: Value, is_address: bool, depth: u32) -> bool {
    let mut found = is_address && value == index;
    if depth > 0 && !function.op(value).is_call() {
        let is_address = is_address || matches!(function.op(value), Op::Load(..));
        function.for_each_operand(value, |it| {
            found |= loads_by(function, it, index, is_address, depth - 1)
        });
    }
    found
}

/// The values that indices are computed from.
fn find_indices(function: &Function) -> FxHashSet<Value> {
    let mut work: Vec<_> = function
        .insts()
        .filter_map(|inst| match function.op(inst) {
            Op::Unary(Unary::Extend, index) => Some((index, LONGEST_INDEX)),
            _ => None,
        })
        .collect();
    let mut indices = FxHashSet::default();
    while let Some((value, depth)) = work.pop() {
        indices.insert(value);
        if let (Op::Binary(_, a, b), 1..) = (function.op(value), depth) {
            work.extend([(a, depth - 1), (b, depth - 1)]);
        }
    }
    indices
}
