//! Selected code: the instructions that tree rules emit, as templates over virtual registers.

use super::RegisterSet;
use super::argument::{Arg, Args, Part, Role, Virtual, VirtualId};
use crate::ir::{BlockId, Function, Id, IdVec, Location, Type, Value};

/// The code of a prepared function. Its blocks are written in order, and each is ended by
/// [`jump`](Self::jump), [`branch`](Self::branch), [`table`](Self::table) or [`ret`](Self::ret).
pub struct Code<'f> {
    pub function: &'f Function,
    /// The source line of what is emitted next.
    pub location: Location,
    pub(super) instructions: Vec<Instruction>,
    pub(super) args: Vec<Arg>,
    pub(super) blocks: IdVec<BlockId, CodeBlock>,
    pub(super) types: IdVec<VirtualId, Type>,
    /// The most bytes that a call passes on the stack, if there is a call.
    pub(super) outgoing: Option<u32>,
    /// Whether the block that is being written has a call.
    has_calls: bool,
    /// The arguments of parts, which each instruction that uses one copies.
    part_args: Vec<Arg>,
    registers: IdVec<Value, Option<Virtual>>,
}

#[derive(Clone, Copy)]
pub(super) struct Instruction {
    /// Its arguments are followed by those of its parts.
    pub text: Part,
    /// The template of [`Code::or_with_copy`].
    pub with_copy: &'static str,
    pub location: Location,
}

/// A run of instructions. The last is the exit: nothing can be put after it.
#[derive(Clone, Copy)]
pub(super) struct CodeBlock {
    pub start: u32,
    pub end: u32,
    /// The templates of [`Code::branch`].
    pub jumps: [&'static str; 2],
    pub has_calls: bool,
}

impl<'f> Code<'f> {
    pub fn new(function: &'f Function) -> Self {
        let mut code = Code {
            function,
            location: function.location,
            instructions: Vec::new(),
            args: Vec::new(),
            blocks: IdVec::default(),
            types: IdVec::default(),
            outgoing: None,
            has_calls: false,
            part_args: Vec::new(),
            registers: IdVec::filled(None, function.values.len()),
        };
        for &param in function.blocks.items().skip(1).flat_map(|block| &block.params) {
            let register = code.fresh(function.ty(param));
            code.bind(param, register);
        }
        code
    }

    pub fn fresh(&mut self, ty: Type) -> Virtual {
        Virtual { id: self.types.push(ty), ty }
    }

    /// Says where a value is. Parameters are bound already, but for the function's own.
    pub fn bind(&mut self, value: Value, register: Virtual) {
        self.registers[value] = Some(register);
    }

    pub fn register(&self, value: Value) -> Virtual {
        self.registers[value].expect("a value is computed before it is used")
    }

    /// Adds an instruction. In its template `{0}` is the first argument, `{0:b}` the view `b` of
    /// that register, and `"; "` begins a new line. An argument that has no hole still counts.
    pub fn emit(&mut self, template: &'static str, args: impl Args) {
        let start = self.args.len();
        args.add_to(&mut self.args);
        let mut next = start;
        while let Some(&arg) = self.args.get(next) {
            if let Arg::Part(part) = arg {
                let start = self.args.len() as u32;
                self.args.extend_from_slice(&self.part_args[part.range()]);
                self.args[next] = Arg::Part(Part { start, end: self.args.len() as u32, ..part });
            }
            next += 1;
        }
        let text = Part { template, start: start as u32, end: next as u32 };
        self.instructions.push(Instruction { text, with_copy: "", location: self.location });
    }

    /// Emits an instruction that writes a new register `{0}`. The arguments count from `{1}`.
    pub fn define(&mut self, ty: Type, template: &'static str, args: impl Args) -> Virtual {
        let result = self.fresh(ty);
        self.emit(template, (result.written(), args));
        result
    }

    /// Emits an instruction that changes `{0}`, a copy of `input`. The arguments count from `{1}`.
    pub fn update(&mut self, input: Virtual, template: &'static str, args: impl Args) -> Virtual {
        let result = self.fresh(input.ty);
        self.emit(template, (result.tied_to(input), args));
        result
    }

    /// Like [`update`](Self::update), where `input` and `{1}` may change places.
    pub fn commute(&mut self, input: Virtual, template: &'static str, args: impl Args) -> Virtual {
        let result = self.fresh(input.ty);
        let tied = Arg::Register(result, Role::UpdateCommuting(input.id), RegisterSet::ALL);
        self.emit(template, (tied, args));
        result
    }

    /// Gives the last [`update`](Self::update) a template that also does the work of copying its
    /// input, which is `{9}`. It is used where there is such a copy, and no register is spilled.
    pub fn or_with_copy(&mut self, template: &'static str) {
        self.instructions.last_mut().expect("an instruction was emitted").with_copy = template;
    }

    /// Makes one argument of several, such as an addressing mode.
    pub fn part(&mut self, template: &'static str, args: impl Args) -> Arg {
        let start = self.part_args.len() as u32;
        args.add_to(&mut self.part_args);
        Arg::Part(Part { template, start, end: self.part_args.len() as u32 })
    }

    /// Notes that the function makes a call, with so many bytes of arguments on the stack.
    pub fn note_call(&mut self, stack_bytes: u32) {
        self.outgoing = self.outgoing.max(Some(stack_bytes));
        self.has_calls = true;
    }

    /// Ends a block whose exit is a jump. The arguments of its edge must be bound.
    pub fn jump(&mut self) {
        let function = self.function;
        let edge = &function.blocks[BlockId::new(self.blocks.len())].edges[0];
        let start = self.args.len() as u32;
        for (&param, &argument) in function.blocks[edge.target].params.iter().zip(&edge.arguments) {
            let role = Role::Receive(self.register(argument).id);
            self.args.push(Arg::Register(self.register(param), role, RegisterSet::ALL));
        }
        let text = Part { template: "", start, end: self.args.len() as u32 };
        self.instructions.push(Instruction { text, with_copy: "", location: self.location });
        self.end_block(["", ""]);
    }

    /// Ends a block whose exit is a branch, after its test was emitted. One template jumps to
    /// `{0}` if the test held, the other if it failed; in both, `{1}` is the other way.
    pub fn branch(&mut self, if_true: &'static str, if_false: &'static str) {
        self.emit("", ());
        self.end_block([if_true, if_false]);
    }

    /// Ends a block with the instruction that jumps through its table.
    pub fn table(&mut self, template: &'static str, args: impl Args) {
        self.emit(template, args);
        self.end_block(["", ""]);
    }

    /// Ends a block with the epilogue. The arguments put the result in its place.
    pub fn ret(&mut self, args: impl Args) {
        self.emit("", args);
        self.end_block(["", ""]);
    }

    pub(super) fn args_of(&self, instruction: u32) -> &[Arg] {
        &self.args[self.instructions[instruction as usize].text.range()]
    }

    fn end_block(&mut self, jumps: [&'static str; 2]) {
        let start = self.blocks.items().last().map_or(0, |block| block.end);
        let (end, has_calls) =
            (self.instructions.len() as u32, std::mem::take(&mut self.has_calls));
        self.blocks.push(CodeBlock { start, end, jumps, has_calls });
    }
}
