//! Joins the token classes, the literals, the comment openers and white space into one DFA. Of those
//! that match one text, an opener wins, then a literal, then a class without context.

use std::collections::BTreeMap;

use regex_syntax::hir::Hir;

use super::alphabet::Alphabet;
use super::classes::{self, Classes};
use super::graph::{DEAD, Graph, START};
use super::{Action, Automaton, Case, Context, Delimiters, Dfa};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Lexicon, TerminalId};
use crate::runtime::dfa::NOTHING;

/// States and actions are numbered in 16 bits, and white space takes one of each.
const LIMIT: usize = u16::MAX as usize - 1;

/// A state of the product.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    class_state: usize,
    trie_node: usize,
    /// The comment of the longest opener so far. From there only what spells it out can match.
    opened: Option<usize>,
}

pub fn automaton(
    lexicon: &Lexicon,
    alphabet: &Alphabet,
    classes: &Classes,
    case: Case,
) -> Result<Automaton, Box<Diagnostic>> {
    let comments: Vec<_> = (lexicon.comments.iter())
        .map(|comment| Delimiters {
            opener: case.fold(&comment.opener),
            closer: comment.closer.as_deref().map(|closer| case.fold(closer)),
            nested: comment.nested,
        })
        .collect();

    let mut trie = Trie::new();
    for (index, comment) in comments.iter().enumerate() {
        trie.insert(&comment.opener).comment.get_or_insert(index);
    }
    let mut keywords: BTreeMap<_, BTreeMap<_, _>> = BTreeMap::new();
    for (id, terminal) in lexicon.iter() {
        let Some(text) = terminal.literal() else { continue };
        let folded = case.fold(text);
        let is_plain = terminal.finisher.is_none()
            && !comments.iter().any(|comment| folded.starts_with(&comment.opener));
        match host(lexicon, alphabet, classes, text).filter(|_| is_plain) {
            Some(host) => keywords.entry(host).or_default().entry(folded).or_insert(id),
            None => trie.insert(&folded).literal.get_or_insert(id),
        };
    }

    let mut actions = vec![Action::Skip];
    actions.extend((0..comments.len()).map(Action::Comment));
    let first_action = lexicon.terminals.len();
    let mut pattern_accepts = Vec::new();
    for &(terminal, pattern) in &classes.patterns {
        let Some(context) = &pattern.context else {
            pattern_accepts.push(terminal.index());
            continue;
        };
        let action = split(alphabet, terminal, &pattern.text, context);
        pattern_accepts.push(first_action + actions.len());
        actions.push(action.ok_or_else(|| classes::too_large(lexicon, terminal, ""))?);
    }

    let mut spelt = BTreeMap::new();
    let accept = |place: Place| {
        let node = &trie.nodes[place.trie_node];
        let mut survives = |&pattern: &usize| {
            place.opened.is_none_or(|comment| {
                let spells =
                    || case.spells(&classes.patterns[pattern].1.text, &comments[comment].opener);
                *spelt.entry((pattern, comment)).or_insert_with(spells)
            })
        };
        let matches =
            classes.graph.labels[place.class_state].iter().filter(|pattern| survives(pattern));
        let class = matches.map(|&pattern| pattern_accepts[pattern]).min();
        let comment = node.comment.map(|comment| first_action + 1 + comment);
        comment
            .or(node.literal.map(TerminalId::index))
            .or(class)
            .map_or(NOTHING, |accept| accept as u16)
    };
    let graph =
        explore(alphabet, classes, &trie, &case).filter(|_| first_action + actions.len() <= LIMIT);
    let mut graph = graph.ok_or_else(|| too_many_states(lexicon))?.map(accept);
    graph.labels[START] = NOTHING;
    add_white_space(&mut graph, lexicon, alphabet, first_action as u16);

    let dfa = Dfa::new(alphabet, &graph);
    let dead_end_slots = dfa.dead_end_slots();
    Ok(Automaton {
        dfa,
        first_action: first_action as u16,
        actions,
        keywords,
        comments,
        case,
        dead_end_slots,
        samples: Vec::new(),
    })
}

