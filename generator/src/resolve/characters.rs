//! Evaluates character sets. Under `IGNORECASE` each part of a set holds both cases.

use std::sync::Arc;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use super::names;
use crate::diagnostic::{Code, Diagnostic};
use crate::sorted::SortedMap;
use crate::source::{Span, Text};
use crate::syntax::{self, BasicSet, CharacterSet, Sign};

pub struct Characters<'a> {
    syntax: &'a syntax::Grammar,
    sets: SortedMap<&'a str, (Span, Arc<ClassUnicode>)>,
    ignores_case: bool,
}

impl<'a> Characters<'a> {
    pub fn new(
        syntax: &'a syntax::Grammar,
        ignores_case: bool,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Characters<'a> {
        let mut characters = Characters { syntax, sets: SortedMap::default(), ignores_case };
        for syntax::SetDeclaration { name, set } in &syntax.sets {
            let known = diagnostics.len();
            let mut set = characters.evaluate(set, diagnostics);
            if set.ranges().is_empty() && diagnostics.len() == known {
                let message = format!("the character set `{}` is empty", name.text);
                diagnostics.push(Diagnostic::new(Code::EmptyToken, name.span, message));
            }
            if set.ranges().is_empty() {
                set = stand_in(name.span);
            }
            match characters.sets.get(name.text.as_str()) {
                Some(&(first, _)) => diagnostics.push(names::duplicate(name, first)),
                None => drop(characters.sets.insert(&name.text, (name.span, Arc::new(set)))),
            }
        }
        characters
    }

    pub fn evaluate(&self, set: &CharacterSet, diagnostics: &mut Vec<Diagnostic>) -> ClassUnicode {
        let mut class = ClassUnicode::empty();
        for (sign, basic) in set {
            let part = self.basic(basic, diagnostics);
            match sign {
                Sign::Plus => class.union(&part),
                Sign::Minus => class.difference(&part),
            }
        }
        class
    }

    /// Where the set of this name is declared, if it is.
    pub fn declaration(&self, name: &str) -> Option<Span> {
        self.sets.get(name).map(|&(span, _)| span)
    }

    pub fn named(&self, name: &Text, diagnostics: &mut Vec<Diagnostic>) -> Arc<ClassUnicode> {
        if let Some((_, set)) = self.sets.get(name.text.as_str()) {
            return set.clone();
        }
        let is_token = |token: &syntax::TokenDeclaration| matches!(&token.symbol, syntax::Symbol::Name(it) if it.text == name.text);
        let declares = |code: &Text| {
            code.text.split('=').any(|it| it.split_whitespace().last() == Some(&name.text))
        };
        let patterns = self.syntax.patterns.iter().map(|pattern| pattern.name.text.as_str());
        let known = self.sets.keys().copied().chain(patterns).filter(|known| *known != name.text);
        let diagnostic = names::undefined(name, "character set", known);
        diagnostics.push(if self.syntax.sets.iter().any(|set| set.name.text == name.text) {
            diagnostic.help("a set must be declared before another uses it")
        } else if self.syntax.tokens.iter().any(is_token)
            || self.syntax.patterns.iter().any(|pattern| pattern.name.text == name.text)
        {
            diagnostic.help("only a set of single characters can stand here")
        } else if self.syntax.items.iter().any(declares) {
            diagnostic
                .help("what stands before the first section is host code; is `CHARACTERS` missing?")
        } else {
            diagnostic
        });
        Arc::new(stand_in(name.span))
    }

    pub fn of(&self, characters: impl Iterator<Item = char>) -> ClassUnicode {
        self.folded(ClassUnicode::new(characters.map(|it| ClassUnicodeRange::new(it, it))))
    }

    fn basic(&self, basic: &BasicSet, diagnostics: &mut Vec<Diagnostic>) -> ClassUnicode {
        let class = match basic {
            BasicSet::Name(name) => return Arc::unwrap_or_clone(self.named(name, diagnostics)),
            BasicSet::Characters(text) => return self.of(text.text.chars()),
            BasicSet::Any => return ClassUnicode::new([ClassUnicodeRange::new('\0', char::MAX)]),
            BasicSet::Range(first, last) => range(first, last),
            BasicSet::Property(name) => property(name),
        };
        class.map(|class| self.folded(class)).unwrap_or_else(|error| {
            diagnostics.push(*error);
            ClassUnicode::empty()
        })
    }

    fn folded(&self, mut class: ClassUnicode) -> ClassUnicode {
        if self.ignores_case {
            class.case_fold_simple();
        }
        class
    }
}

/// A private-use character in place of a faulty set, so that its tokens cause no further errors.
pub fn stand_in(span: Span) -> ClassUnicode {
    let character = char::from_u32(0xf0000 + (span.start % 0xfff0) as u32).unwrap_or(char::MAX);
    ClassUnicode::new([ClassUnicodeRange::new(character, character)])
}

fn range(first: &Text, last: &Text) -> Result<ClassUnicode, Box<Diagnostic>> {
    let bound = |text: &Text| {
        let message = "each end of a range is one character";
        text.text
            .parse::<char>()
            .map_err(|_| Diagnostic::new(Code::Misuse, text.span, message).into())
    };
    match (bound(first), bound(last)) {
        (Ok(low), Ok(high)) if low <= high => {
            Ok(ClassUnicode::new([ClassUnicodeRange::new(low, high)]))
        }
        (Ok(low), Ok(high)) => {
            let message = format!("this range is empty: {low:?} comes after {high:?}");
            Err(Diagnostic::new(Code::Misuse, first.span.to(last.span), message).into())
        }
        (Err(error), _) | (_, Err(error)) => Err(error),
    }
}

fn property(name: &Text) -> Result<ClassUnicode, Box<Diagnostic>> {
    match regex_syntax::parse(&format!("\\p{{{}}}", name.text)).map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => Ok(class),
        Ok(HirKind::Literal(only)) => {
            let characters = String::from_utf8_lossy(&only.0).into_owned();
            Ok(ClassUnicode::new(characters.chars().map(|it| ClassUnicodeRange::new(it, it))))
        }
        _ => {
            let message = format!("`{}` is no Unicode property", name.text);
            let help = "there are general categories such as `Lu`, scripts such as `Greek`, and binary properties such as `XID_Start`";
            Err(Diagnostic::new(Code::Undefined, name.span, message).help(help).into())
        }
    }
}
