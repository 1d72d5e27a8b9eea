//! Tree types and tree rules as written.

#[derive(Debug, Default)]
pub struct Trees {}
