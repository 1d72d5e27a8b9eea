//! Runs a module's last function. It shares no code with the optimiser, and panics at what could
//! fault: a division by zero, or an access outside of a variable.

use std::collections::HashMap;

use super::vectors::{self, Lanes, bits, float_binary};
use crate::ir::*;

/// Each variable has an address of its own, at a multiple of this.
const SPACING: i64 = 1 << 16;

pub struct Outcome {
    /// The arguments of each external call, the result, and the last contents of the globals.
    pub effects: Vec<i64>,
    pub steps: u64,
}

pub fn interpret(module: &Module) -> Outcome {
    let contents = |symbol: &Symbol| {
        let Definition::Data(data) = &symbol.definition else { return Vec::new() };
        let mut bytes = Vec::new();
        for datum in &data.contents {
            let Datum::Bytes(more) = datum else { panic!("a global holds an address") };
            bytes.extend(more);
        }
        bytes.resize(data.size as usize, 0);
        bytes
    };
    let objects = module.symbols.items().map(contents).collect();
    let mut machine = Machine { module, objects, effects: Vec::new(), steps: 0 };
    let result = machine.call(module.functions.last().unwrap(), Vec::new());
    machine.effects.push(result);
    // What has no name is a table that the optimiser has added.
    let globals =
        machine.objects.iter().zip(module.symbols.items()).filter(|it| it.1.name.is_some());
    machine.effects.extend(globals.flat_map(|it| it.0).map(|&byte| i64::from(byte)));
    Outcome { effects: machine.effects, steps: machine.steps }
}

struct Machine<'m> {
    module: &'m Module,
    objects: Vec<Vec<u8>>,
    effects: Vec<i64>,
    steps: u64,
}

struct Frame<'f> {
    function: &'f Function,
    values: IdVec<Value, i64>,
    vectors: HashMap<Value, Lanes>,
    first_slot: usize,
}

impl Frame<'_> {
    fn get(&self, value: Value) -> i64 {
        match self.function.op(value) {
            Op::Const(bits) => bits,
            Op::Global(symbol) => SPACING * symbol.index() as i64,
            Op::Slot(slot) => SPACING * (self.first_slot + slot.index()) as i64,
            _ => self.values[value],
        }
    }

    /// A scalar counts as the same in each lane.
    fn lanes(&self, value: Value) -> Lanes {
        self.vectors.get(&value).copied().unwrap_or([self.get(value); 16])
    }
}

