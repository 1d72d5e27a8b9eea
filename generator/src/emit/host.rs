//! The user's Rust. Each piece is parsed as what it must be, so that it cannot change the code
//! around it, and then goes out as text, each line with its place in the grammar.

use std::cell::RefCell;
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};

use super::declared::Declared;
use super::{Options, marks, printer};
use crate::diagnostic::{Code, Diagnostic};
use crate::read::lexeme::{Kind, lexemes};
use crate::sorted::SortedMap;
use crate::source::{Sources, Span, Text};
use crate::syntax::Actual;

/// syn recurses, so code that could lead it deeper than this is left for rustc to check.
const DEEPEST: usize = 2000;
/// A grammar in another language would give an error for each action.
const MOST_ERRORS: usize = 20;

pub struct Host<'a> {
    sources: &'a Sources,
    is_enabled: bool,
    marks_places: bool,
    lacks_std: bool,
    declared: RefCell<Declared>,
    errors: RefCell<SortedMap<Span, Diagnostic>>,
}

impl<'a> Host<'a> {
    pub fn new(sources: &'a Sources, options: Options) -> Host<'a> {
        let (is_enabled, marks_places) = (!options.drops_actions, options.marks_places);
        Host {
            sources,
            is_enabled,
            marks_places,
            lacks_std: options.lacks_std,
            declared: RefCell::default(),
            errors: RefCell::default(),
        }
    }

    pub fn is_enabled(&self) -> bool {
        self.is_enabled
    }

    /// What the items so far declare.
    pub fn take_declared(&self) -> Declared {
        self.declared.take()
    }

    /// In the order of the source.
    pub fn take_errors(&self) -> Vec<Diagnostic> {
        self.errors.take().into_values().collect()
    }

    pub fn finish(&self) -> Result<(), Vec<Diagnostic>> {
        let mut errors = self.take_errors();
        errors.truncate(MOST_ERRORS);
        let Some(first) = errors.first_mut() else { return Ok(()) };
        first.helps.push(
            "if the grammar's code is in another language, `--no-actions` leaves it out".to_owned(),
        );
        Err(errors)
    }

    pub fn items(&self, code: &Text) -> TokenStream {
        if !self.is_enabled || code.text.is_empty() {
            return TokenStream::new();
        }
        let items = self.parse(code, "a list of Rust items", |input| {
            std::iter::from_fn(|| (!input.is_empty()).then(|| input.parse()))
                .collect::<syn::Result<Vec<syn::Item>>>()
        });
        items.iter().flatten().for_each(|item| self.declared.borrow_mut().add(item, code));
        printer::verbatim_lines(&self.lines(code).join("\n"))
    }

    /// The last statement may lack its `;`.
    pub fn statements(&self, code: &Text) -> TokenStream {
        if !self.is_enabled {
            return TokenStream::new();
        }
        let mut code = code.clone();
        if let Some(last) = lexemes(&code.text).filter(|it| it.is_code()).last()
            && last.text != ";"
            && !(last.text == "}" && ends_in_block(&code.text))
        {
            code.text.insert(last.end(), ';');
        }
        self.parse(&code, "a list of Rust statements", syn::Block::parse_within);
        self.lines(&code)
            .iter()
            .filter(|line| !line.is_empty())
            .map(|line| printer::verbatim_lines(line))
            .collect()
    }

    pub fn expression(&self, code: &Text) -> TokenStream {
        self.inline(code, "a Rust expression", |input| input.parse::<syn::Expr>().map(drop))
    }

    /// Declares an output.
    pub fn output(&self, name: &TokenStream, ty: &Text, starts_empty: bool) -> TokenStream {
        let ty = self.ty(ty);
        match starts_empty {
            true => {
                quote!(#[allow(unused_assignments)] let mut #name: #ty = ::core::default::Default::default();)
            }
            false => quote!(#[allow(unused_mut, clippy::needless_late_init)] let mut #name: #ty;),
        }
    }

    /// Declares the variable of a `push` or a `some`.
    pub fn collector(&self, actual: &Actual) -> TokenStream {
        let name = self.name(actual.code());
        match actual {
            Actual::Push(_) if self.lacks_std => quote!(let mut #name = ::alloc::vec::Vec::new();),
            Actual::Push(_) => quote!(let mut #name = ::std::vec::Vec::new();),
            _ => quote!(let mut #name = ::core::option::Option::None;),
        }
    }

    /// The statement that hands `value` to an output attribute.
    pub fn receive(&self, actual: &Actual, value: &TokenStream) -> TokenStream {
        let method = match actual {
            Actual::Let(pattern) => {
                let pattern = self.pattern(pattern);
                return quote!(let #pattern = #value;);
            }
            Actual::Out(place) | Actual::Expression(place) => {
                let place = self.expression(place);
                return quote!(#place = #value;);
            }
            Actual::Push(_) => quote!(push),
            Actual::Some(_) => quote!(replace),
        };
        let place = self.expression(actual.code());
        // The value goes first, since it borrows the parser, and may borrow the place.
        quote!(let co_value = #value; #place.#method(co_value);)
    }

    /// It may have a type.
    pub fn pattern(&self, code: &Text) -> TokenStream {
        self.inline(code, "a Rust pattern", |input| {
            syn::Pat::parse_multi(input)?;
            if input.parse::<Option<syn::Token![:]>>()?.is_some() {
                input.parse::<syn::Type>()?;
            }
            Ok(())
        })
    }

    pub fn ty(&self, code: &Text) -> TokenStream {
        if code.text.is_empty() {
            self.fail(
                code.span,
                "expected `:` and a type, as in `name: Type` or `out name: Type`".to_owned(),
            );
        }
        self.inline(code, "a Rust type", |input| input.parse::<syn::Type>().map(drop))
    }

    /// That of a formal attribute.
    pub fn name(&self, code: &Text) -> TokenStream {
        self.inline(code, "a Rust attribute, `name: Type`", |input| {
            input.parse::<Option<syn::Token![mut]>>()?;
            input.parse::<syn::Ident>().map(drop)
        })
    }

    fn inline(
        &self,
        code: &Text,
        what: &str,
        parser: fn(ParseStream) -> syn::Result<()>,
    ) -> TokenStream {
        self.parse(code, what, parser);
        printer::verbatim(&self.marked(&code.text, code.span), &self.place(code.span.start))
    }

    fn parse<T>(
        &self,
        code: &Text,
        what: &str,
        parser: impl Fn(ParseStream) -> syn::Result<T>,
    ) -> Option<T> {
        let error =
            match tokens(&code.text).and_then(|it| it.map(|it| parser.parse2(it)).transpose()) {
                Ok(parsed) => return parsed,
                Err(error) => error,
            };
        let (range, length) = (error.span().byte_range(), code.span.end - code.span.start);
        let problem = error.to_string();
        let is_at_end = problem.starts_with("unexpected end") && range.is_empty();
        let within = |offset: usize| {
            let text = self.sources.text(code.span);
            let offset = if is_at_end { length } else { offset.min(length) };
            code.span.start + (0..=offset).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
        };
        let problem = match problem.starts_with("cannot parse string") {
            true => "a bracket or a quote has no partner, or a character has no place in Rust",
            false => &problem,
        };
        self.fail(
            Span { start: within(range.start), end: within(range.end), ..code.span },
            format!("this is not {what}: {problem}"),
        );
        None
    }

    fn fail(&self, span: Span, message: String) {
        self.errors.borrow_mut().entry(span).or_insert(Diagnostic::new(
            Code::RustSyntax,
            span,
            message,
        ));
    }

    /// The lines without their common indentation. A string or a comment that runs on stays in one piece.
    fn lines(&self, code: &Text) -> Vec<String> {
        let text = &code.text;
        let blanks = lexemes(text).filter(|it| it.kind == Kind::Blank);
        let ends = blanks
            .flat_map(|blank| blank.text.match_indices('\n').map(move |(at, _)| blank.start + at));
        let mut start = 0;
        let lines: Vec<(usize, &str)> = ends
            .chain([text.len()])
            .map(|end| (start, &text[std::mem::replace(&mut start, end + 1)..end]))
            .collect();

        let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
        let later = lines.iter().skip(1).filter(|(_, line)| !line.trim().is_empty());
        let column = self.sources.file(code.span).position(code.span).1 - 1;
        let common = later.map(|(_, line)| indent(line)).fold(column, usize::min);
        let spell = |&(start, line): &(usize, &str)| {
            let shown = line[common.min(indent(line))..].trim_end();
            if !lexemes(shown).any(|it| it.is_code()) {
                return shown.to_owned();
            }
            let offset = (code.span.start + start + indent(line)).min(code.span.end);
            let shown = self.marked(shown.trim_start(), Span::new(offset, code.span.end));
            let indent = &line[common.min(indent(line))..indent(line)];
            format!("{indent}{shown} {}", printer::remark("//", &self.place(offset)))
        };
        lines.iter().map(spell).collect()
    }

    fn marked(&self, text: &str, span: Span) -> String {
        if self.marks_places { marks::mark(text, span) } else { text.to_owned() }
    }

    /// `file:line:column`, with the file's path from the grammar's folder.
    fn place(&self, offset: usize) -> String {
        let span = Span::new(offset, offset);
        let file = self.sources.file(span);
        let folder = self.sources.files()[0].path.parent().unwrap_or(Path::new(""));
        let (line, column) = file.position(span);
        format!(
            "{}:{line}:{column}",
            file.path.strip_prefix(folder).unwrap_or(&file.path).display()
        )
    }
}

/// `None` if they nest too deeply for syn.
fn tokens(code: &str) -> syn::Result<Option<TokenStream>> {
    let tokens: TokenStream = code.parse()?;
    let mut work = vec![(tokens.clone(), 0)];
    while let Some((stream, outside)) = work.pop().filter(|_| code.len() > DEEPEST) {
        let mut depth = outside;
        for tree in stream {
            depth += 1;
            match tree {
                _ if depth > DEEPEST => return Ok(None),
                TokenTree::Punct(it) if matches!(it.as_char(), ';' | ',') => depth = outside,
                TokenTree::Group(group) => work.push((group.stream(), depth)),
                _ => {}
            }
        }
    }
    Ok(Some(tokens))
}

/// Whether the statements are whole without a `;` after their last brace.
fn ends_in_block(code: &str) -> bool {
    use syn::Expr::{Block, ForLoop, If, Loop, Match, Unsafe, While};
    let statements =
        tokens(code).ok().flatten().and_then(|it| syn::Block::parse_within.parse2(it).ok());
    statements.is_some_and(|statements| match statements.last() {
        Some(syn::Stmt::Expr(last, _)) => matches!(
            last,
            Block(_) | ForLoop(_) | If(_) | Loop(_) | Match(_) | Unsafe(_) | While(_)
        ),
        last => matches!(last, Some(syn::Stmt::Item(_))),
    })
}
