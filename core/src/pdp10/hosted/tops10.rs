//! TOPS-10's TTCALL and its simple CALLIs.

use super::channels::sixbit_name;
use super::files::is_disk;
use super::{Job, User, answer, illegal, load, sleep};
use crate::codes::{ascii, sixbit};
use crate::monitor::{Refusal, Served};
use crate::pdp10::MICROSECONDS_A_STEP;
use crate::pdp10::bus::Bus;
use crate::pdp10::opcodes::{CALL, CALLI_FUNCTIONS};
use crate::pdp10::word::{HALF, accumulator, code, join, right, signed};
use crate::{Address, Word};

/// The word of the job data area that holds the highest address of the low segment.
const JOBREL: Address = 0o44;
const PROJECT_AND_PROGRAMMER: Word = 0o10_000_010;
// What DEVCHR says. Every device is available, and reads and writes in the two ASCII modes.
const ANY_DEVICE: Word = 0o000_043_000_003;
const TERMINAL: Word = 0o030_010_000_000;
const DISK: Word = 0o200_004_000_000;
/// TOPS-10 cuts a longer sleep to this.
const MAX_SLEEP_SECONDS: u64 = 68;

impl Job {
    /// TTCALL. Input comes a line at a time, so the character and line modes are alike.
    pub(super) fn teletype(&mut self, user: User<'_, '_>, uuo: Word) -> Result<Served, Refusal> {
        let address = right(uuo);
        match accumulator(uuo) {
            // INCHRW and INCHWL
            0o0 | 0o4 => return self.give_character(user, address),
            // INCHRS and INCHSL
            0o2 | 0o5 if self.input_ready()? => {
                user.skip_if(true);
                return self.give_character(user, address);
            }
            // OUTCHR and IONEOU
            0o1 | 0o15 => self.type_out([load(user, address)? as u8]),
            // OUTSTR
            0o3 => self.type_string(user, address)?,
            // GETLCH
            0o6 => answer(user, address, 0)?,
            // SKPINC and SKPINL
            0o13 | 0o14 => user.skip_if(self.input_ready()?),
            // RESCAN, which skips on request when there is no command to read again
            0o10 => user.skip_if(address & 1 != 0),
            // CLRBFI
            0o11 => self.clear_input_buffer(),
            // SETLCH and CLRBFO have nothing to act on
            0o2 | 0o5 | 0o7 | 0o12 => {}
            _ => return Err(illegal(uuo)),
        }
        Ok(Served::Done)
    }

    fn type_string(&mut self, user: User<'_, '_>, start: Address) -> Result<(), Refusal> {
        for address in start..=HALF {
            let characters = ascii::unpack(load(user, address)?);
            self.type_out(characters.into_iter().take_while(|&character| character != 0));
            if characters.contains(&0) {
                break;
            }
        }
        Ok(())
    }

    /// CALLI, and CALL, which names the same functions in SIXBIT.
    pub(super) fn call(&mut self, user: User<'_, '_>, uuo: Word) -> Result<Served, Refusal> {
        let function = if code(uuo) == CALL {
            let name = load(user, right(uuo))?;
            CALLI_FUNCTIONS.iter().find(|row| sixbit::pack(row.0.as_bytes()).first() == Some(&name))
        } else {
            CALLI_FUNCTIONS.iter().find(|row| row.1 == right(uuo))
        };
        let name = function.ok_or_else(|| illegal(uuo))?.0;
        let accumulator = accumulator(uuo);
        let argument = user.bus.pointer(accumulator);
        let microseconds = user.bus.devices.time * MICROSECONDS_A_STEP;
        match name {
            "EXIT" | "LOGOUT" => return self.close_channels(user).map(|()| Served::Ended(self.monitor.exit(0))),
            "RESET" => self.release_files()?,
            "DDTOUT" => self.type_string(user, right(argument))?,
            "CORE" => request_core(user, accumulator, argument)?,
            "DATE" => {
                let now = self.monitor.time_of_day(microseconds)?;
                let months = Word::from(now.year).saturating_sub(1964) * 12 + Word::from(now.month) - 1;
                answer(user, accumulator, join(0, (months * 31 + Word::from(now.day) - 1) as u32))?;
            }
            "TIMER" | "MSTIME" => {
                let hundredths = Word::from(self.monitor.time_of_day(microseconds)?.hundredths);
                answer(user, accumulator, hundredths * if name == "TIMER" { 60 } else { 1000 } / 100)?;
            }
            "RUNTIM" => answer(user, accumulator, microseconds / 1000 % (1 << 35))?,
            "GETPPN" => answer(user, accumulator, PROJECT_AND_PROGRAMMER)?,
            "PJOB" => answer(user, accumulator, 1)?,
            "SWITCH" => answer(user, accumulator, 0)?,
            "DEVCHR" => {
                let unit = match self.files.open.get(&right(argument)).filter(|_| argument < 0o20) {
                    Some(file) => Some(file.path.clone()),
                    None => self.unit_of(&sixbit_name(argument)).ok(),
                };
                let kind = |unit: String| if unit.is_empty() { TERMINAL } else { Word::from(is_disk(&unit)) * DISK };
                answer(user, accumulator, unit.map_or(0, |unit| ANY_DEVICE | kind(unit)))?;
            }
            "SLEEP" => sleep(user, (signed(argument).max(0) as u64).min(MAX_SLEEP_SECONDS) * 1000),
            "HIBER" => {
                sleep(user, Word::from(right(argument)).min(MAX_SLEEP_SECONDS * 1000));
                user.skip_if(true);
            }
            // WAIT has nothing to wait for, and GETTAB takes its error return.
            _ => {}
        }
        Ok(Served::Done)
    }
}

/// CORE. The job has all of storage, so only the record of its size changes.
fn request_core(user: User<'_, '_>, accumulator: Address, argument: Word) -> Result<(), Refusal> {
    let (highest, available) = (right(argument) | 0o1777, user.bus.marks.len() as Address);
    if argument != 0 && highest < available {
        if right(argument) != 0 {
            answer(user, JOBREL, highest.into())?;
        }
        user.skip_if(true);
    }
    answer(user, accumulator, (available / 1024).into())
}
