//! The tree, built from pest's pairs. Tokens are atomic, and rules that the tree does not need are silent.

use pest::Parser;
use pest::iterators::Pair;

use super::{Value, string};

#[derive(pest_derive::Parser)]
#[grammar_inline = r#"
    document   = _{ SOI ~ value ~ EOI }
    value      = _{ text | number | object | array | yes | no | null }
    object     =  { "{" ~ (member ~ ("," ~ member)*)? ~ "}" }
    member     = _{ text ~ ":" ~ value }
    array      =  { "[" ~ (value ~ ("," ~ value)*)? ~ "]" }
    text       = @{ "\"" ~ (' '..'!' | '#'..'[' | ']'..'\u{10ffff}' | escape)* ~ "\"" }
    escape     = _{ "\\" ~ ("\"" | "\\" | "/" | "b" | "f" | "n" | "r" | "t" | "u" ~ ASCII_HEX_DIGIT{4}) }
    number     = @{ "-"? ~ ("0" | ASCII_NONZERO_DIGIT ~ ASCII_DIGIT*) ~ ("." ~ ASCII_DIGIT+)? ~ exponent? }
    exponent   = _{ ^"e" ~ ("+" | "-")? ~ ASCII_DIGIT+ }
    yes        =  { "true" }
    no         =  { "false" }
    null       =  { "null" }
    WHITESPACE = _{ " " | "\n" | "\t" | "\r" }
"#]
struct Json;

pub fn parse(source: &str) -> Option<Value<'_>> {
    Json::parse(Rule::document, source).ok()?.next().map(value)
}

fn value(pair: Pair<'_, Rule>) -> Value<'_> {
    match pair.as_rule() {
        Rule::text => Value::String(string(pair.as_str())),
        Rule::number => Value::Number(pair.as_str().parse().unwrap()),
        Rule::array => Value::Array(pair.into_inner().map(value).collect()),
        Rule::object => {
            let mut parts = pair.into_inner();
            let member = || Some((string(parts.next()?.as_str()), value(parts.next()?)));
            Value::Object(std::iter::from_fn(member).collect())
        }
        Rule::yes => Value::Bool(true),
        Rule::no => Value::Bool(false),
        _ => Value::Null,
    }
}
