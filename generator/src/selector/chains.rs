//! Finds the cycles of chain rules that cost nothing. With one, a tree has endless cheapest covers.

use std::collections::VecDeque;

use super::{NonterminalId, Rule, RuleSet};
use crate::diagnostic::{Code, Diagnostic};
use crate::digraph;

pub fn report_free_cycles(set: &RuleSet, diagnostics: &mut Vec<Diagnostic>) {
    let free = (0..set.nonterminals.len())
        .flat_map(|id| free_chains(set, id).map(move |(_, from)| (id as u32, from as u32)));
    let leaders = digraph::leaders(set.nonterminals.len(), &free.collect::<Vec<_>>());
    let starts = (0..leaders.len()).filter(|&id| leaders[id] == id);
    for cycle in starts.filter_map(|start| shortest_cycle(set, start)) {
        let name = |rule: &&Rule| set.nonterminals[rule.nonterminal].name.text.as_str();
        let names: Vec<_> = cycle.iter().chain(&cycle[..1]).map(name).collect();
        let message =
            format!("chain rules form a cycle that costs nothing: `{}`", names.join(" = "));
        let mut diagnostic = Diagnostic::new(Code::ChainCycle, cycle[0].pattern.span, message);
        for rule in &cycle[1..] {
            diagnostic = diagnostic.label(rule.pattern.span, "part of the cycle");
        }
        diagnostics.push(diagnostic.help("give one of these rules a `COST`"));
    }
}

fn free_chains(set: &RuleSet, of: NonterminalId) -> impl Iterator<Item = (&Rule, NonterminalId)> {
    let rules = set.nonterminals[of].rules.iter().map(|&rule| &set.rules[rule]);
    rules.filter(|rule| rule.cost == 0).filter_map(|rule| Some((rule, rule.chained()?)))
}

fn shortest_cycle(set: &RuleSet, start: NonterminalId) -> Option<Vec<&Rule>> {
    let mut reached_by: Vec<Option<&Rule>> = vec![None; set.nonterminals.len()];
    let mut queue = VecDeque::from([start]);
    while reached_by[start].is_none() {
        for (rule, next) in free_chains(set, queue.pop_front()?) {
            if reached_by[next].is_none() {
                reached_by[next] = Some(rule);
                queue.push_back(next);
            }
        }
    }
    let before = |rule: &&Rule| reached_by[rule.nonterminal].filter(|_| rule.nonterminal != start);
    let mut cycle: Vec<_> = std::iter::successors(reached_by[start], before).collect();
    cycle.reverse();
    Some(cycle)
}
