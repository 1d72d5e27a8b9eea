//! Semantic tokens: turns coloured ranges of a text into the protocol's list of numbers.

use std::ops::Range;

use lsp_types::{
    Position, SemanticToken, SemanticTokenType as Type, SemanticTokens, SemanticTokensFullOptions,
    SemanticTokensLegend, SemanticTokensOptions, SemanticTokensResult,
};

use super::document::Text;

/// In the order of `LEGEND`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Colour {
    Keyword,
    Comment,
    String,
    Number,
    Operator,
    Function,
    Type,
    Variable,
    Parameter,
    Property,
    EnumMember,
    Namespace,
}

const LEGEND: [Type; 12] = [
    Type::KEYWORD,
    Type::COMMENT,
    Type::STRING,
    Type::NUMBER,
    Type::OPERATOR,
    Type::FUNCTION,
    Type::TYPE,
    Type::VARIABLE,
    Type::PARAMETER,
    Type::PROPERTY,
    Type::ENUM_MEMBER,
    Type::NAMESPACE,
];

pub fn options() -> SemanticTokensOptions {
    SemanticTokensOptions {
        legend: SemanticTokensLegend { token_types: LEGEND.to_vec(), token_modifiers: Vec::new() },
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..SemanticTokensOptions::default()
    }
}

/// The ranges are in order and do not overlap. One that runs over lines gives a token for each.
pub fn encode(
    text: &Text,
    coloured: impl IntoIterator<Item = (Range<usize>, Colour)>,
) -> SemanticTokensResult {
    let (mut data, mut last) = (Vec::new(), Position::default());
    for (range, colour) in coloured {
        for line in text.line_of(range.start)..=text.line_of(range.end) {
            let bytes = text.line(line);
            let lsp_types::Range { start, end } =
                text.range(range.start.max(bytes.start)..range.end.min(bytes.end));
            if start.character < end.character {
                data.push(SemanticToken {
                    delta_line: start.line - last.line,
                    delta_start: start.character
                        - if start.line == last.line { last.character } else { 0 },
                    length: end.character - start.character,
                    token_type: colour as u32,
                    token_modifiers_bitset: 0,
                });
                last = start;
            }
        }
    }
    SemanticTokens { result_id: None, data }.into()
}
