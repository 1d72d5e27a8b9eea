//! Resolves the RULES sections: merges each set with those that it extends, gives every nonterminal its sort, and
//! checks patterns and attributes against the tree type. Gives only the sets that have no error.

use super::tree::productive;
use super::{
    Head, Nonterminal, NonterminalId, Pattern, Rule, RuleSet, SortId, TreeType, count,
    declared_twice,
};
use crate::diagnostic::{Code, Diagnostic};
use crate::sorted::{SortedMap, SortedSet};
use crate::source::{Span, Text};
use crate::syntax::{Actual, Formal, trees as syntax};

/// Bounds the recursion of everything that walks a pattern.
const PATTERN_DEPTH: usize = 32;
/// A label holds the number of its rule in 16 bits, and a node has a label for each nonterminal of its sort.
const RULES: usize = 10_000;
const NONTERMINALS: usize = 1_000;
const RULE_SETS: usize = 100;

pub fn rule_sets(
    tree: &TreeType,
    written: &[syntax::RuleSet],
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<RuleSet> {
    if let Some(set) = written.get(RULE_SETS) {
        let message = format!("a grammar has at most {RULE_SETS} sets of rules");
        diagnostics.push(Diagnostic::new(Code::Limit, set.name.span, message));
        return Vec::new();
    }
    let is_extended =
        |name: &Text| written.iter().flat_map(|set| &set.bases).any(|base| base.text == name.text);
    let mut sets = Vec::new();
    for (index, set) in written.iter().enumerate() {
        let errors = diagnostics.len();
        let first = written[..index].iter().find(|first| first.name.text == set.name.text);
        diagnostics
            .extend(first.map(|first| declared_twice("the set of rules", &first.name, &set.name)));
        let mut parts = Vec::new();
        gather(set, written, &mut Vec::new(), &mut parts, diagnostics);
        if diagnostics.len() == errors && !(set.entries.is_empty() && is_extended(&set.name)) {
            let resolver =
                Resolver { tree, ids: SortedMap::default(), nonterminals: Vec::new(), diagnostics };
            sets.extend(resolver.rule_set(set, &parts));
        }
    }
    sets
}

/// Adds to `parts` the sets that `set` extends, each once, and then `set`.
fn gather<'s>(
    set: &'s syntax::RuleSet,
    all: &'s [syntax::RuleSet],
    open: &mut Vec<&'s str>,
    parts: &mut Vec<&'s syntax::RuleSet>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    open.push(&set.name.text);
    for name in &set.bases {
        if open.contains(&name.text.as_str()) {
            let message = format!("the rules `{}` extend themselves", set.name.text);
            diagnostics.push(Diagnostic::new(Code::Misuse, name.span, message));
        } else if !parts.iter().any(|part| part.name.text == name.text) {
            match all.iter().find(|base| base.name.text == name.text) {
                Some(base) => gather(base, all, open, parts, diagnostics),
                None => {
                    let message = format!("no set of rules is named `{}`", name.text);
                    diagnostics.push(Diagnostic::new(Code::Undefined, name.span, message));
                }
            }
        }
    }
    open.pop();
    parts.push(set);
}

