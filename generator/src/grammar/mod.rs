//! The grammar as resolved: names have become ids, and direct left recursion has become a loop.
//!
//! Each production stands here twice: as a tree with its host code, which the emitter follows, and
//! as states of a graph, on which every analysis works and from which the tables are made.

mod expansions;
mod lexicon;
mod production;
mod regex;
mod state;
mod token_set;

pub use expansions::{Expansion, Expansions};
pub use lexicon::{
    Comment, Definition, Exit, Fate, Indentation, Lexicon, Mode, Pattern, Precedence, Rule,
    Spelling, Terminal, TerminalId,
};
pub use production::{Alternative, Group, Item, Operator, Production, ProductionId};
pub use regex::{Regex, contains};
pub use state::{Branch, Choice, Condition, FlagArguments, Guard, GuardKind, State, StateId, Step};
pub use token_set::TokenSet;

pub use crate::runtime::modes::Change;
pub use crate::syntax::{Gap, Label, NodeRule, Repetition};

use crate::sorted::SortedMap;
use crate::source::Text;

#[derive(Debug)]
pub struct Grammar {
    pub name: Text,
    /// Host code that stands outside the productions.
    pub items: Vec<Text>,
    pub lexicon: Lexicon,
    /// In the order of the source, and then the instances of templates that are productions.
    pub productions: Vec<Production>,
    pub states: Vec<State>,
    /// The field of each terminal, `ANY` and call that has one, or that stands in a group with one.
    pub fields: SortedMap<StateId, Text>,
    /// The start symbol, then the `ENTRY` symbols. Empty only after an error.
    pub entries: Vec<Entry>,
    pub expansions: Expansions,
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub production: ProductionId,
    /// Calls the production, and goes on to a state that takes `EOF`.
    pub state: StateId,
}

impl Grammar {
    pub fn productions(&self) -> impl Iterator<Item = (ProductionId, &Production)> {
        (0..).map(ProductionId).zip(&self.productions)
    }

    pub fn states(&self) -> impl Iterator<Item = (StateId, &State)> {
        (0..).map(StateId).zip(&self.states)
    }

    /// The group whose alternatives are the branches of `choice`.
    pub fn group_of(&self, choice: StateId) -> Option<&Group> {
        self[self[choice].owner?].groups().into_iter().find(|group| group.choice == Some(choice))
    }

    pub fn choices(&self) -> impl Iterator<Item = (StateId, &Choice)> {
        self.states().filter_map(|(id, state)| Some((id, state.choice()?)))
    }
}

impl std::ops::Index<ProductionId> for Grammar {
    type Output = Production;

    fn index(&self, id: ProductionId) -> &Production {
        &self.productions[id.index()]
    }
}

impl std::ops::Index<StateId> for Grammar {
    type Output = State;

    fn index(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }
}
