//! Writes sets of bytes: as patterns, and as the runs that are skipped many bytes at a time.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::number;

/// The ranges, from and to, of the bytes that are members.
pub fn ranges(is_member: impl Fn(u8) -> bool) -> Vec<(u8, u8)> {
    let mut ranges: Vec<(u8, u8)> = Vec::new();
    for byte in (0..=u8::MAX).filter(|&byte| is_member(byte)) {
        match ranges.last_mut() {
            Some((_, last)) if *last + 1 == byte => *last = byte,
            _ => ranges.push((byte, byte)),
        }
    }
    ranges
}

pub fn pattern(ranges: &[(u8, u8)]) -> TokenStream {
    let parts = ranges.iter().map(|&(first, last)| {
        let (from, to) = (Literal::byte_character(first), Literal::byte_character(last));
        match last - first {
            0 => quote!(#from),
            1 => quote!(#from | #to),
            _ => quote!(#from..=#to),
        }
    });
    quote!(#(#parts)|*)
}

/// The constants of type `Run` that the scanner has used so far.
pub struct Runs {
    safe: bool,
    known: Vec<Run>,
}

#[derive(PartialEq)]
struct Run {
    ranges: Vec<(u8, u8)>,
    negated: bool,
}

impl Runs {
    pub fn new(safe: bool) -> Runs {
        Runs { safe, known: Vec::new() }
    }

    /// The constant for a set whose non-ASCII bytes are all members, or none.
    pub fn name(&mut self, is_member: impl Fn(u8) -> bool) -> Ident {
        let negated = is_member(u8::MAX);
        let run = Run { ranges: ranges(|byte| is_member(byte) != negated), negated };
        let index = self.known.iter().position(|known| *known == run).unwrap_or_else(|| {
            self.known.push(run);
            self.known.len() - 1
        });
        format_ident!("RUN_{index}")
    }

    /// The method that finds the end of a run, unless that is near the end of the source.
    pub fn method(&self) -> TokenStream {
        if self.safe { quote!(wordwise) } else { quote!(blockwise) }
    }

    pub fn constants(&self) -> TokenStream {
        let constant = |(index, run): (usize, &Run)| {
            let (name, count) = (format_ident!("RUN_{index}"), number(run.ranges.len()));
            let constructor = if run.negated { quote!(until) } else { quote!(of) };
            let firsts = run.ranges.iter().map(|range| Literal::byte_character(range.0));
            let lasts = run.ranges.iter().map(|range| Literal::byte_character(range.1));
            quote!(const #name: &skip::Run<#count> = &skip::Run::#constructor([#((#firsts, #lasts)),*]);)
        };
        self.known.iter().enumerate().map(constant).collect()
    }
}
