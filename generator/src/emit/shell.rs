//! Writes the module `co`: the `Parser` around the productions, the token kinds, the scanner, the
//! tables and the shared runtime. What is the same for all grammars comes from `runtime/`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Emitter, adapt, number, runtime, scanner, tables};
use crate::grammar::Definition;

impl Emitter<'_> {
    pub(super) fn shell(&self) -> TokenStream {
        let lexicon = &self.sound.grammar.lexicon;
        let (state, pragma_trait) = (self.state.in_shell(), self.pragma_trait());
        let prelude = self.options.lacks_std.then(|| adapt::prelude()[1].clone());
        let features = self.features();
        let (kinds, pragmas, tables) =
            (self.kinds(), self.pragmas(), tables::emit(&self.tables, &features));
        let scanner =
            scanner::emit(lexicon, self.sound.automaton, &self.names.kinds, self.options.is_safe);
        let is_external =
            lexicon.terminals.iter().any(|it| matches!(it.definition, Definition::External));
        let own_scanner = match is_external && self.declared.has("scanner") {
            true => {
                quote!(let source = self.co_engine.stream.source; self.with_scanner(super::scanner(source)))
            }
            false => quote!(self),
        };
        let (syntax_tree, runtime) = (self.syntax_tree(), runtime::modules(&features));
        quote! {
            #[allow(dead_code, private_bounds, private_interfaces, unreachable_pub, unused_imports, unused_lifetimes)]
            #[allow(unused_mut, unused_qualifications, unused_variables)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
            mod co {
                #state
                #pragma_trait
                #prelude

                pub use self::diagnostic::Errors;
                pub use self::frame::Frame;
                use self::parser::offered::{Parsed, Token};
                pub use self::parser::*;
                use self::token::Numbered;

                #kinds

                impl<'src> Parser<'src> {
                    fn co_with_own_scanner(self) -> Self { #own_scanner }
                    #pragmas
                }

                #syntax_tree
                #tables
                #scanner
                #runtime
            }
        }
    }

    /// The features of the runtime that this parser needs.
    fn features(&self) -> Vec<&'static str> {
        let tables = &self.tables;
        let predicts = tables.predicts();
        let has_conditions = tables.conditions.len() > 1 || tables.arguments.len() > 1;
        let is_asked = self.sound.grammar.lexicon.asks_parser();
        let features = [
            ("parser", true),
            ("probes", !tables.probes.is_empty()),
            ("lookahead", predicts),
            ("conditions", has_conditions),
            ("soft", is_asked),
            ("questions", has_conditions || is_asked),
            ("looking", predicts || has_conditions || is_asked),
            ("tree", self.options.has_tree),
            ("main", self.options.has_main),
        ];
        features.into_iter().filter(|(_, is_needed)| *is_needed).map(|(name, _)| name).collect()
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

    /// What a `Parser` with any state knows of the grammar's own methods.
    fn pragma_trait(&self) -> Option<TokenStream> {
        let with_action = self.sound.grammar.lexicon.iter().filter(|(_, it)| it.action.is_some());
        let hooks = with_action.map(|(id, _)| format_ident!("co_pragma_{}", id.0));
        self.state.is_generic().then(|| quote!(pub trait CoPragmas { #(fn #hooks(&mut self);)* }))
    }

    /// Tells pragmas from other tokens, and runs their actions.
    fn pragmas(&self) -> TokenStream {
        let pragmas =
            || self.sound.grammar.lexicon.iter().filter(|(_, terminal)| terminal.is_pragma);
        let kinds = pragmas().map(|(id, _)| &self.names.kinds[id.index()]);
        let with_action = pragmas().filter(|(_, it)| it.action.is_some() && self.host.is_enabled());
        let actions = with_action.map(|(id, _)| {
            let (kind, hook) = (&self.names.kinds[id.index()], format_ident!("co_pragma_{}", id.0));
            quote!(TokenKind::#kind => self.co_as_last(Self::#hook),)
        });
        quote! {
            #[inline(always)]
            fn co_is_pragma(&self) -> bool {
                match self.la.kind { #(TokenKind::#kinds => true,)* _ => false, }
            }

            fn co_run_pragma(&mut self) {
                match self.la.kind { #(#actions)* _ => {} }
            }
        }
    }
}
