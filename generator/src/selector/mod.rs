//! Checks tree rules.
