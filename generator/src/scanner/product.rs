//! Joins token classes, literals, comment openers and white space into the DFA of one machine. Of those
//! that match one text, an opener wins, and then the rule with the least precedence.

use regex_syntax::hir::ClassUnicode;

use super::alphabet::Alphabet;
use super::classes::{self, Classes, Condition};
use super::graph::{DEAD, Graph, START};
use super::nfa::Nfa;
use super::subsets::{self, Match};
use super::{Action, Case, Context, Delimiters, Dfa, Keywords, Machine};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Fate, Lexicon, Pattern, Precedence, Regex, Rule, TerminalId, contains};
use crate::runtime::dfa::NOTHING;
use crate::sorted::{SortedMap, SortedSet};

/// States and actions are numbered in 16 bits, and white space takes one of each.
const LIMIT: usize = u16::MAX as usize - 1;

/// Makes machines, which share their actions and the matcher.
pub struct Builder<'a> {
    pub lexicon: &'a Lexicon,
    pub alphabet: &'a Alphabet,
    pub case: &'a Case,
    pub comments: &'a [Delimiters],
    pub actions: Vec<Action>,
    pub keywords: Vec<Keywords>,
    pub nfa: Nfa<'a>,
    /// The accept of each `Action::Unless` so far, with what it was made of.
    tests: Vec<((Regex, u16, u16), u16)>,
    /// The first step of each context that must not follow.
    contexts: Vec<(Regex, u32)>,
}

/// What a mode skips.
pub struct Skipped<'a> {
    /// Indices among all comments.
    pub comments: &'a [usize],
    pub ignored: &'a ClassUnicode,
    /// Whether a run of white space ends before this character, for which there may be other uses.
    pub breaks: &'a dyn Fn(char) -> bool,
}

/// A state of the product.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    class_state: usize,
    trie_node: usize,
    /// The comment of the longest opener so far. From there only what spells it out can match.
    opened: Option<usize>,
}

