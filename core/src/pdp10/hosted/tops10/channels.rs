//! The calls that name a channel, and `FILOP.`, which does the same things from a block of arguments.

use super::devices::Unit;
use super::disk::{ALREADY_EXISTS, NO_SUCH_DEVICE, NOT_FOUND, NameBlock, Outcome};
use super::state::{BLOCK, CHANNELS, Channel};
use super::{Attempt, Job, User, answer, illegal, load, sixbit_name, store, succeed};
use crate::monitor::Refusal;
use crate::pdp10::opcodes::OPCODES;
use crate::pdp10::word::{HALF, accumulator, code, join, left, right};
use crate::{Address, Word};

// The functions of FILOP. that open a channel.
const READ: u32 = 1;
const CREATE: u32 = 2;
const WRITE: u32 = 3;
const UPDATE: u32 = 4;
const SHARED_UPDATE: u32 = 5;
const APPEND: u32 = 6;
const RENAME: u32 = 0o13;
const DELETE: u32 = 0o14;
/// The bit by which FILOP. is asked to choose the channel.
const ASSIGN_CHANNEL: u32 = 0o200_000;
const NO_FREE_CHANNEL: u32 = 0o37;

fn not_open(call: &str, number: u32) -> Refusal {
    Refusal::Fault(format!("{call} names channel {number:o}, which is not open"))
}

impl Job {
    pub(super) fn channel(&mut self, number: u32) -> &mut Channel {
        self.tops10.channels.entry(number).or_default()
    }

    /// Performs a call that names a channel in its accumulator field.
    pub(super) fn use_channel(&mut self, user: User<'_, '_>, uuo: Word) -> Attempt<()> {
        let (name, number, address) = (OPCODES[code(uuo) as usize].1, accumulator(uuo), right(uuo));
        match name {
            "" => return Err(illegal(uuo).into()),
            "OPEN" | "INIT" => {
                let (status, block) =
                    if name == "OPEN" { (right(load(user, address)?), address + 1) } else { (address, user.pc) };
                let is_open = self.open(user, number, status, block)?;
                user.pc = (user.pc + if name == "INIT" { 2 } else { 0 }) & HALF;
                user.skip_if(is_open);
            }
            "CLOSE" => self.close(user, number, address)?,
            "RELEAS" => self.release(user, number)?,
            _ if !self.tops10.channels.contains_key(&number) => return Err(not_open(name, number).into()),
            "LOOKUP" | "ENTER" | "RENAME" => {
                let block = NameBlock::read(user, address)?;
                let outcome = match name {
                    "LOOKUP" => self.look_up(user, number, &block)?,
                    "ENTER" => self.enter(user, number, &block)?,
                    _ => self.rename(user, number, Some(&block))?,
                };
                block.report(user, outcome)?;
            }
            "INBUF" | "OUTBUF" => {
                let channel = self.channel(number);
                let header = if name == "INBUF" { channel.input_header } else { channel.output_header };
                self.make_buffers(user, number, header, address)?;
            }
            "IN" | "INPUT" => {
                let is_complete = self.input(user, number, address)?;
                user.skip_if(name == "IN" && !is_complete);
            }
            "OUT" | "OUTPUT" => self.output(user, number, address)?,
            "USETI" | "USETO" => self.choose_block(number, address, name == "USETO")?,
            "GETSTS" => answer(user, address, self.channel(number).status.into())?,
            "SETSTS" => self.channel(number).status = address,
            "STATO" | "STATZ" => user.skip_if((self.channel(number).status & address == 0) == (name == "STATZ")),
            "UGETF" => {
                let length = self.channel(number).output.as_ref().map_or(0, |file| file.content.len());
                answer(user, address, length.div_ceil(BLOCK) as Word + 1)?;
            }
            // MTAPE means nothing to a disk or a terminal. An attached file can be rewound.
            _ => match (Unit::of(&self.channel(number).unit), address) {
                (Unit::File, 1 | 0o11) => self.close(user, number, 0)?,
                (Unit::File, 2 | 4..=7 | 0o10 | 0o16 | 0o17) => return Err(illegal(uuo).into()),
                _ => {}
            },
        }
        Ok(())
    }

    /// The unit behind a device that is to be opened. A saved program is told if there is none, since its user may
    /// only have mistyped the name. The author of any other is better served by the option that is missing.
    pub(super) fn unit_to_open(&self, device: Word) -> Result<Option<String>, Refusal> {
        self.unit_behind(device).map(Some).or_else(|refusal| self.saved_name().map(|_| None).ok_or(refusal))
    }

    /// OPEN and INIT, given the address of the device's name, which the headers' addresses follow.
    fn open(&mut self, user: User<'_, '_>, number: u32, status: u32, block: Address) -> Result<bool, Refusal> {
        let (device, headers) = (load(user, block)?, load(user, block + 1)?);
        self.release(user, number)?;
        let Some(unit) = self.unit_to_open(device)? else { return Ok(false) };
        let (output_header, input_header) = (left(headers), right(headers));
        let channel = Channel { device, unit, status, output_header, input_header, ..Channel::default() };
        if channel.is_dump() && Unit::of(&channel.unit) == Unit::Terminal {
            let (device, mode) = (sixbit_name(device), channel.mode());
            return Err(Refusal::Fault(format!("{device} is the terminal, which has no mode {mode:o}")));
        }
        for header in [output_header, input_header].into_iter().filter(|&header| header != 0 && !channel.is_dump()) {
            let words = [0, join(channel.byte_size() << 6, 0), 0];
            (header..).zip(words).try_for_each(|(place, word)| store(user, place, word))?;
        }
        self.tops10.channels.insert(number, channel);
        Ok(true)
    }

