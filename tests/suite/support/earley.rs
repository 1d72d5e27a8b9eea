//! A general recogniser, written for plainness: it shares nothing with cocors.

use std::collections::BTreeSet;

use super::random::{Alternatives, Grammar, Item};

#[derive(Clone, Copy, PartialEq)]
pub enum Symbol {
    Terminal(usize),
    Nonterminal(usize),
}

/// Plain BNF: by nonterminal, its right-hand sides. The first is the start symbol.
pub struct Recogniser(pub Vec<Vec<Vec<Symbol>>>);

impl Recogniser {
    pub fn new(grammar: &Grammar) -> Recogniser {
        let mut recogniser = Recogniser(vec![Vec::new(); grammar.productions.len()]);
        for (index, alternatives) in grammar.productions.iter().enumerate() {
            recogniser.0[index] = recogniser.flatten(alternatives);
        }
        recogniser
    }

    fn flatten(&mut self, alternatives: &Alternatives) -> Vec<Vec<Symbol>> {
        alternatives
            .iter()
            .map(|items| items.iter().map(|item| self.symbol(item)).collect())
            .collect()
    }

    fn symbol(&mut self, item: &Item) -> Symbol {
        let mut sides = match item {
            Item::Terminal(terminal) => return Symbol::Terminal(*terminal),
            Item::Call(production) => return Symbol::Nonterminal(*production),
            Item::Group(inner) | Item::Option(inner) | Item::Loop(inner) => self.flatten(inner),
        };
        let symbol = Symbol::Nonterminal(self.0.len());
        if let Item::Loop(_) = item {
            sides.iter_mut().for_each(|side| side.push(symbol));
        }
        if !matches!(item, Item::Group(_)) {
            sides.push(Vec::new());
        }
        self.0.push(sides);
        symbol
    }

    pub fn accepts(&self, sentence: &[usize]) -> bool {
        // A nonterminal, one of its sides, the place in that, and where in the sentence it began.
        let mut sets: Vec<BTreeSet<(usize, usize, usize, usize)>> =
            vec![BTreeSet::new(); sentence.len() + 1];
        let next = |&(name, side, dot, _): &(usize, usize, usize, usize)| {
            self.0[name][side].get(dot).copied()
        };
        sets[0].extend((0..self.0[0].len()).map(|side| (0, side, 0, 0)));
        for at in 0..=sentence.len() {
            let mut known = usize::MAX;
            while known != sets[at].len() {
                known = sets[at].len();
                for item @ (name, side, dot, origin) in sets[at].clone() {
                    match next(&item) {
                        Some(Symbol::Nonterminal(callee)) => {
                            sets[at].extend(
                                (0..self.0[callee].len()).map(|side| (callee, side, 0, at)),
                            );
                        }
                        Some(Symbol::Terminal(terminal)) if sentence.get(at) == Some(&terminal) => {
                            sets[at + 1].insert((name, side, dot + 1, origin));
                        }
                        Some(_) => {}
                        None => {
                            let callers = sets[origin]
                                .iter()
                                .filter(|it| next(it) == Some(Symbol::Nonterminal(name)));
                            let moved: Vec<_> =
                                callers.map(|it| (it.0, it.1, it.2 + 1, it.3)).collect();
                            sets[at].extend(moved);
                        }
                    }
                }
            }
        }
        sets[sentence.len()].iter().any(|item| item.0 == 0 && item.3 == 0 && next(item).is_none())
    }
}
