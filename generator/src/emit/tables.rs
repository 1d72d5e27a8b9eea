//! Writes the runtime's tables as a constant, so that rustc can fold the tests on them.

use std::fmt::Write;

use proc_macro2::TokenStream;

use super::printer::indented_lines;
use crate::runtime::tables::{Arm, Condition, Glance, Outlook, State, Step};
use crate::tables::Tables;

const LINE: usize = 88;

/// They are most of a large parser, so they skip the token stream and go out as text.
pub fn emit(tables: &Tables, features: &[&str]) -> TokenStream {
    let mut text = "const TABLES: tables::Tables<'static> = {\n".to_owned();
    text += "    use self::tables::{Role::*, Test::*, rows::*, *};\n    Tables {\n";
    list(&mut text, "states", tables.states.iter().map(state));
    list(&mut text, "arms", tables.arms.iter().map(arm));
    list(&mut text, "sets", tables.sets.iter().map(|it| format!("{it:#x}")));
    let _ = writeln!(text, "        set_words: {},", tables.set_words);
    if features.contains(&"probes") {
        list(&mut text, "probes", tables.probes.iter().map(|it| format!("&{it:?}")));
    }
    if features.contains(&"conditions") {
        list(&mut text, "conditions", tables.conditions.iter().map(|it| slice(it, condition)));
        list(
            &mut text,
            "arguments",
            tables.arguments.iter().map(|it| format!("({}, &{:?})", it.set, it.copied)),
        );
    }
    if features.contains(&"lookahead") {
        list(&mut text, "glances", tables.glances.iter().map(|it| slice(it, glance)));
    }
    if features.contains(&"soft") {
        list(&mut text, "outlooks", tables.outlooks.iter().map(outlook));
        let _ = writeln!(text, "        soft: {:?},", tables.soft);
    }
    let productions = tables.productions.iter();
    list(
        &mut text,
        "productions",
        productions.map(|(entry, name)| format!("production({}, {name:?})", entry.0)),
    );
    list(&mut text, "terminals", tables.terminals.iter().map(|it| format!("terminal{it:?}")));
    indented_lines(&(text + "    }\n};"))
}

fn state(&State { step, first, marks }: &State) -> String {
    match step {
        Step::Read { kind, next } => format!("read({kind}, {}, {}, {marks})", next.0, first.0),
        Step::Call { callee, level, arguments, next } => {
            format!("call({:?}, {marks})", [callee, level, arguments, next.0, first.0])
        }
        Step::Choose { arms: (from, to), fallback, barred } => {
            format!("choose({:?}, {marks})", [from.0, to.0, fallback.0, barred, first.0])
        }
        Step::Return => format!("end({}, {marks})", first.0),
    }
}

fn arm(&Arm { tokens, level, conditions, test, target }: &Arm) -> String {
    format!("arm({}, {level}, {conditions}, {test:?}, {})", tokens.0, target.0)
}

fn condition(condition: &Condition) -> String {
    match condition {
        Condition::Gap(gap) => format!("Condition::Gap(token::Gap::{gap:?})"),
        _ => format!("Condition::{condition:?}"),
    }
}

fn glance(Glance { first, own, rivals, refusing_bytes }: &Glance) -> String {
    format!("glance({}, {}, {}, {refusing_bytes:#x})", first.0, own.0, rivals.0)
}

fn outlook(Outlook { possible, reads, passes }: &Outlook) -> String {
    format!("outlook({}, {}, {})", possible.0, reads.0, passes.0)
}

fn slice<T>(elements: &[T], write: fn(&T) -> String) -> String {
    format!("&[{}]", elements.iter().map(write).collect::<Vec<_>>().join(", "))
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
