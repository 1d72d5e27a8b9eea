//! The lossless syntax tree of `--tree`. Its leaves cover the source, each byte once and in order.
//! It is a view of the flat list that the parser has written, so nothing here recurses.

use std::collections::VecDeque;
use std::fmt;
use std::marker::PhantomData;
use std::sync::OnceLock;

use super::recorder::Record;
use super::token::{Numbered, Span};
use super::trivia::{Gap, Language, LeafKind};

/// Deeper lines of an outline show their depth as a number, so that it stays linear in size.
const DEEPEST_INDENT: usize = 40;

/// The syntax tree of a source. It displays as that source, and its `Debug` form is an outline.
#[derive(Clone)]
pub struct Tree<'src, N, T> {
    source: &'src str,
    record: Record<T>,
    language: Language<T>,
    /// By entry. They are worked out when the first is asked for.
    parents: OnceLock<Vec<usize>>,
    kinds: PhantomData<N>,
}

/// What a production has read.
#[derive(Clone, Copy)]
pub struct Node<'t, N, T> {
    tree: &'t Tree<'t, N, T>,
    index: usize,
}

/// A token, a comment or white space.
#[derive(Clone, Copy)]
pub struct Leaf<'t, N, T> {
    tree: &'t Tree<'t, N, T>,
    /// The entry of its token, or else of the next token, or else of the root.
    index: usize,
    kind: LeafKind<T>,
    span: Span,
}

/// A child of a node.
#[derive(Clone, Copy)]
pub enum Element<'t, N, T> {
    /// A production.
    Node(Node<'t, N, T>),
    /// A token, a comment or white space.
    Leaf(Leaf<'t, N, T>),
}

/// A step of a walk through the tree.
#[derive(Clone, Copy)]
pub enum Step<'t, N, T> {
    /// A node begins.
    Enter(Node<'t, N, T>),
    /// A token, a comment or white space.
    Leaf(Leaf<'t, N, T>),
    /// A node ends.
    Leave(Node<'t, N, T>),
}

/// The type that stands for the nodes of one production or label.
pub trait Typed<'t, N, T>: Sized {
    /// The node as this type, if it is one of its nodes.
    fn cast(node: Node<'t, N, T>) -> Option<Self>;
}

impl<'src, N: Numbered, T: Numbered> Tree<'src, N, T> {
    pub(super) fn new(source: &'src str, mut record: Record<T>, language: Language<T>) -> Self {
        record.finish();
        Tree { source, record, language, parents: OnceLock::new(), kinds: PhantomData }
    }

    /// The text that was parsed.
    pub fn source(&self) -> &'src str {
        self.source
    }

    /// The node of the entry symbol. It spans the whole source.
    pub fn root(&self) -> Node<'_, N, T> {
        Node { tree: self, index: self.record.count() - 1 }
    }

    /// The leaf that holds the byte at `offset`.
    pub fn leaf_at(&self, offset: usize) -> Option<Leaf<'_, N, T>> {
        // A binary search for the first token that ends after `offset`, or else for the root.
        let (mut low, mut high) = (0, self.root().index);
        while low < high {
            let middle = low + (high - low) / 2;
            if self.record.end_before(middle + 1) <= offset {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        self.leaves_of(low, true).find(|leaf| leaf.span.range().contains(&offset))
    }

    #[inline]
    fn element(&self, index: usize) -> Element<'_, N, T> {
        let Some(token) = self.record.token(index) else {
            return Element::Node(Node { tree: self, index });
        };
        let kind = if token.is_invented() { LeafKind::Missing } else { LeafKind::Token };
        Element::Leaf(Leaf { tree: self, index, kind: kind(token.kind), span: token.span })
    }

    /// The entry of the token that `index` is or begins with, and where that starts. Once the root
    /// `is_left`, there is the end of the source.
    fn next_token(&self, index: usize, is_left: bool) -> Option<(usize, usize)> {
        match is_left {
            true => (index == self.root().index).then_some((index, self.source.len())),
            false => self.record.first_token(index),
        }
    }

    /// The leaves between the token at `index` and the one before it; for the root, those after the last.
    fn gap_before(&self, index: usize, end: usize) -> impl Iterator<Item = Leaf<'_, N, T>> {
        let span = Span::new(self.record.end_before(index), end);
        let gap = Gap::new(self.source, &self.record, &self.language, span);
        gap.map(move |(kind, span)| Leaf { tree: self, index, kind, span })
    }

    /// The leaves whose entry is `index`.
    fn leaves_of(&self, index: usize, has_gap: bool) -> impl Iterator<Item = Leaf<'_, N, T>> {
        let token = self.element(index).leaf();
        let next = self.next_token(index, token.is_none()).filter(|_| has_gap);
        next.into_iter().flat_map(|(index, end)| self.gap_before(index, end)).chain(token)
    }

    fn parent(&self, index: usize) -> Option<Node<'_, N, T>> {
        let parents = self.parents.get_or_init(|| {
            let mut parents = vec![0; self.root().index];
            for parent in 0..self.record.count() {
                self.record.children(parent).for_each(|child| parents[child] = parent);
            }
            parents
        });
        parents.get(index).map(|&index| Node { tree: self, index })
    }

    fn field(&self, index: usize) -> Option<&'static str> {
        Some(self.language.fields[usize::from(self.record.field(index).checked_sub(1)?)])
    }
}

