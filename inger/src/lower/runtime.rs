//! The `print…` functions of the bundled headers. They are weak, so a program's own ones win.

use super::{Surroundings, define, external, string};
use crate::ir::{self, Linkage, Symbol, SymbolId, Type};

/// Each hands its one parameter to `printf`, with this format.
const FUNCTIONS: [(&str, Type, &str); 4] = [
    ("printint", Type::Int, "%d\n"),
    ("printstr", Type::Ptr, "%s"),
    ("printchar", Type::Int, "%c"),
    ("printfloat", Type::Float, "%g\n"),
];

/// A module with all of them.
pub fn runtime(pointer_size: u32, around: &Surroundings) -> ir::Module {
    let mut out = ir::Module::new(pointer_size);
    for (name, ..) in FUNCTIONS {
        let symbol = out.symbols.push(external(name));
        supply(&mut out, symbol, around);
    }
    out
}

pub(super) fn provides(name: &str) -> bool {
    FUNCTIONS.iter().any(|function| function.0 == name)
}

/// Gives the symbol a body, if it has the name of one of them.
pub(super) fn supply(out: &mut ir::Module, symbol: SymbolId, around: &Surroundings) {
    let name = out.symbols[symbol].name.as_deref();
    let Some(&(_, ty, format)) = FUNCTIONS.iter().find(|function| Some(function.0) == name) else {
        return;
    };
    let mut code = ir::Builder::new(out.pointer_size, symbol, Type::Void, ir::Location::default());
    let mut arguments = vec![code.global(string(out, format.as_bytes())), code.param(ty)];
    let mut printf = "printf";
    if around.may_define(printf) {
        // The GNU C library has it under a second name, with a flag in front.
        printf = "__printf_chk";
        arguments.insert(0, code.int(0));
    }
    let printf = out.symbols.push(Symbol { is_variadic: true, ..external(printf) });
    code.call(printf, &arguments, Type::Int);
    out.symbols[symbol].linkage = Linkage::Weak;
    define(out, code.finish());
}
