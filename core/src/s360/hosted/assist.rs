//! The instructions of ASSIST, the student assembler: cards, print lines, dumps and the conversion of numbers.

use super::{CARDS_ENDED, Host};
use crate::codes::ebcdic::{self, BLANK};
use crate::s360::disassemble::hexadecimal;
use crate::s360::execute::{Break, Checked, Execution};
use crate::s360::instruction::{Designation, Instruction};
use crate::s360::interrupt::ProgramCheck;
use crate::s360::keys::Access;
use crate::s360::memory::Area;
use crate::s360::opcodes::{RecordOperation, code};
use crate::s360::{ADDRESS_MASK, Dialect};
use crate::{Address, Observer, STANDARD_OUTPUT, media};

const XREAD: u8 = RecordOperation::XREAD.code;
const XPRNT: u8 = RecordOperation::XPRNT.code;
const XPNCH: u8 = RecordOperation::XPNCH.code;
const XDUMP: u8 = RecordOperation::XDUMP.code;
const XLIMD: u8 = RecordOperation::XLIMD.code;
const XGET: u8 = RecordOperation::XGET.code;
const XPUT: u8 = RecordOperation::XPUT.code;

const PUNCH: &str = "punch";
/// A longer length is a register that was never set, and would print megabytes.
pub(super) const LONGEST_RECORD: u32 = 65_535;
const MOST_DECIMAL_DIGITS: u32 = 9;
const MOST_HEXADECIMAL_DIGITS: u32 = 8;
const BYTES_A_DUMP_LINE: u32 = 32;

impl Host {
    /// The instructions that take an area and a length, and XDUMP of the registers.
    pub fn transfer_record(&mut self, execution: &mut Execution<'_>, instruction: Instruction) -> Result<(), Break> {
        if instruction.code() == code::XDUMP {
            self.dump_registers(execution);
            return Ok(());
        }
        let address = execution.cpu.address(instruction.first(), instruction.r2());
        let length = match instruction.second() {
            Designation { base: 0, displacement: 0 } => execution.cpu.general[0],
            length => execution.cpu.address(length, 0),
        };
        let area = Area { address, length };
        match instruction.r1() as u8 {
            // A failure is explained rather than dumped, so there is nothing to limit.
            XLIMD => {}
            XGET | XPUT if length == 0 => self.close_named(execution)?,
            _ if !(1..=LONGEST_RECORD).contains(&length) => return Err(ProgramCheck::Specification.into()),
            XGET => self.get_named(execution, area)?,
            XPUT => self.put_named(execution, area)?,
            XREAD => self.read_card(execution, area)?,
            XPRNT if execution.follows(Dialect::Z390) => {
                self.monitor.print(STANDARD_OUTPUT, &ebcdic::printed_line(&fetch_record(execution, area)?));
            }
            XPRNT => self.monitor.print(STANDARD_OUTPUT, &controlled_line(&fetch_record(execution, area)?)),
            XPNCH => {
                let unit = if self.monitor.is_attached(PUNCH) { PUNCH } else { STANDARD_OUTPUT };
                self.monitor.print(unit, &ebcdic::printed_line(&fetch_record(execution, area)?));
            }
            XDUMP => self.dump_storage(execution, area)?,
            _ => return Err(ProgramCheck::Operation.into()),
        }
        Ok(())
    }

    /// The condition code is 0 for a card, and 1 at the end of the file.
    fn read_card(&mut self, execution: &mut Execution<'_>, area: Area) -> Result<(), Break> {
        execution.check(Access::Store, area)?;
        let line = self.monitor.get_line()?;
        execution.set_condition(line.is_none().into());
        if let Some(line) = line {
            store_card(execution, area, &line);
        } else if execution.follows(Dialect::Assist) {
            if execution.memory.get(CARDS_ENDED) == Some([1]) {
                let advice = "an earlier XREAD has already reported that with condition code 1";
                return self.fail(format!("XREAD reads past the end of the cards (ASSIST's code 220); {advice}"));
            }
            execution.memory.write(CARDS_ENDED, &[1]);
        }
        Ok(())
    }

