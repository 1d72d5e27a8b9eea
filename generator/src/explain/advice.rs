//! What to write instead, spelled with the author's own symbols. The best way out comes first.

use super::ranks::{LostRank, Reason};
use super::wording::list;
use super::{Derivation, Explanation, Kind, Standing};
use crate::diagnostic::Marker;
use crate::grammar::{Condition, Grammar, Group, Item, Repetition, StateId, Step};

/// How many items of a sequence are spelled out.
const SHOWN_ITEMS: usize = 4;
/// And how many alternatives of a group.
const SHOWN_ALTERNATIVES: usize = 4;

/// The parser never takes the `lost` branches. `name` says what the report calls a branch.
pub fn helps(
    grammar: &Grammar,
    explanation: &Explanation,
    lost: &[usize],
    name: impl Fn(usize) -> String,
) -> Vec<String> {
    let Explanation { cause, kind, example, ambiguity, lost_rank, .. } = explanation;
    let Some(group) = grammar.group_of(cause.choice) else { return Vec::new() };
    let derivations = example.as_ref().map(|it| &it.derivations);
    let pair = pair(explanation);
    let adviser = Adviser { grammar, explanation, group, pair, name: &name };
    if let Some(lost_rank) = lost_rank {
        return adviser.state_the_rank(lost_rank);
    }
    let is_ambiguous = ambiguity.is_some();
    let prefer = adviser.prefer(lost.is_empty());
    let helps = match kind {
        _ if adviser.has_resolver() => vec![Some(
            "put the resolver before the whole body, as in `{ IF(…) ( a | b ) }`".to_owned(),
        )],
        Kind::CommonPrefix if is_ambiguous => vec![
            Some("change one choice so that they share no input".to_owned()),
            adviser.resolver(),
            prefer,
        ],
        Kind::CommonPrefix => match adviser.factor() {
            None if cause.overlap.least_k.is_some() => vec![adviser.guard()],
            None => vec![adviser.factor_through_productions(derivations), adviser.guard()],
            factored => vec![factored, adviser.guard()],
        },
        Kind::DanglingOption | Kind::DanglingLoop if is_ambiguous => {
            vec![prefer, adviser.end_the_nesting()]
        }
        Kind::UnclearOperator if is_ambiguous => {
            vec![adviser.narrow_the_operand().or(prefer), adviser.resolver()]
        }
        Kind::TwoEmptyChoices => vec![Some(format!(
            "let only one choice be empty: make {} take at least one token, or delete it",
            name(pair[0])
        ))],
        _ if is_ambiguous => vec![
            prefer,
            Some(
                "put a token between the two parts, so that the input shows where one ends"
                    .to_owned(),
            ),
            adviser.resolver(),
        ],
        Kind::TrailingSeparator => vec![adviser.guard()],
        _ => vec![adviser.rotate(derivations), adviser.guard()],
    };
    // Meaning may decide where no fixed number of tokens does.
    let is_unbounded = !is_ambiguous && cause.overlap.least_k.is_none() && !adviser.has_resolver();
    let resolver = adviser.resolver().filter(|_| is_unbounded && *kind != Kind::TwoEmptyChoices);
    helps.into_iter().chain([resolver]).flatten().collect()
}

/// The `LOOKAHEAD`s or the `PREFER` of the helps, for an editor to write.
pub fn markers(grammar: &Grammar, explanation: &Explanation, lost: &[usize]) -> Vec<Marker> {
    let Explanation { cause, kind, ambiguity, lost_rank, .. } = explanation;
    let Some(choice) = grammar[cause.choice].choice() else { return Vec::new() };
    let first = pair(explanation)[0];
    let has_resolver = choice.branches[first].resolver().is_some();
    let marker = |branch: usize, text: String| {
        let branch = &choice.branches[branch];
        let replaces = branch.guard.as_ref().map(|guard| guard.span);
        Marker { text, alternative: branch.span, is_operator: branch.level > 0, replaces }
    };
    if has_resolver || lost_rank.is_some() || *kind == Kind::TwoEmptyChoices {
        Vec::new()
    } else if ambiguity.is_some() {
        vec![marker(first, preference(explanation, lost.is_empty()).to_owned())]
    } else {
        cause.needs.iter().map(|&(branch, least_k)| marker(branch, lookahead(least_k))).collect()
    }
}

