//! What is known of the functions of C's library: which of them a few operations can replace, and
//! which change nothing.

use super::Context;
use super::algebra::Algebra;
use crate::ir::{Arguments, Condition, Definition, Function, Op, Symbol, Type, Unary, Value};

/// What the result of a call depends on, if it has no effect.
#[derive(Clone, Copy, PartialEq)]
pub enum Purity {
    Arguments,
    /// Also the memory that they point to.
    Memory,
}

/// Of the mathematical ones, `errno` is not taken to be an effect.
pub fn purity(op: Op, context: Context) -> Option<Purity> {
    let Op::Call(callee, _) = op else { return None };
    let callee =
        Some(&context.symbols[callee]).filter(|it| matches!(it.definition, Definition::Library))?;
    match callee.name.as_deref()? {
        "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "atan2" | "exp" | "log" | "log10"
        | "pow" | "fmod" => Some(Purity::Arguments),
        "strlen" | "strcmp" | "strncmp" | "memcmp" => Some(Purity::Memory),
        _ => None,
    }
}

/// Whether two instructions call one function with the same arguments.
pub fn call_alike(function: &Function, a: Value, b: Value) -> bool {
    match (function.op(a), function.op(b)) {
        (Op::Call(f, x), Op::Call(g, y)) => {
            f == g && function.arguments(x) == function.arguments(y)
        }
        _ => false,
    }
}

impl Algebra<'_> {
    pub fn library_function(
        &mut self,
        callee: &Symbol,
        arguments: Arguments,
        ty: Type,
    ) -> Option<Value> {
        let &[argument] = self.function.arguments(arguments) else { return None };
        if !matches!(callee.definition, Definition::Library) || self.function.ty(argument) != ty {
            return None;
        }
        Some(match (callee.name.as_deref()?, ty) {
            ("sqrt", Type::Float) => self.unary(Unary::SquareRoot, argument, ty),
            ("fabs", Type::Float) => self.unary(Unary::Absolute, argument, ty),
            ("floor", Type::Float) => self.unary(Unary::Floor, argument, ty),
            ("ceil", Type::Float) => {
                let negated = self.unary(Unary::Negate, argument, ty);
                let floor = self.unary(Unary::Floor, negated, ty);
                self.unary(Unary::Negate, floor, ty)
            }
            ("abs", Type::Int) => {
                let (zero, negated) =
                    (self.constant(ty, 0), self.unary(Unary::Negate, argument, ty));
                let is_negative = self.compare(Condition::Less, argument, zero);
                self.value(Op::Select(is_negative, negated, argument), ty)
            }
            _ => return None,
        })
    }
}
