//! The stacks of all runners as one graph. Those that call a production at the same token share a
//! node, with an edge back to each caller, so that it is read once however many ways lead into it.

use super::frame::{Call, Calls};
use super::tables::{NESTS, StateId, Tables};

/// A node, and with it all the stacks that its edges lead to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Link(pub u32);

/// Lies below the entry symbol, or below the piece of grammar in a guard.
pub const BOTTOM: Link = Link(0);
/// Stands for those of the parser's own frames that no runner has returned to yet.
const UNFETCHED: Link = Link(u32::MAX);
const NO_EDGE: u32 = u32::MAX;

/// Tells which branch or repair a runner stands for; the lower is preferred.
pub type Label = u32;
/// The label inside a shared node, where a runner stands for all who have called it.
pub const SHARED: Label = Label::MAX;

/// A place in a production, and the open calls.
#[derive(Clone, Copy)]
pub struct Runner {
    pub state: StateId,
    pub link: Link,
    pub label: Label,
}

/// An open production.
#[derive(Clone, Copy)]
pub struct Node {
    pub level: u32,
    pub flags: u32,
    pub depth: u32,
    /// The lowest and the highest label among its callers.
    pub labels: (Label, Label),
    pub has_returned: bool,
    edge: u32,
}

#[derive(Clone, Copy)]
struct Edge {
    /// It stands at the call.
    caller: Runner,
    next: u32,
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    edges: Vec<Edge>,
    /// The parser's own frames that have a node, innermost first, and one more if they are all.
    pub fetched: Vec<Call>,
    /// How many nodes the last collection kept.
    kept: usize,
}

impl std::ops::Index<Link> for Graph {
    type Output = Node;

    fn index(&self, link: Link) -> &Node {
        &self.nodes[link.0 as usize]
    }
}

impl Graph {
    /// Leaves only `BOTTOM`, with this level and these flags.
    pub fn clear(&mut self, level: u32, flags: u32) {
        self.nodes.clear();
        self.edges.clear();
        self.fetched.clear();
        self.kept = 0;
        self.add(level, flags, 0);
    }

    pub fn add(&mut self, level: u32, flags: u32, depth: u32) -> Link {
        let labels = (SHARED, SHARED);
        self.nodes.push(Node { level, flags, depth, labels, has_returned: false, edge: NO_EDGE });
        Link(self.nodes.len() as u32 - 1)
    }

    /// The level, flags and depth of the production that `caller` calls.
    pub fn callee(&self, tables: &Tables<'_>, caller: Runner) -> [u32; 3] {
        let Node { flags, depth, .. } = self[caller.link];
        let nests = u32::from(tables.has(caller.state, NESTS));
        [tables.level(caller.state), tables.flags(caller.state, flags), depth + nests]
    }

    /// A node that only `caller` has called.
    pub fn call(&mut self, tables: &Tables<'_>, caller: Runner) -> Link {
        let [level, flags, depth] = self.callee(tables, caller);
        let link = self.add(level, flags, depth);
        self.connect(link, caller);
        self.nodes[link.0 as usize].labels = self.labels(caller);
        link
    }

    pub fn connect(&mut self, link: Link, caller: Runner) {
        let next =
            std::mem::replace(&mut self.nodes[link.0 as usize].edge, self.edges.len() as u32);
        self.edges.push(Edge { caller, next });
    }

    /// Gives the edge of `caller`, which `link` has already, its lower label.
    pub fn relabel(&mut self, link: Link, caller: Runner) {
        let mut index = self[link].edge;
        while let Some(edge) = self.edges.get_mut(index as usize) {
            if (edge.caller.state, edge.caller.link) == (caller.state, caller.link) {
                edge.caller.label = caller.label;
            }
            index = edge.next;
        }
    }

    /// The node of the next of the parser's own frames.
    pub fn fetch(&mut self, tables: &Tables<'_>, calls: &mut Calls<'_>) -> Link {
        let Some(call) = calls.next() else {
            self.fetched.push(Call { state: StateId(0), flags: 0, depth: 0 });
            return BOTTOM;
        };
        let link = self.add(tables.level(call.state), call.flags, call.depth);
        self.connect(link, Runner { state: call.state, link: UNFETCHED, label: SHARED });
        self.fetched.push(call);
        link
    }

    /// Makes sure that the caller of `link` has a node.
    pub fn fetch_below(&mut self, link: Link, tables: &Tables<'_>, calls: &mut Calls<'_>) {
        let edge = self[link].edge as usize;
        if self.edges.get(edge).is_some_and(|edge| edge.caller.link == UNFETCHED) {
            self.edges[edge].caller.link = self.fetch(tables, calls);
        }
    }

    // only with: lookahead
    /// Whether it has callers, and those have a node.
    pub fn has_callers(&self, link: Link) -> bool {
        self.edges.get(self[link].edge as usize).is_some_and(|edge| edge.caller.link != UNFETCHED)
    }

    /// The runners that have called the production of `runner`, each at its call.
    pub fn callers(&self, runner: Runner) -> impl Iterator<Item = Runner> + '_ {
        let edge = |index: u32| self.edges.get(index as usize);
        std::iter::successors(edge(self[runner.link].edge), move |last| edge(last.next))
            .map(move |edge| Runner { label: edge.caller.label.min(runner.label), ..edge.caller })
    }

    /// The lowest and the highest label that `runner` stands for.
    pub fn labels(&self, runner: Runner) -> (Label, Label) {
        if runner.label == SHARED { self[runner.link].labels } else { (runner.label, runner.label) }
    }

    /// Works out the labels of the nodes from `first` on, once all their callers are known.
    pub fn settle(&mut self, first: usize) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for index in first..self.nodes.len() {
                let inside = Runner { state: StateId(0), link: Link(index as u32), label: SHARED };
                let callers = self.callers(inside).filter(|caller| caller.link != UNFETCHED);
                let labels = callers.map(|caller| self.labels(caller)).reduce(span);
                let labels = labels.unwrap_or((SHARED, SHARED));
                has_changed |= std::mem::replace(&mut self.nodes[index].labels, labels) != labels;
            }
        }
    }

    pub fn has_much_garbage(&self) -> bool {
        self.nodes.len() > 2 * self.kept + (1 << 14)
    }

    /// Drops the nodes that none of `roots` leads to, so that a long look needs little memory.
    pub fn collect<'a>(&mut self, roots: impl Iterator<Item = &'a mut Runner>) {
        let (nodes, edges) = (std::mem::take(&mut self.nodes), std::mem::take(&mut self.edges));
        let mut moved = vec![UNFETCHED; nodes.len()];
        let mut keep = |kept: &mut Vec<Node>, link: Link| {
            let Some(place) = moved.get_mut(link.0 as usize) else { return link };
            if *place == UNFETCHED {
                *place = Link(kept.len() as u32);
                kept.push(nodes[link.0 as usize]);
            }
            *place
        };
        keep(&mut self.nodes, BOTTOM);
        roots.for_each(|root| root.link = keep(&mut self.nodes, root.link));
        self.kept = 0;
        while let Some(node) = self.nodes.get_mut(self.kept) {
            let mut index = std::mem::replace(&mut node.edge, NO_EDGE);
            while let Some(&Edge { caller, next }) = edges.get(index as usize) {
                let link = keep(&mut self.nodes, caller.link);
                self.connect(Link(self.kept as u32), Runner { link, ..caller });
                index = next;
            }
            self.kept += 1;
        }
    }
}

/// The lowest and the highest of both.
pub fn span(one: (Label, Label), other: (Label, Label)) -> (Label, Label) {
    (one.0.min(other.0), one.1.max(other.1))
}
