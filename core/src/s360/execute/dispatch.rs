//! From an operation code to its instruction.

use std::ops::{BitAnd, BitOr, BitXor};

use super::{Break, Checked, Execution};
use crate::Observer;
use crate::s360::instruction::Instruction;
use crate::s360::interrupt::ProgramCheck;
use crate::s360::later::Later;
use crate::s360::memory::Area;
use crate::s360::opcodes::{Availability, OPCODES, code};
use crate::s360::{ADDRESS_MASK, System};

/// Who may use each operation code; `None` where no instruction has it.
const AVAILABILITY: [Option<Availability>; 256] = {
    let mut table = [None; 256];
    let mut row = 0;
    while row < OPCODES.len() {
        table[OPCODES[row].code as usize] = Some(OPCODES[row].availability);
        row += 1;
    }
    table
};

/// The first byte of EXECUTE RELATIVE LONG.
const EXRL: u8 = 0xC6;

impl Execution<'_> {
    /// Executes any instruction, leaving `next` at the one that follows.
    pub fn execute(&mut self, instruction: Instruction, system: &mut System, clock: u64) -> Result<(), Break> {
        let instruction = self.begin(instruction)?;
        let is_privileged = AVAILABILITY[usize::from(instruction.code())] == Some(Availability::Privileged)
            && Later::decode(self.cpu, instruction).is_none();
        match (instruction.code(), system) {
            _ if is_privileged && self.cpu.psw.problem_state => Err(ProgramCheck::PrivilegedOperation.into()),
            (code::SVC, System::Bare(_)) => Err(Break::SupervisorCall(instruction.immediate())),
            (code::SVC, System::Hosted(host)) => host.supervisor_call(self, instruction.immediate(), clock),
            (code::XIO | code::XDUMP, System::Hosted(host)) => host.transfer_record(self, instruction),
            (code::SIO..=code::TCH, System::Bare(hardware)) => {
                let unit = self.cpu.address(instruction.first(), 0);
                let condition = hardware.perform(instruction.code(), unit, &mut self.memory, &self.cpu.keys, clock);
                self.set_condition(condition);
                Ok(())
            }
            _ if is_privileged => Ok(self.execute_privileged(instruction)?),
            _ => Ok(self.execute_unprivileged(instruction)?),
        }
    }
}

