//! Reaching instructions and their operands, with the checks that the manual makes on the way.

use super::{Checked, Execution};
use crate::s360::cpu::Cpu;
use crate::s360::instruction::{Designation, Instruction};
use crate::s360::interrupt::ProgramCheck;
use crate::s360::keys::Access;
use crate::s360::memory::Area;
use crate::{Address, Observer};

/// The even register of an even-odd pair.
#[derive(Clone, Copy)]
pub(super) struct EvenRegister(usize);

impl EvenRegister {
    #[inline(always)]
    pub fn new(register: usize) -> Checked<Self> {
        if register.is_multiple_of(2) { Ok(Self(register)) } else { Err(ProgramCheck::Specification) }
    }

    #[inline(always)]
    pub fn even(self) -> usize {
        self.0
    }

    #[inline(always)]
    pub fn odd(self) -> usize {
        self.0 | 1
    }
}

#[inline(always)]
fn may_store(cpu: &Cpu, address: Address, length: u32) -> bool {
    std::hint::cold_path();
    cpu.keys.allow(cpu.psw.key, Access::Store, address, length)
}

/// An operand of `size` bytes must lie on a multiple of its size.
#[inline(always)]
pub(super) fn aligned(address: Address, size: usize) -> Checked {
    if (address as usize).is_multiple_of(size) { Ok(()) } else { Err(ProgramCheck::Specification) }
}

impl<O: Observer + ?Sized> Execution<'_, O> {
    pub fn fetch_instruction(&self, address: Address) -> Checked<Instruction> {
        aligned(address, 2)?;
        let bytes = &*self.memory.bytes;
        let instruction = Instruction::ordinary(bytes, address).or_else(|| Instruction::at(bytes, address));
        let instruction = instruction.ok_or(ProgramCheck::Addressing)?;
        self.check_key(Access::Fetch, Area { address, length: instruction.length() })?;
        Ok(instruction)
    }

    #[inline(always)]
    pub fn register(&mut self, register: usize) -> u32 {
        self.memory.observer.read_register(register);
        self.cpu.general[register]
    }

    #[inline(always)]
    pub fn set_register(&mut self, register: usize, value: u32) {
        self.memory.observer.write_register(register);
        self.cpu.general[register] = value;
    }

    /// Replaces the bits of a register that a mask selects.
    #[inline(always)]
    pub(super) fn insert(&mut self, register: usize, mask: u32, value: u32) {
        let kept = self.register(register) & !mask;
        // Without this the compiler stores just one byte, and the host stalls when it next loads the whole word.
        std::hint::black_box(());
        self.set_register(register, kept | value);
    }

    #[inline(always)]
    pub(super) fn pair(&mut self, pair: EvenRegister) -> u64 {
        u64::from(self.register(pair.even())) << 32 | u64::from(self.register(pair.odd()))
    }

    /// A pair that is to be shifted. A shift of 32 or more loses the register `outer`, which then does not count as read.
    #[inline(always)]
    pub(super) fn pair_to_shift(&mut self, pair: EvenRegister, outer: usize, amount: u32) -> u64 {
        for register in [pair.even(), pair.odd()] {
            if register != outer || amount < 32 {
                self.memory.observer.read_register(register);
            }
        }
        u64::from(self.cpu.general[pair.even()]) << 32 | u64::from(self.cpu.general[pair.odd()])
    }

    #[inline(always)]
    pub(super) fn set_pair(&mut self, pair: EvenRegister, value: u64) {
        self.set_register(pair.even(), (value >> 32) as u32);
        self.set_register(pair.odd(), value as u32);
    }

    /// An address that is itself an operand, so that the registers in it count as read.
    #[inline(always)]
    pub fn address_as_data(&mut self, designation: Designation, index: usize) -> Address {
        for register in [designation.base, index] {
            if register != 0 {
                self.memory.observer.read_register(register);
            }
        }
        self.cpu.address(designation, index)
    }

    #[inline(always)]
    fn check_key(&self, access: Access, Area { address, length }: Area) -> Checked {
        let allowed = match access {
            Access::Fetch => !self.guards_fetches || self.cpu.keys.allow(self.cpu.psw.key, access, address, length),
            Access::Store => {
                address >= self.guarded_below || (self.consults_keys && may_store(self.cpu, address, length))
            }
        };
        match allowed {
            true => Ok(()),
            false if self.memory.holds(Area { address, length }) => Err(ProgramCheck::Protection),
            false => Err(ProgramCheck::Addressing),
        }
    }

    /// Checks a whole operand, so that an exception is met before anything has changed.
    #[inline(always)]
    pub fn check(&self, access: Access, area: Area) -> Checked {
        if self.memory.holds(area) { self.check_key(access, area) } else { Err(ProgramCheck::Addressing) }
    }

    #[inline(always)]
    pub(super) fn check_boundary(&self, address: Address, size: usize) -> Checked {
        if self.any_boundary { Ok(()) } else { aligned(address, size) }
    }

    /// A byte, halfword, word or doubleword.
    #[inline(always)]
    pub fn fetch<const N: usize>(&mut self, address: Address) -> Checked<[u8; N]> {
        self.check_boundary(address, N)?;
        self.check_key(Access::Fetch, Area { address, length: N as u32 })?;
        self.memory.get(address).ok_or(ProgramCheck::Addressing)
    }

    #[inline(always)]
    pub fn fetch_byte(&mut self, address: Address) -> Checked<u8> {
        self.fetch(address).map(|[byte]| byte)
    }

    /// Stores a byte, halfword, word or doubleword.
    #[inline(always)]
    pub(super) fn store<const N: usize>(&mut self, address: Address, bytes: [u8; N]) -> Checked {
        self.check_boundary(address, N)?;
        self.check_key(Access::Store, Area { address, length: N as u32 })?;
        self.store_checked(address, bytes)
    }

    /// The same, for an operand whose boundary and key have been checked.
    #[inline(always)]
    pub(super) fn store_checked<const N: usize>(&mut self, address: Address, bytes: [u8; N]) -> Checked {
        if self.any_boundary {
            return self.store_field(address, &bytes);
        }
        self.memory.set(address, bytes).ok_or(ProgramCheck::Addressing)
    }

    /// Fills a buffer from a field, which needs no alignment.
    pub fn fetch_field(&mut self, address: Address, buffer: &mut [u8]) -> Checked {
        if !buffer.is_empty() {
            self.check(Access::Fetch, Area { address, length: buffer.len() as u32 })?;
            self.memory.read(address, buffer);
        }
        Ok(())
    }

    pub fn store_field(&mut self, address: Address, bytes: &[u8]) -> Checked {
        if !bytes.is_empty() {
            self.check(Access::Store, Area { address, length: bytes.len() as u32 })?;
            self.memory.write(address, bytes);
        }
        Ok(())
    }
}
