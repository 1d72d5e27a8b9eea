//! Copies productions, with a copy of the template for each use and of the argument for each
//! parameter. The spans of a copy carry its number, and its ids stay those of the text.
//!
//! With `List!(X)<out xs: Vec<X>> = X<push xs> { ',' X<push xs> }`, the use `List!(E<n>)<let all>`
//! becomes `( E<n, push xs> { ',' E<n, push xs> } scope )`. The scope tells the emitter to declare
//! `xs` and to hand it to `let all`. Where there is no Rust, there are no scope and no brackets.

use std::collections::VecDeque;
use std::rc::Rc;

use super::arguments::{Argument, Binder, Environment, LONGEST_TYPE};
use super::survey::{Survey, lone_item};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Expansion, Expansions};
use crate::read::variables;
use crate::resolve::{attributes, collectors};
use crate::sorted::{SortedMap, SortedSet};
use crate::source::{ExpansionId, Span, Text};
use crate::syntax::{
    Actual, Alternative, Formal, Instance, Item, ItemKind, Label, NodeRule, Production, Repetition,
    Scope, Symbol, Template, Use, walk,
};

/// Each level of templates can double a grammar, and later stages recurse on its brackets.
const MOST_ITEMS: usize = 200_000;
const DEEPEST: usize = 400;

/// The productions, the copies that they hold, and the errors.
pub fn all<'a>(
    productions: &'a [Production],
    templates: &'a [Template],
    survey: &'a Survey,
) -> (Vec<Production>, Expansions, Vec<Diagnostic>) {
    let written = |production: &'a Production| Pending {
        name: production.name.text.clone(),
        environment: Rc::new(Environment::of(production)),
        captures: Vec::new(),
        looks_ahead: production.looks_ahead,
    };
    let mut copier = Copier {
        binder: Binder::new(productions, templates, survey),
        pending: productions.iter().map(written).collect(),
        instances: SortedMap::default(),
        names: SortedSet::default(),
        expansions: Expansions::default(),
        errors: Vec::new(),
        inputs: Vec::new(),
        open: Vec::new(),
        guard: None,
        looks_ahead: false,
        depth: 0,
        items: 0,
        is_too_large: false,
    };
    let mut copies = Vec::new();
    while let Some(pending) = copier.pending.pop_front() {
        copies.push(copier.production(pending));
    }
    (copies, copier.expansions, copier.errors)
}

struct Copier<'a> {
    binder: Binder<'a>,
    pending: VecDeque<Pending<'a>>,
    /// The names of the instances that are productions, by template, keys of arguments and `looks_ahead`.
    instances: SortedMap<(&'a str, Vec<usize>, bool), String>,
    names: SortedSet<String>,
    expansions: Expansions,
    errors: Vec<Diagnostic>,
    /// Those of the production at hand. Nothing may hide one, or it would cease to be a flag.
    inputs: Vec<String>,
    /// The instances in place around the item at hand.
    open: Vec<ExpansionId>,
    /// The copy in which the guard around it is written.
    guard: Option<ExpansionId>,
    /// Whether the production at hand is in a section with `LOOKAHEAD(ANY)`.
    looks_ahead: bool,
    depth: usize,
    /// How many have been copied out of templates and arguments.
    items: usize,
    is_too_large: bool,
}

/// A production that is still to be copied.
struct Pending<'a> {
    name: String,
    environment: Rc<Environment<'a>>,
    /// The inputs of its callers that its arguments name.
    captures: Vec<Formal>,
    looks_ahead: bool,
}

/// The copy that is being made: what its names stand for, and the number for its spans.
struct Context<'a> {
    environment: Rc<Environment<'a>>,
    id: ExpansionId,
}

impl<'a> Copier<'a> {
    fn production(&mut self, pending: Pending<'a>) -> Production {
        let Pending { name, environment, captures, looks_ahead } = pending;
        self.looks_ahead = looks_ahead;
        let (written, context) = (environment.production, Context::of(environment));
        let formals = [context.formals(), captures].concat();
        let inputs = formals.iter().filter(|formal| !formal.is_output);
        self.inputs = inputs.map(|input| input.variable().to_owned()).collect();
        let is_instance = context.id != ExpansionId::default();
        Production {
            name: Text { text: name, span: context.span(written.name.span) },
            formals,
            node: if is_instance { NodeRule::Inline } else { written.node },
            locals: written.locals.as_ref().map(|code| context.code(code)),
            alternatives: self.alternatives(&written.alternatives, &context),
            looks_ahead,
            span: context.span(written.span),
            ..written.clone()
        }
    }

