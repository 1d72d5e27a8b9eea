//! Which files belong together: a grammar with those that it includes, and for an included file the
//! grammars that include it. The text of an open document counts, saved or not.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use lsp_types::{Location, TextEdit};

use crate::cli::lsp::document::{Document, Text, Workspace};
use crate::cli::lsp::uri;
use crate::read::outline::Outline;
use crate::runtime::decode::decode;
use crate::source::{SourceFile, Sources, Span};
use crate::{check, files, read};

/// In how many folders, from its own upwards, the grammar that includes a file is looked for.
const FOLDERS: usize = 3;

/// The file of a grammar that has `COMPILER`.
pub struct Root {
    uri: String,
    path: PathBuf,
    text: String,
}

pub struct File {
    pub uri: String,
    /// With LF for every line end, which leaves all positions as they are.
    pub text: Text,
    pub outline: Outline,
}

/// The files of `sources`, in their order.
pub struct Files<'a> {
    pub sources: &'a Sources,
    pub files: Vec<File>,
}

impl File {
    pub fn alone(document: &Document) -> File {
        File::new(document.uri.clone(), Path::new(""), &text_of(document))
    }

    fn new(uri: String, path: &Path, text: &str) -> File {
        let outline = Outline::new(path, text);
        File { uri, text: Text::new(outline.text().to_owned()), outline }
    }

    pub fn edit(&self, offsets: Range<usize>, text: &str) -> (String, TextEdit) {
        (self.uri.clone(), TextEdit::new(self.text.range(offsets), text.to_owned()))
    }

    pub fn location(&self, offsets: Range<usize>) -> Location {
        Location::new(uri::typed(&self.uri), self.text.range(offsets))
    }
}

impl Files<'_> {
    pub fn find(&self, span: Span) -> (&File, Range<usize>) {
        let number = self.sources.files().partition_point(|file| file.base <= span.start) - 1;
        (&self.files[number], self.sources.files()[number].range(span))
    }
}

/// The reader would drop a byte-order mark, which the editor counts as a character.
fn text_of(document: &Document) -> String {
    let text = document.text.as_str();
    text.strip_prefix('\u{feff}').map_or_else(|| text.to_owned(), |rest| format!(" {rest}"))
}

fn unsaved(workspace: &Workspace) -> Vec<(PathBuf, String)> {
    workspace.values().filter_map(|it| Some((it.path.clone()?, text_of(it)))).collect()
}

impl Root {
    /// The document itself, or the nearest grammar that includes it.
    pub fn of(workspace: &Workspace, document: &Document) -> Option<Root> {
        if read::has_heading(document.text.as_str()) {
            return Some(Root::open(document));
        }
        Root::including(workspace, document.path.as_deref()?).next()
    }

    fn open(document: &Document) -> Root {
        let path = uri::to_path(&document.uri).unwrap_or_default();
        Root { uri: document.uri.clone(), path, text: text_of(document) }
    }

    /// Those among the open documents, and in the folders near the file.
    pub fn including<'a>(
        workspace: &'a Workspace,
        file: &'a Path,
    ) -> impl Iterator<Item = Root> + 'a {
        let nearby = file.ancestors().skip(1).take(FOLDERS).flat_map(|folder| {
            let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
            let is_grammar = |path: &PathBuf| {
                path.extension().is_some_and(|it| it.eq_ignore_ascii_case("atg")) && path.is_file()
            };
            entries.map(|entry| entry.path()).filter(is_grammar).collect::<BTreeSet<_>>()
        });
        let closed =
            nearby.filter(|path| open_document(workspace, path).is_none()).filter_map(|path| {
                let text = decode(&std::fs::read(&path).ok()?).into_owned();
                Some(Root { uri: uri::of_path(&path), path, text })
            });
        let includes_it = move |root: &Root| {
            let is_it = |it: &SourceFile| files::identity(&it.path) == file;
            root.text.contains("INCLUDE")
                && read::has_heading(&root.text)
                && root.read(workspace).files()[1..].iter().any(is_it)
        };
        workspace.values().map(|document| Root::open(document)).chain(closed).filter(includes_it)
    }

    fn read(&self, workspace: &Workspace) -> Sources {
        let mut sources = Sources::default();
        read::read_unsaved(
            &self.path,
            &self.text,
            unsaved(workspace),
            &mut sources,
            &mut Vec::new(),
        );
        sources
    }

    pub fn analyse(&self, workspace: &Workspace) -> check::Repaired {
        check::analyse_repaired(&self.path, &self.text, unsaved(workspace))
    }

    pub fn locate<'a>(&self, workspace: &Workspace, sources: &'a Sources) -> Files<'a> {
        let file = |source: &SourceFile| {
            let uri = match open_document(workspace, &source.path) {
                _ if source.base == 0 => self.uri.clone(),
                Some(document) => document.uri.clone(),
                None => uri::of_path(&files::identity(&source.path)),
            };
            File::new(uri, &source.path, &source.text)
        };
        Files { sources, files: sources.files().iter().map(file).collect() }
    }

    pub fn files(&self, workspace: &Workspace) -> Vec<File> {
        self.locate(workspace, &self.read(workspace)).files
    }
}

/// All files of the grammar that a document belongs to.
pub fn files(workspace: &Workspace, document: &Document) -> Vec<File> {
    let files = Root::of(workspace, document).map(|root| root.files(workspace));
    let has_it = |files: &Vec<File>| files.iter().any(|file| file.uri == document.uri);
    files.filter(has_it).unwrap_or_else(|| vec![File::alone(document)])
}

fn open_document<'a>(workspace: &'a Workspace, path: &Path) -> Option<&'a Document> {
    let identity = files::identity(path);
    workspace.values().map(|it| &**it).find(|it| it.path.as_ref() == Some(&identity))
}
