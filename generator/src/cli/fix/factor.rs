//! Left factoring: brings alternatives to begin alike, and writes their common start once. On every
//! way through the result, the same code runs with the same values as before.

use super::code::{self, Names, Scope};
use super::editor::Editor;
use super::tree::{Alternative, Item, Kind, Leaf, Meaning, is_same_actual};
use crate::grammar::TokenSet;
use crate::source::Text;
use crate::syntax::{Actual, Repetition};

/// How many items may be opened on the way to a common start.
const MOST_OPENINGS: usize = 24;
/// How many of the alternatives that contend for a token are looked at one by one.
const MOST_CONTENDERS: usize = 32;

/// A common start, and what is left of the alternatives that share it.
pub struct Split {
    pub start: Vec<Item>,
    /// Each with the list and the place in it that it came from.
    pub rests: Vec<((usize, usize), Alternative)>,
}

impl Editor<'_> {
    /// Joins alternatives that can begin with one of `tokens`, or else operators that can.
    pub fn factor(
        &self,
        alternatives: &[Alternative],
        tokens: &TokenSet,
        among_operators: bool,
    ) -> Option<Vec<Alternative>> {
        let mut lists = [alternatives.to_vec()];
        let Split { mut start, rests } = match among_operators {
            true => {
                let wants = |it: &Alternative| {
                    it.begins_with(self.owner)
                        && !it.is_guarded()
                        && self.can_begin(&it.items[1..], tokens)
                };
                let places = (0..alternatives.len()).filter(|&place| wants(&alternatives[place]));
                let places: Vec<_> = places.map(|place| (0, place)).collect();
                self.find_split(&lists, &places)?
            }
            false => self.align(&mut lists, tokens)?,
        };
        let [mut alternatives] = lists;
        let (places, mut rests): (Vec<_>, Vec<_>) = rests.into_iter().unzip();
        let first = places[0].1;
        // An alternative that moves up must not overtake a guard that would have taken its token.
        let passed = &alternatives[first..places[places.len() - 1].1];
        let wanted = self.first(&start);
        if passed.iter().any(|it| it.is_guarded() && self.can_begin(&it.items, &wanted)) {
            return None;
        }

        // Where what follows begins as a rest does, the parser then takes that rest, as with `else`.
        rests.sort_by_key(|rest| self.is_nullable(&rest.items));
        start.push(Item::new(Repetition::Once, rests));
        alternatives[first].items = start;
        places[1..].iter().rev().for_each(|&(_, place)| drop(alternatives.remove(place)));
        Some(alternatives)
    }

    /// Opens first items until alternatives begin alike: two of one list, or one of each of two.
    pub fn align(&self, lists: &mut [Vec<Alternative>], tokens: &TokenSet) -> Option<Split> {
        // In brackets, a call of the production itself is a call like any other.
        let body = &self.rule(self.owner).body.alternatives;
        let is_operator = |it: &Alternative| it.begins_with(self.owner) && body.contains(it);
        for _ in 0..MOST_OPENINGS {
            let mut contenders = Vec::new();
            for (number, list) in lists.iter().enumerate() {
                let wanted = |it: &Alternative| {
                    !it.is_guarded() && !is_operator(it) && self.can_begin(&it.items, tokens)
                };
                let places = (0..list.len()).filter(|&place| wanted(&list[place]));
                contenders.extend(places.map(|place| (number, place)));
            }
            if contenders.len() < 2
                || contenders[contenders.len() - 1].0 - contenders[0].0 + 1 < lists.len()
            {
                return None;
            }
            if let Some(split) = self.find_split(lists, &contenders) {
                return Some(split);
            }
            contenders.truncate(MOST_CONTENDERS);
            let heads: Vec<&Item> = contenders
                .iter()
                .map(|&(list, place)| &lists[list][place])
                .filter_map(|it| Some(&it.items[it.head()?]))
                .collect();
            let mut ranked: Vec<_> =
                heads.iter().map(|it| self.rank(it, &heads)).zip(contenders).collect();
            ranked.sort_unstable();
            let (opened, (list, place)) = ranked.into_iter().find_map(|(_, (list, place))| {
                let alternative = &lists[list][place];

                Some((self.open(alternative, |it| self.can_begin(it, tokens))?, (list, place)))
            })?;
            lists[list].splice(place..=place, opened);
        }
        None
    }

    /// The lower, the sooner it is opened. What another head can begin with may be the common start.
    fn rank(&self, head: &Item, heads: &[&Item]) -> usize {
        let Some(callee) = head.callee() else {
            return head.group().map_or(usize::MAX, |group| if group.is_loop() { 2 } else { 0 });
        };
        let others = heads.iter().filter(|other| other.callee() != Some(callee));
        let mut calls = others.flat_map(|other| self.leading_calls(std::slice::from_ref(other)));
        if calls.any(|other| self.left_corners(other).contains(&callee)) { 3 } else { 1 }
    }

    fn find_split(&self, lists: &[Vec<Alternative>], places: &[(usize, usize)]) -> Option<Split> {
        let split = |members: &[(usize, usize)]| {
            let mut rests: Vec<_> = members.iter().map(|it| lists[it.0][it.1].clone()).collect();
            let start = self.common_start(&mut rests)?;
            Some(Split { start, rests: members.iter().copied().zip(rests).collect() })
        };
        let head = |&(list, place): &(usize, usize)| {
            let alternative = &lists[list][place];
            alternative.head().map(|head| &alternative.items[head])
        };
        let meaning =
            |place: &(usize, usize)| head(place).and_then(Item::leaf).and_then(Leaf::meaning);
        (0..places.len().min(MOST_CONTENDERS)).find_map(|index| {
            let leader = &places[index];
            let is_alike = |it: &&(usize, usize)| {
                head(it) == head(leader) || meaning(it).is_some() && meaning(it) == meaning(leader)
            };
            let all: Vec<_> = places[index..].iter().filter(is_alike).copied().collect();
            let spans_lists = |members: &[(usize, usize)]| {
                members.len() > 1 && members[members.len() - 1].0 - leader.0 + 1 == lists.len()
            };
            if !spans_lists(&all) {
                return None;
            } else if let Some(split) = split(&all) {
                return Some(split);
            }
            let (mut members, mut found) = (vec![*leader], None);
            for &other in all[1..].iter().take(MOST_CONTENDERS) {
                members.push(other);
                match split(&members) {
                    Some(split) => found = Some(split),
                    None => drop(members.pop()),
                }
            }
            found.filter(|_| spans_lists(&members))
        })
    }

    /// Takes as much as it can off the start of all `rests`; at least one item that reads tokens.
    fn common_start(&self, rests: &mut Vec<Alternative>) -> Option<Vec<Item>> {
        let mut start = Vec::new();
        loop {
            let first = rests[0].items.first().filter(|item| is_whole(item)).cloned();
            if let Some(item) =
                first.filter(|it| rests.iter().all(|rest| rest.items.first() == Some(it)))
            {
                rests.iter_mut().for_each(|rest| drop(rest.items.remove(0)));
                start.push(item);
            } else if let Some((item, shorter)) = self.common_symbol(rests) {
                *rests = shorter;
                start.push(item);
            } else {
                return start.iter().any(|item| !item.is_action()).then_some(start);
            }
        }
    }

    /// For alternatives that begin with one symbol, but after actions or with outputs of their own.
    fn common_symbol(&self, alternatives: &[Alternative]) -> Option<(Item, Vec<Alternative>)> {
        let mut rests: Vec<_> =
            alternatives.iter().map(|it| self.delay(it)).collect::<Option<_>>()?;
        let heads: Vec<Item> = rests.iter_mut().map(|rest| rest.items.remove(0)).collect();
        let heads: Vec<&Leaf> = heads.iter().map(Item::leaf).collect::<Option<_>>()?;
        let fullest = *heads.iter().rev().max_by_key(|head| head.actuals().len())?;
        let Kind::Symbol { meaning, name, actuals } = &fullest.kind else { return None };
        if heads.iter().any(|head| head.meaning() != Some(*meaning)) {
            return None;
        }

        let mut shared = actuals.clone();
        let mut statements = vec![Vec::new(); heads.len()];
        for position in 0..shared.len() {
            let given: Vec<_> = heads.iter().map(|head| head.actuals().get(position)).collect();
            if given.iter().all(|it| it.is_some_and(|it| is_same_actual(it, &actuals[position]))) {
                continue;
            }
            // An action cannot stand in for `push` or `some`, which also declare their variable.
            let is_plain = |actual: &&Actual| matches!(actual, Actual::Let(_) | Actual::Out(_));
            if !self.setting.is_rust || !given.iter().flatten().all(is_plain) {
                return None;
            }
            let variable = shared_variable(&given, &heads, &rests, &shared[..position]);
            for (actual, statements) in given.iter().zip(&mut statements) {
                statements.extend(actual.and_then(|actual| receive(actual, &variable)));
            }
            shared[position] = Actual::Let(Text { text: variable, ..Text::default() });
        }
        for (rest, statements) in rests.iter_mut().zip(statements).filter(|it| !it.1.is_empty()) {
            rest.items.insert(0, Leaf::action(statements.join(" ")).into());
        }
        let is_as_written =
            shared.iter().zip(actuals).all(|(one, other)| is_same_actual(one, other));
        let symbol =
            if is_as_written { fullest.clone() } else { Leaf::symbol(*meaning, name, shared) };
        Some((Leaf { origin: heads[0].origin, ..symbol }.into(), rests))
    }

    /// With the actions at its start moved behind the symbol after them, if none can tell.
    pub fn delay(&self, alternative: &Alternative) -> Option<Alternative> {
        let head = alternative.head()?;
        let (actions, symbol) = (&alternative.items[..head], &alternative.items[head..=head]);
        let meaning = symbol[0].leaf()?.meaning()?;
        if head > 0 {
            let runs_code = self.setting.has_pragma_actions
                || matches!(meaning, Meaning::Call(callee) if !self.is_inert(callee));
            let is_movable =
                |code: &str| code::is_pure(code) || !runs_code && !code::sees_tokens(code);
            let mut code = actions.iter().filter_map(Item::leaf).flat_map(code::pieces);
            let is_apart = code::all_names(actions).is_disjoint(&code::all_names(symbol));
            if !self.setting.is_rust
                || !is_apart
                || !code.all(is_movable)
                || code::is_anchored(actions)
            {
                return None;
            }
        }
        Some(alternative.with([symbol, actions, &alternative.items[head + 1..]].concat()))
    }
}

