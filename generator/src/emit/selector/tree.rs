//! Writes the tree type: an enum and an id for each sort, and the vector that holds the nodes of all sorts.
//! Rust's types then admit only well-formed trees, and children always come before their parents.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Types, ident};
use crate::selector::{OperatorId, SortId};

impl Types<'_> {
    pub(super) fn declarations(&self) -> TokenStream {
        let (name, tree, generics) = (ident(&self.tree.name), self.tree_type(), self.generics());
        let sorts = 0..self.tree.sorts.len();
        let variants = sorts.clone().map(|sort| {
            let (name, ty) = (self.sort_name(sort), self.sort_type(sort));
            quote!(#name(#ty),)
        });
        let sorts = sorts.map(|sort| self.sort(sort));
        quote! {
            /// The nodes of any number of trees. They lie in one vector, so no depth takes stack to build or to drop.
            #[derive(Clone, Debug, Default)]
            #[allow(dead_code, non_camel_case_types, clippy::upper_case_acronyms)]
            pub struct #tree {
                co_nodes: Vec<CoNode #generics>,
            }

            #[allow(dead_code)]
            impl #generics #tree {
                pub fn new() -> Self {
                    #name { co_nodes: Vec::new() }
                }

                /// Adds a node. Its children are nodes that this tree has already.
                pub fn push<CoS: CoSort #generics>(&mut self, node: CoS) -> CoS::Id {
                    let index = u32::try_from(self.co_nodes.len()).expect("a tree has fewer than 2^32 nodes");
                    let (node, id) = node.co_wrap(index);
                    self.co_nodes.push(node);
                    id
                }

                /// Drops all nodes, after which their ids mean nothing.
                pub fn clear(&mut self) {
                    self.co_nodes.clear();
                }
            }

            #[doc(hidden)]
            #[derive(Clone, Debug)]
            #[allow(dead_code, non_camel_case_types, clippy::enum_variant_names)]
            #[allow(clippy::large_enum_variant, clippy::upper_case_acronyms)]
            pub enum CoNode #generics {
                #(#variants)*
            }

            #[doc(hidden)]
            pub trait CoSort #generics {
                type Id;
                fn co_wrap(self, index: u32) -> (CoNode #generics, Self::Id);
            }

            #(#sorts)*
        }
    }

    fn sort(&self, sort: SortId) -> TokenStream {
        let (name, ty, id) = (self.sort_name(sort), self.sort_type(sort), self.id_type(sort));
        let (tree, generics) = (self.tree_type(), self.generics());
        let variants =
            self.tree.sorts[sort].operators.iter().map(|&operator| self.variant(operator));
        let about = format!(" A node of the sort [`{name}`], by which its tree is indexed.");
        let other_sorts = (self.tree.sorts.len() > 1)
            .then(|| quote!(_ => panic!("the id belongs to another tree"),));
        quote! {
            /// The fields of an operator are its payload, and then its children.
            #[derive(Clone, Debug)]
            #[allow(dead_code, non_camel_case_types, private_interfaces, clippy::enum_variant_names)]
            #[allow(clippy::large_enum_variant, clippy::upper_case_acronyms)]
            pub enum #ty {
                #(#variants)*
            }

            #[doc = #about]
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            #[allow(dead_code, non_camel_case_types)]
            pub struct #id(u32);

            impl #generics CoSort #generics for #ty {
                type Id = #id;

                fn co_wrap(self, index: u32) -> (CoNode #generics, #id) {
                    (CoNode::#name(self), #id(index))
                }
            }

            impl #generics ::core::ops::Index<#id> for #tree {
                type Output = #ty;

                #[inline]
                fn index(&self, id: #id) -> &#ty {
                    match &self.co_nodes[id.0 as usize] {
                        CoNode::#name(node) => node,
                        #other_sorts
                    }
                }
            }
        }
    }

    fn variant(&self, operator: OperatorId) -> TokenStream {
        let operator = &self.tree.operators[operator];
        let payload = self.kept(&operator.payload).iter().map(|field| self.host.ty(&field.ty));
        let children =
            operator.children.iter().map(|&sort| self.id_type(sort)).map(|id| quote!(#id));
        let (name, fields) = (ident(&operator.name), payload.chain(children).collect::<Vec<_>>());
        if fields.is_empty() { quote!(#name,) } else { quote!(#name(#(#fields),*),) }
    }

    /// The error of reducing, and the table of labels.
    pub(super) fn shared_by_rules(&self) -> TokenStream {
        let error = self.error_type();
        quote! {
            /// Why a tree was not reduced.
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            #[non_exhaustive]
            #[allow(dead_code, non_camel_case_types)]
            pub enum #error {
                /// It is higher than this limit. No action has run.
                TooDeep(usize),
                /// It takes more than these bytes of stack. Some actions may have run.
                OutOfStack(usize),
            }

            impl ::core::fmt::Display for #error {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    match self {
                        Self::TooDeep(limit) => write!(f, "the tree is more than {limit} levels deep"),
                        Self::OutOfStack(limit) => write!(f, "the tree is too deep for {limit} bytes of stack"),
                    }
                }
            }

            impl ::core::error::Error for #error {}

            /// For each node its height, and for each nonterminal its cheapest cover: the cost above 16 bits that
            /// number the first rule. So the lesser of two labels is the cheaper, or else has the earlier rule.
            struct CoLabels<const N: usize>(Vec<(usize, [u64; N])>);

            #[allow(dead_code)]
            impl<const N: usize> CoLabels<N> {
                const NONE: u64 = u64::MAX;

                #[inline]
                fn add(&mut self, children: &[u32]) {
                    let below = children.iter().map(|&child| self.height(child)).max();
                    self.0.push((below.unwrap_or(0) + 1, [Self::NONE; N]));
                }

                /// Tells whether the rule is the best so far.
                #[inline]
                fn offer(&mut self, node: u32, slot: usize, rule: u16, cost: Option<u64>) -> bool {
                    let Some(cost) = cost else { return false };
                    let label = (cost.min((Self::NONE >> 16) - 1) << 16) | u64::from(rule);
                    let best = &mut self.0[node as usize].1[slot];
                    label < ::core::mem::replace(best, label.min(*best))
                }

                #[inline]
                fn height(&self, node: u32) -> usize {
                    self.0[node as usize].0
                }

                #[inline]
                fn cost(&self, node: u32, slot: usize) -> Option<u64> {
                    let label = self.0[node as usize].1[slot];
                    (label != Self::NONE).then_some(label >> 16)
                }

                #[inline]
                fn rule(&self, node: u32, slot: usize) -> u16 {
                    self.0[node as usize].1[slot] as u16
                }
            }

            /// Where the stack stood when a reduction began.
            #[derive(Clone, Copy)]
            struct CoReduction(usize);

            #[allow(unused_qualifications)]
            impl CoReduction {
                #[inline]
                fn here() -> CoReduction {
                    let marker = 0u8;
                    CoReduction(::core::ptr::from_ref(&marker) as usize)
                }

                fn begin(height: usize, limits: &co::offered::Limits) -> ::core::result::Result<CoReduction, #error> {
                    if height > co::depth_limit(limits) { Err(#error::TooDeep(co::depth_limit(limits))) } else { Ok(Self::here()) }
                }

                #[inline]
                fn descend(self, limits: &co::offered::Limits) -> ::core::result::Result<(), #error> {
                    if self.0.abs_diff(Self::here().0) > co::stack_limit(limits) { Err(#error::OutOfStack(co::stack_limit(limits))) } else { Ok(()) }
                }
            }
        }
    }
}
