//! Puts the lines of all statements together, and aligns what belongs in columns: the `=` of
//! neighbouring declarations, labels, costs, actions, and comments at the ends of lines.

use std::collections::BTreeMap;

use super::Style;
use super::lines::{self, Block, Line, WIDEST_BEFORE_ACTION, WIDTH};
use super::words::{Document, Statement, Word, width};
use crate::read::Part;
use crate::read::outline::Kind;

/// What stands between syntax and the column after it, at least.
const GAP: usize = 2;
const FIRST_ACTION_COLUMN: usize = 24;
/// Room for `COST 1` and a gap.
const COST_WIDTH: usize = 8;
/// Syntax that is wider does not push the column of labels further right.
const WIDEST_BEFORE_LABEL: usize = 108;
/// A text that is wider than most of its neighbours by more than this is not aligned with them.
const MOST_PADDING: usize = 28;

pub fn print(document: &Document, style: Style) -> String {
    let statements = &document.statements;
    let mut blocks: Vec<Block> = Vec::new();
    for statement in statements {
        let before = blocks.last_mut().and_then(|block| block.lines.last_mut());
        let block = lines::block(statement, style.indent, before);
        blocks.push(block);
    }
    let before = blocks.last_mut().and_then(|block| block.lines.last_mut());
    let last_lines = lines::last_comments(&document.last_comments, before);

    set_apart(statements, &mut blocks);
    align_declarations(statements, &mut blocks);
    blocks.iter_mut().for_each(|block| place_labels(&mut block.lines));

    // Tree rules are wider than productions, so they have a column of their own.
    let is_rule = |statement: &Statement| statement.part == Part::Rule;
    let columns = [false, true].map(|of_rules| {
        let blocks = statements.iter().zip(&blocks).filter(|it| is_rule(it.0) == of_rules);
        let lines = blocks.flat_map(|(_, block)| &block.lines);
        style.action_column.unwrap_or_else(|| action_column(lines.collect()))
    });
    let mut page: Vec<Line> = Vec::new();
    for (index, block) in blocks.into_iter().enumerate() {
        let shares_line = index > 0 && shares_line(&statements[index - 1], &statements[index]);
        for line in block.lines {
            match page.last_mut() {
                Some(last) if shares_line && width(&last.syntax) + width(&line.syntax) <= WIDTH => {
                    last.syntax.extend([&" ".repeat(GAP), line.syntax.trim_start()]);
                    last.remark = line.remark;
                }
                _ => {
                    place_action(line, columns[usize::from(is_rule(&statements[index]))], &mut page)
                }
            }
        }
    }
    page.extend(last_lines);
    place_remarks(&mut page);

    let mut text = String::new();
    for line in page {
        if line.follows_blank && !text.is_empty() {
            text.push('\n');
        }
        text += &line.syntax;
        text.push('\n');
    }
    text
}

/// Tokens without a definition, such as `"as" SOFT  "of" SOFT`, may go on sharing a line.
fn shares_line(before: &Statement, statement: &Statement) -> bool {
    let is_bare = |it: &Statement| {
        let is_plain =
            |word: &Word| word.line_ends == 0 && word.comments.is_empty() && !word.is_in_column();
        it.part == Part::Token && it.equals.is_none() && it.words[1..].iter().all(is_plain)
    };
    let first = &statement.words[0];
    is_bare(before) && is_bare(statement) && first.line_ends == 0 && first.comments.is_empty()
}

/// A blank line stands between two productions or rules of which one takes several lines.
fn set_apart(statements: &[Statement], blocks: &mut [Block]) {
    let is_tall = |block: &Block| block.lines.len() > block.first + 1;
    for index in 1..blocks.len() {
        let (before, part) = (statements[index - 1].part, statements[index].part);
        let is_definition = before == part && matches!(part, Part::Production | Part::Rule);
        if is_definition && (is_tall(&blocks[index - 1]) || is_tall(&blocks[index])) {
            let block = &mut blocks[index];
            if !block.lines[..=block.first].iter().any(|line| line.follows_blank) {
                block.lines[0].follows_blank = true;
            }
        }
    }
}

/// What stands before the `=` of a declaration: its name, `CALLED`, `INVENT`, and other options.
type Cells = [String; 4];

fn align_declarations(statements: &[Statement], blocks: &mut [Block]) {
    let mut run: Vec<(&mut Block, Cells)> = Vec::new();
    for (statement, block) in statements.iter().zip(blocks) {
        let cells = cells(statement, block);
        let follows_blank = block.lines[..=block.first].iter().any(|line| line.follows_blank);
        if cells.is_none() || follows_blank {
            align_run(std::mem::take(&mut run));
        }
        run.extend(cells.map(|cells| (block, cells)));
    }
    align_run(run);
}

/// `None` unless the `=` stands on the first line, with no comment before it.
fn cells(statement: &Statement, block: &Block) -> Option<Cells> {
    let header = &statement.words[..statement.equals?];
    let (mut cells, mut cell) = (Cells::default(), 0);
    for (index, word) in header.iter().enumerate() {
        if statement.part == Part::Token && index > 0 && word.kind != Kind::Literal {
            cell = cell.max(match word.text {
                "CALLED" => 1,
                "INVENT" => 2,
                _ => 3,
            });
        }
        let blanks = if cells[cell].is_empty() { 0 } else { word.blanks };
        cells[cell].extend([&" ".repeat(blanks), word.text]);
    }
    let rest = block.lines[block.first].syntax.trim_start().strip_prefix(&joined(&cells))?;
    let hangs = block.lines[block.first..].iter().all(|line| !line.syntax.contains('\n'));
    (rest.starts_with(" =") && hangs).then_some(cells)
}

