//! Writes as data the DFAs, those that take a context off a token, and the matcher's program.

use std::fmt::Write;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, number};
use crate::emit::printer::indented_lines;
use crate::runtime::matcher::Program;
use crate::scanner::{Action, Dfa};

/// The tables of a token's own text and of its context, for the action with this index.
pub fn context_names(action: usize) -> [Ident; 2] {
    [format_ident!("TEXT_{action}"), format_ident!("CONTEXT_{action}")]
}

impl Emitter<'_> {
    pub(super) fn tables(&self) -> TokenStream {
        let machines = self.automaton.machines.iter().enumerate();
        let mut tables: TokenStream =
            machines.map(|(index, it)| table(&format_ident!("TABLE_{index}"), &it.dfa)).collect();
        let Program { steps, sets, ranges } = self.automaton.matcher.program();
        if !steps.is_empty() {
            let steps = lines(steps.iter().map(|step| format!("matcher::Step::{step:?}")), 3);
            let sets = lines(
                sets.iter().map(|(ascii, from, to)| format!("({ascii:#x}, {from}, {to})")),
                2,
            );
            let range = |range: &(char, char)| {
                format!("('{}', '{}')", range.0.escape_unicode(), range.1.escape_unicode())
            };
            let ranges = lines(ranges.iter().map(range), 3);
            tables.extend(quote! {
                static PROGRAM: matcher::Program<'static> = matcher::Program { steps: &[#steps], sets: &[#sets], ranges: &[#ranges] };
            });
        }
        for (index, action) in self.automaton.actions.iter().enumerate() {
            if let Action::Context(parts) = action
                && parts.length.is_none()
            {
                let [text, context] = context_names(index);
                tables.extend([table(&text, &parts.text), table(&context, &parts.context)]);
            }
        }
        if self.automaton.case.is_ignored {
            let pairs = self.automaton.case.pairs.iter().map(|(from, to)| quote!((#from, #to)));
            tables.extend(quote! {
                #[allow(dead_code)]
                const FOLDING: fold::Folding<'static> = fold::Folding(&[#(#pairs),*]);
            });
        }
        tables
    }
}

fn table(name: &Ident, dfa: &Dfa) -> TokenStream {
    let table = dfa.table();
    let ascii = lines(table.ascii.iter(), 16);
    let ranges =
        lines(table.ranges.iter().map(|(first, column)| format!("({first:#x}, {column})")), 6);
    let columns = number(table.columns);
    let rows = lines(table.rows.iter(), table.columns);
    let accepts = lines(table.accepts.iter(), 16);
    quote! {
        static #name: dfa::Table<'static> = dfa::Table {
            ascii: &[#ascii],
            ranges: &[#ranges],
            columns: #columns,
            rows: &[#rows],
            accepts: &[#accepts],
        };
    }
}

/// As text, since a token for each of thousands of numbers would slow the generator.
pub fn lines(
    elements: impl Iterator<Item = impl std::fmt::Display>,
    per_line: usize,
) -> TokenStream {
    let mut text = String::new();
    for (index, element) in elements.enumerate() {
        let separator = if (index + 1) % per_line == 0 { '\n' } else { ' ' };
        let _ = write!(text, "{element},{separator}");
    }
    indented_lines(text.trim_end())
}
