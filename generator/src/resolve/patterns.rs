//! Turns the right-hand sides of tokens into expressions over sets, and comment delimiters into text.
//! A named pattern is written out where it is used, unless it uses itself.

use std::cell::OnceCell;

use regex_syntax::hir::ClassUnicode;

use super::characters::Characters;
use super::names;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Comment, Pattern, Regex};
use crate::sorted::SortedMap;
use crate::source::{Span, Text};
use crate::syntax::{self, BasicSet, CommentDeclaration, Repetition, Sign, Symbol};
use crate::syntax::{TokenFactor, TokenTerm};

/// How many factors all named patterns may come to when written out, and how deeply they may nest.
const MOST_FACTORS: usize = 200_000;
const MOST_NAMES: usize = 100;

pub struct Patterns<'a> {
    syntax: &'a syntax::Grammar,
    characters: &'a Characters<'a>,
    /// The sets for a token that ignores case by itself.
    folded: OnceCell<Characters<'a>>,
    /// The patterns, and the first right-hand side of each token.
    named: SortedMap<&'a str, (&'a Text, &'a [TokenTerm])>,
    /// The names that use themselves, each with whether it ignores case.
    recursive: Vec<(&'a str, bool)>,
    /// Each name as it was first written out, with and without case.
    written: SortedMap<(&'a str, bool), Regex>,
    factors: usize,
    /// One fault shows at each use of its pattern, so these are sifted at the end.
    diagnostics: Vec<Diagnostic>,
    scope: Scope<'a>,
}

/// What holds within one token or recursive pattern.
#[derive(Default)]
struct Scope<'a> {
    ignores_case: bool,
    /// The names that are being written out.
    open: Vec<&'a str>,
    /// The capture of the innermost of those.
    capture: Option<&'a Text>,
}

