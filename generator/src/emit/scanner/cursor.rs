//! Writes `Dfa`: the scanner at a place in the source, for a parser that it never asks.

use proc_macro2::TokenStream;
use quote::quote;

pub fn emit() -> TokenStream {
    quote! {
        #[derive(Clone)]
        pub struct Dfa<'src> {
            lexer: Lexer<'src>,
            at: usize,
            context: <Lexer<'src> as scan::Scan>::Context,
        }

        impl token::Scan for Dfa<'_> {
            type Kind = TokenKind;

            fn scan(&mut self) -> token::Token<TokenKind> {
                self.scan_in_line()
            }

            fn offset(&self) -> usize {
                self.at
            }

            fn seek(&mut self, offset: usize) {
                self.at = offset;
            }
        }

        #[allow(dead_code)]
        impl<'src> Dfa<'src> {
            pub fn new(source: &'src str) -> Self {
                let at = position::byte_order_mark_length(source);
                Dfa { lexer: Lexer::new(source), at, context: Default::default() }
            }

            #[inline(always)]
            pub fn needs_table(&self) -> bool {
                scan::Scan::needs_table(&self.lexer, self.at)
            }

            #[inline(always)]
            pub fn scan_in_line(&mut self) -> token::Token<TokenKind> {
                let token = self.lexer.next(self.at, self.context, &mut |_, _| false);
                self.at = token.span.end;
                self.context = scan::Scan::after(&self.lexer, self.context, token);
                token
            }

            pub fn step(&mut self, start: usize) -> Result<token::Token<TokenKind>, usize> {
                self.lexer.step(start)
            }
        }
    }
}
