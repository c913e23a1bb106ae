//! The original's two passes, which IF1 and IF2 tell apart.
//!
//! A module is read as in pass 1 until its symbols settle. For most that is all. One that has met IF1 or IF2 is then
//! read as in pass 2 until they settle again, each time starting with what pass 1 left.

use std::rc::Rc;

use retrace_core::pdp10::word::truncate;
use rustc_hash::FxHashSet;

use super::literals::Literals;
use super::names::{Carried, Names};
use super::universal::Library;
use super::{Assembler, Pass};
use crate::assembler::cursor::Cursor;
use crate::assembler::job::Job;
use crate::assembler::symbols::{Definition, in_upper_case};

/// What a module does with IF1 and IF2.
#[derive(Default)]
pub(super) struct Passes {
    /// Whether either has been met.
    differ: bool,
    /// How many of them, that hold, are open.
    pub open: u32,
    /// The symbols that were defined under IF1.
    defined: FxHashSet<String>,
    /// The errors under IF1, which pass 2 will not meet, each with its line and column.
    errors: Vec<(u32, u32, String)>,
    /// The names that were not defined there, each with its line. Pass 2 may yet define them.
    undefined: Vec<(String, u32)>,
    /// Present in pass 2.
    first: Option<Rc<FirstPass>>,
}

struct FirstPass {
    pass: Pass,
    /// Sorted by name.
    symbols: Vec<(String, Definition)>,
}

impl FirstPass {
    fn symbol(&self, name: &str) -> Option<&Definition> {
        self.symbols.binary_search_by(|row| row.0.as_str().cmp(name)).ok().map(|place| &self.symbols[place].1)
    }
}

/// Reads a module. `start` gives the names with which each reading begins.
pub(super) fn run(job: &mut Job<'_>, library: &Library<'_>, start: fn() -> Names) -> Pass {
    let text = &without_padding(job.request.text);
    let line_starts: Vec<usize> = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
    let (mut literal_addresses, mut carried) = (Vec::new(), Carried::default());
    let mut settle = |job: &mut Job<'_>, first: Option<Rc<FirstPass>>| {
        job.run_passes(|job| {
            let literals = Literals::new(&mut literal_addresses);
            let mut assembler = Assembler::new(job, library, text, &line_starts, literals, &mut carried);
            (assembler.names, assembler.passes.first) = (start(), first.clone());
            assembler.inherit_definitions();
            assembler.statements(&mut Cursor::new(text));
            assembler.finish()
        })
    };
    let pass = settle(job, None);
    if !pass.passes.differ || job.is_abandoned() {
        return pass;
    }
    let symbols = job.symbols.sorted();
    settle(job, Some(Rc::new(FirstPass { pass, symbols })))
}

/// A text without what file systems put in it: nulls, and at the start of a line the byte that
/// stands for a lone carriage return in a file from ITS.
fn without_padding(text: &str) -> String {
    let text = text.replace('\u{2400}', "");
    text.split_inclusive(['\n', '\x0C']).map(|line| line.trim_start_matches('\u{EE}')).collect()
}

impl Passes {
    /// Whether IF2 holds, and not IF1.
    pub fn is_second(&mut self) -> bool {
        self.differ = true;
        self.first.is_some()
    }

    /// Whether IF2 is in force, and a symbol was defined anywhere in pass 1.
    pub fn knows(&self, name: &str) -> bool {
        let first = self.first.as_ref().filter(|_| self.open > 0);
        first.is_some_and(|first| in_upper_case(name, |name| first.symbol(name).is_some()))
    }

    fn is_under_if1(&self) -> bool {
        self.open > 0 && self.first.is_none()
    }

    pub fn note_definition(&mut self, name: &str) {
        if self.is_under_if1() {
            self.defined.insert(name.to_ascii_uppercase());
        }
    }

    /// Whether it is too early to say that a name is not defined.
    pub fn defers_undefined(&mut self, name: &str, line: u32) -> bool {
        if self.is_under_if1() {
            self.undefined.push((name.to_owned(), line));
        }
        self.is_under_if1()
    }

    pub fn note_error(&mut self, line: u32, column: u32, message: &str) {
        if self.is_under_if1() && self.errors.len() < crate::assembler::limits::ERRORS {
            self.errors.push((line, column, message.to_owned()));
        }
    }
}

impl Assembler<'_, '_> {
    /// Starts pass 2 with the macros and declarations of pass 1, and the symbols that it defined under IF1.
    fn inherit_definitions(&mut self) {
        let Some(first) = self.passes.first.clone() else { return };
        let Pass { names, passes, stands_alone, .. } = &first.pass;
        self.stands_alone = *stands_alone;
        self.names.inherit(names);
        names.universals.iter().for_each(|universal| self.add_universal(universal.clone()));
        for name in &passes.defined {
            let Some(symbol) = first.symbol(name) else { continue };
            self.names.assigned.insert(name.clone(), (truncate(symbol.value.number), symbol.line));
            if !symbol.value.is_absolute() || names.addresses.contains(name) {
                self.names.addresses.insert(name.clone());
            }
        }
        for (line, column, message) in &passes.errors {
            self.job.error(*line, *column, message);
        }
    }

    /// Ends pass 2 by defining the symbols that only pass 1 has come to.
    pub(super) fn inherit_symbols(&mut self) {
        let Some(first) = self.passes.first.clone() else { return };
        for (name, definition) in &first.symbols {
            if !self.names.assigned.contains_key(name) && !self.is_purged(name) {
                // It fails for those that this pass has defined.
                let _ = self.job.symbols.define(name, *definition);
            }
        }
        for (name, line) in &first.pass.passes.undefined {
            if !self.is_defined(name) && !self.is_purged(name) {
                self.job.error(*line, 1, format!("{name} is not defined"));
            }
        }
    }
}
