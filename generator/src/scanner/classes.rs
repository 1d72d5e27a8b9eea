//! Determinises the patterns of the token classes with regex-automata, within a limit on the states.

use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::Hir;

use super::alphabet::Alphabet;
use super::graph::Graph;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Definition, Lexicon, Pattern, TerminalId};

/// How many more states the DFA may have than the patterns have positions.
const STATE_LIMIT: usize = 4096;
const MEMORY_LIMIT: usize = 64 << 20;

pub struct Classes<'a> {
    pub patterns: Vec<(TerminalId, &'a Pattern)>,
    /// Labelled with the patterns that match, context included, in order.
    pub graph: Graph<Vec<usize>>,
}

impl<'a> Classes<'a> {
    pub fn new(lexicon: &'a Lexicon, alphabet: &Alphabet) -> Result<Self, Box<Diagnostic>> {
        let mut patterns = Vec::new();
        let mut wholes = Vec::new();
        for (id, terminal) in lexicon.iter() {
            let Definition::Class(spellings) = &terminal.definition else { continue };
            for pattern in spellings {
                let parts = [&pattern.text].into_iter().chain(&pattern.context);
                wholes.push(Hir::concat(parts.map(|part| alphabet.narrow(part)).collect()));
                patterns.push((id, pattern));
            }
        }
        // Alone, a pattern tells few bytes apart: one that explodes reaches the limit much sooner.
        let mut largest = (0, TerminalId::EOF);
        for (&(id, _), whole) in patterns.iter().zip(&wholes) {
            let dfa = determinise(std::slice::from_ref(whole))
                .ok_or_else(|| too_large(lexicon, id, ""))?;
            largest = largest.max((dfa.memory_usage() >> dfa.stride2(), id));
        }
        let graph = graph(alphabet, &wholes);
        let graph =
            graph.ok_or_else(|| too_large(lexicon, largest.1, " together with the others"))?;
        Ok(Classes { patterns, graph })
    }
}

/// The DFA of patterns that are narrowed to the alphabet, unless it is too large.
pub fn graph(alphabet: &Alphabet, patterns: &[Hir]) -> Option<Graph<Vec<usize>>> {
    let dfa = determinise(patterns)?;
    let start = dfa.universal_start_state(Anchored::Yes)?;
    let step = |state, symbol: usize| {
        let mut buffer = [0; 4];
        let bytes = alphabet.characters[symbol].encode_utf8(&mut buffer).bytes();
        bytes.fold(state, |state, byte| dfa.next_state(state, byte))
    };
    // regex-automata shows a match one step late.
    let matches = |state| {
        let end = dfa.next_eoi_state(state);
        let count = if dfa.is_match_state(end) { dfa.match_len(end) } else { 0 };
        let mut patterns: Vec<_> =
            (0..count).map(|index| dfa.match_pattern(end, index).as_usize()).collect();
        patterns.sort_unstable();
        patterns
    };
    Some(
        Graph::explore(alphabet, [StateID::ZERO, start], usize::from(u16::MAX), step)?.map(matches),
    )
}

fn determinise(patterns: &[Hir]) -> Option<dense::DFA<Vec<u32>>> {
    let config = thompson::Config::new()
        .which_captures(WhichCaptures::None)
        .nfa_size_limit(Some(MEMORY_LIMIT));
    let nfa = thompson::Compiler::new().configure(config).build_many_from_hir(patterns).ok()?;
    let row_size = size_of::<StateID>() << nfa.byte_classes().stride2();
    let config = dense::Config::new()
        .match_kind(MatchKind::All)
        .start_kind(StartKind::Anchored)
        .accelerate(false)
        .dfa_size_limit(Some((STATE_LIMIT + 2 * nfa.states().len()) * row_size))
        .determinize_size_limit(Some(MEMORY_LIMIT));
    dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()
}

/// `company` says with what the token is too large, if it is not so alone.
pub fn too_large(lexicon: &Lexicon, id: TerminalId, company: &str) -> Box<Diagnostic> {
    let name = lexicon[id].spelling();
    let message = format!(
        "the token `{name}`{company} needs too many states: the limit is about {STATE_LIMIT}"
    );
    let diagnostic = Diagnostic::new(Code::Limit, lexicon[id].span, message)
        .note("a repetition that is followed by much of what it repeats makes the scanner grow exponentially")
        .help("match less strictly and check the text in an action, or let Rust code FINISH the token");
    Box::new(diagnostic)
}
