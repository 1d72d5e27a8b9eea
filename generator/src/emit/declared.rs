//! What the user's items declare, as far as the generated code takes it up or gives way to it.

use syn::{ImplItem, Item, ItemImpl, PathArguments, Type, UseTree};

use crate::read::lexeme::{Lexeme, lexemes};
use crate::sorted::SortedSet;
use crate::source::Text;

#[derive(Default)]
pub struct Declared {
    names: SortedSet<String>,
    /// Those of `Parser`, its own or of a trait.
    methods: SortedSet<String>,
    /// The declaration of `State` from its name on, and the items after it.
    pub state: Option<Text>,
    /// An `impl` gives `Parser` more than one generic argument.
    pub has_generic_parser: bool,
}

impl Declared {
    pub fn has(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    pub fn has_method(&self, name: &str) -> bool {
        self.methods.contains(name)
    }

    /// `item` is one of those in `code`.
    pub fn add(&mut self, item: &Item, code: &Text) {
        let name = match item {
            Item::Struct(syn::ItemStruct { ident, .. })
            | Item::Enum(syn::ItemEnum { ident, .. })
            | Item::Type(syn::ItemType { ident, .. }) => {
                if ident == "State" {
                    self.state = Some(code.part(ident.span().byte_range().start..code.text.len()));
                }
                ident
            }
            Item::Fn(function) => &function.sig.ident,
            Item::Trait(syn::ItemTrait { ident, .. }) => ident,
            Item::Use(import) => return self.import(&import.tree),
            Item::Impl(block) => return self.add_methods(block),
            _ => return,
        };
        self.names.insert(name.to_string());
    }

    fn add_methods(&mut self, block: &ItemImpl) {
        let Type::Path(ty) = &*block.self_ty else { return };
        if let Some(last) = ty.path.segments.last().filter(|last| last.ident == "Parser") {
            self.has_generic_parser |=
                matches!(&last.arguments, PathArguments::AngleBracketed(it) if it.args.len() > 1);
            self.methods.extend(block.items.iter().filter_map(|item| match item {
                ImplItem::Fn(method) => Some(method.sig.ident.to_string()),
                _ => None,
            }));
        }
    }

    fn import(&mut self, tree: &UseTree) {
        match tree {
            UseTree::Path(path) => self.import(&path.tree),
            UseTree::Name(syn::UseName { ident: name })
            | UseTree::Rename(syn::UseRename { rename: name, .. }) => {
                self.names.insert(name.to_string());
            }
            UseTree::Group(group) => group.items.iter().for_each(|tree| self.import(tree)),
            UseTree::Glob(_) => {}
        }
    }
}

/// Whether `code` calls a method of this name, on anything.
pub fn calls(code: &str, method: &str) -> bool {
    if !code.contains(method) {
        return false;
    }
    let words: Vec<&str> = lexemes(code).filter(Lexeme::is_code).map(|it| it.text).collect();
    words.windows(3).any(|words| matches!(words, [".", name, "(" | ":"] if *name == method))
}
