//! The regular patterns among some rules as one DFA, and the order in which those that match one text win.

use super::alphabet::Alphabet;
use super::graph::Graph;
use super::subsets::{Match, STATE_LIMIT, determinise};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Lexicon, Pattern, Precedence, Rule, TerminalId};

pub struct Classes<'a> {
    pub patterns: Vec<(&'a Rule, &'a Pattern)>,
    /// Labelled with the patterns that match, context included, the winner first.
    pub graph: Graph<Vec<Match>>,
}

/// Two tokens that match one text with one standing clash, unless both are preferred.
pub type Standing = (Precedence, Condition);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Condition {
    NotContext,
    None,
}

impl<'a> Classes<'a> {
    pub fn new(
        lexicon: &Lexicon,
        alphabet: &Alphabet,
        rules: &[&'a Rule],
    ) -> Result<Self, Box<Diagnostic>> {
        let patterns =
            rules.iter().flat_map(|&rule| rule.patterns().iter().map(move |it| (rule, it)));
        let patterns: Vec<_> = patterns.filter(|(_, pattern)| pattern.is_regular()).collect();
        let Some(mut graph) =
            determinise(alphabet, &Vec::from_iter(patterns.iter().map(|it| it.1)))
        else {
            let mut largest = (0, TerminalId::EOF);
            for &(rule, pattern) in &patterns {
                let alone = determinise(alphabet, &[pattern]);
                let alone = alone.ok_or_else(|| too_large(lexicon, rule.terminal, ""))?;
                largest = largest.max((alone.rows.len(), rule.terminal));
            }
            return Err(too_large(lexicon, largest.1, " together with the others"));
        };
        for matches in &mut graph.labels {
            matches.sort_by_key(|found| {
                let (rule, pattern) = patterns[found.pattern];
                (standing(rule, found), pattern.context.is_some(), found.pattern)
            });
        }
        Ok(Classes { patterns, graph })
    }

    pub fn rule(&self, found: &Match) -> &'a Rule {
        self.patterns[found.pattern].0
    }

    pub fn standing(&self, found: &Match) -> Standing {
        standing(self.rule(found), found)
    }
}

fn standing(rule: &Rule, found: &Match) -> Standing {
    (rule.precedence, if found.unless.is_some() { Condition::NotContext } else { Condition::None })
}

/// `company` says with what the token is too large, if it is not so alone.
pub fn too_large(lexicon: &Lexicon, id: TerminalId, company: &str) -> Box<Diagnostic> {
    let name = lexicon[id].spelling();
    let message = format!(
        "the token `{name}`{company} needs too many states: the limit is about {STATE_LIMIT}"
    );
    let diagnostic = Diagnostic::new(Code::Limit, lexicon[id].span, message)
        .note("a repetition that is followed by much of what it repeats makes the scanner grow exponentially")
        .help("match less strictly and check the text in an action, or let Rust code FINISH the token");
    Box::new(diagnostic)
}
