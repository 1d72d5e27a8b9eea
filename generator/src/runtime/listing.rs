//! Shows a whole source with line numbers, and each diagnostic under its line: `--format listing`.

use std::fmt::Write as _;

use super::diagnostic::Diagnostic;
use super::position::Lines;
use super::render::visible;
use super::token::Span;

/// Further to the right a column is given as a number, so that a long line is not paid for again
/// by each of its diagnostics.
const WIDEST_MARK: usize = 200;

/// What a listing shows of a diagnostic.
pub struct Remark {
    pub span: Span,
    /// The severity and the message.
    pub headline: String,
    /// Lines to stand under the headline.
    pub details: Vec<String>,
}

/// The listing of a parser's input. `file` is its name.
pub fn of_input(diagnostics: &[Diagnostic], file: &str, source: &str) -> String {
    let remarks = diagnostics.iter().map(|it| Remark {
        span: it.span,
        headline: format!("{}: {}", it.severity, it.message),
        details: it.help.iter().map(|help| format!("help: {help}")).collect(),
    });
    listing(remarks.collect(), file, source)
}

pub fn listing(mut remarks: Vec<Remark>, file: &str, source: &str) -> String {
    let lines = Lines::new(source);
    let position = |offset: usize| lines.position(source, offset.min(source.len()));
    remarks.sort_by_cached_key(|remark| remark.span.start);
    let mut remarks = remarks.iter().peekable();
    let last = position(source.len()).0;
    let width = last.to_string().len();
    let mut out = format!("{:width$}--> {}\n", "", visible(file, usize::MAX));
    for line in 1..=last {
        let range = lines.range(source, line);
        // What follows the last line end is a line only if there is something to say of it.
        if line == last && range.is_empty() && remarks.peek().is_none() {
            break;
        }
        let shown = format!("{line:width$} | {}", visible(&source[range.clone()], usize::MAX));
        let _ = writeln!(out, "{}", shown.trim_end());
        while let Some(remark) = remarks.next_if(|it| position(it.span.start).0 == line) {
            let start = remark.span.start.clamp(range.start, range.end);
            let columns = |from: usize, to: usize| {
                visible(source.get(from..to).unwrap_or(""), WIDEST_MARK).chars().count()
            };
            let (indent, mark) = match position(start).1 {
                column if column > WIDEST_MARK => (0, format!("column {column}:")),
                _ => {
                    let length = columns(start, remark.span.end.min(range.end));
                    (columns(range.start, start), "^".repeat(length.max(1)))
                }
            };
            let margin = format!("{:width$} | {:indent$}", "", "");
            let _ = writeln!(out, "{margin}{mark} {}", visible(&remark.headline, usize::MAX));
            for detail in remark.details.iter().flat_map(|detail| detail.lines()) {
                let _ = writeln!(out, "{margin}  {}", visible(detail, usize::MAX));
            }
        }
    }
    out
}
