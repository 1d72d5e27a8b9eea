//! Numbers the terminals: the built-in ones, the declared ones, then literals as productions use them.
//! Each declaration is a rule of its mode, and a terminal may have several.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::characters::Characters;
use super::modes::Modes;
use super::names::{self, Meaning, Names};
use super::patterns::Patterns;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Change, Definition, Exit, Fate, Indentation, Lexicon, Precedence, Rule};
use crate::grammar::{Spelling, Terminal, TerminalId, TokenSet};
use crate::sorted::SortedMap;
use crate::source::{Span, Text};
use crate::syntax::{self, Symbol, TokenDeclaration, TokenFactor, TokenFlag, TokenTerm};

/// How many terminals a grammar may have.
pub const LIMIT: usize = 10_000;

pub struct Terminals<'a> {
    /// Until `finish`, it has only its terminals.
    pub lexicon: Lexicon,
    syntax: &'a syntax::Grammar,
    patterns: Patterns<'a>,
    modes: Modes<'a>,
    /// By their text, folded if case is ignored.
    literals: SortedMap<String, TerminalId>,
    declarations: SortedMap<TerminalId, Vec<&'a TokenDeclaration>>,
    /// Where the first terminal past the limit stands.
    pub overflow: Option<Span>,
}

impl<'a> Terminals<'a> {
    pub fn new(
        syntax: &'a syntax::Grammar,
        characters: &'a Characters<'a>,
        names: &mut Names<'a>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Terminals<'a> {
        let built_in = |name: &str| {
            Terminal::new(Some(name.to_owned()), Definition::BuiltIn, syntax.name.span)
        };
        let lexicon = Lexicon {
            terminals: ["EOF", "INVALID", "UNCLOSED"].map(built_in).into(),
            modes: Vec::new(),
            recursive: Vec::new(),
            indentation: None,
            ignore_case: syntax.ignore_case,
            ignore_literal_case: syntax.ignore_case || syntax.ignore_keyword_case,
        };
        let mut patterns = Patterns::new(syntax, characters);
        let modes = Modes::new(syntax, characters, &mut patterns, diagnostics);
        let (literals, declarations) = (SortedMap::default(), SortedMap::default());
        let mut terminals =
            Terminals { lexicon, syntax, patterns, modes, literals, declarations, overflow: None };
        for (index, declaration) in syntax.tokens.iter().enumerate() {
            check_options(declaration, diagnostics);
            if let Some(id) = terminals.declare(declaration, names, diagnostics) {
                terminals.add_rule(id, index, diagnostics);
            }
        }
        terminals.keep_overridden_literals();
        terminals.declare_layout(names, diagnostics);
        check_coco_options(syntax, diagnostics);
        terminals
    }

    /// The terminal of a literal, which its first use declares.
    pub fn literal(&mut self, literal: &Text) -> TerminalId {
        let key = self.key(&literal.text);
        if let Some(&id) = self.literals.get(&key) {
            return id;
        }
        let id =
            self.add(Terminal::new(None, Definition::Literal(literal.text.clone()), literal.span));
        self.literals.insert(key, id);
        self.modes.add(0, plain_rule(id, literal));
        id
    }

    /// The whole lexicon, once the productions have declared their literals. Only those marked `NOSKIP`
    /// read the tokens in `touching`.
    pub fn finish(
        self,
        names: &Names,
        touching: &TokenSet,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Lexicon {
        let Terminals { mut lexicon, syntax, patterns, modes, literals, declarations, .. } = self;
        let ignores_case = lexicon.ignore_literal_case;
        let terminal = |symbol: &Symbol, diagnostics: &mut Vec<Diagnostic>| {
            let (Symbol::Name(text) | Symbol::Literal(text)) = symbol;
            let id = match (symbol, names.get(&text.text)) {
                (Symbol::Literal(_), _) => literals.get(&key(&text.text, ignores_case)).copied(),
                (_, Some(Meaning::Terminal(id))) => Some(id),
                _ => None,
            };
            if id.is_none() {
                diagnostics.push(names.undefined(text, "token"));
            }
            id
        };
        lexicon.recursive = patterns.finish(diagnostics);
        lexicon.modes = modes.finish(terminal, diagnostics);
        for mode in &lexicon.modes {
            let rules = mode.rules.iter().filter(|rule| touching.contains(rule.terminal));
            for rule in rules.filter(|rule| mode.may_skip(rule)) {
                lexicon.terminals[rule.terminal.index()].is_soft = true;
            }
        }
        if let Some(indentation) = &mut lexicon.indentation {
            for [opener, closer] in &syntax.indentations[0].brackets {
                let pair = terminal(opener, diagnostics).zip(terminal(closer, diagnostics));
                indentation.brackets.extend(pair.map(<[_; 2]>::from));
                let has =
                    |side: usize, id| indentation.brackets.iter().any(|pair| pair[side] == id);
                if pair.is_some_and(|(opener, closer)| has(1, opener) || has(0, closer)) {
                    let message = "a token cannot both open and close brackets";
                    diagnostics.push(Diagnostic::new(
                        Code::Misuse,
                        opener.span().to(closer.span()),
                        message,
                    ));
                }
            }
        }
        for (&id, declarations) in
            declarations.iter().filter(|(_, all)| all.iter().any(|it| is_soft(it)))
        {
            let text = lexicon[id].literal().filter(|_| lexicon[id].is_soft);
            let mut modes =
                lexicon.modes.iter().filter(|it| it.rules.iter().any(|it| it.terminal == id));
            let host = text.and_then(|text| modes.find_map(|mode| lexicon.host(mode, text)));
            lexicon.terminals[id.index()].host = host;
            if let Some(named) = &declarations[0].host
                && terminal(named, diagnostics).is_some_and(|named| host != Some(named))
            {
                let message = "token inheritance is supported only for a soft keyword";
                let help =
                    "write one literal that the other token matches, or mark this token `SOFT`";
                diagnostics
                    .push(Diagnostic::new(Code::Unsupported, named.span(), message).help(help));
            }
        }
        lexicon
    }

    /// A terminal that no scanner makes, in place of an undefined name.
    pub fn stand_in(&mut self, name: &Text) -> TerminalId {
        self.add(Terminal::new(Some(name.text.clone()), Definition::External, name.span))
    }

    /// `NAMES`. The older dialect keeps these apart from other names, so one that is taken is passed over.
    pub fn name(
        &mut self,
        name: &'a Text,
        symbol: &Symbol,
        names: &mut Names<'a>,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let id = match symbol {
            Symbol::Literal(literal) => self.literal(literal),
            Symbol::Name(token) => match names.get(&token.text) {
                Some(Meaning::Terminal(id)) => id,
                _ => return diagnostics.push(names.undefined(token, "token")),
            },
        };
        if names.get(&name.text).is_none() {
            names.declare(name, Meaning::Terminal(id), diagnostics);
            self.lexicon.terminals[id.index()].name.get_or_insert_with(|| name.text.clone());
        }
    }

    /// The terminal that `declaration` introduces or declares again, unless it is faulty.
    fn declare(
        &mut self,
        declaration: &'a TokenDeclaration,
        names: &mut Names<'a>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<TerminalId> {
        let span = declaration.symbol.span();
        let is_modal = declaration.mode.is_some() || !declaration.changes.is_empty();
        let (name, text, known) = match &declaration.symbol {
            Symbol::Literal(_)
                if declaration.finisher.is_some() || declaration.terms.is_some() && !is_modal =>
            {
                let message = "a literal stands for itself; a token with a definition needs a name";
                diagnostics.push(Diagnostic::new(Code::Misuse, span, message));
                return None;
            }
            Symbol::Literal(literal) => {
                (None, Some(&*literal.text), self.literals.get(&self.key(&literal.text)).copied())
            }
            Symbol::Name(name) => {
                let known = match names.get(&name.text) {
                    Some(Meaning::Terminal(id)) if id != TerminalId::EOF => Some(id),
                    _ => None,
                };
                (Some(name), literal_of(declaration).map(|text| &*text.text), known)
            }
        };
        let id = match known {
            Some(id) => {
                Some(id).filter(|&id| self.may_declare_again(id, declaration, diagnostics))?
            }
            None => {
                let id = self.add(Terminal {
                    is_pragma: declaration.is_pragma || fate(declaration) != Fate::Token,
                    fate: fate(declaration),
                    ..Terminal::new(name.map(|it| it.text.clone()), Definition::External, span)
                });
                name.inspect(|name| _ = names.declare(name, Meaning::Terminal(id), diagnostics));
                id
            }
        };
        if let (Some(text), Definition::External) = (text, &self.lexicon[id].definition) {
            self.literals.entry(self.key(text)).or_insert(id);
        }
        let terminal = &mut self.lexicon.terminals[id.index()];
        match (&terminal.definition, text) {
            (Definition::External, Some(text)) => {
                terminal.definition = Definition::Literal(text.to_owned())
            }
            (Definition::External, None) if declaration.terms.is_some() => {
                terminal.definition = Definition::Class;
            }
            _ => {}
        }
        terminal.is_soft |= is_soft(declaration);
        terminal.display =
            terminal.display.take().or(declaration.display.clone().map(|it| it.text));
        terminal.invented = terminal.invented.take().or(declaration.invented.clone());
        terminal.finisher = terminal.finisher.take().or(declaration.finisher.clone());
        terminal.action = terminal.action.take().or(declaration.action.clone());
        self.declarations.entry(id).or_default().push(declaration);
        Some(id)
    }

    /// Twice in one mode is a slip, unless the declarations say how they differ.
    fn may_declare_again(
        &self,
        id: TerminalId,
        declaration: &TokenDeclaration,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> bool {
        let differs =
            |it: &TokenDeclaration| !it.changes.is_empty() || it.flag(TokenFlag::Prefer).is_some();
        let mode = self.modes.of(declaration.mode);
        let earlier = &self.declarations[&id];
        if let Some(first) = earlier.iter().find(|it| self.modes.of(it.mode) == mode)
            && (declaration.terms.is_none() || !differs(first) && !differs(declaration))
        {
            let first = first.symbol.span();
            diagnostics.push(match &declaration.symbol {
                Symbol::Name(name) => names::duplicate(name, first),
                Symbol::Literal(Text { text, span }) => {
                    Diagnostic::new(Code::Duplicate, *span, format!("{text:?} is declared twice"))
                        .label(first, "first declared here")
                }
            });
            return false;
        }
        if (earlier[0].is_pragma, fate(earlier[0])) != (declaration.is_pragma, fate(declaration)) {
            let message =
                "all declarations of a token must agree on `SKIP`, `MORE` and being a pragma";
            let diagnostic = Diagnostic::new(Code::Misuse, declaration.symbol.span(), message);
            diagnostics.push(diagnostic.label(earlier[0].symbol.span(), "first declared here"));
            return false;
        }
        true
    }

    /// Adds the declaration with this index to its mode. Without a right-hand side it takes an earlier one.
    fn add_rule(&mut self, terminal: TerminalId, index: usize, diagnostics: &mut Vec<Diagnostic>) {
        let declaration = &self.syntax.tokens[index];
        let is_spelt = |it: &&TokenDeclaration| it.terms.is_some() || literal_of(it).is_some();
        let earlier = self.declarations[&terminal].iter().copied();
        let span = declaration.symbol.span();
        let Some(spelt) = [declaration].into_iter().chain(earlier).find(is_spelt) else {
            if !declaration.changes.is_empty() {
                let message = "a token that changes the mode needs a pattern after `=`";
                diagnostics.push(Diagnostic::new(Code::Misuse, span, message));
            }
            return;
        };
        let changes = declaration.changes.iter();
        let changes: Vec<Change> =
            changes.filter_map(|change| self.modes.change(change, diagnostics)).collect();
        let mode = self.modes.of(declaration.mode);
        if let [change @ (Change::Pop | Change::Set(_))] = changes[..]
            && fate(declaration) == Fate::Skipped
            && let is_only_at_end = is_end_of_input(spelt)
            && (is_only_at_end || literal_of(spelt).is_some_and(|it| it.text.is_empty()))
        {
            let exit = Exit { terminal, change, is_only_at_end, span };
            return self.modes.add_exit(mode, exit, diagnostics);
        }
        let literal = literal_of(spelt);
        let is_folded = literal.is_some() && self.lexicon.ignore_literal_case;
        let ignores_case = is_folded || spelt.flag(TokenFlag::IgnoreCase).is_some();
        let terms = spelt.terms.as_deref().unwrap_or_default();
        let spelling = match literal {
            Some(literal)
                if ignores_case == is_folded && terms.iter().all(|it| it.context.is_none()) =>
            {
                Spelling::Literal(literal.text.clone())
            }
            _ => Spelling::Patterns(self.patterns.token(terms, ignores_case)),
        };
        let precedence = match (declaration.flag(TokenFlag::Prefer), literal) {
            (Some(_), _) => Precedence::Preferred(index),
            (None, Some(_)) => Precedence::Literal,
            (None, None) => Precedence::Pattern,
        };
        self.modes.add(mode, Rule { terminal, spelling, precedence, changes, span });
    }

    /// A literal that a mode declares in place of the one in `DEFAULT` is still in `DEFAULT`.
    fn keep_overridden_literals(&mut self) {
        for (&id, declarations) in &self.declarations {
            let mut modes = declarations.iter().map(|it| self.modes.of(it.mode));
            if let Symbol::Literal(literal) = &declarations[0].symbol
                && modes.clone().all(|mode| mode != 0)
                && modes.any(|mode| self.modes.extends_first(mode))
            {
                self.modes.add(0, plain_rule(id, literal));
            }
        }
    }

    /// The tokens of `INDENTATION`, which may have been declared without a right-hand side.
    fn declare_layout(&mut self, names: &mut Names<'a>, diagnostics: &mut Vec<Diagnostic>) {
        let [declaration, others @ ..] = &self.syntax.indentations[..] else { return };
        for other in others {
            let diagnostic =
                Diagnostic::new(Code::Duplicate, other.span, "`INDENTATION` is declared twice");
            diagnostics.push(diagnostic.label(declaration.span, "first declared here"));
        }
        let tokens = std::array::from_fn(|index| {
            let name = &declaration.tokens[index];
            let id = match names.get(&name.text) {
                Some(Meaning::Terminal(id))
                    if matches!(self.lexicon[id].definition, Definition::External) =>
                {
                    id
                }
                _ => {
                    let id = self.stand_in(name);
                    names.declare(name, Meaning::Terminal(id), diagnostics);
                    id
                }
            };
            let terminal = &mut self.lexicon.terminals[id.index()];
            terminal.definition = Definition::Layout;
            terminal
                .display
                .get_or_insert(["a line end", "an indent", "a dedent"][index].to_owned());
            id
        });
        self.lexicon.indentation = Some(Indentation { tokens, brackets: Vec::new() });
    }

    fn add(&mut self, terminal: Terminal) -> TerminalId {
        if self.lexicon.terminals.len() < LIMIT {
            self.lexicon.terminals.push(terminal);
        } else {
            self.overflow.get_or_insert(terminal.span);
        }
        TerminalId(self.lexicon.terminals.len() as u16 - 1)
    }

    fn key(&self, text: &str) -> String {
        key(text, self.lexicon.ignore_literal_case)
    }
}

fn key(text: &str, ignores_case: bool) -> String {
    let fold = |character: char| {
        if character.is_ascii() {
            return character.to_ascii_uppercase();
        }
        let mut cases = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
        cases.case_fold_simple();
        cases.ranges()[0].start()
    };
    if ignores_case { text.chars().map(fold).collect() } else { text.to_owned() }
}

fn plain_rule(terminal: TerminalId, literal: &Text) -> Rule {
    let spelling = Spelling::Literal(literal.text.clone());
    Rule {
        terminal,
        spelling,
        precedence: Precedence::Literal,
        changes: Vec::new(),
        span: literal.span,
    }
}

fn is_soft(declaration: &TokenDeclaration) -> bool {
    declaration.flag(TokenFlag::Soft).is_some() || declaration.host.is_some()
}

/// Whether its pattern is just `EOF`.
fn is_end_of_input(declaration: &TokenDeclaration) -> bool {
    let Some([TokenTerm { factors, context: None, .. }]) = declaration.terms.as_deref() else {
        return false;
    };
    matches!(&factors[..], [TokenFactor::Symbol(Symbol::Name(name))] if name.text == "EOF")
}

fn fate(declaration: &TokenDeclaration) -> Fate {
    match (declaration.flag(TokenFlag::Skip), declaration.flag(TokenFlag::More)) {
        (Some(_), _) => Fate::Skipped,
        (None, Some(_)) => Fate::Joined,
        (None, None) => Fate::Token,
    }
}

fn check_options(declaration: &TokenDeclaration, diagnostics: &mut Vec<Diagnostic>) {
    if let Some(action) = declaration.action.as_ref().filter(|_| !declaration.is_pragma) {
        let message = "only a pragma has an action; that of a token stands in a production";
        diagnostics.push(Diagnostic::new(Code::Misuse, action.span, message));
    }
    let is_dropped = fate(declaration) != Fate::Token;
    let misuse = match (declaration.flag(TokenFlag::Soft), declaration.flag(TokenFlag::More)) {
        (Some(span), _) if is_dropped || declaration.is_pragma => Some((
            span,
            "the parser never takes a pragma, `SKIP` or `MORE`, so it cannot be `SOFT`",
        )),
        (_, Some(span)) if declaration.flag(TokenFlag::Skip).is_some() => {
            Some((span, "a token is either skipped or the start of the next"))
        }
        _ => declaration
            .action
            .as_ref()
            .filter(|_| is_dropped && declaration.is_pragma)
            .map(|action| (action.span, "what is marked `SKIP` or `MORE` runs no action")),
    };
    diagnostics.extend(misuse.map(|(span, message)| Diagnostic::new(Code::Misuse, span, message)));
    if let Some(finisher) = declaration.finisher.as_ref().filter(|_| declaration.terms.is_none()) {
        let message = "a token that Rust code finishes needs its opener after `=`";
        diagnostics.push(Diagnostic::new(Code::Misuse, finisher.span, message));
    }
}

fn check_coco_options(syntax: &syntax::Grammar, diagnostics: &mut Vec<Diagnostic>) {
    for option in &syntax.options {
        let words: String = option.text.split_whitespace().collect();
        if words.to_ascii_lowercase().starts_with("$checkeof=false") {
            let message =
                "`$checkEOF=false` has no effect: a parser always reads to the end of its input";
            let help = "end the start symbol with `{ ANY }` to accept whatever follows";
            diagnostics.push(Diagnostic::new(Code::IgnoredOption, option.span, message).help(help));
        }
    }
}

/// The one text that the declaration spells out, whatever may not follow it.
fn literal_of(declaration: &TokenDeclaration) -> Option<&Text> {
    let symbol = match declaration.terms.as_deref() {
        _ if declaration.finisher.is_some() => return None,
        None => &declaration.symbol,
        Some([TokenTerm { factors, context, is_context_negated }]) => match &factors[..] {
            [TokenFactor::Symbol(symbol)] if context.is_none() || *is_context_negated => symbol,
            _ => return None,
        },
        Some(_) => return None,
    };
    match symbol {
        Symbol::Literal(literal) => Some(literal),
        Symbol::Name(_) => None,
    }
}