impl<'t, N: Numbered, T: Numbered> Node<'t, N, T> {
    /// Its label, or else its production.
    #[inline]
    pub fn kind(self) -> N {
        N::from_index(self.tree.record.node_kind(self.index).expect("it is a node"))
    }

    /// The name that its parent has for it.
    pub fn field(self) -> Option<&'static str> {
        self.tree.field(self.index)
    }

    /// From its first token to its last.
    pub fn span(self) -> Span {
        let record = &self.tree.record;
        if self == self.tree.root() {
            return Span::new(0, self.tree.source.len());
        } else if let Some((_, start)) = record.first_token(self.index) {
            return Span::new(start, record.end_before(self.index));
        }
        // An empty node follows the token before it, but stays within the nodes around it.
        let around = self.ancestors().find(|node| record.first_token(node.index).is_some());
        let offset = record.end_before(self.index).max(around.map_or(0, |node| node.span().start));
        Span::new(offset, offset)
    }

    /// The source within its span.
    pub fn text(self) -> &'t str {
        &self.tree.source[self.span().range()]
    }

    /// The node with the accessors of its production or label, if `Type` is the type for those.
    pub fn cast<Type: Typed<'t, N, T>>(self) -> Option<Type> {
        Type::cast(self)
    }

    /// `None` for the root.
    pub fn parent(self) -> Option<Self> {
        self.tree.parent(self.index)
    }

    /// Its parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> + 't {
        std::iter::successors(self.parent(), |node| node.parent())
    }

    /// Its nodes and leaves, in the order of the source.
    pub fn children(self) -> impl Iterator<Item = Element<'t, N, T>> + 't {
        let mut walk = Walk::new(self, true);
        walk.next();
        std::iter::from_fn(move || {
            loop {
                match walk.next()? {
                    Step::Enter(node) => {
                        walk.skip_children();
                        return Some(Element::Node(node));
                    }
                    Step::Leaf(leaf) => return Some(Element::Leaf(leaf)),
                    Step::Leave(_) => {}
                }
            }
        })
    }

    /// Its children that are nodes.
    pub fn nodes(self) -> impl Iterator<Item = Self> + 't {
        self.entries().filter_map(move |index| self.tree.element(index).node())
    }

    /// Its children that are tokens of its production, missing ones too.
    pub fn tokens(self) -> impl Iterator<Item = Leaf<'t, N, T>> + 't {
        self.entries().filter_map(move |index| self.tree.element(index).leaf())
    }

    /// Itself and all nodes below it, each before those that it holds.
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Self> + 't {
        let (tree, mut work) = (self.tree, vec![self.index]);
        Reversible::new(std::iter::from_fn(move || {
            let index = work.pop()?;
            work.extend(
                tree.record.children(index).filter(|&it| tree.record.node_kind(it).is_some()),
            );
            Some(Node { tree, index })
        }))
    }

    /// Those of its descendants that are of one type.
    pub fn descendants_of<Type: Typed<'t, N, T> + 't>(self) -> impl Iterator<Item = Type> + 't {
        self.descendants().filter_map(Type::cast)
    }

    /// All leaves below it. Their texts make up its own.
    pub fn leaves(self) -> impl DoubleEndedIterator<Item = Leaf<'t, N, T>> + 't {
        let (tree, is_root) = (self.tree, self == self.tree.root());
        let first = tree.record.first_token(self.index).map_or(self.index, |(index, _)| index);
        (first..=self.index)
            .flat_map(move |index| Reversible::new(tree.leaves_of(index, is_root || index > first)))
    }

    /// Enters and leaves itself and all nodes below it, and passes all leaves in between.
    pub fn walk(self) -> impl Iterator<Item = Step<'t, N, T>> + 't {
        Walk::new(self, true)
    }

    /// The last child with this field that `pick` takes.
    #[inline]
    pub(super) fn one<Child>(
        self,
        field: u16,
        pick: impl Fn(Element<'t, N, T>) -> Option<Child>,
    ) -> Option<Child> {
        let children = self.tree.record.children(self.index);
        children
            .filter(|&it| self.tree.record.field(it) == field)
            .find_map(|it| pick(self.tree.element(it)))
    }

    /// Each child with this field that `pick` takes.
    pub(super) fn each<Child: 't>(
        self,
        field: u16,
        pick: fn(Element<'t, N, T>) -> Option<Child>,
    ) -> impl Iterator<Item = Child> + 't {
        let named = self.entries().filter(move |&it| self.tree.record.field(it) == field);
        named.filter_map(move |it| pick(self.tree.element(it)))
    }

    fn entries(self) -> impl Iterator<Item = usize> {
        Vec::from_iter(self.tree.record.children(self.index)).into_iter().rev()
    }
}

