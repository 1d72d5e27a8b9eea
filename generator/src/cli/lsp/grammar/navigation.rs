//! What the index alone can answer: definitions, references, renaming, the outline and colours.

use std::collections::BTreeMap;
use std::path::Path;

use lsp_types::{
    DocumentHighlight, DocumentSymbol, GotoDefinitionResponse, Location, Position,
    PrepareRenameResponse, SemanticTokensResult, SymbolKind, TextEdit, WorkspaceEdit,
};

use super::index::{Index, Key, MARKERS, Name, Space};
use super::project::{self, File, Root};
use crate::cli::lsp::colours::{self, Colour};
use crate::cli::lsp::document::{Document, Workspace};
use crate::cli::lsp::{symbol, uri, workspace_edit};
use crate::files;
use crate::read::Part;
use crate::read::lexeme::{self, lexemes};
use crate::read::outline::{Kind, Outline};

fn location(index: &Index, name: &Name) -> Location {
    index.files[name.file].location(name.range.clone())
}

pub fn definition(index: &Index, position: Position) -> Option<GotoDefinitionResponse> {
    let key = &index.name_at(position)?.key;
    let definitions = index.occurrences(key).filter(|name| name.is_definition);
    Some(definitions.map(|name| location(index, name)).collect::<Vec<_>>().into())
}

pub fn highlights(index: &Index, position: Position) -> Option<Vec<DocumentHighlight>> {
    let here =
        index.occurrences(&index.name_at(position)?.key).filter(|it| it.file == index.current);
    Some(
        here.map(|it| DocumentHighlight { range: location(index, it).range, kind: None }).collect(),
    )
}

pub fn references(
    workspace: &Workspace,
    document: &Document,
    position: Position,
    with_definitions: bool,
) -> Option<Vec<Location>> {
    let (key, indexes) = grammars_with(workspace, document, position)?;
    Some(locations(&indexes, &key, with_definitions))
}

/// The name at the cursor, and the index of each grammar that includes a file in which it stands.
fn grammars_with(
    workspace: &Workspace,
    document: &Document,
    position: Position,
) -> Option<(Key, Vec<Index>)> {
    let index = Index::new(project::files(workspace, document), document);
    let key = index.name_at(position)?.key.clone();
    let mut included: Vec<usize> = index.occurrences(&key).map(|name| name.file).collect();
    included.dedup();
    included.retain(|&file| {
        file > 0 && !matches!(key.space, Space::Parameter(_) | Space::Field(_) | Space::Label(_))
    });
    let paths: Vec<_> =
        included.iter().filter_map(|&file| uri::to_path(&index.files[file].uri)).collect();
    let mut indexes = vec![index];
    for path in paths {
        for root in Root::including(workspace, &files::identity(&path)) {
            let files = root.files(workspace);
            if indexes.iter().all(|known| known.files[0].uri != files[0].uri) {
                indexes.push(Index::new(files, document));
            }
        }
    }
    Some((key, indexes))
}

fn locations(indexes: &[Index], key: &Key, with_definitions: bool) -> Vec<Location> {
    let mut found = BTreeMap::new();
    for index in indexes {
        for name in index.occurrences(key).filter(|name| with_definitions || !name.is_definition) {
            found.insert((&index.files[name.file].uri, name.range.start), location(index, name));
        }
    }
    found.into_values().collect()
}

pub fn prepare_rename(index: &Index, position: Position) -> Option<PrepareRenameResponse> {
    Some(PrepareRenameResponse::Range(location(index, index.name_at(position)?).range))
}

pub fn rename(
    workspace: &Workspace,
    document: &Document,
    position: Position,
    new: &str,
) -> Result<WorkspaceEdit, String> {
    let (key, indexes) =
        grammars_with(workspace, document, position).ok_or("there is no name here")?;
    let trial = Outline::new(Path::new(""), new);
    let is_word = |kind| matches!(&trial.tokens[..], [only] if only.kind == kind && only.range == (0..new.len()));
    if is_word(Kind::Keyword) || MARKERS.contains(&new) || new == "DEFAULT" {
        return Err(format!("`{new}` is a word of the notation"));
    } else if !is_word(Kind::Name) {
        return Err(format!(
            "`{new}` is no name: that has letters, digits and `_`, and begins with no digit"
        ));
    }
    // The body of a token looks into all these spaces, so a name in one can hide that in another.
    let is_lexical =
        |space| matches!(space, Space::Set | Space::Pattern | Space::Symbol | Space::Parameter(_));
    let clashes = |it: &Name| {
        let shares_space =
            it.key.space == key.space || is_lexical(it.key.space) && is_lexical(key.space);
        it.is_definition && it.key.text == new && it.key != key && shares_space
    };
    if indexes.iter().flat_map(|index| &index.names).any(clashes) {
        return Err(format!("`{new}` is declared already"));
    }
    let edit = |it: Location| (it.uri.as_str().to_owned(), TextEdit::new(it.range, new.to_owned()));
    Ok(workspace_edit(locations(&indexes, &key, true).into_iter().map(edit).collect()))
}

