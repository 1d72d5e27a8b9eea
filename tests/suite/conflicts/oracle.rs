//! Random grammars that know where each of their alternatives stands in the text, and textbook
//! answers about them by brute force. Every group is a nonterminal of its own here.

use std::collections::BTreeSet;

use fastrand::Rng;

/// A token is a letter; `END` stands after the last, and `MARK` for nothing in any input.
pub const END: u8 = b'$';
const MARK: u8 = b'!';
pub const LETTERS: &[u8] = b"abcd";
/// More than any length.
const FAR: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Symbol {
    Token(u8),
    Rule(usize),
}

#[derive(Clone, Default)]
pub struct Rule {
    pub alternatives: Vec<Vec<Symbol>>,
    /// For each alternative that is written, its offset in the text. A way out has none.
    pub offsets: Vec<usize>,
}

/// The first rule is the start symbol.
#[derive(Clone)]
pub struct Grammar {
    pub text: String,
    pub rules: Vec<Rule>,
    productions: usize,
}

pub type Words = BTreeSet<Vec<u8>>;

impl Grammar {
    /// No alternative of a production begins with that production: precedence is another matter.
    pub fn random(seed: u64) -> Grammar {
        let rng = &mut Rng::with_seed(seed);
        let productions = rng.usize(1..=4);
        let text = "COMPILER P0\nPRODUCTIONS\n".to_owned();
        let mut grammar = Grammar { text, rules: vec![Rule::default(); productions], productions };
        for production in 0..productions {
            grammar.text += &format!("  P{production} =");
            grammar.rules[production] = grammar.alternatives(rng, production, 0);
            grammar.text += " .\n";
        }
        grammar.text += "END P0.\n";
        grammar
    }

    fn alternatives(&mut self, rng: &mut Rng, production: usize, depth: usize) -> Rule {
        let mut rule = Rule::default();
        for index in 0..rng.usize(1..=if depth == 0 { 3 } else { 2 }) {
            self.text += if index > 0 { " |" } else { "" };
            let length = if rng.u8(..12) == 0 { 0 } else { rng.usize(1..=3) };
            rule.offsets.push(self.text.len() + length.min(1));
            let symbols = (0..length).map(|at| self.symbol(rng, production, depth, at == 0));
            rule.alternatives.push(symbols.collect());
        }
        rule
    }

    fn symbol(&mut self, rng: &mut Rng, production: usize, depth: usize, is_first: bool) -> Symbol {
        let callees = if is_first { production + 1 } else { 0 }..self.productions;
        match rng.u8(..10) {
            0..=2 if !callees.is_empty() => {
                let callee = rng.usize(callees);
                self.text += &format!(" P{callee}");
                Symbol::Rule(callee)
            }
            3..=4 if depth < 2 => {
                let (opener, closer) = [(" (", " )"), (" [", " ]"), (" {", " }")][rng.usize(..3)];
                self.text += opener;
                let mut rule = self.alternatives(rng, production, depth + 1);
                self.text += closer;
                let own = Symbol::Rule(self.rules.len());
                if opener == " {" {
                    rule.alternatives.iter_mut().for_each(|it| it.push(own));
                }
                rule.alternatives.extend((opener != " (").then(Vec::new));
                self.rules.push(rule);
                own
            }
            _ => {
                let letter = LETTERS[rng.usize(..LETTERS.len())];
                self.text += &format!(" \"{}\"", char::from(letter));
                Symbol::Token(letter)
            }
        }
    }

    /// The rule and the alternative at a line and a column.
    pub fn at(&self, line: usize, column: usize) -> Option<(usize, usize)> {
        let lines = self.text.split_inclusive('\n').take(line - 1);
        let offset = lines.map(str::len).sum::<usize>() + column - 1;
        let index = |rule: &Rule| rule.offsets.iter().position(|&it| it == offset);
        self.rules.iter().enumerate().find_map(|(id, rule)| Some((id, index(rule)?)))
    }

