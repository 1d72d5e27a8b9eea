//! Tests that run cocors, and compile and run what it generates.
