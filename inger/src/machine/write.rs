//! Allocates registers for selected code, lays out its frame, and writes it as assembly text.

use super::allocate::{Allocation, Move, Place, allocate};
use super::code::Instruction;
use super::framing::Framing;
use super::route::{Leg, Route, plan};
use super::{Area, Arg, Code, CopyKind, Frame, Layout, Machine, RegisterSet};
use crate::ir::{BlockId, Exit, IdVec, Location, SlotId, Type, VECTOR_SIZE};

/// Writes a function from its prologue to its last instruction, and gives the registers that its
/// instructions and its callees change.
pub fn write_function(
    mut code: Code,
    layout: &Layout,
    machine: &impl Machine,
    text: &mut String,
) -> RegisterSet {
    let allocation = allocate(&mut code, layout, machine);
    let spills_vector = |each: &Move| each.ty.is_vector() && matches!(each.to, Place::Spilled(_));
    let spill_size =
        if allocation.moves.iter().any(spills_vector) { VECTOR_SIZE.into() } else { 8 };
    let (slot_offsets, locals) = place_slots(&code, u64::from(allocation.spill_slots) * spill_size);
    let frame = Frame {
        locals,
        outgoing: code.outgoing.unwrap_or(0),
        has_calls: code.outgoing.is_some(),
        saved: allocation.changed & machine.callee_saved(),
    };
    let opens_at_once = !machine.can_open_late(&frame);
    let framing = Framing::new(code.function, &layout.graph, |block| {
        opens_at_once || needs_frame(&code, &allocation, frame.saved, block)
    });
    let Route { legs, destinations, sizes } = plan(&code, &allocation, &framing);
    let mut writer = Writer {
        code: &code,
        machine,
        allocation: &allocation,
        locals: machine.frame_offset(&frame, Area::Locals),
        frame,
        is_framed: false,
        spill_size,
        slot_offsets,
        destinations,
        block: BlockId::ENTRY,
        location: Location::default(),
        text,
    };
    writer.function(&legs, &sizes, layout, &framing);
    allocation.changed
}

fn needs_frame(code: &Code, allocation: &Allocation, saved: RegisterSet, id: BlockId) -> bool {
    let block = code.blocks[id];
    let is_in_frame = |place| match place {
        Place::Register(register) => saved.contains(register),
        Place::Spilled(_) => true,
    };
    let mut arguments =
        (block.start..block.end).flat_map(|number| code.instructions[number as usize].text.range());
    block.has_calls
        || arguments.any(|index| match code.args[index] {
            Arg::Register(..) => is_in_frame(allocation.places[index]),
            other => matches!(other, Arg::Slot(..)),
        })
        || allocation
            .moves_before(block.start..block.end)
            .iter()
            .any(|each| is_in_frame(each.from) || is_in_frame(each.to))
}

/// The offset of each stack slot in use, and the size of the area. Spill slots come first and
/// arrays last, to keep the common offsets short.
fn place_slots(code: &Code, spill_bytes: u64) -> (IdVec<SlotId, u64>, u64) {
    let slots = &code.function.slots;
    let mut used: Vec<SlotId> = code
        .args
        .iter()
        .filter_map(|arg| match arg {
            Arg::Slot(slot, _) => Some(*slot),
            _ => None,
        })
        .collect();
    used.sort_unstable_by_key(|&slot| (slots[slot].size, slot));
    used.dedup();
    let mut offsets = IdVec::filled(0, slots.len());
    let mut end = spill_bytes;
    for slot in used {
        let align = if slots[slot].size >= 8 { 8 } else { slots[slot].align.max(1) };
        offsets[slot] = end.next_multiple_of(align.into());
        end = offsets[slot] + slots[slot].size;
    }
    (offsets, end.next_multiple_of(8))
}

struct Writer<'a, M> {
    code: &'a Code<'a>,
    machine: &'a M,
    allocation: &'a Allocation,
    frame: Frame,
    /// Whether the code that is being written runs within the frame.
    is_framed: bool,
    /// The bytes of each spill slot.
    spill_size: u64,
    /// The frame offset of the locals.
    locals: i64,
    slot_offsets: IdVec<SlotId, u64>,
    destinations: IdVec<BlockId, BlockId>,
    block: BlockId,
    location: Location,
    text: &'a mut String,
}

