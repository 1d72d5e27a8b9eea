//! The grammar as written: names are text, and every part keeps its span, so that a tool can edit
//! the source and leave the comments and layout between the parts alone.

mod lexical;
mod templates;
pub mod trees;
pub mod walk;

pub use lexical::{
    BasicSet, CharacterSet, CommentDeclaration, IndentationDeclaration, ModeChange,
    ModeDeclaration, PatternDeclaration, SetDeclaration, Sign, TokenDeclaration, TokenFactor,
    TokenFlag, TokenTerm,
};
pub use templates::{Instance, Scope, Template, Use};
pub use trees::Trees;

use crate::source::{Span, Text};

/// A grammar file, together with the files that it includes.
#[derive(Debug, Default)]
pub struct Grammar {
    /// After `COMPILER`; it names the start symbol.
    pub name: Text,
    /// Host code before and after `COMPILER`.
    pub items: Vec<Text>,
    pub ignore_case: bool,
    /// `IGNORECASE KEYWORDS`
    pub ignore_keyword_case: bool,
    pub sets: Vec<SetDeclaration>,
    pub patterns: Vec<PatternDeclaration>,
    pub tokens: Vec<TokenDeclaration>,
    /// `NAMES`: a name for a literal or a token.
    pub names: Vec<(Text, Symbol)>,
    pub comments: Vec<CommentDeclaration>,
    /// What is ignored before the first `MODE`.
    pub ignored: Vec<CharacterSet>,
    pub modes: Vec<ModeDeclaration>,
    pub indentations: Vec<IndentationDeclaration>,
    /// Coco/R's `$name=value`.
    pub options: Vec<Text>,
    pub entries: Vec<Text>,
    pub productions: Vec<Production>,
    pub templates: Vec<Template>,
    pub trees: Trees,
}

#[derive(Clone, Debug)]
pub struct Production {
    pub name: Text,
    pub formals: Vec<Formal>,
    /// `CALLED`: what messages call it.
    pub display: Option<Text>,
    pub node: NodeRule,
    /// `NOSKIP`
    pub skips_nothing: bool,
    /// The action before `=`.
    pub locals: Option<Text>,
    pub alternatives: Vec<Alternative>,
    /// The `///` lines before it, without their slashes.
    pub doc: String,
    /// Its section is `PRODUCTIONS LOOKAHEAD(ANY)`.
    pub looks_ahead: bool,
    /// From the name to the full stop.
    pub span: Span,
}

/// When a production makes a node in a tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NodeRule {
    #[default]
    Always,
    /// Never: its children go to the caller.
    Inline,
    /// Unless its only child would be a node.
    Collapse,
}

/// `#Name`, at the end of an alternative.
#[derive(Clone, Debug)]
pub struct Label {
    pub name: Text,
    /// The `///` lines before the alternative, without their slashes.
    pub doc: String,
}

/// Which alternative or item of the text is meant. Among the alternatives of a group, ids rise in the
/// order of the source. A span only says where to point: it can be empty, or be shared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

#[derive(Clone, Debug)]
pub struct Alternative {
    pub id: NodeId,
    pub items: Vec<Item>,
    /// That of an empty alternative is empty, and stands after the token before it.
    pub span: Span,
}

impl Alternative {
    pub fn add_scope(&mut self, scope: Scope) {
        let kind = ItemKind::Scope(scope);
        self.items.push(Item { id: self.id, kind, field: None, span: self.span });
    }

