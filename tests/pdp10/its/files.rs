//! Folders as ITS's tapes, and the symbols of its binary files.

use retrace_core::pdp10::word::{WORD, join};
use retrace_core::{Blob, MachineKind, Word};
use retrace_toolchain::debug::SymbolKind;
use retrace_toolchain::image::its_tape::{self, Content, File};
use retrace_toolchain::symbols::SymbolFile;

use crate::common::Folder;

/// Copies the tape on mt0 to mt1, up to two tape marks in a row.
const COPY: &str = "
START:  MOVEI 3,0
RECORD: MOVSI 1,-2001
        CONO 340,62200
READ:   CONSO 344,101
        JRST .-1
        CONSZ 344,100
        JRST WRITE
        DATAI 340,BUFFER(1)
        AOBJN 1,READ
WRITE:  CONSZ 344,10000
        JRST MARK
        MOVNI 1,(1)
        HRLZ 1,1
        CONO 340,164200
PUT:    CONSO 344,101
        JRST .-1
        DATAO 340,BUFFER(1)
        AOBJN 1,PUT
        CONO 344,1
        CONSO 344,100
        JRST .-1
        JRST START
MARK:   CONO 340,165200
        CONSO 344,100
        JRST .-1
        TRCN 3,1
        JRST RECORD
        HALT .
BUFFER: BLOCK 2001
        END START
";

/// Words in the "evacuate" packing, each in its five-byte form.
fn evacuated(words: &[Word]) -> Vec<u8> {
    words.iter().flat_map(|word| (0o17 << 36 | word).to_be_bytes().into_iter().skip(3)).collect()
}

fn copier(from: &str, to: &str) -> Folder {
    let program = super::MACRO.assembled(COPY).segments.swap_remove(0);
    let folder = Folder::with("copy.sblk", evacuated(&sblk(program.address, &program.cells, &[])));
    folder.write("copy.toml", format!("machine = 'pdp10'\nprogram = 'copy.sblk'\n[units]\nmt0 = {from}\nmt1 = {to}\n"));
    folder.write("in/user/notes.1", "two\nlines\n").write("out/kept.file", "kept");
    folder
}

#[test]
fn a_folder_goes_onto_a_dump_tape_and_comes_back_under_its_names() {
    let folder = copier("'in'", "{ file = 'out', write = true }");
    let binary = evacuated(&Vec::from_iter((0..3000).map(|number| (number * 0o1001) | 1)));
    folder.write("in/deep/_teco_/Longname.a}b", &binary).write("in/out/own.mid", "mine\n").write("in/.hidden", "no");
    folder.retrace(&["run", "copy.toml"]).success();
    assert_eq!(
        ["user/notes.1", "own.mid", "kept.file"].map(|name| folder.read(&format!("out/{name}"))),
        ["two\nlines\n", "mine\n", "kept"]
    );
    assert_eq!(std::fs::read(folder.path("out/_teco_/longna.a}b")).unwrap(), binary);
}

#[test]
fn a_folder_is_not_changed_without_write_and_only_chooses_its_files() {
    let folder = copier("'in'", "'out'");
    folder.retrace(&["run", "copy.toml"]).success();
    assert!(!folder.path("out/user").exists());
    let folder = copier("{ file = 'in', only = ['other'] }", "{ file = 'out', write = true }");
    folder.write("in/other/a.b", "x").retrace(&["run", "copy.toml"]).success();
    assert!(folder.path("out/other/a.b").exists() && !folder.path("out/user").exists());
}

#[cfg(unix)]
#[test]
fn a_link_is_not_followed_in_either_direction() {
    let folder = copier("'in'", "{ file = 'out', write = true }");
    folder.write("outside/secret.text", "secret");
    std::os::unix::fs::symlink("../../outside/secret.text", folder.path("in/user/peek.link")).unwrap();
    folder.retrace(&["run", "copy.toml"]).success();
    assert!(folder.path("out/user/notes.1").exists() && !folder.path("out/user/peek.link").exists());
    std::fs::remove_dir_all(folder.path("out/user")).unwrap();
    std::os::unix::fs::symlink("../outside", folder.path("out/user")).unwrap();
    folder.write("copy.toml", folder.read("copy.toml").replace("write = true", "write = true, scratch = true"));
    assert!(folder.retrace(&["run", "copy.toml"]).stderr.contains("not a file inside an attached unit"));
    assert!(!folder.path("outside/notes.1").exists());
}

