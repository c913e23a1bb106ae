//! Each instruction in one sentence, and its operands.

use super::cpu::{Cpu, floating_index};
use super::instruction::Instruction;
use super::later::Later;
use super::opcodes::code::*;
use super::opcodes::{Format, Opcode, RecordOperation};
use crate::{Address, Meaning, Operand};

pub(super) fn meaning(cpu: &Cpu, bytes: &[u8], address: Address) -> Option<Meaning> {
    let instruction = Instruction::at(bytes, address)?;
    if let Some(later) = Later::decode(cpu, instruction) {
        return Some(later.meaning(cpu, instruction, address));
    }
    let opcode = Opcode::from_code(instruction.code())?;
    let (name, sentence) = match opcode.code {
        XIO => record_operation(instruction.r1() as u8)?,
        code => (opcode.name, sentence(code)?),
    };
    Some(Meaning::new(name, sentence, operands(cpu, instruction, opcode.format)))
}

/// The place of a floating-point register, or of some other one if the machine lacks it.
fn floating_place(cpu: &Cpu, number: usize) -> usize {
    floating_index(if cpu.has_later_instructions { number } else { number & 6 })
}

fn operands(cpu: &Cpu, instruction: Instruction, format: Format) -> Vec<Operand> {
    use Operand::{Number, Register, Storage};
    let (code, r1, r2) = (instruction.code(), instruction.r1(), instruction.r2());
    let is_floating = matches!(code, LPDR..=SUR | STD | LD..=SU);
    let register = |number: usize| Register(if is_floating { floating_place(cpu, number) } else { number });
    let index = if matches!(format, Format::RX | Format::RXMask | Format::Record) { r2 } else { 0 };
    let (first, second) = (cpu.address(instruction.first(), index), cpu.address(instruction.second(), 0));
    let length = Address::from(instruction.immediate()) + 1;
    let (first_field, masked) = (Storage(first, r1 as Address + 1), Storage(first, r2.count_ones()));
    let place = match code {
        LA | EX | BAL | BAS | BCT | BC | BXH | BXLE | SIO..=TCH | XDECI | XHEXI => Operand::Address(first),
        STC | IC | SSM | TS => Storage(first, 1),
        STH | LH..=MH => Storage(first, 2),
        CVD | CVB | STD | XHEXO | LD..=SW | LPSW => Storage(first, 8),
        XDECO => Storage(first, 12),
        STM | LM => Storage(first, 4 * ((r2 + 16 - r1) as Address % 16 + 1)),
        _ => Storage(first, 4),
    };
    match format {
        Format::RR => vec![register(r1), register(r2)],
        Format::RRMask => vec![Number(r1 as i64), Register(r2)],
        Format::R => vec![Register(r1)],
        Format::I => vec![Number(instruction.immediate().into())],
        Format::RX => vec![register(r1), place],
        Format::RXMask => vec![Number(r1 as i64), place],
        Format::RS => vec![Register(r1), Register(r2), place],
        Format::RSMask => vec![Register(r1), Number(r2 as i64), masked],
        Format::Shift => vec![Register(r1), Number((first & 63).into())],
        Format::SI => vec![Storage(first, 1), Number(instruction.immediate().into())],
        Format::S => vec![place],
        Format::SS if matches!(code, TR | TRT | ED | EDMK) => vec![Storage(first, length), Operand::Address(second)],
        Format::SS => vec![Storage(first, length), Storage(second, length)],
        Format::SSDecimal => vec![first_field, Storage(second, r2 as Address + 1)],
        Format::SSRound => vec![first_field, Number(i64::from((second << 26) as i32 >> 26)), Number(r2 as i64)],
        Format::Record => vec![Storage(first, second), Number(second.into())],
        Format::Plain => Vec::new(),
    }
}

fn record_operation(code: u8) -> Option<(&'static str, &'static str)> {
    Some(match *RecordOperation::ALL.iter().find(|operation| operation.code == code)? {
        RecordOperation::XREAD => {
            ("Read a card", "Reads the next card into the area, or sets condition code 1 at the end.")
        }
        RecordOperation::XPRNT => ("Print a line", "Prints the area, whose first character moves the paper."),
        RecordOperation::XPNCH => ("Punch a card", "Punches the area as one card."),
        RecordOperation::XDUMP => ("Dump storage", "Prints the area in hexadecimal and as characters."),
        RecordOperation::XLIMD => ("Limit the dump", "Names the area that is to be dumped if the program fails."),
        RecordOperation::XGET => ("Get a record", "Reads a record of the file that register 1 names into the area."),
        _ => ("Put a record", "Writes the area as a record of the file that register 1 names."),
    })
}

