//! Makes modules as lowering would, with what tempts an optimiser: few variables and constants, so
//! that expressions repeat; memory seen as several types; loops that count near the ends of `Int`;
//! jumps into loops; recursion; and divisions and loads that only a test keeps from faulting.

use fastrand::Rng;

use crate::ir::Binary::*;
use crate::ir::Condition::*;
use crate::ir::*;

const PRINT: SymbolId = SymbolId(0);
/// Counts the jumps and recursive calls, to end them.
const FUEL: SymbolId = SymbolId(1);
const ARRAYS: [SymbolId; 2] = [SymbolId(2), SymbolId(3)];
/// Room for 8 of any cell, from a pointer to any of the first 8 bytes.
const ARRAY_SIZE: u64 = 72;
const NUMBERS: [i32; 14] = [0, 0, 1, 1, 2, 3, 4, 7, 31, 255, -1, -8, i32::MAX, i32::MIN];
const SIGNED: [Condition; 6] = [Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual];

/// Each function takes two `Int`s and a pointer, but the last, which takes nothing.
pub fn module(seed: u64) -> Module {
    let mut rng = Rng::with_seed(seed);
    let mut module = Module::new(if rng.bool() { 8 } else { 4 });
    let data = |bytes| {
        Definition::Data(Data { size: ARRAY_SIZE, align: 8, contents: vec![Datum::Bytes(bytes)] })
    };
    let [fuel, first, second] = [vec![], (1..=16).collect(), vec![0xff, 0, 0, 0, 7]].map(data);
    let functions = vec![Definition::Function; rng.usize(1..5)];
    for definition in [Definition::External, fuel, first, second].into_iter().chain(functions) {
        let name = Some(format!("g{}", module.symbols.len()));
        module.symbols.push(Symbol {
            name,
            definition,
            linkage: Linkage::Exported,
            is_variadic: false,
            is_private: seed % 2 == 1 && !module.symbols.is_empty(),
        });
    }
    let symbols: Vec<_> = module.symbols.ids().skip(4).collect();
    for (index, &symbol) in symbols.iter().enumerate() {
        let is_last = index + 1 == symbols.len();
        let callees = &symbols[..index + usize::from(!is_last)];
        let builder = Builder::new(module.pointer_size, symbol, Type::Int, Location::default());
        module.functions.push(Writer::new(builder, rng.fork(), callees, !is_last).finish(is_last));
    }
    module
}

struct Writer<'a> {
    out: Builder,
    rng: Rng,
    callees: &'a [SymbolId],
    /// Those that statements assign, and the counters of the loops around.
    ints: Vec<(Cell, Value)>,
    counters: Vec<Value>,
    /// Counters that stay from 0 to 7.
    indices: Vec<Value>,
    /// Gathers values, so that a wrong one shows in the result.
    checksum: Value,
    float: Value,
    pointer: Value,
    array: Option<Value>,
    /// Labels that are yet to be placed, and all of them.
    unplaced: Vec<BlockId>,
    labels: Vec<BlockId>,
    /// Where `break` and `continue` lead.
    exits: Vec<BlockId>,
}

impl<'a> Writer<'a> {
    fn new(mut out: Builder, mut rng: Rng, callees: &'a [SymbolId], has_params: bool) -> Self {
        let [a, b, address] = match has_params {
            true => [Type::Int, Type::Int, Type::Ptr].map(|ty| out.param(ty)),
            false => [out.int(5), out.int(-3), out.global(ARRAYS[0])],
        };
        let (zero, half) = (out.int(0), out.float(0.5));
        let mut variable = |cell: Cell, value| {
            let slot = out.variable(cell);
            out.store(cell, slot, value);
            (cell, slot)
        };
        let ints = vec![variable(Cell::Int, a), variable(Cell::Int, b), variable(Cell::Byte, zero)];
        let (float, pointer) = (variable(Cell::Float, half).1, variable(Cell::Ptr, address).1);
        let checksum = variable(Cell::Int, zero).1;
        let array = rng.bool().then(|| out.slot(ARRAY_SIZE, 8));
        array.inspect(|&array| out.clear(array, ARRAY_SIZE));
        let labels: Vec<_> = (0..rng.usize(..5).saturating_sub(2)).map(|_| out.block()).collect();
        let (counters, indices, exits) = Default::default();
        let unplaced = labels.clone();
        Self {
            out,
            rng,
            callees,
            ints,
            counters,
            indices,
            checksum,
            float,
            pointer,
            array,
            unplaced,
            labels,
            exits,
        }
    }

