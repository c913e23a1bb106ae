//! A file is saved as it was encoded.

use std::fs;

use egui::{Key, Modifiers};
use retrace_debugger::launch::Launch;

use crate::user::User;

/// Types at the end of what a file's `PS` prints, and saves it.
fn edited(bytes: &[u8], typed: &str) -> User {
    let mut user = User::launching(|folder| {
        fs::write(folder.join("a.ttm"), bytes).unwrap();
        Some(Launch::of_file(folder.join("a.ttm")))
    });
    user.caret_to("1:10");
    user.type_text(typed);
    user.press(Modifiers::COMMAND, Key::S);
    user
}

#[test]
fn a_file_keeps_its_encoding_mark_and_line_ends() {
    let card = |code: &[u8]| [code, &[0x40; 80][code.len()..]].concat();
    let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let big = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
    let files: [[Vec<u8>; 2]; 5] = [
        ["\u{FEFF}#<PS;café>\r\n".into(), "\u{FEFF}#<PS;cafés>\r\n".into()],
        [little("\u{FEFF}#<PS;café>\r\n"), little("\u{FEFF}#<PS;cafés>\r\n")],
        [big("#<PS;café>\n"), big("#<PS;cafés>\n")],
        [b"#<PS;caf\xE9>\r".into(), b"#<PS;caf\xE9s>\r".into()],
        [card(b"\x7B\x4C\xD7\xE2\x5E\xC3\xC1\xC6\xC5\x6E"), card(b"\x7B\x4C\xD7\xE2\x5E\xC3\xC1\xC6\xC5\xA2\x6E")],
    ];
    for [before, after] in files {
        assert_eq!(fs::read(edited(&before, "s").path("a.ttm")).unwrap(), after);
    }
}

#[test]
fn a_character_that_the_encoding_lacks_is_named_and_save_as_gives_utf_8() {
    let mut user = edited(b"#<PS;caf\xE9>\n", "λ");
    user.sees_within("line 1 has 'λ', which windows-1252 lacks");
    assert_eq!(fs::read(user.path("a.ttm")).unwrap(), b"#<PS;caf\xE9>\n");
    user.press(Modifiers::COMMAND | Modifiers::ALT, Key::S);
    user.sees_within("it will be saved in UTF-8");
    user.answer(&user.path("b.ttm").display().to_string());
    assert_eq!(fs::read_to_string(user.path("b.ttm")).unwrap(), "#<PS;caféλ>\n");
}
