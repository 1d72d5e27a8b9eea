//! Joins the files of an ANTLR grammar into one: a parser, its lexer, and what they import. A file
//! that was not given is looked for beside the one that names it.

use std::collections::{BTreeMap, BTreeSet};

use super::read::read;
use super::syntax::File;
use crate::cli::console::Input;
use crate::cli::import::comments::Comment;
use crate::cli::import::notation::Notation;
use crate::cli::import::{Findings, add_source, parse};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Sources, Text};

pub fn gather(sources: &mut Sources, findings: &mut Findings) -> Option<File> {
    let given: Vec<Option<File>> =
        (0..sources.files().len()).map(|index| read_file(sources, index, findings)).collect();
    let given: Vec<File> = given.into_iter().collect::<Option<_>>()?;
    let imported: BTreeSet<String> =
        given.iter().flat_map(|file| &file.imports).map(|name| name.text.clone()).collect();
    let (mut parts, mut roots): (Vec<File>, Vec<File>) =
        given.into_iter().partition(|file| imported.contains(&file.name.text));
    if roots.is_empty() {
        roots.push(parts.remove(0));
    }
    let (mut lexers, mut parsers): (Vec<File>, Vec<File>) =
        roots.into_iter().partition(|it| it.is_lexer);
    if let [one, other, ..] = if lexers.len() > 1 { &lexers[..] } else { &parsers[..] } {
        let (one, other) = (&one.name.text, &other.name.text);
        findings.wrong_call =
            Some(format!("`{one}` and `{other}` are two grammars; import each by itself"));
        return None;
    }

    let parts = parts.into_iter().map(|file| (file.name.text.clone(), file)).collect();
    let mut shelf = Shelf { parts, taken: BTreeSet::new(), sources, findings };
    let Some(parser) = parsers.pop() else { return shelf.with_imports(lexers.pop()?) };
    let mut whole = shelf.with_imports(parser)?;
    let lexer = match (lexers.pop(), &whole.vocabulary) {
        (None, Some(name)) if whole.lexer_rules.is_empty() => Some(shelf.find(name)?),
        (lexer, _) => lexer,
    };
    if let Some(lexer) = lexer {
        let lexer = shelf.with_imports(lexer)?;
        whole.ignores_case |= lexer.ignores_case;
        whole.is_parser = false;
        join(&mut whole, lexer);
    } else if whole.is_parser {
        let message = format!("the parser `{}` has no lexer", whole.name.text);
        let diagnostic = Diagnostic::new(Code::Include, whole.name.span, message);
        findings.diagnostics.push(diagnostic.help("give both files to `cocors import`"));
        return None;
    }
    Some(whole)
}

struct Shelf<'a> {
    /// The given files that another imports, by their grammar's name.
    parts: BTreeMap<String, File>,
    taken: BTreeSet<String>,
    sources: &'a mut Sources,
    findings: &'a mut Findings,
}

impl Shelf<'_> {
    /// Depth first, so that of two rules with one name that of the earlier import counts.
    fn with_imports(&mut self, mut whole: File) -> Option<File> {
        self.taken.insert(whole.name.text.clone());
        let mut work: Vec<Text> = whole.imports.drain(..).rev().collect();
        while let Some(name) = work.pop() {
            if self.taken.insert(name.text.clone()) {
                let mut part = self.find(&name)?;
                work.extend(part.imports.drain(..).rev());
                join(&mut whole, part);
            }
        }
        Some(whole)
    }

    fn find(&mut self, name: &Text) -> Option<File> {
        if let Some(file) = self.parts.remove(&name.text) {
            return Some(file);
        }
        let path = self.sources.file(name.span).path.with_file_name(format!("{}.g4", name.text));
        let Some(input) = Some(&path).filter(|it| it.is_file()).and_then(|it| Input::read(it).ok())
        else {
            let message = format!("cannot read `{}`, the grammar that this names", path.display());
            let diagnostic = Diagnostic::new(Code::Include, name.span, message);
            self.findings.diagnostics.push(diagnostic.help("give its file to `cocors import` too"));
            return None;
        };
        add_source(self.sources, input);
        read_file(self.sources, self.sources.files().len() - 1, self.findings)
    }
}

fn read_file(sources: &Sources, index: usize, findings: &mut Findings) -> Option<File> {
    let parsed = parse::parse(Notation::Antlr, &sources.files()[index]);
    let file = read(parsed.map_err(|errors| findings.diagnostics.extend(errors)).ok()?, findings);
    let mut known = BTreeMap::new();
    for Text { text, span } in file.parser_rules.iter().chain(&file.lexer_rules).map(|it| &it.name)
    {
        if let Some(first) = known.insert(text, *span) {
            let diagnostic =
                Diagnostic::new(Code::Duplicate, *span, format!("`{text}` has two rules"));
            findings.diagnostics.push(diagnostic.label(first, "the other one"));
        }
    }
    Some(file)
}

/// Adds the rules of `part` that `whole` does not override.
fn join(whole: &mut File, mut part: File) {
    let rules = whole.parser_rules.iter().chain(&whole.lexer_rules);
    let known: BTreeSet<String> = rules.map(|rule| rule.name.text.clone()).collect();
    part.parser_rules.retain(|rule| !known.contains(&rule.name.text));
    part.lexer_rules.retain(|rule| !known.contains(&rule.name.text));
    whole.parser_rules.append(&mut part.parser_rules);
    whole.lexer_rules.append(&mut part.lexer_rules);
    whole.declared_tokens.append(&mut part.declared_tokens);
    whole.modes.append(&mut part.modes);
    if let Some(last) = whole.opening.last_mut() {
        last.precedes_blank_line = true;
    }
    // Both files of a grammar often begin with one licence.
    let same = |(one, other): &(&Comment, &Comment)| one.lines == other.lines;
    let common = whole.opening.iter().zip(&part.opening).take_while(same).count();
    whole.opening.extend(part.opening.drain(common..));
    whole.closing.append(&mut part.closing);
}
