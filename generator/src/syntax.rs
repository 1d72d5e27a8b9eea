//! The grammar as written.
