//! The other way round from a name: which variable an address or a register holds.

use retrace_core::Address;
use retrace_toolchain::debug::{Home, SymbolKind};

use crate::{Level, Moment, Scope, Variable};

/// Frames in which a local is looked for. A routine may store through a pointer to one of its callers'.
const MOST_FRAMES: usize = 8;

impl Moment {
    /// The local, labelled item or plain word of a compiled program in which an address lies.
    pub(crate) fn variable_at(&mut self, level: Level, address: Address) -> Option<Variable> {
        let word = address - address % self.kind().word_size();
        let local = self.unwind(MOST_FRAMES).into_iter().find_map(|call| {
            let local = self.locals(&call).rfind(|local| call.address(local) == Some(word))?;
            self.local_variable(&call, local)
        });
        local.or_else(|| {
            let name = self.item_name(address).unwrap_or_else(|| format!("*{}", self.kind().format_address(word)));
            self.named(&name, Scope::innermost(level)).ok()
        })
    }

    /// The labelled item in which an address lies, as `print` takes it.
    fn item_name(&self, address: Address) -> Option<String> {
        let symbol = self.symbols.data_at(address, 1)?;
        Some(match symbol.kind {
            SymbolKind::Data { length, count: 2.., .. } => {
                format!("{}[{}]", symbol.name, (i64::from(address) - symbol.value) / i64::from(length))
            }
            _ => symbol.name.clone(),
        })
    }

    /// The local that a register holds, or else the register itself.
    pub(crate) fn variable_in_register(&mut self, level: Level, index: usize) -> Option<Variable> {
        let call = self.innermost();
        let local = self.locals(&call).rfind(|local| local.home == Home::Register(index) && level != Level::Machine);
        local.and_then(|local| self.local_variable(&call, local)).or_else(|| {
            let name = format!("${}", self.machine().registers().get(index)?.name);
            self.named(&name, Scope::innermost(level)).ok()
        })
    }
}
