//! Programs among their neighbours: the stack's guard, the loader, the linker and the C library.

use crate::support::{self, Folder};

const PRINTS_F: &str = "module user;\n#import \"stdio.ih\"\nextern f: void -> int;\nstart go: void -> void { printint(f()); }";

/// Runs `deep` on a stack of 256 KiB, which has one guard page and then plain memory below it.
const SMALL_STACK: &str = "
#include <pthread.h>
#include <stdio.h>
#include <sys/mman.h>
int deep(int);
static void *run(void *unused) { printf(\"%d\\n\", deep(0)); return unused; }
int main(void) {
    char *stack = (char *)mmap(0, 16 << 20, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + (15 << 20);
    pthread_attr_t options;
    pthread_t thread;
    mprotect(stack - 4096, 4096, PROT_NONE);
    pthread_attr_init(&options);
    pthread_attr_setstack(&options, stack, 256 << 10);
    return pthread_create(&thread, &options, run, 0) || pthread_join(thread, 0);
}";

#[test]
fn a_large_frame_does_not_jump_the_guard_of_the_stack() {
    let module = |size: u32| {
        format!(
            "module m;\n#import \"stdio.ih\"
             deep: int n -> int {{ if (n > 0) {{ char a[{size}]; puts(a); }} puts(\"in\"); return n + 7; }}"
        )
    };
    for mode in support::modes() {
        let run = |size| {
            Folder::with(&[("m.i", &module(size)), ("main.c", SMALL_STACK)]).inger(&[
                "run",
                mode,
                "m.i",
                "main.c",
                "-lpthread",
            ])
        };
        run(100_000).prints("in\n7\n");
        run(9_000_000).fails(139, "a stack overflow");
    }
}

#[test]
fn a_program_loads_the_shared_libraries_that_it_was_linked_with() {
    let folder = Folder::with(&[("u.i", PRINTS_F), ("a, b/q.c", "int f(void) { return 8; }")]);
    let build = "cc -shared -fPIC q.c -o libq.so && cc -shared -fPIC q.c -o libr.so.1 -Wl,-soname,libr.so.1";
    folder.shell(&format!("cd 'a, b' && {build}")).prints("");
    for call in ["libq.so", "-L . -l q", "libr.so.1", "-L . -l :libr.so.1"] {
        folder.shell(&format!("cd 'a, b' && \"$0\" run ../u.i {call}")).prints("8\n");
    }
    folder.shell("\"$0\" u.i 'a, b/libq.so' -o u && cd 'a, b' && ../u").prints("8\n");
}

#[test]
fn a_printf_that_is_compiled_apart_does_not_silence_printint() {
    let own = "module own; printf: char *s -> int { return 0; } f: void -> int { return 9; }";
    let folder = Folder::with(&[("u.i", PRINTS_F), ("own.i", own)]);
    folder.shell("\"$0\" -c own.i && \"$0\" run u.i own.o").prints("9\n");
    folder.shell("\"$0\" -c u.i && cc u.o own.o && ./a.out").prints("9\n");
}

#[test]
fn the_globals_of_all_modules_have_a_limit() {
    let large = |name| {
        format!(
            "module {name};\nchar {name}[1900000000];\nf{name}: void -> int {{ return {name}[1899999999]; }}"
        )
    };
    let main = "module m; start m: void -> void {}";
    let folder = Folder::with(&[
        ("a.i", &large("a")),
        ("b.i", &large("b")),
        ("c.i", &large("c")),
        ("m.i", main),
    ]);
    for mode in support::modes() {
        folder
            .inger(&[mode, "m.i", "a.i", "b.i", "c.i", "--format", "short"])
            .fails(1, "b.i:2:6: error: with `b`, the globals of the program are too large");
    }
    folder
        .shell("\"$0\" -c a.i b.i c.i && \"$0\" m.i a.o b.o c.o")
        .fails(1, "the globals of the program are too large: the limit is 2000000000 bytes");
}

#[test]
fn globals_may_have_the_names_of_the_start_up_code() {
    let module = "module m;\n#import \"stdio.ih\"
        int __GNU_EH_FRAME_HDR = 1, _dl_relocate_static_pie = 20, __printf_chk = 300;
        start m: void -> void { printint(__GNU_EH_FRAME_HDR + _dl_relocate_static_pie + __printf_chk); }";
    for mode in support::modes() {
        Folder::with(&[("m.i", module)]).inger(&["run", mode, "m.i"]).prints("321\n");
    }
}

#[test]
fn a_global_is_constant_only_if_no_part_of_the_program_can_write_it() {
    let main = "module m;\n#import \"stdio.ih\"\nint limit = 3; extern f: void -> void;
        half: float x -> float { return x / 2; }
        start m: void -> void { f(); printint(limit); }";
    let other = "module o;\n#import \"stdio.ih\"\nextern int limit; extern half: float x -> float;
        f: void -> void { limit = 4; printfloat(half(5)); }";
    let in_c = "extern int limit; double half(double); void f(void) { limit = half(10); }";
    let folder = Folder::with(&[("m.i", main), ("o.i", other), ("o.c", in_c)]);
    for mode in support::modes() {
        folder.inger(&["run", mode, "m.i", "o.i"]).prints("2.5\n4\n");
        folder.inger(&["run", mode, "m.i", "o.c"]).prints("5\n");
        folder
            .shell(&format!("\"$0\" {mode} -c m.i && \"$0\" run {mode} m.o o.i"))
            .prints("2.5\n4\n");
    }
    folder
        .write("alone.i", "module a; int limit = 3; start a: void -> int { return limit * 100; }");
    assert!(folder.inger(&["--ir", "alone.i", "-o", "a"]).succeeds().stdout.contains("return 300"));
}
