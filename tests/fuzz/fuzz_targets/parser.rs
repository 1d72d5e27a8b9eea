//! Any bytes through generated parsers. Their actions unwrap what the grammar promises, and the
//! syntax tree has to print the source back.

#![no_main]

mod json {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

mod lua {
    include!(concat!(env!("OUT_DIR"), "/lua.rs"));
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = &json::decode(bytes);
    let diagnostics = json::Parser::new(source).parse().diagnostics;
    assert_eq!(json::render(&diagnostics, "input", source).is_empty(), diagnostics.is_empty());
    assert_eq!(lua::Parser::new(source).parse().value.to_string(), *source);
});
