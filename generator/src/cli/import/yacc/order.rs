//! Orders and marks the alternatives of yacc's rules, so that cocors decides as yacc does.
//!
//! After an operand, yacc compares the precedence of the open rule with that of the next token, and
//! shifts if one of them has none. So an operator has two numbers: the level of its first token,
//! and the lowest level that its last operand takes in. Operators are sorted by the first, and the
//! second gives the marker:
//!
//! ```text
//! %right '='    %left '+' '-'    %right NEG
//! e: e '=' e | e '+' e | e '-' e | '-' e %prec NEG | e '!' | N;
//!
//! e = e '!' | '-' e | e '+' e | SAME e '-' e | RIGHT e '=' e | N.
//! ```

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use crate::cli::import::model::{Alternative, Declaration, Item, Production, symbols};
use crate::cli::import::names::Names;
use crate::source::Text;
use crate::syntax::Repetition;

/// The level of a token without a precedence, which is always shifted.
const TIGHTEST: u32 = u32::MAX - 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

#[derive(Clone, Copy)]
pub struct Precedence {
    pub level: u32,
    pub associativity: Associativity,
}

/// By whether the token is a literal, and its text or name.
#[derive(Default)]
pub struct Precedences(BTreeMap<(bool, String), Precedence>);

impl Precedences {
    pub fn set(&mut self, token: &Item, precedence: Precedence) {
        self.0.extend(Self::key(token).map(|key| (key, precedence)));
    }

    pub fn get(&self, token: &Item) -> Option<Precedence> {
        self.0.get(&Self::key(token)?).copied()
    }

    fn key(token: &Item) -> Option<(bool, String)> {
        match token.without_field() {
            Item::Literal(text) => Some((true, text.clone())),
            Item::Name(name) => Some((false, name.clone())),
            _ => None,
        }
    }
}

pub type Rule = Declaration<Vec<Choice>>;

/// An alternative, with the precedence of its `%prec` or else of its last token.
#[derive(Clone)]
pub struct Choice {
    pub items: Alternative,
    pub precedence: Option<Precedence>,
}

impl Choice {
    fn begins_with(&self, rule: &str) -> bool {
        symbols(&self.items).next().and_then(Item::name) == Some(rule)
    }

    fn ends_with(&self, rule: &str) -> bool {
        symbols(&self.items).next_back().and_then(Item::name) == Some(rule) && self.unit().is_none()
    }

    /// The name that is all of it.
    fn unit(&self) -> Option<&str> {
        symbols(&self.items).next()?.name().filter(|_| symbols(&self.items).count() == 1)
    }

    /// The lowest level of operator that its last operand takes in.
    fn reach(&self) -> u32 {
        match self.precedence {
            None => 0,
            Some(Precedence { level, associativity: Associativity::Right }) => level,
            Some(Precedence { level, .. }) => level + 1,
        }
    }
}

/// The left-recursive operators of a rule, tightest first: the level and the first symbol of each.
struct Ladder(Vec<(u32, Item)>);

impl Ladder {
    /// How many operators an operand with this reach takes in.
    fn taken(&self, reach: u32) -> usize {
        self.0.partition_point(|(level, _)| *level >= reach)
    }

    /// The marker that keeps an operand to its reach, unless that takes in all operators.
    fn above(&self, reach: u32) -> Option<Item> {
        self.0.get(self.taken(reach)).map(|(_, symbol)| Item::Above(Box::new(symbol.clone())))
    }
}

pub fn productions(
    mut rules: Vec<Rule>,
    start: &str,
    precedences: &Precedences,
    names: &mut Names,
) -> Vec<Production> {
    let places: BTreeMap<String, usize> =
        rules.iter().enumerate().map(|(place, rule)| (rule.name.text.clone(), place)).collect();
    let gathered: BTreeSet<usize> =
        (0..rules.len()).flat_map(|owner| gather(&mut rules, &places, owner)).collect();
    let level = |choice: &Choice| first_level(choice, &rules, &places, precedences);
    let levels: Vec<Vec<u32>> =
        rules.iter().map(|it| it.body.iter().map(level).collect()).collect();

    let mut helpers = Vec::new();
    let units: Vec<_> = (0..rules.len()).map(|owner| units(&rules, &places, owner)).collect();
    for (owner, levels) in levels.into_iter().enumerate() {
        let name = rules[owner].name.clone();
        let mut whole = None;
        let mut whole_name =
            || whole.get_or_insert_with(|| names.fresh(&format!("whole_{}", name.text))).clone();
        let ladder = rank(&mut rules[owner], levels, &mut whole_name);
        helpers.push(whole.map(|text| {
            Production::helper(
                Text { text, span: name.span },
                vec![vec![Item::Name(name.text.clone())]],
            )
        }));
        // `e: unary | e '+' e;  unary: '-' e %prec NEG;`
        for &unit in &units[owner] {
            for choice in rules[unit].body.iter_mut().filter(|it| it.ends_with(&name.text)) {
                let last = last_symbol(&choice.items);
                choice.items.splice(last..last, ladder.above(choice.reach()));
            }
        }
    }

    let leaves = rules.iter().flat_map(|rule| &rule.body).flat_map(|it| symbols(&it.items));
    let used: BTreeSet<String> =
        leaves.filter_map(Item::name).chain([start]).map(str::to_owned).collect();
    let mut productions: Vec<Production> = Vec::new();
    let mut orphans = Vec::new();
    for (place, (rule, helper)) in rules.into_iter().zip(helpers).enumerate() {
        let Declaration { mut before, name, options, body, after } = rule;
        orphans.append(&mut before);
        if gathered.contains(&place) && !used.contains(&name.text) {
            orphans.extend(after);
            continue;
        }
        let (body, before) = (prefer_shift(&name.text, body), std::mem::take(&mut orphans));
        productions.push(Declaration { before, name, options, body, after });
        productions.extend(helper);
    }
    productions.last_mut().expect("the start symbol stays").after.extend(orphans);
    productions
}

