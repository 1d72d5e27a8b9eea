//! What a name stands for: its declaration without actions, its comment, and for a production its
//! FIRST, its FOLLOW and a shortest sentence. The user's text goes out only inside code blocks.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, Position};

use super::index::{Index, Name, Space};
use super::navigation::class;
use super::project::{self, Root};
use crate::check::Model;
use crate::cli::fmt;
use crate::cli::lsp::document::{Document, Workspace};
use crate::explain::Writer;
use crate::grammar::{StateId, Step, TerminalId, TokenSet};
use crate::read::Part;
use crate::read::outline::Kind;

const MOST_LINES: usize = 16;
/// Of a set or a sentence.
const MOST_TOKENS: usize = 60;

pub fn hover(workspace: &Workspace, document: &Document, position: Position) -> Option<Hover> {
    let index = Index::new(project::files(workspace, document), document);
    let name = index.name_at(position)?;
    let definition = index.definition(&name.key)?;
    let mut value = format!("{} `{}`\n", class(&index, definition).0, name.key.text);
    value += &code_block("cocol", &declaration(&index, definition));
    if name.key.space == Space::Symbol
        && let Some(root) = Root::of(workspace, document)
        && let Some(model) = root.analyse(workspace).checked.model
        && let Some(facts) = facts(&model, &name.key.text)
    {
        value += &code_block("text", &facts);
    }
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }),
        range: Some(index.file().text.range(name.range.clone())),
    })
}

fn code_block(language: &str, code: &str) -> String {
    let longest = code.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}\n", code.trim_end())
}

/// With the comment lines right above it.
fn declaration(index: &Index, definition: &Name) -> String {
    let statement = &index.statements[definition.statement];
    let file = &index.files[statement.file];
    let (text, whole) = (file.text.as_str(), statement.range());
    let (mut syntax, mut at) = (String::new(), whole.start);
    for action in statement.tokens.iter().filter(|token| token.kind == Kind::Action) {
        syntax.extend([text[at..action.range.start].trim_end_matches([' ', '\t']), " "]);
        at = action.range.end;
    }
    syntax += &text[at..whole.end];
    let mut lines: Vec<&str> = syntax.lines().filter(|line| !line.trim().is_empty()).collect();
    let heading = match statement.part {
        Part::Section => String::new(),
        _ if statement.section == "RULES" => "RULES R\n".to_owned(),
        _ if statement.section == "TREE" => "TREE T\n".to_owned(),
        _ => format!("{}\n", statement.section),
    };
    let tidy =
        fmt::format(&(heading + &lines.join("\n"))).filter(|_| statement.part != Part::Section);
    if let Some(tidy) = &tidy {
        lines = tidy.lines().skip(1).map(|line| line.strip_prefix("  ").unwrap_or(line)).collect();
    }
    if lines.len() > MOST_LINES {
        lines.splice(MOST_LINES.., ["…"]);
    }
    let above =
        (0..file.text.line_of(whole.start)).rev().map(|line| text[file.text.line(line)].trim());
    above
        .take_while(|line| line.starts_with("//"))
        .take(MOST_LINES)
        .for_each(|line| lines.insert(0, line));
    lines.join("\n")
}

fn facts(model: &Model, name: &str) -> Option<String> {
    let Model { grammar, analysis, automaton, .. } = model;
    let writer = Writer { lexicon: &grammar.lexicon, automaton: automaton.as_ref() };
    let Some((id, production)) = grammar.productions().find(|it| it.1.name.text == name) else {
        let (token, _) = grammar.lexicon.iter().find(|it| it.1.name.as_deref() == Some(name))?;
        return Some(format!("shortest  {:?}", automaton.as_ref()?.shortest_text(token)?));
    };
    let list = |set: &TokenSet| {
        let tokens = set.iter().filter(|&it| it != TerminalId::INVALID);
        let mut names: Vec<String> = tokens.map(|it| grammar.lexicon[it].spelling()).collect();
        if names.len() > MOST_TOKENS {
            let more = format!("and {} more", names.len() - MOST_TOKENS);
            names.splice(MOST_TOKENS.., [more]);
        }
        names.join(" ")
    };
    let first = list(analysis.sets.first(production.entry));
    let follow = list(&analysis.sets.textbook_follow(grammar)[id.index()]);
    let shortest = match analysis.shortest.length(production.entry) {
        None => "none: it never ends".to_owned(),
        Some(0) => "the empty sentence: it is nullable".to_owned(),
        Some(length) => {
            let more = if length > MOST_TOKENS as u64 { " …" } else { "" };
            writer.tokens(&shortest_sentence(model, production.entry)) + more
        }
    };
    Some(format!("FIRST     {first}\nFOLLOW    {follow}\nshortest  {shortest}"))
}

/// Its first tokens. Each call that is entered gives one at least, so this ends soon.
fn shortest_sentence(Model { grammar, analysis, .. }: &Model, entry: StateId) -> Vec<TerminalId> {
    let (mut tokens, mut work) = (Vec::new(), vec![entry]);
    while let Some(state) = work.pop().filter(|_| tokens.len() < MOST_TOKENS) {
        match &grammar[state].step {
            _ if analysis.shortest.is_nullable(state) => {}
            Step::Terminal { terminal, next, .. } => {
                tokens.push(*terminal);
                work.push(*next);
            }
            Step::Any { next } => {
                let any = analysis.sets.first(state);
                tokens
                    .extend(any.iter().find(|&it| it > TerminalId::UNCLOSED).or(any.iter().next()));
                work.push(*next);
            }
            Step::Call { callee, next, .. } => work.extend([*next, grammar[*callee].entry]),
            Step::Choice(choice) => {
                work.push(choice.branches[analysis.shortest.branch(state)].target)
            }
            Step::Return => {}
        }
    }
    tokens
}
