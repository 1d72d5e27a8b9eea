//! Random expressions of a given type. `size` bounds their height. A pointer leads only to
//! variables of at most the depth `outermost`, so that it can be kept in one of that depth.

use super::program::{Function, Generator, Shape, Variable};
use super::twin::{Reach, Twin, Type};

/// A function makes no call that would take it over this cost.
const BUDGET: usize = 20_000;
const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];
const INTS: [i32; 16] =
    [0, 1, -1, 2, 3, 5, 8, 9, 31, 32, 127, 255, 256, 65_536, i32::MAX, i32::MIN];
const FLOATS: [&str; 9] =
    ["0.0", "1.0", "2.0", "0.5", "0.1", "3.75", "1.0e10", "1.5e300", "2.5e-7"];

impl Generator {
    pub fn value(&mut self, ty: &Type, size: usize) -> Twin {
        self.lasting(ty, size, self.depth)
    }

    /// A value that converts to `ty`, as in an assignment.
    pub fn convertible(&mut self, ty: &Type, size: usize, outermost: usize) -> Twin {
        match (ty, self.random.usize(..12)) {
            (Type::Int | Type::Char, 0) => {
                Twin::call("tame", &[self.value(&Type::Float, size)]).truncated()
            }
            (Type::Char, _) | (Type::Float, 0 | 1) => self.integer(size),
            _ => self.lasting(ty, size, outermost),
        }
    }

    fn lasting(&mut self, ty: &Type, size: usize, outermost: usize) -> Twin {
        let Some(size) = size.checked_sub(1).filter(|_| self.chance(85)) else {
            return self.leaf(ty, outermost);
        };
        let special = match self.random.usize(..20) {
            0 => self.assignment(ty, size, outermost),
            1 | 2 => self.callable(Some(ty)).map(|function| self.call(&function, size, outermost)),
            3 if *ty != Type::Char => {
                let test = self.value(&Type::Bool, size);
                Some(
                    test.choose(
                        &self.lasting(ty, size, outermost),
                        &self.lasting(ty, size, outermost),
                    ),
                )
            }
            4..7 if !ty.is_pointer() => Some(self.element(ty, size, outermost)),
            _ => None,
        };
        special.unwrap_or_else(|| match ty {
            Type::Bool => self.truth(size),
            Type::Char => self.element(ty, size, outermost),
            Type::Int => self.arithmetic(size),
            Type::Float => self.real(size),
            Type::Pointer(target, reach) => self.pointer(target, *reach, size, outermost),
        })
    }

    pub fn leaf(&mut self, ty: &Type, outermost: usize) -> Twin {
        let variable = self.variable(|v| v.ty == *ty && v.depth <= outermost && v.is_scalar());
        match (variable, ty) {
            (Some(variable), _) if self.chance(80) => variable.name,
            (_, Type::Pointer(target, reach)) => self.pointer(target, *reach, 0, outermost),
            _ => self.literal(ty),
        }
    }

    pub fn literal(&mut self, ty: &Type) -> Twin {
        match (ty, self.random.usize(..4)) {
            (Type::Bool, 0 | 1) => Twin::new("true", "1"),
            (Type::Bool, _) => Twin::new("false", "0"),
            (Type::Char, _) => {
                let byte = self.random.u8(..);
                Twin::new(format!("'\\x{byte:02x}'"), byte.to_string())
            }
            (Type::Float, 0) => Twin::same(self.pick(&FLOATS)),
            (Type::Float, _) => Twin::same(format!("{:.3}", self.random.f64() * 20.0)),
            (_, 0) => Twin::int(self.pick(&INTS)),
            (_, 1) => Twin::int(self.random.i32(..) >> self.random.u32(..32)),
            _ => Twin::int(self.random.i32(-4..20)),
        }
    }

    /// The initialiser of a global, which C wants without variables.
    pub fn constant(&mut self, ty: &Type) -> Twin {
        let (a, b, operator) = (self.literal(ty), self.literal(ty), self.pick(&["+", "-", "*"]));
        match ty {
            Type::Bool => a,
            _ => Twin::new(a.infix(operator, &b).inger, format!("{} {operator} {}", a.c, b.c)),
        }
    }

    fn integer(&mut self, size: usize) -> Twin {
        let ty = if self.chance(15) { Type::Char } else { Type::Int };
        self.value(&ty, size)
    }

