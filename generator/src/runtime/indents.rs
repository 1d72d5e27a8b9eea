//! Makes tokens of a source's layout: a line's end, an indent and a dedent, by Python's rules. An indent
//! or a dedent is empty and stands before a line's first token, which is scanned again after it.
//!
//! ```text
//! if a:      if a : NEWLINE              levels: 0
//!     b      INDENT b NEWLINE                    0 4
//!   c        (an empty INVALID) c NEWLINE        0 2..4, so that one slip is one error
//! d          DEDENT d NEWLINE                    0
//! ```

use super::links::{EMPTY, Links};
use super::scan::Fault;
use super::token::{EOF, INVALID, Numbered, Span, Token};

const TAB: u32 = 8;

/// What a kind of token means for the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Other,
    Pragma,
    Opener,
    Closer,
    Newline,
    Indent,
    Dedent,
}

/// Two words, since it changes with every token and then stays in registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Lines {
    levels: u32,
    /// The place in the line, `MENDED`, and a `BRACKET` for each that is open.
    state: u32,
}

const PLACE: u32 = 3;
/// After the first token of a line.
const INSIDE: u32 = 0;
const START: u32 = 1;
/// At the start too, but after an error, so the line's indentation is taken as it is.
const EXCUSED: u32 = 2;
/// A repair has made up a level, which a later line may close or correct without a token.
const MENDED: u32 = 4;
const BRACKET: u32 = 8;

impl Default for Lines {
    fn default() -> Lines {
        Lines { levels: EMPTY, state: START }
    }
}

impl Lines {
    #[inline(always)]
    fn place(self) -> u32 {
        self.state & PLACE
    }

    #[inline(always)]
    fn at(self, place: u32) -> Lines {
        Lines { state: self.state & !PLACE | place, ..self }
    }

    #[inline(always)]
    fn is_mended(self) -> bool {
        self.state & MENDED != 0
    }

