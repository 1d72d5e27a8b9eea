//! Builds each production's states, from its end to its start, and beside them its tree.

mod steering;

use super::attributes;
use super::flags::Flags;
use super::markers;
use super::names::{Meaning, Names};
use super::precedence::{self, Ranked};
use super::terminals::Terminals;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{
    Alternative, Branch, Choice, Entry, FlagArguments, Group, Item, Operator, Production,
    ProductionId, Repetition, State, StateId, Step, TerminalId,
};
use crate::sorted::{SortedMap, SortedSet};
use crate::source::{ExpansionId, Span, Text};
use crate::syntax::{self, Actual, ItemKind, NodeId, Symbol};

pub struct Builder<'b, 'a> {
    written: &'b [&'a syntax::Production],
    names: &'b Names<'a>,
    flags: &'b Flags<'b>,
    /// By production.
    ranked: Vec<Vec<Ranked<'a>>>,
    terminals: &'b mut Terminals<'a>,
    pub diagnostics: &'b mut Vec<Diagnostic>,
    pub states: Vec<State>,
    pub fields: SortedMap<StateId, Text>,
    owner: Option<ProductionId>,
    is_in_guard: bool,
    /// The steering items that have become part of a branch.
    placed: SortedSet<(NodeId, ExpansionId)>,
    stand_ins: SortedMap<String, TerminalId>,
}

