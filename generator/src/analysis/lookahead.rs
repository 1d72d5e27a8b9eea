//! Computes the test that each `LOOKAHEAD(k)` stands for, and the least k that tells two branches
//! apart. A test sees tokens and no callers, so both are those of strong LL(k).

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::stacks::{Calls, Node, Stacks};
use super::{Sets, Shortest};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Choice, Grammar, Guard, GuardKind, StateId, TerminalId, TokenSet};

/// The largest k that is tried in the search for the least.
pub const LARGEST_K: usize = 8;
/// How many tops of stacks the search for the least k may visit.
const SEARCH_WORK: usize = 200_000;
/// And the building of one test.
const TEST_WORK: usize = 5_000_000;

/// The tests, as one graph without cycles. A test starts at its root with the next token, and
/// looks at one token more with each probe.
#[derive(Default)]
pub struct Lookaheads {
    /// By choice and branch.
    pub roots: BTreeMap<(StateId, usize), usize>,
    /// Each is sorted by terminal. On a terminal that is missing, the branch is not taken.
    pub probes: Vec<Vec<(TerminalId, Verdict)>>,
    pub too_short: Vec<ShortLookahead>,
}

/// A `LOOKAHEAD` whose k is too small.
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command reads it"))]
pub struct ShortLookahead {
    pub choice: StateId,
    pub branch: usize,
    pub least_k: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Take,
    Probe(usize),
}

/// How far two sets of parsers can read the same tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overlap {
    /// The longest run of tokens that was found, of at most `LARGEST_K`. Only the last can be `EOF`.
    pub tokens: Vec<TerminalId>,
    /// The number of tokens that always tells them apart, where it is known.
    pub least_k: Option<usize>,
}

/// Once `stacks` have done the `most_work`, it looks no further than one token.
pub fn overlap(stacks: &mut Stacks, one: Node, other: Node, most_work: usize) -> Overlap {
    let first = stacks.next_tokens(one);
    overlap_on(stacks, &first, [one, other], most_work)
}

/// The same, for runs that begin with one of the tokens `first`.
pub fn overlap_on(
    stacks: &mut Stacks,
    first: &TokenSet,
    [one, other]: [Node; 2],
    most_work: usize,
) -> Overlap {
    let limit = most_work.min(stacks.work_done() + SEARCH_WORK);
    let (mut path, mut longest) = (Vec::new(), Vec::new());
    let mut seen = FxHashSet::default();
    let mut work = Vec::new();
    let mut branch_out = |stacks: &mut Stacks, work: &mut Vec<_>, depth: usize, one, other| {
        if seen.insert((depth, one, other)) {
            let shared = stacks.next_tokens(one).intersection(&stacks.next_tokens(other));
            let start = work.len();
            work.extend(shared.iter().map(|token| (depth, one, other, token)));
            // The grammar's own tokens are tried first: they make the better examples.
            work[start..].sort_by_key(|it| Reverse((it.3 == TerminalId::INVALID, it.3)));
        }
    };
    branch_out(stacks, &mut work, 0, one, other);
    work.retain(|&(.., token)| first.contains(token));
    while let Some((depth, one, other, token)) = work.pop() {
        path.truncate(depth);
        path.push(token);
        if token == TerminalId::EOF || path.len() == LARGEST_K {
            return Overlap { tokens: path, least_k: None };
        }
        if path.len() > longest.len() {
            longest.clone_from(&path);
        }
        if stacks.work_done() > limit {
            return Overlap { tokens: longest, least_k: None };
        }
        let (one, other) = (stacks.after(one, token), stacks.after(other, token));
        branch_out(stacks, &mut work, depth + 1, one, other);
    }
    Overlap { least_k: Some(longest.len() + 1), tokens: longest }
}

pub fn compute(
    grammar: &Grammar,
    shortest: &Shortest,
    sets: &Sets,
    calls: &Calls,
    diagnostics: &mut Vec<Diagnostic>,
) -> Lookaheads {
    let mut builder = Builder::default();
    for (id, choice) in grammar.choices() {
        for (index, branch) in choice.branches.iter().enumerate() {
            let Some(guard @ &Guard { kind: GuardKind::Lookahead(k), .. }) = branch.guard.as_ref()
            else {
                continue;
            };
            let stacks = &mut Stacks::new(grammar, shortest, sets, calls);
            let own = stacks.at([branch.target]);
            let rivals = stacks.at(choice.branches[index + 1..].iter().map(|it| it.target));
            let Some(test) = Test::new(stacks, own, rivals, k) else {
                diagnostics.push(too_large(guard, k));
                continue;
            };
            if let Some(shared) = &test.undecided {
                let least_k = overlap(stacks, own, rivals, usize::MAX).least_k;
                builder.lookaheads.too_short.push(ShortLookahead {
                    choice: id,
                    branch: index,
                    least_k,
                });
                let diagnostic = too_short(grammar, stacks, choice, index, guard, shared);
                let reach = least_k.map_or("ANY".to_owned(), |least| least.to_string());
                let marker = format!("LOOKAHEAD({reach})");
                let diagnostic =
                    diagnostic.suggest(format!("Write `{marker}`"), guard.span, marker);
                diagnostics.push(match least_k {
                    Some(least) => diagnostic.help(format!("write `LOOKAHEAD({least})`")),
                    None => diagnostic.help(format!(
                        "no k up to {LARGEST_K} was found to be enough: write `LOOKAHEAD(ANY)`, or \
                         delete the `LOOKAHEAD` to have the conflict explained"
                    )),
                });
            }
            let root = builder.add(&test);
            builder.lookaheads.roots.insert((id, index), root);
        }
    }
    builder.lookaheads
}