impl<'a> Patterns<'a> {
    pub fn new(syntax: &'a syntax::Grammar, characters: &'a Characters<'a>) -> Patterns<'a> {
        let (mut named, mut diagnostics) = (SortedMap::default(), Vec::new());
        for syntax::PatternDeclaration { name, terms } in &syntax.patterns {
            let (first, _) = *named.entry(name.text.as_str()).or_insert((name, &terms[..]));
            let first = characters.declaration(&name.text).unwrap_or(first.span);
            if first != name.span {
                diagnostics.push(names::duplicate(name, first));
            }
        }
        for token in &syntax.tokens {
            if let (Symbol::Name(name), Some(terms)) = (&token.symbol, &token.terms) {
                named.entry(name.text.as_str()).or_insert((name, &terms[..]));
            }
        }
        Patterns {
            syntax,
            characters,
            folded: OnceCell::new(),
            named,
            recursive: Vec::new(),
            written: SortedMap::default(),
            factors: 0,
            diagnostics,
            scope: Scope::default(),
        }
    }

    /// One pattern for each `CONTEXT` at which the token can end, and one for all the rest.
    pub fn token(&mut self, terms: &'a [TokenTerm], ignores_case: bool) -> Vec<Pattern> {
        self.scope = Scope { ignores_case, ..Scope::default() };
        let (plain, mut patterns) = self.endings(terms);
        patterns.extend(plain.map(|text| Pattern { text, context: None }));
        patterns
    }

    /// The recursive patterns, once all tokens are resolved.
    pub fn finish(mut self, diagnostics: &mut Vec<Diagnostic>) -> Vec<Regex> {
        let mut bodies = Vec::new();
        while let Some(&(name, ignores_case)) = self.recursive.get(bodies.len()) {
            self.scope = Scope { ignores_case, open: vec![name], capture: None };
            bodies.push(self.alternation(self.named[name].1));
        }
        for index in left_recursive(&bodies) {
            let name = self.named[self.recursive[index].0].0;
            let message = format!("the pattern `{}` begins with itself", name.text);
            let diagnostic = Diagnostic::new(Code::LeftRecursion, name.span, message);
            self.diagnostics.push(diagnostic.help("write `b { a }` for `p = p a | b.`"));
        }
        // A pattern that nothing uses is checked too.
        for declaration in &self.syntax.patterns {
            self.scope = Scope { open: vec![&declaration.name.text], ..Scope::default() };
            self.alternation(&declaration.terms);
        }
        self.diagnostics.sort_by_cached_key(|diagnostic| diagnostic.span.start);
        self.diagnostics.dedup_by(|one, other| one.span == other.span && one.code == other.code);
        diagnostics.append(&mut self.diagnostics);
        bodies
    }

    pub fn comment(&mut self, declaration: &'a CommentDeclaration) -> Option<Comment> {
        let &CommentDeclaration { nested, span, .. } = declaration;
        self.scope = Scope::default();
        let known = self.diagnostics.len();
        let closer = self.alternation(&declaration.closer);
        let opener = self.alternation(&declaration.opener);
        if self.diagnostics.len() > known {
            return None;
        }
        let opener = self.delimiter(&declaration.opener, &opener, span)?;
        if self.is_line_end(&closer) {
            return Some(Comment { opener, closer: None, nested: false, span });
        }
        let closer = self.delimiter(&declaration.closer, &closer, span)?;
        Some(Comment { opener, closer: Some(closer), nested, span })
    }

    /// What `terms` match without a context that must follow, if anything, and with each.
    fn endings(&mut self, terms: &'a [TokenTerm]) -> (Option<Regex>, Vec<Pattern>) {
        let (mut plain, mut patterns) = (Vec::new(), Vec::new());
        for term in terms {
            if let Some(context) = required_context(term) {
                let (text, context) = (self.sequence(&term.factors), self.alternation(context));
                patterns.push(Pattern { text, context: Some(context) });
                continue;
            }
            let brackets = last_brackets_with_context(&term.factors);
            let Some((at, repetition, inner)) = brackets.filter(|_| term.context.is_none()) else {
                plain.push(self.term(term));
                continue;
            };
            let start = self.sequence(&term.factors[..at]);
            let (middle, with_context) = self.endings(inner);
            let rest = self.sequence(&term.factors[at + 1..]);
            patterns.extend(with_context.into_iter().map(|ending| Pattern {
                text: Regex::sequence(vec![start.clone(), ending.text]),
                context: ending.context,
            }));
            let nothing = (repetition == Repetition::Optional).then(|| Regex::sequence(Vec::new()));
            let middles: Vec<Regex> = middle.into_iter().chain(nothing).collect();
            if !middles.is_empty() {
                plain.push(Regex::sequence(vec![start, Regex::choice(middles), rest]));
            }
        }
        ((!plain.is_empty()).then(|| Regex::choice(plain)), patterns)
    }

    fn delimiter(&mut self, terms: &[TokenTerm], pattern: &Regex, span: Span) -> Option<String> {
        let text = self.only_text(pattern).filter(|text| !text.is_empty() && terms.len() == 1);
        if text.is_none() {
            let message = "a comment's opener and closer are each one fixed text that is not empty";
            let help = "declare a comment for each pair, or describe it as a token marked `SKIP`";
            self.diagnostics.push(Diagnostic::new(Code::Misuse, span, message).help(help));
        }
        text
    }

    /// The one text that `pattern` matches, case aside if that is ignored.
    fn only_text(&self, pattern: &Regex) -> Option<String> {
        match pattern {
            Regex::Sequence(parts) => parts.iter().map(|part| self.only_text(part)).collect(),
            Regex::Set(set) => {
                let first = set.ranges().first()?.start();
                (**set == self.characters.of([first].into_iter())).then(|| first.to_string())
            }
            _ => None,
        }
    }

    /// Whether it is one line end, however that is spelled.
    fn is_line_end(&self, pattern: &Regex) -> bool {
        let has_others = |set: &ClassUnicode| {
            set.iter().any(|range| range.start() != range.end() || !"\r\n".contains(range.start()))
        };
        match self.only_text(pattern) {
            Some(text) => matches!(&*text, "\n" | "\r" | "\r\n"),
            None => {
                pattern.is_regular()
                    && !pattern.matches("")
                    && !pattern.has(&|part| matches!(part, Regex::Set(set) if has_others(set)))
            }
        }
    }

    fn alternation(&mut self, terms: &'a [TokenTerm]) -> Regex {
        Regex::choice(terms.iter().map(|term| self.term(term)).collect())
    }

    /// As in Coco/R, a context that the token goes on after is part of it.
    fn term(&mut self, term: &'a TokenTerm) -> Regex {
        let text = self.sequence(&term.factors);
        let Some(terms) = &term.context else { return text };
        let mut context = self.alternation(terms);
        if term.is_context_negated {
            if context.has(&|part| matches!(part, Regex::Call(_) | Regex::Again)) {
                let message = "`NOT CONTEXT` can hold neither a recursive pattern nor a capture";
                let span = first_span(&terms[0].factors[0]);
                self.diagnostics.push(Diagnostic::new(Code::Misuse, span, message));
                return text;
            }
            context = Regex::unless(context);
        }
        Regex::sequence(vec![text, context])
    }

    fn sequence(&mut self, factors: &'a [TokenFactor]) -> Regex {
        Regex::sequence(factors.iter().map(|factor| self.factor(factor)).collect())
    }

    fn factor(&mut self, factor: &'a TokenFactor) -> Regex {
        match factor {
            TokenFactor::Symbol(Symbol::Name(name)) => self.name(name),
            TokenFactor::Symbol(Symbol::Literal(literal)) => {
                let sets = self.sets();
                let characters = literal.text.chars().map(|it| sets.of([it].into_iter()));
                Regex::sequence(characters.map(Regex::set).collect())
            }
            TokenFactor::Set(set, _) => {
                let mut diagnostics = Vec::new();
                let set = self.sets().evaluate(set, &mut diagnostics);
                self.diagnostics.append(&mut diagnostics);
                Regex::set(set)
            }
            TokenFactor::Group(Repetition::Once, terms) => self.alternation(terms),
            TokenFactor::Group(repetition, terms) | TokenFactor::Lazy(repetition, terms) => {
                Regex::Repeat {
                    repetition: *repetition,
                    is_lazy: matches!(factor, TokenFactor::Lazy(..)),
                    inner: Box::new(self.alternation(terms)),
                }
            }
            TokenFactor::Capture(name, inner) => {
                let inner = self.factor(inner);
                if self.scope.capture.is_some_and(|first| first.text != name.text) {
                    self.refuse_second_capture(name);
                }
                self.scope.capture = Some(name);
                Regex::Capture(Box::new(inner))
            }
        }
    }

    fn name(&mut self, name: &'a Text) -> Regex {
        if self.scope.capture.is_some_and(|capture| capture.text == name.text) {
            return Regex::Again;
        }
        let is_set = self.characters.declaration(&name.text).is_some();
        let Some(&(_, terms)) = self.named.get(name.text.as_str()).filter(|_| !is_set) else {
            let mut diagnostics = Vec::new();
            let regex = if name.text == "EOF" && !is_set {
                let any =
                    self.sets().evaluate(&vec![(Sign::Plus, BasicSet::Any)], &mut diagnostics);
                Regex::unless(Regex::set(any))
            } else {
                Regex::Set(self.sets().named(name, &mut diagnostics))
            };
            self.diagnostics.append(&mut diagnostics);
            return regex;
        };
        let key = (name.text.as_str(), self.scope.ignores_case);
        if let Some(index) = self.recursive.iter().position(|known| *known == key) {
            return Regex::Call(index);
        } else if self.scope.open.contains(&key.0) {
            self.recursive.push(key);
            return Regex::Call(self.recursive.len() - 1);
        } else if self.factors > MOST_FACTORS || self.scope.open.len() >= MOST_NAMES {
            return self.too_large(name);
        }
        if !self.written.contains_key(&key) {
            let capture = self.scope.capture.take();
            self.scope.open.push(key.0);
            let regex = self.alternation(terms);
            self.scope.open.pop();
            self.scope.capture = capture;
            self.written.insert(key, regex);
        }
        let regex = self.written[&key].clone();
        if regex.has(&|part| matches!(part, Regex::Capture(_))) {
            self.refuse_second_capture(name);
        }
        self.factors += regex.size();
        regex
    }

    fn refuse_second_capture(&mut self, second: &Text) {
        if let Some(first) = self.scope.capture {
            let diagnostic = Diagnostic::new(Code::Misuse, second.span, "a token has one capture");
            self.diagnostics.push(diagnostic.label(first.span, "the first is here"));
        }
    }

    fn too_large(&mut self, name: &Text) -> Regex {
        if !self.diagnostics.iter().any(|diagnostic| diagnostic.code == Code::Limit) {
            let message = format!(
                "the patterns are too large when written out: the limit is {MOST_FACTORS} parts, \
                 and {MOST_NAMES} names within each other"
            );
            self.diagnostics.push(Diagnostic::new(Code::Limit, name.span, message));
        }
        // As a capture it keeps what has been written out so far from the DFA.
        Regex::Capture(Box::new(Regex::set(super::characters::stand_in(name.span))))
    }

    fn sets(&self) -> &Characters<'a> {
        if !self.scope.ignores_case {
            return self.characters;
        }
        self.folded.get_or_init(|| Characters::new(self.syntax, true, &mut Vec::new()))
    }
}

