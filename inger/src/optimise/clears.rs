//! Zeroes only those bytes of a local array that may be read before they are written.
//!
//! A write protects the reads that it dominates. A loop that writes an element in each round
//! protects those after it, and its own reads of earlier elements:
//!
//! ```text
//! int w[64], i;                                              no zeroing is left
//! while (i < 16) { w[i] = f(i); i = i + 1; }                 writes the bytes 0..64
//! while (i < 64) { w[i] = w[i - 16] + 1; i = i + 1; }        reads 0..64 and its own; writes 64..256
//! return w[n];                                               reads 0..256
//! ```

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Context;
use super::alias::{Access, Aliases, Object, for_each_escaping_operand, object};
use super::nest::{Limit, Nest};
use super::range::index_of;
use crate::flow::{Lists, LoopId};
use crate::ir::{Binary, BlockId, Function, IdVec, Op, SlotId, Type, Value};

/// An array with more uses is left as it is.
const MOST_USES: usize = 200;

#[derive(Clone, Copy)]
struct Use {
    block: BlockId,
    /// Greater for a later use in one block.
    time: usize,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    Clear(Value),
    Write(Access),
    Read(Access),
    /// From here on a pointer can read all of it.
    Escape,
}

/// The bytes that an access meets in a loop: `width` of them from `start`, and `step` further in each round.
#[derive(Clone, Copy)]
struct Sweep {
    id: LoopId,
    latch: BlockId,
    start: i64,
    width: i64,
    step: i64,
    rounds: Rounds,
}

#[derive(Clone, Copy, PartialEq)]
enum Rounds {
    Known(i64),
    /// Those of a counter with this first value and step.
    Counted(i64, i64, Limit),
}

/// Blocks are in reverse postorder.
pub fn shorten_clears(function: &mut Function, context: Context) -> bool {
    if !function.insts().any(|inst| matches!(function.op(inst), Op::Clear(..))) {
        return false;
    }
    let nest = Nest::of(function);
    let (aliases, homes) = (Aliases::new(function, context), function.homes());
    let uses = find_uses(function, &nest);
    // A cycle with two entries counts as no loop.
    let has_odd_cycle = function.blocks.iter().any(|(id, block)| {
        block.successors().any(|target| target <= id && !nest.dominators.dominates(target, id))
    });
    let mut shortened = FxHashMap::default();
    for slot in function.slots.ids() {
        let [clear @ Use { kind: Kind::Clear(inst), .. }, ref others @ ..] = uses[slot] else {
            continue;
        };
        let array =
            Array { function, nest: &nest, aliases: &aliases, homes: &homes, clear, uses: others };
        // A pointer from an earlier round could read the zeros.
        let is_seen = aliases.is_shared(Object::Slot(slot))
            && (has_odd_cycle || nest.loops.depth(clear.block) > 0);
        let follows =
            |other: &Use| array.precedes(clear, *other) && !matches!(other.kind, Kind::Clear(_));
        if !is_seen && others.len() <= MOST_USES && others.iter().all(follows) {
            shortened.insert(inst, array.exposed_bytes(function.slots[slot].size as i64));
        }
    }
    for block in function.blocks.ids() {
        for inst in std::mem::take(&mut function.blocks[block].insts) {
            if let (Op::Clear(array, _), Some(bytes)) = (function.op(inst), shortened.get(&inst)) {
                if bytes.is_empty() {
                    continue;
                }
                let start =
                    Op::Binary(Binary::Add, array, function.constant(Type::Ptr, bytes.start));
                let start =
                    function.append(block, start, Type::Ptr, function.values[inst].location);
                function.values[inst].op = Op::Clear(start, (bytes.end - bytes.start) as u32);
            }
            function.blocks[block].insts.push(inst);
        }
    }
    false
}

/// In reverse postorder.
fn find_uses(function: &Function, nest: &Nest) -> Lists<SlotId, Use> {
    let mut uses = Vec::new();
    for &block in &nest.graph.order {
        let mut note = |address, kind| {
            if let Object::Slot(slot) = object(function, address) {
                uses.push((slot, Use { block, time: uses.len(), kind }));
            }
        };
        for &inst in &function.blocks[block].insts {
            for_each_escaping_operand(function, inst, |operand| note(operand, Kind::Escape));
            match function.op(inst) {
                Op::Clear(address, _) => note(address, Kind::Clear(inst)),
                Op::Load(cell, address) => {
                    note(address, Kind::Read(Access::new(function, cell, address)))
                }
                Op::Store(cell, address, _) => {
                    note(address, Kind::Write(Access::new(function, cell, address)))
                }
                _ => {}
            }
        }
        function.blocks[block].exit_operands().for_each(|operand| note(operand, Kind::Escape));
    }
    Lists::new(function.slots.len(), &uses)
}

struct Array<'a> {
    function: &'a Function,
    nest: &'a Nest,
    aliases: &'a Aliases<'a>,
    homes: &'a IdVec<Value, BlockId>,
    clear: Use,
    /// Those after its one `Clear`.
    uses: &'a [Use],
}

