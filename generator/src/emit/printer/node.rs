//! Reads a token stream into nodes that know their role, their spacing and their width on one line.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// The width of what cannot stand on one line.
pub const TOO_WIDE: usize = 1 << 20;

pub struct Node {
    pub kind: Kind,
    pub text: String,
    pub children: Vec<Node>,
    pub space_before: bool,
    /// On one line, without the space before it.
    pub width: usize,
    /// The comment that is to end its line.
    pub remark: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Word,
    Keyword,
    Literal,
    Verbatim,
    Lines,
    IndentedLines,
    Comment,
    /// `#[…]`, with its `#` or `#!` as the text.
    Attribute,
    /// A comma between the elements of its group.
    Separator,
    Prefix,
    Infix,
    /// What clings to the token before it, and is followed by a space.
    Suffix,
    /// What clings to both sides.
    Joint,
    Parentheses,
    Brackets,
    Braces(Braces),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Braces {
    Items,
    Body,
    Block,
    Arms,
    Fields,
    Literal,
    Imports,
}

const OPERATORS: &[&str] = &[
    "::", "->", "=>", "==", "!=", "<=", ">=", "&&", "||", "+=", "-=", "*=", "/=", "%=", "^=", "&=",
    "|=", "<<", ">>", "<<=", ">>=", "..", "..=", "#!",
];

pub fn read(tokens: TokenStream) -> Vec<Node> {
    let mut nodes: Vec<Node> = Vec::new();
    let mut joint = false;
    for tree in tokens {
        let after_joint = std::mem::take(&mut joint);
        let node = match tree {
            TokenTree::Group(group) => {
                let (delimiter, stream) = (group.delimiter(), group.stream());
                // The stream is taken apart without a copy only if nothing else holds it.
                drop(group);
                match delimiter {
                    Delimiter::None => marker(stream),
                    _ => group_node(delimiter, read(stream), &mut nodes),
                }
            }
            TokenTree::Ident(ident) => word(ident.to_string(), &mut nodes),
            TokenTree::Literal(literal) => Node::new(Kind::Literal, literal.to_string()),
            TokenTree::Punct(punct) => {
                joint = punct.spacing() == Spacing::Joint;
                punctuation(punct.as_char(), after_joint, &mut nodes)
            }
        };
        nodes.push(node);
    }
    classify(&mut nodes);
    nodes
}

impl Node {
    fn new(kind: Kind, text: String) -> Node {
        let is_inline = !matches!(kind, Kind::Lines | Kind::IndentedLines | Kind::Comment);
        let width = if is_inline { text.len() } else { TOO_WIDE };
        Node { kind, text, children: Vec::new(), space_before: false, width, remark: None }
    }

    /// Whether it is this keyword or punctuation, which a user's text never is.
    pub fn is(&self, text: &str) -> bool {
        self.text == text && self.kind != Kind::Verbatim && !self.has_own_lines()
    }

    pub fn has_own_lines(&self) -> bool {
        matches!(self.kind, Kind::Lines | Kind::IndentedLines | Kind::Comment)
    }

    /// Whether it is a group in braces that can end a statement.
    pub fn is_block(&self) -> bool {
        matches!(self.kind, Kind::Braces(braces) if !matches!(braces, Braces::Literal | Braces::Imports))
    }

    fn ends_operand(&self) -> bool {
        match self.kind {
            Kind::Word | Kind::Literal | Kind::Verbatim | Kind::Parentheses | Kind::Brackets => {
                true
            }
            Kind::Suffix => self.is("?") || self.text.starts_with('>'),
            _ => false,
        }
    }

