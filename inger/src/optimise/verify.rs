//! Checks what every pass counts on and must keep true, in the blocks that can be reached: types
//! agree, edges fit their exits and targets, and each value is defined once, before all its uses.

use crate::flow::{Dominators, Graph};
use crate::ir::*;

/// Describes the first fault, if there is one.
pub fn verify(function: &Function) -> Result<(), String> {
    let graph = Graph::new(function);
    if !graph.incoming[BlockId::ENTRY].is_empty() {
        return Err("an edge leads to the entry".into());
    }
    let mut places = IdVec::filled(None, function.values.len());
    for &id in &graph.order {
        let block = &function.blocks[id];
        for (index, &value) in block.params.iter().chain(&block.insts).enumerate() {
            let op = function.op(value);
            if op.is_leaf() || (op == Op::Param) != (index < block.params.len()) {
                return Err(format!("{value:?} = {op:?} is out of place in {id:?}"));
            }
            if places[value].replace((id, index)).is_some() {
                return Err(format!("{value:?} is defined twice"));
            }
        }
    }

    let dominators = Dominators::new(function, &graph);
    for &id in &graph.order {
        let block = &function.blocks[id];
        let is_defined = |value: Value, before: usize| match places[value] {
            Some((home, index)) if home == id => index < before,
            Some((home, _)) => dominators.dominates(home, id),
            None => function.op(value).is_leaf(),
        };
        for (index, &inst) in (block.params.len()..).zip(&block.insts) {
            let mut defined = true;
            function.for_each_operand(inst, |operand| defined &= is_defined(operand, index));
            if !defined {
                return Err(format!("{inst:?} in {id:?} uses a value before its definition"));
            }
            if !is_well_typed(function, inst) {
                return Err(format!("the types of {inst:?} = {:?} disagree", function.op(inst)));
            }
        }
        if !block.exit_operands().all(|operand| is_defined(operand, usize::MAX)) {
            return Err(format!("the exit of {id:?} uses a value before its definition"));
        }
        if !exit_fits(function, block) {
            return Err(format!("the exit of {id:?} does not fit its operand or edges"));
        }
    }
    Ok(())
}

fn is_well_typed(function: &Function, inst: Value) -> bool {
    use Type::*;
    let (ty, result) = (|value| function.ty(value), function.ty(inst));
    match function.op(inst) {
        Op::Const(_) | Op::Global(_) | Op::Slot(_) | Op::Param => false,
        _ if result.is_vector() => is_well_typed_vector(function, inst),
        Op::Unary(op, a) => match op {
            Unary::Copy | Unary::Negate => ty(a) == result && result != Void,
            Unary::Complement => (ty(a), result) == (Int, Int),
            Unary::Extend => (ty(a), result) == (Int, Ptr),
            Unary::Truncate => (ty(a), result) == (Ptr, Int),
            Unary::IntToFloat => (ty(a), result) == (Int, Float),
            Unary::FloatToInt => (ty(a), result) == (Float, Int),
            Unary::SquareRoot | Unary::Absolute | Unary::Floor => (ty(a), result) == (Float, Float),
            Unary::Extract(index) => {
                (ty(a), result) == (Vector(Lane::Int), Int) && index < Lane::Int.count()
            }
            Unary::Splat(_)
            | Unary::Ramp(_)
            | Unary::Widen
            | Unary::Narrow
            | Unary::PartialSums => false,
        },
        Op::Binary(op, a, b) => {
            let applies = match op {
                Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Divide => {
                    result != Void
                }
                Binary::Remainder => result == Int,
                Binary::DivideNatural => result == Int && function.integer(b) > Some(2),
                Binary::Minimum | Binary::Maximum => result == Float,
                _ => matches!(result, Int | Ptr),
            };
            applies && ty(a) == result && ty(b) == result
        }
        Op::Compare(_, a, b) => ty(a) == ty(b) && ty(a) != Void && result == Int,
        Op::Select(test, a, b) => {
            ty(test) == Int && ty(a) == result && ty(b) == result && matches!(result, Int | Ptr)
        }
        Op::Load(cell, address) => ty(address) == Ptr && result == cell.value_type(),
        Op::Store(cell, address, value) => {
            (ty(address), ty(value), result) == (Ptr, cell.value_type(), Void)
        }
        Op::Clear(address, _) => (ty(address), result) == (Ptr, Void),
        Op::Call(_, arguments) => function.arguments(arguments).iter().all(|&a| ty(a) != Void),
    }
}

