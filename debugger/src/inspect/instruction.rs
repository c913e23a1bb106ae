//! An instruction in words, with its operands by name and value.

use retrace_core::{Address, Machine, MachineKind, Operand, Word};
use retrace_toolchain::debug::{Format, Local, Symbol, SymbolKind};

use super::register;
use crate::spaces::StorageAddress;
use crate::symbols::Symbols;
use crate::{Moment, Variable};

/// Addresses of an operand that are shown.
const LONGEST_OPERAND: Address = 256;
const ACCUMULATORS: Address = 16;

/// What the next instruction does, and to what.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InstructionMeaning {
    /// The instruction, as the machine's assembler would write it.
    pub text: String,
    /// Its name in the machine's manual.
    pub name: String,
    /// What it does, in one sentence.
    pub sentence: String,
    /// Its operands. Storage that has no label is named `*ADDRESS`, and a plain number has no name.
    pub operands: Vec<Variable>,
}

impl Moment {
    /// The instruction that runs next, in words, unless what is there is no instruction.
    pub fn instruction_meaning(&self) -> Option<InstructionMeaning> {
        let (machine, pc) = (self.machine(), self.machine().pc());
        self.is_running().then_some(())?;
        let meaning = machine.meaning(pc)?;
        let mut operands: Vec<_> = meaning.operands.iter().map(|&operand| self.instruction_operand(operand)).collect();
        self.name_accumulators(&mut operands);
        let text = machine.disassemble(pc).text.split_whitespace().collect::<Vec<_>>().join(" ");
        Some(InstructionMeaning { text, name: meaning.name, sentence: meaning.sentence, operands })
    }

    /// Calls each accumulator by the symbol that the instruction's line has in its place, if it has one.
    fn name_accumulators(&self, operands: &mut [Variable]) {
        let Some(row) = self.symbols.line(self.pc()) else { return };
        let line =
            self.symbols.debug.sources[row.source as usize].text.lines().nth(row.line.saturating_sub(1) as usize);
        let statement = line.and_then(|line| line.split(';').next()?.rsplit(':').next()).unwrap_or_default();
        let fields = statement.trim().split_once(char::is_whitespace).map_or("", |(_, fields)| fields);
        for (operand, symbol) in operands.iter_mut().zip(fields.split(',').map(str::trim)) {
            if operand.register.is_some() && self.accumulator_called(symbol) == operand.register {
                operand.note = std::mem::replace(&mut operand.name, format!("${symbol}"));
            }
        }
    }

    pub(crate) fn instruction_operand(&self, operand: Operand) -> Variable {
        let own = |place| self.address_of(StorageAddress(place)).unwrap_or(place);
        let mut variable = self.symbols.operand(self.machine(), operand, &own);
        let call = self.innermost();
        let is_here =
            |local: &&Local| matches!(operand, Operand::Storage(address, _) if call.address(local) == Some(address));
        if let Some(local) = self.locals(&call).rfind(is_here) {
            variable.name.clone_from(&local.name);
        }
        variable
    }
}

impl Symbols {
    /// An operand, with the name that the program has for it. `own` gives the program's address for one of storage.
    pub(crate) fn operand(
        &self,
        machine: &dyn Machine,
        operand: Operand,
        own: &dyn Fn(Address) -> Address,
    ) -> Variable {
        let kind = machine.setup().kind;
        match operand {
            Operand::Register(index) => {
                let name = format!("${}", machine.registers()[index].name);
                Variable { register: Some(index), ..Variable::new(name, register::number(machine, index)) }
            }
            // The PDP-10's first addresses are its accumulators.
            Operand::Storage(address @ ..ACCUMULATORS, _) if kind == MachineKind::Pdp10 => {
                self.operand(machine, Operand::Register(address as usize), own)
            }
            Operand::Storage(place, length) => {
                let address = own(place);
                let symbol = self.data_at(address, length);
                let is_number = length == kind.word_size() || (kind == MachineKind::S360 && length == 2);
                let format = match symbol.map(|symbol| (symbol.kind, (i64::from(address) - symbol.value) as Address)) {
                    Some((SymbolKind::Data { format: Format::Text, .. }, _)) => Format::Text,
                    Some((SymbolKind::Data { format, length: item, .. }, offset))
                        if item == length && offset.is_multiple_of(item) =>
                    {
                        format
                    }
                    _ if is_number => Format::Integer,
                    _ => Format::Bits,
                };
                let cells = address..address.saturating_add(length);
                let contents: Option<Vec<_>> = (place..place.saturating_add(length))
                    .take(LONGEST_OPERAND as usize)
                    .map(|at| cell(machine, at))
                    .collect();
                let value = contents.map_or_else(|| "outside storage".to_owned(), |it| format.show(machine, &it));
                let name =
                    self.name_of(address, length).unwrap_or_else(|| format!("*{}", kind.format_address(address)));
                Variable { cells: vec![cells], ..Variable::new(name, value) }
            }
            Operand::Address(place) => {
                let address = own(place);
                let name = self.label(address).map(str::to_owned).or_else(|| self.name_of(address, 1));
                let note = "an address".to_owned();
                Variable { note, ..Variable::new(name.unwrap_or_default(), kind.format_address(address)) }
            }
            Operand::Number(number) => Variable::new("", number),
            _ => Variable::default(),
        }
    }

    /// `NAME` or `NAME+3`, for storage that has a label or lies in labelled data.
    pub(crate) fn name_of(&self, address: Address, length: Address) -> Option<String> {
        let Some(symbol) = self.data_at(address, length) else { return self.label(address).map(str::to_owned) };
        let offset = i64::from(address) - symbol.value;
        Some(if offset == 0 { symbol.name.clone() } else { format!("{}+{offset}", symbol.name) })
    }

    /// The data that holds an address. Of a record and its fields, it is the one that fits the length best.
    pub(super) fn data_at(&self, address: Address, length: Address) -> Option<&Symbol> {
        let holders = self.debug.symbols.iter().filter_map(|symbol| {
            let SymbolKind::Data { length: item, count, .. } = symbol.kind else { return None };
            let offset = u64::try_from(i64::from(address).checked_sub(symbol.value)?).ok()?;
            (offset < u64::from(item) * u64::from(count.max(1))).then_some(((offset, item.abs_diff(length)), symbol))
        });
        holders.min_by_key(|&(misfit, _)| misfit).map(|(_, symbol)| symbol)
    }
}

/// What one address holds.
fn cell(machine: &dyn Machine, address: Address) -> Option<Word> {
    match machine.setup().kind.word_size() {
        1 => machine.storage().word(address),
        _ => machine.storage().bytes().get(address as usize).map(|&byte| byte.into()),
    }
}