/// An action that opens a block for a later one to close cannot be parted from that one.
fn is_whole(item: &Item) -> bool {
    item.leaf().is_none_or(|leaf| code::pieces(leaf).into_iter().all(code::is_balanced))
}

/// A name for an output that alternatives receive in different ways. It hides nothing from any.
fn shared_variable(
    given: &[Option<&Actual>],
    heads: &[&Leaf],
    rests: &[Alternative],
    earlier: &[Actual],
) -> String {
    let is_free = |name: &str| {
        let mut alternatives = given.iter().zip(heads).zip(rests);
        alternatives.all(|((own, head), rest)| {
            let binds_it = matches!(own, Some(Actual::Let(it)) if it.text == name);
            let is_own = |it: &Actual| own.is_some_and(|own| std::ptr::eq(own, it));
            let outputs = head.actuals().iter().filter(|it| it.is_output());
            let actuals = outputs.filter(|it| !(binds_it && is_own(it))).chain(earlier);
            let mentioned: Names = actuals.flat_map(|it| code::mentions(&it.code().text)).collect();
            !mentioned.contains(name) && (binds_it || !Scope::of(&rest.items).uses.contains(name))
        })
    };
    let written = given.iter().flatten().filter(|actual| matches!(actual, Actual::Let(_)));
    let written = written.map(|it| it.code().text.clone()).filter(|it| code::is_variable(it));
    let made_up = ["value".to_owned()].into_iter().chain((2..).map(|it| format!("value{it}")));
    written.chain(made_up).find(|name| is_free(name)).expect("there is no end of names")
}

/// The statement that hands `variable` to an output, unless that needs none.
pub fn receive(actual: &Actual, variable: &str) -> Option<String> {
    match actual {
        Actual::Let(pattern) if pattern.text == "_" => None,
        _ if actual.code().text == variable => None,
        Actual::Let(pattern) => Some(format!("let {} = {variable};", pattern.text)),
        _ => Some(format!("{} = {variable};", actual.code().text)),
    }
}
