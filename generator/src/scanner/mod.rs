//! Turns the lexicon into automata, and reports the tokens that clash, are empty or can never appear.
//!
//! `classes` determinises the patterns over the `alphabet`; `product` joins them with the literals and
//! comment openers and settles who wins; `table` holds the result, minimal and compact. `vocabulary`
//! does this for each mode and each soft token. A grammar with neither has one DFA.

mod alphabet;
mod check;
mod classes;
mod graph;
mod initials;
mod interpret;
mod nfa;
mod notes;
mod product;
mod rivals;
mod samples;
mod spelling;
mod subsets;
mod table;
#[cfg(test)]
pub mod tests;
mod vocabulary;

pub use spelling::Case;
pub use table::Dfa;
pub use vocabulary::{Mode, Vocabulary};

use crate::diagnostic::{Diagnostic, has_errors};
use crate::grammar::{Fate, Lexicon, Precedence, Rule, TerminalId, TokenSet};
use crate::runtime::indents;
use crate::runtime::lexemes::Role;
use crate::sorted::SortedMap;
use crate::source::Span;
use alphabet::Alphabet;
use nfa::Matcher;
use product::Builder;

pub struct Automaton {
    /// Their DFAs accept a plain token as the terminal's index, and `actions[i]` as `first_action + i`.
    pub machines: Vec<Machine>,
    /// Modes that scan alike share one. The first is that of the first mode.
    pub vocabularies: Vec<Vocabulary>,
    pub modes: Vec<Mode>,
    pub first_action: u16,
    pub actions: Vec<Action>,
    pub keywords: Vec<Keywords>,
    pub comments: Vec<Delimiters>,
    pub matcher: Matcher,
    pub case: Case,
    /// By terminal.
    pub kinds: Vec<Kind>,
    pub layout: Option<Layout>,
    samples: Vec<Option<String>>,
}

pub struct Machine {
    pub dfa: Dfa,
    /// The DFA for the tuned code, if that must hand over to the matcher.
    pub tuned: Option<Dfa>,
    /// The kind and first step of each pattern for the matcher.
    pub irregular: Vec<(u16, u32)>,
    /// The room that `DeadEnds` needs.
    pub dead_end_slots: usize,
}

/// What follows a match that is no plain token.
pub enum Action {
    Skip,
    /// The opener of the comment with this index.
    Comment(usize),
    /// A match of the host of the keywords with this index.
    Keywords(usize),
    Context(Box<Context>),
    /// Accepts `then`, unless the matcher finds `context`, which `begins` with one of these bytes.
    Unless {
        context: u32,
        begins: Box<[bool; 256]>,
        then: u16,
        otherwise: u16,
    },
    /// A pattern for the matcher may begin so.
    HandOver,
}

/// Literals that are no part of a DFA, by their folded text, with the class that matches them.
#[derive(PartialEq)]
pub struct Keywords {
    pub host: TerminalId,
    pub words: SortedMap<String, TerminalId>,
}

/// A token with what must follow it, which the scanner takes off again.
pub struct Context {
    /// What the token alone accepts.
    pub accept: u16,
    pub text: Dfa,
    pub context: Dfa,
    /// The bytes in the context, if they are always as many.
    pub length: Option<usize>,
}

/// Those of a `Comment`, folded.
pub struct Delimiters {
    pub opener: String,
    pub closer: Option<String>,
    pub nested: bool,
    pub span: Span,
}

/// What the runtime asks about a terminal.
pub struct Kind {
    pub role: Role,
    pub rank: u16,
    pub is_pragma: bool,
}

/// What `Indents` needs.
pub struct Layout {
    pub tokens: [TerminalId; 3],
    pub roles: Vec<indents::Role>,
}

/// How the productions use the tokens.
pub struct Usage<'a> {
    /// The tokens that the parser can take in a place where it can take this one.
    pub company: &'a dyn Fn(TerminalId) -> TokenSet,
    /// Those that can come right after it.
    pub followers: &'a dyn Fn(TerminalId) -> TokenSet,
}

