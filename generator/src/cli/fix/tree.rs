//! The productions in a form that is cheap to copy and to edit. Every part remembers where it was
//! written, so that `layout` can give it its comments and its place back.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::grammar::TerminalId;
use crate::syntax::{Actual, Formal, NodeId, Repetition};

/// By the number of the production. One that a rewrite has made needless is `None`.
pub type Rules = Vec<Option<Rc<Rule>>>;

#[derive(Clone)]
pub struct Rule {
    pub name: String,
    pub formals: Vec<Formal>,
    /// The action before `=`.
    pub locals: Option<String>,
    pub body: Group,
    /// For a new production: the written one that it was split from.
    pub parent: Option<usize>,
    /// Its section is `PRODUCTIONS LOOKAHEAD(ANY)`.
    pub looks_ahead: bool,
    /// It is neither changed nor inlined, and its body is not the written one.
    pub is_frozen: bool,
}

#[derive(Clone)]
pub struct Group {
    /// Copies share it, which tells a conflict that was there from a new one. It is 0 until numbered.
    pub id: usize,
    pub repetition: Repetition,
    pub alternatives: Vec<Alternative>,
    /// The offsets of its brackets; for the body of a production, of `=` and the full stop.
    pub brackets: Option<(usize, usize)>,
    /// Only a group that a rewrite has worked on is tidied.
    pub is_touched: bool,
}

#[derive(Clone, Default)]
pub struct Alternative {
    pub items: Vec<Item>,
    /// The offset of the `|` before it, or for the first, of the opener.
    pub bar: Option<usize>,
}

#[derive(Clone)]
pub enum Item {
    Leaf(Rc<Leaf>),
    Group(Group),
}

#[derive(Clone)]
pub struct Leaf {
    pub kind: Kind,
    /// All of it, as it is to be written.
    pub text: String,
    pub origin: Option<usize>,
}

#[derive(Clone)]
pub enum Kind {
    /// `name` is all that stands before the attributes.
    Symbol {
        meaning: Meaning,
        name: String,
        actuals: Vec<Actual>,
    },
    Action(String),
    Resolver(String),
    /// `None` for `ANY`.
    Lookahead(Option<usize>),
    /// A guard or an `ABOVE`. It stays where it is, and what it rules out is not known here.
    Condition,
    /// `PREFER`, `RIGHT`, `NONASSOC` or `SAME`.
    Marker,
    Sync,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Meaning {
    Token {
        terminal: TerminalId,
        is_weak: bool,
    },
    Call(usize),
    /// With its id, since no two match the same tokens for sure.
    Any(NodeId),
}

/// From a production's body down to a group: an alternative and an item for each step.
pub type Path = Vec<(usize, usize)>;

impl Leaf {
    pub fn action(code: String) -> Leaf {
        // A line comment would swallow the closer.
        let gap =
            if code.lines().last().is_some_and(|line| line.contains("//")) { '\n' } else { ' ' };
        Leaf { text: format!("(. {code}{gap}.)"), kind: Kind::Action(code), origin: None }
    }

    pub fn symbol(meaning: Meaning, name: &str, actuals: Vec<Actual>) -> Leaf {
        let spell = |actual: &Actual| format!("{}{}", actual.keyword(), actual.code().text);
        let text = match actuals.iter().map(spell).collect::<Vec<_>>().join(", ") {
            list if list.is_empty() => name.to_owned(),
            list if list.contains(['<', '>']) => format!("{name}<. {list} .>"),
            list => format!("{name}<{list}>"),
        };
        Leaf { kind: Kind::Symbol { meaning, name: name.to_owned(), actuals }, text, origin: None }
    }

    pub fn actuals(&self) -> &[Actual] {
        match &self.kind {
            Kind::Symbol { actuals, .. } => actuals,
            _ => &[],
        }
    }

    pub fn meaning(&self) -> Option<Meaning> {
        match self.kind {
            Kind::Symbol { meaning, .. } => Some(meaning),
            _ => None,
        }
    }

    pub fn has_code(&self) -> bool {
        matches!(self.kind, Kind::Action(_) | Kind::Resolver(_) | Kind::Condition)
            || !self.actuals().is_empty()
    }
}

impl From<Leaf> for Item {
    fn from(leaf: Leaf) -> Item {
        Item::Leaf(Rc::new(leaf))
    }
}

impl Item {
    pub fn new(repetition: Repetition, alternatives: Vec<Alternative>) -> Item {
        Item::Group(Group { id: 0, repetition, alternatives, brackets: None, is_touched: true })
    }

    pub fn leaf(&self) -> Option<&Leaf> {
        match self {
            Item::Leaf(leaf) => Some(leaf),
            Item::Group(_) => None,
        }
    }

    pub fn group(&self) -> Option<&Group> {
        match self {
            Item::Group(group) => Some(group),
            Item::Leaf(_) => None,
        }
    }

