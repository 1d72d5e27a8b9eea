//! All checks of the grammar that a document belongs to, as the protocol has them. After a syntax
//! error they go on with the repaired grammar, and leave out what the repair may have caused.

use std::collections::BTreeMap;
use std::ops::Range;

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString};

use super::index::statements;
use super::project::{File, Files, Root};
use super::rust;
use crate::check::{self, Repaired};
use crate::cli::fix::markers;
use crate::cli::lsp::document::{Document, Workspace};
use crate::cli::lsp::{Finding, Fix, Report};
use crate::diagnostic::{Code, Diagnostic, Marker, Severity, has_errors};
use crate::source::Span;
use crate::syntax::Alternative;

pub fn check(
    workspace: &Workspace,
    document: &Document,
    is_stale: &dyn Fn() -> bool,
) -> Option<Report> {
    let Some(root) = Root::of(workspace, document) else {
        // Its names may be declared in a grammar that includes it.
        let file = File::alone(document);
        let mut findings = rust_errors(&file);
        let errors = file.outline.syntax_errors.iter();
        findings.extend(errors.map(|it| finding(it, &|span| (&file, span.start..span.end))));
        return Some(Report { findings, reads_others: true });
    };
    let Repaired { checked, of_reader } = root.analyse(workspace);
    if is_stale() {
        return None;
    }
    let checked = check::explained(checked);
    if is_stale() {
        return None;
    }

    let files = root.locate(workspace, &checked.sources);
    let damage = Damage::new(&files, &of_reader);
    let shown =
        of_reader.iter().chain(checked.diagnostics.iter().filter(|it| !damage.may_cause(it)));
    let alternatives = markers::alternatives(&checked);
    let mut findings = Vec::new();
    for diagnostic in shown {
        let mut finding = finding(diagnostic, &|span| files.find(span));
        finding.fixes.extend(
            diagnostic.conflict.as_ref().and_then(|it| marking(&it.markers, &alternatives, &files)),
        );
        findings.push(finding);
    }
    findings.extend(files.files.iter().flat_map(rust_errors));
    findings.sort_by_key(|finding| finding.diagnostic.range.start);
    let reads_others = files.files.len() > 1 || of_reader.iter().any(|it| it.code == Code::Include);
    Some(Report { findings, reads_others })
}

fn marking(
    wanted: &[Marker],
    alternatives: &BTreeMap<Span, &Alternative>,
    files: &Files,
) -> Option<Fix> {
    let edit = |marker: &Marker| {
        let start =
            markers::start(alternatives.get(&marker.alternative.written())?, marker.is_operator);
        let (file, range) = files.find(marker.replaces.unwrap_or(Span::new(start, start)));
        let text = match marker.replaces {
            Some(_) => marker.text.clone(),
            // The alternative is empty.
            None if file.text.as_str()[range.start..].starts_with(char::is_whitespace) => {
                format!(" {}", marker.text)
            }
            None => format!("{} ", marker.text),
        };
        Some(file.edit(range, &text))
    };
    let title = format!("Write `{}`", wanted.first()?.text);
    Some(Fix { title, edits: wanted.iter().map(edit).collect::<Option<_>>()? })
}

fn rust_errors(file: &File) -> Vec<Finding> {
    rust::check(file).iter().map(|it| finding(it, &|span| (file, span.start..span.end))).collect()
}

/// What the reader could not read.
struct Damage<'a> {
    files: &'a Files<'a>,
    /// Each statement with a syntax error, and its file.
    statements: Vec<(&'a File, Range<usize>)>,
    /// A file, or the rest of one, is missing.
    is_unbounded: bool,
}

