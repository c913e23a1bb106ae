//! The channels and CALLIs of revision 1, which had only text files, read and written in order. Recordings of that
//! revision replay with this, so it does not change.

use super::buffers::{DATA, advance, check_header, make_ring};
use super::{Job, User, answer, illegal, load, sixbit_name, store};
use crate::codes::{ascii, sixbit};
use crate::monitor::{Refusal, Served};
use crate::pdp10::bus::Bus;
use crate::pdp10::hosted::END_OF_FILE;
use crate::pdp10::hosted::files::{AT_END, File, Search, is_disk};
use crate::pdp10::opcodes::{CALL, CALLI, CALLI_FUNCTIONS, OPCODES};
use crate::pdp10::saved::job_data::JBREL;
use crate::pdp10::word::{HALF, SIGN, accumulator, code, join, left, right};
use crate::{Address, Word};

// What DEVCHR says. Every device is available, and reads and writes in the two ASCII modes.
const ANY_DEVICE: Word = 0o000_043_000_003;
const TERMINAL: Word = 0o030_010_000_000;
const DISK: Word = 0o200_004_000_000;
/// The left half of a pointer to the last character of a word.
const LAST_CHARACTER: u32 = 0o010_700;
const DATA_WORDS: u32 = 0o200;
const MODE: u32 = 0o17;
const ASCII_LINE_MODE: u32 = 1;
// The bits of CLOSE.
const KEEP_OUTPUT: u32 = 1;
const KEEP_INPUT: u32 = 2;

/// Moves a header to the next buffer, and returns that with the number of data words that it holds.
fn next_buffer(user: User<'_, '_>, header: Address) -> Result<(Address, u32), Refusal> {
    check_header(header)?;
    if right(load(user, header)?) == 0 {
        make_ring(user, header, 0, DATA_WORDS)?;
    }
    let (buffer, words) = advance(user, header)?;
    store(user, header + 1, join(LAST_CHARACTER, buffer + DATA - 1))?;
    Ok((buffer, words))
}

impl Job {
    pub(super) fn call_of_revision_1(&mut self, user: User<'_, '_>, uuo: Word) -> Result<Served, Refusal> {
        if !matches!(code(uuo), CALL | CALLI) {
            return self.use_text_channel(user, uuo).map(|()| Served::Done);
        }
        let function = if code(uuo) == CALL {
            let name = load(user, right(uuo))?;
            CALLI_FUNCTIONS.iter().find(|row| sixbit::pack(row.0.as_bytes()).first() == Some(&name))
        } else {
            CALLI_FUNCTIONS.iter().find(|row| row.1 == right(uuo))
        };
        let name = function.ok_or_else(|| illegal(uuo))?.0;
        let accumulator = accumulator(uuo);
        let argument = user.bus.pointer(accumulator);
        match name {
            "EXIT" | "LOGOUT" => return self.close_channels(user).map(|()| Served::Ended(self.monitor.exit(0))),
            "RESET" => self.release_files()?,
            "CORE" => request_core(user, accumulator, argument)?,
            "DEVCHR" => {
                let unit = match self.files.open.get(&right(argument)).filter(|_| argument < 0o20) {
                    Some(file) => Some(file.path.clone()),
                    None => self.unit_of(&sixbit_name(argument)).ok(),
                };
                let kind = |unit: String| if unit.is_empty() { TERMINAL } else { Word::from(is_disk(&unit)) * DISK };
                answer(user, accumulator, unit.map_or(0, |unit| ANY_DEVICE | kind(unit)))?;
            }
            // GETTAB takes its error return.
            _ => drop(self.simple_call(user, name, accumulator)?),
        }
        Ok(Served::Done)
    }

