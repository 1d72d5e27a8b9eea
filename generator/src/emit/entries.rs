//! Writes the ways into a parser, and the hooks through which the module `co` reaches the user's code.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Emitter, adapt, number};
use crate::grammar::{Entry, Step};

/// The names in the module `co::offered`.
const OFFERED: &[&str] = &[
    "Diagnostic",
    "Limits",
    "Parsed",
    "Scanner",
    "Severity",
    "Span",
    "Token",
    "Tokens",
    "decode",
    "render",
    "tokens",
];

impl Emitter<'_> {
    pub(super) fn entries(&self) -> TokenStream {
        let entries = self.sound.grammar.entries.iter().enumerate();
        let (functions, methods): (Vec<_>, Vec<_>) =
            entries.map(|(index, entry)| self.entry(*entry, index == 0)).unzip();
        let offered = self.offered();
        let main = self.options.has_main.then(|| self.main());
        let offer = self.options.has_tree.then(|| {
            quote!(
                #[allow(unused_imports)]
                pub use self::co::offered_tree::*;
            )
        });
        let prelude = self.options.lacks_std.then(|| adapt::prelude()[0].clone());
        let (parser, head) = (self.state.parser(), self.state.implementation(None));
        quote! {
            #[allow(unused_imports)]
            pub use self::co::{Errors, TokenKind, offered::#offered};
            #[allow(unused_imports)]
            use self::co::CoActions as _;
            #prelude
            #parser

            #offer
            #main
            #(#functions)*

            #[allow(dead_code, private_bounds, private_interfaces, unused_qualifications, clippy::all)]
            #head { #(#methods)* }
        }
    }

    /// A glob gives way to the user's own names, but rustc warns where it has to.
    fn offered(&self) -> TokenStream {
        let free = OFFERED.iter().filter(|name| !self.declared.has(name));
        let free: Vec<_> = free.map(|name| format_ident!("{name}")).collect();
        if free.len() == OFFERED.len() { quote!(*) } else { quote!({ #(#free),* }) }
    }

    /// The function and the method for an entry symbol.
    fn entry(&self, entry: Entry, is_start: bool) -> (Option<TokenStream>, TokenStream) {
        let production = &self.sound.grammar[entry.production];
        let name = match is_start {
            true => format_ident!("parse"),
            false => format_ident!("parse_{}", self.names.productions[entry.production.index()]),
        };
        let inputs = self.inputs(production);
        let arguments: Vec<TokenStream> = inputs.iter().map(|input| self.variable(input)).collect();
        let types: Vec<TokenStream> = inputs.iter().map(|input| self.host.ty(&input.ty)).collect();
        let Step::Call { next, .. } = self.sound.grammar[entry.state].step else {
            unreachable!("an entry is a call")
        };
        let (result, finish) = self.entry_result(production, &number(next.0));
        let state = self.state.ty();
        let source = if inputs.iter().any(|it| it.variable() == "source") {
            quote!(co_source)
        } else {
            quote!(source)
        };

        let about = format!(
            " Parses all of a source as `{}`, and gives its outputs or the errors.",
            production.name.text
        );
        let function = self.state.for_function().map(|[generics, bounds, parser]| quote! {
            #[doc = #about]
            #[allow(dead_code, private_bounds, private_interfaces, unused_lifetimes, unused_qualifications, clippy::all)]
            pub fn #name #generics(#source: &'src str #(, #arguments: #types)*) -> ::core::result::Result<#result, Errors>
            where
                #bounds,
            {
                #parser::new(#source).#name(#(#arguments),*).into_result()
            }
        });

        let call = number(entry.state.0);
        let invocation = self.invoke(entry.production, &quote!(&co_frame), 0, &arguments);
        let about = format!(
            " Parses all of the source as `{}`, repairing it where it is broken.",
            production.name.text
        );
        let method = quote! {
            #[doc = #about]
            pub fn #name(mut self #(, #arguments: #types)*) -> co::offered::Parsed<#result, #state> {
                let co_frame = co::Frame::root(#call);
                self.co_start(#call, &co_frame);
                let co_value = #invocation;
                #finish
            }
        };
        (function, method)
    }

    fn main(&self) -> TokenStream {
        let start = &self.sound.grammar[self.sound.grammar.entries[0].production];
        let inputs =
            self.inputs(start).into_iter().map(|_| quote!(::core::default::Default::default()));
        let value = match self.outputs(start).is_empty() && !self.options.has_tree {
            true => quote!(::core::option::Option::None),
            false => quote!(::core::option::Option::Some(&parsed.value)),
        };
        // In angle brackets it is a type, whose parameters take their defaults.
        let parser = if self.state.is_generic() { quote!(<Parser>) } else { quote!(Parser) };
        let shows_broken = self.options.has_tree;
        quote! {
            /// Parses a file, or standard input, and prints the result.
            pub fn main() -> ::std::process::ExitCode {
                co::driver::main(#shows_broken, |source, limits, finish| {
                    let parsed = #parser::new(source).with_limits(limits).parse(#(#inputs),*);
                    finish(&parsed.diagnostics, #value);
                })
            }
        }
    }

    /// The methods of `Parser` that only some grammars call. As part of a trait, each gives way to
    /// a method with its name that stands elsewhere in the crate.
    fn helpers(&self) -> TokenStream {
        let is_wanted = |name: &str| {
            let mut files = self.sound.sources.files().iter();
            let call = format!(".{name}(");
            !self.declared.has_method(name) && files.any(|file| file.text.contains(&call))
        };
        let helpers = [
            (
                "span",
                quote!(fn span(&self) -> co::offered::Span),
                quote!(co::offered::Span::new(self.co_from.min(self.t.span.end), self.t.span.end)),
            ),
            (
                "report",
                quote!(fn report<T>(&self, result: ::core::result::Result<T, impl ::core::fmt::Display>) -> ::core::option::Option<T>),
                quote!(result.map_err(|error| self.error(error)).ok()),
            ),
            (
                "report_at",
                quote!(fn report_at<T>(&self, span: co::offered::Span, result: ::core::result::Result<T, impl ::core::fmt::Display>) -> ::core::option::Option<T>),
                quote!(result.map_err(|error| co::CoActions::error_at(self, span, error)).ok()),
            ),
        ];
        let wanted =
            helpers.into_iter().filter(|(name, ..)| self.host.is_enabled() && is_wanted(name));
        let (signatures, bodies): (Vec<_>, Vec<_>) =
            wanted.map(|(_, head, body)| (head, body)).unzip();
        if signatures.is_empty() {
            return TokenStream::new();
        }
        let head = self.state.implementation(Some("CoHelpers"));
        quote! {
            #[allow(dead_code, unused_qualifications)]
            trait CoHelpers { #(#signatures;)* }

            #[allow(single_use_lifetimes, unused_qualifications, clippy::all)]
            #head { #(#signatures { #bodies })* }
        }
    }

    /// The actions of pragmas, and the functions that finish tokens.
    pub(super) fn hooks(&self) -> TokenStream {
        let (mut hooks, mut pragmas) = (self.helpers(), TokenStream::new());
        for (id, terminal) in self.sound.grammar.lexicon.iter() {
            if let Some(finisher) = &terminal.finisher {
                let name = format_ident!("co_finish_{}", id.0);
                let function = match self.host.is_enabled() {
                    true => self.host.expression(finisher),
                    false => quote!(|_, _| ::core::result::Result::Ok(0)),
                };
                hooks.extend(quote! {
                    #[allow(non_upper_case_globals)]
                    const #name: fn(&str, &str) -> ::core::result::Result<usize, usize> = #function;
                });
            }
            if let Some(action) = terminal.action.as_ref().filter(|_| self.host.is_enabled()) {
                let start = self
                    .starts
                    .are_needed_by(action)
                    .then(|| quote!(self.co_from = self.t.span.start;));
                let (name, action) =
                    (format_ident!("co_pragma_{}", id.0), self.host.statements(action));
                pragmas.extend(quote!(fn #name(&mut self) { #start #action }));
            }
        }
        if self.state.is_generic() || !pragmas.is_empty() {
            let head =
                self.state.implementation(self.state.is_generic().then_some("co::CoPragmas"));
            hooks.extend(quote!(#head { #pragmas }));
        }
        hooks
    }
}
