//! The tree, built by peg. Each choice is settled by its first character, so nothing is parsed twice.

use std::borrow::Cow;

use super::{Value, string};

peg::parser! {
    pub grammar json() for str {
        pub rule document() -> Value<'input> = _ value:value() _ { value }

        rule value() -> Value<'input>
            = text:text() { Value::String(text) }
            / digits:$(number()) { Value::Number(digits.parse().unwrap()) }
            / "{" _ members:(member() ** comma()) _ "}" { Value::Object(members) }
            / "[" _ elements:(value() ** comma()) _ "]" { Value::Array(elements) }
            / "true" { Value::Bool(true) }
            / "false" { Value::Bool(false) }
            / "null" { Value::Null }

        rule member() -> (Cow<'input, str>, Value<'input>)
            = name:text() _ ":" _ value:value() { (name, value) }

        rule text() -> Cow<'input, str>
            = token:$(quiet! { "\"" ([^ '"' | '\\' | '\0'..='\x1f'] / escape())* "\"" }) { string(token) }

        rule escape()
            = "\\" (['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't'] / "u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>)

        rule number() = quiet! {
            "-"? ("0" / ['1'..='9'] ['0'..='9']*) ("." ['0'..='9']+)? (['e' | 'E'] ['+' | '-']? ['0'..='9']+)?
        }

        rule comma() = _ "," _

        rule _ = quiet! { [' ' | '\t' | '\r' | '\n']* }
    }
}