    /// Performs a call that names a channel in its accumulator field.
    fn use_text_channel(&mut self, user: User<'_, '_>, uuo: Word) -> Result<(), Refusal> {
        let (name, channel, address) = (OPCODES[code(uuo) as usize].1, accumulator(uuo), right(uuo));
        let open = self.files.open.get(&channel).map(|file| (file.status, file.headers));
        match (name, open) {
            ("OPEN", _) => {
                let status = right(load(user, address)?);
                self.open_channel(user, channel, status, address + 1)?;
            }
            ("INIT", _) => {
                self.open_channel(user, channel, address, user.pc)?;
                user.pc = (user.pc + 2) & HALF;
            }
            ("CLOSE", _) => self.close_channel(user, channel, address)?,
            ("RELEAS", _) => self.close_channel(user, channel, 0).and_then(|()| self.release_file(channel))?,
            ("" | "RENAME" | "MTAPE" | "UGETF" | "USETI" | "USETO", _) => return Err(illegal(uuo)),
            (_, None) => return Err(Refusal::Fault(format!("{name} names channel {channel:o}, which is not open"))),
            ("LOOKUP" | "ENTER", _) => self.choose_file(user, channel, address, name == "ENTER")?,
            ("INBUF", Some((_, headers))) => make_ring(user, right(headers), address, DATA_WORDS)?,
            ("OUTBUF", Some((_, headers))) => make_ring(user, left(headers), address, DATA_WORDS)?,
            ("IN" | "INPUT", Some((_, headers))) => {
                let filled = self.fill_buffer(user, channel, right(headers))?;
                user.skip_if(name == "IN" && !filled);
            }
            ("OUT" | "OUTPUT", Some((_, headers))) => self.empty_buffer(user, channel, left(headers))?,
            ("GETSTS", Some((status, _))) => answer(user, address, status.into())?,
            ("STATO" | "STATZ", Some((status, _))) => user.skip_if((status & address == 0) == (name == "STATZ")),
            _ => self.text_file(channel).status = text_mode(address)?,
        }
        Ok(())
    }

    fn text_file(&mut self, channel: u32) -> &mut File {
        self.files.open.entry(channel).or_default()
    }

    /// OPEN and INIT, given the address of the device's name, which the headers' addresses follow.
    fn open_channel(&mut self, user: User<'_, '_>, channel: u32, status: u32, block: Address) -> Result<(), Refusal> {
        let (status, unit) = (text_mode(status)?, self.unit_of(&sixbit_name(load(user, block)?))?);
        let headers = load(user, block + 1)?;
        let is_file = !unit.is_empty() && !is_disk(&unit);
        let input = if is_file && right(headers) != 0 { self.monitor.open_input(unit.as_bytes())? } else { None };
        self.close_channel(user, channel, 0)?;
        let file = self.text_file(channel);
        *file = File::new(unit);
        (file.status, file.headers, file.input) = (status, headers, input);
        for header in [left(headers), right(headers)].into_iter().filter(|&header| header != 0) {
            for (place, word) in (header..).zip([0, join(0o700, 0), 0]) {
                store(user, place, word)?;
            }
        }
        user.skip_if(true);
        Ok(())
    }

    /// LOOKUP and ENTER, with a short block or an extended one. They always succeed on a device that is no disk.
    fn choose_file(&mut self, user: User<'_, '_>, channel: u32, block: Address, enter: bool) -> Result<(), Refusal> {
        let unit = self.text_file(channel).path.clone();
        if is_disk(&unit) {
            let first = load(user, block)?;
            let block = if left(first) == 0 && right(first) >= 3 { block + 2 } else { block };
            let (stem, extension) = (load(user, block)?, left(load(user, block + 1)?));
            let name = format!("{}.{}", sixbit_name(stem), sixbit_name(join(extension, 0)));
            let (path, mut stream) = match self.search(user, &unit, name.trim_end_matches('.'))? {
                Search::Found(path, stream) => (path, Some(stream)),
                Search::Missing(path) => (path, None),
                Search::Unfinished => return Ok(()),
            };
            self.close_channel(user, channel, if enter { KEEP_INPUT } else { KEEP_OUTPUT })?;
            if enter {
                stream.into_iter().try_for_each(|old| self.monitor.close(old))?;
                stream = self.monitor.open_output(path.as_bytes(), false)?;
            }
            let file = self.text_file(channel);
            *if enter { &mut file.output } else { &mut file.input } = stream;
            if stream.is_none() {
                // Error 0: there is no such file, or there can be none.
                return store(user, block + 1, join(extension, 0));
            }
        }
        user.skip_if(true);
        Ok(())
    }

