//! A function: its values, the blocks that put them in order, and its stack slots.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Arguments, Binary, IdVec, Op, SymbolId, Type, id};

id!(
    /// An instruction, and its result.
    Value,
    "v"
);
id!(BlockId, "b");
id!(SlotId, "slot");

/// Most lists are short, and allocating them would take a fifth of the compiler's time.
pub type Values = SmallVec<[Value; 4]>;
pub type Edges = SmallVec<[Edge; 2]>;

impl BlockId {
    /// Where a function begins. No edge leads here.
    pub const ENTRY: BlockId = BlockId(0);
}

#[derive(Clone, Debug)]
pub struct Function {
    pub symbol: SymbolId,
    pub result: Type,
    pub location: Location,
    /// The leaves, the parameters, and every instruction that a block lists or once listed.
    pub values: IdVec<Value, Inst>,
    pub blocks: IdVec<BlockId, Block>,
    pub slots: IdVec<SlotId, Slot>,
    arguments: Vec<Value>,
    leaves: FxHashMap<(Op, Type), Value>,
}

#[derive(Clone, Copy, Debug)]
pub struct Inst {
    pub op: Op,
    pub ty: Type,
    pub location: Location,
}

/// A line of source, from 1. Line 0 is code that belongs to no line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Location {
    pub file: u32,
    pub line: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub size: u64,
    pub align: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub params: Values,
    pub insts: Vec<Value>,
    pub exit: Exit,
    pub exit_location: Location,
    /// Where `exit` can lead.
    pub edges: Edges,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub target: BlockId,
    /// A value for each parameter of the target.
    pub arguments: Values,
}

impl From<BlockId> for Edge {
    fn from(target: BlockId) -> Self {
        Edge { target, arguments: Values::new() }
    }
}

/// How a block chooses among its edges.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Exit {
    /// The block is not finished, or no longer in use.
    #[default]
    Unreachable,
    Jump,
    /// The first edge if the `Int` is not 0, and else the second.
    Branch(Value),
    /// The edge of the case that equals the `Int`, or else the last one. The cases ascend.
    Switch(Value, Vec<i32>),
    /// The edge whose number the `Ptr` is.
    Table(Value),
    Return(Option<Value>),
}

impl Exit {
    pub fn operand(&self) -> Option<Value> {
        match *self {
            Exit::Branch(value) | Exit::Switch(value, _) | Exit::Table(value) => Some(value),
            Exit::Return(value) => value,
            Exit::Unreachable | Exit::Jump => None,
        }
    }
}

impl Block {
    /// About how many instructions of a machine it takes.
    pub fn size(&self) -> usize {
        self.insts.len() + self.edges.len()
    }

    pub fn successors(&self) -> impl DoubleEndedIterator<Item = BlockId> {
        self.edges.iter().map(|edge| edge.target)
    }

    /// The values that the exit and its edges use.
    pub fn exit_operands(&self) -> impl Iterator<Item = Value> {
        let arguments = self.edges.iter().flat_map(|edge| edge.arguments.iter().copied());
        self.exit.operand().into_iter().chain(arguments)
    }

    pub fn map_exit_operands(&mut self, mut map: impl FnMut(Value) -> Value) {
        match &mut self.exit {
            Exit::Branch(value)
            | Exit::Switch(value, _)
            | Exit::Table(value)
            | Exit::Return(Some(value)) => *value = map(*value),
            Exit::Unreachable | Exit::Jump | Exit::Return(None) => {}
        }
        for argument in self.edges.iter_mut().flat_map(|edge| &mut edge.arguments) {
            *argument = map(*argument);
        }
    }

    /// The edge that a branch or switch takes if its operand is `number`.
    pub fn edge_for(&self, number: i64) -> Option<usize> {
        match &self.exit {
            Exit::Branch(_) => Some(usize::from(number == 0)),
            Exit::Switch(_, cases) => {
                Some(cases.binary_search(&(number as i32)).unwrap_or(cases.len()))
            }
            _ => None,
        }
    }

    pub fn set_jump(&mut self, edge: Edge) {
        self.exit = Exit::Jump;
        self.edges.clear();
        self.edges.push(edge);
    }

    pub fn set_branch(&mut self, test: Value, then: Edge, otherwise: Edge) {
        (self.exit, self.edges) = (Exit::Branch(test), [then, otherwise].into());
    }
}

impl Function {
    pub fn new(symbol: SymbolId, result: Type, location: Location) -> Self {
        let (values, slots, arguments, leaves) = Default::default();
        let blocks = IdVec::filled(Block::default(), 1);
        Self { symbol, result, location, values, blocks, slots, arguments, leaves }
    }

