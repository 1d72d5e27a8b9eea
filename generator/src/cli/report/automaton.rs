//! A picture of the scanner's DFA, where that is small. The shortest ways to its states form a tree
//! that grows to the right. Any other transition ends in its state's number, so no lines cross.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::Page;
use super::html::{escape, shorten};
use crate::check::Model;
use crate::grammar::TerminalId;
use crate::runtime::dfa::{DEAD, START};
use crate::scanner::{Action, Automaton, Dfa};

const MOST_STATES: usize = 120;
const MOST_TRANSITIONS: usize = 200;
const LONGEST_LABEL: usize = 16;
const LONGEST_TITLE: usize = 200;

/// In pixels.
const CHARACTER: usize = 8;
const ROW: usize = 32;
/// What a state needs above it for a loop.
const HEADROOM: usize = 30;
const RADIUS: usize = 11;

/// Ranges of code points, by the state that they lead to.
type Transitions = BTreeMap<u16, Vec<(u32, u32)>>;

#[derive(Default)]
struct Picture {
    states: Vec<State>,
    /// Of the states that are drawn in one place and named in others.
    numbers: BTreeMap<u16, usize>,
    svg: String,
    width: usize,
    height: usize,
}

#[derive(Clone, Default)]
struct State {
    accepts: Option<String>,
    /// The characters that lead back to it.
    stays_on: Option<String>,
    edges: Vec<Edge>,
}

#[derive(Clone)]
struct Edge {
    label: String,
    target: u16,
    /// The target is drawn at the end of this edge.
    is_in_tree: bool,
}

impl Page<'_> {
    pub(super) fn automaton(&self) -> String {
        let Some(model @ Model { automaton: Some(automaton), .. }) = self.model else {
            return String::new();
        };
        let lexicon = &model.grammar.lexicon;
        let mut drawings = String::new();
        for (index, vocabulary) in automaton.vocabularies.iter().enumerate() {
            let modes = lexicon.modes.iter().zip(&automaton.modes);
            let names: Vec<_> =
                modes.filter(|it| it.1.vocabulary == index).map(|it| &*it.0.name).collect();
            if lexicon.modes.len() > 1 {
                drawings += &format!("<h4>Mode {}</h4>\n", escape(&names.join(", ")));
            }
            drawings += &drawing(model, automaton, vocabulary.machine, index == 0);
            for soft in &vocabulary.softs {
                let name = escape(&lexicon[TerminalId(soft.kind)].spelling());
                drawings += &format!("<h4>Where the parser can take {name}</h4>\n");
                drawings += &drawing(model, automaton, soft.machine, false);
            }
        }
        drawings
    }
}

fn drawing(model: &Model, automaton: &Automaton, machine: usize, has_legend: bool) -> String {
    let dfa = automaton.machines[machine].tuned();
    let states = dfa.states() - 1;
    let picture = (states <= MOST_STATES).then(|| Picture::new(model, automaton, dfa));
    let edges = |it: &Picture| it.states.iter().map(|state| state.edges.len()).sum::<usize>();
    let Some(picture) = picture.filter(|it| edges(it) <= MOST_TRANSITIONS) else {
        return format!(
            "<p class=\"legend\">Its DFA has {states} states: too large to draw.</p>\n"
        );
    };
    let keywords = match automaton.keywords.len() {
        0 => "",
        _ => " Keywords are no part of it: they are looked up once their class has matched.",
    };
    let legend = format!(
        "<p class=\"legend\">The scanner follows this DFA as far as it can, and takes the token \
         of the last double ring that it has passed. A dashed ring stands for the state with its \
         number.{keywords}</p>\n"
    );
    let legend = if has_legend { &legend } else { "" };
    format!("{legend}<article><div class=\"picture\">{}</div></article>\n", picture.svg())
}

