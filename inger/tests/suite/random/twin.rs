//! One piece of program in both languages. The Inger has no more brackets than it needs. The C
//! puts each operand into a variable first, which fixes the order of evaluation.

#[derive(Clone, PartialEq)]
pub enum Type {
    Bool,
    Char,
    Int,
    Float,
    /// Never null.
    Pointer(Box<Type>, Reach),
}

/// How much lies behind a pointer.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    One,
    Four,
}

impl Type {
    pub fn pointer(&self, reach: Reach) -> Type {
        Type::Pointer(Box::new(self.clone()), reach)
    }

    pub fn is_pointer(&self) -> bool {
        matches!(self, Type::Pointer(..))
    }

    pub fn name(&self) -> Twin {
        match self {
            Type::Bool => Twin::new("bool", "_Bool"),
            Type::Char => Twin::new("char", "unsigned char"),
            Type::Int => Twin::same("int"),
            Type::Float => Twin::new("float", "double"),
            Type::Pointer(target, _) => twin!("{} *", target.name()),
        }
    }
}

#[derive(Clone, Default)]
pub struct Twin {
    pub inger: String,
    pub c: String,
    /// How loosely its outermost operator binds: an index into [`LEVELS`], or 0 for none.
    level: usize,
}

/// Formats both texts alike.
macro_rules! twin {
    ($format:literal $(, $part:expr)*) => {{
        let parts = [$($part.clone()),*];
        let (mut inger, mut c) = (parts.iter(), parts.iter());
        Twin::new(
            format!($format $(, { _ = stringify!($part); &inger.next().unwrap().inger })*),
            format!($format $(, { _ = stringify!($part); &c.next().unwrap().c })*),
        )
    }};
}
pub(super) use twin;

const LEVELS: [&str; 14] = [
    "",
    "prefix",
    "* / %",
    "+ -",
    "<< >>",
    "< <= > >=",
    "== !=",
    "&",
    "^",
    "|",
    "&&",
    "||",
    "?:",
    "=",
];

fn level(operator: &str) -> usize {
    LEVELS.iter().position(|level| level.split(' ').any(|other| other == operator)).unwrap()
}

impl Twin {
    pub fn new(inger: impl Into<String>, c: impl Into<String>) -> Twin {
        Twin { inger: inger.into(), c: c.into(), level: 0 }
    }

    pub fn same(text: impl ToString) -> Twin {
        Twin::new(text.to_string(), text.to_string())
    }

    pub fn int(number: i32) -> Twin {
        let level = if number < 0 { level("prefix") } else { 0 };
        Twin { inger: number.to_string(), c: format!("((int){number}L)"), level }
    }

    fn within(&self, level: usize) -> String {
        if self.level > level { format!("({})", self.inger) } else { self.inger.clone() }
    }

    pub fn prefix(&self, operator: &str) -> Twin {
        let level = level("prefix");
        let space = if self.inger.starts_with('&') { " " } else { "" };
        Twin {
            inger: format!("{operator}{space}{}", self.within(level)),
            c: format!("({operator}{})", self.c),
            level,
        }
    }

    pub fn infix(&self, operator: &str, right: &Twin) -> Twin {
        let level = level(operator);
        let c = match operator {
            "&&" | "||" => format!("({} {operator} {})", self.c, right.c),
            "<<" => self.sequence(right, "(int)((unsigned)a << (b & 31))"),
            ">>" => self.sequence(right, "a >> (b & 31)"),
            _ => self.sequence(right, &format!("a {operator} b")),
        };
        Twin {
            inger: format!("{} {operator} {}", self.within(level), right.within(level - 1)),
            c,
            level,
        }
    }

    pub fn index(&self, index: &Twin) -> Twin {
        Twin::new(
            format!("{}[{}]", self.within(0), index.inger),
            format!("(*{})", self.sequence(index, "a + b")),
        )
    }

    pub fn choose(&self, yes: &Twin, no: &Twin) -> Twin {
        let level = level("?:");
        let inger = format!("{} ? {} : {}", self.within(level - 1), yes.inger, no.within(level));
        Twin { inger, c: format!("({} ? {} : {})", self.c, yes.c, no.c), level }
    }

    pub fn assign(&self, value: &Twin) -> Twin {
        let c = self.prefix("&").sequence(value, "*a = b");
        Twin { inger: format!("{} = {}", self.inger, value.inger), c, level: level("=") }
    }

    pub fn call(function: &str, arguments: &[Twin]) -> Twin {
        let inger: Vec<_> = arguments.iter().map(|argument| argument.inger.as_str()).collect();
        let names: Vec<_> = (0..arguments.len()).map(|index| format!("a{index}")).collect();
        let steps = names
            .iter()
            .zip(arguments)
            .map(|(name, value)| format!("__auto_type {name} = {}; ", value.c));
        let c = format!("({{ {}{function}({}); }})", steps.collect::<String>(), names.join(", "));
        Twin::new(format!("{function}({})", inger.join(", ")), c)
    }

    /// A `float` that is about to be narrowed: in C it must pass through `int` on its way to `char`.
    pub fn truncated(self) -> Twin {
        Twin { c: format!("((int){})", self.c), ..self }
    }

    fn sequence(&self, right: &Twin, result: &str) -> String {
        format!("({{ __auto_type a = {}; __auto_type b = {}; {result}; }})", self.c, right.c)
    }
}
