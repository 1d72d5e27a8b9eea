//! Lays out a token stream as Rust in the manner of rustfmt, and lets text pass through untouched.
//! It knows the shapes that the emitters write; any other comes out ugly, but still correct.

mod layout;
mod node;
#[cfg(test)]
mod tests;

pub use node::remark;

use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};

/// The items as the text of a file.
pub fn print(tokens: TokenStream) -> String {
    layout::file(&node::read(tokens))
}

/// Text that stands inline exactly as given: an expression, a type or a pattern. The first remark
/// of a line becomes a `//` comment at its end.
pub fn verbatim(text: &str, remark: &str) -> TokenStream {
    let remark = if remark.is_empty() { String::new() } else { node::remark("//", remark) };
    marker("inline", &format!("{remark}\n{text}"))
}

/// Text on lines of its own. Only the first is indented, since the others may be inside a string.
pub fn verbatim_lines(text: &str) -> TokenStream {
    marker("lines", text)
}

/// Text on lines of its own, each of them indented.
pub fn indented_lines(text: &str) -> TokenStream {
    marker("indented", text)
}

/// A `//` line.
pub fn comment(text: &str) -> TokenStream {
    marker("comment", text)
}

/// No source text lexes as a group without delimiters, so none can pass for a marker.
fn marker(kind: &str, text: &str) -> TokenStream {
    let parts: [TokenTree; 2] =
        [Ident::new(kind, Span::call_site()).into(), Literal::string(text).into()];
    TokenTree::from(Group::new(Delimiter::None, parts.into_iter().collect())).into()
}