    fn print_dump(&mut self, execution: &Execution<'_>, subject: &str, lines: &str) {
        self.dumps = self.dumps.saturating_add(1);
        let link = execution.cpu.psw.link(6, execution.next);
        let text = format!("\nBEGIN XSNAP - CALL {:5} AT {link:08X} USER {subject}\n{lines}", self.dumps);
        self.monitor.print(STANDARD_OUTPUT, text.as_bytes());
    }

    fn dump_registers(&mut self, execution: &mut Execution<'_>) {
        let mut lines = String::new();
        for (name, registers) in [("0-7", 0..8), ("8-15", 8..16)] {
            let words: String = registers.map(|register| format!("    {:08X}", execution.register(register))).collect();
            lines += &format!(" REGS {name:<5}{words}\n");
        }
        self.print_dump(execution, "REGISTERS", &lines);
    }

    /// Shows every line of storage that the area touches, but only the first of several that are alike.
    fn dump_storage(&mut self, execution: &mut Execution<'_>, area: Area) -> Checked {
        let start = area.address - area.address % BYTES_A_DUMP_LINE;
        let length = (area.address + area.length).next_multiple_of(BYTES_A_DUMP_LINE) - start;
        let whole = Area { address: start, length };
        let mut lines =
            format!("{:29}CORE ADDRESSES SPECIFIED-     {:06X} TO {:06X}\n", "", area.address, area.at(area.length));
        let bytes = fetch_record(execution, whole)?;
        let rows = Vec::from_iter(bytes.chunks(BYTES_A_DUMP_LINE as usize));
        let address = |row: usize| whole.at(row as u32 * BYTES_A_DUMP_LINE);
        let mut row = 0;
        for alike in rows.chunk_by(|above, below| above == below) {
            lines += &dump_line(address(row), alike[0]);
            if alike.len() > 1 {
                let (first, last) = (address(row + 1), address(row + alike.len() - 1));
                lines += &format!("  LINES    {first:06X}-{last:06X}    SAME AS ABOVE\n");
            }
            row += alike.len();
        }
        self.print_dump(execution, "STORAGE", &lines);
        Ok(())
    }
}

fn dump_line(address: Address, bytes: &[u8]) -> String {
    let words: Vec<String> = bytes.chunks(4).map(hexadecimal).collect();
    let shown = |&code: &u8| match ebcdic::decode(code) {
        character @ (b'A'..=b'Z' | b'0'..=b'9' | b' ') => char::from(character),
        _ => '.',
    };
    let (left, right, text) = (words[..4].join(" "), words[4..].join(" "), String::from_iter(bytes.iter().map(shown)));
    format!("{address:06X}   {left}    {right}   *{text}*\n")
}

/// Fills an area, which has been checked, from a line of input.
pub(super) fn store_card(execution: &mut Execution<'_>, area: Area, line: &[u8]) {
    let mut card = punched(line);
    card.resize(area.length as usize, BLANK);
    execution.memory.write_input(area.address, &card);
}

/// A line of text in EBCDIC, with blanks to the next stop in place of each tab.
pub(super) fn punched(line: &[u8]) -> Vec<u8> {
    let mut card = Vec::with_capacity(line.len().max(media::COLUMNS));
    media::columns(line).for_each(|character| card.push(ebcdic::encode(character)));
    card
}

/// A record whose first character moves the paper. If that is no carriage control it is printed, which is what
/// programs written for other assemblers' XPRNT expect.
pub(super) fn controlled_line(record: &[u8]) -> Vec<u8> {
    let (movement, text): (&[u8], _) = match record.first().copied().map(ebcdic::decode) {
        Some(b' ' | b'+') => (b"", &record[1..]),
        Some(b'0') => (b"\n", &record[1..]),
        Some(b'-') => (b"\n\n", &record[1..]),
        Some(b'1') => (b"\x0C", &record[1..]),
        _ => (b"", record),
    };
    let line = ebcdic::printed_line(text);
    if movement.is_empty() { line } else { [movement, &line].concat() }
}

