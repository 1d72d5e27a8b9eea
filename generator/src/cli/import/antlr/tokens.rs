//! Declares the tokens of an ANTLR lexer, mode by mode, so that the scanner gives the same ones.
//! There, white space and comments compete with the other tokens, so they become `SKIP` tokens.

use std::collections::BTreeSet;

use super::commands::{self, mode_name};
use super::patterns::{Patterns, Place, has_case, only_literal};
use super::stack;
use super::syntax::{Atom, DEFAULT_MODE, File, Rule};
use super::ties::{self, Draft};
use super::vocabulary::Vocabulary;
use crate::cli::import::Findings;
use crate::cli::import::comments::Comment;
use crate::cli::import::model::{Case, Declaration, Grammar, Mode, Token};
use crate::cli::import::names::Names;
use crate::cli::import::pattern::{Pattern, Set};
use crate::source::Text;

pub fn declare(
    file: &File,
    vocabulary: &Vocabulary,
    grammar: &mut Grammar,
    names: &mut Names,
    findings: &mut Findings,
) {
    let rules = &file.lexer_rules;
    grammar.case = match file.ignores_case {
        false => Case::Matters,
        true if rules.iter().any(|it| it.ignores_case == Some(false)) => Case::IgnoredInLiterals,
        true => Case::Ignored,
    };
    grammar.modes = modes(file, names);

    // A name that the parser or a `type` asks for is not free for a part or a skipped token.
    let retyped = rules.iter().flat_map(Rule::commands).filter(|it| it.name.text == "type");
    let retyped: BTreeSet<&str> =
        retyped.filter_map(|it| Some(&*it.argument.as_ref()?.text)).collect();
    let claimed: BTreeSet<&str> = vocabulary.wanted.keys().chain(&retyped).copied().collect();
    let is_altered = |rule: &&Rule| {
        let is_unseen =
            rule.is_fragment || rule.commands().any(|it| commands::hiding(it).is_some());
        is_unseen && claimed.contains(rule.name.text.as_str())
            || retyped.contains(rule.name.text.as_str())
            || rule.commands().any(|it| it.name.text == "type")
            || is_split(rule)
    };
    let altered = rules.iter().filter(is_altered).map(|it| it.name.text.as_str()).collect();
    let mut patterns = Patterns::new(file, &altered, grammar.case, names, findings);

    let mut drafts: Vec<Vec<Draft>> = grammar.modes.iter().map(|_| Vec::new()).collect();
    for rule in rules {
        if rule.is_fragment || patterns.needs_stand_in(&rule.name.text) {
            declare_part(rule, &mut patterns, grammar);
        }
        if !rule.is_fragment {
            let name = mode_name(&rule.mode, patterns.names);
            let mode = grammar.modes.iter().position(|it| it.name == name).expect("it is declared");
            drafts[mode].extend(draft(rule, grammar, &claimed, &mut patterns));
        }
    }
    grammar.parts.append(&mut patterns.helpers);

    for (index, (mode, drafts)) in grammar.modes.iter_mut().zip(drafts).enumerate() {
        let implicit = if index == 0 { &vocabulary.implicit } else { &BTreeSet::new() };
        ties::settle(mode, drafts, implicit, grammar.case, &patterns.definitions);
    }
    stack::drop_idle_pops(grammar, findings);
    stack::pop_at_end(grammar, names);
}

fn modes(file: &File, names: &Names) -> Vec<Mode> {
    let mut modes = vec![Mode { name: mode_name(DEFAULT_MODE, names), ..Mode::default() }];
    for (comments, name) in &file.modes {
        let name = mode_name(&name.text, names);
        if !modes.iter().any(|mode| mode.name == name) {
            modes.push(Mode { name: name.clone(), ..Mode::default() });
        }
        let mode = modes.iter_mut().find(|mode| mode.name == name).expect("it has been added");
        mode.before.extend(comments.iter().cloned().map(Comment::on_own_line));
    }
    modes
}

fn declare_part<'a>(rule: &'a Rule, patterns: &mut Patterns<'a>, grammar: &mut Grammar) {
    let name = Text { text: patterns.name(&rule.name.text), span: rule.name.span };
    let (before, after) = if rule.is_fragment { comments(rule) } else { Default::default() };
    let (body, options) = (patterns.rule(rule), Vec::new());
    match body.as_set().filter(|_| !matches!(body, Pattern::Text(_))) {
        Some(body) => grammar.sets.push(Declaration { before, name, options, body, after }),
        // Its uses are written out.
        None if body.is_degenerate() => grammar.closing.extend(before.into_iter().chain(after)),
        None => grammar.parts.push(Declaration { before, name, options, body, after }),
    }
}