/// The steps through a node and all below it.
pub struct Walk<'t, N, T> {
    tree: &'t Tree<'t, N, T>,
    /// The entries to come, the next one last, each with whether it is a node to leave.
    work: Vec<(usize, bool)>,
    /// A node that was just entered, and whose children are not yet in `work`.
    entered: Option<usize>,
    /// Whether it passes the leaves between tokens too.
    has_gaps: bool,
    /// The gap before the next token, and the entry of that token.
    gap: Option<(Gap<'t, T>, usize)>,
    /// The leaves so far end here.
    offset: usize,
}

impl<'t, N: Numbered, T: Numbered> Walk<'t, N, T> {
    pub fn new(node: Node<'t, N, T>, has_gaps: bool) -> Self {
        let Node { tree, index } = node;
        let first = tree.record.first_token(index).filter(|_| node != tree.root());
        let offset = first.map_or(0, |(_, start)| start);
        Walk { tree, work: vec![(index, false)], entered: None, has_gaps, gap: None, offset }
    }

    /// Makes the next step leave the node that the last one has entered.
    pub fn skip_children(&mut self) {
        if let Some(index) = self.entered.take() {
            if self.tree.record.first_token(index).is_some() {
                self.offset = self.tree.record.end_before(index);
            }
        }
    }
}

impl<'t, N: Numbered, T: Numbered> Iterator for Walk<'t, N, T> {
    type Item = Step<'t, N, T>;

    fn next(&mut self) -> Option<Self::Item> {
        let tree = self.tree;
        if let Some(index) = self.entered.take() {
            self.work.extend(tree.record.children(index).map(|child| (child, false)));
        }
        let &(index, is_left) = self.work.last()?;
        // What precedes a node's first token stays outside it, unless it is the root.
        if self.has_gaps && (is_left || index != tree.root().index) {
            if let Some((next, end)) =
                tree.next_token(index, is_left).filter(|it| it.1 > self.offset)
            {
                let span = Span::new(std::mem::replace(&mut self.offset, end), end);
                self.gap = Some((Gap::new(tree.source, &tree.record, &tree.language, span), next));
            }
            if let Some((gap, index)) = &mut self.gap {
                if let Some((kind, span)) = gap.next() {
                    return Some(Step::Leaf(Leaf { tree, index: *index, kind, span }));
                }
            }
        }
        self.work.pop();
        Some(match tree.element(index) {
            Element::Node(node) if is_left => Step::Leave(node),
            Element::Node(node) => {
                self.work.push((index, true));
                self.entered = Some(index);
                Step::Enter(node)
            }
            Element::Leaf(leaf) => {
                self.offset = leaf.span.end;
                Step::Leaf(leaf)
            }
        })
    }
}

/// Lets an iterator run backwards too, for which it is first run to its end.
struct Reversible<I: Iterator> {
    front: std::iter::Fuse<I>,
    back: VecDeque<I::Item>,
}

impl<I: Iterator> Reversible<I> {
    fn new(front: I) -> Self {
        Reversible { front: front.fuse(), back: VecDeque::new() }
    }
}

