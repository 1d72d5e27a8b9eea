//! The tree type: resolves the TREE sections into sorts and operators. Without errors, every sort has a finite tree.

use super::declared_twice;
use crate::diagnostic::{Code, Diagnostic};
use crate::sorted::SortedMap;
use crate::source::Text;
use crate::syntax::{Formal, trees as syntax};

pub type SortId = usize;
pub type OperatorId = usize;

#[derive(Debug)]
pub struct TreeType {
    pub name: Text,
    pub sorts: Vec<Sort>,
    pub operators: Vec<Operator>,
    sort_ids: SortedMap<String, SortId>,
    /// Several sorts may each have an operator of one name.
    operator_ids: SortedMap<String, Vec<OperatorId>>,
}

#[derive(Debug)]
pub struct Sort {
    pub name: Text,
    pub operators: Vec<OperatorId>,
}

#[derive(Debug)]
pub struct Operator {
    pub name: Text,
    pub sort: SortId,
    pub payload: Vec<Formal>,
    pub children: Vec<SortId>,
}

pub fn resolve(trees: &syntax::Trees, diagnostics: &mut Vec<Diagnostic>) -> Option<TreeType> {
    let Some((written, others)) = trees.types.split_first() else {
        diagnostics.extend(trees.rule_sets.first().map(|set| {
            let message = format!("the rules `{}` have no tree to cover", set.name.text);
            Diagnostic::new(Code::Undefined, set.name.span, message)
                .help("declare its operators in a `TREE` section")
        }));
        return None;
    };
    for other in others {
        let twice = Diagnostic::new(
            Code::Duplicate,
            other.name.span,
            "a grammar has only one `TREE` section",
        );
        diagnostics.push(twice.label(written.name.span, "the first is here"));
    }

    let mut tree = TreeType {
        name: written.name.clone(),
        sorts: Vec::new(),
        operators: Vec::new(),
        sort_ids: SortedMap::default(),
        operator_ids: SortedMap::default(),
    };
    for sort in &written.sorts {
        match tree.sort(&sort.name.text) {
            Some(first) => {
                diagnostics.push(declared_twice("the sort", &tree.sorts[first].name, &sort.name))
            }
            None => _ = tree.sort_ids.insert(sort.name.text.clone(), tree.sorts.len()),
        }
        tree.sorts.push(Sort { name: sort.name.clone(), operators: Vec::new() });
    }
    for (id, sort) in written.sorts.iter().enumerate() {
        for operator in &sort.operators {
            tree.add_operator(id, operator, diagnostics);
        }
    }
    tree.report_endless_sorts(diagnostics);
    Some(tree)
}

impl TreeType {
    pub fn sort(&self, name: &str) -> Option<SortId> {
        self.sort_ids.get(name).copied()
    }

    pub fn find_sort(&self, name: &Text, diagnostics: &mut Vec<Diagnostic>) -> Option<SortId> {
        let sort = self.sort(&name.text);
        if sort.is_none() {
            let message = format!("`{}` is not a sort of the tree `{}`", name.text, self.name.text);
            diagnostics.push(Diagnostic::new(Code::Undefined, name.span, message));
        }
        sort
    }

    pub fn operators_named(&self, name: &str) -> &[OperatorId] {
        self.operator_ids.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn operator(&self, sort: SortId, name: &str) -> Option<OperatorId> {
        self.operators_named(name)
            .iter()
            .copied()
            .find(|&operator| self.operators[operator].sort == sort)
    }

    fn add_operator(
        &mut self,
        sort: SortId,
        written: &syntax::Operator,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let name = &written.name;
        if let Some(first) = self.operator(sort, &name.text) {
            return diagnostics.push(declared_twice(
                "the operator",
                &self.operators[first].name,
                name,
            ));
        }
        if let Some(output) = written.payload.iter().find(|field| field.is_output) {
            diagnostics.push(Diagnostic::new(
                Code::Attributes,
                output.name.span,
                "a payload is written without `out`",
            ));
        }
        let children = written
            .children
            .iter()
            .filter_map(|child| self.find_sort(child, diagnostics))
            .collect();
        self.sorts[sort].operators.push(self.operators.len());
        self.operator_ids.entry(name.text.clone()).or_default().push(self.operators.len());
        self.operators.push(Operator {
            name: name.clone(),
            sort,
            payload: written.payload.clone(),
            children,
        });
    }

    fn report_endless_sorts(&self, diagnostics: &mut Vec<Diagnostic>) {
        let needs =
            self.operators.iter().map(|operator| (operator.sort, operator.children.clone()));
        for (sort, _) in self
            .sorts
            .iter()
            .zip(productive(self.sorts.len(), needs))
            .filter(|&(_, finite)| !finite)
        {
            let message = format!("no tree of the sort `{}` is finite", sort.name.text);
            diagnostics.push(
                Diagnostic::new(Code::Unproductive, sort.name.span, message).help("give it a leaf"),
            );
        }
    }
}

/// Which of `count` symbols can be made, where each way to make one names the symbols that it needs.
pub fn productive(count: usize, ways: impl Iterator<Item = (usize, Vec<usize>)>) -> Vec<bool> {
    let (mut users, mut missing, mut work) = (vec![Vec::new(); count], Vec::new(), Vec::new());
    for (way, (symbol, needs)) in ways.enumerate() {
        missing.push(needs.len());
        work.extend(needs.is_empty().then_some(symbol));
        needs.into_iter().for_each(|need| users[need].push((way, symbol)));
    }
    let mut made = vec![false; count];
    while let Some(symbol) = work.pop() {
        if !std::mem::replace(&mut made[symbol], true) {
            for &(way, user) in &users[symbol] {
                missing[way] -= 1;
                work.extend((missing[way] == 0).then_some(user));
            }
        }
    }
    made
}
