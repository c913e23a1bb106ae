//! What every assembler keeps while it works.

use retrace_core::{Address, MachineKind, Word};

use super::assembly::Assembly;
use super::link::{Interface, Request};
use super::listing::Listing;
use super::object::{Object, Placement};
use super::symbols::SymbolTable;
use super::{Options, limits};
use crate::debug::Source;
use crate::{Diagnostic, Diagnostics};

/// One assembly of one module.
pub(super) struct Job<'s> {
    pub source: &'s Source,
    pub options: Options,
    /// The module's text, and what the linker knows of the others.
    pub request: Request<'s>,
    /// What the module shares with the others.
    pub interface: Interface,
    pub symbols: SymbolTable,
    /// Present if one was asked for. Only the emitting pass should write to it.
    pub listing: Option<Listing<'s>>,
    /// Where execution starts; by default, at the first instruction.
    pub entry: Option<Address>,
    /// Addresses that are called or exported. Each that has a label begins a routine.
    pub routines: Vec<Address>,
    kind: MachineKind,
    object: Object,
    /// Line, column and message.
    errors: Vec<(u32, u32, String)>,
    /// Phrases of the errors that only follow from another.
    muted: Vec<&'static str>,
    expansion: usize,
    abandoned: bool,
}

impl<'s> Job<'s> {
    /// `heading` names the listing's columns of object code.
    pub fn new(kind: MachineKind, request: &Request<'s>, heading: &str) -> Self {
        let Request { source, options, text, lines_before, .. } = *request;
        Self {
            source,
            options,
            request: *request,
            interface: Interface::default(),
            symbols: SymbolTable::default(),
            listing: options.listing.then(|| Listing::new(text, lines_before, heading)),
            entry: None,
            routines: Vec::new(),
            kind,
            object: Object::default(),
            errors: Vec::new(),
            muted: Vec::new(),
            expansion: 0,
            abandoned: false,
        }
    }

    /// Repeats a pass until the symbols stop moving, and gives the last one's result. Only its errors are kept, so a
    /// pass may simply report a symbol that it does not know.
    pub fn run_passes<T>(&mut self, mut pass: impl FnMut(&mut Self) -> T) -> T {
        let mut passes = 0;
        loop {
            self.begin_pass();
            let result = pass(self);
            passes += 1;
            match self.symbols.end_pass() {
                Some(line) if passes == limits::PASSES => {
                    self.abandon(
                        line,
                        "the value defined here never settles: it depends on itself or on too many later symbols",
                    );
                }
                Some(_) if !self.abandoned => continue,
                _ => {}
            }
            return result;
        }
    }

    /// Starts afresh, for an assembler that reads the source once more in order to emit.
    pub fn begin_pass(&mut self) {
        if !self.abandoned {
            self.errors.clear();
            self.muted.clear();
            self.expansion = 0;
        }
        self.symbols.begin_pass();
        self.interface = Interface::default();
    }

    /// Reports an error. The assembler goes on with the next statement.
    pub fn error(&mut self, line: u32, column: u32, message: impl Into<String>) {
        // Twice the limit leaves room for each of two passes to find the earliest.
        if !self.abandoned && self.errors.len() < 2 * limits::ERRORS {
            let message = message.into();
            if !self.muted.iter().any(|phrase| message.contains(phrase)) {
                self.errors.push((line, column, message));
            }
        }
    }

    /// Leaves out this pass's errors that have a phrase in them, because an error that has been reported explains them.
    pub fn mute(&mut self, phrase: &'static str) {
        if !self.abandoned && !self.muted.contains(&phrase) {
            self.errors.retain(|(_, _, message)| !message.contains(phrase));
            self.muted.push(phrase);
        }
    }

    /// Reports an error after which there is no use in going on.
    pub fn abandon(&mut self, line: u32, message: impl Into<String>) {
        if !self.abandoned {
            // The rest may only be references to symbols that were never reached.
            self.errors = vec![(line, 1, message.into())];
            self.abandoned = true;
        }
    }

    pub fn is_abandoned(&self) -> bool {
        self.abandoned
    }

    /// Counts a statement that a macro or a loop went through, and says whether the assembler may go on.
    pub fn expand(&mut self, line: u32, characters: usize) -> bool {
        self.expansion += characters + limits::STATEMENT_COST;
        if self.expansion > limits::EXPANSION {
            let limit = limits::EXPANSION >> 20;
            self.abandon(
                line,
                format!("macro expansion does not end within {limit} MB: look for a loop with no way out"),
            );
        }
        !self.abandoned
    }

    /// Puts what a line became into the object code; `code` tells instructions from data.
    pub fn emit(&mut self, line: u32, start: Address, code: bool, cells: impl ExactSizeIterator<Item = Word>) {
        let end = start as usize + cells.len();
        if end > self.kind.address_space() as usize || self.object.cells + cells.len() > limits::CELLS {
            self.abandon(line, "the program does not fit in storage");
        } else if cells.len() > 0 {
            self.object.put(Placement { line, start, end: end as Address, code }, cells);
        }
    }

    /// The assembly of a hosted program, or the errors.
    pub fn finish(mut self) -> Result<Assembly, Diagnostics> {
        if !self.errors.is_empty() {
            return Err(self.diagnostics());
        }
        let symbols = self.symbols.sorted();
        let first_instruction = self.object.placements.iter().find(|placement| placement.code);
        let entry = self.entry.or(first_instruction.map(|placement| placement.start));
        self.object.placements.sort_by_key(|placement| placement.line);
        self.interface.names_entry = self.entry.is_some();
        let origin = self.options.origin.unwrap_or(0);
        Ok(Assembly {
            segments: self.object.segments,
            entry,
            listing: self.listing.map(|listing| listing.finish(self.kind, &symbols)).unwrap_or_default(),
            symbols: super::assembly::debug_symbols(symbols, &self.object.placements),
            placements: self.object.placements,
            routines: self.routines,
            extent: origin..self.interface.end.unwrap_or(origin),
            interface: self.interface,
            ..Assembly::empty(self.kind)
        })
    }

    fn diagnostics(mut self) -> Diagnostics {
        self.errors.sort();
        self.errors.dedup();
        let shown = self.errors.iter().take(limits::ERRORS);
        // MAP's fields are in fixed columns, so it alone works on lines whose tabs have been expanded.
        let is_expanded = self.kind == MachineKind::I7094 && !self.options.free_form;
        let at = if is_expanded { Diagnostic::on_card } else { Diagnostic::new };
        let mut all: Vec<_> = shown.map(|(line, column, message)| at(self.source, *line, *column, message)).collect();
        if self.errors.len() > limits::ERRORS {
            let message = format!("there are more errors; only {} are shown", limits::ERRORS);
            all.push(Diagnostic::in_file(&self.source.name, message));
        }
        Diagnostics(all)
    }
}
