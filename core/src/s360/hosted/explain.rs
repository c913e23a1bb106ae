//! What a program check means, for someone who is learning the machine.

use super::assist::LONGEST_RECORD;
use crate::Address;
use crate::s360::cpu::Cpu;
use crate::s360::disassemble::{hexadecimal, text};
use crate::s360::execute::is_packed;
use crate::s360::instruction::Instruction;
use crate::s360::interrupt::ProgramCheck;
use crate::s360::later::{Action, Later};
use crate::s360::memory::Area;
use crate::s360::opcodes::{Format, Opcode, code};
use crate::s360::{ADDRESS_MASK, Dialect, MONITOR_STORAGE};

/// Explains the exception met by the instruction that the PSW names.
pub(in crate::s360) fn explain(check: ProgramCheck, cpu: &Cpu, bytes: &[u8]) -> String {
    let address = cpu.psw.address;
    let heading = format!("{} exception (S0C{:X}) at {address:06X}", exception_name(check), check as u8);
    let Some(mut instruction) = Instruction::at(bytes, address).filter(|_| address.is_multiple_of(2)) else {
        let fault = if address.is_multiple_of(2) { "outside storage" } else { "odd, so no instruction can be there" };
        return format!(
            "{heading}: the program branched to an address that is {fault}; check the register that it used"
        );
    };
    if cpu.hosted && address < MONITOR_STORAGE {
        return format!(
            "{heading}: the program branched into the system's storage, by a register that was never set or has been \
             overwritten, as R14 is by a call; in `retrace debug`, `continue` and `reverse-stepi` lead to the branch"
        );
    }
    if instruction.code() == code::EX && check != ProgramCheck::Execute {
        let subject = cpu.address(instruction.first(), instruction.r2());
        let bits = if instruction.r1() == 0 { 0 } else { cpu.general[instruction.r1()] as u8 };
        if let Some(subject) = Instruction::at(bytes, subject).filter(|_| subject.is_multiple_of(2)) {
            instruction = subject.modified(bits);
        }
    }
    let cause = Fault { cpu, bytes, instruction }.cause(check);
    match text(cpu, instruction) {
        Some(text) => format!("{heading}, in {}: {cause}", Vec::from_iter(text.split_whitespace()).join(" ")),
        None => format!("{heading}: {cause}"),
    }
}

pub(in crate::s360) fn exception_name(check: ProgramCheck) -> &'static str {
    match check {
        ProgramCheck::Operation => "operation",
        ProgramCheck::PrivilegedOperation => "privileged-operation",
        ProgramCheck::Execute => "execute",
        ProgramCheck::Protection => "protection",
        ProgramCheck::Addressing => "addressing",
        ProgramCheck::Specification => "specification",
        ProgramCheck::Data => "data",
        ProgramCheck::FixedPointOverflow => "fixed-point overflow",
        ProgramCheck::FixedPointDivide => "fixed-point divide",
        ProgramCheck::DecimalOverflow => "decimal overflow",
        ProgramCheck::DecimalDivide => "decimal divide",
        ProgramCheck::ExponentOverflow => "exponent overflow",
        ProgramCheck::ExponentUnderflow => "exponent underflow",
        ProgramCheck::Significance => "significance",
        ProgramCheck::FloatingPointDivide => "floating-point divide",
        ProgramCheck::SquareRoot => "square root",
    }
}

struct Fault<'a> {
    cpu: &'a Cpu,
    bytes: &'a [u8],
    instruction: Instruction,
}

