//! Settles how a parser decides each choice. The emitter and the tables both follow this, which is
//! why compiled code, the interpreter and trial repairs agree.

use super::conflicts::nullable_alternative;
use super::{Analysis, Shortest};
use crate::grammar::{Branch, Choice, Grammar, Repetition, StateId, Step, TerminalId, TokenSet};
use crate::sorted::SortedSet;

/// More than any shortest sentence, so that a completion goes a long way round to avoid it.
const LAST_RESORT: u64 = 1 << 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Resolvers {
    Called,
    CountAsTrue,
}

pub struct Decision {
    /// Tried in order. A branch that can never be taken has none.
    pub arms: Vec<Arm>,
    /// The branch for all other tokens, and the one that a completion takes.
    pub fallback: usize,
    /// The next token alone might lead a completion away from the fallback.
    pub is_contested: bool,
    /// A loop whose body can come round without reading a token.
    pub may_stall: bool,
}

pub struct Arm {
    pub branch: usize,
    pub tokens: TokenSet,
    pub test: Test,
    /// Under `Test::Predict`, those of its tokens that a later branch wants too.
    pub contested: TokenSet,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Test {
    None,
    Resolver,
    /// The index of the first probe.
    Lookahead(usize),
    /// It is taken if no later branch reads further.
    Predict,
}

/// By state: the decision of each choice.
pub fn decide(
    grammar: &Grammar,
    analysis: &Analysis,
    resolvers: Resolvers,
) -> Vec<Option<Decision>> {
    let asks = |branch: &Branch| resolvers == Resolvers::Called && branch.resolver().is_some();
    let completion = Shortest::weighted(
        grammar,
        |any| if analysis.sets.first(any).is_empty() { LAST_RESORT } else { 1 },
        |branch| if asks(branch) || !branch.conditions.is_empty() { LAST_RESORT } else { 0 },
    );
    let decision = |id: StateId, choice: &Choice| {
        let test = |index: usize| match analysis.lookaheads.roots.get(&(id, index)) {
            Some(&root) => Test::Lookahead(root),
            None if asks(&choice.branches[index]) => Test::Resolver,
            None if choice.predicts(&choice.branches[index]) => Test::Predict,
            None => Test::None,
        };
        let (arms, is_contested) = arms(grammar, analysis, id, choice, test);
        let may_stall = choice.repetition == Repetition::Repeated
            && nullable_alternative(grammar, &analysis.sets, id, choice).is_some();
        let fallback = choice.exit().unwrap_or(completion.branch(id));
        Decision { arms, fallback, is_contested, may_stall }
    };
    grammar.states().map(|(id, state)| Some(decision(id, state.choice()?))).collect()
}

fn arms(
    grammar: &Grammar,
    analysis: &Analysis,
    id: StateId,
    choice: &Choice,
    test: impl Fn(usize) -> Test,
) -> (Vec<Arm>, bool) {
    let Analysis { sets, rivals, .. } = analysis;
    let wanted: Vec<TokenSet> = choice.branches.iter().map(|it| sets.wanted(grammar, it)).collect();
    // By branch: what the later ones want.
    let mut later = vec![TokenSet::default(); wanted.len()];
    for index in (1..wanted.len()).rev() {
        later[index - 1] = later[index].clone();
        later[index - 1].unite(&wanted[index]);
    }

    let (mut arms, mut is_contested, mut taken) = (Vec::new(), false, TokenSet::default());
    for (index, branch) in choice.alternatives().iter().enumerate() {
        let (mut tokens, mut test) = (wanted[index].clone(), test(index));
        is_contested |= matches!(test, Test::Resolver | Test::Lookahead(_))
            || !branch.conditions.is_empty()
            || tokens.intersects(&later[index]);
        if choice.exit().is_some() && (branch.guard.is_none() || test == Test::Predict) {
            tokens = tokens.intersection(&leading_tokens(grammar, analysis, choice, branch));
        }
        if choice.repetition == Repetition::Repeated {
            // `EOF` can be read for ever.
            tokens.remove(TerminalId::EOF);
        }
        tokens.subtract(&taken);

        let mut contested = TokenSet::default();
        if test == Test::Predict {
            contested = tokens.intersection(&later[index]);
            if !contested.is_empty() && rivals.are_narrowed(grammar, id, branch) {
                let mut narrowed = TokenSet::default();
                for rival in &choice.branches[index + 1..] {
                    narrowed.unite(&rivals.wanted(grammar, sets, branch, rival));
                }
                contested = contested.intersection(&narrowed);
            }
            if contested.is_empty() {
                test = Test::None;
            }
        }
        if matches!(test, Test::None | Test::Predict) && !branch.is_filtered() {
            taken.unite(&tokens);
            taken.subtract(&contested);
        }
        if !tokens.is_empty() {
            arms.push(Arm { branch: index, tokens, test, contested });
        }
    }
    (arms, is_contested)
}

/// What an alternative of an option or a loop can itself begin with.
fn leading_tokens(
    grammar: &Grammar,
    analysis: &Analysis,
    choice: &Choice,
    branch: &Branch,
) -> TokenSet {
    let after = choice.branches[choice.branches.len() - 1].target;
    let mut tokens = TokenSet::default();
    let mut seen = SortedSet::from_iter([after]);
    let mut work = vec![branch.target];
    while let Some(state) = work.pop() {
        let is_own = grammar[state].choice().is_some_and(|it| std::ptr::eq(it, choice));
        if is_own || !seen.insert(state) {
            continue;
        }
        match grammar[state].step {
            Step::Call { callee, .. } => {
                tokens.unite(analysis.sets.first(grammar[callee].entry));
            }
            Step::Choice(_) => {}
            _ => tokens.unite(analysis.sets.first(state)),
        }
        work.extend(analysis.shortest.skips(grammar, state));
    }
    tokens
}
