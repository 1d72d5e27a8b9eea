//! Writes what `--tree` adds: the calls by which productions make nodes and name their children, and
//! the module `syntax`. Without the flag, each hook leaves the code as it is.

mod naming;
mod types;

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, number};
use crate::grammar::{Alternative, Group, Item, NodeRule, Production, ProductionId, StateId};
use crate::read::lexeme::lexemes;
use crate::shape::Shapes;
use crate::source::Text;
use naming::TreeNames;

#[derive(Default)]
pub struct SyntaxTree<'g> {
    shapes: Shapes<'g>,
    names: TreeNames,
}

impl<'g> SyntaxTree<'g> {
    pub fn new(grammar: &'g crate::grammar::Grammar) -> SyntaxTree<'g> {
        let shapes = Shapes::new(grammar);
        SyntaxTree { names: TreeNames::new(grammar, &shapes), shapes }
    }
}

impl Emitter<'_> {
    /// The body of a production, with the making of its node. Where it has several kinds of node, its
    /// labels set `co_node`.
    pub(super) fn with_node(&self, id: ProductionId, body: TokenStream) -> TokenStream {
        let (production, Some(close)) = (&self.sound.grammar[id], self.close(id)) else {
            return body;
        };
        let made = &self.tree.shapes.made[id.index()];
        let variable = made.values().next().filter(|_| made.len() > 1).map(|first| {
            let only = production.body.choice.is_none().then(|| &production.body.alternatives[0]);
            let label = only.and_then(|it| made.get(&Some(it.label.as_ref()?.name.text.as_str())));
            let kind = &self.tree.names.kinds[label.unwrap_or(first).0];
            quote!(let mut co_node = co::NodeKind::#kind;)
        });
        let body = match (
            self.host.is_enabled() && may_return(production),
            self.outputs(production).is_empty(),
        ) {
            (false, true) => quote!(#body #close),
            (true, true) => quote!(co::run(|| { #body }); #close),
            (false, false) => quote!(let co_value = { #body }; #close co_value),
            (true, false) => {
                let result = self.result_type(production);
                quote!(let co_value: #result = co::run(|| { #body }); #close co_value)
            }
        };
        quote!(let co_first = self.co_mark(); #variable #body)
    }

    /// What the function of a production needs where labels overwrite each other.
    pub(super) fn label_lints(&self, id: ProductionId) -> Option<TokenStream> {
        let made = self.tree.shapes.made.get(id.index())?;
        (made.len() > 1).then(|| quote!(#[allow(unused_assignments)]))
    }

    /// What opens an alternative of a choice: an operator ends its left operand, and a label is set.
    pub(super) fn opening(&self, choice: StateId, alternative: &Alternative) -> TokenStream {
        let (mut code, Some(id)) = (TokenStream::new(), self.sound.grammar[choice].owner) else {
            unreachable!("a choice stands in a production")
        };
        let Some(made) = self.tree.shapes.made.get(id.index()) else { return code };
        if let Some(operator) = &alternative.operator {
            let field = operator.field.as_ref().map(|field| self.field(field));
            code.extend(self.close(id));
            code.extend(field.map(|field| quote!(self.co_field(#field);)));
        }
        let kind = alternative.label.as_ref().and_then(|it| made.get(&Some(it.name.text.as_str())));
        if let Some(kind) = kind.filter(|_| made.len() > 1) {
            let kind = &self.tree.names.kinds[kind.0];
            code.extend(quote!(co_node = co::NodeKind::#kind;));
        }
        code
    }

    /// The code that reads a symbol, with the naming of what it has read.
    pub(super) fn with_field(&self, state: StateId, code: TokenStream) -> TokenStream {
        let grammar = self.sound.grammar;
        let Some(field) = grammar.fields.get(&state).filter(|_| self.options.has_tree) else {
            return code;
        };
        let field = self.field(field);
        match grammar[state].callee().map(|callee| grammar[callee].node) {
            Some(NodeRule::Inline) => {
                quote!(let co_inlined = self.co_mark(); #code self.co_fields(#field, co_inlined);)
            }
            _ => quote!(#code self.co_field(#field);),
        }
    }

    /// Whether the tree is the same whichever of these lone tokens is read, but for the token's kind.
    pub(super) fn are_alike_in_tree(&self, group: &Group) -> bool {
        let names = |alternative: &Alternative| {
            let field = match alternative.items.first() {
                Some(Item::Symbol(state, ..)) => self.sound.grammar.fields.get(state),
                _ => None,
            };
            [alternative.label.as_ref().map(|label| &label.name), field]
                .map(|it| it.map(|it| it.text.clone()))
        };
        let first = names(&group.alternatives[0]);
        !self.options.has_tree || group.alternatives.iter().all(|it| names(it) == first)
    }

    /// Makes a node of what the production has read so far. `None` if it never makes one.
    fn close(&self, id: ProductionId) -> Option<TokenStream> {
        let made = self.tree.shapes.made.get(id.index())?;
        let grammar = self.sound.grammar;
        let kind = match (made.len(), made.values().next()) {
            (1, Some(only)) => {
                let kind = &self.tree.names.kinds[only.0];
                quote!(co::NodeKind::#kind)
            }
            (2.., _) => quote!(co_node),
            _ if grammar[id].node == NodeRule::Inline => return None,
            // It always passes its child on, which must lose the field that it has here.
            _ if self.tree.shapes.fields.is_empty() => return None,
            _ => return Some(quote!(let _ = co_first; self.co_field(0);)),
        };
        Some(match grammar[id].node {
            NodeRule::Collapse => quote!(self.co_collapse(#kind, co_first);),
            _ => quote!(self.co_close(#kind, co_first);),
        })
    }

    fn field(&self, field: &Text) -> TokenStream {
        let name = &self.tree.names.fields[self.tree.shapes.field_number(&field.text) - 1];
        quote!(co::fields::#name)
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
                }
            };
        }
        let (grammar, SyntaxTree { shapes, names }) = (self.sound.grammar, &self.tree);
        let (kinds, kind_count) = (&names.kinds, number(names.kinds.len()));
        let abouts = shapes.kinds.iter().map(|kind| format!(" {}", self.spelling(kind)));
        let (fields, field_count) = (&shapes.fields, number(shapes.fields.len()));
        let (constants, numbers) = (&names.fields, (1_usize..).map(number));
        let constants = constants
            .iter()
            .zip(numbers)
            .map(|(name, number)| quote!(pub const #name: u16 = #number;));
        let ignored = grammar.lexicon.ignored();
        let ignored = ignored.iter().map(|range| {
            let (first, last) = (range.start(), range.end());
            if first == last { quote!(#first) } else { quote!(#first..=#last) }
        });
        let (types, visitor) = (self.node_types(), self.visitor());
        quote! {
            pub use self::building::run;

            type Recorder = recorder::Record<TokenKind>;

            /// The labels of the grammar, and its productions that have none.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            #[allow(non_camel_case_types)]
            #[repr(u16)]
            pub enum NodeKind { #(#[doc = #abouts] #kinds,)* }

            static NODE_KINDS: [NodeKind; #kind_count] = [#(NodeKind::#kinds),*];
            static FIELDS: [&str; #field_count] = [#(#fields),*];

            pub mod fields { #(#constants)* }

            fn is_ignored(character: char) -> bool {
                matches!(character, #(#ignored)|*)
            }

            pub mod offered_tree {
                pub use super::syntax_api as syntax;
            }

            /// The lossless syntax tree.
            pub mod syntax_api {
                pub use super::NodeKind;
                pub use super::aliases::{Element, Leaf, LeafKind, Node, Step, Tree};
                use super::aliases::{certain, token, typed};
                use super::syntax::{self, Typed};

                #visitor

                /// A type for each production and label, with an accessor for each of its children.
                #[allow(non_camel_case_types, non_snake_case)]
                pub mod nodes { #types }
            }
        }
    }
}

/// Whether an action may hold a `return` or a `?`, after which the node must still be closed.
fn may_return(production: &Production) -> bool {
    let alternatives = production.groups().into_iter().flat_map(|group| &group.alternatives);
    let actions = alternatives.flat_map(|it| &it.items).filter_map(|item| match item {
        Item::Action(code) => Some(code),
        _ => None,
    });
    // A macro can hide either.
    let mut words = actions.chain(&production.locals).flat_map(|code| lexemes(&code.text));
    words.any(|word| matches!(word.text, "return" | "?" | "!"))
}
