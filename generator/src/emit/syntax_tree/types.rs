//! Writes the typed view of a syntax tree: a struct with accessors for each kind of node, an enum for
//! each production that gives several kinds, and a visitor. Beside these types any name may be taken,
//! so their code names nothing without its path.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{SyntaxTree, naming};
use crate::emit::{Emitter, names};
use crate::grammar::ProductionId;
use crate::shape::{Count, Kind, KindId, Slot, Symbol};
use crate::sorted::SortedSet;

impl Emitter<'_> {
    pub(super) fn node_types(&self) -> TokenStream {
        let SyntaxTree { shapes, names } = &self.tree;
        let enums = self.sound.grammar.productions().filter_map(|(id, _)| {
            let name = names.productions[id.index()].as_ref();
            Some(self.node_enum(id, name.filter(|_| shapes.plain(id).is_none())?))
        });
        enums.chain((0..shapes.kinds.len()).map(|index| self.node_struct(KindId(index)))).collect()
    }

    pub(super) fn visitor(&self) -> TokenStream {
        let (kinds, structs) = (&self.tree.names.kinds, &self.tree.names.structs);
        let mut taken = SortedSet::default();
        let stems =
            kinds.iter().map(|it| names::claim(&mut taken, names::snake_case(&it.to_string()), ""));
        let (enters, leaves): (Vec<_>, Vec<_>) =
            stems.map(|it| (format_ident!("enter_{it}"), format_ident!("leave_{it}"))).unzip();
        quote! {
            /// Has a method for entering and for leaving each kind of node, which does nothing unless
            /// it is overridden.
            #[allow(missing_docs, unused_variables)]
            pub trait Visitor<'t> {
                /// Calls the other methods for `node` and all below it, in the order of the source.
                /// It does not recurse, so no depth can overflow the stack.
                fn visit(&mut self, node: Node<'t>) {
                    let mut walk = syntax::Walk::new(node, false);
                    while let Some(step) = walk.next() {
                        match step {
                            Step::Enter(node) => {
                                match node.kind() {
                                    #(NodeKind::#kinds => self.#enters(nodes::#structs { node }),)*
                                }
                                if self.skips(node) { walk.skip_children(); }
                            }
                            Step::Leaf(leaf) => self.token(leaf),
                            Step::Leave(node) => match node.kind() {
                                #(NodeKind::#kinds => self.#leaves(nodes::#structs { node }),)*
                            },
                        }
                    }
                }

                /// Whether to leave at once a node that was just entered.
                fn skips(&mut self, node: Node<'t>) -> bool { false }

                /// A token that a production has read, or found missing.
                fn token(&mut self, token: Leaf<'t>) {}

                #(
                    fn #enters(&mut self, node: nodes::#structs<'t>) {}
                    fn #leaves(&mut self, node: nodes::#structs<'t>) {}
                )*
            }
        }
    }

    /// How documentation names a kind.
    pub(super) fn spelling(&self, kind: &Kind) -> String {
        let production = &self.sound.grammar[kind.production].name.text;
        match kind.label {
            Some(label) => format!("`#{label}` in `{production}`"),
            None => format!("`{production}`"),
        }
    }

    fn node_enum(&self, id: ProductionId, name: &Ident) -> TokenStream {
        let (grammar, SyntaxTree { shapes, names }) = (self.sound.grammar, &self.tree);
        let given = &shapes.given[id.index()];
        let about = doc(&grammar[id].doc, &format!("`{}`", grammar[id].name.text));
        let variants = naming::variants(grammar, given.iter().map(|it| &shapes.kinds[it.0]));
        let abouts =
            given.iter().map(|it| &shapes.kinds[it.0]).map(|it| doc(&it.doc, &self.spelling(it)));
        let structs: Vec<_> = given.iter().map(|it| &names.structs[it.0]).collect();
        let kinds = given.iter().map(|it| &names.kinds[it.0]);
        let narrower = grammar.productions().filter_map(|(other, _)| {
            let is_within = other != id && shapes.given[other.index()].is_subset(given);
            names.productions[other.index()]
                .as_ref()
                .filter(|_| is_within && shapes.plain(other).is_none())
        });
        quote! {
            #about
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            pub enum #name<'t> { #(#abouts #variants(#structs<'t>),)* }

            impl<'t> super::Typed<'t, super::NodeKind, super::super::TokenKind> for #name<'t> {
                #[allow(unreachable_patterns)]
                fn cast(node: super::Node<'t>) -> ::std::option::Option<Self> {
                    ::std::option::Option::Some(match node.kind() {
                        #(super::NodeKind::#kinds => Self::#variants(#structs { node }),)*
                        _ => return ::std::option::Option::None,
                    })
                }
            }

            impl<'t> #name<'t> {
                /// The same node, with what all nodes have.
                pub fn node(self) -> super::Node<'t> {
                    match self { #(Self::#variants(it) => it.node,)* }
                }
            }

            #(impl<'t> ::std::convert::From<#narrower<'t>> for #name<'t> {
                fn from(narrower: #narrower<'t>) -> Self {
                    narrower.node().cast().expect("it has all those kinds")
                }
            })*
        }
    }

    fn node_struct(&self, id: KindId) -> TokenStream {
        let kind = &self.tree.shapes.kinds[id.0];
        let (name, variant) = (&self.tree.names.structs[id.0], &self.tree.names.kinds[id.0]);
        let about = doc(&kind.doc, &self.spelling(kind));
        let mut taken = SortedSet::default();
        let accessors: TokenStream = kind
            .children
            .iter()
            .filter_map(|(slot, count)| self.accessor(&mut taken, kind, *slot, count))
            .collect();
        // A production called `Node` has the name for its accessor.
        let plain = (!taken.contains("node")).then(|| {
            quote! {
                /// The same node, with what all nodes have.
                pub fn node(self) -> super::Node<'t> { self.node }
            }
        });
        quote! {
            #about
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            #[non_exhaustive]
            pub struct #name<'t> {
                /// The same node, with what all nodes have.
                pub node: super::Node<'t>,
            }

            impl<'t> super::Typed<'t, super::NodeKind, super::super::TokenKind> for #name<'t> {
                fn cast(node: super::Node<'t>) -> ::std::option::Option<Self> {
                    (node.kind() == super::NodeKind::#variant).then_some(Self { node })
                }
            }

            impl<'t> #name<'t> { #accessors #plain }
        }
    }

    fn accessor(
        &self,
        taken: &mut SortedSet<String>,
        kind: &Kind,
        slot: Slot,
        count: &Count,
    ) -> Option<TokenStream> {
        let grammar = self.sound.grammar;
        let (item, mut pick) = self.child_type(&count.symbols);
        let (name, spelling, field) = match slot {
            Slot::Field(field) => {
                let constant = &self.tree.names.fields[self.tree.shapes.field_number(field) - 1];
                (
                    names::snake_case(field),
                    field.to_owned(),
                    quote!(super::super::fields::#constant),
                )
            }
            Slot::Symbol(Symbol::Node(id)) => (
                self.names.productions[id.index()].clone(),
                grammar[id].name.text.clone(),
                quote!(0),
            ),
            Slot::Symbol(Symbol::Token(id)) => {
                let kind = &self.names.kinds[id.index()];
                pick = quote!(|it| super::token(it, super::super::TokenKind::#kind));
                (
                    names::snake_case(&kind.to_string()) + "_token",
                    grammar.lexicon[id].spelling(),
                    quote!(0),
                )
            }
            Slot::Symbol(Symbol::Any) | Slot::Unnamed => return None,
        };
        let is_repeated =
            count.is_repeated || kind.children.keys().any(|it| self.overlap(slot, *it));
        let (about, result, value) = if is_repeated {
            let result = quote!(impl ::std::iter::Iterator<Item = #item> + 't);
            ("Each", result, quote!(self.node.each(#field, #pick)))
        } else if count.is_certain {
            ("Its", item, quote!(super::certain(self.node.one(#field, #pick))))
        } else {
            (
                "Its optional",
                quote!(::std::option::Option<#item>),
                quote!(self.node.one(#field, #pick)),
            )
        };
        let (name, about) = (names::method(taken, name), format!(" {about} `` {spelling} ``."));
        Some(quote!(#[doc = #about] pub fn #name(self) -> #result { #value }))
    }

    /// Whether a child of the `other` slot may look like one of `slot`.
    fn overlap(&self, slot: Slot, other: Slot) -> bool {
        let given = &self.tree.shapes.given;
        match (slot, other) {
            (Slot::Symbol(Symbol::Token(_)), Slot::Symbol(Symbol::Any)) => true,
            (Slot::Symbol(Symbol::Node(one)), Slot::Symbol(Symbol::Node(other))) => {
                one != other && !given[one.index()].is_disjoint(&given[other.index()])
            }
            _ => false,
        }
    }

    /// The narrowest type for a child that is one of `symbols`, and what turns an `Element` into that.
    fn child_type(&self, symbols: &BTreeSet<Symbol>) -> (TokenStream, TokenStream) {
        let SyntaxTree { shapes, names } = &self.tree;
        let callees: Vec<usize> = (symbols.iter())
            .filter_map(|it| if let Symbol::Node(id) = it { Some(id.index()) } else { None })
            .collect();
        if callees.is_empty() {
            return (quote!(super::Leaf<'t>), quote!(super::Element::leaf));
        } else if callees.len() < symbols.len() {
            return (quote!(super::Element<'t>), quote!(::std::option::Option::Some));
        }
        let covers = |wide: &usize| {
            callees.iter().all(|&it| shapes.given[it].is_subset(&shapes.given[*wide]))
        };
        let narrowest = (callees.iter().copied().find(covers)).or_else(|| {
            (0..shapes.given.len()).filter(covers).min_by_key(|&it| shapes.given[it].len())
        });
        match narrowest.and_then(|index| names.productions[index].as_ref()) {
            Some(name) => (quote!(#name<'t>), quote!(super::typed)),
            None => (quote!(super::Node<'t>), quote!(super::Element::node)),
        }
    }
}

/// The grammar's doc comment, or else a line that names what the type stands for.
fn doc(written: &str, spelling: &str) -> TokenStream {
    let text = if written.is_empty() { &format!(" A node of {spelling}.") } else { written };
    let lines = text.lines();
    quote!(#(#[doc = #lines])*)
}
