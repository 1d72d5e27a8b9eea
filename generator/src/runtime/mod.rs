//! The code that every generated parser shares. The interpreter runs it as it stands here, and the
//! emitter copies it into the output: so it uses only `std`, `super::` paths and edition 2021.

pub mod position;
pub mod token;
