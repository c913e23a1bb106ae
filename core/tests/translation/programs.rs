//! Random programs that loop, branch and store into themselves, and the check that they run the same however they are run.

use retrace_core::{Address, Event, Exit, Machine, MachineKind, Mode, Reply, Setup, Trap, Traps, Word};

/// Gives a number below the one that it is given.
pub type Random<'a> = &'a mut dyn FnMut(u64) -> u64;

const CODE: u64 = 0o1000;
/// The instructions in a program. Its data follows them.
const LENGTH: u64 = 24;
const DATA: u64 = 40;

fn pick<T: Copy>(random: Random<'_>, choices: &[T]) -> T {
    choices[random(choices.len() as u64) as usize]
}

/// A number of some bits that is often small, or next to a limit.
fn datum(random: Random<'_>, bits: u32) -> Word {
    let (sign, small) = (1 << (bits - 1), random(5));
    let any = random(1 << bits);
    if bits == 32 && random(3) == 0 {
        // A packed number, or a pattern for editing one.
        let packed = (any & 0x7777_7770) >> (4 * random(7)) | (0xA + random(6));
        return pick(random, &[packed, packed, packed, 0x2020_2120]);
    }
    let choices =
        [any, any, any >> random(bits.into()), small, small, small.wrapping_neg(), sign + small, sign - 1 - small];
    pick(random, &choices) & (2 * sign - 1)
}

/// The place of an operand: seldom among the instructions.
fn operand(random: Random<'_>) -> u64 {
    if random(24) == 0 { random(LENGTH) } else { LENGTH + 4 + random(DATA) }
}

fn set(machine: &mut dyn Machine, name: &str, value: u64) {
    let index = machine.registers().iter().position(|register| register.name == name).unwrap();
    machine.apply(&Event::SetRegister(index, value)).unwrap();
}

fn store(machine: &mut dyn Machine, address: u64, word: Word) {
    machine.storage_mut().set_word(address as Address, word).unwrap();
}

fn s360(random: Random<'_>) -> Box<dyn Machine> {
    const DECIMAL: [u64; 9] = [0xF1, 0xF2, 0xF3, 0xF8, 0xF9, 0xFA, 0xFB, 0xFC, 0xFD];
    let mut machine = Setup { memory: 1 << 16, ..Setup::new(MachineKind::S360, Mode::Bare) }.build().unwrap();
    // SSK gives the program's block its key. A program check starts it again, at a place that it chooses.
    let (start, key) = (0x800, pick(random, &[0, 0, 3]));
    let ascii = pick(random, &[0, 0, 1]);
    for (address, word) in [
        (0x100, 0x0812_8200),
        (0x104, 0x0068_0000),
        (0x68, key << 20 | ascii << 19),
        (0x6C, random(4) << 26 | (start + 4 * random(LENGTH))),
    ] {
        store(&mut *machine, address, word);
    }
    // The last word, and the place of the last SS instruction, which is what EXECUTE usually has for its subject.
    let (mut last, mut last_ss) = (0, 0);
    for number in 0..LENGTH {
        let (r1, r2, place, label) = (random(12), random(12), 4 * operand(random), 4 * random(LENGTH));
        let mut rr = || {
            let code = if random(12) == 0 { pick(random, &[0x05, 0x06, 0x07]) } else { 0x10 + random(16) };
            code << 8 | random(12) << 4 | if code < 8 { pick(random, &[0, 0, 13]) } else { random(12) }
        };
        let pair = rr() << 16 | rr();
        let rx = |code: u64, middle: u64, place: u64| code << 24 | middle << 16 | 0xC000 | place;
        let index = pick(random, &[0, 0, 0, 0, 14, 14, r2]);
        let word = match random(20) {
            0..3 => pair,
            3..6 => rx(
                pick(random, &[0x50, 0x54, 0x55, 0x56, 0x57, 0x58, 0x58, 0x59, 0x5A, 0x5B, 0x5C, 0x5D, 0x5E, 0x5F]),
                r1 << 4 | index,
                place,
            ),
            6..8 => rx(
                pick(random, &[0x40, 0x41, 0x42, 0x43, 0x48, 0x49, 0x4A, 0x4B, 0x4C]),
                r1 << 4 | index,
                place + 2 * random(2),
            ),
            8..10 => rx(0x47, random(15) << 4, label),
            10 => rx(pick(random, &[0x45, 0x46, 0x86, 0x87]), r1 << 4 | if random(2) == 0 { r2 } else { 0 }, label),
            11 => (0x88 + random(8)) << 24 | (r1 & !random(2)) << 20 | pick(random, &[0, 0, r2]) << 12 | random(40),
            12 => rx(pick(random, &[0x90, 0x98]), r1 << 4 | (r1 + random(3)).min(11), place),
            13..15 => rx(pick(random, &[0x91, 0x92, 0x94, 0x95, 0x96, 0x97]), datum(random, 8), place + random(4)),
            15 => rx(pick(random, &[0xD2, 0xD4, 0xD5, 0xD6, 0xD7]), random(40), place + random(4)),
            16 => rx(pick(random, &[0xD1, 0xD3, 0xDC, 0xDD, 0xDD, 0xDE, 0xDF]), random(20), place + random(4)),
            17 => rx(0x44, pick(random, &[0, 14, r1]) << 4, pick(random, &[last_ss, last_ss, last_ss, label])),
            _ => rx(pick(random, &DECIMAL), pick(random, &[0x33, 0x33, 0x73, 0x31, r1 << 4 | r2]), place),
        };
        let second_operand = (0xC000 | (place + random(4) * u64::from(last >> 28 == 0xD))) << 16 | pair & 0xFFFF;
        last = if last >> 28 >= 0xD { second_operand } else { word };
        last_ss = if last >> 28 >= 0xD { 4 * number } else { last_ss };
        store(&mut *machine, start + 4 * number, last);
    }
    (LENGTH..LENGTH + 4)
        .for_each(|number| store(&mut *machine, start + 4 * number, 0x47F0_C000 | (4 * random(LENGTH))));
    (LENGTH + 4..LENGTH + 4 + DATA).for_each(|number| store(&mut *machine, start + 4 * number, datum(random, 32)));
    (0..12).for_each(|number| set(&mut *machine, &format!("r{number}"), datum(random, 32)));
    for (name, value) in [("r1", 0x30), ("r2", start), ("r12", start), ("r13", start + 8), ("r14", 8), ("pc", 0x100)] {
        set(&mut *machine, name, value);
    }
    machine
}

