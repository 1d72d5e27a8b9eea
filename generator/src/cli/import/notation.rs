//! The notations that can be imported: their grammars, and how a file shows which one it is in.

use clap::ValueEnum;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Notation {
    /// ANTLR 4
    #[value(alias = "antlr4", alias = "g4")]
    Antlr,
    /// yacc and Bison
    #[value(alias = "bison")]
    Yacc,
    /// list = item { "," item } .
    #[value(alias = "ebnf")]
    Wirth,
    /// list = item, { ",", item } ;
    #[value(alias = "iso")]
    Bsi,
    /// <list> ::= <item> , <list> | ε
    #[allow(rustdoc::invalid_html_tags, reason = "this is the text of `--help`")]
    Bnf,
    /// list: item "," list.
    Inger,
    /// L → I , L | ε
    #[value(alias = "arrow")]
    Arrows,
}

impl Notation {
    /// For messages.
    pub fn name(self) -> &'static str {
        match self {
            Notation::Antlr => "ANTLR's notation",
            Notation::Yacc => "yacc's notation",
            Notation::Wirth => "Wirth's EBNF",
            Notation::Bsi => "the BSI's EBNF",
            Notation::Bnf => "BNF",
            Notation::Inger => "the Inger book's notation",
            Notation::Arrows => "the notation with arrows",
        }
    }

    /// The notation in Cocol, with the included files in their places.
    pub fn grammar(self) -> String {
        let grammar = match self {
            Notation::Antlr => include_str!("grammars/antlr.atg"),
            Notation::Yacc => include_str!("grammars/yacc.atg"),
            Notation::Wirth => include_str!("grammars/wirth.atg"),
            Notation::Bsi => include_str!("grammars/bsi.atg"),
            Notation::Bnf => include_str!("grammars/bnf.atg"),
            Notation::Inger => include_str!("grammars/inger.atg"),
            Notation::Arrows => include_str!("grammars/arrows.atg"),
        };
        grammar
            .replace("INCLUDE \"words.atg\"", include_str!("grammars/words.atg"))
            .replace("INCLUDE \"bare.atg\"", include_str!("grammars/bare.atg"))
            .replace("INCLUDE \"letters.atg\"", include_str!("grammars/letters.atg"))
    }

    /// The notations that `text` may be in, by how it begins. The likeliest comes first.
    pub fn guess(text: &str) -> &'static [Notation] {
        let mut rest = skip_comments(text);
        let is_in_name = |it: char| it.is_alphanumeric() || "_-'′’″".contains(it);
        let is_arrow = |text: &str| ["→", "⟶", "->", "-->"].iter().any(|it| text.starts_with(it));
        if rest.starts_with('%') {
            return &[Notation::Yacc];
        }
        if let Some((_, after)) = rest.strip_prefix('<').and_then(|it| it.split_once('>')) {
            let is_rule = is_arrow(after.trim_start()) || after.trim_start().starts_with("::=");
            return if is_rule { &[Notation::Bnf] } else { &[] };
        }

        let mut words = Vec::new();
        while rest.starts_with(is_in_name) && !is_arrow(rest) {
            let end =
                rest.char_indices().find(|&(at, it)| !is_in_name(it) || is_arrow(&rest[at..]));
            let word = &rest[..end.map_or(rest.len(), |(at, _)| at)];
            words.push(word);
            rest = skip_comments(&rest[word.len()..]);
        }
        match words[..] {
            [] => &[],
            [_] if is_arrow(rest) => &[Notation::Arrows],
            [_] if rest.starts_with("::=") => &[Notation::Wirth],
            [_] if rest.starts_with(':') => &[Notation::Inger],
            // Where both fit, the rules have no commas and the names no blanks.
            [_] if rest.starts_with('=') => &[Notation::Wirth, Notation::Bsi],
            _ if rest.starts_with('=') && !words.contains(&"COMPILER") => &[Notation::Bsi],
            ["grammar", ..] | ["lexer" | "parser", "grammar", ..] => &[Notation::Antlr],
            _ => &[],
        }
    }
}

pub fn skip_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let pairs = [("//", "\n"), ("/*", "*/"), ("(*", "*)")];
        let Some((opener, closer)) = pairs.iter().find(|it| text.starts_with(it.0)) else {
            return text;
        };
        text = text[opener.len()..].split_once(closer).map_or("", |(_, rest)| rest);
    }
}