    fn alternatives(
        &mut self,
        written: &'a [Alternative],
        context: &Context<'a>,
    ) -> Vec<Alternative> {
        let copy = |alternative: &'a Alternative| {
            let items = alternative.items.iter();
            let items = items.flat_map(|item| self.item(item, context.actuals(item), context));
            Alternative {
                id: alternative.id,
                items: items.collect(),
                span: context.span(alternative.span),
            }
        };
        written.iter().map(copy).collect()
    }

    /// What stands for `item`, with `actuals` in place of its own.
    fn item(&mut self, item: &'a Item, actuals: Vec<Actual>, context: &Context<'a>) -> Vec<Item> {
        let span = context.span(item.span);
        self.items += usize::from(context.id != ExpansionId::default());
        if self.items > MOST_ITEMS {
            self.give_up(span, format!("the templates expand to more than {MOST_ITEMS} symbols"));
        } else if self.depth > DEEPEST {
            self.give_up(span, format!("templates and brackets nest more than {DEEPEST} deep"));
        }
        // In a guard, the actions of a template or an argument are as idle as those of a production.
        let is_idle = matches!(item.kind, ItemKind::Action(_))
            && self.guard.is_some_and(|id| id != context.id);
        if self.is_too_large || is_idle {
            return Vec::new();
        }

        self.depth += 1;
        let argument = item.name().and_then(|name| context.environment.argument(name));
        let mut copies = match (argument, &item.kind) {
            (Some(argument), _) => self.argument(argument, item, actuals, context),
            (None, ItemKind::Use(used)) => self.instance(used, item, actuals, context),
            (None, _) => vec![context.item(item, self.kind(item, actuals, context))],
        };
        self.depth -= 1;

        if let ItemKind::Symbol { weak: true, .. } = item.kind {
            match &mut copies[..] {
                [Item { kind: ItemKind::Symbol { weak, .. }, .. }] => *weak = true,
                _ => self.errors.push(Diagnostic::new(
                    Code::Misuse,
                    span,
                    "only a token can be `WEAK`",
                )),
            }
        }
        if let Some(field) = &item.field {
            if copies.len() != 1 {
                copies = vec![bracket(Alternative { id: item.id, items: copies, span })];
            }
            copies[0].field.get_or_insert_with(|| context.text(field));
        }
        copies
    }

    fn kind(&mut self, item: &'a Item, actuals: Vec<Actual>, context: &Context<'a>) -> ItemKind {
        match &item.kind {
            ItemKind::Symbol { symbol, weak, .. } => {
                ItemKind::Symbol { symbol: context.symbol(symbol), actuals, weak: *weak }
            }
            ItemKind::Group(repetition, inner) => {
                ItemKind::Group(*repetition, self.alternatives(inner, context))
            }
            ItemKind::Action(code) => ItemKind::Action(context.code(code)),
            ItemKind::Resolver(code) => ItemKind::Resolver(context.code(code)),
            ItemKind::Label(Label { name, doc }) => {
                ItemKind::Label(Label { name: context.text(name), doc: doc.clone() })
            }
            ItemKind::Scope(Scope::Collector(collector)) => {
                ItemKind::Scope(Scope::Collector(context.actual(collector)))
            }
            ItemKind::Use(_) | ItemKind::Scope(_) => {
                unreachable!("it is expanded, or was never written")
            }
            &ItemKind::Ahead { is_negated, ref alternatives } => {
                let outer = self.guard.replace(context.id);
                let alternatives = self.alternatives(alternatives, context);
                self.guard = outer;
                ItemKind::Ahead { is_negated, alternatives }
            }
            ItemKind::Above(operator) => ItemKind::Above(self.operator(operator, context)),
            ItemKind::Any
            | ItemKind::Sync
            | ItemKind::Lookahead(_)
            | ItemKind::LookaheadAny
            | ItemKind::Gap(_) => item.kind.clone(),
        }
    }

    /// The symbol in an `ABOVE`. One that is a parameter for more than a symbol will name no operator.
    fn operator(&self, operator: &Symbol, context: &Context<'a>) -> Symbol {
        if let Symbol::Name(name) = operator
            && let Some(argument) = context.environment.argument(name)
            && let Some(Item { kind: ItemKind::Symbol { symbol, .. }, .. }) =
                lone_item(argument.alternatives)
        {
            return self.operator(symbol, &Context::of(Rc::clone(&argument.caller)));
        }
        context.symbol(operator)
    }

    /// What stands for the use of a template.
    fn instance(
        &mut self,
        used: &'a Use,
        item: &Item,
        actuals: Vec<Actual>,
        caller: &Context<'a>,
    ) -> Vec<Item> {
        let (template, span) = (self.binder.template(used), caller.span(item.span));
        let written = &template.production;
        let arguments = self.binder.arguments(used, &caller.environment);
        if arguments.iter().any(|argument| argument.ty.len() > LONGEST_TYPE) {
            self.give_up(
                span,
                format!("the type of an argument has more than {LONGEST_TYPE} characters"),
            );
        }
        let Some(mut actuals) = self.complete(written, actuals, span) else { return Vec::new() };

        let needs_call = self.binder.is_recursive(used) || written.skips_nothing;
        let has_flag = written.formals.iter().any(|it| !it.is_output && it.ty.text == "bool");
        let gains_by_call =
            has_flag || written.display.is_some() || written.looks_ahead && !self.looks_ahead;
        if needs_call || gains_by_call {
            let mut captures = Vec::new();
            match arguments.iter().try_for_each(|argument| argument.captures(&mut captures)) {
                Ok(()) => {
                    let pass =
                        |input: &Formal| Actual::Expression(Text { span, ..input.name.clone() });
                    actuals.extend(captures.iter().map(pass));
                    let text = self.production_for(template, arguments, captures, span);
                    let symbol = Symbol::Name(Text { text, span: caller.span(used.name.span) });
                    return vec![
                        caller.item(item, ItemKind::Symbol { symbol, actuals, weak: false }),
                    ];
                }
                Err(variable) if needs_call => {
                    self.errors.push(unseen_variable(&variable, &written.name));
                    return Vec::new();
                }
                Err(_) => {}
            }
        }

        let environment = Environment::instance(template, arguments, &self.inputs);
        let context = Context::of(self.numbered(environment, span, true));
        self.open.push(context.id);
        let alternatives = self.alternatives(&written.alternatives, &context);
        self.open.pop();
        let mut body = sequence(alternatives, item, span);
        if written.formals.is_empty()
            && written.locals.is_none()
            && !has_code(&written.alternatives)
        {
            return body.items;
        }
        self.errors.extend(early_resolver(written));
        let locals = written.locals.as_ref().map(|code| context.code(code));
        let instance = Instance { id: context.id, formals: context.formals(), locals, actuals };
        body.add_scope(Scope::Instance(Box::new(instance)));
        vec![bracket(body)]
    }

    /// The name of the production for an instance, which is made the first time that it is asked for.
    fn production_for(
        &mut self,
        template: &'a Template,
        arguments: Vec<Rc<Argument<'a>>>,
        captures: Vec<Formal>,
        span: Span,
    ) -> String {
        let looks_ahead = self.looks_ahead || template.production.looks_ahead;
        let keys = arguments.iter().map(|argument| argument.key).collect();
        let key = (template.production.name.text.as_str(), keys, looks_ahead);
        if let Some(name) = self.instances.get(&key) {
            return name.clone();
        }
        let environment =
            self.numbered(Environment::instance(template, arguments, &[]), span, false);
        let mut name = environment.spelling();
        if !self.names.insert(name.clone()) {
            name = format!("{name} #{}", self.instances.len() + 1);
        }
        self.instances.insert(key, name.clone());
        self.pending.push_back(Pending { name: name.clone(), environment, captures, looks_ahead });
        name
    }

    fn numbered(
        &mut self,
        mut environment: Environment<'a>,
        used_at: Span,
        is_in_place: bool,
    ) -> Rc<Environment<'a>> {
        let used = Some(Text { text: environment.spelling(), span: used_at });
        environment.id = self.expansions.next_id();
        self.expansions.add(Expansion { used, instance: is_in_place.then_some(environment.id) });
        Rc::new(environment)
    }

    /// What stands for `parameter`, whose attributes are `actuals`.
    fn argument(
        &mut self,
        argument: &Argument<'a>,
        parameter: &Item,
        actuals: Vec<Actual>,
        template: &Context<'a>,
    ) -> Vec<Item> {
        let (span, caller) = (template.span(parameter.span), argument.caller.id);
        let context =
            Context { environment: Rc::clone(&argument.caller), id: self.expansions.next_id() };
        let used = self.expansions.get(caller).and_then(|caller| caller.used.clone());
        self.expansions
            .add(Expansion { used, instance: self.open.contains(&caller).then_some(caller) });

        // The outputs of a lone symbol are the template's to take, unless the argument has taken them.
        let is_open = |item: &&Item| {
            matches!(item.kind, ItemKind::Symbol { .. } | ItemKind::Use(_))
                && !item.actuals().iter().any(Actual::is_output)
        };
        if let Some(symbol) = lone_item(argument.alternatives).filter(is_open) {
            return self.lone_symbol(symbol, actuals, span, &context);
        }
        let mut piece =
            sequence(self.alternatives(argument.alternatives, &context), parameter, span);
        match &actuals[..] {
            [] if !has_code(argument.alternatives) => return piece.items,
            [] => {}
            [receiver] if receiver.is_output() => {
                piece.add_scope(Scope::Argument {
                    variables: Vec::new(),
                    receiver: receiver.clone(),
                });
            }
            _ => {
                let message = "this argument takes no inputs, and its one output is `()`";
                let error = Diagnostic::new(Code::Attributes, span, message);
                self.errors.push(error.label(argument.alternatives[0].span, "the argument"));
            }
        }
        vec![bracket(piece)]
    }

    /// An argument that is one symbol, with its own attributes and those of the parameter at `span`.
    fn lone_symbol(
        &mut self,
        symbol: &'a Item,
        actuals: Vec<Actual>,
        span: Span,
        context: &Context<'a>,
    ) -> Vec<Item> {
        let mut actuals = [context.actuals(symbol), actuals].concat();
        let is_parameter =
            symbol.name().is_some_and(|it| context.environment.argument(it).is_some());
        let Some(callee) = self.binder.callee(symbol).filter(|_| !is_parameter) else {
            return self.item(symbol, actuals, context);
        };
        let outputs = callee.formals.iter().filter(|formal| formal.is_output).count();
        let mut receivers = (0..actuals.len()).filter(|&place| actuals[place].is_output());
        let mut scope = None;
        if let (Some(only), None) = (receivers.next(), receivers.next())
            && outputs != 1
        {
            let variable = |index| Text { text: format!("co_part{index}"), span };
            let variables: Vec<Text> = (0..outputs).map(variable).collect();
            let receiver = actuals.remove(only);
            actuals.extend(variables.iter().cloned().map(Actual::Let));
            scope = Some(Scope::Argument { variables, receiver });
        }

        // They come from two places, so they are put in the callee's order.
        let (outputs, inputs): (Vec<_>, Vec<_>) = actuals.into_iter().partition(Actual::is_output);
        let actuals = if outputs.is_empty() { inputs } else { interleave(callee, inputs, outputs) };
        let Some(actuals) = self.complete(callee, actuals, context.span(symbol.span)) else {
            return Vec::new();
        };
        let items = self.item(symbol, actuals, context);
        let Some(scope) = scope else { return items };
        let mut piece = Alternative { id: symbol.id, items, span };
        piece.add_scope(scope);
        vec![bracket(piece)]
    }

    /// Drops the outputs if `actuals` leave them all out. `None` if they do not fit `callee`.
    fn complete(
        &mut self,
        callee: &Production,
        mut actuals: Vec<Actual>,
        span: Span,
    ) -> Option<Vec<Actual>> {
        let outputs = callee.formals.iter().filter(|formal| formal.is_output);
        if actuals.len() + outputs.clone().count() == callee.formals.len()
            && !actuals.iter().any(Actual::is_output)
        {
            let dropped = outputs.map(|_| Actual::Let(Text { text: "_".to_owned(), span }));
            actuals = interleave(callee, actuals, dropped.collect());
        }
        let earlier = self.errors.len();
        attributes::check_call(callee, &actuals, span, &mut self.errors);
        (self.errors.len() == earlier).then_some(actuals)
    }

    fn give_up(&mut self, span: Span, problem: String) {
        if !std::mem::replace(&mut self.is_too_large, true) {
            self.errors.push(Diagnostic::new(Code::Limit, span, problem + ", which is the limit"));
        }
    }
}