    pub(super) fn release(&mut self, user: User<'_, '_>, number: u32) -> Result<(), Refusal> {
        self.close(user, number, 0)?;
        self.tops10.channels.remove(&number);
        Ok(())
    }

    /// `FILOP.`, whose block holds the channel and the function, the three words of OPEN, the numbers of buffers, and
    /// the addresses of the blocks for RENAME and LOOKUP.
    pub(super) fn file_operation(&mut self, user: User<'_, '_>, uuo: Word) -> Attempt<()> {
        let (at, pointer) = (accumulator(uuo), load(user, accumulator(uuo))?);
        let (block, mut words) = (right(pointer), [0; 6]);
        for (address, word) in (block..).zip(&mut words).take(left(pointer) as usize) {
            *word = load(user, address)?;
        }
        let (function, number, argument) = (right(words[0]), left(words[0]) & 0o777, right(words[1]));
        let is_open = self.tops10.channels.contains_key(&number);
        let outcome = match function {
            RENAME | DELETE if is_open && right(words[5]) == 0 && left(words[0]) & ASSIGN_CHANNEL == 0 => {
                let new = (function == RENAME).then(|| NameBlock::read(user, left(words[5]))).transpose()?;
                self.rename(user, number, new.as_ref())?
            }
            READ..=APPEND | RENAME | DELETE => self.open_with_file(user, block, words)?,
            0o7 => self.close(user, number, argument).map(Ok)?,
            0o23 => self.release(user, number).map(Ok)?,
            _ if !is_open => return Err(not_open("FILOP.", number).into()),
            // A checkpoint, a wait and a seek have nothing to do.
            0o10 | 0o22 | 0o24 | 0o25 => Ok(()),
            0o11 | 0o12 => self.choose_block(number, argument, function == 0o12).map(Ok)?,
            0o17 if self.input(user, number, argument)? => Ok(()),
            0o17 => Err(self.channel(number).status),
            0o20 => self.output(user, number, argument).map(Ok)?,
            0o21 => {
                self.channel(number).status = argument;
                Ok(())
            }
            _ => return Err(Refusal::Fault(format!("Retrace does not provide function {function:o} of FILOP.")).into()),
        };
        let status = self.tops10.channels.get(&number).map_or(0, |channel| channel.status);
        match outcome {
            Ok(()) => Ok(succeed(user, at, status.into())?),
            Err(code) => Ok(answer(user, at, code.into())?),
        }
    }

    fn open_with_file(&mut self, user: User<'_, '_>, block: Address, words: [Word; 6]) -> Attempt<Outcome> {
        let [first, status, device, _, buffers, names] = words;
        let function = right(first);
        let free = || (0o20..CHANNELS).find(|number| !self.tops10.channels.contains_key(number));
        let number = if left(first) & ASSIGN_CHANNEL == 0 { Some(left(first) & 0o777) } else { free() };
        let Some(number) = number.filter(|&number| number < CHANNELS) else { return Ok(Err(NO_FREE_CHANNEL)) };
        let Some(unit) = self.unit_to_open(device)? else { return Ok(Err(NO_SUCH_DEVICE)) };
        let old = (right(names) != 0).then(|| NameBlock::read(user, right(names))).transpose()?;
        let new = (function == RENAME).then(|| NameBlock::read(user, left(names))).transpose()?;
        // The file that this channel is writing may be the one that is wanted, and the host is asked before any more
        // is changed.
        if self.tops10.channels.get(&number).is_some_and(|channel| channel.output.is_some()) {
            self.release(user, number)?;
            return Err(super::Unfinished::Again);
        }
        let found = old.as_ref().map(|old| self.find_named(&unit, old)).transpose()?.flatten();
        new.as_ref().map(|new| self.find_named(&unit, new)).transpose()?;
        let exists = found.is_some_and(|(_, content)| content.is_some());
        self.open(user, number, right(status), block + 2)?;
        store(user, block, join(left(first) & !(ASSIGN_CHANNEL | 0o777) | number, function))?;
        let outcome = match (&old, function) {
            (None, _) if Unit::of(&unit) == Unit::Disk => Err(NOT_FOUND),
            (None, _) => Ok(()),
            (Some(_), CREATE) if exists => Err(ALREADY_EXISTS),
            (Some(old), READ) => self.look_up(user, number, old)?,
            (Some(old), CREATE | WRITE) => self.enter(user, number, old)?,
            (Some(old), UPDATE | SHARED_UPDATE | APPEND) => {
                self.look_up(user, number, old)?.ok();
                self.enter(user, number, old)?
            }
            (Some(old), _) => match self.look_up(user, number, old)? {
                Ok(()) => self.rename(user, number, new.as_ref())?,
                failure => failure,
            },
        };
        if outcome.is_ok() && function == APPEND {
            self.choose_block(number, HALF, false)?;
            self.channel(number).status = right(status);
        }
        let channel = self.channel(number);
        let rings = [(channel.input_header, right(buffers)), (channel.output_header, left(buffers))];
        for (header, count) in rings.into_iter().filter(|&(header, count)| header != 0 && count != 0) {
            self.make_buffers(user, number, header, if count == HALF { 0 } else { count })?;
        }
        Ok(outcome)
    }
}
