//! Tests that use cocors as its users do. `UPDATE_EXPECT=1` rewrites the files that they compare with.

mod support;

mod allocation;
mod catalogue;
mod choices;
mod command;
mod conflicts;
mod dialects;
mod examples;
mod faults;
mod fix;
mod fmt;
mod habits;
mod import;
mod javascript;
mod limits;
mod listing;
mod lr;
mod lsp;
mod lua;
mod manual;
mod messages;
mod notation;
mod oracle;
mod projects;
mod properties;
mod python;
mod reader;
mod recovery;
mod report;
mod run;
mod scanning;
mod syntax_trees;
mod tree_rules;
mod values;