impl Machine<'_> {
    fn call(&mut self, function: &Function, mut arguments: Vec<i64>) -> i64 {
        let values = IdVec::filled(0, function.values.len());
        let mut frame =
            Frame { function, values, vectors: HashMap::new(), first_slot: self.objects.len() };
        self.objects.extend(function.slots.items().map(|slot| vec![0x55; slot.size as usize]));
        let mut block = &function.blocks[BlockId::ENTRY];
        loop {
            block
                .params
                .iter()
                .zip(arguments)
                .for_each(|(&param, bits)| frame.values[param] = bits);
            for &inst in &block.insts {
                if let Type::Vector(lane) = function.ty(inst) {
                    let lanes = self.execute_vector(&frame, inst, lane);
                    frame.vectors.insert(inst, lanes);
                    continue;
                }
                let bits = self.execute(&frame, inst);
                frame.values[inst] =
                    if self.is_narrow(function.ty(inst)) { (bits as i32).into() } else { bits };
            }
            self.steps += 1 + block.insts.len() as u64;
            assert!(self.steps < 50_000_000, "the program does not end");
            let operand = block.exit.operand().map_or(0, |value| frame.get(value));
            let edge = &block.edges.get(match &block.exit {
                Exit::Branch(_) => usize::from(operand == 0),
                Exit::Switch(_, cases) => {
                    cases.iter().take_while(|&&case| case != operand as i32).count()
                }
                _ => 0,
            });
            let Some(edge) = edge else {
                self.objects.truncate(frame.first_slot);
                return operand;
            };
            arguments = edge.arguments.iter().map(|&value| frame.get(value)).collect();
            block = &function.blocks[edge.target];
            let passed = block
                .params
                .iter()
                .zip(&edge.arguments)
                .filter(|pair| function.ty(*pair.0).is_vector());
            let passed: Vec<_> =
                passed.map(|(&param, &argument)| (param, frame.lanes(argument))).collect();
            frame.vectors.extend(passed);
        }
    }

    fn is_narrow(&self, ty: Type) -> bool {
        ty == Type::Int || (ty == Type::Ptr && self.module.pointer_size == 4)
    }

    fn execute_vector(&mut self, frame: &Frame, inst: Value, lane: Lane) -> Lanes {
        match frame.function.op(inst) {
            Op::Load(cell, address) => {
                vectors::from_bytes(lane, self.bytes(cell, frame.get(address)))
            }
            _ => vectors::compute(frame.function, inst, lane, |operand| frame.lanes(operand)),
        }
    }

    fn execute(&mut self, frame: &Frame, inst: Value) -> i64 {
        let (get, ty) = (|value| frame.get(value), |value| frame.function.ty(value));
        let float = |value| f64::from_bits(get(value) as u64);
        match frame.function.op(inst) {
            Op::Unary(Unary::Negate, a) if ty(a) == Type::Float => bits(-float(a)),
            Op::Unary(Unary::Negate, a) => get(a).wrapping_neg(),
            Op::Unary(Unary::Complement, a) => !get(a),
            Op::Unary(Unary::IntToFloat, a) => bits(get(a) as f64),
            Op::Unary(Unary::FloatToInt, a) => (float(a) as i32).into(),
            Op::Unary(Unary::SquareRoot, a) => bits(float(a).sqrt()),
            Op::Unary(Unary::Extract(index), a) => frame.lanes(a)[usize::from(index)],
            Op::Unary(Unary::Copy | Unary::Extend | Unary::Truncate, a) => get(a),
            Op::Binary(op, a, b) if ty(a) == Type::Float => float_binary(op, get(a), get(b)),
            Op::Binary(op, a, b) => binary(op, get(a), get(b), self.is_narrow(ty(a))),
            Op::Compare(condition, a, b) if ty(a) == Type::Float => {
                holds(condition, float(a), float(b))
            }
            Op::Compare(condition, a, b) => match condition {
                Condition::Below
                | Condition::BelowEqual
                | Condition::Above
                | Condition::AboveEqual => holds(condition, get(a) as u64, get(b) as u64),
                _ => holds(condition, get(a), get(b)),
            },
            Op::Select(test, a, b) => get(if get(test) != 0 { a } else { b }),
            Op::Load(cell, address) => {
                let (mut word, bytes) = ([0; 8], self.bytes(cell, get(address)));
                word[..bytes.len()].copy_from_slice(bytes);
                i64::from_le_bytes(word)
            }
            Op::Clear(address, size) => {
                (0..size.into())
                    .for_each(|offset| self.bytes(Cell::Byte, get(address) + offset)[0] = 0);
                0
            }
            Op::Store(cell @ Cell::Vector(lane, _), address, value) => {
                let cells = self.bytes(cell, get(address)).chunks_mut(lane.size() as usize);
                for (bytes, number) in cells.zip(frame.lanes(value)) {
                    bytes.copy_from_slice(&number.to_le_bytes()[..bytes.len()]);
                }
                0
            }
            Op::Store(cell, address, value) => {
                let bytes = self.bytes(cell, get(address));
                bytes.copy_from_slice(&get(value).to_le_bytes()[..bytes.len()]);
                0
            }
            Op::Call(callee, arguments) => {
                let arguments = frame.function.arguments(arguments).iter().map(|&value| get(value));
                match self.module.functions.iter().find(|function| function.symbol == callee) {
                    Some(function) => self.call(function, arguments.collect()),
                    None => {
                        self.effects.extend(arguments);
                        0
                    }
                }
            }
            op => panic!("{op:?} is no instruction"),
        }
    }

    fn bytes(&mut self, cell: Cell, address: i64) -> &mut [u8] {
        let object = &mut self.objects[(address / SPACING) as usize];
        &mut object[(address % SPACING) as usize..][..cell.size(self.module.pointer_size) as usize]
    }
}

fn binary(op: Binary, a: i64, b: i64, is_narrow: bool) -> i64 {
    let count = b & if is_narrow { 31 } else { 63 };
    match op {
        Binary::Add => a.wrapping_add(b),
        Binary::Subtract => a.wrapping_sub(b),
        Binary::Multiply => a.wrapping_mul(b),
        Binary::Divide => a / b,
        // A negative dividend gives a wrong quotient, as on a machine.
        Binary::DivideNatural => a.div_euclid(b),
        Binary::Remainder => a % b,
        Binary::And => a & b,
        Binary::Or => a | b,
        Binary::Xor => a ^ b,
        Binary::ShiftLeft => a << count,
        Binary::ShiftRight => a >> count,
        Binary::RotateRight if is_narrow => (a as u32).rotate_right(count as u32).into(),
        Binary::RotateRight => a.rotate_right(count as u32),
        Binary::ShiftRightUnsigned if is_narrow => (a as u32 >> count).into(),
        Binary::ShiftRightUnsigned => (a as u64 >> count) as i64,
        Binary::Minimum | Binary::Maximum => panic!("{op:?} takes floats"),
    }
}

fn holds<T: PartialOrd>(condition: Condition, a: T, b: T) -> i64 {
    i64::from(match condition {
        Condition::Equal => a == b,
        Condition::NotEqual => a != b,
        Condition::Less | Condition::Below => a < b,
        Condition::LessEqual | Condition::BelowEqual => a <= b,
        Condition::Greater | Condition::Above => a > b,
        Condition::GreaterEqual | Condition::AboveEqual => a >= b,
    })
}
