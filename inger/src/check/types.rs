//! Inger's types. Each is stored once, so two are equal if their numbers are.

use rustc_hash::FxHashMap;

use crate::syntax::ast::BaseType;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Type(u32);

impl Type {
    /// The type of a wrong declaration. Using such a name gets no further error.
    pub const BROKEN: Type = Type(0);
    pub const VOID: Type = Type(1);
    pub const UNTYPED: Type = Type(2);
    pub const BOOL: Type = Type(3);
    pub const CHAR: Type = Type(4);
    pub const INT: Type = Type(5);
    pub const FLOAT: Type = Type(6);
    /// `untyped *`.
    pub const ANY_POINTER: Type = Type(7);

    pub fn is_integer(self) -> bool {
        matches!(self, Type::CHAR | Type::INT)
    }

    pub fn is_number(self) -> bool {
        self.is_integer() || self == Type::FLOAT
    }
}

/// The names and sizes of the types that are no pointer or array, in the order of their numbers.
const BASIC: [(&str, u32); 7] =
    [("?", 0), ("void", 0), ("untyped", 0), ("bool", 1), ("char", 1), ("int", 4), ("float", 8)];

impl From<BaseType> for Type {
    fn from(base: BaseType) -> Type {
        match base {
            BaseType::Bool => Type::BOOL,
            BaseType::Char => Type::CHAR,
            BaseType::Int => Type::INT,
            BaseType::Float => Type::FLOAT,
            BaseType::Untyped => Type::UNTYPED,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape {
    Basic,
    Pointer(Type),
    Array(Type, u32),
}

struct Entry {
    shape: Shape,
    /// What is left when all array dimensions are taken away, and how many of those there are.
    scalar: Type,
    count: u64,
}

pub struct Types {
    entries: Vec<Entry>,
    known: FxHashMap<Shape, Type>,
}

impl Default for Types {
    fn default() -> Types {
        let basic = (0..BASIC.len() as u32).map(|index| Entry {
            shape: Shape::Basic,
            scalar: Type(index),
            count: 1,
        });
        let mut types = Types { entries: basic.collect(), known: FxHashMap::default() };
        assert!(types.pointer_to(Type::UNTYPED) == Type::ANY_POINTER);
        types
    }
}

impl Types {
    pub fn pointer_to(&mut self, target: Type) -> Type {
        self.intern(Shape::Pointer(target))
    }

    pub fn array_of(&mut self, element: Type, length: u32) -> Type {
        self.intern(Shape::Array(element, length))
    }

    /// What a pointer points to.
    pub fn target(&self, ty: Type) -> Option<Type> {
        if let Shape::Pointer(target) = self.entry(ty).shape { Some(target) } else { None }
    }

    /// What an array holds.
    pub fn element(&self, ty: Type) -> Option<Type> {
        if let Shape::Array(element, _) = self.entry(ty).shape { Some(element) } else { None }
    }

    pub fn is_pointer(&self, ty: Type) -> bool {
        self.target(ty).is_some()
    }

    /// In bytes. It saturates.
    pub fn size(&self, ty: Type, pointer_size: u32) -> u64 {
        self.entry(ty).count.saturating_mul(self.alignment(ty, pointer_size).into())
    }

    pub fn alignment(&self, ty: Type, pointer_size: u32) -> u32 {
        BASIC.get(self.entry(ty).scalar.0 as usize).map_or(pointer_size, |&(_, size)| size)
    }

    /// As a parameter would be declared, without its name: `int **`, `char *[4]`, `int[][6]`.
    pub fn name(&self, mut ty: Type) -> String {
        let mut dimensions = String::new();
        if let Some(row) = self.target(ty).filter(|&target| self.element(target).is_some()) {
            dimensions += "[]";
            ty = row;
        }
        while let Shape::Array(element, length) = self.entry(ty).shape {
            dimensions += &format!("[{length}]");
            ty = element;
        }
        let mut stars = String::new();
        while let Some(target) = self.target(ty) {
            stars += if stars.is_empty() { " *" } else { "*" };
            ty = target;
        }
        format!("{}{stars}{dimensions}", BASIC[ty.0 as usize].0)
    }

    fn entry(&self, ty: Type) -> &Entry {
        &self.entries[ty.0 as usize]
    }

    fn intern(&mut self, shape: Shape) -> Type {
        *self.known.entry(shape).or_insert_with(|| {
            let ty = Type(self.entries.len() as u32);
            let (scalar, count) = match shape {
                Shape::Array(element, length) => {
                    let element = &self.entries[element.0 as usize];
                    (element.scalar, element.count.saturating_mul(length.into()))
                }
                Shape::Basic | Shape::Pointer(_) => (ty, 1),
            };
            self.entries.push(Entry { shape, scalar, count });
            ty
        })
    }
}

#[derive(Clone, PartialEq, Eq)]
pub struct Signature {
    pub parameters: Vec<Type>,
    pub is_variadic: bool,
    pub result: Type,
}

impl Signature {
    pub fn is_broken(&self) -> bool {
        self.result == Type::BROKEN || self.parameters.contains(&Type::BROKEN)
    }

    /// `char *; int; ... -> int`.
    pub fn name(&self, types: &Types) -> String {
        let mut parameters: Vec<_> = self.parameters.iter().map(|&ty| types.name(ty)).collect();
        if self.is_variadic {
            parameters.push("...".to_owned());
        } else if parameters.is_empty() {
            parameters.push("void".to_owned());
        }
        format!("{} -> {}", parameters.join("; "), types.name(self.result))
    }
}
