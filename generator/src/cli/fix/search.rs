//! Takes the faults one by one, and searches for the cheapest chain of rewrites that removes each
//! and brings no other, unless a `LOOKAHEAD` is cheaper. Counts bound all work.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::editor::Editor;
use super::import::Setting;
use super::moves::Method;
use super::tidy::clean;
use super::tree::{self, Rules, is_changed};
use super::verdict::{Fault, Problem, Verdict, judge};

/// The work of all verdicts together, in states of the grammar.
const WORK: usize = 4_000_000;
/// How many grammars are judged for a fault that a `LOOKAHEAD` would settle, and for another.
const TRIES: [usize; 2] = [12, 80];
/// By how many leaves, bars and brackets the cure of one fault may lengthen the grammar.
const GROWTH: usize = 100;
/// How many productions of a cycle are tried as the one that keeps the recursion.
const MOST_HEADS: usize = 8;

/// What things cost, in leaves, bars and brackets.
const FAULT: usize = 1000;
const LOOKAHEAD: usize = 10;
/// Recursion in place of a loop makes a long list run into the parser's limit on nesting.
const NEW_PRODUCTION: usize = 40;
/// While a search is under way, a fault may be one step from its cure.
const FAULT_ON_THE_WAY: usize = 14;

#[derive(Clone)]
pub struct Draft {
    pub rules: Rules,
    pub verdict: Rc<Verdict>,
    /// What was done to each production.
    pub methods: BTreeSet<(usize, Method)>,
    size: usize,
}

pub struct Search<'a> {
    setting: &'a Setting,
    work_left: usize,
    groups: usize,
}

impl Draft {
    fn cost(&self, fault: usize) -> usize {
        let cost = |it: &Fault| it.guards.map_or(fault, |count| LOOKAHEAD * count);
        self.size + self.verdict.faults.iter().map(cost).sum::<usize>()
    }
}

