//! Makes an operand into what its use needs: a value, a place, or a value of some type.

use super::Checker;
use super::expression::{Operand, Value};
use super::tree::{ExprId, ExprKind};
use super::types::Type;
use crate::diagnostic::Diagnostic;

impl Checker<'_> {
    /// Reads a place. An array becomes a pointer to its first element.
    pub(super) fn value(&mut self, operand: Option<Operand>) -> Option<Value> {
        match operand? {
            Operand::Value(Value { ty: Type::VOID, at, node, .. }) => {
                let ExprKind::Call(function, _) = self.exprs[node].kind else {
                    unreachable!("only calls are void")
                };
                let name = self.globals[function].name;
                let message =
                    format!("`{}` returns `void`, so there is no value to use", self.text(name));
                self.fail(Diagnostic::error(at, message).label(name.at, "it is declared here"))
            }
            Operand::Value(value) => Some(value),
            Operand::Place(place) if self.types.element(place.ty).is_some() => {
                Some(self.address_of(place))
            }
            Operand::Place(place) => {
                Some(self.computed(ExprKind::Load(place.node), place.ty, place.at))
            }
            Operand::Function(function, at) => {
                let name = self.text(self.globals[function].name);
                let error = Diagnostic::error(
                    at,
                    format!("`{name}` is a function, and cannot be used as a value"),
                );
                self.fail(error.help(format!("to call it, write `{name}(…)`")))
            }
        }
    }

    pub(super) fn place(&mut self, operand: Option<Operand>, purpose: &str) -> Option<Value> {
        let what = match operand? {
            Operand::Place(place) => return Some(place),
            Operand::Value(_) => "this expression",
            Operand::Function(..) => "a function",
        };
        let error = Diagnostic::error(operand?.at(), format!("{what} cannot be {purpose}"));
        self.fail(error.help("only a variable, `*p` and `a[i]` are places in memory"))
    }

    /// For an array, the address of its first element.
    pub(super) fn address_of(&mut self, place: Value) -> Value {
        let ty = self.types.pointer_to(self.types.element(place.ty).unwrap_or(place.ty));
        Value { ty, ..place }
    }

    /// The conversion of assignments, initialisers, arguments and results.
    pub(super) fn assignable(&mut self, value: Value, ty: Type) -> Option<ExprId> {
        if ty == Type::BROKEN {
            return None;
        }
        if value.ty == ty
            || (value.ty.is_number() && ty.is_number())
            || self.becomes_pointer(value, ty)
        {
            if value.ty == Type::FLOAT && ty != Type::FLOAT {
                let message = format!(
                    "this `float` is narrowed to `{}`, and loses its fraction",
                    self.types.name(ty)
                );
                self.report(Diagnostic::warning(value.at, message));
            }
            return Some(self.convert(value, ty));
        }
        let message =
            format!("expected `{}`, found `{}`", self.types.name(ty), self.types.name(value.ty));
        self.fail(Diagnostic::error(value.at, message).help_if(self.conversion_help(value.ty, ty)))
    }

    pub(super) fn truth(&mut self, value: Value, role: &str) -> Option<ExprId> {
        if value.ty == Type::BOOL {
            return Some(value.node);
        }
        let message = format!("{role} must be `bool`, but this is `{}`", self.types.name(value.ty));
        let help = match self.exprs[value.node].kind {
            ExprKind::Store(..) => Some("`=` assigns; `==` compares"),
            _ => self.conversion_help(value.ty, Type::BOOL),
        };
        self.fail(Diagnostic::error(value.at, message).help_if(help))
    }

    pub(super) fn integer(&mut self, value: Value, role: &str) -> Option<ExprId> {
        if value.ty.is_integer() {
            return Some(self.convert(value, Type::INT));
        }
        let message =
            format!("{role} must be `int` or `char`, but this is `{}`", self.types.name(value.ty));
        self.fail(Diagnostic::error(value.at, message))
    }

    /// The type in which two values meet, to be compared or chosen between.
    pub(super) fn common_type(&self, a: Value, b: Value) -> Option<Type> {
        if a.ty.is_number() && b.ty.is_number() {
            return Some(if a.ty == Type::FLOAT || b.ty == Type::FLOAT {
                Type::FLOAT
            } else {
                Type::INT
            });
        }
        let (from, to) = if a.is_null || b.ty == Type::ANY_POINTER { (a, b.ty) } else { (b, a.ty) };
        (a.ty == b.ty || self.becomes_pointer(from, to)).then_some(to)
    }

    /// A conversion that is known to be allowed.
    pub(super) fn convert(&mut self, value: Value, ty: Type) -> ExprId {
        if value.ty == ty || self.types.is_pointer(value.ty) {
            value.node
        } else if self.types.is_pointer(ty) {
            self.node(ExprKind::Int(0), ty, value.at)
        } else {
            self.node(ExprKind::Convert(value.node), ty, value.at)
        }
    }

    fn becomes_pointer(&self, value: Value, ty: Type) -> bool {
        let is_untyped = self.types.is_pointer(value.ty)
            && (value.ty == Type::ANY_POINTER || ty == Type::ANY_POINTER);
        self.types.is_pointer(ty) && (is_untyped || value.is_null)
    }

    fn conversion_help(&self, from: Type, to: Type) -> Option<&'static str> {
        Some(match (self.types.target(from), self.types.target(to)) {
            _ if to == Type::BOOL => "nothing converts to `bool`: compare instead, as in `x != 0`",
            _ if from == Type::BOOL => {
                "nothing converts from `bool`: choose instead, as in `b ? 1 : 0`"
            }
            (_, Some(target)) if target == from => "`&` gives the address of a variable",
            (Some(target), _) if target == to => "`*` gives what a pointer points to",
            (Some(_), Some(_)) => "pointer types mix only through `untyped *`",
            (None, Some(_)) => "the only number that is also a pointer is the literal `0`",
            (_, None) => return None,
        })
    }
}
