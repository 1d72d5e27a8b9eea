//! Spells the grammar's `State`, and the `Parser` that holds it, with their generic parameters.
//!
//! For `State<'a, 'src, T: Bound>`, productions stand in `impl<'src, 'a, T: Bound> Parser<'src, 'a, T>`.
//! Bounds name the user's items, which the module `co` cannot see. So there the `Parser` takes any
//! type as its state, and the user's is an alias of it.

use proc_macro2::TokenStream;
use quote::quote;

use super::declared::Declared;
use super::printer::verbatim;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, Item};
use crate::read::lexeme::{Kind, Lexeme, lexemes};
use crate::source::Span;
use crate::syntax::{Actual, Formal, Scope};

const SOURCE: &str = "'src";

#[derive(Default)]
pub struct State {
    /// As it is written in the scope of the `Parser`.
    spelling: String,
    /// Those of its declaration, if it has any that the `Parser` has to take. Else none.
    parameters: Vec<Parameter>,
    /// What follows `where`.
    predicates: String,
    /// Of its name.
    span: Span,
}

struct Parameter {
    /// `T: Bound`, `'a` or `const N: usize`.
    declaration: String,
    /// With its `=`, or empty.
    default: String,
}

impl State {
    pub fn new(declared: &Declared, grammar: &Grammar) -> State {
        let Some(declaration) = &declared.state else {
            let spelling = if declared.has("State") { "State" } else { "()" }.to_owned();
            return State { spelling, ..State::default() };
        };
        let span = Span::new(declaration.span.start, declaration.span.start + "State".len());
        let rest = &declaration.text["State".len()..];
        let (mut parameters, mut predicates) = generics(rest);
        let lifetimes = parameters.iter().filter(|it| it.is_lifetime()).count();
        // A lone lifetime that no attribute names is that of the source, whatever it is called.
        if let Some(lone) = parameters.first().filter(|it| it.is_lifetime() && lifetimes == 1)
            && !declared.has_generic_parser
            && !is_named(lone.name(), grammar)
        {
            (parameters, predicates) = generics(&with_source_for(lone.name(), rest));
        }
        let is_own = |it: &Parameter| {
            !it.is_lifetime() && it.default.is_empty()
                || it.name() != SOURCE && is_named(it.name(), grammar)
        };
        if lifetimes > 1 || declared.has_generic_parser || parameters.iter().any(is_own) {
            let names: Vec<&str> = parameters.iter().map(Parameter::name).collect();
            return State {
                spelling: format!("State<{}>", names.join(", ")),
                parameters,
                predicates,
                span,
            };
        }
        let spelling = if lifetimes == 1 { "State<'src>" } else { "State" }.to_owned();
        State { spelling, ..State::default() }
    }

    pub fn is_generic(&self) -> bool {
        !self.parameters.is_empty()
    }

    pub fn ty(&self) -> TokenStream {
        verbatim(&self.spelling, "")
    }