    pub fn op(&self, value: Value) -> Op {
        self.values[value].op
    }

    pub fn ty(&self, value: Value) -> Type {
        self.values[value].ty
    }

    pub fn params(&self) -> &[Value] {
        &self.blocks[BlockId::ENTRY].params
    }

    pub fn arguments(&self, arguments: Arguments) -> &[Value] {
        &self.arguments[arguments.start as usize..arguments.end as usize]
    }

    /// The number that `value` is, if it is a constant `Int` or `Ptr`.
    pub fn integer(&self, value: Value) -> Option<i64> {
        match self.values[value] {
            Inst { op: Op::Const(number), ty: Type::Int | Type::Ptr, .. } => Some(number),
            _ => None,
        }
    }

    /// The other operand and the number, if `value` is `op` with an integer on the right.
    pub fn with_number(&self, op: Binary, value: Value) -> Option<(Value, i64)> {
        match self.op(value) {
            Op::Binary(found, a, b) if found == op => Some((a, self.integer(b)?)),
            _ => None,
        }
    }

    /// The one value that stands for this leaf.
    pub fn leaf(&mut self, op: Op, ty: Type) -> Value {
        let add = || self.values.push(Inst { op, ty, location: Location::default() });
        *self.leaves.entry((op, ty)).or_insert_with(add)
    }

    pub fn constant(&mut self, ty: Type, bits: i64) -> Value {
        self.leaf(Op::Const(bits), ty)
    }

    pub fn add_block(&mut self) -> BlockId {
        self.blocks.push(Block::default())
    }

    /// Puts a new block on an edge.
    pub fn split_edge(&mut self, from: BlockId, edge: usize) -> BlockId {
        let middle = self.add_block();
        let onward = std::mem::replace(&mut self.blocks[from].edges[edge], middle.into());
        self.blocks[middle].set_jump(onward);
        middle
    }

    /// Moves the exit of a block to a new one, which nothing leads to yet.
    pub fn split_off_exit(&mut self, block: BlockId) -> BlockId {
        let old = &mut self.blocks[block];
        let (exit, edges) = (std::mem::take(&mut old.exit), std::mem::take(&mut old.edges));
        let exit_location = old.exit_location;
        self.blocks.push(Block { exit, edges, exit_location, ..Block::default() })
    }

    /// Adds a copy of a block, with the same targets. `copies` stand in for its operands, and gain
    /// its own values.
    pub fn duplicate_block(
        &mut self,
        original: BlockId,
        copies: &mut FxHashMap<Value, Value>,
    ) -> BlockId {
        let mut block = self.blocks[original].clone();
        for value in block.params.iter_mut().chain(&mut block.insts) {
            let copy = self.duplicate(*value, |operand| *copies.get(&operand).unwrap_or(&operand));
            copies.insert(std::mem::replace(value, copy), copy);
        }
        block.map_exit_operands(|operand| *copies.get(&operand).unwrap_or(&operand));
        self.blocks.push(block)
    }

    pub fn has_call_in(&self, block: BlockId) -> bool {
        self.blocks[block].insts.iter().any(|&inst| self.op(inst).is_call())
    }

    /// Numbers the blocks as `order` lists them, and drops the others, which none of them leads to.
    pub fn keep_blocks(&mut self, order: &[BlockId]) {
        if self.blocks.ids().eq(order.iter().copied()) {
            return;
        }
        let mut old = std::mem::take(&mut self.blocks);
        let mut numbers = IdVec::filled(BlockId::ENTRY, old.len());
        self.blocks = order.iter().map(|&block| std::mem::take(&mut old[block])).collect();
        for (number, &block) in self.blocks.ids().zip(order) {
            numbers[block] = number;
        }
        for edge in self.blocks.items_mut().flat_map(|block| &mut block.edges) {
            edge.target = numbers[edge.target];
        }
    }

    pub fn add_param(&mut self, block: BlockId, ty: Type) -> Value {
        let param = self.values.push(Inst { op: Op::Param, ty, location: Location::default() });
        self.blocks[block].params.push(param);
        param
    }

    pub fn add_arguments(&mut self, values: impl IntoIterator<Item = Value>) -> Arguments {
        let start = self.arguments.len() as u32;
        self.arguments.extend(values);
        Arguments { start, end: self.arguments.len() as u32 }
    }

    /// Adds an instruction at the end of `block`.
    pub fn append(&mut self, block: BlockId, op: Op, ty: Type, location: Location) -> Value {
        let value = self.values.push(Inst { op, ty, location });
        self.blocks[block].insts.push(value);
        value
    }

