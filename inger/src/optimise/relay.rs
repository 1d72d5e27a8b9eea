//! Where a round of a loop loads what the round before has stored, as in `a[i] = a[i - 1] + x`, the
//! value is passed on in a register, and need not wait for memory.

use super::Context;
use super::alias::{Access, Aliases};
use super::linear::{Factor, Sums};
use super::nest::{Counter, Nest};
use crate::ir::{Binary, Cell, Function, Inst, Op, Type, Unary, Value};

/// How many of the first instructions of a round are looked at.
const LONGEST_SEARCH: usize = 64;

pub fn relay_stores(function: &mut Function, nest: &Nest, context: Context) -> bool {
    let (mut facts, mut changed) = (None, false);
    for id in nest.loops.outermost_first().filter(|&id| nest.loops.is_innermost(id)) {
        let Some(counter) =
            nest.counters(function, id).find(|it| function.ty(it.param) == Type::Ptr)
        else {
            continue;
        };
        let effects = function.blocks[counter.back.from]
            .insts
            .iter()
            .filter(|&&inst| function.op(inst).has_effect());
        let effects: Vec<Value> = effects.copied().collect();
        if effects.is_empty() || effects.len() > LONGEST_SEARCH {
            continue;
        }
        let (aliases, homes) =
            facts.get_or_insert_with(|| (Aliases::new(function, context), function.homes()));
        let is_fixed = |value| homes.get(value).is_some_and(|&home| !nest.loops.contains(id, home));
        let sums = Sums { counter: &counter, is_fixed: &is_fixed };
        let firsts = function.blocks[counter.header].insts.iter().take(LONGEST_SEARCH);
        let firsts: Vec<Value> =
            firsts.copied().take_while(|&inst| !function.op(inst).is_call()).collect();
        let mut stores = Vec::new();
        for inst in firsts {
            if let Op::Store(cell, address, _) = function.op(inst) {
                stores.push(Access::new(function, cell, address));
            }
            if let Op::Load(cell, address) = function.op(inst)
                && !matches!(cell, Cell::Vector(..))
                && let load = Access::new(function, cell, address)
                && !stores.iter().any(|&store| aliases.may_overlap(store, load))
                && let Some(Factor::Number(factor)) = sums.factor(function, load.base, false)
                && let Some(ahead) =
                    factor.checked_mul(counter.step).and_then(|step| step.checked_add(load.offset))
                && let Some(stored) =
                    last_stored(function, aliases, &effects, Access { offset: ahead, ..load })
            {
                let address = sums.value_at(function, address, counter.first);
                relay(function, &counter, inst, Op::Load(cell, address), stored);
                changed = true;
            }
        }
    }
    changed
}

/// What a place holds after some instructions, if one of them tells.
fn last_stored(
    function: &Function,
    aliases: &Aliases,
    effects: &[Value],
    place: Access,
) -> Option<Value> {
    for &inst in effects.iter().rev() {
        let Op::Store(cell, address, value) = function.op(inst) else { return None };
        let store = Access::new(function, cell, address);
        if aliases.may_overlap(store, place) {
            return (store == place).then_some(value);
        }
    }
    None
}

/// Makes a parameter of the loop stand in for a load.
fn relay(function: &mut Function, counter: &Counter, load: Value, first_load: Op, stored: Value) {
    let Inst { ty, location, .. } = function.values[load];
    let first = function.append(counter.entry.from, first_load, ty, location);
    let param = function.add_param(counter.header, ty);
    for (way, argument) in [(counter.entry, first), (counter.back, stored)] {
        function.blocks[way.from].edges[way.edge].arguments.push(argument);
    }
    function.values[load].op = match first_load {
        Op::Load(Cell::Byte, _) => Op::Binary(Binary::And, param, function.constant(ty, 0xff)),
        _ => Op::Unary(Unary::Copy, param),
    };
}
