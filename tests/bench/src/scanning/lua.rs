//! The tokens of `lua.atg`, for logos.

use logos::{Filter, Lexer, Logos};

#[rustfmt::skip]
#[derive(Clone, Copy, Logos)]
#[logos(subpattern escape = r#"\\([abfnrtv\\"'\n\r0-9]|\r\n|\n\r|z[ \t\n\v\f\r]*|x[0-9a-fA-F]{2}|u\{[0-9a-fA-F]+\})"#)]
#[logos(skip r"[ \t\n\v\f\r]+")]
#[logos(skip(r"--([^\[\r\n][^\r\n]*|\[=*([^\[=\r\n][^\r\n]*)?)?", allow_greedy = true))]
pub enum Token {
    #[regex(r"--\[=*\[", long_comment)] LongComment,
    #[regex(r"\[=*\[", long_bracket)] LongString,
    #[regex(r"[A-Za-z_][A-Za-z_0-9]*")] Name,
    #[regex(r"([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    #[regex(r"0[xX]([0-9a-fA-F]+(\.[0-9a-fA-F]*)?|\.[0-9a-fA-F]+)([pP][+-]?[0-9]+)?")] Number,
    #[regex(r#""([^"\\\r\n]|(?&escape))*""#)]
    #[regex(r"'([^'\\\r\n]|(?&escape))*'")] String,
    #[token("and")] And,
    #[token("break")] Break,
    #[token("do")] Do,
    #[token("else")] Else,
    #[token("elseif")] Elseif,
    #[token("end")] End,
    #[token("false")] False,
    #[token("for")] For,
    #[token("function")] Function,
    #[token("goto")] Goto,
    #[token("if")] If,
    #[token("in")] In,
    #[token("local")] Local,
    #[token("nil")] Nil,
    #[token("not")] Not,
    #[token("or")] Or,
    #[token("repeat")] Repeat,
    #[token("return")] Return,
    #[token("then")] Then,
    #[token("true")] True,
    #[token("until")] Until,
    #[token("while")] While,
    #[token("..")] Concatenate,
    #[token("...")] Dots,
    #[token("//")] FloorDivide,
    #[token("::")] Label,
    #[token("<<")] ShiftLeft,
    #[token("<=")] AtMost,
    #[token("==")] Equal,
    #[token(">=")] AtLeast,
    #[token(">>")] ShiftRight,
    #[token("~=")] Unequal,
    #[token("#")] Length,
    #[token("%")] Percent,
    #[token("&")] Ampersand,
    #[token("(")] LeftParen,
    #[token(")")] RightParen,
    #[token("*")] Star,
    #[token("+")] Plus,
    #[token(",")] Comma,
    #[token("-")] Minus,
    #[token(".")] Dot,
    #[token("/")] Slash,
    #[token(":")] Colon,
    #[token(";")] Semicolon,
    #[token("<")] Less,
    #[token("=")] Assign,
    #[token(">")] Greater,
    #[token("[")] LeftBracket,
    #[token("]")] RightBracket,
    #[token("^")] Caret,
    #[token("{")] LeftBrace,
    #[token("|")] Bar,
    #[token("}")] RightBrace,
    #[token("~")] Tilde,
}

impl From<Token> for usize {
    fn from(token: Token) -> usize {
        token as usize
    }
}

/// Finds the `]==]` that closes `[==[`.
fn long_bracket(lexer: &mut Lexer<Token>) -> bool {
    let closer = lexer.slice().trim_start_matches('-').replace('[', "]");
    lexer.remainder().find(&closer).map(|at| lexer.bump(at + closer.len())).is_some()
}

fn long_comment(lexer: &mut Lexer<Token>) -> Filter<()> {
    if long_bracket(lexer) { Filter::Skip } else { Filter::Emit(()) }
}
