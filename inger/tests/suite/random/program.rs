//! Makes a program from a seed. It is well defined by construction: indices are masked, divisors
//! are neither 0 nor -1, no pointer outlives its target, and loops and recursion are counted.

use fastrand::Rng;

use super::twin::{Reach, Twin, Type, twin};

pub const SCALARS: [Type; 4] = [Type::Int, Type::Float, Type::Char, Type::Bool];

/// One module that runs the programs of these seeds in turn.
pub fn generate(seeds: &[u64]) -> Twin {
    let mut lines = vec![
        Twin::new(
            "module random;\n#import \"stdio.ih\"\n#import \"math.ih\"",
            "#include <stdio.h>\n#include <math.h>",
        ),
        Twin::same("int fuel, digest;"),
        Twin::new("tame: float x -> float", "double tame(double x)"),
        Twin::same("{ return x > -1.0e9 && x < 1.0e9 ? x : 0.5; }"),
    ];
    lines.extend(seeds.iter().map(|&seed| program(seed)));
    lines.push(Twin::new("start main: void -> int\n{", "int main(void)\n{"));
    // Where a loop calls a program, the optimiser takes all of it to be hot.
    lines.extend(seeds.iter().map(|seed| match seed % 3 {
        0 => Twin::same(format!("run{seed}();")),
        _ => Twin::same(format!("fuel = -1; while (fuel < 0) {{ run{seed}(); }}")),
    }));
    lines.push(Twin::same("return 0;\n}"));
    lines.iter().fold(Twin::default(), |all, line| twin!("{}{}\n", all, line))
}

fn program(seed: u64) -> Twin {
    let mut random = Rng::with_seed(seed);
    let float_share = [0, 1, 2, 6][random.usize(..4)];
    let (out, variables, functions, names, depth, cost, exits) = Default::default();
    let (repeats, result) = (1, None);
    let mut generator = Generator {
        seed,
        long_arrays: Vec::new(),
        random,
        float_share,
        out,
        variables,
        functions,
        names,
        depth,
        cost,
        repeats,
        result,
        exits,
    };
    generator.declare_long_arrays();
    generator.globals();
    for _ in 0..generator.random.usize(1..7) {
        generator.function();
    }
    generator.main();
    generator.out
}

pub struct Generator {
    /// It is part of each name, so that a module can hold many programs.
    seed: u64,
    pub long_arrays: Vec<(Type, Twin)>,
    pub random: Rng,
    /// Out of ten.
    float_share: usize,
    out: Twin,
    /// Those in scope.
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    names: usize,
    /// 0 among the globals, 1 among the parameters, and one more in each block.
    pub depth: usize,
    /// About how many statements a call of this function runs, and how often the current one runs.
    pub cost: usize,
    pub repeats: usize,
    pub result: Option<Type>,
    /// The jumps that are allowed here.
    pub exits: Vec<Twin>,
}

#[derive(Clone)]
pub struct Variable {
    pub name: Twin,
    pub ty: Type,
    pub shape: Shape,
    pub depth: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Single,
    /// The counter of a loop, from 0 to 7. Only the loop changes it.
    Counter,
    /// Eight elements.
    Array,
    /// Four rows of this many, at least eight.
    Matrix(usize),
}

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<Type>,
    pub result: Option<Type>,
    pub cost: usize,
}

impl Generator {
    /// An array of each type comes first, so that every pointer has something to point to.
    fn globals(&mut self) {
        for ty in SCALARS {
            self.declare(ty, Shape::Array, None);
        }
        for _ in 0..self.random.usize(2..10) {
            let ty = self.scalar();
            let shape = self.shape();
            let value = (shape == Shape::Single && self.chance(70)).then(|| self.constant(&ty));
            self.declare(ty, shape, value);
        }
        for array in self.variables.clone().into_iter().take(SCALARS.len()) {
            self.declare(array.ty.pointer(Reach::Four), Shape::Single, Some(array.name));
        }
    }

    fn function(&mut self) {
        let count = if self.chance(25) { self.random.usize(7..20) } else { self.random.usize(..5) };
        let parameters: Vec<_> = (0..count).map(|_| self.any_type()).collect();
        let result = self.chance(85).then(|| self.any_type());
        let mut function = Function { name: self.fresh("f").inger, parameters, result, cost: 1 };
        let globals = self.variables.len();
        self.head(&function);

        // All functions that call themselves share one supply of fuel.
        let is_recursive = self.chance(25);
        if is_recursive {
            let value = function.result.as_ref().map_or(Twin::default(), |ty| self.leaf(ty, 1));
            self.line(twin!("if (fuel <= 0) {{ return {}; }}\nfuel = fuel - 1;", value));
            self.functions.push(function.clone());
        }
        // Many are small enough to be inlined.
        let size = if self.chance(40) { self.random.usize(..2) } else { self.random.usize(3..10) };
        self.statements(size);
        let last = self.return_statement();
        self.line(twin!("{}\n}}\n", last));
        self.variables.truncate(globals);
        if !is_recursive {
            function.cost += self.cost;
            self.functions.push(function);
        }
    }

