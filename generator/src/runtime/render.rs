//! Shows diagnostics as annotated source, for programs that want no renderer crate.

use std::fmt::Write as _;

use super::diagnostic::Diagnostic;
use super::position::Lines;
use super::token::Span;

/// How many characters of a line are shown on each side of a mark.
const CONTEXT: usize = 60;

/// The diagnostics as annotated source. `source` is the text that was parsed, and `file` its name.
pub fn render(diagnostics: &[Diagnostic], file: &str, source: &str) -> String {
    let (lines, mut out) = (Lines::new(source), String::new());
    let line_of = |span: Span| lines.position(source, span.start.min(source.len())).0;
    for Diagnostic { severity, message, span, line, column, labels, help, .. } in diagnostics {
        let others = labels.iter().filter(|label| label.0 != *span);
        let mut marks: Vec<_> = others.map(|(span, text)| (*span, "-", text.as_str())).collect();
        let caption = labels.iter().find(|label| label.0 == *span);
        marks.push((*span, "^", caption.map_or("", |label| &label.1)));
        marks.sort_by_cached_key(|mark| mark.0);
        let width = marks.iter().map(|mark| line_of(mark.0).to_string().len()).max().unwrap_or(1);
        let margin = " ".repeat(width);
        let _ =
            writeln!(out, "{severity}: {message}\n{margin}--> {file}:{line}:{column}\n{margin} |");
        let mut last_shown = String::new();
        for (span, mark, remark) in marks {
            let range = lines.range(source, line_of(span));
            let (start, end) = (span.start.clamp(range.start, range.end), span.end.min(range.end));
            let part = |start: usize, end: usize| source.get(start..end).unwrap_or("");
            let before = part(range.start, start);
            let cut = before.char_indices().nth_back(CONTEXT).map_or(0, |cut| cut.0);
            let before = visible(&before[cut..], CONTEXT + 1);
            let (marked, rest) = (visible(part(start, end), CONTEXT), part(start, range.end));
            let shown =
                format!("{:width$} | {before}{}", line_of(span), visible(rest, 2 * CONTEXT));
            if shown != last_shown {
                let _ = writeln!(out, "{}", shown.trim_end());
            }
            last_shown = shown;
            let indent = " ".repeat(before.chars().count());
            let underline =
                format!("{indent}{} {remark}", mark.repeat(marked.chars().count().max(1)));
            let _ = writeln!(out, "{margin} | {}", underline.trim_end());
        }
        if let Some(help) = help {
            let _ = writeln!(out, "{margin} = help: {help}");
        }
        out.push('\n');
    }
    out
}

/// The first characters of `text`, with nothing that a terminal would act on.
pub(super) fn visible(text: &str, characters: usize) -> String {
    let printable = |it: char| if it.is_control() && it != '\t' { '\u{fffd}' } else { it };
    text.chars().take(characters).map(printable).collect::<String>().replace('\t', "    ")
}
