//! What the linker sees of a global. A program may use any name, and must not upset the C library by it.

use rustc_hash::FxHashSet;

use crate::check::tree::{GlobalId, GlobalKind, Module};
use crate::ir::{Definition, Linkage, Symbol};
use crate::source::Sources;

/// What is known about the rest of the program.
#[derive(Default)]
pub struct Surroundings<'a> {
    /// The names that its Inger modules define.
    pub defined: FxHashSet<&'a str>,
    /// The names that one of them declares, and leaves to another part to define.
    pub imported: FxHashSet<&'a str>,
    /// Whether it has parts in other languages, which may define any name.
    pub has_foreign_parts: bool,
    /// Whether it gets the [runtime](super::runtime()) as a module, so that no other needs to carry it.
    pub links_runtime: bool,
}

impl Surroundings<'_> {
    /// Whether any part of the program can have a global of this name, also one that is compiled apart.
    pub(super) fn may_define(&self, name: &str) -> bool {
        !self.is_whole() || self.defined.contains(name)
    }

    /// Whether the Inger modules at hand and the C library are all of the program.
    fn is_whole(&self) -> bool {
        self.links_runtime && !self.has_foreign_parts
    }
}

/// The names that C's start-up code, the assembler, the linker and the runtime have a use for.
#[rustfmt::skip]
const TAKEN: [&str; 22] = [
    "main", "_start", "_init", "_fini", "_end", "_edata", "_fp_hw", "_DYNAMIC", "_GLOBAL_OFFSET_TABLE_",
    "_IO_stdin_used", "_ITM_registerTMCloneTable", "_ITM_deregisterTMCloneTable", "__TMC_END__", "__bss_start",
    "__data_start", "__dso_handle", "__gmon_start__", "__libc_start_main", "__cxa_finalize",
    "__GNU_EH_FRAME_HDR", "_dl_relocate_static_pie", "__printf_chk",
];

/// The names that the C library looks up when it is loaded, besides those with a leading underscore.
/// If it found the program's `free` or `stdout`, it would take them for its own.
#[rustfmt::skip]
const LOOKED_UP: [&str; 21] = [
    "malloc", "calloc", "realloc", "free", "stdin", "stdout", "stderr", "fputs", "fwrite", "qsort", "matherr",
    "signgam", "environ", "timezone", "daylight", "tzname", "optarg", "opterr", "optind", "optopt",
    "program_invocation_name",
];

pub fn link_name(name: &str) -> String {
    if TAKEN.contains(&name) { format!("inger.{name}") } else { name.to_owned() }
}

/// The symbol of a global, as if it were not defined in this module.
pub(super) fn symbol(
    module: &Module,
    id: GlobalId,
    sources: &Sources,
    around: &Surroundings,
) -> Symbol {
    let (global, name) = (&module.globals[id], module.name_of(id));
    let is_hidden =
        global.definition.is_some() && (name.starts_with('_') || LOOKED_UP.contains(&name));
    let is_from_library = (sources.file(global.name.at).is_bundled || around.is_whole())
        && !super::runtime::provides(name)
        && !around.has_foreign_parts
        && !around.defined.contains(name);
    Symbol {
        name: Some(link_name(name)),
        definition: if is_from_library { Definition::Library } else { Definition::External },
        linkage: if is_hidden { Linkage::Hidden } else { Linkage::Exported },
        is_private: global.definition.is_some()
            && around.is_whole()
            && !around.imported.contains(name),
        is_variadic: matches!(&global.kind, GlobalKind::Function { signature, .. } if signature.is_variadic),
    }
}
