//! Breaks nodes into lines: a group stays on its line if it fits, and else opens.

use super::node::{Braces, Kind, Node, width};

const LINE: usize = 100;
/// What a line may hold however deep it is indented.
const LEAST_ROOM: usize = 60;
const INDENT: usize = 4;
/// Elements up to this width share the lines of an array.
const SHORT_ELEMENT: usize = 24;

pub fn file(nodes: &[Node]) -> String {
    let mut page = Page::default();
    page.statements(nodes, Braces::Items);
    page.end_line();
    page.text
}

#[derive(Default)]
struct Page {
    text: String,
    line_start: usize,
    indent: usize,
    remark: Option<String>,
}

impl Page {
    fn statements(&mut self, mut nodes: &[Node], braces: Braces) {
        let mut previous: &[Node] = &[];
        while !nodes.is_empty() {
            let (mut statement, rest) = nodes.split_at(statement_length(nodes, braces));
            nodes = rest;
            self.end_line();
            if braces == Braces::Items && wants_blank_line(previous, statement) {
                self.text.push('\n');
                self.line_start = self.text.len();
            }
            if let [.., arrow, block, comma] = statement
                && arrow.is("=>")
                && block.is_block()
                && comma.kind == Kind::Separator
            {
                statement = &statement[..statement.len() - 1];
            }
            // Only the blocks of an expression, as in `let x = if a { b } else { c };`, share a line.
            let is_expression = !statement.last().is_some_and(Node::is_block);
            self.sequence(statement, is_expression, 0);
            previous = statement;
        }
    }

    /// `trailing` is the width of what must follow on the last line.
    fn sequence(&mut self, nodes: &[Node], is_expression: bool, trailing: usize) {
        if is_expression && self.fits(width(nodes) + trailing) {
            return self.flat(nodes);
        }
        let indent = self.indent;
        for (index, node) in nodes.iter().enumerate() {
            let rest = &nodes[index..];
            if index > 0
                && can_break_before(&nodes[index - 1], node)
                && !self.fits(1 + operand_width(rest))
            {
                self.end_line();
                self.indent = indent + if node.is("|") { 0 } else { INDENT };
            }
            if index > 0 && node.space_before && !self.at_line_start() {
                self.text.push(' ');
            }
            if node.is_block() {
                self.indent = indent;
            }
            if node.children.is_empty() {
                self.leaf(node);
            } else if !node.is_block() && self.fits(node.width + tail_width(&rest[1..], trailing)) {
                self.flat(&rest[..1]);
            } else {
                self.open(node, nodes[..index].last());
            }
        }
        self.indent = indent;
    }

    fn open(&mut self, group: &Node, before: Option<&Node>) {
        let (opener, closer) = delimiters(group);
        self.write(&group.text);
        self.write(opener);
        if hugs(group) {
            self.sequence(&group.children, true, 2);
        } else {
            self.indent += INDENT;
            match group.kind {
                Kind::Braces(braces) if group.is_block() => {
                    self.statements(&group.children, braces)
                }
                _ => self.elements(group, before),
            }
            self.indent -= INDENT;
            self.end_line();
        }
        self.write(closer);
    }

    fn elements(&mut self, group: &Node, before: Option<&Node>) {
        let elements = || group.children.split_inclusive(|node| node.kind == Kind::Separator);
        let fills = matches!(group.kind, Kind::Brackets | Kind::Braces(Braces::Imports))
            && elements().all(|element| width(element) <= SHORT_ELEMENT);
        self.end_line();
        for element in elements() {
            if !fills || !self.fits(width(element) + 2) {
                self.end_line();
            } else if !self.at_line_start() {
                self.text.push(' ');
            }
            self.sequence(element, true, 0);
        }
        // A comma would make a tuple of `(x)`, and is wrong after `..base` and in some macros.
        let is_list = elements().nth(1).is_some() && !before.is_some_and(|before| before.is("!"));
        if let Some(last @ [first, ..]) = elements().next_back()
            && is_list
            && !first.is("..")
            && !last
                .iter()
                .any(|node| node.kind == Kind::Separator || node.has_own_lines() || node.is(";"))
        {
            self.write(",");
        }
    }

    fn flat(&mut self, nodes: &[Node]) {
        for (index, node) in nodes.iter().enumerate() {
            if index > 0 && node.space_before {
                self.text.push(' ');
            }
            if node.children.is_empty() {
                self.leaf(node);
                continue;
            }
            let (opener, closer) = delimiters(node);
            let is_padded = opener == "{" && node.kind != Kind::Braces(Braces::Imports);
            let padding = if is_padded { " " } else { "" };
            self.write(&node.text);
            self.text.extend([opener, padding]);
            self.flat(without_last_comma(node));
            self.text.extend([padding, closer]);
        }
    }

