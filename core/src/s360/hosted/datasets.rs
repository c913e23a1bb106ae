//! Sequential data sets, as OS/360's queued access method shows them to a program.
//!
//! Register 1 holds the address of a data control block, which keeps all the state of an open data set.

use super::Host;
use super::assist::{controlled_line, fetch_record, punched};
use super::records::{LINE_END, has_binary_fields, self_ended_lines};
use crate::codes::ebcdic::{self, BLANK};
use crate::monitor::{Refusal, Stream};
use crate::s360::execute::{Break, Checked, Execution};
use crate::s360::keys::Access;
use crate::s360::memory::Area;
use crate::s360::{ADDRESS_MASK, Dialect};
use crate::{Address, Correction};

/// Offsets in the block. The first four are the monitor's own, and the others are where OS/360 has them.
const STREAM: usize = 0;
const BUFFER: usize = 4;
/// A file of DOS/360 is defined for one direction, and may have an area in which all its records stand.
const FIXED_AREA: usize = 8;
const ONLY_FOR_OUTPUT: usize = 12;
/// Whether the records are always text, as z390's formats FT and VT are.
const ONLY_TEXT: usize = 13;
/// Whether EODAD gets a return address even under z390, as it does in today's release.
const ALWAYS_LINKS: usize = 14;
/// Where PC/370 has the flag that asks for text. It has no use for a fixed area.
const PERSONAL_FLAGS: usize = 10;
const END_OF_DATA: usize = 32;
const RECORD_FORMAT: usize = 36;
const DD_NAME: usize = 40;
const FLAGS: usize = 48;
const RECORD_LENGTH: usize = 82;
const BLOCK_LENGTH: u32 = 96;

const VARYING: u8 = 0x40;
const CARRIAGE_CONTROL: u8 = 0x04;

const TRANSLATED: u8 = 0x08;

const WRITING: u8 = 0x80;
const OPEN: u8 = 0x10;
/// It is being read as bytes, and not as lines.
const BINARY: u8 = 0x02;
/// A PUT in locate mode has handed out the buffer, which is written by the next PUT or by CLOSE.
const BUFFER_IN_USE: u8 = 0x01;

/// What register 0 holds for OPEN.
pub(super) const FOR_INPUT: u32 = 0;
pub(super) const FOR_OUTPUT: u32 = 1;
const FOR_EXTENDING: u32 = 2;

const CARD: u32 = 80;
const PRINT_LINE: u32 = 133;
/// The word before a record of varying length, whose first half counts the whole.
const DESCRIPTOR: u32 = 4;

/// A copy of a data control block.
struct Block {
    address: Address,
    bytes: Vec<u8>,
}

impl Block {
    fn at_register_1(execution: &mut Execution<'_>) -> Checked<Self> {
        let area = Area { address: execution.cpu.general[1] & ADDRESS_MASK, length: BLOCK_LENGTH };
        execution.check(Access::Store, area)?;
        Ok(Self { address: area.address, bytes: fetch_record(execution, area)? })
    }

    fn field(&self, offset: usize, length: usize) -> u32 {
        self.bytes[offset..offset + length].iter().fold(0, |number, &byte| number << 8 | u32::from(byte))
    }

    fn address_in(&self, offset: usize) -> Option<Address> {
        Some(self.field(offset, 4) & ADDRESS_MASK).filter(|&address| address != 0)
    }

    /// Where move mode's record is.
    fn area(&self, execution: &Execution<'_>) -> Address {
        self.address_in(FIXED_AREA)
            .filter(|_| !execution.follows(Dialect::Pc370))
            .unwrap_or(execution.cpu.general[0] & ADDRESS_MASK)
    }

    fn has(&self, offset: usize, bits: u8) -> bool {
        self.bytes[offset] & bits != 0
    }

    fn stream(&self) -> Stream {
        Stream(self.field(STREAM, 4) as usize)
    }

    fn name(&self) -> String {
        dd_name(&self.bytes[DD_NAME..FLAGS])
    }

    fn record_length(&self) -> u32 {
        match self.field(RECORD_LENGTH, 2) {
            0 if self.has(RECORD_FORMAT, CARRIAGE_CONTROL) => PRINT_LINE,
            0 => CARD,
            length => length,
        }
    }

    fn store(&self, execution: &mut Execution<'_>, offset: usize, bytes: &[u8]) -> Checked {
        execution.store_field((self.address + offset as u32) & ADDRESS_MASK, bytes)
    }
}

pub(super) fn dd_name(field: &[u8]) -> String {
    let characters = field.iter().filter_map(|&code| ebcdic::graphic(code));
    characters.map(char::from).collect::<String>().trim_end().to_owned()
}

impl Host {
    pub(super) fn refused(&mut self, refusal: Refusal) -> Break {
        Break::Monitor(self.monitor.refuse(refusal))
    }

