//! Random sets of rules for one small tree type, and what they mean, found by trying everything.

use std::fmt;

use fastrand::Rng;

pub const TREE: &str = "TREE Tree  A = X | N<n: u8> | U(A) | B(A, A) | C(S).  S = Y | P(A, S).";

/// The name, sort and children of each operator.
const OPERATORS: [(char, char, &str); 7] = [
    ('X', 'A', ""),
    ('N', 'A', ""),
    ('U', 'A', "A"),
    ('B', 'A', "AA"),
    ('C', 'A', "S"),
    ('Y', 'S', ""),
    ('P', 'S', "AS"),
];
/// The sort of each nonterminal. The first is the entry.
const NONTERMINALS: [char; 5] = ['A', 'A', 'A', 'S', 'S'];

#[derive(Clone)]
pub struct Tree {
    operator: char,
    /// Of an `N`, which is 0 or 1.
    is_one: bool,
    children: Vec<Tree>,
}

impl Tree {
    /// All trees of the sort `A` with so many nodes.
    pub fn all(size: usize) -> Vec<Tree> {
        Tree::rows("A", size).into_iter().flatten().collect()
    }

    /// All rows of trees of these sorts, with so many nodes together.
    fn rows(sorts: &str, size: usize) -> Vec<Vec<Tree>> {
        let Some(first) = sorts.chars().next() else {
            return vec![Vec::new(); usize::from(size == 0)];
        };
        let mut rows = Vec::new();
        for (operator, _, below) in OPERATORS.into_iter().filter(|operator| operator.1 == first) {
            for row in size
                .checked_sub(1)
                .map_or(Vec::new(), |rest| Tree::rows(&[below, &sorts[1..]].concat(), rest))
            {
                let (children, others) = row.split_at(below.len());
                for is_one in [false, true].into_iter().filter(|&is_one| !is_one || operator == 'N')
                {
                    rows.push(
                        [&[Tree { operator, is_one, children: children.to_vec() }], others]
                            .concat(),
                    );
                }
            }
        }
        rows
    }

    /// Reads a tree as a diagnostic shows it.
    pub fn read(text: &mut impl Iterator<Item = char>) -> Tree {
        let operator = text.find(char::is_ascii_uppercase).expect("an operator");
        let (.., below) =
            OPERATORS.into_iter().find(|known| known.0 == operator).expect("an operator");
        Tree {
            operator,
            is_one: false,
            children: below.chars().map(|_| Tree::read(text)).collect(),
        }
    }

    pub fn size(&self) -> usize {
        1 + self.children.iter().map(Tree::size).sum::<usize>()
    }
}

/// In prefix notation, with an `N` as its digit.
impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.operator {
            'N' => write!(f, "{}", u8::from(self.is_one)),
            operator => write!(f, "{operator}"),
        }?;
        self.children.iter().try_for_each(|child| child.fmt(f))
    }
}

enum Pattern {
    Operator(char, Vec<Pattern>),
    /// `N<1>`
    One,
    Nonterminal(usize),
    Sort(char),
}

impl Pattern {
    fn random(random: &mut Rng, sort: char, depth: usize) -> Pattern {
        match random.u8(0..20) {
            0 => Pattern::Sort(sort),
            1 if sort == 'A' => Pattern::One,
            2..6 | 19 if depth > 0 => Pattern::nested(random, sort, depth - 1),
            _ => Pattern::Nonterminal(nonterminal_of(random, sort)),
        }
    }

    fn nested(random: &mut Rng, sort: char, depth: usize) -> Pattern {
        let operators: Vec<_> =
            OPERATORS.into_iter().filter(|operator| operator.1 == sort).collect();
        let (operator, _, below) = operators[random.usize(..operators.len())];
        Pattern::Operator(
            operator,
            below.chars().map(|sort| Pattern::random(random, sort, depth)).collect(),
        )
    }
}

/// Mostly the first of the sort, so that many sets cover everything.
fn nonterminal_of(random: &mut Rng, sort: char) -> usize {
    let (first, count) = if sort == 'A' { (0, 3) } else { (3, 2) };
    first + if random.bool() { 0 } else { random.usize(..count) }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Pattern::Operator(name, children) if !children.is_empty() => {
                write!(
                    f,
                    "{name}({})",
                    children.iter().map(Pattern::to_string).collect::<Vec<_>>().join(", ")
                )
            }
            Pattern::Operator(name, _) | Pattern::Sort(name) => write!(f, "{name}"),
            Pattern::One => write!(f, "N<1>"),
            Pattern::Nonterminal(number) => write!(f, "n{number}"),
        }
    }
}

pub struct Rule {
    pub nonterminal: usize,
    pattern: Pattern,
    cost: u64,
    /// Whether it has the guard `IF(is_on)`.
    is_guarded: bool,
}

