//! Checks templates and their uses as written, so that a fault is reported once however many copies
//! there would be. If it finds no error, each use names a template, has an argument for each of its
//! parameters, and leads to finitely many instances.

use crate::diagnostic::{Code, Diagnostic};
use crate::digraph;
use crate::resolve::names::{duplicate, undefined};
use crate::sorted::{SortedMap, SortedSet};
use crate::source::Text;
use crate::syntax::{
    Alternative, Grammar, Item, ItemKind, NodeRule, Production, Symbol, Template, Use, walk,
};

pub struct Survey<'a> {
    /// The index of each template, by its name.
    pub numbers: SortedMap<&'a str, usize>,
    /// By template: whether a copy of it leads to another.
    pub is_recursive: Vec<bool>,
}

/// A use with the right number of arguments. The numbers are those of templates.
struct Link<'a> {
    /// `None` for a production.
    from: Option<usize>,
    to: usize,
    used: &'a Use,
}

pub fn survey<'a>(grammar: &'a Grammar, diagnostics: &mut Vec<Diagnostic>) -> Survey<'a> {
    let numbers = declare(grammar, diagnostics);
    let mut checker = Checker { grammar, numbers: &numbers, links: Vec::new(), diagnostics };
    grammar.productions.iter().for_each(|production| checker.body(production, None));
    for (number, template) in grammar.templates.iter().enumerate() {
        checker.heading(template);
        checker.body(&template.production, Some(number));
    }
    checker.growth();
    checker.unused();

    let edges: Vec<_> = checker.links.iter().filter_map(|it| Some((it.from?, it.to))).collect();
    let component = components(grammar.templates.len(), &edges);
    let mut is_recursive = vec![false; grammar.templates.len()];
    for (from, to) in edges {
        is_recursive[from] |= component[from] == component[to];
    }
    Survey { numbers, is_recursive }
}

fn declare<'a>(
    grammar: &'a Grammar,
    diagnostics: &mut Vec<Diagnostic>,
) -> SortedMap<&'a str, usize> {
    let mut numbers = SortedMap::default();
    for (number, template) in grammar.templates.iter().enumerate() {
        let name = &template.production.name;
        let first = *numbers.entry(name.text.as_str()).or_insert(number);
        if first != number {
            diagnostics.push(duplicate(name, grammar.templates[first].production.name.span));
        }
    }
    for other in symbol_names(grammar) {
        let Some(&number) = numbers.get(other.text.as_str()) else { continue };
        let mut both = [other, &grammar.templates[number].production.name];
        both.sort_by_cached_key(|name| name.span);
        diagnostics.push(duplicate(both[1], both[0].span));
    }
    numbers
}

/// Those of the tokens and the productions.
fn symbol_names(grammar: &Grammar) -> impl Iterator<Item = &Text> {
    let tokens = grammar.tokens.iter().filter_map(|token| match &token.symbol {
        Symbol::Name(name) => Some(name),
        Symbol::Literal(_) => None,
    });
    tokens.chain(grammar.productions.iter().map(|production| &production.name))
}

struct Checker<'a, 'c> {
    grammar: &'a Grammar,
    numbers: &'c SortedMap<&'a str, usize>,
    links: Vec<Link<'a>>,
    diagnostics: &'c mut Vec<Diagnostic>,
}

