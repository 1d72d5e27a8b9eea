//! Plays the moves of a parser back, and gives the sentence that it reads, with its tree and with
//! the way by which the token after the conflict comes to stand there.

use rustc_hash::FxHashSet;

use super::routes::Routes;
use crate::grammar::{Item, ProductionId, StateId, Step, TerminalId};

/// An example that takes longer than this to play would help nobody.
const MOST_STEPS: usize = 500_000;

/// What a parser does at a state. The end of a production needs no move.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Move {
    Read(TerminalId),
    Enter,
    Branch(usize),
    /// The branch at the conflict.
    Fork(usize),
    /// The shortest way to the end of the production. After the last move, all goes that way.
    Finish,
}

/// A sentence, as read through one branch of a conflict.
#[derive(Clone)]
pub struct Derivation {
    /// An entry symbol, unless none leads to the conflict.
    pub root: ProductionId,
    pub branch: usize,
    /// Without `EOF`.
    pub tokens: Vec<TerminalId>,
    /// How many tokens stand before the choice.
    pub fork: usize,
    /// How many the branch itself reads; `None` where it reads none.
    pub branch_length: Option<usize>,
    /// The nodes of the tree that hold a token, each after its children.
    pub phrases: Vec<Phrase>,
    /// The calls that end between the choice and the next token, innermost first.
    pub left: Vec<StateId>,
    /// Then those that begin with that token, outermost first, and the state that reads it. Empty at
    /// the end of the input.
    pub entered: Vec<StateId>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Phrase {
    pub production: ProductionId,
    pub start: usize,
    pub end: usize,
}

impl Derivation {
    pub fn new(routes: &Routes, root: ProductionId, moves: &[Move]) -> Option<Derivation> {
        let derivation = Derivation {
            root,
            branch: 0,
            tokens: Vec::new(),
            fork: 0,
            branch_length: None,
            phrases: Vec::new(),
            left: Vec::new(),
            entered: Vec::new(),
        };
        let (calls, open_branch, kept_calls, finishing) = (Vec::new(), None, None, None);
        Player {
            routes,
            moves,
            derivation,
            calls,
            open_branch,
            kept_calls,
            finishing,
            ended: false,
        }
        .play()
    }

    /// The token after the choice.
    pub fn next_token(&self) -> TerminalId {
        self.tokens.get(self.fork).copied().unwrap_or(TerminalId::EOF)
    }

    /// Whether the branch itself reads that token.
    pub fn owns_token(&self) -> bool {
        self.branch_length.is_some()
    }
}

/// The branch at the conflict, while the parser is inside it.
struct OpenBranch {
    /// The symbols and the choices that its alternative is made of.
    states: FxHashSet<StateId>,
    /// How many calls were open at the choice.
    depth: usize,
}

struct Player<'a> {
    routes: &'a Routes<'a>,
    moves: &'a [Move],
    derivation: Derivation,
    /// Each with the number of tokens before it.
    calls: Vec<(StateId, usize)>,
    open_branch: Option<OpenBranch>,
    /// Between the fork and the next token: how many calls have stayed open.
    kept_calls: Option<usize>,
    /// The depth from which on the shortest way is taken.
    finishing: Option<usize>,
    /// `EOF` has been read.
    ended: bool,
}

impl Player<'_> {
    fn play(mut self) -> Option<Derivation> {
        let grammar = self.routes.grammar;
        let mut state = grammar[self.derivation.root].entry;
        for _ in 0..MOST_STEPS {
            self.routes.spend_step()?;
            self.watch_branch(state);
            let planned = self.next_move(state);
            state = match (&grammar[state].step, planned) {
                (&Step::Terminal { next, .. } | &Step::Any { next }, _) => {
                    let token = match planned {
                        Some(Move::Read(token)) => token,
                        _ => self.routes.token_at(state)?,
                    };
                    self.read(state, token)?;
                    next
                }
                (&Step::Call { callee, next, .. }, None) if self.routes.is_empty(callee) => next,
                (&Step::Call { callee, .. }, _) => {
                    self.calls.push((state, self.derivation.tokens.len()));
                    grammar[callee].entry
                }
                (Step::Choice(choice), Some(Move::Fork(branch))) => {
                    (self.derivation.branch, self.derivation.fork) =
                        (branch, self.derivation.tokens.len());
                    self.kept_calls = Some(self.calls.len());
                    let alternative = grammar.group_of(state)?.alternatives.get(branch);
                    self.open_branch = alternative.map(|alternative| OpenBranch {
                        states: states_of(&alternative.items),
                        depth: self.calls.len(),
                    });
                    choice.branches[branch].target
                }
                (Step::Choice(choice), Some(Move::Branch(branch))) => {
                    choice.branches[branch].target
                }
                (Step::Choice(choice), _) => {
                    self.routes.length(state)?;
                    choice.branches[self.routes.shortest.branch(state)].target
                }
                (Step::Return, _) => match self.leave(grammar[state].owner?) {
                    Some(call) => grammar[call].next()?,
                    None => return Some(self.derivation),
                },
            };
        }
        None
    }

    /// `None` for the shortest way.
    fn next_move(&mut self, state: StateId) -> Option<Move> {
        let (&next, rest) = self.moves.split_first().filter(|_| self.finishing.is_none())?;
        if next == Move::Finish {
            (self.moves, self.finishing) = (rest, Some(self.calls.len()));
            return None;
        }
        if matches!(self.routes.grammar[state].step, Step::Return) {
            return None;
        }
        self.moves = rest;
        Some(next)
    }

    fn watch_branch(&mut self, state: StateId) {
        let depth = self.calls.len();
        self.open_branch.take_if(|open| open.depth == depth && !open.states.contains(&state));
    }

    fn read(&mut self, state: StateId, token: TerminalId) -> Option<()> {
        if let Some(kept) = self.kept_calls.take() {
            let calls = self.calls[kept..].iter().map(|&(call, _)| call);
            self.derivation.entered = calls.chain([state]).collect();
        }
        match token {
            TerminalId::EOF => self.ended = true,
            _ if self.ended => return None,
            _ => self.derivation.tokens.push(token),
        }
        if self.open_branch.is_some() {
            self.derivation.branch_length =
                Some(self.derivation.tokens.len() - self.derivation.fork);
        }
        Some(())
    }

    /// Gives the call to return to.
    fn leave(&mut self, production: ProductionId) -> Option<StateId> {
        self.finishing = self.finishing.filter(|&depth| depth < self.calls.len());
        let call = self.calls.pop();
        let (start, end) = (call.map_or(0, |(_, start)| start), self.derivation.tokens.len());
        if start < end {
            self.derivation.phrases.push(Phrase { production, start, end });
        }
        let (call, _) = call?;
        if self.kept_calls > Some(self.calls.len()) {
            self.kept_calls = Some(self.calls.len());
            self.derivation.left.push(call);
        }
        Some(call)
    }
}

fn states_of(items: &[Item]) -> FxHashSet<StateId> {
    let mut states = FxHashSet::default();
    let mut work: Vec<&Item> = items.iter().collect();
    while let Some(item) = work.pop() {
        if let Item::Symbol(state, ..) = item {
            states.insert(*state);
        } else if let Item::Group(group) = item {
            states.extend(group.choice);
            work.extend(group.alternatives.iter().flat_map(|alternative| &alternative.items));
        }
    }
    states
}
