//! Tests that use cocors as its users do. `UPDATE_EXPECT=1` rewrites the files that they compare with.

mod support;

mod catalogue;
mod conflicts;
mod examples;
mod habits;
mod lua;
mod manual;
mod projects;
mod reader;
mod run;
mod syntax_trees;
mod tree_rules;
