//! Random statements. What they compute goes into a digest or to the output, so that a wrong value shows.

use super::program::{Generator, Shape, Variable};
use super::twin::{Reach, Twin, Type, twin};

const DEEPEST: usize = 5;

impl Generator {
    /// The statements of a block. Most of its variables stay alive to its end.
    pub fn statements(&mut self, count: usize) {
        let outer = self.variables.len();
        let declarations =
            if count > 2 && self.chance(25) { self.random.usize(8..24) } else { count / 2 };
        for _ in 0..declarations {
            self.declaration();
        }
        for _ in 0..count {
            self.statement();
        }
        for variable in self.variables.split_off(outer) {
            if self.chance(80) {
                self.observe_variable(&variable);
            }
        }
    }

    fn statement(&mut self) {
        self.cost += self.repeats;
        match self.random.usize(..if self.depth < DEEPEST { 24 } else { 14 }) {
            0 | 1 => self.declaration(),
            2..7 => {
                let (ty, size) = (self.any_type(), self.random.usize(1..5));
                let assignment = self.assignment(&ty, size, self.depth).unwrap_or_default();
                self.line(twin!("{};", assignment));
            }
            7..10 => self.update(),
            10 => {
                let call = self.callable(None).map(|function| self.call(&function, 2, self.depth));
                self.line(twin!("{};", call.clone().unwrap_or_default()));
            }
            11 => self.print(),
            12 => self.byte_view(),
            13 => {
                let exit = self
                    .random
                    .choice(self.exits.clone())
                    .unwrap_or_else(|| self.return_statement());
                let test = self.value(&Type::Bool, 2).infix("&&", &self.value(&Type::Bool, 2));
                self.line(twin!("if ({}) {{ {} }}", test, exit));
            }
            14..17 => self.conditional(),
            17..20 => self.counted_loop(),
            20 => self.switch(),
            21 => self.jumps(),
            22 => self.array_loop(),
            _ if self.chance(30) => self.recurrence(),
            _ if self.chance(40) => self.column_loop(),
            _ => self.scratch_array(),
        }
    }

    fn block(&mut self) {
        self.line(Twin::same("{"));
        self.depth += 1;
        let count = self.random.usize(1..4);
        self.statements(count);
        self.depth -= 1;
        self.line(Twin::same("}"));
    }

    fn declaration(&mut self) {
        let ty = self.any_type();
        let shape = if ty.is_pointer() { Shape::Single } else { self.shape() };
        let has_value = ty.is_pointer() || (shape == Shape::Single && self.chance(85));
        let value = has_value.then(|| self.convertible(&ty, 2, self.depth));
        self.declare(ty, shape, value);
    }

    /// Reads, changes and writes one place.
    fn update(&mut self) {
        let ty = self.pick(&[Type::Int, Type::Int, Type::Char, Type::Float]);
        let operators = if ty == Type::Float {
            &["+", "-", "*"][..]
        } else {
            &["+", "-", "*", "&", "|", "^", "<<", ">>"]
        };
        let ((place, _), operator) = (self.place(&ty, 0, self.depth), self.pick(operators));
        let changed = place.infix(operator, &self.value(&ty, 2));
        self.line(twin!("{};", place.assign(&changed)));
    }

    fn print(&mut self) {
        let (mut format, mut arguments) = (String::new(), Vec::new());
        for _ in 0..self.random.usize(1..14) {
            let ty = self.scalar();
            let value = self.value(&ty, 1);
            format += if ty == Type::Float { "%a " } else { "%d " };
            arguments.push(if ty == Type::Float { Twin::call("tame", &[value]) } else { value });
        }
        arguments.insert(0, Twin::same(format!("\"{format}\\n\"")));
        self.line(twin!("{};", Twin::call("printf", &arguments)));
    }

    /// Declares a `char *` to the bytes of an `int`.
    fn byte_view(&mut self) {
        let (name, pointer) = (self.fresh("u"), self.value(&Type::Int.pointer(Reach::One), 1));
        self.line(twin!("{} *{} = {};", Twin::new("untyped", "void"), name, pointer));
        self.declare(Type::Char.pointer(Reach::Four), Shape::Single, Some(name));
    }

    fn conditional(&mut self) {
        for arm in 0..self.pick(&[1, 1, 1, 2, 3]) {
            let test = self.value(&Type::Bool, 3);
            self.line(twin!("{}if ({})", Twin::same(if arm > 0 { "else " } else { "" }), test));
            self.block();
        }
        if self.chance(50) {
            self.line(Twin::same("else"));
            self.block();
        }
    }

