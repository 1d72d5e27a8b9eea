//! Quick fixes for a syntax error in a grammar: the usual slips are tried, and those are offered
//! after which the file has fewer errors.

use std::ops::Range;
use std::path::Path;

use lsp_types::NumberOrString;

use super::index::statements;
use super::project::File;
use crate::cli::lsp::document::Document;
use crate::cli::lsp::{Finding, Fix};
use crate::diagnostic::Code;
use crate::read::outline::{Kind, Outline};

/// For the first syntax error among the findings.
pub fn fixes(document: &Document, findings: &[&Finding]) -> Vec<Fix> {
    let syntax = Some(NumberOrString::String(Code::Syntax.name().to_owned()));
    let Some(finding) = findings.iter().find(|it| it.diagnostic.code == syntax) else {
        return Vec::new();
    };
    let file = File::alone(document);
    let (text, error) = (file.text.as_str(), file.text.offsets(finding.diagnostic.range));
    let after_last_token = |offset: usize| {
        let mut tokens = file.outline.tokens.iter().filter(|it| it.kind != Kind::Comment);
        let end = tokens.rfind(|it| it.range.end <= offset).map_or(0, |it| it.range.end);
        end..end
    };
    // A missing full stop shows only at the `=` of the next declaration.
    let mut starts = statements(0, &file).into_iter().map(|statement| statement.range().start);
    let declaration = starts.rfind(|&start| start <= error.start).unwrap_or(0);

    let mut tries: Vec<(Range<usize>, &str)> = vec![(after_last_token(declaration), ".")];
    tries.extend([".", " )", " ]", " }", " ="].map(|mark| (after_last_token(error.start), mark)));
    tries.push((error.clone(), ""));
    tries.dedup();
    let helps = |(range, new): &(Range<usize>, &str)| {
        let edited = [&text[..range.start], new, &text[range.end..]].concat();
        Outline::new(Path::new(""), &edited).syntax_errors.len() < file.outline.syntax_errors.len()
    };
    let fix = |(range, new): (Range<usize>, &str)| {
        let title = match new.trim() {
            "" => "Delete this".to_owned(),
            mark => format!("Insert `{mark}`"),
        };
        Fix { title, edits: vec![file.edit(range, new)] }
    };
    tries.into_iter().filter(helps).map(fix).collect()
}