    /// Gives its label the `///` lines that stand before its `|` or `=`.
    pub fn document(&mut self, lines: &str) {
        for item in &mut self.items {
            if let ItemKind::Label(label) = &mut item.kind {
                label.doc.insert_str(0, lines);
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct Item {
    pub id: NodeId,
    pub kind: ItemKind,
    /// `name:`, which names the children that it reads.
    pub field: Option<Text>,
    /// With its field, brackets, attributes and `WEAK`.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    /// Also the markers `PREFER`, `RIGHT`, `NONASSOC` and `SAME`, which are names until resolved.
    Symbol {
        symbol: Symbol,
        actuals: Vec<Actual>,
        weak: bool,
    },
    Group(Repetition, Vec<Alternative>),
    Use(Use),
    /// Never written: expansion puts it at the end of a sequence.
    Scope(Scope),
    Any,
    Sync,
    Action(Text),
    Resolver(Text),
    Lookahead(usize),
    Label(Label),
    LookaheadAny,
    Gap(Gap),
    /// `AHEAD( … )`, or `NOT( … )`.
    Ahead {
        is_negated: bool,
        alternatives: Vec<Alternative>,
    },
    /// `ABOVE(operator)`, which ranks the call that follows it.
    Above(Symbol),
}

/// What a guard asks of the space between the last token and the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    NoSpace,
    SameLine,
    NewLine,
}

impl Gap {
    pub fn name(self) -> &'static str {
        match self {
            Gap::NoSpace => "NO_SPACE",
            Gap::SameLine => "SAME_LINE",
            Gap::NewLine => "NEW_LINE",
        }
    }

    pub fn named(name: &str) -> Option<Gap> {
        [Gap::NoSpace, Gap::SameLine, Gap::NewLine].into_iter().find(|gap| gap.name() == name)
    }

    /// Whether no input satisfies both.
    pub fn excludes(self, other: Gap) -> bool {
        (self == Gap::NewLine) != (other == Gap::NewLine)
    }
}

#[derive(Clone, Debug)]
pub enum Symbol {
    Name(Text),
    /// Its escapes are decoded; its span includes the quotes.
    Literal(Text),
}

impl Symbol {
    pub fn span(&self) -> Span {
        let (Symbol::Name(text) | Symbol::Literal(text)) = self;
        text.span
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repetition {
    Once,
    Optional,
    Repeated,
}

/// `name: Type` or `out name: Type`. In another host language all of it may be in `name`.
#[derive(Clone, Debug)]
pub struct Formal {
    pub is_output: bool,
    /// It is an output that `push` or `some` fills. Expansion finds that out.
    pub starts_empty: bool,
    pub name: Text,
    pub ty: Text,
}

impl Formal {
    /// Its name without a `mut`.
    pub fn variable(&self) -> &str {
        self.name.text.strip_prefix("mut ").unwrap_or(&self.name.text).trim_start()
    }
}

#[derive(Clone, Debug)]
pub enum Actual {
    Expression(Text),
    /// `out place`
    Out(Text),
    /// `let pattern`
    Let(Text),
    /// `push list`
    Push(Text),
    /// `some option`
    Some(Text),
}

impl Actual {
    pub fn code(&self) -> &Text {
        use Actual::{Expression, Let, Out, Push, Some};
        let (Expression(code) | Out(code) | Let(code) | Push(code) | Some(code)) = self;
        code
    }

    pub fn code_mut(&mut self) -> &mut Text {
        use Actual::{Expression, Let, Out, Push, Some};
        let (Expression(code) | Out(code) | Let(code) | Push(code) | Some(code)) = self;
        code
    }

    /// What it fills, if it is a `push` or a `some`.
    pub fn collector(&self) -> Option<&str> {
        matches!(self, Actual::Push(_) | Actual::Some(_)).then(|| self.code().text.as_str())
    }

    /// The word that stands before the code, with its blank.
    #[cfg(feature = "cli")]
    pub fn keyword(&self) -> &'static str {
        match self {
            Actual::Expression(_) => "",
            Actual::Out(_) => "out ",
            Actual::Let(_) => "let ",
            Actual::Push(_) => "push ",
            Actual::Some(_) => "some ",
        }
    }

    pub fn is_output(&self) -> bool {
        !matches!(self, Actual::Expression(_))
    }
}
