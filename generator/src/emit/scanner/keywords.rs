//! Writes for each token class that matches literals a function that tells them from its other texts.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, number};
use crate::grammar::TerminalId;

pub fn lookup_name(class: TerminalId) -> Ident {
    format_ident!("keyword_or_{}", class.0)
}

impl Emitter<'_> {
    pub(super) fn keyword_lookups(&self) -> TokenStream {
        self.automaton.keywords.keys().map(|&class| self.keyword_lookup(class)).collect()
    }

    fn keyword_lookup(&self, class: TerminalId) -> TokenStream {
        let keywords = &self.automaton.keywords[&class];
        let text = if self.automaton.case.is_ignored {
            let longest = number(keywords.keys().map(String::len).max().unwrap_or(0));
            quote!(FOLDING.text(&source[start..end], &mut [0; #longest]))
        } else {
            quote!(&source.as_bytes()[start..end])
        };
        let texts = keywords.keys().map(|text| Literal::byte_string(text.as_bytes()));
        let kinds = keywords.values().map(|&keyword| self.kind(keyword));
        let (name, class) = (lookup_name(class), self.kind(class));
        quote! {
            #[inline]
            fn #name(source: &str, start: usize, end: usize) -> TokenKind {
                match #text {
                    #(#texts => #kinds,)*
                    _ => #class,
                }
            }
        }
    }
}