    pub fn callee(&self) -> Option<usize> {
        match self.leaf()?.meaning()? {
            Meaning::Call(callee) => Some(callee),
            _ => None,
        }
    }

    pub fn is_action(&self) -> bool {
        self.leaf().is_some_and(|leaf| matches!(leaf.kind, Kind::Action(_)))
    }

    pub fn is_marker(&self) -> bool {
        self.leaf().is_some_and(|leaf| matches!(leaf.kind, Kind::Marker))
    }
}

/// Wherever they are written.
impl PartialEq for Item {
    fn eq(&self, other: &Item) -> bool {
        match (self, other) {
            (Item::Group(one), Item::Group(other)) => {
                one.repetition == other.repetition && one.alternatives == other.alternatives
            }
            (Item::Leaf(one), Item::Leaf(other)) => match (&one.kind, &other.kind) {
                (Kind::Symbol { .. }, _) => {
                    let pairs = || one.actuals().iter().zip(other.actuals());
                    one.meaning() == other.meaning()
                        && one.actuals().len() == other.actuals().len()
                        && pairs().all(|(one, other)| is_same_actual(one, other))
                }
                (Kind::Action(one), Kind::Action(other)) => one == other,
                _ => one.text == other.text,
            },
            _ => false,
        }
    }
}

impl PartialEq for Alternative {
    fn eq(&self, other: &Alternative) -> bool {
        self.items == other.items
    }
}

pub fn is_same_actual(one: &Actual, other: &Actual) -> bool {
    std::mem::discriminant(one) == std::mem::discriminant(other)
        && one.code().text == other.code().text
}

impl From<Vec<Item>> for Alternative {
    fn from(items: Vec<Item>) -> Alternative {
        Alternative { items, bar: None }
    }
}

impl Alternative {
    /// In the same place, with other items.
    pub fn with(&self, items: Vec<Item>) -> Alternative {
        Alternative { items, bar: self.bar }
    }

    /// The place of the first item that is no action.
    pub fn head(&self) -> Option<usize> {
        self.items.iter().position(|item| !item.is_action())
    }

    pub fn begins_with(&self, rule: usize) -> bool {
        self.items.iter().find(|item| !item.is_marker()).and_then(Item::callee) == Some(rule)
    }

    /// Whether it holds a guard or a marker, whose meaning depends on the alternatives beside it.
    pub fn is_guarded(&self) -> bool {
        self.items.iter().any(|item| match item {
            Item::Leaf(leaf) => {
                matches!(
                    leaf.kind,
                    Kind::Resolver(_) | Kind::Lookahead(_) | Kind::Condition | Kind::Marker
                )
            }
            Item::Group(group) => group.only().is_some_and(Alternative::is_guarded),
        })
    }
}

impl Group {
    /// The alternative of round brackets that hold no choice.
    pub fn only(&self) -> Option<&Alternative> {
        self.alternatives.first().filter(|_| self.is_round() && self.alternatives.len() == 1)
    }

    pub fn is_round(&self) -> bool {
        self.repetition == Repetition::Once
    }

    pub fn is_loop(&self) -> bool {
        self.repetition == Repetition::Repeated
    }

    pub fn is_guarded(&self) -> bool {
        self.alternatives.iter().any(Alternative::is_guarded)
    }

    /// In the same place, with other alternatives.
    pub fn with(&self, alternatives: Vec<Alternative>) -> Group {
        Group { alternatives, is_touched: true, ..*self }
    }

    pub fn at(&self, path: &[(usize, usize)]) -> &Group {
        path.iter().fold(self, |group, &(alternative, item)| {
            group.alternatives[alternative].items[item].group().expect("a path leads to groups")
        })
    }

    pub fn at_mut(&mut self, path: &[(usize, usize)]) -> &mut Group {
        path.iter().fold(self, |group, &(alternative, item)| {
            match &mut group.alternatives[alternative].items[item] {
                Item::Group(inner) => inner,
                Item::Leaf(_) => unreachable!("a path leads to groups"),
            }
        })
    }

    pub fn leaves(&self) -> Vec<&Leaf> {
        self.alternatives.iter().flat_map(|alternative| leaves(&alternative.items)).collect()
    }

    /// Calls `visit` on this group and on all within it.
    pub fn for_each(&mut self, visit: &mut impl FnMut(&mut Group)) {
        visit(self);
        for item in self.alternatives.iter_mut().flat_map(|alternative| &mut alternative.items) {
            if let Item::Group(inner) = item {
                inner.for_each(visit);
            }
        }
    }