/// The two branches that a report is about.
fn pair(Explanation { cause, example, .. }: &Explanation) -> [usize; 2] {
    example.as_ref().map_or(cause.hardest, |it| it.derivations.each_ref().map(|it| it.branch))
}

fn lookahead(least_k: Option<usize>) -> String {
    format!("LOOKAHEAD({})", least_k.map_or("ANY".to_owned(), |k| k.to_string()))
}

/// `PREFER` alone commits, so it is offered only where the later branch `survives` that, and where
/// both do not begin with tokens of their own.
fn preference(Explanation { kind, standing, .. }: &Explanation, survives: bool) -> &'static str {
    let is_dangling = matches!(kind, Kind::DanglingOption | Kind::DanglingLoop);
    let may_commit = is_dangling || *standing != Standing::Predicted && *kind != Kind::CommonPrefix;
    if survives && may_commit { "PREFER" } else { "PREFER LOOKAHEAD(ANY)" }
}

struct Adviser<'a> {
    grammar: &'a Grammar,
    explanation: &'a Explanation,
    group: &'a Group,
    pair: [usize; 2],
    name: &'a dyn Fn(usize) -> String,
}

impl Adviser<'_> {
    fn has_resolver(&self) -> bool {
        let choice = self.grammar[self.explanation.cause.choice].choice();
        choice.is_some_and(|choice| choice.branches[self.pair[0]].resolver().is_some())
    }

    /// Joining two of those would give them one precedence.
    fn is_operator(&self) -> bool {
        self.group.alternatives[self.pair[0]].operator.is_some()
    }

    /// With the least k where one is enough.
    fn guard(&self) -> Option<String> {
        let cause = &self.explanation.cause;
        let guarded =
            cause.needs.iter().take(SHOWN_ALTERNATIVES).map(|&(branch, least_k)| {
                format!("`{}`", self.marked(branch, &lookahead(least_k)))
            });
        let more = (cause.needs.len() > SHOWN_ALTERNATIVES).then(|| "so on".to_owned());
        Some(format!("let the parser look ahead: {}", list(guarded.chain(more).collect(), "and")))
    }

    fn resolver(&self) -> Option<String> {
        Some(format!("let your own code decide: `{}`", self.marked(self.pair[0], "IF(…)")))
    }

    fn prefer(&self, survives: bool) -> Option<String> {
        let (name, marker) = ((self.name)(self.pair[0]), preference(self.explanation, survives));
        let condition = match self.explanation.kind {
            _ if marker != "PREFER" => format!("{name} is meant to win where both fit"),
            Kind::DanglingOption | Kind::DanglingLoop => "the inner one is meant to win".to_owned(),
            _ => format!("{name} is meant to win"),
        };
        Some(format!("if {condition}, say so: `{}`", self.marked(self.pair[0], marker)))
    }

    fn state_the_rank(&self, lost: &LostRank) -> Vec<String> {
        let name = symbol(self.grammar, lost.operand);
        let mut helps = Vec::from_iter(self.first_symbol(lost.operator).map(|operator| {
            format!(
                "state its rank: `ABOVE({operator}) {name}` takes only the operators that bind \
                 tighter than {operator}"
            )
        }));
        helps.push(match lost.reason {
            Reason::NotLast => format!("or let each way through the alternative end in `{name}`"),
            Reason::OtherProduction => format!(
                "or write that alternative in `{name}` itself, where its place among the operators \
                 gives its rank"
            ),
        });
        helps
    }

    /// In `E "between" E "and" E`, an operator "and" that always won would leave none for the end.
    fn narrow_the_operand(&self) -> Option<String> {
        let (grammar, cause) = (self.grammar, &self.explanation.cause);
        let owner = grammar[cause.choice].owner?;
        let (needed, operator) = grammar.states.iter().find_map(|state| {
            let Step::Call { callee, level: 0, next } = state.step else { return None };
            let Step::Terminal { terminal, .. } = grammar[next].step else { return None };
            if callee != owner || !cause.tokens.contains(terminal) {
                return None;
            }
            Some((symbol(grammar, next), self.first_symbol(self.pair[0])?))
        })?;
        let name = &grammar[owner].name.text;
        Some(format!(
            "`{name} {needed}` can never be finished, since the `{name}` takes the {needed}: write \
             `ABOVE({operator}) {name} {needed}`, which takes only tighter operators"
        ))
    }

    /// What an `ABOVE` calls an operator by.
    fn first_symbol(&self, branch: usize) -> Option<String> {
        let mut work: Vec<&Item> =
            self.group.alternatives.get(branch)?.items.iter().rev().collect();
        loop {
            let item = work.pop()?;
            if let Item::Symbol(state, ..) = item {
                return Some(symbol(self.grammar, *state));
            } else if let Item::Group(group) = item {
                work.extend(group.alternatives[0].items.iter().rev());
            }
        }
    }

    fn end_the_nesting(&self) -> Option<String> {
        let owner = self.grammar[self.explanation.cause.choice].owner?;
        let name = &self.grammar[owner].name.text;
        Some(match self.repetition() {
            Repetition::Repeated => format!(
                "for operators, write `{name} = {name} op {name} | …`: the order of such \
                 alternatives gives their precedence"
            ),
            _ => "or close the construct with a token of its own, such as \"end\"".to_owned(),
        })
    }

    fn factor(&self) -> Option<String> {
        let [one, other] = self.pair.map(|branch| self.items(branch));
        let shared = one.iter().zip(&other).take_while(|(one, other)| one == other).count();
        let more = if self.explanation.cause.branches.len() > 2 { " | …" } else { "" };
        let rests = match (&one[shared..], &other[shared..]) {
            ([], rest) | (rest, []) => format!("[ {}{more} ]", sequence(rest)),
            (one, other) => format!("( {} | {}{more} )", sequence(one), sequence(other)),
        };
        let start = sequence(&one[..shared]);
        (shared > 0 && !self.is_operator())
            .then(|| format!("write the common start once: `{start} {rests}`"))
    }

    fn factor_through_productions(&self, derivations: Option<&[Derivation; 2]>) -> Option<String> {
        let [one, other] = derivations.filter(|_| !self.is_operator())?;
        let symbols =
            |it: &Derivation| it.entered.iter().map(|&it| symbol(self.grammar, it)).collect();
        let (one, other): (Vec<String>, Vec<String>) = (symbols(one), symbols(other));
        let common = one.iter().find(|symbol| other.contains(symbol))?;
        let outer = [&one, &other].map(|it| it.iter().take_while(|&it| it != common));
        let mut outer: Vec<String> =
            outer.into_iter().flatten().map(|it| format!("`{it}`")).collect();
        outer.dedup();
        let place = match outer.len() {
            1..=SHOWN_ITEMS => format!("take it out of {}, and ", list(outer, "and")),
            _ => String::new(),
        };
        Some(format!(
            "both can begin with `{common}`: {place}write it once, before the choice (`cocors fix` \
             tries this)"
        ))
    }

    /// `[ a b ] a` is `a [ b a ]`, and the same holds for a loop.
    fn rotate(&self, derivations: Option<&[Derivation; 2]>) -> Option<String> {
        let choice = self.grammar[self.explanation.cause.choice].choice()?;
        let after = choice.branches[choice.exit().filter(|&exit| exit == 1)?].target;
        let body = self.items(0);
        let (start, rest) = body.split_first()?;
        let is_alike = derivations?[1].entered.first() == Some(&after)
            && *start == symbol(self.grammar, after);
        is_alike.then(|| {
            let old = bracketed(choice.repetition, &sequence(&body));
            let new =
                bracketed(choice.repetition, format!("{} {start}", sequence(rest)).trim_start());
            format!("read `{start}` first: write `{start} {new}` for `{old} {start}`")
        })
    }

    fn repetition(&self) -> Repetition {
        repetition(self.grammar, self.group)
    }

    /// The alternative with a marker at its start.
    fn marked(&self, branch: usize, marker: &str) -> String {
        let choice = self.grammar[self.explanation.cause.choice].choice();
        let conditions = choice.iter().flat_map(|choice| &choice.branches[branch].conditions);
        let conditions: String = conditions.map(|it| format!("{} ", condition(it))).collect();
        let text = format!("{marker} {conditions}{}", sequence(&self.items(branch)));
        let owner = self.grammar[self.explanation.cause.choice].owner;
        if let Some(owner) = owner.filter(|_| self.is_operator()) {
            return format!("{} {text}", self.grammar[owner].name.text);
        }
        match self.group.alternatives.len() {
            1 => bracketed(self.repetition(), text.trim_end()),
            _ => text.trim_end().to_owned(),
        }
    }

    fn items(&self, branch: usize) -> Vec<String> {
        let alternative = self.group.alternatives.get(branch);
        alternative.map_or(Vec::new(), |it| spell(self.grammar, &it.items, false))
    }
}

