//! The RP10, the TM10, the TK10, the console as a terminal, and the calendar clock.

use retrace_core::media::{Block, Tape, TextCode};
use retrace_core::pdp10::word::{join, to_frames};
use retrace_core::peripherals::{Port, TerminalInput};
use retrace_core::{Address, Blob, Event, Observer, Word};

use super::Bench;

/// Gives the RP10 the command in accumulator 1, waits, and leaves its conditions in accumulator 2.
const DISK: &str = "DISK: 0 | DATAO 250,1 | CONSO 250,10 | JRST .-1 | CONI 250,2 | DATAI 250,3 | DATAO 250,[500000,,776] | JRST @DISK | LIT";

/// A program that gives the RP10 commands, and has a list of control words at 510 for those at 500 and 502.
fn disk(units: &[&str], commands: &[Word], lists: &str) -> Bench {
    let calls: String = commands.iter().map(|command| format!("MOVE 1,[{command:o}] | JSR DISK | ")).collect();
    Bench::new(1 << 19, units, &format!("{calls} HALT . | {DISK} | LOC 500 | 510 | 0 | 520 | 0 | LOC 510 | {lists}"))
}

/// A command, whose list of control words starts at `initial`.
fn command(function: Word, cylinder: Word, surface: Word, sector: Word, initial: Word) -> Word {
    function << 33 | (cylinder & 0o377) << 22 | surface << 17 | (cylinder >> 8) << 16 | sector << 12 | initial
}

#[test]
fn a_sector_is_written_where_simh_keeps_it_and_is_read_back() {
    let commands = [command(4, 300, 0, 0, 0), command(1, 300, 2, 3, 0o500), command(0, 300, 2, 3, 0o502)];
    let lists = "IOWD 2,600 | IOWD 1,603 | 0 | LOC 520 | IOWD 1,1 | IOWD 3,610 | 0 | LOC 600 | 11 | 22 | 33 | 44 | LOC 612 | -1";
    let bench = disk(&["dp0"], &commands, lists).finished();
    assert_eq!(bench.words(0o610), [0o22, 0o44, 0], "the first word is skipped, and the sector is filled with zeros");
    let offset = (300 * 200 + 23) * 1024;
    let block = &bench.blocks[&("dp0".to_owned(), offset / 8192 * 8192)];
    assert_eq!(block[offset as usize % 8192..][..9], [0o11, 0, 0, 0, 0, 0, 0, 0, 0o22]);
    assert_eq!((bench.at(2), bench.at(0o503)), (0o10, join(0o522, 0o612)));
    assert_eq!(
        bench.at(3) & !(0o37 << 13),
        join(44 << 7 | 0o61, 0o6000),
        "an RP03 on cylinder 300, with headers locked"
    );
}

#[test]
fn with_the_pager_the_data_channel_reaches_above_256k() {
    let commands = [command(1, 0, 0, 6, 0o500), command(0, 0, 0, 6, 0o502)];
    let mut bench = disk(&["pager", "dp0"], &commands, "IOWD 2000,4000 | 0 | LOC 520 | 676000,,3777 | 0");
    let page = Vec::from_iter(1..=0o2000);
    bench.machine.storage_mut().load(0o4000, &page).unwrap();
    assert_eq!(bench.finished().words::<0o2000>(0o1_004_000)[..], page);
}

#[test]
fn the_disk_reports_each_error() {
    let cases = [
        (command(0, 5, 0, 0, 0o500), 0o40_000),
        (command(0, 0, 20, 0, 0o500), 0o100),
        (command(0, 0, 0, 10, 0o500), 0o200),
        (command(0, 0, 19, 9, 0o500), 0o200_000),
        (command(3, 0, 0, 0, 0o500), 0o1000),
        (command(0, 0, 0, 0, 0o500) | 1 << 30, 0o2000),
    ];
    for (command, error) in cases {
        assert_eq!(disk(&["dp0"], &[command], "IOWD 400,4000 | 0").finished().at(2), error | 0o10, "{command:o}");
    }
}

