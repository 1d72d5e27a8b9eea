//! Checks an expression from its leaves up, with a stack of operands and no recursion.

use super::Checker;
use super::scope::Meaning;
use super::tree::{ExprId, ExprKind, GlobalId, GlobalKind};
use super::types::Type;
use crate::diagnostic::Diagnostic;
use crate::source::Location;
use crate::spelling;
use crate::syntax::{self, ast};

/// A checked expression, before the operator above it has said what it needs.
#[derive(Clone, Copy)]
pub enum Operand {
    Value(Value),
    /// An object of type `ty`. The node gives its address.
    Place(Value),
    Function(GlobalId, Location),
}

#[derive(Clone, Copy)]
pub struct Value {
    pub node: ExprId,
    pub ty: Type,
    pub at: Location,
    /// Whether it is the literal `0`, which is also the null pointer.
    pub is_null: bool,
}

impl Value {
    pub fn new(node: ExprId, ty: Type, at: Location) -> Value {
        Value { node, ty, at, is_null: false }
    }
}

impl Operand {
    pub fn at(self) -> Location {
        match self {
            Operand::Value(Value { at, .. })
            | Operand::Place(Value { at, .. })
            | Operand::Function(_, at) => at,
        }
    }
}

impl Checker<'_> {
    pub(super) fn value_of(&mut self, root: ast::ExprId) -> Option<Value> {
        let operand = self.operand_of(root);
        self.value(operand)
    }

    /// An expression whose result is not used, and may be `void`.
    pub(super) fn effect(&mut self, root: ast::ExprId) -> Option<ExprId> {
        match self.operand_of(root) {
            Some(Operand::Value(value)) => Some(value.node),
            operand => self.value(operand).map(|value| value.node),
        }
    }

    fn operand_of(&mut self, root: ast::ExprId) -> Option<Operand> {
        for expr in self.syntax.exprs.postfix(root) {
            let operand = self.apply(expr);
            self.operands.push(operand);
        }
        let [result] = self.take();
        result
    }

    fn take<const N: usize>(&mut self) -> [Option<Operand>; N] {
        let first = self.operands.len() - N;
        let taken = std::array::from_fn(|index| self.operands[first + index]);
        self.operands.truncate(first);
        taken
    }

    /// Checks one node, whose operands are on top of the stack.
    fn apply(&mut self, expr: &ast::Expr) -> Option<Operand> {
        let at = expr.at;
        let value = match expr.kind {
            ast::ExprKind::Bool(truth) => {
                self.computed(ExprKind::Int(truth.into()), Type::BOOL, at)
            }
            ast::ExprKind::Char(byte) => self.computed(ExprKind::Int(byte.into()), Type::CHAR, at),
            ast::ExprKind::Int(n) => {
                Value { is_null: n == 0, ..self.computed(ExprKind::Int(n), Type::INT, at) }
            }
            ast::ExprKind::Float(number) => self.computed(ExprKind::Float(number), Type::FLOAT, at),
            ast::ExprKind::String(ref bytes) => {
                let ty = self.types.pointer_to(Type::CHAR);
                self.computed(ExprKind::String(bytes.clone()), ty, at)
            }
            ast::ExprKind::Name(name) => return self.name(name, at),
            ast::ExprKind::Unary(op, _) => {
                let [operand] = self.take();
                return self.unary(op, operand, at);
            }
            ast::ExprKind::Binary(op, operator, ..) => {
                let [left, right] = self.take().map(|operand| self.value(operand));
                self.binary(op, operator, left?, right?, at)?
            }
            ast::ExprKind::Choice(..) => {
                let [test, yes, no] = self.take().map(|operand| self.value(operand));
                self.choice(test, yes, no, at)?
            }
            ast::ExprKind::Assign(..) => {
                let [place, value] = self.take();
                self.assign(place, value, at)?
            }
            ast::ExprKind::Index(..) => {
                let [array, index] = self.take().map(|operand| self.value(operand));
                return self.index(array, index, at);
            }
            ast::ExprKind::Call(callee, ref arguments) => {
                let arguments = self.operands.split_off(self.operands.len() - arguments.len());
                let arguments: Vec<_> =
                    arguments.into_iter().map(|operand| self.value(operand)).collect();
                let [operand] = self.take();
                let function = self.callee(operand?, callee)?;
                self.call(function, &arguments, at)?
            }
        };
        Some(Operand::Value(value))
    }

    pub(super) fn computed(&mut self, kind: ExprKind, ty: Type, at: Location) -> Value {
        Value::new(self.node(kind, ty, at), ty, at)
    }

    pub(super) fn address_node(&mut self, variable: ExprKind, at: Location) -> ExprId {
        self.node(variable, Type::ANY_POINTER, at)
    }

    fn name(&mut self, name: ast::Name, at: Location) -> Option<Operand> {
        let (variable, ty) = match self.scopes.get(name.symbol).map(|binding| binding.meaning) {
            Some(Meaning::Local(id)) => (ExprKind::Local(id), self.function.locals[id].ty),
            Some(Meaning::Global(id)) => {
                let global = &mut self.globals[id];
                global.first_use.get_or_insert(name.at);
                match global.kind {
                    GlobalKind::Variable { ty, .. } => (ExprKind::Global(id), ty),
                    GlobalKind::Function { .. } => return Some(Operand::Function(id, at)),
                }
            }
            Some(Meaning::Later(id)) => {
                let error = Diagnostic::error(
                    name.at,
                    format!("`{}` is used before it is declared", self.text(name)),
                )
                .label(self.globals[id].name.at, "it is declared here")
                .help("a variable is visible from the end of its own initialiser");
                return self.fail(error);
            }
            Some(Meaning::Clashing(_) | Meaning::ClashingLocal) => return None,
            None if self.syntax.lacks_header => return None,
            None => return self.fail(self.undeclared(name)),
        };
        (ty != Type::BROKEN)
            .then(|| Operand::Place(Value::new(self.address_node(variable, at), ty, at)))
    }

    fn undeclared(&self, name: ast::Name) -> Diagnostic {
        let (names, text) = (&self.syntax.names, self.text(name));
        let error = Diagnostic::error(name.at, format!("`{text}` is not declared"));
        if !self.wants_suggestions() {
            return error;
        }
        if let Some(header) = syntax::bundled_header_of(text) {
            return error.help(format!("`#import \"{header}\"` declares it"));
        }
        let visible = names
            .symbols()
            .filter(|&symbol| self.scopes.get(symbol).is_some())
            .map(|s| names.text(s));
        error.help_if(spelling::suggest(text, visible))
    }

    fn assign(
        &mut self,
        place: Option<Operand>,
        value: Option<Operand>,
        at: Location,
    ) -> Option<Value> {
        let (place, value) = (self.place(place, "assigned to"), self.value(value));
        let place = place?;
        if self.types.element(place.ty).is_some() {
            let error = Diagnostic::error(place.at, "an array cannot be assigned to");
            return self.fail(error.help("assign to its elements, or copy it with `memcpy`"));
        }
        let value = self.assignable(value?, place.ty)?;
        Some(self.computed(ExprKind::Store(place.node, value), place.ty, at))
    }

    fn callee(&mut self, operand: Operand, syntax: ast::ExprId) -> Option<GlobalId> {
        if let Operand::Function(function, _) = operand {
            return Some(function);
        }
        let ast::ExprKind::Name(name) = self.syntax.exprs[syntax].kind else {
            return self.fail(Diagnostic::error(operand.at(), "only a function can be called"));
        };
        let error = Diagnostic::error(
            name.at,
            format!("`{}` is a variable, and cannot be called", self.text(name)),
        );
        self.fail(error.label(self.scopes.get(name.symbol)?.at, "it is declared here"))
    }

    fn call(
        &mut self,
        function: GlobalId,
        arguments: &[Option<Value>],
        at: Location,
    ) -> Option<Value> {
        let global = &self.globals[function];
        let GlobalKind::Function { signature, .. } = &global.kind else { return None };
        let (wanted, given) = (signature.parameters.len(), arguments.len());
        if given < wanted || (given > wanted && !signature.is_variadic) {
            let at_least = if signature.is_variadic { "at least " } else { "" };
            let (name, plural) = (self.text(global.name), if wanted == 1 { "" } else { "s" });
            let message =
                format!("`{name}` takes {at_least}{wanted} argument{plural}, but gets {given}");
            return self
                .fail(Diagnostic::error(at, message).label(global.name.at, "it is declared here"));
        }

        let (parameters, result) = (signature.parameters.clone(), signature.result);
        let convert = |(index, argument): (usize, &Option<Value>)| match parameters.get(index) {
            Some(&ty) => self.assignable((*argument)?, ty),
            None => argument.map(|value| value.node),
        };
        // Collected twice, so that one wrong argument does not hide the next.
        let nodes: Vec<_> = arguments.iter().enumerate().map(convert).collect();
        let nodes = nodes.into_iter().collect::<Option<_>>()?;
        (result != Type::BROKEN).then(|| self.computed(ExprKind::Call(function, nodes), result, at))
    }
}
