//! One instant of a run, and what is needed to look at it.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use retrace_core::{Address, Journal, MachineKind, Step, Trap, Traps};
use retrace_snapshot::{Advance, Cursor, Interval, Timeline, Watcher};
use retrace_toolchain::debug::DebugInfo;

use crate::index::Index;
use crate::inspect::calls::Calls;
use crate::inspect::evaluation::FixedSteps;
use crate::inspect::recall::Recalled;
use crate::protocol::{is_whole, is_within_statement, step_cells};
use crate::query::Ports;
use crate::search::Windows;
use crate::source::{Documents, is_called};
use crate::spaces::{Space, Spaces, System};
use crate::symbols::Symbols;
use crate::trail::Trail;
use crate::{Error, Level, Position, Result, SourceId, SourceText};

/// A card may have a sequence number after this column, and a longer line has said enough.
const EXCERPT_COLUMNS: usize = 72;

/// The machine at one step of its run, seen at any of the three levels. Looking changes nothing.
pub struct Moment {
    pub(crate) timeline: Timeline,
    pub(crate) cursor: Cursor,
    /// Those of the space in view.
    pub(crate) symbols: Arc<Symbols>,
    pub(crate) spaces: Spaces,
    /// A second machine, for what this step's state does not tell: the last language step, or the calls so far.
    pub(crate) scout: Cursor,
    pub(crate) calls: BTreeMap<Space, Calls>,
    /// Read it through [`current_index`](Self::current_index), which knows when it is out of date.
    pub(crate) index: Index,
    pub(crate) documents: Documents,
    pub(crate) trail: Trail,
    pub(crate) fixed_steps: FixedSteps,
    /// The epoch and the step at which recording ahead last had to stop, and why.
    pub(crate) obstacle: Option<(u64, Step, &'static str)>,
    pub(crate) compiled: Vec<Arc<SourceText>>,
    /// An epoch and a step, and the last step before it at which the language's data was whole.
    last_whole: Option<((u64, Step), Option<Step>)>,
    /// Traps are as large as storage, so they are used again.
    spare_traps: Vec<Traps>,
    /// The user's machine while a job has the session, kept for the next time that one is set aside.
    pub(crate) spare_cursor: Option<Cursor>,
    /// Instructions that a language's processor has run to answer questions.
    pub(crate) answering: u64,
    pub(crate) questions: u64,
    pub(crate) journal: Journal,
    pub(crate) recalled: Recalled,
    pub(crate) ports: Ports,
}

impl Moment {
    pub(crate) fn new(mut timeline: Timeline, mut debug: DebugInfo) -> Result<Self> {
        let mut system = System::detach(&mut debug)?;
        let compiled = debug.sources.iter().enumerate().map(|(index, source)| {
            Arc::new(SourceText::new(SourceId::Compiled(index), &source.name, source.text.clone(), source.library))
        });
        let (compiled, symbols) = (compiled.collect(), Arc::new(Symbols::new(debug)));
        let mut moment = Self {
            compiled,
            spaces: Spaces::new(system.jobs.take(), symbols.clone()),
            symbols,
            cursor: timeline.cursor()?,
            scout: timeline.cursor()?,
            journal: Journal::new(timeline.setup().kind, timeline.setup().memory),
            timeline,
            calls: BTreeMap::new(),
            index: Index::default(),
            documents: Documents::default(),
            trail: Trail::default(),
            fixed_steps: FixedSteps::default(),
            obstacle: None,
            last_whole: None,
            spare_traps: Vec::new(),
            spare_cursor: None,
            answering: 0,
            questions: 0,
            recalled: Recalled::default(),
            ports: Ports::default(),
        };
        moment.add_recorded_symbols(system).map(|()| moment)
    }

    /// The instructions done.
    pub fn step(&self) -> Step {
        self.cursor.step()
    }

    /// Which machine it is.
    pub fn kind(&self) -> MachineKind {
        self.timeline.setup().kind
    }

    /// How many of the first addresses of storage are registers too.
    pub(crate) fn accumulators(&self) -> Address {
        if self.kind() == MachineKind::Pdp10 { retrace_core::pdp10::ACCUMULATORS } else { 0 }
    }

    /// The program's debug information.
    pub fn debug_info(&self) -> &DebugInfo {
        &self.symbols.debug
    }

    /// The label of an address, if it has one.
    pub fn label(&self, address: Address) -> Option<&str> {
        self.symbols.label(address)
    }

    /// A hash of the machine's whole state.
    pub fn digest(&mut self) -> u128 {
        self.cursor.digest()
    }

    /// Whether the run is over at this step.
    pub fn has_ended(&self) -> bool {
        self.step() == self.timeline.end() && self.timeline.ending().is_some()
    }