    fn arithmetic(&mut self, size: usize) -> Twin {
        let left = self.integer(size);
        match self.random.usize(..20) {
            0 | 1 => left.prefix(self.pick(&["-", "~", "+"])),
            2 | 3 => {
                let divisor =
                    if self.chance(50) { self.random.i32(-20..20) } else { self.pick(&INTS) };
                let divisor =
                    if matches!(divisor, 0 | -1) { self.random.i32(2..) } else { divisor };
                left.infix(self.pick(&["/", "%"]), &Twin::int(divisor))
            }
            4 => {
                let even = self
                    .integer(size)
                    .infix("|", &Twin::int(2))
                    .infix("&", &Twin::int(self.pick(&[-2, 30])));
                left.infix(self.pick(&["/", "%"]), &even)
            }
            5 => {
                let (a, b) = self.neighbours(size);
                let distance = a.infix("-", &b).truncated();
                left.infix("+", &distance)
            }
            _ => {
                let right =
                    if self.chance(30) { self.literal(&Type::Int) } else { self.integer(size) };
                left.infix(
                    self.pick(&["+", "+", "+", "-", "-", "*", "*", "&", "|", "^", "<<", ">>"]),
                    &right,
                )
            }
        }
    }

    fn real(&mut self, size: usize) -> Twin {
        let real = self.value(&Type::Float, size);
        let operator = self.pick(&["+", "+", "-", "-", "*", "/"]);
        match self.random.usize(..10) {
            0 => real.prefix("-"),
            1 => real.infix(operator, &self.integer(size)),
            2 => self.integer(size).infix(operator, &real),
            3 => Twin::call(self.pick(&["fabs", "floor", "ceil"]), &[real]),
            _ => real.infix(operator, &self.value(&Type::Float, size)),
        }
    }

    fn truth(&mut self, size: usize) -> Twin {
        let comparison = self.pick(&COMPARISONS);
        match (self.random.usize(..12), self.scalar()) {
            (0, _) => self.value(&Type::Bool, size).prefix("!"),
            (1..4, _) | (_, Type::Bool) => {
                let operator = self.pick(&["&&", "||", "&&", "||", "==", "!="]);
                self.value(&Type::Bool, size).infix(operator, &self.value(&Type::Bool, size))
            }
            (4, _) => {
                let (a, b) = self.neighbours(size);
                a.infix(comparison, &b)
            }
            (6, _) => {
                // A range, or a few values.
                let (value, low) = (self.leaf(&Type::Int, self.depth), self.random.i32(-5..12));
                let (join, comparisons) = self.pick(&[
                    ("&&", &[">=", "<"][..]),
                    ("||", &["<=", ">"]),
                    ("||", &["=="; 3]),
                    ("&&", &["!="; 4]),
                ]);
                let tests = comparisons
                    .iter()
                    .map(|it| value.infix(it, &Twin::int(low + self.random.i32(-2..6))));
                tests.reduce(|all, test| all.infix(join, &test)).unwrap()
            }
            (5, ty) => self.value(&ty, size).infix(comparison, &self.integer(size)),
            (_, ty) => self.value(&ty, size).infix(comparison, &self.value(&ty, size)),
        }
    }

    /// Two pointers into one array.
    fn neighbours(&mut self, size: usize) -> (Twin, Twin) {
        let array = self
            .variable(|v| v.shape == Shape::Array || matches!(v.shape, Shape::Matrix(_)))
            .unwrap()
            .name;
        (array.infix("+", &self.index(4, size)), array.infix("+", &self.index(4, size)))
    }

    fn pointer(&mut self, target: &Type, reach: Reach, size: usize, outermost: usize) -> Twin {
        if reach == Reach::One {
            // What a pointer parameter leads to outlives the call, but the parameter itself does not.
            let outermost = if outermost == 1 { 0 } else { outermost };
            return self.place(target, size, outermost).0.prefix("&");
        }
        let indirect = target.pointer(Reach::Four).pointer(Reach::One);
        if let Some(variable) =
            self.variable(|v| v.ty == indirect && v.depth <= outermost).filter(|_| self.chance(40))
        {
            return variable.name.prefix("*");
        }
        let row = self.row(target, size, outermost);
        match self.random.usize(..4) {
            0 => row.infix("+", &self.index(4, size)),
            1 => row.index(&self.index(4, size)).prefix("&"),
            2 => row.infix("+", &Twin::int(4)).infix("-", &self.index(4, size)),
            _ => row,
        }
    }

