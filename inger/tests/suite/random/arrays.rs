//! Random loops over long arrays, of the kinds that become vector loops: upward and downward, for
//! any number of rounds, through pointers that may overlap. Others fill a local array and read it,
//! walk down a column, or divide numbers that may or may not become negative.

use super::program::{Generator, Shape};
use super::twin::{Twin, Type, twin};

/// Of each long array. A loop begins below 40, has fewer than 70 rounds, and strays by less than 20.
const LENGTH: usize = 160;
const ELEMENTS: [Type; 3] = [Type::Char, Type::Int, Type::Float];

/// The arrays and the counter of a loop.
struct Walk {
    rows: Vec<(Type, Twin)>,
    index: Twin,
}

impl Generator {
    /// Two arrays of each type.
    pub fn declare_long_arrays(&mut self) {
        for ty in ELEMENTS {
            let names = [0, 1].map(|_| self.fresh("a"));
            self.line(twin!(
                "{} {}[{}], {}[{}];",
                ty.name(),
                names[0],
                Twin::same(LENGTH),
                names[1],
                Twin::same(LENGTH)
            ));
            self.long_arrays.extend(names.map(|name| (ty.clone(), name)));
        }
    }

    pub fn fill_long_arrays(&mut self) {
        let seed = Twin::same(self.random.u16(..));
        self.line(twin!("{{ int i = 0, n = {};\nwhile (i < {}) {{", seed, Twin::same(LENGTH)));
        for (ty, name) in self.long_arrays.clone() {
            let cut = if ty == Type::Float {
                "/ 65536.0".to_owned()
            } else {
                format!(">> {}", self.pick(&[3, 23]))
            };
            self.line(twin!("n = n * 1103515245 + 12345; {}[i] = n {};", name, Twin::same(&cut)));
        }
        self.line(Twin::same("i = i + 1; } }"));
    }

    pub fn observe_long_arrays(&mut self) {
        self.line(twin!("{{ int i = 0;\nwhile (i < {}) {{", Twin::same(LENGTH)));
        for (ty, name) in self.long_arrays.clone() {
            self.observe(&twin!("{}[i]", name), &ty);
        }
        self.line(Twin::same("i = i + 1; } }"));
    }

    pub fn array_loop(&mut self) {
        self.cost += 100 * self.repeats;
        self.line(Twin::same("{"));
        let types = self.pick(&[
            &ELEMENTS[..1],
            &ELEMENTS[..1],
            &ELEMENTS[1..2],
            &ELEMENTS[..2],
            &ELEMENTS[2..],
            &ELEMENTS,
        ]);
        let rows = (0..self.random.usize(2..5))
            .map(|index| self.long_row(&types[index % types.len()]))
            .collect();
        let (first, rounds) = (self.small_number(20, 15), self.small_number(0, 63));
        let (end, total) = (self.local(&Type::Int, &first.infix("+", &rounds)), self.fresh("t"));
        let start = self.literal(&Type::Int);
        self.line(twin!("int {} = {};", total, start));
        let form = self.random.usize(..6);
        let index = self.local(&Type::Int, if form < 2 { &end } else { &first });
        let (test, bound) =
            [(">", &first), (">=", &first), ("<", &end), ("<", &end), ("<=", &end), ("!=", &end)]
                [form];
        self.line(twin!("while ({} {} {}) {{", index, Twin::same(test), bound));
        let walk = Walk { rows, index: index.clone() };
        for _ in 0..self.pick(&[1, 1, 1, 2, 3]) {
            self.array_statement(&walk, &total);
        }
        self.line(twin!(
            "{} = {} {} 1; }}",
            index,
            index,
            Twin::same(if form < 2 { "-" } else { "+" })
        ));
        self.observe(&total.infix("+", &index), &Type::Int);
        self.line(Twin::same("}"));
    }

    /// A local array that one loop fills, wholly or in part, and another reads.
    pub fn scratch_array(&mut self) {
        self.cost += 50 * self.repeats;
        let (ty, name, size) = (self.pick(&ELEMENTS), self.fresh("w"), self.random.i32(2..50));
        self.line(twin!(
            "{{ {} {}[{}]{};",
            ty.name(),
            name,
            Twin::same(size),
            Twin::new("", " = {0}")
        ));
        let variable = self.small_number(0, 31).infix("%", &Twin::int(size));
        let variable = self.local(&Type::Int, &variable);
        let (ends, index) = (
            [Twin::int(size), Twin::int(size), Twin::int(size - 1), variable],
            self.local(&Type::Int, &Twin::int(0)),
        );
        for writes in [true, self.chance(50), false] {
            let (first, end) = (self.pick(&[0, 0, 0, 1, 2]), self.pick(&ends));
            self.line(twin!("{} = {};\nwhile ({} < {}) {{", index, Twin::same(first), index, end));
            let read = name.index(&index.infix("-", &Twin::int(self.random.i32(0..=first))));
            if writes {
                let source = if self.chance(30) { read } else { self.leaf(&Type::Int, self.depth) };
                self.line(twin!("{};", name.index(&index).assign(&source.infix("+", &index))));
            } else {
                self.observe(&read, &ty);
            }
            self.line(twin!("{} = {} + 1; }}", index, index));
        }
        self.line(Twin::same("}"));
    }

