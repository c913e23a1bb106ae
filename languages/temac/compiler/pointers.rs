//! Pointers, and the comma that stands for the value of the one before (section 5.3.4 of the manual).
//!
//! The statement may have changed the pointer's cell in between. So in a deck that has such commas, the statements on
//! single cells copy each pointer when they first use it, and the comma reads the copy.

use std::collections::HashSet;

use super::error::Parsed;
use super::map::line;
use super::operation::Operation;
use super::words::Word;

/// What a deck knows of its pointers so far.
pub(super) struct Pointers {
    has_commas: bool,
    last: Option<Pointer>,
    /// The copies for which there are instructions.
    copied: HashSet<String>,
}

impl Pointers {
    /// For a deck whose statements have these words.
    pub fn new<'w>(mut statements: impl Iterator<Item = &'w [Word]>) -> Self {
        let is_comma = |words: &[Word]| words[2].text == "," && (words[0].text == "ONE" || words[2].gap.contains('('));
        let has_commas = statements.any(|words| words.windows(3).any(is_comma));
        Self { has_commas, last: None, copied: HashSet::new() }
    }
}

#[derive(Clone)]
pub(super) struct Pointer {
    /// The number or name that was written; for a comma, the earlier one.
    pub word: Word,
    address: String,
    /// The label of the cell that keeps its value, if a comma may want that.
    copy: Option<String>,
}

impl Operation<'_, '_> {
    /// Reads the pointer of a statement on single cells.
    pub fn pointer(&mut self) -> Parsed<Pointer> {
        self.read_pointer(self.context.pointers.has_commas)
    }

    /// Reads the pointer of a statement that the Processor performs, and gives the address of its value.
    pub fn pointer_parameter(&mut self) -> Parsed<String> {
        self.read_pointer(false).map(|pointer| pointer.copy.unwrap_or(pointer.address))
    }

    fn read_pointer(&mut self, is_copied: bool) -> Parsed<Pointer> {
        let word = self.statement.words.take("a pointer")?;
        if word.text == "," {
            let last = self.context.pointers.last.clone();
            return last.ok_or_else(|| word.error("there is no earlier pointer for it to stand for"));
        }
        let copy = (is_copied && !word.looks_numeric()).then(|| self.new_constant_label());
        self.code.constants.extend(copy.iter().map(|copy| line("PZE", "").labelled(copy)));
        let pointer = Pointer { address: self.positive_value(&word)?, word, copy };
        Ok(self.context.pointers.last.insert(pointer).clone())
    }

    /// Puts the instructions that copy a pointer, unless that has been done, and gives the address of its value.
    pub fn fetch_pointer(&mut self, Pointer { address, copy, .. }: &Pointer) -> String {
        let Some(copy) = copy else { return address.clone() };
        if self.context.pointers.copied.insert(copy.clone()) {
            self.put("LDQ", address);
            self.put("STQ", copy);
        }
        copy.clone()
    }
}