impl<'a> Search<'a> {
    pub fn new(setting: &'a Setting) -> Search<'a> {
        Search { setting, work_left: WORK, groups: 0 }
    }

    /// Gives the draft that it starts from, and the one that it ends with.
    pub fn run(&mut self, rules: Rules) -> Option<(Draft, Draft)> {
        let start = self.settle(rules, BTreeSet::new())?;
        let mut draft = start.clone();
        let mut tried = BTreeSet::new();
        while let Some(&start) = draft.verdict.recursive.iter().find(|it| !tried.contains(*it)) {
            let cycle = self.editor(&draft, start).cycle();
            match self.cure_cycle(&draft, &cycle) {
                Some(cured) => draft = cured,
                None => tried.extend(cycle),
            }
        }
        // The conflicts of a grammar with left recursion may be no more than its echo.
        if !draft.verdict.recursive.is_empty() || self.setting.leaves_conflicts {
            return Some((start, draft));
        }

        let mut tried = start.verdict.faults.clone();
        tried.retain(|fault| {
            let is_real = fault.problem == Problem::EmptyBody
                || !start.verdict.recursive.is_empty()
                || self.setting.contested.contains(&fault.rule);
            !is_real || tree::rule(&start.rules, fault.rule).is_frozen
        });
        loop {
            let is_new = |fault: &&Fault| !tried.iter().any(|it| fault.is_part_of(it));
            let open: Vec<&Fault> = draft.verdict.faults.iter().filter(is_new).collect();
            let Some(&fault) = open
                .iter()
                .min_by_key(|it| (it.problem != Problem::EmptyBody, it.guards.is_some()))
            else {
                break;
            };
            let share = self.work_left / open.len().min(8) / draft.verdict.work;
            let tries = TRIES[usize::from(fault.guards.is_none())].min(share);
            if tries == 0 {
                break;
            }
            self.work_left -= draft.verdict.work;
            tried.push(fault.clone());
            if let Some(cured) = self.cure(&draft, fault, tries)
                && let Some(cured) = self.settle(cured.rules, cured.methods)
            {
                draft = cured;
            }
        }
        Some((start, draft))
    }

    /// Numbers the new groups, and judges all faults afresh.
    fn settle(&mut self, mut rules: Rules, methods: BTreeSet<(usize, Method)>) -> Option<Draft> {
        for rule in rules.iter_mut().flatten() {
            let mut body = rule.body.clone();
            let known = self.groups;
            body.for_each(&mut |group| {
                if group.id == 0 {
                    self.groups += 1;
                    group.id = self.groups;
                }
            });
            if self.groups > known {
                Rc::make_mut(rule).body = body;
            }
        }
        self.draft(rules, methods, &[])
    }

    fn draft(
        &mut self,
        rules: Rules,
        methods: BTreeSet<(usize, Method)>,
        known: &[Fault],
    ) -> Option<Draft> {
        let verdict = Rc::new(judge(&rules, self.setting, known)?);
        self.work_left = self.work_left.saturating_sub(verdict.work);
        Some(Draft { size: size(&rules), rules, verdict, methods })
    }

    fn editor<'d>(&'d self, draft: &'d Draft, owner: usize) -> Editor<'d> {
        Editor { rules: &draft.rules, setting: self.setting, sets: &draft.verdict.sets, owner }
    }

    fn cure_cycle(&mut self, draft: &Draft, cycle: &[usize]) -> Option<Draft> {
        let mut cures = Vec::new();
        for &head in cycle.iter().take(MOST_HEADS) {
            self.work_left = self.work_left.checked_sub(draft.verdict.work)?;
            let rules = self.editor(draft, head).make_direct();
            let Some(rules) = rules.filter(|rules| !breaks_frozen(&draft.rules, rules)) else {
                continue;
            };
            let (rules, changed) = clean(&draft.rules, rules, self.setting, &draft.verdict.sets);
            let done = changed.into_iter().map(|it| (it, Method::DirectRecursion));
            let cure = self.settle(rules, draft.methods.iter().copied().chain(done).collect());
            cures.extend(cure.filter(|cure| {
                let (old, new) = (&draft.verdict, &cure.verdict);
                new.recursive.len() < old.recursive.len()
                    && new.others <= old.others
                    && new.anys == old.anys
            }));
        }
        cures.into_iter().min_by_key(|cure| cure.cost(FAULT_ON_THE_WAY))
    }

    /// Best first. A fault that is not one of those that were there besides `fault` is its heir.
    fn cure(&mut self, start: &Draft, fault: &Fault, mut tries: usize) -> Option<Draft> {
        let mut others = start.verdict.faults.clone();
        others.retain(|it| !(it.is_part_of(fault) && fault.is_part_of(it)));
        let heirs = |draft: &Draft| {
            let mut heirs = draft.verdict.faults.clone();
            heirs.retain(|it| !others.iter().any(|other| it.is_part_of(other)));
            heirs
        };
        let mut best: Option<Draft> = None;
        let mut queue = BTreeMap::from([((0, 0), start.clone())]);
        let mut seen = BTreeSet::new();
        while let Some((_, draft)) = queue.pop_first() {
            let hardest = heirs(&draft)
                .into_iter()
                .min_by_key(|it| (it.guards.is_some(), it.problem != Problem::EmptyBody));
            let Some(heir) = hardest else { break };
            for (method, rules) in self.editor(&draft, heir.rule).moves(&heir) {
                if breaks_frozen(&draft.rules, &rules) {
                    continue;
                }
                let (rules, changed) =
                    clean(&draft.rules, rules, self.setting, &draft.verdict.sets);
                if size(&rules) > start.size + GROWTH
                    || heir.problem == Problem::Conflict
                        && !changed.iter().all(|&it| self.keeps_precedence(&draft, &rules, it))
                    || !seen.insert(differences(&start.rules, &rules))
                {
                    continue;
                }
                let Some(left) = tries.checked_sub(1) else { return best };
                tries = left;
                let done = changed.into_iter().map(|it| (it, method));
                let methods = draft.methods.iter().copied().chain(done).collect();
                let Some(next) = self.draft(rules, methods, &others) else { continue };
                if !is_harmless(&start.verdict, &next.verdict) {
                    continue;
                }
                let heirs = heirs(&next);
                let is_cured = heirs.iter().all(|heir| heir.guards.is_some());
                // As with `"if" E S | "if" E S "else" S`, which leaves only the dangling option.
                let is_narrowed = method == Method::Factoring
                    && next.size <= start.size
                    && matches!(&heirs[..], [heir] if !heir.tokens.intersects(&fault.tokens));
                if (is_cured || is_narrowed)
                    && next.cost(FAULT) < best.as_ref().unwrap_or(start).cost(FAULT)
                {
                    best = Some(next.clone());
                    tries = if is_cured { tries.min(TRIES[0]) } else { tries };
                }
                queue.insert((next.cost(FAULT_ON_THE_WAY), seen.len()), next);
            }
        }
        best
    }

    /// The operators of a production with precedence stay as they are, and code gets no new ones.
    fn keeps_precedence(&self, draft: &Draft, rules: &Rules, index: usize) -> bool {
        let Some(Some(old)) = draft.rules.get(index) else { return true };
        let (old, new) = (old.precedence(index), tree::rule(rules, index).precedence(index));
        old == new || old.is_empty() && self.editor(draft, index).is_inert(index)
    }
}

/// Whether a move has changed a production that must stay as it is.
fn breaks_frozen(old: &Rules, new: &Rules) -> bool {
    tree::each(old).any(|(index, rule)| rule.is_frozen && is_changed(old, new, index))
}

fn is_harmless(old: &Verdict, new: &Verdict) -> bool {
    new.recursive.is_empty() && new.others <= old.others && new.anys == old.anys
}

fn size(rules: &Rules) -> usize {
    let size = |rule: &tree::Rule| {
        tree::size(&rule.body.alternatives) + rule.parent.map_or(1, |_| NEW_PRODUCTION)
    };
    tree::each(rules).map(|(_, rule)| size(rule)).sum()
}

/// What tells a draft from the others that come from `start`.
fn differences(start: &Rules, rules: &Rules) -> Vec<(usize, String)> {
    let changed = tree::each(rules).filter(|&(index, _)| is_changed(start, rules, index));
    changed.map(|(index, rule)| (index, rule.body.spell())).collect()
}
