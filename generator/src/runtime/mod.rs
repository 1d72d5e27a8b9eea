//! The code that every generated parser shares. The interpreter runs it as it stands here, and the
//! emitter copies it into the output: so it uses only `std`, `super::` paths and edition 2021.

pub mod complaint;
pub mod decode;
pub mod delimit;
pub mod dfa;
pub mod diagnostic;
pub mod driver;
pub mod engine;
pub mod expected;
pub mod fold;
pub mod frame;
pub mod history;
pub mod input;
pub mod keywords;
pub mod limits;
pub mod listing;
pub mod position;
pub mod recorder;
pub mod render;
pub mod repair;
#[allow(dead_code)]
pub mod scan;
#[cfg(test)]
pub mod skip;
pub mod spelling;
pub mod syntax;
pub mod tables;
pub mod token;
pub mod trial;
pub mod trivia;