/// Without attributes and actions. A group within a group is shown by its brackets alone.
fn spell(grammar: &Grammar, items: &[Item], is_nested: bool) -> Vec<String> {
    let spell_item = |item: &Item| match item {
        Item::Symbol(state, _) => Some(symbol(grammar, *state)),
        Item::Group(group) if lone_condition(grammar, group).is_some() => {
            lone_condition(grammar, group).map(condition)
        }
        Item::Group(group) if is_nested => Some(bracketed(repetition(grammar, group), "…")),
        Item::Group(group) => {
            let shown = group.alternatives.iter().take(SHOWN_ALTERNATIVES);
            let mut parts: Vec<_> =
                shown.map(|it| sequence(&spell(grammar, &it.items, true))).collect();
            parts.extend((group.alternatives.len() > SHOWN_ALTERNATIVES).then(|| "…".to_owned()));
            Some(bracketed(repetition(grammar, group), &parts.join(" | ")))
        }
        Item::Action(_) | Item::Scope(_) => None,
    };
    items.iter().filter_map(spell_item).collect()
}

/// The flag or the guard in mid-sequence that `group` stands for.
fn lone_condition<'g>(grammar: &'g Grammar, group: &Group) -> Option<&'g Condition> {
    match &grammar[group.choice?].choice()?.branches[..] {
        [only] => only.conditions.first(),
        _ => None,
    }
}