    fn mended(self, levels: u32) -> Lines {
        Lines { levels, state: self.state | MENDED }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Level {
    width: Width,
    /// A line with as few columns belongs to it too.
    least: u32,
    origin: Origin,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Origin {
    #[default]
    Read,
    /// The parser has not seen its indent, and gets no dedent.
    Dropped,
    /// Its indent was invented, so its width is not known yet.
    Invented,
}

/// Two lines compare alike in both, unless that depends on how wide a tab is.
#[derive(Clone, Copy, Default, PartialEq)]
struct Width {
    columns: u32,
    characters: u32,
}

enum Verdict {
    Same,
    Indent,
    Dedent,
    BetweenLevels,
    MixesTabs,
    TooDeep,
}

#[derive(Clone)]
pub struct Indents<'a, Kind> {
    source: &'a str,
    /// By kind.
    roles: &'a [Role],
    /// A line's end, an indent and a dedent.
    kinds: [Kind; 3],
    links: Links<Level>,
    pub limit: usize,
}

impl<'a, Kind: Numbered> Indents<'a, Kind> {
    pub fn new(source: &'a str, roles: &'a [Role], kinds: [Kind; 3]) -> Self {
        Indents { source, roles, kinds, links: Links::default(), limit: usize::MAX }
    }

    /// The next token. `scan` finds it, and is told whether a line end is one. Lines count only if
    /// `counts`, which is so in the first mode.
    #[inline(always)]
    pub fn token(
        &self,
        lines: Lines,
        counts: bool,
        scan: impl FnOnce(bool) -> Option<Token<Kind>>,
    ) -> Option<Token<Kind>> {
        let state = if counts { lines.state & !MENDED } else { BRACKET };
        let mut token = scan(state == INSIDE)?;
        if state == START || token.kind.index() == EOF && state < BRACKET {
            if let Some(kind) = self.before(lines, token.kind, token.span.start) {
                token = Token::new(kind, Span::new(token.span.start, token.span.start));
            }
        }
        Some(token)
    }

    /// `role` is that of `token`. A bracket counts only if the first mode holds on both its sides.
    #[inline(always)]
    pub fn after(&self, mut lines: Lines, counts: bool, role: Role, token: Token<Kind>) -> Lines {
        if role == Role::Other && lines.place() == INSIDE {
            return lines;
        }
        let is_usual = !lines.is_mended() && token.span.start < token.span.end;
        match role {
            Role::Other | Role::Opener | Role::Closer if is_usual => lines = lines.at(INSIDE),
            Role::Newline if is_usual => lines = lines.at(START),
            _ => lines = self.turn(lines, token.kind, token.span, token.is_invented()),
        }
        match role {
            Role::Opener if counts => lines.state = lines.state.wrapping_add(BRACKET),
            Role::Closer if counts && lines.state >= BRACKET => lines.state -= BRACKET,
            _ => {}
        }
        lines
    }

    pub fn after_dropped(&self, lines: Lines, token: Token<Kind>) -> Lines {
        let is_at_end = token.span.start == self.source.len();
        let role = self.roles[usize::from(token.kind.index())];
        match role {
            Role::Newline | Role::Dedent if is_at_end => self.after(lines, false, role, token),
            Role::Newline => lines,
            Role::Dedent => lines.at(EXCUSED),
            Role::Indent => {
                let (levels, width) = self.standing(lines, token.span.start);
                lines.mended(self.push(levels, width, Origin::Dropped))
            }
            _ => self.after(lines, false, role, token),
        }
    }

    pub fn fault(&self, lines: Lines, token: Token<Kind>) -> Option<Fault> {
        let Span { start, end } = token.span;
        if token.kind.index() != INVALID || start < end {
            return None;
        }
        let (levels, width) = self.standing(lines, start);
        let verdict = self.judge(levels, width);
        let message = match verdict {
            Verdict::Same | Verdict::Indent | Verdict::Dedent => return None,
            Verdict::BetweenLevels => "this line's indentation matches no open block".to_owned(),
            Verdict::MixesTabs => {
                "this line's indentation depends on the width of a tab".to_owned()
            }
            Verdict::TooDeep => format!("nested too deeply: the depth limit is {}", self.limit),
        };
        Some(Fault { span: token.span, message, is_limit: matches!(verdict, Verdict::TooDeep) })
    }

    /// What must come before the token of this kind that begins a line or ends the source.
    #[inline(never)]
    fn before(&self, lines: Lines, kind: Kind, start: usize) -> Option<Kind> {
        let [newline, indent, dedent] = self.kinds;
        if kind.index() == EOF && lines.place() == INSIDE {
            return Some(newline);
        } else if self.roles[usize::from(kind.index())] == Role::Pragma {
            return None;
        }
        let (levels, width) = self.standing(lines, start);
        match self.judge(levels, width) {
            _ if kind.index() == EOF => (levels != EMPTY).then_some(dedent),
            Verdict::Same => None,
            Verdict::Indent => Some(indent),
            Verdict::Dedent => Some(dedent),
            _ => Some(Kind::from_index(INVALID)),
        }
    }

    /// After an indent, a dedent, or any token near an error.
    #[inline(never)]
    fn turn(&self, lines: Lines, kind: Kind, span: Span, is_invented: bool) -> Lines {
        let excused = lines.at(EXCUSED);
        match self.roles[usize::from(kind.index())] {
            Role::Pragma => lines,
            Role::Newline if is_invented => excused,
            Role::Newline => lines.at(START),
            Role::Indent if is_invented => {
                let width = self.links.get(lines.levels).top.width;
                let levels = self.push(lines.levels, width, Origin::Invented);
                excused.mended(levels)
            }
            Role::Indent => {
                let (levels, width) = self.standing(lines, span.start);
                Lines { levels: self.push(levels, width, Origin::Read), ..lines }
            }
            Role::Dedent => {
                let mut link = self.links.get(lines.levels);
                while link.top.origin == Origin::Dropped {
                    link = self.links.get(link.below);
                }
                Lines { levels: link.below, ..lines }
            }
            _ if kind.index() == INVALID && span.start == span.end => {
                self.forgive(lines, span.start)
            }
            // The blank lines before the first real token still give nothing.
            _ if is_invented && lines.place() != INSIDE => excused,
            _ if lines.is_mended() && lines.place() == START => {
                Lines { levels: self.standing(lines, span.start).0, ..lines.at(INSIDE) }
            }
            _ => lines.at(INSIDE),
        }
    }

    /// A line between two levels joins the nearer one, and so do later lines of its width.
    fn forgive(&self, lines: Lines, start: usize) -> Lines {
        let (levels, width) = self.standing(lines, start);
        if !matches!(self.judge(levels, width), Verdict::BetweenLevels) {
            return Lines { levels, ..lines.at(EXCUSED) };
        }
        let link = self.links.get(levels);
        let (mut top, mut below) = (link.top, link.below);
        if top.least - width.columns <= width.columns - self.links.get(below).top.width.columns {
            top.least = width.columns;
        } else {
            below = self.push(below, width, Origin::Dropped);
        }
        lines.mended(self.links.push(below, top, Span::default()))
    }

    #[inline(always)]
    fn judge(&self, levels: u32, width: Width) -> Verdict {
        let link = self.links.get(levels);
        let Level { width: open, least, origin } = link.top;
        if origin == Origin::Invented {
            Verdict::Dedent
        } else if width == open || (least..open.columns).contains(&width.columns) {
            Verdict::Same
        } else if width.columns < least {
            let outer = self.links.get(link.below).top.width;
            if width.columns > outer.columns { Verdict::BetweenLevels } else { Verdict::Dedent }
        } else if width.columns == open.columns || width.characters <= open.characters {
            Verdict::MixesTabs
        } else if link.depth as usize >= self.limit {
            Verdict::TooDeep
        } else {
            Verdict::Indent
        }
    }

    /// The levels for the line on which a token starts, and the width of that line.
    #[inline(always)]
    fn standing(&self, lines: Lines, start: usize) -> (u32, Width) {
        let before = &self.source.as_bytes()[..start];
        let blanks = trailing_blanks(before);
        let width = if start == self.source.len() {
            Width::default()
        } else if before[..start - blanks].ends_with(b"\n") {
            Width { columns: blanks as u32, characters: blanks as u32 }
        } else {
            self.width_of_last_line(before)
        };
        (if lines.is_mended() { self.corrected(lines.levels, width) } else { lines.levels }, width)
    }

    /// The levels once a line has closed or corrected those that a repair made up.
    #[cold]
    fn corrected(&self, mut levels: u32, width: Width) -> u32 {
        loop {
            let link = self.links.get(levels);
            match link.top.origin {
                Origin::Dropped if width.columns < link.top.least => levels = link.below,
                Origin::Invented if width.columns > link.top.least => {
                    return self.push(link.below, width, Origin::Read);
                }
                _ => return levels,
            }
        }
    }

    fn width_of_last_line(&self, before: &[u8]) -> Width {
        let line = before.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
        let line = line.map_or(super::position::byte_order_mark_length(self.source), |end| end + 1);
        let mut width = Width::default();
        for byte in before.get(line..).unwrap_or_default() {
            let Width { columns, characters } = width;
            width = match byte {
                b' ' => Width { columns: columns.saturating_add(1), characters: characters + 1 },
                b'\t' => {
                    let columns = columns.saturating_add(TAB - columns % TAB);
                    Width { columns, characters: characters + 1 }
                }
                b'\x0c' => Width::default(),
                _ => break,
            };
        }
        width
    }

    fn push(&self, below: u32, width: Width, origin: Origin) -> u32 {
        self.links.push(below, Level { width, least: width.columns, origin }, Span::default())
    }
}

/// Sixteen at a time, since a loop over bytes would end where the processor does not expect it.
#[inline(always)]
fn trailing_blanks(bytes: &[u8]) -> usize {
    let mut rest = bytes;
    while let Some((earlier, last)) = rest.split_last_chunk::<16>() {
        let others = u128::from_le_bytes(*last) ^ u128::from_le_bytes([b' '; 16]);
        if others != 0 {
            return bytes.len() - rest.len() + others.leading_zeros() as usize / 8;
        }
        rest = earlier;
    }
    bytes.len() - rest.len() + rest.iter().rev().take_while(|&&byte| byte == b' ').count()
}
