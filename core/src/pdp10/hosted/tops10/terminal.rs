//! TTCALL.

use super::{Job, User, answer, illegal, load, sixbit_name};
use crate::codes::ascii;
use crate::monitor::{Refusal, Served};
use crate::pdp10::word::{HALF, accumulator, right};
use crate::{Address, Correction, Word};

/// What GETLCH says: line 0 has tabs and small letters.
const LINE: Word = 0o000_030_200_000;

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
            0o6 if self.monitor.revision.has(Correction::Tops10Programs) => answer(user, address, LINE)?,
            0o6 => answer(user, address, 0)?,
            // SKPINC and SKPINL
            0o13 | 0o14 => user.skip_if(self.input_ready()?),
            // RESCAN, which skips on request when there is no command to read again
            0o10 => user.skip_if(!self.rescan_command() && address & 1 != 0),
            // CLRBFI
            0o11 => self.clear_input_buffer(),
            // SETLCH and CLRBFO have nothing to act on
            0o2 | 0o5 | 0o7 | 0o12 => {}
            _ => return Err(illegal(uuo)),
        }
        Ok(Served::Done)
    }

    pub(super) fn type_string(&mut self, user: User<'_, '_>, start: Address) -> Result<(), Refusal> {
        for address in start..=HALF {
            let characters = ascii::unpack(load(user, address)?);
            self.type_out(characters.into_iter().take_while(|&character| character != 0));
            if characters.contains(&0) {
                break;
            }
        }
        Ok(())
    }

    /// Has the command that ran the program read again, if there were words after `--`.
    fn rescan_command(&mut self) -> bool {
        let arguments = self.monitor.arguments().join(&b' ');
        if arguments.is_empty() || !self.monitor.revision.has(Correction::Tops10Programs) {
            return false;
        }
        let name = Some(sixbit_name(self.program_name())).filter(|name| !name.is_empty());
        let line = [name.as_deref().unwrap_or("PROGRAM").as_bytes(), b" ", &arguments, b"\r\n"].concat();
        self.keyboard.unread = line.into_iter().rev().map(ascii::encode).collect();
        true
    }
}
