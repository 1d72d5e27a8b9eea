//! Sorts a conflict into the kinds that authors know, by where its token comes from in each branch.

use super::{Cause, Derivation, Example};
use crate::grammar::{Grammar, Repetition, Step};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Two alternatives begin alike.
    CommonPrefix,
    /// An inner and an outer use of the same option or loop want the token.
    DanglingOption,
    DanglingLoop,
    /// The separator of a list can also stand after it.
    TrailingSeparator,
    TwoEmptyChoices,
    /// What begins one alternative can follow another, which is empty.
    EmptyChoice,
    /// What begins an option or a loop can also follow it.
    UnclearOption,
    UnclearLoop,
    /// An operator of a left-recursive production can also follow that production.
    UnclearOperator,
}

impl Kind {
    pub fn of(grammar: &Grammar, cause: &Cause, example: Option<&Example>) -> Kind {
        let choice = grammar[cause.choice].choice().expect("a conflict is at a choice");
        let derivations = example.map(|example| &example.derivations);
        let later = derivations.map_or(cause.hardest[1], |[_, later]| later.branch);
        let is_loop = choice.repetition == Repetition::Repeated;
        let has_exit = Some(later) == choice.exit();
        let owners =
            derivations.map_or([true, !has_exit], |it| it.each_ref().map(Derivation::owns_token));
        let dangles = derivations.is_some_and(|[one, other]| {
            !one.entered.is_empty()
                && one.entered.first() == other.entered.first()
                && !(one.left.is_empty() && other.left.is_empty())
        });
        match owners {
            [true, true] => Kind::CommonPrefix,
            [false, false] => Kind::TwoEmptyChoices,
            _ if !has_exit => Kind::EmptyChoice,
            _ if choice.branches[0].level > 0 => Kind::UnclearOperator,
            _ if dangles && is_loop => Kind::DanglingLoop,
            _ if dangles => Kind::DanglingOption,
            _ if is_loop && derivations.is_some_and(|it| separates(grammar, cause, &it[0])) => {
                Kind::TrailingSeparator
            }
            _ if is_loop => Kind::UnclearLoop,
            _ => Kind::UnclearOption,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Kind::CommonPrefix => "common prefix",
            Kind::DanglingOption => "dangling option",
            Kind::DanglingLoop => "dangling loop",
            Kind::TrailingSeparator => "trailing separator",
            Kind::TwoEmptyChoices => "two empty choices",
            Kind::EmptyChoice => "empty choice",
            Kind::UnclearOption => "unclear option",
            Kind::UnclearOperator => "unclear operator",
            Kind::UnclearLoop => "unclear end of a loop",
        }
    }
}

/// Whether the round of a loop is a mark of punctuation and then more, which tells it from the end.
fn separates(grammar: &Grammar, cause: &Cause, round: &Derivation) -> bool {
    let [reader] = round.entered[..] else { return false };
    let Step::Terminal { terminal, next, .. } = grammar[reader].step else { return false };
    let terminal = &grammar.lexicon[terminal];
    terminal.literal().is_some_and(|text| !text.contains(char::is_alphanumeric))
        && next != cause.choice
        && cause.overlap.least_k.is_some()
}
