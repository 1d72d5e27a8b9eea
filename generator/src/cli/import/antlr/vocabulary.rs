//! The tokens that an ANTLR parser asks for, by name or by literal, and how productions spell them.

use std::collections::{BTreeMap, BTreeSet};

use super::patterns::only_literal;
use super::syntax::{Atom, File, Rule};
use crate::cli::import::Findings;
use crate::cli::import::comments::Comment;
use crate::cli::import::model::{Grammar, Item, Token};
use crate::cli::import::names::Names;
use crate::cli::import::pattern::Pattern;
use crate::source::{Span, Text};

#[derive(Default)]
pub struct Vocabulary<'a> {
    /// For a literal, the first lexer rule that is just that.
    pub rules: BTreeMap<&'a str, &'a str>,
    /// The names of the tokens that parser rules use, each with a place.
    pub wanted: BTreeMap<&'a str, Span>,
    /// Their literals that have no lexer rule.
    pub implicit: BTreeSet<&'a str>,
    /// The literals that Cocol would take for another token than their rule's.
    misleading: BTreeSet<&'a str>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(file: &'a File) -> Vocabulary<'a> {
        let mut vocabulary = Vocabulary::default();
        // ANTLR takes no literal for a rule that has options.
        for rule in
            file.lexer_rules.iter().filter(|it| !it.is_fragment && it.ignores_case.is_none())
        {
            if let Some(text) = only_literal(rule) {
                vocabulary.rules.entry(text).or_insert(&rule.name.text);
            }
        }
        for element in file.parser_rules.iter().flat_map(Rule::elements) {
            let name = match &element.atom {
                Atom::Name(name) if name != "EOF" && name.starts_with(char::is_uppercase) => name,
                Atom::Literal(text) => match vocabulary.rules.get(text.as_str()) {
                    Some(&rule) => rule,
                    None => {
                        vocabulary.implicit.insert(text);
                        continue;
                    }
                },
                _ => continue,
            };
            vocabulary.wanted.entry(name).or_insert(element.span);
        }
        vocabulary
    }

    pub fn literal(&self, text: &str, names: &Names) -> Item {
        match self.misleading.contains(text) {
            true => Item::Name(names.get(self.rules[text])),
            false => Item::Literal(text.to_owned()),
        }
    }

    /// A literal is safe if it is the only declaration of its rule's token, and no other has its text.
    pub fn find_misleading(&mut self, grammar: &Grammar, names: &Names) {
        let mut by_text: BTreeMap<String, Vec<&str>> = BTreeMap::new();
        let mut declarations: BTreeMap<&str, usize> = BTreeMap::new();
        for token in grammar.modes.iter().flat_map(|mode| &mode.tokens) {
            *declarations.entry(&token.name.text).or_default() += 1;
            if let Some(Pattern::Text(text)) = &token.body {
                by_text.entry(grammar.case.fold(text)).or_default().push(&token.name.text);
            }
        }
        for (text, rule) in &self.rules {
            let tokens = by_text.get(&grammar.case.fold(text)).map(Vec::as_slice);
            if !matches!(tokens, Some(&[only]) if only == names.get(rule) && declarations[only] == 1)
            {
                self.misleading.insert(text);
            }
        }
    }

    /// Declares, without a pattern, the tokens that the parser wants and never gets.
    pub fn declare_missing(
        &self,
        file: &File,
        grammar: &mut Grammar,
        names: &Names,
        findings: &mut Findings,
    ) {
        let tokens = grammar.modes.iter().flat_map(|mode| &mode.tokens);
        let declared: BTreeSet<String> = tokens.map(|token| token.name.text.clone()).collect();
        let missing = self.wanted.iter().filter(|(name, _)| !declared.contains(&names.get(name)));
        for (index, (name, &span)) in missing.enumerate() {
            let message = format!("no lexer rule gives the token `{name}` to the parser");
            let help = match file.declared_tokens.iter().any(|it| it.text == *name) {
                true => "it is declared without a pattern; what host code did is left to you",
                false => "it is declared without a pattern, and never appears, as in ANTLR",
            };
            findings.warning(span, message, help);
            let mut token = Token::new(Text { text: names.get(name), span }, None);
            if index == 0 {
                let remark = "Productions use these, but the scanner never gives them.";
                token.before.push(Comment::line(remark));
            }
            grammar.modes[0].tokens.push(token);
        }
    }
}