fn pdp10(random: Random<'_>) -> Box<dyn Machine> {
    let mut machine = Setup::new(MachineKind::Pdp10, Mode::Bare).build().unwrap();
    let (relocation, flags) = (pick(random, &[0, 0, 0o4000]), pick(random, &[0, 0o300000, 0o700000]));
    // DATAO APR sets the relocation, and JRST 2 the flags. A UUO starts it all again.
    let start = (flags | if relocation == 0 { 0 } else { 0o10000 }) << 18 | CODE;
    for (address, word) in
        [(0o100, 0o700140_000102), (0o101, 0o254120_000103), (0o102, 0o2000 << 18 | relocation), (0o103, start)]
    {
        store(&mut *machine, address, word);
    }
    [0o41, 0o61].into_iter().for_each(|address| store(&mut *machine, address, 0o264000_000077));
    store(&mut *machine, relocation.max(0o2000) + 0o41, 0o254000_000000 | CODE);
    for number in 0..LENGTH {
        let (label, place) = (CODE + random(LENGTH), CODE + operand(random));
        let either = pick(random, &[place, place, place, 1 + place % 13]);
        let (code, address) = match random(16) {
            0..2 => (0o200 + random(0o40), either),
            2 => (0o270 + random(8), either),
            3 => (pick(random, &[0o240, 0o241, 0o242, 0o250]), (random(80).wrapping_sub(40)) & 0o777777),
            4 => (0o300 + random(0o20), either),
            5 => (0o320 + 0o20 * random(3) + random(8), label),
            6 => (0o330 + 0o20 * random(3) + random(8), either),
            7..9 => (0o400 + random(0o100), either),
            9..11 => (0o500 + random(0o100), either),
            11 => (0o600 + random(0o100), either),
            12 => (0o133 + random(5), pick(random, &[0o16, CODE + LENGTH + 3])),
            13 => (pick(random, &[0o252, 0o253, 0o255, 0o260, 0o265]), label),
            14 => (pick(random, &[0o250, 0o261, 0o261, 0o262, 0o264]), place),
            _ => (pick(random, &[0o220, 0o221, 0o224, 0o230, 0o231, 0o263]), either),
        };
        let accumulator = if (0o260..=0o263).contains(&code) { 0o17 } else { random(13) };
        let index = pick(random, &[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0o15, 0o15, 0o15, 0o15, 1, 0o20]);
        store(&mut *machine, relocation + CODE + number, code << 27 | accumulator << 23 | index << 18 | address);
    }
    (LENGTH..LENGTH + 3)
        .for_each(|number| store(&mut *machine, relocation + CODE + number, 0o254000_000000 | (CODE + random(LENGTH))));
    let mut pointer = |index: u64| random(37) << 30 | random(12) << 24 | index << 18 | (CODE + LENGTH + 4);
    let pointers = [
        (relocation + CODE + LENGTH + 3, pointer(0o15)),
        (0o16, pointer(0)),
        (0o15, 1),
        (0o17, 0o777000 << 18 | 0o1400),
    ];
    pointers.into_iter().for_each(|(address, word)| store(&mut *machine, address, word));
    (LENGTH + 4..LENGTH + 4 + DATA)
        .for_each(|number| store(&mut *machine, relocation + CODE + number, datum(random, 36)));
    (0..13).for_each(|number| store(&mut *machine, number, datum(random, 36)));
    set(&mut *machine, "pc", 0o100);
    machine
}

