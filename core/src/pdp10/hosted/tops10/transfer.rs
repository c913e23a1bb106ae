//! Input and output on a channel, through buffers or in dump mode.

use super::buffers::{self, DATA};
use super::devices::{Unit, buffer_size};
use super::state::{BLOCK, OpenFile};
use super::{Attempt, Job, Unfinished, User, answer, load, store};
use crate::codes::ascii;
use crate::monitor::Refusal;
use crate::pdp10::bus::Bus;
use crate::pdp10::hosted::END_OF_FILE;
pub(super) use crate::pdp10::hosted::files::AT_END;
use crate::pdp10::word::{HALF, SIGN, left, right};
use crate::{Address, Word};

/// The bit of the status by which a program says that it puts each buffer's word count there itself.
const USER_WORD_COUNT: u32 = 0o20;
// The bits of CLOSE.
pub(super) const KEEP_OUTPUT: u32 = 1;
pub(super) const KEEP_INPUT: u32 = 2;
const DISCARD: u32 = 0o40;
/// The characters that complete a buffer from the terminal.
const BREAKS: [u8; 6] = [b'\n', 0o7, 0o13, 0o14, END_OF_FILE, 0o33];
const MAX_COMMANDS: usize = 1000;

/// The areas that a dump mode's list names. A word is a negated length and an address less one, or else the address
/// at which the list goes on, or zero at its end.
fn dump_areas(user: User<'_, '_>, mut list: Address) -> Result<Vec<(Address, usize)>, Refusal> {
    let mut areas = Vec::new();
    for _ in 0..MAX_COMMANDS {
        match load(user, list)? {
            0 => return Ok(areas),
            jump if left(jump) == 0 => list = right(jump),
            area => {
                areas.push((right(area) + 1, (HALF + 1 - left(area)) as usize));
                list += 1;
            }
        }
    }
    Err(Refusal::Fault(format!("the list of a dump-mode transfer has no end within {MAX_COMMANDS} words")))
}

fn load_all(user: User<'_, '_>, start: Address, count: usize) -> Result<Vec<Word>, Refusal> {
    (start..).take(count).map(|address| load(user, address)).collect()
}

fn no_file(number: u32, purpose: &str, call: &str) -> Refusal {
    Refusal::Fault(format!("channel {number:o} has no file open for {purpose}, since no {call} has succeeded"))
}

impl Job {
    /// IN and INPUT. Says whether all went well.
    pub(super) fn input(&mut self, user: User<'_, '_>, number: u32, address: Address) -> Attempt<bool> {
        let channel = self.channel(number);
        let (unit, header) = (Unit::of(&channel.unit), channel.input_header);
        if unit == Unit::File && channel.input.is_none() {
            let path = channel.unit.clone();
            let bytes = self.fetch(&path)?.ok_or_else(|| Refusal::Fault(format!("{path} has no file to read")))?;
            self.channel(number).input = Some(self.open_file(path, &bytes)?);
        }
        let is_complete = if self.channel(number).is_dump() {
            let mut is_complete = true;
            for (start, count) in dump_areas(user, address)? {
                let words = self.read_blocks(number, count)?;
                is_complete &= words.len().div_ceil(BLOCK) == count.div_ceil(BLOCK);
                let last = count.min(words.len().next_multiple_of(BLOCK));
                (0..last).try_for_each(|at| answer(user, start + at as Address, *words.get(at).unwrap_or(&0)))?;
            }
            is_complete
        } else {
            buffers::check_header(header)?;
            let first =
                if unit == Unit::Terminal { Some(self.next_character()?.ok_or(Unfinished::NoInput)?) } else { None };
            self.fill_next_buffer(user, number, address, first)?
        };
        let channel = self.channel(number);
        channel.status = channel.status & !AT_END | if is_complete { 0 } else { AT_END };
        Ok(is_complete)
    }

