//! Writes an imported grammar as Cocol. It chooses only where lines break; `fmt` lays them out.

use super::comments::Comment;
use super::model::{Alternative, Case, Declaration, Grammar, Item, Mode, Production};
use super::pattern::{Member, Pattern, Set};
use crate::syntax::Repetition;

/// A production with more characters than this has a line for each alternative.
const WIDEST_CHOICE: usize = 60;

pub fn write(grammar: &Grammar) -> String {
    let mut page = Page::default();
    page.comments(&grammar.opening);
    page.section(&format!("COMPILER {}", grammar.start.text));
    match grammar.case {
        Case::Matters => {}
        Case::Ignored => page.section("IGNORECASE"),
        Case::IgnoredInLiterals => page.section("IGNORECASE KEYWORDS"),
    }
    page.declarations("CHARACTERS", &grammar.sets, |it| Some(set(it)));
    page.declarations("PATTERNS", &grammar.parts, |it| Some(ways(it)));
    for (index, mode) in grammar.modes.iter().enumerate() {
        page.mode(mode, index == 0);
    }
    if !grammar.entries.is_empty() {
        page.section(&format!("ENTRY {}.", grammar.entries.join(", ")));
    }
    page.section("PRODUCTIONS");
    grammar.productions.iter().for_each(|production| page.production(production));
    page.blank_line();
    page.comments(&grammar.closing);
    page.section(&format!("END {}.", grammar.start.text));
    page.text
}

#[derive(Default)]
struct Page {
    text: String,
    /// What a comment on a line of its own begins with, which tells `fmt` where it belongs.
    margin: &'static str,
}

impl Page {
    fn mode(&mut self, mode: &Mode, is_first: bool) {
        let skips_blank = mode.ignored.iter().any(|ignored| ignored.body.contains(' '));
        self.margin = "";
        self.blank_line();
        self.comments(&mode.before);
        if !is_first || !skips_blank {
            self.end_line();
            self.word(&format!("MODE {}{}", mode.name, if skips_blank { "" } else { " NOSKIP" }));
        }
        self.declarations("TOKENS", &mode.tokens, |it| it.as_ref().map(ways));
        for ignored in &mode.ignored {
            self.margin = "";
            self.blank_line();
            self.comments(&ignored.before);
            let mut others = ignored.body.clone();
            others.plus.retain(|member| *member != Member::Range(' ', ' '));
            if !others.plus.is_empty() {
                self.end_line();
                self.word(&format!("IGNORE {}", set(&others)));
            }
            self.comments(&ignored.after);
        }
    }

    fn declarations<Body>(
        &mut self,
        heading: &str,
        declarations: &[Declaration<Body>],
        spell: impl Fn(&Body) -> Option<String>,
    ) {
        if !declarations.is_empty() {
            self.section(heading);
        }
        for (index, declaration) in declarations.iter().enumerate() {
            if index > 0 && !declaration.before.is_empty() {
                self.blank_line();
            }
            self.head(declaration);
            if let Some(body) = spell(&declaration.body) {
                self.word(&format!("= {body}."));
            }
            self.comments(&declaration.after);
        }
    }

    fn production(&mut self, production: &Production) {
        self.blank_line();
        self.head(production);
        let mut flat = Page::default();
        flat.alternatives(&production.body, false);
        let is_spread = production.body.len() > 1 && flat.text.len() > WIDEST_CHOICE;
        if is_spread {
            self.end_line();
        }
        self.word("=");

        // The full stop stands before the comments that end the production.
        let mut alternatives = production.body.clone();
        let last = alternatives.last_mut().expect("a production has an alternative");
        let end = last.iter().rposition(|item| !matches!(item, Item::Comment(_)));
        let tail = last.split_off(end.map_or(0, |end| end + 1));
        self.alternatives(&alternatives, is_spread);
        self.text += ".";
        tail.iter().for_each(|comment| self.item(comment));
        self.comments(&production.after);
    }

    fn head<Body>(&mut self, declaration: &Declaration<Body>) {
        self.end_line();
        self.comments(&declaration.before);
        self.end_line();
        self.word(&declaration.name.text);
        declaration.options.iter().for_each(|option| self.word(option));
    }

    fn alternatives(&mut self, alternatives: &[Alternative], is_spread: bool) {
        let is_list = alternatives.iter().all(|items| items.len() == 1);
        for (index, items) in alternatives.iter().enumerate() {
            if index > 0 {
                if is_spread && !is_list {
                    self.end_line();
                }
                self.word("|");
            }
            items.iter().for_each(|item| self.item(item));
        }
    }

    fn item(&mut self, item: &Item) {
        match item {
            Item::Name(name) => self.word(name),
            Item::Literal(text) => self.word(&literal(text)),
            Item::Group(Repetition::Once, inner) => self.brackets("(", inner, ")"),
            Item::Group(Repetition::Optional, inner) => self.brackets("[", inner, "]"),
            Item::Group(Repetition::Repeated, inner) => self.brackets("{", inner, "}"),
            Item::Field(name, item) => {
                self.word(&format!("{name}:"));
                self.item(item);
            }
            Item::Any => self.word("ANY"),
            Item::Not(inner) => self.brackets("NOT(", inner, ")"),
            Item::Above(operator) => self.brackets("ABOVE(", &[vec![(**operator).clone()]], ")"),
            Item::Marker(marker) => self.word(marker),
            Item::Label(name) => self.word(&format!("#{name}")),
            Item::Comment(comment) => self.comment(comment),
        }
    }

