//! Any bytes as a grammar: the reader, every check, the rendered diagnostics and the emitter.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    let builder =
        cocors::Builder::new(file.path()).actions(bytes.len() & 1 == 0).tree(bytes.len() & 2 == 0);
    if let Err(error) = builder.deny_warnings(bytes.len() & 4 == 0).generate() {
        assert!(!error.to_string().is_empty());
    }
});
