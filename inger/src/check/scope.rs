//! What each name means at the place that is being checked. Every operation takes constant time.

use super::tree::{GlobalId, LocalId};
use crate::source::Location;
use crate::syntax::ast::{Name, Symbol};

#[derive(Clone, Copy)]
pub enum Meaning {
    Global(GlobalId),
    /// A global variable that is declared further down.
    Later(GlobalId),
    Local(LocalId),
    /// A global, and then a local, that was declared again with another type. Using it gets no further error.
    Clashing(GlobalId),
    ClashingLocal,
}

#[derive(Clone, Copy)]
pub struct Binding {
    pub meaning: Meaning,
    pub at: Location,
    depth: usize,
}

pub struct Scopes {
    bindings: Vec<Option<Binding>>,
    /// What the declarations of the open blocks have replaced.
    hidden: Vec<(Symbol, Option<Binding>)>,
    /// For each open block, the length of `hidden` at its start.
    marks: Vec<usize>,
}

impl Scopes {
    pub fn new(symbols: usize) -> Scopes {
        Scopes { bindings: vec![None; symbols], hidden: Vec::new(), marks: Vec::new() }
    }

    pub fn get(&self, symbol: Symbol) -> Option<Binding> {
        self.bindings[symbol.index()]
    }

    /// The declaration of the name in the innermost open block.
    pub fn get_innermost(&self, symbol: Symbol) -> Option<Binding> {
        self.get(symbol).filter(|binding| binding.depth == self.marks.len())
    }

    pub fn bind(&mut self, name: Name, meaning: Meaning) {
        let binding = Binding { meaning, at: name.at, depth: self.marks.len() };
        self.hidden.push((name.symbol, self.bindings[name.symbol.index()].replace(binding)));
    }

    /// Changes what a declared name means.
    pub fn rebind(&mut self, symbol: Symbol, meaning: Meaning) {
        if let Some(binding) = &mut self.bindings[symbol.index()] {
            binding.meaning = meaning;
        }
    }

    pub fn open(&mut self) {
        self.marks.push(self.hidden.len());
    }

    pub fn close(&mut self) {
        let mark = self.marks.pop().expect("a block is open");
        for (symbol, binding) in self.hidden.drain(mark..).rev() {
            self.bindings[symbol.index()] = binding;
        }
    }
}
