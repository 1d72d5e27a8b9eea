//! The LR(0) automaton. Its states are the cores of those of all three tables, and are numbered as
//! in the textbooks: breadth first, and by the order of the items that lead to them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::Budget;
use super::bnf::{Bnf, NonterminalId, RuleId, Symbol};

/// A rule of which `dot` symbols have been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub rule: RuleId,
    pub dot: usize,
}

impl Item {
    pub fn next(self, bnf: &Bnf) -> Option<Symbol> {
        bnf[self.rule].right.get(self.dot).copied()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CoreId(pub usize);

pub struct Core {
    /// Sorted.
    pub kernel: Vec<Item>,
    /// The nonterminals whose rules the closure adds, with the dot in front.
    pub predicted: Vec<NonterminalId>,
    pub moves: Vec<(Symbol, CoreId)>,
}

pub type Cores = Vec<Core>;

impl Core {
    /// The kernel, then the rest of its closure.
    pub fn items<'a>(&'a self, bnf: &'a Bnf) -> impl Iterator<Item = Item> + 'a {
        let rules = self.predicted.iter().flat_map(|&nonterminal| bnf.rules_of(nonterminal));
        self.kernel.iter().copied().chain(rules.map(|rule| Item { rule, dot: 0 }))
    }
}

/// `None` if the budget does not suffice.
pub fn build(bnf: &Bnf, mut budget: Budget) -> Option<Cores> {
    let mut kernels = vec![vec![Item { rule: RuleId::START, dot: 0 }]];
    let mut known: HashMap<Vec<Item>, CoreId> = HashMap::new();
    let mut cores = Cores::new();
    while let Some(kernel) = kernels.get_mut(cores.len()).map(std::mem::take) {
        let mut core = Core { predicted: predicted(bnf, &kernel), kernel, moves: Vec::new() };
        if !budget.admits(core.items(bnf).count()) {
            return None;
        }
        for (symbol, kernel) in successors(bnf, &core) {
            let target = *known.entry(kernel).or_insert_with_key(|kernel| {
                kernels.push(kernel.clone());
                CoreId(kernels.len() - 1)
            });
            core.moves.push((symbol, target));
        }
        cores.push(core);
    }
    Some(cores)
}

fn predicted(bnf: &Bnf, kernel: &[Item]) -> Vec<NonterminalId> {
    let (mut predicted, mut seen, mut items) = (Vec::new(), BTreeSet::new(), kernel.to_vec());
    let mut index = 0;
    while let Some(item) = items.get(index) {
        if let Some(Symbol::Nonterminal(next)) = item.next(bnf)
            && seen.insert(next)
        {
            predicted.push(next);
            items.extend(bnf.rules_of(next).map(|rule| Item { rule, dot: 0 }));
        }
        index += 1;
    }
    predicted
}

/// For each symbol that stands after a dot, the kernel that reading it leads to.
fn successors(bnf: &Bnf, core: &Core) -> Vec<(Symbol, Vec<Item>)> {
    let (mut successors, mut positions) = (Vec::new(), BTreeMap::new());
    for item in core.items(bnf) {
        let Some(symbol) = item.next(bnf) else { continue };
        let position = *positions.entry(symbol).or_insert_with(|| {
            successors.push((symbol, Vec::new()));
            successors.len() - 1
        });
        successors[position].1.push(Item { dot: item.dot + 1, ..item });
    }
    successors.iter_mut().for_each(|(_, kernel)| kernel.sort_unstable());
    successors
}