/// The class that the DFA can accept in place of a literal, for the scanner to look the text up.
fn host(
    lexicon: &Lexicon,
    alphabet: &Alphabet,
    classes: &Classes,
    text: &str,
) -> Option<TerminalId> {
    let matches = classes.graph.labels[classes.graph.run(alphabet, text)].iter();
    let mut matches = matches.map(|&pattern| classes.patterns[pattern]);
    let (host, _) = matches.find(|(_, pattern)| pattern.context.is_none())?;
    lexicon[host].finisher.is_none().then_some(host)
}

fn split(alphabet: &Alphabet, terminal: TerminalId, text: &Hir, context: &Hir) -> Option<Action> {
    let dfa = |pattern| {
        let graph = classes::graph(alphabet, &[alphabet.narrow(pattern)])?;
        Some(Dfa::new(alphabet, &graph.map(|matches| matches.len() as u16)))
    };
    let lengths = context.properties();
    let length = lengths.minimum_len().filter(|&least| lengths.maximum_len() == Some(least));
    Some(Action::Context(Box::new(Context {
        terminal,
        text: dfa(text)?,
        context: dfa(context)?,
        length,
    })))
}

fn explore(
    alphabet: &Alphabet,
    classes: &Classes,
    trie: &Trie,
    case: &Case,
) -> Option<Graph<Place>> {
    let folded: Vec<char> =
        alphabet.characters.iter().map(|&character| case.fold_character(character)).collect();
    let [dead, start] =
        [DEAD, START].map(|state| Place { class_state: state, trie_node: state, opened: None });
    Graph::explore(alphabet, [dead, start], LIMIT, |place, symbol| {
        let class_state = classes.graph.rows[place.class_state][symbol];
        let trie_node =
            trie.nodes[place.trie_node].children.get(&folded[symbol]).copied().unwrap_or(DEAD);
        if (class_state, trie_node) == (DEAD, DEAD) {
            return dead;
        }
        Place { class_state, trie_node, opened: trie.nodes[trie_node].comment.or(place.opened) }
    })
}

/// An ignored character starts a run of white space, whatever token it might have started.
fn add_white_space(graph: &mut Graph<u16>, lexicon: &Lexicon, alphabet: &Alphabet, accept: u16) {
    let state = graph.rows.len();
    let ranges = lexicon.ignored.ranges();
    let mut row = vec![DEAD; alphabet.len()];
    for (symbol, &character) in alphabet.characters.iter().enumerate() {
        let range = ranges.get(ranges.partition_point(|range| range.end() < character));
        if range.is_some_and(|range| range.start() <= character) {
            (graph.rows[START][symbol], row[symbol]) = (state, state);
        }
    }
    graph.rows.push(row);
    graph.labels.push(accept);
}

fn too_many_states(lexicon: &Lexicon) -> Box<Diagnostic> {
    let literals = lexicon
        .terminals
        .iter()
        .map(|terminal| (terminal.literal().map_or(0, str::len), terminal.span));
    let openers = lexicon.comments.iter().map(|comment| (comment.opener.len(), comment.span));
    let (_, longest) = literals.chain(openers).max().unwrap_or_default();
    let message = format!("the tokens and comments need a scanner of more than {LIMIT} states");
    Box::new(
        Diagnostic::new(Code::Limit, longest, message)
            .label(longest, "this is the longest literal"),
    )
}

/// Folded literals and openers. Its nodes `DEAD` and `START` mean what those states do.
struct Trie {
    nodes: Vec<Node>,
}

#[derive(Clone, Default)]
struct Node {
    children: BTreeMap<char, usize>,
    literal: Option<TerminalId>,
    comment: Option<usize>,
}

impl Trie {
    fn new() -> Trie {
        Trie { nodes: vec![Node::default(); START + 1] }
    }

    fn insert(&mut self, text: &str) -> &mut Node {
        let mut node = START;
        for character in text.chars() {
            let fresh = self.nodes.len();
            node = *self.nodes[node].children.entry(character).or_insert(fresh);
            if node == fresh {
                self.nodes.push(Node::default());
            }
        }
        &mut self.nodes[node]
    }
}