    /// On one line.
    pub fn spell(&self) -> String {
        let item = |item: &Item| match item {
            Item::Leaf(leaf) => leaf.text.clone(),
            Item::Group(inner) => {
                let (opener, closer) = brackets(inner.repetition);
                format!("{opener} {} {closer}", inner.spell())
            }
        };
        let sequence = |it: &Alternative| it.items.iter().map(item).collect::<Vec<_>>().join(" ");
        self.alternatives.iter().map(sequence).collect::<Vec<_>>().join(" | ")
    }
}

pub fn brackets(repetition: Repetition) -> (&'static str, &'static str) {
    match repetition {
        Repetition::Once => ("(", ")"),
        Repetition::Optional => ("[", "]"),
        Repetition::Repeated => ("{", "}"),
    }
}

/// Their leaves, bars and brackets. Host code counts for more.
pub fn size(alternatives: &[Alternative]) -> usize {
    let items = alternatives.iter().flat_map(|alternative| &alternative.items);
    let size = |item: &Item| match item {
        Item::Leaf(leaf) if leaf.has_code() => 2 + leaf.text.len() / 40,
        Item::Leaf(_) => 1,
        Item::Group(inner) => size(&inner.alternatives),
    };
    alternatives.len() + items.map(size).sum::<usize>()
}

/// In the order of the source.
pub fn leaves(items: &[Item]) -> Vec<&Leaf> {
    let mut found = Vec::new();
    for item in items {
        match item {
            Item::Leaf(leaf) => found.push(&**leaf),
            Item::Group(inner) => found.extend(inner.leaves()),
        }
    }
    found
}

impl Rule {
    pub fn new(name: String, body: Group) -> Rule {
        let (formals, locals, parent) = (Vec::new(), None, None);
        Rule { name, formals, locals, body, parent, looks_ahead: false, is_frozen: false }
    }

    /// Whether more than the tokens may tell one way through it from another.
    pub fn has_code(&self) -> bool {
        self.is_frozen
            || !self.formals.is_empty()
            || self.locals.is_some()
            || self.body.leaves().iter().any(|leaf| leaf.has_code())
    }

    pub fn outputs(&self) -> impl Iterator<Item = &str> {
        self.formals.iter().filter(|formal| formal.is_output).map(Formal::variable)
    }

    pub fn callees(&self) -> impl Iterator<Item = usize> {
        self.body.leaves().into_iter().filter_map(|leaf| match leaf.meaning()? {
            Meaning::Call(callee) => Some(callee),
            _ => None,
        })
    }

    /// Where the order of its alternatives gives precedence: for each operator, whether it begins
    /// and whether it ends with the production, which has the number `own`. Else empty.
    pub fn precedence(&self, own: usize) -> Vec<(bool, bool)> {
        let ends = |it: &Alternative| {
            let is_left = it.begins_with(own);
            (is_left, it.is_guarded() && is_left || ends_in(&it.items[usize::from(is_left)..], own))
        };
        let mut body = &self.body;
        while let Some([Item::Group(inner)]) = body.only().map(|only| &only.items[..])
            && inner.is_round()
        {
            body = inner;
        }
        let operators: Vec<_> =
            body.alternatives.iter().map(ends).filter(|&(left, right)| left || right).collect();
        let is_ranked = operators.iter().any(|it| it.0) && operators.iter().any(|it| it.1);
        if is_ranked { operators } else { Vec::new() }
    }
}

fn ends_in(items: &[Item], rule: usize) -> bool {
    let reads = |item: &&Item| item.leaf().is_none_or(|leaf| leaf.meaning().is_some());
    items.iter().rfind(reads).is_some_and(|last| match last {
        Item::Group(inner) => {
            !inner.is_loop() && inner.alternatives.iter().any(|it| ends_in(&it.items, rule))
        }
        Item::Leaf(_) => last.callee() == Some(rule),
    })
}

/// The productions that are left, with their numbers.
pub fn each(rules: &Rules) -> impl Iterator<Item = (usize, &Rule)> {
    rules.iter().enumerate().filter_map(|(index, rule)| Some((index, rule.as_deref()?)))
}

pub fn rule(rules: &Rules, index: usize) -> &Rule {
    rules[index].as_deref().expect("a production is deleted only when nothing calls it")
}

pub fn rule_mut(rules: &mut Rules, index: usize) -> &mut Rule {
    Rc::make_mut(rules[index].as_mut().expect("a production is deleted only when nothing calls it"))
}

/// `starts` and all that `next` leads to from them, nearest first.
pub fn closure(
    starts: impl IntoIterator<Item = usize>,
    next: impl Fn(usize) -> Vec<usize>,
) -> Vec<usize> {
    let mut seen = BTreeSet::new();
    let mut found: Vec<usize> = starts.into_iter().filter(|&it| seen.insert(it)).collect();
    let mut done = 0;
    while let Some(&index) = found.get(done) {
        found.extend(next(index).into_iter().filter(|&it| seen.insert(it)));
        done += 1;
    }
    found
}

/// Whether a rewrite has worked on the production, made it or deleted it.
pub fn is_changed(old: &Rules, new: &Rules, index: usize) -> bool {
    !matches!((old.get(index), &new[index]), (Some(Some(old)), Some(new)) if Rc::ptr_eq(old, new))
}
