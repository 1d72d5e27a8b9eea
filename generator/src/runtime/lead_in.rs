//! Finds the few tokens that would make an opening bracket fit, so that a repair need not drop it and
//! leave its closer behind. Where only statements can stand, `{ b = c; }` is led in by `if x`.

use std::collections::VecDeque;

use super::tables::{ArmId, Role, StateId, Step, Tables};

const LONGEST: usize = 5;
const MOST: usize = 4;

/// The shortest ways from one of `starts`, within its production, to places that read `opener`.
pub fn lead_ins(tables: &Tables<'_>, starts: &[StateId], opener: u16) -> Vec<Vec<u16>> {
    // By the length of the way so far.
    let mut work: [VecDeque<(StateId, Vec<u16>)>; LONGEST + 1] = Default::default();
    work[0].extend(starts.iter().map(|&state| (state, Vec::new())));
    let (mut found, mut seen) = (Vec::new(), vec![false; tables.states.len()]);
    while let Some((state, way)) = work.iter_mut().find_map(VecDeque::pop_front) {
        if std::mem::replace(&mut seen[state.0 as usize], true) || found.len() == MOST {
            continue;
        }
        let mut go = |state: StateId, kinds: &[u16]| {
            let is_spelled = kinds.iter().all(|&kind| tables.role(kind) != Role::BuiltIn);
            if let Some(queue) = work.get_mut(way.len() + kinds.len()).filter(|_| is_spelled) {
                queue.push_back((state, [&way, kinds].concat()));
            }
        };
        match tables.step(state) {
            Step::Read { kind, .. } if kind == opener => found.push(way),
            Step::Read { kind, next } => go(next, &[kind]),
            Step::Call { callee, next, .. } => {
                go(tables.entry(callee), &[]);
                go(next, &shortest(tables, tables.entry(callee)));
            }
            Step::Choose { arms: (first, end), fallback, .. } => {
                (first.0..end.0).for_each(|arm| go(tables.arm(ArmId(arm)).target, &[]));
                go(fallback, &[]);
            }
            Step::Return => {}
        }
    }
    found.dedup();
    found
}

/// The shortest sentence of the production at `entry`, cut off once it is too long to lead in.
fn shortest(tables: &Tables<'_>, entry: StateId) -> Vec<u16> {
    let (mut kinds, mut work) = (Vec::new(), vec![entry]);
    while let Some(state) = work.pop().filter(|_| kinds.len() <= LONGEST) {
        match tables.step(state) {
            Step::Read { kind, next } => {
                kinds.push(kind);
                work.push(next);
            }
            Step::Call { callee, next, .. } => work.extend([next, tables.entry(callee)]),
            Step::Choose { fallback, .. } => work.push(fallback),
            Step::Return => {}
        }
    }
    kinds
}