    /// A loop in which two numbers feed each other through sums, quotients and remainders.
    pub fn recurrence(&mut self) {
        self.cost += 50 * self.repeats;
        self.line(Twin::same("{"));
        let [a, b, index] = [0, -1, 0].map(|least| {
            let least = self.pick(&[least, 0, 1, 1, i32::MAX - 60]);
            self.small_number(least, 15)
        });
        let (end, bytes) = (
            self.local(&Type::Int, &index.infix("+", &Twin::int(30))),
            self.long_row(&Type::Char).1,
        );
        self.line(twin!("while ({} < {}) {{", index, end));
        let leaves =
            [a.clone(), b.clone(), index.clone(), bytes.index(&index.infix("&", &Twin::int(63)))];
        for _ in 0..self.random.usize(1..4) {
            let [x, y, z] = [0; 3].map(|_| self.pick(&leaves));
            let [factor, bound] =
                [0; 2].map(|_| Twin::int(self.pick(&[-1, 0, 1, 0, 3, 10, 31, 33, 200, 40_000])));
            let sum = x.infix("*", &factor).infix(self.pick(&["+", "+", "+", "-", "^"]), &y);
            let divisor = Twin::int(self.pick(&[2, 7, 256, 1009, 65_521]));
            let value = sum.infix(self.pick(&["%", "%", "/"]), &divisor);
            let z = if self.chance(30) {
                z.infix("%", &Twin::int(self.pick(&[3, 6, 10, 15, 400])))
            } else {
                z
            };
            let test = z.infix(
                self.pick(&["<", "<=", ">", ">=", "!="]),
                &if self.chance(50) { bound } else { y },
            );
            let step = self.pick(&[&a, &b]).assign(&value);
            let line = if self.chance(40) {
                twin!("if ({}) {{ {}; }}", test, step)
            } else {
                twin!("{};", step)
            };
            self.line(line);
        }
        self.line(twin!("{} = {} + 1; }}", index, index));
        self.observe(&a.infix("^", &b), &Type::Int);
        self.line(Twin::same("}"));
    }

    /// A loop that takes strides through arrays, with indices whose terms may wrap on their way.
    pub fn column_loop(&mut self) {
        self.cost += 20 * self.repeats;
        self.line(Twin::same("{"));
        let least = self.pick(&[0, 0, -5, 1 << 30, i32::MAX - 30, i32::MIN + 1]);
        let (first, rounds) = (self.small_number(least, 7), self.small_number(0, 7));
        let (end, index) =
            (self.local(&Type::Int, &first.infix("+", &rounds)), self.local(&Type::Int, &first));
        let ty = self.pick(&ELEMENTS);
        let [to, from] = [0; 2].map(|_| {
            let (row, middle) = (self.long_row(&ty).1, self.small_number(60, 3));
            let stride = if self.chance(50) {
                self.small_number(-7, 15)
            } else {
                Twin::int(self.pick(&[-3, -1, 1, 8]))
            };
            let origin = self.local(&Type::Int, &middle.infix("-", &first.infix("*", &stride)));
            row.index(&index.infix("*", &stride).infix("+", &origin))
        });
        self.line(twin!("while ({} < {}) {{", index, end));
        self.line(twin!("{}; {} = {} + 1; }} }}", to.assign(&to.infix("-", &from)), index, index));
    }

    fn local(&mut self, ty: &Type, value: &Twin) -> Twin {
        let name = self.fresh("n");
        self.line(twin!("{} {} = {};", ty.name(), name, value));
        name
    }

    /// From `least` to `least + mask`, and only at times known to the compiler.
    fn small_number(&mut self, least: i32, mask: i32) -> Twin {
        let number =
            if self.chance(30) { Twin::int(self.random.i32(..)) } else { Twin::same("digest") };
        let number =
            number.infix(">>", &Twin::int(self.random.i32(0..8))).infix("&", &Twin::int(mask));
        self.local(&Type::Int, &number.infix("+", &Twin::int(least)))
    }

    /// An array, or a pointer into one of two.
    fn long_row(&mut self, ty: &Type) -> (Type, Twin) {
        let mut names: Vec<_> =
            self.long_arrays.iter().filter(|it| it.0 == *ty).map(|it| it.1.clone()).collect();
        self.random.shuffle(&mut names);
        if self.chance(50) {
            return (ty.clone(), names.swap_remove(0));
        }
        let either = Twin::same("digest").infix(">", &Twin::int(0)).choose(&names[0], &names[1]);
        let (array, offset) =
            (if self.chance(50) { either } else { names.swap_remove(0) }, self.small_number(0, 31));
        let name = self.fresh("p");
        self.line(twin!("{} *{} = {};", ty.name(), name, array.infix("+", &offset)));
        (ty.clone(), name)
    }