    /// What the module `co` declares of it.
    pub fn in_shell(&self) -> TokenStream {
        match self.spelling.as_str() {
            _ if self.is_generic() => TokenStream::new(),
            "()" => quote!(
                type State<'src> = ();
            ),
            name => {
                let path = verbatim(&format!("super::{name}"), "");
                quote!(type State<'src> = #path;)
            }
        }
    }

    /// Gives the `Parser` its name beside the grammar's items.
    pub fn parser(&self) -> TokenStream {
        if !self.is_generic() {
            return quote!(
                #[allow(unused_imports)]
                pub use self::co::Parser;
            );
        }
        let unbounded = self.list(|it| {
            let is_const = it.declaration.starts_with("const ");
            format!("{} {}", if is_const { &it.declaration } else { it.name() }, it.default)
        });
        let (alias, state) = (verbatim(&format!("Parser{unbounded}"), ""), self.ty());
        quote! {
            /// Parses one source. It gives value, state and diagnostics, also for broken input.
            #[allow(dead_code, private_interfaces)]
            pub type #alias = co::Parser<'src, #state>;
        }
    }

    /// The head of an `impl` for the `Parser`: of a trait, or of its own methods.
    pub fn implementation(&self, of_trait: Option<&str>) -> TokenStream {
        let (declared, named) =
            (self.list(|it| it.declaration.clone()), self.list(|it| it.name().to_owned()));
        let of_trait = of_trait.map_or(String::new(), |name| format!("{name} for "));
        let clause = if self.predicates.is_empty() { "" } else { " where " };
        let rest =
            verbatim(&format!("{declared} {of_trait}Parser{named}{clause}{}", self.predicates), "");
        if self.is_generic() {
            return quote!(impl #rest);
        }
        let of_trait: TokenStream = of_trait.parse().expect("a trait's path is Rust");
        quote!(impl<'src> #of_trait Parser<'src>)
    }

    /// The generics, the bounds and the type of the `Parser` for a function that makes one with
    /// the default state. `None` for two lifetimes, of which it cannot say which outlives which.
    pub fn for_function(&self) -> Option<[TokenStream; 3]> {
        let state = self.ty();
        if !self.is_generic() {
            return Some([
                quote!(<'src>),
                quote!(for<'co> #state: ::core::default::Default),
                quote!(Parser),
            ]);
        }
        let (lifetimes, others): (Vec<_>, Vec<_>) =
            self.parameters.iter().partition(|it| it.is_lifetime());
        let mut bounds = vec![format!("{}: ::core::default::Default", self.spelling)];
        match lifetimes[..] {
            [] => {}
            [only] => {
                let types = others.iter().filter(|it| !it.declaration.starts_with("const "));
                bounds.extend(types.map(|ty| format!("{}: {}", ty.name(), only.name())));
            }
            _ => return None,
        }
        bounds.extend((!self.predicates.is_empty()).then(|| self.predicates.clone()));
        let parser = format!("Parser::{}", self.list(|it| it.name().to_owned()));
        Some(
            [self.list(|it| it.declaration.clone()), bounds.join(", "), parser]
                .map(|it| verbatim(&it, "")),
        )
    }

    /// The driver has nothing but defaults to choose types by.
    pub fn check_for_driver(&self) -> Option<Diagnostic> {
        let open = self.parameters.iter().find(|it| !it.is_lifetime() && it.default.is_empty())?;
        let message =
            format!("the driver needs a default for `{}`, a parameter of `State`", open.name());
        let help = format!(
            "write `{} = …`, or make the parser with `Parser::with_state`",
            open.declaration
        );
        Some(Diagnostic::new(Code::Misuse, self.span, message).help(help))
    }

    /// `<'src, …>`, with each other parameter as `spell` has it.
    fn list(&self, spell: impl Fn(&Parameter) -> String) -> String {
        let (source, others): (Vec<_>, Vec<_>) =
            self.parameters.iter().partition(|it| it.name() == SOURCE);
        let source = source.first().map_or(SOURCE.to_owned(), |source| spell(source));
        let all: Vec<String> = [source].into_iter().chain(others.into_iter().map(spell)).collect();
        format!("<{}>", all.iter().map(|it| it.trim()).collect::<Vec<_>>().join(", "))
    }
}

impl Parameter {
    fn name(&self) -> &str {
        let unmarked = self.declaration.strip_prefix("const ").unwrap_or(&self.declaration);
        unmarked.split(':').next().unwrap_or_default().trim()
    }

    fn is_lifetime(&self) -> bool {
        self.declaration.starts_with('\'')
    }
}

/// The parameters and the `where` predicates of the declaration whose name stands before `rest`.
/// syn has found it to be Rust, but cannot give its text.
fn generics(rest: &str) -> (Vec<Parameter>, String) {
    let (mut parameters, mut predicates, mut is_after_where) = (Vec::new(), String::new(), false);
    let (mut depth, mut last, mut is_in_list) = (0, "", false);
    let new = || Parameter { declaration: String::new(), default: String::new() };
    for lexeme in lexemes(rest) {
        let text =
            if matches!(lexeme.kind, Kind::Blank | Kind::Comment) { " " } else { lexeme.text };
        if depth == 0 && matches!(text, "{" | ";" | "=") {
            break;
        }
        let was_outermost = depth == 0;
        depth +=
            lexeme.nesting() + isize::from(text == "<") - isize::from(text == ">" && last != "-");
        last = text;
        match (text, parameters.last_mut()) {
            _ if is_after_where => predicates += text,
            ("where", _) => is_after_where = true,
            ("<", None) if was_outermost => (is_in_list, parameters) = (true, vec![new()]),
            _ if depth == 0 => is_in_list = false,
            (",", _) if is_in_list && depth == 1 => parameters.push(new()),
            (_, Some(Parameter { declaration, default })) if is_in_list => {
                let is_default = !default.is_empty() || text == "=" && depth == 1;
                if is_default { default } else { declaration }.push_str(text);
            }
            _ => {}
        }
    }
    parameters.iter_mut().for_each(|it| it.declaration = it.declaration.trim().to_owned());
    parameters.retain(|parameter| !parameter.declaration.is_empty());
    (parameters, predicates.trim().trim_end_matches(',').to_owned())
}

/// `code` with `'src` in place of `lifetime`.
fn with_source_for(lifetime: &str, code: &str) -> String {
    let is_it = |it: &Lexeme| code[..it.start].ends_with('\'') && it.text == &lifetime[1..];
    lexemes(code).map(|it| if is_it(&it) { &SOURCE[1..] } else { it.text }).collect()
}

/// Whether an attribute names this lifetime or type, and does not declare it with `for<…>`.
fn is_named(name: &str, grammar: &Grammar) -> bool {
    let names = |code: &str| {
        let is_it = |at: usize| {
            let is_lifetime = code[..at].ends_with('\'');
            name.starts_with('\'') == is_lifetime
        };
        !code.contains("for<")
            && lexemes(code).any(|it| it.text == name.trim_start_matches('\'') && is_it(it.start))
    };
    let in_formals = |formals: &[Formal]| formals.iter().any(|formal| names(&formal.ty.text));
    let in_actuals = |actuals: &[Actual]| actuals.iter().any(|actual| names(&actual.code().text));
    let in_item = |item: &Item| match item {
        Item::Symbol(_, actuals) => in_actuals(actuals),
        Item::Scope(Scope::Instance(it)) => in_formals(&it.formals) || in_actuals(&it.actuals),
        _ => false,
    };
    grammar.productions.iter().any(|production| {
        let alternatives = production.groups().into_iter().flat_map(|group| &group.alternatives);
        in_formals(&production.formals) || alternatives.flat_map(|it| &it.items).any(in_item)
    })
}