#[test]
fn formatting_keeps_the_data_and_drops_the_headers() {
    let commands = [command(3, 0, 1, 0, 0o500), command(0, 0, 1, 1, 0o502)];
    let mut bench = disk(&["dp0"], &commands, "IOWD 510,4000 | 0 | LOC 520 | IOWD 1,600 | 0 | LOC 4310 | 1234");
    bench.machine.apply(&Event::Press("unlock headers".to_owned())).unwrap();
    assert_eq!(bench.finished().at(0o600), 0o1234 << 1);
}

/// What each word that is written, or sent to a port, was taken from.
#[derive(Default)]
struct Flow {
    sources: Vec<String>,
    moves: Vec<String>,
}

impl Observer for Flow {
    fn read(&mut self, address: Address, _: Address) {
        self.sources.push(format!("{address:o}"));
    }
    fn read_port(&mut self, port: Port<'_>) {
        self.sources.push(format!("{port:?}"));
    }
    fn write(&mut self, address: Address, _: Address, _: &[u8]) {
        self.moves.push(format!("{} -> {address:o}", self.sources.join(" ")));
    }
    fn write_port(&mut self, port: Port<'_>) {
        self.moves.push(format!("{} -> {port:?}", self.sources.join(" ")));
    }
    fn separate(&mut self) {
        self.sources.clear();
    }
    fn stepped(&mut self, _: Address) -> bool {
        self.sources.clear();
        false
    }
}

#[test]
fn a_key_can_be_followed_through_the_disk_to_a_screen() {
    let program = format!(
        "CONSO TTY,40 | JRST .-1 | DATAI TTY,601 | MOVE 1,[100000,,500] | JSR DISK | MOVEI 1,502 | JSR DISK | DATAO TTY,611 | HALT .
         {DISK} | LOC 500 | 510 | 0 | 520 | 0 | LOC 510 | IOWD 2,600 | 0 | LOC 520 | IOWD 2,610 | 0"
    );
    let (mut bench, mut flow) = (Bench::new(1 << 15, &["tty", "dp0"], &program), Flow::default());
    bench.inputs = vec![TerminalInput::Keys(0, b"k".to_vec())];
    bench.drive(10_000, |machine, limit| machine.run_observed(limit, &mut flow));
    let disk = "Disk { unit: \"dp0\", offset: 8 }";
    let path = [
        "Key { line: 0, number: 0 } -> 601",
        &format!("601 -> {disk}"),
        &format!("{disk} -> 611"),
        "611 -> Screen { line: 0, number: 0 }",
    ];
    assert_eq!(Vec::from_iter(flow.moves.iter().filter(|it| path.contains(&it.as_str()))), path);
    assert_eq!(bench.printed["tty"], b"k");
}

/// Starts the tape function in accumulator 1, moves the words that 2 points to with the instruction in 3, and leaves the
/// status in 4.
const TAPE: &str =
    "TAPE: 0 | CONO 340,60200(1) | WAIT: CONSO 344,101 | JRST .-1 | CONSZ 344,100 | JRST OVER | XCT 3 | AOBJN 2,WAIT
                    CONO 344,1 | CONSO 344,100 | JRST .-1 | OVER: CONI 344,4 | JRST @TAPE | LIT";

fn tape_call(function: u32, count: u32, address: u32, status_to: u32) -> String {
    let transfer = if function == 2 { "DATAI" } else { "DATAO" };
    format!(
        "MOVEI 1,{function:o}000 | MOVE 2,[-{count:o},,{address:o}] | MOVE 3,[{transfer} 340,(2)] | JSR TAPE | MOVEM 4,{status_to:o} | "
    )
}

