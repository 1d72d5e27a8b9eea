//! Writes the reducer, which follows the labels down from a root and runs the actions. Each rule has a method of its
//! own, so that a level of the tree takes little stack, also in a debug build.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::{Part, Rules, after_mut, inputs, number};
use crate::emit::tuple;
use crate::read::lexeme::is_in_word;
use crate::read::variables;
use crate::selector::{Head, NonterminalId, Rule};
use crate::sorted::SortedSet;
use crate::syntax::{Actual, Formal};

impl Rules<'_> {
    pub(super) fn entries(&self) -> TokenStream {
        self.set.entries.iter().map(|&(entry, _)| self.entry(entry)).collect()
    }

    fn entry(&self, entry: NonterminalId) -> TokenStream {
        let text = &self.set.nonterminals[entry].name.text;
        let is_plain = syn::parse_str::<syn::Ident>(text).is_ok() && text != "gen";
        let name = if is_plain {
            format_ident!("{text}")
        } else {
            Ident::new_raw(text, Span::call_site())
        };
        let (cost_of, reducer) = (format_ident!("cost_of_{text}"), self.reducer_name(entry));
        let about = format!(" Runs the actions of the cheapest cover of a node as `{text}`.");
        let about_cost = format!(" The cost of the cheapest cover of a node as `{text}`.");
        let (signature, arguments) = self.signature(entry, quote!());
        let (id, slot) =
            (self.types.id_type(self.set.nonterminals[entry].sort), number(self.slots[entry]));
        quote! {
            #[doc = #about]
            pub fn #name #signature {
                let co_reduction = CoReduction::begin(self.co_labels.height(co_node.0), &self.co_limits)?;
                self.#reducer(co_reduction, co_node #arguments)
            }

            #[doc = #about_cost]
            pub fn #cost_of(&self, node: #id) -> u64 {
                self.co_labels.cost(node.0, #slot).expect("every tree has a cover")
            }
        }
    }

    pub(super) fn reducers(&self) -> TokenStream {
        (0..self.set.nonterminals.len()).map(|nonterminal| self.reducer(nonterminal)).collect()
    }

    fn reducer(&self, id: NonterminalId) -> TokenStream {
        let (name, slot, rules) =
            (self.reducer_name(id), number(self.slots[id]), &self.set.nonterminals[id].rules);
        let (signature, arguments) = self.signature(id, quote!(co_reduction: CoReduction,));
        let arms = rules.iter().map(|&rule| {
            let (method, rule) = (format_ident!("co_rule_{rule}"), number(rule));
            quote!(#rule => self.#method(co_reduction, co_node #arguments),)
        });
        let methods = rules.iter().map(|&index| {
            let (method, rule) = (format_ident!("co_rule_{index}"), &self.set.rules[index]);
            let (about, body) = (self.rule_doc(rule), self.body(rule));
            quote! {
                #about
                fn #method #signature {
                    #body
                }
            }
        });
        quote! {
            fn #name #signature {
                co_reduction.descend(&self.co_limits)?;
                match self.co_labels.rule(co_node.0, #slot) {
                    #(#arms)*
                    _ => unreachable!("the labels name a cover"),
                }
            }

            #(#methods)*
        }
    }

    fn reducer_name(&self, nonterminal: NonterminalId) -> Ident {
        format_ident!("co_reduce_{}", self.set.nonterminals[nonterminal].name.text)
    }

    /// What follows the name of a method for the nonterminal, and the arguments that pass its inputs on.
    fn signature(
        &self,
        nonterminal: NonterminalId,
        first: TokenStream,
    ) -> (TokenStream, TokenStream) {
        let formals = &self.set.nonterminals[nonterminal].formals;
        let (generics, id) = (
            self.method_generics(formals),
            self.types.id_type(self.set.nonterminals[nonterminal].sort),
        );
        let ((own_parameters, own_arguments), Rules { parameters, arguments, .. }) =
            (inputs(self.types, formals), self);
        let outputs =
            tuple(self.outputs(nonterminal).map(|output| self.host.ty(&output.ty)).collect());
        let error = self.types.error_type();
        let signature = quote!(#generics(&self, #first co_node: #id #own_parameters #parameters) -> ::core::result::Result<#outputs, #error>);
        (signature, quote!(#own_arguments #arguments))
    }

    fn outputs(&self, nonterminal: NonterminalId) -> impl Iterator<Item = &Formal> {
        self.types
            .kept(&self.set.nonterminals[nonterminal].formals)
            .iter()
            .filter(|formal| formal.is_output)
    }

    /// A rule need not use what all the rules of its nonterminal are given.
    fn prelude(&self, nonterminal: NonterminalId) -> TokenStream {
        let formals = [&self.set.nonterminals[nonterminal].formals, &self.set.parameters];
        let formals = formals.into_iter().flat_map(|formals| self.types.kept(formals));
        let inputs = formals.filter(|formal| !formal.is_output);
        let names = inputs.clone().map(|input| self.types.name_of(input));
        let mutable = inputs.filter(|input| after_mut(input).is_some());
        let mutable = mutable.map(|input| self.types.name_of(input));
        quote! {
            let _ = (co_reduction, co_node #(, &#names)*);
            #(#[allow(unused_mut, unused_variables)] let mut #mutable = #mutable;)*
        }
    }

    fn body(&self, rule: &Rule) -> TokenStream {
        let (shape, parts) = self.take_apart(&rule.pattern, &quote!(unreachable!()));
        let mut body = self.prelude(rule.nonterminal);
        body.extend(shape);
        let mut results = Vec::new();
        let actuals = || parts.iter().flat_map(|part| self.types.kept(&part.pattern.actuals));
        for output in self.outputs(rule.nonterminal) {
            let starts_empty = actuals().any(|it| it.collector() == Some(output.variable()));
            let name = self.types.name_of(output);
            body.extend(self.host.output(&name, &output.ty, starts_empty));
            results.push(name);
        }
        let mut declared = self.variables(rule, &parts);
        for actual in actuals() {
            let name = actual.collector().filter(|name| name.chars().all(is_in_word));
            if name.is_some_and(|name| declared.insert(name)) {
                body.extend(self.host.collector(actual));
            }
        }
        // All payloads come first, so that one can be handed down to a child on its left.
        for part in &parts {
            let actuals = self.types.kept(&part.pattern.actuals);
            for (value, actual) in part.values().into_iter().zip(actuals) {
                if rule.guard.is_some() && matches!(actual, Actual::Let(_)) {
                    body.extend(quote!(#[allow(unused_variables)]));
                }
                body.extend(self.receive(actual, value));
            }
        }
        self.descend(&mut parts.iter(), &mut body);
        let results = tuple(results);
        quote!(#body Ok(#results))
    }

    /// Those that a rule has anyway, so that a `push` or a `some` does not declare them.
    fn variables<'r>(&'r self, rule: &Rule, parts: &[Part<'r>]) -> SortedSet<&'r str> {
        let formals = self.set.nonterminals[rule.nonterminal].formals.iter();
        let mut names: SortedSet<&str> =
            formals.chain(&self.set.parameters).map(Formal::variable).collect();
        for Part { pattern, .. } in parts {
            let actions = pattern.before.iter().chain(&pattern.after);
            names.extend(actions.flat_map(|code| variables::declared(&code.text)));
            let patterns = pattern.actuals.iter().filter(|it| matches!(it, Actual::Let(_)));
            names.extend(patterns.flat_map(|it| variables::bound(&it.code().text)));
        }
        names
    }

    /// Adds the actions and the calls of the next part, and of those nested in it, in the order of the text.
    fn descend(&self, parts: &mut std::slice::Iter<Part>, body: &mut TokenStream) {
        let Some(Part { pattern, node, .. }) = parts.next() else { return };
        body.extend(
            self.types.kept(&pattern.before).iter().map(|action| self.host.statements(action)),
        );
        pattern.children.iter().for_each(|_| self.descend(parts, body));
        if let Head::Nonterminal(nonterminal) = pattern.head {
            let (outputs, inputs): (Vec<_>, Vec<_>) =
                self.types.kept(&pattern.actuals).iter().partition(|actual| actual.is_output());
            let (reducer, arguments) = (self.reducer_name(nonterminal), &self.arguments);
            let inputs = inputs.iter().map(|input| self.host.expression(input.code()));
            let call = quote!(self.#reducer(co_reduction, #node #(, #inputs)* #arguments)?);
            body.extend(match outputs[..] {
                [] => quote!(#call;),
                [only] => self.receive(only, call),
                _ => {
                    let name = |(index, actual): (usize, &&Actual)| match actual {
                        Actual::Let(pattern) => (self.host.pattern(pattern), quote!()),
                        _ => {
                            let name = format_ident!("co_out_{index}");
                            (quote!(#name), self.receive(actual, quote!(#name)))
                        }
                    };
                    let (names, assignments): (Vec<_>, TokenStream) =
                        outputs.iter().enumerate().map(name).unzip();
                    quote!(let (#(#names),*) = #call; #assignments)
                }
            });
        }
        body.extend(
            self.types.kept(&pattern.after).iter().map(|action| self.host.statements(action)),
        );
    }

    fn receive(&self, actual: &Actual, value: TokenStream) -> TokenStream {
        if actual.is_output() { self.host.receive(actual, &value) } else { quote!() }
    }
}