/// One test, with a probe for each pair of sets of parsers that can arise at each distance.
struct Test {
    /// The root comes first, and a probe stands before those that it leads to.
    probes: Vec<Vec<(TerminalId, Verdict)>>,
    /// Tokens on which the branch is taken although a later one could read them too.
    undecided: Option<Vec<TerminalId>>,
}

impl Test {
    /// It looks no further than it must: the branch is taken as soon as it has no rival left.
    fn new(stacks: &mut Stacks, own: Node, rivals: Node, k: usize) -> Option<Test> {
        let mut test = Test { probes: Vec::new(), undecided: None };
        let mut places = vec![(1, own, rivals)];
        let mut reached_by: Vec<Option<(usize, TerminalId)>> = vec![None];
        let mut known = FxHashMap::default();
        while let Some(&(distance, own, rivals)) = places.get(test.probes.len()) {
            let (index, contested) = (test.probes.len(), stacks.next_tokens(rivals));
            let mut probe = Vec::new();
            for token in stacks.next_tokens(own).iter() {
                let mut verdict = Verdict::Take;
                if contested.contains(token) && distance < k && token != TerminalId::EOF {
                    let place =
                        (distance + 1, stacks.after(own, token), stacks.after(rivals, token));
                    verdict = Verdict::Probe(*known.entry(place).or_insert_with(|| {
                        places.push(place);
                        reached_by.push(Some((index, token)));
                        places.len() - 1
                    }));
                } else if contested.contains(token) && test.undecided.is_none() {
                    let back = std::iter::successors(Some((index, token)), |it| reached_by[it.0]);
                    let mut tokens: Vec<_> = back.map(|(_, token)| token).collect();
                    tokens.reverse();
                    test.undecided = Some(tokens);
                }
                probe.push((token, verdict));
            }
            test.probes.push(probe);
            if stacks.work_done() > TEST_WORK {
                return None;
            }
        }
        Some(test)
    }
}

/// Gathers the tests, and keeps equal probes once.
#[derive(Default)]
struct Builder {
    lookaheads: Lookaheads,
    known: BTreeMap<Vec<(TerminalId, Verdict)>, usize>,
}

impl Builder {
    /// Gives the root.
    fn add(&mut self, test: &Test) -> usize {
        let mut indices = vec![0; test.probes.len()];
        for (index, probe) in test.probes.iter().enumerate().rev() {
            let renumbered = probe.iter().map(|&(token, verdict)| match verdict {
                Verdict::Take => (token, verdict),
                Verdict::Probe(next) => (token, Verdict::Probe(indices[next])),
            });
            indices[index] = *self.known.entry(renumbered.collect()).or_insert_with_key(|probe| {
                self.lookaheads.probes.push(probe.clone());
                self.lookaheads.probes.len() - 1
            });
        }
        indices[0]
    }
}

fn too_short(
    grammar: &Grammar,
    stacks: &mut Stacks,
    choice: &Choice,
    index: usize,
    guard: &Guard,
    shared: &[TerminalId],
) -> Diagnostic {
    let spellings = shared.iter().take(LARGEST_K).map(|&it| grammar.lexicon[it].spelling());
    let tokens: Vec<_> = spellings.chain((shared.len() > LARGEST_K).then(|| "…".into())).collect();
    let tokens = tokens.join(" ");
    let message = format!("this `LOOKAHEAD` is too short: two choices can go on with {tokens}");
    let diagnostic = Diagnostic::new(Code::ShortLookahead, guard.span, message)
        .label(guard.span, "on those tokens the parser always takes this choice");
    let rival = (index + 1..choice.branches.len())
        .find(|&rival| stacks.can_read(choice.branches[rival].target, shared));
    match rival {
        Some(rival) if Some(rival) != choice.exit() => {
            diagnostic.label(choice.branches[rival].span, "but this one can take them too")
        }
        _ => diagnostic.note("they can also be what comes after this part"),
    }
}

fn too_large(guard: &Guard, k: usize) -> Diagnostic {
    let message = format!(
        "the test for this `LOOKAHEAD({k})` takes more than {TEST_WORK} steps to build, which is \
         the limit"
    );
    Diagnostic::new(Code::Limit, guard.span, message)
        .help("look at fewer tokens, or write what the choices share once, before them")
}