    /// A DD name is a unit. One with nothing behind it stands for standard input or output.
    pub(super) fn open_unit(&mut self, name: &str, direction: u32) -> Result<Option<Stream>, Break> {
        let opened = match (self.monitor.is_attached(name), direction) {
            (false, FOR_INPUT) => Ok(Some(Stream::INPUT)),
            (false, _) => Ok(Some(Stream::OUTPUT)),
            (true, FOR_INPUT) => self.monitor.open_input(name.as_bytes()),
            (true, _) => self.monitor.open_output(name.as_bytes(), direction == FOR_EXTENDING),
        };
        opened.map_err(|refusal| self.refused(refusal))
    }

    /// What has been written reaches the host now, however the run may end.
    pub(super) fn close_stream(&mut self, stream: Stream) -> Result<(), Break> {
        self.monitor.close(stream).map_err(|refusal| self.refused(refusal))?;
        self.monitor.commit();
        Ok(())
    }

    /// A line without its end, unless the data is over.
    pub(super) fn next_record(&mut self, stream: Stream) -> Result<Option<Vec<u8>>, Break> {
        let record = |line: &[u8]| (!line.is_empty()).then(|| line.strip_suffix(b"\n").unwrap_or(line).to_vec());
        self.monitor.read(stream, usize::MAX).map(record).map_err(|refusal| self.refused(refusal))
    }

    pub(super) fn open(&mut self, execution: &mut Execution<'_>) -> Result<(), Break> {
        let block = Block::at_register_1(execution)?;
        let direction = if block.has(ONLY_FOR_OUTPUT, 1) { FOR_OUTPUT } else { execution.cpu.general[0] };
        if block.has(FLAGS, OPEN) {
            return Ok(());
        }
        let name = block.name();
        let records = match direction {
            _ if !self.monitor.revision.has(Correction::BinaryDataSets) => Ok(None),
            FOR_INPUT => self.monitor.open_binary_records(&name),
            _ => self.monitor.open_records(&name, direction == FOR_EXTENDING),
        };
        let records = records.map_err(|refusal| self.refused(refusal))?;
        let Some(Stream(stream)) = (if records.is_some() { records } else { self.open_unit(&name, direction)? }) else {
            let cause = match direction {
                FOR_INPUT if self.monitor.revision.has(Correction::BinaryDataSets) => {
                    format!("its file does not exist: {}", self.monitor.file_name(&name))
                }
                FOR_INPUT => "its file does not exist".to_owned(),
                _ => "it can only be read".to_owned(),
            };
            return self.fail(format!("ABEND S013: the data set {name} cannot be opened, because {cause}"));
        };
        block.store(execution, STREAM, &(stream as u32).to_be_bytes())?;
        block.store(execution, RECORD_LENGTH, &(block.record_length() as u16).to_be_bytes())?;
        let reading = if records.is_some() { OPEN | BINARY } else { OPEN };
        block.store(execution, FLAGS, &[if direction == FOR_INPUT { reading } else { OPEN | WRITING }])?;
        execution.set_register(15, 0);
        Ok(())
    }

    pub(super) fn close(&mut self, execution: &mut Execution<'_>) -> Result<(), Break> {
        let block = Block::at_register_1(execution)?;
        if block.has(FLAGS, OPEN) {
            self.write_buffer(execution, &block)?;
            self.close_stream(block.stream())?;
            block.store(execution, FLAGS, &[0])?;
        }
        execution.set_register(15, 0);
        Ok(())
    }

    /// Reads a record into the area at register 0, or else into the block's buffer, and leaves its address in register
    /// 1. At the end of the data it goes to the EODAD routine, with the return address in register 14.
    pub(super) fn get(&mut self, execution: &mut Execution<'_>) -> Result<(), Break> {
        let block = self.open_block(execution, false)?;
        let address = block.address_in(BUFFER).unwrap_or(block.area(execution));
        let length = block.record_length();
        execution.check(Access::Store, Area { address, length })?;
        let is_binary = block.has(FLAGS, BINARY) && self.monitor.revision.has(Correction::BinaryDataSets);
        let record = if is_binary { self.binary_record(&block)? } else { self.text_record(execution, &block)? };
        let Some(record) = record else {
            let Some(routine) = block.address_in(END_OF_DATA) else {
                return self.fail(format!("ABEND S337: {} has no more records, and its DCB no EODAD", block.name()));
            };
            if !execution.follows(Dialect::Z390) || block.has(ALWAYS_LINKS, 1) {
                execution.set_register(14, execution.next);
            }
            execution.next = routine;
            return Ok(());
        };
        execution.memory.write_input(address, &record);
        execution.set_register(1, address);
        Ok(())
    }

