//! Fills a mode with its tokens, so that the earlier one wins each tie, as in ANTLR: those that can
//! tie get `PREFER`. White space that no token competes with becomes plain `IGNORE`.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;

use super::overlap::{self, Automaton};
use crate::cli::import::comments::Comment;
use crate::cli::import::model::{Case, Declaration, Mode, Token};
use crate::cli::import::pattern::{Pattern, Set};

/// A declaration whose ties are not yet known.
pub struct Draft {
    pub token: Token,
    pub ignores_case: bool,
    /// Its characters, if it is only skipped and is a run of them.
    pub white_space: Option<Set>,
    /// What leaves the mode where the rule matches the empty text, if it is skipped.
    pub exit: Option<Token>,
}

impl Draft {
    fn literal(&self) -> Option<&str> {
        match &self.token.body {
            Some(Pattern::Text(text)) => Some(text),
            _ => None,
        }
    }

    /// Whether it ignores case where the grammar does not.
    fn has_own_case(&self) -> bool {
        self.token.options.iter().any(|option| option == "IGNORECASE")
    }
}

/// `implicit` are the parser's own literals, which beat all rules there and in Cocol.
pub fn settle(
    mode: &mut Mode,
    mut drafts: Vec<Draft>,
    implicit: &BTreeSet<&str>,
    case: Case,
    definitions: &BTreeMap<String, Pattern>,
) {
    let mut literals: BTreeSet<String> = implicit.iter().map(|text| case.fold(text)).collect();
    for draft in drafts.iter_mut().filter(|draft| !draft.has_own_case()) {
        if draft.literal().is_some_and(|text| !literals.insert(case.fold(text))) {
            let remark = format!(
                "A rule for {} is left out: an earlier token has its text.",
                draft.token.name.text
            );
            draft.token.before.push(Comment::line(&remark));
            draft.token.body = None;
        }
    }

    let automaton = |Draft { token, ignores_case, .. }: &Draft| {
        Automaton::new(token.body.as_ref().unwrap_or(&Pattern::NEVER), definitions, *ignores_case)
    };
    let automata: Vec<Automaton> = drafts.iter().map(automaton).collect();
    let implicit_openers = Set::of(implicit.iter().filter_map(|text| text.chars().next())).class();
    let has_rival = |index: usize| {
        // A later rule of one character, such as `OTHER: . ;`, loses each tie.
        let later = automata[index + 1..].iter().filter(|it| !it.is_one_character());
        let others = automata[..index].iter().chain(later).map(|it| &it.openers);
        others.chain([&implicit_openers]).any(|it| overlap::intersect(it, &automata[index].openers))
    };
    let prefers = preferred(&drafts, &automata);

    let mut has_exit = false;
    for (index, Draft { mut token, white_space, exit, .. }) in drafts.into_iter().enumerate() {
        if let Some(mut exit) = exit.filter(|_| !has_exit) {
            (exit.before, exit.after) = (take(&mut token.before), take(&mut token.after));
            mode.tokens.push(exit);
            has_exit = true;
        }
        if token.body.is_none() {
            let comments = token.before.into_iter().chain(token.after);
            mode.before.extend(comments.map(Comment::on_own_line));
        } else if let Some(body) = white_space.filter(|_| !has_rival(index)) {
            let Declaration { before, name, after, .. } = token;
            mode.ignored.push(Declaration { before, name, options: Vec::new(), body, after });
        } else {
            if prefers[index] {
                token.options.insert(0, "PREFER".to_owned());
            }
            mode.tokens.push(token);
        }
    }
}

/// In Cocol a plain literal wins a tie, then the first with `PREFER`. So a pattern needs that to beat
/// a later token, and a literal needs it to lose.
fn preferred(drafts: &[Draft], automata: &[Automaton]) -> Vec<bool> {
    let mut prefers = vec![false; drafts.len()];
    let mut declared = BTreeSet::new();
    for (later, draft) in drafts.iter().enumerate().filter(|it| it.1.token.body.is_some()) {
        // Without it, a second declaration in one mode would be taken for a slip.
        prefers[later] = !declared.insert(&draft.token.name.text);
        for earlier in 0..later {
            let wins_anyway = drafts[earlier].literal().is_some()
                && !drafts[earlier].has_own_case()
                && !draft.has_own_case();
            if !wins_anyway && automata[earlier].overlaps(&automata[later]) {
                prefers[earlier] = true;
                prefers[later] |= draft.literal().is_some();
            }
        }
    }
    prefers
}
