//! Tells the words of the scanner's notation from a grammar's own names. A token needs no right-hand
//! side and no full stop, so in `TOKENS plus SOFT = "soft".` only the productions say which it is.

use super::generated::{Parser, TokenKind, tokens};

impl Parser<'_> {
    /// Whether the next token opens the section `PATTERNS`, a mode or `INDENTATION`. Among the
    /// declarations of tokens, each of these may be one more name.
    pub(super) fn at_lexical_section(&self, is_among_tokens: bool) -> bool {
        use TokenKind as K;
        let ahead = |distance| self.peek(distance).kind;
        let is_word = |distance| {
            self.file()[self.peek(distance).span.range()]
                .starts_with(|it: char| it.is_alphabetic() || it == '_')
        };
        let is_free = || !is_among_tokens || !self.is_used_in_productions();
        match self.la.kind {
            K::Patterns => is_word(1) && ahead(2) == K::Equals && is_free(),
            K::Mode if is_word(1) => match ahead(2) {
                K::Noskip | K::Extends => true,
                K::Tokens | K::Pragmas | K::Comments | K::Ignore => is_free(),
                _ => false,
            },
            K::Indentation => (1..4).all(is_word) && matches!(ahead(4), K::Dot | K::Outside),
            _ => false,
        }
    }

    /// Whether the next token is an option of the token that is being declared.
    pub(super) fn at_token_option(&self, is_literal: bool) -> bool {
        use TokenKind as K;
        let source = self.file();
        let gap = source.get(self.t.span.end..self.la.span.start).unwrap_or_default();
        match self.la.kind {
            K::Colon => true,
            K::Called | K::Invent | K::Description => self.peek(1).kind == K::String,
            K::Finish | K::Push | K::Set => self.peek(1).kind == K::LeftParen,
            _ if gap.contains('\n') => false,
            K::Ignorecase => self.options_reach_definition(),
            // Productions use this one as a marker too.
            K::Prefer => is_literal || self.options_reach_definition(),
            _ => (is_literal || self.options_reach_definition()) && !self.is_a_bare_token(),
        }
    }

    /// Whether the next token is the `NOT` of `NOT CONTEXT`, and not a set of that name.
    pub(super) fn at_not_context(&self) -> bool {
        &self.file()[self.la.span.range()] == "NOT"
            && self.peek(1).kind == TokenKind::Context
            && !self.state.reader.grammar.sets.iter().any(|set| set.name.text == "NOT")
    }

    fn options_reach_definition(&self) -> bool {
        use TokenKind as K;
        let is_word =
            |kind| matches!(kind, K::Soft | K::Prefer | K::Skip | K::More | K::Pop | K::Ignorecase);
        let next = (0..8).map(|distance| self.peek(distance).kind).find(|&kind| !is_word(kind));
        matches!(
            next,
            Some(K::Equals | K::Called | K::Invent | K::Description | K::Finish | K::Push | K::Set)
        )
    }

    /// Whether productions use the next word, and no other place can be its declaration.
    fn is_a_bare_token(&self) -> bool {
        let uses = self.state.word_uses.get_or_init(|| WordUses::of(self.file()));
        uses.in_productions.contains(&self.la.kind) && !uses.declared.contains(&self.la.kind)
    }

    fn is_used_in_productions(&self) -> bool {
        let uses = self.state.word_uses.get_or_init(|| WordUses::of(self.file()));
        uses.in_productions.contains(&self.la.kind)
    }
}

/// Where a file has the words that may be names.
#[derive(Default)]
pub struct WordUses {
    in_productions: Vec<TokenKind>,
    /// Those that begin a declaration beyond doubt.
    declared: Vec<TokenKind>,
}

impl WordUses {
    fn of(source: &str) -> WordUses {
        use TokenKind as K;
        let mut uses = WordUses::default();
        let (mut section, mut last, mut last_end) = (K::Eof, K::Eof, 0);
        let mut is_in_right_side = false;
        for token in tokens(source) {
            let begins_line = source[last_end..token.span.start].contains('\n');
            let list = match token.kind {
                K::Characters | K::Tokens | K::Pragmas | K::Productions => {
                    section = token.kind;
                    None
                }
                K::Equals | K::Dot => {
                    is_in_right_side = token.kind == K::Equals;
                    None
                }
                _ if section == K::Productions && is_in_right_side => {
                    Some(&mut uses.in_productions)
                }
                _ if is_in_right_side => None,
                _ if begins_line || matches!(last, K::Dot | K::Tokens | K::Productions) => {
                    Some(&mut uses.declared)
                }
                _ => None,
            };
            if let Some(list) = list.filter(|list| !list.contains(&token.kind)) {
                list.push(token.kind);
            }
            (last, last_end) = (token.kind, token.span.end);
        }
        uses
    }
}
