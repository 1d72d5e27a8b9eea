//! Writes what `--tree` adds: the parser's hooks, and the module `syntax` with a type for each
//! production. Without the flag, each hook leaves the code as it is.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Emitter, names};
use crate::grammar::{
    Alternative, Grammar, Group, Item, Production, ProductionId, Repetition, Step, TerminalId,
};

impl Emitter<'_> {
    /// A call of a production on the parser that `call` is given, as a node.
    pub(super) fn as_node(
        &self,
        callee: ProductionId,
        call: impl Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        if !self.options.has_tree {
            return call(quote!(self));
        }
        let (kind, call) = (&self.names.nodes[callee.index()], call(quote!(co_parser)));
        quote!(self.co_node(co::NodeKind::#kind, |co_parser| #call))
    }

    /// Makes a node of what precedes an operator.
    pub(super) fn left_operand(&self, production: ProductionId) -> Option<TokenStream> {
        let kind = &self.names.nodes[production.index()];
        self.options.has_tree.then(|| quote!(self.co_operand(co::NodeKind::#kind);))
    }

    /// What an entry symbol gives: the type, and the expression that finishes the parse.
    pub(super) fn entry_result(
        &self,
        production: &Production,
        end: &proc_macro2::Literal,
    ) -> (TokenStream, TokenStream) {
        let (outputs, tree) = (self.result_type(production), quote!(co::syntax_api::Tree<'src>));
        match (self.options.has_tree, self.outputs(production).is_empty()) {
            (false, _) => (outputs, quote!(self.co_finish(#end, co_value))),
            (true, true) => (tree, quote!(self.co_finish_tree(#end, co_value, |(), tree| tree))),
            (true, false) => (
                quote!((#outputs, #tree)),
                quote!(self.co_finish_tree(#end, co_value, |value, tree| (value, tree))),
            ),
        }
    }

    /// The part of the module `co`.
    pub(super) fn syntax_tree(&self) -> TokenStream {
        if !self.options.has_tree {
            return quote! {
                type Recorder = ();

                impl Parser<'_> {
                    #[inline(always)]
                    fn co_record(&mut self, _: Token) {}
                    fn co_record_given(&mut self) {}
                }
            };
        }
        let (grammar, kinds) = (self.sound.grammar, &self.names.nodes);
        let abouts = grammar.productions.iter().map(|it| format!(" `{}`", it.name.text));
        let ignored = grammar.lexicon.ignored.iter().map(|range| {
            let (first, last) = (range.start(), range.end());
            if first == last { quote!(#first) } else { quote!(#first..=#last) }
        });
        let types = grammar.productions().map(|(id, _)| self.node_type(id));
        let (hooks, aliases) = (
            super::shell::spliced(include_str!("shell/tree_hooks.rs")),
            super::shell::spliced(include_str!("shell/tree_types.rs")),
        );
        quote! {
            #hooks

            /// The productions of the grammar.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            #[allow(non_camel_case_types)]
            pub enum NodeKind { #(#[doc = #abouts] #kinds,)* }

            fn is_ignored(character: char) -> bool {
                matches!(character, #(#ignored)|*)
            }

            pub mod offered_tree {
                pub use super::syntax_api as syntax;
            }

            /// The lossless syntax tree.
            pub mod syntax_api {
                #aliases

                /// A type for each production, with an accessor for each of its symbols.
                #[allow(non_camel_case_types, non_snake_case)]
                pub mod nodes { #(#types)* }
            }
        }
    }

    /// Beside these types any name may be taken, so the code names nothing without its path.
    fn node_type(&self, id: ProductionId) -> TokenStream {
        let (grammar, name) = (self.sound.grammar, &self.names.nodes[id.index()]);
        let about = format!(" A node of `{}`.", grammar[id].name.text);
        let mut taken = BTreeSet::new();
        let accessors = symbols(grammar, id).into_iter().map(|(symbol, count)| {
            let (name, spelling) = match symbol {
                Symbol::Node(id) => {
                    (self.names.productions[id.index()].clone(), grammar[id].name.text.clone())
                }
                Symbol::Token(id) => {
                    let kind = names::snake_case(&self.names.kinds[id.index()].to_string());
                    (kind + "_token", grammar.lexicon[id].spelling())
                }
            };
            self.accessor(&names::method(&mut taken, name), &spelling, symbol, count)
        });
        quote! {
            #[doc = #about]
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            #[non_exhaustive]
            pub struct #name<'t> {
                /// The same node, with what all nodes have.
                pub node: super::Node<'t>,
            }

            impl<'t> super::Typed<'t, super::NodeKind, super::super::TokenKind> for #name<'t> {
                fn cast(node: super::Node<'t>) -> ::std::option::Option<Self> {
                    (node.kind() == super::NodeKind::#name).then_some(Self { node })
                }
            }

            impl<'t> #name<'t> { #(#accessors)* }
        }
    }

    fn accessor(&self, name: &Ident, spelling: &str, symbol: Symbol, count: Count) -> TokenStream {
        let (item, all) = match symbol {
            Symbol::Node(id) => {
                let ty = &self.names.nodes[id.index()];
                (quote!(#ty<'t>), quote!(self.node.nodes().filter_map(super::Node::cast)))
            }
            Symbol::Token(id) => {
                let kind = &self.names.kinds[id.index()];
                let all = quote!(super::tokens_of(self.node, super::super::TokenKind::#kind));
                (quote!(super::Leaf<'t>), all)
            }
        };
        let (about, result, value) = match count {
            Count { is_repeated: true, .. } => {
                ("Each", quote!(impl ::std::iter::Iterator<Item = #item> + 't), all)
            }
            Count { is_certain: true, .. } => {
                ("Its", item, quote!(#all.next().expect("a repair invents what is missing")))
            }
            _ => ("Its optional", quote!(::std::option::Option<#item>), quote!(#all.next())),
        };
        let about = format!(" {about} `` {spelling} ``.");
        quote!(#[doc = #about] pub fn #name(self) -> #result { #value })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    Node(ProductionId),
    Token(TerminalId),
}

/// How often a symbol can stand among the children of a node.
#[derive(Clone, Copy)]
struct Count {
    is_certain: bool,
    is_repeated: bool,
}

const ONCE: Count = Count { is_certain: true, is_repeated: false };

type Counts = BTreeMap<Symbol, Count>;

fn symbols(grammar: &Grammar, id: ProductionId) -> Counts {
    let (production, mut counter) = (&grammar[id], Counter { grammar, has_any: false });
    let mut counts = counter.group(&production.body);
    for operator in production.operators.iter().flat_map(|group| &group.alternatives) {
        let left = Counts::from([(Symbol::Node(id), ONCE)]);
        counts = either(counts, both(left, counter.sequence(operator)));
    }
    // `ANY` may read a token of any kind.
    for (symbol, count) in &mut counts {
        count.is_repeated |= counter.has_any && matches!(symbol, Symbol::Token(_));
    }
    counts
}

struct Counter<'a> {
    grammar: &'a Grammar,
    has_any: bool,
}

impl Counter<'_> {
    fn group(&mut self, group: &Group) -> Counts {
        let alternatives = group.alternatives.iter().map(|it| self.sequence(it));
        let mut counts = alternatives.reduce(either).unwrap_or_default();
        let choice = group.choice.and_then(|state| self.grammar[state].choice());
        let repetition = choice.map_or(Repetition::Once, |choice| choice.repetition);
        for count in counts.values_mut() {
            count.is_certain &= repetition == Repetition::Once;
            count.is_repeated |= repetition == Repetition::Repeated;
        }
        counts
    }

    fn sequence(&mut self, alternative: &Alternative) -> Counts {
        alternative.items.iter().map(|item| self.item(item)).fold(Counts::new(), both)
    }

    fn item(&mut self, item: &Item) -> Counts {
        match item {
            Item::Action(_) => Counts::new(),
            Item::Group(group) => self.group(group),
            Item::Symbol(state, _) => match self.grammar[*state].step {
                Step::Call { callee, .. } => Counts::from([(Symbol::Node(callee), ONCE)]),
                Step::Terminal { terminal, .. } => Counts::from([(Symbol::Token(terminal), ONCE)]),
                _ => {
                    self.has_any = true;
                    Counts::new()
                }
            },
        }
    }
}

fn both(mut first: Counts, second: Counts) -> Counts {
    for (symbol, count) in second {
        first.entry(symbol).and_modify(|it| it.is_repeated = true).or_insert(count);
    }
    first
}

fn either(mut one: Counts, other: Counts) -> Counts {
    for (symbol, count) in &mut one {
        count.is_certain &= other.get(symbol).is_some_and(|it| it.is_certain);
    }
    for (symbol, count) in other {
        one.entry(symbol).or_insert(Count { is_certain: false, ..count }).is_repeated |=
            count.is_repeated;
    }
    one
}
