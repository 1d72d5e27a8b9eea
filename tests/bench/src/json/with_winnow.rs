//! The tree, built by winnow as its page on performance advises: `dispatch!` in place of `alt`, runs
//! taken by `take_while`, and the cheapest error type.

use std::borrow::Cow;

use winnow::ascii::{digit1, multispace0};
use winnow::combinator::{delimited, dispatch, empty, fail, opt, peek, repeat, separated};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, one_of, take_while};

use super::{Value, string};

type Result<T> = std::result::Result<T, EmptyError>;

pub fn parse(source: &str) -> Option<Value<'_>> {
    delimited(multispace0, value, multispace0).parse(source).ok()
}

fn value<'src>(input: &mut &'src str) -> Result<Value<'src>> {
    dispatch! { peek(any);
        '"' => text.map(Value::String),
        '-' | '0'..='9' => number.map(Value::Number),
        '[' => delimited(('[', multispace0), separated(0.., value, comma), (multispace0, ']')).map(Value::Array),
        '{' => delimited(('{', multispace0), separated(0.., member, comma), (multispace0, '}')).map(Value::Object),
        't' => "true".map(|_| Value::Bool(true)),
        'f' => "false".map(|_| Value::Bool(false)),
        'n' => "null".map(|_| Value::Null),
        _ => fail,
    }
    .parse_next(input)
}

fn member<'src>(input: &mut &'src str) -> Result<(Cow<'src, str>, Value<'src>)> {
    let parts = (text, multispace0, ':', multispace0, value);
    parts.map(|(name, _, _, _, value)| (name, value)).parse_next(input)
}

fn comma(input: &mut &str) -> Result<()> {
    (multispace0, ',', multispace0).void().parse_next(input)
}

fn text<'src>(input: &mut &'src str) -> Result<Cow<'src, str>> {
    let plain = || take_while(0.., |it: char| it >= ' ' && it != '"' && it != '\\');
    let escaped = repeat::<_, _, (), _, _>(0.., ('\\', escape, plain()));
    ('"', plain(), escaped, '"').take().map(string).parse_next(input)
}

fn escape(input: &mut &str) -> Result<()> {
    dispatch! { any;
        '"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't' => empty,
        'u' => take_while(4, |it: char| it.is_ascii_hexdigit()).void(),
        _ => fail,
    }
    .parse_next(input)
}

fn number(input: &mut &str) -> Result<f64> {
    let whole = digit1.verify(|digits: &str| digits == "0" || !digits.starts_with('0'));
    let exponent = (one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1);
    (opt('-'), whole, opt(('.', digit1)), opt(exponent)).take().parse_to().parse_next(input)
}
