//! Programs that TOPS-10 saved, made here word by word.

use retrace_core::Word;
use retrace_core::codes::ascii;
use retrace_core::pdp10::word::join;

use crate::common::Folder;
use crate::images::packed;

const OUTSTR: u32 = 0o051_140;
const EXIT: Word = 0o047_000_000_012;

fn radix_50(flags: Word, name: &str) -> Word {
    let digit = |letter: u8| Word::from(letter - b'A' + 11);
    flags << 30 | name.bytes().fold(0, |word, letter| word * 40 + digit(letter))
}

/// Types `high`, and then the text at 140 if there is a low segment. The symbols are GO, DONE and SIZE.
pub fn high_segment(origin: u32, has_low: bool) -> Vec<Word> {
    let (core, place) = (join(if has_low { 0o140 } else { 0o137 }, 0o1777), join(origin >> 9, 0));
    let head = [join(0o141, origin + 0o10), 0, core, join(0o24, 0), 0, 0, join(0o777_770, origin + 0o14), place];
    let code = [join(OUTSTR, origin + 0o13), join(OUTSTR, 0o140), EXIT, ascii::pack(b"high")[0]];
    let symbols = [(4, "GO", origin + 0o10), (0o10, "DONE", origin + 0o12), (0o50, "SIZE", 500), (0, "MAIN", 0)];
    let table = symbols.into_iter().flat_map(|(flags, name, value)| [radix_50(flags, name), value.into()]);
    head.into_iter().chain(code).chain(table).collect()
}

pub fn low_segment(start: u32) -> Vec<Word> {
    let (limits, text) = (join(0o24, 0o400_777), ascii::pack(b" low")[0]);
    let blocks = [(0o115, limits), (0o120, join(0o141, start)), (0o133, join(0o140, 0o1777)), (0o140, text)];
    let words = blocks.into_iter().flat_map(|(address, word)| [join(0o777_777, address - 1), word]);
    words.chain([join(0o254_000, start)]).collect()
}

/// Both segments, the high one at 600000, with a page that is only allocated.
pub fn exe() -> Vec<Word> {
    let (mut words, high) = (vec![0; 0o3000], high_segment(0o600_000, true));
    words[..8].copy_from_slice(&[join(0o1776, 7), 1, 0, 0, 1, join(0o600_000, 2), 0o600, join(0o1777, 1)]);
    (words[0o1120], words[0o1140]) = (high[0], ascii::pack(b" exe")[0]);
    words[0o2000..][..high.len()].copy_from_slice(&high);
    words
}

#[test]
fn each_kind_runs_hosted_in_each_packing() {
    for packing in ["data8", "core", "sixbit", "ascii", "its", "dense"] {
        let folder = Folder::with("a.exe", packed(&exe(), packing));
        folder.write("b.hgh", packed(&high_segment(0o400_000, false), packing));
        folder.write("c.shr", packed(&high_segment(0o400_000, true), packing));
        folder.write("c.low", packed(&low_segment(0o400_010), packing));
        for (name, printed) in [("a.exe", "high exe"), ("b.hgh", "high"), ("c.shr", "high low"), ("c.low", "high low")]
        {
            assert_eq!(folder.retrace(&["run", name]).success(), printed, "{name} in {packing}");
        }
    }
}

#[test]
fn a_sav_file_that_calls_the_monitor_runs_hosted() {
    // It starts with PORTAL.
    let code = [join(0o777_775, 0o777), join(0o254_040, 0o1001), join(OUTSTR, 0o140), EXIT];
    let folder = Folder::with("a.sav", packed(&[&code[..], &low_segment(0o1000)[2..]].concat(), "ascii"));
    assert_eq!(folder.retrace(&["run", "a.sav"]).success(), " low");
}

#[test]
fn the_loaders_symbols_are_known_to_the_debugger() {
    let folder = Folder::with("a.exe", packed(&exe(), "ascii"));
    let answers = folder.debug(&["a.exe"], &["break DONE", "continue", "print SIZE"]);
    assert_eq!((&answers[1]["step"], &answers[2]["value"]), (&2.into(), &"500".into()));
}

#[test]
fn a_damaged_or_incomplete_program_is_explained() {
    let mut beyond = exe();
    beyond[6] = 0o1000;
    let files = [
        ("a.exe", exe()[..0o2400].to_vec(), "cut short"),
        ("a.exe", exe()[..7].to_vec(), "cut short"),
        ("a.exe", beyond, "outside the 256K"),
        ("a.exe", vec![1, 2, 3], "not a PDP-10 .exe"),
        ("a.shr", high_segment(0o400_000, false)[..12].to_vec(), "not a whole high segment"),
        ("a.shr", high_segment(0o400_000, true), "a.low, is missing"),
        ("a.low", low_segment(0o400_010), "a.shr, is missing"),
    ];
    for (name, words, explanation) in files {
        let message = Folder::with(name, packed(&words, "its")).retrace(&["run", name]).failure(1);
        assert!(message.contains(explanation), "{message}");
    }
}

#[test]
fn a_saved_programs_disk_is_its_own_folder_and_not_the_current_one() {
    let (name, block) = (retrace_core::codes::sixbit::pack(b"DSK   B")[..].to_vec(), 0o1003);
    // MOVEI 1,block; RUN 1,; HALT
    let code = [join(0o777_773, 0o777), join(0o201_040, block), join(0o047_040, 0o35), join(0o254_200, 0)];
    let program = packed(&[&code[..], &name, &low_segment(0o1000)[2..]].concat(), "its");
    let folder = Folder::with("kit/a.sav", program);
    folder.write("b.exe", packed(&exe(), "its"));
    assert!(folder.retrace(&["run", "kit/a.sav"]).failure(1).contains("RUN cannot load DSK:B"));
    assert_eq!(folder.retrace(&["run", "kit/a.sav", "--attach", "dsk=."]).success(), "high exe");
}