/// The other rules that are a whole `owner`, through alternatives of one symbol.
fn units(rules: &[Rule], places: &BTreeMap<String, usize>, owner: usize) -> BTreeSet<usize> {
    let (mut found, mut work) = (BTreeSet::from([owner]), vec![owner]);
    // Only a rule with operators has any to keep from an operand.
    let name = &rules[owner].name.text;
    let has_operators = rules[owner].body.iter().any(|it| it.begins_with(name));
    while let Some(place) = work.pop().filter(|_| has_operators) {
        let callees = rules[place].body.iter().filter_map(|it| places.get(it.unit()?));
        work.extend(callees.filter(|&&callee| found.insert(callee)));
    }
    found.remove(&owner);
    found
}

/// Operators can only be ranked within one production. So `e: sum | N;  sum: e '+' e;` becomes
/// `e: e '+' e | N;`. Gives the rules that were written out.
fn gather(rules: &mut [Rule], places: &BTreeMap<String, usize>, owner: usize) -> Vec<usize> {
    let name = rules[owner].name.text.clone();
    let holds_operators = |rule: &Rule| {
        rule.body.iter().any(|it| it.begins_with(&name) && it.unit().is_none())
            && !rule.body.iter().any(|it| it.begins_with(&rule.name.text))
    };
    let (mut body, mut gathered) = (Vec::new(), Vec::new());
    for choice in &rules[owner].body {
        match choice.unit().and_then(|unit| places.get(unit)) {
            Some(&place) if holds_operators(&rules[place]) => {
                let first = body.len();
                body.extend(rules[place].body.iter().cloned());
                body[first].items.extend(choice.items.iter().filter(|it| !it.reads()).cloned());
                gathered.push(place);
            }
            _ => body.push(choice.clone()),
        }
    }
    rules[owner].body = body;
    gathered
}

/// The level of the token after the first symbol. Where a rule stands there, its tokens count.
fn first_level(
    choice: &Choice,
    rules: &[Rule],
    places: &BTreeMap<String, usize>,
    precedences: &Precedences,
) -> u32 {
    let (mut work, mut seen) = (Vec::from_iter(symbols(&choice.items).nth(1)), BTreeSet::new());
    while let Some(symbol) = work.pop() {
        if let Some(precedence) = precedences.get(symbol) {
            return precedence.level;
        }
        let rule = symbol.name().and_then(|name| places.get(name)).filter(|&&it| seen.insert(it));
        let choices = rule.into_iter().flat_map(|&place| &rules[place].body);
        work.extend(choices.filter_map(|choice| symbols(&choice.items).next()));
    }
    TIGHTEST
}

