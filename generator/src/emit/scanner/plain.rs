//! Writes `Lexer` for a grammar that one DFA scans, whatever came before and whatever the parser wants.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, number};
use crate::grammar::TerminalId;

impl Emitter<'_> {
    pub(super) fn plain_lexer(&self) -> TokenStream {
        let slots = self.automaton.machines[0].dead_end_slots;
        let is_at_dead_ends = match slots {
            0 => quote!(false),
            _ => quote!(self.dead_ends.borrow().covers(_offset)),
        };
        let (slots, eof) = (number(slots), self.kind(TerminalId::EOF));
        quote! {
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
                    super::scan::tuned_or(scan_by_code(source, offset), || self.scan_slowly(offset))
                }

                #[cold]
                #[inline(never)]
                fn scan_slowly(&self, offset: usize) -> Token<TokenKind> {
                    let mut at = offset.max(position::byte_order_mark_length(self.source));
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

                /// The token at `at`. It moves past white space or a comment there instead.
                fn scan_by_table(&self, at: &mut usize) -> Option<Token<TokenKind>> {
                    let dead_ends = &mut self.dead_ends.borrow_mut();
                    let (accept, end) = TABLE_0.longest(self.source, *at, dead_ends, |accept, _| accept);
                    settle(self.source, accept, *at, end, at)
                }
            }
        }
    }
}
