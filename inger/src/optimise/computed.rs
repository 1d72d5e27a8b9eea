//! The table of value numbering: which pure operations are computed already, and where.
//!
//! Most values are an operand once, so the first operation on each is kept beside it, and only the
//! others are hashed. In a very long function that keeps most of the work within the cache.

use rustc_hash::FxHashMap;

use crate::flow::Dominators;
use crate::ir::{BlockId, Function, IdVec, Op, Type, Value};

type Entry = (Value, BlockId);

/// Blocks must be visited in a preorder of the dominator tree. Then an entry that does not dominate
/// the current block dominates no later one, and can be overwritten.
pub struct Computed<'a> {
    dominators: &'a Dominators,
    firsts: IdVec<Value, Option<Entry>>,
    others: FxHashMap<Op, Entry>,
}

impl<'a> Computed<'a> {
    pub fn new(function: &Function, dominators: &'a Dominators) -> Self {
        let firsts = IdVec::filled(None, function.values.len());
        Computed { dominators, firsts, others: FxHashMap::default() }
    }

    pub fn find(&self, function: &Function, op: Op, block: BlockId) -> Option<Value> {
        let key = key(function, op);
        let first = self.first(function, key, block)?;
        if self::key(function, function.op(first)) == key {
            return Some(first);
        }
        self.others.get(&key).and_then(|&entry| self.usable(entry, block))
    }

    pub fn add(&mut self, function: &Function, value: Value, block: BlockId) {
        let key = key(function, function.op(value));
        if self.first(function, key, block).is_some() {
            self.others.insert(key, (value, block));
        } else {
            self.firsts.grow(None, function.values.len());
            self.firsts[owner(function, key)] = Some((value, block));
        }
    }

    /// Whatever else has the same owner and is still usable came after this.
    fn first(&self, function: &Function, key: Op, block: BlockId) -> Option<Value> {
        self.usable((*self.firsts.get(owner(function, key))?)?, block)
    }

    fn usable(&self, (value, home): Entry, block: BlockId) -> Option<Value> {
        self.dominators.dominates(home, block).then_some(value)
    }
}

/// One form for `a + b` and `b + a`. In an address, the order tells the base from the offset.
fn key(function: &Function, op: Op) -> Op {
    match op {
        Op::Binary(op, a, b) if op.commutes() && function.ty(a) != Type::Ptr => {
            Op::Binary(op, a.min(b), a.max(b))
        }
        Op::Compare(condition, a, b) if a > b => Op::Compare(condition.swapped(), b, a),
        _ => op,
    }
}

/// The operand that is likely to have the fewest other uses.
fn owner(function: &Function, key: Op) -> Value {
    match key {
        Op::Binary(_, a, b) | Op::Compare(_, a, b) => {
            if function.op(b).is_leaf() {
                a
            } else {
                b
            }
        }
        Op::Unary(_, a) | Op::Select(a, ..) => a,
        _ => unreachable!("only pure operations are numbered"),
    }
}
