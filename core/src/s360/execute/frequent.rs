//! The frequent instructions, each as the way that its operands are found and the operation that is done on them.

use super::threaded::{Handler, Thread};
use super::{Checked, Execution};
use crate::s360::ADDRESS_MASK;
use crate::s360::instruction::Instruction;
use crate::s360::interrupt::ProgramCheck;
use crate::s360::memory::Area;
use crate::s360::opcodes::code;
use crate::{Address, Observer};

/// Makes one list serve both ways of running an instruction.
macro_rules! frequent {
    ($($mnemonic:ident $operands:ident $operation:ident $(::<$variant:literal>)?;)*) => {
        impl<O: Observer + ?Sized> Execution<'_, O> {
            /// Executes a frequent instruction. For any other it changes nothing and gives an operation exception.
            pub fn execute_frequent(&mut self, instruction: Instruction) -> Checked {
                self.execute_if_frequent(instruction).unwrap_or(Err(ProgramCheck::Operation))
            }

            #[inline(always)]
            pub(super) fn execute_if_frequent(&mut self, instruction: Instruction) -> Option<Checked> {
                match instruction.code() {
                    $(code::$mnemonic => Some(self.$operands(instruction, Self::$operation $(::<$variant>)?)),)*
                    _ => None,
                }
            }
        }

        /// The function for each operation code.
        pub(super) const fn handlers<O: Observer, const KEYED: bool>() -> [Handler<O>; 256] {
            let mut table: [Handler<O>; 256] =
                [|thread, at, steps, instruction| Thread::perform_infrequent(thread, instruction, at, steps); 256];
            $(table[code::$mnemonic as usize] = |thread, at, steps, instruction| {
                thread.perform::<KEYED>(instruction, at, steps, |execution, instruction| {
                    execution.$operands(instruction, Execution::$operation $(::<$variant>)?)
                })
            };)*
            table
        }
    };
}

frequent! {
    BALR with_target branch_and_link::<2>;
    BCTR with_target branch_on_count;
    BCR with_target branch_on_condition;
    LPR with_register load_positive;
    LNR with_register load_negative;
    LTR with_register load_and_test;
    LCR with_register load_complement;
    NR with_register and;
    CLR with_register compare_logical;
    OR with_register or;
    XR with_other_register exclusive_or;
    LR with_register load;
    CR with_register compare;
    AR with_register add;
    SR with_other_register subtract;
    MR with_register multiply;
    DR with_register divide;
    ALR with_register add_logical;
    SLR with_other_register subtract_logical;
    STH with_address store_halfword;
    LA with_address_as_data load;
    STC with_address store_character;
    IC with_address insert_character;
    BAL with_label branch_and_link::<4>;
    BCT with_label branch_on_count;
    BC with_mask branch;
    LH with_halfword load;
    CH with_halfword compare;
    AH with_halfword add;
    SH with_halfword subtract;
    MH with_halfword multiply_halfword;
    ST with_address store_word;
    N with_word and;
    CL with_word compare_logical;
    O with_word or;
    X with_word exclusive_or;
    L with_word load;
    C with_word compare;
    A with_word add;
    S with_word subtract;
    M with_word multiply;
    D with_word divide;
    AL with_word add_logical;
    SL with_word subtract_logical;
    BXH with_range branch_on_index::<true>;
    BXLE with_range branch_on_index::<false>;
    SRL with_amount shift_right_logical;
    SLL with_amount shift_left_logical;
    SRA with_amount shift_right;
    SLA with_amount shift_left;
    SRDL with_amount shift_right_double_logical;
    SLDL with_amount shift_left_double_logical;
    SRDA with_amount shift_right_double;
    SLDA with_amount shift_left_double;
    STM with_range store_multiple;
    TM with_immediate test_under_mask;
    MVI with_immediate move_immediate;
    NI with_immediate and_immediate;
    CLI with_immediate compare_immediate;
    OI with_immediate or_immediate;
    XI with_immediate exclusive_or_immediate;
    LM with_range load_multiple;
    MVC with_fields move_characters;
    CLC with_fields compare_characters;
}

/// An operation on the register R1 and a second operand, which is a value or an address.
type Operation<E> = fn(&mut E, usize, u32) -> Checked;

