//! MACRO-10; see `docs/languages/macro10.md`.
//!
//! Each pass reads the whole source and keeps the words that it makes. Those of the last pass are the program.
//! Literals, conditionals and macro expansions are assembled by recursion, each from its own stretch of text.

mod arguments;
mod conditional;
mod data;
mod directive;
mod instruction;
mod linkage;
mod literals;
mod location;
mod macros;
mod names;
mod passes;
mod permanent;
mod scan;
mod statement;
mod terms;
mod universal;

use retrace_core::pdp10::disassemble;
use retrace_core::pdp10::word::{HALF, INDEX, INDIRECT, join, left, right};
use retrace_core::{Address, MachineKind, Mode, Word};

use super::Assembly;
use super::cursor::Fault;
use super::job::Job;
use super::link::{self, Linked, Linker, Request};
use crate::debug::SymbolKind;
use crate::{Diagnostics, Segment};
use literals::{Literals, Place};
use location::Location;
use names::{Carried, Names};
use passes::Passes;
use universal::Library;

/// Where a program is loaded: just above the job data area.
const LOAD_POINT: Address = 0o140;
pub(super) const HIGH_SEGMENT: Address = 0o400_000;
const HEADING: &str = "LOC     WORD         ";

/// A word of the program.
#[derive(Clone, Copy)]
struct Assembled {
    word: Word,
    /// The source line to which it belongs.
    line: u32,
    /// Whether it was written as an instruction.
    code: bool,
    /// Whether it came from a macro or a literal, so that the source line does not show it.
    generated: bool,
}

/// The outermost macro call that is being expanded.
struct Expansion {
    /// Its place in the source.
    at: usize,
    name: String,
}

/// One pass.
struct Assembler<'a, 's> {
    job: &'a mut Job<'s>,
    library: &'a Library<'a>,
    /// The module's text, and where each line starts in it.
    text: &'a str,
    line_starts: &'a [usize],
    names: Names,
    carried: &'a mut Carried,
    passes: Passes,
    literals: Literals<'a>,
    /// The words so far, each with its address and the line at which it is listed.
    words: Vec<(Address, u32, Assembled)>,
    /// The literals and bracketed expressions that are open, each gathering the words made inside it.
    open: Vec<Place>,
    /// Where in memory the `>` of each conditional is that a literal runs into or out of.
    conditional_ends: Vec<usize>,
    location: Location,
    /// What PHASE adds to the location.
    phase: Address,
    /// Addresses added less addresses subtracted, in the last expression or term.
    relocation: i32,
    radix: u32,
    line: u32,
    expansion: Option<Expansion>,
    /// How many literals, brackets, conditionals and macro calls are open.
    depth: usize,
    /// How deep in an expression the innermost of those stands.
    expression_depth: u32,
    created_symbols: u32,
    /// A symbol has been used before it was assigned and purged.
    used_purged: bool,
    /// The value that a conditional tests is being read.
    in_condition: bool,
    /// STOPI has been met in the current IRP.
    stop_iterating: bool,
    /// The program asks to be punched for read-in, so it is to run without a monitor.
    stands_alone: bool,
    ended: bool,
}

/// What a pass leaves.
struct Pass {
    words: Vec<(Address, u32, Assembled)>,
    names: Names,
    passes: Passes,
    /// The addresses that other modules may use.
    exported: Vec<Address>,
    stands_alone: bool,
}

pub(super) fn link(linker: &Linker<'_>) -> Result<Linked, Diagnostics> {
    let library = Library::new(linker.sources);
    let mut linked = linker.combine(&link::Assembler {
        load_point: LOAD_POINT,
        split: linkage::split,
        endings: &[".mac"],
        built_in: &[(".HELPR", "HELPER.MAC", include_str!("helper.mac"))],
        assemble: &|request| assemble(request, &library),
    })?;
    let Assembly { mode, segments, entry, extent, routines, symbols, .. } = &mut linked.assembly;
    // JSR and JSA name the word before a subroutine's first instruction, which is data to the assembler.
    routines.sort_unstable();
    for symbol in symbols.iter_mut().filter(|symbol| symbol.kind != SymbolKind::Constant) {
        if routines.binary_search(&(symbol.value as Address)).is_ok() {
            symbol.kind = SymbolKind::Code;
        }
    }
    // The job data of a compiled program is its own, and not that of the modules which are linked into it.
    if *mode == Mode::Hosted && linker.predefined.is_empty() {
        segments.splice(0..0, job_data(extent.end, entry.unwrap_or(0)));
    }
    Ok(linked)
}

fn assemble(request: &Request<'_>, library: &Library<'_>) -> Result<Assembly, Diagnostics> {
    let mut job = Job::new(MachineKind::Pdp10, request, HEADING);
    let Pass { words, mut exported, stands_alone, .. } = passes::run(&mut job, library, Names::default);
    for &(address, listed_at, assembled) in &words {
        emit(&mut job, address, listed_at, assembled);
    }
    let instructions = || words.iter().filter(|row| row.2.code).map(|row| row.2.word);
    job.routines.extend(instructions().filter_map(subroutine_called));
    exported.sort_unstable();
    let code = words.iter().filter(|row| row.2.code).map(|row| row.0);
    job.routines.extend(code.filter(|address| exported.binary_search(address).is_ok()));
    let mut assembly = job.finish()?;
    assembly.symbols.retain(|symbol| !universal::is_created(&symbol.name));
    let uses = |codes: std::ops::RangeInclusive<Word>| instructions().any(|word| codes.contains(&(word >> 27)));
    if stands_alone || uses(0o700..=0o777) && !uses(0o040..=0o104) {
        assembly.mode = Mode::Bare;
    }
    Ok(assembly)
}

