//! Sources as people save them, and the search for headers.

use crate::support::Folder;

const GREETING: &str =
    "module greeting; // café\n#import \"word.ih\"\nstart main: void -> void { puts(word); }\n";
const WORD: &str = "#import \"stdio.ih\"\n// a comment\nchar *word = \"café €5\";\n";

fn savings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let windows_1252 =
        text.chars().map(|character| if character == '€' { 0x80 } else { character as u8 });
    vec![
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        format!("{text}\u{1a}").into(),
        windows_1252.collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into(),
    ]
}

#[test]
fn encodings_and_line_ends_change_no_program() {
    for (module, header) in savings(GREETING).into_iter().zip(savings(WORD)) {
        let folder = Folder::new();
        folder.write("greeting.i", module);
        folder.write("word.ih", header);
        folder.inger(&["run", "greeting.i"]).prints("café €5\n");
    }
}

#[test]
fn encodings_and_line_ends_change_no_position() {
    for text in savings("module m;\n\n/* é€ */ int a = b;\n") {
        let folder = Folder::new();
        folder.write("m.i", text);
        folder
            .inger(&["m.i", "--format", "short"])
            .fails(1, "m.i:3:18: error: `b` is not declared");
    }
}

#[test]
fn pasted_characters_are_named() {
    Folder::with(&[("m.i", "module m; char *s = “a”;")]).inger(&["m.i"]).fails(1, "curly");
    Folder::with(&[("m.i", "module m; int\u{a0}a;")]).inger(&["m.i"]).fails(1, "no-break space");
}

#[test]
fn an_empty_or_binary_file_gets_an_error() {
    let folder = Folder::with(&[("empty.i", "")]);
    folder.inger(&["empty.i"]).fails(1, "`module`");
    folder.write("binary.i", (0..=255).cycle().take(5_000).collect::<Vec<u8>>());
    let outcome = folder.inger(&["binary.i"]);
    assert!(!outcome.stderr.contains('\u{1b}'));
    outcome.fails(1, "binary.i:1:1");
}

#[test]
fn headers_are_sought_beside_the_importer_then_in_directories_then_among_the_bundled() {
    let imports = "#import \"a.ih\"\n#import \"b.ih\"\n#import \"math.ih\"\n#import \"stdio.ih\"\n";
    let main = format!(
        "module m;\n{imports}start go: void -> void {{ printf(\"%d%d%d%d\", a, b, c, sqrt); }}"
    );
    let folder = Folder::with(&[
        ("src/m.i", &main),
        ("src/a.ih", "int a = 1;"),
        ("src/c.ih", "int c = 9;"),
        ("first/a.ih", "int a = 9;"),
        ("first/b.ih", "int b = 2;\n#import \"c.ih\"\n#import \"../src/a.ih\""),
        ("first/c.ih", "int c = 3;"),
        ("second/b.ih", "int b = 9;"),
        ("second/math.ih", "int sqrt = 4;"),
    ]);
    folder.inger(&["run", "src/m.i", "-Ifirst", "-I", "second"]).prints("1234");
}

#[test]
fn a_circular_import_is_skipped_with_a_warning() {
    let folder = Folder::with(&[
        ("m.i", "module m;\n#import \"a.ih\""),
        ("a.ih", "int a;\n#import \"./a.ih\""),
    ]);
    folder
        .inger(&["-S", "m.i", "--format", "short"])
        .fails(0, "a.ih:2:9: warning: the circular import");
}

#[test]
fn an_error_in_a_header_is_reported_there_once() {
    let module = "module m;\n#import \"a.ih\"";
    let folder = Folder::with(&[("m.i", module), ("n.i", module), ("a.ih", "extern untyped a;")]);
    let outcome = folder.inger(&["m.i", "n.i", "--format", "short"]);
    assert_eq!(outcome.stderr, "a.ih:1:16: error: `untyped` exists only behind a pointer\n");
}
