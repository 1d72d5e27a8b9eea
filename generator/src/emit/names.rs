//! The Rust names of tokens and productions. They never clash, whatever the grammar calls things.

use proc_macro2::Ident;
use quote::format_ident;

use crate::grammar::{Definition, Grammar, Lexicon};
use crate::sorted::SortedSet;
use crate::tables::wording::words;

pub struct Names {
    /// By terminal: its variant of `TokenKind`.
    pub kinds: Vec<Ident>,
    /// By production, in snake case.
    pub productions: Vec<String>,
}

impl Names {
    pub fn new(grammar: &Grammar) -> Names {
        let mut taken = SortedSet::default();
        let productions =
            grammar.productions.iter().map(|it| claim(&mut taken, snake_case(&it.name.text), ""));
        Names { kinds: kinds(&grammar.lexicon), productions: productions.collect() }
    }
}

pub fn snake_case(name: &str) -> String {
    // The name of a template's instance has its arguments in it.
    let parts = name.split(|it: char| !it.is_ascii_alphanumeric());
    let words: Vec<String> = parts.flat_map(words).map(str::to_ascii_lowercase).collect();
    if words.is_empty() { "underscore".to_owned() } else { words.join("_") }
}

/// A free name for a method: `type` gives `type_`.
pub fn method(taken: &mut SortedSet<String>, name: String) -> Ident {
    // syn knows the keywords up to edition 2021, and refuses a name that begins with a digit.
    let name = match name.starts_with(|it: char| it.is_ascii_digit()) {
        true => format!("_{name}"),
        false if name == "gen" || syn::parse_str::<Ident>(&name).is_err() => name + "_",
        false => name,
    };
    format_ident!("{}", claim(taken, name, ""))
}

/// Declared tokens choose first, then the built-in ones, then literals.
fn kinds(lexicon: &Lexicon) -> Vec<Ident> {
    let mut order: Vec<_> = lexicon.iter().collect();
    order.sort_by_key(|(_, it)| (it.name.is_none(), matches!(it.definition, Definition::BuiltIn)));
    let mut taken = SortedSet::from_iter(["Self".to_owned()]);
    let mut kinds = vec![String::new(); order.len()];
    for (id, terminal) in order {
        let (text, suffix) = match &terminal.name {
            Some(name) => (name.as_str(), "Token"),
            None => (terminal.literal().unwrap_or_default(), "Keyword"),
        };
        kinds[id.index()] = claim(&mut taken, camel_case(text), suffix);
    }
    kinds.iter().map(|kind| format_ident!("{kind}")).collect()
}

/// `name`, or else the first that is free of it with the suffix, and of that with a number from 2.
pub fn claim(taken: &mut SortedSet<String>, name: String, suffix: &str) -> String {
    let mut candidate = name.clone();
    for attempt in 1.. {
        if taken.insert(candidate.clone()) {
            break;
        }
        candidate = if attempt == 1 {
            format!("{name}{suffix}")
        } else {
            format!("{name}{suffix}{attempt}")
        };
    }
    candidate
}

/// Words are capitalised, and other characters named: `#if` gives `HashIf`.
pub fn camel_case(mut text: &str) -> String {
    let mut name = String::new();
    let has_words = text.contains(|it: char| it.is_ascii_alphanumeric());
    while let Some(first) = text.chars().next() {
        let in_word = |it: char| it.is_ascii_alphanumeric() || it == '_' && has_words;
        let length = text.find(|it| !in_word(it)).unwrap_or(text.len());
        for word in words(&text[..length]) {
            name += &(word[..1].to_ascii_uppercase() + &word[1..].to_ascii_lowercase());
        }
        if length == 0 {
            name += &mark_name(first)
                .map_or_else(|| format!("U{:04X}", u32::from(first)), str::to_owned);
        }
        text = &text[length.max(first.len_utf8())..];
    }
    if name.starts_with(|it: char| it.is_ascii_alphabetic()) {
        name
    } else {
        format!("Digits{name}")
    }
}

fn mark_name(mark: char) -> Option<&'static str> {
    Some(match mark {
        '\t' => "Tab",
        '\n' => "Newline",
        '\r' => "CarriageReturn",
        ' ' => "Space",
        '!' => "Bang",
        '"' => "Quote",
        '#' => "Hash",
        '$' => "Dollar",
        '%' => "Percent",
        '&' => "Ampersand",
        '\'' => "Apostrophe",
        '(' => "LeftParen",
        ')' => "RightParen",
        '*' => "Star",
        '+' => "Plus",
        ',' => "Comma",
        '-' => "Minus",
        '.' => "Dot",
        '/' => "Slash",
        ':' => "Colon",
        ';' => "Semicolon",
        '<' => "Less",
        '=' => "Equals",
        '>' => "Greater",
        '?' => "Question",
        '@' => "At",
        '[' => "LeftBracket",
        '\\' => "Backslash",
        ']' => "RightBracket",
        '^' => "Caret",
        '_' => "Underscore",
        '`' => "Backtick",
        '{' => "LeftBrace",
        '|' => "Bar",
        '}' => "RightBrace",
        '~' => "Tilde",
        _ => return None,
    })
}
