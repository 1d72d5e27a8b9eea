//! Chooses how to mend the input at an error. Candidates race over the tokens that follow, and the
//! one that parses furthest wins; of those that get equally far, the likeliest.

use super::input::Window;
use super::tables::{Role, SYNC, Tables, WEAK};
use super::token::{EOF, Origin};
use super::trial::{Place, Trial};

/// A race ends after this many tokens.
const HORIZON: usize = 1000;
/// A repair after which so many tokens parse needs no larger rival.
const CONVINCING: usize = 8;
/// How many kinds of token are tried for an insertion.
const INSERTIONS: usize = 256;
/// How many tokens a larger repair may complete, and skip, and still take part in a race.
const COMPLETED: usize = 16;
const SKIPPED: usize = 12;

#[derive(Clone, Copy, Debug, Default)]
struct Edit {
    /// How many tokens of the completion come first.
    completed: usize,
    inserted: Option<u16>,
    skipped: usize,
}

impl Edit {
    /// Whether it has probably found the mistake, if the tokens before `end` parse after it.
    fn is_plausible(self, end: usize) -> bool {
        end - self.skipped >= if self.skipped <= 1 { 2 } else { 4 }
    }
}

pub struct Repair {
    pub invented: Vec<(u16, Origin)>,
    pub skipped: usize,
}

/// `is_stuck` says that the last repair led back here, so that this one has to give up a token.
pub fn choose(
    trial: &mut Trial<'_>,
    from: Place,
    window: &mut Window<'_>,
    is_stuck: bool,
) -> Repair {
    let completion = trial.completion(from);
    let mut search = Search { trial, window, completion: &completion };
    let edit = search.best(usize::from(is_stuck));
    let completed = completion[..edit.completed].iter().map(|step| (step.1, Origin::Completion));
    let inserted = edit.inserted.map(|kind| (kind, Origin::Insertion));
    Repair { invented: completed.chain(inserted).collect(), skipped: edit.skipped }
}

/// All of the shortest way to the end.
pub fn complete(trial: &mut Trial<'_>, from: Place) -> Vec<(u16, Origin)> {
    trial.completion(from).into_iter().map(|(_, kind)| (kind, Origin::Completion)).collect()
}

struct Search<'s, 't, 'w> {
    trial: &'s mut Trial<'t>,
    window: &'s mut Window<'w>,
    completion: &'s [(Place, u16)],
}

