//! From a module of the intermediate form to assembly text. `folding` and `forest` turn each
//! function into trees, the grammar's rules select its code, and `machine` gives that registers.

mod folding;
mod forest;
mod reciprocal;

pub(crate) use reciprocal::Reciprocal;

use crate::grammar::Assembler;
pub use crate::grammar::{AMD64, I386, Target};
use crate::ir::{Definition, Module};
use crate::machine::{Code, keep_bases_in_registers, prepare, write_function};
use forest::Forest;

pub fn assemble(mut module: Module, target: &'static Target) -> String {
    let functions = std::mem::take(&mut module.functions);
    let mut assembler = Assembler::new(target, &module);
    let mut text = String::new();
    assembler.begin_module(&mut text);
    for mut function in functions {
        let layout = prepare(&mut function);
        if !target.indexes_globals {
            keep_bases_in_registers(&mut function, &layout);
        }
        let forest = Forest::new(&module, &function, &layout);
        let mut code = Code::new(&function);
        (target.select)(&forest.tree, &forest.steps, &mut code, &mut assembler)
            .expect("folding keeps the trees low");
        // Memory peaks in allocation.
        drop(forest);
        assembler.begin_function(&mut text, function.symbol);
        let changed = write_function(code, &layout, &assembler, &mut text);
        assembler.note_changes(function.symbol, changed);
        assembler.end_function(&mut text, function.symbol);
    }
    for (id, symbol) in module.symbols.iter() {
        if let Definition::Data(data) = &symbol.definition {
            assembler.write_data(&mut text, id, data);
        }
    }
    assembler.end_module(&mut text);
    text
}