impl<I: Iterator> Iterator for Reversible<I> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        self.front.next().or_else(|| self.back.pop_front())
    }
}

impl<I: Iterator> DoubleEndedIterator for Reversible<I> {
    fn next_back(&mut self) -> Option<I::Item> {
        self.back.extend(&mut self.front);
        self.back.pop_back()
    }
}

impl<'t, N: Numbered, T: Numbered> Leaf<'t, N, T> {
    /// What it is to the parser.
    pub fn kind(self) -> LeafKind<T> {
        self.kind
    }

    /// Its kind of token, if its production has read it or found it missing.
    pub fn token_kind(self) -> Option<T> {
        match self.kind {
            LeafKind::Token(kind) | LeafKind::Missing(kind) => Some(kind),
            _ => None,
        }
    }

    /// The name that its parent has for it.
    pub fn field(self) -> Option<&'static str> {
        self.token_kind().and_then(|_| self.tree.field(self.index))
    }

    /// Where it stands.
    pub fn span(self) -> Span {
        self.span
    }

    /// The source within its span.
    pub fn text(self) -> &'t str {
        &self.tree.source[self.span().range()]
    }

    /// The node whose child it is.
    pub fn parent(self) -> Node<'t, N, T> {
        let mut around = std::iter::successors(self.tree.parent(self.index), |node| node.parent());
        around.find(|node| node.span().start <= self.span.start).unwrap_or(self.tree.root())
    }
}

impl<'t, N, T> Element<'t, N, T> {
    /// The node that it is, if any.
    pub fn node(self) -> Option<Node<'t, N, T>> {
        if let Element::Node(node) = self { Some(node) } else { None }
    }

    /// The leaf that it is, if any.
    pub fn leaf(self) -> Option<Leaf<'t, N, T>> {
        if let Element::Leaf(leaf) = self { Some(leaf) } else { None }
    }
}

/// A node or a leaf equals only itself, so that it can be the key of a map.
macro_rules! identity {
    ($($name:ident $(by $span:ident)?),*) => {$(
        impl<N, T> PartialEq for $name<'_, N, T> {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self.tree, other.tree) && self.index == other.index $(&& self.$span == other.$span)?
            }
        }

        impl<N, T> Eq for $name<'_, N, T> {}

        impl<N, T> std::hash::Hash for $name<'_, N, T> {
            fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
                self.index.hash(hasher);
                $(self.$span.hash(hasher);)?
            }
        }
    )*};
}

identity!(Node, Leaf by span);

impl<N: Numbered, T: Numbered> fmt::Display for Tree<'_, N, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(formatter)
    }
}

impl<N: Numbered, T: Numbered> fmt::Display for Node<'_, N, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.text())
    }
}

impl<N: Numbered + fmt::Debug, T: Numbered + fmt::Debug> fmt::Debug for Tree<'_, N, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(formatter)
    }
}

/// A line for itself and for each node and leaf below it.
impl<N: Numbered + fmt::Debug, T: Numbered + fmt::Debug> fmt::Debug for Node<'_, N, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut depth = 0;
        for step in self.walk() {
            if depth > 0 && !matches!(step, Step::Leave(_)) {
                write!(formatter, "\n{:1$}", "", 2 * depth.min(DEEPEST_INDENT))?;
                if depth > DEEPEST_INDENT {
                    write!(formatter, "[{depth}] ")?;
                }
            }
            let field = match step {
                Step::Enter(node) if depth > 0 => node.field(),
                Step::Leaf(leaf) => leaf.field(),
                _ => None,
            };
            if let Some(field) = field {
                write!(formatter, "{field}: ")?;
            }
            match step {
                Step::Enter(node) => {
                    write!(formatter, "{:?} {:?}", node.kind(), node.span().range())?;
                    depth += 1;
                }
                Step::Leaf(leaf) => write!(formatter, "{leaf:?}")?,
                Step::Leave(_) => depth -= 1,
            }
        }
        Ok(())
    }
}

impl<N: Numbered, T: Numbered + fmt::Debug> fmt::Debug for Leaf<'_, N, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?} {:?} {:?}", self.kind, self.span().range(), self.text())
    }
}

impl<N: Numbered + fmt::Debug, T: Numbered + fmt::Debug> fmt::Debug for Element<'_, N, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Element::Node(node) => node.fmt(formatter),
            Element::Leaf(leaf) => leaf.fmt(formatter),
        }
    }
}
