//! Seeded random grammars with flags, guards and operators, and a recogniser for them that shares
//! nothing with cocors: it tries every way, and gives all the places at which a piece can end.

use std::collections::BTreeSet;

use fastrand::Rng;

const TERMINALS: &[u8] = b"abc";

/// `P0` calls `P1` and so on. Each but `P0` has a flag, which it may not use.
pub struct Grammar(Vec<Alternatives>);

type Alternatives = Vec<Vec<Item>>;

enum Item {
    Terminal(u8),
    /// With the flag's value, or `None` to hand the caller's on.
    Call(usize, Option<bool>),
    /// `E = NONASSOC E "<" E | "a"`.
    Comparison,
    Group(Alternatives),
    Option(Alternatives),
    Loop(Alternatives),
    Flag(bool),
    NewLine(bool),
    Ahead(bool, Alternatives),
}

/// Each token, and whether a line end stands before it.
pub type Input = Vec<(u8, bool)>;

pub fn text(input: &Input) -> String {
    let token = |&(letter, is_on_new_line): &(u8, bool)| {
        [if is_on_new_line { '\n' } else { ' ' }, char::from(letter)]
    };
    input.iter().flat_map(token).collect()
}

impl Grammar {
    pub fn new(rng: &mut Rng) -> Grammar {
        let count = rng.usize(2..5);
        Grammar((0..count).map(|own| Maker { rng, own, count }.alternatives(2, true)).collect())
    }

    /// With text after each terminal. Without `looks_ahead`, each option begins with `LOOKAHEAD(2)`.
    pub fn atg(&self, items: &str, after: &str, looks_ahead: bool) -> String {
        let section = if looks_ahead { "LOOKAHEAD(ANY)" } else { "" };
        let mut text = format!("COMPILER P0 {items}\nIGNORE '\\n'\nPRODUCTIONS {section}\n");
        for (index, body) in self.0.iter().enumerate() {
            let flag = if index == 0 { "" } else { "<_f: bool>" };
            text += &format!("  P{index}{flag} = {} .\n", spell(body, after, looks_ahead));
        }
        text + &format!("  E = NONASSOC E \"<\"{after} E | \"a\"{after} .\nEND P0.\n")
    }

    pub fn accepts(&self, input: &Input) -> bool {
        self.ends(&self.0[0], false, input, 0).contains(&input.len())
    }

    /// A sentence if flags and guards had no say, or nearly one.
    pub fn input(&self, rng: &mut Rng) -> Input {
        let mut letters = Vec::new();
        self.derive(&self.0[0], rng, &mut letters);
        letters.truncate(10);
        if rng.u8(..3) == 0 {
            letters.insert(rng.usize(..=letters.len()), b"abc<"[rng.usize(..4)]);
        }
        letters
            .into_iter()
            .enumerate()
            .map(|(index, letter)| (letter, index == 0 || rng.u8(..3) == 0))
            .collect()
    }

    fn derive(&self, alternatives: &Alternatives, rng: &mut Rng, letters: &mut Vec<u8>) {
        for item in &alternatives[rng.usize(..alternatives.len())] {
            match item {
                _ if letters.len() > 10 => return,
                Item::Terminal(letter) => letters.push(*letter),
                Item::Comparison => letters.extend(&b"a<a<a"[..1 + 2 * rng.usize(..3)]),
                Item::Call(callee, _) => self.derive(&self.0[*callee], rng, letters),
                Item::Group(inner) => self.derive(inner, rng, letters),
                Item::Option(inner) => {
                    (0..rng.u8(..2)).for_each(|_| self.derive(inner, rng, letters))
                }
                Item::Loop(inner) => {
                    (0..rng.u8(..3)).for_each(|_| self.derive(inner, rng, letters))
                }
                Item::Flag(_) | Item::NewLine(_) | Item::Ahead(..) => {}
            }
        }
    }

    fn ends(
        &self,
        alternatives: &Alternatives,
        flag: bool,
        input: &Input,
        start: usize,
    ) -> BTreeSet<usize> {
        let after = |places: BTreeSet<usize>, item: &Item| {
            places.into_iter().flat_map(|at| self.item_ends(item, flag, input, at)).collect()
        };
        alternatives
            .iter()
            .flat_map(|items| items.iter().fold(BTreeSet::from([start]), after))
            .collect()
    }