fn i7094(random: Random<'_>) -> Box<dyn Machine> {
    const WITH_OPERAND: [u64; 41] = [
        0o0500, 0o0502, 0o4500, 0o0400, 0o0402, 0o0401, 0o4400, 0o0361, 0o0200, 0o0221, 0o0560, 0o4600, 0o0601, 0o0602,
        0o0604, 0o0600, 0o4602, 0o0320, 0o4620, 0o0630, 0o0622, 0o0625, 0o0621, 0o4625, 0o4501, 0o4320, 0o0322, 0o0534,
        0o0535, 0o4534, 0o4535, 0o0634, 0o0636, 0o4634, 0o4636, 0o0441, 0o0520, 0o4520, 0o0340, 0o4340, 0o0500,
    ];
    const WITHOUT: [u64; 28] = [
        0o0767, 0o0771, 0o0763, 0o0765, 0o4763, 0o4765, 0o4773, 0o0131, 0o4130, 0o0774, 0o4774, 0o0734, 0o0737, 0o4734,
        0o4737, 0o0754, 0o0756, 0o4754, 0o4756, 0o4046, 0o0044, 0o0055, 0o4055, 0o0057, 0o0056, 0o4054, 0o0761, 0o0763,
    ];
    const TRANSFERS: [u64; 10] = [0o0020, 0o0100, 0o4100, 0o0120, 0o4120, 0o0140, 0o4140, 0o0162, 0o0040, 0o0074];
    let variant = random(4);
    let memory = if variant < 2 { 1 << 15 } else { 1 << 16 };
    let mut machine = Setup { memory, ..Setup::new(MachineKind::I7094, Mode::Bare) }.build().unwrap();
    let origin = if variant == 3 { 0o100400 } else { 0 };
    for number in 0..LENGTH {
        let (label, place, tag) = (CODE + random(LENGTH), CODE + operand(random), random(8) << 15);
        let rare_tag = pick(random, &[0, 0, 0, 0, 0, tag, tag, 0o60 << 18]);
        let word = match random(16) {
            0..7 => pick(random, &WITH_OPERAND) << 24 | rare_tag | place,
            7..11 => pick(random, &WITHOUT) << 24 | pick(random, &[0, tag]) | random(40),
            11 => pick(random, &TRANSFERS) << 24 | label,
            12..14 => pick(random, &[1, 2, 3, 6, 7]) << 33 | random(4) << 18 | tag | label,
            14 => pick(
                random,
                &[
                    0o076000_000000,
                    0o076000_000001,
                    0o076000_000002,
                    0o076000_000003,
                    0o076000_000006,
                    0o476000_000001,
                    0o476000_000003,
                ],
            ),
            _ if variant == 2 && random(2) == 0 => 0o476100_000041 + random(2),
            _ => pick(random, &[0o0522, 0o0621, 0o0634, 0o4634]) << 24 | tag & 0o100000 | label,
        };
        store(&mut *machine, origin + CODE + number, word);
    }
    (LENGTH..LENGTH + 4)
        .for_each(|number| store(&mut *machine, origin + CODE + number, 0o002000_000000 | (CODE + random(LENGTH))));
    (LENGTH + 4..LENGTH + 4 + DATA).for_each(|number| store(&mut *machine, origin + CODE + number, datum(random, 36)));
    for (name, value) in
        [("ac", datum(random, 38)), ("mq", datum(random, 36)), ("multiple_tag", random(2)), ("pc", CODE)]
    {
        set(&mut *machine, name, value);
    }
    let user = [
        ("instruction_core", 1),
        ("operand_core", 1),
        ("relocate", 1),
        ("protect", random(2)),
        ("relocation", 0o400),
        ("lower_bound", 0o400),
        ("upper_bound", 0o77000),
    ];
    user.into_iter().filter(|_| variant == 3).for_each(|(name, value)| set(&mut *machine, name, value));
    machine
}