/// The scanner's automaton, or `None` if there are errors in the lexicon.
pub fn build(
    lexicon: &Lexicon,
    usage: &Usage,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Automaton> {
    let mut found = Vec::new();
    let automaton = checked(lexicon, usage, &mut found).map_err(|error| found.push(*error)).ok();
    // Modes that share a token share its faults.
    found.sort_by(|one, other| {
        (one.span.start, &one.message).cmp(&(other.span.start, &other.message))
    });
    found.dedup_by(|one, other| (one.span, &one.message) == (other.span, &other.message));
    let automaton = automaton.filter(|_| !has_errors(&found));
    diagnostics.append(&mut found);
    automaton
}

fn checked(
    lexicon: &Lexicon,
    usage: &Usage,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Automaton, Box<Diagnostic>> {
    let case = Case::new(lexicon);
    let alphabet = Alphabet::new(lexicon, &case);
    let comments = delimiters(lexicon, &case);
    let mut builder = Builder::new(lexicon, &alphabet, &case, &comments);
    let vocabulary::Built { machines, vocabularies, modes, examples } =
        vocabulary::build(&mut builder, diagnostics)?;
    let (first_action, Builder { actions, keywords, nfa, .. }) = (builder.first_action(), builder);
    let mut automaton = Automaton {
        machines,
        vocabularies,
        modes,
        first_action,
        actions,
        keywords,
        matcher: nfa.finish(),
        comments,
        case,
        kinds: kinds(lexicon),
        layout: layout(lexicon),
        samples: Vec::new(),
    };
    rivals::find(lexicon, &alphabet, &mut automaton, usage, diagnostics);
    check::empty_tokens(lexicon, &alphabet, diagnostics);
    let faulty: Vec<_> = diagnostics.iter().map(|diagnostic| diagnostic.span).collect();
    automaton.samples = samples::shortest(lexicon, &alphabet, &automaton);
    check::hidden(lexicon, &automaton, &examples, &faulty, diagnostics);
    samples::take_invented(lexicon, &mut automaton, diagnostics);
    notes::joined_closers(lexicon, &automaton, usage, diagnostics);
    notes::line_ends_in_comments(lexicon, diagnostics);
    Ok(automaton)
}

fn delimiters(lexicon: &Lexicon, case: &Case) -> Vec<Delimiters> {
    let mut comments: Vec<Delimiters> = Vec::new();
    for comment in lexicon.modes.iter().flat_map(|mode| &mode.comments) {
        if comments.iter().all(|known| known.span != comment.span) {
            comments.push(Delimiters {
                opener: case.fold(&comment.opener),
                closer: comment.closer.as_deref().map(|closer| case.fold(closer)),
                nested: comment.nested,
                span: comment.span,
            });
        }
    }
    comments
}

fn kinds(lexicon: &Lexicon) -> Vec<Kind> {
    let mut precedences = vec![Precedence::Pattern; lexicon.terminals.len()];
    let exits = lexicon.modes.iter().flat_map(|mode| &mode.exit);
    let mut changes_mode: TokenSet = exits.map(|exit| exit.terminal).collect();
    for Rule { terminal, precedence, changes, .. } in lexicon.rules() {
        precedences[terminal.index()] = precedences[terminal.index()].min(*precedence);
        if !changes.is_empty() {
            changes_mode.insert(*terminal);
        }
    }
    let mut order: Vec<_> = precedences.iter().zip(0..).collect();
    order.sort_unstable();
    let kind = |(id, terminal): (TerminalId, &crate::grammar::Terminal)| {
        let role = match (terminal.fate, terminal.host) {
            (Fate::Skipped, _) if !changes_mode.contains(id) => Role::Skipped,
            (Fate::Joined, _) => Role::Joined,
            (_, Some(host)) => Role::SoftKeyword(host.0),
            _ => Role::Plain,
        };
        let rank = order.partition_point(|&other| other < (&precedences[id.index()], id.0)) as u16;
        Kind { role, rank, is_pragma: terminal.is_pragma }
    };
    lexicon.iter().map(kind).collect()
}

fn layout(lexicon: &Lexicon) -> Option<Layout> {
    use indents::Role;
    let indentation = lexicon.indentation.as_ref()?;
    let role = |is_pragma| if is_pragma { Role::Pragma } else { Role::Other };
    let mut roles: Vec<Role> = lexicon.terminals.iter().map(|it| role(it.is_pragma)).collect();
    for [opener, closer] in &indentation.brackets {
        (roles[opener.index()], roles[closer.index()]) = (Role::Opener, Role::Closer);
    }
    for (id, role) in indentation.tokens.iter().zip([Role::Newline, Role::Indent, Role::Dedent]) {
        roles[id.index()] = role;
    }
    Some(Layout { tokens: indentation.tokens, roles })
}

impl Automaton {
    /// The text that a repair gives the terminal: its `INVENT`, or a shortest one that scans as it.
    pub fn shortest_text(&self, terminal: TerminalId) -> Option<&str> {
        self.samples[terminal.index()].as_deref()
    }

    /// What a DFA means by `accept`, unless that is a plain token or nothing.
    pub fn action(&self, accept: u16) -> Option<&Action> {
        accept.checked_sub(self.first_action).map(|index| &self.actions[usize::from(index)])
    }

    /// The token that a DFA means by `accept`, keywords and contexts aside.
    pub fn terminal(&self, accept: u16) -> Option<TerminalId> {
        match self.action(accept) {
            None => Some(TerminalId(accept)).filter(|&id| id != TerminalId::EOF),
            Some(&Action::Keywords(index)) => Some(self.keywords[index].host),
            Some(Action::Context(parts)) => self.terminal(parts.accept),
            Some(&Action::Unless { then, .. }) => self.terminal(then),
            Some(Action::Skip | Action::Comment(_) | Action::HandOver) => None,
        }
    }

    /// Whether a token changes the mode, or joins the next.
    pub fn has_modes(&self) -> bool {
        self.modes.iter().any(|mode| mode.joins || !mode.changes.is_empty())
    }
}

impl Machine {
    /// The DFA that knows what each of its tokens can begin with.
    pub fn tuned(&self) -> &Dfa {
        self.tuned.as_ref().unwrap_or(&self.dfa)
    }
}
