//! Tells whether an error is only the echo of the one before it. A typo often lies some tokens before
//! the place where it shows, and a parser cannot go back there, since its actions have run.
//!
//! In `iff a { b = c; } d = e;` the error shows at `a`. Whatever the repair does from there, the `{`
//! opens no block, and its `}` leads to a second error. Runners can go back: the one that reads `if`
//! for `iff` gets past both places, so there is one mistake, and it has been reported.

use std::collections::VecDeque;

use super::graph::Runner;
use super::scan::Scan;
use super::stepper::{Field, Stepper};
use super::stream::{Cursor, Next};
use super::tables::Role;
use super::token::{EOF, Origin, Span};

/// So many tokens before an error are tried with every edit.
const NEAR: usize = 24;
/// And so many with the edits of brackets and keywords, which can go unnoticed for long.
const FAR: usize = 2000;
/// How many tokens from the second error on must parse.
const PROOF: usize = 4;

/// An error that has been reported.
pub struct Incident<Context> {
    /// Runners some way before it, from which the input parses up to it.
    pub before: Field<Context>,
    /// Where its token starts.
    pub start: usize,
}

/// Runners at a token.
struct Snapshot<Context> {
    runners: Vec<Runner>,
    cursor: Cursor<Context>,
    next: Next<Context>,
}

impl<S: Scan> Stepper<'_, '_, S> {
    /// If one edit mends both `incident` and the error at `second`, the runners that it leads to a
    /// little after that. `others` are the runners that must stay valid.
    pub fn explain(
        &mut self,
        incident: Incident<S::Context>,
        second: usize,
        mut others: [&mut Field<S::Context>; 2],
    ) -> Option<Field<S::Context>> {
        let mut snapshots = self.replay(incident, &mut others)?;
        let (mut field, mut proof) = (Field::default(), Vec::new());
        loop {
            let rear = field.rear();
            if snapshots
                .front()
                .is_some_and(|it| rear.is_none_or(|rear| it.cursor.offset <= rear.offset))
            {
                let snapshot = snapshots.pop_front()?;
                self.start_edits(&snapshot, snapshots.len() < NEAR, &mut field);
                continue;
            }
            let next = self.advance(&mut field, rear?);
            let is_read = field.runners.iter().any(|it| it.0 == next.after);
            if is_read && next.token.span.start >= second && !proof.contains(&next.token) {
                proof.push(next.token);
            }
            if proof.len() == PROOF || !self.room.ended.is_empty() {
                field.runners.extend(self.room.ended.iter().map(|&runner| (next.after, runner)));
                return Some(field);
            }
            if self.room.graph.has_much_garbage() {
                let waiting = snapshots.iter_mut().flat_map(|it| &mut it.runners);
                self.room.graph.collect(
                    field.roots().chain(waiting).chain(others.iter_mut().flat_map(|it| it.roots())),
                );
            }
        }
    }

    /// The first of `slips` whose keyword, read in place of its word, gets past the error.
    pub fn confirm(
        &mut self,
        incident: Incident<S::Context>,
        slips: &[(Span, u16)],
        others: &mut [&mut Field<S::Context>],
    ) -> Option<(Span, u16)> {
        let error = incident.start;
        let Some(snapshots) = self.replay(incident, others) else { return slips.first().copied() };
        slips.iter().copied().find(|&(word, keyword)| {
            let mut field = Field::default();
            for Snapshot { runners, cursor, next } in &snapshots {
                if next.token.span == word {
                    let dropped = self.drop_token(*cursor, next);
                    let invented = self.stream.invent(dropped, keyword, Origin::Insertion);
                    self.read(runners, &invented, &mut field.runners);
                }
            }
            while let Some(cursor) = field.rear() {
                if self.stream.end_before(cursor) > error {
                    return true;
                }
                self.advance(&mut field, cursor);
                if !self.room.ended.is_empty() {
                    return true;
                }
            }
            false
        })
    }

    /// The runners at each of the last tokens up to the error. `None` if it is Rust that objects there.
    fn replay(
        &mut self,
        incident: Incident<S::Context>,
        others: &mut [&mut Field<S::Context>],
    ) -> Option<VecDeque<Snapshot<S::Context>>> {
        let (mut field, mut snapshots) = (incident.before, VecDeque::<Snapshot<_>>::new());
        while let Some(cursor) = field.rear() {
            let next = self.advance(&mut field, cursor);
            if next.token.span.start > incident.start || !self.room.ended.is_empty() {
                return None;
            }
            if snapshots.len() == FAR {
                snapshots.pop_front();
            }
            snapshots.push_back(Snapshot { runners: field.faced.clone(), cursor, next });
            if self.room.graph.has_much_garbage() {
                let kept = snapshots.iter_mut().flat_map(|it| &mut it.runners);
                self.room.graph.collect(
                    field.roots().chain(kept).chain(others.iter_mut().flat_map(|it| it.roots())),
                );
            }
        }
        Some(snapshots)
    }

    /// Starts runners that delete or replace the token of `snapshot`, or insert one before it.
    fn start_edits(
        &mut self,
        snapshot: &Snapshot<S::Context>,
        is_near: bool,
        field: &mut Field<S::Context>,
    ) {
        let (Snapshot { runners, cursor, next }, tables) = (snapshot, self.tables);
        let is_structural =
            |kind| matches!(tables.role(kind), Role::Opener(_) | Role::Closer | Role::Keyword);
        let is_suspect = is_near || is_structural(next.token.kind);
        let dropped = (next.token.kind != EOF).then(|| self.drop_token(*cursor, next));
        if let Some(dropped) = dropped.filter(|_| is_suspect) {
            field.runners.extend(runners.iter().map(|&runner| (dropped, runner)));
        }
        for kind in self.insertable(runners, &[]) {
            let is_likely = is_near || is_structural(kind);
            for cursor in
                [Some(*cursor).filter(|_| is_likely), dropped.filter(|_| is_likely || is_suspect)]
                    .into_iter()
                    .flatten()
            {
                let invented = self.stream.invent(cursor, kind, Origin::Insertion);
                self.read(runners, &invented, &mut field.runners);
            }
        }
    }
}
