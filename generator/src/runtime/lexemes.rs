//! Finds the next token in one mode, where more than one DFA has a say: a `SOFT` token has its own,
//! a pattern that nests has the matcher, and the parser may want the line end in a comment.
//! These rules are the whole truth; the tuned code settles the common cases in the same way.

use std::cell::RefCell;
use std::ops::Range;

use super::delimit;
use super::dfa::{DeadEnds, NOTHING, START, Table};
use super::position::byte_order_mark_length;
use super::scan::Wants;
use super::token::{EOF, INVALID, Numbered, Span, Token, UNCLOSED};

/// The automata of a grammar, on one source. A machine is a DFA with the patterns that it leaves to
/// the matcher.
pub trait Lexemes {
    type Slots: AsMut<[u16]> + Clone;

    fn source(&self) -> &str;
    fn vocabulary(&self, mode: u16) -> Vocabulary<'_>;
    fn machine(&self, machine: usize) -> (Table<'_>, &RefCell<DeadEnds<Self::Slots>>);
    /// What the DFAs accept for white space, and after that for the openers of comments.
    fn skipped_accepts(&self) -> Range<u16>;
    /// The kind and end of the token that a match makes, or else the end of what it skips.
    fn settle(&self, accept: u16, start: usize, end: usize) -> Result<(u16, usize), usize>;

    /// What a state accepts at `end`, given the contexts that must not follow.
    fn accepted(&self, accept: u16, _end: usize) -> u16 {
        accept
    }

    /// What the matcher finds for a machine.
    fn irregular(&self, _machine: usize, _start: usize) -> Option<(u16, usize)> {
        None
    }

    fn role(&self, _kind: u16) -> Role {
        Role::Plain
    }

    /// Of two machines' matches of one length, that of the lower rank wins.
    fn rank(&self, _kind: u16) -> u16 {
        0
    }
}

/// What can be scanned in a mode.
#[derive(Clone, Copy)]
pub struct Vocabulary<'a> {
    /// For white space, comments, soft keywords and all tokens that are not soft.
    pub machine: usize,
    pub softs: &'a [Soft],
    /// The kinds that a line end in a comment can count as.
    pub line_ends: &'a [u16],
}

