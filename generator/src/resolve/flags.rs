//! Finds the `bool` inputs whose value follows from the open calls alone, so that `IF(flag)` needs
//! no Rust. An input is a flag if every call passes `true`, `false` or a flag of its own.

use super::names::{Meaning, Names};
use crate::grammar::{FlagArguments, ProductionId};
use crate::read::lexeme::lexemes;
use crate::read::variables;
use crate::sorted::SortedSet;
use crate::source::Text;
use crate::syntax::{self, Actual, Item, ItemKind, Production, Symbol};

/// A frame keeps its flags in one word.
const MOST_FLAGS: usize = 32;

/// An input: its production, and its place among the formal attributes.
type Input = (usize, usize);

pub struct Flags<'a> {
    written: &'a [&'a Production],
    /// By production: the places of its flags among the formal attributes.
    places: Vec<Vec<usize>>,
}

impl<'a> Flags<'a> {
    /// `leaves` has the items of each production, at any depth.
    pub fn new(
        syntax: &syntax::Grammar,
        written: &'a [&'a Production],
        leaves: &[Vec<&Item>],
        names: &Names,
    ) -> Flags<'a> {
        let is_entry = |name: &Text| {
            name.text == syntax.name.text || syntax.entries.iter().any(|it| it.text == name.text)
        };
        let mut flags = SortedSet::default();
        for (id, production) in written.iter().enumerate().filter(|it| !is_entry(&it.1.name)) {
            let candidates = production.formals.iter().enumerate().filter(|(_, formal)| {
                !formal.is_output
                    && formal.ty.text == "bool"
                    && formal.variable() == formal.name.text
                    && !is_shadowed(&formal.name.text, production, &leaves[id])
            });
            flags.extend(candidates.take(MOST_FLAGS).map(|(place, _)| (id, place)));
        }

        let mut handed_on: Vec<(Input, Input)> = Vec::new();
        for (caller, item) in
            (0..).zip(leaves).flat_map(|(id, all)| all.iter().map(move |it| (id, it)))
        {
            let ItemKind::Symbol { symbol: Symbol::Name(name), actuals, .. } = &item.kind else {
                continue;
            };
            let Some(Meaning::Production(callee)) = names.get(&name.text) else { continue };
            for place in 0..written[callee.index()].formals.len() {
                let value = actuals.get(place).map_or("", |actual| &actual.code().text);
                match place_of(written[caller], value) {
                    Some(own) => handed_on.push(((caller, own), (callee.index(), place))),
                    None if value == "true" || value == "false" => {}
                    None => _ = flags.remove(&(callee.index(), place)),
                }
            }
        }
        while let Some((_, lost)) =
            handed_on.iter().find(|(from, to)| !flags.contains(from) && flags.contains(to))
        {
            flags.remove(lost);
        }

        // A flag that no `IF` ever tests would only cost time.
        let mut tested = SortedSet::default();
        for (id, items) in leaves.iter().enumerate() {
            tested.extend(items.iter().filter_map(|item| {
                let ItemKind::Resolver(condition) = &item.kind else { return None };
                Some((id, place_of(written[id], split_negation(&condition.text).0)?))
            }));
        }
        tested.retain(|input| flags.contains(input));
        while let Some((from, _)) =
            handed_on.iter().find(|(from, to)| tested.contains(to) && !tested.contains(from))
        {
            tested.insert(*from);
        }

        let mut places = vec![Vec::new(); written.len()];
        tested.into_iter().for_each(|(id, place)| places[id].push(place));
        Flags { written, places }
    }

    /// The flag that `condition` tests, and the value that it wants.
    pub fn test(&self, owner: ProductionId, condition: &Text) -> Option<(u8, bool)> {
        let (name, value) = split_negation(&condition.text);
        Some((self.index(owner, name)?, value))
    }

    pub fn arguments(
        &self,
        caller: ProductionId,
        callee: ProductionId,
        actuals: &[Actual],
    ) -> FlagArguments {
        let mut arguments = FlagArguments::default();
        for (flag, &place) in (0..).zip(&self.places[callee.index()]) {
            let value = &actuals[place].code().text;
            match self.index(caller, value) {
                Some(own) => arguments.copied.push((own, flag)),
                None => arguments.set |= u32::from(value == "true") << flag,
            }
        }
        arguments
    }

    fn index(&self, owner: ProductionId, name: &str) -> Option<u8> {
        let place = place_of(self.written[owner.index()], name)?;
        self.places[owner.index()].iter().position(|&it| it == place).map(|index| index as u8)
    }
}

fn place_of(production: &Production, name: &str) -> Option<usize> {
    production.formals.iter().position(|formal| formal.name.text == name)
}

/// `!flag` gives the name and false.
fn split_negation(condition: &str) -> (&str, bool) {
    condition.strip_prefix('!').map_or((condition, true), |name| (name.trim_start(), false))
}

fn is_shadowed(name: &str, production: &Production, leaves: &[&Item]) -> bool {
    let declares = |action: &Text| variables::declared(&action.text).contains(&name);
    let binds = |actual: &Actual| {
        actual.is_output() && lexemes(&actual.code().text).any(|it| it.text == name)
    };
    production.locals.iter().any(declares)
        || leaves.iter().any(|item| match &item.kind {
            ItemKind::Action(action) => declares(action),
            ItemKind::Symbol { actuals, .. } => actuals.iter().any(binds),
            _ => false,
        })
}
