//! Chooses, for each value of a prepared function, whether it is the root of a tree or an inner
//! node of its users' trees. No load moves past a store, and no tree is higher than [`HEIGHT`].

use crate::ir::{Binary, Exit, Function, IdVec, Op, Type, Value};
use crate::machine::Layout;

const HEIGHT: u32 = 32;
/// The largest factor of an index that is worth offering to an addressing mode.
const LARGEST_SCALE: i64 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Unused,
    /// Computed where it stands, and kept in a register.
    Root,
    /// Computed where it is used.
    Inner,
}

pub fn choose_fates(function: &Function, layout: &Layout) -> IdVec<Value, Fate> {
    Folding::new(function, layout).fates
}

struct Folding {
    fates: IdVec<Value, Fate>,
    uses: IdVec<Value, Option<Uses>>,
}

/// What a value is used as. Each of the last three admits all that the one before it does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Purpose {
    /// The argument of an edge.
    Register,
    Operand,
    Condition,
    /// A term of a sum, which may be computed as an address is.
    Index,
    /// An address but for a constant.
    Base,
    Address,
}

/// The uses of a value that the walk has met.
#[derive(Clone, Copy)]
struct Uses {
    /// When the last tree that has one runs.
    time: Time,
    /// The greatest depth in a tree.
    depth: u32,
    purpose: Purpose,
    is_single: bool,
}

/// Two places have equal counts if nothing of that kind lies between them.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Time {
    blocks: u32,
    /// Calls, and the beginnings of loops.
    barriers: u32,
    /// Stores, and the steps of counters.
    stores: u32,
}

impl Folding {
    /// Walks backward, and so meets all uses of a value before the value.
    fn new(function: &Function, layout: &Layout) -> Folding {
        let count = function.values.len();
        let mut folding =
            Folding { fates: IdVec::filled(Fate::Root, count), uses: IdVec::filled(None, count) };
        let mut now = Time::default();
        let below = |time| Uses { time, depth: 1, purpose: Purpose::Operand, is_single: true };
        for (id, block) in function.blocks.iter().rev() {
            now.blocks += 1;
            let exit = below(now);
            for &argument in block.edges.iter().flat_map(|edge| &edge.arguments) {
                folding.note(argument, exit, Purpose::Register);
            }
            match block.exit {
                Exit::Branch(condition) => folding.note(condition, exit, Purpose::Condition),
                _ => block
                    .exit
                    .operand()
                    .into_iter()
                    .for_each(|operand| folding.note(operand, exit, Purpose::Operand)),
            }
            for &value in block.insts.iter().rev() {
                let (op, uses) = (function.op(value), folding.uses[value]);
                now.barriers += u32::from(matches!(op, Op::Call(..)));
                // A load that moved past the step of a counter might need the old count in a second register.
                let is_step = uses.is_some_and(|uses| uses.purpose == Purpose::Register)
                    && function.with_number(Binary::Add, value).is_some();
                now.stores += u32::from(is_step || matches!(op, Op::Store(..)));
                match uses {
                    None if !op.has_effect() => folding.fates[value] = Fate::Unused,
                    Some(uses) if folds(function, op, uses, now) => {
                        folding.fates[value] = Fate::Inner;
                        folding.note_operands(
                            function,
                            value,
                            Uses { depth: uses.depth + 1, ..uses },
                        );
                    }
                    _ => folding.note_operands(function, value, below(now)),
                }
            }
            now.barriers += u32::from(layout.begins_loop(id));
        }
        folding
    }

    /// `uses` has the purpose of `value` itself, from which those of its operands follow.
    fn note_operands(&mut self, function: &Function, value: Value, uses: Uses) {
        let (first, others) = match (function.op(value), uses.purpose) {
            (Op::Load(..) | Op::Store(..), _) => (Purpose::Address, Purpose::Operand),
            (Op::Select(..), _) => (Purpose::Condition, Purpose::Operand),
            (Op::Binary(Binary::Add, _, b), Purpose::Address) if function.integer(b).is_some() => {
                (Purpose::Base, Purpose::Operand)
            }
            (Op::Binary(Binary::Add, ..), _) => (Purpose::Index, Purpose::Index),
            _ => (Purpose::Operand, Purpose::Operand),
        };
        let mut purpose = first;
        function.for_each_operand(value, |operand| {
            self.note(operand, uses, std::mem::replace(&mut purpose, others));
        });
    }

    fn note(&mut self, value: Value, new: Uses, purpose: Purpose) {
        self.uses[value] = Some(match self.uses[value] {
            None => Uses { purpose, ..new },
            Some(old) => {
                let is_mixed =
                    (old.purpose == Purpose::Condition) != (purpose == Purpose::Condition);
                let least = purpose.min(old.purpose);
                let purpose = if is_mixed { least.min(Purpose::Operand) } else { least };
                Uses { depth: old.depth.max(new.depth), purpose, is_single: false, ..old }
            }
        });
    }
}

/// A value with one use folds if that is near. One that costs its users nothing, as a test or a
/// part of an address, is repeated in each.
fn folds(function: &Function, op: Op, uses: Uses, now: Time) -> bool {
    if op.has_effect() || uses.depth >= HEIGHT || uses.purpose == Purpose::Register {
        return false;
    }
    // Further away, its operands would have to be kept in its place.
    let is_near = uses.time.barriers == now.barriers;
    let is_repeatable = match op {
        Op::Load(..) => return uses.is_single && uses.time == now,
        Op::Compare(_, a, _) => match function.ty(a) {
            Type::Float => uses.purpose == Purpose::Condition && uses.time == now,
            Type::Vector(_) => false,
            _ => uses.purpose == Purpose::Condition || uses.time == now,
        },
        Op::Binary(_, a, _) if function.ty(a).is_vector() => false,
        Op::Binary(op, _, b) => match (op, function.integer(b)) {
            (Binary::Add, Some(_)) => uses.purpose >= Purpose::Base,
            (Binary::Add, None) => uses.purpose >= Purpose::Base && is_near,
            (Binary::Multiply, Some(factor)) => uses.purpose == Purpose::Index && is_scale(factor),
            (Binary::ShiftLeft, Some(count @ 0..32)) => {
                uses.purpose == Purpose::Index && is_scale(1 << count)
            }
            _ => false,
        },
        _ => false,
    };
    is_repeatable || (uses.is_single && is_near && uses.time.blocks == now.blocks)
}

fn is_scale(factor: i64) -> bool {
    (2..=LARGEST_SCALE).contains(&factor) && factor.count_ones() == 1
}