struct Resolver<'a> {
    tree: &'a TreeType,
    ids: SortedMap<&'a str, NonterminalId>,
    nonterminals: Vec<Nonterminal>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl<'a> Resolver<'a> {
    fn rule_set(
        mut self,
        set: &'a syntax::RuleSet,
        parts: &[&'a syntax::RuleSet],
    ) -> Option<RuleSet> {
        let errors = self.diagnostics.len();
        let definitions: Vec<_> = parts.iter().flat_map(|part| &part.definitions).collect();
        definitions.iter().for_each(|definition| self.declare(definition));
        let rule_count: usize = definitions.iter().map(|definition| definition.rules.len()).sum();
        if rule_count > RULES || self.nonterminals.len() > NONTERMINALS {
            let message =
                format!("a set has at most {RULES} rules and {NONTERMINALS} nonterminals");
            return self.error(Code::Limit, set.name.span, message);
        }
        if rule_count == 0 {
            return self.error(
                Code::Unproductive,
                set.name.span,
                format!("`{}` has no rules", set.name.text),
            );
        }
        self.infer_sorts(&definitions)?;

        let mut rules = Vec::new();
        for definition in definitions {
            let nonterminal = self.ids[definition.name.text.as_str()];
            for rule in &definition.rules {
                self.nonterminals[nonterminal].rules.push(rules.len());
                rules.extend(self.rule(nonterminal, rule));
            }
        }
        let parameters = self.parameters(parts);
        let entries = self.entries(set);
        if self.diagnostics.len() == errors {
            self.report_unproductive(&rules);
        }
        let set = RuleSet {
            name: set.name.clone(),
            parameters,
            nonterminals: self.nonterminals,
            rules,
            entries,
        };
        (self.diagnostics.len() == errors).then_some(set)
    }

    fn declare(&mut self, definition: &'a syntax::Definition) {
        let name = &definition.name;
        if let Some(&operator) = self.tree.operators_named(&name.text).first() {
            self.diagnostics.push(declared_twice(
                "the name",
                &self.tree.operators[operator].name,
                name,
            ));
        }
        let id = *self.ids.entry(&name.text).or_insert(self.nonterminals.len());
        if id == self.nonterminals.len() {
            self.nonterminals.push(Nonterminal {
                name: name.clone(),
                formals: Vec::new(),
                sort: 0,
                rules: Vec::new(),
            });
        }
        merge_formals(&mut self.nonterminals[id].formals, &definition.formals, self.diagnostics);
    }

    fn parameters(&mut self, parts: &[&syntax::RuleSet]) -> Vec<Formal> {
        let mut parameters = Vec::new();
        parts
            .iter()
            .for_each(|part| merge_formals(&mut parameters, &part.parameters, self.diagnostics));
        for parameter in &parameters {
            if parameter.is_output {
                let message =
                    "a parameter of a set of rules cannot be `out`; pass a `&mut` reference";
                self.diagnostics.push(Diagnostic::new(
                    Code::Attributes,
                    parameter.name.span,
                    message,
                ));
            }
            let formals = self.nonterminals.iter().flat_map(|nonterminal| &nonterminal.formals);
            for formal in formals.filter(|formal| formal.name.text == parameter.name.text) {
                self.diagnostics.push(declared_twice(
                    "the attribute",
                    &parameter.name,
                    &formal.name,
                ));
            }
        }
        parameters
    }

    fn entries(&mut self, set: &syntax::RuleSet) -> Vec<(NonterminalId, Span)> {
        if set.entries.is_empty() {
            return vec![(0, self.nonterminals[0].name.span)];
        }
        let mut seen = SortedSet::default();
        let entry = |name: &Text| match self.ids.get(name.text.as_str()) {
            Some(&id) if seen.insert(id) => Some((id, name.span)),
            Some(_) => self.error(
                Code::Duplicate,
                name.span,
                format!("`{}` is an entry already", name.text),
            ),
            None => self.error(
                Code::Undefined,
                name.span,
                format!("`{}` has no rules for `{}`", set.name.text, name.text),
            ),
        };
        set.entries.iter().filter_map(entry).collect()
    }

    /// A nonterminal has the sort that `OF` gives, or else that of its first rule that can be of only one sort.
    fn infer_sorts(&mut self, definitions: &[&syntax::Definition]) -> Option<()> {
        let errors = self.diagnostics.len();
        let mut sorts: Vec<Option<SortId>> = vec![None; self.nonterminals.len()];
        let mut chained_to = vec![Vec::new(); sorts.len()];
        for definition in definitions {
            let Some(name) = &definition.sort else { continue };
            let Some(sort) = self.tree.find_sort(name, self.diagnostics) else { continue };
            if *sorts[self.ids[definition.name.text.as_str()]].get_or_insert(sort) != sort {
                let message = format!("`{}` has another sort already", definition.name.text);
                self.diagnostics.push(Diagnostic::new(Code::Misuse, name.span, message));
            }
        }
        for definition in definitions {
            let id = self.ids[definition.name.text.as_str()];
            for root in definition.rules.iter().map(|rule| &rule.pattern.name) {
                match (self.tree.operators_named(&root.text), self.ids.get(root.text.as_str())) {
                    (&[only], _) => sorts[id] = sorts[id].or(Some(self.tree.operators[only].sort)),
                    ([], Some(&from)) => chained_to[from].push(id),
                    ([], None) => {
                        sorts[id] = sorts[id]
                            .or(self.tree.sort(&root.text).or_else(|| self.undefined(root)))
                    }
                    _ => {}
                }
            }
        }
        let mut work: Vec<_> = (0..sorts.len()).rev().filter(|&id| sorts[id].is_some()).collect();
        while let Some(from) = work.pop() {
            for &to in &chained_to[from] {
                work.extend(sorts[to].is_none().then_some(to));
                sorts[to] = sorts[to].or(sorts[from]);
            }
        }
        let is_explained = self.diagnostics.len() > errors;
        for (Nonterminal { name, sort, .. }, inferred) in self.nonterminals.iter_mut().zip(&sorts) {
            *sort = inferred.unwrap_or_default();
            if inferred.is_none() && !is_explained {
                let message = format!(
                    "the rules of `{}` do not tell which sort of tree it covers",
                    name.text
                );
                let help = "name the sort before the `=`, as in `OF Sort =`";
                self.diagnostics.push(Diagnostic::new(Code::Misuse, name.span, message).help(help));
            }
        }
        sorts.iter().all(Option::is_some).then_some(())
    }

    fn rule(&mut self, nonterminal: NonterminalId, written: &syntax::Rule) -> Option<Rule> {
        let pattern = self.pattern(&written.pattern, self.nonterminals[nonterminal].sort, 1);
        let cost = written.cost.as_ref().map_or(Some(0), |cost| {
            let too_high =
                || self.error(Code::Limit, cost.span, format!("a cost is at most {}", u16::MAX));
            cost.text.parse().ok().or_else(too_high)
        });
        Some(Rule { nonterminal, pattern: pattern?, cost: cost?, guard: written.guard.clone() })
    }

    fn pattern(
        &mut self,
        written: &syntax::Pattern,
        sort: SortId,
        depth: usize,
    ) -> Option<Pattern> {
        let syntax::Pattern { name, actuals, before, after, span, .. } = written;
        if depth > PATTERN_DEPTH {
            return self.error(
                Code::Limit,
                name.span,
                format!("a pattern is nested more than {PATTERN_DEPTH} deep"),
            );
        }
        let head = self.head(name, sort)?;
        self.check_actuals(head, name, actuals);
        let sorts = match head {
            Head::Operator(operator) => self.tree.operators[operator].children.as_slice(),
            _ => &[],
        };
        if sorts.len() != written.children.len() {
            let (has, given) = (count(sorts.len(), "child", "children"), written.children.len());
            return self.error(
                Code::Misuse,
                *span,
                format!("`{}` has {has}, but the pattern gives {given}", name.text),
            );
        }
        let children = written
            .children
            .iter()
            .zip(sorts)
            .map(|(child, &sort)| self.pattern(child, sort, depth + 1));
        let children = children.collect::<Vec<_>>().into_iter().collect::<Option<_>>()?;
        Some(Pattern {
            head,
            children,
            actuals: actuals.clone(),
            before: before.clone(),
            after: after.clone(),
            span: *span,
        })
    }

    fn head(&mut self, name: &Text, wanted: SortId) -> Option<Head> {
        let tree = self.tree;
        let operator =
            tree.operator(wanted, &name.text).or(tree.operators_named(&name.text).first().copied());
        let (head, sort) = match (operator, self.ids.get(name.text.as_str()), tree.sort(&name.text))
        {
            (Some(operator), ..) => (Head::Operator(operator), tree.operators[operator].sort),
            (_, Some(&nonterminal), _) => {
                (Head::Nonterminal(nonterminal), self.nonterminals[nonterminal].sort)
            }
            (.., Some(sort)) => (Head::Any(sort), sort),
            _ => return self.undefined(name),
        };
        if sort != wanted {
            let (found, wanted) = (&tree.sorts[sort].name.text, &tree.sorts[wanted].name.text);
            let message = format!(
                "`{}` is of the sort `{found}`, but this place takes `{wanted}`",
                name.text
            );
            return self.error(Code::Misuse, name.span, message);
        }
        Some(head)
    }

    fn check_actuals(&mut self, head: Head, name: &Text, actuals: &[Actual]) -> Option<()> {
        let (span, name) = (name.span, &name.text);
        let declared = match head {
            Head::Nonterminal(nonterminal) => self.nonterminals[nonterminal].formals.len(),
            _ if actuals.is_empty() => 0,
            Head::Operator(operator) => self.tree.operators[operator].payload.len(),
            Head::Any(_) => 1,
        };
        if declared != actuals.len() {
            let (has, given) = (count(declared, "attribute", "attributes"), actuals.len());
            return self.error(
                Code::Attributes,
                span,
                format!("`{name}` has {has}, but is given {given}"),
            );
        }
        let message = match head {
            Head::Nonterminal(nonterminal) => {
                let mut pairs = self.nonterminals[nonterminal].formals.iter().zip(actuals);
                let (formal, _) =
                    pairs.find(|(formal, actual)| formal.is_output != actual.is_output())?;
                let takes = if formal.is_output {
                    "an output: write `let` or `out`"
                } else {
                    "an input: give it a value"
                };
                format!("`{}` of `{name}` is {takes}", formal.name.text)
            }
            Head::Any(_) if !actuals.iter().all(Actual::is_output) => {
                format!("the sort `{name}` gives its node: write `let` or `out`")
            }
            _ => return None,
        };
        self.error(Code::Attributes, span, message)
    }

    fn report_unproductive(&mut self, rules: &[Rule]) {
        let ways =
            rules.iter().map(|rule| (rule.nonterminal, rule.pattern.nonterminals().collect()));
        for (Nonterminal { name, .. }, is_made) in
            self.nonterminals.iter().zip(productive(self.nonterminals.len(), ways))
        {
            if !is_made {
                let message = format!("`{}` covers no finite tree", name.text);
                self.diagnostics.push(Diagnostic::new(Code::Unproductive, name.span, message));
            }
        }
    }

    fn undefined<T>(&mut self, name: &Text) -> Option<T> {
        self.error(
            Code::Undefined,
            name.span,
            format!("`{}` is no operator, nonterminal or sort", name.text),
        )
    }

    fn error<T>(&mut self, code: Code, span: Span, message: String) -> Option<T> {
        self.diagnostics.push(Diagnostic::new(code, span, message));
        None
    }
}

/// Attributes are declared in one of several places, or alike in each that has any.
fn merge_formals(known: &mut Vec<Formal>, written: &[Formal], diagnostics: &mut Vec<Diagnostic>) {
    let spelling = |formal: &Formal| {
        (
            formal.is_output,
            formal.name.text.clone(),
            formal.ty.text.replace(char::is_whitespace, ""),
        )
    };
    for (index, formal) in written.iter().enumerate() {
        let first = written[..index].iter().find(|first| first.name.text == formal.name.text);
        diagnostics
            .extend(first.map(|first| declared_twice("the attribute", &first.name, &formal.name)));
    }
    if known.is_empty() {
        *known = written.to_vec();
    } else if !written.is_empty() && !known.iter().map(spelling).eq(written.iter().map(spelling)) {
        let differ = Diagnostic::new(
            Code::Attributes,
            written[0].name.span,
            "these attributes differ from the earlier ones",
        );
        diagnostics.push(
            differ
                .label(known[0].name.span, "first declared here")
                .help("repeat them exactly, or leave them out"),
        );
    }
}