    /// Whether a step of a level begins here.
    pub fn begins_step(&self, level: Level) -> bool {
        self.is_running() && self.symbols.begins_step(level, self.pc()) && !self.has_ended()
    }

    /// Whether the language processor's data is whole here, so that it can be asked about.
    pub(crate) fn is_whole(&self) -> bool {
        self.symbols.debug.protocol.is_some_and(|protocol| is_whole(protocol, self.machine())) && !self.has_ended()
    }

    /// Goes to a recorded step.
    pub(crate) fn seek(&mut self, step: Step) -> Result<()> {
        Ok(self.timeline.seek(&mut self.cursor, step)?)
    }

    /// Runs toward a later step, until the watcher pauses the machine; see [`Timeline::advance`].
    pub(crate) fn advance(&mut self, until: Step, watcher: Watcher<'_>) -> Result<Advance> {
        Ok(self.timeline.advance(&mut self.cursor, until, watcher)?)
    }

    /// A count of the instructions that have been recorded, replayed or otherwise run, by which slices are measured.
    pub(crate) fn work_done(&self) -> u64 {
        self.timeline.end() + self.timeline.replayed() + self.answering
    }

    /// Another machine, at a step.
    pub(crate) fn spare_cursor(&mut self, step: Step) -> Result<Cursor> {
        let mut cursor = self.spare_cursor.take().map_or_else(|| self.timeline.cursor(), Ok)?;
        self.timeline.seek(&mut cursor, step)?;
        Ok(cursor)
    }

    /// Sends the scout to the last step at which the language's data was whole, unless that is this one. Returns the
    /// cursor that stands there, if there has been such a step.
    pub(crate) fn whole(&mut self) -> Result<Option<&mut Cursor>> {
        if self.symbols.debug.protocol.is_none() {
            return Ok(None);
        }
        if self.is_whole() {
            return Ok(Some(&mut self.cursor));
        }
        let now = (self.timeline.epoch(), self.step());
        let step = match self.last_whole {
            _ if self.is_at_error_point() => Some(self.step()),
            Some((when, step)) if when == now => step,
            _ => self.last_visit(Some(&self.symbols.whole_addresses()), 0..self.step())?,
        };
        self.last_whole = Some((now, step));
        let Some(step) = step else { return Ok(None) };
        self.timeline.seek(&mut self.scout, step)?;
        Ok(Some(&mut self.scout))
    }

    /// The last of some steps at which the space in view was running, at one of these addresses or with none at any. It
    /// moves only the scout.
    pub(crate) fn last_visit(&mut self, addresses: Option<&[Address]>, steps: Range<Step>) -> Result<Option<Step>> {
        let mut traps = self.program_traps(addresses.unwrap_or_default());
        let mut windows = Windows::new(steps);
        let mut found = None;
        while let Some(window) = windows.next(&self.timeline).filter(|_| found.is_none()) {
            self.timeline.seek(&mut self.scout, window.start)?;
            while self.scout.step() < window.end {
                let machine = self.scout.machine();
                let is_running = self.spaces.is_running(&self.spaces.view, machine);
                traps.follow(&self.spaces, machine);
                if is_running && traps.storage.is_armed(Trap::Execute, machine.pc()) {
                    found = Some(self.scout.step());
                }
                self.timeline.advance(&mut self.scout, window.end, Watcher::Traps(&mut traps.storage))?;
                traps.take_remapping();
                if is_running && addresses.is_none() {
                    found = Some(self.scout.step() - 1);
                }
            }
        }
        self.return_traps(traps.storage);
        Ok(found)
    }

    /// Where the last step of a level that began before `step` did so.
    pub fn step_start(&mut self, level: Level, step: Step) -> Result<Option<Step>> {
        match self.symbols.step_addresses(level) {
            None if self.spaces.view == Space::Physical => Ok(step.checked_sub(1)),
            addresses => self.last_visit(addresses.as_deref(), 0..step),
        }
    }

    /// Whether an interval's marks leave it open that it wrote any of this storage.
    pub(crate) fn may_write(&mut self, interval: Interval, cells: &[Range<Address>]) -> Result<bool> {
        self.check_interruption()?;
        let written = self.timeline.written(interval)?;
        Ok(written.is_none_or(|written| cells.iter().any(|cells| written.touches(cells.clone()))))
    }

    /// Traps on arriving at these addresses, to be given back afterward.
    pub(crate) fn traps_at(&mut self, addresses: &[Address]) -> Traps {
        let mut traps = self.spare_traps.pop().unwrap_or_else(|| Traps::new(self.timeline.setup().memory));
        arm(&mut traps, addresses);
        traps
    }