    /// By rule and alternative: the first `k` tokens of the rest of the input, once it is chosen.
    pub fn lookaheads(&self, k: usize) -> Vec<Vec<Words>> {
        let join = |heads: Words, tails: &Words| -> Words {
            let mut joined = Words::new();
            for head in heads {
                let cut = |tail: &Vec<u8>| head.iter().chain(tail).take(k).copied().collect();
                let enough = if head.len() == k { 1 } else { tails.len() };
                joined.extend(tails.iter().take(enough).map(cut));
            }
            joined
        };
        let first_of = |symbols: &[Symbol], first: &[Words]| {
            symbols.iter().fold(Words::from([vec![]]), |heads, symbol| match *symbol {
                Symbol::Token(token) => join(heads, &Words::from([vec![token]])),
                Symbol::Rule(rule) => join(heads, &first[rule]),
            })
        };
        let first = fixed_point(vec![Words::new(); self.rules.len()], |first| {
            for (rule, symbols) in self.all_alternatives() {
                let words = first_of(symbols, first);
                first[rule].extend(words);
            }
        });
        let follow = fixed_point(vec![Words::new(); self.rules.len()], |follow| {
            follow[0].insert(vec![END]);
            for (rule, _, callee, after) in self.calls() {
                let words = join(first_of(after, &first), &follow[rule]);
                follow[callee].extend(words);
            }
        });
        let of_rule = |(rule, follow): (&Rule, &Words)| {
            rule.alternatives.iter().map(|it| join(first_of(it, &first), follow)).collect()
        };
        self.rules.iter().zip(&follow).map(of_rule).collect()
    }

    /// How many trees the input has: 0, 1, or 2 for more.
    pub fn trees(&self, input: &[u8]) -> usize {
        // By start and rule: the ends that it has one tree for, and those it has two for, as bits.
        let mut ends = vec![vec![(0u128, 0u128); self.rules.len()]; input.len() + 1];
        let add = |a: (u128, u128), b: (u128, u128)| (a.0 | b.0, a.1 | b.1 | a.0 & b.0);
        for start in (0..=input.len()).rev() {
            ends[start] = fixed_point(ends[start].clone(), |here| {
                for (id, rule) in self.rules.iter().enumerate() {
                    let step = |(once, twice): (u128, u128), symbol: &Symbol| {
                        let places = (start..=input.len()).filter(|at| once >> at & 1 == 1);
                        places.fold((0, 0), |sum, at| {
                            let next = match *symbol {
                                Symbol::Token(it) => {
                                    (u128::from(input.get(at) == Some(&it)) << (at + 1), 0)
                                }
                                Symbol::Rule(rule) if at == start => here[rule],
                                Symbol::Rule(rule) => ends[at][rule],
                            };
                            add(sum, if twice >> at & 1 == 1 { (next.0, next.0) } else { next })
                        })
                    };
                    let each =
                        rule.alternatives.iter().map(|it| it.iter().fold((1 << start, 0), step));
                    here[id] = each.fold((0, 0), add);
                }
            });
        }
        let (once, twice) = ends[0][0];
        ((once >> input.len() & 1) + (twice >> input.len() & 1)) as usize
    }

    /// Whether the input has a tree in which this alternative begins after `fork` tokens.
    pub fn goes_through(&self, input: &[u8], fork: usize, rule: usize, alternative: usize) -> bool {
        let mut marked = self.clone();
        let symbols = [&[Symbol::Token(MARK)], &self.rules[rule].alternatives[alternative][..]];
        marked.rules[rule].alternatives.push(symbols.concat());
        marked.trees(&[&input[..fork], &[MARK], &input[fork..]].concat()) > 0
    }

    /// Whether each rule can end and be reached, and no option or loop has an empty round.
    pub fn is_tidy(&self) -> bool {
        let lengths = self.lengths();
        let can_be_empty = |rule: &Rule| {
            let bodies = &rule.alternatives[..rule.offsets.len()];
            bodies.len() < rule.alternatives.len()
                && bodies.iter().any(|body| length(body, &lengths) == 0)
        };
        lengths.iter().chain(&self.prefixes(&lengths)).all(|&it| it < FAR)
            && !self.rules.iter().any(can_be_empty)
    }

