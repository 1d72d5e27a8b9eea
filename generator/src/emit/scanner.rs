//! Writes the scanner. Its states are code; what that code does not settle (a retreat, an error, a
//! non-ASCII name, the end) it hands to the table of the same DFA, which scans the token again.

mod bytes;
mod comments;
mod cursor;
mod flow;
mod keywords;
mod states;
mod tables;
#[cfg(test)]
mod tests;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::number;
use crate::grammar::{Lexicon, TerminalId};
use crate::scanner::{Action, Automaton};
use bytes::Runs;

/// Defines `Dfa`, for a module that has `TokenKind`, `token` and `position`, and whose parent has a
/// `co_finish_N` for each terminal that Rust code finishes. `kinds` names the variant of each terminal.
pub fn emit(lexicon: &Lexicon, automaton: &Automaton, kinds: &[Ident], safe: bool) -> TokenStream {
    let mut emitter = Emitter { lexicon, automaton, kinds, runs: Runs::new(safe) };
    let scan_by_code = emitter.scan_by_code();
    let scan_by_table = emitter.scan_by_table();
    let finishers = emitter.finishers();
    let keywords = emitter.keyword_lookups();
    let comments = emitter.comments();
    let tables = emitter.tables();
    let runs = emitter.runs.constants();
    let runtime = runtime(automaton, safe);
    let slots = number(automaton.dead_end_slots);
    let eof = emitter.kind(TerminalId::EOF);
    let is_at_dead_ends = match automaton.dead_end_slots {
        0 => quote!(false),
        _ => quote!(self.dead_ends.borrow().covers(_offset)),
    };
    let cursor = cursor::emit();
    quote! {
        #[allow(unused_imports)]
        pub use self::scanner::{Lexer, scan_by_code};

        #cursor

        mod scanner {
            use std::cell::RefCell;

            use super::TokenKind;
            use super::position::byte_order_mark_length;
            use super::scan::{Scan, Wants};
            use super::token::{Numbered, Span, Token};

            /// The grammar's scanner for one source.
            #[derive(Clone)]
            pub struct Lexer<'src> {
                source: &'src str,
                dead_ends: RefCell<dfa::DeadEnds<[u16; #slots]>>,
            }

            impl Scan for Lexer<'_> {
                type Kind = TokenKind;
                type Context = ();

                fn scan(&self, offset: usize, context: (), mut wants: &mut Wants<'_>) -> Token<TokenKind> {
                    self.next(offset, context, &mut wants)
                }

                #[inline(always)]
                fn scan_by_code(&self, source: &str, offset: usize, _: (), _: &mut impl FnMut(u16, usize) -> bool) -> Option<Token<TokenKind>> {
                    scan_by_code(source, offset)
                }

                #[inline(always)]
                fn needs_table(&self, _offset: usize) -> bool {
                    #is_at_dead_ends
                }

                #[inline(always)]
                fn after(&self, _: (), _: Token<TokenKind>) {}
            }

            impl<'src> Lexer<'src> {
                pub fn new(source: &'src str) -> Self {
                    Lexer { source, dead_ends: RefCell::new(dfa::DeadEnds::new([0; #slots])) }
                }

                /// What `scan` gives, with the tuned path in line.
                #[inline(always)]
                pub fn next(&self, offset: usize, _: (), _: &mut impl FnMut(u16, usize) -> bool) -> Token<TokenKind> {
                    let source = if offset == 0 || self.needs_table(offset) { "" } else { self.source };
                    scan_by_code(source, offset).unwrap_or_else(|| self.scan_slowly(offset))
                }

                #[cold]
                #[inline(never)]
                fn scan_slowly(&self, offset: usize) -> Token<TokenKind> {
                    let mut at = offset.max(byte_order_mark_length(self.source));
                    while at < self.source.len() {
                        if let Some(token) = self.scan_by_table(&mut at) {
                            return token;
                        }
                    }
                    Token::new(#eof, Span::new(at, at))
                }

                /// The token at `start`, or else the end of the white space or comment there.
                #[allow(dead_code)]
                pub fn step(&self, mut start: usize) -> Result<Token<TokenKind>, usize> {
                    self.scan_by_table(&mut start).ok_or(start)
                }

                #scan_by_table
            }

            #scan_by_code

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
    runs: Runs,
}

impl Emitter<'_> {
    fn scan_by_table(&self) -> TokenStream {
        let special = self.lexicon.iter().filter(|&(id, _)| self.is_special(id));
        let tokens = special.map(|(id, _)| {
            let (accept, token) = (number(id.index()), self.token(id, &quote!(end)));
            quote!(#accept => #token,)
        });
        let actions = self.automaton.actions.iter().enumerate().map(|(index, action)| {
            let accept = number(usize::from(self.automaton.first_action) + index);
            let body = match action {
                Action::Skip => quote!(*at = end; None),
                &Action::Comment(comment) => {
                    let end = self.comment_end(comment, &quote!(end));
                    quote!(*at = #end; None)
                }
                Action::Context(parts) => {
                    let token = self.token(parts.terminal, &quote!(end));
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
                    quote!(#end #token)
                }
            };
            quote!(#accept => { #body })
        });
        let invalid = self.kind(TerminalId::INVALID);
        quote! {
            /// The token at `at`. It moves past white space or a comment there instead.
            fn scan_by_table(&self, at: &mut usize) -> Option<Token<TokenKind>> {
                let (source, start) = (self.source, *at);
                let (accept, end) = TABLE.longest(source, start, &mut self.dead_ends.borrow_mut());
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

    /// Whether a match of `terminal` may turn out longer, or of another kind.
    fn is_special(&self, terminal: TerminalId) -> bool {
        self.lexicon[terminal].finisher.is_some() || self.automaton.keywords.contains_key(&terminal)
    }

    /// The token, in `Some`, that a match of `terminal` from `start` to `end` makes.
    fn token(&self, terminal: TerminalId, end: &TokenStream) -> TokenStream {
        if self.lexicon[terminal].finisher.is_some() {
            let finish = format_ident!("finish_{}", terminal.0);
            return quote!(#finish(source, start, #end));
        }
        let kind = if self.automaton.keywords.contains_key(&terminal) {
            let lookup = keywords::lookup_name(terminal);
            quote!(#lookup(source, start, #end))
        } else {
            self.kind(terminal)
        };
        quote!(found(#kind, start, #end))
    }

    fn kind(&self, terminal: TerminalId) -> TokenStream {
        let variant = &self.kinds[terminal.index()];
        quote!(TokenKind::#variant)
    }
}

/// The shared code that this scanner calls. No scanner calls all of it.
fn runtime(automaton: &Automaton, safe: bool) -> TokenStream {
    let features = [
        ("scanner", true),
        ("unsafe", !safe),
        ("folding", automaton.case.is_ignored),
        ("keywords", !automaton.keywords.is_empty()),
    ];
    let needed = features.into_iter().filter(|(_, is_needed)| *is_needed);
    super::runtime::modules(&needed.map(|(name, _)| name).collect::<Vec<_>>())
}
