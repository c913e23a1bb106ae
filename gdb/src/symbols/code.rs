//! The real program, in BCPL or assembler, as GDB is told of it.

use std::collections::HashSet;
use std::ops::Range;

use retrace_core::{Address, MachineKind};
use retrace_debugger::{Level, Moment, SourceId};
use retrace_toolchain::debug::{self, Format, Line, Symbol, SymbolKind};

use super::{Home, Routine, Row, Type, Unit, Variable, format_name, lines, printable, with_aliases};
use crate::map::{self, Location};
use crate::names::Cell;
use crate::sources::{SourceFile, Sources};

/// Of one routine. Each may need a scope inside the last.
const MAX_LOCALS: usize = 500;

/// A routine, or a stretch of code that is in none.
pub(super) struct Stretch {
    pub code: Range<Address>,
    /// Its rows, of which it has at least one.
    pub rows: Range<usize>,
    pub routine: Option<debug::Routine>,
    cells: Vec<Cell>,
}

/// The program's debug information, cut down to what lies in storage and is in order.
pub(crate) struct Code {
    pub(super) kind: MachineKind,
    pub(super) rows: Vec<Line>,
    stretches: Vec<Stretch>,
    size: Address,
    /// The storage below all names, and that above them. Each is shown as a routine, so that GDB can step in it.
    unnamed: [Range<Location>; 2],
    /// The routine with which a backtrace ends.
    pub(super) outermost: Option<Location>,
    /// The register in which routines return their values.
    pub result: Option<usize>,
}

impl Code {
    /// The moment is one at which the program has started.
    pub fn new(moment: &mut Moment) -> Self {
        let (kind, size, debug) = (moment.kind(), moment.address_count(), moment.debug_info());
        let mut end = 0;
        let mut fits = |row: &&Line| {
            let fits = end <= row.start && row.start < row.end && row.end <= size && row.line > 0;
            end = if fits { row.end } else { end };
            fits
        };
        let own = |row: &Line| Line { step: row.step && !debug.sources[row.source as usize].library, ..*row };
        let rows: Vec<_> = debug.lines.iter().filter(|row| fits(row)).map(own).collect();
        let routine_of = |row: &Line| {
            let index = debug.routines.partition_point(|routine| routine.start <= row.start).checked_sub(1);
            index.filter(|&index| row.start < debug.routines[index].end)
        };
        let mut stretches: Vec<Stretch> = Vec::new();
        let together = |one: &Line, next: &Line| {
            routine_of(one) == routine_of(next) && (routine_of(one).is_some() || one.source == next.source)
        };
        for group in rows.chunk_by(together) {
            let first = stretches.last().map_or(0, |last| last.rows.end);
            let routine = routine_of(&group[0]).map(|index| debug.routines[index].clone());
            let cells = routine.as_ref().map(cells).unwrap_or_default();
            let code = group[0].start..group[group.len() - 1].end;
            stretches.push(Stretch { code, rows: first..first + group.len(), routine, cells });
        }
        let result = debug.routines.iter().find_map(|routine| routine.result);
        let named = named_storage(&debug.symbols, &rows, size);
        // To GDB, a routine that starts at 0 would be none.
        let unnamed = [1..map::locate(kind, named.start), map::locate(kind, named.end).max(1)..map::locate(kind, size)];
        let mut code = Self { kind, rows, stretches, size, unnamed, outermost: None, result };
        let outermost = moment.frames(Level::Machine).ok().and_then(|frames| frames.last()?.pc);
        let stretch = outermost.and_then(|pc| code.stretch(map::locate(kind, pc)));
        code.outermost = stretch.map(|stretch| map::locate(kind, stretch.code.start));
        code
    }

    fn stretch(&self, location: Location) -> Option<&Stretch> {
        let address = location / map::scale(self.kind);
        let stretch = self.stretches[..self.stretches.partition_point(|it| it.code.start <= address)].last()?;
        stretch.code.contains(&address).then_some(stretch)
    }

    /// What GDB takes for the start of the routine that a place is in.
    pub fn entry(&self, location: Location) -> Option<Location> {
        let stretch = self.stretch(location).filter(|stretch| stretch.routine.is_some());
        let unnamed = self.unnamed.iter().find(|code| code.contains(&location));
        stretch.map(|it| map::locate(self.kind, it.code.start)).or(unnamed.map(|code| code.start))
    }

    /// Whether a place is in code that has steps, and not in the run-time library.
    pub fn is_own(&self, location: Location) -> bool {
        self.stretch(location).is_some_and(|stretch| self.rows[stretch.rows.clone()].iter().any(|row| row.step))
    }

