//! Turns each `Clear` into stores, with a loop where they would be many. It calls nothing, for a
//! program may have its own `memset`.

use smallvec::smallvec;

use super::*;

/// The bytes that one round of a loop clears.
const ROUND: u32 = 4 * VECTOR_SIZE;
/// So many bytes are cleared without a loop.
const LONGEST_RUN: u32 = 3 * ROUND;

/// Says whether there were any.
pub fn expand_clears(function: &mut Function) -> bool {
    let is_clear = |function: &Function, inst| matches!(function.op(inst), Op::Clear(..));
    let mut changed = false;
    for block in function.blocks.ids() {
        if !function.blocks[block].insts.iter().any(|&inst| is_clear(function, inst)) {
            continue;
        }
        changed = true;
        let insts = std::mem::take(&mut function.blocks[block].insts);
        let mut writer = Writer { function, block, location: Location::default() };
        for inst in insts {
            writer.location = writer.function.values[inst].location;
            match writer.function.op(inst) {
                Op::Clear(address, size) => writer.clear(address, size),
                _ => writer.function.blocks[writer.block].insts.push(inst),
            }
        }
    }
    changed
}

struct Writer<'f> {
    function: &'f mut Function,
    block: BlockId,
    location: Location,
}

impl Writer<'_> {
    fn clear(&mut self, address: Value, size: u32) {
        let looped = if size > LONGEST_RUN { size - size % ROUND } else { 0 };
        if looped > 0 {
            let done = self.function.split_off_exit(self.block);
            let (body, zero) = (self.function.add_block(), self.function.constant(Type::Ptr, 0));
            self.function.blocks[self.block]
                .set_jump(Edge { target: body, arguments: smallvec![zero] });
            self.block = body;
            let offset = self.function.add_param(body, Type::Ptr);
            let base = self.append(Op::Binary(Binary::Add, address, offset), Type::Ptr);
            self.stores(base, 0, ROUND);
            let (next, end) =
                (self.plus(offset, ROUND), self.function.constant(Type::Ptr, looped.into()));
            let more = self.append(Op::Compare(Condition::NotEqual, next, end), Type::Int);
            let again = Edge { target: body, arguments: smallvec![next] };
            self.function.blocks[body].set_branch(more, again, done.into());
            self.block = done;
        }
        self.stores(address, looped, size);
    }

    /// The last store may overlap the one before it.
    fn stores(&mut self, base: Value, start: u32, end: u32) {
        let (cell, size) = match end {
            VECTOR_SIZE.. => (Cell::Vector(Lane::Int, 4), VECTOR_SIZE),
            8.. => (Cell::Vector(Lane::Int, 2), 8),
            4.. => (Cell::Int, 4),
            _ => (Cell::Byte, 1),
        };
        let zero = self.function.constant(cell.value_type(), 0);
        for offset in (start..end).step_by(size as usize) {
            let address = self.plus(base, offset.min(end - size));
            self.append(Op::Store(cell, address, zero), Type::Void);
        }
    }

    fn plus(&mut self, value: Value, bytes: u32) -> Value {
        let bytes = self.function.constant(Type::Ptr, bytes.into());
        self.append(Op::Binary(Binary::Add, value, bytes), Type::Ptr)
    }

    fn append(&mut self, op: Op, ty: Type) -> Value {
        self.function.append(self.block, op, ty, self.location)
    }
}
