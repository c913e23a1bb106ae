//! What an assembler produces, and how it becomes a program that can be debugged.

use std::ops::Range;

use retrace_core::{Address, MachineKind, Mode, Setup};
use rustc_hash::{FxHashMap, FxHashSet};

use super::link::Interface;
use super::object::Placement;
use super::symbols::{Definition, in_upper_case};
use crate::debug::{DebugInfo, Line, Routine, Source, Symbol, SymbolKind};
use crate::{Diagnostic, Diagnostics, Program, Segment};

/// An assembled source, with every address final.
#[derive(Clone, Debug)]
pub struct Assembly {
    /// The machine that it is for.
    pub kind: MachineKind,
    /// Whether it expects the monitor.
    pub mode: Mode,
    /// What to put in storage, in this order.
    pub segments: Vec<Segment>,
    /// Where execution starts; `None` if it names no entry and has no instruction.
    pub entry: Option<Address>,
    /// Registers other than `pc` that the machine's linkage convention sets on entry.
    pub registers: Vec<(&'static str, u64)>,
    /// Sorted by name. Names are in upper case.
    pub symbols: Vec<Symbol>,
    /// What each line filled, sorted by line. A line that filled nothing has none.
    pub placements: Vec<Placement>,
    /// Empty unless it was asked for.
    pub listing: String,
    pub(super) routines: Vec<Address>,
    /// The source of each placement, once modules have been linked.
    pub(super) placement_sources: Vec<u32>,
    /// The addresses that it fills or reserves, outside the high segment.
    pub(super) extent: Range<Address>,
    pub(super) interface: Interface,
}

impl Assembly {
    /// A hosted program with nothing in it.
    pub(super) fn empty(kind: MachineKind) -> Self {
        Self {
            kind,
            mode: Mode::Hosted,
            segments: Vec::new(),
            entry: None,
            registers: Vec::new(),
            symbols: Vec::new(),
            placements: Vec::new(),
            listing: String::new(),
            routines: Vec::new(),
            placement_sources: Vec::new(),
            extent: 0..0,
            interface: Interface::default(),
        }
    }

    pub(crate) fn extent(&self) -> Range<Address> {
        self.extent.clone()
    }

    /// The value of a name that one of its modules exports.
    pub(crate) fn export(&self, name: &str) -> Option<i64> {
        self.interface.exports.iter().find(|export| export.name.eq_ignore_ascii_case(name)).map(|export| export.value)
    }

    /// Forgets the names that it takes from modules which are not there.
    pub(crate) fn drop_imported_symbols(&mut self) {
        let imported: FxHashSet<_> = self.interface.imports.iter().map(|import| &import.name).collect();
        let exported: FxHashSet<_> = self.interface.exports.iter().map(|export| &export.name).collect();
        self.symbols.retain(|symbol| !imported.contains(&symbol.name) || exported.contains(&symbol.name));
    }

    /// The value of a symbol, named in either case.
    pub fn symbol(&self, name: &str) -> Option<i64> {
        let found = in_upper_case(name, |name| self.symbols.binary_search_by(|symbol| symbol.name.as_str().cmp(name)));
        found.ok().map(|index| self.symbols[index].value)
    }

    /// The program of a user who wrote `source` in `language`, in which each line of instructions is a step.
    pub fn into_program(self, source: Source, language: &str) -> Result<Program, Diagnostics> {
        self.into_program_of(vec![source], language)
    }

    pub(super) fn into_program_of(self, sources: Vec<Source>, language: &str) -> Result<Program, Diagnostics> {
        let Some(entry) = self.entry else {
            return Err(Diagnostic::in_file(&sources[0].name, "there is no instruction to run").into());
        };
        let lines = self.lines();
        let routines = self.routines(entry, &lines);
        let mut registers = self.registers;
        registers.push(("pc", entry.into()));
        let debug = DebugInfo {
            language: language.to_owned(),
            sources,
            lines,
            routines,
            symbols: self.symbols,
            ..DebugInfo::default()
        };
        let setup = Setup::new(self.kind, self.mode);
        Ok(Program { setup, segments: self.segments, registers, debug, listing: self.listing })
    }

    /// Only a line's first run of instructions is a step, so a macro call is one step even with data in its midst.
    fn lines(&self) -> Vec<Line> {
        let mut previous = (0, 0);
        let row = |(&Placement { line, start, end, .. }, &source): (&Placement, &u32)| {
            let step = std::mem::replace(&mut previous, (source, line)) != (source, line);
            Line { start, end, source, line, column: 1, step }
        };
        let placements = self.placements.iter().zip(self.placement_sources.iter().chain(std::iter::repeat(&0)));
        let mut lines: Vec<Line> = placements.filter(|(placement, _)| placement.code).map(row).collect();
        // Where code was assembled over other code, the later line is the one in storage.
        lines.sort_by_key(|row| (row.start, std::cmp::Reverse(row.line)));
        lines.dedup_by(|next, kept| {
            if next.start > kept.start {
                kept.end = kept.end.min(next.start);
            }
            next.start == kept.start
        });
        lines
    }

    /// The code, cut at each label that is called or exported.
    fn routines(&self, entry: Address, lines: &[Line]) -> Vec<Routine> {
        let labels: FxHashMap<i64, &str> = (self.symbols.iter().rev())
            .filter(|symbol| symbol.kind == SymbolKind::Code)
            .map(|symbol| (symbol.value, symbol.name.as_str()))
            .collect();
        let name = |start: Address| labels.get(&start.into()).copied().or((start == entry).then_some("MAIN"));
        let mut starts: Vec<Address> = self.routines.iter().copied().chain([entry]).collect();
        starts.extend(lines.first().map(|row| row.start));
        starts.retain(|&start| name(start).is_some());
        starts.sort_unstable();
        starts.dedup();
        let limits = starts.iter().skip(1).copied().chain([Address::MAX]);
        let routine = |(&start, limit): (&Address, Address)| {
            let before = |address| lines.partition_point(|row| row.start < address);
            let rows = &lines[before(start)..before(limit)];
            let (body, end) = (rows.first()?.start, rows.last()?.end.min(limit));
            Some(Routine { name: name(start)?.to_owned(), start, body, end, locals: Vec::new(), result: None })
        };
        starts.iter().zip(limits).filter_map(routine).collect()
    }
}

/// A label that reserves nothing names whatever follows it: an instruction, or else one item of its own type.
pub(super) fn debug_symbols(symbols: Vec<(String, Definition)>, placements: &[Placement]) -> Vec<Symbol> {
    let is_marker = |definition: &Definition| matches!(definition.kind, SymbolKind::Data { count: 0, .. });
    let markers: FxHashSet<i64> =
        symbols.iter().filter(|(_, definition)| is_marker(definition)).map(|(_, marker)| marker.value.number).collect();
    let code = placements.iter().filter(|placement| placement.code).map(|placement| i64::from(placement.start));
    let at_code: FxHashSet<i64> = code.filter(|start| markers.contains(start)).collect();
    let symbol = |(name, Definition { value, kind, .. })| {
        let kind = match kind {
            SymbolKind::Data { count: 0, .. } if at_code.contains(&value.number) => SymbolKind::Code,
            SymbolKind::Data { count: 0, format, length } => SymbolKind::Data { count: 1, format, length },
            other => other,
        };
        Symbol { name, value: value.number, kind, source: 0 }
    };
    symbols.into_iter().map(symbol).collect()
}