#[rustfmt::skip]
fn sentence(code: u8) -> Option<&'static str> {
    Some(match code {
        // Branching
        BALR | BAL | BASR | BAS => "Saves the next instruction's address in the first operand and goes to the second, unless that is register 0.",
        BCTR | BCT => "Takes 1 from the first operand, and goes to the second if anything is left.",
        BCR | BC => "Goes to the second operand if the mask has the bit for the condition code: 8 for 0, 4 for 1, 2 for 2, 1 for 3.",
        BXH => "Adds the increment to the first operand, and branches if the sum is above the limit in the increment's odd register.",
        BXLE => "Adds the increment to the first operand, and branches unless the sum is above the limit in the increment's odd register.",
        EX => "Runs the one instruction at the second operand, with the register's low byte ORed into its second byte.",
        // Fixed point
        LR | L => "Copies the second operand into the first.",
        LH => "Copies a halfword into the register, extending its sign.",
        LTR | LTDR | LTER => "Copies the second operand into the first, and sets the condition code by its sign.",
        LPR | LPDR | LPER => "Puts the magnitude of the second operand in the first.",
        LNR | LNDR | LNER => "Puts minus the magnitude of the second operand in the first.",
        LCR | LCDR | LCER => "Puts the second operand in the first with the opposite sign.",
        LM => "Fills a range of registers from consecutive words.",
        ST | STD | STE => "Copies the register into storage.",
        STH => "Copies the right half of the register into storage.",
        STM => "Copies a range of registers into consecutive words.",
        AR | A | AH => "Adds the second operand to the first, and sets the condition code by the sum's sign.",
        SR | S | SH => "Takes the second operand from the first, and sets the condition code by the difference's sign.",
        ALR | AL => "Adds the second operand to the first as unsigned numbers, and notes a carry in the condition code.",
        SLR | SL => "Takes the second operand from the first as unsigned numbers, and notes a carry in the condition code.",
        MR | M => "Multiplies the odd register of the pair by the second operand, and leaves the product in the whole pair.",
        MH => "Multiplies the register by a halfword, keeping the low 32 bits.",
        DR | D => "Divides the register pair by the second operand, leaving the remainder in the even register and the quotient in the odd.",
        CR | C | CH | CDR | CD | CER | CE | CP => "Compares signed numbers, and sets condition code 0 if they are equal, 1 if the first is lower, or 2 if it is higher.",
        CVB => "Turns an 8-byte packed decimal number into a binary one in the register.",
        CVD => "Stores the register as an 8-byte packed decimal number.",
        SLA | SLDA => "Shifts the register, or for the double form the pair, to the left and keeps its sign, which multiplies by a power of 2.",
        SRA | SRDA => "Shifts the register, or for the double form the pair, to the right and copies its sign in, which divides by a power of 2.",
        // Logical
        SLL | SLDL => "Shifts all the bits of the register, or for the double form the pair, to the left, with zeros coming in.",
        SRL | SRDL => "Shifts all the bits of the register, or for the double form the pair, to the right, with zeros coming in.",
        LA => "Puts the second operand's 24-bit address in the register, without reading storage.",
        NR | N | NI | NC => "Keeps only those bits of the first operand that are also on in the second.",
        OR | O | OI | OC => "Turns on each bit of the first operand that is on in the second.",
        XR | X | XI | XC => "Inverts each bit of the first operand that is on in the second.",
        CLR | CL | CLI | CLC => "Compares unsigned bytes from the left, and sets condition code 0 if they are equal, 1 if the first is lower, or 2 if it is higher.",
        CLCL => "Compares the two areas that the register pairs describe, padding the shorter, and stops at the first difference.",
        CLM => "Compares the register's bytes that the mask picks with consecutive bytes of storage.",
        TM => "Sets condition code 0 if the bits that the mask picks are all off, 3 if they are all on, and otherwise 1.",
        TS => "Sets the condition code from a byte's leftmost bit, and fills the byte with ones.",
        IC => "Copies one byte into the right end of the register, and leaves the rest of it.",
        ICM => "Copies consecutive bytes into those of the register that the mask picks.",
        STC => "Copies the register's rightmost byte into storage.",
        STCM => "Copies the register's bytes that the mask picks into consecutive bytes.",
        MVI => "Stores the byte that is written in the instruction.",
        MVC => "Copies the second operand over the first, a byte at a time from the left.",
        MVCL => "Copies the area that the second register pair describes over the first's, padding what is left.",
        MVN => "Copies the right half of each byte of the second operand into the first.",
        MVZ => "Copies the left half of each byte of the second operand into the first.",
        TR => "Replaces each byte of the first operand by its entry in the table at the second.",
        TRT => "Finds the first byte whose entry in the table is not zero, and puts its address in register 1 and the entry in register 2.",
        ED => "Spreads a packed decimal number over the pattern in the first operand, making it ready to print.",
        EDMK => "Spreads a packed decimal number over the pattern, and points register 1 at its first significant digit.",
        // Decimal
        PACK => "Turns the digit characters of the second operand into a packed decimal number in the first, without checking them.",
        UNPK => "Turns the packed decimal second operand into digit characters in the first, with the sign in the last.",
        MVO => "Copies the second operand into the first half a byte to the left, keeping the first's sign.",
        ZAP => "Copies a packed decimal number into the first operand, with zeros on its left.",
        AP => "Adds the second packed decimal number to the first.",
        SP => "Takes the second packed decimal number from the first.",
        MP => "Multiplies the first packed decimal number by the second, in place.",
        DP => "Divides the first packed decimal number by the second, leaving the quotient on its left and the remainder on its right.",
        SRP => "Multiplies a packed decimal number by a power of 10, rounding if the power is negative.",
        // Floating point
        LDR | LD | LER | LE => "Copies the second operand into the floating-point register.",
        HDR | HER => "Puts half of the second floating-point number in the first operand.",
        ADR | AD | AER | AE => "Adds the second floating-point number to the first, and normalizes the sum.",
        SDR | SD | SER | SE => "Takes the second floating-point number from the first, and normalizes the difference.",
        AWR | AW | AUR | AU => "Adds the second floating-point number to the first, leaving any leading zeros in the fraction.",
        SWR | SW | SUR | SU => "Takes the second floating-point number from the first, leaving any leading zeros in the fraction.",
        MDR | MD | MER | ME => "Multiplies the first floating-point number by the second.",
        DDR | DD | DER | DE => "Divides the first floating-point number by the second.",
        // The system
        SPM => "Sets the condition code and the program mask from the register's leftmost byte.",
        SVC => "Asks the supervisor for the service that has this number.",
        SSK => "Gives the block of storage at the second register the protection key in the first.",
        ISK => "Puts the protection key of the block at the second register in the first.",
        SSM => "Replaces the mask that says which channels and signals may interrupt.",
        LPSW => "Replaces the whole program status word, and so goes on at the address in the new one.",
        DIAG => "Does whatever the model's maintenance hardware defines.",
        WRD => "Sends a byte on the direct-control lines.",
        RDD => "Takes a byte from the direct-control lines.",
        SIO => "Starts the device at this address on the channel program that the channel address word names.",
        TIO => "Sets the condition code from the state of the device at this address.",
        HIO => "Stops the transfer that the device at this address is making.",
        TCH => "Sets the condition code from the state of the channel.",
        // ASSIST
        XDECO => "Stores the register as 12 characters of a decimal number.",
        XDECI => "Reads a decimal number from the characters at the address into the register, and points register 1 after it.",
        XHEXO => "Stores the register as 8 hexadecimal digits.",
        XHEXI => "Reads hexadecimal digits at the address into the register, and points register 1 after them.",
        XDUMP => "Prints the general registers.",
        _ => return None,
    })
}

#[test]
fn every_instruction_has_a_meaning() {
    for opcode in super::opcodes::OPCODES {
        assert!(meaning(&Cpu::default(), &[opcode.code, 0, 0, 0, 0, 0], 0).is_some(), "{}", opcode.mnemonic);
    }
}
