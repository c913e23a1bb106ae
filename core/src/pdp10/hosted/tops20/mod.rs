//! The JSYS calls with which TOPS-20 programs use the terminal, strings and text files.

mod jfns;
mod numbers;
mod strings;
mod time;

use super::{Job, User, answer, bad_address, illegal, sleep, store};
use crate::monitor::{Refusal, Served};
use crate::pdp10::MICROSECONDS_A_STEP;
use crate::pdp10::bus::Bus;
use crate::pdp10::opcodes::JSYS_FUNCTIONS;
use crate::pdp10::word::{HALF, SIGN, join, left, right};
use crate::{Address, Word};
use strings::{Designator, asciz};

/// The left halves of ERJMP and ERCAL, one of which may follow a call to catch its failure.
const ERJMP: u32 = 0o320_700;
const ERCAL: u32 = 0o320_740;
const STACK: Address = 0o17;
const THIS_PROCESS: u32 = 0o400_000;
const MAX_SLEEP_MILLISECONDS: Word = 60 * 60 * 1000;

/// Why a call failed: TOPS-20's number for it, and a message.
type Error = (u32, &'static str);

const NO_FREE_JFN: Error = (0o600_057, "No JFN is free");
const NO_SUCH_FILE: Error = (0o600_104, "There is no such file");
const NO_NAME: Error = (0o600_115, "The file's name is missing");
const ALREADY_OPEN: Error = (0o600_120, "The file is open already");
const NOT_A_JFN: Error = (0o600_152, "That is not a JFN");
const END_OF_FILE_REACHED: Error = (0o600_220, "The file has ended");
const BAD_RADIX: Error = (0o600_407, "The radix must be from 2 to 36");
const TOO_WIDE: Error = (0o600_410, "The number does not fit its columns");
const NO_NUMBER: Error = (0o600_415, "That is not a number");
const TOO_LARGE: Error = (0o600_416, "The number is too large");
const BAD_DATE: Error = (0o600_470, "There is no such date");
const ERRORS: [Error; 11] = [
    NO_FREE_JFN,
    NO_SUCH_FILE,
    NO_NAME,
    ALREADY_OPEN,
    NOT_A_JFN,
    END_OF_FILE_REACHED,
    BAD_RADIX,
    TOO_WIDE,
    NO_NUMBER,
    TOO_LARGE,
    BAD_DATE,
];

/// Leaves a call that skips when it succeeds.
fn skip(user: User<'_, '_>) -> Result<(), Refusal> {
    user.skip_if(true);
    Ok(())
}

impl Job {
    pub(super) fn jsys(&mut self, user: User<'_, '_>, call: Word) -> Result<Served, Refusal> {
        let name = JSYS_FUNCTIONS.iter().find(|row| row.1 == right(call)).ok_or_else(|| illegal(call))?.0;
        let input_is_over = self.told_of_end && (name == "RDTTY" || self.designator(user) == Designator::Terminal);
        match name {
            "HALTF" => return Ok(Served::Ended(self.monitor.exit(0))),
            "PBIN" => return self.give_character(user, 1),
            "BIN" => return self.byte_in(user),
            "NIN" | "FLIN" | "SIN" | "RDTTY" if input_is_over => return Ok(self.end_for_lack_of_input()),
            "NIN" => self.number_in(user)?,
            "FLIN" => self.floating_in(user)?,
            "SIN" => self.string_in(user)?,
            "RDTTY" => self.read_line(user)?,
            "BKJFN" => self.back_up(user)?,
            "RSCAN" => self.rescan(user)?,
            "SIBE" => user.skip_if(!self.input_ready()?),
            "PBOUT" => self.type_out([user.accumulator(1) as u8]),
            "BOUT" => {
                let character = user.accumulator(2) as u8;
                self.send(user, &[character], false)?;
            }
            "PSOUT" => self.type_out(asciz(user, 1)?),
            "ESOUT" => {
                self.type_out([b"\n?".to_vec(), asciz(user, 1)?].concat());
                self.clear_input_buffer();
            }
            "CFIBF" if self.designator(user) == Designator::Terminal => self.clear_input_buffer(),
            "SOUT" => self.string_out(user)?,
            "NOUT" => self.number_out(user)?,
            "FLOUT" => self.floating_out(user)?,
            "RESET" => self.release_files()?,
            "GTJFN" => self.get_jfn(user)?,
            "OPENF" => self.open_jfn(user)?,
            "CLOSF" | "RLJFN" => self.close_jfn(user)?,
            "GTSTS" => self.jfn_status(user)?,
            "JFNS" => self.name_jfn(user)?,
            "GETER" => answer(user, 2, join(THIS_PROCESS, self.last_error))?,
            "ERSTR" => self.explain_error(user)?,
            "DISMS" => sleep(user, user.bus.pointer(1).min(MAX_SLEEP_MILLISECONDS)),
            "TIME" | "RUNTM" => {
                answer(user, 1, user.bus.devices.time * MICROSECONDS_A_STEP / 1000 % SIGN)?;
                answer(user, 2, 1000)?;
            }
            "GTAD" => self.now(user).and_then(|now| answer(user, 1, now))?,
            "ODTIM" => self.time_out(user)?,
            "ODCNV" => self.split_time(user)?,
            "IDCNV" => self.join_time(user)?,
            "RFMOD" => answer(user, 2, 0)?,
            "RFCOC" => [2, 3].into_iter().try_for_each(|accumulator| answer(user, accumulator, 0))?,
            // The rest set the terminal's modes or act on its output buffer, and it has neither.
            _ => {}
        }
        Ok(Served::Done)
    }

    /// Leaves a call that has failed, through an ERJMP or ERCAL if one follows. Some calls give the error's number.
    fn refuse(&mut self, user: User<'_, '_>, (number, _): Error, accumulator: Option<Address>) -> Result<(), Refusal> {
        self.last_error = number;
        accumulator.into_iter().try_for_each(|accumulator| answer(user, accumulator, number.into()))?;
        let next = user.bus.fetch(user.pc).map_err(bad_address)?;
        if matches!(left(next) & !0o37, ERJMP | ERCAL) {
            let handler = user.operands(next).map_err(bad_address)?.address;
            if left(next) & !0o37 == ERCAL {
                let pointer = join(left(user.bus.pointer(STACK)) + 1, right(user.bus.pointer(STACK)) + 1);
                store(user, right(pointer), join(user.flags, user.pc + 1))?;
                store(user, STACK, pointer)?;
            }
            user.pc = handler;
        }
        Ok(())
    }

    /// ERSTR, for the error in accumulator 2 or, if that is -1, the last. It skips twice if it knows the error.
    fn explain_error(&mut self, user: User<'_, '_>) -> Result<(), Refusal> {
        let number = Some(right(user.accumulator(2))).filter(|&number| number != HALF).unwrap_or(self.last_error);
        let Some((_, message)) = ERRORS.iter().find(|error| error.0 == number) else { return Ok(()) };
        self.send(user, message.as_bytes(), true)?;
        skip(user).and_then(|()| skip(user))
    }
}