fn accepted(model: &Model, automaton: &Automaton, accept: u16) -> Option<String> {
    Some(match automaton.action(accept) {
        Some(Action::Skip) => "(ignored)".to_owned(),
        Some(Action::Comment(_)) => "(comment)".to_owned(),
        Some(Action::HandOver) => "(matcher)".to_owned(),
        _ => model.grammar.lexicon[automaton.terminal(accept)?].spelling(),
    })
}

impl Picture {
    fn new(model: &Model, automaton: &Automaton, dfa: &Dfa) -> Picture {
        let mut picture = Picture::default();
        picture.states.resize(dfa.states(), State::default());
        let (mut work, mut seen) = (VecDeque::from([START]), BTreeSet::from([START]));
        while let Some(id) = work.pop_front() {
            let state = &mut picture.states[usize::from(id)];
            state.accepts =
                accepted(model, automaton, dfa.accept(id)).map(|it| shorten(&it, LONGEST_LABEL));
            let mut targets = transitions(dfa, id);
            state.stays_on = targets.remove(&id).map(|ranges| spell(&ranges));
            let mut targets = Vec::from_iter(targets);
            targets.sort_by_key(|(_, ranges)| ranges[0]);
            for (target, ranges) in targets {
                let (is_in_tree, number) = (seen.insert(target), picture.numbers.len() + 1);
                match is_in_tree {
                    true => work.push_back(target),
                    false => _ = picture.numbers.entry(target).or_insert(number),
                }
                state.edges.push(Edge { label: spell(&ranges), target, is_in_tree });
            }
        }
        picture
    }

    fn svg(mut self) -> String {
        let y = self.begin_row(Some(START));
        self.state(START, 40, y);
        let Picture { svg, width, height, .. } = self;
        format!(
            "<svg class=\"dfa\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             aria-label=\"The scanner's DFA\"><marker id=\"tip\" viewBox=\"0 0 8 8\" refX=\"7\" \
             refY=\"4\" markerWidth=\"5\" markerHeight=\"5\" orient=\"auto\"><polygon \
             points=\"0,0 8,4 0,8\"/></marker><path d=\"M6 {y}H28\"/>{svg}</svg>"
        )
    }

    /// Makes room for a state and for the first edges that go on from it, and gives their height.
    fn begin_row(&mut self, first: Option<u16>) -> usize {
        let state = |id: u16| &self.states[usize::from(id)];
        let next =
            |it: &&State| it.edges.first().filter(|it| it.is_in_tree).map(|it| state(it.target));
        let row = || std::iter::successors(first.map(state), next);
        let above = if row().any(|it| it.stays_on.is_some()) { HEADROOM } else { 0 };
        let has_name_below = row().any(|it| it.accepts.is_some() && !it.edges.is_empty());
        let y = self.height + above + ROW / 2;
        self.height = y + ROW / 2 + if has_name_below { ROW / 2 } else { 0 };
        y
    }

    fn state(&mut self, id: u16, x: usize, y: usize) {
        let State { accepts, stays_on, edges } = self.states[usize::from(id)].clone();
        self.ring(id, if accepts.is_some() { "accepts" } else { "plain" }, x, y);
        if let Some(label) = &stays_on {
            self.svg += &format!("<path d=\"M{} {}c-14 -24 26 -24 12 0\"/>", x - 6, y - 10);
            self.label(label, x, y - 33);
        }
        if let Some(name) = &accepts {
            let (name_x, name_y) =
                if edges.is_empty() { (x + 18, y + 4) } else { (x + 10, y + 24) };
            let text = escape(name);
            self.svg +=
                &format!("<circle class=\"accepts\" cx=\"{x}\" cy=\"{y}\" r=\"{}\"/>", RADIUS - 3);
            self.svg +=
                &format!("<text class=\"accepts\" x=\"{name_x}\" y=\"{name_y}\">{text}</text>");
        }
        self.width = self.width.max(x + 2 * RADIUS + LONGEST_LABEL * CHARACTER);

        let loops =
            edges.iter().filter_map(|it| self.states[usize::from(it.target)].stays_on.as_ref());
        let texts =
            edges.iter().map(|edge| &edge.label).chain(loops).chain(&stays_on).chain(&accepts);
        let longest = texts.map(|text| text.chars().count().min(LONGEST_LABEL)).max();
        let next_x = x + 5 * RADIUS + CHARACTER * longest.unwrap_or(0);
        for (index, Edge { label, target, is_in_tree }) in edges.into_iter().enumerate() {
            let next_y = if index == 0 { y } else { self.begin_row(is_in_tree.then_some(target)) };
            let start = match index {
                0 => format!("M{} {y}", x + RADIUS),
                _ => format!("M{x} {}V{}q0 12 12 12", y + RADIUS, next_y - 12),
            };
            self.svg += &format!("<path d=\"{start}H{}\"/>", next_x - RADIUS - 1);
            self.label(&label, (x + next_x) / 2, next_y - 7);
            match is_in_tree {
                true => self.state(target, next_x, next_y),
                false => self.ring(target, "elsewhere", next_x, next_y),
            }
        }
    }