    fn finish(mut self, is_last: bool) -> Function {
        for _ in 0..self.rng.usize(..4) + usize::from(is_last) * 3 {
            self.statement(3);
        }
        std::mem::take(&mut self.unplaced).into_iter().for_each(|label| self.out.enter(label));
        self.ret();
        self.out.finish()
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    fn block(&mut self, depth: u32) {
        (0..self.rng.usize(1..4)).for_each(|_| self.statement(depth - 1));
    }

    fn statement(&mut self, depth: u32) {
        match self.rng.u8(..if depth == 0 { 10 } else { 19 }) {
            0..3 => {
                let ((cell, slot), value) = (self.ints[self.rng.usize(..3)], self.int(2));
                self.out.store(cell, slot, value);
            }
            3..6 => {
                let cell = self.pick(&[Cell::Int, Cell::Int, Cell::Byte]);
                let (address, mut value) = (self.element(cell), self.int(1));
                if self.rng.bool() {
                    let old = self.out.load(cell, address);
                    value = self.out.binary(Add, old, value);
                }
                self.out.store(cell, address, value);
            }
            6 => {
                let (address, value) = (
                    if self.rng.bool() { self.float } else { self.element(Cell::Float) },
                    self.real(2),
                );
                self.out.store(Cell::Float, address, value);
            }
            7 => {
                let address = self.address();
                self.out.store(Cell::Ptr, self.pointer, address);
            }
            8 => {
                let arguments = [self.int(2), self.real(1)];
                self.out.call(PRINT, &arguments, Type::Void);
            }
            9 => self.unplaced.pop().into_iter().for_each(|label| self.out.enter(label)),
            10..13 => {
                let [then, otherwise, done] = [(); 3].map(|_| self.out.block());
                self.branch(then, otherwise);
                for arm in [then, otherwise] {
                    self.out.enter(arm);
                    (0..self.rng.usize(..3)).for_each(|_| self.statement(depth - 1));
                    self.out.jump(done);
                }
                self.out.enter(done);
            }
            13..16 => self.counting_loop(depth),
            16 => {
                let (value, done) = (self.int(1), self.out.block());
                let cases: Vec<_> = (0..self.rng.usize(..4))
                    .map(|_| (self.pick(&NUMBERS), self.out.block()))
                    .collect();
                self.out.switch(value, cases.clone(), done);
                for (_, case) in cases {
                    self.out.enter(case);
                    self.block(depth);
                    self.out.jump(done);
                }
                self.out.enter(done);
            }
            _ => {
                let [leave, stay] = [(); 2].map(|_| self.out.block());
                self.branch(leave, stay);
                self.out.enter(leave);
                match self.rng.choice([&self.labels[..], &self.exits].concat()) {
                    Some(target) if self.rng.u8(..4) > 0 => {
                        self.with_fuel(stay, |writer| writer.out.jump(target))
                    }
                    _ => self.ret(),
                }
                self.out.enter(stay);
            }
        }
    }

    fn counting_loop(&mut self, depth: u32) {
        // A jump into this loop would miss the start of its counter, so labels have loops of their own.
        let [test, body, next, done] = [(); 4].map(|_| self.out.block());
        if self.rng.u8(..4) == 0 {
            self.out.enter(test);
            self.block(depth);
            self.with_fuel(done, |writer| writer.branch(test, done));
            return self.out.enter(done);
        }
        let unplaced = std::mem::take(&mut self.unplaced);
        let (first, condition, end, step) = self.pick(&[
            (0, Less, 8, 1),
            (1, LessEqual, 5, 2),
            (7, GreaterEqual, 0, -1),
            (2, NotEqual, 6, 1),
            (i32::MAX - 1, NotEqual, i32::MIN + 1, 1),
            (i32::MAX - 2, Greater, 0, 1),
            (i32::MIN + 1, Less, 0, -1),
            (i32::MAX - 3, Less, i32::MAX, 1),
            (i32::MAX - 1, Less, i32::MAX, 2),
            (i32::MIN + 2, Greater, i32::MIN, -1),
        ]);
        let (counter, start, step) =
            (self.out.variable(Cell::Int), self.out.int(first), self.out.int(step));
        let bound = if end == 8 && self.rng.bool() { self.masked(7) } else { self.out.int(end) };
        self.out.store(Cell::Int, counter, start);
        self.out.enter(test);
        let count = self.out.load(Cell::Int, counter);
        let goes_on = self.out.compare(condition, count, bound);
        self.out.branch(goes_on, body, done);
        self.out.enter(body);
        if self.rng.bool() {
            let (count, ahead) =
                (self.out.load(Cell::Int, counter), self.out.int(self.rng.i32(-2..3)));
            let index = self.out.binary(Add, count, ahead);
            let high = self.upper_half(index);
            self.observe(high);
        }
        let known = (self.counters.len(), self.indices.len(), self.exits.len());
        self.counters.push(counter);
        self.indices.extend((0..8).contains(&first).then_some(counter));
        self.exits.extend([next, done]);
        self.block(depth);
        self.counters.truncate(known.0);
        self.indices.truncate(known.1);
        self.exits.truncate(known.2);
        self.out.enter(next);
        if first == i32::MAX - 1 {
            let stepping = self.out.block();
            self.with_fuel(done, |writer| writer.out.jump(stepping));
            self.out.enter(stepping);
        }
        let count = self.out.load(Cell::Int, counter);
        let count = self.out.binary(Add, count, step);
        self.out.store(Cell::Int, counter, count);
        self.out.jump(test);
        self.out.enter(done);
        self.unplaced = unplaced;
    }

    /// Does something that ends its block, or goes `otherwise` if the fuel is spent.
    fn with_fuel(&mut self, otherwise: BlockId, act: impl FnOnce(&mut Self)) {
        let (fuel, one, most) = (self.out.global(FUEL), self.out.int(1), self.out.int(100));
        let (spent, acting) = (self.out.load(Cell::Int, fuel), self.out.block());
        let more = self.out.binary(Add, spent, one);
        self.out.store(Cell::Int, fuel, more);
        let has_fuel = self.out.compare(Less, spent, most);
        self.out.branch(has_fuel, acting, otherwise);
        self.out.enter(acting);
        act(self);
    }

    fn ret(&mut self) {
        let plain = self.out.block();
        if !self.callees.is_empty() && self.rng.bool() {
            self.with_fuel(plain, |writer| {
                let (other, mut result) =
                    (writer.out.load(Cell::Int, writer.checksum), writer.call());
                if let Some(op) = writer.pick(&[None, Some(Add), Some(Multiply), Some(Subtract)]) {
                    result = writer.out.binary(op, other, result);
                }
                writer.out.ret(Some(result));
            });
        }
        self.out.enter(plain);
        let (value, checksum) = (self.int(1), self.out.load(Cell::Int, self.checksum));
        let result = self.out.binary(Xor, value, checksum);
        self.out.ret(Some(result));
    }

    fn call(&mut self) -> Value {
        let (callee, arguments) =
            (self.pick(self.callees), [self.int(1), self.int(0), self.address()]);
        self.out.call(callee, &arguments, Type::Int)
    }

    fn branch(&mut self, then: BlockId, otherwise: BlockId) {
        let test = if self.rng.u8(..4) == 0 { self.int(1) } else { self.comparison(1) };
        self.out.branch(test, then, otherwise);
    }

    fn comparison(&mut self, depth: u32) -> Value {
        let (condition, a, b) = match self.rng.u8(..6) {
            0 => (self.pick(&SIGNED), self.real(depth), self.real(0)),
            1 => (self.pick(&[Below, BelowEqual, Above, AboveEqual]), self.int(depth), self.int(0)),
            _ => (self.pick(&SIGNED), self.int(depth), self.int(0)),
        };
        self.out.compare(condition, a, b)
    }

    /// The value of `write`, or 0 if it leaves for the block that it is given.
    fn guarded(&mut self, write: impl FnOnce(&mut Self, BlockId) -> Value) -> Value {
        let (result, zero, done) =
            (self.out.variable(Cell::Int), self.out.int(0), self.out.block());
        self.out.store(Cell::Int, result, zero);
        let value = write(self, done);
        self.out.store(Cell::Int, result, value);
        self.out.enter(done);
        self.out.load(Cell::Int, result)
    }

    fn require(&mut self, condition: Condition, value: Value, number: i32, otherwise: BlockId) {
        let (number, next) = (self.out.int(number), self.out.block());
        let test = self.out.compare(condition, value, number);
        self.out.branch(test, next, otherwise);
        self.out.enter(next);
    }

    fn observe(&mut self, value: Value) {
        let (old, factor) = (self.out.load(Cell::Int, self.checksum), self.out.int(31));
        let scaled = self.out.binary(Multiply, old, factor);
        let new = self.out.binary(Add, scaled, value);
        self.out.store(Cell::Int, self.checksum, new);
    }

    fn int(&mut self, depth: u32) -> Value {
        let value = self.unobserved_int(depth);
        if depth > 0 && self.rng.u8(..4) > 0 {
            self.observe(value);
        }
        value
    }

    fn unobserved_int(&mut self, depth: u32) -> Value {
        let below = depth.saturating_sub(1);
        match self.rng.u8(..if depth == 0 { 8 } else { 26 }) {
            0..3 => self.out.int(NUMBERS[self.rng.usize(..NUMBERS.len())]),
            3 | 4 if !self.counters.is_empty() => {
                self.out.load(Cell::Int, self.counters[self.rng.usize(..self.counters.len())])
            }
            3..8 => {
                let (cell, slot) = self.ints[self.rng.usize(..3)];
                self.out.load(cell, slot)
            }
            8..11 | 18 | 19 => {
                let cell = self.pick(&[Cell::Int, Cell::Int, Cell::Byte]);
                let address = self.element(cell);
                self.out.load(cell, address)
            }
            11 => self.comparison(below),
            12 => {
                let (op, operand) =
                    (self.pick(&[Unary::Negate, Unary::Complement]), self.int(below));
                self.out.unary(op, operand)
            }
            13 => {
                let (op, a, b) = (self.pick(&[Divide, Remainder]), self.int(below), self.int(0));
                self.guarded(|writer, done| {
                    writer.require(NotEqual, b, 0, done);
                    writer.out.binary(op, a, b)
                })
            }
            14 => {
                let (base, index) = (self.base(), self.int(0));
                self.guarded(|writer, done| {
                    writer.require(Below, index, 8, done);
                    let address = writer.out.element(base, index, 4);
                    if writer.rng.bool() {
                        writer.out.store(Cell::Int, address, index);
                    }
                    writer.out.load(Cell::Int, address)
                })
            }
            15 if !self.callees.is_empty() => self.guarded(|writer, done| {
                writer.with_fuel(done, |_| {});
                writer.call()
            }),
            17 => {
                let (value, count) = (self.int(below), self.rng.i32(0..32));
                let mask = (u32::MAX >> count) as i32 + self.pick(&[0, 0, 0, -1]);
                let [count, mask, rest] =
                    [count, mask, 32 - count].map(|number| self.out.int(number));
                let (shifted, high) = (
                    self.out.binary(ShiftRight, value, count),
                    self.out.binary(ShiftLeft, value, rest),
                );
                let (op, low) = (self.pick(&[Or, Xor, Add]), self.out.binary(And, shifted, mask));
                self.out.binary(op, low, high)
            }
            16 => {
                let index = self.int(below);
                self.upper_half(index)
            }
            _ => {
                let op = self.pick(&[
                    Add,
                    Add,
                    Subtract,
                    Multiply,
                    And,
                    Or,
                    Xor,
                    ShiftLeft,
                    ShiftRight,
                    ShiftRightUnsigned,
                ]);
                let (a, b) = (self.int(below), self.int(below));
                self.out.binary(op, a, b)
            }
        }
    }

    /// Shows whether an index wrapped before it was extended.
    fn upper_half(&mut self, index: Value) -> Value {
        let (null, shift) = (self.out.offset(0), self.out.offset(16));
        let address = self.out.element(null, index, 12);
        let high = self.out.binary(ShiftRight, address, shift);
        self.out.unary(Unary::Truncate, high)
    }

    fn real(&mut self, depth: u32) -> Value {
        match self.rng.u8(..if depth == 0 { 2 } else { 6 }) {
            0 => self.out.float([0.0, -0.0, 1.0, 2.0, 0.1, -4.0][self.rng.usize(..6)]),
            1 => self.out.load(Cell::Float, self.float),
            2 => {
                let number = self.int(depth - 1);
                self.out.unary(Unary::IntToFloat, number)
            }
            _ => {
                let (op, a, b) = (
                    self.pick(&[Add, Subtract, Multiply, Divide]),
                    self.real(depth - 1),
                    self.real(depth - 1),
                );
                self.out.binary(op, a, b)
            }
        }
    }

    fn masked(&mut self, mask: i32) -> Value {
        let (value, mask) = (self.int(0), self.out.int(mask));
        self.out.binary(And, value, mask)
    }

    fn array(&mut self) -> Value {
        let global = self.pick(&ARRAYS);
        self.array.filter(|_| self.rng.bool()).unwrap_or_else(|| self.out.global(global))
    }

    fn base(&mut self) -> Value {
        if self.rng.bool() { self.out.load(Cell::Ptr, self.pointer) } else { self.array() }
    }

    /// A value for the pointer.
    fn address(&mut self) -> Value {
        if self.rng.bool() {
            return self.base();
        }
        let (array, index) = (self.array(), self.masked(7));
        self.out.element(array, index, 1)
    }

    fn element(&mut self, cell: Cell) -> Value {
        let base = self.base();
        let index = match self.rng.u8(..4) {
            0 => self.masked(7),
            1 | 2 if !self.indices.is_empty() => {
                self.out.load(Cell::Int, self.indices[self.rng.usize(..self.indices.len())])
            }
            _ => self.out.int(self.rng.i32(0..2)),
        };
        self.out.element(base, index, cell.size(8).into())
    }
}
