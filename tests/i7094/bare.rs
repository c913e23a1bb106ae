//! A bare machine, with files on its units.

use crate::common::Folder;

/// Copies one record of 14 words from tape A1 to tape B1 by way of 400, and halts.
const COPY: &str = "\
d 100 076200001201 ; RTDA 1
d 101 054000000110 ; RCHA 110
d 102 006000000102 ; TCOA *
d 103 076600002201 ; WTDB 1
d 104 454000000110 ; RCHB 110
d 105 006100000105 ; TCOB *
d 106 042000000000 ; HPR
d 110 000016000400 ; IOCD 400,,14
go 100
";

fn copier() -> Folder {
    let folder = Folder::with("copy.simh", COPY);
    folder.write("in.txt", "FIRST SECOND\n").write("out.txt", "");
    folder
}

const UNITS: [&str; 7] = ["copy.simh", "--machine", "i7094", "--attach", "A1=in.txt", "--attach", "B1=out.txt"];

#[test]
fn a_record_is_copied_from_one_tape_file_to_another() {
    let folder = copier();
    folder.retrace(&[&["run"], &UNITS[..]].concat()).success();
    assert_eq!((folder.read("in.txt"), folder.read("out.txt")), ("FIRST SECOND\n".into(), "FIRST SECOND\n".into()));
}

#[test]
fn a_read_is_undone_a_word_at_a_time() {
    let folder = copier();
    folder.retrace(&[&["record", "-o", "run.rtr"], &UNITS[..]].concat()).success();
    let commands = ["goto end", "watch *401", "reverse-continue", "examine 400", "examine 401"];
    let answers = folder.debug(&["run.rtr"], &commands);
    assert_eq!([&answers[3]["value"], &answers[4]["value"]], ["263151626360", "000000000000"]);
}

#[test]
fn a_missing_tape_is_named_by_its_unit() {
    let message = copier().retrace(&[&["run"], &UNITS[..5]].concat()).failure(1);
    assert!(message.contains("tape B1 is not mounted"), "{message}");
}

#[test]
fn each_step_of_a_dialogue_waits_for_a_halt_of_its_own() {
    let halts = "d 100 042000000000\nd 101 076000000004\nd 102 042000000000\nd 103 042000000000\ngo 100\n";
    let step = |keys| format!("[[dialogue]]\nexpect = 'halted'\nswitches = {{ keys = {keys} }}\npress = 'start'\n");
    let folder = Folder::with("halts.simh", halts);
    folder.write("job.toml", format!("machine = 'i7094'\nprogram = 'halts.simh'\n{}{}", step(5), step(6)));
    let answers = folder.debug(&["job.toml"], &["goto end", "print $mq", "print $keys"]);
    assert_eq!([&answers[1]["value"], &answers[2]["value"]], ["5", "6"]);
}

#[test]
fn a_binary_record_written_on_a_text_tape_brings_a_warning() {
    let (folder, run) = (copier(), [&["run"], &UNITS[..]].concat());
    assert!(!folder.retrace(&run).stderr.contains("binary"));
    folder.write("copy.simh", COPY.replace("076600002201", "076600002221")).write("out.txt", "");
    let warning = folder.retrace(&run).stderr;
    assert!(warning.contains("tape B1 is written in binary, which its text file cannot hold"), "{warning}");
}

#[test]
fn a_card_reads_alike_as_text_as_holes_and_in_bcd() {
    let copy = "d 100 076200001321\nd 101 054000000110\nd 102 006000000102\nd 103 076600001341\n\
                d 104 054000000110\nd 105 006000000105\nd 106 042000000000\nd 110 000030000400\ngo 100\n";
    let (folder, run) = (Folder::with("copy.simh", copy), ["run", "copy.simh", "--machine", "i7094"]);
    let raw = format!("~raw44000400{}\n", "0000".repeat(78));
    assert_eq!(folder.retrace_with_input(&run, &raw).success(), "A1\n");
    let bcd = [&[0o361, 0o101][..], &[0o120; 78]].concat();
    for deck in [b"A1\n", raw.as_bytes(), &bcd] {
        folder.write("deck", deck);
        assert_eq!(folder.retrace(&[&run[..], &["--attach", "reader=deck"]].concat()).success(), "A1\n");
    }
}
