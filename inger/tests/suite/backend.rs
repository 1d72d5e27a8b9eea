//! The tree rules of both targets: which instructions they choose, that their special cases agree
//! with the plain rules, and what a debugger sees.

use std::fmt::Write;

use crate::support::{self, Folder};

/// A function, and what its code holds on x86-64 and on i386. A word after `!` must be missing.
const CHOICES: &[(&str, &str, &str)] = &[
    ("int a[], i -> int { return a[i]; }", ",4), !shl !imul", ",4), !shl !imul"),
    ("int i -> int { return table[i + 3]; }", "table(%rip)", "table+12(,"),
    ("int a, b -> int { return a + b * 8 + 5; }", "lea ,8), !add", "lea ,8), !add"),
    ("int a, *p -> void { p[0] = a + 1; p[1] = a; }", "lea !add", "lea !add"),
    ("int a -> int { return a * 9; }", "lea !imul", "lea !imul"),
    ("int a -> int { return a * 31; }", "shl sub !imul", "shl sub !imul"),
    ("int *p -> void { *p = *p + 3; }", "addl !mov", "addl"),
    ("int *p; int a -> void { *p = a | *p; }", "or !mov", "or"),
    ("int a -> int { return a / 7; }", "imul !idiv", "imull !idiv"),
    ("int a -> int { return a % 16; }", "and !idiv !imul", "and !idiv !imul"),
    ("int a -> int { return (a & 4095) / 10; }", "imul !$31", "imull !$31"),
    ("int a, b, *p -> void { *p = a < b ? a : b; }", "cmov !jmp !set", "cmov !jmp !set"),
    ("int a -> void { if ((a & 4) == 0) { putchar(a); } }", "test !and !set", "test !and !set"),
    ("char *s -> void { if (*s == 'x') { putchar(1); } }", "cmpb !movzbl", "cmpb !movzbl"),
    ("float x -> float { return sqrt(x); }", "sqrtsd !call", "sqrtsd !call fldl"),
    ("float x -> float { return fabs(x) + floor(x); }", "andps !call", "andps !call"),
    ("float x, y -> float { return x > y ? x : y; }", "maxsd !ucomisd", "maxsd !ucomisd"),
    ("int c -> void { if (c == 1 || c == 5 || c == 9) { putchar(c); } }", "bt", "bt"),
    ("char *p; int n -> void { while (n > 0) { n = n - 1; p[n] = p[n] + 3; } }", "paddb", "paddb"),
    ("char *p; int n -> void { while (n > 0) { n = n - 1; p[n] = p[n] / 3; } }", "pmulhuw", "pmulhuw"),
    ("char *p; int n -> int { int s; while (n > 0) { n = n - 1; s = s + p[n]; } return s; }", "psadbw", "psadbw"),
    ("float *p; int n -> void { while (n > 0) { n = n - 1; p[n] = sqrt(p[n]); } }", "sqrtpd", "sqrtpd"),
    ("float *p; float x -> float { return x * *p; }", "mulsd !movsd", "mulsd"),
    ("void -> int { return elsewhere; }", "elsewhere@GOTPCREL(%rip)", "elsewhere,"),
    (
        "int a -> void { switch (a) { case 1 { putchar(5); } case 2 { puts(0); } case 3 { getchar(); }
             case 4 { printint(a); } case 6 { printchar(0); } default {} } }",
        "_table(%rip) ,8)",
        "_table(,",
    ),
];

#[test]
fn the_rules_choose_the_instructions_that_they_are_for() {
    support::check_all(CHOICES, |(function, amd64, i386)| {
        let module = format!(
            "module m;\n#import \"stdio.ih\"\n#import \"math.ih\"\nint table[9]; extern int elsewhere;\nf: {function}"
        );
        for (mode, wanted) in [("-O1", amd64), ("-m32", i386)] {
            let text = Folder::with(&[("m.i", &module)])
                .inger(&["-S", mode, "m.i", "-o", "-"])
                .succeeds()
                .stdout;
            let body = text
                .lines()
                .skip_while(|line| *line != "f:")
                .take_while(|line| !line.contains(".cfi_endproc"));
            let code = body.filter(|line| !line.starts_with("\t.")).collect::<Vec<_>>().join("\n");
            let holds = |word: &str| {
                word.strip_prefix('!').map_or(code.contains(word), |word| !code.contains(word))
            };
            if !wanted.split(' ').all(holds) {
                return Err(format!("`{function}` with {mode} should have `{wanted}`:\n{code}"));
            }
        }
        Ok(())
    });
}

