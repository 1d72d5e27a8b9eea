//! Writes the function `scan`: each state skips the bytes that it loops on, and then matches one.

use proc_macro2::{Punct, Spacing, TokenStream};
use quote::{format_ident, quote};

use super::flow::{Flow, Jump, Target};
use super::{Emitter, bytes, number};
use crate::grammar::TerminalId;
use crate::runtime::dfa::{NOTHING, START};
use crate::scanner::Action;

impl Emitter<'_> {
    pub(super) fn scan(&mut self) -> TokenStream {
        let states = self.state_with_joins(&Flow::new(&self.automaton.dfa), START);
        quote! {
            #[allow(unused_assignments)]
            fn scan(&mut self) -> Token<TokenKind> {
                let bytes = self.source.as_bytes();
                let mut at = self.at;
                'scan: loop {
                    let start = at;
                    'table: { #states }
                    if let Some(token) = self.scan_by_table(start) {
                        return token;
                    }
                    at = self.at;
                }
            }
        }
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
        let targets = &flow.state(state).targets;
        let own = Target::State(state);
        let skip = targets.contains(&own).then(|| {
            let end = self.runs.skip(|byte| targets[usize::from(byte)] == own, &quote!(at));
            quote!(at = #end;)
        });
        let is_final = self.automaton.dfa.accept(state) != NOTHING;
        let mut others = Vec::new();
        for &target in targets {
            let is_default = target == Target::End || (target == Target::Table && !is_final);
            if target != own && !is_default && !others.contains(&target) {
                others.push(target);
            }
        }
        let end = self.accept(state, &quote!(at));
        if others.is_empty() && state != START {
            return quote!(#skip #end;);
        }
        let arms: Vec<_> = others.into_iter().map(|target| self.arm(flow, state, target)).collect();
        let eof = (state == START).then(|| {
            let token = self.token(TerminalId::EOF, &quote!(at));
            quote!(None => return #token,)
        });
        let end = if self.opens_comment(state) { quote!({ #end; }) } else { quote!(#end,) };
        quote! {
            #skip
            match bytes.get(at) {
                #(#arms)*
                #eof
                _ => #end
            }
        }
    }

    fn arm(&mut self, flow: &Flow, state: u16, target: Target) -> TokenStream {
        let targets = &flow.state(state).targets;
        let pattern = bytes::pattern(&bytes::ranges(|byte| targets[usize::from(byte)] == target));
        let Target::State(next) = target else { return quote!(Some(#pattern) => break 'table,) };
        if flow.state(next).targets.is_empty()
            && self.automaton.action(self.automaton.dfa.accept(next)).is_none()
        {
            let end = self.accept(next, &quote!(at + 1));
            return quote!(Some(#pattern) => #end,);
        }
        let code = match flow.jump(state, next) {
            Jump::Nest => self.state_with_joins(flow, next),
            Jump::Break => label_statement(&quote!(break), "to", next),
            Jump::Continue => label_statement(&quote!(continue), "back_to", next),
        };
        // The table knows the dead ends of an earlier retreat; the code would run into them again.
        let may_rescan = state == START && self.automaton.can_retreat_far[usize::from(next)];
        let guard = may_rescan.then(|| quote!(if !self.dead_ends.covers(at)));
        quote!(Some(#pattern) #guard => { at += 1; #code })
    }

    /// What ends a match at `end` in `state`, without the last semicolon.
    fn accept(&self, state: u16, end: &TokenStream) -> TokenStream {
        let accept = self.automaton.dfa.accept(state);
        let token = match self.automaton.action(accept) {
            None if accept == NOTHING => return quote!(break 'table),
            None => self.token(TerminalId(accept), end),
            Some(Action::Skip) => return quote!(continue 'scan),
            Some(&Action::Comment(index)) => {
                let end = self.comment_end(index, end, |token| token);
                return quote!(at = #end; continue 'scan);
            }
            Some(Action::Context(parts)) => {
                match parts.length.filter(|&length| length > 0).map(number) {
                    Some(length) => self.token(parts.terminal, &quote!(#end - #length)),
                    None => return quote!(break 'table),
                }
            }
        };
        quote!(return #token)
    }

    fn opens_comment(&self, state: u16) -> bool {
        matches!(self.automaton.action(self.automaton.dfa.accept(state)), Some(Action::Comment(_)))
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
