//! What MIT added to the processor for CTSS: a second core, relocation and protection.
//!
//! Instructions and indirect addresses come from one core, and operands from one core, each chosen by a switch. Relocation
//! and protection act only while instructions come from core B, so the supervisor can set them up and then transfer.

use super::word::{self, ADDRESS, SIGN};
use crate::{Address, Word};

/// Where core B starts in storage.
pub(super) const CORE_B: Address = 1 << 15;
/// Relocation and protection go by blocks of 256 words.
const BLOCK: Address = 0o77400;
const BLOCK_WORDS: Address = 0o400;

/// Bits 3 and 4, in which a trap notes that instructions and operands were coming from core B.
pub(super) const CORE_FLAGS: Word = INSTRUCTIONS_IN_B | OPERANDS_IN_B;
const INSTRUCTIONS_IN_B: Word = 1 << 32;
const OPERANDS_IN_B: Word = 1 << 31;

/// The switches and registers, as a program sets them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Settings {
    pub instructions_in_b: bool,
    pub operands_in_b: bool,
    pub relocates: bool,
    pub protects: bool,
    pub relocation: Address,
    /// The first and the last block that may be used, after relocation.
    pub lower_bound: Address,
    pub upper_bound: Address,
}

impl Settings {
    /// LRI. A minus sign leaves relocation off.
    pub fn load_relocation(&mut self, word: Word) {
        (self.relocates, self.relocation) = (word & SIGN == 0, word::address(word));
    }

    /// LPI. A minus sign leaves protection off.
    pub fn load_bounds(&mut self, word: Word) {
        self.protects = word & SIGN == 0;
        (self.lower_bound, self.upper_bound) = (word::address(word), word::decrement(word));
    }

    /// What SRI stores. Bit 1 says that relocation is on.
    pub fn relocation_word(&self) -> Word {
        Word::from(self.relocates) << 34 | Word::from(self.relocation)
    }

    /// What SPI stores. Bit 2 says that protection is on.
    pub fn bounds_word(&self) -> Word {
        Word::from(self.protects) << 33 | Word::from(self.upper_bound) << 18 | Word::from(self.lower_bound)
    }
}

/// A stretch of storage that a program has as its addresses from 0 up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    first: Address,
    /// Its type tells the compiler that a place which is not beyond it is in storage.
    last: u16,
}

impl Window {
    #[inline(always)]
    pub fn place(self, address: Address) -> Address {
        (address & ADDRESS).wrapping_add(self.first)
    }

    #[inline(always)]
    pub fn allows(self, address: Address) -> bool {
        self.place(address) <= self.last.into()
    }
}

/// The settings, and what follows from them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mapping {
    settings: Settings,
    /// Added to a program's address, it gives the distance from the first word that the program may use.
    shift: Address,
    /// How many words it may use.
    length: Address,
    /// Where in storage that first word is, for instructions and for operands.
    instruction_origin: Address,
    operand_origin: Address,
    /// The same in the quicker form that the fast loop uses, which is right only if [`is_linear`](Self::is_linear).
    pub instructions: Window,
    pub operands: Window,
}

impl Default for Mapping {
    fn default() -> Self {
        Self::new(Settings::default())
    }
}

impl Mapping {
    #[inline]
    fn new(mut settings: Settings) -> Self {
        settings.relocation &= BLOCK;
        settings.lower_bound &= BLOCK;
        settings.upper_bound &= BLOCK;
        let Settings { instructions_in_b, operands_in_b, relocates, protects, .. } = settings;
        let relocation = if instructions_in_b && relocates { settings.relocation } else { 0 };
        let (first, last) =
            if instructions_in_b && protects { (settings.lower_bound, settings.upper_bound) } else { (0, BLOCK) };
        let window = |is_in_b: bool| {
            let core = Address::from(is_in_b) * CORE_B;
            Window { first: core + first, last: (core + last + BLOCK_WORDS - 1) as u16 }
        };
        Self {
            settings,
            instructions: window(instructions_in_b),
            operands: window(operands_in_b),
            shift: relocation.wrapping_sub(first),
            length: (last + BLOCK_WORDS).saturating_sub(first),
            instruction_origin: Address::from(instructions_in_b) * CORE_B + first,
            operand_origin: Address::from(operands_in_b) * CORE_B + first,
        }
    }

    #[inline(always)]
    pub fn settings(&self) -> Settings {
        self.settings
    }

    #[inline]
    pub fn change(&mut self, change: impl FnOnce(&mut Settings)) {
        change(&mut self.settings);
        *self = Self::new(self.settings);
    }

    /// Whether the program's address 0 is the first word that it may use, so that no address wraps round.
    pub fn is_linear(&self) -> bool {
        self.shift == 0
    }

    /// Whether a privileged instruction would trap.
    #[inline(always)]
    pub fn is_protected(&self) -> bool {
        self.settings.instructions_in_b && self.settings.protects
    }

    /// What every trap does. Returns the [`CORE_FLAGS`] for its cell.
    #[inline(never)]
    pub fn enter_supervisor(&mut self) -> Word {
        let old = self.settings;
        *self = Self::new(Settings {
            instructions_in_b: false,
            operands_in_b: false,
            relocates: false,
            protects: false,
            ..old
        });
        Word::from(old.instructions_in_b) * INSTRUCTIONS_IN_B + Word::from(old.operands_in_b) * OPERANDS_IN_B
    }

    #[inline(always)]
    fn distance(&self, address: Address) -> Address {
        address.wrapping_add(self.shift) & ADDRESS
    }

    /// Whether the program may use an address.
    #[inline(always)]
    pub fn allows(&self, address: Address) -> bool {
        self.distance(address) < self.length
    }

    /// Where in storage an operand is, if it is allowed.
    #[inline(always)]
    pub fn operand(&self, address: Address) -> Address {
        self.distance(address) + self.operand_origin
    }

    /// Where in storage an instruction or an indirect address is, if it is allowed.
    #[inline(always)]
    pub fn allowed_instruction(&self, address: Address) -> Address {
        self.distance(address) + self.instruction_origin
    }

    /// The same, whether it is allowed or not.
    #[inline(always)]
    pub fn instruction(&self, address: Address) -> Address {
        self.allowed_instruction(address) & ADDRESS | self.instruction_origin & CORE_B
    }

    /// Where a user's address is. A trap turns relocation off but leaves its register, so this holds in the supervisor too.
    pub fn user(&self, address: Address) -> Address {
        if self.settings.instructions_in_b {
            return self.instruction(address);
        }
        CORE_B | address.wrapping_add(self.settings.relocation) & ADDRESS
    }
}

#[cfg(feature = "jit")]
impl Mapping {
    /// What is added to an address, and the length that the sum must be below.
    pub fn window(&self) -> (Address, Address) {
        (self.shift, self.length)
    }

    /// Where in storage a sum of zero is, for instructions and for operands.
    pub fn origins(&self) -> (Address, Address) {
        (self.instruction_origin, self.operand_origin)
    }

    /// All that a program's references depend on, in 25 bits.
    pub fn bits(&self) -> u32 {
        let [shift, length, origin] =
            [self.shift & ADDRESS, self.length, self.instruction_origin].map(|it| it / BLOCK_WORDS);
        shift
            | length << 7
            | origin << 15
            | u32::from(self.settings.operands_in_b) << 23
            | u32::from(self.is_protected()) << 24
    }
}
