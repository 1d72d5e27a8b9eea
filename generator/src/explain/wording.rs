//! Puts an explanation into words that need no theory: no FIRST, no FOLLOW.

use super::input::Writer;
use super::ranks::Reason;
use super::{Derivation, Example, Explanation, Kind, Standing, advice};
use crate::analysis::lookahead::LARGEST_K;
use crate::analysis::{Arm, Decision, Sets, Test};
use crate::diagnostic::{Code, ConflictExample, ConflictFacts, Diagnostic, Severity};
use crate::grammar::{Choice, Grammar, Group, ProductionId, Repetition, StateId, Step, TerminalId};
use crate::source::{Sources, Span};

const SHOWN_TOKENS: usize = 6;
const SHOWN_BRANCHES: usize = 6;
/// How many steps of a token's way are shown at each of its ends.
const SHOWN_STEPS: usize = 3;

pub struct Report<'a> {
    pub sources: &'a Sources,
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub decision: &'a Decision,
    /// That of the choice.
    pub group: &'a Group,
    pub writer: Writer<'a>,
    pub explanation: &'a Explanation,
}

impl Report<'_> {
    pub fn diagnostic(&self) -> Diagnostic {
        let Explanation { cause, example, ambiguity, .. } = self.explanation;
        let labels = self.labels();
        let mut diagnostic = Diagnostic::new(Code::Conflict, labels[0].0, self.message());
        diagnostic.labels = labels;
        if self.explanation.standing == Standing::Filtered {
            diagnostic.severity = Severity::Note;
        }
        let notes = &mut diagnostic.notes;
        if cause.tokens.len() > SHOWN_TOKENS {
            notes.push(format!("the tokens are {}", list(self.spellings().collect(), "and")));
        }
        if let Some(example) = example {
            let [one, other] = &example.derivations;
            notes.extend((one.tokens != other.tokens).then(|| self.sentences(example)));
        }
        notes.push(ambiguity.as_ref().map_or_else(|| self.lookahead(), |it| self.trees(it)));
        if let Some(example) = example {
            notes.extend(example.derivations.iter().filter_map(|it| self.why(it, example.token)));
        }
        notes.push(self.outcome());
        notes.extend(self.lost_rank());
        diagnostic.helps =
            advice::helps(self.grammar, self.explanation, &self.lost_branches(), |it| {
                self.name(it)
            });
        if ambiguity.is_none() && cause.overlap.least_k.is_none() {
            let help = "no ambiguity was found, which proves nothing; `cocors lr` proves that there \
                        is none if the grammar is LR(1)";
            diagnostic.helps.push(help.to_owned());
        }
        diagnostic.conflict = Some(Box::new(self.facts()));
        diagnostic
    }

    fn message(&self) -> String {
        let (kind, owner) = (self.explanation.kind, self.production(self.owner()));
        let mut tokens: Vec<String> = self.spellings().collect();
        if tokens.len() > SHOWN_TOKENS {
            let more = tokens.split_off(SHOWN_TOKENS - 1).len();
            tokens.push(format!("{more} more"));
        }
        let tokens = list(tokens, "or");
        let problem = match kind {
            Kind::CommonPrefix if self.explanation.cause.branches.len() == 2 => {
                format!("two choices can begin with {tokens}")
            }
            Kind::CommonPrefix => format!("several choices can begin with {tokens}"),
            Kind::DanglingOption | Kind::DanglingLoop => {
                format!("{tokens} can belong to an inner or an outer {owner}")
            }
            Kind::TwoEmptyChoices => format!("both can match nothing before {tokens}"),
            Kind::EmptyChoice => {
                format!("{tokens} can begin one choice or come after an empty one")
            }
            Kind::UnclearOperator => {
                format!("{tokens} can be an operator or come after a whole {owner}")
            }
            Kind::UnclearOption => format!("{tokens} can begin the option or come after it"),
            Kind::TrailingSeparator | Kind::UnclearLoop => {
                format!("{tokens} can begin another round or come after the loop")
            }
        };
        let remark = match self.explanation.standing {
            Standing::Open => "",
            Standing::Filtered => ", where the flag holds",
            Standing::Predicted => ", and some input fits both",
        };
        format!("{} in {owner}: {problem}{remark}", kind.name())
    }

    /// The first is the main mark.
    fn labels(&self) -> Vec<(Span, String)> {
        let Explanation { cause, example, .. } = self.explanation;
        let derivations = example.as_ref().map_or(&[][..], |it| &it.derivations);
        let derivation = |branch: usize| derivations.iter().find(|it| it.branch == branch);
        let is_shown = |&(position, &it): &(usize, &usize)| {
            position < SHOWN_BRANCHES || derivation(it).is_some()
        };
        let label = |(_, &branch): (usize, &usize)| {
            let (name, place) = (self.name(branch), &self.choice().branches[branch]);
            let wanted = self.sets.expected(self.grammar, place.target).intersection(&cause.tokens);
            let shown = example.as_ref().map(|it| it.token).filter(|&it| wanted.contains(it));
            let token = self.token(shown.or(wanted.iter().next())?);
            let (span, text) = match derivation(branch) {
                derivation if Some(branch) == self.choice().exit() => {
                    self.follower(derivation, &token).unwrap_or((
                        self.grammar[cause.choice].span,
                        format!("{token} can come after this"),
                    ))
                }
                Some(derivation) if !derivation.owns_token() => {
                    (place.span, format!("{name} can be empty, with {token} after it"))
                }
                Some(_) => (place.span, format!("{name} can begin with {token}")),
                None => (place.span, format!("{name} can go on with {token} too")),
            };
            Some((self.first_line(span), text))
        };
        cause.branches.iter().enumerate().filter(is_shown).filter_map(label).collect()
    }

    /// Marks what lets the token come after an option or a loop.
    fn follower(&self, derivation: Option<&Derivation>, token: &str) -> Option<(Span, String)> {
        let derivation = derivation?;
        match derivation.left.last() {
            Some(&call) => {
                let text = format!("but {token} can also come after this {}", self.symbol(call));
                Some((self.grammar[call].span, text))
            }
            None => {
                let span = self.grammar[*derivation.entered.first()?].span;
                Some((span, format!("but {token} can also belong here")))
            }
        }
    }

    fn sentences(&self, example: &Example) -> String {
        let headings = example.derivations.each_ref().map(|it| self.heading(it.branch));
        let width = headings.iter().map(String::len).max().unwrap_or(0);
        let rows = headings.iter().zip(&example.derivations).map(|(heading, derivation)| {
            format!("\n  {heading:width$}  {}", self.writer.sentence(derivation).text)
        });
        let (inputs, rows) = (self.inputs(&example.derivations[0]), rows.collect::<String>());
        format!(
            "at • the parser sees only {}, in both of these inputs{inputs}:{rows}",
            self.token(example.token)
        )
    }

    fn trees(&self, derivations: &[Derivation; 2]) -> String {
        let line = self.writer.sentence(&derivations[0]);
        let headings = derivations.each_ref().map(|it| self.heading(it.branch));
        let width = headings.iter().map(String::len).max().unwrap_or(0);
        let mut text = format!(
            "the grammar is ambiguous: this input{} can be read in two ways\n  {:width$}  {}",
            self.inputs(&derivations[0]),
            "",
            line.text
        );
        for side in 0..2 {
            let (own, other) = (&derivations[side], &derivations[1 - side]);
            let rows = line.tree(self.grammar, [own, other], &self.node(own.branch));
            for (index, row) in rows.iter().enumerate() {
                let heading = if index == 0 { &headings[side] } else { "" };
                text += &format!("\n  {heading:width$}  {row}");
            }
        }
        text
    }

    /// What a branch is called in a tree: by its production, if it is no more than that.
    fn node(&self, branch: usize) -> String {
        let place = &self.choice().branches[branch];
        let is_one_item = self.group.alternatives.get(branch).is_some_and(|it| {
            it.operator.is_none() && place.guard.is_none() && it.items.len() == 1
        });
        match self.grammar[place.target].callee().filter(|_| is_one_item) {
            Some(callee) => self.grammar[callee].name.text.clone(),
            None if self.is_loop() => "the rest of the loop".to_owned(),
            None => self.name(branch),
        }
    }

    /// Names the root of a sentence, unless that is the start symbol.
    fn inputs(&self, derivation: &Derivation) -> String {
        match self.grammar.entries.first() {
            Some(start) if start.production == derivation.root => String::new(),
            _ => format!(" for {}", self.production(derivation.root)),
        }
    }

    fn lookahead(&self) -> String {
        let overlap = &self.explanation.cause.overlap;
        let shared = match overlap.tokens.strip_suffix(&[TerminalId::EOF]) {
            Some([]) => "the end of the input".to_owned(),
            Some(tokens) => format!("`{}` and the end of the input", self.writer.tokens(tokens)),
            None => format!("`{}`", self.writer.tokens(&overlap.tokens)),
        };
        match overlap.least_k {
            Some(2) => "2 tokens of lookahead tell the choices apart".to_owned(),
            Some(k) => format!(
                "{k} tokens of lookahead tell the choices apart; fewer do not, as both can go on \
                 with {shared}"
            ),
            None if overlap.tokens.ends_with(&[TerminalId::EOF]) => {
                format!("no lookahead tells the choices apart: both can go on with {shared}")
            }
            None if overlap.tokens.len() == LARGEST_K => format!(
                "even {LARGEST_K} tokens of lookahead do not tell the choices apart: both can go on \
                 with {shared}"
            ),
            None => format!(
                "the search for enough lookahead reached its limit; both choices can go on with \
                 {shared}"
            ),
        }
    }

    /// The way of the token through other productions. `None` where the marks show all of it.
    fn why(&self, derivation: &Derivation, token: TerminalId) -> Option<String> {
        if derivation.left.is_empty() && derivation.entered.len() == 1 {
            return None;
        }
        let (name, token) = (self.name(derivation.branch), self.token(token));
        let at = |state: StateId| format!("{} at {}", self.symbol(state), self.position(state));
        let owner =
            |state: StateId| self.production(self.grammar[state].owner.unwrap_or(derivation.root));
        let mut steps = Vec::new();
        let mut last = "it".to_owned();
        let mut within = self.explanation.cause.choice;
        for &call in &derivation.left {
            steps.push(format!("{last} can be the end of {}", owner(within)));
            (last, within) = (at(call), call);
        }
        match derivation.entered.first() {
            None => {
                steps.push(format!("{last} can be the end of {}, and of the input", owner(within)))
            }
            Some(&first) if derivation.owns_token() => {
                steps.push(format!("it can begin with {}", at(first)))
            }
            Some(&first) => steps.push(format!("{last} can be followed by {}", at(first))),
        }
        for pair in derivation.entered.windows(2) {
            steps.push(format!("{} can begin with {}", self.symbol(pair[0]), at(pair[1])));
        }
        if steps.len() > 2 * SHOWN_STEPS + 1 {
            steps.splice(SHOWN_STEPS..steps.len() - SHOWN_STEPS, ["…".to_owned()]);
        }
        let claim = match derivation.owns_token() {
            true => format!("{name} can begin with {token}"),
            false => format!("{token} can come after {name}"),
        };
        Some(format!("{claim} because\n  {}", steps.join("\n  ")))
    }

    /// What the generated parser does.
    fn outcome(&self) -> String {
        let Explanation { cause, example, .. } = self.explanation;
        if self.explanation.standing == Standing::Predicted {
            let winner = self.name(cause.hardest[0]);
            return format!("the parser looks ahead, and takes {winner} where both fit");
        }
        let (arms, exit) = (&self.decision.arms, self.choice().exit());
        let token = example.as_ref().map_or(cause.overlap.tokens[0], |it| it.token);
        let taken = arms.iter().find(|arm| {
            arm.tokens.contains(token)
                && (self.is_sure(arm) || cause.branches.contains(&arm.branch))
        });
        let action = match taken {
            Some(arm) if self.choice().branches[arm.branch].has_flag() => {
                format!("takes {} whenever its flag holds", self.name(arm.branch))
            }
            Some(arm) if self.choice().branches[arm.branch].is_filtered() => {
                format!("takes {} whenever its guard holds", self.name(arm.branch))
            }
            Some(arm) if arm.test != Test::None => {
                format!("takes {} whenever its resolver holds", self.name(arm.branch))
            }
            Some(arm) if self.is_whole_body(arm.branch) && self.is_loop() => {
                "always enters the loop".to_owned()
            }
            Some(arm) => format!("always takes {}", self.name(arm.branch)),
            None => format!("never takes {}", self.part()),
        };
        let mut text = format!("on {} the parser {action}", self.token(token));

        let lost = self.lost_branches();
        let lost_choices = lost.iter().filter(|&&it| Some(it) != exit);
        let mut names: Vec<_> = lost_choices.map(|&it| self.name(it)).collect();
        if names.len() > SHOWN_BRANCHES {
            let more = names.split_off(SHOWN_BRANCHES - 1).len();
            names.push(format!("{more} more"));
        }
        if !names.is_empty() {
            text += &format!(", and {} can never be reached", list(names, "and"));
        }
        if exit.is_some_and(|exit| lost.contains(&exit)) {
            text += match self.choice().repetition {
                Repetition::Repeated if self.is_loop() => {
                    ", and the loop can never end without an error"
                }
                Repetition::Repeated => ", and the production can never end without an error",
                _ => ", and the option can never be left out",
            };
        }
        text
    }

    /// Whether the token alone gets the parser to take the arm.
    fn is_sure(&self, arm: &Arm) -> bool {
        arm.test == Test::None && !self.choice().branches[arm.branch].is_filtered()
    }

    fn lost_rank(&self) -> Option<String> {
        let lost = self.explanation.lost_rank.as_ref()?;
        let reason = match lost.reason {
            Reason::NotLast => "it does not end its alternative",
            Reason::OtherProduction => "it stands in another production",
        };
        Some(format!(
            "the {} at {} has lost the rank of its operator, since {reason}: it takes every operator, \
             however loosely that binds",
            self.symbol(lost.operand),
            self.position(lost.operand),
        ))
    }

    /// The branches in conflict that no correct input gets the parser to take.
    fn lost_branches(&self) -> Vec<usize> {
        let arms = &self.decision.arms;
        let is_lost = |&branch: &usize| {
            if Some(branch) != self.choice().exit() {
                return arms.iter().all(|arm| arm.branch != branch);
            }
            let mut free = self.sets.expected(self.grammar, self.choice().branches[branch].target);
            arms.iter().filter(|it| self.is_sure(it)).for_each(|it| free.subtract(&it.tokens));
            free.is_empty()
        };
        self.explanation.cause.branches.iter().copied().filter(is_lost).collect()
    }

    fn facts(&self) -> ConflictFacts {
        let Explanation { cause, kind, example, ambiguity, .. } = self.explanation;
        let name = |token: TerminalId| self.grammar.lexicon[token].json_name();
        let names = |tokens: &[TerminalId]| tokens.iter().map(|&token| name(token)).collect();
        let is_sentence =
            |it: &Derivation| self.grammar.entries.iter().any(|e| e.production == it.root);
        let example = example.as_ref().filter(|it| is_sentence(&it.derivations[0]));
        let ambiguous = ambiguity.as_ref().map(|[one, _]| one).filter(|it| is_sentence(it));
        ConflictFacts {
            production: self.grammar[self.owner()].name.text.clone(),
            kind: kind.name(),
            tokens: cause.tokens.iter().map(name).collect(),
            example: example.map(|Example { token, derivations }| ConflictExample {
                prefix: names(&derivations[0].tokens[..derivations[0].fork]),
                token: name(*token),
                sentences: derivations.each_ref().map(|it| names(&it.tokens)),
            }),
            lookahead: cause.overlap.least_k,
            markers: advice::markers(self.grammar, self.explanation, &self.lost_branches()),
            ambiguous_sentence: ambiguous.map(|it| names(&it.tokens)),
        }
    }

    /// What the report calls a branch. Alternatives are counted as they stand in their group.
    fn name(&self, branch: usize) -> String {
        match self.is_whole_body(branch) || Some(branch) == self.choice().exit() {
            true => self.part().to_owned(),
            false => {
                format!("choice {}", self.grammar[self.owner()].position(self.group, branch) + 1)
            }
        }
    }

    /// What stands before a derivation through the branch.
    fn heading(&self, branch: usize) -> String {
        let is_exit = Some(branch) == self.choice().exit();
        match self.is_loop() {
            true if is_exit => "leaving the loop:".to_owned(),
            true if self.is_whole_body(branch) => "one more round:".to_owned(),
            _ if is_exit => format!("without {}:", self.part()),
            _ if self.is_whole_body(branch) => format!("with {}:", self.part()),
            _ => format!("{}:", self.name(branch)),
        }
    }

    fn is_whole_body(&self, branch: usize) -> bool {
        branch == 0 && self.choice().exit() == Some(1)
    }

    /// A loop that the author has written, and not that of a left-recursive production.
    fn is_loop(&self) -> bool {
        self.choice().repetition == Repetition::Repeated && self.choice().branches[0].level == 0
    }

    fn part(&self) -> &'static str {
        match self.choice().repetition {
            Repetition::Repeated if self.is_loop() => "the loop",
            Repetition::Repeated => "the operator",
            _ => "the option",
        }
    }

    fn choice(&self) -> &Choice {
        self.grammar[self.explanation.cause.choice].choice().expect("a conflict is at a choice")
    }

    fn owner(&self) -> ProductionId {
        self.grammar[self.explanation.cause.choice].owner.expect("a choice is in a production")
    }

    fn production(&self, production: ProductionId) -> String {
        format!("`{}`", self.grammar[production].name.text)
    }

    fn token(&self, token: TerminalId) -> String {
        match (token, &self.grammar.lexicon[token]) {
            (TerminalId::EOF, _) => "the end of the input".to_owned(),
            (TerminalId::INVALID, _) => "a stray character".to_owned(),
            (_, terminal) if terminal.name.is_some() => format!("`{}`", terminal.spelling()),
            (_, terminal) => terminal.spelling(),
        }
    }

    fn spellings(&self) -> impl Iterator<Item = String> {
        self.explanation.cause.tokens.iter().map(|token| self.token(token))
    }

    fn symbol(&self, state: StateId) -> String {
        match self.grammar[state].step {
            Step::Terminal { terminal, .. } => self.token(terminal),
            Step::Call { callee, .. } => self.production(callee),
            _ => "`ANY`".to_owned(),
        }
    }

    /// With the file's name where that is not the conflict's.
    fn position(&self, state: StateId) -> String {
        let span = self.grammar[state].span;
        let file = self.sources.file(span);
        let (line, column) = file.position(span);
        match self.sources.file(self.grammar[self.explanation.cause.choice].span).base == file.base
        {
            true => format!("{line}:{column}"),
            false => format!("{}:{line}:{column}", file.path.display()),
        }
    }

    /// An alternative with its actions can fill a page.
    fn first_line(&self, span: Span) -> Span {
        let line = self.sources.text(span).split(['\n', '\r']).next().unwrap_or_default();
        let symbols = line.split_once(" (.").map_or(line, |(symbols, _)| symbols).trim_end();
        Span { end: span.start + symbols.len(), ..span }
    }
}

/// As in "a, b or c".
pub fn list(mut items: Vec<String>, conjunction: &str) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} {conjunction} {last}", items.join(", ")) }
}
