//! The lossless syntax tree of `--tree`. Its leaves cover the source, each byte once and in order.
//! It is one vector in which a node precedes all that it holds, so nothing here recurses.

use std::fmt;

use super::token::Span;

/// Deeper lines of an outline show their depth as a number, so that it stays linear in size.
const DEEPEST_INDENT: usize = 40;

/// The syntax tree of a source. It displays as that source, and its `Debug` form is an outline.
#[derive(Clone)]
pub struct Tree<'src, N, T> {
    pub(super) source: &'src str,
    pub(super) entries: Vec<Entry<N, T>>,
}

#[derive(Clone, Copy)]
pub struct Entry<N, T> {
    pub kind: Kind<N, T>,
    pub span: Span,
    /// The root is its own parent.
    pub parent: usize,
    /// The index after all that it holds.
    pub end: usize,
}

#[derive(Clone, Copy)]
pub enum Kind<N, T> {
    Node(N),
    Leaf(LeafKind<T>),
}

/// What a leaf is to the parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LeafKind<T> {
    /// A token that a production has read.
    Token(T),
    /// A token that a repair has made up. It has no text.
    Missing(T),
    /// A token that a repair has passed over.
    Skipped(T),
    /// A pragma.
    Pragma(T),
    /// A comment, without a line end that closes it.
    Comment,
    /// Ignored characters, or a byte-order mark.
    Space,
}

/// What a production has read.
#[derive(Clone, Copy)]
pub struct Node<'t, N, T> {
    tree: &'t Tree<'t, N, T>,
    index: usize,
    kind: N,
}

/// A token, a comment or white space.
#[derive(Clone, Copy)]
pub struct Leaf<'t, N, T> {
    tree: &'t Tree<'t, N, T>,
    index: usize,
    kind: LeafKind<T>,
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

/// The type that stands for the nodes of one production.
pub trait Typed<'t, N, T>: Sized {
    /// The node as this type, if it is of this production.
    fn cast(node: Node<'t, N, T>) -> Option<Self>;
}

impl<'src, N: Copy, T: Copy> Tree<'src, N, T> {
    /// The text that was parsed.
    pub fn source(&self) -> &'src str {
        self.source
    }

    /// The node of the entry symbol. It spans the whole source.
    pub fn root(&self) -> Node<'_, N, T> {
        self.element(0).node().expect("a tree begins with its root")
    }

    /// The leaf that holds the byte at `offset`.
    pub fn leaf_at(&self, offset: usize) -> Option<Leaf<'_, N, T>> {
        let after = self.entries.partition_point(|entry| entry.span.start <= offset);
        self.element(after.checked_sub(1)?).leaf().filter(|leaf| offset < leaf.span().end)
    }

    fn element(&self, index: usize) -> Element<'_, N, T> {
        match self.entries[index].kind {
            Kind::Node(kind) => Element::Node(Node { tree: self, index, kind }),
            Kind::Leaf(kind) => Element::Leaf(Leaf { tree: self, index, kind }),
        }
    }
}

impl<'t, N: Copy, T: Copy> Node<'t, N, T> {
    /// Its production.
    pub fn kind(self) -> N {
        self.kind
    }

    /// From its first token to its last.
    pub fn span(self) -> Span {
        self.tree.entries[self.index].span
    }

