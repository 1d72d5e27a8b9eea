//! What the branches of a conflict ask of the calls around them: flags with certain values, and a
//! rank that admits their operator. Examples are sought only under calls that grant it.

use crate::analysis::Calls;
use crate::grammar::{Condition, Grammar, StateId, Step};

/// The default asks nothing.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Demand {
    /// The flags that must be `false`, and those that must be `true`, as bits.
    flags: [u32; 2],
    /// The level of an operator, where an `ABOVE` could shut it out.
    operator: Option<u32>,
}

impl Demand {
    /// For both `branches` of `choice` to be open.
    pub fn of(grammar: &Grammar, calls: &Calls, choice: StateId, branches: [usize; 2]) -> Demand {
        let all = &grammar[choice].choice().expect("a conflict is at a choice").branches;
        let branches = branches.map(|branch| &all[branch]);
        let mut demand = Demand::default();
        for condition in branches.iter().flat_map(|branch| &branch.conditions) {
            if let Condition::Flag { index, value, .. } = *condition {
                demand.flags[usize::from(value)] |= 1 << index;
            }
        }
        let owner = grammar[choice].owner.expect("a choice is in a production");
        let is_ranked =
            |call: &StateId| matches!(grammar[*call].step, Step::Call { level: 1.., .. });
        let levels = branches.iter().map(|branch| branch.level).filter(|&level| level > 0);
        demand.operator =
            levels.min().filter(|_| calls.callers[owner.index()].iter().any(is_ranked));
        demand
    }

    /// What is left to ask of the production in which `call` stands; `None` if the call refuses.
    pub fn through(self, grammar: &Grammar, call: StateId) -> Option<Demand> {
        let state = &grammar[call];
        if let (Some(operator), &Step::Call { level, .. }) = (self.operator, &state.step)
            && level > operator
        {
            return None;
        }
        let (mut outer, mut constants) = (Demand::default(), self.flags);
        for &(from, to) in &state.flags.copied {
            for (value, constants) in constants.iter_mut().enumerate() {
                outer.flags[value] |= (self.flags[value] >> to & 1) << from;
                *constants &= !(1 << to);
            }
        }
        let is_granted =
            constants[0] & state.flags.set == 0 && constants[1] & !state.flags.set == 0;
        is_granted.then_some(outer)
    }
}
