//! The copies that templates have made, by the number that their spans carry.

use crate::diagnostic::Diagnostic;
use crate::sorted::SortedMap;
use crate::source::{ExpansionId, Span, Text};

/// How many uses a diagnostic points at, besides the first.
const MOST_OTHER_USES: usize = 3;

#[derive(Debug, Default)]
pub struct Expansions(Vec<Expansion>);

/// A copy of a template, or of an argument.
#[derive(Debug)]
pub struct Expansion {
    /// The use of the template that the text stands in, spelled with its arguments. `None` for an
    /// argument that stands in a production.
    pub used: Option<Text>,
    /// The instance in place whose code this is. `None` for that of the production.
    pub instance: Option<ExpansionId>,
}

impl Expansions {
    pub fn next_id(&self) -> ExpansionId {
        ExpansionId(self.0.len() as u32 + 1)
    }

    pub fn add(&mut self, expansion: Expansion) {
        self.0.push(expansion);
    }

    /// `None` for the text as written.
    pub fn get(&self, id: ExpansionId) -> Option<&Expansion> {
        self.0.get((id.0 as usize).checked_sub(1)?)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Keeps one of the diagnostics that several copies of a text have, and names the uses in it.
    /// Afterwards all spans are those of the text as written.
    pub fn name_uses(&self, diagnostics: &mut Vec<Diagnostic>) {
        if self.is_empty() {
            return;
        }
        // For each fault, the copy that is reported, and where its diagnostic stands in `kept`.
        let mut reported: SortedMap<_, (ExpansionId, usize)> = SortedMap::default();
        let mut kept: Vec<(Diagnostic, Vec<&Text>)> = Vec::new();
        for mut diagnostic in diagnostics.drain(..) {
            let copy = diagnostic.span.expansion;
            diagnostic.span = diagnostic.span.written();
            diagnostic.labels.iter_mut().for_each(|(span, _)| *span = span.written());
            let places: Vec<Span> = diagnostic.labels.iter().map(|(span, _)| *span).collect();
            let fault = (diagnostic.code, diagnostic.span, places);
            let (first_copy, index) = *reported.entry(fault).or_insert((copy, kept.len()));
            if first_copy == copy {
                kept.push((diagnostic, Vec::from_iter(self.used(copy))));
            } else {
                kept[index].1.extend(self.used(copy));
            }
        }
        diagnostics
            .extend(kept.into_iter().map(|(diagnostic, uses)| self.with_uses(diagnostic, uses)));
    }

    fn with_uses(&self, mut diagnostic: Diagnostic, mut uses: Vec<&Text>) -> Diagnostic {
        uses.sort_by_cached_key(|used| self.outermost(used).span);
        uses.dedup_by_key(|used| self.outermost(used).span.written());
        let Some((first, others)) = uses.split_first() else { return diagnostic };
        if !diagnostic.message.contains(&first.text) {
            diagnostic.message += &format!(" (in `{}`)", first.text);
        }
        let outermost = self.outermost(first);
        diagnostic = diagnostic.label(first.span.written(), "in this use");
        if outermost.span != first.span {
            diagnostic = diagnostic.label(outermost.span.written(), "which this use leads to");
        }
        for other in others.iter().take(MOST_OTHER_USES) {
            diagnostic = diagnostic.label(self.outermost(other).span.written(), "and in this one");
        }
        diagnostic
    }

    fn used(&self, id: ExpansionId) -> Option<&Text> {
        self.get(id)?.used.as_ref()
    }

    /// The use in a production that leads to this one.
    fn outermost<'e>(&'e self, mut used: &'e Text) -> &'e Text {
        while let Some(outer) = self.used(used.span.expansion) {
            used = outer;
        }
        used
    }
}
