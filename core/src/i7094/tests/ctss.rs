//! The 7909 channels with their disks and terminals, and the drums.

use proptest::prelude::*;

use super::*;
use crate::codes::bcd;
use crate::peripherals::Port;
use crate::{Observer, Reply, State};

const B: Address = 0o100000;
const TRACK_BYTES: u64 = 5902;

/// Starts channel C at 200, and halts when it waits.
fn disk(commands: &str) -> Rig {
    let mut rig = Rig::new("RSCC 200; TCOC 101; HTR 100");
    rig.mount("C0", "").put(0o200, commands);
    rig
}

/// Runs another program of channel C.
fn obey(rig: &mut Rig, commands: &str) {
    rig.put(0o200, commands).apply(&Event::Press("start".to_owned())).unwrap();
    rig.finish();
}

fn put_text(rig: &mut Rig, address: Address, text: &str) -> usize {
    let words = bcd::pack(text.as_bytes());
    rig.storage.load(address, &words).unwrap();
    words.len()
}

/// A 1302 whose first cylinder has two records of three words on each track. Track 1 has the addresses 000100 and 000101.
fn formatted() -> Rig {
    let mut rig = disk("WTR 200");
    let record = format!("{}{}2{1}2{}", "2".repeat(15), "1".repeat(13), "1".repeat(25));
    let digits = format!("444444{0}4{0}4{1}{record}{record}21", "3".repeat(12), "1".repeat(13));
    let words = put_text(&mut rig, 0o1000, &format!("{digits:1<width$}", width = digits.len().next_multiple_of(6)));
    put_text(&mut rig, 0o300, "83000000XX0089000001XX00");
    put_text(&mut rig, 0o400, "XXXXXX000100AAAAAABBBBBBCCCCCC000101DDDDDDEEEEEEFFFFFF");
    rig.put(0o200, &format!("CTLW 300; CPYD 1000,0,{words:o}; CTLW 302; CPYD 400,0,11; WTR 200"));
    rig.finish();
    rig
}

fn text(rig: &Rig, first: Address, count: Address) -> String {
    (first..first + count).map(|address| rig.characters(rig.word(address))).collect()
}

#[test]
fn a_track_is_written_where_s709_has_it() {
    let rig = formatted();
    let track = &rig.blocks[&("C0".to_owned(), 16 + 2 * TRACK_BYTES)];
    assert_eq!((track.len() as u64, &track[5..13]), (TRACK_BYTES, &[0o67, 0, 0, 0, 1, 0, 0, 0o21][..]));
    // Six characters of home address, six of record address, and then data, at two bits each.
    assert_eq!(rig.blocks[&("C0".to_owned(), 16)][..4], [0xAA, 0x5A, 0x55, 0]);
    let format = rig.image_format("C0").unwrap();
    assert_eq!(format.header, [0, 0, 0, 250, 0, 0, 0, 41, 0, 2, 0, 2, 0, 0, 0x17, 0x0E]);
    assert_eq!([format.size, rig.image_format("C2").unwrap().size], [241_982_016, 1_137_252]);
}

#[test]
fn each_order_reads_its_own_parts_of_a_track() {
    for (order, expected) in [
        ("820000010100", "DDDDDDEEEEEEFFFFFF000000"),
        ("84000001XX00", "AAAAAABBBBBBCCCCCCDDDDDD"),
        ("88000001XX00", "000100AAAAAABBBBBBCCCCCC"),
        ("89000001XX00", "XXXXXX000100AAAAAABBBBBB"),
    ] {
        let mut rig = formatted();
        put_text(&mut rig, 0o300, order);
        obey(&mut rig, "CTLR 300; CPYP 500,1,1; CPYD 501,1,3; WTR 200");
        assert_eq!(text(&rig, B + 0o500, 4), expected, "{order}");
    }
}

#[test]
fn a_cylinder_operation_goes_on_to_the_next_track() {
    let mut rig = formatted();
    put_text(&mut rig, 0o300, "85000000XX00");
    obey(&mut rig, "CTLR 300; CPYD 500,0,10; WTR 200");
    assert_eq!(text(&rig, 0o505, 3), "000000AAAAAABBBBBB");
}

#[test]
fn a_record_that_is_written_in_part_ends_with_zeros_and_its_neighbour_stays() {
    let mut rig = formatted();
    put_text(&mut rig, 0o300, "82000001000084000001XX00ZZZZZZ");
    obey(&mut rig, "CTLW 300; CPYD 304,0,1; CTLR 302; CPYD 500,0,4; WTR 200");
    assert_eq!(text(&rig, 0o500, 4), "ZZZZZZ000000000000DDDDDD");
}

