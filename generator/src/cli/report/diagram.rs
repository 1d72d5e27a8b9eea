//! Railroad diagrams of productions and of token classes, from the grammar as written. Names are
//! links. Choices that are in conflict or look ahead, guards and the uses of templates stand in boxes.

use std::collections::BTreeMap;

use railroad::svg::{HDir, Renderer};
use railroad::{
    Choice, Comment, Empty, LabeledBox, Link, MultiChoice, Node, NonTerminal, Optional, Repeat,
    Sequence, SimpleEnd, SimpleStart, Stack, Terminal,
};

use super::Page;
use super::html::{escape, shorten};
use crate::check::Model;
use crate::grammar::{Definition, StateId, TerminalId, TokenSet};
use crate::read::lexeme::is_in_word;
use crate::source::Span;
use crate::syntax::{Alternative, Item, ItemKind, Repetition, Symbol, TokenFactor, TokenTerm};

/// A wider sequence goes on in the next row. In pixels, as is the margin.
const WIDTH: i64 = 760;
const MARGIN: i64 = 6;
/// More alternatives of one symbol each stand in columns.
const TALLEST_COLUMN: usize = 8;
const LONGEST_LABEL: usize = 40;

type Part = Box<dyn Node>;

/// Why an alternative stands in a box.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Conflict,
    /// The parser looks ahead at run time before it takes it.
    Lookahead,
}

pub struct Painter<'a> {
    page: &'a Page<'a>,
    /// By the place of the alternative in the text, which all instances of a template share. Each has
    /// the tokens that it is about.
    marks: BTreeMap<Span, (Mark, TokenSet)>,
}