    fn leaf(&mut self, node: &Node) {
        match node.kind {
            Kind::Lines => {
                self.end_line();
                self.write(&node.text);
                self.remark.clone_from(&node.remark);
                self.end_line();
            }
            Kind::IndentedLines | Kind::Comment => {
                self.end_line();
                for line in node.text.lines() {
                    self.write(line);
                    self.text.push('\n');
                    self.line_start = self.text.len();
                }
            }
            _ => {
                let (opener, closer) = delimiters(node);
                self.write(&node.text);
                self.write(opener);
                self.write(closer);
                if self.remark.is_none() {
                    self.remark.clone_from(&node.remark);
                }
            }
        }
    }

    fn write(&mut self, text: &str) {
        if self.at_line_start() && !text.is_empty() {
            self.text.extend(std::iter::repeat_n("    ", self.indent / INDENT));
        }
        self.text.push_str(text);
    }

    fn end_line(&mut self) {
        if !self.at_line_start() {
            if let Some(remark) = self.remark.take() {
                self.text.extend([" ", &remark]);
            }
            self.text.push('\n');
            self.line_start = self.text.len();
        }
    }

    fn at_line_start(&self) -> bool {
        self.line_start == self.text.len()
    }

    fn fits(&self, width: usize) -> bool {
        let column =
            if self.at_line_start() { self.indent } else { self.text.len() - self.line_start };
        column + width <= LINE.max(self.indent + LEAST_ROOM)
    }
}

/// How many of the nodes make the first item, statement, arm or field.
fn statement_length(nodes: &[Node], braces: Braces) -> usize {
    if nodes[0].has_own_lines() || nodes[0].kind == Kind::Attribute {
        return 1;
    }
    let is_list = matches!(braces, Braces::Arms | Braces::Fields);
    let goes_on = |next: &Node| {
        matches!(next.kind, Kind::Joint | Kind::Suffix | Kind::Separator | Kind::Infix)
            || next.is("else")
            || next.is("as")
    };
    let ends_at = |index: usize| {
        let (node, next) = (&nodes[index], nodes.get(index + 1));
        node.is(";")
            || (is_list && node.kind == Kind::Separator)
            || (node.is_block() && !next.is_some_and(goes_on))
    };
    (0..nodes.len()).find(|&index| ends_at(index)).map_or(nodes.len(), |index| index + 1)
}

/// Items stand apart, but for a run of one-liners of one sort.
fn wants_blank_line(previous: &[Node], next: &[Node]) -> bool {
    fn sort(item: &[Node]) -> Option<&str> {
        let keyword = item.iter().find(|node| node.kind == Kind::Keyword && !node.is("pub"))?;
        (width(item) < LINE && item.last()?.is(";")).then_some(&keyword.text)
    }
    match previous {
        [] => false,
        [only] if only.kind == Kind::Attribute => only.is("#!") && !next[0].is("#!"),
        [only] if only.kind == Kind::Comment => {
            only.text.starts_with("//!") && !next[0].text.starts_with("//!")
        }
        _ => sort(previous).is_none() || sort(previous) != sort(next),
    }
}

fn can_break_before(last: &Node, node: &Node) -> bool {
    match node.kind {
        Kind::Infix => matches!(node.text.as_str(), "|" | "||" | "&&" | "+"),
        Kind::Joint => node.is(".") && last.kind == Kind::Parentheses,
        _ => false,
    }
}

/// The width from an operator up to the next place where the line can end.
fn operand_width(nodes: &[Node]) -> usize {
    let ends = |pair: &[Node]| {
        can_break_before(&pair[0], &pair[1]) || pair[0].is("=>") || pair[1].width > LEAST_ROOM
    };
    width(&nodes[..nodes.windows(2).position(ends).map_or(nodes.len(), |index| index + 1)])
}

/// The width of what must share the line of the group before it.
fn tail_width(nodes: &[Node], trailing: usize) -> usize {
    let can_end = |node: &Node| {
        node.is_block()
            || node.has_own_lines()
            || ["|", "||", "&&", ".", "=>", "="].iter().any(|text| node.is(text))
    };
    match nodes.iter().position(can_end) {
        Some(index) => width(&nodes[..index]) + 3,
        None => width(nodes) + trailing,
    }
}

/// Whether the brackets stay on the lines of what they hold, as in `Some(Point {` … `})`.
fn hugs(group: &Node) -> bool {
    let Some((last, others)) = group.children.split_last() else { return false };
    let is_alone = !others.iter().any(|node| node.kind == Kind::Separator);
    matches!(group.kind, Kind::Parentheses | Kind::Attribute)
        && !last.children.is_empty()
        && (is_alone || last.is_block())
        && width(others) < LEAST_ROOM / 2
}

/// The comma of `(x,)` makes a tuple, and stays.
fn without_last_comma(group: &Node) -> &[Node] {
    let is_comma = |node: &Node| node.kind == Kind::Separator;
    match group.children.split_last() {
        Some((last, others))
            if is_comma(last)
                && (group.kind != Kind::Parentheses || others.iter().any(is_comma)) =>
        {
            others
        }
        _ => &group.children,
    }
}

fn delimiters(node: &Node) -> (&'static str, &'static str) {
    match node.kind {
        Kind::Parentheses => ("(", ")"),
        Kind::Brackets | Kind::Attribute => ("[", "]"),
        Kind::Braces(_) => ("{", "}"),
        _ => ("", ""),
    }
}