    fn array_statement(&mut self, walk: &Walk, total: &Twin) {
        let (ty, row) = self.pick(&walk.rows);
        let place = self.row_element(walk, &row);
        let size = self.random.usize(..4);
        let value = self.lane_value(walk, &ty, size);
        let (comparison, number) = (
            Twin::same(self.pick(&["<", ">", "<=", ">="])),
            self.lane_value(walk, &Type::Int, size),
        );
        let statement = match self.random.usize(..12) {
            0 | 1 => twin!(
                "{};",
                total.assign(&total.infix(self.pick(&["+", "+", "-", "^", "|"]), &number))
            ),
            2 => twin!(
                "if ({}) {{ {}; }}",
                self.lane_test(walk, 1),
                total.assign(&total.infix("+", &number))
            ),
            3 => twin!(
                "{{ int m = {}; if (m {} {}) {{ {} = m; }} }}",
                number,
                comparison,
                total,
                total
            ),
            4 => {
                let (test, other) = (self.lane_test(walk, 1), self.lane_value(walk, &ty, 0));
                twin!(
                    "if ({}) {{ {}; }} else {{ {}; }}",
                    test,
                    place.assign(&value),
                    place.assign(&other)
                )
            }
            5 => {
                // An inner loop, which all lanes go through alike.
                let (sum, k) = (Twin::same("sum"), Twin::same("k"));
                let (_, source) = self
                    .pick(&walk.rows.iter().filter(|it| it.0 == ty).cloned().collect::<Vec<_>>());
                let term = source.index(&k).infix("*", &value);
                let rounds = twin!(
                    "int k = 0; while (k < 19) {{ {}; k = k + 1; }}",
                    sum.assign(&sum.infix("+", &term))
                );
                twin!("{{ {} sum = 0; {} {}; }}", ty.name(), rounds, place.assign(&sum))
            }
            6 => twin!(
                "{{ {} m = {}; if (m {} {}) {{ {} = m; }} }}",
                ty.name(),
                value,
                comparison,
                place,
                place
            ),
            _ => twin!("{};", place.assign(&value)),
        };
        self.line(statement);
    }

    fn row_element(&mut self, walk: &Walk, row: &Twin) -> Twin {
        match self.random.usize(..10) {
            0..7 => row.index(&walk.index),
            _ => row.index(
                &walk.index.infix("+", &Twin::int(self.pick(&[-17, -4, -1, -1, 1, 2, 16, 19]))),
            ),
        }
    }

    fn lane_test(&mut self, walk: &Walk, size: usize) -> Twin {
        let left = self.lane_value(walk, &Type::Int, size);
        if self.chance(20) {
            let low = self.random.i32(-9..200);
            return left
                .infix(">=", &Twin::int(low))
                .infix("&&", &left.infix("<", &Twin::int(low + 60)));
        }
        left.infix(
            self.pick(&["<", "<=", ">", ">=", "==", "!="]),
            &self.lane_value(walk, &Type::Int, 0),
        )
    }

    /// An expression without effects. For a `char` it is an `int`.
    fn lane_value(&mut self, walk: &Walk, ty: &Type, size: usize) -> Twin {
        let is_float = *ty == Type::Float;
        let Some(size) = size.checked_sub(1) else { return self.lane_leaf(walk, is_float) };
        let (a, b) = (self.lane_value(walk, ty, size), self.lane_value(walk, ty, size / 2));
        match (self.random.usize(..12), is_float) {
            (0, _) => a.prefix(if is_float { "-" } else { self.pick(&["-", "~"]) }),
            (1, _) => a.infix(self.pick(&["<", ">"]), &b).choose(&a, &b),
            (2, true) => Twin::call(self.pick(&["fabs", "fabs", "floor", "ceil"]), &[a]),
            (3, true) => a.infix("*", &self.lane_value(walk, &Type::Int, size)),
            (_, true) => a.infix(self.pick(&["+", "-", "*", "/"]), &b),
            (2, _) => self.lane_test(walk, size).choose(&a, &b),
            (3 | 4, _) => a.infix(
                self.pick(&["<<", ">>", ">>"]),
                &Twin::int(self.pick(&[1, 2, 4, 7, 9, 17, 31])),
            ),
            (5, _) => a.infix(
                self.pick(&["/", "/", "%"]),
                &Twin::int(self.pick(&[2, 3, 4, 7, 9, 16, 255, 256])),
            ),
            _ => a.infix(self.pick(&["+", "+", "-", "*", "&", "|", "^"]), &b),
        }
    }

    fn lane_leaf(&mut self, walk: &Walk, is_float: bool) -> Twin {
        let rows: Vec<_> =
            walk.rows.iter().filter(|row| (row.0 == Type::Float) == is_float).collect();
        let ty = if is_float { Type::Float } else { Type::Int };
        let variable = self.variable(|v| v.ty == ty && v.shape == Shape::Single);
        match (self.random.usize(..16), self.random.choice(rows), variable) {
            (0, Some(row), _) => row.1.index(&Twin::int(self.random.i32(0..100))),
            (1..11, Some(row), _) => self.row_element(walk, &row.1),
            (11, _, Some(variable)) => variable.name,
            (12, ..) if !is_float => walk.index.clone(),
            _ => self.literal(&ty),
        }
    }
}