    /// Reads a block, or the line that starts with a character that has been typed. Says whether there was anything.
    fn fill_next_buffer(&mut self, user: User<'_, '_>, number: u32, ring: Address, typed: Option<u8>) -> Attempt<bool> {
        let header = self.channel(number).input_header;
        if let Some(emptied) = buffers::current(user, header)? {
            buffers::mark(user, emptied, false)?;
        }
        let (buffer, room) = self.next_buffer(user, number, header, ring)?;
        let words = match typed {
            Some(first) => ascii::pack(&self.typed_line(first, 5 * room as usize)),
            None => self.read_blocks(number, (room as usize).min(BLOCK))?,
        };
        let channel = self.channel(number);
        let in_a_word = buffers::point(user, header, buffer, channel.byte_size())?;
        // The nulls that fill the last word of a text are not counted.
        let last = words.last().filter(|_| channel.is_text() && in_a_word == 5).map(|&word| ascii::unpack(word));
        let padding = last.map_or(0, |last| last[1..].iter().rev().take_while(|&&byte| byte == 0).count());
        buffers::mark(user, buffer, !words.is_empty())?;
        store(user, buffer.wrapping_sub(1), channel.status.into())?;
        answer(user, buffer + DATA - 1, words.len() as Word)?;
        let filled = if words.is_empty() { 0 } else { room as usize };
        (0..filled).try_for_each(|at| answer(user, buffer + DATA + at as Address, *words.get(at).unwrap_or(&0)))?;
        answer(user, header + 2, (words.len() * in_a_word as usize - padding) as Word)?;
        Ok(!words.is_empty())
    }

    fn typed_line(&mut self, first: u8, room: usize) -> Vec<u8> {
        let mut text = vec![first];
        while text.len() < room && !text.last().is_some_and(|last| BREAKS.contains(last)) {
            let Some(next) = self.rest_of_line() else { break };
            text.push(next);
        }
        text.pop_if(|last| *last == END_OF_FILE);
        text.truncate(room);
        text
    }

    /// Moves to the next buffer, or to the one that the call names. A ring is made if there is none.
    fn next_buffer(
        &mut self,
        user: User<'_, '_>,
        number: u32,
        header: Address,
        named: Address,
    ) -> Result<(Address, u32), Refusal> {
        if named != 0 {
            store(user, header, SIGN | Word::from(named))?;
        } else if right(load(user, header)?) == 0 {
            self.make_buffers(user, number, header, 0)?;
        }
        buffers::advance(user, header)
    }

    /// INBUF and OUTBUF.
    pub(super) fn make_buffers(
        &mut self,
        user: User<'_, '_>,
        number: u32,
        header: Address,
        count: u32,
    ) -> Result<(), Refusal> {
        buffers::check_header(header)?;
        buffers::make_ring(user, header, count, buffer_size(self.channel(number).device))?;
        self.cover_buffers(user)
    }

    /// Up to `count` words. The next transfer starts at the next block.
    fn read_blocks(&mut self, number: u32, count: usize) -> Result<Vec<Word>, Refusal> {
        let channel = self.channel(number);
        let unit = Unit::of(&channel.unit);
        let Some(file) = channel.file_to_read() else {
            return if unit == Unit::Disk { Err(no_file(number, "reading", "LOOKUP")) } else { Ok(Vec::new()) };
        };
        file.check_content()?;
        let words = file.content.read(file.position, count);
        file.position += if unit == Unit::Disk { words.len().next_multiple_of(BLOCK) } else { words.len() };
        Ok(words)
    }

    fn write_blocks(&mut self, number: u32, words: &[Word]) -> Result<(), Refusal> {
        self.check_room(words.len() + BLOCK)?;
        let channel = self.channel(number);
        let (unit, is_text) = (Unit::of(&channel.unit), channel.is_text());
        if unit == Unit::File && channel.output.is_none() {
            channel.output = Some(OpenFile { path: channel.unit.clone(), is_text, ..OpenFile::default() });
        }
        match (unit, &mut channel.output) {
            (Unit::Terminal, _) if is_text => self.type_out(words.iter().flat_map(|&word| ascii::unpack(word))),
            (Unit::Terminal, _) => self.type_out(words.iter().map(|&word| word as u8)),
            (Unit::Null, _) => {}
            (_, None) => return Err(no_file(number, "writing", "ENTER")),
            (_, Some(file)) => {
                let whole = if unit == Unit::Disk { words.len().next_multiple_of(BLOCK) } else { words.len() };
                // The rest of a block that is written again is cleared.
                let mut words = words.to_vec();
                words.resize(words.len().max(whole.min(file.content.len().saturating_sub(file.position))), 0);
                file.content.write(file.position, &words);
                file.position += whole;
                file.is_text &= is_text;
            }
        }
        Ok(())
    }

