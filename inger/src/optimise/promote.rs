//! Turns each stack slot that is only loaded and stored, whole, into SSA values. Parameters go to
//! the iterated dominance frontier of its stores (Cytron et al.), within the variable's scope.
//!
//! Many variables and many edges would need their product in arguments, so there is a budget.
//! A variable for which none is left stays in memory.

use super::Context;
use crate::flow::{Dominators, Graph, Lists, Visit, sort_blocks};
use crate::ir::{Binary, BlockId, Cell, Function, IdVec, Inst, Op, SlotId, Type, Value};

/// The steps that a variable may take for each of its stores.
const STEPS_PER_STORE: usize = 32;
/// The steps that all variables may take beyond their own, for each block, and in any function.
const SHARED_STEPS_PER_BLOCK: usize = 4;
const LEAST_SHARED_STEPS: usize = 50_000;

/// The slots to promote, each with what it holds.
type Variables = IdVec<SlotId, Option<Cell>>;

pub fn promote_slots(function: &mut Function, context: Context) -> bool {
    let mut variables = find_variables(function, context);
    if variables.items().all(Option::is_none) {
        return false;
    }
    sort_blocks(function);
    let graph = Graph::new(function);
    let dominators = Dominators::new(function, &graph);
    let Some(merges) = place_merges(function, &graph, &dominators, &mut variables) else {
        return false;
    };
    rename(function, &dominators, &variables, &merges);
    true
}

fn find_variables(function: &Function, context: Context) -> Variables {
    let mut variables = IdVec::filled(None, function.slots.len());
    let mut is_pinned = IdVec::filled(false, function.slots.len());
    let mut note = |value: Value, access: Option<Cell>| {
        if let Op::Slot(slot) = function.op(value) {
            let size = access.map(|cell| u64::from(cell.size(context.pointer_size)));
            is_pinned[slot] |= size != Some(function.slots[slot].size);
            is_pinned[slot] |= variables[slot].is_some_and(|cell| Some(cell) != access);
            variables[slot] = access;
        }
    };
    for block in function.blocks.items() {
        for &inst in &block.insts {
            match function.op(inst) {
                Op::Load(cell, address) => note(address, Some(cell)),
                Op::Store(cell, address, value) => {
                    note(address, Some(cell));
                    note(value, None);
                }
                _ => function.for_each_operand(inst, |operand| note(operand, None)),
            }
        }
        block.exit_operands().for_each(|operand| note(operand, None));
    }
    variables.iter().map(|(slot, cell)| cell.filter(|_| !is_pinned[slot])).collect()
}

/// The variable that an instruction loads or stores, with the value that it stores.
fn access(
    function: &Function,
    variables: &Variables,
    inst: Value,
) -> Option<(SlotId, Option<Value>)> {
    let (address, stored) = match function.op(inst) {
        Op::Load(_, address) => (address, None),
        Op::Store(_, address, value) => (address, Some(value)),
        _ => return None,
    };
    let Op::Slot(slot) = function.op(address) else { return None };
    variables[slot].map(|_| (slot, stored))
}

/// For each block, the variables that need a parameter there. Drops those that cost too much.
fn place_merges(
    function: &Function,
    graph: &Graph,
    dominators: &Dominators,
    variables: &mut Variables,
) -> Option<Lists<BlockId, SlotId>> {
    let mut shared = LEAST_SHARED_STEPS + SHARED_STEPS_PER_BLOCK * graph.order.len();
    let frontiers = dominators.frontiers(graph, shared)?;

    // A scope is a block that stores the variable before any other access, and dominates them all.
    let mut scopes: IdVec<SlotId, Option<BlockId>> = IdVec::filled(None, variables.len());
    let mut stores = Vec::new();
    for &block in &graph.order {
        for &inst in &function.blocks[block].insts {
            let Some((slot, stored)) = access(function, variables, inst) else { continue };
            stores.extend(stored.map(|_| (slot, block)));
            scopes[slot] = Some(match scopes[slot] {
                None if stored.is_some() => block,
                Some(scope) if dominators.dominates(scope, block) => scope,
                _ => BlockId::ENTRY,
            });
        }
    }
    let stores = Lists::new(variables.len(), &stores);

    let (mut merges, mut work) = (Vec::new(), Vec::new());
    let mut merged = IdVec::filled(None, function.blocks.len());
    for slot in variables.ids() {
        let Some(scope) = scopes[slot] else { continue };
        let (first, mut steps) = (merges.len(), shared + STEPS_PER_STORE * stores[slot].len());
        work.clear();
        work.extend(&stores[slot]);
        work.dedup();
        while let Some(block) = work.pop() {
            let mut cost = frontiers[block].len();
            for &join in &frontiers[block] {
                if join != scope
                    && dominators.dominates(scope, join)
                    && merged[join].replace(slot) != Some(slot)
                {
                    merges.push((join, slot));
                    work.push(join);
                    cost += graph.incoming[join].len();
                }
            }
            steps = steps.saturating_sub(cost);
            if steps == 0 {
                merges.truncate(first);
                variables[slot] = None;
                break;
            }
        }
        shared = shared.min(steps);
    }
    Some(Lists::new(function.blocks.len(), &merges))
}

fn rename(
    function: &mut Function,
    dominators: &Dominators,
    variables: &Variables,
    merges: &Lists<BlockId, SlotId>,
) {
    let type_of = |slot: SlotId| variables[slot].map_or(Type::Int, Cell::value_type);
    // Only a jump past a declaration reads a variable that was never stored.
    let mut current: IdVec<SlotId, Value> =
        variables.ids().map(|slot| function.constant(type_of(slot), 0)).collect();
    let byte_mask = function.constant(Type::Int, 0xff);
    let mut loaded: IdVec<Value, Value> = function.values.ids().collect();
    let (mut shadowed, mut marks) = (Vec::new(), Vec::new());
    for &visit in &dominators.walk {
        let Visit::Enter(block) = visit else {
            let mark = marks.pop().expect("a block is entered before it is left");
            shadowed.drain(mark..).rev().for_each(|(slot, value)| current[slot] = value);
            continue;
        };
        marks.push(shadowed.len());
        for &slot in &merges[block] {
            let param = function.add_param(block, type_of(slot));
            shadowed.push((slot, std::mem::replace(&mut current[slot], param)));
        }
        let mut insts = std::mem::take(&mut function.blocks[block].insts);
        insts.retain(|&inst| {
            let access = access(function, variables, inst);
            function.map_operands(inst, |operand| loaded[operand]);
            let Some((slot, stored)) = access else { return true };
            let Some(stored) = stored else {
                loaded[inst] = current[slot];
                return false;
            };
            let (mut value, is_byte) = (loaded[stored], variables[slot] == Some(Cell::Byte));
            if is_byte {
                let op = Op::Binary(Binary::And, value, byte_mask);
                function.values[inst] = Inst { op, ty: Type::Int, ..function.values[inst] };
                value = inst;
            }
            shadowed.push((slot, std::mem::replace(&mut current[slot], value)));
            is_byte
        });
        let block = &mut function.blocks[block];
        block.insts = insts;
        block.map_exit_operands(|operand| loaded[operand]);
        for edge in &mut block.edges {
            edge.arguments.extend(merges[edge.target].iter().map(|&slot| current[slot]));
        }
    }
}