    /// The fewest tokens before a use of the rule at which both alternatives can go on with `token`.
    pub fn shortest_prefix(&self, rule: usize, alternatives: [usize; 2], token: u8) -> usize {
        let lengths = self.lengths();
        let begins = |symbols: &[Symbol], begin: &[bool]| {
            (0..symbols.len()).take_while(|&at| length(&symbols[..at], &lengths) == 0).any(|at| {
                match symbols[at] {
                    Symbol::Token(it) => it == token,
                    Symbol::Rule(rule) => begin[rule],
                }
            })
        };
        let begin = fixed_point(vec![false; self.rules.len()], |begin| {
            self.all_alternatives().for_each(|(rule, it)| begin[rule] |= begins(it, begin));
        });
        let anywhere = self.prefixes(&lengths);
        if alternatives.iter().all(|&it| begins(&self.rules[rule].alternatives[it], &begin)) {
            return anywhere[rule];
        }
        let before_token = fixed_point(vec![FAR; self.rules.len()], |prefixes| {
            prefixes[0] = if token == END { 0 } else { prefixes[0] };
            for (rule, before, callee, after) in self.calls() {
                let outer = match length(after, &lengths) {
                    _ if begins(after, &begin) => anywhere[rule],
                    0 => prefixes[rule],
                    _ => FAR,
                };
                prefixes[callee] = prefixes[callee].min(outer + length(before, &lengths));
            }
        });
        before_token[rule]
    }

    /// By rule: the fewest tokens in it.
    fn lengths(&self) -> Vec<usize> {
        fixed_point(vec![FAR; self.rules.len()], |lengths| {
            for (rule, symbols) in self.all_alternatives() {
                lengths[rule] = lengths[rule].min(length(symbols, lengths));
            }
        })
    }

    /// By rule: the fewest tokens before it.
    fn prefixes(&self, lengths: &[usize]) -> Vec<usize> {
        fixed_point(vec![FAR; self.rules.len()], |prefixes| {
            prefixes[0] = 0;
            for (rule, before, callee, _) in self.calls() {
                prefixes[callee] = prefixes[callee].min(prefixes[rule] + length(before, lengths));
            }
        })
    }

    /// `None` if it grows too long.
    pub fn random_sentence(&self, rng: &mut Rng) -> Option<Vec<u8>> {
        let (mut sentence, mut pending) = (Vec::new(), vec![Symbol::Rule(0)]);
        for _ in 0..60 {
            match pending.pop() {
                Some(Symbol::Token(token)) => sentence.push(token),
                Some(Symbol::Rule(rule)) => {
                    pending.extend(rng.choice(&self.rules[rule].alternatives)?.iter().rev());
                }
                None => return Some(sentence),
            }
        }
        None
    }

    fn all_alternatives(&self) -> impl Iterator<Item = (usize, &[Symbol])> {
        let rules = self.rules.iter().enumerate();
        rules.flat_map(|(id, rule)| rule.alternatives.iter().map(move |it| (id, &it[..])))
    }

    /// The caller, what stands before the call, the callee, and what stands after it.
    fn calls(&self) -> impl Iterator<Item = (usize, &[Symbol], usize, &[Symbol])> {
        self.all_alternatives().flat_map(|(rule, symbols)| {
            symbols.iter().enumerate().filter_map(move |(at, symbol)| match *symbol {
                Symbol::Rule(callee) => Some((rule, &symbols[..at], callee, &symbols[at + 1..])),
                Symbol::Token(_) => None,
            })
        })
    }
}

fn length(symbols: &[Symbol], lengths: &[usize]) -> usize {
    symbols.iter().map(|it| if let Symbol::Rule(rule) = it { lengths[*rule] } else { 1 }).sum()
}

fn fixed_point<T: Clone + PartialEq>(mut value: Vec<T>, mut grow: impl FnMut(&mut [T])) -> Vec<T> {
    loop {
        let before = value.clone();
        grow(&mut value);
        if value == before {
            return value;
        }
    }
}