impl<'a> Painter<'a> {
    pub fn new(page: &'a Page<'a>) -> Painter<'a> {
        let mut marks: BTreeMap<Span, (Mark, TokenSet)> = BTreeMap::new();
        let Some(Model { grammar, analysis, .. }) = page.model else {
            return Painter { page, marks };
        };
        let mut mark = |choice: StateId, branch: usize, mark: Mark, tokens: &TokenSet| {
            // The way out has no box: that around the branch which keeps it from being taken does.
            if let Some(branch) =
                grammar[choice].choice().and_then(|it| it.alternatives().get(branch))
            {
                let known =
                    marks.entry(branch.span.written()).or_insert((mark, TokenSet::default()));
                if known.0 == mark {
                    known.1.unite(tokens);
                }
            }
        };
        for conflict in &analysis.conflicts {
            mark(conflict.choice, conflict.earlier, Mark::Conflict, &conflict.tokens);
            mark(conflict.choice, conflict.later, Mark::Conflict, &conflict.tokens);
        }
        for (choice, arm) in &page.predictions {
            mark(*choice, arm.branch, Mark::Lookahead, &arm.contested);
        }
        Painter { page, marks }
    }

    pub fn production(&self, name: &str, alternatives: &[Alternative]) -> String {
        svg(name, self.choice(alternatives, WIDTH))
    }

    fn choice(&self, alternatives: &[Alternative], width: i64) -> Part {
        let width = if alternatives.len() > 1 { width - 50 } else { width };
        let parts = alternatives.iter().map(|alternative| self.alternative(alternative, width));
        let is_symbol = |it: &Alternative| {
            matches!(drawn(&it.items)[..], [Item { kind: ItemKind::Symbol { .. }, .. }])
        };
        choice(parts.collect(), alternatives.iter().all(is_symbol))
    }

    fn alternative(&self, alternative: &Alternative, width: i64) -> Part {
        let (items, mut parts) = (drawn(&alternative.items), Vec::new());
        let mut rest = &items[..];
        while let [item, after @ ..] = rest {
            rest = after;
            match after.first().and_then(|next| self.separator(item, next)) {
                Some(separator) => {
                    let back = separator.map_or(Box::new(Empty) as Part, |it| self.item(it, width));
                    parts.push(Box::new(Repeat::new(self.item(item, width), back)) as Part);
                    rest = &after[1..];
                }
                None => parts.push(self.item(item, width)),
            }
        }
        let sequence = rows(parts, width);
        let (Some((mark, tokens)), Some(model)) =
            (self.marks.get(&alternative.span), self.page.model)
        else {
            return sequence;
        };
        let tokens =
            tokens.iter().take(LONGEST_LABEL).map(|it| model.grammar.lexicon[it].spelling());
        let tokens = tokens.collect::<Vec<_>>().join(" ");
        match mark {
            Mark::Conflict => boxed(sequence, remark(&format!("conflict on {tokens}")), "conflict"),
            Mark::Lookahead => {
                boxed(sequence, remark(&format!("looks ahead on {tokens}")), "predicted")
            }
        }
    }

    /// For `a { "," a }` the comma, and for `a { a }` none: each is drawn as one loop.
    fn separator<'i>(&self, item: &Item, next: &'i Item) -> Option<Option<&'i Item>> {
        let ItemKind::Group(Repetition::Repeated, rounds) = &next.kind else { return None };
        let [round] = &rounds[..] else { return None };
        let spelling = |item: &Item| match &item.kind {
            ItemKind::Symbol { symbol, .. } => Some(self.page.checked.sources.text(symbol.span())),
            _ => None,
        };
        let (separator, again) = match drawn(&round.items)[..] {
            [again] => (None, again),
            [separator, again] if spelling(separator).is_some() => (Some(separator), again),
            _ => return None,
        };
        let field = |item: &Item| item.field.as_ref().map(|it| it.text.clone());
        let is_alike = spelling(item)? == spelling(again)? && field(item) == field(again);
        (is_alike && !self.marks.contains_key(&round.span)).then_some(separator)
    }

    fn item(&self, item: &Item, width: i64) -> Part {
        let text = |span: Span| self.page.checked.sources.text(span);
        let part = match &item.kind {
            ItemKind::Symbol { symbol, .. } => self.symbol(symbol),
            ItemKind::Group(repetition, inner) => {
                let room = if *repetition == Repetition::Once { 0 } else { 70 };
                repeat(*repetition, self.choice(inner, width - room))
            }
            ItemKind::Use(used) => {
                let arguments = used.arguments.iter().map(|it| self.choice(it, width - 70));
                let arguments = arguments.map(|it| boxed(it, Box::new(Empty), "argument"));
                let mut name = remark(&format!("{}!", used.name.text));
                if self.page.numbers.contains_key(used.name.text.as_str()) {
                    name = Box::new(Link::new(name, format!("#p-{}", used.name.text)));
                }
                boxed(rows(arguments.collect(), width - 30), name, "template")
            }
            ItemKind::Ahead { is_negated, alternatives } => {
                let name = remark(if *is_negated { "NOT" } else { "AHEAD" });
                boxed(self.choice(alternatives, width - 30), name, "guard")
            }
            ItemKind::Any => leaf("ANY", "class"),
            ItemKind::Label(label) => leaf(&format!("#{}", label.name.text), "label"),
            // A flag is worth showing, and other code is not.
            ItemKind::Resolver(code) if code.text.chars().all(|it| it == '!' || is_in_word(it)) => {
                remark(&format!("IF({})", code.text))
            }
            ItemKind::Resolver(_) => remark("IF(…)"),
            _ => remark(text(item.span)),
        };
        match &item.field {
            Some(field) => boxed(part, remark(&field.text), "field"),
            None => part,
        }
    }

    fn symbol(&self, symbol: &Symbol) -> Part {
        let terminal = self.page.terminal(symbol);
        let terminal =
            terminal.zip(self.page.model).map(|(id, model)| (id, &model.grammar.lexicon[id]));
        let part = match symbol {
            Symbol::Literal(literal) => leaf(&literal.text, "literal"),
            Symbol::Name(name) if self.page.is_parameter(name) => leaf(&name.text, "parameter"),
            Symbol::Name(name) if self.page.numbers.contains_key(name.text.as_str()) => {
                let part = NonTerminal::new(shorten(&name.text, LONGEST_LABEL));
                return Box::new(Link::new(part, format!("#p-{}", name.text)));
            }
            Symbol::Name(name) => match terminal {
                Some((_, it))
                    if matches!(it.definition, Definition::External)
                        && it.span.start == name.span.start =>
                {
                    leaf(&name.text, "undefined")
                }
                None if ["PREFER", "RIGHT", "NONASSOC", "SAME"].contains(&name.text.as_str()) => {
                    remark(&name.text)
                }
                _ => leaf(&name.text, "class"),
            },
        };
        match terminal.filter(|(id, _)| *id > TerminalId::UNCLOSED) {
            Some((id, _)) => Box::new(Link::new(part, format!("#t-{}", id.0))),
            None => part,
        }
    }
}

fn remark(text: &str) -> Part {
    Box::new(Comment::new(shorten(text, LONGEST_LABEL)))
}

fn boxed(part: Part, caption: Part, kind: &str) -> Part {
    let mut boxed = LabeledBox::new(part, caption);
    boxed.attr("data-kind".to_owned()).or_insert_with(|| kind.to_owned());
    Box::new(boxed)
}

