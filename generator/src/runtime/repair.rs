//! Chooses how to mend the input at an error. Candidates race over the tokens that follow, and the
//! one that parses furthest wins; of those that get equally far, the likeliest.
//!
//! At `f(1 2);` these start: insert `,`, insert `)`, delete `2`, replace `2` by `+`, and so on. After
//! `2 )` only the first and the deletion are left, and have met; the insertion is the likelier.

use super::graph::{BOTTOM, Label, Runner, SHARED};
use super::lead_in::lead_ins;
use super::scan::Scan;
use super::stepper::{Field, Stepper};
use super::stream::{Cursor, Next, typed};
use super::tables::{NULLABLE, Role, SYNC, StateId, Step, WEAK};
use super::token::{EOF, INVALID, Origin, Span, Token};

/// A race ends after this many tokens.
const HORIZON: usize = 1000;
/// A repair after which so many tokens parse needs no larger rival.
const CONVINCING: usize = 8;
/// How many kinds of token are tried for an insertion.
const INSERTIONS: usize = 256;
/// How many tokens a larger repair may complete, and skip, and still take part in a race.
const COMPLETED: usize = 16;
const SKIPPED: usize = 12;

#[derive(Clone, Copy, Default)]
struct Edit {
    /// How many tokens of the completion come first.
    completed: usize,
    inserted: Option<u16>,
    /// Or else the tokens with this index in `Search::lead_ins`.
    lead_in: Option<usize>,
    skipped: usize,
}

impl Edit {
    /// Whether it has probably found the mistake, if the tokens before `end` parse after it.
    fn is_plausible(self, end: usize) -> bool {
        end.saturating_sub(self.skipped) >= if self.skipped <= 1 { 2 } else { 4 }
    }
}

/// Where the input stops making sense.
pub struct Spot<Context> {
    pub runners: Vec<Runner>,
    pub cursor: Cursor<Context>,
    /// The token before `cursor`, and the one that does not fit.
    pub last: Token<u16>,
    pub found: Next<Context>,
    /// The pragmas in between, if the parser has not had them.
    pub pragmas: Vec<Token<u16>>,
}

pub struct Repair<Context> {
    pub invented: Vec<Token<u16>>,
    /// The tokens that it drops, and the pragmas among them.
    pub passed: Vec<Token<u16>>,
    pub skipped: usize,
    /// The place after those.
    pub resume: Cursor<Context>,
    /// Where the first token after them starts, and the second.
    pub next_starts: [usize; 2],
    /// Where it leaves the parser.
    pub field: Field<Context>,
}

// only with: interpreter
impl<Context> Repair<Context> {
    /// The text that it drops at the token `found`.
    pub fn dropped(&self, found: Token<u16>) -> Span {
        let nothing = self.invented.first().map_or(found.span, |token| token.span);
        self.passed.last().map_or(nothing, |last| found.span.to(last.span))
    }
}

struct Search<'s, 'a, 'src, S: Scan> {
    stepper: &'s mut Stepper<'a, 'src, S>,
    spot: &'s Spot<S::Context>,
    /// The shortest way to the end: each token, with the runner before it.
    completion: Vec<(Runner, u16)>,
    /// The tokens from the error on, and for each the place before it and the pragmas up to it.
    window: Vec<(Cursor<S::Context>, Token<u16>, usize)>,
    pragmas: Vec<Token<u16>>,
    /// The place after the window, with all of it dropped.
    end: Cursor<S::Context>,
    lead_ins: Vec<Vec<u16>>,
}

impl<S: Scan> Stepper<'_, '_, S> {
    /// With `must_skip`, the repair gives up at least the token that does not fit.
    pub fn repair(&mut self, spot: &Spot<S::Context>, must_skip: bool) -> Repair<S::Context> {
        let completion = self.completion(spot.runners[0]);
        let (window, pragmas, lead_ins) = (Vec::new(), spot.pragmas.clone(), Vec::new());
        let mut search =
            Search { stepper: self, spot, completion, window, pragmas, end: spot.cursor, lead_ins };
        search.push(spot.found);
        let edit = search.best(usize::from(must_skip));
        search.carry_out(edit)
    }

    /// The shortest way to the end: each token, with the runner before it.
    pub fn completion(&mut self, from: Runner) -> Vec<(Runner, u16)> {
        let (tables, graph, mut completion) = (self.tables, &mut self.room.graph, Vec::new());
        let (mut before, mut runner) = (from, from);
        loop {
            runner = match tables.step(runner.state) {
                Step::Read { kind, next } => {
                    // `ANY` has many kinds, of which one with a text is the better.
                    let has_text = |kind: &u16| tables.role(*kind) != Role::BuiltIn;
                    let any = || tables.first(runner.state).find(has_text).unwrap_or(INVALID);
                    completion.push((before, if kind == INVALID { any() } else { kind }));
                    before = Runner { state: next, ..runner };
                    before
                }
                Step::Choose { fallback, .. } => Runner { state: fallback, ..runner },
                Step::Call { callee, .. } => Runner {
                    state: tables.entry(callee),
                    link: graph.call(tables, runner),
                    ..runner
                },
                Step::Return => {
                    graph.fetch_below(runner.link, tables, self.calls);
                    let Some(caller) = graph.callers(runner).next() else { return completion };
                    Runner { state: tables.after(caller.state), ..caller }
                }
            };
        }
    }

