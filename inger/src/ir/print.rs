//! The intermediate form as text. Values are numbered in the order in which they are written, and
//! leaves stand where they are used.

use std::fmt::{Display, Formatter, Result};

use super::*;

impl Display for Module {
    fn fmt(&self, f: &mut Formatter) -> Result {
        for (index, function) in self.functions.iter().enumerate() {
            let mut numbers = IdVec::filled(None, function.values.len());
            let blocks = function.blocks.items();
            let values = blocks.flat_map(|block| block.params.iter().chain(&block.insts));
            let results = values.filter(|&&value| function.ty(value) != Type::Void);
            for (number, &value) in results.enumerate() {
                numbers[value] = Some(number);
            }
            f.write_str(if index > 0 { "\n" } else { "" })?;
            Printer { module: self, function, numbers }.function(f)?;
        }
        Ok(())
    }
}

struct Printer<'a> {
    module: &'a Module,
    function: &'a Function,
    numbers: IdVec<Value, Option<usize>>,
}

impl Printer<'_> {
    fn function(&self, f: &mut Formatter) -> Result {
        let function = self.function;
        writeln!(f, "function {} -> {}", self.symbol(function.symbol), word(function.result))?;
        for (id, block) in function.blocks.iter() {
            let params: Vec<_> = block.params.iter().map(|&param| self.typed(param)).collect();
            writeln!(f, "{id:?}{}:", bracketed(&params.join(", ")))?;
            for &inst in &block.insts {
                match function.ty(inst) {
                    Type::Void => writeln!(f, "    {}", self.operation(inst))?,
                    _ => writeln!(f, "    {} = {}", self.typed(inst), self.operation(inst))?,
                }
            }
            writeln!(f, "    {}", self.exit(block))?;
        }
        Ok(())
    }

    fn operation(&self, inst: Value) -> String {
        let mut operands = Vec::new();
        self.function.for_each_operand(inst, |operand| operands.push(operand));
        let operands = self.list(&operands);
        match self.function.op(inst) {
            Op::Unary(op, _) => format!("{} {operands}", word(op)),
            Op::Binary(op, ..) => format!("{} {operands}", word(op)),
            Op::Compare(condition, ..) => format!("{} {operands}", word(condition)),
            Op::Select(..) => format!("select {operands}"),
            Op::Load(cell, _) => format!("load {} {operands}", word(cell)),
            Op::Store(cell, ..) => format!("store {} {operands}", word(cell)),
            Op::Clear(_, size) => format!("clear {operands}, {size}"),
            Op::Call(callee, _) => format!("call {}({operands})", self.symbol(callee)),
            Op::Const(_) | Op::Global(_) | Op::Slot(_) | Op::Param => self.value(inst),
        }
    }

    fn exit(&self, block: &Block) -> String {
        let edge =
            |edge: &Edge| format!("{:?}{}", edge.target, bracketed(&self.list(&edge.arguments)));
        let edges: Vec<_> = block.edges.iter().map(edge).collect();
        match &block.exit {
            Exit::Unreachable => "unreachable".into(),
            Exit::Jump => format!("jump {}", edges.join(", ")),
            Exit::Branch(value) => {
                format!("if {} then {}", self.value(*value), edges.join(" else "))
            }
            Exit::Switch(value, cases) => {
                let labels = cases.iter().map(i32::to_string).chain(["default".into()]);
                let arms: Vec<_> =
                    labels.zip(edges).map(|(label, to)| format!("{label}: {to}")).collect();
                format!("switch {}, {}", self.value(*value), arms.join(", "))
            }
            Exit::Table(value) => format!("table {}, {}", self.value(*value), edges.join(", ")),
            Exit::Return(Some(value)) => format!("return {}", self.value(*value)),
            Exit::Return(None) => "return".into(),
        }
    }

    fn typed(&self, value: Value) -> String {
        format!("{}: {}", self.value(value), word(self.function.ty(value)))
    }

    fn list(&self, values: &[Value]) -> String {
        values.iter().map(|&value| self.value(value)).collect::<Vec<_>>().join(", ")
    }

    fn value(&self, value: Value) -> String {
        match (self.function.op(value), self.function.ty(value)) {
            (Op::Const(bits), Type::Float | Type::Vector(Lane::Float)) => {
                format!("{:?}", f64::from_bits(bits as u64))
            }
            (Op::Const(number), _) => number.to_string(),
            (Op::Global(symbol), _) => format!("&{}", self.symbol(symbol)),
            (Op::Slot(slot), _) => format!("&{slot:?}"),
            _ => self.numbers[value].map_or("undefined".into(), |number| format!("v{number}")),
        }
    }

    fn symbol(&self, symbol: SymbolId) -> String {
        self.module.symbols[symbol].name.clone().unwrap_or_else(|| format!("#{}", symbol.0))
    }
}

fn bracketed(list: &str) -> String {
    if list.is_empty() { String::new() } else { format!("({list})") }
}

/// `ShiftLeft` as `shift_left`.
fn word(variant: impl std::fmt::Debug) -> String {
    let mut word = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_uppercase() && word.ends_with(char::is_alphabetic) {
            word.push('_');
        }
        word.push(letter.to_ascii_lowercase());
    }
    word
}
