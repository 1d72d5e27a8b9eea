//! Seeded random grammars over the literals "a", "b", …, with their sentences. Production `n` is
//! called `Pn`, and `P0` is the start symbol.

use fastrand::Rng;

#[derive(Clone, Debug)]
pub struct Grammar {
    pub terminals: usize,
    pub productions: Vec<Alternatives>,
}

pub type Alternatives = Vec<Vec<Item>>;

#[derive(Clone, Debug)]
pub enum Item {
    Terminal(usize),
    Call(usize),
    Group(Alternatives),
    Option(Alternatives),
    Loop(Alternatives),
}

pub fn letter(terminal: usize) -> char {
    char::from(b'a' + terminal as u8)
}

/// With a blank between tokens.
pub fn text(sentence: &[usize]) -> String {
    sentence.iter().map(|&terminal| letter(terminal).to_string()).collect::<Vec<_>>().join(" ")
}

impl Grammar {
    /// It may have any fault: conflicts, left recursion, productions that are of no use.
    pub fn new(rng: &mut Rng, productions: usize, terminals: usize) -> Grammar {
        let mut grammar = Grammar { terminals, productions: vec![Vec::new(); productions] };
        grammar.productions = (0..productions).map(|_| grammar.alternatives(rng, 2)).collect();
        grammar
    }

    fn alternatives(&self, rng: &mut Rng, depth: usize) -> Alternatives {
        let count = rng.usize(1..=2 + depth / 2);
        let sequence = |_| {
            let length =
                if count > 1 && rng.u8(..8) == 0 { 0 } else { rng.usize(1..=2 + depth / 2) };
            (0..length).map(|_| self.item(rng, depth)).collect()
        };
        (0..count).map(sequence).collect()
    }

    fn item(&self, rng: &mut Rng, depth: usize) -> Item {
        match rng.u8(..if depth == 0 { 11 } else { 14 }) {
            0..8 => Item::Terminal(rng.usize(..self.terminals)),
            8..11 => Item::Call(rng.usize(..self.productions.len())),
            11 => Item::Group(self.alternatives(rng, depth - 1)),
            12 => Item::Option(self.alternatives(rng, depth - 1)),
            _ => Item::Loop(self.alternatives(rng, depth - 1)),
        }
    }

    /// Whether every production is reachable and productive, and none left-recursive.
    pub fn is_sound(&self) -> bool {
        let count = self.productions.len();
        let fixpoint = |terminals_pass: bool| {
            (0..=count).fold(vec![false; count], |known, _| {
                self.productions.iter().map(|body| passes(body, &known, terminals_pass)).collect()
            })
        };
        let (productive, nullable) = (fixpoint(true), fixpoint(false));
        let reached = |from: usize, nullable: Option<&[bool]>| {
            let (mut seen, mut work) = (vec![false; count], Vec::new());
            calls(&self.productions[from], nullable, &mut work);
            while let Some(callee) = work.pop() {
                if !std::mem::replace(&mut seen[callee], true) {
                    calls(&self.productions[callee], nullable, &mut work);
                }
            }
            seen
        };
        let reachable = reached(0, None);
        (0..count).all(|it| {
            productive[it] && (it == 0 || reachable[it]) && !reached(it, Some(&nullable))[it]
        })
    }

    pub fn atg(&self) -> String {
        self.atg_with("", "")
    }

    /// With host code after `COMPILER`, and text after each terminal.
    pub fn atg_with(&self, items: &str, after_terminal: &str) -> String {
        fn spell(alternatives: &Alternatives, after: &str) -> String {
            let item = |item: &Item| match item {
                Item::Terminal(terminal) => format!("\"{}\"{after}", letter(*terminal)),
                Item::Call(production) => format!("P{production}"),
                Item::Group(inner) => format!("( {} )", spell(inner, after)),
                Item::Option(inner) => format!("[ {} ]", spell(inner, after)),
                Item::Loop(inner) => format!("{{ {} }}", spell(inner, after)),
            };
            let sequence = |items: &Vec<Item>| items.iter().map(item).collect::<Vec<_>>().join(" ");
            alternatives.iter().map(sequence).collect::<Vec<_>>().join(" | ")
        }
        let productions = self.productions.iter().enumerate();
        let productions: String = productions
            .map(|(n, body)| format!("  P{n} = {} .\n", spell(body, after_terminal)))
            .collect();
        format!("COMPILER P0 {items}\nPRODUCTIONS\n{productions}END P0.\n")
    }

    /// `None` if this try grew too long.
    pub fn sentence(&self, rng: &mut Rng) -> Option<Vec<usize>> {
        let start = Item::Call(0);
        let (mut sentence, mut work) = (Vec::new(), vec![&start]);
        for _ in 0..120 {
            let Some(item) = work.pop() else { return Some(sentence) };
            let alternatives = match item {
                Item::Terminal(terminal) => {
                    sentence.push(*terminal);
                    continue;
                }
                Item::Option(_) | Item::Loop(_) if rng.bool() => continue,
                Item::Call(production) => &self.productions[*production],
                Item::Group(inner) | Item::Option(inner) | Item::Loop(inner) => inner,
            };
            work.extend(matches!(item, Item::Loop(_)).then_some(item));
            work.extend(alternatives[rng.usize(..alternatives.len())].iter().rev());
        }
        None
    }

    /// With one token deleted, inserted or replaced.
    pub fn mistype(&self, rng: &mut Rng, sentence: &[usize]) -> Vec<usize> {
        let (mut near, at) = (sentence.to_vec(), rng.usize(..=sentence.len()));
        let edit = if at == sentence.len() { 1 } else { rng.u8(..3) };
        if edit != 1 {
            near.remove(at);
        }
        if edit != 0 {
            near.insert(at, rng.usize(..self.terminals));
        }
        near
    }
}

/// Whether one of the alternatives holds only terminals, if those pass, and productions that do.
fn passes(alternatives: &Alternatives, productions: &[bool], terminals: bool) -> bool {
    alternatives
        .iter()
        .any(|items| items.iter().all(|item| item_passes(item, productions, terminals)))
}

fn item_passes(item: &Item, productions: &[bool], terminals: bool) -> bool {
    match item {
        Item::Terminal(_) => terminals,
        Item::Call(production) => productions[*production],
        Item::Group(inner) => passes(inner, productions, terminals),
        Item::Option(_) | Item::Loop(_) => true,
    }
}

/// Adds all calls, or with `nullable` only those that can come first.
fn calls(alternatives: &Alternatives, nullable: Option<&[bool]>, found: &mut Vec<usize>) {
    for items in alternatives {
        for item in items {
            match item {
                Item::Terminal(_) => {}
                Item::Call(production) => found.push(*production),
                Item::Group(inner) | Item::Option(inner) | Item::Loop(inner) => {
                    calls(inner, nullable, found)
                }
            }
            if nullable.is_some_and(|nullable| !item_passes(item, nullable, false)) {
                break;
            }
        }
    }
}