    /// The source and the line that GDB takes a place to be on.
    pub fn line(&self, location: Location) -> Option<(u32, u32)> {
        let rows = &self.rows[self.stretch(location)?.rows.clone()];
        let row = rows.iter().rfind(|row| map::locate(self.kind, row.start) <= location)?;
        Some((row.source, row.line))
    }

    /// Whether a place is a step whose line has been cut just before it; see [`lines`].
    pub fn is_separated(&self, location: Location) -> bool {
        let rows = self.stretch(location).map_or(&[][..], |stretch| &self.rows[stretch.rows.clone()]);
        let index = rows.partition_point(|row| map::locate(self.kind, row.start) < location);
        let Some([last, row]) = rows.get(index.saturating_sub(1)..=index) else { return false };
        let is_step = row.step && map::locate(self.kind, row.start) == location;
        is_step && row.line > 1 && (last.source, last.line) == (row.source, row.line)
    }

    /// The start of a line in the same routine as a place, but not its own.
    pub fn other_line(&self, location: Location) -> Option<Location> {
        let rows = &self.rows[self.stretch(location)?.rows.clone()];
        let own = rows.iter().rfind(|row| map::locate(self.kind, row.start) <= location)?;
        rows.iter().find(|row| row.step && row.line != own.line).map(|row| map::locate(self.kind, row.start))
    }

    /// The variables in the frame of the routine that a place is in.
    pub fn cells(&self, location: Location) -> &[Cell] {
        self.stretch(location).map_or(&[], |stretch| &stretch.cells)
    }

    /// Where a call comes back: the address after it, or past any data there.
    pub fn return_location(&self, after: Address) -> Location {
        let stretch = self.stretch(map::locate(self.kind, after.saturating_sub(1)));
        let rows = stretch.map_or(&[][..], |stretch| &self.rows[stretch.rows.clone()]);
        let next = rows.get(rows.partition_point(|row| row.end <= after));
        let location = map::locate(self.kind, next.map_or(after, |row| row.start.max(after)));
        // GDB finds a caller's line from the byte before this.
        location - Location::from(self.is_separated(location))
    }

    /// Adds a unit for each run of code from one source, and gives the first unit the names that are known everywhere.
    /// Those that are `taken` by the user's language get a `_` after them.
    pub(super) fn describe(
        &self,
        units: &mut Vec<Unit>,
        moment: &mut Moment,
        sources: &mut Sources,
        taken: &HashSet<String>,
    ) {
        let name = |name: &str| printable(name) + if taken.contains(name) { "_" } else { "" };
        let count = moment.debug_info().sources.len();
        let texts = (0..count).filter_map(|index| moment.source(SourceId::Compiled(index)));
        let files: Vec<SourceFile> = texts.map(|text| sources.file(&text)).collect();

        let source_of = |stretch: &Stretch| self.rows[stretch.rows.start].source as usize;
        for group in self.stretches.chunk_by(|one, next| source_of(one) == source_of(next)) {
            let mut used = vec![source_of(&group[0])];
            let mut unit = Unit::new(files[used[0]].clone());
            for stretch in group {
                unit.rows.extend(lines::rows(self, stretch, moment));
                unit.routines.extend(stretch.routine.iter().map(|it| self.routine(stretch, it, name(&it.name))));
            }
            for row in &mut unit.rows {
                row.file = used.iter().position(|&source| source == row.file).unwrap_or_else(|| {
                    used.push(row.file);
                    used.len() - 1
                });
            }
            unit.files = used.into_iter().map(|source| files[source].clone()).collect();
            units.push(unit);
        }
        let symbols = &moment.debug_info().symbols;
        let globals: Vec<_> = symbols.iter().filter_map(|it| self.global(it, name(&it.name))).collect();
        let integers = globals.iter().filter_map(|global| match global.home {
            Home::Fixed(location) if location >= map::INTEGERS => Some((global.name.clone(), location)),
            _ => None,
        });
        let labels = symbols.iter().filter_map(|symbol| Some((name(&symbol.name), self.label(symbol)?)));
        units[0].labels.extend(labels.chain(integers));
        units[0].globals.extend(with_aliases(globals));
        for code in self.unnamed.iter().filter(|code| !code.is_empty()) {
            let mut unit = Unit::new(sources.cached("storage".to_owned(), "(no source)\n"));
            unit.routines.push(Routine { name: "(storage)".to_owned(), code: code.clone(), ..Routine::default() });
            // Stepping by lines would stop at code that has none, and enters a routine whose first byte has one.
            let row = Row { code: code.start + 1..code.end, file: 0, line: 1, is_step: false, is_body: false };
            unit.rows.extend((!self.rows.is_empty()).then_some(row));
            units.push(unit);
        }
    }

