//! A map from addresses that is quick enough to be read at every step.

use retrace_core::Address;
use rustc_hash::FxHashMap;

/// More addresses than the code of any of the language processors takes.
const SLOTS: usize = 1 << 16;

/// A number for each address, behind a direct-mapped cache.
pub(crate) struct AddressMap {
    cache: Box<[(Address, u32); SLOTS]>,
    all: FxHashMap<Address, u32>,
}

impl Default for AddressMap {
    fn default() -> Self {
        // A slot is empty while it holds an address that belongs in another.
        let empty: Box<[_]> = (1..=SLOTS as Address).map(|address| (address, 0)).collect();
        Self { cache: empty.try_into().expect("there is an item for each slot"), all: FxHashMap::default() }
    }
}

impl AddressMap {
    /// An address's number, which is worked out the first time.
    #[inline(always)]
    pub fn get(&mut self, address: Address, work_out: impl FnOnce() -> usize) -> usize {
        let (cached, number) = self.cache[address as usize % SLOTS];
        if cached == address { number as usize } else { self.fill(address, work_out) }
    }

    #[cold]
    fn fill(&mut self, address: Address, work_out: impl FnOnce() -> usize) -> usize {
        let number = *self.all.entry(address).or_insert_with(|| work_out() as u32);
        self.cache[address as usize % SLOTS] = (address, number);
        number as usize
    }
}