    fn ring(&mut self, id: u16, class: &str, x: usize, y: usize) {
        self.width = self.width.max(x + 2 * RADIUS);
        self.svg += &format!("<circle class=\"{class}\" cx=\"{x}\" cy=\"{y}\" r=\"{RADIUS}\"/>");
        if let Some(number) = self.numbers.get(&id) {
            self.svg +=
                &format!("<text class=\"number\" x=\"{x}\" y=\"{}\">{number}</text>", y + 4);
        }
    }

    fn label(&mut self, text: &str, x: usize, y: usize) {
        let [title, text] = [LONGEST_TITLE, LONGEST_LABEL].map(|it| escape(&shorten(text, it)));
        self.svg += &format!("<text x=\"{x}\" y=\"{y}\"><title>{title}</title>{text}</text>");
    }
}

fn transitions(dfa: &Dfa, state: u16) -> Transitions {
    let (table, row) = (dfa.table(), dfa.row(state));
    let starts: Vec<(u32, u16)> =
        (0..).zip(*table.ascii).chain(table.ranges.iter().copied()).collect();
    let ends = starts.iter().skip(1).map(|(next, _)| next - 1).chain([u32::from(char::MAX)]);
    let mut transitions = Transitions::new();
    for (&(start, column), end) in starts.iter().zip(ends) {
        if let Some(&target) = row.get(usize::from(column)).filter(|&&target| target != DEAD) {
            let ranges = transitions.entry(target).or_default();
            let start = ranges.pop_if(|last| last.1 + 1 == start).map_or(start, |last| last.0);
            ranges.push((start, end));
        }
    }
    transitions
}

/// As `a-z _`, or where that is shorter, as `not " \n`.
fn spell(ranges: &[(u32, u32)]) -> String {
    let character = |code: u32| match char::from_u32(code) {
        Some(' ') => "␣".to_owned(),
        Some(character @ ('"' | '\'' | '\\')) => character.to_string(),
        Some(character) => character.escape_debug().to_string(),
        None => format!("\\u{{{code:x}}}"),
    };
    let range = |(first, last): (u32, u32)| match last - first {
        0 => character(first),
        1 => format!("{} {}", character(first), character(last)),
        _ => format!("{}-{}", character(first), character(last)),
    };
    let words: Vec<String> = match ranges {
        [(0, last)] if *last == u32::from(char::MAX) => vec!["any".to_owned()],
        [.., (_, last)] if *last == u32::from(char::MAX) => {
            let before = (ranges[0].0 > 0).then(|| (0, ranges[0].0 - 1));
            let gaps = ranges.windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1));
            ["not".to_owned()]
                .into_iter()
                .chain(before.into_iter().chain(gaps).map(range))
                .collect()
        }
        _ => ranges.iter().copied().map(range).collect(),
    };
    words.join(" ")
}
