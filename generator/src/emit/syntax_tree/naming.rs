//! The Rust names in the module `syntax`. They never clash, whatever the grammar calls things.

use proc_macro2::Ident;
use quote::format_ident;

use crate::emit::names::{camel_case, claim, method, snake_case};
use crate::grammar::{Grammar, NodeRule};
use crate::shape::{Kind, Shapes};
use crate::sorted::{SortedMap, SortedSet};

#[derive(Default)]
pub struct TreeNames {
    /// By kind: its variant of `NodeKind`.
    pub kinds: Vec<Ident>,
    /// By kind: its struct.
    pub structs: Vec<Ident>,
    /// By production: its enum, or the struct of its only kind. `None` if it is `INLINE`.
    pub productions: Vec<Option<Ident>>,
    /// The constants for the numbers of fields.
    pub fields: Vec<Ident>,
}

impl TreeNames {
    pub fn new(grammar: &Grammar, shapes: &Shapes) -> TreeNames {
        let mut types = scope();
        let productions: Vec<_> = (grammar.productions.iter())
            .map(|it| {
                (it.node != NodeRule::Inline).then(|| name(&mut types, camel_case(&it.name.text)))
            })
            .collect();

        // Where a label has a namesake, the name of its production tells them apart.
        let mut uses = SortedMap::default();
        shapes
            .kinds
            .iter()
            .for_each(|kind| *uses.entry(short_name(grammar, kind)).or_insert(0) += 1);
        let (mut variants, mut kinds, mut structs) = (scope(), Vec::new(), Vec::new());
        for kind in &shapes.kinds {
            let mut full = short_name(grammar, kind);
            if kind.label.is_some() && uses[&full] > 1 {
                full += &camel_case(&grammar[kind.production].name.text);
            }
            kinds.push(name(&mut variants, full.clone()));
            structs.push(match &productions[kind.production.index()] {
                Some(own) if shapes.plain(kind.production).is_some() => own.clone(),
                _ => name(&mut types, full),
            });
        }

        let mut constants = SortedSet::default();
        let fields =
            shapes.fields.iter().map(|it| method(&mut constants, snake_case(it).to_uppercase()));
        TreeNames { kinds, structs, productions, fields: fields.collect() }
    }
}

/// The variants of an enum for these kinds.
pub fn variants<'g>(grammar: &Grammar, kinds: impl Iterator<Item = &'g Kind<'g>>) -> Vec<Ident> {
    let mut taken = scope();
    kinds.map(|kind| name(&mut taken, short_name(grammar, kind))).collect()
}

fn short_name(grammar: &Grammar, kind: &Kind) -> String {
    camel_case(kind.label.unwrap_or(&grammar[kind.production].name.text))
}

fn scope() -> SortedSet<String> {
    SortedSet::from_iter(["Self".to_owned()])
}

fn name(taken: &mut SortedSet<String>, wanted: String) -> Ident {
    format_ident!("{}", claim(taken, wanted, "Node"))
}