    fn brackets(&mut self, opener: &str, alternatives: &[Alternative], closer: &str) {
        self.word(opener);
        self.alternatives(alternatives, false);
        self.word(closer);
    }

    fn comments(&mut self, comments: &[Comment]) {
        comments.iter().for_each(|comment| self.comment(comment));
    }

    /// Whatever its text, it stays a comment: for Cocol, whose block comments nest, and for Rust,
    /// which gets those before `COMPILER` and refuses characters that turn the direction of writing.
    fn comment(&mut self, comment: &Comment) {
        let is_harmful = |it: char| {
            it.is_control() && it != '\t'
                || matches!(it, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        };
        if comment.begins_line {
            self.end_line();
        }
        for line in &comment.lines {
            let line = line.replace(is_harmful, "\u{fffd}");
            if self.text.ends_with('\n') {
                self.text += self.margin;
            }
            let has_delimiter = line.contains("/*") || line.contains("*/");
            if comment.is_inline && comment.lines.len() == 1 && !has_delimiter {
                self.word(&format!("/* {line} */"));
            } else {
                self.word(format!("// {line}").trim_end());
                self.end_line();
            }
        }
        if comment.precedes_blank_line && comment.begins_line {
            self.blank_line();
        }
    }

    fn section(&mut self, heading: &str) {
        self.blank_line();
        self.word(heading);
        self.end_line();
        self.margin = "  ";
    }

    fn word(&mut self, word: &str) {
        if !self.text.is_empty() && !self.text.ends_with(['\n', ' ']) {
            self.text += " ";
        }
        self.text += word;
    }

    fn end_line(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text += "\n";
        }
    }

    fn blank_line(&mut self) {
        self.end_line();
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.text += "\n";
        }
    }
}

/// A pattern where it may have bars.
fn ways(pattern: &Pattern) -> String {
    match pattern {
        Pattern::Choice(inner) => inner.iter().map(ways).collect::<Vec<_>>().join(" | "),
        Pattern::Set(Set { plus, minus }) if plus.len() > 1 => {
            let way = |it| set(&Set { plus: vec![it], minus: minus.clone() });
            plus.iter().cloned().map(way).collect::<Vec<_>>().join(" | ")
        }
        _ => factors(pattern),
    }
}

fn factors(pattern: &Pattern) -> String {
    let lazy = |is_lazy: &bool| if *is_lazy { "?" } else { "" };
    match pattern {
        Pattern::Text(text) => literal(text),
        Pattern::Set(only) if only.plus.len() == 1 => set(only),
        Pattern::Name(name) => name.clone(),
        Pattern::EndOfInput => "EOF".to_owned(),
        // Its brackets keep a lone text from being taken for a literal.
        Pattern::Sequence(parts) if parts.len() == 1 => format!("( {} )", ways(&parts[0])),
        Pattern::Sequence(parts) => parts.iter().map(factors).collect::<Vec<_>>().join(" "),
        Pattern::Set(_) | Pattern::Choice(_) => format!("( {} )", ways(pattern)),
        Pattern::Option { body, is_lazy } => format!("[ {} ]{}", ways(body), lazy(is_lazy)),
        Pattern::Loop { body, is_lazy } => format!("{{ {} }}{}", ways(body), lazy(is_lazy)),
    }
}

fn set(set: &Set) -> String {
    let plus = members(&set.plus).join(" + ");
    members(&set.minus).iter().fold(plus, |text, member| format!("{text} - {member}"))
}

/// Single characters in a row share a string.
fn members(members: &[Member]) -> Vec<String> {
    let single = |member: &Member| match *member {
        Member::Range(first, last) if first == last => Some(first),
        _ => None,
    };
    let runs = members.chunk_by(|one, other| single(one).is_some() && single(other).is_some());
    let spell = |run: &[Member]| match &run[0] {
        Member::Any => "ANY".to_owned(),
        Member::Property(name, _) => format!("\\p{{{name}}}"),
        Member::Range(first, last) if first != last => {
            format!("{}..{}", literal(&first.to_string()), literal(&last.to_string()))
        }
        Member::Range(..) => literal(&run.iter().filter_map(single).collect::<String>()),
    };
    runs.map(spell).collect()
}

/// One character stands in single quotes and more in double quotes, unless the others save an escape.
pub fn literal(text: &str) -> String {
    let quote = match (text.contains('\''), text.contains('"')) {
        (false, true) => '\'',
        (false, false) if text.chars().count() == 1 => '\'',
        _ => '"',
    };
    let escape = |character: char| match character {
        '\'' | '"' if character != quote => character.to_string(),
        '\x0b' => "\\v".to_owned(),
        '\x0c' => "\\f".to_owned(),
        _ => character.escape_debug().to_string(),
    };
    format!("{quote}{}{quote}", text.chars().map(escape).collect::<String>())
}