fn required_context(term: &TokenTerm) -> Option<&[TokenTerm]> {
    term.context.as_deref().filter(|_| !term.is_context_negated)
}

/// Brackets that hold a `CONTEXT`, and after which only options and loops stand.
fn last_brackets_with_context(
    factors: &[TokenFactor],
) -> Option<(usize, Repetition, &[TokenTerm])> {
    for (at, factor) in factors.iter().enumerate().rev() {
        let TokenFactor::Group(repetition, inner) = factor else { break };
        let has_context = |term: &TokenTerm| {
            required_context(term).is_some() || last_brackets_with_context(&term.factors).is_some()
        };
        match repetition {
            Repetition::Repeated => {}
            _ if inner.iter().any(has_context) => return Some((at, *repetition, inner)),
            Repetition::Optional => {}
            Repetition::Once => break,
        }
    }
    None
}

fn first_span(factor: &TokenFactor) -> Span {
    match factor {
        TokenFactor::Symbol(symbol) => symbol.span(),
        TokenFactor::Set(_, text) | TokenFactor::Capture(text, _) => text.span,
        TokenFactor::Group(_, terms) | TokenFactor::Lazy(_, terms) => {
            first_span(&terms[0].factors[0])
        }
    }
}

/// Those of `bodies` that can call themselves before they have read anything.
fn left_recursive(bodies: &[Regex]) -> Vec<usize> {
    /// Whether `regex` can be empty. It adds the calls that can come first to `calls`.
    fn begin(regex: &Regex, nullable: &[bool], calls: &mut Vec<usize>) -> bool {
        match regex {
            Regex::Set(_) => false,
            Regex::Again | Regex::Unless(_) => true,
            Regex::Call(index) => {
                calls.push(*index);
                nullable[*index]
            }
            Regex::Sequence(_) | Regex::Capture(_) => {
                regex.parts().iter().all(|part| begin(part, nullable, calls))
            }
            Regex::Choice(_) | Regex::Repeat { .. } => {
                let empty = regex.parts().iter().filter(|part| begin(part, nullable, calls));
                empty.count() > 0 || matches!(regex, Regex::Repeat { .. })
            }
        }
    }
    let mut nullable = vec![false; bodies.len()];
    while let Some(index) = (0..bodies.len())
        .find(|&index| !nullable[index] && begin(&bodies[index], &nullable, &mut Vec::new()))
    {
        nullable[index] = true;
    }
    let reaches_itself = |&index: &usize| {
        let (mut pending, mut is_reached) = (Vec::new(), vec![false; bodies.len()]);
        begin(&bodies[index], &nullable, &mut pending);
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut is_reached[next], true) {
                begin(&bodies[next], &nullable, &mut pending);
            }
        }
        is_reached[index]
    };
    (0..bodies.len()).filter(reaches_itself).collect()
}
