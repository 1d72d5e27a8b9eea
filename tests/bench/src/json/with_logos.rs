//! A recogniser in recursive descent over a logos lexer. It stops at the first error, and limits
//! nesting as a generated parser does.

use logos::{Lexer, Logos};

const DEPTH_LIMIT: u32 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Logos)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token {
    #[regex(r#""([^"\\\x00-\x1F]|\\(["\\/bfnrt]|u[0-9a-fA-F]{4}))*""#)]
    String,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
    #[token("[")]
    LeftBracket,
    #[token("]")]
    RightBracket,
    #[token("{")]
    LeftBrace,
    #[token("}")]
    RightBrace,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
}

pub fn recognise(source: &str) -> bool {
    let lexer = &mut Token::lexer(source);
    next(lexer).and_then(|first| value(lexer, first, 0)).is_some() && lexer.next().is_none()
}

fn value(lexer: &mut Lexer<Token>, first: Token, depth: u32) -> Option<()> {
    match first {
        Token::String | Token::Number | Token::True | Token::False | Token::Null => Some(()),
        Token::LeftBracket if depth < DEPTH_LIMIT => {
            list(lexer, Token::RightBracket, |lexer, first| value(lexer, first, depth + 1))
        }
        Token::LeftBrace if depth < DEPTH_LIMIT => list(lexer, Token::RightBrace, |lexer, name| {
            if name != Token::String || next(lexer)? != Token::Colon {
                return None;
            }
            let first = next(lexer)?;
            value(lexer, first, depth + 1)
        }),
        _ => None,
    }
}

fn list(
    lexer: &mut Lexer<Token>,
    closer: Token,
    element: impl Fn(&mut Lexer<Token>, Token) -> Option<()>,
) -> Option<()> {
    let mut first = next(lexer)?;
    if first == closer {
        return Some(());
    }
    loop {
        element(lexer, first)?;
        match next(lexer)? {
            Token::Comma => first = next(lexer)?,
            last => return (last == closer).then_some(()),
        }
    }
}

#[inline]
fn next(lexer: &mut Lexer<Token>) -> Option<Token> {
    lexer.next()?.ok()
}
