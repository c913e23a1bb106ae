//! The services of the two systems for personal computers: z390's SNAP, and PC/370's own supervisor calls.

use super::Host;
use super::assist::{LONGEST_RECORD, fetch_record};
use crate::codes::ebcdic;
use crate::monitor::Served;
use crate::s360::ADDRESS_MASK;
use crate::s360::disassemble::hexadecimal;
use crate::s360::execute::{Break, Checked, Execution};
use crate::s360::interrupt::ProgramCheck;
use crate::s360::memory::Area;
use crate::{Address, STANDARD_OUTPUT};

const EXIT: u8 = 0;
const TIME: u8 = 18;
const PRINT_STRING: u8 = 209;

/// The bit of register 0 that asks SNAP for the general registers.
const WITH_REGISTERS: u32 = 1 << 31;
const LONGEST_HEADING: u32 = 60;
const LARGEST_DUMP: u32 = 1 << 20;
const BYTES_A_LINE: usize = 16;

/// The characters at an address, up to one that ends them or to a limit.
fn string(execution: &mut Execution<'_>, address: Address, end: u8, limit: u32) -> Checked<Vec<u8>> {
    let bytes = (0..limit).map(|offset| execution.fetch_byte(address.wrapping_add(offset) & ADDRESS_MASK));
    bytes.take_while(|byte| *byte != Ok(end)).collect()
}

/// From 0 for Sunday.
fn day_of_week(year: u32, day_of_year: u32) -> u32 {
    let years = year.saturating_sub(1);
    (years + years / 4 - years / 100 + years / 400 + day_of_year) % 7
}

impl Host {
    /// Register 0 has the dump's number, 1 the address of a heading that a zero ends, and 14 and 15 the area's bounds.
    pub(super) fn snap(&mut self, execution: &mut Execution<'_>) -> Checked {
        let [request, heading, start, end] = [0, 1, 14, 15].map(|register| execution.register(register));
        let area =
            Area { address: start & ADDRESS_MASK, length: (end & ADDRESS_MASK).saturating_sub(start & ADDRESS_MASK) };
        if area.length > LARGEST_DUMP {
            return Err(ProgramCheck::Specification);
        }
        let heading = if heading == 0 { Vec::new() } else { string(execution, heading, 0, LONGEST_HEADING)? };
        let mut text = format!("SNAP DUMP ID={}", request as i16).into_bytes();
        text.extend(if heading.is_empty() { &b""[..] } else { b" TEXT=" });
        text.extend(ebcdic::printed_line(&heading));
        for first in (0..16).step_by(4).filter(|_| request & WITH_REGISTERS != 0) {
            let words: String =
                (first..first + 4).map(|number| format!(" {:08X}", execution.register(number))).collect();
            text.extend(format!(" R{first:X}-R{:X}{words}\n", first + 3).bytes());
        }
        for (row, bytes) in fetch_record(execution, area)?.chunks(BYTES_A_LINE).enumerate() {
            let words = Vec::from_iter(bytes.chunks(4).map(hexadecimal)).join(" ");
            let shown = |&code: &u8| ebcdic::graphic(code).filter(u8::is_ascii).map_or('.', char::from);
            let (address, characters) =
                (area.at((row * BYTES_A_LINE) as u32), String::from_iter(bytes.iter().map(shown)));
            text.extend(format!(" {address:08X} *{words:35}* *{characters:16}*\n").bytes());
        }
        self.monitor.print(STANDARD_OUTPUT, &text);
        execution.set_register(15, 0);
        Ok(())
    }

    /// Performs one of PC/370's calls, and says whether it has one of that number.
    pub(super) fn personal_call(
        &mut self,
        execution: &mut Execution<'_>,
        number: u8,
        clock: u64,
    ) -> Result<bool, Break> {
        match number {
            EXIT => return Err(Break::Monitor(Served::Ended(self.monitor.exit(0)))),
            // Each part of the time and the date is a byte.
            TIME => {
                let now = self.monitor.time_of_day(clock)?;
                let word = |parts: [u32; 4]| u32::from_be_bytes(parts.map(|part| part as u8));
                let [hours, minutes, seconds] = now.time();
                execution.memory.observer.input();
                execution.set_register(0, word([hours, minutes, seconds, now.hundredths % 100]));
                execution.set_register(1, now.year);
                execution.set_register(2, word([now.month, now.day, day_of_week(now.year, now.day_of_year), 0]));
            }
            // The text at register 2 ends with a dollar sign.
            PRINT_STRING => {
                let address = execution.register(2);
                let text = string(execution, address, ebcdic::encode(b'$'), LONGEST_RECORD)?;
                self.monitor.print(STANDARD_OUTPUT, &ebcdic::printed_line(&text));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

#[test]
fn the_system_360_was_announced_on_a_tuesday() {
    assert_eq!(day_of_week(1964, 98), 2);
}
