//! Literals: statements in square brackets, which are placed at the next LIT or at the end.

use retrace_core::pdp10::word::HALF;
use retrace_core::{Address, Word};
use rustc_hash::FxHashMap;

use super::{Assembled, Assembler};
use crate::assembler::cursor::{Cursor, Parsed};

/// Where words go while a literal or a bracketed expression is open.
pub(super) struct Place {
    pub words: Vec<Assembled>,
    /// The literal's number, if it is one.
    pub literal: Option<usize>,
}

struct PendingLiteral {
    number: usize,
    words: Vec<Assembled>,
    /// Whether its words are the same in every pass, so that it may share them with another.
    certain: bool,
}

pub(super) struct Literals<'a> {
    /// The address of each literal, as the last pass left it, behind one entry that shows that there was a pass.
    addresses: &'a mut Vec<Address>,
    first_pass: bool,
    count: usize,
    waiting: Vec<PendingLiteral>,
    /// Counts labels, and uses of what is defined later.
    uncertainties: u64,
}

impl<'a> Literals<'a> {
    pub fn new(addresses: &'a mut Vec<Address>) -> Self {
        let first_pass = addresses.is_empty();
        addresses.resize(addresses.len().max(1), 0);
        Self { addresses, first_pass, count: 0, waiting: Vec::new(), uncertainties: 0 }
    }

    pub fn is_first_pass(&self) -> bool {
        self.first_pass
    }

    pub fn prevent_sharing(&mut self) {
        self.uncertainties += 1;
    }
}

impl Assembler<'_, '_> {
    /// Runs `make`, and returns the words that it made instead of adding them to the program.
    pub(super) fn capture_words(
        &mut self,
        literal: Option<usize>,
        make: impl FnOnce(&mut Self) -> Parsed<()>,
    ) -> (Vec<Assembled>, Parsed<()>) {
        self.open.push(Place { words: Vec::new(), literal });
        let made = self.nested(|assembler| Some(make(assembler)));
        (self.open.pop().map(|place| place.words).unwrap_or_default(), made.unwrap_or(Ok(())))
    }

    /// Reads a literal, and returns its address.
    pub(super) fn literal(&mut self, cursor: &mut Cursor) -> Parsed<Word> {
        let at = cursor.at();
        cursor.skip(1);
        self.literals.count += 1;
        let (number, uncertainties) = (self.literals.count, self.literals.uncertainties);
        if self.literals.addresses.len() == number {
            self.literals.addresses.push(Address::MAX);
        }
        let (mut words, made) = self.capture_words(Some(number), |assembler| assembler.enclosed(cursor, at, b']'));
        if words.is_empty() {
            words.push(Assembled { word: 0, line: self.line, code: false, generated: true });
        }
        self.literals.waiting.push(PendingLiteral {
            number,
            words,
            certain: self.literals.uncertainties == uncertainties,
        });
        self.literals.prevent_sharing();
        made.map(|()| (self.literals.addresses[number] & HALF).into())
    }

    /// The value that a label would have here.
    pub(super) fn label_address(&self) -> Address {
        let in_literal =
            |place: &Place| Some((self.literals.addresses[place.literal?] & HALF) + place.words.len() as Address);
        self.open.iter().rev().find_map(in_literal).unwrap_or_else(|| self.here())
    }

    /// LIT. Instructions belong to the lines on which they were written, so that the debugger can step through them.
    pub(super) fn place_literals(&mut self) {
        let mut placed: FxHashMap<Vec<Word>, Address> = FxHashMap::default();
        for PendingLiteral { number, words, certain } in std::mem::take(&mut self.literals.waiting) {
            let here = self.here();
            let shareable = certain && words.iter().all(|assembled| !assembled.code);
            let values = || words.iter().map(|assembled| assembled.word).collect();
            let address = if shareable { *placed.entry(values()).or_insert(here) } else { here };
            if std::mem::replace(&mut self.literals.addresses[number], address) != address {
                self.job.symbols.request_another_pass(self.line);
            }
            for assembled in words.into_iter().filter(|_| address == here) {
                let line = if assembled.code { assembled.line } else { self.line };
                self.put_in_program(Assembled { line, generated: true, ..assembled });
            }
        }
    }
}
