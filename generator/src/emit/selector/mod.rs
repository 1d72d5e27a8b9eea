//! Writes the tree type, and for each set of rules a type that labels trees and reduces them.

mod labeller;
mod reducer;
mod tree;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::host::Host;
use super::number;
use crate::selector::{Head, Pattern, Rule, RuleSet, Selector, SortId, TreeType};
use crate::source::Text;
use crate::syntax::Formal;

pub fn emit(selector: &Selector, host: &Host) -> TokenStream {
    let Some(tree) = &selector.tree else { return TokenStream::new() };
    let types = Types::new(tree, host);
    let mut tokens = types.declarations();
    if !selector.rule_sets.is_empty() {
        tokens.extend(types.shared_by_rules());
    }
    for set in &selector.rule_sets {
        tokens.extend(Rules::new(&types, set).emit());
    }
    tokens.extend(selector.items.iter().map(|items| host.items(items)));
    tokens
}

/// How the tree type is spelled in Rust.
struct Types<'a> {
    tree: &'a TreeType,
    host: &'a Host<'a>,
    /// By sort: whether a payload borrows from the source.
    borrows: Vec<bool>,
}

impl<'a> Types<'a> {
    fn new(tree: &'a TreeType, host: &'a Host<'a>) -> Types<'a> {
        let mut types = Types { tree, host, borrows: vec![false; tree.sorts.len()] };
        for operator in &tree.operators {
            types.borrows[operator.sort] |= mentions_source(types.kept(&operator.payload));
        }
        types
    }

    /// Without host code there are no attributes.
    fn kept<'t, T>(&self, attributes: &'t [T]) -> &'t [T] {
        if self.host.is_enabled() { attributes } else { &[] }
    }

    /// Without its `mut`, if it has one.
    fn name_of(&self, formal: &Formal) -> TokenStream {
        let Some(text) = after_mut(formal) else { return self.host.name(&formal.name) };
        self.host.name(&Text { text: text.to_owned(), span: formal.name.span })
    }

    fn tree_borrows(&self) -> bool {
        self.borrows.contains(&true)
    }

    fn generics(&self) -> Option<TokenStream> {
        self.tree_borrows().then(|| quote!(<'src>))
    }

    fn tree_type(&self) -> TokenStream {
        let (name, generics) = (ident(&self.tree.name), self.generics());
        quote!(#name #generics)
    }

    fn error_type(&self) -> Ident {
        format_ident!("{}Error", self.tree.name.text)
    }

    fn sort_name(&self, sort: SortId) -> Ident {
        ident(&self.tree.sorts[sort].name)
    }

    fn sort_type(&self, sort: SortId) -> TokenStream {
        let (name, generics) = (self.sort_name(sort), self.borrows[sort].then(|| quote!(<'src>)));
        quote!(#name #generics)
    }

    fn id_type(&self, sort: SortId) -> Ident {
        format_ident!("{}Id", self.tree.sorts[sort].name.text)
    }
}

/// One set of rules, on its way to Rust.
struct Rules<'a> {
    types: &'a Types<'a>,
    tree: &'a TreeType,
    host: &'a Host<'a>,
    set: &'a RuleSet,
    /// By nonterminal: where a node keeps its label. Nonterminals of different sorts share places.
    slots: Vec<usize>,
    /// The set's parameters as the end of a function's, and as the end of a call's arguments.
    parameters: TokenStream,
    arguments: TokenStream,
}

impl<'a> Rules<'a> {
    fn new(types: &'a Types<'a>, set: &'a RuleSet) -> Rules<'a> {
        let mut taken = vec![0..; types.tree.sorts.len()];
        let slots = set
            .nonterminals
            .iter()
            .filter_map(|nonterminal| taken[nonterminal.sort].next())
            .collect();
        let (parameters, arguments) = inputs(types, &set.parameters);
        Rules { types, tree: types.tree, host: types.host, set, slots, parameters, arguments }
    }

    fn emit(&self) -> TokenStream {
        let (name, tree) = (ident(&self.set.name), self.types.tree_type());
        let about =
            format!(" The cheapest covers of a [`{}`] by the rules `{name}`.", self.tree.name.text);
        let generics = if self.types.tree_borrows() { quote!(<'co, 'src>) } else { quote!(<'co>) };
        let slots = number(self.slots.iter().max().map_or(0, |last| last + 1));
        let (constructor, entries) = (self.constructor(), self.entries());
        let (matchers, reducers) = (self.matchers(), self.reducers());
        quote! {
            #[doc = #about]
            #[allow(dead_code, non_camel_case_types, unused_qualifications, clippy::upper_case_acronyms)]
            pub struct #name #generics {
                tree: &'co #tree,
                co_labels: CoLabels<#slots>,
                co_limits: co::offered::Limits,
            }

            #[allow(dead_code, non_snake_case, private_interfaces, unused_qualifications)]
            #[allow(clippy::too_many_arguments, clippy::type_complexity)]
            impl #generics #name #generics {
                #constructor

                /// Bounds the height of the trees that are reduced, and the stack that this may take.
                pub fn with_limits(self, limits: co::offered::Limits) -> Self {
                    Self { co_limits: limits, ..self }
                }

                #entries
                #matchers
                #reducers
            }
        }
    }

    /// Declares `'src` for a method that needs it, unless the tree has it.
    fn method_generics(&self, formals: &[Formal]) -> Option<TokenStream> {
        let is_needed = [formals, &self.set.parameters]
            .iter()
            .any(|list| mentions_source(self.types.kept(list)));
        (is_needed && !self.types.tree_borrows()).then(|| quote!(<'src>))
    }

    fn rule_doc(&self, rule: &Rule) -> TokenStream {
        super::printer::comment(&self.set.describe(self.tree, rule))
    }

    /// Takes the node `co_node` apart along a pattern, and runs `mismatch` where it has another shape.
    /// Gives each part of the pattern in the order of the text.
    fn take_apart<'p>(
        &self,
        pattern: &'p Pattern,
        mismatch: &TokenStream,
    ) -> (TokenStream, Vec<Part<'p>>) {
        let (mut code, mut parts, mut names) = (TokenStream::new(), Vec::new(), 1..);
        let mut work = vec![(pattern, Node::Root)];
        while let Some((pattern, node)) = work.pop() {
            let mut payload = Vec::new();
            if let Head::Operator(operator) = pattern.head {
                let operator = &self.tree.operators[operator];
                let mut fresh = |count| {
                    names.by_ref().take(count).map(|n: usize| format_ident!("_co_{n}")).collect()
                };
                payload = fresh(self.types.kept(&operator.payload).len());
                let children: Vec<Ident> = fresh(operator.children.len());
                let (sort, variant) = (self.types.sort_name(operator.sort), ident(&operator.name));
                let fields = payload.iter().chain(&children);
                let fields =
                    (!payload.is_empty() || !children.is_empty()).then(|| quote!((#(#fields),*)));
                let is_only = self.tree.sorts[operator.sort].operators.len() == 1;
                let otherwise = (!is_only).then(|| quote!(else { #mismatch }));
                code.extend(quote!(let #sort::#variant #fields = &self.tree[#node] #otherwise;));
                work.extend(
                    pattern
                        .children
                        .iter()
                        .zip(children)
                        .rev()
                        .map(|(child, node)| (child, Node::Child(node))),
                );
            }
            parts.push(Part { pattern, node, payload });
        }
        (code, parts)
    }
}

/// A part of a pattern, with the variables that hold its node's id and refer to its payload.
struct Part<'p> {
    pattern: &'p Pattern,
    node: Node,
    payload: Vec<Ident>,
}

enum Node {
    Root,
    /// A reference to the id.
    Child(Ident),
}

impl Node {
    /// Its place among the labels.
    fn index(&self) -> TokenStream {
        match self {
            Node::Root => quote!(co_node.0),
            Node::Child(id) => quote!(#id.0),
        }
    }
}

impl ToTokens for Node {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match self {
            Node::Root => quote!(co_node),
            Node::Child(id) => quote!(*#id),
        });
    }
}

impl Part<'_> {
    /// What the attributes of an operator or a sort receive.
    fn values(&self) -> Vec<TokenStream> {
        match self.pattern.head {
            Head::Operator(_) => {
                self.payload.iter().map(|field| quote!(Clone::clone(#field))).collect()
            }
            Head::Any(_) => vec![self.node.to_token_stream()],
            Head::Nonterminal(_) => Vec::new(),
        }
    }
}

/// The formals that are no outputs, as parameters and as arguments, each after a comma.
fn inputs(types: &Types, formals: &[Formal]) -> (TokenStream, TokenStream) {
    let inputs = types.kept(formals).iter().filter(|formal| !formal.is_output);
    let spell = |formal: &Formal| {
        let (name, ty) = (types.name_of(formal), types.host.ty(&formal.ty));
        (quote!(, #name: #ty), quote!(, #name))
    };
    inputs.map(spell).unzip()
}

fn after_mut(formal: &Formal) -> Option<&str> {
    Some(formal.name.text.strip_prefix("mut")?.strip_prefix(char::is_whitespace)?.trim_start())
}

fn mentions_source(formals: &[Formal]) -> bool {
    let ends_name =
        |rest: &str| !rest.starts_with(|next: char| next.is_alphanumeric() || next == '_');
    formals.iter().any(|formal| formal.ty.text.split("'src").skip(1).any(ends_name))
}

fn ident(name: &Text) -> Ident {
    format_ident!("{}", name.text)
}