    /// The states whose first tokens can come next for `runner`, innermost first.
    pub fn open_states(&self, runner: Runner) -> Vec<StateId> {
        let (mut open, mut index) = (vec![runner], 0);
        while let Some(&runner) = open.get(index) {
            if self.tables.has(runner.state, NULLABLE)
                && runner.link != BOTTOM
                && open.len() < HORIZON
            {
                let callers = self.room.graph.callers(runner);
                open.extend(callers.map(|it| Runner { state: self.tables.after(it.state), ..it }));
            }
            index += 1;
        }
        open.into_iter().map(|runner| runner.state).collect()
    }

    /// The kinds that may come next for one of `runners`: `preferred` first, then from the outside in.
    pub fn insertable(&self, runners: &[Runner], preferred: &[u16]) -> Vec<u16> {
        let tables = self.tables;
        let states: Vec<StateId> = runners.iter().flat_map(|&it| self.open_states(it)).collect();
        let mut ranks = vec![usize::MAX; tables.terminals.len()];
        for (kind, rank) in (0..).zip(&mut ranks) {
            if let Some(outermost) = states.iter().rev().position(|&it| tables.starts(it, kind)) {
                *rank = preferred
                    .iter()
                    .position(|&it| it == kind)
                    .unwrap_or(preferred.len() + outermost);
            }
        }
        let can_come = |&kind: &u16| {
            ranks[usize::from(kind)] < usize::MAX && tables.role(kind) != Role::BuiltIn
        };
        let mut kinds: Vec<u16> = (0..ranks.len() as u16).filter(can_come).collect();
        kinds.sort_by_cached_key(|&kind| ranks[usize::from(kind)]);
        kinds.truncate(INSERTIONS);
        kinds
    }

    /// The place after `next`, if it is dropped at `cursor`.
    pub fn drop_token(
        &self,
        cursor: Cursor<S::Context>,
        next: &Next<S::Context>,
    ) -> Cursor<S::Context> {
        let context = self.stream.scanner.after_dropped(cursor.context, typed(next.token));
        Cursor { offset: next.after.offset, context }
    }
}