    /// An array of at least eight elements.
    fn row(&mut self, ty: &Type, size: usize, outermost: usize) -> Twin {
        let array =
            self.variable(|v| v.ty == *ty && v.depth <= outermost && !v.is_scalar()).unwrap();
        if array.shape == Shape::Array {
            array.name
        } else {
            array.name.index(&self.index(4, size))
        }
    }

    /// A number below `limit`, which is 4 or 8.
    fn index(&mut self, limit: i32, size: usize) -> Twin {
        match self.variable(|v| v.shape == Shape::Counter).filter(|_| self.chance(60)) {
            Some(counter) if limit == 8 && self.chance(25) => {
                Twin::int(7).infix("-", &counter.name)
            }
            Some(counter) if limit == 8 => counter.name,
            Some(counter) => counter.name.infix("/", &Twin::int(2)),
            None if size == 0 || self.chance(30) => Twin::int(self.random.i32(0..limit)),
            None => self.integer(size - 1).infix("&", &Twin::int(limit - 1)),
        }
    }

    /// A scalar in an array, or behind a pointer.
    fn element(&mut self, ty: &Type, size: usize, outermost: usize) -> Twin {
        match self.random.usize(..8) {
            0 if size > 0 => self.lasting(&ty.pointer(Reach::One), size - 1, outermost).prefix("*"),
            1 | 2 => {
                self.lasting(&ty.pointer(Reach::Four), size, outermost).index(&self.index(4, size))
            }
            3 => self
                .lasting(&ty.pointer(Reach::Four), size, outermost)
                .infix("+", &self.index(4, size))
                .prefix("*"),
            _ => self.row(ty, size, outermost).index(&self.index(8, size)),
        }
    }

    /// Something to assign to, and the depth of what may be stored there. The only type
    /// that may have no place is a pointer to a single value.
    pub fn place(&mut self, ty: &Type, size: usize, outermost: usize) -> (Twin, usize) {
        match self.variable(|v| v.ty == *ty && v.shape == Shape::Single && v.depth <= outermost) {
            Some(variable) if ty.is_pointer() || self.chance(65) => (variable.name, variable.depth),
            _ => (self.element(ty, size, outermost), 0),
        }
    }

    pub fn assignment(&mut self, ty: &Type, size: usize, outermost: usize) -> Option<Twin> {
        if !ty.is_pointer() {
            let (place, _) = self.place(ty, size, self.depth);
            return Some(place.assign(&self.convertible(ty, size, 0)));
        }
        let indirect = ty.pointer(Reach::One);
        if let Some(variable) = self.variable(|v| v.ty == indirect).filter(|_| self.chance(30)) {
            return Some(variable.name.prefix("*").assign(&self.lasting(ty, size, 0)));
        }
        let variable = self.variable(|v| v.ty == *ty && v.depth <= outermost)?;
        Some(variable.name.assign(&self.lasting(ty, size, variable.depth)))
    }

    /// A function with this result, or with any.
    pub fn callable(&mut self, result: Option<&Type>) -> Option<Function> {
        let fits = |f: &&Function| result.is_none_or(|ty| f.result.as_ref() == Some(ty));
        let affordable = self
            .functions
            .iter()
            .filter(fits)
            .filter(|f| self.cost + f.cost * self.repeats < BUDGET);
        self.random.choice(affordable.collect::<Vec<_>>()).cloned()
    }

    pub fn call(&mut self, function: &Function, size: usize, outermost: usize) -> Twin {
        self.cost += function.cost * self.repeats;
        let size = if function.parameters.len() > 4 { size.min(1) } else { size };
        let arguments: Vec<_> =
            function.parameters.iter().map(|ty| self.convertible(ty, size, outermost)).collect();
        Twin::call(&function.name, &arguments)
    }

    /// Locals are chosen more often than globals.
    pub fn variable(&mut self, fits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let weighted = self
            .variables
            .iter()
            .filter(|v| fits(v))
            .flat_map(|v| vec![v; if v.depth > 0 { 4 } else { 1 }]);
        self.random.choice(weighted.collect::<Vec<_>>()).cloned()
    }
}

impl Variable {
    pub fn is_scalar(&self) -> bool {
        matches!(self.shape, Shape::Single | Shape::Counter)
    }
}
