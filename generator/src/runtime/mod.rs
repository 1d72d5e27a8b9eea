//! The code that every generated parser shares. The interpreter runs it as it stands here, and the
//! emitter copies it into the output: so it uses only `std`, `super::` paths and edition 2021.

pub mod delimit;
pub mod dfa;
pub mod fold;
pub mod position;
pub mod token;
// Only generated code skips runs; here that code is linted and tested.
#[cfg(test)]
pub mod skip;
#[cfg(test)]
mod skip_sse2;
