//! Any bytes as code, as a machine's saved state, and as a deck or a tape.

use retrace_core::media::{Deck, Tape, TextCode};
use retrace_core::{Blob, Event, Exit, Machine, MachineKind, Mode, Reply, Request, Run, Setup, Traps, Unobserved};

/// Where code is put, and started.
const ORIGIN: u32 = 0o1000;

/// Runs a machine in a world that has no files, and whose keyboard has ended.
pub fn run(machine: &mut dyn Machine, mut steps: u64, mut some: impl FnMut(&mut dyn Machine, u64) -> Run) {
    let mut idle = 0;
    while steps > 0 && idle < 100 {
        let ran = some(machine, steps);
        (steps, idle) = (steps - ran.steps, if ran.steps == 0 { idle + 1 } else { 0 });
        machine.take_output();
        match ran.exit {
            Exit::Paused => {}
            Exit::Request(request @ (Request::Line | Request::Poll)) => machine.supply(&request, Reply::End),
            Exit::Request(request) => machine.supply(&request, Reply::Nothing),
            Exit::Ended => return,
        }
    }
}

fn machine_with(choice: u8, code: &[u8]) -> Box<dyn Machine> {
    let kind = MachineKind::ALL[usize::from(choice) % 3];
    let mut setup = Setup::new(kind, if choice & 4 == 0 { Mode::Bare } else { Mode::Hosted });
    setup.memory = setup.memory.min(if choice & 8 == 0 { 32 << 10 } else { 256 << 10 });
    let mut machine = setup.build().expect("the machine can have this much storage");
    let size = kind.word_bits().div_ceil(8) as usize;
    let words = code.chunks(size).map(|bytes| bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
    for (number, word) in (0..1024).zip(words) {
        // The code also lies over the low cells, so that traps and interruptions lead somewhere.
        for start in [0, ORIGIN] {
            machine.storage_mut().set_word(start + number * kind.word_size(), word & ((1 << kind.word_bits()) - 1));
        }
    }
    let pc = machine.registers().iter().position(|register| register.name == "pc").expect("there is a pc");
    machine.set_register(pc, ORIGIN.into());
    for device in machine.devices() {
        let image = Blob::new(*b"A FEW CARDS\n12345\nOR RECORDS\n");
        let _ = machine.apply(&Event::Mount { unit: device.unit, image, format: None, writable: true });
    }
    machine
}

/// However a machine is run, and though it is saved and restored on the way, it comes to the same state.
pub fn storage(bytes: &[u8]) {
    const STEPS: u64 = 2000;
    let [choice, damage, code @ ..] = bytes else { return };
    let [mut plain, mut trapped, mut observed] = [(); 3].map(|()| machine_with(*choice, code));
    let mut traps = Traps::new(plain.setup().memory);
    run(plain.as_mut(), STEPS, |machine, limit| machine.run(limit));
    run(trapped.as_mut(), STEPS, |machine, limit| machine.run_trapped(limit, &mut traps));
    run(observed.as_mut(), STEPS, |machine, limit| {
        machine.restore(&machine.save()).expect("a machine takes its own state");
        machine.run_observed(limit.min(1 + limit / 3), &mut Unobserved)
    });
    let mut state = plain.save();
    for other in [trapped, observed] {
        assert_eq!(other.save().fields, state.fields);
        assert!(other.storage().bytes() == plain.storage().bytes(), "storage differs");
    }

    let length = state.fields.len();
    for pair in code.rchunks_exact(3).take(usize::from(damage % 4)) {
        state.fields[usize::from(u16::from_le_bytes([pair[0], pair[1]])) % length] = pair[2];
    }
    if plain.restore(&state).is_ok() {
        run(plain.as_mut(), STEPS / 10, |machine, limit| machine.run(limit));
        let _ = (plain.disassemble(plain.pc()), plain.devices(), plain.ending());
    }
}

pub fn media(bytes: &[u8]) {
    let image = Blob::new(bytes);
    for format in [None, Some("text"), Some("ebcdic"), Some("cbn"), Some("binary"), Some("bcd")] {
        if let Ok(mut deck) = Deck::from_image(&image, format) {
            std::iter::from_fn(|| deck.read()).for_each(|card| _ = (card.holes(), card.ebcdic()));
        }
    }
    for format in [None, Some("simh"), Some("p7b"), Some("s709"), Some("aws"), Some("text")] {
        if let Ok(mut tape) = Tape::from_image(&image, format, true, TextCode::EBCDIC) {
            let blocks: Vec<_> = std::iter::from_fn(|| tape.read()).collect();
            assert_eq!(std::iter::from_fn(|| tape.read_backward()).count(), blocks.len());
            blocks.iter().for_each(|block| _ = tape.write(block));
            tape.take_changed_image(TextCode::EBCDIC);
        }
    }
}
