//! Writes the functions of the tuned path: for each vocabulary one that finds the next token, and for
//! each soft token one that matches it.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::flow::{Flow, Target};
use super::{Emitter, bytes};
use crate::grammar::TerminalId;
use crate::runtime::dfa::{NOTHING, START};
use crate::runtime::lexemes::{Role, Soft};
use crate::scanner::Vocabulary;

pub fn function_name(vocabulary: usize) -> Ident {
    format_ident!("scan_by_code_{vocabulary}")
}

impl Emitter<'_> {
    pub(super) fn code(&mut self) -> TokenStream {
        let automaton = self.automaton;
        let entered = if automaton.has_modes() { automaton.vocabularies.len() } else { 1 };
        let mut code = TokenStream::new();
        for (index, vocabulary) in automaton.vocabularies[..entered].iter().enumerate() {
            code.extend(self.vocabulary(index, vocabulary));
            code.extend(vocabulary.softs.iter().map(|soft| self.soft(soft)));
        }
        if automaton.vocabularies.iter().any(|vocabulary| !vocabulary.softs.is_empty()) {
            let invalid = self.kind(TerminalId::INVALID);
            code.extend(quote! {
                /// A soft token has failed at `at`. The table must see a long failure, to remember it.
                #[allow(dead_code)]
                #[inline(always)]
                fn no_match(start: usize, at: usize) -> Option<Token<TokenKind>> {
                    found(#invalid, start, at).filter(|_| at - start <= dfa::LONG_RETREAT)
                }
            });
        }
        code.extend(self.keyword_if_wanted());
        code
    }

    /// Tokens of one byte and white space are most of any source, so they are tested before the
    /// jump to the other states.
    fn vocabulary(&mut self, index: usize, vocabulary: &Vocabulary) -> TokenStream {
        let flow =
            &Flow::new(self.automaton.machines[vocabulary.machine].tuned(), Some(vocabulary));
        let first = |byte: u8| flow.state(START).targets[usize::from(byte)];
        let asks_first = vocabulary.is_special(b' ');
        let usual = || (0..=u8::MAX).filter(|&byte| asks_first || !vocabulary.is_special(byte));
        let (single_bytes, single_kinds): (Vec<_>, Vec<_>) = usual()
            .filter_map(|byte| Some((byte, self.single(flow, first(byte))?)))
            .map(|(byte, terminal)| (Literal::byte_character(byte), self.kind(terminal)))
            .unzip();
        let (single, mut others);
        if asks_first {
            (single, others) = (quote!(), self.asking_first(flow, vocabulary));
        } else {
            let blanks: Vec<u8> =
                usual().filter(|&byte| self.is_blank(flow, first(byte))).collect();
            let (blanks, special) =
                (self.runs.name(|byte| blanks.contains(&byte)), self.special(flow, vocabulary));
            single = quote! {
                if let Some(kind) = SINGLES[usize::from(*bytes.get(at)?)] {
                    return found(kind, at, at + 1);
                }
            };
            others = quote! {
                if #blanks.is_at(bytes, at) {
                    at = #blanks.blanks(bytes, at + 1)?;
                    #single
                }
                let start = at;
                #special
            };
        }
        others.extend(self.state_with_joins(flow, START));
        if !self.is_plain || !self.automaton.comments.is_empty() {
            others = quote!('scan: loop { #others });
        }
        let head = if self.is_plain {
            quote!(fn scan_by_code(source: &str, mut at: usize))
        } else {
            let name = function_name(index);
            quote!(fn #name(source: &str, mut at: usize, ends_line: bool, wants: &mut impl FnMut(u16, usize) -> bool))
        };
        quote! {
            /// The token at `at`, after white space and comments, unless it takes the table to find.
            #[allow(unused_assignments, unused_labels, unused_variables, clippy::all)]
            #[inline(always)]
            #head -> Option<Token<TokenKind>> {
                const SINGLES: &[Option<TokenKind>; 256] =
                    &skip::by_byte(&[#((#single_bytes, #single_kinds)),*]);
                let bytes = source.as_bytes();
                #single
                #others
            }
        }
    }

    /// The token that is complete with the byte that leads to `target`, if it needs no more code.
    fn single(&self, flow: &Flow, target: Target) -> Option<TerminalId> {
        let Target::State(state) = target else { return None };
        let terminal = TerminalId(flow.dfa.accept(state));
        let is_single = flow.state(state).targets.is_empty()
            && self.automaton.kinds.get(terminal.index())?.role == Role::Plain
            && self.lexicon[terminal].finisher.is_none();
        is_single.then_some(terminal)
    }

    /// What comes before the DFA at a byte where a soft token can begin or a line can end.
    fn special(&mut self, flow: &Flow, vocabulary: &Vocabulary) -> Option<TokenStream> {
        (0..=u8::MAX).find(|&byte| vocabulary.is_special(byte))?;
        let (softs, line_end) = (self.soft_tests(vocabulary, false), self.line_end(vocabulary));
        let first = |byte: u8| flow.state(START).targets[usize::from(byte)];
        let is_blank = |byte: u8| {
            byte.is_ascii() && vocabulary.is_special(byte) && self.is_blank(flow, first(byte))
        };
        let blank =
            is_among(is_blank).map(|is_blank| quote!(if #is_blank { at += 1; continue 'scan; }));
        let any = self.runs.name(|byte| vocabulary.is_special(byte));
        Some(quote!(if #any.is_at(bytes, at) { #(#softs)* #line_end #blank }))
    }

    /// Where a soft token can begin with a blank, it mostly can with anything. The parser is then asked
    /// first, and if it wants none, the code goes on as if there were no such tokens.
    fn asking_first(&mut self, flow: &Flow, vocabulary: &Vocabulary) -> TokenStream {
        let (softs, line_end) = (self.soft_tests(vocabulary, true), self.line_end(vocabulary));
        let first = |byte: u8| flow.state(START).targets[usize::from(byte)];
        let blanks: Vec<u8> = (0..=0x7f).filter(|&byte| self.is_blank(flow, first(byte))).collect();
        let (blanks, spaces) =
            (self.runs.name(|it| blanks.contains(&it)), self.runs.name(|it| it == b' '));
        quote! {
            let (start, byte, mut is_wanted) = (at, *bytes.get(at)?, false);
            #(#softs)*
            if let Some(kind) = SINGLES[usize::from(byte)] {
                return found(kind, at, at + 1);
            }
            if #blanks.is_at(bytes, at) {
                #line_end
                at = if byte == b' ' && !is_wanted { #spaces.blanks(bytes, at + 1)? } else { at + 1 };
                continue 'scan;
            }
        }
    }

    fn soft_tests(&self, vocabulary: &Vocabulary, asks_first: bool) -> Vec<TokenStream> {
        let invalid = self.kind(TerminalId::INVALID);
        let test = |soft: &Soft| {
            let (name, kind) =
                (format_ident!("soft_{}", soft.machine), self.kind(TerminalId(soft.kind)));
            let (begins, wants) =
                (is_among(|byte| soft.can_begin(byte))?, quote!(wants(#kind as u16, start)));
            let goes_on =
                second_byte(&Flow::new(self.automaton.machines[soft.machine].tuned(), None));
            let token = if soft.has_rivals { quote!(None) } else { quote!(Some(token)) };
            let (test, note) = match asks_first && soft.can_begin(b' ') {
                true => (quote!(#wants && #begins), Some(quote!(is_wanted = true;))),
                false => (quote!(#begins #goes_on && #wants), None),
            };
            Some(quote! {
                if #test {
                    let token = #name(source, start)?;
                    if token.kind != #invalid {
                        return #token;
                    }
                    #note
                }
            })
        };
        vocabulary.softs.iter().filter_map(test).collect()
    }

    fn line_end(&self, vocabulary: &Vocabulary) -> Option<TokenStream> {
        let layout = self.automaton.layout.as_ref().filter(|_| vocabulary.has_layout)?;
        let newline = self.kind(layout.tokens[0]);
        Some(quote! {
            if ends_line && matches!(bytes[at], b'\n' | b'\r') {
                return found(#newline, at, delimit::line_end(bytes, at));
            }
        })
    }

    fn soft(&mut self, soft: &Soft) -> TokenStream {
        let flow = &Flow::new(self.automaton.machines[soft.machine].tuned(), None);
        let (name, states) =
            (format_ident!("soft_{}", soft.machine), self.state_with_joins(flow, START));
        quote! {
            #[allow(unused_assignments, unused_labels, unused_mut, clippy::all)]
            #[inline(always)]
            fn #name(source: &str, start: usize) -> Option<Token<TokenKind>> {
                let (bytes, mut at) = (source.as_bytes(), start);
                #states
            }
        }
    }

    fn keyword_if_wanted(&self) -> Option<TokenStream> {
        let hosted = self.lexicon.iter().filter_map(|(id, terminal)| Some((id, terminal.host?)));
        let (keywords, hosts): (Vec<_>, Vec<_>) =
            hosted.map(|(id, host)| (self.kind(id), self.kind(host))).unzip();
        keywords.first()?;
        Some(quote! {
            #[allow(dead_code)]
            #[inline(always)]
            fn keyword_if_wanted(kind: TokenKind, start: usize, wants: &mut impl FnMut(u16, usize) -> bool) -> TokenKind {
                if !matches!(kind, #(#keywords)|*) || wants(kind as u16, start) {
                    return kind;
                }
                match kind { #(#keywords => #hosts,)* _ => kind, }
            }
        })
    }
}

/// The test that the byte after `at` does not rule a soft token out. It spares the parser the question
/// whether it wants a regex at each `//`.
fn second_byte(flow: &Flow) -> Option<TokenStream> {
    let mut targets = flow.state(START).targets.iter().filter(|&&target| target != Target::End);
    let &Target::State(second) = targets.next()? else { return None };
    if targets.any(|&target| target != Target::State(second))
        || flow.dfa.accept(second) != NOTHING
        || flow.state(second).targets.is_empty()
    {
        return None;
    }
    let dead = Some(flow.bytes(second, Target::End)).filter(|dead| !dead.is_empty())?;
    let pattern = bytes::pattern(&dead);
    Some(quote!(&&!matches!(bytes.get(at + 1), Some(#pattern))))
}

/// The test that the byte at `at` is a member, unless none is.
fn is_among(is_member: impl Fn(u8) -> bool) -> Option<TokenStream> {
    match &bytes::ranges(is_member)[..] {
        [] => None,
        [(u8::MIN, u8::MAX)] => Some(quote!(at < bytes.len())),
        ranges => {
            let pattern = bytes::pattern(ranges);
            Some(quote!(matches!(bytes[at], #pattern)))
        }
    }
}
