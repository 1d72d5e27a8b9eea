//! Splits a small local array into a slot for each element, for `promote` to make values of, if it
//! is only ever indexed by constants.

use super::Context;
use crate::ir::{Binary, Cell, Function, IdVec, Op, Slot, SlotId, Type, Value};

/// More would only move from the array to the spill slots.
const MOST_ELEMENTS: usize = 32;

struct Element {
    offset: i64,
    cell: Cell,
    /// The address of its own slot, once it has one.
    address: Option<Value>,
}

/// For each array that can still be split, the elements that are in use.
type Arrays = IdVec<SlotId, Option<Vec<Element>>>;

pub fn split_arrays(function: &mut Function, context: Context) -> bool {
    let mut arrays = find_arrays(function, context);
    if arrays.items().all(Option::is_none) {
        return false;
    }
    for element in arrays.items_mut().flatten().flatten() {
        let size = element.cell.size(context.pointer_size);
        let slot = function.slots.push(Slot { size: size.into(), align: size });
        element.address = Some(function.leaf(Op::Slot(slot), Type::Ptr));
    }
    for block in function.blocks.ids() {
        for inst in std::mem::take(&mut function.blocks[block].insts) {
            if let Op::Load(_, old) | Op::Store(_, old, _) | Op::Clear(old, _) = function.op(inst)
                && let Some((slot, offset)) = place(function, old)
                && let Some(Some(elements)) = arrays.get(slot)
            {
                if let Op::Clear(..) = function.op(inst) {
                    for &Element { cell, address, .. } in elements {
                        let zero = function.constant(cell.value_type(), 0);
                        let store = Op::Store(cell, address.expect("it has a slot"), zero);
                        function.append(block, store, Type::Void, function.values[inst].location);
                    }
                    continue;
                }
                let new = elements.iter().find(|it| it.offset == offset).and_then(|it| it.address);
                function.map_operands(inst, |operand| {
                    if operand == old { new.expect("it was noted") } else { operand }
                });
            }
            function.blocks[block].insts.push(inst);
        }
    }
    true
}

/// The slot and the offset, if an address is at a fixed place in one.
fn place(function: &Function, address: Value) -> Option<(SlotId, i64)> {
    let (base, offset) = function.with_number(Binary::Add, address).unwrap_or((address, 0));
    match function.op(base) {
        Op::Slot(slot) => Some((slot, offset)),
        _ => None,
    }
}

/// Every local array is cleared where it is declared, and nothing else is.
fn find_arrays(function: &Function, context: Context) -> Arrays {
    let mut arrays = Arrays::default();
    for inst in function.insts() {
        if let Op::Clear(address, _) = function.op(inst)
            && let Op::Slot(slot) = function.op(address)
        {
            if arrays.is_empty() {
                arrays = function.slots.ids().map(|_| None).collect();
            }
            arrays[slot] = Some(Vec::new());
        }
    }
    if arrays.is_empty() {
        return arrays;
    }
    let mut note = |address: Value, access: Option<Cell>| {
        let Some((slot, offset)) = place(function, address) else { return };
        let fits = |elements: &mut Vec<Element>| {
            access.is_some_and(|cell| add(elements, offset, cell, function.slots[slot], context))
        };
        if !arrays[slot].as_mut().is_some_and(fits) {
            arrays[slot] = None;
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
                Op::Clear(address, _) if function.op(address).is_leaf() => {}
                _ if place(function, inst).is_some() => {}
                _ => function.for_each_operand(inst, |operand| note(operand, None)),
            }
        }
        block.exit_operands().for_each(|operand| note(operand, None));
    }
    arrays
}

/// Fails if the element lies outside of its array, or overlaps another.
fn add(
    elements: &mut Vec<Element>,
    offset: i64,
    cell: Cell,
    array: Slot,
    context: Context,
) -> bool {
    let size = |cell: Cell| i64::from(cell.size(context.pointer_size));
    if !(0..=array.size as i64 - size(cell)).contains(&offset) {
        return false;
    }
    match elements
        .iter()
        .find(|it| it.offset < offset + size(cell) && offset < it.offset + size(it.cell))
    {
        Some(known) => (known.offset, known.cell) == (offset, cell),
        None => {
            elements.push(Element { offset, cell, address: None });
            elements.len() <= MOST_ELEMENTS
        }
    }
}