pub(super) fn fetch_record(execution: &mut Execution<'_>, area: Area) -> Checked<Vec<u8>> {
    let mut record = vec![0; area.length as usize];
    execution.fetch_field(area.address, &mut record)?;
    Ok(record)
}

/// A place in the text that XDECI or XHEXI reads.
struct Scan<'a, 'b, O: ?Sized> {
    execution: &'a mut Execution<'b, O>,
    address: Address,
    /// Characters that may still be taken, so that a storage full of blanks or digits cannot hold a step for ever.
    allowance: u32,
}

impl<'a, 'b, O: Observer + ?Sized> Scan<'a, 'b, O> {
    fn after_blanks(execution: &'a mut Execution<'b, O>, address: Address) -> Checked<Self> {
        let mut scan = Self { execution, address, allowance: LONGEST_RECORD };
        while scan.take(|character| (character == ' ').then_some(()))?.is_some() {}
        Ok(scan)
    }

    /// Moves past the next character if it has a meaning.
    fn take<T>(&mut self, meaning: impl Fn(char) -> Option<T>) -> Checked<Option<T>> {
        let character = ebcdic::decode(self.execution.fetch_byte(self.address)?);
        let taken = meaning(character.into()).filter(|_| self.allowance > 0);
        if taken.is_some() {
            (self.address, self.allowance) = ((self.address + 1) & ADDRESS_MASK, self.allowance - 1);
        }
        Ok(taken)
    }

    /// The value of up to `most` digits, and how many there were.
    fn digits(&mut self, radix: u32, most: u32) -> Checked<(u32, u32)> {
        let (mut value, mut count) = (0u32, 0);
        while count < most
            && let Some(digit) = self.take(|character| character.to_digit(radix))?
        {
            (value, count) = (value.wrapping_mul(radix).wrapping_add(digit), count + 1);
        }
        Ok((value, count))
    }

    /// Loads the number and tests it, or sets condition code 3. Register 1 is left where the scan stopped.
    fn finish(self, r1: usize, number: Option<u32>) -> Checked {
        self.execution.set_condition(3);
        if let Some(number) = number {
            self.execution.set_register(r1, number);
            self.execution.set_comparison(number as i32, 0);
        }
        self.execution.set_register(1, self.address);
        Ok(())
    }
}

impl<O: Observer + ?Sized> Execution<'_, O> {
    /// XDECI.
    pub fn decimal_input(&mut self, r1: usize, address: Address) -> Checked {
        let zeros_are_free = self.follows(Dialect::Z390);
        let mut scan = Scan::after_blanks(self, address)?;
        let sign = scan.take(|character| matches!(character, '+' | '-').then_some(character))?;
        let mut fewest = 1;
        while zeros_are_free && scan.take(|character| (character == '0').then_some(()))?.is_some() {
            fewest = 0;
        }
        let (magnitude, count) = scan.digits(10, u32::MAX)?;
        let number = if sign == Some('-') { magnitude.wrapping_neg() } else { magnitude };
        scan.finish(r1, (fewest..=MOST_DECIMAL_DIGITS).contains(&count).then_some(number))
    }

    /// XHEXI.
    pub fn hexadecimal_input(&mut self, r1: usize, address: Address) -> Checked {
        let mut scan = Scan::after_blanks(self, address)?;
        let (number, count) = scan.digits(16, MOST_HEXADECIMAL_DIGITS)?;
        scan.finish(r1, (count > 0).then_some(number))
    }

    /// XDECO.
    pub fn decimal_output(&mut self, r1: usize, address: Address) -> Checked {
        let text = format!("{:12}", self.register(r1) as i32);
        self.store_text(address, &text)
    }

    /// XHEXO.
    pub fn hexadecimal_output(&mut self, r1: usize, address: Address) -> Checked {
        let text = format!("{:08X}", self.register(r1));
        self.store_text(address, &text)
    }

    fn store_text(&mut self, address: Address, text: &str) -> Checked {
        self.store_field(address, &Vec::from_iter(text.bytes().map(ebcdic::encode)))
    }
}