    /// OUT and OUTPUT. The first on a ring only gives the program a buffer.
    pub(super) fn output(&mut self, user: User<'_, '_>, number: u32, address: Address) -> Result<(), Refusal> {
        let channel = self.channel(number);
        let (header, byte_size) = (channel.output_header, channel.byte_size());
        if channel.is_dump() {
            let areas = dump_areas(user, address)?;
            self.check_room(areas.iter().map(|area| area.1).sum())?;
            return areas
                .into_iter()
                .try_for_each(|(at, count)| self.write_blocks(number, &load_all(user, at, count)?));
        }
        buffers::check_header(header)?;
        self.write_buffer(user, number)?;
        user.bus.observer().separate();
        let (buffer, room) = self.next_buffer(user, number, header, address)?;
        (0..room).try_for_each(|word| store(user, buffer + DATA + word, 0))?;
        store(user, buffer + DATA - 1, 0)?;
        let in_a_word = buffers::point(user, header, buffer, byte_size)?;
        store(user, header + 2, Word::from(room * in_a_word))
    }

    fn write_buffer(&mut self, user: User<'_, '_>, number: u32) -> Result<(), Refusal> {
        let channel = self.channel(number);
        let header = channel.output_header;
        let Some(buffer) = buffers::current(user, header)?.filter(|_| !channel.is_dump()) else { return Ok(()) };
        let count = match channel.status & USER_WORD_COUNT {
            0 => right(load(user, header + 1)?).saturating_sub(buffer + DATA - 1),
            _ => right(load(user, buffer + DATA - 1)?),
        };
        let room = (left(load(user, buffer)?) & HALF >> 1).saturating_sub(1);
        if Unit::of(&channel.unit) == Unit::Terminal {
            // Each word is a transfer of its own, so that `why` can tell where a character came from.
            return (buffer + DATA..).take(count.min(room) as usize).try_for_each(|address| {
                user.bus.observer().separate();
                self.write_blocks(number, &[load(user, address)?])
            });
        }
        let words = load_all(user, buffer + DATA, count.min(room) as usize)?;
        if words.is_empty() { Ok(()) } else { self.write_blocks(number, &words) }
    }

    /// USETI and USETO. Blocks count from 1. To USETI, -1 is the end of the file; to USETO, the last block used.
    pub(super) fn choose_block(&mut self, number: u32, block: u32, is_output: bool) -> Result<(), Refusal> {
        let channel = self.channel(number);
        if Unit::of(&channel.unit) != Unit::Disk {
            return Ok(());
        }
        let (input, output) = (channel.input.as_mut(), channel.output.as_mut());
        let file = if is_output { output.or(input) } else { input.or(output) };
        let file = file.ok_or_else(|| no_file(number, "random access", "LOOKUP or ENTER"))?;
        let end = file.content.len().next_multiple_of(BLOCK);
        let wanted = match block {
            HALF if is_output => file.position.saturating_sub(BLOCK),
            HALF => end,
            block => block.saturating_sub(1) as usize * BLOCK,
        };
        file.position = wanted.min(end);
        channel.status = channel.status & !AT_END | if !is_output && wanted >= end { AT_END } else { 0 };
        if is_output && wanted > end && channel.output.is_some() {
            self.check_room(wanted - end + BLOCK)?;
            self.write_blocks(number, &vec![0; wanted - end])?;
        }
        Ok(())
    }

    /// CLOSE, with the bits of its address.
    pub(super) fn close(&mut self, user: User<'_, '_>, number: u32, bits: u32) -> Result<(), Refusal> {
        if !self.tops10.channels.contains_key(&number) {
            return Ok(());
        }
        if bits & KEEP_INPUT == 0 {
            let channel = self.channel(number);
            (channel.input, channel.is_updating, channel.status) = (None, false, channel.status & !AT_END);
            if !channel.is_dump() {
                buffers::rewind(user, channel.input_header)?;
            }
        }
        if bits & KEEP_OUTPUT == 0 {
            let channel = self.channel(number);
            if Unit::of(&channel.unit) != Unit::Disk || channel.output.is_some() {
                self.write_buffer(user, number)?;
            }
            let channel = self.channel(number);
            if !channel.is_dump() {
                buffers::rewind(user, channel.output_header)?;
            }
            let file = channel.output.take();
            if std::mem::take(&mut channel.is_updating) {
                channel.input.clone_from(&file);
            }
            file.filter(|_| bits & DISCARD == 0).map_or(Ok(()), |file| self.store_file(&file))?;
        }
        Ok(())
    }
}
