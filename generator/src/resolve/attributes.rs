//! Checks actual attributes against formal ones, where those are Rust. Other languages have
//! defaults and lists of their own, and are left to their compilers.

use crate::diagnostic::{Code, Diagnostic};
use crate::read::lexeme::{is_in_word, lexemes};
use crate::source::Span;
use crate::syntax::{Actual, Formal, Production};

pub fn check_call(
    callee: &Production,
    actuals: &[Actual],
    span: Span,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let (name, formals) = (&callee.name, &callee.formals);
    if !formals.iter().all(is_rust) {
        return;
    }
    if formals.len() != actuals.len() {
        let plural = if formals.len() == 1 { "" } else { "s" };
        let message = format!(
            "`{}` takes {} attribute{plural}, but gets {}",
            name.text,
            formals.len(),
            actuals.len()
        );
        let mut diagnostic =
            Diagnostic::new(Code::Attributes, span, message).label(name.span, "declared here");
        if actuals.len() < formals.len() && formals.iter().any(|formal| formal.is_output) {
            diagnostic = diagnostic.help("`let _` drops an output");
        }
        return diagnostics.push(diagnostic);
    }
    for (formal, actual) in
        formals.iter().zip(actuals).filter(|(it, actual)| it.is_output != actual.is_output())
    {
        let (role, form) = match formal.is_output {
            true => ("an output", "`let pattern` or `out place`"),
            false => ("an input", "an expression"),
        };
        let message =
            format!("`{}` is {role} of `{}`, so it takes {form}", formal.name.text, name.text);
        let diagnostic = Diagnostic::new(Code::Attributes, actual.code().span, message);
        diagnostics.push(diagnostic.label(formal.name.span, "declared here"));
    }
}

pub fn check_token(actuals: &[Actual], span: Span, diagnostics: &mut Vec<Diagnostic>) {
    if actuals.len() > 1 || !actuals.iter().all(Actual::is_output) {
        let message =
            "a token has one attribute, its text, which takes `let pattern` or `out place`";
        diagnostics.push(Diagnostic::new(Code::Attributes, span, message));
    }
}

/// A left-recursive call has been made before its alternative is chosen, so nothing can prepare it.
pub fn check_left_call(
    production: &Production,
    actuals: &[Actual],
    diagnostics: &mut Vec<Diagnostic>,
) {
    if !production.formals.iter().all(is_rust) {
        return;
    }
    for (formal, actual) in production.formals.iter().zip(actuals) {
        if let Actual::Expression(code) = actual
            && !formal.is_output
            && code.text != formal.variable()
        {
            let message =
                format!("a left-recursive call must pass `{}` on unchanged", formal.variable());
            let note = "left recursion becomes a loop, whose first operand is read before any operator is seen";
            diagnostics.push(Diagnostic::new(Code::LeftRecursion, code.span, message).note(note));
        }
    }
}

fn is_rust(formal: &Formal) -> bool {
    let (name, ty) = (formal.variable(), &formal.ty.text);
    // `[u8; 4]` and `Iterator<Item = u8>` are Rust; Pascal's lists and Swift's defaults are not.
    let mut depth = 0;
    let is_foreign = lexemes(ty).any(|it| {
        depth += it.nesting() + isize::from(it.text == "<") - isize::from(it.text == ">");
        depth == 0 && matches!(it.text, ";" | "=")
    });
    let is_pattern = name.chars().all(is_in_word) || name.starts_with(['(', '[']);
    is_pattern && !ty.is_empty() && !is_foreign
}