    /// Visits the operands of an instruction, from left to right.
    #[inline]
    pub fn for_each_operand(&self, value: Value, mut visit: impl FnMut(Value)) {
        match self.op(value) {
            Op::Const(_) | Op::Global(_) | Op::Slot(_) | Op::Param => {}
            Op::Unary(_, a) | Op::Load(_, a) | Op::Clear(a, _) => visit(a),
            Op::Binary(_, a, b) | Op::Compare(_, a, b) | Op::Store(_, a, b) => {
                visit(a);
                visit(b);
            }
            Op::Select(a, b, c) => [a, b, c].into_iter().for_each(visit),
            Op::Call(_, arguments) => self.arguments(arguments).iter().copied().for_each(visit),
        }
    }

    #[inline]
    pub fn map_operands(&mut self, value: Value, mut map: impl FnMut(Value) -> Value) {
        match &mut self.values[value].op {
            Op::Const(_) | Op::Global(_) | Op::Slot(_) | Op::Param => {}
            Op::Unary(_, a) | Op::Load(_, a) | Op::Clear(a, _) => *a = map(*a),
            Op::Binary(_, a, b) | Op::Compare(_, a, b) | Op::Store(_, a, b) => {
                (*a, *b) = (map(*a), map(*b));
            }
            Op::Select(a, b, c) => (*a, *b, *c) = (map(*a), map(*b), map(*c)),
            Op::Call(_, Arguments { start, end }) => {
                for argument in &mut self.arguments[*start as usize..*end as usize] {
                    *argument = map(*argument);
                }
            }
        }
    }

    /// Adds a copy of an instruction, with other operands, that stands in no block yet.
    pub fn duplicate(&mut self, value: Value, map: impl FnMut(Value) -> Value) -> Value {
        let mut inst = self.values[value];
        if let Op::Call(_, arguments) = &mut inst.op {
            let start = self.arguments.len() as u32;
            self.arguments.extend_from_within(arguments.start as usize..arguments.end as usize);
            *arguments = Arguments { start, end: self.arguments.len() as u32 };
        }
        let copy = self.values.push(inst);
        self.map_operands(copy, map);
        copy
    }

    /// Maps the operands of every instruction and exit.
    pub fn map_all_operands(&mut self, mut map: impl FnMut(Value) -> Value) {
        let mut blocks = std::mem::take(&mut self.blocks);
        for block in blocks.items_mut() {
            block.insts.iter().for_each(|&inst| self.map_operands(inst, &mut map));
            block.map_exit_operands(&mut map);
        }
        self.blocks = blocks;
    }

    /// Whether an edge leads backward. With blocks in reverse postorder, only a cycle has one.
    pub fn has_cycle(&self) -> bool {
        self.blocks.iter().any(|(id, block)| block.successors().any(|target| target <= id))
    }

    /// How many edges lead to each block.
    pub fn entry_counts(&self) -> IdVec<BlockId, u32> {
        let mut counts = IdVec::filled(0, self.blocks.len());
        self.blocks.items().flat_map(Block::successors).for_each(|target| counts[target] += 1);
        counts
    }

    /// The instructions of all blocks.
    pub fn insts(&self) -> impl Iterator<Item = Value> {
        self.blocks.items().flat_map(|block| block.insts.iter().copied())
    }

    /// The block that defines each value. That of a leaf is the entry.
    pub fn homes(&self) -> IdVec<Value, BlockId> {
        let mut homes = IdVec::filled(BlockId::ENTRY, self.values.len());
        for (id, block) in self.blocks.iter() {
            block.params.iter().chain(&block.insts).for_each(|&value| homes[value] = id);
        }
        homes
    }

    /// For each block, whether another one uses a value that it defines.
    pub fn exporting_blocks(&self) -> IdVec<BlockId, bool> {
        let (homes, mut exports) = (self.homes(), IdVec::filled(false, self.blocks.len()));
        for (id, block) in self.blocks.iter() {
            let mut note = |operand| exports[homes[operand]] |= homes[operand] != id;
            block.insts.iter().for_each(|&inst| self.for_each_operand(inst, &mut note));
            block.exit_operands().for_each(note);
        }
        exports
    }

    /// How often each value is an operand, of an instruction, an exit or an edge.
    pub fn use_counts(&self) -> IdVec<Value, u32> {
        let mut counts = IdVec::filled(0, self.values.len());
        for block in self.blocks.items() {
            for &inst in &block.insts {
                self.for_each_operand(inst, |operand| counts[operand] += 1);
            }
            block.exit_operands().for_each(|operand| counts[operand] += 1);
        }
        counts
    }
}
