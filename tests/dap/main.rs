//! `retrace dap`, driven as an editor drives it, and the files of the VS Code extension.

#[path = "../common/mod.rs"]
mod common;

mod breakpoints;
mod console;
mod editor;
mod extension;
mod launching;
mod looking;
mod messages;
mod moving;

/// `languages.test.js` compares each language's stops with the terminal debugger's, through Microsoft's own client.
#[test]
#[ignore = "needs Node"]
fn microsofts_client_stops_where_the_terminal_debugger_does() {
    let mut node = std::process::Command::new("node");
    node.args(["--test", "tests/dap/languages.test.js"]).current_dir(env!("CARGO_MANIFEST_DIR"));
    let report = common::Ran::from(node.env("RETRACE", env!("CARGO_BIN_EXE_retrace")).output().unwrap()).success();
    assert!(!report.contains("pass 0"), "{report}");
}
