//! Writes a [`Function`] an instruction at a time. Every variable is a stack slot, which the
//! optimiser turns into SSA values; code after an exit goes to a block that nothing reaches.

use smallvec::smallvec;

use super::*;

pub struct Builder {
    function: Function,
    current: BlockId,
    pointer_size: u32,
    /// The source line of what is written next.
    pub location: Location,
}

impl Builder {
    pub fn new(pointer_size: u32, symbol: SymbolId, result: Type, location: Location) -> Self {
        let function = Function::new(symbol, result, location);
        Self { function, current: BlockId::ENTRY, pointer_size, location }
    }

    /// Ends the function. Where control reaches the end, it returns zero.
    pub fn finish(mut self) -> Function {
        let result = self.function.result;
        let zero = (result != Type::Void).then(|| self.function.constant(result, 0));
        self.exit(Exit::Return(zero), Edges::new());
        self.function
    }

    /// Adds the function's next parameter.
    pub fn param(&mut self, ty: Type) -> Value {
        self.function.add_param(BlockId::ENTRY, ty)
    }

    /// Adds a stack slot, and gives its address.
    pub fn slot(&mut self, size: u64, align: u32) -> Value {
        let slot = self.function.slots.push(Slot { size, align });
        self.function.leaf(Op::Slot(slot), Type::Ptr)
    }

    /// Adds a stack slot for one `cell`, and gives its address.
    pub fn variable(&mut self, cell: Cell) -> Value {
        let size = cell.size(self.pointer_size);
        self.slot(size.into(), size)
    }

    pub fn global(&mut self, symbol: SymbolId) -> Value {
        self.function.leaf(Op::Global(symbol), Type::Ptr)
    }

    pub fn int(&mut self, number: i32) -> Value {
        self.function.constant(Type::Int, number.into())
    }

    /// A constant `Ptr`: an offset, a size, or the null pointer.
    pub fn offset(&mut self, bytes: i64) -> Value {
        let bytes = if self.pointer_size == 4 { i64::from(bytes as i32) } else { bytes };
        self.function.constant(Type::Ptr, bytes)
    }

    pub fn float(&mut self, number: f64) -> Value {
        self.function.constant(Type::Float, number.to_bits() as i64)
    }

    pub fn ty(&self, value: Value) -> Type {
        self.function.ty(value)
    }

    pub fn unary(&mut self, op: Unary, operand: Value) -> Value {
        let ty = match op {
            Unary::Extend => Type::Ptr,
            Unary::Truncate | Unary::FloatToInt => Type::Int,
            Unary::IntToFloat => Type::Float,
            _ => self.ty(operand),
        };
        self.append(Op::Unary(op, operand), ty)
    }

    pub fn binary(&mut self, op: Binary, left: Value, right: Value) -> Value {
        self.append(Op::Binary(op, left, right), self.ty(left))
    }

    pub fn compare(&mut self, condition: Condition, left: Value, right: Value) -> Value {
        self.append(Op::Compare(condition, left, right), Type::Int)
    }

    /// The address `index` (an `Int`) elements of `size` bytes after `base`, or before it
    /// if `size` is negative.
    pub fn element(&mut self, base: Value, index: Value, size: i64) -> Value {
        let offset = match self.function.integer(index) {
            Some(index) => self.offset(index.wrapping_mul(size)),
            None if size == 1 => self.unary(Unary::Extend, index),
            None => {
                let (index, size) = (self.unary(Unary::Extend, index), self.offset(size));
                self.binary(Binary::Multiply, index, size)
            }
        };
        self.binary(Binary::Add, base, offset)
    }

    pub fn load(&mut self, cell: Cell, address: Value) -> Value {
        self.append(Op::Load(cell, address), cell.value_type())
    }

    pub fn store(&mut self, cell: Cell, address: Value, value: Value) {
        self.append(Op::Store(cell, address, value), Type::Void);
    }

    pub fn clear(&mut self, address: Value, size: u64) {
        let size = u32::try_from(size).expect("the variables of a function have a limit");
        self.append(Op::Clear(address, size), Type::Void);
    }

    pub fn call(&mut self, callee: SymbolId, arguments: &[Value], result: Type) -> Value {
        let arguments = self.function.add_arguments(arguments.iter().copied());
        self.append(Op::Call(callee, arguments), result)
    }

    /// Makes a block, to be entered later.
    pub fn block(&mut self) -> BlockId {
        self.function.add_block()
    }

    /// Goes on writing in `block`. The current block, unless it has ended, falls into it.
    pub fn enter(&mut self, block: BlockId) {
        self.jump(block);
        self.current = block;
    }

    pub fn jump(&mut self, target: BlockId) {
        self.exit(Exit::Jump, smallvec![target.into()]);
    }

    pub fn branch(&mut self, condition: Value, then: BlockId, otherwise: BlockId) {
        self.exit(Exit::Branch(condition), smallvec![then.into(), otherwise.into()]);
    }

    /// Of cases with one number, the first wins.
    pub fn switch(&mut self, value: Value, mut cases: Vec<(i32, BlockId)>, default: BlockId) {
        cases.sort_by_key(|case| case.0);
        cases.dedup_by_key(|case| case.0);
        let edges = cases.iter().map(|case| case.1).chain([default]).map(Edge::from).collect();
        self.exit(Exit::Switch(value, cases.iter().map(|case| case.0).collect()), edges);
    }

    pub fn ret(&mut self, value: Option<Value>) {
        self.exit(Exit::Return(value), Edges::new());
    }

    fn has_ended(&self) -> bool {
        self.function.blocks[self.current].exit != Exit::Unreachable
    }

    fn exit(&mut self, exit: Exit, edges: Edges) {
        if !self.has_ended() {
            let block = &mut self.function.blocks[self.current];
            (block.exit, block.edges, block.exit_location) = (exit, edges, self.location);
        }
    }

    fn append(&mut self, op: Op, ty: Type) -> Value {
        if self.has_ended() {
            self.current = self.block();
        }
        self.function.append(self.current, op, ty, self.location)
    }
}
