//! Debug information, from the marks in the assembler text and the addresses that its lines were given.

use retrace_core::Address;
use rustc_hash::FxHashSet;

use super::backend::{Convention, Emitter, Mark};
use super::ir::{self, Note, Position, VariableId};
use super::link::Linked;
use crate::assembler::{Assembly, Placement};
use crate::debug::{DebugInfo, Format, Home, Line, Local, Routine, Source, Symbol, SymbolKind};
use crate::{Diagnostic, Diagnostics};

/// The library's routine that calls `start`. A backtrace ends before it.
const OUTERMOST: &str = "BMAIN";

/// What is known of a variable at the present address.
#[derive(Clone, Copy, Default)]
struct VariableState {
    in_scope: bool,
    home: Option<Home>,
    since: Address,
}

/// What the present lines of the text belong to.
enum Part<'a> {
    Nothing,
    Routine(&'a ir::Routine),
    /// With its place among the sources, and the lines of the text that come before it.
    Text(u32, u32),
}

struct DebugInfoBuilder<'a> {
    assembly: &'a Assembly,
    linked: &'a Linked,
    convention: &'a Convention,
    debug: DebugInfo,
    part: Part<'a>,
    /// The address of the part's first instruction, and the place of its first row.
    start: (Address, usize),
    /// The address of the next instruction.
    here: Address,
    position: Position,
    /// Whether the next instruction begins a row, and if so whether that is a step.
    new_row: Option<bool>,
    variables: Vec<VariableState>,
    locals: Vec<(VariableId, Local)>,
}

pub(super) fn describe(
    assembly: &Assembly,
    out: Emitter,
    linked: &Linked,
    sources: Vec<Source>,
    convention: &Convention,
) -> DebugInfo {
    let debug = DebugInfo { language: "bcpl".to_owned(), sources, frame_rules: out.rules, ..DebugInfo::default() };
    let mut describer = DebugInfoBuilder {
        assembly,
        linked,
        convention,
        debug,
        part: Part::Nothing,
        start: (0, 0),
        here: 0,
        position: Position::default(),
        new_row: None,
        variables: Vec::new(),
        locals: Vec::new(),
    };
    let mut placements = assembly.placements.iter().peekable();
    for (lines_before, mark) in out.marks {
        while let Some(placement) = placements.next_if(|placement| placement.line <= lines_before) {
            describer.place(placement);
        }
        if let (Mark::Routine(_) | Mark::Text(_), Some(next)) = (mark, placements.peek()) {
            describer.here = next.start;
        }
        describer.mark(mark, lines_before);
    }
    describer.finish()
}

impl<'a> DebugInfoBuilder<'a> {
    fn begin(&mut self, part: Part<'a>) {
        (self.part, self.start) = (part, (self.here, self.debug.lines.len()));
    }

    fn place(&mut self, &Placement { line, start, end, code }: &Placement) {
        self.here = end;
        match self.part {
            Part::Nothing => return,
            _ if !code => return,
            Part::Routine(_) => {}
            Part::Text(source, lines_before) => {
                let position = Position { source, line: line - lines_before, column: 1 };
                self.new_row = Some(std::mem::replace(&mut self.position, position) != position);
            }
        }
        let Position { source, line, column } = self.position;
        match (self.new_row.take(), self.debug.lines.last_mut()) {
            (None, Some(last)) if last.end == start => last.end = end,
            (step, _) => self.debug.lines.push(Line { start, end, source, line, column, step: step == Some(true) }),
        }
    }

    fn mark(&mut self, mark: Mark, lines_before: u32) {
        match mark {
            Mark::Routine(index) => {
                let routine = &self.linked.routines[index].0;
                self.begin(Part::Routine(routine));
                (self.position, self.new_row) = (routine.position, Some(false));
                let tracked =
                    |variable| VariableState { in_scope: variable < routine.parameters, ..VariableState::default() };
                self.variables = (0..routine.variables.len()).map(tracked).collect();
            }
            Mark::Text(source) => self.begin(Part::Text(source, lines_before)),
            Mark::End => self.end(),
            Mark::Note(Note::Line { position, step }) => {
                let is_same_line = (position.source, position.line) == (self.position.source, self.position.line);
                self.new_row = Some(step || (is_same_line && self.new_row == Some(true)));
                self.position = position;
            }
            Mark::Note(Note::Open(variable)) => self.track(variable).in_scope = true,
            Mark::Note(Note::Close(variable)) => self.track(variable).in_scope = false,
            Mark::Home(variable, home) if self.variables[variable].home == Some(home) => {}
            Mark::Home(variable, home) => self.track(variable).home = Some(home),
            Mark::Rule(rule) => self.rule(Some(rule)),
        }
    }

    fn rule(&mut self, rule: Option<u32>) {
        let is_outermost = |routine: &ir::Routine| self.linked.aliases(&routine.symbol).any(|name| name == OUTERMOST);
        let rule = rule.filter(|_| !matches!(self.part, Part::Routine(routine) if is_outermost(routine)));
        let rows = &mut self.debug.frame_rows;
        rows.pop_if(|(address, _)| *address == self.here);
        if rows.last().is_none_or(|&(_, last)| last != rule) {
            rows.push((self.here, rule));
        }
    }