#[test]
fn a_tape_is_written_spaced_read_and_compared() {
    let calls = [
        (4, 3, 0o600),
        (4, 2, 0o601),
        (5, 1, 0),
        (1, 1, 0),
        (2, 3, 0o610),
        (2, 5, 0o620),
        (2, 1, 0o630),
        (0o17, 1, 0),
        (7, 1, 0),
        (3, 2, 0o600),
    ];
    let calls: String = calls
        .iter()
        .zip(0o700..)
        .map(|(&(function, count, at), status)| tape_call(function, count, at, status))
        .collect();
    let bench =
        Bench::new(1 << 15, &["mt0"], &format!("{calls} HALT . | {TAPE} | LOC 600 | 123456701234 | -1 | 7")).finished();
    assert_eq!((bench.words(0o610), bench.words(0o620)), (bench.words::<3>(0o600), [0o777_777_777_777, 7, 0]));
    // Load point, end of file, a difference, and a record of another length.
    let flags = bench.words::<10>(0o700).map(|status| status & 0o113_000);
    assert_eq!(flags, [0, 0, 0o10_000, 0o100_000, 0, 0o1000, 0o11_000, 0o10_000, 0, 0o2000]);
    let mut tape = Tape::from_image(&bench.tape.unwrap(), Some("simh"), false, TextCode::EBCDIC).unwrap();
    assert!(
        matches!(tape.read(), Some(Block::Record(frames)) if frames.len() == 15 && frames[..5] == [0x29, 0xCB, 0xB8, 0x29, 0x0C])
    );
}

fn with_record(mut bench: Bench, words: &[Word]) -> Bench {
    let (frames, length) =
        (Vec::from_iter(words.iter().copied().flat_map(to_frames)), (5 * words.len() as u32).to_le_bytes());
    let image = Blob::new([&length, &frames[..], &[0][..frames.len() % 2], &length].concat());
    let mount = Event::Mount { unit: "mt0".to_owned(), image, format: Some("simh".to_owned()), writable: false };
    bench.machine.apply(&mount).unwrap();
    bench
}

#[test]
fn a_protected_tape_is_not_written_and_an_empty_drive_is_hung() {
    let program = format!("{}{} HALT . | {TAPE}", tape_call(4, 1, 0, 0o700), tape_call(0o102, 1, 0, 0o701));
    let bench = with_record(Bench::new(1 << 15, &["mt0"], &program), &[1]).finished();
    assert_eq!((bench.at(0o700) & 0o440_010, bench.at(0o701) & 0o440_010, bench.tape), (0o40_010, 0o400_000, None));
}

#[test]
fn read_in_loads_a_block_from_tape_and_leaves_the_rest_of_the_record() {
    let bench = Bench::new(1 << 15, &["mt0"], "CONSO 344,1 | JRST .-1 | DATAI 340,5 | HALT .");
    let mut bench = with_record(bench, &[join(0o777_776, 0o1777), 0o55, 0o254_000_001_000, 0o66]);
    bench.machine.apply(&Event::Boot("mt0".to_owned())).unwrap();
    let bench = bench.finished();
    assert_eq!((bench.at(0o2000), bench.at(5)), (0o55, 0o66));
    let mut bench = with_record(Bench::new(1 << 15, &["mt0"], "HALT ."), &[join(0o777_770, 0o1777), 0o77]);
    assert!(bench.machine.apply(&Event::Boot("mt0".to_owned())).unwrap_err().contains("whole read-in block"));
}

#[test]
fn the_scanner_interrupts_for_each_line_and_the_wait_is_idle() {
    let program = "CONO 600,3 | CONO PI,2220 | JRST .
                   LINE: 0 | CONI 600,1 | ANDI 1,7400 | LSH 1,4 | CONO 600,400023(1) | CONSO 600,40 | JEN @LINE
                   DATAI 600,2 | ADDI 2,201 | DATAO 600,2 | JEN @LINE | LOC 46 | JSR LINE";
    let mut bench = Bench::new(1 << 15, &["tk"], program);
    bench.inputs = vec![TerminalInput::Keys(1, b"HAL".to_vec()), TerminalInput::Keys(16, b"az".to_vec())];
    let bench = bench.finished();
    assert_eq!((&bench.printed["tk0"][..], &bench.printed["tk15"][..]), (&b"IBM"[..], &b"b{"[..]));
    assert!(bench.idle > 1_000_000 && bench.steps < 2000, "{}", bench.steps);
    assert_eq!(bench.machine.terminals().len(), 17);
}

#[test]
fn the_calendar_clock_counts_sixtieths_of_the_time_of_day() {
    let mut bench = Bench::new(1 << 15, &["clock"], "DATAI 500,1 | HALT .");
    bench.inputs = vec![TerminalInput::Time(1000)];
    assert_eq!(bench.finished().at(1), 600);
}