    fn item_ends(&self, item: &Item, flag: bool, input: &Input, at: usize) -> BTreeSet<usize> {
        let reads = |text: &[u8]| {
            let fits =
                input[at..].iter().map(|token| token.0).take(text.len()).eq(text.iter().copied());
            fits.then_some(at + text.len())
        };
        let stays = |holds: bool| holds.then_some(at).into_iter().collect();
        match item {
            Item::Terminal(letter) => reads(&[*letter]).into_iter().collect(),
            Item::Comparison => reads(b"a").into_iter().chain(reads(b"a<a")).collect(),
            Item::Call(callee, value) => {
                self.ends(&self.0[*callee], value.unwrap_or(flag), input, at)
            }
            Item::Group(inner) => self.ends(inner, flag, input, at),
            Item::Option(inner) => {
                self.ends(inner, flag, input, at).into_iter().chain([at]).collect()
            }
            Item::Loop(inner) => {
                let (mut ends, mut work) = (BTreeSet::from([at]), vec![at]);
                while let Some(at) = work.pop() {
                    work.extend(
                        self.ends(inner, flag, input, at)
                            .into_iter()
                            .filter(|&end| ends.insert(end)),
                    );
                }
                ends
            }
            Item::Flag(value) => stays(flag == *value),
            Item::NewLine(wanted) => {
                stays(input.get(at).map_or(at == 0, |token| token.1) == *wanted)
            }
            Item::Ahead(wanted, piece) => {
                stays(self.ends(piece, flag, input, at).is_empty() != *wanted)
            }
        }
    }
}

struct Maker<'a> {
    rng: &'a mut Rng,
    own: usize,
    count: usize,
}

impl Maker<'_> {
    /// `is_first` says that the production may have read nothing yet, so that it must not call itself.
    fn alternatives(&mut self, depth: usize, is_first: bool) -> Alternatives {
        (0..self.rng.usize(1..=2 + depth / 2)).map(|_| self.sequence(depth, is_first)).collect()
    }

    fn sequence(&mut self, depth: usize, mut is_first: bool) -> Vec<Item> {
        let mut items = Vec::new();
        for _ in 0..self.rng.usize(1..=2 + depth / 2) {
            let callees = if is_first { self.own + 1..self.count } else { 1..self.count };
            let value = [Some(false), Some(true), None]
                [self.rng.usize(..if self.own == 0 { 2 } else { 3 })];
            items.push(match self.rng.u8(..if depth == 0 { 16 } else { 22 }) {
                0..4 if !callees.is_empty() => Item::Call(self.rng.usize(callees), value),
                4 => Item::Comparison,
                5 | 6 if self.own > 0 => Item::Flag(self.rng.bool()),
                7 => Item::NewLine(self.rng.bool()),
                // First in an alternative, `AHEAD` would commit the parser.
                16 | 17 => Item::Ahead(
                    !items.is_empty() && self.rng.bool(),
                    self.alternatives(0, is_first),
                ),
                18 => Item::Group(self.bodies(depth)),
                19 => Item::Option(self.bodies(depth)),
                20 | 21 => Item::Loop(self.bodies(depth)),
                _ => self.terminal(),
            });
            let reads = matches!(items.last(), Some(Item::Terminal(_) | Item::Comparison));
            if !reads
                && !items.iter().any(|it| matches!(it, Item::Terminal(_)))
                && matches!(items.last(), Some(Item::Ahead(true, _)))
            {
                items.pop();
            }
            is_first &= !reads;
        }
        items
    }

    /// Alternatives that begin with a terminal.
    fn bodies(&mut self, depth: usize) -> Alternatives {
        let mut bodies = self.alternatives(depth - 1, false);
        bodies.iter_mut().for_each(|items| items.insert(0, self.terminal()));
        bodies
    }

    fn terminal(&mut self) -> Item {
        Item::Terminal(TERMINALS[self.rng.usize(..TERMINALS.len())])
    }
}

fn spell(alternatives: &Alternatives, after: &str, looks_ahead: bool) -> String {
    let inner = |inner: &Alternatives| spell(inner, after, looks_ahead);
    let item = |item: &Item| match item {
        Item::Terminal(letter) => format!("\"{}\"{after}", char::from(*letter)),
        Item::Comparison => "E".to_owned(),
        Item::Call(callee, value) => {
            format!("P{callee}<{}>", value.map_or("_f".to_owned(), |it| it.to_string()))
        }
        Item::Group(body) => format!("( {} )", inner(body)),
        Item::Option(body) if looks_ahead => format!("[ {} ]", inner(body)),
        Item::Option(body) => format!("[ LOOKAHEAD(2) {} ]", inner(body)),
        Item::Loop(body) => format!("{{ {} }}", inner(body)),
        Item::Flag(value) => format!("IF({}_f)", if *value { "" } else { "!" }),
        Item::NewLine(wanted) => (if *wanted { "NEW_LINE" } else { "SAME_LINE" }).to_owned(),
        Item::Ahead(wanted, piece) => {
            format!("{}( {} )", if *wanted { "AHEAD" } else { "NOT" }, spell(piece, "", true))
        }
    };
    let sequence = |items: &Vec<Item>| items.iter().map(item).collect::<Vec<_>>().join(" ");
    alternatives.iter().map(sequence).collect::<Vec<_>>().join(" | ")
}