impl Search<'_, '_, '_> {
    fn best(&mut self, least_skipped: usize) -> Edit {
        let available = (0..SKIPPED).take_while(|&index| self.window.kind(index) != EOF).count();
        let allowed = |edit: &Edit| (least_skipped..=available).contains(&edit.skipped);
        let mut edits = self.small_edits();
        edits.retain(allowed);
        let mut winner = self.race(&edits);
        if winner.is_none_or(|(_, reach)| reach < CONVINCING) {
            edits.extend(self.larger_edits().into_iter().filter(allowed));
            winner = self.race(&edits);
        }
        winner.map_or_else(|| self.skip_to_anchor(least_skipped), |(edit, _)| edit)
    }

    /// Insertions, the deletion and replacements of one token, the likeliest first.
    fn small_edits(&self) -> Vec<Edit> {
        let kinds = self.insertable(self.completion[0]);
        let with = |skipped| {
            kinds.iter().map(move |&kind| Edit { completed: 0, inserted: Some(kind), skipped })
        };
        let deletion = Edit { skipped: 1, ..Edit::default() };
        let mut edits: Vec<Edit> = with(0).chain([deletion]).chain(with(1)).collect();
        if self.trial.tables.has(self.completion[0].0.state, SYNC) {
            edits.sort_by_key(|edit| edit.inserted.is_some());
        }
        edits
    }

    /// Some tokens of the completion in place of some of the input, the smallest change first.
    fn larger_edits(&mut self) -> Vec<Edit> {
        let mut edits = Vec::new();
        for completed in 0..self.resumable().min(COMPLETED) {
            edits.extend((0..=SKIPPED).map(|skipped| Edit { completed, inserted: None, skipped }));
        }
        edits.sort_by_key(|edit| edit.completed + edit.skipped);
        edits
    }

    /// The kinds that can come next: `WEAK` ones, the one that is due, then from the outside in.
    fn insertable(&self, (place, due): (Place, u16)) -> Vec<u16> {
        let tables = self.trial.tables;
        let states = self.trial.open_states(place);
        let weak = (0..tables.states.len() as u32).filter(|&state| tables.has(state, WEAK));
        let can_come = |&kind: &u16| states.iter().any(|&state| tables.starts(state, kind));
        let weak = weak.flat_map(|state| tables.first(state)).filter(can_come);
        let others = states.iter().rev().flat_map(|&state| tables.first(state));
        let mut seen = vec![false; tables.terminals.len()];
        let is_new = |&kind: &u16| !std::mem::replace(&mut seen[usize::from(kind)], true);
        let kinds = weak.chain([due]).chain(others).filter(is_new);
        kinds.filter(|&kind| tables.role(kind) != Role::BuiltIn).take(INSERTIONS).collect()
    }

    /// At how many places of the completion parsing may resume: not past `SYNC`, nor past `EOF`.
    fn resumable(&mut self) -> usize {
        let is_last = |&(place, kind): &(Place, u16)| {
            let is_sync = |&state: &u32| self.trial.tables.has(state, SYNC);
            kind == EOF || self.trial.open_states(place).iter().any(is_sync)
        };
        self.completion.iter().position(is_last).map_or(self.completion.len(), |last| last + 1)
    }

    /// The edit that parses furthest, and how many tokens past it. `None` if none reads a token.
    fn race(&mut self, edits: &[Edit]) -> Option<(Edit, usize)> {
        let mut last_start = edits.iter().map(|edit| edit.skipped).max()?;
        let mut runners: Vec<(usize, Place)> = Vec::new();
        let (mut winner, mut places) = (None, Vec::new());
        for position in 0..HORIZON {
            if position <= last_start {
                for (rank, edit) in
                    edits.iter().enumerate().filter(|(_, it)| it.skipped == position)
                {
                    self.start(*edit, &mut places);
                    runners.extend(places.drain(..).map(|place| (rank, place)));
                }
                runners.sort_by_key(|&(rank, _)| rank);
            }
            for (rank, place) in std::mem::take(&mut runners) {
                self.trial.read(
                    place,
                    &mut |ahead| self.window.kind(position + ahead),
                    &mut places,
                );
                for place in places.drain(..) {
                    // Of two runners that have met, only the likelier one can win.
                    let has_met = runners.iter().any(|it| self.trial.are_alike(it.1, place));
                    if !has_met && runners.len() < 4 * INSERTIONS {
                        runners.push((rank, place));
                    }
                }
            }
            if let Some(&(rank, _)) = runners.iter().find(|it| self.trial.is_final(it.1)) {
                return Some((edits[rank], HORIZON));
            }
            // What stops a plausible repair is likely a second error, which must not be skipped.
            if runners.iter().any(|&(rank, _)| edits[rank].is_plausible(position + 1)) {
                last_start = last_start.min(position);
            }
            if let (Some(&(first, _)), Some(&(last, _))) = (runners.first(), runners.last()) {
                let reach = position + 1 - edits[first].skipped;
                // One token that fits by chance, far from the error, proves little.
                if reach > 2 || winner.is_none_or(|(_, best)| reach > best) {
                    winner = Some((edits[first], reach));
                }
                if first == last && reach >= CONVINCING {
                    break;
                }
            } else if position >= last_start {
                break;
            }
        }
        winner
    }

    /// Adds the places at which `edit` leaves the parser.
    fn start(&mut self, edit: Edit, places: &mut Vec<Place>) {
        let place = self.completion[edit.completed].0;
        let Some(inserted) = edit.inserted else { return places.push(place) };
        let mut peek = |ahead: usize| match ahead {
            0 => inserted,
            _ => self.window.kind(edit.skipped + ahead - 1),
        };
        self.trial.read(place, &mut peek, places);
    }

    /// Skips to the first token that an open production can use, and completes up to there.
    fn skip_to_anchor(&mut self, least_skipped: usize) -> Edit {
        let tables: &Tables<'_> = self.trial.tables;
        let mut anchors = vec![None; tables.terminals.len()];
        for completed in (0..self.resumable()).rev() {
            for state in self.trial.open_states(self.completion[completed].0) {
                tables.first(state).for_each(|kind| anchors[usize::from(kind)] = Some(completed));
            }
        }
        for skipped in 0.. {
            let kind = self.window.kind(skipped);
            if kind == EOF {
                return Edit { completed: self.completion.len(), inserted: None, skipped };
            }
            if let Some(completed) = anchors[usize::from(kind)].filter(|_| skipped >= least_skipped)
            {
                return Edit { completed, inserted: None, skipped };
            }
        }
        Edit::default()
    }
}
