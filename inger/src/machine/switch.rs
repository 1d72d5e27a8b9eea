//! Turns each `Switch` into a tree of comparisons, with a jump table wherever cases are dense.

use crate::ir::{
    Binary, BlockId, Condition, Edge, Edges, Exit, Function, Location, Op, Type, Unary, Value,
};

/// Fewer cases than this are tested one by one.
const LEAST_TABLE: usize = 4;
/// A table has at most so many entries for each case.
const ENTRIES_PER_CASE: i64 = 8;

pub fn lower_switches(function: &mut Function) {
    for id in function.blocks.ids() {
        let block = &mut function.blocks[id];
        let Exit::Switch(value, numbers) = &mut block.exit else { continue };
        let (value, numbers, location) = (*value, std::mem::take(numbers), block.exit_location);
        let default = block.edges.pop().expect("a switch has a default");
        let cases: Vec<_> = numbers.into_iter().map(i64::from).zip(block.edges.drain(..)).collect();
        Switch { function, value, default, location }.lower(id, &cases);
    }
}

struct Switch<'f> {
    function: &'f mut Function,
    value: Value,
    default: Edge,
    location: Location,
}

impl Switch<'_> {
    /// Each level of recursion leaves at most three quarters of the cases.
    fn lower(&mut self, block: BlockId, cases: &[(i64, Edge)]) {
        let count = cases.len();
        match cases {
            [] => self.function.blocks[block].set_jump(self.default.clone()),
            [(number, edge), rest @ ..] if count < LEAST_TABLE => {
                let next = self.function.add_block();
                self.test(
                    block,
                    Condition::Equal,
                    self.value,
                    *number,
                    [edge.clone(), next.into()],
                );
                self.lower(next, rest);
            }
            _ if cases[count - 1].0 - cases[0].0 < ENTRIES_PER_CASE * count as i64 => {
                self.table(block, cases);
            }
            _ => {
                let gap = |cut: &usize| {
                    (cases[*cut].0 - cases[cut - 1].0, count - cut.abs_diff(count / 2))
                };
                let cut = (count / 4..=count - count / 4).max_by_key(gap).unwrap_or(count / 2);
                let (low, high) = (self.function.add_block(), self.function.add_block());
                self.test(
                    block,
                    Condition::Less,
                    self.value,
                    cases[cut].0,
                    [low.into(), high.into()],
                );
                self.lower(low, &cases[..cut]);
                self.lower(high, &cases[cut..]);
            }
        }
    }

    fn table(&mut self, block: BlockId, cases: &[(i64, Edge)]) {
        // A few more entries save the subtraction.
        let least = if (0..=4).contains(&cases[0].0) { 0 } else { cases[0].0 };
        let mut edges = Edges::new();
        for (number, edge) in cases {
            edges.resize((number - least) as usize, self.default.clone());
            edges.push(edge.clone());
        }
        let mut index = self.value;
        if least != 0 {
            let op = Op::Binary(
                Binary::Add,
                index,
                self.function.constant(Type::Int, (-least as i32).into()),
            );
            index = self.function.append(block, op, Type::Int, self.location);
        }
        let table = self.function.add_block();
        self.test(
            block,
            Condition::Below,
            index,
            edges.len() as i64,
            [table.into(), self.default.clone()],
        );
        let index =
            self.function.append(table, Op::Unary(Unary::Extend, index), Type::Ptr, self.location);
        self.exit(table, Exit::Table(index), edges);
    }

    fn test(
        &mut self,
        block: BlockId,
        condition: Condition,
        value: Value,
        number: i64,
        edges: [Edge; 2],
    ) {
        let op = Op::Compare(condition, value, self.function.constant(Type::Int, number));
        let holds = self.function.append(block, op, Type::Int, self.location);
        self.exit(block, Exit::Branch(holds), edges.into());
    }

    fn exit(&mut self, block: BlockId, exit: Exit, edges: Edges) {
        let block = &mut self.function.blocks[block];
        (block.exit, block.edges, block.exit_location) = (exit, edges, self.location);
    }
}
