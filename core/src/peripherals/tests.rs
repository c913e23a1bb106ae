use super::*;
use crate::{Blob, Reply, Request, Revision, State};

#[test]
fn a_block_is_asked_for_once_and_what_its_reply_lacks_is_zeros() {
    let mut buffer = BlockBuffer::default();
    assert_eq!(buffer.fetch(1024, 4), None);
    let request = buffer.request("dp0").unwrap();
    assert_eq!(BlockRead::decode(&request), Some(BlockRead { unit: "dp0", offset: 1024, length: 4 }));
    buffer.supply(Reply::Data(Blob::new([7, 8])));
    assert_eq!(buffer.fetch(1024, 4).unwrap()[..], [7, 8, 0, 0]);
    assert_eq!(buffer.request("dp0"), None);
}

#[test]
fn a_guests_own_file_is_never_taken_for_a_block() {
    assert_eq!(BlockRead::decode(&Request::Bytes(["dsk", "a", "block", "0", "1"].map(str::to_owned).into())), None);
}

#[test]
fn keys_are_numbered_by_line_and_survive_saving() {
    let mut terminals = Terminals::new(2);
    let typed = [TerminalInput::Connect(1), TerminalInput::Keys(1, b"hi".to_vec()), TerminalInput::Keys(9, vec![1])];
    terminals.supply(&TerminalInput::encode(&typed));
    assert_eq!(terminals.take_key(1), Some(Key { byte: b'h', number: 0 }));
    let mut state = State::default();
    state.put_section("terminals", |state| terminals.save(state));
    let mut reader = state.reader(Revision::LATEST);
    assert!(reader.section("drum").unwrap().is_none());
    let mut restored = Terminals::restore(&mut reader.section("terminals").unwrap().unwrap()).unwrap();
    assert!(restored.is_connected(1) && !restored.has_key(0));
    assert_eq!(restored.take_key(1), Some(Key { byte: b'i', number: 1 }));
}

#[test]
fn the_time_of_day_follows_idle_time_and_never_goes_back() {
    let mut terminals = Terminals::new(1);
    terminals.supply(&TerminalInput::encode(&[TerminalInput::Time(500)]));
    terminals.skip(1_000_000);
    terminals.tick(0);
    assert_eq!(TerminalPoll::decode(&terminals.request().unwrap()).unwrap().idle, 1_000_000);
    terminals.supply(&TerminalInput::encode(&[TerminalInput::Time(550)]));
    assert_eq!(terminals.time_of_day(), 600);
}
