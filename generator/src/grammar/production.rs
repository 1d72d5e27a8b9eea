//! A production as a tree, with its attributes and actions. Its leaves name their states.

use super::StateId;
use crate::sorted::SortedSet;
use crate::source::Text;
use crate::syntax::{Actual, Formal, Label, NodeId, NodeRule, Scope};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProductionId(pub u32);

impl ProductionId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug)]
pub struct Production {
    pub name: Text,
    /// `CALLED`: what messages call it.
    pub display: Option<String>,
    pub formals: Vec<Formal>,
    pub node: NodeRule,
    pub doc: String,
    pub locals: Option<Text>,
    /// The alternatives that do not begin with the production itself.
    pub body: Group,
    /// The others, each without that first call, as a loop that follows `body`.
    pub operators: Option<Group>,
    pub entry: StateId,
}

impl Production {
    pub fn outputs(&self) -> impl Iterator<Item = &Formal> {
        self.formals.iter().filter(|formal| formal.is_output)
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Formal> {
        self.formals.iter().filter(|formal| !formal.is_output)
    }

    /// Its operands, its operators and all the groups within them, each before those that it holds.
    pub fn groups(&self) -> Vec<&Group> {
        let mut groups = Vec::new();
        let mut work: Vec<&Group> = self.operators.iter().chain([&self.body]).collect();
        while let Some(group) = work.pop() {
            groups.push(group);
            let items = group.alternatives.iter().flat_map(|alternative| &alternative.items);
            work.extend(items.rev().filter_map(|item| match item {
                Item::Group(inner) => Some(inner),
                _ => None,
            }));
        }
        groups
    }

    /// The place of an alternative of `group` among those that it is written with, from 0. Operands
    /// and operators are two groups, but one list in the source.
    pub fn position(&self, group: &Group, index: usize) -> usize {
        let own = || [&self.body].into_iter().chain(&self.operators);
        if !own().any(|it| std::ptr::eq(it, group)) {
            return index;
        }
        let node = group.alternatives[index].node;
        own().map(|it| it.alternatives.partition_point(|other| other.node < node)).sum()
    }
}

#[derive(Debug)]
pub struct Group {
    /// The state whose branches are these alternatives. One alternative in round brackets has none.
    pub choice: Option<StateId>,
    pub alternatives: Vec<Alternative>,
}

#[derive(Debug)]
pub struct Alternative {
    pub node: NodeId,
    pub operator: Option<Operator>,
    /// Also that of round brackets in it that hold no choice.
    pub label: Option<Label>,
    pub items: Vec<Item>,
}

/// What is left of the call that began a left-recursive alternative.
#[derive(Debug)]
pub struct Operator {
    pub actuals: Vec<Actual>,
    pub field: Option<Text>,
    /// False for `NONASSOC`.
    pub chains: bool,
}

#[derive(Debug)]
pub enum Item {
    /// A terminal, `ANY` or a call.
    Symbol(StateId, Vec<Actual>),
    Group(Group),
    Action(Text),
    /// It stands at the end of its sequence, and reads nothing.
    Scope(Scope),
}

impl Item {
    /// The symbols and the choices that `items` are made of.
    pub fn states(items: &[Item]) -> SortedSet<StateId> {
        let mut states = SortedSet::default();
        let mut work: Vec<&Item> = items.iter().collect();
        while let Some(item) = work.pop() {
            if let Item::Symbol(state, ..) = item {
                states.insert(*state);
            } else if let Item::Group(group) = item {
                states.extend(group.choice);
                work.extend(group.alternatives.iter().flat_map(|alternative| &alternative.items));
            }
        }
        states
    }
}