    /// The same, for the starts of a level's steps. The machine level needs none.
    pub(crate) fn traps_for(&mut self, level: Level) -> Traps {
        self.traps_at(&self.symbols.step_addresses(level).unwrap_or_default())
    }

    pub(crate) fn return_traps(&mut self, mut traps: Traps) {
        for trap in [Trap::Execute, Trap::Read, Trap::Write] {
            traps.disarm(trap);
            traps.take(trap);
        }
        traps.catch_exceptions(false);
        traps.take_exception();
        traps.catch_remapping(false);
        traps.take_remapping();
        self.spare_traps.push(traps);
    }

    pub(crate) fn check_interruption(&self) -> Result<()> {
        if self.timeline.control().is_interrupted() { Err(Error::INTERRUPTED) } else { Ok(()) }
    }

    /// Where in its source a level stands. In the middle of a step, that is where the step began.
    pub fn position(&mut self, level: Level) -> Result<Option<Position>> {
        let Some(protocol) = self.symbols.debug.protocol else {
            return Ok(self.line_at(self.pc()).filter(|_| !self.has_never_run()));
        };
        if level == Level::Language {
            let (document, offset) = match self.whole()? {
                Some(cursor) => step_cells(protocol, cursor.machine()),
                None => (1, 0),
            };
            return Ok(self.written_at(document, offset));
        }
        // Every language step begins in the same routine, so the line that called it says more.
        let caller = (level == Level::Processor && self.is_whole()).then(|| self.unwind(2).into_iter().nth(1));
        Ok(self.line_at(caller.flatten().map_or(self.machine().pc(), |caller| caller.within)))
    }

    /// Whether the language step that begins here only goes on with a statement that an earlier one began.
    pub fn is_within_statement(&self) -> bool {
        self.symbols.debug.protocol.is_some_and(|protocol| is_within_statement(protocol, self.machine()))
    }

    /// The BCPL or assembler line that an instruction came from.
    pub fn line_at(&self, address: Address) -> Option<Position> {
        self.symbols.line(address).map(|row| self.compiled[row.source as usize].place(row.line, row.column))
    }

    /// The text of a position's line, without the blanks that lay it out.
    pub(crate) fn excerpt(&mut self, position: &Position) -> Option<String> {
        let line: String = self.source(position.source)?.line(position.line)?.chars().take(EXCERPT_COLUMNS).collect();
        Some(line.split_whitespace().collect::<Vec<_>>().join(" "))
    }

    /// The same, but from the position's column on, for a language's step that is not the first thing on its line.
    pub(crate) fn step_excerpt(&mut self, position: &Position) -> Option<String> {
        let source = self.source(position.source)?;
        let (line, before) = (source.line(position.line)?, position.column.saturating_sub(1) as usize);
        let is_nested = matches!(position.source, SourceId::Document(_))
            && line.chars().take(before).any(|character| character.is_ascii_punctuation());
        if is_nested { Some(line.chars().skip(before).take(EXCERPT_COLUMNS).collect()) } else { self.excerpt(position) }
    }

    /// The place of an offset in a document.
    pub(crate) fn written_at(&mut self, document: usize, offset: usize) -> Option<Position> {
        self.documents.follow(self.timeline.branch());
        self.documents.get(self.cursor.machine(), document, offset).map(|text| text.position(offset))
    }

    /// A source text. A document is there from the step at which the guest first reads it.
    pub fn source(&mut self, id: SourceId) -> Option<Arc<SourceText>> {
        self.documents.follow(self.timeline.branch());
        match id {
            SourceId::Compiled(index) => self.compiled.get(index).cloned(),
            SourceId::Document(number) => self.documents.get(self.cursor.machine(), number, usize::MAX).cloned(),
        }
    }

    /// Every source text: a language's documents, with standard input last, and then the BCPL and assembler.
    pub fn sources(&mut self) -> Vec<Arc<SourceText>> {
        let monitor = self.machine().monitor().filter(|_| self.symbols.debug.protocol.is_some());
        let count = monitor.map_or(0, |monitor| monitor.document_count());
        let documents = (1..=count).map(|number| SourceId::Document(number % count));
        documents.chain((0..self.compiled.len()).map(SourceId::Compiled)).filter_map(|id| self.source(id)).collect()
    }

    /// The source that the user means by a name: its whole name, or the last parts of its path.
    pub fn source_named(&mut self, name: &str) -> Option<Arc<SourceText>> {
        self.sources().into_iter().find(|source| is_called(&source.name, name))
    }
}

/// Sets traps on arriving at these addresses.
pub(crate) fn arm(traps: &mut Traps, addresses: &[Address]) {
    addresses.iter().for_each(|&address| traps.arm(Trap::Execute, address..address.saturating_add(1)));
}
