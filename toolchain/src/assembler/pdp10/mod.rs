//! MACRO-10; see `docs/languages/macro10.md`.
//!
//! Each pass reads the whole source and keeps the words that it makes. Those of the last pass are the program.
//! Literals, conditionals and macro expansions are assembled by recursion, each from its own stretch of text.

mod conditional;
mod data;
mod directive;
mod instruction;
mod literals;
mod macros;
mod names;
mod scan;
mod statement;
mod terms;
mod universal;

use retrace_core::pdp10::disassemble;
use retrace_core::pdp10::word::{HALF, INDEX, INDIRECT, join, left, right};
use retrace_core::{Address, MachineKind, Mode, Word};

use super::Assembly;
use super::cursor::{Cursor, Fault};
use super::job::Job;
use super::link::{self, Linked, Linker, Request};
use crate::debug::SymbolKind;
use crate::{Diagnostics, Segment};
use literals::{Literals, Place};
use names::Names;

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
    line_starts: &'a [usize],
    names: Names,
    literals: Literals<'a>,
    /// The words so far, each with its address and the line at which it is listed.
    words: Vec<(Address, u32, Assembled)>,
    /// The literals and bracketed expressions that are open, each gathering the words made inside it.
    open: Vec<Place>,
    location: Address,
    /// What PHASE adds to the location.
    phase: Address,
    /// Where RELOC goes back to, while LOC is in force.
    relocatable: Option<Address>,
    /// After TWOSEG, the location in the segment that is not being filled.
    other_segment: Option<Address>,
    radix: u32,
    line: u32,
    expansion: Option<Expansion>,
    /// How many literals, brackets, conditionals and macro calls are open.
    depth: usize,
    /// How deep in an expression the innermost of those stands.
    expression_depth: u32,
    created_symbols: u32,
    /// STOPI has been met in the current IRP.
    stop_iterating: bool,
    /// The program asks to be punched for read-in, so it is to run without a monitor.
    stands_alone: bool,
    ended: bool,
}

pub(super) fn link(linker: &Linker<'_>) -> Result<Linked, Diagnostics> {
    let assembler =
        link::Assembler { load_point: LOAD_POINT, split: |_| Vec::new(), endings: &[], assemble: &assemble };
    let mut linked = linker.combine(&assembler)?;
    let Assembly { mode, segments, entry, extent, .. } = &mut linked.assembly;
    // The job data of a compiled program is its own, and not that of the modules which are linked into it.
    if *mode == Mode::Hosted && linker.predefined.is_empty() {
        segments.splice(0..0, job_data(extent.end, entry.unwrap_or(0)));
    }
    Ok(linked)
}

fn assemble(request: &Request<'_>) -> Result<Assembly, Diagnostics> {
    let (mut job, source) = (Job::new(MachineKind::Pdp10, request, HEADING), request.source);
    let line_starts: Vec<usize> =
        [0].into_iter().chain(source.text.match_indices('\n').map(|(at, _)| at + 1)).collect();
    let mut literal_addresses = Vec::new();
    let (words, end, stands_alone) = job.run_passes(|job| {
        let mut assembler = Assembler::new(job, &line_starts, Literals::new(&mut literal_addresses));
        assembler.statements(&mut Cursor::new(&source.text));
        let end = assembler.finish();
        (assembler.words, end, assembler.stands_alone)
    });
    for &(address, listed_at, assembled) in &words {
        emit(&mut job, address, listed_at, assembled);
    }
    let instructions = || words.iter().filter(|row| row.2.code).map(|row| row.2.word);
    job.routines.extend(instructions().filter_map(subroutine_called));
    job.interface.end = Some(end);
    let mut assembly = job.finish()?;

    // JSR and JSA name the word before a subroutine's first instruction, which is data to the assembler.
    assembly.routines.sort_unstable();
    assembly.symbols.retain(|symbol| !universal::is_created(&symbol.name));
    for symbol in assembly.symbols.iter_mut().filter(|symbol| symbol.kind != SymbolKind::Constant) {
        if assembly.routines.binary_search(&(symbol.value as Address)).is_ok() {
            symbol.kind = SymbolKind::Code;
        }
    }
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
    fn new(job: &'a mut Job<'s>, line_starts: &'a [usize], literals: Literals<'a>) -> Self {
        Self {
            location: job.options.origin.unwrap_or(LOAD_POINT),
            job,
            line_starts,
            names: Names::default(),
            literals,
            words: Vec::with_capacity(line_starts.len()),
            open: Vec::new(),
            phase: 0,
            relocatable: None,
            other_segment: None,
            radix: 8,
            line: 1,
            expansion: None,
            depth: 0,
            expression_depth: 0,
            created_symbols: 0,
            stop_iterating: false,
            stands_alone: false,
            ended: false,
        }
    }

    /// Does what END implies, and returns the first address that the low segment leaves free.
    fn finish(&mut self) -> Address {
        self.phase = 0;
        self.place_literals();
        if let Some(other) = self.other_segment {
            self.location = self.location.min(other);
        }
        self.place_variables();
        self.publish_assignments();
        self.location.max(self.relocatable.unwrap_or(0)) & HALF
    }

    /// The value of `.`, which a literal does not change.
    fn here(&self) -> Address {
        self.location.wrapping_add(self.phase) & HALF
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
        self.words.push((self.location, self.line, assembled));
        self.reserve(1);
    }

    fn reserve(&mut self, words: Address) {
        self.location = self.location.saturating_add(words);
        if self.location > HALF + 1 {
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
        match self.line_starts.get(self.line as usize..self.line as usize + 2) {
            Some(&[start, next]) if (start..next).contains(&at) => self.line + 1,
            _ => self.line_starts.partition_point(|&start| start <= at) as u32,
        }
    }

    /// Reports a fault in the text being read. One in an expansion is blamed on the call.
    fn report(&mut self, Fault { at, message }: Fault) {
        let (at, message) = match &self.expansion {
            Some(Expansion { at, name }) => (*at, format!("{message} (in the expansion of {name})")),
            None => (at, message),
        };
        let line = self.line_of(at);
        let before = self.job.source.text.get(self.line_starts[line as usize - 1]..at).unwrap_or_default();
        self.job.error(line, before.chars().count() as u32 + 1, message);
    }
}