fn joined(cells: &Cells) -> String {
    cells.iter().filter(|cell| !cell.is_empty()).cloned().collect::<Vec<_>>().join(" ")
}

fn align_run(mut run: Vec<(&mut Block, Cells)>) {
    let column = shared_column(run.iter().map(|(_, cells)| width(&joined(cells))).collect());
    run.retain(|(_, cells)| width(&joined(cells)) < column);
    // Options get columns of their own only where each declaration begins with `CALLED`.
    if run.iter().any(|(_, cells)| cells[1].is_empty()) {
        for (_, cells) in &mut run {
            *cells = [joined(cells), String::new(), String::new(), String::new()];
        }
    }
    let widths =
        [0, 1, 2, 3].map(|cell| run.iter().map(|it| width(&it.1[cell])).max().unwrap_or(0));
    for (block, cells) in run {
        let mut padded = cells.clone();
        padded.iter_mut().zip(widths).for_each(|(cell, width)| pad(cell, width, 0));
        let (old, new) = (joined(&cells), joined(&padded));
        let first = &mut block.lines[block.first].syntax;
        *first = first.replacen(&old, &new, 1);
        let shift = " ".repeat(width(&new) - width(&old));
        block.lines[block.first + 1..].iter_mut().for_each(|it| it.syntax.insert_str(0, &shift));
    }
}

/// Labels that an action follows go no further right than they must, to leave it room.
fn place_labels(lines: &mut [Line]) {
    let column = |has_say: fn(&Line) -> bool| {
        let labelled = lines.iter().filter(|line| !line.label.is_empty() && has_say(line));
        let widths = labelled.map(|line| last_width(&line.syntax));
        widths.filter(|&width| width <= WIDEST_BEFORE_LABEL).max().unwrap_or(0) + GAP
    };
    let (alone, before_action) = (column(|_| true), column(|line| !line.action.is_empty()));
    for line in lines.iter_mut().filter(|line| !line.label.is_empty()) {
        let column = if line.action.is_empty() { alone } else { before_action };
        pad(&mut line.syntax, column, GAP);
        line.syntax += &std::mem::take(&mut line.label);
    }
}

/// The column after texts of these widths. One that is far wider than most sticks out.
fn shared_column(mut widths: Vec<usize>) -> usize {
    widths.sort_unstable();
    let limit =
        widths.get(widths.len().saturating_sub(1) / 2).map_or(0, |median| median + MOST_PADDING);
    widths.into_iter().rfind(|&width| width <= limit).unwrap_or(0) + GAP
}

/// That of most actions that cannot move, or else the first that leaves room for the syntax.
fn action_column(lines: Vec<&Line>) -> usize {
    let mut pins: BTreeMap<usize, usize> = BTreeMap::new();
    for pin in lines.iter().filter_map(|line| line.pin).filter(|&pin| pin >= FIRST_ACTION_COLUMN) {
        *pins.entry(pin).or_default() += 1;
    }
    if let Some((pin, _)) = pins.into_iter().max_by_key(|&(_, count)| count) {
        return pin;
    }
    let placed = lines.iter().filter(|line| !line.is_syntax_only());
    let widths = placed.map(|line| (last_width(&line.syntax), cost_width(line)));
    let widths = widths.filter(|(syntax, _)| *syntax <= WIDEST_BEFORE_ACTION);
    let widest = widths.map(|(syntax, cost)| syntax + cost).max().unwrap_or(0);
    (widest + GAP).next_multiple_of(2).max(FIRST_ACTION_COLUMN)
}

fn cost_width(line: &Line) -> usize {
    if line.cost.is_empty() { 0 } else { COST_WIDTH.max(last_width(&line.cost) + 1) }
}

/// Adds the line to `page` with all but its remark in `syntax`. If the syntax reaches into the
/// column, what belongs there goes on a line below.
fn place_action(mut line: Line, column: usize, page: &mut Vec<Line>) {
    if line.is_syntax_only() {
        return page.push(line);
    }
    let column = line.pin.unwrap_or(column);
    let start = column.saturating_sub(cost_width(&line));
    if line.syntax.trim().is_empty() {
        line.syntax.clear();
    } else if last_width(&line.syntax) >= start {
        let syntax = std::mem::take(&mut line.syntax);
        let follows_blank = std::mem::take(&mut line.follows_blank);
        page.push(Line { syntax, follows_blank, ..Line::default() });
    }
    pad(&mut line.syntax, start, 0);
    line.syntax += &line.cost;
    if !line.action.is_empty() {
        pad(&mut line.syntax, column, usize::from(!line.cost.is_empty()));
        line.syntax += &line.action;
    }
    page.push(line);
}

fn place_remarks(page: &mut [Line]) {
    let are_neighbours = |above: &Line, below: &Line| {
        let has_plain_remark = |line: &Line| !line.remark.is_empty() && line.action.is_empty();
        has_plain_remark(above) && has_plain_remark(below) && !below.follows_blank
    };
    for run in page.chunk_by_mut(are_neighbours).filter(|run| !run[0].remark.is_empty()) {
        let column = shared_column(run.iter().map(|line| last_width(&line.syntax)).collect());
        for line in run {
            pad(&mut line.syntax, column, GAP);
            line.syntax += &line.remark;
        }
    }
}

/// Adds blanks up to `column`, and no fewer than `least`.
fn pad(text: &mut String, column: usize, least: usize) {
    let blanks = column.saturating_sub(last_width(text)).max(least);
    text.extend(std::iter::repeat_n(' ', blanks));
}

fn last_width(text: &str) -> usize {
    width(text.rsplit('\n').next().unwrap_or_default())
}