impl<'a> Context<'a> {
    fn of(environment: Rc<Environment<'a>>) -> Context<'a> {
        Context { id: environment.id, environment }
    }

    fn span(&self, span: Span) -> Span {
        Span { expansion: self.id, ..span }
    }

    fn text(&self, text: &Text) -> Text {
        Text { text: text.text.clone(), span: self.span(text.span) }
    }

    fn code(&self, code: &Text) -> Text {
        Text { text: self.environment.code(&code.text), span: self.span(code.span) }
    }

    fn symbol(&self, symbol: &Symbol) -> Symbol {
        match symbol {
            Symbol::Name(name) => Symbol::Name(self.text(name)),
            Symbol::Literal(literal) => Symbol::Literal(self.text(literal)),
        }
    }

    fn actual(&self, actual: &Actual) -> Actual {
        let mut copy = actual.clone();
        *copy.code_mut() = self.code(actual.code());
        copy
    }

    fn actuals(&self, item: &Item) -> Vec<Actual> {
        item.actuals().iter().map(|actual| self.actual(actual)).collect()
    }

    fn formals(&self) -> Vec<Formal> {
        self.environment.production.formals.iter().map(|it| self.environment.formal(it)).collect()
    }

    /// One of another kind in the place of `item`, as yet without its field.
    fn item(&self, item: &Item, kind: ItemKind) -> Item {
        Item { id: item.id, kind, field: None, span: self.span(item.span) }
    }
}

/// In the order of the callee's formal attributes, and then those that are too many.
fn interleave(callee: &Production, inputs: Vec<Actual>, outputs: Vec<Actual>) -> Vec<Actual> {
    let (mut inputs, mut outputs) = (inputs.into_iter(), outputs.into_iter());
    let next = |formal: &Formal| if formal.is_output { outputs.next() } else { inputs.next() };
    let mut actuals: Vec<Actual> = callee.formals.iter().filter_map(next).collect();
    actuals.extend(inputs.chain(outputs));
    actuals
}

/// `alternatives` as one sequence, which takes the place of `item`.
fn sequence(mut alternatives: Vec<Alternative>, item: &Item, span: Span) -> Alternative {
    let items = match &mut alternatives[..] {
        [only] => std::mem::take(&mut only.items),
        [first, .., last] => {
            let span = first.span.to(last.span);
            let kind = ItemKind::Group(Repetition::Once, alternatives);
            vec![Item { id: item.id, kind, field: None, span }]
        }
        [] => unreachable!("even an empty body has one alternative"),
    };
    Alternative { id: item.id, items, span }
}

fn bracket(sequence: Alternative) -> Item {
    let (id, span) = (sequence.id, sequence.span);
    Item { id, kind: ItemKind::Group(Repetition::Once, vec![sequence]), field: None, span }
}

fn has_code(alternatives: &[Alternative]) -> bool {
    walk::items(alternatives).iter().any(|item| !item.code().is_empty())
}

/// A resolver that opens the only alternative steers a choice of the caller, before the instance begins.
fn early_resolver(template: &Production) -> Option<Diagnostic> {
    let [only] = &template.alternatives[..] else { return None };
    let first = template.locals.iter().flat_map(|code| variables::declared(&code.text));
    let mut names = template.formals.iter().map(Formal::variable).chain(first);
    let name = names.find(|name| collectors::guard_mentions(only, name))?;
    let message = format!("this resolver would run before the template has its `{name}`");
    let help = "put the choice that it steers into the template, or the resolver into the caller";
    Some(Diagnostic::new(Code::Template, only.items[0].span, message).help(help))
}

fn unseen_variable(variable: &Text, template: &Text) -> Diagnostic {
    let message = format!(
        "`{}!` becomes a function, so its arguments cannot use the variable `{}`",
        template.text, variable.text
    );
    Diagnostic::new(Code::Template, variable.span, message)
        .label(template.span, "this recurses, or skips no white space")
        .help("they can use `self.state`, and the caller's inputs that are not `mut`")
}
