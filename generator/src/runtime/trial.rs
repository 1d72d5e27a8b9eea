//! Parses on the tables, with no actions, to see where a repair would lead. It decides as the
//! parser does, but goes both ways at a resolver.

use super::tables::{Arm, NULLABLE, Role, Step, Tables, Test};

/// How many ways through resolvers one token may open.
const FORKS: usize = 32;

/// A state, and the open calls as an index into the trial's links.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub state: u32,
    calls: u32,
}

const NO_CALLS: u32 = u32::MAX;

pub struct Trial<'a> {
    pub tables: &'a Tables<'a>,
    /// A call, and the link of the call before it. Places share what lies below them.
    links: Vec<(u32, u32)>,
}

impl<'a> Trial<'a> {
    /// Starts where the parser stands; `calls` come innermost first.
    pub fn new(tables: &'a Tables<'a>, state: u32, calls: &[u32]) -> (Trial<'a>, Place) {
        let mut trial = Trial { tables, links: Vec::new() };
        let calls = calls.iter().rfold(NO_CALLS, |below, &call| trial.link(call, below));
        (trial, Place { state, calls })
    }

    /// Adds to `reached` each place that reading the token `peek(0)` can lead to.
    pub fn read(
        &mut self,
        from: Place,
        peek: &mut dyn FnMut(usize) -> u16,
        reached: &mut Vec<Place>,
    ) {
        let (tables, kind) = (self.tables, peek(0));
        let (mut forks, mut forks_left) = (Vec::new(), FORKS);
        // Only a loop that reads nothing needs more.
        let mut fuel = 8 * (tables.states.len() + self.links.len());
        let mut next = Some(from);
        while let Some(place) = next.or_else(|| forks.pop()).filter(|_| fuel > 0) {
            fuel -= 1;
            next = match tables.step(place.state) {
                _ if !tables.starts(place.state, kind) && !tables.has(place.state, NULLABLE) => {
                    None
                }
                Step::Read(state) => {
                    reached.push(Place { state, ..place });
                    None
                }
                Step::Choose(first, end, mut state) => {
                    let call = self.calls(place).next().unwrap_or(place.state);
                    for &Arm(_, _, test, target) in tables.arms((first, end), call, kind) {
                        match test {
                            Test::Lookahead(root)
                                if tables.look_ahead(root, &mut *peek).is_err() => {}
                            Test::Resolver if forks_left > 0 => {
                                forks_left -= 1;
                                forks.push(Place { state: target, ..place });
                            }
                            _ => {
                                state = target;
                                break;
                            }
                        }
                    }
                    Some(Place { state, ..place })
                }
                Step::Call(..) | Step::Return => self.onward(place),
            };
        }
    }

    /// The shortest way to the end: each token, with the place before it.
    pub fn completion(&mut self, from: Place) -> Vec<(Place, u16)> {
        let (tables, mut completion) = (self.tables, Vec::new());
        let (mut before, mut next) = (from, Some(from));
        while let Some(place) = next {
            next = self.onward(place);
            if let Step::Read(state) = tables.step(place.state) {
                // `ANY` has many kinds, of which one with a text is the better.
                let has_text = |kind: &u16| tables.role(*kind) != Role::BuiltIn;
                let first = || tables.first(place.state);
                let kind = first().find(has_text).or_else(|| first().next());
                completion.push((before, kind.unwrap_or(super::token::INVALID)));
                before = Place { state, ..place };
            }
        }
        completion
    }

    /// The states whose first tokens can come next at `place`, innermost first.
    pub fn open_states(&self, place: Place) -> Vec<u32> {
        let mut states = vec![place.state];
        for call in self.calls(place) {
            if !self.tables.has(states[states.len() - 1], NULLABLE) {
                break;
            }
            states.push(self.tables.after(call));
        }
        states
    }

    /// Whether the whole input has been read.
    pub fn is_final(&self, place: Place) -> bool {
        place.calls == NO_CALLS && matches!(self.tables.step(place.state), Step::Return)
    }

    /// Whether both will treat all further input alike.
    pub fn are_alike(&self, one: Place, other: Place) -> bool {
        let (mut one_link, mut other_link) = (one.calls, other.calls);
        while one.state == other.state && one_link != other_link {
            match (self.links.get(one_link as usize), self.links.get(other_link as usize)) {
                (Some(one), Some(other)) if one.0 == other.0 => {
                    (one_link, other_link) = (one.1, other.1)
                }
                _ => return false,
            }
        }
        one.state == other.state
    }

    /// The next place on the shortest way to the end.
    pub fn onward(&mut self, place: Place) -> Option<Place> {
        match self.tables.step(place.state) {
            Step::Read(state) | Step::Choose(_, _, state) => Some(Place { state, ..place }),
            Step::Call(callee, ..) => {
                let calls = self.link(place.state, place.calls);
                Some(Place { state: self.tables.entry(callee), calls })
            }
            Step::Return => {
                let &(call, calls) = self.links.get(place.calls as usize)?;
                Some(Place { state: self.tables.after(call), calls })
            }
        }
    }

    fn calls(&self, place: Place) -> impl Iterator<Item = u32> + '_ {
        let link = |index: u32| self.links.get(index as usize);
        std::iter::successors(link(place.calls), move |below| link(below.1)).map(|link| link.0)
    }

    fn link(&mut self, call: u32, below: u32) -> u32 {
        self.links.push((call, below));
        self.links.len() as u32 - 1
    }
}
