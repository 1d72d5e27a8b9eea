//! Writes the states of a DFA as code: each skips the bytes that it loops on, and then matches one.
//! The code returns `None` for what it leaves to the table, such as the last few bytes of the source.

use proc_macro2::{Literal, Punct, Spacing, TokenStream};
use quote::{format_ident, quote};

use super::flow::{Flow, Jump, Target};
use super::{Emitter, bytes, number};
use crate::grammar::TerminalId;
use crate::runtime::dfa::{NOTHING, START};
use crate::runtime::lexemes::Role;
use crate::scanner::Action;

impl Emitter<'_> {
    pub(super) fn is_blank(&self, flow: &Flow, target: Target) -> bool {
        matches!(target, Target::State(state) if matches!(self.action(flow, state), Some(Action::Skip)))
    }

    /// The statements of a state, and of the states that only it leads to. They never run off their end.
    pub(super) fn state_with_joins(&mut self, flow: &Flow, state: u16) -> TokenStream {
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
        let end = self.accept(flow, flow.dfa.accept(state), &quote!(at));
        let rest = match self.ways_on(flow, state)[..] {
            [] => quote!(#end;),
            [Target::State(next)] if state != START && !flow.is_final(state) => {
                self.only_way(flow, state, next)
            }
            ref ways => {
                let arms: Vec<_> = ways.iter().map(|&way| self.arm(flow, state, way)).collect();
                let is_block = self.is_block(flow, state);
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
                Target::Table => flow.is_final(state),
                target => target != Target::State(state) && !self.is_blank(flow, target),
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
                let end = self.accept(flow, flow.dfa.accept(next), &quote!(at + 1));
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
            && !flow.is_final(next)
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

    /// What ends a match at `end` with `accept`, without the last semicolon.
    fn accept(&self, flow: &Flow, accept: u16, end: &TokenStream) -> TokenStream {
        let asks = flow.vocabulary.is_some();
        let token = match self.automaton.action(accept) {
            None if accept == NOTHING && !asks => quote!(no_match(start, #end)),
            None if accept == NOTHING => quote!(None),
            None if self.is_dropped(accept) => {
                let pass = (end.to_string() != "at").then(|| quote!(at = #end;));
                return quote!(#pass continue 'scan);
            }
            Some(&Action::Comment(index)) => {
                let (end, line_end) =
                    (self.comment_end(index, end), self.line_end_test(flow, index));
                return quote!(at = #end; #line_end continue 'scan);
            }
            Some(Action::Unless { begins, then, .. }) => {
                let (ranges, then) =
                    (bytes::ranges(|it| begins[usize::from(it)]), self.accept(flow, *then, end));
                if matches!(ranges[..], [] | [(u8::MIN, u8::MAX)]) {
                    return quote!(return None);
                }
                let pattern = bytes::pattern(&ranges);
                return quote!(if matches!(bytes.get(#end)?, #pattern) { return None; } #then);
            }
            _ if !self.is_given(accept) => quote!(None),
            Some(Action::Context(parts)) => match parts.length.filter(|&it| it > 0).map(number) {
                Some(length) => self.token(parts.accept, &quote!(#end - #length), asks),
                None => quote!(None),
            },
            _ => self.token(accept, end, asks),
        };
        quote!(return #token)
    }

    /// Leaves a comment to the table if its line end is a token.
    fn line_end_test(&self, flow: &Flow, comment: usize) -> Option<TokenStream> {
        let (vocabulary, comment) = (flow.vocabulary?, &self.automaton.comments[comment]);
        let layout = self.automaton.layout.as_ref().filter(|_| vocabulary.has_layout);
        if layout.is_none() && vocabulary.line_ends.is_empty() || comment.opener.starts_with('\\') {
            return None;
        }
        let newline = layout.map(|layout| number(layout.tokens[0].0));
        let newline = newline.map_or(quote!(None), |kind| quote!(ends_line.then_some(#kind)));
        let kinds = vocabulary.line_ends.iter().map(|&kind| number(kind));
        Some(quote! {
            if lexemes::line_end_in(source, start..at, #newline, &[#(#kinds),*], wants).is_some() {
                return None;
            }
        })
    }

    /// Whether `accept` is a token that goes to the parser as it is.
    fn is_given(&self, accept: u16) -> bool {
        let role = |id: TerminalId| self.automaton.kinds[id.index()].role;
        matches!(
            self.automaton.terminal(accept).map(role),
            Some(Role::Plain | Role::SoftKeyword(_))
        )
    }

    /// Whether `accept` is a `SKIP` token that needs no more code.
    fn is_dropped(&self, accept: u16) -> bool {
        self.automaton.kinds.get(usize::from(accept)).is_some_and(|kind| kind.role == Role::Skipped)
            && self.lexicon[TerminalId(accept)].finisher.is_none()
    }

    /// Whether `accept` takes more than one statement.
    fn is_block(&self, flow: &Flow, state: u16) -> bool {
        matches!(self.action(flow, state), Some(Action::Comment(_) | Action::Unless { .. }))
            || self.is_dropped(flow.dfa.accept(state))
    }

    fn action(&self, flow: &Flow, state: u16) -> Option<&Action> {
        self.automaton.action(flow.dfa.accept(state))
    }

    fn ends_token(&self, flow: &Flow, state: u16) -> bool {
        let is_context = matches!(self.action(flow, state), Some(Action::Context(_)));
        flow.state(state).targets.is_empty() && !self.is_block(flow, state) && !is_context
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