impl<S: Scan> Search<'_, '_, '_, S> {
    fn best(&mut self, least_skipped: usize) -> Edit {
        let available = (0..SKIPPED).take_while(|&index| self.token(index).kind != EOF).count();
        let allowed = |edit: &Edit| (least_skipped..=available).contains(&edit.skipped);
        let mut edits = self.small_edits();
        edits.retain(allowed);
        let mut winner = self.race(&edits);
        if winner.is_none_or(|(_, reach)| reach < CONVINCING) {
            edits.extend(self.larger_edits().into_iter().filter(allowed));
            winner = self.race(&edits);
        }
        let edit = winner.map_or_else(|| self.skip_to_anchor(least_skipped), |(edit, _)| edit);
        match self.dropped_opener(edit).filter(|opener| (least_skipped..=SKIPPED).contains(opener))
        {
            Some(opener) => self.keep_opener(edit, opener),
            None => edit,
        }
    }

    /// The index of the first opener that `edit` drops without its closer.
    fn dropped_opener(&mut self, edit: Edit) -> Option<usize> {
        let (tables, mut open) = (self.stepper.tables, Vec::new());
        for index in 0..edit.skipped {
            match tables.role(self.token(index).kind) {
                Role::Opener(_) => open.push(index),
                Role::Closer => _ = open.pop(),
                _ => {}
            }
        }
        let is_replaced =
            edit.inserted.is_some_and(|it| matches!(tables.role(it), Role::Opener(_)));
        open.first().copied().filter(|_| !is_replaced)
    }

    /// Races `dropping` against edits that lead in to the opener at `skipped`. Its closer tells them
    /// apart; where a second error comes before that, an opener that ends its line is believed.
    fn keep_opener(&mut self, dropping: Edit, skipped: usize) -> Edit {
        let (opener, mut edits) = (self.token(skipped), Vec::new());
        for completed in 0..self.resumable(COMPLETED) {
            let starts = self.stepper.open_states(self.completion[completed].0);
            for way in lead_ins(self.stepper.tables, &starts, opener.kind) {
                let size = completed + way.len();
                let lead_in = Some(self.lead_ins.len());
                self.lead_ins.push(way);
                edits.push((size, Edit { completed, inserted: None, lead_in, skipped }));
            }
        }
        edits.retain(|(size, _)| size + skipped > 0);
        edits.sort_by_cached_key(|(size, _)| *size);
        let mut edits: Vec<Edit> = edits.into_iter().map(|(_, edit)| edit).collect();
        let rest = self.stepper.stream.source[opener.span.end..].trim_start_matches([' ', '\t']);
        edits.insert(if rest.starts_with(['\n', '\r']) { edits.len() } else { 0 }, dropping);
        self.race(&edits).map_or(dropping, |(edit, _)| edit)
    }

    /// Insertions, the deletion and replacements of one token, the likeliest first: a `WEAK` token,
    /// then the one that is due.
    fn small_edits(&self) -> Vec<Edit> {
        let (tables, (start, due)) = (self.stepper.tables, self.completion[0]);
        let weak = (0..tables.states.len() as u32).map(StateId).filter(|&it| tables.has(it, WEAK));
        let preferred: Vec<u16> = weak.flat_map(|state| tables.first(state)).chain([due]).collect();
        let kinds = self.stepper.insertable(&self.spot.runners, &preferred);
        let with = |skipped| {
            kinds.iter().map(move |&kind| Edit { inserted: Some(kind), skipped, ..Edit::default() })
        };
        let deletion = Edit { skipped: 1, ..Edit::default() };
        let mut edits: Vec<Edit> = with(0).chain([deletion]).chain(with(1)).collect();
        if tables.has(start.state, SYNC) {
            edits.sort_by_cached_key(|edit| usize::from(edit.inserted.is_some()));
        }
        edits
    }

    /// Some tokens of the completion in place of some of the input, the smallest change first.
    fn larger_edits(&self) -> Vec<Edit> {
        let mut edits = Vec::new();
        for completed in 0..self.resumable(COMPLETED) {
            edits.extend((0..=SKIPPED).map(|skipped| Edit {
                completed,
                skipped,
                ..Edit::default()
            }));
        }
        // To change nothing is no repair.
        edits.retain(|edit| edit.completed + edit.skipped > 0);
        edits.sort_by_cached_key(|edit| edit.completed + edit.skipped);
        edits
    }

    /// At how many places of the completion parsing may resume: not past `SYNC`, nor past `EOF`.
    fn resumable(&self, most: usize) -> usize {
        let is_last = |&(runner, kind): &(Runner, u16)| {
            let is_sync = |&state: &StateId| self.stepper.tables.has(state, SYNC);
            kind == EOF || self.stepper.open_states(runner).iter().any(is_sync)
        };
        let places = &self.completion[..most.min(self.completion.len())];
        places.iter().position(is_last).map_or(places.len(), |last| last + 1)
    }

    /// The edit that parses furthest, and how many tokens past it. `None` if none reads a token.
    fn race(&mut self, edits: &[Edit]) -> Option<(Edit, usize)> {
        let mut last_start = edits.iter().map(|edit| edit.skipped).max()?;
        let (mut field, mut winner) = (Field::default(), None);
        // Runners may cut the source into other tokens than the window has, so places are offsets.
        let (mut position, mut offset) = (0, self.spot.cursor.offset);
        while position < HORIZON {
            if position <= last_start {
                for (rank, &edit) in (0..).zip(edits).filter(|(_, it)| it.skipped == position) {
                    self.start(edit, rank, &mut field);
                }
                field.runners.sort_by_cached_key(|it| it.1.label as usize);
                self.token(position + 1);
                offset = self.window[(position + 1).min(self.window.len() - 1)].0.offset;
            }
            position += 1;
            let mut is_first = true;
            while let Some(cursor) =
                field.rear().filter(|it| std::mem::take(&mut is_first) || it.offset < offset)
            {
                let next = self.stepper.advance(&mut field, cursor);
                if let Some(&rank) = self.labels(self.stepper.room.ended.iter().copied()).first() {
                    return Some((edits[rank as usize], HORIZON));
                }
                if position > last_start + 1 {
                    offset = next.after.offset;
                }
            }

            let alive = self.labels(field.runners.iter().map(|it| it.1));
            // What stops a plausible repair is likely a second error, which must not be skipped.
            if alive.iter().any(|&rank| edits[rank as usize].is_plausible(position)) {
                last_start = last_start.min(position - 1);
            }
            if let Some(&first) = alive.first() {
                let (edit, reach) =
                    (edits[first as usize], position - edits[first as usize].skipped);
                // One token that fits by chance, far from the error, proves little.
                if reach > 2 || winner.is_none_or(|(_, best)| reach > best) {
                    winner = Some((edit, reach));
                }
                if alive.len() == 1 && reach >= CONVINCING {
                    break;
                }
            } else if position > last_start {
                break;
            }
        }
        winner
    }

    /// The ranks of the edits that `runners` stand for, in order.
    fn labels(&self, runners: impl Iterator<Item = Runner>) -> Vec<Label> {
        let graph = &self.stepper.room.graph;
        let (mut labels, mut work) = (Vec::new(), Vec::from_iter(runners));
        let mut seen = super::map::Map::default();
        while let Some(runner) = work.pop() {
            match graph.labels(runner) {
                (lowest, highest) if lowest == highest => labels.push(lowest),
                _ if seen.entry([runner.link.0, 0, 0, 0], 0).1 => {
                    work.extend(graph.callers(runner))
                }
                _ => {}
            }
        }
        labels.sort_by_cached_key(|&label| label as usize);
        labels.dedup();
        labels
    }

    /// Adds the runners that `edit` makes of the parser, and gives what it invents.
    fn start(
        &mut self,
        edit: Edit,
        label: Label,
        field: &mut Field<S::Context>,
    ) -> Vec<Token<u16>> {
        self.token(edit.skipped);
        let (stream, mut cursor) = (self.stepper.stream, self.window[edit.skipped].0);
        let mut invented = Vec::new();
        for &(_, kind) in &self.completion[..edit.completed] {
            let next = stream.invent(cursor, kind, Origin::Completion);
            invented.push(next.token);
            cursor = next.after;
        }
        let mut runners = match edit.completed {
            0 => self.spot.runners.clone(),
            completed => Vec::from_iter(self.completion.get(completed).map(|step| step.0)),
        };
        runners.iter_mut().for_each(|runner| runner.label = label);
        let lead_in = edit.lead_in.map_or(&[][..], |index| &self.lead_ins[index]);
        for &kind in edit.inserted.iter().chain(lead_in) {
            let (next, mut reached) = (stream.invent(cursor, kind, Origin::Insertion), Vec::new());
            invented.push(next.token);
            self.stepper.read(&runners, &next, &mut reached);
            (cursor, runners) = (next.after, reached.into_iter().map(|it| it.1).collect());
        }
        field.runners.extend(runners.into_iter().map(|runner| (cursor, runner)));
        invented
    }

    /// Skips to the first token that an open production can use, and completes up to there.
    fn skip_to_anchor(&mut self, least_skipped: usize) -> Edit {
        let tables = self.stepper.tables;
        let mut anchors = vec![None; tables.terminals.len()];
        let mut seen = vec![false; tables.states.len()];
        for completed in 0..self.resumable(usize::MAX) {
            for state in self.stepper.open_states(self.completion[completed].0) {
                if !std::mem::replace(&mut seen[state.0 as usize], true) {
                    tables
                        .first(state)
                        .for_each(|kind| _ = anchors[usize::from(kind)].get_or_insert(completed));
                }
            }
        }
        let mut skipped = 0;
        loop {
            let kind = self.token(skipped).kind;
            let completed =
                if kind == EOF { Some(self.completion.len()) } else { anchors[usize::from(kind)] };
            match completed {
                Some(completed)
                    if kind == EOF || skipped >= least_skipped && completed + skipped > 0 =>
                {
                    return Edit { completed, skipped, ..Edit::default() };
                }
                _ => skipped += 1,
            }
        }
    }

    fn carry_out(mut self, edit: Edit) -> Repair<S::Context> {
        let (mut field, skipped) = (Field::default(), edit.skipped);
        let mut invented = self.start(edit, SHARED, &mut field);
        let offset = self.spot.last.span.end.min(self.spot.found.token.span.start);
        invented.iter_mut().for_each(|token| token.span = Span::new(offset, offset));
        let next_starts = [skipped, skipped + 1].map(|index| self.token(index).span.start);
        let (mut passed, mut pragmas) = (Vec::new(), 0);
        for &(_, token, before) in &self.window[..skipped] {
            passed.extend(&self.pragmas[std::mem::replace(&mut pragmas, before)..before]);
            passed.push(token);
        }
        Repair { invented, passed, skipped, resume: self.window[skipped].0, next_starts, field }
    }

    /// The token that comes up once `index` tokens are dropped. Past the end, it is `EOF`.
    fn token(&mut self, index: usize) -> Token<u16> {
        while self.window.len() <= index && self.window[self.window.len() - 1].1.kind != EOF {
            let next = self.stepper.next_for(self.spot.runners[0], self.end, &mut self.pragmas);
            self.push(next);
        }
        self.window[index.min(self.window.len() - 1)].1
    }

    fn push(&mut self, next: Next<S::Context>) {
        self.window.push((self.end, next.token, self.pragmas.len()));
        self.end = self.stepper.drop_token(self.end, &next);
    }
}
