//! Finds the kinds of node of a sound grammar, and the kinds that each production can give.

use std::collections::{BTreeMap, BTreeSet};

use super::paths::{Children, Paths, Slot, Symbol, one_of};
use super::{fields, labels, makes_node};
use crate::grammar::{Grammar, NodeRule, ProductionId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct KindId(pub usize);

/// The nodes of a label, or of a production without labels.
pub struct Kind<'g> {
    /// The first production that makes them.
    pub production: ProductionId,
    pub label: Option<&'g str>,
    pub doc: String,
    pub children: Children<'g>,
}

#[derive(Default)]
pub struct Shapes<'g> {
    /// In the order of the source.
    pub kinds: Vec<Kind<'g>>,
    /// By production: the kinds that it makes itself, by their labels.
    pub made: Vec<BTreeMap<Option<&'g str>, KindId>>,
    /// By production: those, and the kinds of the only children that it passes on.
    pub given: Vec<BTreeSet<KindId>>,
    /// Sorted.
    pub fields: Vec<&'g str>,
}

impl<'g> Shapes<'g> {
    pub fn new(grammar: &'g Grammar) -> Shapes<'g> {
        let paths = Paths::new(grammar);
        let (own, passed): (Vec<_>, Vec<_>) =
            grammar.productions().map(|(id, _)| own_kinds(grammar, &paths, id)).unzip();
        let reached: Vec<_> = (0..own.len()).map(|start| reach(&passed, start)).collect();

        // A label's name means one kind wherever a production can give both, and else a kind each.
        let (mut shapes, mut homes) = (Shapes::default(), BTreeMap::new());
        for (index, kinds) in own.into_iter().enumerate() {
            let mut made = BTreeMap::new();
            for kind in kinds {
                let id = *homes.entry((index, kind.label)).or_insert(KindId(shapes.kinds.len()));
                made.insert(kind.label, id);
                if let Some(first) = shapes.kinds.get_mut(id.0) {
                    first.children = one_of(std::mem::take(&mut first.children), kind.children);
                    first.doc += &kind.doc;
                    continue;
                }
                if let Some(label) = kind.label {
                    let sharers = sharers(grammar, &reached, index, label);
                    homes.extend(sharers.into_iter().map(|other| ((other, kind.label), id)));
                }
                shapes.kinds.push(kind);
            }
            shapes.made.push(made);
        }
        let given = |reached: &BTreeSet<usize>| {
            reached.iter().flat_map(|&index| shapes.made[index].values().copied()).collect()
        };
        shapes.given = reached.iter().map(given).collect();
        let names: BTreeSet<&str> = fields(grammar).map(|field| field.text.as_str()).collect();
        shapes.fields = names.into_iter().collect();
        shapes
    }

    /// The kind of all nodes that a production gives, if that is just its own and has no label.
    pub fn plain(&self, id: ProductionId) -> Option<KindId> {
        self.made[id.index()].get(&None).copied().filter(|_| self.given[id.index()].len() == 1)
    }

    /// From 1.
    pub fn field_number(&self, name: &str) -> usize {
        self.fields.binary_search(&name).expect("all fields are listed") + 1
    }
}

/// The kinds that a production makes, and the productions whose node it may pass on.
fn own_kinds<'g>(
    grammar: &'g Grammar,
    paths: &Paths<'g>,
    id: ProductionId,
) -> (Vec<Kind<'g>>, BTreeSet<usize>) {
    let production = &grammar[id];
    let (mut by_label, mut passed) = (BTreeMap::new(), BTreeSet::new());
    if production.node == NodeRule::Inline {
        return (Vec::new(), passed);
    }
    for (way, mut children) in paths.production(id) {
        if makes_node(production, &way) {
            children.remove(&Slot::Unnamed);
            if let Some(known) = by_label.remove(&way.label) {
                children = one_of(known, children);
            }
            by_label.insert(way.label, children);
        } else {
            for symbol in children.values().flat_map(|count| &count.symbols) {
                let Symbol::Node(callee) = symbol else { unreachable!("the only child is a node") };
                passed.insert(callee.index());
            }
        }
    }
    let (labels, mut kinds) = (labels(production), Vec::new());
    for label in labels.iter().map(|it| Some(it.name.text.as_str())).chain([None]) {
        let Some(children) = by_label.remove(&label) else { continue };
        let namesakes = labels.iter().filter(|it| Some(it.name.text.as_str()) == label);
        let doc = match label {
            Some(_) => namesakes.map(|it| it.doc.as_str()).collect(),
            None => production.doc.clone(),
        };
        kinds.push(Kind { production: id, label, doc, children });
    }
    (kinds, passed)
}

fn reach(edges: &[BTreeSet<usize>], start: usize) -> BTreeSet<usize> {
    let (mut reached, mut work) = (BTreeSet::from([start]), vec![start]);
    while let Some(next) = work.pop() {
        work.extend(edges[next].iter().filter(|&&it| reached.insert(it)));
    }
    reached
}

/// The productions in which `label` means the same kind as in `first`.
fn sharers(
    grammar: &Grammar,
    reached: &[BTreeSet<usize>],
    first: usize,
    label: &str,
) -> BTreeSet<usize> {
    let has_label =
        |index: usize| labels(&grammar.productions[index]).iter().any(|it| it.name.text == label);
    let (mut sharers, mut work) = (BTreeSet::from([first]), vec![first]);
    while let Some(next) = work.pop() {
        let beside: BTreeSet<_> =
            reached.iter().filter(|it| it.contains(&next)).flatten().collect();
        work.extend(beside.into_iter().filter(|&&it| has_label(it) && sharers.insert(it)));
    }
    sharers
}