    fn routine(&self, stretch: &Stretch, routine: &debug::Routine, name: String) -> Routine {
        let locate = |code: Range<Address>| map::locate(self.kind, code.start)..map::locate(self.kind, code.end);
        let mut variables: Vec<Variable> = Vec::new();
        for local in routine.locals.iter().take(MAX_LOCALS) {
            let Some(cell) = stretch.cells.iter().position(|cell| cell.name == local.name) else { continue };
            let scope = locate(local.start.max(stretch.code.start)..local.end.min(stretch.code.end));
            // A variable has an entry for each place where it lives, which is all one to GDB.
            match variables.last_mut().map(|last| &mut last.home) {
                Some(&mut Home::Argument(last)) if last == cell && local.parameter => {}
                Some(Home::Local(last, known)) if *last == cell && known.end == scope.start => known.end = scope.end,
                _ => {
                    let home = if local.parameter { Home::Argument(cell) } else { Home::Local(cell, scope) };
                    variables.push(Variable { name: printable(&local.name), kind: Type::Signed(map::CELL), home });
                }
            }
        }
        let (code, line) = (locate(stretch.code.clone()), self.rows[stretch.rows.start].line);
        Routine { name, code, line, returns_value: routine.result.is_some(), variables, ..Routine::default() }
    }

    fn address(&self, symbol: &Symbol) -> Option<Address> {
        Address::try_from(symbol.value).ok().filter(|&address| address < self.size)
    }

    /// Where a symbol is, unless it is a constant or names a routine.
    fn label(&self, symbol: &Symbol) -> Option<Location> {
        let location = map::locate(self.kind, self.address(symbol).filter(|_| symbol.kind != SymbolKind::Constant)?);
        let routine = self.stretch(location).and_then(|stretch| stretch.routine.as_ref());
        routine.is_none_or(|routine| routine.name != symbol.name).then_some(location)
    }

    fn global(&self, symbol: &Symbol, name: String) -> Option<Variable> {
        let (format, length, count) = match symbol.kind {
            SymbolKind::Code => return None,
            SymbolKind::Constant => {
                return Some(Variable { name, kind: Type::Signed(map::CELL), home: Home::Constant(symbol.value) });
            }
            SymbolKind::Data { format, length, count } => (format, length.clamp(1, self.size), count.min(self.size)),
        };
        let (scale, mut location) = (map::scale(self.kind), map::locate(self.kind, self.address(symbol)?));
        let (bytes, cells) = (length * scale, Type::Array(Box::new(Type::Unsigned(scale)), length));
        let item = match format_name(format, bytes) {
            Some(name) => Type::Opaque(name, "cells", Box::new(cells), bytes),
            None if ![1, 2, 4, 8].contains(&bytes) => cells,
            None if format == Format::Bits || bytes == 1 => Type::Unsigned(bytes),
            None => {
                location += if scale > 1 { map::INTEGERS } else { 0 };
                Type::Signed(bytes)
            }
        };
        let kind = if count > 1 { Type::Array(Box::new(item), count) } else { item };
        Some(Variable { name, kind, home: Home::Fixed(location) })
    }
}

/// From the first address that has a line or a label to the last.
fn named_storage(symbols: &[Symbol], rows: &[Line], size: Address) -> Range<Address> {
    let data = symbols.iter().filter_map(|symbol| {
        let (SymbolKind::Data { length, count, .. }, Ok(start)) = (symbol.kind, Address::try_from(symbol.value)) else {
            return None;
        };
        Some(start..start.saturating_add(length.saturating_mul(count).max(1)))
    });
    let all = data.chain(rows.iter().map(|row| row.start..row.end));
    let named = all.reduce(|one, other| one.start.min(other.start)..one.end.max(other.end)).unwrap_or(0..0);
    named.start.min(size)..named.end.min(size)
}

/// A cell for each name that a routine uses.
fn cells(routine: &debug::Routine) -> Vec<Cell> {
    let mut seen = HashSet::new();
    let locals = routine.locals.iter().filter(|local| seen.insert(&local.name)).take(map::MAX_FRAME_CELLS);
    locals.map(|local| Cell::new(&local.name, false)).collect()
}