#[derive(Clone, Copy)]
pub struct Soft {
    pub kind: u16,
    pub machine: usize,
    /// A bit for each ASCII character that it can begin with.
    pub ascii: u128,
    pub begins_beyond_ascii: bool,
    /// Whether a token that can be wanted along with it can match as much.
    pub has_rivals: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// `SKIP`, for a token that changes no mode.
    Skipped,
    /// `MORE`
    Joined,
    /// Where it is not wanted, it is of this kind.
    SoftKeyword(u16),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lexeme {
    Token(u16),
    Blank,
    Comment,
}

#[derive(Clone, Copy)]
struct Found {
    lexeme: Lexeme,
    end: usize,
    /// The end of what the automaton matched: with a context, but only the opener of a comment.
    reach: usize,
}

impl Soft {
    pub fn can_begin(&self, byte: u8) -> bool {
        if byte.is_ascii() { self.ascii >> byte & 1 != 0 } else { self.begins_beyond_ascii }
    }
}

#[inline(always)]
pub fn numbered(token: Token<impl Numbered>) -> Token<u16> {
    Token { kind: token.kind.index(), span: token.span, origin: token.origin }
}

/// The next token from `offset`. With `newline`, a line end that would be skipped is of that kind.
pub fn token(
    lexer: &impl Lexemes,
    mode: u16,
    offset: usize,
    newline: Option<u16>,
    wants: &mut Wants<'_>,
) -> Token<u16> {
    let source = lexer.source();
    let mut start = offset.max(byte_order_mark_length(source));
    loop {
        let (found, end) = lexeme(lexer, mode, start, wants);
        match (found, newline) {
            (Lexeme::Token(kind), _) if lexer.role(kind) != Role::Skipped => {
                return Token::new(kind, Span::new(start, end));
            }
            (Lexeme::Blank, Some(kind)) if source[start..].starts_with(['\n', '\r']) => {
                let end = delimit::line_end(source.as_bytes(), start);
                return Token::new(kind, Span::new(start, end));
            }
            (Lexeme::Comment, _) => {
                let kinds = lexer.vocabulary(mode).line_ends;
                if let Some(mut token) = line_end_in(source, start..end, newline, kinds, wants) {
                    // Its pattern may take more than one line end.
                    let Token { kind, span, .. } = token;
                    let (again, end) = lexeme(lexer, mode, span.start, &mut |it, _| it == kind);
                    if again == Lexeme::Token(kind) && span.start < span.end {
                        token.span.end = end.max(span.end);
                    }
                    return token;
                }
            }
            _ => {}
        }
        start = end;
    }
}

/// The token that a line end in a comment counts as, if any. One at the comment's end may be
/// `newline`. For those inside it there is one empty token after the comment.
#[inline]
pub fn line_end_in(
    source: &str,
    comment: Range<usize>,
    newline: Option<u16>,
    kinds: &[u16],
    wants: &mut (impl FnMut(u16, usize) -> bool + ?Sized),
) -> Option<Token<u16>> {
    let end = comment.end;
    let start = match &source.as_bytes()[comment] {
        [b'\\', ..] => return None,
        [.., b'\r', b'\n'] => end - 2,
        [.., b'\r' | b'\n'] => end - 1,
        text if !kinds.is_empty() && (text.contains(&b'\n') || text.contains(&b'\r')) => end,
        _ => return None,
    };
    let wanted = || kinds.iter().copied().find(|&kind| wants(kind, start));
    Some(Token::new(newline.filter(|_| start < end).or_else(wanted)?, Span::new(start, end)))
}

/// What stands at `start`, and its end.
pub fn lexeme(
    lexer: &impl Lexemes,
    mode: u16,
    start: usize,
    wants: &mut Wants<'_>,
) -> (Lexeme, usize) {
    let Some(&byte) = lexer.source().as_bytes().get(start) else {
        return (Lexeme::Token(EOF), start);
    };
    let Vocabulary { machine, softs, .. } = lexer.vocabulary(mode);
    let mut best = None;
    for soft in softs.iter().filter(|soft| soft.can_begin(byte)) {
        if wants(soft.kind, start) {
            let found = longest(lexer, soft.machine, start, true);
            if found.lexeme == Lexeme::Token(INVALID) {
                continue;
            } else if !soft.has_rivals {
                return (found.lexeme, found.end);
            }
            best = Some(best.map_or(found, |best| better(lexer, best, found)));
        }
    }
    let found = match best {
        Some(soft) => against_rivals(lexer, machine, start, soft, wants),
        None => longest(lexer, machine, start, false),
    };
    match found.lexeme {
        Lexeme::Token(kind) => match lexer.role(kind) {
            Role::SoftKeyword(host) if !wants(kind, start) => (Lexeme::Token(host), found.end),
            _ => (found.lexeme, found.end),
        },
        skipped => (skipped, found.end),
    }
}

/// For a syntax tree: the end of what one of the modes skips at `start`, or else the token there.
pub fn step(lexer: &impl Lexemes, modes: u16, start: usize) -> Result<Token<u16>, usize> {
    let mut token = None;
    for mode in 0..modes {
        match lexeme(lexer, mode, start, &mut |_, _| false) {
            (Lexeme::Token(kind), end) if lexer.role(kind) != Role::Skipped => {
                if token.is_none_or(|(known, _)| known == INVALID && kind != INVALID) {
                    token = Some((kind, end));
                }
            }
            (_, end) => return Err(end),
        }
    }
    token.map(|(kind, end)| Token::new(kind, Span::new(start, end))).ok_or(start)
}

fn longest(lexer: &impl Lexemes, machine: usize, start: usize, is_soft: bool) -> Found {
    let (accept, reach) = longest_regular(lexer, machine, start, is_soft);
    let regular = || settled(lexer, accept, start, reach);
    let token = |kind, end| Found { lexeme: Lexeme::Token(kind), end, reach: end };
    match lexer.irregular(machine, start) {
        Some((INVALID, end)) if accept == NOTHING => token(UNCLOSED, end),
        Some((kind, end)) if accept == NOTHING => token(kind, end),
        Some((INVALID, _)) | None => regular(),
        Some(_) if accept == lexer.skipped_accepts().start => regular(),
        Some((kind, end)) if end > reach => token(kind, end),
        Some((UNCLOSED, _)) => regular(),
        Some((kind, end)) => better(lexer, regular(), token(kind, end)),
    }
}

fn longest_regular(
    lexer: &impl Lexemes,
    machine: usize,
    start: usize,
    is_soft: bool,
) -> (u16, usize) {
    let (source, (table, dead_ends)) = (lexer.source(), lexer.machine(machine));
    // What a soft token fails on is scanned again, so the failure is remembered as a retreat.
    let first_end = delimit::boundary(source, start, 1);
    let accepted = |accept, end| match lexer.accepted(accept, end) {
        NOTHING if is_soft && end == first_end => INVALID,
        accept => accept,
    };
    let (accept, end) = table.longest(source, start, &mut dead_ends.borrow_mut(), accepted);
    (if accept == INVALID { NOTHING } else { accept }, end)
}

fn settled(lexer: &impl Lexemes, accept: u16, start: usize, reach: usize) -> Found {
    let (lexeme, end) = match lexer.settle(accept, start, reach) {
        Ok((kind, end)) => (Lexeme::Token(kind), end),
        Err(end) if accept == lexer.skipped_accepts().start => (Lexeme::Blank, end),
        Err(end) => (Lexeme::Comment, end),
    };
    Found { lexeme, end, reach }
}

/// The best of a soft token's match and those of `machine` that the parser can take.
fn against_rivals(
    lexer: &impl Lexemes,
    machine: usize,
    start: usize,
    mut best: Found,
    wants: &mut Wants<'_>,
) -> Found {
    let (table, (_, reach)) =
        (lexer.machine(machine).0, longest_regular(lexer, machine, start, false));
    let mut state = START;
    let text = if reach < best.reach { "" } else { &lexer.source()[start..reach] };
    for (offset, character) in text.char_indices() {
        state = table.step(state, character);
        let end = start + offset + character.len_utf8();
        let accept = lexer.accepted(table.accepts[usize::from(state)], end);
        if end < best.reach || accept == NOTHING || lexer.skipped_accepts().contains(&accept) {
            continue;
        }
        let mut found = settled(lexer, accept, start, end);
        let Lexeme::Token(mut kind) = found.lexeme else { continue };
        if let Role::SoftKeyword(host) = lexer.role(kind) {
            if end < reach || !wants(kind, start) {
                (kind, found.lexeme) = (host, Lexeme::Token(host));
            }
        }
        if wants(kind, start) {
            best = better(lexer, best, found);
        }
    }
    match lexer.irregular(machine, start) {
        Some((kind, end)) if kind > UNCLOSED && wants(kind, start) => {
            better(lexer, best, Found { lexeme: Lexeme::Token(kind), end, reach: end })
        }
        _ => best,
    }
}

fn better(lexer: &impl Lexemes, one: Found, other: Found) -> Found {
    let is_other = match (one.lexeme, other.lexeme) {
        (Lexeme::Token(first), Lexeme::Token(second)) if one.reach == other.reach => {
            lexer.rank(second) < lexer.rank(first)
        }
        _ => other.reach > one.reach,
    };
    if is_other { other } else { one }
}