impl<'a> Damage<'a> {
    fn new(files: &'a Files<'a>, of_reader: &[Diagnostic]) -> Damage<'a> {
        let mut damaged = Vec::new();
        for file in files.files.iter().filter(|file| !file.outline.syntax_errors.is_empty()) {
            let ranges: Vec<_> = statements(0, file).iter().map(|it| it.range()).collect();
            for error in &file.outline.syntax_errors {
                // An error at the start of one statement may be about the end of the last.
                let first =
                    ranges.partition_point(|it| it.start < error.span.start).saturating_sub(1);
                let touched = ranges[first..].iter().take_while(|it| it.start <= error.span.end);
                damaged.extend(touched.map(|range| (file, range.clone())));
                // So may one at its `=`.
                if file.text.as_str()[error.span.start..].starts_with('=') {
                    damaged
                        .extend(first.checked_sub(1).map(|before| (file, ranges[before].clone())));
                }
            }
        }
        let is_unbounded =
            of_reader.iter().any(|it| matches!(it.code, Code::Include | Code::Limit))
                || damaged.is_empty() && has_errors(of_reader)
                || files.files.iter().any(|file| file.outline.is_cut_short);
        Damage { files, statements: damaged, is_unbounded }
    }

    fn may_cause(&self, diagnostic: &Diagnostic) -> bool {
        let is_damaged = |span: Span| {
            let (file, range) = self.files.find(span);
            let holds = |it: &(&File, Range<usize>)| {
                it.0.uri == file.uri && (it.1.start..=it.1.end).contains(&range.start)
            };
            self.statements.iter().any(holds)
        };
        let is_mentioned = |name: &str| {
            let mut words = self.statements.iter().flat_map(|(file, range)| {
                file.text.as_str()[range.clone()]
                    .split(|it: char| !it.is_alphanumeric() && it != '_')
            });
            words.any(|word| word == name)
        };
        match diagnostic.code {
            _ if self.is_unbounded => true,
            _ if self.statements.is_empty() => false,
            _ if is_damaged(diagnostic.span)
                || diagnostic.labels.iter().any(|it| is_damaged(it.0)) =>
            {
                true
            }
            Code::Undefined | Code::Attributes => {
                let text = self.files.sources.text(diagnostic.span);
                is_mentioned(text.split(['<', '!']).next().unwrap_or(text))
            }
            Code::Conflict | Code::Duplicate | Code::Misuse | Code::TokenClash => false,
            // These follow from what is missing elsewhere.
            _ => true,
        }
    }
}

fn finding<'a>(
    diagnostic: &Diagnostic,
    find: &dyn Fn(Span) -> (&'a File, Range<usize>),
) -> Finding {
    let mut message = diagnostic.message.clone();
    diagnostic.notes.iter().for_each(|note| message += &format!("\nnote: {note}"));
    diagnostic.helps.iter().for_each(|help| message += &format!("\nhelp: {help}"));
    let related = diagnostic.labels.iter().map(|(span, text)| {
        let (file, range) = find(*span);
        DiagnosticRelatedInformation { location: file.location(range), message: text.clone() }
    });
    let fixes = diagnostic.suggestions.iter().map(|it| {
        let (file, mut range) = find(it.span);
        if it.text.is_empty() && file.text.as_str()[range.end..].starts_with(' ') {
            range.end += 1;
        }
        Fix { title: it.title.clone(), edits: vec![file.edit(range, &it.text)] }
    });
    let (file, range) = find(diagnostic.span);
    let is_needless = matches!(diagnostic.code, Code::Unreachable | Code::UselessRule);
    Finding {
        uri: file.uri.clone(),
        fixes: fixes.collect(),
        diagnostic: lsp_types::Diagnostic {
            range: file.text.range(range),
            severity: Some(match diagnostic.severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
                Severity::Note => DiagnosticSeverity::INFORMATION,
            }),
            code: Some(NumberOrString::String(diagnostic.code.name().to_owned())),
            source: Some("cocors".to_owned()),
            message,
            related_information: Some(related.collect()).filter(|it: &Vec<_>| !it.is_empty()),
            tags: is_needless.then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..Default::default()
        },
    }
}
