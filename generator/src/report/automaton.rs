//! A picture of the scanner's DFA, where that is small. The shortest ways to its states form a tree
//! that grows to the right; the other transitions are arcs.

use std::collections::{BTreeMap, VecDeque};

use super::Page;
use super::html::{escape, shorten};
use crate::check::Model;
use crate::grammar::TerminalId;
use crate::runtime::dfa::{DEAD, NOTHING, START};
use crate::scanner::{Action, Automaton, Dfa};

const MOST_STATES: usize = 120;
const MOST_TRANSITIONS: usize = 200;
const LONGEST_LABEL: usize = 16;
const LONGEST_TITLE: usize = 200;

/// In pixels.
const COLUMN: f64 = 160.0;
const ROW: f64 = 32.0;
/// What a state needs above it for a loop, and below it for a name.
const HEADROOM: f64 = 36.0;
const RADIUS: f64 = 10.0;

/// Ranges of code points, by the state that they lead to.
type Transitions = BTreeMap<u16, Vec<(u32, u32)>>;

struct Picture {
    transitions: Vec<Transitions>,
    children: Vec<Vec<u16>>,
    places: Vec<(f64, f64)>,
    height: f64,
}

impl Page<'_> {
    pub(super) fn automaton(&self) -> String {
        let Some(model @ Model { automaton: Some(automaton), .. }) = self.model else {
            return String::new();
        };
        let states = automaton.dfa.states() - 1;
        let picture = (states <= MOST_STATES).then(|| Picture::new(&automaton.dfa));
        let is_small = |it: &Picture| {
            it.transitions.iter().map(BTreeMap::len).sum::<usize>() <= MOST_TRANSITIONS
        };
        let Some(picture) = picture.filter(is_small) else {
            return format!(
                "<p class=\"legend\">Its DFA has {states} states: too large to draw.</p>\n"
            );
        };
        let keywords = match automaton.keywords.values().map(BTreeMap::len).sum() {
            0 => "",
            _ => " Keywords are no part of it: they are looked up once their class has matched.",
        };
        format!(
            "<p class=\"legend\">The scanner follows this DFA as far as it can, and takes the token \
             of the last double ring that it has passed.{keywords}</p>\n\
             <article><div class=\"picture\">{}</div></article>\n",
            picture.svg(|state| accepted(model, automaton, state))
        )
    }
}

fn accepted(model: &Model, automaton: &Automaton, state: u16) -> Option<String> {
    let accept = Some(automaton.dfa.accept(state)).filter(|&accept| accept != NOTHING)?;
    let spell = |terminal: TerminalId| model.grammar.lexicon[terminal].spelling();
    Some(match automaton.action(accept) {
        None => spell(TerminalId(accept)),
        Some(Action::Skip) => "(ignored)".to_owned(),
        Some(Action::Comment(_)) => "(comment)".to_owned(),
        Some(Action::Context(context)) => spell(context.terminal),
    })
}

impl Picture {
    fn new(dfa: &Dfa) -> Picture {
        let states = dfa.states();
        let transitions: Vec<_> = (0..states).map(|state| transitions(dfa, state as u16)).collect();
        let (mut children, mut is_seen) = (vec![Vec::new(); states], vec![false; states]);
        let mut work = VecDeque::from([START]);
        is_seen[usize::from(START)] = true;
        while let Some(state) = work.pop_front() {
            let mut targets: Vec<_> = transitions[usize::from(state)].iter().collect();
            targets.sort_by_key(|(_, ranges)| ranges[0]);
            for (&target, _) in targets {
                if !std::mem::replace(&mut is_seen[usize::from(target)], true) {
                    children[usize::from(state)].push(target);
                    work.push_back(target);
                }
            }
        }
        let mut picture =
            Picture { transitions, children, places: vec![(0.0, 0.0); states], height: 0.0 };
        picture.place(START, 40.0);
        picture
    }