pub fn token(name: &str, terms: &[TokenTerm]) -> String {
    svg(name, token_choice(terms))
}

fn token_choice(terms: &[TokenTerm]) -> Part {
    let term = |term: &TokenTerm| {
        let context = term.context.iter().map(|terms| {
            let label = if term.is_context_negated { "NOT CONTEXT" } else { "CONTEXT" };
            token_box(token_choice(terms), label)
        });
        rows(term.factors.iter().map(token_factor).chain(context).collect(), WIDTH * 2 / 3)
    };
    choice(terms.iter().map(term).collect(), terms.iter().all(|term| term.factors.len() == 1))
}

fn token_factor(factor: &TokenFactor) -> Part {
    match factor {
        TokenFactor::Symbol(Symbol::Literal(literal)) => leaf(&literal.text, "literal"),
        TokenFactor::Symbol(Symbol::Name(set)) | TokenFactor::Set(_, set) => {
            leaf(&set.text, "class")
        }
        TokenFactor::Group(repetition, inner) => repeat(*repetition, token_choice(inner)),
        TokenFactor::Lazy(repetition, inner) => {
            token_box(repeat(*repetition, token_choice(inner)), "as little as will do")
        }
        TokenFactor::Capture(name, inner) => token_box(token_factor(inner), &name.text),
    }
}

fn token_box(part: Part, label: &str) -> Part {
    Box::new(LabeledBox::new(part, Comment::new(label.into())))
}

/// Actions are no part of the syntax.
fn drawn(items: &[Item]) -> Vec<&Item> {
    items.iter().filter(|item| !matches!(item.kind, ItemKind::Action(_))).collect()
}

fn leaf(text: &str, kind: &str) -> Part {
    let text = if text.trim().is_empty() { format!("{text:?}") } else { text.replace('\n', "\\n") };
    let mut leaf = Terminal::new(shorten(&text, LONGEST_LABEL));
    leaf.attr("data-kind".to_owned()).or_insert_with(|| kind.to_owned());
    Box::new(leaf)
}

fn repeat(repetition: Repetition, part: Part) -> Part {
    match repetition {
        Repetition::Once => part,
        Repetition::Optional => Box::new(Optional::new(part)),
        Repetition::Repeated => Box::new(Optional::new(Repeat::new(part, Empty))),
    }
}

fn choice(mut parts: Vec<Part>, are_small: bool) -> Part {
    if parts.len() == 1 {
        return parts.remove(0);
    } else if parts.len() <= TALLEST_COLUMN || !are_small {
        return Box::new(Choice::new(parts));
    }
    let height = parts.len().div_ceil(parts.len().div_ceil(TALLEST_COLUMN).min(4));
    let mut parts = parts.into_iter();
    let column =
        || Some(parts.by_ref().take(height).collect::<Vec<_>>()).filter(|it| !it.is_empty());
    Box::new(MultiChoice::new(std::iter::from_fn(column).collect()))
}

fn rows(parts: Vec<Part>, width: i64) -> Part {
    let (mut rows, mut used): (Vec<Vec<Part>>, i64) = (Vec::new(), 0);
    for part in parts {
        let wanted = part.compute_geometry().width + 10;
        match rows.last_mut() {
            Some(row) if used + wanted <= width.max(WIDTH / 2) => row.push(part),
            _ => {
                rows.push(vec![part]);
                used = 0;
            }
        }
        used += wanted;
    }
    let mut rows: Vec<Part> =
        rows.into_iter().map(|row| Box::new(Sequence::new(row)) as Part).collect();
    match rows.len() {
        0 => Box::new(Empty),
        1 => rows.remove(0),
        _ => Box::new(Stack::new(rows)),
    }
}

/// The crate's own frame would not have a size, and would bring a style sheet for each diagram.
fn svg(name: &str, part: Part) -> String {
    let whole = Sequence::new(vec![Box::new(SimpleStart) as Part, part, Box::new(SimpleEnd)]);
    let (geometry, mut body) = (whole.compute_geometry(), String::new());
    whole
        .render_with_geometry(&mut Renderer::new(&mut body), MARGIN, MARGIN, HDir::LTR, &geometry)
        .expect("a string takes all that is written");
    let (width, height) = (geometry.width + 2 * MARGIN, geometry.height + 2 * MARGIN);
    format!(
        "<div class=\"picture\"><svg class=\"railroad\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" aria-label=\"The syntax of {}\">{}</svg></div>\n",
        escape(name),
        body.replace('\n', ""),
    )
}