impl<'b, 'a> Builder<'b, 'a> {
    pub fn new(
        written: &'b [&'a syntax::Production],
        names: &'b Names<'a>,
        flags: &'b Flags<'b>,
        terminals: &'b mut Terminals<'a>,
        diagnostics: &'b mut Vec<Diagnostic>,
    ) -> Self {
        let ranked = written.iter().map(|it| precedence::rank(it, names, diagnostics)).collect();
        Builder {
            written,
            names,
            flags,
            ranked,
            terminals,
            diagnostics,
            states: Vec::new(),
            fields: SortedMap::default(),
            owner: None,
            is_in_guard: false,
            placed: SortedSet::default(),
            stand_ins: SortedMap::default(),
        }
    }

    pub fn production(&mut self, id: ProductionId) -> Production {
        let written = self.written[id.index()];
        self.owner = Some(id);
        let ranked = self.ranked[id.index()].clone();
        let (operators, operands): (Vec<_>, Vec<_>) =
            ranked.into_iter().partition(|it| it.left_call.is_some());
        for (actuals, span) in operators.iter().filter_map(|it| it.left_call) {
            attributes::check_call(written, actuals, span, self.diagnostics);
            attributes::check_left_call(written, actuals, self.diagnostics);
            if let Some(locals) = written.locals.as_ref().filter(|it| !it.text.is_empty()) {
                let message = "an action cannot stand before a left-recursive call";
                let diagnostic = Diagnostic::new(Code::LeftRecursion, locals.span, message);
                self.diagnostics
                    .push(diagnostic.label(span, "the call").help("move it after the call"));
            }
        }

        let hull = |parts: &[Ranked]| parts.iter().map(|it| it.span).reduce(Span::to);
        let mut next = self.add(Step::Return, Span::new(written.span.end - 1, written.span.end));
        let operators = hull(&operators).map(|span| {
            let group;
            (next, group) = self.group(Repetition::Repeated, operators, span, next);
            group
        });
        let span = hull(&operands).unwrap_or(written.span);
        let (entry, body) = self.group(Repetition::Once, operands, span, next);
        Production {
            name: written.name.clone(),
            display: written.display.as_ref().map(|it| it.text.clone()),
            formals: written.formals.clone(),
            node: written.node,
            doc: written.doc.clone(),
            locals: written.locals.clone(),
            body,
            operators,
            entry,
        }
    }

    pub fn entry(&mut self, production: ProductionId, span: Span) -> Entry {
        self.owner = None;
        let next = self.add(Step::Return, span);
        let next = self.add(Step::Terminal { terminal: TerminalId::EOF, weak: false, next }, span);
        Entry {
            production,
            state: self.add(Step::Call { callee: production, level: 0, next }, span),
        }
    }

    fn group(
        &mut self,
        repetition: Repetition,
        parts: Vec<Ranked>,
        span: Span,
        next: StateId,
    ) -> (StateId, Group) {
        if let (Repetition::Once, [only]) = (repetition, &parts[..]) {
            let (start, only) = self.sequence(only.node, only.items, only.operand_level, next);
            return (start, Group { choice: None, alternatives: vec![only] });
        }
        // A loop's alternatives lead back to its state, so that is numbered before it is known.
        let choice = self.add(Step::Return, span);
        let after = if repetition == Repetition::Repeated { choice } else { next };
        let (mut branches, mut alternatives) = (Vec::new(), Vec::new());
        for Ranked {
            node,
            items,
            span,
            prefer,
            left_call,
            left_field,
            level,
            operand_level,
            chains,
        } in parts
        {
            let (guard, conditions) = self.head(items, prefer, span);
            let (target, alternative) = self.sequence(node, items, operand_level, after);
            branches.push(Branch { target, guard, conditions, level, span });
            let operator = left_call.map(|(actuals, _)| Operator {
                actuals: actuals.to_vec(),
                field: left_field.cloned(),
                chains,
            });
            alternatives.push(Alternative { operator, ..alternative });
        }
        if repetition != Repetition::Once {
            branches.push(Branch::plain(next, span));
        }
        let looks_ahead = self.owner.is_some_and(|owner| self.written[owner.index()].looks_ahead);
        self.states[choice.index()].step =
            Step::Choice(Choice { repetition, branches, looks_ahead });
        (choice, Group { choice: Some(choice), alternatives })
    }

    /// A recursive call at the end of `written` gets `operand_level`.
    fn sequence(
        &mut self,
        node: NodeId,
        written: &[syntax::Item],
        operand_level: u32,
        mut next: StateId,
    ) -> (StateId, Alternative) {
        let last = precedence::last_symbol(written);
        let (mut items, mut label) = (Vec::new(), None);
        for (index, item) in written.iter().enumerate().rev() {
            let level = if Some(index) == last { operand_level } else { 0 };
            let mut first_state = self.states.len();
            if markers::steers(item, self.names) || markers::marker(item, self.names).is_some() {
                if let Some(condition) = self.in_mid_sequence(item) {
                    let group;
                    (next, group) = self.filter(condition, item, next);
                    items.push(Item::Group(group));
                }
                self.name_children(item, first_state);
                continue;
            }
            match &item.kind {
                ItemKind::Symbol { symbol, actuals, weak } => {
                    let step = self.symbol(symbol, actuals, item.span, *weak, level, next);
                    next = self.add_symbol(step, item);
                    self.finish_call(next, actuals);
                    items.push(Item::Symbol(next, actuals.clone()));
                }
                ItemKind::Any => {
                    next = self.add_symbol(Step::Any { next }, item);
                    items.push(Item::Symbol(next, Vec::new()));
                }
                ItemKind::Group(repetition, inner) => {
                    let operand_level = if *repetition == Repetition::Repeated { 0 } else { level };
                    let parts =
                        inner.iter().map(|it| Ranked { operand_level, ..Ranked::plain(it) });
                    let mut group;
                    (next, group) = self.group(*repetition, parts.collect(), item.span, next);
                    if group.choice.is_none() {
                        label = group.alternatives[0].label.take().or(label);
                    }
                    items.push(Item::Group(group));
                }
                ItemKind::Use(_) => unreachable!("templates have been expanded"),
                ItemKind::Scope(scope) => items.push(Item::Scope(scope.clone())),
                ItemKind::Sync => self.states[next.index()].sync = true,
                ItemKind::Action(_) if self.is_in_guard => {
                    let message = "no action runs inside a guard, which only looks ahead";
                    self.diagnostics.push(Diagnostic::new(Code::Misuse, item.span, message));
                }
                ItemKind::Action(code) => items.push(Item::Action(code.clone())),
                ItemKind::Label(written) => label = Some(written.clone()),
                ItemKind::Above(operator) => {
                    let is_symbol = |it: &syntax::Item| matches!(it.kind, ItemKind::Symbol { .. });
                    let operand = written.get(index + 1).is_some_and(is_symbol).then_some(next);
                    self.rank_operand(operand, operator, item.span);
                    first_state = operand.map_or(first_state, StateId::index);
                }
                ItemKind::Resolver(_)
                | ItemKind::Lookahead(_)
                | ItemKind::LookaheadAny
                | ItemKind::Gap(_)
                | ItemKind::Ahead { .. } => unreachable!("these steer a choice"),
            }
            self.name_children(item, first_state);
        }
        items.reverse();
        (next, Alternative { node, operator: None, label, items })
    }

    /// Gives the field of `item` to its symbols, whose states begin at `first_state`. An inner field wins.
    fn name_children(&mut self, item: &syntax::Item, first_state: usize) {
        let Some(field) = &item.field else { return };
        let mut reads = false;
        for (index, state) in self.states.iter().enumerate().skip(first_state) {
            if state.next().is_some() && !state.is_in_guard {
                self.fields.entry(StateId(index as u32)).or_insert_with(|| field.clone());
                reads = true;
            }
        }
        if !reads {
            let message = format!("the field `{}` names nothing", field.text);
            let help = "put it before a token, a production or a group that holds one";
            self.diagnostics.push(Diagnostic::new(Code::Misuse, field.span, message).help(help));
        }
    }

    fn finish_call(&mut self, state: StateId, actuals: &[Actual]) {
        let state = &mut self.states[state.index()];
        if let (Step::Call { callee, level, .. }, Some(caller)) = (&state.step, state.owner) {
            state.is_last_operand = *level > 0;
            state.flags = self.flags.arguments(caller, *callee, actuals);
        }
    }

    /// Gives the call after an `ABOVE` its level.
    fn rank_operand(&mut self, operand: Option<StateId>, operator: &Symbol, span: Span) {
        let Some(Step::Call { callee, level, .. }) =
            operand.map(|it| &mut self.states[it.index()].step)
        else {
            let message = "`ABOVE` stands right before the name of a production with operators";
            return self.diagnostics.push(Diagnostic::new(Code::Misuse, span, message));
        };
        match precedence::level_above(&self.ranked[callee.index()], operator, self.names) {
            Some(above) => *level = above,
            None => {
                let name = &self.written[callee.index()].name;
                let message = format!("no operator of `{}` begins with this symbol", name.text);
                let help = "name the first symbol after the operator's left operand, as it is written there";
                let diagnostic = Diagnostic::new(Code::Misuse, operator.span(), message);
                self.diagnostics.push(diagnostic.label(name.span, "declared here").help(help));
            }
        }
    }

    fn symbol(
        &mut self,
        symbol: &Symbol,
        actuals: &[Actual],
        span: Span,
        weak: bool,
        level: u32,
        next: StateId,
    ) -> Step {
        let meaning = match symbol {
            Symbol::Literal(literal) => Meaning::Terminal(self.terminals.literal(literal)),
            Symbol::Name(name) => match self.names.get(&name.text) {
                Some(meaning) => meaning,
                None => return Step::Terminal { terminal: self.undefined(name), weak, next },
            },
        };
        match meaning {
            Meaning::Terminal(terminal) => {
                attributes::check_token(actuals, span, self.diagnostics);
                if self.terminals.lexicon[terminal].is_pragma {
                    let message =
                        "this is a pragma, which may stand anywhere and which no production sees";
                    self.diagnostics.push(Diagnostic::new(Code::Misuse, span, message));
                }
                Step::Terminal { terminal, weak, next }
            }
            Meaning::Production(callee) => {
                let written = self.written[callee.index()];
                let has_inputs = written.formals.iter().any(|formal| !formal.is_output);
                if !self.is_in_guard || has_inputs || !actuals.is_empty() {
                    attributes::check_call(written, actuals, span, self.diagnostics);
                }
                if weak {
                    self.diagnostics.push(Diagnostic::new(
                        Code::Misuse,
                        span,
                        "only a token can be `WEAK`",
                    ));
                }
                Step::Call {
                    callee,
                    level: if Some(callee) == self.owner { level } else { 0 },
                    next,
                }
            }
        }
    }

    fn undefined(&mut self, name: &Text) -> TerminalId {
        self.diagnostics.push(self.names.undefined(name, "token or production"));
        *self.stand_ins.entry(name.text.clone()).or_insert_with(|| self.terminals.stand_in(name))
    }

    fn add_symbol(&mut self, step: Step, item: &syntax::Item) -> StateId {
        let state = self.add(step, item.span);
        self.states[state.index()].node = Some(item.id);
        state
    }

    fn add(&mut self, step: Step, span: Span) -> StateId {
        self.states.push(State {
            owner: self.owner,
            step,
            span,
            node: None,
            sync: false,
            is_in_guard: self.is_in_guard,
            is_last_operand: false,
            flags: FlagArguments::default(),
        });
        StateId(self.states.len() as u32 - 1)
    }
}
