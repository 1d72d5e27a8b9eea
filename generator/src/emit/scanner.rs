//! Writes the scanner. Its states are code; what that code does not settle (a retreat, an error, a
//! non-ASCII name, the end) it hands to the table of the same DFA, which scans the token again.

mod bytes;
mod comments;
mod contextual;
mod entry;
mod flow;
mod keywords;
mod plain;
mod states;
mod tables;
#[cfg(test)]
mod tests;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::number;
use crate::grammar::{Lexicon, TerminalId};
use crate::runtime::lexemes::Role;
use crate::scanner::{Action, Automaton};
use bytes::Runs;

/// Defines `Lexer`, for a module that has `TokenKind` and the runtime, and whose parent has a
/// `co_finish_N` for each terminal that Rust code finishes. `kinds` names the variant of each terminal.
pub fn emit(lexicon: &Lexicon, automaton: &Automaton, kinds: &[Ident], safe: bool) -> TokenStream {
    let is_plain = is_plain(automaton);
    let mut emitter = Emitter { lexicon, automaton, kinds, is_plain, runs: Runs::new(safe) };
    let lexer = if is_plain { emitter.plain_lexer() } else { emitter.contextual_lexer() };
    let code = emitter.code();
    let settle = emitter.settle();
    let finishers = emitter.finishers();
    let keywords = emitter.keyword_lookups();
    let comments = emitter.comments();
    let tables = emitter.tables();
    let runs = emitter.runs.constants();
    let runtime = emitter.runtime(safe);
    quote! {
        pub use self::scanner::Lexer;

        mod scanner {
            use std::cell::RefCell;

            use super::scan::{Scan, Wants};
            use super::token::{Numbered, Span, Token};
            use super::{TokenKind, position};

            #lexer
            #code
            #settle

            #[inline(always)]
            fn found(kind: TokenKind, start: usize, end: usize) -> Option<Token<TokenKind>> {
                Some(Token::new(kind, Span::new(start, end)))
            }

            #finishers
            #keywords
            #comments
            #runs
            #tables
            #runtime
        }
    }
}

struct Emitter<'a> {
    lexicon: &'a Lexicon,
    automaton: &'a Automaton,
    kinds: &'a [Ident],
    is_plain: bool,
    runs: Runs,
}

/// Whether one DFA says it all.
fn is_plain(automaton: &Automaton) -> bool {
    automaton.machines.len() == 1
        && automaton.vocabularies[0].line_ends.is_empty()
        && automaton.layout.is_none()
        && !automaton.has_modes()
        && automaton.matcher.program().steps.is_empty()
        && automaton.kinds.iter().all(|kind| kind.role == Role::Plain)
}

