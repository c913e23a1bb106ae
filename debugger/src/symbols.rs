//! Looking things up in a program's debug information, which may come from a stranger's recording.

use std::ops::Range;

use retrace_core::Address;
use retrace_toolchain::debug::{DebugInfo, FrameRule, Line, Routine, Symbol, SymbolKind};
use rustc_hash::FxHashSet;

use crate::{Level, protocol};

pub(crate) struct Symbols {
    pub debug: DebugInfo,
    /// The version of the language protocol that the program speaks, or 0 if it is no language processor.
    pub protocol_version: i64,
    /// The routine that a language processor calls at an error of the user's program.
    pub error_point: Option<Address>,
    /// The cell in which a processor of version 2 keeps the word address of its heap.
    pub heap_bottom: Option<Address>,
    /// Where the steps of the processor level begin, in rising order.
    pub steps: Vec<Address>,
    is_step: FxHashSet<Address>,
}

impl Symbols {
    pub fn new(mut debug: DebugInfo) -> Self {
        debug.lines.retain(|row| (row.source as usize) < debug.sources.len());
        debug.lines.sort_by_key(|row| row.start);
        debug.routines.sort_by_key(|routine| routine.start);
        let own = debug.lines.iter().filter(|row| row.step && !debug.sources[row.source as usize].library);
        let steps: Vec<_> = own.map(|row| row.start).collect();
        let error_point = protocol::optional_address(&debug, "error_point");
        Self {
            error_point,
            heap_bottom: protocol::optional_address(&debug, "heap_bottom"),
            is_step: steps.iter().copied().collect(),
            steps,
            protocol_version: protocol::version(&debug),
            debug,
        }
    }

    /// The levels that the program has, highest first.
    pub fn levels(&self) -> Vec<Level> {
        let has = |level: &Level| match level {
            Level::Language => self.debug.protocol.is_some(),
            Level::Processor => !self.steps.is_empty(),
            Level::Machine => true,
        };
        Level::ALL.into_iter().filter(has).collect()
    }

    /// Whether a step of a level begins at an address.
    #[inline]
    pub fn begins_step(&self, level: Level, address: Address) -> bool {
        match level {
            Level::Machine => true,
            Level::Processor => self.is_step.contains(&address),
            Level::Language => self.debug.protocol.is_some_and(|protocol| protocol.step == address),
        }
    }

    /// The addresses at which steps of a level begin, or `None` for all of them.
    pub fn step_addresses(&self, level: Level) -> Option<Vec<Address>> {
        match level {
            Level::Machine => None,
            Level::Processor => Some(self.steps.clone()),
            Level::Language => Some(self.debug.protocol.iter().map(|protocol| protocol.step).collect()),
        }
    }

    /// The addresses at which a language processor's data is whole.
    pub fn whole_addresses(&self) -> Vec<Address> {
        self.debug.protocol.iter().flat_map(|protocol| [protocol.step, protocol.rest]).collect()
    }

    /// The steps of the processor level that begin at these addresses.
    pub fn steps_in(&self, addresses: Range<Address>) -> impl Iterator<Item = Address> {
        let first = self.steps.partition_point(|&step| step < addresses.start);
        self.steps[first..].iter().copied().take_while(move |&step| step < addresses.end)
    }

    pub fn line(&self, address: Address) -> Option<&Line> {
        last_from(&self.debug.lines, address, |row| row.start).filter(|row| address < row.end)
    }

    pub fn routine(&self, address: Address) -> Option<&Routine> {
        last_from(&self.debug.routines, address, |routine| routine.start).filter(|routine| address < routine.end)
    }

    /// The source and line of an instruction, unless it is in the library or in a routine's prologue.
    pub fn own_line(&self, address: Address) -> Option<(u32, u32)> {
        let row = self.line(address).filter(|row| !self.is_library(row.source))?;
        self.routine(address).is_none_or(|routine| address >= routine.body).then_some((row.source, row.line))
    }

