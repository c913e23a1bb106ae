//! Watches a processor's instructions, for faults and for the paths that they take.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use retrace_core::{Address, Ending, Machine, MachineKind, Observer, Setup};
use retrace_toolchain::debug::{DebugInfo, Protocol};

const COUNTERS: usize = 1 << 15;

/// How often each jump of the guest was taken. The host's own paths say little of where the guest has been, so
/// libFuzzer is guided by these too. It clears them before each input.
#[allow(unsafe_code, reason = "libFuzzer finds extra counters only by the name of their section")]
#[cfg_attr(target_os = "linux", unsafe(link_section = "__libfuzzer_extra_counters"))]
static JUMPS: [AtomicU8; COUNTERS] = [const { AtomicU8::new(0) }; COUNTERS];

/// The failures by which BCPL's library says that its caller is at fault.
const LIBRARY_FAULTS: [&str; 3] = ["stack overflow", "freevec was given", "aptovec"];

pub struct Checker {
    pub protocol: Protocol,
    debug: DebugInfo,
    /// For each address, whether it holds an instruction or is near a null pointer.
    is_protected: Vec<bool>,
    longest_instruction: Address,
    /// The routines through which a processor ends a run on purpose.
    exits: Vec<Address>,
    pc: Address,
    is_exiting: bool,
    wild_store: Option<(Address, Address)>,
}

impl Checker {
    pub fn new(debug: DebugInfo, setup: Setup) -> Self {
        let is_360 = setup.kind == MachineKind::S360;
        let mut is_protected = vec![false; setup.memory as usize];
        // The PDP-10's first words are its accumulators.
        is_protected[if is_360 { 0..256 } else { 0o20..0o100 }].fill(true);
        debug.lines.iter().for_each(|line| is_protected[line.start as usize..line.end as usize].fill(true));
        let is_exit = |name: &str| matches!(name, "stop" | "fail") || debug.language == "porc" && name == "reject";
        Self {
            protocol: debug.protocol.expect("this is a processor"),
            is_protected,
            longest_instruction: if is_360 { 6 } else { 1 },
            exits: debug.routines.iter().filter(|it| is_exit(&it.name)).map(|it| it.start).collect(),
            pc: 0,
            is_exiting: false,
            wild_store: None,
            debug,
        }
    }

    pub fn reset(&mut self) {
        (self.pc, self.is_exiting, self.wild_store) = (0, false, None);
    }

    /// Watches a copy of the machine for a while, and then goes on with the machine itself.
    pub fn aside<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        let (pc, is_exiting) = (self.pc, std::mem::take(&mut self.is_exiting));
        let result = run(self);
        (self.pc, self.is_exiting) = (pc, is_exiting);
        result
    }

    pub fn is_at_step(&self) -> bool {
        self.pc == self.protocol.step || self.is_at_rest()
    }

    pub fn is_at_rest(&self) -> bool {
        self.pc == self.protocol.rest
    }

    /// Panics if the processor has faulted.
    pub fn check(&self, machine: &dyn Machine, doing: &str) {
        if let Some((address, pc)) = self.wild_store {
            panic!("{doing}, the processor stores at {address:#x} in {}", self.place_of(pc));
        }
        if let Some(Ending::Failed(cause)) = machine.ending() {
            let is_own = self.is_exiting && !LIBRARY_FAULTS.iter().any(|fault| cause.starts_with(fault));
            assert!(is_own, "{doing}, the processor faults in {}: {cause}", self.place());
        }
    }

    /// The line of the processor that is being run.
    pub fn place(&self) -> String {
        self.place_of(self.pc)
    }

    fn place_of(&self, pc: Address) -> String {
        match self.debug.lines.iter().find(|line| (line.start..line.end).contains(&pc)) {
            Some(line) => format!("{}:{}", self.debug.sources[line.source as usize].name, line.line),
            None => format!("{pc:#x}, which is no code"),
        }
    }
}

impl Observer for Checker {
    fn write(&mut self, address: Address, _length: Address, _bytes: &[u8]) {
        if self.is_protected.get(address as usize) == Some(&true) {
            self.wild_store.get_or_insert((address, self.pc));
        }
    }

    fn stepped(&mut self, pc: Address) -> bool {
        if pc.wrapping_sub(self.pc) > self.longest_instruction {
            let counter = &JUMPS[(self.pc.wrapping_mul(0x9E37_79B1) >> 17 ^ pc) as usize % COUNTERS];
            counter.store(counter.load(Relaxed).saturating_add(1), Relaxed);
            self.is_exiting = self.is_exiting && pc != self.protocol.step || self.exits.contains(&pc);
        }
        self.pc = pc;
        self.is_at_step() || self.wild_store.is_some()
    }
}
