//! Letting a condition compare a text with a number or a character.
//!
//! A text is a `char *`, and in C `NAME == 6` compares its address. The script rewrites plain comparisons, and without
//! it a text that has been seen to spell a constant is a structure, which GDB refuses to compare. That leaves
//! arithmetic, and values that were not foreseen. So while GDB is testing the conditions of a stop, a text that spells
//! a whole number has that number for its address, and any other single character has its code. If GDB then reads from
//! there, as `$_streq` does, it gets the text.
//!
//! That would not do for `print`, which keeps its values. There such a comparison is only noticed, for the script to
//! report.

use crate::map::{self, Location};
use crate::names::spells_constant;
use crate::symbols::identifier;

/// What GDB has read since a breakpoint or a watchpoint was reported, and before it shows the user a stop.
#[derive(Default)]
pub(crate) struct Conditions {
    /// The cells of watched variables that have yet to be read. GDB keeps what it reads first, to print it later.
    watched: Vec<Location>,
    /// The texts that have been given their numbers for addresses.
    numbers: Vec<(Location, String)>,
    /// The address and the bytes of the rest of such a text, while GDB is reading it in pieces.
    rest: Option<(Location, Vec<u8>)>,
    /// Constants that have kept their real addresses, with their variables, unless GDB has gone on to read them as texts.
    unread: Vec<(Location, String, String)>,
    /// Whether the expression is that of a `print`.
    pub is_print: bool,
}

impl Conditions {
    pub fn new(watched: Vec<Location>) -> Self {
        Self { watched, ..Self::default() }
    }

    pub fn of_print() -> Self {
        Self { is_print: true, ..Self::default() }
    }

    /// What the cell of a variable is to hold, if its `text` is really at `address`.
    pub fn pointer(&mut self, cell: Location, name: &str, text: &str, address: Location) -> Location {
        if let Some(index) = self.watched.iter().position(|&it| it == cell) {
            self.watched.swap_remove(index);
            return address;
        }
        let code = text.bytes().next().filter(|_| text.len() == 1).map(Location::from);
        let number = text.trim().parse().ok().or(code);
        if let Some(number) = number.filter(|&number| number < map::SYNTHETIC && !self.is_print) {
            self.numbers.push((number, text.to_owned()));
            return number;
        }
        if spells_constant(text) {
            self.unread.push((address, identifier(name), text.to_owned()));
        }
        address
    }

    /// Takes note that GDB has been given the null pointer of an undefined variable, which is to read as no text.
    pub fn undefined(&mut self) {
        self.numbers.push((0, String::new()));
    }

    /// Fills a buffer from a text that has its number for an address, if that is what is being read.
    pub fn read(&mut self, start: Location, buffer: &mut [u8]) -> bool {
        self.unread.retain(|&(address, ..)| address != start);
        let whole =
            || self.numbers.iter().rfind(|&&(number, _)| number == start).map(|(_, it)| it.clone().into_bytes());
        let rest = self.rest.take().filter(|&(next, _)| next == start).map(|(_, rest)| rest);
        let Some(text) = rest.or_else(whole) else { return false };
        buffer.fill(0);
        buffer.iter_mut().zip(&text).for_each(|(byte, &character)| *byte = character);
        self.rest = text.get(buffer.len()..).map(|rest| (start + buffer.len() as Location, rest.to_vec()));
        true
    }

    /// What to tell the user, if GDB has used the address of a text that they will take for a constant.
    pub fn error(&self, has_script: bool) -> Option<String> {
        let (_, name, value) = self.unread.first()?;
        let command = if self.is_print { "print EXPRESSION" } else { "break PLACE if CONDITION" };
        let function = if has_script { "$_compare" } else { "$_streq" };
        Some(format!(
            "error: {name} holds the text {value:?}, and GDB has used its address in place of that value. \
             Use {function}, or `monitor {command}`."
        ))
    }
}
