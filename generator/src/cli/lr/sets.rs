//! Shortest sentences, FIRST and FOLLOW of plain rules. Those of `analysis` heed ranks and guards,
//! and know nothing of helpers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bnf::{Bnf, NonterminalId, RuleId, Symbol};
use crate::analysis::propagate;
use crate::grammar::{TerminalId, TokenSet};

/// Each list is by nonterminal.
pub struct Sets {
    /// The length of a shortest sentence and the rule that gives it; `None` if there is no sentence.
    shortest: Vec<Option<(u64, RuleId)>>,
    first: Vec<TokenSet>,
    pub follow: Vec<TokenSet>,
}

impl Sets {
    pub fn new(bnf: &Bnf) -> Sets {
        let none = vec![TokenSet::default(); bnf.nonterminals.len()];
        let mut sets = Sets { shortest: shortest(bnf), first: none.clone(), follow: none };
        let edge = |from: NonterminalId, to: NonterminalId| (from.0 as u32, to.0 as u32);

        let mut edges = Vec::new();
        for rule in &bnf.rules {
            for &symbol in &rule.right {
                match symbol {
                    Symbol::Terminal(terminal) => sets.first[rule.left.0].insert(terminal),
                    Symbol::Nonterminal(inner) => edges.push(edge(rule.left, inner)),
                }
                if sets.length(symbol) > 0 {
                    break;
                }
            }
        }
        propagate(&mut sets.first, &edges);

        edges.clear();
        sets.follow[bnf[RuleId::START].left.0].insert(TerminalId::EOF);
        for rule in &bnf.rules {
            for (index, &symbol) in rule.right.iter().enumerate() {
                let Symbol::Nonterminal(inner) = symbol else { continue };
                let (tokens, is_nullable) = sets.first(&rule.right[index + 1..]);
                sets.follow[inner.0].unite(&tokens);
                if is_nullable {
                    edges.push(edge(inner, rule.left));
                }
            }
        }
        propagate(&mut sets.follow, &edges);
        sets
    }

    /// What the symbols can begin with, and whether they can be empty.
    pub fn first(&self, symbols: &[Symbol]) -> (TokenSet, bool) {
        let mut tokens = TokenSet::default();
        for &symbol in symbols {
            match symbol {
                Symbol::Terminal(terminal) => tokens.insert(terminal),
                Symbol::Nonterminal(inner) => tokens.unite(&self.first[inner.0]),
            }
            if self.length(symbol) > 0 {
                return (tokens, false);
            }
        }
        (tokens, true)
    }

    /// Of a shortest sentence.
    pub fn length(&self, symbol: Symbol) -> u64 {
        match symbol {
            Symbol::Terminal(_) => 1,
            Symbol::Nonterminal(inner) => self.shortest[inner.0].map_or(u64::MAX, |it| it.0),
        }
    }

    /// A shortest sentence of the symbols, unless it has more than `most` tokens.
    pub fn sentence(&self, bnf: &Bnf, symbols: &[Symbol], most: usize) -> Option<Vec<TerminalId>> {
        let (mut tokens, mut work) = (Vec::new(), Vec::from_iter(symbols.iter().rev().copied()));
        while let Some(symbol) = work.pop() {
            match symbol {
                Symbol::Terminal(_) if tokens.len() == most => return None,
                Symbol::Terminal(terminal) => tokens.push(terminal),
                Symbol::Nonterminal(_) if self.length(symbol) == 0 => {}
                Symbol::Nonterminal(inner) => {
                    work.extend(bnf[self.shortest[inner.0]?.1].right.iter().rev());
                }
            }
        }
        Some(tokens)
    }
}

/// Knuth's form of Dijkstra's algorithm: a rule is offered once all its nonterminals are settled.
fn shortest(bnf: &Bnf) -> Vec<Option<(u64, RuleId)>> {
    let mut uses = vec![Vec::new(); bnf.nonterminals.len()];
    let (mut lengths, mut unsettled) = (vec![0u64; bnf.rules.len()], vec![0; bnf.rules.len()]);
    let mut offers = BinaryHeap::new();
    for (index, rule) in bnf.rules.iter().enumerate() {
        for symbol in &rule.right {
            match symbol {
                Symbol::Terminal(_) => lengths[index] += 1,
                Symbol::Nonterminal(inner) => {
                    uses[inner.0].push(index);
                    unsettled[index] += 1;
                }
            }
        }
        if unsettled[index] == 0 {
            offers.push(Reverse((lengths[index], RuleId(index))));
        }
    }
    let mut shortest = vec![None; bnf.nonterminals.len()];
    while let Some(Reverse((length, rule))) = offers.pop() {
        let left = bnf[rule].left.0;
        if shortest[left].is_some() {
            continue;
        }
        shortest[left] = Some((length, rule));
        for &user in &uses[left] {
            lengths[user] = lengths[user].saturating_add(length);
            unsettled[user] -= 1;
            if unsettled[user] == 0 {
                offers.push(Reverse((lengths[user], RuleId(user))));
            }
        }
    }
    shortest
}
