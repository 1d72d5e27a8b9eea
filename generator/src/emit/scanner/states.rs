//! Writes the function `scan_by_code`: each state skips the bytes that it loops on, and then matches
//! one. It gives `None` for what it leaves to the table, such as the last few bytes of the source.

use proc_macro2::{Literal, Punct, Spacing, TokenStream};
use quote::{format_ident, quote};

use super::flow::{Flow, Jump, Target};
use super::{Emitter, bytes, number};
use crate::grammar::TerminalId;
use crate::runtime::dfa::{NOTHING, START};
use crate::scanner::Action;

impl Emitter<'_> {
    /// Tokens of one byte and white space are most of any source, so they are tested before the
    /// jump to the other states.
    pub(super) fn scan_by_code(&mut self) -> TokenStream {
        let flow = &Flow::new(&self.automaton.dfa);
        let first = |byte: u8| flow.state(START).targets[usize::from(byte)];
        let (single_bytes, single_kinds): (Vec<_>, Vec<_>) = (0..=u8::MAX)
            .filter_map(|byte| Some((byte, self.single(flow, first(byte))?)))
            .map(|(byte, terminal)| (Literal::byte_character(byte), self.kind(terminal)))
            .unzip();
        let blanks: Vec<u8> = (0..=u8::MAX).filter(|&byte| self.is_blank(first(byte))).collect();
        let blanks = self.runs.name(|byte| blanks.contains(&byte));
        let states = self.state_with_joins(flow, START);
        let single = quote! {
            if let Some(kind) = SINGLES[usize::from(*bytes.get(at)?)] {
                return found(kind, at, at + 1);
            }
        };
        let mut others = quote! {
            if #blanks.is_at(bytes, at) {
                at = #blanks.blanks(bytes, at + 1)?;
                #single
            }
            let start = at;
            #states
        };
        if !self.automaton.comments.is_empty() {
            others = quote!('scan: loop { #others });
        }
        quote! {
            const SINGLES: &[Option<TokenKind>; 256] =
                &skip::by_byte(&[#((#single_bytes, #single_kinds)),*]);

            /// The token at `at`, after white space and comments, unless it takes the table to find.
            #[allow(unused_assignments, unused_labels, unused_variables, clippy::all)]
            #[inline(always)]
            pub fn scan_by_code(source: &str, mut at: usize) -> Option<Token<TokenKind>> {
                let bytes = source.as_bytes();
                #single
                #others
            }
        }
    }

    /// The token that is complete with the byte that leads to `target`, if it needs no more code.
    fn single(&self, flow: &Flow, target: Target) -> Option<TerminalId> {
        let Target::State(state) = target else { return None };
        let accept = self.automaton.dfa.accept(state);
        let is_single = flow.state(state).targets.is_empty()
            && self.automaton.action(accept).is_none()
            && !self.is_special(TerminalId(accept));
        is_single.then_some(TerminalId(accept))
    }

    fn is_blank(&self, target: Target) -> bool {
        matches!(target, Target::State(state) if matches!(self.action(state), Some(Action::Skip)))
    }

    /// The statements of a state, and of the states that only it leads to. They never run off their end.
    fn state_with_joins(&mut self, flow: &Flow, state: u16) -> TokenStream {
        let mut code = self.state(flow, state);
        for &join in &flow.state(state).joins {
            let (label, after) = (label("to", join), self.state_with_joins(flow, join));
            code = quote!(#label: { #code } #after);
        }
        if flow.state(state).is_loop {
            let label = label("back_to", state);
            code = quote!(#label: loop { #code });
        }
        code
    }

    fn state(&mut self, flow: &Flow, state: u16) -> TokenStream {
        let skip = flow.state(state).targets.contains(&Target::State(state));
        let skip = skip.then(|| self.run(flow, state));
        let end = self.accept(state, &quote!(at));
        let rest = match self.ways_on(flow, state)[..] {
            [] => quote!(#end;),
            [Target::State(next)] if state != START && !self.is_final(state) => {
                self.only_way(flow, state, next)
            }
            ref ways => {
                let arms: Vec<_> = ways.iter().map(|&way| self.arm(flow, state, way)).collect();
                let is_block = matches!(self.action(state), Some(Action::Comment(_)));
                let end = if is_block { quote!({ #end; }) } else { quote!(#end,) };
                let has_others = flow.state(state).targets.iter().any(|it| !ways.contains(it));
                let others = has_others.then(|| quote!(_ => #end));
                quote!(match bytes.get(at)? { #(#arms)* #others })
            }
        };
        quote!(#skip #rest)
    }

    fn run(&mut self, flow: &Flow, state: u16) -> TokenStream {
        let is_member =
            |byte: u8| flow.state(state).targets[usize::from(byte)] == Target::State(state);
        let run = self.runs.name(is_member);
        let skip = self.runs.method();
        // The digits that a number starts with are few, and a block would only delay the next token.
        let is_short = flow.state(START).targets.contains(&Target::State(state))
            && (0..=u8::MAX).all(|byte| !is_member(byte) || byte.is_ascii_digit() || byte == b'_');
        match is_short {
            true => quote!(at = #run.briefly(bytes, at, |at| #run.#skip(bytes, at))?;),
            false => quote!(at = #run.#skip(bytes, at)?;),
        }
    }

    /// The targets that need code of their own, in the order of their first bytes.
    fn ways_on(&self, flow: &Flow, state: u16) -> Vec<Target> {
        let mut ways = Vec::new();
        for run in flow.state(state).targets.chunk_by(|a, b| a == b) {
            let is_way = match run[0] {
                Target::End => false,
                Target::Table => self.is_final(state),
                target => target != Target::State(state) && !self.is_blank(target),
            };
            if is_way && !ways.contains(&run[0]) {
                ways.push(run[0]);
            }
        }
        ways
    }

    fn arm(&mut self, flow: &Flow, state: u16, target: Target) -> TokenStream {
        let pattern = bytes::pattern(&flow.bytes(state, target));
        match target {
            Target::State(next) if self.ends_token(flow, next) => {
                let end = self.accept(next, &quote!(at + 1));
                quote!(#pattern => #end,)
            }
            Target::State(next) => {
                let code = self.go(flow, state, next);
                quote!(#pattern => { at += 1; #code })
            }
            _ => quote!(#pattern => return None,),
        }
    }

    /// For a state that must go on to `next`. A row of such states with one byte each is one test.
    fn only_way(&mut self, flow: &Flow, mut state: u16, mut next: u16) -> TokenStream {
        let only_byte = |state, next| match flow.bytes(state, Target::State(next))[..] {
            [(first, last)] if first == last => Some(first),
            _ => None,
        };
        let Some(first) = only_byte(state, next) else {
            let pattern = bytes::pattern(&flow.bytes(state, Target::State(next)));
            let code = self.go(flow, state, next);
            return quote!(if !matches!(bytes.get(at)?, #pattern) { return None; } at += 1; #code);
        };
        let mut text = vec![first];
        while flow.is_passage(state, next)
            && !self.is_final(next)
            && let [Target::State(after)] = self.ways_on(flow, next)[..]
            && let Some(byte) = only_byte(next, after)
        {
            text.push(byte);
            (state, next) = (next, after);
        }
        let (text, code) = (Literal::byte_string(&text), self.go(flow, state, next));
        quote!(at = skip::text(bytes, at, #text)?; #code)
    }

    fn go(&mut self, flow: &Flow, from: u16, to: u16) -> TokenStream {
        match flow.jump(from, to) {
            Jump::Nest => self.state_with_joins(flow, to),
            Jump::Break => label_statement(&quote!(break), "to", to),
            Jump::Continue => label_statement(&quote!(continue), "back_to", to),
        }
    }

    /// What ends a match at `end` in `state`, without the last semicolon.
    fn accept(&self, state: u16, end: &TokenStream) -> TokenStream {
        let accept = self.automaton.dfa.accept(state);
        let token = match self.action(state) {
            None if accept != NOTHING => self.token(TerminalId(accept), end),
            Some(&Action::Comment(index)) => {
                let end = self.comment_end(index, end);
                return quote!(at = #end; continue 'scan);
            }
            Some(Action::Context(parts)) => match parts.length.filter(|&it| it > 0).map(number) {
                Some(length) => self.token(parts.terminal, &quote!(#end - #length)),
                None => quote!(None),
            },
            _ => quote!(None),
        };
        quote!(return #token)
    }

    fn action(&self, state: u16) -> Option<&Action> {
        self.automaton.action(self.automaton.dfa.accept(state))
    }

    fn is_final(&self, state: u16) -> bool {
        self.automaton.dfa.accept(state) != NOTHING
    }

    fn ends_token(&self, flow: &Flow, state: u16) -> bool {
        flow.state(state).targets.is_empty() && self.action(state).is_none()
    }
}

fn label_statement(keyword: &TokenStream, prefix: &str, state: u16) -> TokenStream {
    let label = label(prefix, state);
    quote!(#keyword #label;)
}

fn label(prefix: &str, state: u16) -> TokenStream {
    let (tick, name) = (Punct::new('\'', Spacing::Joint), format_ident!("{prefix}_{state}"));
    quote!(#tick #name)
}