/// Runs a machine for exactly this many steps, unless it ends or a trap springs. A `slice` of a few steps is never translated.
fn run(machine: &mut dyn Machine, limit: u64, slice: u64, mut traps: Option<&mut Traps>) -> (u64, [bool; 2]) {
    let mut steps = 0;
    while steps < limit && machine.ending().is_none() {
        let some = slice.min(limit - steps);
        let run = if let Some(traps) = &mut traps { machine.run_trapped(some, traps) } else { machine.run(some) };
        steps += run.steps;
        machine.take_output();
        if let Exit::Request(request) = run.exit {
            machine.supply(&request, Reply::Nothing);
        }
        let Some(traps) = traps.as_mut().filter(|_| run.steps > 0) else { continue };
        let sprung = [Trap::Read, Trap::Write].map(|trap| traps.take(trap));
        if sprung.contains(&true) || traps.is_armed(Trap::Execute, machine.pc()) {
            return (steps, sprung);
        }
    }
    (steps, [false; 2])
}

/// A machine with a random program.
pub fn machine(kind: MachineKind, random: Random<'_>) -> Box<dyn Machine> {
    match kind {
        MachineKind::S360 => s360(random),
        MachineKind::Pdp10 => pdp10(random),
        MachineKind::I7094 => i7094(random),
    }
}

/// Runs a random program both ways for some rounds, and returns its steps and how many were translated. A program that stops is started again.
pub fn check(kind: MachineKind, rounds: u32, random: Random<'_>) -> (u64, u64) {
    let mut interpreted = machine(kind, random);
    let (first_state, first_storage) = (interpreted.save(), interpreted.storage().clone());
    let mut translated = interpreted.setup().build().unwrap();
    translated.translate_eagerly();
    let (size, unit) = (interpreted.storage().size(), u64::from(kind.word_size()));
    let mut traps = (random(3) == 0).then(|| [Traps::new(size), Traps::new(size)]);
    for trap in [Trap::Execute, Trap::Read, Trap::Write].into_iter().filter(|_| traps.is_some()).collect::<Vec<_>>() {
        let address = ((if unit == 4 { 0x200 } else { CODE } + random(LENGTH + DATA)) * unit) as Address;
        traps.iter_mut().flatten().for_each(|traps| traps.arm(trap, address..address + 1));
    }
    let mut total = 0;
    for round in 0..rounds {
        let restarts = round % 8 == 0 || interpreted.ending().is_some();
        // New data takes the same instructions down other paths.
        let changes = Vec::from_iter((0..8).map(|_| (LENGTH + 4 + random(DATA), datum(random, kind.word_bits()))));
        for machine in [&mut interpreted, &mut translated] {
            if restarts {
                machine.restore(&first_state).unwrap();
                machine.storage_mut().clone_from(&first_storage);
            }
            changes.iter().for_each(|&(number, word)| {
                store(&mut **machine, (if unit == 4 { 0x200 } else { CODE } + number) * unit, word)
            });
            machine.storage_mut().parts_mut().1.fill(0);
        }
        let (limit, [one, other]) =
            (50 + random(400), traps.as_mut().map_or([None, None], |pair| pair.each_mut().map(Some)));
        let expected = run(&mut *interpreted, limit, 7, one);
        assert_eq!(run(&mut *translated, limit, limit, other), expected, "the steps and the traps, in round {round}");
        let registers =
            |machine: &dyn Machine| Vec::from_iter((0..32).map(|index| format!("{:o}", machine.register(index))));
        assert_eq!(registers(&*translated), registers(&*interpreted), "the registers, in round {round}");
        assert!(translated.save() == interpreted.save(), "the state, in round {round}");
        assert!(translated.storage().bytes() == interpreted.storage().bytes(), "storage, in round {round}");
        // The PDP-10's accumulators are all marked together.
        let marks = |machine: &dyn Machine| machine.storage().marks()[16..].to_vec();
        assert!(marks(&*translated) == marks(&*interpreted), "the marks, in round {round}");
        if let Some([one, other]) = traps.as_mut().filter(|_| round % 4 == 3) {
            assert_eq!(other.take_visited(), one.take_visited(), "the addresses visited, in round {round}");
        }
        total += expected.0;
    }
    assert_eq!(interpreted.translated_steps(), 0);
    (total, translated.translated_steps())
}
