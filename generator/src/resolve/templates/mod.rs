//! Takes a grammar as written, and gives its productions with each use of a template replaced by a
//! copy of that template, and with the variables of `push` and `some` declared.
//!
//! A copy stands in place of its use, so it costs no call and its arguments see the caller's
//! variables. A template becomes a production only for what nothing else can have: recursion, a
//! flag, or an option such as `CALLED`.
//! `survey` finds what is wrong with templates as written, `arguments` binds their parameters, and
//! `copy` makes the copies.

mod arguments;
mod copy;
mod survey;

use std::borrow::Cow;

use super::collectors;
use crate::diagnostic::{Diagnostic, has_errors};
use crate::grammar::Expansions;
use crate::syntax::{Grammar, Production};

pub struct Expanded<'a> {
    /// The written ones in their order, and then those that templates have become.
    pub productions: Cow<'a, [Production]>,
    pub expansions: Expansions,
}

/// `None` after an error in a template or a use, since what they derive is then unknown.
pub fn expand<'a>(grammar: &'a Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Expanded<'a>> {
    let earlier = diagnostics.len();
    let survey = survey::survey(grammar, diagnostics);
    if has_errors(&diagnostics[earlier..]) {
        return None;
    }
    let mut productions = Cow::from(&grammar.productions);
    if productions.iter().any(collectors::collects) {
        productions.to_mut().iter_mut().for_each(collectors::declare);
    }
    if grammar.templates.is_empty() {
        return Some(Expanded { productions, expansions: Expansions::default() });
    }

    let mut templates = grammar.templates.clone();
    templates.iter_mut().for_each(|template| collectors::declare(&mut template.production));
    let (copies, expansions, mut errors) = copy::all(&productions, &templates, &survey);
    let is_whole = errors.is_empty();
    expansions.name_uses(&mut errors);
    diagnostics.append(&mut errors);
    is_whole.then_some(Expanded { productions: copies.into(), expansions })
}
