//! Reads a grammar file, and the files that it includes, into its syntax. It survives errors and
//! reports them all. The parser in `generated.rs` is what cocors makes of `grammars/cocol.atg`.

pub mod attributes;
mod contextual;
mod finish;
#[rustfmt::skip]
mod generated;
mod items;
pub mod lexeme;
mod literal;
#[cfg(feature = "cli")]
pub mod outline;
mod postfix;
mod token_words;
pub mod variables;

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::diagnostic::{Code, Diagnostic};
use crate::files::identity;
use crate::runtime::decode::decode;
use crate::source::{Sources, Span, Text};
use crate::syntax::Grammar;
use generated::{Limits, Parser, State};

/// How deeply brackets may nest. Later stages recurse on them.
const DEPTH: usize = 200;
/// How deeply files may include each other.
const INCLUDE_DEPTH: usize = 32;

/// Reads `text`, which stands in `path`. Included files are looked for beside it.
pub fn read(
    path: &Path,
    text: &str,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Grammar {
    read_unsaved(path, text, Vec::new(), sources, diagnostics)
}

/// Reads a grammar again, with `texts` for those of the files in `old`.
#[cfg(feature = "cli")]
pub fn read_edited(
    old: &Sources,
    texts: Vec<String>,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Grammar {
    let mut unsaved: Vec<_> = old.files().iter().map(|it| identity(&it.path)).zip(texts).collect();
    let (_, text) = unsaved.remove(0);
    read_unsaved(&old.files()[0].path, &text, unsaved, sources, diagnostics)
}

/// `unsaved` holds texts that count in place of those on disk, by the identity of their files.
pub fn read_unsaved(
    path: &Path,
    text: &str,
    unsaved: Vec<(PathBuf, String)>,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Grammar {
    let mut reader = Reader { unsaved, ..Reader::default() };
    reader.open.push((identity(path), path.to_owned()));
    reader.file(path, text, false);
    contextual::recognise(&mut reader.grammar);
    diagnostics.append(&mut reader.diagnostics);
    *sources = reader.sources;
    reader.grammar
}

/// What has been read so far. The actions of the grammar add to it.
#[derive(Default)]
pub struct Reader {
    grammar: Grammar,
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
    /// The files being read, outermost first: the identity of each, and its path as shown.
    open: Vec<(PathBuf, PathBuf)>,
    finished: Vec<PathBuf>,
    /// How many alternatives and items have been given an id.
    nodes: u32,
    unsaved: Vec<(PathBuf, String)>,
    skips_includes: bool,
    /// Where each part of a file begins.
    parts: Vec<(usize, Part)>,
}

/// What a file is made of: the heading of a section, or one of its declarations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// Also `END`.
    Section,
    Set,
    /// Also a pragma, a pattern, or one of the `NAMES`.
    Token,
    Production,
    Sort,
    /// The rules for a nonterminal of trees.
    Rule,
    /// Host code between tree rules.
    Items,
}

impl Reader {
    /// Gives the places of the host code before the first section.
    fn file(&mut self, path: &Path, text: &str, is_included: bool) -> Vec<Range<usize>> {
        let file = self.sources.add(path.to_owned(), normalise(text));
        let (text, base) = (&file.text, file.base);
        let items = if is_included { items::in_included(text) } else { items::in_grammar(text) };
        let blanked = items::blank(text, &items);
        let whole = Text { text: text.clone(), span: Span::new(base, base + text.len()) };
        let host_code = items.iter().map(|range| whole.part(range.clone()));
        self.grammar.items.extend(host_code.filter(|item| !item.text.is_empty()));

        let parser = Parser::with_state(&blanked, State::new(self, base));
        let parser = parser.with_limits(Limits::default().depth(DEPTH));
        let parsed = if is_included { parser.parse_included() } else { parser.parse() };
        for error in parsed.diagnostics {
            let mut error = syntax_error(error, &blanked, base);
            if let Some(help) = postfix::help(error.span, &self.grammar, &self.sources) {
                error.helps = vec![help];
            }
            self.diagnostics.push(error);
        }
        items
    }

    /// Reads a file where `INCLUDE` names it, unless it has been read before.
    fn include(&mut self, name: &Text) {
        if self.skips_includes {
            return;
        }
        let including = &self.open[self.open.len() - 1].1;
        let path = including.parent().unwrap_or(Path::new("")).join(&name.text);
        if let Err(problem) = self.try_include(&path) {
            let message = format!("cannot include `{}`: {problem}", path.display());
            self.diagnostics.push(Diagnostic::new(Code::Include, name.span, message));
        }
    }

    fn try_include(&mut self, path: &Path) -> Result<(), Box<dyn std::error::Error>> {
        let identity = identity(path);
        let unsaved = self.unsaved.iter().find(|(file, _)| *file == identity);
        if let Some(first) = self.open.iter().position(|(open, _)| *open == identity) {
            let cycle = self.open[first..].iter().map(|(_, shown)| shown.as_path()).chain([path]);
            let cycle: Vec<String> = cycle.map(|path| path.display().to_string()).collect();
            return Err(format!("the files form a cycle: {}", cycle.join(" → ")).into());
        } else if self.open.len() > INCLUDE_DEPTH {
            return Err(format!("the limit is {INCLUDE_DEPTH} files within each other").into());
        } else if unsaved.is_none() && !std::fs::metadata(path)?.is_file() {
            return Err("it is not a file".into());
        } else if !self.finished.contains(&identity) {
            let text = match unsaved {
                Some((_, text)) => text.clone(),
                None => decode(&std::fs::read(path)?).into_owned(),
            };
            self.open.push((identity, path.to_owned()));
            self.file(path, &text, true);
            self.finished.extend(self.open.pop().map(|(identity, _)| identity));
        }
        Ok(())
    }
}

/// Whether a file has `COMPILER`, which an included one lacks.
#[cfg(feature = "cli")]
pub fn has_heading(text: &str) -> bool {
    items::heading(&normalise(text)).is_some()
}

/// With LF for every line end, and without a byte-order mark or what follows a closing Ctrl-Z.
pub fn normalise(text: &str) -> String {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    let end = text.trim_end_matches(['\x1a', '\r', '\n']).len();
    let end = text[end..].find('\x1a').map_or(text.len(), |at| end + at);
    text[..end].replace("\r\n", "\n").replace('\r', "\n")
}

fn syntax_error(error: generated::Diagnostic, text: &str, base: usize) -> Diagnostic {
    let locate = |span: generated::Span| Span::new(base + span.start, base + span.end);
    let code = if error.is_limit() { Code::Limit } else { Code::Syntax };
    let mut diagnostic = Diagnostic::new(code, locate(error.span), error.message);
    diagnostic.labels.extend(error.labels.into_iter().map(|(span, text)| (locate(span), text)));
    diagnostic.helps.extend(error.help);
    let help = match text.get(error.span.range()) {
        _ if !diagnostic.message.contains("`.`") => return diagnostic,
        Some("=") => "if a new definition begins here, the one before it lacks its full stop",
        Some("*" | "+" | "?") => "a loop is written `{ a }`, and an option `[ a ]`",
        Some("FROM" | "TO" | "NESTED" | "CONTEXT" | "COMPILER") => {
            "this word is reserved; as a token it needs quotes"
        }
        _ => return diagnostic,
    };
    diagnostic.help(help)
}