    /// Reads as much as a buffer holds, or from the terminal a line, and says whether there was anything.
    fn fill_buffer(&mut self, user: User<'_, '_>, channel: u32, header: Address) -> Result<bool, Refusal> {
        let from_terminal = self.text_file(channel).is_terminal();
        let mut text = Vec::from_iter(if from_terminal { self.next_character()? } else { self.read_file(channel)? });
        let (buffer, words) = next_buffer(user, header)?;
        while text.len() < 5 * words as usize && !(from_terminal && matches!(text.last(), Some(&b'\n') | None)) {
            let Some(next) = (if from_terminal { self.rest_of_line() } else { self.read_file(channel)? }) else {
                break;
            };
            text.push(next);
        }
        text.pop_if(|last| from_terminal && *last == END_OF_FILE);
        let file = self.text_file(channel);
        file.status = file.status & !AT_END | if text.is_empty() { AT_END } else { 0 };
        let data = ascii::pack(&text);
        answer(user, buffer + DATA - 1, data.len() as Word)?;
        (buffer + DATA..).zip(data).try_for_each(|(address, word)| answer(user, address, word))?;
        answer(user, header + 2, text.len() as Word).map(|()| !text.is_empty())
    }

    /// Writes what has been put in the current buffer, and gives the program an empty one.
    fn empty_buffer(&mut self, user: User<'_, '_>, channel: u32, header: Address) -> Result<(), Refusal> {
        let file = self.text_file(channel);
        if !file.is_terminal() && !is_disk(&file.path) && file.output.is_none() {
            let unit = file.path.clone();
            self.text_file(channel).output = self.monitor.open_output(unit.as_bytes(), false)?;
        }
        self.flush(user, channel, header)?;
        let (buffer, words) = next_buffer(user, header)?;
        (0..words).try_for_each(|word| store(user, buffer + DATA + word, 0))?;
        store(user, header + 2, Word::from(5 * words))
    }

    fn flush(&mut self, user: User<'_, '_>, channel: u32, header: Address) -> Result<(), Refusal> {
        let current = if header == 0 { 0 } else { load(user, header)? };
        if current & SIGN == 0 && current != 0 {
            for address in right(current) + DATA..=right(load(user, header + 1)?) {
                user.bus.observer().separate();
                self.write_file(channel, &ascii::unpack(load(user, address)?))?;
            }
            store(user, header, current | SIGN)?;
            store(user, header + 2, 0)?;
        }
        Ok(())
    }

    fn close_channel(&mut self, user: User<'_, '_>, channel: u32, keep: u32) -> Result<(), Refusal> {
        let header = self.files.open.get(&channel).map_or(0, |file| left(file.headers));
        if keep & KEEP_OUTPUT == 0 {
            self.flush(user, channel, header)?;
        }
        self.close_file(channel, keep & KEEP_INPUT == 0, keep & KEEP_OUTPUT == 0)
    }

    /// What EXIT does to the channels.
    fn close_channels(&mut self, user: User<'_, '_>) -> Result<(), Refusal> {
        (0..0o20).try_for_each(|channel| self.close_channel(user, channel, 0))
    }
}

fn text_mode(status: u32) -> Result<u32, Refusal> {
    match status & MODE {
        0..=ASCII_LINE_MODE => Ok(status),
        mode => Err(Refusal::Fault(format!("Retrace has only the ASCII modes, 0 and 1, and not mode {mode:o}"))),
    }
}

/// CORE. The job has all of storage, so only the record of its size changes.
fn request_core(user: User<'_, '_>, accumulator: Address, argument: Word) -> Result<(), Refusal> {
    let (highest, available) = (right(argument) | 0o1777, user.bus.marks.len() as Address);
    if argument != 0 && highest < available {
        if right(argument) != 0 {
            answer(user, JBREL, highest.into())?;
        }
        user.skip_if(true);
    }
    answer(user, accumulator, (available / 1024).into())
}
