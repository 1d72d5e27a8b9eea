//! Writes for each token class that matches literals a function that tells them from its other texts.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, number};
use crate::runtime::keywords::{key_of, slot_of};
use crate::scanner::Keywords;
use crate::sorted::SortedSet;

const SLOTS_PER_KEYWORD: usize = 4;
/// How many keys are hashed at most in the search for a multiplier.
const MOST_HASHES: usize = 20_000;

pub fn lookup_name(index: usize) -> Ident {
    format_ident!("keyword_{index}")
}

impl Emitter<'_> {
    pub(super) fn keyword_lookups(&self) -> TokenStream {
        (0..self.automaton.keywords.len()).map(|index| self.keyword_lookup(index)).collect()
    }

    fn keyword_lookup(&self, index: usize) -> TokenStream {
        let Keywords { host, words: keywords } = &self.automaton.keywords[index];
        let (method, text) = if self.automaton.case.is_ignored {
            let longest = number(keywords.keys().map(String::len).max().unwrap_or(0));
            let folded = quote! {
                let buffer = &mut [0; #longest];
                let word = FOLDING.text(word, buffer);
            };
            (quote!(kind_in_any_case), folded)
        } else {
            (quote!(kind), quote!(let word = word.as_bytes();))
        };
        let keys: SortedSet<u64> = keywords.keys().map(|word| key_of(word)).collect();
        let slots = (keys.len() * SLOTS_PER_KEYWORD).next_power_of_two();
        let multiplier = Literal::u64_unsuffixed(multiplier(&Vec::from_iter(keys), slots));
        let (words, slots) = (keywords.keys(), number(slots));
        let kinds = keywords.values().map(|&keyword| self.kind(keyword));
        let (name, class) = (lookup_name(index), self.kind(*host));
        quote! {
            #[inline(always)]
            fn #name(source: &str, start: usize, end: usize) -> TokenKind {
                const WORDS: &[(&str, TokenKind)] = &[#((#words, #kinds)),*];
                const HASHED: &keywords::Keywords<TokenKind, #slots> =
                    &keywords::Keywords::new(#multiplier, #class, WORDS);

                #[inline(never)]
                fn search(word: &str) -> TokenKind {
                    #text
                    keywords::search(WORDS, word).unwrap_or(#class)
                }

                let hashed = HASHED.#method(source.as_bytes(), start, end);
                hashed.unwrap_or_else(|| search(&source[start..end]))
            }
        }
    }
}

/// Of a fixed series of multipliers, one with which the fewest keys meet in a slot.
fn multiplier(keys: &[u64], slots: usize) -> u64 {
    const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
    let series = std::iter::successors(Some(GOLDEN), |last| Some(last.wrapping_mul(GOLDEN)));
    let mut taken_by = vec![0; slots];
    let mut best = (usize::MAX, GOLDEN);
    for multiplier in series.take(MOST_HASHES / keys.len()) {
        let is_taken = |key: &&u64| {
            let slot = &mut taken_by[slot_of(**key, multiplier, slots)];
            std::mem::replace(slot, multiplier) == multiplier
        };
        best = best.min((keys.iter().filter(is_taken).count(), multiplier));
        if best.0 == 0 {
            break;
        }
    }
    best.1
}
