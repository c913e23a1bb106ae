//! What the later instructions do. Several that differ only in their operands share an action.

use crate::s360::opcodes::code;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::s360) enum Action {
    Load,
    LoadLogical,
    LoadAndTest,
    LoadAddress,
    LoadReversed,
    LoadOnCondition,
    LoadMultiple,
    Store,
    StoreReversed,
    StoreMultiple,
    Move,
    Add,
    Subtract,
    AddLogical,
    SubtractLogical,
    AddWithCarry,
    SubtractWithBorrow,
    Multiply,
    MultiplySingle,
    MultiplyLogical,
    DivideLogical,
    Compare,
    CompareLogical,
    CompareAndSwap,
    ToBinary,
    ToDecimal,
    TestDecimal,
    And,
    Or,
    Xor,
    /// With the bits of the register that lie to the right of its part.
    InsertBits(u32),
    /// With the bits of the register that lie to the right of its part.
    AndBits(u32),
    /// With the bits of the register that lie to the right of its part.
    OrBits(u32),
    /// With the bits of the register that lie to the right of its part.
    TestBits(u32),
    TestByte,
    Rotate,
    ShiftLeft,
    ShiftRight,
    ShiftLeftLogical,
    ShiftRightLogical,
    InsertProgramMask,
    Branch,
    Call,
    BranchOnCondition,
    BranchOnCount,
    BranchIfHigh,
    BranchUnlessHigh,
    CompareAndBranch,
    CompareLogicalAndBranch,
    Execute,
    MoveString,
    CompareStrings,
    SearchString,
    /// With the bytes in a character of the result.
    Translate(u32),
    TestBackward,
    MoveBackward,
    Extended(Extension),
}

/// What is done with extended floating-point numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::s360) enum Extension {
    /// The arithmetic that the RR instruction with this code does on long ones.
    As(u8),
    /// The same, for the loads that set the condition code.
    Sign(u8),
    Copy,
    Zero,
    Lengthen,
    FromInteger,
    Round,
    MultiplyLong,
    SquareRoot,
}

impl Extension {
    #[rustfmt::skip]
    fn sentence(self) -> &'static str {
        match self {
            Self::As(code::ADR) => "Adds the second pair of floating-point registers to the first, and sets the condition code by the sum's sign.",
            Self::As(code::SDR) => "Takes the second pair of floating-point registers from the first, and sets the condition code by the difference's sign.",
            Self::As(code::MDR) => "Multiplies the first pair of floating-point registers by the second.",
            Self::As(code::DDR) => "Divides the first pair of floating-point registers by the second.",
            Self::As(_) => "Compares two pairs of floating-point registers, and sets condition code 0 if they are equal, 1 if the first is lower, or 2 if it is higher.",
            Self::Sign(_) => "Copies the second pair of floating-point registers into the first, with the sign that its name says, and sets the condition code by that.",
            Self::Copy => "Copies the second pair of floating-point registers into the first.",
            Self::Zero => "Clears a pair of floating-point registers.",
            Self::Lengthen => "Puts a long floating-point number in a pair of registers, as an extended one.",
            Self::FromInteger => "Puts the integer from a general register in a pair of floating-point registers.",
            Self::Round => "Rounds the extended number in the second pair of registers to a long one, in the first register.",
            Self::MultiplyLong => "Multiplies two long floating-point numbers, and leaves the whole product in the first's pair of registers.",
            Self::SquareRoot => "Puts the square root of the second pair of floating-point registers in the first.",
        }
    }
}

