//! The program that the tests compile scanners into. It reads `SCANNER LENGTH SOURCE` records and
//! prints their tokens. Each source ends where an unreadable page begins.

#[allow(dead_code)]
mod position;
#[allow(dead_code)]
mod scan;
#[allow(dead_code)]
mod spelling;
#[allow(dead_code)]
mod token;

use std::io::Write;

use scan::Scan;
use token::Numbered;

type Tokens = Vec<(u16, usize, usize)>;
type Scanner = fn(&str) -> Tokens;

fn main() {
    let input = std::fs::read_to_string("input").unwrap();
    let memory = guarded(input.len());
    let mut output = std::io::BufWriter::new(std::io::stdout().lock());
    let mut rest = input.as_str();
    while let [scanner, length, tail] = rest.splitn(3, ' ').collect::<Vec<_>>()[..] {
        let source;
        (source, rest) = tail.split_at(length.parse().unwrap());
        let start = memory.len() - source.len();
        memory[start..].copy_from_slice(source.as_bytes());
        for scan in SCANNERS[scanner.parse::<usize>().unwrap()] {
            writeln!(output, "{:?}", scan(std::str::from_utf8(&memory[start..]).unwrap())).unwrap();
        }
    }
}

fn guarded(length: usize) -> &'static mut [u8] {
    const PAGE: usize = 1 << 16;
    let memory = vec![0; length + 2 * PAGE].leak();
    let padding = memory[length..].as_ptr().align_offset(PAGE);
    let (usable, _guard) = memory.split_at_mut(length + padding);
    #[cfg(unix)]
    {
        extern "C" {
            fn mprotect(address: *mut u8, length: usize, protection: i32) -> i32;
        }
        // SAFETY: the page is aligned, lies within the leaked vector, and is never used again.
        assert_eq!(unsafe { mprotect(_guard.as_mut_ptr(), PAGE, 0) }, 0);
    }
    usable
}

/// The tests of the interpreter have the same wishes.
fn wants(kind: u16, offset: usize) -> bool {
    (usize::from(kind) * 7 + offset) % 5 < 3
}

fn tokens<S: Scan>(lexer: S) -> Tokens {
    let (mut offset, mut context) = (0, S::Context::default());
    let (mut tokens, mut last) = (Tokens::new(), None);
    loop {
        let token = lexer.scan(offset, context, &mut |kind, _| wants(kind, offset));
        if token.kind.index() == token::EOF {
            break;
        }
        tokens.push((token.kind.index(), token.span.start, token.span.end));
        last = Some((offset, context, token));
        (offset, context) = (token.span.end, lexer.after(context, token));
    }
    if let Some((offset, context, token)) = last {
        assert!(lexer.scan(offset, context, &mut |kind, _| wants(kind, offset)) == token);
    }
    tokens
}

/// Ends at as many `>` as the opener has `<`, but gives bad lengths before `é` and `!`.
#[allow(dead_code)]
fn finish(opener: &str, rest: &str) -> Result<usize, usize> {
    match rest.chars().next() {
        Some('é') => Ok(1),
        Some('!') => Ok(usize::MAX),
        _ => rest.find(&opener.replace('<', ">")).map(|at| at + opener.len()).ok_or(rest.len()),
    }
}

macro_rules! kinds {
    ($($kind:ident)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum TokenKind {
            $($kind,)*
        }

        impl token::Numbered for TokenKind {
            fn index(self) -> u16 {
                self as u16
            }

            fn from_index(index: u16) -> Self {
                [$(Self::$kind,)*][usize::from(index)]
            }
        }
    };
}