    /// Whether an instruction is part of a carrier; `None` if it is in a routine that might be working for one.
    pub fn carries(&self, address: Address) -> Option<bool> {
        if self.debug.carriers.is_empty() {
            return Some(false);
        }
        let source = self.line(address)?.source;
        let is_bcpl = self.debug.sources[source as usize].name.ends_with(".b");
        let routine = self.routine(address).filter(|_| is_bcpl && !self.is_library(source))?;
        Some(self.debug.carriers.contains(&routine.name))
    }

    /// Whether an instruction is in a source whose routines carry when a carrier calls them.
    pub fn is_helper(&self, address: Address) -> bool {
        self.line(address)
            .is_some_and(|row| self.debug.carriers.contains(&self.debug.sources[row.source as usize].name))
    }

    pub fn frame_rule(&self, address: Address) -> Option<&FrameRule> {
        let &(_, rule) = last_from(&self.debug.frame_rows, address, |&(start, _)| start)?;
        self.debug.frame_rules.get(rule? as usize)
    }

    /// Whether frames are found by rules. Without them, calls have to be followed.
    pub fn has_frame_rules(&self) -> bool {
        !self.debug.frame_rules.is_empty()
    }

    pub fn is_library(&self, source: u32) -> bool {
        self.debug.sources.get(source as usize).is_none_or(|source| source.library)
    }

    pub fn symbol(&self, name: &str) -> Option<&Symbol> {
        let (library, own): (Vec<_>, Vec<_>) = self
            .debug
            .symbols
            .iter()
            .filter(|symbol| symbol.name.eq_ignore_ascii_case(name))
            .partition(|symbol| self.is_library(symbol.source));
        best_match(own.into_iter().chain(library), name, |symbol| &symbol.name)
    }

    /// The symbol that a name stands for in the module that holds an address. The linker keeps a name that several
    /// modules have as `MODULE$NAME`, and the start of each module as `MODULE$`.
    pub fn symbol_at(&self, name: &str, address: Address) -> Option<&Symbol> {
        let is_start = |symbol: &&Symbol| symbol.name.ends_with('$') && symbol.kind == SymbolKind::Constant;
        let starts = self.debug.symbols.iter().filter(is_start).filter(|start| start.value <= address.into());
        let module = starts.max_by_key(|start| start.value);
        // The module that has the name to itself can be named too.
        let of_owner = || {
            let (module, name) = name.split_at(name.find('$')? + 1);
            self.symbol(name).filter(|symbol| self.symbol(module).is_some_and(|start| start.source == symbol.source))
        };
        let own = module.and_then(|module| self.symbol(&format!("{}{name}", module.name)));
        own.or_else(|| self.symbol(name)).or_else(of_owner)
    }

    pub fn routine_named(&self, name: &str) -> Option<&Routine> {
        best_match(self.debug.routines.iter(), name, |routine| &routine.name)
    }

    /// The label of an address, if it has one.
    pub fn label(&self, address: Address) -> Option<&str> {
        let routine = self.routine(address).filter(|routine| routine.start == address).map(|routine| &routine.name);
        let names = |symbol: &&Symbol| symbol.kind != SymbolKind::Constant && symbol.value == i64::from(address);
        routine.or_else(|| self.debug.symbols.iter().find(names).map(|symbol| &symbol.name)).map(String::as_str)
    }
}

/// The last of some sorted rows that starts at or before an address.
fn last_from<Row>(rows: &[Row], address: Address, start: impl Fn(&Row) -> Address) -> Option<&Row> {
    rows[..rows.partition_point(|row| start(row) <= address)].last()
}

/// The first item with exactly this name, or else the first whose name differs only in case.
pub(crate) fn best_match<'a, Item>(
    items: impl Iterator<Item = &'a Item>,
    name: &str,
    name_of: impl Fn(&Item) -> &String,
) -> Option<&'a Item> {
    items.filter(|item| name_of(item).eq_ignore_ascii_case(name)).min_by_key(|item| name_of(item) != name)
}
