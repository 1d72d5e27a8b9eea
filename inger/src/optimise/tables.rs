//! A switch whose cases only choose a constant becomes a load from a table, which cannot be
//! mispredicted. The table is a new global, so this runs on the whole module, after all else.

use rustc_hash::FxHashMap;

use super::jumps::seen_from;
use crate::flow::sort_blocks;
use crate::ir::{
    Binary, Block, BlockId, Cell, Condition, Data, Datum, Definition, Edge, Exit, Function, IdVec,
    Linkage, Module, Op, Symbol, SymbolId, Type, Unary,
};

/// Fewer cases are tested one by one.
const LEAST_CASES: usize = 3;
const MOST_ENTRIES: i64 = 256;

/// Where a case gives its constant.
enum Sink {
    Caller,
    /// As this argument of the edge. The others are the same for all cases.
    Argument(usize, Edge),
}

pub fn look_up_switches(module: &mut Module) {
    let mut tables = FxHashMap::default();
    for function in &mut module.functions {
        let mut changed = false;
        for block in function.blocks.ids() {
            let Some((sink, least, entries)) = find_entries(function, block) else { continue };
            let table = *tables
                .entry(entries.clone())
                .or_insert_with(|| add_table(&mut module.symbols, &entries));
            look_up(function, block, sink, table, least, entries.len());
            changed = true;
        }
        if changed {
            sort_blocks(function);
            debug_assert_eq!(super::verify::verify(function), Ok(()));
        }
    }
}

/// The constants for all values from the least case to the greatest, and last that for the others.
fn find_entries(function: &Function, block: BlockId) -> Option<(Sink, i64, Vec<i32>)> {
    let Block { exit: Exit::Switch(_, cases), edges, .. } = &function.blocks[block] else {
        return None;
    };
    let (least, most) = (i64::from(*cases.first()?), i64::from(*cases.last()?));
    if cases.len() < LEAST_CASES || most - least >= MOST_ENTRIES {
        return None;
    }
    let default = edges.last()?;
    let differs =
        |&at: &usize| edges.iter().any(|it| it.arguments.get(at) != default.arguments.get(at));
    let sink = match edges.iter().all(|edge| edge.target == default.target) {
        true => Sink::Argument((0..default.arguments.len()).find(differs)?, default.clone()),
        false => Sink::Caller,
    };
    let numbers = edges.iter().map(|edge| constant(function, edge, &sink));
    let numbers = numbers.collect::<Option<Vec<_>>>()?;
    let mut entries = vec![numbers[cases.len()]; (most - least) as usize + 2];
    for (&case, number) in cases.iter().zip(numbers) {
        entries[(i64::from(case) - least) as usize] = number;
    }
    Some((sink, least, entries))
}

fn constant(function: &Function, edge: &Edge, sink: &Sink) -> Option<i32> {
    let value = match (sink, &function.blocks[edge.target]) {
        (Sink::Caller, Block { insts, exit: Exit::Return(Some(result)), .. })
            if insts.is_empty() =>
        {
            seen_from(function, edge, *result)
        }
        (Sink::Caller, _) => return None,
        (Sink::Argument(place, default), _) => {
            let is_alike = |at| at == *place || edge.arguments[at] == default.arguments[at];
            (0..edge.arguments.len()).all(is_alike).then(|| edge.arguments[*place])?
        }
    };
    function.integer(value).filter(|_| function.ty(value) == Type::Int).map(|number| number as i32)
}

fn add_table(symbols: &mut IdVec<SymbolId, Symbol>, entries: &[i32]) -> SymbolId {
    let contents = entries.iter().map(|entry| Datum::Bytes(entry.to_le_bytes().into())).collect();
    symbols.push(Symbol {
        name: None,
        definition: Definition::Data(Data { size: 4 * entries.len() as u64, align: 4, contents }),
        linkage: Linkage::Hidden,
        is_variadic: false,
        is_private: true,
    })
}

fn look_up(
    function: &mut Function,
    block: BlockId,
    sink: Sink,
    table: SymbolId,
    least: i64,
    length: usize,
) {
    let (value, location) =
        (function.blocks[block].exit.operand(), function.blocks[block].exit_location);
    let value = value.expect("a switch has an operand");
    let [down, last] = [-least, length as i64 - 1]
        .map(|number| function.constant(Type::Int, (number as i32).into()));
    let (table, two) =
        (function.leaf(Op::Global(table), Type::Ptr), function.constant(Type::Ptr, 2));
    let mut append = |op, ty| function.append(block, op, ty, location);
    let index = append(Op::Binary(Binary::Add, value, down), Type::Int);
    let is_case = append(Op::Compare(Condition::Below, index, last), Type::Int);
    let index = append(Op::Select(is_case, index, last), Type::Int);
    let index = append(Op::Unary(Unary::Extend, index), Type::Ptr);
    let offset = append(Op::Binary(Binary::ShiftLeft, index, two), Type::Ptr);
    let address = append(Op::Binary(Binary::Add, table, offset), Type::Ptr);
    let entry = append(Op::Load(Cell::Int, address), Type::Int);
    let block = &mut function.blocks[block];
    match sink {
        Sink::Caller => (block.exit, block.edges) = (Exit::Return(Some(entry)), Default::default()),
        Sink::Argument(place, mut edge) => {
            edge.arguments[place] = entry;
            block.set_jump(edge);
        }
    }
}