fn condition(condition: &Condition) -> String {
    match condition {
        Condition::Flag { code, .. } => format!("IF({})", code.text),
        Condition::Gap(gap) => gap.name().to_owned(),
        Condition::Next { is_negated, .. } | Condition::Ahead { is_negated, .. } => {
            if *is_negated { "NOT(…)" } else { "AHEAD(…)" }.to_owned()
        }
    }
}

fn sequence(items: &[String]) -> String {
    match items.len() > SHOWN_ITEMS {
        true => format!("{} …", items[..SHOWN_ITEMS - 1].join(" ")),
        false => items.join(" "),
    }
}

fn repetition(grammar: &Grammar, group: &Group) -> Repetition {
    let choice = group.choice.and_then(|choice| grammar[choice].choice());
    choice.map_or(Repetition::Once, |choice| choice.repetition)
}

fn bracketed(repetition: Repetition, body: &str) -> String {
    match repetition {
        Repetition::Once => format!("( {body} )"),
        Repetition::Optional => format!("[ {body} ]"),
        Repetition::Repeated => format!("{{ {body} }}"),
    }
}

fn symbol(grammar: &Grammar, state: StateId) -> String {
    match grammar[state].step {
        Step::Terminal { terminal, .. } => grammar.lexicon[terminal].spelling(),
        Step::Call { callee, .. } => grammar[callee].name.text.clone(),
        _ => "ANY".to_owned(),
    }
}
