//! What a parser asks of a scanner. Scanning is a pure function of an offset and a context, so each
//! runner of a lookahead or a repair has its own place, and a checkpoint is a copy.

use super::token::{Numbered, Span, Token};

/// Whether the parser can take a token of this kind at this offset. What it refuses at a blank, it
/// refuses at the blanks that follow.
pub type Wants<'a> = dyn FnMut(u16, usize) -> bool + 'a;

/// An error that only the modes or the indents explain.
pub struct Fault {
    pub span: Span,
    pub message: String,
    pub is_limit: bool,
}

pub trait Scan {
    type Kind: Numbered;
    /// The open modes, indents and brackets, or `()`. Equal stacks are equal values.
    type Context: Copy + Eq + Default;

    /// The next token or pragma from `offset`, which is 0 or the end of an earlier token. At the end
    /// it gives `EOF` for ever. `wants` is asked only where its answer matters.
    fn scan(
        &self,
        offset: usize,
        context: Self::Context,
        wants: &mut Wants<'_>,
    ) -> Token<Self::Kind>;

    /// The tuned path: what `scan` gives, or `None`, as it always does if `source` is "".
    #[inline(always)]
    fn scan_by_code(
        &self,
        _source: &str,
        _offset: usize,
        _context: Self::Context,
        _wants: &mut impl FnMut(u16, usize) -> bool,
    ) -> Option<Token<Self::Kind>> {
        None
    }

    /// Whether `scan_by_code` would run again into a dead end that `scan` knows.
    fn needs_table(&self, _offset: usize) -> bool {
        false
    }

    /// The context once `token` is read. It may be a pragma, or invented.
    fn after(&self, context: Self::Context, token: Token<Self::Kind>) -> Self::Context;

    /// The context once a repair drops `token`. An empty token, such as a dedent, does not come again.
    fn after_dropped(&self, context: Self::Context, _token: Token<Self::Kind>) -> Self::Context {
        context
    }

    /// The error, if the modes or indents in which `token` was scanned are why it
    /// does not fit. It is asked before a repair scans any further.
    fn fault(&self, _context: Self::Context, _token: Token<Self::Kind>) -> Option<Fault> {
        None
    }

    /// Sets how deeply modes and indents may nest.
    fn limit_depth(&mut self, _depth: usize) {}
}

/// The token of the tuned path, or else of the slow one. It is taken apart before the two meet: whole,
/// it would pass through memory, where a wide load has to wait for the narrow stores before it.
#[inline(always)]
pub fn tuned_or<Kind: Copy>(
    tuned: Option<Token<Kind>>,
    slowly: impl FnOnce() -> Token<Kind>,
) -> Token<Kind> {
    let parts = |token: Token<Kind>| (token.kind, token.span.start, token.span.end);
    let (kind, start, end) = match tuned {
        Some(token) => parts(token),
        None => parts(slowly()),
    };
    Token::new(kind, Span::new(start, end))
}
