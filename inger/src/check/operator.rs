//! The types that each operator takes and gives.

use super::Checker;
use super::expression::{Operand, Value};
use super::tree::ExprKind;
use super::types::Type;
use crate::diagnostic::Diagnostic;
use crate::source::Location;
use crate::syntax::ast::{BinaryOp, UnaryOp};

impl Checker<'_> {
    pub(super) fn unary(
        &mut self,
        op: UnaryOp,
        operand: Option<Operand>,
        at: Location,
    ) -> Option<Operand> {
        if op == UnaryOp::Address {
            let place = self.place(operand, "the operand of `&`")?;
            return Some(Operand::Value(Value { at, ..self.address_of(place) }));
        }
        let value = self.value(operand)?;
        let (kind, ty) = match op {
            UnaryOp::Dereference => {
                let ty = self.pointee(value, "dereferenced")?;
                return Some(Operand::Place(Value::new(value.node, ty, at)));
            }
            UnaryOp::Not => (ExprKind::Not(self.truth(value, "the operand of `!`")?), Type::BOOL),
            UnaryOp::Complement => {
                (ExprKind::Complement(self.integer(value, "the operand of `~`")?), Type::INT)
            }
            UnaryOp::Negate | UnaryOp::Plus if value.ty.is_number() => {
                let ty = if value.ty == Type::FLOAT { Type::FLOAT } else { Type::INT };
                let number = self.convert(value, ty);
                if op == UnaryOp::Plus {
                    return Some(Operand::Value(Value::new(number, ty, at)));
                }
                (ExprKind::Negate(number), ty)
            }
            _ => {
                let found = self.types.name(value.ty);
                let message = format!(
                    "the operand of `{}` must be a number, but this is `{found}`",
                    op.text()
                );
                return self.fail(Diagnostic::error(value.at, message));
            }
        };
        Some(Operand::Value(self.computed(kind, ty, at)))
    }

    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        operator: Location,
        a: Value,
        b: Value,
        at: Location,
    ) -> Option<Value> {
        use BinaryOp::*;
        if let And | Or = op {
            let role = if op == And { "an operand of `&&`" } else { "an operand of `||`" };
            let (a, b) = (self.truth(a, role), self.truth(b, role));
            let kind = if op == And { ExprKind::And(a?, b?) } else { ExprKind::Or(a?, b?) };
            return Some(self.computed(kind, Type::BOOL, at));
        }
        if matches!(op, Add | Subtract) && self.types.is_pointer(a.ty) {
            if b.ty.is_integer() {
                let (element, count) = (self.pointee(a, "moved")?, self.convert(b, Type::INT));
                let kind = ExprKind::Advance {
                    pointer: a.node,
                    count,
                    element,
                    backwards: op == Subtract,
                };
                return Some(self.computed(kind, a.ty, at));
            }
            if op == Subtract && a.ty == b.ty {
                let element = self.pointee(a, "subtracted")?;
                return Some(self.computed(
                    ExprKind::Distance(a.node, b.node, element),
                    Type::INT,
                    at,
                ));
            }
        }

        let takes = |ty: Type| match op {
            Equal | NotEqual => true,
            Less | LessEqual | Greater | GreaterEqual => ty != Type::BOOL,
            Add | Subtract | Multiply | Divide => ty.is_number(),
            _ => ty == Type::INT,
        };
        let Some(ty) = self.common_type(a, b).filter(|&ty| takes(ty)) else {
            let (left, right) = (self.types.name(a.ty), self.types.name(b.ty));
            let error = Diagnostic::error(
                operator,
                format!("`{}` cannot take `{left}` and `{right}`", op.text()),
            );
            return self.fail(self.with_types(error, a, b).help_if(self.operator_help(op, a, b)));
        };
        let kind = ExprKind::Binary(op, self.convert(a, ty), self.convert(b, ty));
        Some(self.computed(kind, if op.is_comparison() { Type::BOOL } else { ty }, at))
    }

    pub(super) fn choice(
        &mut self,
        test: Option<Value>,
        a: Option<Value>,
        b: Option<Value>,
        at: Location,
    ) -> Option<Value> {
        let test = test.and_then(|test| self.truth(test, "a condition"));
        let (a, b) = (a?, b?);
        let Some(ty) = self.common_type(a, b) else {
            let (left, right) = (self.types.name(a.ty), self.types.name(b.ty));
            let error = Diagnostic::error(
                b.at,
                format!("the arms of `?:` have no common type: `{left}` and `{right}`"),
            );
            return self.fail(self.with_types(error, a, b));
        };
        let kind = ExprKind::Choice(test?, self.convert(a, ty), self.convert(b, ty));
        Some(self.computed(kind, ty, at))
    }

    pub(super) fn index(
        &mut self,
        array: Option<Value>,
        index: Option<Value>,
        at: Location,
    ) -> Option<Operand> {
        let array = array?;
        let element = self.pointee(array, "indexed")?;
        let count = self.integer(index?, "an index")?;
        let kind = ExprKind::Advance { pointer: array.node, count, element, backwards: false };
        Some(Operand::Place(Value::new(self.node(kind, array.ty, at), element, at)))
    }

    /// What a pointer points to, where the operator needs to know.
    fn pointee(&mut self, pointer: Value, purpose: &str) -> Option<Type> {
        let help = match self.types.target(pointer.ty) {
            Some(Type::UNTYPED) => "assign it to a typed pointer first",
            Some(target) => return Some(target),
            None => "that takes a pointer or an array",
        };
        let message =
            format!("a value of type `{}` cannot be {purpose}", self.types.name(pointer.ty));
        self.fail(Diagnostic::error(pointer.at, message).help(help))
    }

    fn with_types(&self, error: Diagnostic, a: Value, b: Value) -> Diagnostic {
        [a, b].iter().fold(error, |error, value| {
            error.label(value.at, format!("`{}`", self.types.name(value.ty)))
        })
    }

    fn operator_help(&self, op: BinaryOp, a: Value, b: Value) -> Option<&'static str> {
        use BinaryOp::*;
        let has = |ty: Type| a.ty == ty || b.ty == ty;
        Some(match op {
            BitAnd | BitOr | BitXor if a.ty == Type::BOOL && b.ty == Type::BOOL => {
                "`&&`, `||` and `!=` combine two `bool`s"
            }
            BitAnd | BitOr | BitXor if has(Type::BOOL) => {
                "a comparison binds tighter than `&`, `^` and `|`: add brackets"
            }
            Remainder if has(Type::FLOAT) => "`fmod` of math.ih gives the remainder of floats",
            Add if a.ty.is_integer() && self.types.is_pointer(b.ty) => {
                "the pointer comes first: `p + n`"
            }
            _ if has(Type::BOOL) => "nothing converts to or from `bool`",
            _ => return None,
        })
    }
}
