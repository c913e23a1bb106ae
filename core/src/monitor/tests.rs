use super::*;
use crate::{Change, MachineKind, Storage, Unobserved};

const BLOCK: u32 = 16;
const BUFFER: i64 = 64;

/// A guest that makes calls through the portable entry.
struct Guest {
    kind: MachineKind,
    storage: Storage,
    monitor: Monitor,
}

impl Guest {
    fn new(kind: MachineKind) -> Self {
        Self { kind, storage: Storage::new(kind, 4096), monitor: Monitor::default() }
    }

    fn call(&mut self, block: &[i64]) -> Result<i64, Served> {
        let (kind, (bytes, marks)) = (self.kind, self.storage.parts_mut());
        let mut memory = GuestMemory { kind, bytes, marks, observer: &mut Unobserved };
        (BLOCK..).zip(block).for_each(|(address, &number)| memory.write(address, kind.word(number)));
        match self.monitor.call(&mut memory, BLOCK, 0) {
            Served::Done => Ok(kind.integer(memory.read(BLOCK))),
            other => Err(other),
        }
    }
}

fn data(text: &str) -> Reply {
    Reply::Data(Blob::new(text.as_bytes()))
}

fn path(parts: &[&str]) -> Vec<String> {
    parts.iter().map(ToString::to_string).collect()
}

fn saved(monitor: &Monitor) -> State {
    let mut state = State::default();
    monitor.save(&mut state);
    state
}

fn write_file(monitor: &mut Monitor, path: &str, text: &str) {
    let stream = monitor.open_output(path.as_bytes(), false).unwrap().unwrap();
    monitor.write(stream, text.as_bytes()).unwrap();
    monitor.close(stream).unwrap();
}

#[test]
fn a_line_is_asked_for_stored_and_printed_on_every_machine() {
    for kind in MachineKind::ALL {
        let mut guest = Guest::new(kind);
        let before = saved(&guest.monitor);
        assert_eq!(guest.call(&[8, 1, BUFFER, 3, 80]), Err(Served::Request(Request::Line)));
        assert_eq!(saved(&guest.monitor), before);
        guest.monitor.supply(&Request::Line, Reply::Data(Blob::new(*b"caf\xE9 noir\n")));
        assert_eq!(guest.call(&[8, 1, BUFFER, 3, 80]), Ok(10));
        assert_eq!(guest.call(&[9, 2, BUFFER + 1, 0, 6]), Ok(0));
        assert_eq!(guest.monitor.take_output(), [Output::Text { unit: "stdout".into(), text: b"af\xE9 no".into() }]);
        guest.monitor.supply(&Request::Line, Reply::End);
        assert_eq!(guest.call(&[6, 1]), Ok(-1));
        assert_eq!(guest.monitor.document(0).unwrap().text.len(), 10);
    }
}

#[test]
fn a_wrong_call_fails_the_run() {
    for block in [&[99][..], &[9, 2, 5000, 0, 1], &[9, 2, BUFFER, -1, 1], &[6, 7], &[7, 1, 65], &[21, 0, -1]] {
        assert!(matches!(Guest::new(MachineKind::S360).call(block), Err(Served::Ended(Ending::Failed(_)))));
    }
}

#[test]
fn a_run_sees_its_own_changes_and_commits_them_together() {
    let mut monitor = Monitor::default();
    monitor.attach("account", "shop");
    write_file(&mut monitor, "account\nPARTS\n1/2", "washer\n");
    let stream = monitor.open_input(b"account\nPARTS\n1/2").unwrap().unwrap();
    assert_eq!(monitor.read(stream, 80), Ok(&b"washer\n"[..]));

    monitor.supply(&Request::Text(path(&["account", "PARTS", "OLD"])), data("nut\n"));
    assert_eq!(monitor.remove(b"account/PARTS/OLD", false), Ok(true));
    monitor.supply(&Request::Folder(path(&["account", "PARTS"])), data(" BOLT\n OLD\n/SPARES\n"));
    let listing = monitor.open_listing(b"account/PARTS", false).unwrap().unwrap();
    let names = [(); 3].map(|()| widen(monitor.read(listing, 80).unwrap()));
    assert_eq!(names, ["1/2\n", "BOLT\n", ""]);

    let mut failing = monitor.clone();
    failing.exit(1);
    assert_eq!(failing.take_output(), []);
    monitor.exit(0);
    let changes = vec![
        Change::Remove(path(&["account", "PARTS", "OLD"])),
        Change::Text(path(&["account", "PARTS", "1/2"]), Blob::new(*b"washer\n")),
    ];
    assert_eq!(monitor.take_output(), [Output::Commit(changes)]);
}

