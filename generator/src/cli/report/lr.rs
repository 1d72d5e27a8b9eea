//! The LR verdicts, and what they prove.

use super::html::{badge, escape, prose};
use crate::check::Checked;
use crate::cli::lr::{Automata, Method};

/// Lower than the limit of `cocors lr`, since nobody has asked for these tables.
const MAX_STATES: usize = 5_000;

/// Empty if the grammar has errors other than left recursion.
pub fn verdicts(checked: &Checked) -> String {
    let Some(automata) = Automata::new(checked, None, MAX_STATES) else { return String::new() };
    let mut html = String::from("<article>\n");
    for (method, [name, verdict, states, conflicts]) in
        Method::ALL.into_iter().zip(automata.verdict_rows())
    {
        let class = if automata.verdict(method) == Some(true) { "good" } else { "" };
        let details = if conflicts.is_empty() { states } else { format!("{states}; {conflicts}") };
        let verdict = badge(class, &format!("{name}: {verdict}"));
        html += &format!("<p>{verdict} <small>{}</small></p>\n", escape(&details));
    }
    let pointer = format!(
        "`cocors lr` shows the conflicts and the tables, and goes beyond this page's {MAX_STATES} states."
    );
    for sentence in
        [automata.conclusion()].into_iter().chain(automata.left_aside()).chain([pointer])
    {
        html += &format!("<p>{}</p>\n", prose(&sentence));
    }
    html + "</article>\n"
}