    fn head(&mut self, function: &Function) {
        (self.depth, self.cost, self.result) = (1, 0, function.result.clone());
        let parameters: Vec<_> = function
            .parameters
            .iter()
            .map(|ty| self.introduce(ty.clone(), Shape::Single))
            .collect();
        let list = |text: fn(&Twin) -> &str, separator| match parameters.is_empty() {
            true => "void".to_owned(),
            false => parameters.iter().map(text).collect::<Vec<_>>().join(separator),
        };
        let (name, result) =
            (&function.name, function.result.as_ref().map_or(Twin::same("void"), Type::name));
        let inger = format!("{name}: {} -> {}\n{{", list(|p| &p.inger, "; "), result.inger);
        self.line(Twin::new(inger, format!("{} {name}({})\n{{", result.c, list(|p| &p.c, ", "))));
        self.depth = 2;
    }

    fn main(&mut self) {
        let seed = self.seed;
        self.line(Twin::new(
            format!("work{seed}: void -> void\n{{"),
            format!("void work{seed}(void)\n{{"),
        ));
        let globals = self.variables.clone();
        (self.depth, self.cost, self.result) = (2, 0, None);
        for array in globals.iter().filter(|variable| variable.shape == Shape::Array) {
            for index in 0..8 {
                let value = self.literal(&array.ty);
                self.line(twin!("{}[{}] = {};", array.name, Twin::same(index), value));
            }
        }
        for function in self.functions.clone() {
            let call = self.call(&function, 2, self.depth);
            match &function.result {
                Some(ty) => self.observe(&call, ty),
                None => self.line(twin!("{};", call)),
            }
        }
        self.statements(6);
        (0..3).for_each(|_| self.array_loop());
        self.line(Twin::new(
            format!("}}\n\nrun{seed}: void -> void\n{{"),
            format!("}}\n\nvoid run{seed}(void)\n{{"),
        ));
        self.line(Twin::same(format!("fuel = 60;\ndigest = {};", self.random.clone().i32(0..))));
        self.fill_long_arrays();
        self.line(Twin::same(format!("work{seed}();")));
        for variable in &globals {
            self.observe_variable(variable);
        }
        self.observe_long_arrays();
        self.line(Twin::same(format!("printf(\"seed {seed}: %d\\n\", digest);\n}}")));
    }

    pub fn declare(&mut self, ty: Type, shape: Shape, value: Option<Twin>) -> Twin {
        let declaration = self.introduce(ty, shape);
        let initialiser = value.map_or(Twin::new("", " = {0}"), |value| twin!(" = {}", value));
        self.line(twin!("{}{};", declaration, initialiser));
        self.variables.last().unwrap().name.clone()
    }

    fn introduce(&mut self, ty: Type, shape: Shape) -> Twin {
        let dimensions = match shape {
            Shape::Single | Shape::Counter => String::new(),
            Shape::Array => "[8]".to_owned(),
            Shape::Matrix(row) => format!("[4][{row}]"),
        };
        let name = self.fresh("v");
        let declaration = twin!("{} {}{}", ty.name(), name, Twin::same(dimensions));
        self.variables.push(Variable { name, ty, shape, depth: self.depth });
        declaration
    }

    pub fn shape(&mut self) -> Shape {
        match self.random.usize(..10) {
            0 | 1 => Shape::Array,
            2 => Shape::Matrix(self.random.usize(8..14)),
            _ => Shape::Single,
        }
    }

    pub fn scalar(&mut self) -> Type {
        if self.random.usize(..10) < self.float_share {
            return Type::Float;
        }
        self.pick(&[Type::Int, Type::Int, Type::Int, Type::Int, Type::Char, Type::Bool])
    }

    pub fn any_type(&mut self) -> Type {
        match self.random.usize(..20) {
            0..3 => self.scalar().pointer(Reach::Four),
            3 => self.scalar().pointer(Reach::One),
            4 => self.scalar().pointer(Reach::Four).pointer(Reach::One),
            _ => self.scalar(),
        }
    }

    pub fn fresh(&mut self, prefix: &str) -> Twin {
        self.names += 1;
        Twin::same(format!("{prefix}{}_{}", self.names, self.seed))
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())].clone()
    }

    pub fn line(&mut self, line: Twin) {
        self.out.inger += &(line.inger + "\n");
        self.out.c += &(line.c + "\n");
    }
}
