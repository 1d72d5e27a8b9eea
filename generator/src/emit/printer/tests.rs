use quote::quote;

use super::*;

/// Laid out as the printer should, so that printing its tokens gives it back.
const SAMPLE: &str = r#"use std::fmt::{self, Display};
use std::ops::Range;

/// A "point".
#[derive(Clone, Debug)]
pub(crate) struct Point<'src, T: Copy> {
    /// Across.
    pub x: Vec<Vec<T>>,
    name: &'src mut [u8],
}

impl<'src> Scan for Dfa<'src> {
    type Kind = u16;

    fn scan<const N: usize>(&mut self, f: impl Fn(u8) -> bool) -> Result<(u8,), Error> {
        let sign = if a < b && !c { -1 } else { *d - 1 };
        let all = items.iter().map(|&(a, _), b| a | b).collect::<Vec<_>>();
        'outer: loop {
            match bytes.get(at..at + 2) {
                Some(b'a'..=b'z' | b'_') if at >> 1 > 0 => break 'outer,
                Point { x, .. } => {
                    at += 1;
                }
                TokenKind::Aaaaaaaaaaaaaaaaaaaaaaaaaaa | TokenKind::Bbbbbbbbbbbbbbbbbbbbbbbbbbbbbb
                | TokenKind::C => {}
                _ => return Err(Error { at, text: format!("{at}") }),
            }
        }
        if let Point { x } = y {
            f(x)?
        } else {
            g(&x[1], || 2)
        }
    }
}

static TABLE: [u32; 12] = [
    1000000000, 1000000001, 1000000002, 1000000003, 1000000004, 1000000005, 1000000006, 1000000007,
    1000000008, 1000000009,
];
"#;

#[test]
fn lays_out_like_rustfmt() {
    assert_eq!(print(SAMPLE.parse().unwrap()), SAMPLE);
}

#[test]
fn text_passes_through() {
    let inline = verbatim("a  <b>( \"\\n\u{0}1\u{301}//\" )", "");
    let commented = verbatim("x // why", "");
    let lines = verbatim_lines("let s = \"one\n two\"; // three");
    let indented = indented_lines("a();\n\nb();\n");
    let remark = comment("bad\nname\u{202e}");
    let printed = print(quote!(fn f() { #remark #lines g(#inline); #indented h(#commented, 1); }));
    let expected = "fn f() {\n    // bad\\nname\\u{202e}\n    let s = \"one\n two\"; // three\n    \
        g(a  <b>( \"\\n\u{0}1\u{301}//\" ));\n    a();\n\n    b();\n    h(\n        x // why\n        ,\n        1,\n    );\n}\n";
    assert_eq!(printed, expected);
}

#[test]
fn a_literal_is_no_marker() {
    assert_eq!(print(quote!(f!(inline "x");)), "f!(inline \"x\");\n");
}

#[test]
fn deep_nesting_fits_the_stack() {
    let nested = (0..500).fold(quote!(x();), |inner, _| quote!(if a { #inner }));
    assert_eq!(print(nested).lines().count(), 1001);
}