#[test]
fn an_error_interrupts_the_channel_and_sense_says_why() {
    for (order, sense) in
        [("820000010700", 0o040100_000400), ("820700000000", 0o010000_200400), ("77", 0o040400_000400)]
    {
        let mut rig = formatted();
        put_text(&mut rig, 0o300, order);
        rig.put(0o47, "TCH 210").put(0o210, "TCM 212,0,10; WTR 0; SNS; CPYD 500,0,2; WTR 0");
        obey(&mut rig, "CTLR 300; CPYD 600,0,1; WTR 200");
        assert_eq!(rig.word(0o500), sense, "{order}");
    }
}

#[test]
fn a_seek_interrupts_the_waiting_channel_which_then_traps_the_processor() {
    let mut rig = disk("CTL 300; WTR 201");
    put_text(&mut rig, 0o300, "800001230000");
    rig.put(0o100, "ENB 104; RSCC 200; TRA 102; PZE; OCT 4").put(0o17, "HTR 17");
    rig.put(0o47, "TCM 210,0,4").put(0o210, "LIPT 211; TWT 0");
    rig.finish();
    assert_eq!([rig.word(0o16), rig.word(0o46) & 0o77777], [0o000001_000102, 0o201]);
    assert!(rig.devices().iter().any(|device| device.status == "ready at track 123"));
}

#[test]
fn the_channel_counts_and_moves_words_by_itself() {
    let mut rig = disk(
        "LCC 2; LAR 300; ICC 0,0,60000; TDC 202; SAR 301; XMT 302,0,1; OCT 55; LCC 7; ICC 0,0,10000; SAR 303; WTR 0",
    );
    rig.put(0o300, "OCT 111111111111");
    rig.finish();
    assert_eq!(rig.words(0o301), [0o111111_111100, 0o55, 0o071111_111100]);
    let mut rig = disk("OCT 600000000000");
    rig.drive(100, |machine, limit| machine.run(limit));
    assert_eq!(rig.failure(), "the word 600000000000 at 00200 is not a command of channel C");
}

#[test]
fn a_disk_loads_the_program_behind_its_label() {
    let mut rig = formatted();
    put_text(&mut rig, 0o300, "85000000XX00");
    rig.put(0o400, "CPYD 700,1,2; WTR 0; PZE; PZE; PZE; SEB; TIB 700; STL 710; HTR 0");
    obey(&mut rig, "CTLW 300; CPYD 400,0,11; WTR 200");
    rig.apply(&Event::Boot("C0".to_owned())).unwrap();
    rig.finish();
    assert_eq!(rig.word(B + 0o710), 0o701);
    let mut blank = disk("WTR 0");
    blank.apply(&Event::Boot("C0".to_owned())).unwrap();
    blank.finish();
    assert_eq!(blank.pc(), 0o120);
}

#[test]
fn units_take_only_their_own_models_and_modules() {
    let mut rig = disk("WTR 0");
    let install = |unit: &str, model: &str| Event::Install { unit: unit.to_owned(), model: Some(model.to_owned()) };
    assert!(rig.apply(&install("C4", "2311")).unwrap_err().contains("choose one of 1302-2"));
    rig.apply(&install("C4", "1301-1")).unwrap();
    assert_eq!(rig.image_format("C4").unwrap().size, 16 + 250 * 41 * 2840);
    let mount = Event::Mount { unit: "C1".to_owned(), image: Blob::default(), format: None, writable: true };
    assert!(rig.apply(&mount).unwrap_err().contains("overlap"));
    assert!(bare("NOP").apply(&mount).unwrap_err().contains("64K"));
}

/// Notes each port, with the address that was read before it or written after it.
#[derive(Default)]
struct Flow(Vec<String>, Address, Option<String>);

impl Observer for Flow {
    fn read(&mut self, address: Address, _: Address) {
        self.1 = address;
    }

    fn write(&mut self, address: Address, _: Address, _: &[u8]) {
        self.0.extend(self.2.take().map(|port| format!("{port} > {address:o}")));
    }

    fn read_port(&mut self, port: Port<'_>) {
        self.2 = Some(format!("{port:?}"));
    }

    fn write_port(&mut self, port: Port<'_>) {
        self.0.push(format!("{:o} > {port:?}", self.1));
    }
}