/// Those before a rule, and those after it. The ones inside join the former, unless one ends the rule.
fn comments(rule: &Rule) -> (Vec<Comment>, Vec<Comment>) {
    let inner = rule.elements().into_iter().filter_map(|element| match &element.atom {
        Atom::Comment(comment) => Some(comment.clone()),
        _ => None,
    });
    let inner: Vec<Comment> = inner.collect();
    if matches!(&inner[..], [only] if !only.begins_line) && rule.after.is_empty() {
        return (rule.before.clone(), inner);
    }
    let before = rule.before.iter().cloned().chain(inner.into_iter().map(Comment::on_own_line));
    (before.collect(), rule.after.clone())
}

/// Whether each alternative needs a declaration, for its own commands.
fn is_split(rule: &Rule) -> bool {
    rule.alternatives.len() > 1 && rule.commands().next().is_some()
}

fn draft<'a>(
    rule: &'a Rule,
    grammar: &Grammar,
    claimed: &BTreeSet<&str>,
    patterns: &mut Patterns<'a>,
) -> Vec<Draft> {
    let Text { text: own, span } = &rule.name;
    let mut drafts = Vec::new();
    for group in rule.alternatives.chunks(if is_split(rule) { 1 } else { rule.alternatives.len() })
    {
        let effect = commands::effect(&group[0], &grammar.modes, patterns.names, patterns.findings);
        let name = match (effect.hiding, effect.kind) {
            (Some(_), _) if claimed.contains(own.as_str()) || is_split(rule) => {
                patterns.names.fresh(&format!("{own}_hidden"))
            }
            (None, Some(kind)) => patterns.names.get(kind),
            _ => patterns.names.get(own),
        };
        let written =
            if is_split(rule) { patterns.alternatives(group, rule) } else { patterns.rule(rule) };
        let leaves_mode = matches!(&effect.mode_changes[..], [only] if !only.starts_with("PUSH("));
        // After the last character ANTLR tries no rule, so one that is empty only there never is.
        let can_be_empty = patterns.is_nullable(&written, Place::Inside);
        let is_exit = can_be_empty && leaves_mode && effect.hiding == Some("SKIP");
        if can_be_empty && !is_exit {
            let message = format!("`{own}` can match the empty text, but now needs a character");
            patterns.findings.warning(*span, message, "if that matters, make the token optional");
        }
        let mut pattern = patterns.without_empty(&written, *span);

        let (mut options, ignores_case) = (Vec::new(), patterns.ignores_case(rule));
        if let Some(text) = only_literal(rule).map(str::to_owned).or(patterns.fixed_text(&pattern))
        {
            let is_odd = has_case(&text) && ignores_case == (grammar.case == Case::Matters);
            pattern = Pattern::Text(text);
            if is_odd && !ignores_case {
                // In brackets it is no literal, and keeps its case.
                pattern = Pattern::Sequence(vec![pattern]);
            } else if is_odd && only_literal(rule).is_some() {
                options.push("IGNORECASE".to_owned());
            }
        }
        let is_only_skipped = effect.hiding == Some("SKIP")
            && effect.mode_changes.is_empty()
            && !patterns.is_used(own);
        let white_space = white_space(&pattern, patterns).filter(|_| is_only_skipped);
        options.extend(effect.hiding.map(str::to_owned).into_iter().chain(effect.mode_changes));

        let (before, after) = if drafts.is_empty() { comments(rule) } else { Default::default() };
        let body = Some(pattern).filter(|it| *it != Pattern::NEVER);
        let token =
            Declaration { before, name: Text { text: name, span: *span }, options, body, after };
        let exit = is_exit.then(|| {
            let mut name = token.name.clone();
            if token.body.is_some() {
                name.text = patterns.names.fresh(&format!("{own}_empty"));
            }
            let options = token.options.iter().filter(|it| *it != "IGNORECASE").cloned().collect();
            Token { options, ..Token::new(name, Some(Pattern::Text(String::new()))) }
        });
        drafts.push(Draft { token, ignores_case, white_space, exit });
    }
    drafts
}

/// The set, if `pattern` is one of its characters or a run of them, whatever the case.
fn white_space(pattern: &Pattern, patterns: &Patterns) -> Option<Set> {
    let one = match pattern {
        Pattern::Sequence(parts) => match &parts[..] {
            [one, Pattern::Loop { body, .. }] if *one == **body => one,
            _ => return None,
        },
        _ => pattern,
    };
    let set = patterns.as_set(one).filter(|set| set.minus.is_empty())?;
    (set.clone().in_both_cases() == set).then_some(set)
}