fn emit(job: &mut Job<'_>, address: Address, listed_at: u32, assembled: Assembled) {
    let Assembled { word, line, code, generated } = assembled;
    job.emit(line, address, code, [word].into_iter());
    if let Some(listing) = &mut job.listing {
        let object = format!("{address:06o}  {:06o} {:06o}", left(word), right(word));
        if generated {
            listing.generated(listed_at, &object, &if code { disassemble(word).text } else { String::new() });
        } else {
            listing.source(listed_at, &object);
        }
    }
}

/// The address that PUSHJ, JSR, JSP or JSA names directly.
fn subroutine_called(word: Word) -> Option<Address> {
    (matches!(word >> 27, 0o260 | 0o264..=0o266) && word & (INDIRECT | INDEX) == 0).then_some(right(word))
}

/// What the loader leaves in .JBREL, .JBSA and .JBFF.
fn job_data(first_free: Address, entry: Address) -> [Segment; 2] {
    [
        Segment { address: 0o44, cells: vec![join(0, first_free | 0o1777)] },
        Segment { address: 0o120, cells: vec![join(first_free, entry), join(0, first_free)] },
    ]
}

impl<'a, 's> Assembler<'a, 's> {
    fn new(
        job: &'a mut Job<'s>,
        library: &'a Library<'a>,
        text: &'a str,
        line_starts: &'a [usize],
        literals: Literals<'a>,
        carried: &'a mut Carried,
    ) -> Self {
        Self {
            location: Location::new(&job.request),
            line: job.request.lines_before + 1,
            job,
            library,
            carried,
            text,
            line_starts,
            passes: Passes::default(),
            conditional_ends: Vec::new(),
            names: Names::default(),
            literals,
            words: Vec::with_capacity(line_starts.len()),
            open: Vec::new(),
            phase: 0,
            relocation: 0,
            radix: 8,
            expansion: None,
            depth: 0,
            expression_depth: 0,
            created_symbols: 0,
            used_purged: false,
            in_condition: false,
            stop_iterating: false,
            stands_alone: false,
            ended: false,
        }
    }

    /// Does what END implies.
    fn finish(mut self) -> Pass {
        self.phase = 0;
        self.place_literals();
        self.location.leave_high_segment();
        self.place_variables();
        self.inherit_symbols();
        let exported = self.export();
        self.publish_assignments();
        self.carry();
        let (end, high) = (self.location.low_end(), self.location.high_part());
        if high.as_ref().is_some_and(|high| !high.is_empty() && end > high.start) {
            self.job.error(self.line, 1, "the low segment runs into the high one: give TWOSEG a higher address");
        }
        (self.job.interface.end, self.job.interface.high_end) = (Some(end), high.map(|high| high.end));
        Pass { words: self.words, names: self.names, passes: self.passes, exported, stands_alone: self.stands_alone }
    }

    /// The value of `.`, which a literal does not change.
    fn here(&self) -> Address {
        self.location.address.wrapping_add(self.phase) & HALF
    }

    /// Adds a word to the innermost literal, or else to the program.
    fn put(&mut self, word: Word, code: bool) {
        let assembled = Assembled { word, line: self.line, code, generated: self.expansion.is_some() };
        match self.open.last_mut() {
            Some(place) => place.words.push(assembled),
            None => self.put_in_program(assembled),
        }
    }

    fn put_in_program(&mut self, assembled: Assembled) {
        self.words.push((self.location.address, self.line, assembled));
        self.reserve(1);
    }

    fn reserve(&mut self, words: Address) {
        if !self.location.advance(words) {
            self.job.abandon(self.line, "the program does not fit in storage");
        }
    }

    /// Notes the line of a place in the text being read.
    fn track_line(&mut self, at: usize) {
        if self.expansion.is_none() {
            self.line = self.line_of(at);
        }
    }

    fn line_of(&self, at: usize) -> u32 {
        let before = self.job.request.lines_before;
        let next = (self.line - before) as usize;
        match self.line_starts.get(next..next + 2) {
            Some(&[start, end]) if (start..end).contains(&at) => self.line + 1,
            _ => before + self.line_starts.partition_point(|&start| start <= at) as u32,
        }
    }

    /// Reports a fault in the text being read. One in an expansion is blamed on the call.
    fn report(&mut self, Fault { at, message }: Fault) {
        let (at, message) = match &self.expansion {
            Some(Expansion { at, name }) => (*at, format!("{message} (in the expansion of {name})")),
            None => (at, message),
        };
        let line = self.line_of(at);
        let (text, lines_before) = (self.text, self.job.request.lines_before);
        let before = text.get(self.line_starts[(line - lines_before) as usize - 1]..at).unwrap_or_default();
        let column = before.chars().count() as u32 + 1;
        self.passes.note_error(line, column, &message);
        self.job.error(line, column, message);
    }
}