fn swapping() -> Rig {
    let mut rig = Rig::new("WRS 7330; RCHG 200; TCOG 102; RDS 7330; RCHG 203; TCOG 105; HTR");
    rig.mount("G1", "").put(B + 0o300, "OCT 1; OCT 2").put(0o310, "OCT 3");
    rig.put(0o200, "OCT 010002003777; IOCP 300,1,2; IOCD 310,0,1; OCT 010002003777; IOCPN 0,0,1; IOCD 400,0,2");
    rig
}

#[test]
fn the_drum_gives_back_across_sectors_what_was_written_and_says_where_each_word_went() {
    let (mut rig, mut flow) = (swapping(), Flow::default());
    rig.drive(1000, |machine, limit| machine.run_observed(limit, &mut flow));
    assert_eq!(rig.words(0o400), [2, 3]);
    let port = format!("Disk {{ unit: \"G1\", offset: {} }}", 16 + 6 * (0o100000 + 0o4000));
    assert_eq!([&flow.0[1], &flow.0[3]], [&format!("100301 > {port}"), &format!("{port} > 400")]);
}

#[test]
fn a_drum_that_is_not_there_is_named() {
    let mut rig = swapping();
    rig.put(0o200, "OCT 000001000000");
    rig.drive(10, |machine, limit| machine.run(limit));
    assert!(rig.failure().starts_with("drum G0 is not mounted"));
}

/// Writes `message` to the 7750 and waits. Each message from it is read to 400.
fn terminals(message: &str) -> Rig {
    let mut rig = Rig::new("RSCE 200; TRA 101");
    rig.put(0o200, "CTLW 0; CPYD 300,0,3; WTR 202").put(0o300, message);
    rig.put(0o53, "TCH 210").put(0o210, "CTLR 0; CPYD 400,0,62; LIP");
    rig
}

#[test]
fn the_7750_reports_a_call_its_keys_and_its_end() {
    let (mut rig, mut flow) = (terminals("OCT 777777777777"), Flow::default());
    rig.inputs.push(TerminalInput::Connect(1));
    rig.advance(50);
    assert_eq!(rig.words(0o400), [0o0000_2005_2001, 0o2005_0007_2005, 0o2002_3777_3777]);
    rig.inputs.push(TerminalInput::Keys(1, b"c\x7F\r".to_vec()));
    rig.drive(50, |machine, limit| machine.run_observed(limit, &mut flow));
    assert_eq!(rig.words(0o400), [0o0001_2005_0234, 0o2005_0134_2005, 0o0365_3777_3777]);
    assert_eq!(rig.printed["tty1"], "c\x08 \x08\r\n");
    assert_eq!(flow.0[0], "Key { line: 1, number: 0 } > 400");
    // A new caller between two polls must not find the old one's job.
    rig.inputs.extend([TerminalInput::HangUp(1), TerminalInput::Connect(1)]);
    while rig.word(0o400) >> 24 == 1 {
        rig.advance(1);
    }
    assert_eq!(rig.word(0o400), 0o0002_2005_2005);
}

#[test]
fn the_7750_prints_a_message_and_counts_it_back() {
    // H, a new line, a pause, the code that stops the printer, and H again.
    let mut rig = terminals("OCT 200400060157; OCT 035337770005; OCT 033301577777");
    rig.advance(50);
    assert_eq!(rig.printed["tty0"], "H\r\n");
    assert_eq!(rig.word(0o400), 0o0000_2004_3006);
    rig.inputs.push(TerminalInput::Connect(0));
    rig.advance(10);
    let request = crate::peripherals::TerminalPoll::default().encode();
    rig.supply(&request, Reply::End);
    rig.finish();
}

proptest! {
    #[test]
    fn a_damaged_state_of_the_units_is_refused_or_runs(
        steps in 1..12_u64,
        has_disk: bool,
        place in any::<prop::sample::Index>(),
        byte: u8,
    ) {
        let mut rig = if has_disk { formatted() } else { swapping() };
        rig.apply(&Event::Press("start".to_owned())).unwrap();
        rig.drive(steps, |machine, limit| machine.run(limit));
        let State { mut fields, blobs } = rig.save();
        *place.get_mut(&mut fields) = byte;
        if rig.restore(&State { fields, blobs }).is_ok() {
            prop_assert!(rig.drive(100, |machine, limit| machine.run(limit)) <= 100);
        }
    }
}