    fn counted_loop(&mut self) {
        let limit = match self.chance(50) {
            true => Twin::int(self.random.i32(0..8)),
            false => self.value(&Type::Int, 1).infix("&", &Twin::int(7)),
        };
        let bound = self.declare(Type::Int, Shape::Counter, Some(limit));
        let form = self.random.usize(..4);
        let i = self.declare(
            Type::Int,
            Shape::Counter,
            Some(if form == 0 { bound.clone() } else { Twin::int(0) }),
        );
        let (head, tail) = match form {
            0 => (twin!("while ({} > 0) {{ {} = {} - 1;", i, i, i), Twin::same("}")),
            1 => (twin!("do {{ {} = {} + 1;", i, i), twin!("}} while ({} < {});", i, bound)),
            _ => (twin!("while ({} < {}) {{", i, bound), twin!("{} = {} + 1; }}", i, i)),
        };
        let outer = self.exits.clone();
        self.exits.retain(|exit| exit.inger != "continue;");
        self.exits.push(Twin::same("break;"));
        self.exits.extend((form < 2).then(|| Twin::same("continue;")));
        self.repeats *= 8;
        self.line(head);
        self.block();
        self.line(tail);
        self.repeats /= 8;
        self.exits = outer;
    }

    /// In C it is a chain of `if`, where `break` also belongs to the loop.
    fn switch(&mut self) {
        let (first, step) = (self.random.i32(-6..3), self.pick(&[1, 1, 1, 3, 1000]));
        let value =
            self.value(&Type::Int, 2).infix("%", &Twin::int(11)).infix("*", &Twin::int(step));
        let name = self.fresh("s").c;
        // Such a switch only chooses a constant.
        let chosen = self.chance(30).then(|| self.fresh("k"));
        chosen.iter().for_each(|chosen| self.line(twin!("{{ int {} = 0;", chosen)));
        self.line(Twin::new(
            format!("switch ({}) {{", value.inger),
            format!("{{ int {name} = {};", value.c),
        ));
        // Its many blocks stay flat.
        let depth = self.depth;
        self.depth += DEEPEST;
        let arm = |this: &mut Self| match &chosen {
            Some(chosen) => {
                let number = this.literal(&Type::Int);
                this.line(twin!("{{ {}; }}", chosen.assign(&number)));
            }
            None => this.block(),
        };
        for _ in 0..self.random.usize(..9) {
            let label = (first + self.random.i32(0..10)) * step;
            self.line(Twin::new(format!("case {label}"), format!("if ({name} == {label})")));
            arm(self);
            self.line(Twin::new("", "else"));
        }
        self.line(Twin::new("default", ""));
        arm(self);
        self.depth = depth;
        self.line(Twin::same("}"));
        if let Some(chosen) = chosen {
            self.observe(&chosen, &Type::Int);
            self.line(Twin::same("}"));
        }
    }

    /// A loop of gotos that can be entered at two places, and left from anywhere inside.
    fn jumps(&mut self) {
        let [top, middle, end] = [(); 3].map(|()| self.fresh("l"));
        let goto =
            |label: &Twin| twin!("{} {};", Twin::new("goto_considered_harmful", "goto"), label);
        let place =
            |label: &Twin| Twin::new(format!("label {};", label.inger), format!("{}:;", label.c));
        let (i, test) = (self.declare(Type::Int, Shape::Counter, None), self.value(&Type::Bool, 2));
        self.exits.push(goto(&end));
        self.repeats *= 3;
        self.line(twin!("if ({}) {{ {} }}\n{}", test, goto(&middle), place(&top)));
        self.block();
        self.line(place(&middle));
        self.block();
        self.line(twin!(
            "{} = {} + 1;\nif ({} < 3) {{ {} }}\n{}",
            i,
            i,
            i,
            goto(&top),
            place(&end)
        ));
        self.repeats /= 3;
        self.exits.pop();
    }

    pub fn return_statement(&mut self) -> Twin {
        let value = self.result.clone().map(|ty| self.convertible(&ty, 3, 1));
        twin!("return {};", value.clone().unwrap_or_default())
    }

    pub fn observe_variable(&mut self, variable: &Variable) {
        let count = if variable.is_scalar() {
            1
        } else if variable.depth == 0 {
            8
        } else {
            2
        };
        for _ in 0..count {
            let [row, column] = [4, 8].map(|limit| Twin::same(self.random.usize(..limit)));
            let value = match variable.shape {
                Shape::Single | Shape::Counter => variable.name.clone(),
                Shape::Array => twin!("{}[{}]", variable.name, column),
                Shape::Matrix(_) => twin!("{}[{}][{}]", variable.name, row, column),
            };
            self.observe(&value, &variable.ty);
        }
    }

    pub fn observe(&mut self, value: &Twin, ty: &Type) {
        let number = match ty {
            Type::Pointer(target, _) => return self.observe(&value.prefix("*"), target),
            Type::Bool => value.choose(&Twin::int(1), &Twin::int(2)),
            Type::Char | Type::Int => value.clone(),
            // The sign of a NaN is not defined, so none is printed.
            Type::Float => {
                let arguments =
                    [Twin::same("\"%a\\n\""), Twin::call("tame", std::slice::from_ref(value))];
                return self.line(twin!("{};", Twin::call("printf", &arguments)));
            }
        };
        let digest = Twin::same("digest");
        self.line(twin!(
            "{};",
            digest.assign(&digest.infix("*", &Twin::int(31)).infix("+", &number))
        ));
    }
}
