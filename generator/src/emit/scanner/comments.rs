//! Writes a function for each kind of comment, which takes the end of the opener to the comment's end.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Emitter;
use crate::grammar::TerminalId;

impl Emitter<'_> {
    pub(super) fn comments(&mut self) -> TokenStream {
        (0..self.automaton.comments.len()).map(|index| self.comment(index)).collect()
    }

    /// The end of the comment whose opener ends at `at`. If it has none, the code returns an
    /// unclosed token.
    pub(super) fn comment_end(&self, index: usize, at: &TokenStream) -> TokenStream {
        let name = format_ident!("comment_end_{index}");
        if self.automaton.comments[index].closer.is_none() {
            return quote!(#name(source, #at));
        }
        let unclosed = self.token(TerminalId::UNCLOSED.0, &quote!(source.len()), false);
        quote! {
            match #name(source, #at) {
                Some(end) => end,
                None => return #unclosed,
            }
        }
    }

    /// The end of the run of members at `at`, wherever in the source that is.
    fn skip_to_end(&mut self, is_member: impl Fn(u8) -> bool) -> TokenStream {
        let (run, skip) = (self.runs.name(is_member), self.runs.method());
        quote!(#run.#skip(bytes, at).unwrap_or_else(|| #run.bytewise(bytes, at)))
    }

    fn comment(&mut self, index: usize) -> TokenStream {
        let (comment, case) = (&self.automaton.comments[index], &self.automaton.case);
        let name = format_ident!("comment_end_{index}");
        let Some(closer) = &comment.closer else {
            let line = self.skip_to_end(|byte| !matches!(byte, b'\n' | b'\r'));
            return quote! {
                #[inline]
                fn #name(source: &str, at: usize) -> usize {
                    let bytes = source.as_bytes();
                    delimit::line_end(bytes, #line)
                }
            };
        };
        let opener = comment.nested.then_some(&comment.opener);
        let firsts =
            opener.into_iter().chain([closer]).filter_map(|delimiter| delimiter.chars().next());
        let firsts: Vec<char> = firsts.flat_map(|first| case.variants(first)).collect();
        let can_begin = |byte: u8| {
            if byte.is_ascii() {
                firsts.contains(&char::from(byte))
            } else {
                !firsts.iter().all(char::is_ascii)
            }
        };
        let skip = self.skip_to_end(|byte| !closer.is_empty() && !can_begin(byte));
        let after = |delimiter: &String| {
            if delimiter.chars().any(|character| case.variants(character).len() > 1) {
                quote!(|at| FOLDING.after(source, at, #delimiter))
            } else {
                quote!(|at| delimit::after(source, at, #delimiter))
            }
        };
        let (closer, opener) = (after(closer), opener.map_or_else(|| quote!(|_| None), after));
        quote! {
            fn #name(source: &str, at: usize) -> Option<usize> {
                let bytes = source.as_bytes();
                let closer = #closer;
                let opener = #opener;
                delimit::block_end(bytes.len(), at, |at| #skip, closer, opener)
            }
        }
    }
}
