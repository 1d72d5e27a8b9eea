//! Computes the initial value of a global, with the results that the program would get when run.

use std::cmp::Ordering;

use super::tree::{Constant, Expr, ExprId, ExprKind};
use super::types::Type;
use crate::diagnostic::Diagnostic;
use crate::ir::{Id, IdVec};
use crate::source::Location;
use crate::syntax::ast::BinaryOp;

/// The nodes from `first` on are those of the expression.
pub fn evaluate(
    exprs: &IdVec<ExprId, Expr>,
    first: usize,
    root: ExprId,
) -> Result<Constant, Diagnostic> {
    if let ExprKind::Global(global) = exprs[root].kind {
        return Ok(Constant::Address(global));
    }
    let mut outcomes: Vec<Outcome> = Vec::new();
    for id in (first..exprs.len()).map(ExprId::new) {
        let expr = &exprs[id];
        if let ExprKind::Global(_) | ExprKind::Store(..) | ExprKind::Call(..) = expr.kind {
            let help =
                "a constant is made of literals and operators, or is `&global` or a global array";
            return Err(Diagnostic::error(expr.at, "the initialiser of a global must be constant")
                .help(help));
        }
        outcomes.push(apply(exprs, id, |operand| outcomes[operand.index() - first]));
    }
    match outcomes[root.index() - first] {
        Ok(Known::Int(number)) => Ok(Constant::Int(number)),
        Ok(Known::Float(number)) => Ok(Constant::Float(number)),
        Ok(Known::Text(string, index)) => {
            Ok(Constant::String(bytes_of(exprs, string).into(), index))
        }
        Err(Undefined(at, reason)) => {
            Err(Diagnostic::error(at, format!("this constant has no value: it {reason}")))
        }
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Known {
    Int(i32),
    Float(f64),
    /// A pointer into the string of this node.
    Text(ExprId, i32),
}

/// It is an error only if the result depends on it: `false && 1 / 0 > 0` is fine.
#[derive(Clone, Copy)]
struct Undefined(Location, &'static str);

type Outcome = Result<Known, Undefined>;

fn apply(exprs: &IdVec<ExprId, Expr>, id: ExprId, operand: impl Fn(ExprId) -> Outcome) -> Outcome {
    let Expr { ref kind, ty, at } = exprs[id];
    let stray_pointer = Undefined(at, "points to no object");
    let int =
        |id| if let Known::Int(number) = operand(id)? { Ok(number) } else { Err(stray_pointer) };
    let text = |id| {
        if let Known::Text(string, index) = operand(id)? {
            Ok((string, index))
        } else {
            Err(stray_pointer)
        }
    };
    Ok(match *kind {
        ExprKind::Int(number) => Known::Int(number),
        ExprKind::Float(number) => Known::Float(number),
        ExprKind::String(_) => Known::Text(id, 0),
        ExprKind::Convert(a) => match (operand(a)?, ty) {
            (Known::Float(number), _) => narrowed(number as i32, ty),
            (_, Type::FLOAT) => Known::Float(int(a)?.into()),
            _ => narrowed(int(a)?, ty),
        },
        ExprKind::Negate(a) => match operand(a)? {
            Known::Float(number) => Known::Float(-number),
            _ => Known::Int(int(a)?.wrapping_neg()),
        },
        ExprKind::Complement(a) => Known::Int(!int(a)?),
        ExprKind::Not(a) => Known::Int(1 - int(a)?),
        ExprKind::And(a, b) => operand(if int(a)? != 0 { b } else { a })?,
        ExprKind::Or(a, b) => operand(if int(a)? != 0 { a } else { b })?,
        ExprKind::Choice(test, a, b) => operand(if int(test)? != 0 { a } else { b })?,
        ExprKind::Binary(op, a, b) => {
            binary(op, operand(a)?, operand(b)?).map_err(|reason| Undefined(at, reason))?
        }
        ExprKind::Advance { pointer, count, element: Type::CHAR, backwards } => {
            let ((string, index), count) = (text(pointer)?, int(count)?);
            let index =
                if backwards { index.wrapping_sub(count) } else { index.wrapping_add(count) };
            if index.cast_unsigned() as usize > bytes_of(exprs, string).len() + 1 {
                return Err(stray_pointer);
            }
            Known::Text(string, index)
        }
        ExprKind::Load(pointer) if ty == Type::CHAR => {
            let (string, index) = text(pointer)?;
            let byte = bytes_of(exprs, string).iter().chain(&[0]).nth(index as usize);
            Known::Int((*byte.ok_or(stray_pointer)?).into())
        }
        _ => return Err(Undefined(at, "depends on where things lie in memory")),
    })
}

fn narrowed(number: i32, ty: Type) -> Known {
    Known::Int(if ty == Type::CHAR { number & 0xff } else { number })
}

fn binary(op: BinaryOp, a: Known, b: Known) -> Result<Known, &'static str> {
    use BinaryOp::*;
    Ok(match (a, b) {
        (Known::Int(a), Known::Int(b)) if !op.is_comparison() => Known::Int(match op {
            Divide | Remainder if b == 0 => return Err("divides by zero"),
            Divide => a.wrapping_div(b),
            Remainder => a.wrapping_rem(b),
            Multiply => a.wrapping_mul(b),
            Add => a.wrapping_add(b),
            Subtract => a.wrapping_sub(b),
            ShiftLeft => a.wrapping_shl(b.cast_unsigned()),
            ShiftRight => a.wrapping_shr(b.cast_unsigned()),
            BitAnd => a & b,
            BitXor => a ^ b,
            _ => a | b,
        }),
        (Known::Float(a), Known::Float(b)) if !op.is_comparison() => Known::Float(match op {
            Multiply => a * b,
            Divide => a / b,
            Add => a + b,
            _ => a - b,
        }),
        _ => Known::Int(i32::from(match a.partial_cmp(&b) {
            Some(Ordering::Less) => matches!(op, Less | LessEqual | NotEqual),
            Some(Ordering::Equal) => matches!(op, LessEqual | Equal | GreaterEqual),
            Some(Ordering::Greater) => matches!(op, Greater | GreaterEqual | NotEqual),
            None => op == NotEqual,
        })),
    })
}

fn bytes_of(exprs: &IdVec<ExprId, Expr>, string: ExprId) -> &[u8] {
    if let ExprKind::String(bytes) = &exprs[string].kind { bytes } else { &[] }
}