impl Action {
    #[rustfmt::skip]
    pub fn sentence(self) -> &'static str {
        match self {
            Self::Load => "Copies the second operand into the register, extending its sign if it is short.",
            Self::LoadLogical => "Copies a byte or a halfword into the register, with zeros on its left.",
            Self::LoadAndTest => "Copies the second operand into the first, and sets the condition code by its sign.",
            Self::LoadAddress => "Puts the second operand's address in the register, without reading storage.",
            Self::LoadReversed => "Copies the second operand into the register with its bytes in the opposite order.",
            Self::LoadOnCondition => "Copies the second register into the first if the mask has the bit for the condition code.",
            Self::LoadMultiple => "Fills a range of registers from consecutive words.",
            Self::Store => "Copies the register, or as much of its right end as fits, into storage.",
            Self::StoreReversed => "Copies the register into storage with its bytes in the opposite order.",
            Self::StoreMultiple => "Copies a range of registers into consecutive words.",
            Self::Move => "Stores the number that is written in the instruction.",
            Self::Add => "Adds the last two operands, puts the sum in the first, and sets the condition code by its sign.",
            Self::Subtract => "Takes the last operand from the one before it, puts the difference in the first, and sets the condition code by its sign.",
            Self::AddLogical => "Adds the second operand to the first as unsigned numbers, and notes a carry in the condition code.",
            Self::SubtractLogical => "Takes the second operand from the first as unsigned numbers, and notes a carry in the condition code.",
            Self::AddWithCarry => "Adds the second operand and the carry in the condition code to the first, as unsigned numbers.",
            Self::SubtractWithBorrow => "Takes the second operand and the borrow in the condition code from the first, as unsigned numbers.",
            Self::Multiply => "Multiplies the odd register of the pair by the second operand, and leaves the product in the whole pair.",
            Self::MultiplySingle => "Multiplies the register by the second operand, keeping the low 32 bits.",
            Self::MultiplyLogical => "Multiplies the odd register of the pair by the second operand as unsigned numbers, and leaves the product in the whole pair.",
            Self::DivideLogical => "Divides the register pair by the second operand as unsigned numbers, leaving the remainder in the even register and the quotient in the odd.",
            Self::Compare => "Compares signed numbers, and sets condition code 0 if they are equal, 1 if the first is lower, or 2 if it is higher.",
            Self::CompareLogical => "Compares unsigned numbers, and sets condition code 0 if they are equal, 1 if the first is lower, or 2 if it is higher.",
            Self::CompareAndSwap => "Stores the second register if the word in storage equals the first; otherwise loads the first from it, and sets condition code 1.",
            Self::ToBinary => "Turns an 8-byte packed decimal number into a binary one in the register.",
            Self::ToDecimal => "Stores the register as an 8-byte packed decimal number.",
            Self::TestDecimal => "Sets condition code 0 for valid packed decimal, 1 for a bad sign, 2 for a bad digit, or 3 for both.",
            Self::And => "Puts in the first operand the bits that are on in both of the last two.",
            Self::Or => "Puts in the first operand the bits that are on in either of the last two.",
            Self::Xor => "Puts in the first operand the bits in which the last two differ.",
            Self::InsertBits(_) => "Copies the second operand into a part of the register, and leaves the rest of it.",
            Self::AndBits(_) => "Keeps only those bits of half of the register that are also on in the second operand.",
            Self::OrBits(_) => "Turns on each bit of half of the register that is on in the second operand.",
            Self::TestBits(_) => "Sets condition code 0 if the bits that the mask picks are all off, 3 if they are all on, and otherwise 1 or 2 as the leftmost is off or on.",
            Self::TestByte => "Sets condition code 0 if the bits that the mask picks are all off, 3 if they are all on, and otherwise 1.",
            Self::Rotate => "Puts the second register in the first, rotated to the left.",
            Self::ShiftLeft => "Puts the second register in the first, shifted to the left with its sign kept.",
            Self::ShiftRight => "Puts the second register in the first, shifted to the right with its sign copied in.",
            Self::ShiftLeftLogical => "Puts the second register in the first, shifted to the left with zeros coming in.",
            Self::ShiftRightLogical => "Puts the second register in the first, shifted to the right with zeros coming in.",
            Self::InsertProgramMask => "Puts the condition code and the program mask in the register's leftmost byte.",
            Self::Branch => "Goes to the address in the second register, unless that is register 0.",
            Self::Call => "Saves the next instruction's address in the first operand and goes to the second.",
            Self::BranchOnCondition => "Goes to the second operand if the mask has the bit for the condition code: 8 for 0, 4 for 1, 2 for 2, 1 for 3.",
            Self::BranchOnCount => "Takes 1 from the first operand, and goes to the second if anything is left.",
            Self::BranchIfHigh => "Adds the increment to the first operand, and branches if the sum is above the limit in the increment's odd register.",
            Self::BranchUnlessHigh => "Adds the increment to the first operand, and branches unless the sum is above the limit in the increment's odd register.",
            Self::CompareAndBranch => "Compares signed numbers, and branches if the mask has the bit for the result: 8 for equal, 4 for lower, 2 for higher.",
            Self::CompareLogicalAndBranch => "Compares unsigned numbers, and branches if the mask has the bit for the result: 8 for equal, 4 for lower, 2 for higher.",
            Self::Execute => "Runs the one instruction at the second operand, with the register's low byte ORed into its second byte.",
            Self::MoveString => "Copies the string at the second register to the first, up to the character in register 0.",
            Self::CompareStrings => "Compares the strings at the two registers, each of which ends with the character in register 0.",
            Self::SearchString => "Looks from the second register's address up to the first's for the character in register 0, and points the first at it.",
            Self::Translate(_) => "Translates the characters at the second register by the table at register 1, into the area that the first pair describes.",
            Self::TestBackward => "Going to the left, finds the first byte whose entry in the table is not zero, and puts its address in register 1 and the entry in register 2.",
            Self::MoveBackward => "Copies the bytes that end at the second operand into the first, in the opposite order.",
            Self::Extended(extension) => extension.sentence(),
        }
    }
}