#[test]
fn a_folder_that_cannot_be_a_tape_is_refused_with_the_file_at_fault() {
    let cases = [
        ("'in'", "in/user/readme", "user/readme: an ITS file has two names"),
        ("'in'", "in/user/NOTES.1~", "user/notes.1"),
        ("{ file = 'in', only = ['../out'] }", "in/a.b", "../out is not a path within it"),
        ("{ file = 'in', only = ['lost'] }", "in/a.b", "there is no file"),
        ("{ file = 'in', format = 'magdmp' }", "in/a.b", "there is no file magdmp.bin"),
        ("{ file = 'in/a.b', format = 'dump' }", "in/a.b", "needs a folder"),
    ];
    for (unit, file, cause) in cases {
        let message = copier(unit, "'out'").write(file, "x").retrace(&["run", "copy.toml"]).failure(2);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn every_byte_of_the_packing_and_every_link_survives_a_tape() {
    let file = |name: &str, content| File { folder: "_".to_owned(), name: name.to_owned(), content };
    let bytes = (0..0o356).chain([0o356, b'x', 0o357, b'z']).collect();
    let files = [
        file("a{b.c~d", Content::Bytes(bytes)),
        file("ts.x", Content::Link("sys/y.>".to_owned())),
        file("no.bytes", Content::Bytes(Vec::new())),
    ];
    // The second dump is added to the tape of the first.
    let tape = [&files[..1], &files[1..]].map(|files| its_tape::write_dump(files).unwrap()).concat();
    assert_eq!(its_tape::read_dump(&Blob::new(tape)).unwrap(), files);
}

fn block(address: u32, words: &[Word]) -> Vec<Word> {
    let header = join(words.len().wrapping_neg() as u32, address);
    let checksum = words.iter().fold(header, |sum, word| ((sum << 1 | sum >> 35) + word) & WORD);
    [&[header], words, &[checksum]].concat()
}

/// A program that starts at its first word, with the blocks that follow it.
fn sblk(address: u32, words: &[Word], table: &[Word]) -> Vec<Word> {
    let start = [join(0o254_000, address)];
    [&[0o254_000_000_001], &block(address, words)[..], &start, table, &start].concat()
}

#[test]
fn a_magdmp_tape_starts_its_loader_by_read_in() {
    let loader = [0o201_040_000_101, 0o712_140_000_001, 0o254_200_000_000];
    let folder = Folder::with("boot/magdmp.bin", evacuated(&sblk(0o777_775, &loader, &[])));
    folder.write("m.toml", "machine = 'pdp10'\nboot = 'mt0'\n[units]\nmt0 = { file = 'boot', format = 'magdmp' }");
    assert_eq!(folder.retrace(&["run", "m.toml"]).success().trim_end(), "A");
}

#[test]
fn a_dialogue_can_type_the_date() {
    let echo = [0o712_340_000_040, 0o254_000_001_000, 0o712_040_000_001, 0o712_140_000_001, 0o254_000_001_000];
    let folder = Folder::with("echo.sblk", evacuated(&sblk(0o1000, &echo, &[])));
    let file = |keys| format!("machine = 'pdp10'\nprogram = 'echo.sblk'\n[[dialogue]]\nkeys = '{keys}'");
    let typed = folder.write("m.toml", file("<{date:%C%y-%m}>")).retrace(&["run", "m.toml"]).success();
    let (year, month) = typed.trim_matches(['<', '>', '\n']).split_once('-').unwrap();
    assert!(
        year.parse::<u32>().unwrap() >= 2024 && month.len() == 2 && (1..=12).contains(&month.parse().unwrap()),
        "{typed}"
    );
    assert!(folder.write("m.toml", file("{date:%Q}")).retrace(&["run", "m.toml"]).failure(2).contains("step 1"));
}

fn squoze(flags: Word, name: &str) -> Word {
    let digit = |character| " 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ.$%".find(character).unwrap() as Word;
    flags << 30 | name.chars().fold(0, |number, character| number * 40 + digit(character))
}

#[test]
fn the_symbols_of_sblk_and_pdump_files_are_read() {
    let pairs = [
        (0, "PROG", join(0o777_766, 0)),
        (0o10, "LOOP.1", 0o100),
        (0o50, "SIZE", 0o101),
        (0o10, "P", 0o17),
        (0o24, "GONE", 0o102),
    ];
    let table =
        block(0, &Vec::from_iter(pairs.into_iter().flat_map(|(flags, name, value)| [squoze(flags, name), value])));
    let mut pdump = vec![0; 2048];
    (pdump[1], pdump[2]) = (0o600_000, join(0o400_000, 0o200_005));
    pdump.extend([&[0], &table[..], &[0]].concat());
    let read = |words: &[Word]| SymbolFile::new(MachineKind::Pdp10, "ts.prog", &evacuated(words)).read();
    for words in [sblk(0o100, &[1], &table), pdump.clone()] {
        let symbols = read(&words).unwrap().symbols;
        let found =
            Vec::from_iter(symbols.iter().map(|it| (it.name.as_str(), it.value, it.kind == SymbolKind::Constant)));
        assert_eq!(found, [("LOOP.1", 0o100, false), ("SIZE", 0o101, true), ("P", 0o17, true)]);
    }
    pdump[2051] ^= 1;
    assert!(read(&pdump).unwrap_err().to_string().contains("wrong checksum"));
    assert!(read(&pdump[..2053]).unwrap_err().to_string().contains("cut short"));
}