/// What a definition makes of a name: how it is called, listed and coloured.
pub fn class(index: &Index, definition: &Name) -> (&'static str, SymbolKind, Colour) {
    let statement = &index.statements[definition.statement];
    let is_first = definition.range.start == statement.range().start;
    match (definition.key.space, statement.part) {
        (Space::Set, _) => ("character set", SymbolKind::CONSTANT, Colour::Variable),
        (Space::Pattern, _) => ("pattern", SymbolKind::CONSTANT, Colour::Variable),
        (Space::Symbol, Part::Production) if statement.tokens[0].kind == Kind::Template => {
            ("template", SymbolKind::FUNCTION, Colour::Function)
        }
        (Space::Symbol, Part::Production) => ("production", SymbolKind::FUNCTION, Colour::Function),
        (Space::Symbol, _) if statement.section == "PRAGMAS" => {
            ("pragma", SymbolKind::CLASS, Colour::Type)
        }
        (Space::Symbol, _) => ("token", SymbolKind::CLASS, Colour::Type),
        (Space::Mode, _) => ("mode", SymbolKind::NAMESPACE, Colour::Namespace),
        (Space::Section, _) if statement.section == "TREE" => {
            ("tree", SymbolKind::NAMESPACE, Colour::Namespace)
        }
        (Space::Section, _) => ("rule set", SymbolKind::NAMESPACE, Colour::Namespace),
        (Space::Tree, Part::Rule) => ("nonterminal", SymbolKind::FUNCTION, Colour::Function),
        (Space::Tree, _) if is_first => ("sort", SymbolKind::ENUM, Colour::Type),
        (Space::Tree, _) => ("operator", SymbolKind::ENUM_MEMBER, Colour::EnumMember),
        (Space::Parameter(_), _) => ("parameter", SymbolKind::TYPE_PARAMETER, Colour::Parameter),
        (Space::Field(_), _) => ("field", SymbolKind::FIELD, Colour::Property),
        (Space::Label(_), _) => ("label", SymbolKind::ENUM_MEMBER, Colour::EnumMember),
    }
}

/// The declarations, with their labels or operators below them.
pub fn outline(index: &Index) -> Vec<DocumentSymbol> {
    let text = &index.file().text;
    let mut symbols: Vec<DocumentSymbol> = Vec::new();
    for name in index.names.iter().filter(|it| it.file == index.current && it.is_definition) {
        let (detail, kind, _) = class(index, name);
        let own = text.range(name.range.clone());
        let whole = text.range(index.statements[name.statement].range());
        match (name.key.space, symbols.last_mut()) {
            (Space::Parameter(_) | Space::Field(_), _) => {}
            (_, Some(parent)) if kind == SymbolKind::ENUM_MEMBER && parent.range == whole => {
                parent.children.get_or_insert_default().push(symbol(
                    &name.key.text,
                    detail,
                    kind,
                    own,
                    own,
                ));
            }
            _ => symbols.push(symbol(&name.key.text, detail, kind, whole, own)),
        }
    }
    symbols
}

/// Host code is left to the editor's own colours for Rust.
pub fn colours(index: &Index) -> SemanticTokensResult {
    let definitions = index.names.iter().rev().filter(|name| name.is_definition);
    let by_key: BTreeMap<&Key, Colour> =
        definitions.map(|it| (&it.key, class(index, it).2)).collect();
    let here = index.names.iter().filter(|name| name.file == index.current);
    let names: BTreeMap<usize, &Name> = here.map(|name| (name.range.start, name)).collect();

    let File { text, outline, .. } = index.file();
    let mut coloured = Vec::new();
    for token in &outline.tokens {
        let range = token.range.clone();
        match (token.kind, names.get(&range.start)) {
            (_, Some(name)) => {
                coloured.extend(by_key.get(&name.key).map(|&it| (name.range.clone(), it)))
            }
            (Kind::Name | Kind::Keyword, _) => coloured.push((range, Colour::Keyword)),
            (Kind::Resolver, _) => {
                coloured.push((range.start..range.start + "IF".len(), Colour::Keyword))
            }
            (Kind::Literal, _) => coloured.push((range, Colour::String)),
            (Kind::Number, _) => coloured.push((range, Colour::Number)),
            (Kind::Comment, _) => coloured.push((range, Colour::Comment)),
            (Kind::Host, _) => {
                let comments =
                    lexemes(outline.spelling(token)).filter(|it| it.kind == lexeme::Kind::Comment);
                coloured.extend(
                    comments.map(|it| {
                        (range.start + it.start..range.start + it.end(), Colour::Comment)
                    }),
                );
            }
            _ => {}
        }
    }
    colours::encode(text, coloured)
}
