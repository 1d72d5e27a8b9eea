//! Checks the jumps and labels of a function, and warns of unreachable code and of a missing `return`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::types::Type;
use crate::diagnostic::Diagnostic;
use crate::source::Location;
use crate::spelling;
use crate::syntax::ast::{Block, Name, Statement, StatementKind, Symbol};

/// Where each label of the module stands, for their names are unique in it.
pub type Labels = FxHashMap<Symbol, Location>;

pub(super) fn check(checker: &mut Checker, body: &Block) {
    let (edges, loops, labels, placed, gotos, after_gotos) = Default::default();
    let mut flow = Flow {
        checker,
        edges,
        points: 1,
        current: ENTRY,
        loops,
        labels,
        placed,
        gotos,
        after_gotos,
    };
    flow.block(body);
    flow.check_gotos();

    let (name, result) = (flow.checker.function.name, flow.checker.function.result);
    if !matches!(result, Type::VOID | Type::BROKEN) && flow.reaches(flow.current) {
        let message = format!(
            "control can reach the end of `{}`, which then returns zero",
            checker.text(name)
        );
        let label = format!("it is declared to return `{}`", checker.types.name(result));
        checker.report(Diagnostic::warning(body.end, message).label(name.at, label));
    }
}

/// A place between statements.
type Point = usize;

const ENTRY: Point = 0;

struct Flow<'c, 'a> {
    checker: &'c mut Checker<'a>,
    edges: Vec<(Point, Point)>,
    points: usize,
    current: Point,
    loops: Vec<Loop>,
    labels: FxHashMap<Symbol, Point>,
    /// The labels that stand in this function.
    placed: FxHashSet<Symbol>,
    gotos: Vec<Name>,
    /// Warnings that hold only if the goto before the statement has its label.
    after_gotos: Vec<(Symbol, Diagnostic)>,
}

#[derive(Clone, Copy)]
struct Loop {
    test: Point,
    end: Point,
}

impl Flow<'_, '_> {
    fn block(&mut self, block: &Block) {
        let mut previous = None;
        for statement in &block.statements {
            if let Some(previous) = previous {
                self.check_reachable(previous, statement);
            }
            self.statement(statement);
            previous = Some(statement);
        }
    }

    fn check_reachable(&mut self, previous: &Statement, statement: &Statement) {
        use StatementKind::{Break, Continue, Goto, Label, Return};
        let warning = || {
            Diagnostic::warning(statement.at, "unreachable code")
                .label(previous.at, "control leaves here")
        };
        match (&previous.kind, &statement.kind) {
            (_, Label(_)) => {}
            (Break | Continue, _) if self.loops.is_empty() => {}
            (Break | Continue | Return(_), _) => self.checker.report(warning()),
            (Goto(label), _) => self.after_gotos.push((label.symbol, warning())),
            _ => {}
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Empty | StatementKind::Variables(_) | StatementKind::Expr(_) => {}
            StatementKind::Block(block) => self.block(block),
            StatementKind::If { arms, otherwise } => {
                self.branches(arms.iter().map(|arm| &arm.body), otherwise.as_ref())
            }
            StatementKind::Switch { cases, default, .. } => {
                self.branches(cases.iter().map(|c| &c.body), Some(default))
            }
            StatementKind::Loop { test, body, tests_first } => {
                let (top, points) = (self.point(), Loop { test: self.point(), end: self.point() });
                self.leave(if *tests_first { points.test } else { top }, top);
                self.loops.push(points);
                self.block(body);
                self.loops.pop();
                self.leave(points.test, points.end);
                self.edges.push((points.test, top));
                if !self.checker.function.endless.contains(test) {
                    self.edges.push((points.test, points.end));
                }
            }
            StatementKind::Break => self.leave_loop("break", statement.at, |points| points.end),
            StatementKind::Continue => {
                self.leave_loop("continue", statement.at, |points| points.test)
            }
            StatementKind::Return(_) => self.current = self.point(),
            StatementKind::Goto(name) => {
                let (target, next) = (self.label(name.symbol), self.point());
                self.leave(target, next);
                self.gotos.push(*name);
            }
            StatementKind::Label(name) => self.place_label(*name),
        }
    }

    fn branches<'b>(
        &mut self,
        blocks: impl Iterator<Item = &'b Block>,
        otherwise: Option<&'b Block>,
    ) {
        let (fork, join) = (self.current, self.point());
        for block in blocks.chain(otherwise) {
            self.block(block);
            self.leave(join, fork);
        }
        if otherwise.is_none() {
            self.edges.push((fork, join));
        }
        self.current = join;
    }

    fn leave_loop(&mut self, keyword: &str, at: Location, target: fn(Loop) -> Point) {
        match self.loops.last() {
            Some(&points) => self.edges.push((self.current, target(points))),
            None => {
                let help = (keyword == "break")
                    .then_some("cases do not fall through, so a `switch` needs no `break`");
                self.checker.report(
                    Diagnostic::error(at, format!("`{keyword}` outside a loop")).help_if(help),
                );
            }
        }
        self.current = self.point();
    }

    fn place_label(&mut self, name: Name) {
        let first = *self.checker.labels.entry(name.symbol).or_insert(name.at);
        if first != name.at {
            let error = Diagnostic::error(
                name.at,
                format!("the label `{}` is repeated", self.checker.text(name)),
            );
            self.checker.report(
                error.label(first, "the first is here").help("label names are unique in a module"),
            );
        }
        if self.placed.insert(name.symbol) {
            let point = self.label(name.symbol);
            self.leave(point, point);
        }
    }

    fn check_gotos(&mut self) {
        for &name in self.gotos.iter().filter(|name| !self.placed.contains(&name.symbol)) {
            let (names, text) = (&self.checker.syntax.names, self.checker.text(name));
            let mut error =
                Diagnostic::error(name.at, format!("this function has no label `{text}`"));
            if let Some(&elsewhere) = self.checker.labels.get(&name.symbol) {
                error = error.label(elsewhere, "this one is in another function");
            } else if self.checker.wants_suggestions() {
                error = error.help_if(spelling::suggest(
                    text,
                    self.placed.iter().map(|&label| names.text(label)),
                ));
            }
            self.checker.report(error);
        }
        let warnings = self.after_gotos.drain(..).filter(|(label, _)| self.placed.contains(label));
        self.checker.diagnostics.extend(warnings.map(|(_, warning)| warning));
    }

    fn reaches(&mut self, goal: Point) -> bool {
        self.edges.sort_unstable();
        let (mut seen, mut pending) = (vec![false; self.points], vec![ENTRY]);
        while let Some(point) = pending.pop() {
            if !std::mem::replace(&mut seen[point], true) {
                let first = self.edges.partition_point(|&(from, _)| from < point);
                pending.extend(
                    self.edges[first..]
                        .iter()
                        .take_while(|&&(from, _)| from == point)
                        .map(|&(_, to)| to),
                );
            }
        }
        seen[goal]
    }

    fn point(&mut self) -> Point {
        self.points += 1;
        self.points - 1
    }

    fn label(&mut self, symbol: Symbol) -> Point {
        let fresh = self.point();
        *self.labels.entry(symbol).or_insert(fresh)
    }

    /// Control goes to `target`, and the text goes on at `next`.
    fn leave(&mut self, target: Point, next: Point) {
        self.edges.push((self.current, target));
        self.current = next;
    }
}
