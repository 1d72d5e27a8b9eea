//! Declares the functions and variables of a module, and then checks their bodies and initialisers.

use std::mem;

use super::declarator::MOST_GLOBAL_BYTES;
use super::scope::{Binding, Meaning};
use super::statement::Initialiser;
use super::tree::{Body, Constant, Global, GlobalId, GlobalKind, Start};
use super::types::{Signature, Type};
use super::{Checker, Function, constant, flow};
use crate::diagnostic::Diagnostic;
use crate::source::Location;
use crate::syntax::ast;

/// A declaration with what the first pass found. One that clashes has no id.
pub enum Declared<'a> {
    Variable { id: Option<GlobalId>, syntax: &'a ast::Variable, ty: Type, is_external: bool },
    Function { id: Option<GlobalId>, syntax: &'a ast::Function, signature: Signature },
}

impl<'a> Checker<'a> {
    pub(super) fn declare_globals(&mut self) -> Vec<Declared<'a>> {
        let mut declared = Vec::new();
        for global in &self.syntax.globals {
            match global {
                ast::Global::Function(function) => declared.push(self.declare_function(function)),
                ast::Global::Variables { external, variables } => {
                    declared.extend(
                        variables.iter().map(|variable| self.declare_variable(variable, *external)),
                    );
                }
            }
        }
        declared
    }

    pub(super) fn define_global(&mut self, declared: Declared) {
        match declared {
            Declared::Variable { id, syntax, ty, is_external } => {
                let constant = syntax
                    .value
                    .filter(|_| !is_external)
                    .and_then(|value| self.initial_value(value, ty));
                let Some(id) = id else { return };
                if let (GlobalKind::Variable { value, .. }, Some(_)) =
                    (&mut self.globals[id].kind, &constant)
                {
                    *value = constant;
                }
                if let Some(Binding { meaning: Meaning::Later(_), .. }) =
                    self.scopes.get(syntax.name.symbol)
                {
                    self.scopes.rebind(syntax.name.symbol, Meaning::Global(id));
                }
            }
            Declared::Function { id, syntax, signature } => {
                let checked = self.function_body(syntax, &signature);
                let Some(id) = id.filter(|_| checked.is_some()) else { return };
                if let GlobalKind::Function { body, .. } = &mut self.globals[id].kind {
                    *body = checked;
                }
            }
        }
    }

    fn declare_variable(
        &mut self,
        variable: &'a ast::Variable,
        external: Option<Location>,
    ) -> Declared<'a> {
        let (name, ty, is_external) =
            (variable.name, self.variable_type(variable), external.is_some());
        if let (Some(keyword), Some(_)) = (external, variable.value) {
            self.defined_extern(name, keyword, "an initialiser");
        }
        let id = self.declare(name, GlobalKind::Variable { ty, value: None }, !is_external);
        if id.is_some() && !is_external {
            self.global_bytes = self.reserve(
                self.global_bytes,
                MOST_GLOBAL_BYTES,
                "globals of this module",
                name,
                ty,
            );
        }
        Declared::Variable { id, syntax: variable, ty, is_external }
    }

    fn declare_function(&mut self, function: &'a ast::Function) -> Declared<'a> {
        let (name, mut signature) = (function.name, self.signature(function));
        match (function.external, &function.body, function.ellipsis) {
            (Some(keyword), Some(_), _) => self.defined_extern(name, keyword, "a body"),
            (None, _, Some(dots)) => {
                let error = Diagnostic::error(dots, "only an `extern` function can take `...`");
                self.report(error.help(
                    "Inger can call such a function of C, but has no way to read the arguments",
                ));
                signature.result = Type::BROKEN;
            }
            _ => {}
        }
        let kind = GlobalKind::Function { signature: signature.clone(), body: None };
        let id = self.declare(name, kind, function.body.is_some() && function.external.is_none());
        if let Some(keyword) = function.start {
            self.mark_start(function, id, keyword);
        }
        Declared::Function { id, syntax: function, signature }
    }

    fn defined_extern(&mut self, name: ast::Name, keyword: Location, what: &str) {
        let error = Diagnostic::error(
            name.at,
            format!("`{}` is `extern`, and cannot have {what}", self.text(name)),
        );
        self.report(
            error.label(keyword, "this says that it is defined elsewhere").help("remove `extern`"),
        );
    }

    fn mark_start(&mut self, function: &ast::Function, id: Option<GlobalId>, at: Location) {
        if !function.parameters.is_empty() {
            let error =
                Diagnostic::error(function.name.at, "the `start` function cannot have parameters");
            self.report(
                error.help(format!("write `start {}: void -> …`", self.text(function.name))),
            );
        }
        match (self.start, id) {
            (None, Some(function)) => self.start = Some(Start { function, at }),
            (Some(first), Some(id)) if first.function != id => {
                self.report(super::second_start(at, first.at))
            }
            _ => {}
        }
    }

    fn declare(
        &mut self,
        name: ast::Name,
        kind: GlobalKind,
        is_definition: bool,
    ) -> Option<GlobalId> {
        let definition = is_definition.then_some(name.at);
        let Some(earlier) = self.scopes.get(name.symbol) else {
            let meaning = if matches!(kind, GlobalKind::Variable { .. }) {
                Meaning::Later
            } else {
                Meaning::Global
            };
            let id = self.globals.push(Global { name, definition, first_use: None, kind });
            self.scopes.bind(name, meaning(id));
            return Some(id);
        };
        let (Meaning::Global(id) | Meaning::Later(id) | Meaning::Clashing(id)) = earlier.meaning
        else {
            return None;
        };

        let (text, old) = (self.text(name), &self.globals[id]);
        let agrees = agree(&old.kind, &kind);
        if !agrees && !is_broken(&old.kind) && !is_broken(&kind) {
            let error = Diagnostic::error(
                name.at,
                format!("`{text}` is declared again, with another type"),
            )
            .label(name.at, format!("here it is `{}`", self.kind_name(&kind)))
            .label(earlier.at, format!("first declared as `{}`", self.kind_name(&old.kind)));
            self.diagnostics.push(error);
        } else if let (Some(first), Some(_)) = (old.definition, definition) {
            self.diagnostics.push(super::second_definition(text, name.at, first));
        } else if agrees {
            self.globals[id].definition = old.definition.or(definition);
            return Some(id);
        }
        if !agrees {
            self.scopes.rebind(name.symbol, Meaning::Clashing(id));
        }
        None
    }

    fn kind_name(&self, kind: &GlobalKind) -> String {
        match kind {
            GlobalKind::Variable { ty, .. } => self.types.name(*ty),
            GlobalKind::Function { signature, .. } => signature.name(&self.types),
        }
    }

    fn initial_value(&mut self, value: ast::ExprId, ty: Type) -> Option<Constant> {
        let first = self.exprs.len();
        match self.initialiser(value, ty)? {
            Initialiser::Text(bytes) => Some(Constant::Text(bytes)),
            Initialiser::Value(root) => {
                constant::evaluate(&self.exprs, first, root).map_err(|e| self.report(e)).ok()
            }
        }
    }

    /// Also checks the parameters of a function that has no body.
    fn function_body(&mut self, function: &ast::Function, signature: &Signature) -> Option<Body> {
        self.function = Function::new(function.name, signature.result);
        self.scopes.open();
        for (parameter, &ty) in function.parameters.iter().zip(&signature.parameters) {
            self.declare_local(parameter.name, ty);
        }
        let mut statements = Vec::new();
        if let Some(block) = &function.body {
            self.statements(block, &mut statements);
        }
        self.scopes.close();

        let block = function.body.as_ref()?;
        flow::check(self, block);
        let (locals, parents) =
            (mem::take(&mut self.function.locals), mem::take(&mut self.function.parents));
        Some(Body { locals, parents, statements, end: block.end })
    }
}

fn agree(old: &GlobalKind, new: &GlobalKind) -> bool {
    match (old, new) {
        (GlobalKind::Variable { ty: old, .. }, GlobalKind::Variable { ty: new, .. }) => old == new,
        (
            GlobalKind::Function { signature: old, .. },
            GlobalKind::Function { signature: new, .. },
        ) => old == new,
        _ => false,
    }
}

fn is_broken(kind: &GlobalKind) -> bool {
    match kind {
        GlobalKind::Variable { ty, .. } => *ty == Type::BROKEN,
        GlobalKind::Function { signature, .. } => signature.is_broken(),
    }
}
