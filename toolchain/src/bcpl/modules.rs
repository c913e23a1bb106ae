//! Linking a compiled program with modules in assembler.
//!
//! The compiled code leaves room for the modules below its stack, and equates the names that it takes from them.

use std::collections::BTreeMap;
use std::fmt::Write;

use retrace_core::{Address, MachineKind};

use super::link::Linked;
use crate::assembler::{self, Assembly, Linker};
use crate::debug::{DebugInfo, Source};
use crate::{Diagnostics, Program};

/// The label of the room.
const ROOM: &str = "BROOM";

/// The modules as they were last linked.
pub(super) struct Modules<'a> {
    linker: Linker<'a>,
    linked: Option<assembler::Linked>,
    /// The names that BCPL takes from assembler and that nothing defines, when that is allowed.
    unresolved: Vec<String>,
}

impl<'a> Modules<'a> {
    /// Links the modules at a provisional address, to learn their size and their names.
    pub fn new(linker: Linker<'a>, program: &Linked, sources: &[Source], origin: Address) -> Result<Self, Diagnostics> {
        let mut trial = linker;
        (trial.allows_unresolved, trial.options.origin) = (true, Some(origin));
        let predefined = program.exports().map(|name| (name.to_ascii_uppercase(), origin.into())).collect::<Vec<_>>();
        trial.predefined = &predefined;
        let linked = (!linker.sources.is_empty()).then(|| trial.link()).transpose()?;
        let is_library = |name: &str| sources.iter().any(|source| source.library && source.text.contains(name));
        let names = program.externals.iter().filter(|name| linker.allows_unresolved && !is_library(name));
        let mut unresolved: Vec<String> = names.map(|name| name.to_ascii_uppercase()).collect();
        unresolved.retain(|name| linked.as_ref().is_none_or(|linked| linked.assembly.export(name).is_none()));
        unresolved.sort_unstable();
        Ok(Self { linker, linked, unresolved })
    }

    /// Assembler text that makes the room and equates the names, if there is need of either.
    pub fn room(&self, program: &Linked) -> Option<Source> {
        let assembly = self.linked.as_ref().map(|linked| &linked.assembly);
        let value = |name: &str| Some((name.to_ascii_uppercase(), assembly?.export(name)?));
        let mut values: BTreeMap<String, i64> = program.externals.iter().filter_map(|name| value(name)).collect();
        values.extend(self.unresolved.iter().map(|name| (name.clone(), 0)));
        if assembly.is_none() && values.is_empty() {
            return None;
        }
        let size = assembly.map_or(0, |assembly| assembly.extent().len());
        let (mut text, equals) = match self.linker.kind {
            MachineKind::S360 => (format!("{ROOM} DS {}D\n", size.div_ceil(8)), " EQU "),
            MachineKind::I7094 => (format!("{ROOM} BSS {size}\n"), " EQU "),
            MachineKind::Pdp10 => (format!("{ROOM}: BLOCK ^D{size}\n"), "=^D"),
        };
        values.iter().for_each(|(name, value)| _ = writeln!(text, "{name}{equals}{value}"));
        Some(Source { library: true, ..Source::new("library/modules", text) })
    }

    /// Links the modules in their room, and says whether there are any.
    pub fn relink(&mut self, program: &Linked, compiled: &Assembly) -> Result<bool, Diagnostics> {
        let Some(origin) = compiled.symbol(ROOM).filter(|_| self.linked.is_some()) else { return Ok(false) };
        let value = |name: &str| Some((name.to_ascii_uppercase(), compiled.symbol(name)?));
        let predefined: Vec<_> = program.exports().filter_map(value).collect();
        let mut linker = self.linker;
        (linker.options.origin, linker.predefined) = (Some(origin as Address), &predefined);
        self.linked = Some(linker.link()?);
        Ok(true)
    }

    /// Adds the modules to the compiled program. `rule` finds the caller of a routine that has just been entered.
    pub fn add_to(self, program: &mut Program, rule: u32) -> Result<(), Diagnostics> {
        if !self.unresolved.is_empty() {
            let _ = writeln!(program.listing, "\nunresolved: {}", self.unresolved.join(", "));
        }
        let Some(mut linked) = self.linked else { return Ok(()) };
        let room = linked.assembly.extent();
        linked.assembly.entry = Some(room.start);
        let Program { segments, debug: own, listing, .. } = linked.into_program(self.linker.sources.to_vec(), "")?;
        program.segments.extend(segments);
        if !listing.is_empty() {
            let _ = write!(program.listing, "\n{listing}");
        }
        let DebugInfo { sources, lines, routines, symbols, frame_rows, .. } = &mut program.debug;
        let first = sources.len() as u32;
        sources.extend(own.sources);
        lines.extend(own.lines.into_iter().map(|row| crate::debug::Line { source: row.source + first, ..row }));
        lines.sort_by_key(|row| row.start);
        routines.extend(own.routines);
        routines.sort_by_key(|routine| routine.start);
        symbols.extend(own.symbols.into_iter().map(|it| crate::debug::Symbol { source: it.source + first, ..it }));
        symbols.sort_by(|left, right| left.name.cmp(&right.name));
        frame_rows.retain(|(address, _)| !(room.start..=room.end).contains(address));
        frame_rows.extend([(room.start, Some(rule)), (room.end, None)]);
        frame_rows.sort_by_key(|&(address, _)| address);
        Ok(())
    }
}
