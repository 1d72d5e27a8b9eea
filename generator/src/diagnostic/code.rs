//! The kinds of diagnostic. Their names are public, and never change.

use super::Severity;

macro_rules! codes {
    ($($variant:ident = $name:literal, $severity:ident;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "some are the command's own"))]
        pub enum Code {
            $($variant,)*
        }

        impl Code {
            #[cfg(feature = "cli")]
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }

            pub fn severity(self) -> Severity {
                match self {
                    $(Code::$variant => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    Syntax = "syntax", Error;
    Unsupported = "unsupported", Error;
    OldDialect = "old-dialect", Note;
    IgnoredOption = "ignored-option", Note;
    Include = "include", Error;
    Undefined = "undefined", Error;
    Duplicate = "duplicate", Error;
    Misuse = "misuse", Error;
    Attributes = "attributes", Error;
    Template = "template", Error;
    RustSyntax = "rust-syntax", Error;
    EarlyExit = "early-exit", Error;
    Rustc = "rustc", Error;
    Limit = "limit", Error;
    OtherNotation = "other-notation", Error;
    NotImported = "not-imported", Warning;

    TokenClash = "token-clash", Error;
    EmptyToken = "empty-token", Error;
    HiddenToken = "hidden-token", Warning;
    InventedText = "invented-text", Error;
    CommentOverlap = "comment-overlap", Note;
    CommentLineEnd = "comment-line-end", Note;
    JoinedClosers = "joined-closers", Note;

    Unproductive = "unproductive", Error;
    LeftRecursion = "left-recursion", Error;
    Unreachable = "unreachable", Warning;
    Conflict = "ll1-conflict", Warning;
    LrConflict = "lr-table-conflict", Warning;
    NullableBody = "nullable-body", Warning;
    MisplacedResolver = "misplaced-resolver", Warning;
    ShortLookahead = "short-lookahead", Warning;
    AssumedResolver = "assumed-resolver", Note;
    EmptyAny = "empty-any", Warning;

    UncoveredTree = "uncovered-tree", Error;
    ChainCycle = "chain-cycle", Error;
    UselessRule = "useless-rule", Warning;
}
