//! Writes the runtime's tables as a constant, so that rustc can fold the tests on them.

use std::fmt::Write;

use proc_macro2::TokenStream;

use super::printer::indented_lines;
use crate::tables::Tables;

const LINE: usize = 88;

/// They are most of a large parser, so they skip the token stream and go out as text.
pub fn emit(tables: &Tables) -> TokenStream {
    let mut text = "const TABLES: tables::Tables<'static> = {\n".to_owned();
    text +=
        "    use self::tables::{Arm, Production, Role::*, State, Step::*, Terminal, Test::*};\n";
    text += "    tables::Tables {\n";
    list(&mut text, "states", tables.states.iter().map(|it| format!("{it:?}")));
    list(&mut text, "arms", tables.arms.iter().map(|it| format!("{it:?}")));
    list(&mut text, "sets", tables.sets.iter().map(|it| format!("{it:#x}")));
    let _ = writeln!(text, "        set_words: {},", tables.set_words);
    list(&mut text, "probes", tables.probes.iter().map(|it| format!("&{it:?}")));
    list(&mut text, "productions", tables.productions.iter().map(|it| format!("Production{it:?}")));
    list(&mut text, "terminals", tables.terminals.iter().map(|it| format!("Terminal{it:?}")));
    indented_lines(&(text + "    }\n};"))
}

fn list(text: &mut String, field: &str, elements: impl Iterator<Item = String>) {
    let _ = write!(text, "        {field}: &[");
    let mut width = LINE;
    for element in elements {
        if width + element.len() > LINE {
            *text += "\n           ";
            width = 0;
        }
        text.extend([" ", &element, ","]);
        width += element.len() + 2;
    }
    *text += "\n        ],\n";
}
