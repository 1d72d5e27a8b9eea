//! The types that declarations spell out, and the limits on their sizes.

use super::Checker;
use super::types::{Signature, Type};
use crate::diagnostic::Diagnostic;
use crate::source::Location;
use crate::syntax::ast;

/// Code reaches globals and locals through signed 32-bit offsets.
pub const MOST_GLOBAL_BYTES: u64 = 2_000_000_000;
pub const MOST_LOCAL_BYTES: u64 = 1 << 30;
/// Sizes are checked for the widest target, so that all targets accept the same programs.
pub const WIDEST_POINTER: u32 = 8;

impl Checker<'_> {
    pub(super) fn variable_type(&mut self, variable: &ast::Variable) -> Type {
        let scalar = self.starred(variable.base, variable.stars as usize, variable.name.at);
        self.array(scalar, &variable.dimensions, variable.name).unwrap_or(Type::BROKEN)
    }

    pub(super) fn signature(&mut self, function: &ast::Function) -> Signature {
        let parameters = function
            .parameters
            .iter()
            .map(|p| self.parameter_type(p).unwrap_or(Type::BROKEN))
            .collect();
        let ast::ResultType { base, stars, at } = function.result;
        let result = base.map_or(Some(Type::VOID), |base| self.starred(base, stars as usize, at));
        Signature {
            parameters,
            is_variadic: function.ellipsis.is_some(),
            result: result.unwrap_or(Type::BROKEN),
        }
    }

    /// Adds a variable to the `used` bytes, and reports the one that takes them over the limit.
    pub(super) fn reserve(
        &mut self,
        used: u64,
        limit: u64,
        whose: &str,
        name: ast::Name,
        ty: Type,
    ) -> u64 {
        let total = used + self.size(ty);
        if used <= limit && total > limit {
            self.report(too_large(self.text(name), name.at, whose, limit));
        }
        total
    }

    pub(super) fn size(&self, ty: Type) -> u64 {
        self.types.size(ty, WIDEST_POINTER)
    }

    fn parameter_type(&mut self, parameter: &ast::Variable) -> Option<Type> {
        let ast::Variable { base, stars, name, ref dimensions, .. } = *parameter;
        let rows = dimensions.get(1..).unwrap_or_default();
        if rows.iter().all(|row| row.size.is_none()) {
            return self.starred(base, stars as usize + dimensions.len(), name.at);
        }
        let scalar = self.starred(base, stars as usize, name.at);
        let row = self.array(scalar, rows, name)?;
        Some(self.types.pointer_to(row))
    }

    fn starred(&mut self, base: ast::BaseType, stars: usize, at: Location) -> Option<Type> {
        let ty = (0..stars).fold(base.into(), |ty, _| self.types.pointer_to(ty));
        if ty == Type::UNTYPED {
            let error = Diagnostic::error(at, "`untyped` exists only behind a pointer");
            return self.fail(error.help("`untyped *` can point to anything"));
        }
        Some(ty)
    }

    fn array(
        &mut self,
        scalar: Option<Type>,
        dimensions: &[ast::Dimension],
        name: ast::Name,
    ) -> Option<Type> {
        let mut ty = scalar;
        for dimension in dimensions.iter().rev() {
            ty = self
                .length(dimension)
                .zip(ty)
                .map(|(length, element)| self.types.array_of(element, length));
        }
        if self.size(ty?) > MOST_GLOBAL_BYTES {
            let message = format!(
                "the array `{}` is too large: the limit is {MOST_GLOBAL_BYTES} bytes",
                self.text(name)
            );
            return self.fail(Diagnostic::error(name.at, message));
        }
        ty
    }

    fn length(&mut self, dimension: &ast::Dimension) -> Option<u32> {
        match dimension.size {
            Some(0) => {
                self.fail(Diagnostic::error(dimension.at, "an array has at least one element"))
            }
            Some(size) => Some(size.cast_unsigned()),
            None => {
                let help = "after a parameter's first `[]`, either all have a length or none has";
                self.fail(Diagnostic::error(dimension.at, "this row needs a length").help(help))
            }
        }
    }
}

/// The error for the variable that takes some others over their limit.
pub fn too_large(name: &str, at: Location, whose: &str, limit: u64) -> Diagnostic {
    let message = format!("with `{name}`, the {whose} are too large: the limit is {limit} bytes");
    Diagnostic::error(at, message).help("`calloc` gives larger blocks")
}