impl<'a> Builder<'a> {
    pub fn new(
        lexicon: &'a Lexicon,
        alphabet: &'a Alphabet,
        case: &'a Case,
        comments: &'a [Delimiters],
    ) -> Builder<'a> {
        let actions = [Action::Skip].into_iter().chain((0..comments.len()).map(Action::Comment));
        Builder {
            lexicon,
            alphabet,
            case,
            comments,
            actions: actions.collect(),
            keywords: Vec::new(),
            nfa: Nfa::new(&lexicon.recursive),
            tests: Vec::new(),
            contexts: Vec::new(),
        }
    }

    /// The machine for `rules`, whose regular patterns are `classes`. A soft token's skips nothing.
    pub fn machine(
        &mut self,
        rules: &[&Rule],
        classes: &Classes,
        skipped: Option<&Skipped>,
    ) -> Result<Machine, Box<Diagnostic>> {
        let comments = skipped.map_or(&[][..], |skipped| skipped.comments);
        let (trie, keywords) = self.literals(rules, classes, comments);
        let accepts = self.accepts(classes, &keywords)?;
        let places = explore(self.alphabet, classes, &trie, self.case);
        let places = places.ok_or_else(|| too_many_states(self.lexicon))?;

        let mut spelt = SortedMap::default();
        let mut graph = places.map(|place| {
            let node = &trie.nodes[place.trie_node];
            if let Some(comment) = node.comment {
                return self.first_action() + 1 + comment as u16;
            }
            let mut survives = |pattern: usize| {
                place.opened.is_none_or(|comment| {
                    let (text, opener) =
                        (&classes.patterns[pattern].1.text, &self.comments[comment].opener);
                    *spelt
                        .entry((pattern, comment))
                        .or_insert_with(|| self.case.spells(text, opener))
                })
            };
            let literal = node.literal.map(|(precedence, _)| (precedence, Condition::None));
            let beats_literal =
                |found: &Match| literal.is_none_or(|it| classes.standing(found) < it);
            let matches = classes.graph.labels[place.class_state].iter();
            let matches: Vec<_> =
                matches.filter(|it| survives(it.pattern) && beats_literal(it)).collect();
            let sure = matches.iter().position(|found| found.unless.is_none());
            let otherwise = match sure {
                Some(index) => accepts[matches[index].pattern],
                None => node.literal.map_or(NOTHING, |(_, terminal)| terminal.0),
            };
            matches[..sure.unwrap_or(matches.len())].iter().rfold(otherwise, |otherwise, found| {
                self.test(found, accepts[found.pattern], otherwise)
            })
        });
        graph.labels[START] = NOTHING;

        let (irregular, openers) = self.irregular(rules);
        let mut tuned = openers.and_then(|openers| self.handing_over(&graph, &openers));
        if usize::from(self.first_action()) + self.actions.len() > LIMIT
            || tuned.is_none() != irregular.is_empty()
        {
            return Err(too_many_states(self.lexicon));
        }
        if let Some(skipped) = skipped {
            for graph in tuned.iter_mut().chain([&mut graph]) {
                add_white_space(graph, skipped, self.alphabet, self.first_action());
            }
        }
        let dfa = Dfa::new(self.alphabet, &graph);
        let is_sure = |accept: u16| self.is_sure(accept);
        let dead_end_slots = dfa.dead_end_slots(skipped.is_none(), is_sure);
        let tuned = tuned.map(|graph| Dfa::new(self.alphabet, &graph));
        Ok(Machine { dfa, tuned, irregular, dead_end_slots })
    }

    pub fn first_action(&self) -> u16 {
        self.lexicon.terminals.len() as u16
    }

    /// The literals and openers that the DFA spells out, and by class the index of those that it does not.
    fn literals(
        &mut self,
        rules: &[&Rule],
        classes: &Classes,
        comments: &[usize],
    ) -> (Trie, SortedMap<TerminalId, usize>) {
        let mut trie = Trie::new();
        for &index in comments {
            trie.insert(&self.comments[index].opener).comment.get_or_insert(index);
        }
        let mut literals: Vec<_> =
            rules.iter().filter_map(|rule| Some((rule, rule.literal()?))).collect();
        literals.sort_by_cached_key(|(rule, _)| rule.precedence);
        let (mut hosted, mut known) =
            (SortedMap::<_, SortedMap<_, _>>::default(), SortedSet::default());
        for (rule, text) in literals {
            let folded = self.case.fold(text);
            if !known.insert(folded.clone()) {
                continue;
            }
            let opens = |&index: &usize| folded.starts_with(&self.comments[index].opener);
            match self.host(classes, rule, text).filter(|_| !comments.iter().any(opens)) {
                Some(host) => _ = hosted.entry(host).or_default().insert(folded, rule.terminal),
                None => trie.insert(&folded).literal = Some((rule.precedence, rule.terminal)),
            }
        }
        let mut indices = SortedMap::default();
        for (host, words) in hosted {
            let keywords = Keywords { host, words };
            let index = self.keywords.iter().position(|known| *known == keywords);
            indices.insert(host, index.unwrap_or(self.keywords.len()));
            self.keywords.extend(index.is_none().then_some(keywords));
        }
        (trie, indices)
    }

    /// The class that the DFA can accept in place of a literal, for the scanner to look the text up.
    fn host(&self, classes: &Classes, literal: &Rule, text: &str) -> Option<TerminalId> {
        let mut states = vec![START];
        for character in text.chars() {
            let mut cases = vec![character];
            if self.case.is_ignored && !self.lexicon.ignore_case {
                cases = self.case.variants(character);
                cases.retain(|case| case.is_ascii() || !character.is_ascii());
            }
            let next = |state: usize, case| classes.graph.rows[state][self.alphabet.symbol(case)];
            states = states
                .iter()
                .flat_map(|&state| cases.iter().map(move |&case| next(state, case)))
                .collect();
            states.sort_unstable();
            states.dedup();
        }
        let is_plain = |id: TerminalId| {
            self.lexicon[id].finisher.is_none() && self.lexicon[id].fate == Fate::Token
        };
        let host = |&state: &usize| {
            let found = classes.graph.labels[state].first()?;
            let (rule, pattern) = classes.patterns[found.pattern];
            let is_sure = found.unless.is_none() && pattern.context.is_none();
            (is_sure && literal.precedence < rule.precedence).then_some(rule.terminal)
        };
        let first =
            host(&states[0]).filter(|&host| is_plain(host) && is_plain(literal.terminal))?;
        states.iter().all(|state| host(state) == Some(first)).then_some(first)
    }

    /// What a match of each pattern accepts.
    fn accepts(
        &mut self,
        classes: &Classes,
        keywords: &SortedMap<TerminalId, usize>,
    ) -> Result<Vec<u16>, Box<Diagnostic>> {
        let lookups: SortedMap<_, _> = keywords
            .iter()
            .map(|(&host, &index)| (host, self.action(Action::Keywords(index))))
            .collect();
        let mut accepts = Vec::new();
        for &(&Rule { terminal, .. }, pattern) in &classes.patterns {
            let accept = lookups.get(&terminal).copied().unwrap_or(terminal.0);
            let Some(context) = &pattern.context else {
                accepts.push(accept);
                continue;
            };
            let dfa = |text: &Regex| {
                let graph = subsets::determinise(
                    self.alphabet,
                    &[&Pattern { text: text.clone(), context: None }],
                );
                let graph = graph.ok_or_else(|| classes::too_large(self.lexicon, terminal, ""))?;
                Ok::<_, Box<_>>(Dfa::new(
                    self.alphabet,
                    &graph.map(|matches| u16::from(!matches.is_empty())),
                ))
            };
            let (text, length) = (dfa(&pattern.text)?, context.byte_length());
            let parts = Context { accept, text, context: dfa(context)?, length };
            accepts.push(self.action(Action::Context(Box::new(parts))));
        }
        Ok(accepts)
    }

    /// What accepts `then`, unless the context that `found` refuses follows.
    fn test(&mut self, found: &Match, then: u16, otherwise: u16) -> u16 {
        let context = found.unless.as_ref().expect("a match without a test is sure");
        let key = (context.clone(), then, otherwise);
        if let Some(&(_, accept)) = self.tests.iter().find(|(known, _)| *known == key) {
            return accept;
        }
        let first = match self.contexts.iter().find(|(known, _)| known == context) {
            Some(&(_, first)) => first,
            None => self.nfa.add([context].into_iter()),
        };
        self.contexts.push((context.clone(), first));
        let pattern = Pattern { text: context.clone(), context: None };
        let openers = subsets::openers(self.alphabet, &[], &[&pattern]);
        let begins = Box::new(openers.first_bytes(self.alphabet));
        let accept = self.action(Action::Unless { context: first, begins, then, otherwise });
        self.tests.push((key, accept));
        accept
    }

    /// The first steps of the rules that are left to the matcher, and what their texts begin with.
    fn irregular(&mut self, rules: &[&Rule]) -> (Vec<(u16, u32)>, Option<Graph<bool>>) {
        let mut rules = rules.to_vec();
        rules.sort_by_cached_key(|rule| rule.precedence);
        let (mut firsts, mut all) = (Vec::new(), Vec::new());
        for rule in rules {
            for pattern in rule.patterns().iter().filter(|pattern| !pattern.is_regular()) {
                firsts.push((rule.terminal.0, self.nfa.add_token(std::slice::from_ref(pattern))));
                all.push(pattern);
            }
        }
        let openers = || subsets::openers(self.alphabet, &self.lexicon.recursive, &all);
        (firsts, (!all.is_empty()).then(openers))
    }

    /// `graph`, but it stops with `Action::HandOver` where `openers` accepts.
    fn handing_over(&mut self, graph: &Graph<u16>, openers: &Graph<bool>) -> Option<Graph<u16>> {
        let hand_over = self.action(Action::HandOver);
        let step = |(state, opener): (usize, usize), symbol: usize| {
            if openers.labels[opener] {
                return (DEAD, DEAD);
            }
            (graph.rows[state][symbol], openers.rows[opener][symbol])
        };
        let both = Graph::explore(self.alphabet, [(DEAD, DEAD), (START, START)], LIMIT, step)?;
        Some(both.map(
            |(state, opener)| if openers.labels[opener] { hand_over } else { graph.labels[state] },
        ))
    }

    fn action(&mut self, action: Action) -> u16 {
        self.actions.push(action);
        (usize::from(self.first_action()) + self.actions.len() - 1).min(LIMIT) as u16
    }

    /// Whether it accepts something, whatever follows.
    fn is_sure(&self, accept: u16) -> bool {
        match accept.checked_sub(self.first_action()).map(|index| &self.actions[usize::from(index)])
        {
            Some(Action::Unless { otherwise, .. }) => self.is_sure(*otherwise),
            _ => accept != NOTHING,
        }
    }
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
fn add_white_space(graph: &mut Graph<u16>, skipped: &Skipped, alphabet: &Alphabet, accept: u16) {
    let state = graph.rows.len();
    let mut row = vec![DEAD; alphabet.len()];
    for (symbol, &character) in alphabet.characters.iter().enumerate() {
        if contains(skipped.ignored, character) {
            graph.rows[START][symbol] = state;
            row[symbol] = if (skipped.breaks)(character) { DEAD } else { state };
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
    let openers = lexicon
        .modes
        .iter()
        .flat_map(|mode| &mode.comments)
        .map(|comment| (comment.opener.len(), comment.span));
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
    children: SortedMap<char, usize>,
    literal: Option<(Precedence, TerminalId)>,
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
