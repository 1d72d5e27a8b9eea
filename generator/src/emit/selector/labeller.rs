//! Writes the labeller: one pass over the nodes, children first, that notes for each node and nonterminal the rule
//! of the cheapest cover. It does not recurse, and its time is linear in the number of nodes.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Part, Rules, ident, number};
use crate::digraph;
use crate::selector::{Head, OperatorId, Rule, SortId};
use crate::syntax::Actual;

impl Rules<'_> {
    pub(super) fn constructor(&self) -> TokenStream {
        let (tree, generics, parameters) =
            (self.types.tree_type(), self.method_generics(&[]), &self.parameters);
        let mut by_operator = vec![Vec::new(); self.tree.operators.len()];
        for (index, rule) in self.set.rules.iter().enumerate() {
            match rule.pattern.head {
                Head::Operator(operator) => by_operator[operator].push(index),
                Head::Any(sort) => self.tree.sorts[sort]
                    .operators
                    .iter()
                    .for_each(|&operator| by_operator[operator].push(index)),
                Head::Nonterminal(_) => {}
            }
        }
        let chain_order = self.chain_order();
        let arms = self.tree.sorts.iter().enumerate().map(|(id, sort)| {
            let (name, id_type) = (self.types.sort_name(id), self.types.id_type(id));
            let operators = sort
                .operators
                .iter()
                .map(|&operator| self.operator_arm(operator, &by_operator[operator]));
            let chains = self.chains(id, &chain_order);
            quote! {
                CoNode::#name(co_operator) => {
                    let co_node = #id_type(co_index);
                    match co_operator {
                        #(#operators)*
                    }
                    #chains
                }
            }
        });
        quote! {
            /// Finds the cheapest cover of every node. It evaluates guards, and runs no action.
            #[allow(unused_variables, clippy::ptr_arg)]
            pub fn new #generics(co_tree: &'co #tree #parameters) -> Self {
                let co_labels = CoLabels(Vec::with_capacity(co_tree.co_nodes.len()));
                let mut co_self = Self { tree: co_tree, co_labels, co_limits: co::offered::Limits::default() };
                for (co_index, co_content) in (0..).zip(&co_tree.co_nodes) {
                    match co_content {
                        #(#arms)*
                    }
                }
                co_self
            }
        }
    }

    fn operator_arm(&self, operator: OperatorId, rules: &[usize]) -> TokenStream {
        let operator = &self.tree.operators[operator];
        let (sort, name) = (self.types.sort_name(operator.sort), ident(&operator.name));
        let children: Vec<_> =
            (0..operator.children.len()).map(|index| format_ident!("co_{index}")).collect();
        let payload = self.types.kept(&operator.payload).first().map(|_| quote!(..));
        let fields: Vec<_> =
            payload.into_iter().chain(children.iter().map(|child| quote!(#child))).collect();
        let fields = (!fields.is_empty()).then(|| quote!((#(#fields),*)));
        let offers = rules.iter().map(|&rule| self.offer(rule));
        quote! {
            #sort::#name #fields => {
                co_self.co_labels.add(&[#(#children.0),*]);
                #(#offers;)*
            }
        }
    }

    /// The chain rules, each after those that lead to its right-hand side, as far as cycles allow.
    fn chain_order(&self) -> Vec<usize> {
        let set = self.set;
        let chains = set
            .rules
            .iter()
            .filter_map(|rule| Some((rule.nonterminal as u32, rule.chained()? as u32)));
        let count = set.nonterminals.len();
        let successors = digraph::successors(count, &chains.collect::<Vec<_>>());
        let mut order = Vec::new();
        for nonterminal in digraph::postorder(&successors, 0..count) {
            let rules = &set.nonterminals[nonterminal].rules;
            order.extend(rules.iter().filter(|&&rule| set.rules[rule].chained().is_some()));
        }
        order
    }

    /// Tries the chain rules of a sort, and again while one improves a label that an earlier one has read.
    fn chains(&self, sort: SortId, order: &[usize]) -> TokenStream {
        let (mut is_read, mut repeats, mut offers) =
            (vec![false; self.set.nonterminals.len()], false, Vec::new());
        for &index in order {
            let rule = &self.set.rules[index];
            if let Some(from) =
                rule.chained().filter(|&from| self.set.nonterminals[from].sort == sort)
            {
                let offer = self.offer(index);
                repeats |= is_read[rule.nonterminal];
                offers.push(if is_read[rule.nonterminal] {
                    quote!(co_again |= #offer;)
                } else {
                    quote!(#offer;)
                });
                is_read[from] = true;
            }
        }
        if !repeats {
            return quote!(#(#offers)*);
        }
        quote! {
            let mut co_again = true;
            while ::core::mem::take(&mut co_again) {
                #(#offers)*
            }
        }
    }

    fn offer(&self, rule: usize) -> TokenStream {
        let (matcher, arguments) = (format_ident!("co_match_{rule}"), &self.arguments);
        let (slot, rule) = (number(self.slots[self.set.rules[rule].nonterminal]), number(rule));
        quote!(co_self.co_labels.offer(co_index, #slot, #rule, co_self.#matcher(co_node #arguments)))
    }

    /// For each rule, a method that gives the cost of covering a node with it, if it applies.
    pub(super) fn matchers(&self) -> TokenStream {
        self.set.rules.iter().enumerate().map(|(index, rule)| self.matcher(index, rule)).collect()
    }

    fn matcher(&self, index: usize, rule: &Rule) -> TokenStream {
        let (name, about) = (format_ident!("co_match_{index}"), self.rule_doc(rule));
        let id = self.types.id_type(self.set.nonterminals[rule.nonterminal].sort);
        let (generics, parameters) = (self.method_generics(&[]), &self.parameters);
        let (shape, parts) = self.take_apart(&rule.pattern, &quote!(return None));
        let tests = parts.iter().flat_map(|part| self.payload_tests(part));
        let own = (rule.cost > 0).then(|| number(rule.cost)).map(|cost| quote!(#cost));
        let below = parts.iter().filter_map(|Part { pattern, node, .. }| match pattern.head {
            Head::Nonterminal(nonterminal) => {
                let (node, slot) = (node.index(), number(self.slots[nonterminal]));
                Some(quote!(self.co_labels.cost(#node, #slot)))
            }
            _ => None,
        });
        let costs: Vec<_> = below.map(|cost| quote!(#cost?)).chain(own).collect();
        let cost = if costs.is_empty() { quote!(0) } else { quote!(#(#costs)+*) };
        let result = match self.types.kept(rule.guard.as_slice()) {
            [guard] => {
                let (bindings, guard) = (
                    parts.iter().flat_map(|part| self.guard_bindings(part)),
                    self.host.expression(guard),
                );
                quote! {
                    #(#bindings)*
                    let co_holds: bool = #guard;
                    co_holds.then_some(co_cost)
                }
            }
            _ => quote!(Some(co_cost)),
        };
        quote! {
            #about
            #[inline]
            #[allow(unused_variables, clippy::ptr_arg, clippy::redundant_pattern_matching)]
            fn #name #generics(&self, co_node: #id #parameters) -> Option<u64> {
                #shape
                #(#tests)*
                let co_cost = #cost;
                #result
            }
        }
    }

    fn payload_tests(&self, part: &Part) -> Vec<TokenStream> {
        let test = |(field, actual): (_, &Actual)| match actual {
            Actual::Expression(pattern) if pattern.text.trim() != "_" => {
                let pattern = self.host.pattern(pattern);
                Some(quote!(matches!(*#field, #pattern).then_some(())?;))
            }
            _ => None,
        };
        part.payload.iter().zip(&part.pattern.actuals).filter_map(test).collect()
    }

    /// A guard sees what `let` takes from the tree.
    fn guard_bindings(&self, part: &Part) -> Vec<TokenStream> {
        let bind = |(value, actual): (TokenStream, &Actual)| match actual {
            Actual::Let(pattern) => {
                let pattern = self.host.pattern(pattern);
                Some(quote!(#[allow(unused_mut)] let #pattern = #value;))
            }
            _ => None,
        };
        part.values().into_iter().zip(&part.pattern.actuals).filter_map(bind).collect()
    }
}