    /// Closes a variable's present entry, so that what is known of it can change.
    fn track(&mut self, variable: VariableId) -> &mut VariableState {
        let VariableState { in_scope, home, since } = self.variables[variable];
        if let Part::Routine(routine) = self.part
            && let (true, Some(home), Some(name)) = (in_scope, home, &routine.variables[variable].name)
        {
            let parameter = variable < routine.parameters;
            self.locals.push((variable, Local { name: name.clone(), parameter, start: since, end: self.here, home }));
        }
        self.variables[variable].since = self.here;
        &mut self.variables[variable]
    }

    fn end(&mut self) {
        let (start, first_row) = self.start;
        let end = self.debug.lines[first_row..].last().map_or(start, |row| row.end);
        match self.part {
            Part::Routine(routine) => {
                (0..self.variables.len()).for_each(|variable| _ = self.track(variable));
                self.locals.sort_by_key(|&(variable, _)| variable);
                let locals = self.locals.drain(..).map(|(_, local)| Local { end: local.end.min(end), ..local });
                let locals = locals.filter(|local| local.start < local.end).collect();
                let body = self.debug.lines[first_row..].iter().find(|row| row.step).map_or(start, |row| row.start);
                let result = routine.is_function.then_some(self.convention.result);
                self.debug.routines.push(Routine { name: routine.name.clone(), start, body, end, locals, result });
                self.symbol(&routine.name, start.into(), SymbolKind::Code, routine.position.source);
            }
            Part::Text(source, _) => self.assembler_routines(source, start, end),
            Part::Nothing => {}
        }
        self.rule(None);
        self.part = Part::Nothing;
    }

    /// An assembler text is cut at each label that BCPL names.
    fn assembler_routines(&mut self, source: u32, start: Address, mut end: Address) {
        let address = |name: &str| Address::try_from(self.assembly.symbol(name)?).ok();
        let mut entries: Vec<_> =
            self.linked.externals.iter().filter_map(|name| Some((address(name)?, name))).collect();
        entries.retain(|(entry, _)| (start..end).contains(entry));
        entries.sort_unstable();
        entries.dedup_by_key(|(entry, _)| *entry);
        for (start, name) in entries.into_iter().rev() {
            let (name, end) = (name.to_string(), std::mem::replace(&mut end, start));
            self.symbol(&name, start.into(), SymbolKind::Code, source);
            self.debug.routines.push(Routine { name, start, body: start, end, locals: Vec::new(), result: None });
        }
    }

    fn symbol(&mut self, name: &str, value: i64, kind: SymbolKind, source: u32) {
        self.debug.symbols.push(Symbol { name: name.to_owned(), value, kind, source });
    }

    fn finish(mut self) -> DebugInfo {
        let kind = SymbolKind::Data { format: Format::Integer, length: self.assembly.kind.word_size(), count: 1 };
        for data in &self.linked.data {
            if let Some(name) = &data.name
                && let Some(address) = self.assembly.symbol(&data.symbol.to_string())
            {
                self.symbol(name, address, kind, data.position.source);
            }
        }
        let DebugInfo { symbols, sources, routines, .. } = &mut self.debug;
        symbols.extend_from_slice(&self.linked.constants);
        // A program's own name hides the library's.
        let is_library = |symbol: &Symbol| sources[symbol.source as usize].library;
        let own: FxHashSet<String> = symbols.iter().filter(|it| !is_library(it)).map(|it| it.name.clone()).collect();
        symbols.retain(|symbol| !is_library(symbol) || !own.contains(&symbol.name));
        symbols.sort_by(|left, right| left.name.cmp(&right.name));
        routines.sort_by_key(|routine| routine.start);
        // Routines that are placed apart come out of order. Of two rules at one address, the later holds.
        self.debug.lines.sort_by_key(|row| row.start);
        self.debug.frame_rows.sort_by_key(|&(address, _)| address);
        self.debug
            .frame_rows
            .dedup_by(|later, earlier| later.0 == earlier.0 && std::mem::replace(earlier, *later).0 == later.0);
        self.debug
    }
}

/// Moves the assembler's errors to the sources from which their lines came.
pub(super) fn blame(errors: Diagnostics, marks: &[(u32, Mark)], linked: &Linked, sources: &[Source]) -> Diagnostics {
    let blame = |Diagnostic { file, line, column, message, .. }| {
        let earlier = &marks[..marks.partition_point(|&(lines_before, _)| lines_before < line)];
        let position = earlier.iter().rev().find_map(|&(lines_before, mark)| match mark {
            Mark::Text(source) => Some(Some(Position { source, line: line - lines_before, column })),
            Mark::Routine(index) => Some(Some(linked.routines[index].0.position)),
            Mark::Note(Note::Line { position, .. }) => Some(Some(position)),
            Mark::End => Some(None),
            _ => None,
        });
        match position.flatten() {
            Some(Position { source, line, column }) => {
                Diagnostic::new(&sources[source as usize], line, column, message)
            }
            None => Diagnostic::in_file(&file, message),
        }
    };
    Diagnostics(errors.0.into_iter().map(blame).collect())
}
