//! Plays the moves of a parser back, and gives the sentence that it reads, with its tree and with
//! the way by which the token after the conflict comes to stand there.

use super::routes::Routes;
use super::validity::Gaps;
use crate::grammar::{Choice, Condition, Item, ProductionId, StateId, Step, TerminalId};
use crate::sorted::SortedSet;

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
    /// Every choice on its way.
    pub turns: Vec<Turn>,
    /// What may stand before each token. Empty where that was not asked.
    pub gaps: Vec<Gaps>,
}

#[derive(Clone, Copy)]
pub struct Turn {
    pub choice: StateId,
    pub branch: usize,
    /// How many tokens stand before it.
    pub position: usize,
    pub context: Context,
}

/// What a call of a production knows.
#[derive(Clone, Copy, Default)]
pub struct Context {
    /// That of the loosest operator which it takes.
    pub level: u32,
    pub is_last_operand: bool,
    /// The level of its last operator, if that was `NONASSOC`.
    pub unchained: Option<u32>,
    flags: u32,
}

impl Context {
    pub fn flag(self, index: u8) -> bool {
        self.flags >> index & 1 != 0
    }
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
            turns: Vec::new(),
            gaps: Vec::new(),
        };
        let (calls, open_branch, kept_calls, finishing) = (Vec::new(), None, None, None);
        Player {
            routes,
            moves,
            derivation,
            calls,
            context: Context::default(),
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
    states: SortedSet<StateId>,
    /// How many calls were open at the choice.
    depth: usize,
}

struct OpenCall {
    state: StateId,
    /// How many tokens stand before it.
    start: usize,
    caller: Context,
}

struct Player<'a> {
    routes: &'a Routes<'a>,
    moves: &'a [Move],
    derivation: Derivation,
    calls: Vec<OpenCall>,
    context: Context,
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
                (&Step::Call { callee, next, .. }, None) if self.can_skip(callee) => next,
                (&Step::Call { callee, level, .. }, _) => {
                    self.enter(state, level);
                    grammar[callee].entry
                }
                (Step::Choice(choice), Some(Move::Fork(branch))) => {
                    (self.derivation.branch, self.derivation.fork) =
                        (branch, self.derivation.tokens.len());
                    self.kept_calls = Some(self.calls.len());
                    let alternative = grammar.group_of(state)?.alternatives.get(branch);
                    self.open_branch = alternative.map(|alternative| OpenBranch {
                        states: Item::states(&alternative.items),
                        depth: self.calls.len(),
                    });
                    self.turn(state, choice, branch)
                }
                (Step::Choice(choice), Some(Move::Branch(branch))) => {
                    self.turn(state, choice, branch)
                }
                (Step::Choice(choice), _) => {
                    self.routes.length(state)?;
                    self.turn(state, choice, self.shortest_branch(state, choice)?)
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

    /// An empty production can have exponentially many calls, which matter only to a judge.
    fn can_skip(&self, callee: ProductionId) -> bool {
        self.routes.is_empty(callee) && !self.routes.judges_turns
    }

    fn enter(&mut self, call: StateId, level: u32) {
        let (state, caller) = (&self.routes.grammar[call], self.context);
        self.calls.push(OpenCall { state: call, start: self.derivation.tokens.len(), caller });
        let copies = state.flags.copied.iter().filter(|(from, _)| caller.flag(*from));
        let flags = copies.fold(state.flags.set, |flags, (_, to)| flags | 1 << to);
        self.context =
            Context { level, is_last_operand: state.is_last_operand, unchained: None, flags };
    }

    /// Gives the state that the branch begins with.
    fn turn(&mut self, state: StateId, choice: &Choice, branch: usize) -> StateId {
        let (position, context) = (self.derivation.tokens.len(), self.context);
        self.derivation.turns.push(Turn { choice: state, branch, position, context });
        let (grammar, taken) = (self.routes.grammar, &choice.branches[branch]);
        if taken.level > 0 {
            let operators =
                grammar[state].owner.and_then(|owner| grammar[owner].operators.as_ref());
            let operator = operators.and_then(|it| it.alternatives[branch].operator.as_ref());
            self.context.unchained = operator.filter(|it| !it.chains).map(|_| taken.level);
        }
        taken.target
    }

    /// Of those that the flags leave open. Until the token after the conflict, all that can be empty is.
    fn shortest_branch(&self, state: StateId, choice: &Choice) -> Option<usize> {
        let is_empty = self.kept_calls.is_some() && self.routes.sets.is_nullable(state);
        let shortest = if is_empty { self.routes.emptiest } else { &self.routes.shortest };
        let is_open = |&branch: &usize| {
            choice.branches[branch].conditions.iter().all(|condition| match *condition {
                Condition::Flag { index, value, .. } => self.context.flag(index) == value,
                _ => true,
            })
        };
        let length =
            |branch: &usize| shortest.length(choice.branches[*branch].target).unwrap_or(u64::MAX);
        let others = || (0..choice.branches.len()).filter(is_open).min_by_key(length);
        Some(shortest.branch(state)).filter(is_open).or_else(others)
    }

    fn watch_branch(&mut self, state: StateId) {
        let depth = self.calls.len();
        self.open_branch.take_if(|open| open.depth == depth && !open.states.contains(&state));
    }

    fn read(&mut self, state: StateId, token: TerminalId) -> Option<()> {
        if let Some(kept) = self.kept_calls.take() {
            let calls = self.calls[kept..].iter().map(|call| call.state);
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
        let (start, end) =
            (call.as_ref().map_or(0, |call| call.start), self.derivation.tokens.len());
        if start < end {
            self.derivation.phrases.push(Phrase { production, start, end });
        }
        let OpenCall { state: call, caller, .. } = call?;
        self.context = caller;
        if self.kept_calls > Some(self.calls.len()) {
            self.kept_calls = Some(self.calls.len());
            self.derivation.left.push(call);
        }
        Some(call)
    }
}
