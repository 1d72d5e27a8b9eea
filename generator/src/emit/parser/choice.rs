//! Writes a choice as the `if`, `while` or `match` that a person would.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Known;
use crate::analysis::{Decision, Test};
use crate::emit::{Emitter, number};
use crate::grammar::{Choice, Condition, Group, Item, Repetition, StateId, Step, TokenSet};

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
        let code = if is_loop {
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
        };
        let winner = writer.winner().filter(|_| !is_loop && !choice.can_refuse());
        quote!(#winner #code)
    }
}

impl Writer<'_> {
    fn once(&self, kind: &TokenStream) -> TokenStream {
        let Decision { arms, fallback, .. } = self.decision;
        if self.choice.can_refuse() {
            return self.filtered(kind);
        }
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
        let has_resolver =
            self.choice.branches[*fallback].resolver().is_some() && self.emitter.host.is_enabled();
        let (refusal, fallback) =
            (has_resolver.then(|| quote!(self.co_refuse();)), number(*fallback));
        self.take(&quote!(match #kind { #(#heads => #branches,)* _ => { #refusal #fallback } }))
    }

    /// Where flags and guards close every arm, the input is mended until one is open.
    fn filtered(&self, kind: &TokenStream) -> TokenStream {
        let Decision { arms, fallback, .. } = self.decision;
        let (state, winner) = (number(self.state.0), self.winner());
        if let ([_], [_]) = (&self.choice.branches[..], &arms[..]) {
            let (condition, body) = (self.condition(0, kind), self.body(0, None));
            return quote! {
                #[allow(clippy::nonminimal_bool)]
                while !(#condition) && self.co_mends(#state, co_frame) {}
                #body
            };
        }
        let heads = (0..arms.len()).map(|arm| self.head(arm));
        let (branches, fallback) = (arms.iter().map(|arm| number(arm.branch)), number(*fallback));
        self.take(&quote!(loop {
            #winner
            match #kind {
                #(#heads => break #branches,)*
                _ if self.co_mends(#state, co_frame) => {}
                _ => break #fallback,
            }
        }))
    }

    /// Takes the branch whose number `chosen` gives.
    fn take(&self, chosen: &TokenStream) -> TokenStream {
        let Decision { arms, fallback, .. } = self.decision;
        let others = (0..arms.len()).filter(|&arm| arms[arm].branch != *fallback).map(|arm| {
            let (branch, body) = (number(arms[arm].branch), self.arm_body(arm));
            quote!(#branch => { #body })
        });
        let otherwise = self.body(*fallback, None);
        quote! {
            let co_branch = #chosen;
            #[allow(clippy::single_match, clippy::match_single_binding)]
            match co_branch { #(#others)* _ => { #otherwise } }
        }
    }

    /// Declares the variable in which several arms share one prediction.
    fn winner(&self) -> Option<TokenStream> {
        let predicted = self.decision.arms.iter().filter(|arm| arm.test == Test::Predict);
        (predicted.count() > 1).then(|| quote!(let mut co_winner = co::Winner::None;))
    }

    fn repeated(&self, kind: &TokenStream) -> TokenStream {
        let Decision { arms, may_stall, .. } = self.decision;
        let mark = may_stall.then(|| quote!(let mut co_mark = ::core::option::Option::None;));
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
                let winner = self.winner();
                quote!(#start { #winner match #kind { #(#heads => { #bodies })* _ => break, } })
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
                if actuals.is_empty() && matches!(grammar[*state].step, Step::Terminal { .. }) && self.emitter.sound.analysis.sets.first(*state).len() == 1)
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
        let state = number(self.state.0);
        let round = (self.decision.may_stall && self.emitter.tables.predicts())
            .then(|| quote!(self.co_begin_round(#state);));
        quote!(#chain #round #body)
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
        let set = number(tables.arms[tables.first_arm(self.state) as usize + arm].tokens.0);
        quote!(co::is_in(#set, #kind))
    }

    /// All that must hold for an arm, after `first`.
    fn tests(&self, arm: usize, first: Option<TokenStream>) -> Vec<TokenStream> {
        let id = number(self.emitter.tables.first_arm(self.state) as usize + arm);
        let (arm, mut tests) = (&self.decision.arms[arm], Vec::from_iter(first));
        let branch = &self.choice.branches[arm.branch];
        let owner = self.emitter.sound.grammar[self.state].owner;
        if branch.level > 0 && owner.is_some_and(|owner| self.emitter.has_levels(owner)) {
            let level = number(branch.level);
            tests.push(quote!(co_level <= #level));
        }
        tests.extend(branch.conditions.iter().filter_map(|condition| self.holds(condition)));
        match (arm.test, branch.resolver()) {
            (Test::Predict, _) => {
                let state = self.present_state();
                let winner = self.winner().map_or(quote!(co::Winner::None), |_| quote!(co_winner));
                tests.push(quote!(self.co_predicts(#state, #id, co_frame, &mut #winner)));
            }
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

    /// `None` for a condition that the arm's tokens hold already.
    fn holds(&self, condition: &Condition) -> Option<TokenStream> {
        let host = &self.emitter.host;
        match condition {
            Condition::Flag { code, .. } if host.is_enabled() => Some(host.expression(code)),
            Condition::Flag { index, value, .. } => {
                let (not, index) = ((!value).then(|| quote!(!)), number(*index));
                Some(quote!(#not co_frame.flag(#index)))
            }
            Condition::Gap(gap) => {
                let gap = format_ident!("{}", format!("{gap:?}"));
                Some(quote!(self.co_has_gap(co::token::Gap::#gap)))
            }
            Condition::Ahead { start, is_negated } => {
                let (not, start) = (is_negated.then(|| quote!(!)), number(start.0));
                Some(quote!(#not self.co_is_ahead(#start, co_frame)))
            }
            Condition::Next { .. } => None,
        }
    }

    /// The state of the choice, or after a `NONASSOC` operator the copy that bars its level.
    fn present_state(&self) -> TokenStream {
        let copies = self.emitter.tables.barred.range((self.state, 0)..(self.state, u32::MAX));
        let copies = copies.filter(|_| self.has_lone_operator());
        let state = number(self.state.0);
        copies.fold(quote!(#state), |otherwise, (&(_, level), copy)| {
            let (level, copy) = (number(level), number(copy.0));
            quote!(match co_last_level { #level => #copy, _ => #otherwise, })
        })
    }
}
