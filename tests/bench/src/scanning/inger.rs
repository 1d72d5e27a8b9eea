//! The tokens of `inger.atg`, for logos.

use logos::{FilterResult, Lexer, Logos};

#[rustfmt::skip]
#[derive(Clone, Copy, Logos)]
#[logos(skip r"[ \t\n\v\f\r]+")]
#[logos(skip(r"//[^\r\n]*", allow_greedy = true))]
pub enum Token {
    #[token("/*", nested_comment)] Comment,
    #[regex(r"[A-Za-z_][A-Za-z_0-9]*")] Name,
    #[regex(r"[0-9][A-Za-z_0-9]*")] Integer,
    #[regex(r"([0-9]+\.|[0-9]*\.[0-9]+)([eE][+-]?[0-9]+)?")] Real,
    #[regex(r"'([^\\\r\n]|\\[^\r\n])[^\\\r\n']*'|''")] Character,
    #[regex(r#""([^"\\\r\n]|\\[^\r\n])*""#)] String,
    #[token("bool")] Bool,
    #[token("break")] Break,
    #[token("case")] Case,
    #[token("char")] Char,
    #[token("continue")] Continue,
    #[token("default")] Default,
    #[token("do")] Do,
    #[token("else")] Else,
    #[token("extern")] Extern,
    #[token("false")] False,
    #[token("float")] Float,
    #[token("goto_considered_harmful")] Goto,
    #[token("if")] If,
    #[token("int")] Int,
    #[token("label")] Label,
    #[token("module")] Module,
    #[token("return")] Return,
    #[token("start")] Start,
    #[token("switch")] Switch,
    #[token("true")] True,
    #[token("untyped")] Untyped,
    #[token("void")] Void,
    #[token("while")] While,
    #[token("#import")] Import,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token("->")] Arrow,
    #[token("...")] Dots,
    #[token(",")] Comma,
    #[token("[")] LeftBracket,
    #[token("]")] RightBracket,
    #[token("{")] LeftBrace,
    #[token("}")] RightBrace,
    #[token("(")] LeftParen,
    #[token(")")] RightParen,
    #[token("=")] Assign,
    #[token("*")] Star,
    #[token("-")] Minus,
    #[token("!")] Bang,
    #[token("+")] Plus,
    #[token("~")] Tilde,
    #[token("&")] Ampersand,
    #[token("/")] Slash,
    #[token("%")] Percent,
    #[token("<<")] ShiftLeft,
    #[token(">>")] ShiftRight,
    #[token("<")] Less,
    #[token("<=")] AtMost,
    #[token(">")] Greater,
    #[token(">=")] AtLeast,
    #[token("==")] Equal,
    #[token("!=")] Unequal,
    #[token("^")] Caret,
    #[token("|")] Bar,
    #[token("&&")] And,
    #[token("||")] Or,
    #[token("?")] Question,
}

impl From<Token> for usize {
    fn from(token: Token) -> usize {
        token as usize
    }
}

fn nested_comment(lexer: &mut Lexer<Token>) -> FilterResult<(), ()> {
    let (mut rest, mut depth) = (lexer.remainder().as_bytes(), 1);
    while depth > 0 {
        (rest, depth) = match rest {
            [b'*', b'/', rest @ ..] => (rest, depth - 1),
            [b'/', b'*', rest @ ..] => (rest, depth + 1),
            [_, rest @ ..] => (rest, depth),
            [] => return FilterResult::Error(()),
        };
    }
    lexer.bump(lexer.remainder().len() - rest.len());
    FilterResult::Skip
}
