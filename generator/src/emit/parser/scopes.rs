//! Writes what templates, `push` and `some` add to a sequence: variables before it, and a value after.
//!
//! The use `List!(E)<let all>` of `List!(X)<out xs: Vec<X>>` is written as a block with a value:
//! `let all = { let mut xs: Vec<T> = Default::default(); …; xs };`

use proc_macro2::TokenStream;
use quote::quote;

use super::{binds, hides};
use crate::emit::{Emitter, tuple};
use crate::grammar::{Alternative, Group, Item};
use crate::syntax::{Actual, Formal, Instance, Scope};

impl Emitter<'_> {
    /// A copy cannot be written to suit each of its arguments, such as one whose output is `()`.
    pub(super) fn template_lints(&self) -> Option<TokenStream> {
        let has_copies = self.host.is_enabled() && !self.sound.grammar.expansions.is_empty();
        has_copies.then(|| {
            quote! {
                #[allow(clippy::let_and_return, clippy::let_unit_value, clippy::type_complexity)]
                #[allow(clippy::redundant_locals, clippy::unit_arg, clippy::unused_unit)]
            }
        })
    }

    /// Declares the lists and options that `items` are the scope of.
    pub(super) fn collectors(&self, items: &[Item]) -> TokenStream {
        let declare = |item: &Item| match item {
            Item::Scope(Scope::Collector(actual)) => Some(self.host.collector(actual)),
            _ => None,
        };
        items.iter().filter(|_| self.host.is_enabled()).filter_map(declare).collect()
    }

    /// The block for round brackets that hold `sequence`, whose code is `body`.
    pub(super) fn block(&self, sequence: &Alternative, body: TokenStream) -> TokenStream {
        match sequence.items.last().filter(|_| self.host.is_enabled()) {
            Some(Item::Scope(Scope::Instance(instance))) => self.instance(instance, sequence, body),
            Some(Item::Scope(Scope::Argument { variables, receiver })) => {
                let value = tuple(variables.iter().map(|name| self.host.name(name)).collect());
                self.host.receive(receiver, &quote!({ #body #value }))
            }
            _ => quote!({ #body }),
        }
    }

    fn instance(
        &self,
        instance: &Instance,
        sequence: &Alternative,
        body: TokenStream,
    ) -> TokenStream {
        let Instance { id, formals, locals, actuals } = instance;
        let outputs: Vec<&Formal> = formals.iter().filter(|formal| formal.is_output).collect();
        let may_hide = locals.iter().any(|code| binds(code, &outputs)) || hides(sequence, &outputs);
        let locals = locals.as_ref().map(|code| self.action(code));
        let (inputs, body) =
            (self.bound_inputs(instance), self.yielding(&outputs, quote!(#locals #body), may_hide));
        let start = self.keep_start(Some(*id));
        let block = quote!({ #inputs #start #body });
        if outputs.is_empty() { block } else { self.receive(actuals, block) }
    }

    /// They are bound at once, so that none hides a variable of the caller from the next.
    fn bound_inputs(&self, instance: &Instance) -> Option<TokenStream> {
        let (mut names, mut types, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for (formal, actual) in instance.formals.iter().zip(&instance.actuals) {
            if !formal.is_output {
                let is_opaque = formal.ty.text.contains("impl ");
                names.push(self.host.name(&formal.name));
                types.push(if is_opaque { quote!(_) } else { self.host.ty(&formal.ty) });
                values.push(self.expression(actual.code()));
            }
        }
        if names.is_empty() {
            return None;
        }
        let [names, types, values] = [names, types, values].map(tuple);
        Some(quote!(let #names: #types = #values;))
    }
}

/// The attributes that take the value of a group, if it is a template or an argument.
pub fn receivers(group: &Group) -> &[Actual] {
    match group.alternatives[0].items.last() {
        Some(Item::Scope(Scope::Instance(instance))) => &instance.actuals,
        Some(Item::Scope(Scope::Argument { receiver, .. })) => std::slice::from_ref(receiver),
        _ => &[],
    }
}
