//! The Inger compiler. The library is no public interface: it serves the `inger` command, its tests and its fuzz target.
//!
//! A module passes through `syntax`, `check`, `lower`, `optimise` and `backend`; only `driver` writes files.
#![doc(hidden)]

pub mod backend;
mod check;
mod diagnostic;
pub mod driver;
pub mod flow;
pub mod ir;
mod lower;
pub mod machine;
pub mod optimise;
mod outline;
mod source;
mod spelling;
mod syntax;

mod grammar {
    include!(concat!(env!("OUT_DIR"), "/inger.rs"));
}

use std::{io, panic, thread};

use backend::Target;

/// Room for the deepest nesting that the parser allows, also in a debug build. Only what is used takes memory.
const STACK_SIZE: usize = 128 << 20;

/// Compiles one module to assembly, or else gives its diagnostics as annotated source.
pub fn compile(text: &[u8], target: &'static Target, optimises: bool) -> Result<String, String> {
    let compile = || {
        let mut sources = source::Sources::default();
        let parsed = syntax::parse(&mut sources, &syntax::Origin::StandardInput, text, &[]);
        let syntax::Parsed { module, mut diagnostics, .. } =
            parsed.map_err(|error| error.to_string())?;
        let Some(module) = module.and_then(|module| check::check(module, &mut diagnostics)) else {
            return Err(diagnostics
                .iter()
                .map(|diagnostic| diagnostic.annotated(&sources) + "\n")
                .collect());
        };
        let around =
            lower::Surroundings { defined: module.defined_names().collect(), ..Default::default() };
        let mut code = lower::lower(&module, &sources, target.pointer_size, &around);
        if optimises {
            optimise::optimise(&mut code);
        }
        Ok(backend::assemble(code, target))
    };
    on_large_stack(compile).map_err(|error| error.to_string())?
}

fn on_large_stack<T: Send>(job: impl FnOnce() -> T + Send) -> io::Result<T> {
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, job)?;
        Ok(worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}