impl<O: Observer + ?Sized> Execution<'_, O> {
    /// Executes an instruction that is not frequent, if it needs only registers and storage. For any other it changes
    /// neither, and gives an operation exception.
    pub(super) fn execute_self_contained(&mut self, instruction: Instruction) -> Checked {
        let instruction = self.begin(instruction)?;
        if self.is_subject { self.execute_unprivileged(instruction) } else { self.execute_infrequent(instruction) }
    }

    /// Steps past an instruction, and gives the one to be performed: itself, or the subject of EXECUTE.
    #[inline(always)]
    fn begin(&mut self, instruction: Instruction) -> Checked<Instruction> {
        let address = self.next;
        self.next = (address + instruction.length()) & ADDRESS_MASK;
        self.subject = match instruction.code() {
            code::EX => self.cpu.address(instruction.first(), instruction.r2()),
            EXRL if instruction.r2() == 0 && self.cpu.has_later_instructions => {
                address.wrapping_add(instruction.bits(16, 32) << 1) & ADDRESS_MASK
            }
            _ => return Ok(instruction),
        };
        let subject = self.fetch_instruction(self.subject)?;
        // The bits are data only where they make an immediate operand; elsewhere they are a length or name registers.
        let bits = match (instruction.r1(), subject.code()) {
            (0, _) => 0,
            (r1, code::TM..=code::XI) => self.register(r1) as u8,
            (r1, _) => self.cpu.general[r1] as u8,
        };
        self.is_subject = true;
        if subject.code() == code::EX { Err(ProgramCheck::Execute) } else { Ok(subject.modified(bits)) }
    }

    fn execute_unprivileged(&mut self, instruction: Instruction) -> Checked {
        // A frequent instruction steps past itself.
        let following = self.next;
        self.next = following.wrapping_sub(instruction.length());
        match self.execute_frequent(instruction) {
            Err(ProgramCheck::Operation) => self.next = following,
            result => return result,
        }
        self.execute_infrequent(instruction)
    }

    fn execute_privileged(&mut self, instruction: Instruction) -> Checked {
        let address = self.cpu.address(instruction.first(), 0);
        match instruction.code() {
            code::SSK => self.set_storage_key(instruction.r1(), instruction.r2()),
            code::ISK => self.insert_storage_key(instruction.r1(), instruction.r2()),
            code::SSM => self.set_system_mask(address),
            code::LPSW => self.load_psw(address),
            // What DIAGNOSE does is left to each model; on this one it does nothing.
            code::DIAG => Ok(()),
            // The direct-control feature, WRITE DIRECT and READ DIRECT, is not installed.
            _ => Err(ProgramCheck::Operation),
        }
    }

    fn execute_infrequent(&mut self, instruction: Instruction) -> Checked {
        match AVAILABILITY[usize::from(instruction.code())] {
            Some(Availability::Any) => {}
            Some(Availability::Hosted) if self.cpu.hosted => {}
            _ => {
                let row = Later::decode(self.cpu, instruction).ok_or(ProgramCheck::Operation)?;
                return self.execute_later(row, instruction);
            }
        }
        let (r1, r2) = (instruction.r1(), instruction.r2());
        let indexed = self.cpu.address(instruction.first(), r2);
        let (first, second) = self.fields(instruction);
        match instruction.code() {
            code::SPM => self.set_program_mask(r1),
            code::BASR => self.branch_and_save(r1, (r2 != 0).then_some(self.cpu.general[r2] & ADDRESS_MASK)),
            code::MVCL => self.move_long(r1, r2),
            code::CLCL => self.compare_long(r1, r2),
            code::BAS => self.branch_and_save(r1, Some(indexed)),
            code::CVD => self.convert_to_decimal(r1, indexed),
            code::CVB => self.convert_to_binary(r1, indexed),
            code::XDECO => self.decimal_output(r1, indexed),
            code::XDECI => self.decimal_input(r1, indexed),
            code::XHEXI => self.hexadecimal_input(r1, indexed),
            code::XHEXO => self.hexadecimal_output(r1, indexed),
            code::LPDR..=code::SUR | code::STD | code::LD..=code::SU => self.floating(instruction, indexed),
            code::TS => self.test_and_set(first.address),
            code::CLM => self.compare_under_mask(r1, r2, first.address),
            code::STCM => self.store_under_mask(r1, r2, first.address),
            code::ICM => self.insert_under_mask(r1, r2, first.address),
            _ => self.execute_on_fields(instruction, first, second),
        }
    }

    /// Executes an SS instruction, given its fields as they are if it has one length.
    #[inline(always)]
    pub fn execute_on_fields(&mut self, instruction: Instruction, first: Area, second: Area) -> Checked {
        let (l1, l2) = (instruction.r1() as u32, instruction.r2() as u32);
        let (left, right) = (Area { length: l1 + 1, ..first }, Area { length: l2 + 1, ..second });
        match instruction.code() {
            code::MVC => self.move_characters(first, second),
            code::CLC => self.compare_characters(first, second),
            code::MVN => self.combine(first, second, |to, from| to & 0xF0 | from & 0x0F).map(drop),
            code::MVZ => self.combine(first, second, |to, from| to & 0x0F | from & 0xF0).map(drop),
            code::NC => self.connect_characters(first, second, u8::bitand),
            code::OC => self.connect_characters(first, second, u8::bitor),
            code::XC if first.address == second.address => self.clear_characters(first),
            code::XC => self.connect_characters(first, second, u8::bitxor),
            code::TR => self.translate(first, second.address),
            code::TRT => self.translate_and_test(first, second.address),
            code::ED => self.edit(first, second.address).map(drop),
            code::EDMK => self.edit_and_mark(first, second.address),
            code::SRP => self.shift_and_round(left, second.address, l2 as u8),
            code::MVO => self.move_with_offset(left, right),
            code::PACK => self.pack(left, right),
            code::UNPK => self.unpack(left, right),
            code::ZAP => self.zero_and_add(left, right),
            code::CP => self.compare_decimal(left, right),
            code::AP => self.add_decimal(left, right, 1),
            code::SP => self.add_decimal(left, right, -1),
            code::MP => self.multiply_decimal(left, right),
            code::DP => self.divide_decimal(left, right),
            _ => Err(ProgramCheck::Operation),
        }
    }
}
