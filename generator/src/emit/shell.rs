//! Writes the module `co`: the `Parser` around the productions, the token kinds, the scanner, the
//! tables and the shared runtime. What is the same for all grammars stands in `shell/parser.rs`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::printer::indented_lines;
use super::{Emitter, number, scanner, tables};
use crate::grammar::Definition;

macro_rules! modules {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("../runtime/", $name, ".rs"))),)*] };
}

const RUNTIME: &[(&str, &str)] = &modules! {
    "complaint" "decode" "diagnostic" "driver" "engine" "expected" "frame" "history" "input"
    "limits" "listing" "position" "recorder" "render" "repair" "scan" "spelling" "syntax" "tables" "token" "trial"
    "trivia"
};

/// A file of `shell/`, without the comment that opens it.
pub(super) fn spliced(file: &str) -> TokenStream {
    indented_lines(
        &file.lines().skip_while(|line| !line.is_empty()).skip(1).collect::<Vec<_>>().join("\n"),
    )
}

impl Emitter<'_> {
    pub(super) fn shell(&self) -> TokenStream {
        let lexicon = &self.sound.grammar.lexicon;
        let state = self.state_type(&quote!(super::));
        let (kinds, pragmas, tables) = (self.kinds(), self.pragmas(), tables::emit(&self.tables));
        let scanner =
            scanner::emit(lexicon, self.sound.automaton, &self.names.kinds, self.options.is_safe);
        let is_external =
            lexicon.terminals.iter().any(|it| matches!(it.definition, Definition::External));
        let own_scanner = match is_external && self.declared.has("scanner") {
            true => {
                quote!(let source = self.co_engine.source; self.with_scanner(super::scanner(source)))
            }
            false => quote!(self),
        };
        let parser = spliced(include_str!("shell/parser.rs"));
        let syntax_tree = self.syntax_tree();
        let runtime = RUNTIME.iter().filter(|(name, _)| match *name {
            "driver" | "listing" => self.options.has_main,
            "recorder" | "syntax" | "trivia" => self.options.has_tree,
            _ => true,
        });
        let runtime = runtime.map(|(name, text)| {
            let (name, text) = (format_ident!("{name}"), indented_lines(text));
            quote!(pub mod #name { #text })
        });
        quote! {
            #[allow(dead_code, private_bounds, private_interfaces, unreachable_pub, unused_imports, unused_lifetimes)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
            mod co {
                type State<'src> = #state;

                #kinds
                #parser

                impl<'src> Parser<'src> {
                    fn co_with_own_scanner(self) -> Self { #own_scanner }
                    #pragmas
                }

                #syntax_tree
                #tables
                #scanner
                #(#runtime)*
            }
        }
    }

    fn kinds(&self) -> TokenStream {
        let (kinds, count) = (&self.names.kinds, number(self.names.kinds.len()));
        let abouts = self.sound.grammar.lexicon.iter().map(|(id, terminal)| match id.0 {
            0 => " The end of the input.".to_owned(),
            1 => " Characters that are no token.".to_owned(),
            2 => " A comment, or a token that Rust code finishes, that lacks its end.".to_owned(),
            _ => format!(" `` {} ``", terminal.spelling()),
        });
        // LLVM loads a narrower kind as 32 bits, and such a load stalls after a narrower store.
        quote! {
            /// The tokens of the grammar. A kind displays as messages name it.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            #[allow(non_camel_case_types)]
            #[repr(u32)]
            pub enum TokenKind { #(#[doc = #abouts] #kinds,)* }

            static KINDS: [TokenKind; #count] = [#(TokenKind::#kinds),*];
        }
    }

    /// Tells pragmas from other tokens, and runs their actions.
    fn pragmas(&self) -> TokenStream {
        let pragmas = self.sound.grammar.lexicon.iter().filter(|(_, terminal)| terminal.is_pragma);
        let arms = pragmas.map(|(id, terminal)| {
            let (kind, hook) = (&self.names.kinds[id.index()], format_ident!("co_pragma_{}", id.0));
            match terminal.action.is_some() && self.host.is_enabled() {
                true => quote!(TokenKind::#kind => self.co_run_pragma(Self::#hook),),
                false => quote!(TokenKind::#kind => true,),
            }
        });
        quote! {
            #[inline(always)]
            fn co_takes_pragma(&mut self) -> bool {
                match self.la.kind { #(#arms)* _ => false, }
            }
        }
    }
}
