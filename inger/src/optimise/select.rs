//! If-conversion: a branch whose short arms only choose between values becomes a `Select`, which
//! cannot be mispredicted. Both arms are then computed, so they must be cheap and harmless. They
//! may both store to one place, and may choose the lesser or the greater of two floats.

use super::Context;
use super::alias::{Aliases, object};
use super::jumps::seen_from;
use super::range::index_of;
use super::search::steers_search;
use crate::ir::{
    Binary, Block, BlockId, Cell, Condition, Edge, Exit, Function, IdVec, Op, Type, Unary, Value,
    Values,
};

/// The most instructions in both arms, with the selections.
const MOST_INSTRUCTIONS: usize = 5;
/// How many operations are looked through to see how an address is computed.
const DEEPEST_ADDRESS: u32 = 6;

/// One way on from a branch.
struct Arm {
    /// The block whose instructions can run ahead, but for its one store.
    block: Option<BlockId>,
    store: Option<(Cell, Value)>,
    /// Where it then passes its values. `None` is the caller.
    target: Option<BlockId>,
    /// After those that it passes comes the one that it stores.
    values: Values,
}

/// Blocks are in reverse postorder. The last come first, so that an arm may hold a selection.
pub fn convert_branches(function: &mut Function, context: Context) -> bool {
    let entries = function.entry_counts();
    let (mut aliases, mut indices, mut changed) = (None, None, false);
    for id in function.blocks.ids().rev() {
        let Block { exit: Exit::Branch(test), edges, exit_location, .. } = &function.blocks[id]
        else {
            continue;
        };
        let (test, location) = (*test, *exit_location);
        let [mut then, mut otherwise] = [0, 1].map(|edge| arm(function, &entries, &edges[edge]));
        store_either_way(function, id, test, [&mut then, &mut otherwise], |address| {
            let aliases = aliases.get_or_insert_with(|| Aliases::new(function, context));
            aliases.is_own(object(function, address))
        });
        if then.target != otherwise.target
            || !store_alike(function, &then, &otherwise)
            || !pays(function, test, &then, &otherwise)
            || steers_search(function, test, [&then.values, &otherwise.values], &mut indices)
        {
            continue;
        }
        for block in [then.block, otherwise.block].into_iter().flatten() {
            let mut insts = std::mem::take(&mut function.blocks[block]).insts;
            insts.retain(|&inst| !function.op(inst).has_effect());
            function.blocks[id].insts.extend(insts);
        }
        let choose = |(a, b)| match choice(function, test, a, b) {
            Some(op) if a != b => function.append(id, op, function.ty(a), location),
            _ => a,
        };
        let mut arguments: Values =
            then.values.into_iter().zip(otherwise.values).map(choose).collect();
        if let Some((cell, address)) = then.store {
            let stored = arguments.pop().expect("the stored value is the last");
            function.append(id, Op::Store(cell, address, stored), Type::Void, location);
        }
        let block = &mut function.blocks[id];
        match then.target {
            Some(target) => block.set_jump(Edge { target, arguments }),
            None => (block.exit, block.edges) = (Exit::Return(arguments.pop()), Default::default()),
        }
        changed = true;
    }
    changed
}

fn arm(function: &Function, entries: &IdVec<BlockId, u32>, edge: &Edge) -> Arm {
    let next = &function.blocks[edge.target];
    let mut others =
        next.insts.iter().filter(|&&inst| !is_cheap(function, inst)).map(|&inst| function.op(inst));
    let (is_harmless, store, stored) = match others.next() {
        None => (true, None, None),
        Some(Op::Store(cell, address, value)) => {
            (others.next().is_none(), Some((cell, address)), Some(value))
        }
        Some(_) => (false, None, None),
    };
    let can_run_ahead = entries[edge.target] == 1 && next.params.is_empty() && is_harmless;
    let block = can_run_ahead.then_some(edge.target);
    match next.exit {
        Exit::Jump if can_run_ahead => {
            let values = next.edges[0].arguments.iter().copied().chain(stored).collect();
            Arm { block, store, target: Some(next.edges[0].target), values }
        }
        Exit::Return(result) if can_run_ahead || next.insts.is_empty() => {
            let result = result.map(|result| seen_from(function, edge, result));
            Arm { block, store, target: None, values: result.into_iter().chain(stored).collect() }
        }
        _ => Arm {
            block: None,
            store: None,
            target: Some(edge.target),
            values: edge.arguments.clone(),
        },
    }
}

