//! The bounds that keep a parse from overflowing the stack or drowning in errors.

/// When a parse gives up. Each limit ends it with an error that names the limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub(super) depth: usize,
    pub(super) errors: usize,
    pub(super) stack: usize,
    pub(super) lookahead: usize,
}

/// It leaves room for the caller and for a repair in the smallest stack that the target gives by
/// default: 1 MiB to some main threads and to WebAssembly, and otherwise 2 MiB to a new thread.
const STACK: usize = if cfg!(any(target_os = "none", target_os = "uefi")) {
    32 << 10
} else if cfg!(any(windows, target_family = "wasm", target_os = "ios")) {
    640 << 10
} else {
    1536 << 10
};

impl Default for Limits {
    fn default() -> Limits {
        Limits { depth: 1000, errors: 100, lookahead: 500, stack: STACK }
    }
}

impl Limits {
    /// How deeply productions may nest in themselves: 1,000 by default.
    #[must_use]
    pub const fn depth(self, depth: usize) -> Limits {
        Limits { depth, ..self }
    }

    /// How many errors are reported: 100 by default.
    #[must_use]
    pub const fn errors(self, errors: usize) -> Limits {
        Limits { errors, ..self }
    }

    /// How many steps `LOOKAHEAD(ANY)` and guards may take for each byte of the source and each
    /// level of nesting: 500 by default.
    #[must_use]
    pub const fn lookahead(self, lookahead: usize) -> Limits {
        Limits { lookahead, ..self }
    }

    /// How many bytes of the thread's stack nesting may take. The default is 1.5 MiB; on Windows,
    /// WebAssembly and iOS it is 640 KiB, and without an operating system 32 KiB.
    #[must_use]
    pub const fn stack(self, stack: usize) -> Limits {
        Limits { stack, ..self }
    }
}