/// Each format steps the instruction address by its own constant. Were the length worked out from the code, the host
/// could not begin one instruction until it had fetched the last.
impl<O: Observer + ?Sized> Execution<'_, O> {
    #[inline(always)]
    fn with_register(&mut self, instruction: Instruction, operation: Operation<Self>) -> Checked {
        self.next = self.next.wrapping_add(2);
        let operand = self.register(instruction.r2());
        operation(self, instruction.r1(), operand)
    }

    /// Subtracting a register from itself, or cancelling it, gives a result that does not depend on what it held.
    #[inline(always)]
    fn with_other_register(&mut self, instruction: Instruction, operation: Operation<Self>) -> Checked {
        if self.bytewise && instruction.r1() == instruction.r2() {
            self.next = self.next.wrapping_add(2);
            self.set_condition(if instruction.code() == code::SLR { 2 } else { 0 });
            return self.load(instruction.r1(), 0);
        }
        self.with_register(instruction, operation)
    }

    #[inline(always)]
    fn with_address_as_data(&mut self, instruction: Instruction, operation: Operation<Self>) -> Checked {
        self.next = self.next.wrapping_add(4);
        let address = self.address_as_data(instruction.first(), instruction.r2());
        operation(self, instruction.r1(), address)
    }

    #[inline(always)]
    fn indexed(&mut self, instruction: Instruction) -> Address {
        self.next = self.next.wrapping_add(4);
        self.cpu.address(instruction.first(), instruction.r2())
    }

    #[inline(always)]
    fn with_address(&mut self, instruction: Instruction, operation: Operation<Self>) -> Checked {
        let address = self.indexed(instruction);
        operation(self, instruction.r1(), address)
    }

    #[inline(always)]
    fn with_word(&mut self, instruction: Instruction, operation: Operation<Self>) -> Checked {
        let address = self.indexed(instruction);
        let operand = u32::from_be_bytes(self.fetch(address)?);
        operation(self, instruction.r1(), operand)
    }

    #[inline(always)]
    fn with_halfword(&mut self, instruction: Instruction, operation: Operation<Self>) -> Checked {
        let address = self.indexed(instruction);
        let operand = i16::from_be_bytes(self.fetch(address)?);
        operation(self, instruction.r1(), operand as u32)
    }

    /// A register 0 in the R2 field means that there is no branch.
    #[inline(always)]
    fn with_target(&mut self, instruction: Instruction, branch: fn(&mut Self, usize, Option<Address>)) -> Checked {
        self.next = self.next.wrapping_add(2);
        let register = instruction.r2();
        branch(self, instruction.r1(), (register != 0).then_some(self.cpu.general[register] & ADDRESS_MASK));
        Ok(())
    }

    #[inline(always)]
    fn with_label(&mut self, instruction: Instruction, branch: fn(&mut Self, usize, Option<Address>)) -> Checked {
        let target = self.indexed(instruction);
        branch(self, instruction.r1(), Some(target));
        Ok(())
    }

    /// The address is worked out only if the condition is met.
    #[inline(always)]
    fn with_mask(&mut self, instruction: Instruction, branch: fn(&mut Self, Address)) -> Checked {
        self.next = self.next.wrapping_add(4);
        if self.meets_condition(instruction.r1()) {
            branch(self, self.cpu.address(instruction.first(), instruction.r2()));
        }
        Ok(())
    }

    #[inline(always)]
    fn with_amount(&mut self, instruction: Instruction, shift: Operation<Self>) -> Checked {
        self.next = self.next.wrapping_add(4);
        let amount = self.address_as_data(instruction.first(), 0) % 64;
        shift(self, instruction.r1(), amount)
    }

    #[inline(always)]
    fn with_range(
        &mut self,
        instruction: Instruction,
        operation: fn(&mut Self, usize, usize, Address) -> Checked,
    ) -> Checked {
        self.next = self.next.wrapping_add(4);
        operation(self, instruction.r1(), instruction.r2(), self.cpu.address(instruction.first(), 0))
    }

    #[inline(always)]
    fn with_immediate(
        &mut self,
        instruction: Instruction,
        operation: fn(&mut Self, Address, u8) -> Checked,
    ) -> Checked {
        self.next = self.next.wrapping_add(4);
        operation(self, self.cpu.address(instruction.first(), 0), instruction.immediate())
    }

    /// The operands of an SS instruction with one length.
    #[inline(always)]
    pub(super) fn fields(&self, instruction: Instruction) -> (Area, Area) {
        let length = u32::from(instruction.immediate()) + 1;
        let area = |designation| Area { address: self.cpu.address(designation, 0), length };
        (area(instruction.first()), area(instruction.second()))
    }

    #[inline(always)]
    fn with_fields(&mut self, instruction: Instruction, operation: fn(&mut Self, Area, Area) -> Checked) -> Checked {
        self.next = self.next.wrapping_add(6);
        let (first, second) = self.fields(instruction);
        operation(self, first, second)
    }
}
