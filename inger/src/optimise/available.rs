//! What is known to be in memory at one point of a function: the latest few loads and stores that
//! nothing since can have overwritten.

use super::alias::{Access, Aliases, Object};
use crate::ir::Value;

/// Beyond so many, the oldest are forgotten. That bounds the time, and the registers that they take.
const MOST_KNOWN: usize = 16;

#[derive(Clone, Default)]
pub struct Available(Vec<(Access, Value)>);

impl Available {
    pub fn get(&self, access: Access) -> Option<Value> {
        self.0.iter().find(|known| known.0 == access).map(|known| known.1)
    }

    pub fn learn(&mut self, access: Access, value: Value) {
        if self.0.len() == MOST_KNOWN {
            self.0.remove(0);
        }
        self.0.push((access, value));
    }

    pub fn overwrite(&mut self, access: Access, aliases: &Aliases) {
        self.0.retain(|known| !aliases.may_overlap(known.0, access));
    }

    pub fn overwrite_all_of(&mut self, object: Object, aliases: &Aliases) {
        self.0.retain(|known| !aliases.may_be_one(known.0.object, object));
    }

    /// Even what a call cannot change is cheaper to load again than to keep across it.
    pub fn forget_all(&mut self) {
        self.0.clear();
    }

    pub fn intersect(&mut self, other: &Available) {
        self.0.retain(|known| other.0.contains(known));
    }
}