impl Emitter<'_> {
    fn settle(&self) -> TokenStream {
        let finished = self.lexicon.iter().filter(|(_, terminal)| terminal.finisher.is_some());
        let tokens = finished.map(|(id, _)| {
            let (accept, token) = (number(id.index()), self.token(id.0, &quote!(end), false));
            quote!(#accept => #token,)
        });
        let actions = (self.automaton.first_action..).zip(&self.automaton.actions).enumerate();
        let actions = actions.filter_map(|(index, (accept, action))| {
            let body = match action {
                Action::Skip => quote!({ *skipped = end; None }),
                &Action::Comment(comment) => {
                    let end = self.comment_end(comment, &quote!(end));
                    quote!({ *skipped = #end; None })
                }
                Action::Keywords(_) => {
                    let token = self.token(accept, &quote!(end), false);
                    quote!(#token,)
                }
                Action::Context(parts) => {
                    let token = self.token(parts.accept, &quote!(end), false);
                    let end = match parts.length.map(number) {
                        Some(length) => quote!(let end = end.saturating_sub(#length);),
                        None => {
                            let [text, context] = tables::context_names(index);
                            let states = number(parts.context.states());
                            quote! {
                                let matched = &source[start..end];
                                let end = start + #text.split(&#context, matched, &mut [[0; 2]; #states]);
                            }
                        }
                    };
                    quote!({ #end #token })
                }
                Action::Unless { .. } | Action::HandOver => return None,
            };
            let accept = number(accept);
            Some(quote!(#accept => #body))
        });
        let invalid = self.kind(TerminalId::INVALID);
        quote! {
            /// The token that a table's match makes, or else in `skipped` the end of what it skips.
            #[allow(unused_variables)]
            fn settle(source: &str, accept: u16, start: usize, end: usize, skipped: &mut usize) -> Option<Token<TokenKind>> {
                match accept {
                    dfa::NOTHING => found(#invalid, start, end),
                    #(#tokens)*
                    #(#actions)*
                    _ => found(<TokenKind as Numbered>::from_index(accept), start, end),
                }
            }
        }
    }

    fn finishers(&self) -> TokenStream {
        let finished = self.lexicon.iter().filter(|(_, terminal)| terminal.finisher.is_some());
        let unclosed = self.kind(TerminalId::UNCLOSED);
        let finishers = finished.map(|(id, _)| {
            let (name, kind) = (format_ident!("finish_{}", id.0), self.kind(id));
            let wrapper = format_ident!("co_{name}");
            quote! {
                #[inline(always)]
                fn #name(source: &str, start: usize, end: usize) -> Option<Token<TokenKind>> {
                    let (opener, rest) = source[start..].split_at(end - start);
                    let (kind, length) = match super::super::#wrapper(opener, rest) {
                        Ok(length) => (#kind, length),
                        Err(length) => (#unclosed, length),
                    };
                    found(kind, start, delimit::boundary(source, end, length))
                }
            }
        });
        finishers.collect()
    }

    /// The token, in `Some`, that a match of a terminal or of a host of keywords makes from `start` to
    /// `end`. If it `asks`, a soft keyword that is not wanted is its host.
    fn token(&self, accept: u16, end: &TokenStream, asks: bool) -> TokenStream {
        let is_soft = |id: &TerminalId| self.lexicon[*id].host.is_some();
        let (mut kind, may_be_soft) = match self.automaton.action(accept) {
            Some(&Action::Keywords(index)) => {
                let lookup = keywords::lookup_name(index);
                let words = &self.automaton.keywords[index].words;
                (quote!(#lookup(source, start, #end)), words.values().any(is_soft))
            }
            _ if self.lexicon[TerminalId(accept)].finisher.is_some() => {
                let finish = format_ident!("finish_{accept}");
                return quote!(#finish(source, start, #end));
            }
            _ => (self.kind(TerminalId(accept)), is_soft(&TerminalId(accept))),
        };
        if asks && may_be_soft {
            kind = quote!(keyword_if_wanted(#kind, start, wants));
        }
        quote!(found(#kind, start, #end))
    }

    fn kind(&self, terminal: TerminalId) -> TokenStream {
        let variant = &self.kinds[terminal.index()];
        quote!(TokenKind::#variant)
    }

    /// The shared code that this scanner calls. No scanner calls all of it.
    fn runtime(&self, safe: bool) -> TokenStream {
        let automaton = self.automaton;
        let has_matcher = !automaton.matcher.program().steps.is_empty();
        let (has_modes, has_layout) = (automaton.has_modes(), automaton.layout.is_some());
        let features = [
            ("scanner", true),
            ("unsafe", !safe),
            ("folding", automaton.case.is_ignored),
            ("keywords", !automaton.keywords.is_empty()),
            ("lexemes", !self.is_plain),
            ("matcher", has_matcher),
            ("modes", has_modes),
            ("indents", has_layout),
            ("links", has_matcher || has_modes || has_layout),
        ];
        let needed = features.into_iter().filter(|(_, is_needed)| *is_needed);
        super::runtime::modules(&needed.map(|(name, _)| name).collect::<Vec<_>>())
    }
}