    fn text_record(&mut self, execution: &Execution<'_>, block: &Block) -> Result<Option<Vec<u8>>, Break> {
        let Some(line) = self.next_record(block.stream())? else { return Ok(None) };
        let (mut record, length) = (punched(&line), block.record_length() as usize);
        if block.has(RECORD_FORMAT, VARYING) {
            let used = (record.len() + DESCRIPTOR as usize).min(length);
            record.splice(..0, ((used as u32) << 16).to_be_bytes());
            record.truncate(used);
            return Ok(Some(record));
        }
        if execution.follows(Dialect::Pc370) {
            let is_fixed = !block.has(ONLY_TEXT, 1);
            record.resize(record.len().max(if is_fixed { length.saturating_sub(LINE_END.len()) } else { 0 }), BLANK);
            record.extend(LINE_END);
        }
        record.resize(length, BLANK);
        Ok(Some(record))
    }

    /// A record of varying length has its descriptor before it.
    fn binary_record(&mut self, block: &Block) -> Result<Option<Vec<u8>>, Break> {
        let (is_varying, most) = (block.has(RECORD_FORMAT, VARYING), block.record_length() as usize);
        let mut read = |count| self.monitor.read_bytes(block.stream(), count).map_err(|refusal| self.refused(refusal));
        let mut record = read(if is_varying { DESCRIPTOR as usize } else { most })?;
        let length = match record[..] {
            [] => return Ok(None),
            [high, low, ..] if is_varying => u16::from_be_bytes([high, low]).into(),
            _ => most,
        };
        record.extend(read(length.min(most).saturating_sub(record.len()))?);
        if record.len() != length || length > most {
            let name = block.name();
            return self
                .fail(format!("ABEND S001: {name} is a binary file whose records do not agree with LRECL={most}"));
        }
        Ok(Some(record))
    }

    /// Writes the record at register 0, or else leaves in register 1 the address of a buffer for the next record.
    pub(super) fn put(&mut self, execution: &mut Execution<'_>) -> Result<(), Break> {
        let block = self.open_block(execution, true)?;
        let Some(buffer) = block.address_in(BUFFER) else {
            return self.write_record(execution, &block, block.area(execution));
        };
        self.write_buffer(execution, &block)?;
        block.store(execution, FLAGS, &[OPEN | WRITING | BUFFER_IN_USE])?;
        execution.set_register(1, buffer);
        Ok(())
    }

    fn open_block(&mut self, execution: &mut Execution<'_>, writing: bool) -> Result<Block, Break> {
        let block = Block::at_register_1(execution)?;
        if !block.has(FLAGS, OPEN) || block.has(FLAGS, WRITING) != writing {
            let (request, direction) = if writing { ("PUT", "OUTPUT") } else { ("GET", "INPUT") };
            return self.fail(format!("{request} needs the DCB for {} to be open for {direction}", block.name()));
        }
        Ok(block)
    }

    fn write_buffer(&mut self, execution: &mut Execution<'_>, block: &Block) -> Result<(), Break> {
        match block.address_in(BUFFER) {
            Some(buffer) if block.has(FLAGS, BUFFER_IN_USE) => self.write_record(execution, block, buffer),
            _ => Ok(()),
        }
    }

    fn write_record(&mut self, execution: &mut Execution<'_>, block: &Block, address: Address) -> Result<(), Break> {
        let mut area = Area { address, length: block.record_length() };
        if block.has(RECORD_FORMAT, VARYING) {
            let length =
                u32::from(u16::from_be_bytes([execution.fetch_byte(address)?, execution.fetch_byte(area.at(1))?]));
            if !(DESCRIPTOR..=area.length).contains(&length) {
                let (name, most) = (block.name(), area.length);
                return self.fail(format!("ABEND S002: a record for {name} has length {length}, not 4 to {most}"));
            }
            area = Area { address: area.at(DESCRIPTOR), length: length - DESCRIPTOR };
        }
        let record = if area.length == 0 { Vec::new() } else { fetch_record(execution, area)? };
        let (is_controlled, is_personal) =
            (block.has(RECORD_FORMAT, CARRIAGE_CONTROL), execution.follows(Dialect::Pc370));
        let line = match () {
            () if is_personal => self_ended_lines(&record),
            () if is_controlled => controlled_line(&record),
            () => ebcdic::printed_line(&record),
        };
        let is_text = is_controlled
            || block.has(ONLY_TEXT, 1)
            || is_personal && block.has(PERSONAL_FLAGS, TRANSLATED)
            || !has_binary_fields(&record)
            || self.monitor.file_name(&block.name()).to_ascii_lowercase().ends_with(".txt");
        let descriptor = ((area.length + DESCRIPTOR) << 16).to_be_bytes();
        let bytes = [if block.has(RECORD_FORMAT, VARYING) { &descriptor[..] } else { &[] }, &record].concat();
        self.monitor.write_record(block.stream(), &line, &bytes, !is_text).map_err(|refusal| self.refused(refusal))
    }
}