/// Where one arm overwrites an element that the test has loaded, the other comes to store it back.
/// It must be a new element in each round, or the next load would wait for that store.
fn store_either_way(
    function: &Function,
    block: BlockId,
    test: Value,
    [then, otherwise]: [&mut Arm; 2],
    is_own: impl FnOnce(Value) -> bool,
) {
    let ((cell, address), idle) = match (then.store, otherwise.store) {
        (Some(store), None) => (store, otherwise),
        (None, Some(store)) => (store, then),
        _ => return,
    };
    let Op::Compare(_, a, b) = function.op(test) else { return };
    let backward = function.blocks[block].insts.iter().rev().copied();
    let old = backward
        .take_while(|&inst| !function.op(inst).has_effect())
        .find(|&inst| [a, b].contains(&inst) && function.op(inst) == Op::Load(cell, address));
    let base = function.with_number(Binary::Add, address).map_or(address, |sum| sum.0);
    let Op::Binary(Binary::Add, _, offset) = function.op(base) else { return };
    let moves_on = |(index, _)| function.blocks[block].params.contains(&index);
    if let Some(old) =
        old.filter(|_| index_of(function, offset).is_some_and(moves_on) && is_own(address))
    {
        idle.store = Some((cell, address));
        idle.values.push(old);
    }
}

fn store_alike(function: &Function, then: &Arm, otherwise: &Arm) -> bool {
    match (then.store, otherwise.store) {
        (Some(a), Some(b)) => a.0 == b.0 && are_equal(function, a.1, b.1, DEEPEST_ADDRESS),
        (a, b) => a == b,
    }
}

/// Whether two values are computed alike from the same ones.
fn are_equal(function: &Function, a: Value, b: Value, depth: u32) -> bool {
    let equal = |a, b| depth > 0 && are_equal(function, a, b, depth - 1);
    match (function.op(a), function.op(b)) {
        _ if a == b => true,
        (Op::Unary(op, a), Op::Unary(other, b)) => op == other && equal(a, b),
        (Op::Binary(op, a, x), Op::Binary(other, b, y)) => {
            op == other && equal(x, y) && equal(a, b)
        }
        _ => false,
    }
}

/// The operation that gives `a` if the test holds, and else `b`.
fn choice(function: &Function, test: Value, a: Value, b: Value) -> Option<Op> {
    if function.ty(a) != Type::Float {
        return Some(Op::Select(test, a, b));
    }
    let (lesser, greater) = match function.op(test) {
        Op::Compare(Condition::Less, x, y) | Op::Compare(Condition::Greater, y, x) => (x, y),
        _ => return None,
    };
    // `x < 0.0` says the same as `x < -x`.
    let negates =
        function.op(greater) == Op::Const(0) && function.op(a) == Op::Unary(Unary::Negate, lesser);
    if (a, b) == (lesser, greater) {
        Some(Op::Binary(Binary::Minimum, a, b))
    } else {
        (b == lesser && (a == greater || negates)).then_some(Op::Binary(Binary::Maximum, a, b))
    }
}

fn pays(function: &Function, test: Value, then: &Arm, otherwise: &Arm) -> bool {
    let mut choices = then.values.iter().zip(&otherwise.values).filter(|(a, b)| a != b);
    // The store and its address are needed either way.
    let is_extra = |inst: &&Value| {
        then.store.is_none() || !matches!(function.ty(**inst), Type::Ptr | Type::Void)
    };
    let size = |arm: &Arm| {
        arm.block.map_or(0, |block| function.blocks[block].insts.iter().filter(is_extra).count())
    };
    // A switch that waits for a selection costs more than the branch, which helps to predict it.
    let feeds_switch =
        then.target.is_some_and(|target| matches!(function.blocks[target].exit, Exit::Switch(..)));
    // Nor should a store wait for two loads in a row, while a branch would let the next ones begin.
    let is_slow = then.store.is_some() && loads_in_a_row(function, test, DEEPEST_ADDRESS) > 1;
    !feeds_switch
        && !is_slow
        && size(then) + size(otherwise) + choices.clone().count() <= MOST_INSTRUCTIONS
        && choices.all(|(&a, &b)| choice(function, test, a, b).is_some())
}

fn loads_in_a_row(function: &Function, value: Value, depth: u32) -> u32 {
    let mut most = 0;
    match function.op(value) {
        Op::Call(..) => {}
        Op::Load(_, address) if function.op(address).is_leaf() => return 0,
        _ if depth == 0 => {}
        _ => function
            .for_each_operand(value, |it| most = most.max(loads_in_a_row(function, it, depth - 1))),
    }
    most + u32::from(matches!(function.op(value), Op::Load(..)))
}

fn is_cheap(function: &Function, inst: Value) -> bool {
    match function.op(inst) {
        Op::Unary(Unary::Negate, _) | Op::Binary(Binary::Minimum | Binary::Maximum, ..) => true,
        _ if function.ty(inst) == Type::Float => false,
        Op::Unary(op, _) => op != Unary::FloatToInt,
        Op::Binary(op, ..) => {
            !matches!(op, Binary::Divide | Binary::Remainder | Binary::DivideNatural)
        }
        Op::Compare(..) | Op::Select(..) => true,
        _ => false,
    }
}
