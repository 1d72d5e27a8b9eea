//! What syntax errors call tokens and productions, where the author has not said.

use crate::analysis::Analysis;
use crate::grammar::{Definition, Grammar, Lexicon, ProductionId, Step, Terminal, TerminalId};
use crate::runtime::spelling::{name_character, quote};
use crate::runtime::tables::Role;
use crate::scanner::Automaton;
use crate::sorted::{SortedMap, SortedSet};

/// A production that begins with no more tokens than this is described by them.
const LISTED: usize = 3;

/// The name, invented text and role of each terminal.
pub fn terminals(
    lexicon: &Lexicon,
    automaton: &Automaton,
    pairs: &SortedMap<TerminalId, TerminalId>,
) -> Vec<(String, String, Role)> {
    let describe = |(id, terminal): (TerminalId, &Terminal)| {
        let role = match (&terminal.definition, pairs.get(&id)) {
            _ if terminal.is_pragma => Role::Pragma,
            (_, Some(closer)) => Role::Opener(closer.0),
            _ if pairs.values().any(|&closer| closer == id) => Role::Closer,
            (Definition::BuiltIn, _) => Role::BuiltIn,
            (Definition::Literal(text), _) if text.contains(char::is_alphabetic) => Role::Keyword,
            (Definition::Literal(_), _) => Role::Punctuation,
            _ => Role::Class,
        };
        let text = automaton.shortest_text(id).or(terminal.literal()).unwrap_or_default();
        (
            terminal.display.clone().unwrap_or_else(|| terminal_name(id, terminal)),
            text.to_owned(),
            role,
        )
    };
    lexicon.iter().map(describe).collect()
}

fn terminal_name(id: TerminalId, terminal: &Terminal) -> String {
    match terminal.literal() {
        _ if id == TerminalId::EOF => "the end of the input".to_owned(),
        Some("\n" | "\r\n" | "\r") => "a line end".to_owned(),
        Some(text) if text.trim().is_empty() => {
            text.parse().ok().and_then(name_character).unwrap_or_else(|| quote(text))
        }
        Some(text) => quote(text),
        None => phrase(terminal.name.as_deref().unwrap_or_default()),
    }
}

/// The name of each production; an empty one has messages list its tokens.
pub fn productions(grammar: &Grammar, analysis: &Analysis) -> Vec<String> {
    let first = |id: ProductionId| analysis.sets.first(grammar[id].entry).len();
    let mut is_called = vec![false; grammar.productions.len()];
    for state in grammar.states.iter().filter(|state| state.owner.is_some()) {
        if let Step::Call { callee, .. } = state.step {
            is_called[callee.index()] = true;
        }
    }
    let own_name = |(id, production): (ProductionId, &crate::grammar::Production)| {
        let name = phrase(&production.name.text);
        let listed = if name == "an expression" { 1 } else { LISTED };
        let helps = is_called[id.index()]
            && first(id) > listed
            && !analysis.sets.is_nullable(production.entry);
        production.display.clone().unwrap_or(if helps { name } else { String::new() })
    };
    let mut names: Vec<String> = grammar.productions().map(own_name).collect();

    // The steps of a ladder such as Expr, Term, Factor are all an expression to the reader.
    let mut is_shared = vec![false; names.len()];
    for (head, production) in grammar.productions() {
        let least_first = match names[head.index()].as_str() {
            _ if is_shared[head.index()] => continue,
            "an expression" => first(head) / 2 + 1,
            _ if production.display.is_some() => first(head),
            _ => continue,
        };
        let mut work = leading_calls(grammar, analysis, head);
        while let Some(step) = work.pop() {
            let is_open =
                grammar[step].display.is_none() && !analysis.sets.is_nullable(grammar[step].entry);
            if is_open
                && first(step) >= least_first
                && !std::mem::replace(&mut is_shared[step.index()], true)
            {
                names[step.index()] = names[head.index()].clone();
                work.extend(leading_calls(grammar, analysis, step));
            }
        }
    }
    names
}

fn leading_calls(grammar: &Grammar, analysis: &Analysis, id: ProductionId) -> Vec<ProductionId> {
    let (mut callees, mut seen, mut work) =
        (Vec::new(), SortedSet::default(), vec![grammar[id].entry]);
    while let Some(state) = work.pop() {
        if seen.insert(state) {
            if let Step::Call { callee, .. } = grammar[state].step {
                callees.push(callee);
            }
            work.extend(analysis.shortest.skips(grammar, state));
        }
    }
    callees
}

/// `VarDecl` gives "a variable declaration".
fn phrase(name: &str) -> String {
    let words: Vec<String> = words(name).map(str::to_ascii_lowercase).collect();
    let phrase = words.iter().map(|word| unabbreviated(word)).collect::<Vec<_>>().join(" ");
    if phrase.len() <= 1 {
        return name.to_owned();
    }
    let is_plural =
        phrase.ends_with('s') && !["ss", "us", "is", "as"].iter().any(|end| phrase.ends_with(end));
    if is_plural {
        return phrase;
    }
    let has_vowel_sound = phrase.starts_with(['a', 'e', 'i', 'o', 'u'])
        && !["una", "uni", "us"].iter().any(|start| phrase.starts_with(start));
    format!("{} {phrase}", if has_vowel_sound { "an" } else { "a" })
}

fn unabbreviated(word: &str) -> &str {
    match word {
        "arg" => "argument",
        "args" => "arguments",
        "char" => "character",
        "decl" => "declaration",
        "def" => "definition",
        "eol" => "line end",
        "exp" | "expr" => "expression",
        "id" | "ident" => "identifier",
        "lit" => "literal",
        "num" => "number",
        "op" => "operator",
        "param" => "parameter",
        "params" => "parameters",
        "stat" | "stmt" => "statement",
        "var" => "variable",
        _ => word,
    }
}

/// The words of a name in any style: `intCon`, `XML_name`, `HTMLTag`.
pub fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split('_').flat_map(|part| {
        let bytes = part.as_bytes();
        let starts_word = move |&at: &usize| {
            let is_before_lower = bytes.get(at + 1).is_some_and(u8::is_ascii_lowercase);
            at == 0
                || bytes[at].is_ascii_uppercase()
                    && (!bytes[at - 1].is_ascii_uppercase() || is_before_lower)
        };
        let starts = (0..bytes.len()).filter(starts_word);
        let ends = starts.clone().skip(1).chain([bytes.len()]);
        starts.zip(ends).map(move |(start, end)| &part[start..end])
    })
}