/// Which of the conditional rules apply.
#[derive(Clone, Copy, PartialEq)]
pub enum Conditions {
    AllFail,
    Tested { is_on: bool },
}

/// A cost, and the numbers of the rules from the root downward. The least is the one to choose.
pub type Cover = (u64, Vec<usize>);

pub struct Rules(pub Vec<Rule>);

impl Rules {
    pub fn random(random: &mut Rng) -> Rules {
        let mut patterns = Vec::new();
        for (operator, sort, below) in OPERATORS {
            for _ in 0..random.usize(1..=2) {
                let children = below.chars().map(|sort| Pattern::random(random, sort, 0)).collect();
                patterns
                    .push((nonterminal_of(random, sort), Pattern::Operator(operator, children)));
            }
        }
        for (nonterminal, sort) in NONTERMINALS.into_iter().enumerate() {
            let leaf = if sort == 'A' { 'X' } else { 'Y' };
            patterns.push((nonterminal, Pattern::Operator(leaf, Vec::new())));
            for _ in 0..random.usize(0..=2) {
                patterns.push((nonterminal, Pattern::nested(random, sort, 2)));
            }
            let others = (0..NONTERMINALS.len())
                .filter(|&other| other != nonterminal && NONTERMINALS[other] == sort);
            patterns.extend(
                others
                    .filter(|_| random.u8(0..5) < 3)
                    .map(|other| (nonterminal, Pattern::Nonterminal(other))),
            );
        }
        random.shuffle(&mut patterns);
        let rule = |(nonterminal, pattern)| Rule {
            nonterminal,
            pattern,
            cost: random.u64(0..4),
            is_guarded: random.u8(0..10) == 0,
        };
        Rules(patterns.into_iter().map(rule).collect())
    }

    /// A line of heading, and a line for each rule. The actions note the number of their rule.
    pub fn text(&self, name: &str) -> String {
        let mut text = format!("RULES {name}<is_on: bool, trace: &mut Vec<usize>> ENTRY n0.\n");
        for (number, Rule { nonterminal, pattern, cost, is_guarded }) in self.0.iter().enumerate() {
            let guard = if *is_guarded { "IF(is_on)" } else { "" };
            text += &format!(
                "n{nonterminal} = (. trace.push({number}); .) {pattern} {guard} COST {cost}.\n"
            );
        }
        text
    }

    pub fn has_free_cycle(&self) -> bool {
        let step = |from: Vec<usize>| -> Vec<usize> {
            let free =
                self.0.iter().filter(|rule| rule.cost == 0 && from.contains(&rule.nonterminal));
            free.filter_map(|rule| {
                if let Pattern::Nonterminal(to) = rule.pattern { Some(to) } else { None }
            })
            .collect()
        };
        !NONTERMINALS
            .iter()
            .fold((0..NONTERMINALS.len()).collect(), |ends, _| step(ends))
            .is_empty()
    }

    pub fn cheapest(&self, tree: &Tree, conditions: Conditions) -> Option<Cover> {
        self.cover(&Pattern::Nonterminal(0), tree, conditions, 0)
    }

    /// `chain` has a bit for each nonterminal that chain rules have passed at this node.
    fn cover(
        &self,
        pattern: &Pattern,
        tree: &Tree,
        conditions: Conditions,
        chain: u8,
    ) -> Option<Cover> {
        match *pattern {
            Pattern::Sort(_) => Some((0, Vec::new())),
            Pattern::One => {
                (tree.is_one && conditions != Conditions::AllFail).then(|| (0, Vec::new()))
            }
            Pattern::Operator(operator, _) if operator != tree.operator => None,
            Pattern::Operator(_, ref children) => children.iter().zip(&tree.children).try_fold(
                (0, Vec::new()),
                |(sum, rules), (pattern, child)| {
                    let (cost, below) = self.cover(pattern, child, conditions, 0)?;
                    Some((sum + cost, [rules, below].concat()))
                },
            ),
            Pattern::Nonterminal(wanted) if chain & 1 << wanted != 0 => None,
            Pattern::Nonterminal(wanted) => {
                let applies = |rule: &Rule| {
                    rule.nonterminal == wanted
                        && (!rule.is_guarded || conditions == Conditions::Tested { is_on: true })
                };
                let covers =
                    self.0.iter().enumerate().filter(|(_, rule)| applies(rule)).filter_map(
                        |(number, rule)| {
                            let (cost, below) =
                                self.cover(&rule.pattern, tree, conditions, chain | 1 << wanted)?;
                            Some((cost + rule.cost, [vec![number], below].concat()))
                        },
                    );
                covers.min()
            }
        }
    }
}
