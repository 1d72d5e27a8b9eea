//! What the user's items declare, as far as the generated code takes it up or gives way to it.

use std::collections::BTreeSet;

use syn::{Item, UseTree};

#[derive(Default)]
pub struct Declared {
    names: BTreeSet<String>,
    pub state_borrows: bool,
}

impl Declared {
    pub fn has(&self, name: &str) -> bool {
        self.names.contains(name)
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
            _ => return,
        };
        self.names.insert(name.to_string());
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
