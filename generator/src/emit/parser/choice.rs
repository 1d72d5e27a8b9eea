//! Writes a choice as the `if`, `while` or `match` that a person would.

use proc_macro2::TokenStream;
use quote::quote;

use super::Known;
use crate::analysis::{Decision, Test};
use crate::emit::{Emitter, number};
use crate::grammar::{Choice, Group, Item, Repetition, StateId, Step, TokenSet};
use crate::runtime::tables as rt;

/// A larger set is tested as bits, and not spelled out.
const SPELLED_OUT: usize = 16;

/// One choice on its way to Rust.
struct Writer<'a> {
    emitter: &'a Emitter<'a>,
    state: StateId,
    choice: &'a Choice,
    decision: &'a Decision,
    group: &'a Group,
}

impl Emitter<'_> {
    pub(super) fn choice(
        &self,
        state: StateId,
        group: &Group,
        known: Known,
        is_alone: bool,
    ) -> TokenStream {
        let Some(choice) = self.sound.grammar[state].choice() else { return TokenStream::new() };
        let writer =
            Writer { emitter: self, state, choice, decision: self.tables.decision(state), group };
        let id = number(state.0);
        let is_loop = choice.repetition == Repetition::Repeated;
        let kind = if writer.decision.is_contested {
            quote!(self.co_decide(#id, co_frame))
        } else if self.is_proven(state, known) && !is_loop {
            quote!(self.co_kind())
        } else {
            quote!(self.co_look(#id, co_frame))
        };
        if is_loop {
            writer.repeated(&kind)
        } else if writer.is_set_of_tokens() {
            let look = (!self.is_proven(state, known)).then(|| quote!(#kind;));
            let first = &group.alternatives[0];
            let any = self.alternative(state, first, Some(&TokenSet::default()));
            quote!(#look #any)
        } else if is_alone {
            // Clippy would have a lone `if` joined with the one around it.
            let code = writer.once(&quote!(co_kind));
            quote!(let co_kind = #kind; #code)
        } else {
            writer.once(&kind)
        }
    }
}

impl Writer<'_> {
    fn once(&self, kind: &TokenStream) -> TokenStream {
        let Decision { arms, fallback, .. } = self.decision;
        let own_arm = arms.iter().position(|arm| arm.branch == *fallback);
        if own_arm.is_some_and(|arm| arms[arm].test != Test::None) {
            return self.with_tested_fallback(kind);
        }
        let otherwise = self.body(*fallback, None);
        let arms: Vec<usize> = (0..arms.len()).filter(|&arm| Some(arm) != own_arm).collect();
        let bodies: Vec<TokenStream> = arms.iter().map(|&arm| self.arm_body(arm)).collect();
        match (&arms[..], &bodies[..]) {
            ([], _) => quote!(let _ = #kind; { #otherwise }),
            (&[arm], [body]) if otherwise.is_empty() => {
                let condition = self.condition(arm, kind);
                if body.is_empty() {
                    quote!(let _ = #condition;)
                } else {
                    quote!(if #condition { #body })
                }
            }
            _ => {
                let heads = arms.iter().map(|&arm| self.head(arm));
                quote!(match #kind { #(#heads => { #bodies })* _ => { #otherwise } })
            }
        }
    }

    /// The fallback is reached in two ways, so the branch is chosen first and taken afterwards.
    fn with_tested_fallback(&self, kind: &TokenStream) -> TokenStream {
        let Decision { arms, fallback, .. } = self.decision;
        let heads = (0..arms.len()).map(|arm| self.head(arm));
        let branches = arms.iter().map(|arm| number(arm.branch));
        let others = (0..arms.len()).filter(|&arm| arms[arm].branch != *fallback);
        let others: Vec<_> =
            others.map(|arm| (number(arms[arm].branch), self.arm_body(arm))).collect();
        let has_resolver =
            self.choice.branches[*fallback].resolver().is_some() && self.emitter.host.is_enabled();
        let refusal = has_resolver.then(|| quote!(self.co_refuse();));
        let (otherwise, fallback) = (self.body(*fallback, None), number(*fallback));
        let others =
            others.iter().map(|(branch, body)| quote!(if co_branch == #branch { #body } else));
        quote! {
            #[allow(unused_variables)]
            let co_branch = match #kind { #(#heads => #branches,)* _ => { #refusal #fallback } };
            #(#others)* { #otherwise }
        }
    }

    fn repeated(&self, kind: &TokenStream) -> TokenStream {
        let Decision { arms, may_stall, .. } = self.decision;
        let mark = may_stall.then(|| quote!(let mut co_mark = ::std::option::Option::None;));
        let moved = may_stall.then(|| quote!(self.co_has_moved(&mut co_mark)));
        let last_level = self.has_lone_operator().then(|| quote!(let mut co_last_level = 0;));
        let code = match (arms.len(), moved) {
            (0, _) => return quote!(#kind;),
            (1, moved) => {
                let (moved, condition, body) =
                    (moved.into_iter(), self.condition(0, kind), self.arm_body(0));
                quote!(while #(#moved &&)* #condition { #body })
            }
            (count, moved) => {
                let (heads, bodies) = (
                    (0..count).map(|arm| self.head(arm)),
                    (0..count).map(|arm| self.arm_body(arm)),
                );
                let start = moved.map_or(quote!(loop), |moved| quote!(while #moved));
                quote!(#start { match #kind { #(#heads => { #bodies })* _ => break, } })
            }
        };
        if mark.is_some() || last_level.is_some() {
            quote!({ #mark #last_level #code })
        } else {
            code
        }
    }

    /// Whether all alternatives are single tokens that nothing is done with.
    fn is_set_of_tokens(&self) -> bool {
        let grammar = self.emitter.sound.grammar;
        let is_token = |items: &[Item]| {
            matches!(items, [Item::Symbol(state, actuals)]
                if actuals.is_empty() && matches!(grammar[*state].step, Step::Terminal { .. }))
        };
        self.choice.repetition == Repetition::Once
            && !self.decision.is_contested
            && self.emitter.are_alike_in_tree(self.group)
            && self.group.alternatives.iter().all(|alternative| is_token(&alternative.items))
    }

    /// Whether it has a `NONASSOC` operator.
    fn has_lone_operator(&self) -> bool {
        self.decision.arms.iter().any(|arm| !self.chains(arm.branch))
    }

    fn chains(&self, branch: usize) -> bool {
        self.group.alternatives[branch].operator.as_ref().is_none_or(|operator| operator.chains)
    }

    fn arm_body(&self, arm: usize) -> TokenStream {
        let arm = &self.decision.arms[arm];
        let level = number(self.choice.branches[arm.branch].level);
        let chain = match self.chains(arm.branch) {
            false => Some(quote!(self.co_unchained(&mut co_last_level, #level);)),
            true => (self.group.alternatives[0].operator.is_some() && self.has_lone_operator())
                .then(|| quote!(co_last_level = #level;)),
        };
        let body = self.body(arm.branch, Some(&arm.tokens));
        quote!(#chain #body)
    }

    fn body(&self, branch: usize, known: Known) -> TokenStream {
        let alternative = self.group.alternatives.get(branch);
        alternative.map(|it| self.emitter.alternative(self.state, it, known)).unwrap_or_default()
    }

    /// An arm as the pattern and guard of a `match`.
    fn head(&self, arm: usize) -> TokenStream {
        let (pattern, tests) = match self.pattern(arm) {
            Some(pattern) => (pattern, self.tests(arm, None)),
            None => (quote!(co_kind), self.tests(arm, Some(self.set_test(arm, &quote!(co_kind))))),
        };
        if tests.is_empty() { pattern } else { quote!(#pattern if #(#tests)&&*) }
    }

    /// An arm as the condition of an `if` or a `while`.
    fn condition(&self, arm: usize, kind: &TokenStream) -> TokenStream {
        let first = match self.pattern(arm) {
            Some(only) if self.decision.arms[arm].tokens.len() == 1 => quote!(#kind == #only),
            Some(pattern) => quote!(matches!(#kind, #pattern)),
            None => self.set_test(arm, kind),
        };
        let tests = self.tests(arm, Some(first));
        quote!(#(#tests)&&*)
    }

    fn pattern(&self, arm: usize) -> Option<TokenStream> {
        let tokens = &self.decision.arms[arm].tokens;
        let kinds = tokens.iter().map(|token| &self.emitter.names.kinds[token.index()]);
        (tokens.len() <= SPELLED_OUT).then(|| quote!(#(TokenKind::#kinds)|*))
    }

    fn set_test(&self, arm: usize, kind: &TokenStream) -> TokenStream {
        let tables = &self.emitter.tables;
        let rt::Step::Choose(first, ..) = tables.states[self.state.index()].0 else {
            unreachable!("it is a choice")
        };
        let set = number(tables.arms[first as usize + arm].0);
        quote!(co::is_in(#set, #kind))
    }

    /// All that must hold for an arm, after `first`.
    fn tests(&self, arm: usize, first: Option<TokenStream>) -> Vec<TokenStream> {
        let (arm, mut tests) = (&self.decision.arms[arm], Vec::from_iter(first));
        let branch = &self.choice.branches[arm.branch];
        let owner = self.emitter.sound.grammar[self.state].owner;
        if branch.level > 0 && owner.is_some_and(|owner| self.emitter.has_levels(owner)) {
            let level = number(branch.level);
            tests.push(quote!(co_level <= #level));
        }
        match (arm.test, branch.resolver()) {
            (Test::Lookahead(root), _) => {
                let root = number(root);
                tests.push(quote!(self.co_looks_ahead(#root)));
            }
            (Test::Resolver, Some(resolver)) => {
                let condition = self.emitter.expression(resolver);
                let is_loose = resolver.text.contains("||") || resolver.text.contains('{');
                tests.push(if is_loose && !tests.is_empty() {
                    quote!((#condition))
                } else {
                    condition
                });
            }
            _ => {}
        }
        tests
    }
}