#[test]
fn nothing_opens_under_a_unit_that_is_not_attached() {
    let mut monitor = Monitor::default();
    assert_eq!(monitor.open_input(b"data/x"), Ok(None));
    assert_eq!(monitor.open_output(b"punch", false), Ok(None));
}

#[test]
fn discarding_forgets_only_what_was_not_committed() {
    let mut guest = Guest::new(MachineKind::Pdp10);
    guest.monitor.attach("out", "out");
    write_file(&mut guest.monitor, "out/kept", "first");
    guest.monitor.commit();
    guest.monitor.take_output();
    write_file(&mut guest.monitor, "out/lost", "second");
    assert_eq!(guest.call(&[23]), Ok(0));
    guest.monitor.commit();
    assert_eq!(guest.monitor.take_output(), []);
    assert!(matches!(guest.monitor.open_input(b"out/kept"), Ok(Some(_))));
    assert!(matches!(guest.monitor.open_input(b"out/lost"), Err(Refusal::Request(_))));
}

#[test]
fn the_program_is_document_one_and_a_question_is_none() {
    let mut monitor = Monitor::default();
    monitor.provide(PROGRAM, "a.ttm", Blob::new(*b"text"));
    monitor.provide(QUESTION, "", Blob::new(*b"x"));
    monitor.open_input(b"question").unwrap().unwrap();
    let stream = monitor.open_input(b"program").unwrap().unwrap();
    assert_eq!((monitor.document_of(stream), monitor.document_count()), (Ok(1), 2));
    assert_eq!(monitor.document(1).unwrap().name, "a.ttm");
}

#[test]
fn a_saved_state_is_small_and_comes_back_whole() {
    let mut monitor = Monitor::default();
    monitor.attach("out", "out.txt");
    monitor.set_arguments(vec![b"one".into()]);
    monitor.supply(&Request::Line, data("typed\n"));
    write_file(&mut monitor, "out/a", "first");
    let stream = monitor.open_output(b"out/b", false).unwrap().unwrap();
    monitor.write(stream, &vec![b'x'; (1 << 20) + 5]).unwrap();
    let state = saved(&monitor);
    assert!(state.fields.len() < 200);
    assert_eq!(saved(&Monitor::restore(&mut state.reader(crate::Revision::LATEST)).unwrap()), state);
    for length in 0..state.fields.len() {
        let cut = State { fields: state.fields[..length].to_vec(), blobs: state.blobs.clone() };
        assert!(Monitor::restore(&mut cut.reader(crate::Revision::LATEST)).is_err());
    }
}

#[test]
fn the_time_of_day_follows_the_virtual_clock_across_a_leap_day() {
    let mut monitor = Monitor::default();
    assert_eq!(monitor.time_of_day(0), Err(Request::Clock));
    let last_second_of_february_2000 = 951_868_799u64;
    monitor.supply(&Request::Clock, Reply::Data(Blob::new((last_second_of_february_2000 * 100).to_le_bytes())));
    let now = monitor.time_of_day(500).unwrap();
    assert_eq!((now.year, now.month, now.day, now.time()), (2000, 2, 29, [23, 59, 59]));
    let later = monitor.time_of_day(1_000_500).unwrap();
    assert_eq!((later.month, later.day, later.day_of_year, later.hundredths), (3, 1, 61, 0));
}