impl<M: Machine> Writer<'_, M> {
    fn function(
        &mut self,
        legs: &[Leg],
        sizes: &IdVec<BlockId, usize>,
        layout: &Layout,
        framing: &Framing,
    ) {
        let (code, loops) = (self.code, &layout.loops);
        self.locate(code.function.location);
        for leg in legs {
            let id = leg.block;
            self.block = id;
            if id != BlockId::ENTRY && !leg.is_copy {
                if loops.is_header(id) && loops.is_innermost(loops.innermost[id]) {
                    let size = loops
                        .blocks(loops.innermost[id])
                        .iter()
                        .map(|&id| sizes[id])
                        .sum::<usize>()
                        + 1;
                    self.lines(self.machine.loop_alignment(size), |_, _, _| {});
                }
                self.label(id);
                self.text.push_str(":\n");
            }
            self.enter_frame(framing);
            let numbers = code.blocks[id].start..code.blocks[id].end;
            let mut moves = self.allocation.moves_before(numbers.clone());
            for number in numbers {
                let instruction = code.instructions[number as usize];
                if !instruction.text.template.is_empty() {
                    self.locate(instruction.location);
                }
                let due = moves.iter().take_while(|each| each.before.instruction() == number);
                let (before, later) = moves.split_at(due.count());
                self.instruction(instruction, before);
                moves = later;
            }
            self.exit(leg);
        }
    }

    /// The block before in the text may have ended within the frame, or outside of it.
    fn enter_frame(&mut self, framing: &Framing) {
        let (opens, before) = (framing.opens[self.block], self.current_frame());
        let was_framed =
            std::mem::replace(&mut self.is_framed, framing.is_framed[self.block] && !opens);
        if self.is_framed != was_framed {
            self.machine.describe_frame(self.text, &before, &self.current_frame());
        }
        if opens {
            self.machine.write_prologue(self.text, &self.frame);
            self.is_framed = true;
        }
    }

    fn current_frame(&self) -> Frame {
        if self.is_framed { self.frame.clone() } else { Frame::default() }
    }

    /// Writes an instruction after the moves that stand before it.
    fn instruction(&mut self, instruction: Instruction, moves: &[Move]) {
        let first = instruction.text.start as usize;
        let fused = moves.last().filter(|last| self.can_fuse(last, instruction));
        moves[..moves.len() - usize::from(fused.is_some())].iter().for_each(|each| self.copy(each));
        let template = fused.map_or(instruction.text.template, |_| instruction.with_copy);
        self.lines(template, |writer, hole, view| match fused {
            Some(copy) if hole == 9 => writer.place(copy.from, copy.ty, view),
            _ => writer.argument(first + hole, view),
        });
    }

    fn can_fuse(&self, copy: &Move, instruction: Instruction) -> bool {
        let arguments = instruction.text.range();
        let registers =
            arguments.filter(|&index| matches!(self.code.args[index], Arg::Register(..)));
        let mut places = registers.map(|index| self.allocation.places[index]);
        !instruction.with_copy.is_empty()
            && places.next() == Some(copy.to)
            && places
                .chain([copy.from])
                .all(|place| matches!(place, Place::Register(_)) && place != copy.to)
    }

    fn exit(&mut self, leg: &Leg) {
        let block = &self.code.function.blocks[leg.block];
        match block.exit {
            Exit::Jump => {}
            Exit::Branch(_) => {
                let ways = [leg.taken, 1 - leg.taken]
                    .map(|edge| self.destinations[block.edges[edge].target]);
                let template = self.code.blocks[leg.block].jumps[leg.taken];
                self.lines(template, |writer, hole, _| writer.label(ways[hole]));
            }
            Exit::Table(_) if leg.is_copy => {}
            Exit::Table(_) => self.table(leg.block),
            _ => {
                self.locate(block.exit_location);
                self.machine.write_epilogue(self.text, &self.current_frame());
            }
        }
        if let Some(onward) = leg.jump {
            self.locate(block.exit_location);
            self.lines(self.machine.jump(), |writer, _, _| writer.label(onward));
        }
    }

    fn table(&mut self, id: BlockId) {
        let successors = self.code.function.blocks[id].successors();
        let targets: Vec<_> =
            successors.map(|target| self.label_text(self.destinations[target])).collect();
        let table = self.label_text(id) + "_table";
        self.machine.write_table(self.text, &table, &targets);
    }

    fn copy(&mut self, each: &Move) {
        let kind = match (each.from, each.to) {
            (Place::Spilled(_), _) => CopyKind::Reload,
            (_, Place::Spilled(_)) => CopyKind::Spill,
            _ => CopyKind::BetweenRegisters,
        };
        let (template, places) = (self.machine.copy(each.ty, kind), [each.to, each.from]);
        self.lines(template, |writer, hole, view| writer.place(places[hole], each.ty, view));
    }

    fn locate(&mut self, location: Location) {
        if location != self.location && location.line != 0 {
            self.location = location;
            self.machine.write_location(self.text, location);
        }
    }

    fn lines(&mut self, template: &str, hole: impl Fn(&mut Self, usize, Option<char>)) {
        if !template.is_empty() {
            self.text.push('\t');
            self.fill(template, hole);
            self.text.push('\n');
        }
    }

    /// Writes a template, and has `hole` write each argument, by its number and view.
    fn fill(&mut self, mut template: &str, hole: impl Fn(&mut Self, usize, Option<char>)) {
        while let Some(special) = template.bytes().position(|byte| byte == b'{' || byte == b';') {
            self.text.push_str(&template[..special]);
            let length = match template.as_bytes()[special..] {
                [b';', b' ', ..] => {
                    self.text.push_str("\n\t");
                    2
                }
                [b'{', digit @ b'0'..=b'9', b'}', ..] => {
                    hole(self, usize::from(digit - b'0'), None);
                    3
                }
                [b'{', digit @ b'0'..=b'9', b':', view, b'}', ..] => {
                    hole(self, usize::from(digit - b'0'), Some(view.into()));
                    5
                }
                _ => panic!("the template `{template}` is malformed"),
            };
            template = &template[special + length..];
        }
        self.text.push_str(template);
    }

    fn argument(&mut self, index: usize, view: Option<char>) {
        match self.code.args[index] {
            Arg::Register(register, ..) => {
                self.place(self.allocation.places[index], register.ty, view)
            }
            Arg::Number(number) => self.number(number),
            Arg::Text(text) => self.text.push_str(text),
            Arg::Symbol(symbol) => self.machine.write_symbol(self.text, symbol),
            Arg::Slot(slot, offset) => {
                self.number(self.locals + self.slot_offsets[slot] as i64 + offset)
            }
            Arg::Incoming(offset) => self
                .number(self.machine.frame_offset(&self.current_frame(), Area::Incoming) + offset),
            Arg::Table => {
                self.label(self.block);
                self.text.push_str("_table");
            }
            Arg::Part(part) => self.fill(part.template, |writer, hole, view| {
                writer.argument(part.start as usize + hole, view);
            }),
            Arg::Clobber(_) | Arg::ClobberEarly(_) => panic!("a clobber has no text"),
        }
    }

    fn place(&mut self, place: Place, ty: Type, view: Option<char>) {
        match place {
            Place::Register(register) => {
                self.text.push_str(self.machine.register_name(register, ty, view))
            }
            Place::Spilled(slot) => {
                let offset = self.locals + (u64::from(slot) * self.spill_size) as i64;
                self.fill(self.machine.frame_operand(), |writer, _, _| writer.number(offset));
            }
        }
    }

    fn label(&mut self, block: BlockId) {
        self.text.push_str(self.machine.label_prefix());
        self.number(self.code.function.symbol.0.into());
        self.text.push('_');
        self.number(block.0.into());
    }

    fn label_text(&mut self, block: BlockId) -> String {
        let start = self.text.len();
        self.label(block);
        self.text.split_off(start)
    }

    fn number(&mut self, number: i64) {
        self.text.push_str(itoa::Buffer::new().format(number));
    }
}
