//! The monitor's entries, and what a hosted program is told when it goes astray.
//!
//! The entries are words of zero, which is HTR, so the processor finds them at no cost to other instructions.

use super::I7094;
use super::entries::Entry;
use super::execute::{FLOATING_TRAP, STORE_AND_TRAP, TRANSFER_TRAP, TRAP_CELL};
use super::opcodes::Operation;
use super::registers::AC;
use super::run::MICROSECONDS_A_STEP;
use super::word::{self, AC_MAGNITUDE, AC_SIGN, ADDRESS, LOGICAL, complement};
use crate::codes::bcd;
use crate::media::{self, COLUMNS};
use crate::monitor::{GuestMemory, Monitor, Served};
use crate::{Address, Ending, MachineKind, Observer, Request, STANDARD_OUTPUT, Word};

/// The index register that holds a subroutine's link.
const LINK: usize = 4;
const CARD_WORDS: usize = COLUMNS.div_ceil(bcd::CHARACTERS_PER_WORD);
const PUNCH: &str = "punch";

/// A call on the monitor.
struct Call<'a> {
    monitor: &'a mut Monitor,
    memory: GuestMemory<'a>,
    /// The address of the TSX.
    site: Address,
    /// Where the program goes on.
    resume: Address,
}

impl Call<'_> {
    fn word_after(&mut self, offset: Address) -> Word {
        self.memory.read((self.site + offset) & ADDRESS)
    }

    /// The two parameters, in whichever calling sequence the program has used.
    fn parameters(&mut self) -> (Address, Address) {
        let first = self.word_after(1);
        match Operation::of(first) {
            // MAP's CALL goes on with a transfer round its parameters and a word that names the caller.
            Operation::Txi => (word::address(self.word_after(3)), word::address(self.word_after(4))),
            // FAP's CALL writes each parameter as a TSX.
            Operation::Tsx => {
                self.resume = self.site + 3;
                (word::address(first), word::address(self.word_after(2)))
            }
            _ => {
                self.resume = self.site + 2;
                (word::address(first), word::decrement(first))
            }
        }
    }

    fn read_card(&mut self) -> Served {
        let line = match self.monitor.get_line() {
            Ok(line) => line,
            Err(request) => return Served::Request(request),
        };
        let (buffer, end) = self.parameters();
        let Some(line) = line else {
            self.resume = end;
            return Served::Done;
        };
        let mut card: Vec<_> = media::columns(&line).take(COLUMNS).collect();
        card.resize(CARD_WORDS * bcd::CHARACTERS_PER_WORD, b' ');
        for (address, word) in (buffer..).zip(bcd::pack(&card)) {
            self.memory.observer.separate();
            self.memory.observer.input();
            self.memory.write(address & ADDRESS, word);
        }
        Served::Done
    }

    fn write_line(&mut self, unit: &str) -> Served {
        let (buffer, count) = self.parameters();
        let text: Vec<u8> =
            (buffer..buffer + count).flat_map(|at| bcd::unpack(self.memory.read(at & ADDRESS))).collect();
        self.print(unit, text.trim_ascii_end())
    }

    fn print(&mut self, unit: &str, line: &[u8]) -> Served {
        self.monitor.print(unit, &[line, b"\n"].concat());
        Served::Done
    }
}

impl I7094 {
    /// If the program has come to an entry of the monitor, serves it and says so.
    pub(super) fn serve_entry(&mut self, observer: &mut dyn Observer) -> Result<bool, Request> {
        let (Some(monitor), Some(entry)) = (&mut self.monitor, Entry::at(self.registers.pc)) else { return Ok(false) };
        let (ac, site) = (self.registers.ac, complement(self.registers.index(LINK)));
        if matches!(entry, Entry::PrintDecimal | Entry::PrintOctal) {
            observer.read_register(AC);
        }
        let (bytes, marks) = self.storage.parts_mut();
        let memory = GuestMemory { kind: MachineKind::I7094, bytes, marks, observer };
        let mut call = Call { monitor, memory, site, resume: site + 1 };
        let served = match entry {
            Entry::Portable => {
                call.monitor.call(&mut call.memory, word::address(ac), self.clock.wrapping_mul(MICROSECONDS_A_STEP))
            }
            Entry::Exit => Served::Ended(call.monitor.exit(0)),
            Entry::ReadCard => call.read_card(),
            Entry::Punch if call.monitor.is_attached(PUNCH) => call.write_line(PUNCH),
            Entry::Print | Entry::Punch => call.write_line(STANDARD_OUTPUT),
            Entry::PrintDecimal => {
                let sign = if ac & AC_SIGN == 0 { "" } else { "-" };
                call.print(STANDARD_OUTPUT, format!("{sign}{}", ac & AC_MAGNITUDE).as_bytes())
            }
            Entry::PrintOctal => call.print(STANDARD_OUTPUT, format!("{:012o}", ac & LOGICAL).as_bytes()),
        };
        match served {
            Served::Done => self.registers.pc = call.resume & ADDRESS,
            Served::Request(request) => return Err(request),
            Served::Ended(ending) => {
                // The run stops at the call, which has a source line, if the program came by TSX.
                if matches!(ending, Ending::Failed(_)) || Operation::of(call.word_after(0)) == Operation::Tsx {
                    self.registers.pc = site;
                }
                self.ending = Some(ending);
            }
        }
        Ok(true)
    }

    /// If a halt at `here` is not one that a hosted program can have meant: the instruction at fault, and why.
    pub(super) fn hosted_fault(&self, here: Address, word: Word, divide_check: bool) -> Option<(Address, String)> {
        let stored = |address: Address| self.storage.word(address & ADDRESS).unwrap_or(0);
        let (location, code) = (word::address(stored(TRAP_CELL)), word::decrement(stored(TRAP_CELL)));
        let trapped = (location + ADDRESS) & ADDRESS;
        let unhandled = |at, what: &str| (at, format!("{what} at {at:05o} trapped to {here:05o}, which holds zero"));
        match here {
            _ if divide_check => {
                Some((here, format!("divide check at {here:05o}: the divisor is zero, or the quotient is too large")))
            }
            _ if word != 0 => None,
            FLOATING_TRAP if code != 0 => Some(unhandled(trapped, describe_spill(code))),
            STORE_AND_TRAP if Operation::of(stored(trapped)) == Operation::Str => Some(unhandled(trapped, "STR")),
            TRANSFER_TRAP if location != 0 => Some(unhandled(location, "a transfer")),
            _ if stored(here + ADDRESS) == 0 && stored(here + 1) == 0 => {
                Some((here, format!("the program has transferred to {here:05o}, where storage is empty")))
            }
            _ => None,
        }
    }
}

pub(super) fn describe_spill(code: Address) -> &'static str {
    match code {
        0o40.. => "a double-precision operand with an odd address",
        _ if code & 0o4 != 0 => "a floating-point overflow",
        _ => "a floating-point underflow",
    }
}