impl Fault<'_> {
    fn cause(&self, check: ProgramCheck) -> String {
        let fixed = match check {
            ProgramCheck::Operation => {
                return format!(
                    "X'{:02X}' is not an operation code; the program has run into data, branched to a wrong address \
                     or stored over its own instructions",
                    self.instruction.code()
                );
            }
            ProgramCheck::Protection => {
                return format!(
                    "the program stores into the first {MONITOR_STORAGE} bytes, which belong to the system; a base \
                     register or a pointer is probably zero"
                );
            }
            ProgramCheck::Addressing if let Some(register) = self.unset_register() => {
                return format!("register {register} has never been set, so it points outside storage");
            }
            ProgramCheck::Addressing => {
                return format!(
                    "an operand lies beyond the {} bytes of storage; check its base and index",
                    self.bytes.len()
                );
            }
            ProgramCheck::Specification => return self.specification(),
            ProgramCheck::Data => return self.data(),
            ProgramCheck::FixedPointDivide => return self.fixed_point_divide(),
            ProgramCheck::PrivilegedOperation => "only an operating system may use this instruction",
            ProgramCheck::Execute => "the subject of an EX may not be another EX",
            ProgramCheck::FixedPointOverflow => "the result is too large for its register",
            ProgramCheck::DecimalOverflow => "the result has more digits than the first operand can hold",
            ProgramCheck::DecimalDivide if self.decimal_divisor_is_zero() => "division by zero",
            ProgramCheck::DecimalDivide => {
                "the quotient does not fit; the first operand needs room for it and for a remainder as long as \
                 the divisor"
            }
            ProgramCheck::ExponentOverflow => "the result is larger than about 7.2E75",
            ProgramCheck::ExponentUnderflow => "the result is nearer to zero than about 5.4E-79",
            ProgramCheck::Significance => "every digit of the result is zero",
            ProgramCheck::FloatingPointDivide => "division by zero",
            ProgramCheck::SquareRoot => "the number is less than zero",
        };
        fixed.to_owned()
    }

    fn format(&self) -> Option<Format> {
        Opcode::from_code(self.instruction.code()).map(|opcode| opcode.format)
    }

    /// A base or index that still holds what ASSIST put there.
    fn unset_register(&self) -> Option<usize> {
        let first = (self.instruction.length() > 2).then(|| self.instruction.first().base);
        let second = (self.instruction.length() > 4).then(|| self.instruction.second().base);
        let index = matches!(self.format(), Some(Format::RX | Format::Record)).then(|| self.instruction.r2());
        let is_unset = |&register: &usize| register != 0 && self.cpu.general[register] == Dialect::UNSET_REGISTER;
        [first, second, index].into_iter().flatten().find(is_unset)
    }

    /// The address of the first storage operand.
    fn address(&self) -> Address {
        if let Some(later) = Later::decode(self.cpu, self.instruction) {
            return later.target(self.cpu, self.instruction, self.cpu.psw.address).unwrap_or_default();
        }
        let index = if self.format() == Some(Format::RX) { self.instruction.r2() } else { 0 };
        self.cpu.address(self.instruction.first(), index)
    }

    fn contents(&self, area: Area) -> Vec<u8> {
        (0..area.length).filter_map(|offset| self.bytes.get(area.at(offset) as usize).copied()).collect()
    }

    fn second_field(&self) -> Area {
        Area { address: self.cpu.address(self.instruction.second(), 0), length: self.instruction.r2() as u32 + 1 }
    }

    fn decimal_divisor_is_zero(&self) -> bool {
        hexadecimal(&self.contents(self.second_field())).trim_start_matches('0').len() == 1
    }

    fn specification(&self) -> String {
        let (r1, r2) = (self.instruction.r1(), self.instruction.r2());
        let is_floating_register = |register: usize| register & !6 == 0;
        let (size, boundary) = match self.instruction.code() {
            _ if Later::decode(self.cpu, self.instruction)
                .is_some_and(|row| matches!(row.action, Action::Extended(_))) =>
            {
                return "an extended number takes two registers, of which the first is 0, 1, 4, 5, 8, 9, 12 or 13"
                    .to_owned();
            }
            code::MR | code::DR | code::M | code::D | code::SRDL..=code::SLDA if r1 % 2 == 1 => {
                return format!("it works on an even-odd pair of registers, so it must name an even one, not {r1}");
            }
            code::MVCL | code::CLCL => return "both of its registers must be even".to_owned(),
            operation @ (code::LPDR..=code::SUR | code::STD..=code::SU)
                if !is_floating_register(r1) || (operation <= code::SUR && !is_floating_register(r2)) =>
            {
                return "the floating-point registers are 0, 2, 4 and 6".to_owned();
            }
            operation @ (code::MP | code::DP) => {
                let is_allowed = operation == code::MP && self.cpu.hosted;
                let advice = if is_allowed { "; a program written for z390 needs --dialect z390" } else { "" };
                return format!(
                    "the second operand must be shorter than the first, and no longer than 8 bytes{advice}"
                );
            }
            code::XIO => return format!("the length must be from 1 to {LONGEST_RECORD}"),
            code::SVC => {
                let list = self.cpu.general[1] & ADDRESS_MASK;
                return format!("register 1 points to {list:06X}, where there is no message with its length before it");
            }
            code::STH | code::EX | code::LH..=code::MH => (2, "halfword"),
            code::STD..=code::SW => (8, "doubleword"),
            _ => (4, "fullword"),
        };
        format!("its operand is at {:06X}, but must be on a {boundary} boundary (a multiple of {size})", self.address())
    }

    fn data(&self) -> String {
        let first = Area { address: self.address(), length: self.instruction.r1() as u32 + 1 };
        let fields = match self.instruction.code() {
            code::ED | code::EDMK => {
                return "the source is not packed decimal, or the pattern asks for more digits than it has".to_owned();
            }
            code::CVB => vec![("the", Area { length: 8, ..first })],
            code::SRP => vec![("the first", first)],
            code::ZAP => vec![("the second", self.second_field())],
            _ => vec![("the first", first), ("the second", self.second_field())],
        };
        match fields.into_iter().find(|(_, area)| !is_packed(&self.contents(*area))) {
            Some((which, area)) => format!(
                "{which} operand, at {:06X}, holds X'{}', which is not packed decimal (digits 0-9, then a sign A-F); \
                 it may never have been set, or may be text that needs PACK",
                area.address,
                hexadecimal(&self.contents(area))
            ),
            None if self.instruction.code() == code::SRP => "the rounding digit must be from 0 to 9".to_owned(),
            None => "the first operand must begin with as many bytes of zeros as the second has bytes".to_owned(),
        }
    }

    fn fixed_point_divide(&self) -> String {
        let divisor = match self.instruction.code() {
            code::CVB => return "the number is too large for a register".to_owned(),
            code::DR => self.cpu.general[self.instruction.r2()].to_be_bytes().to_vec(),
            _ => self.contents(Area { address: self.address(), length: 4 }),
        };
        if divisor == [0; 4] {
            return "division by zero".to_owned();
        }
        let even = self.instruction.r1();
        format!(
            "the quotient is too large for a register; the dividend is all 64 bits of registers {even} and {}, so \
             extend its sign first, with M or SRDA",
            even + 1
        )
    }
}
