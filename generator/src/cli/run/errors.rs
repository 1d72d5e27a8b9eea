//! Turns rustc's errors in generated code into diagnostics at their places in the grammar.

use std::ops::Range;
use std::path::Path;

use serde_json::Value;

use super::cache::SOURCE;
use super::places::Places;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::files;
use crate::source::{Sources, Span};

/// Generated code, and the file in which rustc has read it.
pub struct Locator<'a> {
    pub places: &'a Places,
    pub sources: &'a Sources,
    /// `None` for a driver, which stands alone in its folder.
    pub in_project: Option<InProject<'a>>,
}

pub struct InProject<'a> {
    /// Where the paths in rustc's messages start.
    pub root: &'a Path,
    pub file: &'a Path,
}

impl Locator<'_> {
    /// `messages` are in rustc's JSON. An error that touches no host code is shown at `elsewhere`,
    /// and such a warning is dropped.
    pub fn locate(&self, messages: &[Value], elsewhere: Span) -> Vec<Diagnostic> {
        let is_shown = |message: &&Value| {
            is_error(message) || primary(message).is_some_and(|mark| self.exact(mark).is_some())
        };
        let mut located: Vec<Diagnostic> = Vec::new();
        for message in messages.iter().filter(is_shown) {
            let new = self.diagnostic(message, elsewhere);
            // The type of an attribute is written more than once, and so is the code of a template.
            if !located.iter().any(|it| it.span == new.span && it.message == new.message) {
                located.push(new);
            }
        }
        located
    }

    /// Whether the message is about this code.
    pub fn concerns(&self, message: &Value) -> bool {
        primary(message).is_some_and(|mark| self.ranges(mark).next().is_some())
    }

    fn diagnostic(&self, error: &Value, elsewhere: Span) -> Diagnostic {
        let (marks, children) = (list(&error["spans"]), list(&error["children"]));
        let is_primary = |mark: &&Value| mark["is_primary"] == true;
        let primary = primary(error);
        let others = marks.iter().chain(children.iter().flat_map(|child| list(&child["spans"])));
        let place = primary
            .and_then(|mark| self.exact(mark).or_else(|| self.beside(mark)))
            .or_else(|| others.clone().find_map(|mark| self.exact(mark)));
        let span = place.unwrap_or(elsewhere);

        // The short format shows only the message, and "mismatched types" says too little.
        let mut message = text(&error["message"]).lines().collect::<Vec<_>>().join(" ");
        let caption = primary.and_then(|mark| mark["label"].as_str());
        if let Some(caption) = caption.filter(|it| it.starts_with("expected `")) {
            message = format!("{message}: {caption}");
        }
        let mut diagnostic = Diagnostic::new(Code::Rustc, span, message);
        if !is_error(error) {
            diagnostic.severity = Severity::Warning;
        }
        diagnostic.labels.extend(caption.map(|caption| (span, caption.to_owned())));
        for mark in marks.iter().filter(|mark| !is_primary(mark)) {
            let label = self.exact(mark).zip(mark["label"].as_str());
            diagnostic.labels.extend(label.map(|(span, label)| (span, label.to_owned())));
        }
        children.iter().for_each(|child| self.add_remark(&mut diagnostic, child));
        if error["code"]["code"] == "E0432" && self.in_project.is_none() {
            diagnostic = diagnostic.help("the grammar is compiled alone here; in its project, use `cargo run` or `cocors check --rust`");
        }
        if place.is_none() {
            diagnostic = diagnostic.note("rustc found this in the code around the grammar's own");
        }
        match error["code"]["code"].as_str().filter(|code| code.starts_with('E')) {
            Some(code) => diagnostic.note(format!("`rustc --explain {code}` tells more")),
            None => diagnostic,
        }
    }

    /// Takes over a note or a help, unless it is about code that the user has not written.
    fn add_remark(&self, diagnostic: &mut Diagnostic, child: &Value) {
        let (marks, mut remark) = (list(&child["spans"]), text(&child["message"]).to_owned());
        let place = marks.iter().find_map(|mark| self.exact(mark));
        let suggestions = marks.iter().filter_map(|mark| mark["suggested_replacement"].as_str());
        let suggestions: Vec<String> = suggestions
            .filter(|it| !it.trim().is_empty())
            .map(|it| format!("`{}`", it.trim()))
            .collect();
        if !suggestions.is_empty() {
            remark = format!("{remark}: {}", suggestions.join(", "));
        }
        match place {
            Some(span) if suggestions.is_empty() && span != diagnostic.span => {
                diagnostic.labels.push((span, remark));
            }
            // An import is suggested at the top of the file, whoever wrote that.
            None if !marks.is_empty() && !remark.contains("`use ") => {}
            _ if child["level"] == "help" => diagnostic.helps.push(remark),
            _ => diagnostic.notes.push(remark),
        }
    }

    fn exact(&self, mark: &Value) -> Option<Span> {
        self.ranges(mark).find_map(|bytes| self.places.exact(&bytes)).map(|span| self.fit(span))
    }

    fn beside(&self, mark: &Value) -> Option<Span> {
        self.ranges(mark).find_map(|bytes| self.places.beside(&bytes)).map(|span| self.fit(span))
    }

    /// Cuts a span to whole characters of one file. A `;` that was added may have shifted it.
    fn fit(&self, span: Span) -> Span {
        let file = self.sources.file(span);
        let floor = |offset: usize| {
            let offset = (offset - file.base).min(file.text.len());
            file.base + (0..=offset).rfind(|&at| file.text.is_char_boundary(at)).unwrap_or(0)
        };
        Span::new(floor(span.start), floor(span.end.max(span.start)))
    }

    /// The bytes of the code that a mark is on, then those of each macro call that led there.
    fn ranges<'v>(&'v self, mark: &'v Value) -> impl Iterator<Item = Range<usize>> {
        let is_here = |name: &Path| match &self.in_project {
            Some(InProject { root, file }) => files::is_same(&root.join(name), file),
            None => name.ends_with(SOURCE),
        };
        std::iter::successors(Some(mark), |mark| mark["expansion"].get("span"))
            .filter(move |mark| is_here(Path::new(text(&mark["file_name"]))))
            .filter_map(|mark| {
                let offset = |name| usize::try_from(mark[name].as_u64()?).ok();
                Some(offset("byte_start")?..offset("byte_end")?)
            })
    }
}

pub fn is_error(message: &Value) -> bool {
    message["level"] == "error"
}

/// The mark at which a message stands.
pub fn primary(message: &Value) -> Option<&Value> {
    list(&message["spans"]).iter().find(|mark| mark["is_primary"] == true)
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}
