//! Runs the three-address code of seeded random programs, whose results are worked out as they are written.

use std::collections::HashMap;

use fastrand::Rng;

/// By name, and by `a[OFFSET]`. What is not there is 0.
type Memory = HashMap<String, i64>;

#[test]
fn the_code_computes_what_the_program_means() {
    let sandbox = super::check("tac");
    for seed in 0..60 {
        let mut writer = Writer { rng: Rng::with_seed(seed), memory: Memory::new() };
        let statements: String = (0..12).map(|_| writer.statement(2)).collect();
        let program = format!("int x, y, z, a[2][2]; {statements}");
        let memory = execute(&sandbox.run("tac", &[], &program).success());
        for (name, value) in &writer.memory {
            assert_eq!(memory.get(name).unwrap_or(&0), value, "{name} after {program}");
        }
    }
}

struct Writer {
    rng: Rng,
    memory: Memory,
}

impl Writer {
    fn statement(&mut self, depth: u32) -> String {
        let (text, value) = self.expression(2);
        match self.rng.u32(..if depth == 0 { 1 } else { 4 }) {
            2 => {
                let (then, other) =
                    (self.branch(depth, value != 0), self.branch(depth, value == 0));
                format!("if ({text}) {{ {then} }} else {other}")
            }
            3 => format!("while ({text}) {{ {} break; }}", self.branch(depth, value != 0)),
            _ => {
                let (place, name) = self.place();
                self.memory.insert(name, value);
                format!("{place} = {text}; ")
            }
        }
    }

    fn branch(&mut self, depth: u32, is_taken: bool) -> String {
        let before = self.memory.clone();
        let text = self.statement(depth - 1);
        if !is_taken {
            self.memory = before;
        }
        text
    }

    fn place(&mut self) -> (String, String) {
        let name = ["x", "y", "z", "a"][self.rng.usize(..4)];
        if name != "a" {
            return (name.to_owned(), name.to_owned());
        }
        let (row, column) = (self.memory.get("x").is_some_and(|&x| x > 0), self.rng.u8(..2));
        (format!("a[x > 0][{column}]"), format!("a[{}]", u8::from(row) * 8 + column * 4))
    }

    fn expression(&mut self, depth: u32) -> (String, i64) {
        if depth == 0 {
            let ((place, name), constant) = (self.place(), self.rng.i64(0..12));
            let value = self.memory.get(&name).copied().unwrap_or(0);
            return if constant < 3 { (constant.to_string(), constant) } else { (place, value) };
        }
        let right_depth = self.rng.u32(..depth);
        let ((left, a), (right, b)) = (self.expression(depth - 1), self.expression(right_depth));
        let operator = ["+", "+", "-", "*", "<", "==", "&&", "||", "!"][self.rng.usize(..9)];
        match operator {
            "!" => (format!("!{left}"), (a == 0).into()),
            _ => (format!("({left} {operator} {right})"), apply(a, operator, b)),
        }
    }
}

fn apply(a: i64, operator: &str, b: i64) -> i64 {
    match operator {
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        "<" => (a < b).into(),
        ">" => (a > b).into(),
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "&&" => (a != 0 && b != 0).into(),
        "||" => (a != 0 || b != 0).into(),
        _ => panic!("no operator {operator}"),
    }
}

fn execute(code: &str) -> Memory {
    fn cell(memory: &Memory, address: &str) -> String {
        let element = address.strip_suffix(']').and_then(|it| it.split_once('['));
        element.map_or(address.to_owned(), |(array, at)| format!("{array}[{}]", value(memory, at)))
    }
    fn value(memory: &Memory, address: &str) -> i64 {
        address.parse().unwrap_or_else(|_| memory.get(&cell(memory, address)).copied().unwrap_or(0))
    }
    let code: Vec<Vec<&str>> = code.lines().map(|it| it.split_whitespace().collect()).collect();
    let (mut memory, mut next) = (Memory::new(), 0);
    loop {
        let binary = |a, operator, b| apply(value(&memory, a), operator, value(&memory, b));
        next += 1;
        match code[next - 1][1..] {
            ["halt"] => return memory,
            ["goto", target] => next = target.parse().unwrap(),
            ["if", a, operator, b, "goto", target] => {
                if binary(a, operator, b) != 0 {
                    next = target.parse().unwrap();
                }
            }
            [place, "=", a] => _ = memory.insert(cell(&memory, place), value(&memory, a)),
            [place, "=", a, operator, b] => {
                let result = binary(a, operator, b);
                memory.insert(place.to_owned(), result);
            }
            ref other => panic!("no instruction {other:?}"),
        }
    }
}