impl Array<'_> {
    fn precedes(&self, a: Use, b: Use) -> bool {
        a.time < b.time && self.nest.dominators.dominates(a.block, b.block)
    }

    /// From the first byte to the last that a read may find unwritten.
    fn exposed_bytes(&self, size: i64) -> Range<i64> {
        let (fills, mut exposed) = (self.fills(), size..0);
        for &read in self.uses {
            let bytes = match read.kind {
                Kind::Read(access) => {
                    self.fixed(access).unwrap_or_else(|| self.swept(read, access, &fills, size))
                }
                Kind::Escape => 0..size,
                Kind::Clear(_) | Kind::Write(_) => continue,
            };
            let writes = self.uses.iter().filter_map(|&write| match write.kind {
                Kind::Write(access) if self.precedes(write, read) => self.fixed(access),
                _ => None,
            });
            let finished = fills.iter().filter(|fill| self.is_over(fill, read.block));
            let bytes = trim(
                bytes.start.max(0)..bytes.end.min(size),
                writes.chain(finished.filter_map(Sweep::bytes)).collect(),
            );
            if !bytes.is_empty() {
                exposed = exposed.start.min(bytes.start)..exposed.end.max(bytes.end);
            }
        }
        exposed
    }

    fn fixed(&self, access: Access) -> Option<Range<i64>> {
        let is_fixed = self.function.op(access.base).is_leaf();
        is_fixed.then(|| access.offset..access.offset.saturating_add(self.aliases.size(access)))
    }

    /// What a read with a variable index can meet, but for what a fill is sure to have written.
    fn swept(&self, read: Use, access: Access, fills: &[Sweep], size: i64) -> Range<i64> {
        let Some(sweep) = self.sweep(read.block, access) else { return 0..size };
        for fill in fills.iter().filter(|fill| fill.step == sweep.step) {
            let lies_within =
                fill.start <= sweep.start && sweep.start + sweep.width <= fill.start + fill.width;
            if fill.id == sweep.id && sweep.step > 0 && sweep.start + sweep.width <= fill.start {
                return sweep.start..fill.start;
            } else if lies_within && fill.rounds == sweep.rounds && self.is_over(fill, read.block) {
                return 0..0;
            }
        }
        sweep.bytes().unwrap_or(0..size)
    }

    fn is_over(&self, fill: &Sweep, block: BlockId) -> bool {
        !self.nest.loops.contains(fill.id, block)
            && self.nest.dominators.dominates(fill.latch, block)
    }

    /// The sweeps that write in every round and leave no gaps, of loops that only their counter ends.
    fn fills(&self) -> Vec<Sweep> {
        let Nest { loops, dominators, .. } = self.nest;
        let writes = self.uses.iter().filter_map(|write| match write.kind {
            Kind::Write(access) => self
                .sweep(write.block, access)
                .filter(|it| dominators.dominates(write.block, it.latch)),
            _ => None,
        });
        let mut fills: Vec<_> = writes.collect();
        fills.sort_by_key(|fill| (fill.id, fill.step, fill.start));
        fills.dedup_by(|next, kept| {
            let joins =
                (next.id, next.step, next.start) == (kept.id, kept.step, kept.start + kept.width);
            kept.width += if joins { next.width } else { 0 };
            joins
        });
        fills.retain(|fill| {
            let stays = |block: BlockId| {
                self.function.blocks[block].successors().all(|next| loops.contains(fill.id, next))
            };
            fill.width >= fill.step.abs()
                && loops.blocks(fill.id).iter().all(|&block| (block == fill.latch) != stays(block))
        });
        fills
    }

    fn sweep(&self, block: BlockId, access: Access) -> Option<Sweep> {
        let (function, loops) = (self.function, &self.nest.loops);
        let Op::Binary(Binary::Add, array, offset) = function.op(access.base) else { return None };
        let (index, size) = index_of(function, offset).filter(|_| function.op(array).is_leaf())?;
        let id = loops.innermost[self.homes[index]];
        let counter = self.nest.counters(function, id).find(|counter| counter.param == index)?;
        let (first, limit) = (function.integer(counter.first)?, counter.limit(function)?);
        let is_small =
            [first, size, counter.step, access.offset].iter().all(|it| it.unsigned_abs() < 1 << 15);
        if !is_small || !loops.contains(id, block) || loops.contains(id, self.homes[limit.bound]) {
            return None;
        }
        // An array that is declared within the loop is new in each round.
        if loops.contains(id, self.clear.block) {
            return None;
        }
        Some(Sweep {
            id,
            latch: counter.back.from,
            start: access.offset + first * size,
            width: self.aliases.size(access),
            step: counter.step * size,
            rounds: counter
                .rounds(function)
                .map_or(Rounds::Counted(first, counter.step, limit), Rounds::Known),
        })
    }
}

impl Sweep {
    fn bytes(&self) -> Option<Range<i64>> {
        let Rounds::Known(rounds) = self.rounds else { return None };
        let last = self.start + (rounds - 1) * self.step;
        Some(self.start.min(last)..self.start.max(last) + self.width)
    }
}

/// Takes from both ends of some bytes what the writes cover.
fn trim(mut bytes: Range<i64>, mut writes: Vec<Range<i64>>) -> Range<i64> {
    writes.sort_by_key(|write| write.start);
    for write in &writes {
        if write.contains(&bytes.start) {
            bytes.start = write.end;
        }
    }
    for write in writes.iter().rev() {
        if write.contains(&(bytes.end - 1)) {
            bytes.end = write.start;
        }
    }
    bytes
}