fn is_well_typed_vector(function: &Function, inst: Value) -> bool {
    use {Binary::*, Lane::*};
    let lane_of = |value| match function.ty(value) {
        Type::Vector(lane) => Some(lane),
        _ => None,
    };
    let Some(lane) = lane_of(inst) else { return false };
    let is_alike = |value| lane_of(value) == Some(lane);
    match function.op(inst) {
        Op::Unary(Unary::Splat(own), a) => {
            own == lane && function.ty(a) == if lane == Float { Type::Float } else { Type::Int }
        }
        Op::Unary(Unary::Ramp(own), step) => own == lane && function.integer(step).is_some(),
        Op::Unary(op, a) => match (op, lane_of(a), lane) {
            (Unary::Copy, ..) => is_alike(a),
            (Unary::Negate | Unary::Absolute | Unary::SquareRoot, Some(Float), Float)
            | (Unary::IntToFloat, Some(Int), Float)
            | (Unary::FloatToInt, Some(Float), Int)
            | (Unary::Widen, Some(Byte), Short)
            | (Unary::Narrow, Some(Short), Byte)
            | (Unary::Narrow, Some(Int), Short)
            | (Unary::Widen | Unary::PartialSums, Some(Short), Int)
            | (Unary::PartialSums, Some(Byte), Int) => true,
            _ => false,
        },
        Op::Binary(op, a, b) if is_alike(a) => match (op, lane) {
            (ShiftLeft | ShiftRight | ShiftRightUnsigned, Short | Int) | (Divide, Short) => {
                function.integer(b).is_some()
            }
            (Add | Subtract, _)
            | (Multiply, Short | Int | Float)
            | (Divide | Minimum | Maximum, Float)
            | (And | Or | Xor, Byte | Short | Int) => is_alike(b),
            _ => false,
        },
        Op::Compare(Condition::Equal | Condition::Greater | Condition::Above, a, b) => {
            lane != Float && is_alike(a) && is_alike(b)
        }
        Op::Select(mask, a, b) => [mask, a, b].into_iter().all(is_alike),
        Op::Load(Cell::Vector(own, _), address) => own == lane && function.ty(address) == Type::Ptr,
        _ => false,
    }
}

fn exit_fits(function: &Function, block: &Block) -> bool {
    let ty = |&value: &Value| function.ty(value);
    let count = block.edges.len();
    let fits = match &block.exit {
        Exit::Unreachable => false,
        Exit::Jump => count == 1,
        Exit::Branch(test) => ty(test) == Type::Int && count == 2,
        Exit::Switch(value, cases) => {
            ty(value) == Type::Int && count == cases.len() + 1 && cases.is_sorted_by(|a, b| a < b)
        }
        Exit::Table(index) => ty(index) == Type::Ptr && count > 0,
        Exit::Return(value) => {
            value.as_ref().map_or(Type::Void, ty) == function.result && count == 0
        }
    };
    let passes_params = |edge: &Edge| {
        edge.arguments.iter().map(ty).eq(function.blocks[edge.target].params.iter().map(ty))
    };
    fits && block.edges.iter().all(passes_params)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A diamond whose first arm computes a value, which `finish` may use where the arms meet.
    fn diamond(finish: impl FnOnce(&mut Builder, Value)) -> Result<(), String> {
        let mut builder = Builder::new(8, SymbolId(0), Type::Int, Location::default());
        let (test, arm, join) = (builder.param(Type::Int), builder.block(), builder.block());
        builder.branch(test, arm, join);
        builder.enter(arm);
        let value = builder.unary(Unary::Negate, test);
        builder.enter(join);
        finish(&mut builder, value);
        verify(&builder.finish())
    }

    #[test]
    fn faults_are_named() {
        assert_eq!(diamond(|_, _| {}), Ok(()));
        let early = diamond(|builder, value| builder.ret(Some(value)));
        assert_eq!(early.unwrap_err(), "the exit of b2 uses a value before its definition");
        let no_result = diamond(|builder, _| builder.ret(None));
        assert_eq!(no_result.unwrap_err(), "the exit of b2 does not fit its operand or edges");
        let mixed = diamond(|builder, _| {
            let (int, float) = (builder.int(1), builder.float(1.0));
            builder.binary(Binary::Add, int, float);
        });
        assert_eq!(mixed.unwrap_err(), "the types of v4 = Binary(Add, v2, v3) disagree");
    }
}
