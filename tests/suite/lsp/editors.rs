//! Both servers in a real Neovim, set up by the file that users get.

#![cfg(unix)]

use crate::support::{COCORS, Sandbox, needs_program, root, run};

#[test]
fn neovim_shows_errors_and_applies_fixes_renames_and_the_layout() {
    if !needs_program("nvim") {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox
        .write("g.atg", "COMPILER G\r\nPRODUCTIONS\r\nG='😀' Numbr.\r\nNumber='1'.\r\nEND G.\r\n");
    sandbox.write("tiny.atg", include_str!("../../fixtures/lsp/tiny.atg"));
    sandbox.write("a.tiny", "print (\"😀\" + 1;\n");
    std::os::unix::fs::symlink(COCORS, sandbox.path("cocors")).unwrap();

    let mut nvim = sandbox.command("nvim");
    nvim.env("PATH", format!("{}:{}", sandbox.path("").display(), std::env::var("PATH").unwrap()));
    nvim.env("XDG_STATE_HOME", sandbox.path("state")).env("XDG_DATA_HOME", sandbox.path("data"));
    nvim.args(["--headless", "-n", "-i", "NONE", "-u"])
        .arg(root().join("editors/neovim/cocors.lua"));
    nvim.arg("-S").arg(root().join("tests/fixtures/lsp/neovim.lua"));
    let shown = run(&mut nvim, "").success();

    let shown: Vec<&str> = shown.lines().collect();
    assert!(shown[0].starts_with("3:10 there is no") && shown[0].ends_with("`Numbr`"), "{shown:?}");
    assert_eq!(shown[1], "G='😀' Number.");
    assert!(shown[2].starts_with("1:18 expected") && shown[2].contains("`)`"), "{shown:?}");
    assert_eq!(shown[3], "print (\"😀\" + 1);");
    let expected =
        "COMPILER G\r\nPRODUCTIONS\r\n  G     = '😀' Digit.\r\n  Digit = '1'.\r\nEND G.\r\n";
    assert_eq!(sandbox.read("g.atg"), expected);
}
