//! Any bytes as an Inger module, up to assembly, for both targets and with or without the optimiser.

#![no_main]

use inger::backend::{AMD64, I386};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let target = if bytes.len() & 1 == 0 { &AMD64 } else { &I386 };
    let (Ok(output) | Err(output)) = inger::compile(bytes, target, bytes.len() & 6 != 0);
    assert!(!output.is_empty());
});