    /// A state stands level with the first of its children.
    fn place(&mut self, state: u16, x: f64) {
        let first_child = |&state: &u16| self.children[usize::from(state)].first().copied();
        let row: Vec<u16> = std::iter::successors(Some(state), first_child).collect();
        let arcs = |state: &u16| {
            self.transitions[usize::from(*state)].len() - self.children[usize::from(*state)].len()
        };
        let y = self.height
            + ROW / 2.0
            + if row.iter().any(|it| arcs(it) > 0) { HEADROOM } else { 0.0 };
        self.height = y + ROW / 2.0 + if row.len() > 1 { HEADROOM / 3.0 } else { 0.0 };
        for (depth, &state) in row.iter().enumerate().rev() {
            let x = x + depth as f64 * COLUMN;
            self.places[usize::from(state)] = (x, y);
            for child in self.children[usize::from(state)].clone().into_iter().skip(1) {
                self.place(child, x + COLUMN);
            }
        }
    }

    fn svg(&self, accepted: impl Fn(u16) -> Option<String>) -> String {
        let (mut lines, mut texts) = (String::new(), String::new());
        for state in START..self.places.len() as u16 {
            let (x, y) = self.places[usize::from(state)];
            for (&target, ranges) in &self.transitions[usize::from(state)] {
                let ((path, class), (label_x, label_y)) = self.line(state, target);
                let label = spell(ranges);
                lines += &format!("<path class=\"{class}\" d=\"{path}\"/>");
                texts += &format!(
                    "<text class=\"{class}\" x=\"{label_x:.0}\" y=\"{label_y:.0}\"><title>{}</title>{}</text>",
                    escape(&shorten(&label, LONGEST_TITLE)),
                    escape(&shorten(&label, LONGEST_LABEL)),
                );
            }
            let circle = |radius: f64| format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"/>");
            let Some(name) = accepted(state) else {
                texts += &circle(RADIUS);
                continue;
            };
            let is_leaf = self.children[usize::from(state)].is_empty();
            let (name_x, name_y) = if is_leaf { (x + 18.0, y + 4.0) } else { (x + 12.0, y + 22.0) };
            texts += &format!(
                "<g class=\"accepts\">{}{}<text x=\"{name_x}\" y=\"{name_y}\">{}</text></g>",
                circle(RADIUS),
                circle(RADIUS - 3.5),
                escape(&shorten(&name, LONGEST_LABEL)),
            );
        }
        let width = self.places.iter().map(|place| place.0).fold(0.0, f64::max) + COLUMN;
        let (height, start) = (self.height + ROW / 2.0, self.places[usize::from(START)].1);
        format!(
            "<svg class=\"dfa\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             aria-label=\"The scanner's DFA\"><marker id=\"tip\" viewBox=\"0 0 8 8\" refX=\"7\" \
             refY=\"4\" markerWidth=\"6\" markerHeight=\"6\" orient=\"auto\"><polygon \
             points=\"0,0 8,4 0,8\"/></marker><path d=\"M6 {start}H29\"/>{lines}{texts}</svg>"
        )
    }

    /// The path and the class of a transition, and the place of its label.
    fn line(&self, from: u16, to: u16) -> ((String, &'static str), (f64, f64)) {
        let ((x, y), (to_x, to_y)) = (self.places[usize::from(from)], self.places[usize::from(to)]);
        let end = to_x - RADIUS - 1.0;
        if from == to {
            let path = format!("M{} {}c-14 -26 26 -26 12 0", x - 6.0, y - 9.0);
            return ((path, "own"), (x, y - 33.0));
        } else if self.children[usize::from(from)].contains(&to) {
            let path = match to_y == y {
                true => format!("M{} {y}H{end}", x + RADIUS),
                false => format!("M{x} {}V{}q0 12 12 12H{end}", y + RADIUS, to_y - 12.0),
            };
            return ((path, "tree"), (x + COLUMN / 2.0, to_y - 6.0));
        }
        // It bends to the left of its way, so that the way back lies on the other side.
        let (dx, dy) = (to_x - x, to_y - y);
        let bend = (48.0 + dx.hypot(dy) / 12.0) / dx.hypot(dy);
        let via = (x + dx / 2.0 + dy * bend, y + dy / 2.0 - dx * bend);
        let rim = |(x, y): (f64, f64)| {
            let scale = (RADIUS + 1.0) / (via.0 - x).hypot(via.1 - y);
            format!("{:.0} {:.0}", x + (via.0 - x) * scale, y + (via.1 - y) * scale)
        };
        let path = format!("M{}Q{:.0} {:.0} {}", rim((x, y)), via.0, via.1, rim((to_x, to_y)));
        ((path, "arc"), (x + (dx + dy * bend) / 2.0, y + (dy - dx * bend) / 2.0 + 4.0))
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