    fn is_type_name(&self) -> bool {
        self.kind == Kind::Word
            && self.text.starts_with(char::is_uppercase)
            && (self.text.len() == 1 || self.text.contains(char::is_lowercase))
    }
}

/// The width of the nodes on one line.
pub fn width(nodes: &[Node]) -> usize {
    let spaces = nodes.iter().skip(1).filter(|node| node.space_before).count();
    nodes.iter().fold(spaces, |sum, node| (sum + node.width).min(TOO_WIDE))
}

fn word(text: String, before: &mut Vec<Node>) -> Node {
    if before.pop_if(|last| last.is("'")).is_some() {
        return Node::new(Kind::Keyword, format!("'{text}"));
    }
    let kind = match text.as_str() {
        "as" | "break" | "const" | "continue" | "dyn" | "else" | "enum" | "fn" | "for" | "if"
        | "impl" | "in" | "let" | "loop" | "match" | "mod" | "move" | "mut" | "pub" | "ref"
        | "return" | "static" | "struct" | "trait" | "type" | "unsafe" | "use" | "where"
        | "while" => Kind::Keyword,
        _ => Kind::Word,
    };
    Node::new(kind, text)
}

fn punctuation(character: char, after_joint: bool, before: &mut Vec<Node>) -> Node {
    let continues = |last: &mut Node| {
        after_joint && OPERATORS.contains(&format!("{}{character}", last.text).as_str())
    };
    let mut text = before.pop_if(continues).map(|last| last.text).unwrap_or_default();
    text.push(character);
    Node::new(Kind::Infix, text)
}

fn group_node(delimiter: Delimiter, children: Vec<Node>, before: &mut Vec<Node>) -> Node {
    let mut node = match delimiter {
        Delimiter::Parenthesis => Node::new(Kind::Parentheses, String::new()),
        Delimiter::Bracket => {
            let inner = matches!(&before[..], [.., hash, bang] if hash.is("#") && bang.is("!"));
            before.truncate(before.len() - usize::from(inner));
            match (before.pop_if(|last| last.is("#") || last.is("#!")), &children[..]) {
                (Some(hash), [name, _, text]) if name.is("doc") && text.kind == Kind::Literal => {
                    let slashes = if inner || hash.is("#!") { "//!" } else { "///" };
                    let text = unquote(&text.text);
                    let lines: Vec<_> =
                        text.split('\n').map(|line| remark(slashes, line)).collect();
                    return Node::new(Kind::Comment, lines.join("\n"));
                }
                (Some(_), _) if inner => Node::new(Kind::Attribute, "#!".to_owned()),
                (Some(hash), _) => Node::new(Kind::Attribute, hash.text),
                (None, _) => Node::new(Kind::Brackets, String::new()),
            }
        }
        _ => Node::new(Kind::Braces(Braces::Block), String::new()),
    };
    let padding = if delimiter == Delimiter::Brace && !children.is_empty() { 4 } else { 2 };
    node.width += padding + width(&children);
    node.children = children;
    node
}

fn marker(stream: TokenStream) -> Node {
    let mut parts = stream.into_iter().map(|tree| tree.to_string());
    let kind = parts.next().unwrap_or_default();
    let text = unquote(&parts.next().unwrap_or_default());
    match kind.as_str() {
        "lines" => Node::new(Kind::Lines, text),
        "indented" => Node::new(Kind::IndentedLines, text),
        "comment" => Node::new(Kind::Comment, remark("//", &text)),
        _ => {
            let (remark, text) = text.split_once('\n').unwrap_or_default();
            let kind = if ends_in_comment(text) { Kind::Lines } else { Kind::Verbatim };
            let remark = (!remark.is_empty()).then(|| remark.to_owned());
            Node { remark, ..Node::new(kind, text.to_owned()) }
        }
    }
}

/// Whether a `//` in the text would swallow what is put after it on the line.
fn ends_in_comment(text: &str) -> bool {
    text.rsplit('\n').next().is_some_and(|line| line.contains("//"))
        && format!("({text})").parse::<TokenStream>().is_err()
}

/// One line of comment. rustc refuses the characters that turn the direction of text.
pub fn remark(slashes: &str, text: &str) -> String {
    let mut line = format!("{slashes} ");
    for character in text.strip_prefix(' ').unwrap_or(text).chars() {
        if character.is_control()
            || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    line.truncate(line.trim_end().len());
    line
}

/// The value of a string literal as `Literal::string` or a doc comment spells it.
fn unquote(literal: &str) -> String {
    let mut rest = literal
        .split_once('"')
        .and_then(|(_, rest)| rest.rsplit_once('"'))
        .unzip()
        .0
        .unwrap_or_default();
    if literal.starts_with('r') {
        return rest.to_owned();
    }
    let mut text = String::with_capacity(rest.len());
    while let Some((plain, escape)) = rest.split_once('\\') {
        let code = |digits: &str| u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
        let (character, length) = match escape.as_bytes()[0] {
            b'n' => (Some('\n'), 1),
            b'r' => (Some('\r'), 1),
            b't' => (Some('\t'), 1),
            b'0' => (Some('\0'), 1),
            b'x' => (code(&escape[1..3]), 3),
            b'u' => escape.find('}').map_or((None, 1), |end| (code(&escape[2..end]), end + 1)),
            other => (Some(char::from(other)), 1),
        };
        text.push_str(plain);
        text.extend(character);
        rest = &escape[length..];
    }
    text + rest
}

/// What is open at a place in a group.
#[derive(Default)]
struct Context {
    angles: usize,
    in_closure_parameters: bool,
    /// What the keywords so far make of the next braces, innermost last.
    awaited: Vec<Braces>,
}

fn classify(nodes: &mut [Node]) {
    let mut context = Context::default();
    for index in 0..nodes.len() {
        let (before, rest) = nodes.split_at_mut(index);
        let Some((node, after)) = rest.split_first_mut() else { break };
        match node.kind {
            Kind::Infix => node.kind = context.role(&node.text, before),
            Kind::Keyword => context.keyword(&node.text),
            Kind::Braces(_) => {
                let braces = context.braces(before.last(), after.first());
                node.kind = Kind::Braces(braces);
                let is_simple = match braces {
                    Braces::Literal | Braces::Imports => true,
                    Braces::Block => {
                        !node.children.iter().any(|child| child.is(";") || child.is_block())
                    }
                    _ => node.children.is_empty(),
                };
                if !is_simple {
                    node.width = TOO_WIDE;
                }
            }
            _ => {}
        }
        node.space_before = before.last().is_some_and(|last| space_between(last, node));
    }
}

impl Context {
    fn role(&mut self, text: &str, before: &[Node]) -> Kind {
        let last = before.last();
        let after_operand = last.is_some_and(Node::ends_operand);
        match text {
            "," if self.angles == 0 && !self.in_closure_parameters => Kind::Separator,
            ";" | "=>" => {
                *self = Context::default();
                if text == ";" { Kind::Suffix } else { Kind::Infix }
            }
            "," | ":" | "?" => Kind::Suffix,
            "." | "::" | ".." | "..=" if after_operand => Kind::Joint,
            "." => Kind::Joint,
            "::" | ".." | "..=" | "$" | "#" => Kind::Prefix,
            "!" if last.is_some_and(|last| last.kind == Kind::Word) => Kind::Joint,
            "<" => {
                let is_named = matches!(before, [.., keyword, _] if keyword.is("fn"))
                    || last.is_some_and(|last| {
                        last.is_type_name() || last.is("impl") || last.is("::")
                    });
                if after_operand && !is_named {
                    return Kind::Infix;
                }
                self.angles += 1;
                if is_named { Kind::Joint } else { Kind::Prefix }
            }
            ">" | ">>" if self.angles >= text.len() => {
                self.angles -= text.len();
                Kind::Suffix
            }
            "|" if self.in_closure_parameters => {
                self.in_closure_parameters = false;
                Kind::Suffix
            }
            "|" if !after_operand
                && !last.is_some_and(|last| last.kind == Kind::Braces(Braces::Literal)) =>
            {
                self.in_closure_parameters = true;
                Kind::Prefix
            }
            "&" | "&&" | "*" | "-" | "!" if !after_operand => Kind::Prefix,
            _ => Kind::Infix,
        }
    }

    fn keyword(&mut self, keyword: &str) {
        let braces = match keyword {
            "match" => Braces::Arms,
            "if" | "while" | "in" => Braces::Block,
            "fn" => Braces::Body,
            "struct" | "enum" => Braces::Fields,
            "impl" | "mod" | "trait" if self.awaited.is_empty() => Braces::Items,
            _ => return,
        };
        self.awaited.push(braces);
    }

    fn braces(&mut self, last: Option<&Node>, next: Option<&Node>) -> Braces {
        self.angles = 0;
        let after_name = last.is_some_and(|last| last.kind == Kind::Word);
        if last.is_some_and(|last| last.is("::")) {
            Braces::Imports
        } else if after_name && next.is_some_and(|next| next.is("=") || next.is("=>")) {
            Braces::Literal
        } else if last.is_some_and(|last| last.is("unsafe")) {
            Braces::Block
        } else {
            self.awaited.pop().unwrap_or(if after_name { Braces::Literal } else { Braces::Block })
        }
    }
}

fn space_between(last: &Node, node: &Node) -> bool {
    match (last.kind, node.kind) {
        // `< <T as U>::V` must not grow together into a shift.
        (Kind::Prefix, Kind::Prefix) => last.is("<") && node.is("<"),
        (Kind::Joint, Kind::Braces(braces)) => braces != Braces::Imports,
        (Kind::Joint | Kind::Prefix, _) | (_, Kind::Joint | Kind::Suffix | Kind::Separator) => {
            false
        }
        (Kind::Keyword, Kind::Parentheses) => !last.is("pub") && !last.is("fn"),
        (_, Kind::Parentheses | Kind::Brackets) => !last.ends_operand(),
        _ => true,
    }
}