/// Sorts and marks the operators of `rule`, whose alternatives have these `levels`. `whole_name`
/// names a production that is the rule and no more, for an operand that takes in all operators.
fn rank(rule: &mut Rule, levels: Vec<u32>, whole_name: &mut dyn FnMut() -> String) -> Ladder {
    let name = rule.name.text.as_str();
    let is_left = |choice: &Choice| choice.begins_with(name) && choice.unit().is_none();
    let mut ladder: Vec<(u32, Item)> = (rule.body.iter().zip(&levels))
        .filter(|(choice, _)| is_left(choice))
        .filter_map(|(it, &level)| {
            Some((level, symbols(&it.items).nth(1)?.without_field().clone()))
        })
        .collect();
    ladder.sort_by_key(|(level, _)| Reverse(*level));
    let ladder = Ladder(ladder);
    if ladder.0.is_empty() || !rule.body.iter().any(|choice| choice.ends_with(name)) {
        return ladder;
    }

    let mut ranked = Vec::new();
    for (mut choice, level) in std::mem::take(&mut rule.body).into_iter().zip(levels) {
        let (taken, mut marker) = (ladder.taken(choice.reach()), None);
        // A prefix operator stands right after the operators that its operand takes in.
        let place = match (is_left(&choice), choice.ends_with(name)) {
            (true, _) => 2 * ladder.taken(level),
            (false, true) => 2 * taken + 1,
            (false, false) => usize::MAX,
        };
        if is_left(&choice) && choice.ends_with(name) {
            let chains = choice.precedence.is_none_or(|it| it.associativity != Associativity::None);
            let last = last_symbol(&choice.items);
            if taken == ladder.taken(level + 1) {
                marker = if chains { None } else { Some("NONASSOC") };
            } else if taken == ladder.taken(level) {
                marker = Some("RIGHT");
            } else if let Some(above) = ladder.above(choice.reach()) {
                choice.items.insert(last, above);
            } else {
                *choice.items[last].without_field_mut() = Item::Name(whole_name());
            }
        }
        ranked.push((place, marker, choice));
    }

    // `NONASSOC` refuses to follow any operator of its level, which is too strict in a mixed one.
    let mixed: BTreeSet<usize> =
        ranked.iter().filter(|it| it.1 != Some("NONASSOC")).map(|it| it.0).collect();
    for (place, marker, _) in &mut ranked {
        marker.take_if(|marker| *marker == "NONASSOC" && mixed.contains(place));
    }

    // `SAME` passes an associativity on, so within a level those without one come first.
    ranked.sort_by_key(|(place, marker, _)| (*place, *marker));
    let mut previous = None;
    for (place, marker, mut choice) in ranked {
        let is_same = place.is_multiple_of(2) && previous.is_some_and(|(it, _)| it == place);
        let own = marker.filter(|_| previous != Some((place, marker)));
        let markers = Some("SAME").filter(|_| is_same).into_iter().chain(own);
        choice.items.splice(..0, markers.map(Item::Marker));
        previous = Some((place, marker));
        rule.body.push(choice);
    }
    ladder
}

fn last_symbol(items: &[Item]) -> usize {
    items.iter().rposition(Item::reads).expect("an operator has an operand")
}

/// yacc reads on where it could also end. So an empty alternative goes last, and `if x | if x else y`
/// becomes `if x [ else y ]`, which gives an `else` to the nearest `if`.
fn prefer_shift(name: &str, choices: Vec<Choice>) -> Vec<Alternative> {
    let has_operators = choices.iter().any(|choice| choice.begins_with(name));
    let is_operator = |it: &Choice| has_operators && (it.begins_with(name) || it.ends_with(name));
    let (operators, operands): (Vec<Choice>, _) = choices.into_iter().partition(is_operator);
    let mut operators: Vec<Alternative> = operators.into_iter().map(|it| it.items).collect();
    for later in 1..operators.len() {
        // Of two prefix operators, the shorter must come first for the inner one to get the `else`.
        let is_ranked = |it: &Alternative| it.iter().any(|item| matches!(item, Item::Marker(_)));
        let is_prefix = |it: &Alternative| symbols(it).next().and_then(Item::name) != Some(name);
        let pair = &mut operators[later - 1..=later];
        if extends(&pair[0], &pair[1]) && is_prefix(&pair[0]) && !pair.iter().any(is_ranked) {
            pair.swap(0, 1);
        }
    }
    let mut operands = factor(operands.into_iter().map(|it| it.items).collect());
    operands.sort_by_key(|items| symbols(items).next().is_none());
    operators.append(&mut operands);
    operators
}

/// Puts the alternatives that go on where another ends into an option at the end of that one.
fn factor(alternatives: Vec<Alternative>) -> Vec<Alternative> {
    let stem = |long: &Alternative| {
        let stems = alternatives.iter().enumerate().filter(|(_, short)| extends(long, short));
        stems.min_by_key(|(_, short)| symbols(short).count()).map(|(place, _)| place)
    };
    let stems: Vec<Option<usize>> = alternatives.iter().map(stem).collect();
    let mut factored = Vec::new();
    for (place, short) in alternatives.iter().enumerate().filter(|it| stems[it.0].is_none()) {
        let longer = alternatives.iter().zip(&stems).filter(|(_, stem)| **stem == Some(place));
        let rests = longer.map(|(long, _)| {
            let mut common = symbols(short).count();
            let mut rest = long.clone();
            rest.retain(|item| {
                let is_common = common > 0 && item.reads();
                common -= usize::from(is_common);
                !is_common
            });
            rest
        });
        let rests = factor(rests.collect());
        let option = Some(rests).filter(|it| !it.is_empty());
        let option = option.map(|rests| Item::Group(Repetition::Optional, rests));
        factored.push(short.iter().cloned().chain(option).collect());
    }
    factored
}

/// Whether `long` begins with all the symbols of `short`, which has some, and has more.
fn extends(long: &[Item], short: &[Item]) -> bool {
    let mut long = symbols(long);
    symbols(short).next().is_some()
        && symbols(short).all(|item| long.next() == Some(item))
        && long.next().is_some()
}
