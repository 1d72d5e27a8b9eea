//! Writes a function for each production. It keeps track of what is known about the next token, so
//! that a token is tested once on valid input.

mod choice;
mod scopes;
mod span;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, number, tuple};
use crate::grammar::{Alternative, Group, Item, Production, ProductionId, StateId, Step, TokenSet};
use crate::read::lexeme::{Kind, lexemes};
use crate::runtime::tables::{self as rt, NESTS};
use crate::source::{Span, Text};
use crate::syntax::{Actual, Formal, Scope};
use scopes::receivers;
pub use span::Starts;

/// The tokens that the next one is known to be among.
type Known<'a> = Option<&'a TokenSet>;

impl Emitter<'_> {
    pub(super) fn productions(&self) -> TokenStream {
        let functions = self.sound.grammar.productions().map(|(id, _)| self.production(id));
        let (lints, head) = (self.template_lints(), self.state.implementation(None));
        quote! {
            #[allow(dead_code, private_bounds)]
            #lints
            #head { #(#functions)* }
        }
    }

    /// Calls a production with the arguments after its frame and level.
    pub(super) fn invoke(
        &self,
        callee: ProductionId,
        frame: &TokenStream,
        level: u32,
        arguments: &[TokenStream],
    ) -> TokenStream {
        let name = self.function_name(callee);
        let level = self.has_levels(callee).then(|| number(level));
        let level = level.as_slice();
        quote!(self.#name(#frame #(, #level)* #(, #arguments)*))
    }

    pub(super) fn inputs<'p>(&self, production: &'p Production) -> Vec<&'p Formal> {
        production.inputs().filter(|_| self.host.is_enabled()).collect()
    }

    pub(super) fn outputs<'p>(&self, production: &'p Production) -> Vec<&'p Formal> {
        production.outputs().filter(|_| self.host.is_enabled()).collect()
    }

    pub(super) fn result_type(&self, production: &Production) -> TokenStream {
        tuple(self.outputs(production).iter().map(|output| self.host.ty(&output.ty)).collect())
    }

    fn production(&self, id: ProductionId) -> TokenStream {
        let (grammar, name) = (self.sound.grammar, self.function_name(id));
        let production = &grammar[id];
        let (inputs, outputs) = (self.inputs(production), self.outputs(production));
        let frame = if matches!(grammar[production.entry].step, Step::Return) {
            quote!(_)
        } else {
            quote!(co_frame)
        };
        let level = self.has_levels(id).then(|| quote!(, co_level: u32));
        let parameters = inputs.iter().map(|input| {
            let (name, ty) = (self.host.name(&input.name), self.host.ty(&input.ty));
            quote!(, #name: #ty)
        });
        let result = self.result_type(production);
        let result = (!outputs.is_empty()).then(|| quote!(-> #result));
        let lints = (inputs.len() > 4 || outputs.len() > 1)
            .then(|| quote!(#[allow(clippy::too_many_arguments, clippy::type_complexity)]));

        let locals = production.locals.as_ref().map(|code| self.action(code));
        let operand = match (production.body.choice, &production.body.alternatives[..]) {
            (None, [only]) => self.sequence(&only.items, None),
            _ => self.group(&production.body, None, false),
        };
        let may_hide = production.locals.iter().any(|code| binds(code, &outputs))
            || production.body.choice.is_none()
                && hides(&production.body.alternatives[0], &outputs);
        let operand = self.yielding(&outputs, quote!(#locals #operand), may_hide);
        let body =
            match production.operators.as_ref().map(|operators| self.group(operators, None, false))
            {
                Some(operators) if outputs.is_empty() => quote!(#operand #operators),
                Some(operators) => quote! {
                    #[allow(unused_mut)]
                    let mut co_left = { #operand };
                    #operators
                    co_left
                },
                None => operand,
            };
        let (body, label_lints) = (self.with_node(id, body), self.label_lints(id));
        let start = self.keep_start(None);
        quote! {
            #lints
            #label_lints
            fn #name(&mut self, #frame: &co::Frame<'_> #level #(#parameters)*) #result { #start #body }
        }
    }

    /// Declares the outputs before `code`, and gives them as its value.
    fn yielding(&self, outputs: &[&Formal], code: TokenStream, may_hide: bool) -> TokenStream {
        if outputs.is_empty() {
            return code;
        }
        let declare = |it: &&Formal| self.host.output(&self.variable(it), &it.ty, it.starts_empty);
        let declarations = outputs.iter().map(declare);
        let code = if may_hide { quote!({ #code }) } else { code };
        let value = tuple(outputs.iter().map(|output| self.variable(output)).collect());
        quote!(#(#declarations)* #code #value)
    }

    /// An alternative; a left-recursive one takes the outputs so far, and gives new ones.
    fn alternative(&self, choice: StateId, alternative: &Alternative, known: Known) -> TokenStream {
        let (opening, code) =
            (self.opening(choice, alternative), self.items(&alternative.items, known));
        let (collectors, code) = (self.collectors(&alternative.items), quote!(#opening #code));
        let (Some(operator), Some(id)) = (&alternative.operator, self.sound.grammar[choice].owner)
        else {
            return quote!(#collectors #code);
        };
        let production = &self.sound.grammar[id];
        let outputs = self.outputs(production);
        if outputs.is_empty() {
            return quote!(#collectors #code);
        }
        let left = self.receive(&operator.actuals, quote!(co_left));
        let code =
            self.yielding(&outputs, quote!(#collectors #left #code), hides(alternative, &outputs));
        quote!(co_left = { #code };)
    }

    fn sequence(&self, items: &[Item], known: Known) -> TokenStream {
        let (collectors, code) = (self.collectors(items), self.items(items, known));
        quote!(#collectors #code)
    }

    fn items(&self, items: &[Item], mut known: Known) -> TokenStream {
        let has_code = |item: &&Item| match item {
            Item::Action(code) => {
                self.host.is_enabled() && lexemes(&code.text).any(|it| it.is_code())
            }
            Item::Scope(scope) => self.host.is_enabled() && matches!(scope, Scope::Collector(_)),
            Item::Symbol(..) | Item::Group(_) => true,
        };
        let is_alone = items.iter().filter(has_code).count() == 1;
        let mut code = TokenStream::new();
        for item in items {
            code.extend(match item {
                Item::Action(action) => self.action(action),
                Item::Symbol(state, actuals) => {
                    self.with_field(*state, self.symbol(*state, actuals, known.take()))
                }
                Item::Group(group) => self.group(group, known.take(), is_alone),
                Item::Scope(_) => continue,
            });
        }
        code
    }

    /// `is_alone` says that nothing else stands in the block around it.
    fn group(&self, group: &Group, known: Known, is_alone: bool) -> TokenStream {
        if let Some(choice) = group.choice {
            return self.choice(choice, group, known, is_alone);
        }
        let only = &group.alternatives[0];
        self.block(only, self.sequence(&only.items, known))
    }

    fn symbol(&self, state: StateId, actuals: &[Actual], known: Known) -> TokenStream {
        let actuals = if self.host.is_enabled() { actuals } else { &[] };
        let Step::Call { callee, level, .. } = self.sound.grammar[state].step else {
            let text = (!actuals.is_empty()).then(|| self.receive(actuals, quote!(self.text())));
            let read = self.read(state, known);
            return quote!(#read #text);
        };

        let (mut code, mut arguments) = (TokenStream::new(), Vec::new());
        for input in actuals.iter().filter(|actual| !actual.is_output()).map(Actual::code) {
            let (value, name) = (self.expression(input), format_ident!("co_in{}", arguments.len()));
            // The call borrows the parser, so what needs it too goes first.
            let needs_parser = lexemes(&input.text).any(|lexeme| lexeme.text == "self");
            code.extend(needs_parser.then(|| quote!(let #name = #value;)));
            arguments.push(if needs_parser { quote!(#name) } else { value });
        }
        let (nests, call) = (self.tables.states[state.index()].marks & NESTS != 0, number(state.0));
        code.extend(nests.then(|| quote!(self.co_descend(#call, co_frame);)));
        let frame = if nests { quote!(co_frame.nest(#call)) } else { quote!(co_frame.call(#call)) };
        let has_flags = self.sound.grammar[state].flags != Default::default();
        let frame = if has_flags { quote!(&co::with_flags(#frame)) } else { quote!(&#frame) };
        code.extend(self.receive(actuals, self.invoke(callee, &frame, level, &arguments)));
        code
    }

    /// Reads the token of a terminal or an `ANY`.
    fn read(&self, state: StateId, known: Known) -> TokenStream {
        let (grammar, id) = (self.sound.grammar, number(state.0));
        let advance = self.advance(state);
        let look = (!self.is_proven(state, known)).then(|| quote!(self.co_look(#id, co_frame);));
        let Step::Terminal { terminal, .. } = grammar[state].step else {
            return quote!(#look #advance);
        };
        let kind = &self.names.kinds[terminal.index()];
        if self.sound.analysis.sets.first(state).len() > 1 {
            // A soft keyword that is read as a name is one.
            quote!(#look self.la.kind = TokenKind::#kind; #advance)
        } else if look.is_some() {
            quote!(self.co_expect(TokenKind::#kind, #id, co_frame);)
        } else {
            advance
        }
    }

    /// Moves past the token that `state` reads, which is known to fit.
    fn advance(&self, state: StateId) -> TokenStream {
        match self.tables.states[state.index()].step {
            rt::Step::Read { next, .. } if !self.tables.outlooks.is_empty() => {
                let next = number(next.0);
                quote!(self.co_advance_to(#next, co_frame);)
            }
            _ => quote!(self.co_advance();),
        }
    }

    /// Hands `value` to the outputs among `actuals`.
    fn receive(&self, actuals: &[Actual], value: TokenStream) -> TokenStream {
        let take = |actual: &Actual, value: &TokenStream| self.host.receive(actual, value);
        match actuals.iter().filter(|actual| actual.is_output()).collect::<Vec<_>>()[..] {
            [] => quote!(#value;),
            [only] => take(only, &value),
            ref several => {
                let parts: Vec<Ident> =
                    (0..several.len()).map(|index| format_ident!("co_out{index}")).collect();
                let takes =
                    several.iter().zip(&parts).map(|(actual, part)| take(actual, &quote!(#part)));
                quote!(let (#(#parts),*) = #value; #(#takes)*)
            }
        }
    }

    pub(super) fn variable(&self, formal: &Formal) -> TokenStream {
        let (text, span) = (formal.variable().to_owned(), formal.name.span);
        let start = span.start + formal.name.text.len() - text.len();
        self.host.name(&Text { text, span: Span { start, ..span } })
    }

    fn is_proven(&self, state: StateId, known: Known) -> bool {
        let first = self.sound.analysis.sets.first(state);
        known.is_some_and(|known| known.intersection(first) == *known)
    }

    /// Whether the function is told the lowest level of operator that it may take.
    fn has_levels(&self, id: ProductionId) -> bool {
        self.levels[id.index()]
    }

    fn function_name(&self, id: ProductionId) -> Ident {
        format_ident!("co_parse_{}", self.names.productions[id.index()])
    }
}

/// By production: whether precedence has a say in it.
pub fn levels(grammar: &crate::grammar::Grammar, tables: &crate::tables::Tables) -> Vec<bool> {
    let mut levels = vec![false; grammar.productions.len()];
    for state in &grammar.states {
        if let Step::Call { callee, level: 1.., .. } = state.step {
            let operators = grammar[callee].operators.as_ref().and_then(|group| group.choice);
            levels[callee.index()] =
                operators.is_some_and(|choice| !tables.decision(choice).arms.is_empty());
        }
    }
    levels
}

/// Whether a `let` in the alternative may hide one of the outputs.
fn hides(alternative: &Alternative, outputs: &[&Formal]) -> bool {
    let is_output = |word: &str| outputs.iter().any(|output| output.variable() == word);
    let rebinds = |actual: &Actual| matches!(actual, Actual::Let(it) if lexemes(&it.text).any(|it| is_output(it.text)));
    alternative.operator.iter().flat_map(|operator| &operator.actuals).any(rebinds)
        || alternative.items.iter().any(|item| match item {
            Item::Symbol(_, actuals) => actuals.iter().any(rebinds),
            Item::Action(code) => binds(code, outputs),
            Item::Group(group) => receivers(group).iter().any(rebinds),
            Item::Scope(_) => false,
        })
}

fn binds(action: &Text, outputs: &[&Formal]) -> bool {
    let mut is_in_pattern = false;
    lexemes(&action.text).any(|lexeme| {
        is_in_pattern = lexeme.text == "let" || is_in_pattern && !matches!(lexeme.text, "=" | ";");
        is_in_pattern
            && lexeme.kind == Kind::Word
            && outputs.iter().any(|it| it.variable() == lexeme.text)
    })
}
