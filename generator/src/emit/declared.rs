//! What the user's items declare, as far as the generated code takes it up or gives way to it.

use std::collections::BTreeSet;

use syn::{ImplItem, Item, ItemImpl, Type, UseTree};

use crate::read::lexeme::{Lexeme, lexemes};

#[derive(Default)]
pub struct Declared {
    names: BTreeSet<String>,
    /// Those of `Parser`, its own or of a trait.
    methods: BTreeSet<String>,
    pub state_borrows: bool,
}

impl Declared {
    pub fn has(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    pub fn has_method(&self, name: &str) -> bool {
        self.methods.contains(name)
    }

    pub fn add(&mut self, item: &Item) {
        let name = match item {
            Item::Struct(syn::ItemStruct { ident, generics, .. })
            | Item::Enum(syn::ItemEnum { ident, generics, .. })
            | Item::Type(syn::ItemType { ident, generics, .. }) => {
                self.state_borrows |= ident == "State" && generics.lifetimes().next().is_some();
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
        if ty.path.segments.last().is_some_and(|last| last.ident == "Parser") {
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
