//! Writes what `self.span()` needs. A production or an instance whose code may call it keeps its
//! start in a variable, and hands that to the parser before each such piece of code. So a method
//! of the grammar can call it too, and a grammar that never does pays nothing.

use std::cell::RefCell;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::emit::Emitter;
use crate::emit::declared::{Declared, calls};
use crate::grammar::Grammar;
use crate::read::lexeme::lexemes;
use crate::sorted::SortedSet;
use crate::source::{ExpansionId, Text};

/// An instance in place, or `None` for the production.
type Owner = Option<ExpansionId>;

pub struct Starts {
    /// The grammar has no method `span` of its own.
    is_offered: bool,
    /// One of its items calls a `span`, so any code that has the parser may lead there.
    is_called_by_items: bool,
    /// Those that the code written so far needs, and that are yet to be declared.
    wanted: RefCell<SortedSet<Owner>>,
}

impl Starts {
    pub fn new(grammar: &Grammar, declared: &Declared) -> Starts {
        Starts {
            is_offered: !declared.has_method("span"),
            is_called_by_items: grammar.items.iter().any(|items| calls(&items.text, "span")),
            wanted: RefCell::default(),
        }
    }

    pub fn are_needed_by(&self, code: &Text) -> bool {
        self.is_offered
            && (self.is_called_by_items || calls(&code.text, "span"))
            && lexemes(&code.text).any(|lexeme| lexeme.text == "self")
    }
}

impl Emitter<'_> {
    /// An action of a production.
    pub(super) fn action(&self, code: &Text) -> TokenStream {
        let (start, statements) = (self.hand_over_start(code), self.host.statements(code));
        quote!(#start #statements)
    }

    /// An input or a resolver.
    pub(super) fn expression(&self, code: &Text) -> TokenStream {
        let value = self.host.expression(code);
        match self.hand_over_start(code) {
            Some(start) => quote!({ #start #value }),
            None => value,
        }
    }

    /// To be asked once all the code of `owner` is written.
    pub(super) fn keep_start(&self, owner: Owner) -> Option<TokenStream> {
        let variable = variable(owner);
        let is_wanted = self.starts.wanted.borrow_mut().remove(&owner);
        is_wanted.then(|| quote!(let #variable = self.la.span.start;))
    }

    fn hand_over_start(&self, code: &Text) -> Option<TokenStream> {
        if !self.host.is_enabled() || !self.starts.are_needed_by(code) {
            return None;
        }
        let copy = self.sound.grammar.expansions.get(code.span.expansion);
        let owner = copy.and_then(|copy| copy.instance);
        self.starts.wanted.borrow_mut().insert(owner);
        let variable = variable(owner);
        Some(quote!(self.co_from = #variable;))
    }
}

fn variable(owner: Owner) -> Ident {
    owner.map_or(format_ident!("co_from"), |instance| format_ident!("co_from{}", instance.0))
}