    /// The source within its span.
    pub fn text(self) -> &'t str {
        &self.tree.source[self.span().range()]
    }

    /// The node with the accessors of its production, if `Type` is that of its production.
    pub fn cast<Type: Typed<'t, N, T>>(self) -> Option<Type> {
        Type::cast(self)
    }

    /// `None` for the root.
    pub fn parent(self) -> Option<Self> {
        self.tree.element(self.tree.entries[self.index].parent).node().filter(|_| self.index > 0)
    }

    /// Its parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> + 't {
        std::iter::successors(self.parent(), |node| node.parent())
    }

    /// Its nodes and leaves, in the order of the source.
    pub fn children(self) -> impl Iterator<Item = Element<'t, N, T>> + 't {
        let (tree, end) = (self.tree, self.tree.entries[self.index].end);
        let within = move |index: usize| (index < end).then_some(index);
        std::iter::successors(within(self.index + 1), move |&it| within(tree.entries[it].end))
            .map(|index| tree.element(index))
    }

    /// Its children that are nodes.
    pub fn nodes(self) -> impl Iterator<Item = Self> + 't {
        self.children().filter_map(Element::node)
    }

    /// Its children that are tokens of its production, missing ones too.
    pub fn tokens(self) -> impl Iterator<Item = Leaf<'t, N, T>> + 't {
        self.children().filter_map(Element::leaf).filter(|leaf| leaf.token_kind().is_some())
    }

    /// Itself and all nodes below it, each before those that it holds.
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Self> + 't {
        self.elements().filter_map(Element::node)
    }

    /// All leaves below it. Their texts make up its own.
    pub fn leaves(self) -> impl DoubleEndedIterator<Item = Leaf<'t, N, T>> + 't {
        self.elements().filter_map(Element::leaf)
    }

    /// Enters and leaves itself and all nodes below it, and passes all leaves in between.
    pub fn walk(self) -> impl Iterator<Item = Step<'t, N, T>> + 't {
        let (tree, mut next, mut open) = (self.tree, self.index + 1, Some(self));
        std::iter::once(Step::Enter(self)).chain(std::iter::from_fn(move || {
            let node = open?;
            if next == tree.entries[node.index].end {
                open = node.parent().filter(|_| node != self);
                return Some(Step::Leave(node));
            }
            next += 1;
            Some(match tree.element(next - 1) {
                Element::Node(child) => Step::Enter(*open.insert(child)),
                Element::Leaf(leaf) => Step::Leaf(leaf),
            })
        }))
    }

    fn elements(self) -> impl DoubleEndedIterator<Item = Element<'t, N, T>> + 't {
        (self.index..self.tree.entries[self.index].end).map(|index| self.tree.element(index))
    }
}

impl<'t, N: Copy, T: Copy> Leaf<'t, N, T> {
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

    /// Where it stands.
    pub fn span(self) -> Span {
        self.tree.entries[self.index].span
    }

    /// The source within its span.
    pub fn text(self) -> &'t str {
        &self.tree.source[self.span().range()]
    }

    /// The node whose child it is.
    pub fn parent(self) -> Node<'t, N, T> {
        self.tree.element(self.tree.entries[self.index].parent).node().expect("a parent is a node")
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
    ($($name:ident)*) => {$(
        impl<N, T> PartialEq for $name<'_, N, T> {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self.tree, other.tree) && self.index == other.index
            }
        }

        impl<N, T> Eq for $name<'_, N, T> {}

        impl<N, T> std::hash::Hash for $name<'_, N, T> {
            fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
                self.index.hash(hasher);
            }
        }
    )*};
}

identity!(Node Leaf);

impl<N: Copy, T: Copy> fmt::Display for Tree<'_, N, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(formatter)
    }
}

impl<N: Copy, T: Copy> fmt::Display for Node<'_, N, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.leaves().try_for_each(|leaf| formatter.write_str(leaf.text()))
    }
}

impl<N: Copy + fmt::Debug, T: Copy + fmt::Debug> fmt::Debug for Tree<'_, N, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(formatter)
    }
}

/// A line for itself and for each node and leaf below it.
impl<N: Copy + fmt::Debug, T: Copy + fmt::Debug> fmt::Debug for Node<'_, N, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut depth = 0;
        for step in self.walk() {
            if depth > 0 && !matches!(step, Step::Leave(_)) {
                write!(formatter, "\n{:1$}", "", 2 * depth.min(DEEPEST_INDENT))?;
                if depth > DEEPEST_INDENT {
                    write!(formatter, "[{depth}] ")?;
                }
            }
            match step {
                Step::Enter(node) => {
                    write!(formatter, "{:?} {:?}", node.kind, node.span().range())?;
                    depth += 1;
                }
                Step::Leaf(leaf) => write!(formatter, "{leaf:?}")?,
                Step::Leave(_) => depth -= 1,
            }
        }
        Ok(())
    }
}

impl<N: Copy, T: Copy + fmt::Debug> fmt::Debug for Leaf<'_, N, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?} {:?} {:?}", self.kind, self.span().range(), self.text())
    }
}

impl<N: Copy + fmt::Debug, T: Copy + fmt::Debug> fmt::Debug for Element<'_, N, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Element::Node(node) => node.fmt(formatter),
            Element::Leaf(leaf) => leaf.fmt(formatter),
        }
    }
}