impl<'a> Checker<'a, '_> {
    fn heading(&mut self, template: &Template) {
        if template.production.node == NodeRule::Collapse {
            let (span, message) =
                (template.production.name.span, "a template makes no node that could `COLLAPSE`");
            self.diagnostics.push(Diagnostic::new(Code::Template, span, message));
        }
        let mut seen = SortedMap::default();
        for parameter in &template.parameters {
            if let Some(first) = seen.insert(&parameter.text, parameter.span) {
                self.diagnostics.push(duplicate(parameter, first));
            }
        }
    }

    fn body(&mut self, production: &'a Production, owner: Option<usize>) {
        let parameters = owner.map_or(&[][..], |it| &self.grammar.templates[it].parameters);
        let is_parameter = |name: &Text| parameters.iter().any(|it| it.text == name.text);
        for item in walk::items(&production.alternatives) {
            match (&item.kind, item.name()) {
                (ItemKind::Use(used), _) if is_parameter(&used.name) => {
                    let message =
                        format!("`{}` is a parameter, so it takes no arguments", used.name.text);
                    self.diagnostics.push(Diagnostic::new(Code::Misuse, used.name.span, message));
                }
                (ItemKind::Use(used), _) => self.link(item, used, owner),
                (_, Some(name)) if !is_parameter(name) => self.plain_name(name),
                _ => {}
            }
        }
    }

    fn link(&mut self, item: &Item, used: &'a Use, from: Option<usize>) {
        let name = &used.name;
        let Some(&to) = self.numbers.get(name.text.as_str()) else {
            let mut error = undefined(name, "template", self.numbers.keys().copied());
            if let Some(other) = symbol_names(self.grammar).find(|it| it.text == name.text) {
                error = error.label(other.span, "this has no parameters");
            }
            return self.diagnostics.push(error);
        };
        let template = &self.grammar.templates[to];
        let (wanted, given) = (template.parameters.len(), used.arguments.len());
        if wanted == given {
            return self.links.push(Link { from, to, used });
        }
        let plural = if wanted == 1 { "" } else { "s" };
        let message =
            format!("`{}` takes {wanted} argument{plural}, but gets {given}", heading(template));
        let error = Diagnostic::new(Code::Template, item.span, message);
        self.diagnostics.push(error.label(template.production.name.span, "declared here"));
    }

    fn plain_name(&mut self, name: &Text) {
        let Some(&number) = self.numbers.get(name.text.as_str()) else { return };
        // A name that is declared twice has been reported.
        if symbol_names(self.grammar).all(|other| other.text != name.text) {
            let message = format!("`{}` is a template, so it needs arguments", name.text);
            let help = format!("write it as `{}`", heading(&self.grammar.templates[number]));
            self.diagnostics.push(Diagnostic::new(Code::Template, name.span, message).help(help));
        }
    }

    /// Follows each parameter into the arguments that hold it. Instances are endless if one comes
    /// back to itself, and has been wrapped in something on the way. In
    /// `Nest!(X) = X | Nest!(Pair!(X))`, the `X` of `Nest` flows into itself as `Pair!(X)`.
    fn growth(&mut self) {
        let templates = &self.grammar.templates;
        let (mut first_parameter, mut count) = (Vec::new(), 0);
        for template in templates {
            first_parameter.push(count);
            count += template.parameters.len();
        }
        let (mut flows, mut wrapping) = (Vec::new(), Vec::new());
        for &Link { from, to, used } in &self.links {
            let Some(from) = from else { continue };
            for (place, argument) in used.arguments.iter().enumerate() {
                for parameter in parameters_in(argument, &templates[from].parameters) {
                    let flow = (first_parameter[from] + parameter, first_parameter[to] + place);
                    flows.push(flow);
                    if lone_name(argument).is_none() {
                        wrapping.push((flow, from, parameter, argument));
                    }
                }
            }
        }
        let (component, mut reported) = (components(count, &flows), SortedSet::default());
        for ((source, target), template, parameter, argument) in wrapping {
            let is_cycle = component[source] == component[target];
            if is_cycle && reported.insert(component[source]) && reported.insert(count + template) {
                let Template { parameters, production } = &templates[template];
                let (name, parameter) = (&production.name.text, &parameters[parameter].text);
                let message = format!(
                    "`{name}!` grows for ever: each instance needs another with a larger `{parameter}`"
                );
                let span = argument[0].span.to(argument[argument.len() - 1].span);
                let help = "a template that recurses has to pass its parameters on as they are";
                self.diagnostics.push(Diagnostic::new(Code::Template, span, message).help(help));
            }
        }
    }

    fn unused(&mut self) {
        let templates = &self.grammar.templates;
        let bodies =
            self.grammar.productions.iter().chain(templates.iter().map(|it| &it.production));
        let mut named = SortedSet::default();
        for body in bodies {
            let names =
                walk::items(&body.alternatives).into_iter().filter_map(|item| match &item.kind {
                    ItemKind::Use(used) => Some(&used.name.text),
                    _ => item.name().map(|name| &name.text),
                });
            named.extend(names.filter(|name| **name != body.name.text));
        }
        for Template { parameters, production } in templates {
            let name = &production.name;
            if !named.contains(&name.text) {
                let message = format!("the template `{}` is never used", name.text);
                let warning = Diagnostic::new(Code::Unreachable, name.span, message);
                self.diagnostics.push(warning.help("use it or delete it"));
            }
            let used = parameters_in(&production.alternatives, parameters);
            let is_used = |name: &&Text| used.iter().any(|&it| parameters[it].text == name.text);
            for unused in parameters.iter().filter(|name| !is_used(name)) {
                let message = format!("the parameter `{}` is never used", unused.text);
                self.diagnostics.push(Diagnostic::new(Code::Unreachable, unused.span, message));
            }
        }
    }
}

/// The places of the parameters that stand in `alternatives`.
pub fn parameters_in(alternatives: &[Alternative], parameters: &[Text]) -> SortedSet<usize> {
    let names = walk::items(alternatives).into_iter().filter_map(|item| match &item.kind {
        ItemKind::Above(Symbol::Name(operator)) => Some(operator),
        _ => item.name(),
    });
    names.filter_map(|name| parameters.iter().position(|it| it.text == name.text)).collect()
}

pub fn lone_item(alternatives: &[Alternative]) -> Option<&Item> {
    let [Alternative { items, .. }] = alternatives else { return None };
    items.first().filter(|_| items.len() == 1)
}

/// The name that `alternatives` consist of, if it has no field, no attributes and no `WEAK`.
pub fn lone_name(alternatives: &[Alternative]) -> Option<&Text> {
    let item = lone_item(alternatives)?;
    let is_weak = matches!(item.kind, ItemKind::Symbol { weak: true, .. });
    item.name().filter(|_| item.field.is_none() && item.actuals().is_empty() && !is_weak)
}

/// `List!(Item, Separator)`
fn heading(template: &Template) -> String {
    let parameters: Vec<&str> = template.parameters.iter().map(|it| it.text.as_str()).collect();
    format!("{}!({})", template.production.name.text, parameters.join(", "))
}

/// For each node, a number that it shares with those on a cycle with it.
fn components(nodes: usize, edges: &[(usize, usize)]) -> Vec<usize> {
    let edges: Vec<_> = edges.iter().map(|&(from, to)| (from as u32, to as u32)).collect();
    digraph::leaders(nodes, &edges)
}
