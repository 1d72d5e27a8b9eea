//! Makes one test of several branches that compare one `Int` with constants.
//!
//! | from | to |
//! | --- | --- |
//! | `c >= '0' && c <= '9'` | `c - '0'` is at most 9, without sign |
//! | `c == 9 \|\| c == 10 \|\| c == 13` | `c - 9` is at most 4, and that bit is set in `10011b` |

use super::Context;
use super::decide::{Operand, Test};
use super::range::Range;
use crate::ir::{Binary, BlockId, Condition, Edge, Exit, Function, IdVec, Op, Type, Value};

/// Fewer numbers are tested one by one.
const LEAST_SET: usize = 3;

/// A branch that compares an `Int` with a number.
struct Question {
    value: Value,
    condition: Condition,
    number: i64,
}

/// Blocks are in reverse postorder.
pub fn fuse_tests(function: &mut Function, _: Context) -> bool {
    let entries = function.entry_counts();
    let mut changed = false;
    for block in entries.ids() {
        if let Some(first) = question(function, block) {
            let mut fusion = Fusion { function, entries: &entries, block, value: first.value };
            changed |= match first.condition {
                Condition::Equal | Condition::NotEqual => fusion.set(&first),
                _ => (0..2).any(|edge| fusion.range(&first, edge).is_some()),
            };
        }
    }
    changed
}

fn question(function: &Function, block: BlockId) -> Option<Question> {
    let Exit::Branch(test) = function.blocks[block].exit else { return None };
    let Test { condition, left: value, right: Operand::Number(number) } = Test::of(function, test)
    else {
        return None;
    };
    (function.ty(value) == Type::Int && !condition.is_unsigned()).then_some(Question {
        value,
        condition,
        number,
    })
}

struct Fusion<'a> {
    function: &'a mut Function,
    entries: &'a IdVec<BlockId, u32>,
    /// The first of the branches, which takes the place of all.
    block: BlockId,
    value: Value,
}

impl Fusion<'_> {
    /// The question of a block that does nothing else, and that only this edge leads to.
    fn follower(&self, edge: &Edge) -> Option<Question> {
        let next = &self.function.blocks[edge.target];
        let is_bare = self.entries.get(edge.target) == Some(&1)
            && next.params.is_empty()
            && next.insts.iter().all(|&inst| {
                next.exit == Exit::Branch(inst) && matches!(self.function.op(inst), Op::Compare(..))
            });
        question(self.function, edge.target).filter(|next| is_bare && next.value == self.value)
    }

    fn range(&mut self, first: &Question, onward: usize) -> Option<()> {
        let edges = &self.function.blocks[self.block].edges;
        let (second, next, outside) =
            (self.follower(&edges[onward])?, edges[onward].target, edges[1 - onward].clone());
        let inward =
            1 - self.function.blocks[next].edges.iter().position(|edge| *edge == outside)?;
        let mut range = Range::ALL;
        for (question, edge) in [(first, onward), (&second, inward)] {
            let condition =
                if edge == 0 { question.condition } else { question.condition.negated() };
            if condition == Condition::NotEqual {
                return None;
            }
            range = range.given(condition, question.number);
        }
        if range.low > range.high {
            return None;
        }
        let inside = self.function.blocks[next].edges[inward].clone();
        self.absorb(next);
        self.test_range(range, inside, outside);
        Some(())
    }

    fn set(&mut self, first: &Question) -> bool {
        let ways = |block: BlockId, question: &Question| {
            let found = usize::from(question.condition == Condition::NotEqual);
            [found, 1 - found].map(|edge| &self.function.blocks[block].edges[edge])
        };
        let [found, mut other] = ways(self.block, first);
        let (mut numbers, mut followers) = (vec![first.number], Vec::new());
        while let Some(next) = self.follower(other)
            && matches!(next.condition, Condition::Equal | Condition::NotEqual)
            && ways(other.target, &next)[0] == found
            && numbers.iter().all(|&number| (1..32).contains(&number.abs_diff(next.number)))
        {
            numbers.push(next.number);
            followers.push(other.target);
            other = ways(other.target, &next)[1];
        }
        if numbers.len() < LEAST_SET {
            return false;
        }
        let (found, other) = (found.clone(), other.clone());
        followers.into_iter().for_each(|block| self.absorb(block));
        numbers.sort_unstable();
        let range = Range { low: numbers[0], high: numbers[numbers.len() - 1] };
        if range.high - range.low < numbers.len() as i64 {
            self.test_range(range, found, other);
            return true;
        }
        let (within, location) =
            (self.function.add_block(), self.function.blocks[self.block].exit_location);
        let index = self.test_range(range, within.into(), other.clone());
        (self.block, self.function.blocks[within].exit_location) = (within, location);
        let bits = self.int(numbers.iter().map(|number| 1 << (number - range.low)).sum());
        let (shifted, one) =
            (self.append(Op::Binary(Binary::ShiftRight, bits, index)), self.int(1));
        let bit = self.append(Op::Binary(Binary::And, shifted, one));
        self.function.blocks[within].set_branch(bit, found, other);
        true
    }

    /// Its comparison may have other uses.
    fn absorb(&mut self, follower: BlockId) {
        let insts = std::mem::take(&mut self.function.blocks[follower]).insts;
        self.function.blocks[self.block].insts.extend(insts);
    }

    /// Ends the block, and gives the value's distance from the start of the range.
    fn test_range(&mut self, range: Range, inside: Edge, outside: Edge) -> Value {
        let (down, width) = (self.int(-range.low), self.int(range.high - range.low));
        let index = self.append(Op::Binary(Binary::Add, self.value, down));
        let test = self.append(Op::Compare(Condition::BelowEqual, index, width));
        self.function.blocks[self.block].set_branch(test, inside, outside);
        index
    }

    fn int(&mut self, number: i64) -> Value {
        self.function.constant(Type::Int, (number as i32).into())
    }

    fn append(&mut self, op: Op) -> Value {
        let location = self.function.blocks[self.block].exit_location;
        self.function.append(self.block, op, Type::Int, location)
    }
}