type Operator = (&'static str, fn(i32, i32) -> Option<i32>);

const OPERATORS: &[Operator] = &[
    ("a + N", |a, n| Some(a.wrapping_add(n))),
    ("a - N", |a, n| Some(a.wrapping_sub(n))),
    ("a * N", |a, n| Some(a.wrapping_mul(n))),
    ("a / N", |a, n| a.checked_div(n).filter(|_| n != -1)),
    ("a % N", |a, n| a.checked_rem(n).filter(|_| n != -1)),
    ("a % N == 0 ? 1 : a", |a, n| {
        Some(if a.checked_rem(n).filter(|_| n != -1)? == 0 { 1 } else { a })
    }),
    ("(a - a % N) % N != 0 ? 1 : a", |a, n| (n != 0 && n != -1).then_some(a)),
    ("(a & 2147483647) / N", |a, n| (a & i32::MAX).checked_div(n)),
    ("(a & 2147483647) % N", |a, n| (a & i32::MAX).checked_rem(n)),
    ("(a & N) + a", |a, n| Some((a & n).wrapping_add(a))),
    ("(a << N) ^ a", |a, n| Some(a.wrapping_shl(n as u32) ^ a)),
    ("a >> N", |a, n| Some(a.wrapping_shr(n as u32))),
    ("(a & N) > 0 ? 1 : a", |a, n| Some(if a & n > 0 { 1 } else { a })),
    ("bytes[i] < N ? 3 : a", |a, n| Some(if a & 255 < n { 3 } else { a })),
];

#[test]
fn operators_on_constants_give_what_rust_gives() {
    let small =
        (-2..=13).chain([20, 24, 31, 32, 33, 63, 72, 127, 128, 255, 256, 641, 1000, -7, -8, -128]);
    let large = [1 << 23, 3 << 28, (1 << 30) - 1, 1 << 30, i32::MAX, i32::MIN];
    let constants: Vec<i32> = small.chain(large).collect();
    let values = [0, 1, -1, 6, -7, 200, 255, -1000, 123_456_789, -987_654_321, i32::MAX, i32::MIN];

    let (mut body, mut expected) = (String::new(), String::new());
    for (expression, apply) in OPERATORS {
        for &n in constants.iter().filter(|&&n| apply(1, n).is_some()) {
            let expression = expression.replace('N', &(n as u32).to_string());
            let each = format!("a = values[i]; hash = hash * 1021 + ({expression}); i = i + 1;");
            writeln!(body, "{{ int a, i, hash; while (i < count) {{ {each} }} printf(\"%s: %d\\n\", \"{expression}\", hash); }}").unwrap();
            let hash = values
                .iter()
                .fold(0i32, |hash, &a| hash.wrapping_mul(1021).wrapping_add(apply(a, n).unwrap()));
            writeln!(expected, "{expression}: {hash}").unwrap();
        }
    }
    let mut setup = format!("count = {};", values.len());
    for (i, value) in values.map(i32::cast_unsigned).into_iter().enumerate() {
        write!(setup, "values[{i}] = {value}; bytes[{i}] = values[{i}];").unwrap();
    }
    let module = format!(
        "module m;\n#import \"stdio.ih\"\nint count, values[99]; char bytes[99];
         start main: void -> void {{ {setup} puts(\"\");\n{body} }}"
    );
    support::check_all(&support::modes(), |mode| {
        let found =
            Folder::with(&[("m.i", &module)]).inger(&["run", mode, "m.i"]).succeeds().stdout;
        let mut pairs =
            expected.lines().chain(["the end"]).zip(found.lines().skip(1).chain(["the end"]));
        let difference = pairs.find(|(expected, found)| expected != found);
        difference.map_or(Ok(()), |pair| Err(format!("with {mode}, expected and found {pair:?}")))
    });
}

const STEPPED: &str = "module stepped;
int total;
add: int n -> void
{
    int room[40];
    room[n] = n;
    total = total + room[n];
}
start begin: void -> int
{
    add(1);
    if (total == 1) {
        add(2);
    }
    return total - 3;
}
";

#[test]
fn gdb_steps_through_lines_and_unwinds_calls() {
    let folder = Folder::with(&[("stepped.i", STEPPED)]);
    if folder.shell("gdb -nx -batch -ex run /bin/true").status != 0 {
        assert!(std::env::var_os("CI").is_none(), "gdb is missing, or may not trace");
        return eprintln!("skipped: for want of gdb");
    }
    for mode in support::modes().into_iter().filter(|&mode| mode != "-O1") {
        folder
            .inger(
                &["-O0", "stepped.i", "-o", "stepped"]
                    .into_iter()
                    .chain((mode != "-O0").then_some(mode))
                    .collect::<Vec<_>>(),
            )
            .succeeds();
        let commands = "-ex 'break stepped.i:11' -ex run -ex next -ex next -ex step -ex next -ex backtrace -ex next -ex continue";
        let session =
            folder.shell(&format!("gdb -nx -batch {commands} ./stepped")).succeeds().stdout;
        let shown: Vec<_> = session
            .lines()
            .filter_map(|line| line.split_once('\t')?.0.parse::<u32>().ok())
            .collect();
        assert_eq!(shown, [11, 12, 13, 3, 5, 6], "{session}");
        let frames: Vec<_> = session.lines().filter(|line| line.starts_with('#')).collect();
        assert!(
            frames[0].ends_with("add () at stepped.i:5")
                && frames[1].ends_with("begin () at stepped.i:13"),
            "{session}"
        );
        assert!(session.contains("exited normally"), "{session}");
    }
}

const QUICK: &str = "module quick;
#import \"stdio.ih\"
count: int n, *sum -> void
{
    if (n > 0) {
        count(n - 1, sum);
        printint(n);
        *sum = *sum + n;
    }
}
start begin: void -> void { int sum; count(7, &sum); }
";

#[test]
fn a_path_without_calls_has_no_prologue() {
    let text = Folder::with(&[("m.i", QUICK)]).inger(&["-S", "m.i", "-o", "-"]).succeeds().stdout;
    let place = |word| text.find(word).unwrap_or_else(|| panic!("no `{word}` in\n{text}"));
    assert!(place("\tj") < place("\tpush"), "{text}");
}

#[test]
fn gdb_unwinds_through_a_late_prologue() {
    let folder = Folder::with(&[("m.i", QUICK)]);
    if !support::needs("gdb", folder.shell("gdb -nx -batch -ex run /bin/true").status == 0) {
        return;
    }
    for mode in support::modes() {
        folder.inger(&[mode, "m.i", "-o", "m"]).succeeds();
        // From the first call on, each instruction of `count` must find its way back.
        let steps = "-ex stepi -ex backtrace ".repeat(40);
        let session = folder
            .shell(&format!("gdb -nx -batch -ex 'break *count' -ex run -ex delete {steps} ./m"))
            .succeeds()
            .stdout;
        assert_eq!(session.matches(" in begin ()").count(), 40, "{session}");
    }
}
