//! Letting a condition compare a text with a number.
//!
//! A variable that holds texts is a `char *`, and in C `NAME == 6` compares its address. So while GDB is testing the
//! conditions of a stop, a text that spells a whole number has that number for its address. If GDB then reads from
//! there, as `$_streq` does, it gets the text.
//!
//! That would not do for `print`, which keeps its values. There such a comparison is only noticed, for the script to
//! report.

use crate::map::{self, Location};

/// What GDB has read since a breakpoint or a watchpoint was reported, and before it shows the user a stop.
#[derive(Default)]
pub(crate) struct Conditions {
    /// The cells of watched variables that have yet to be read. GDB keeps what it reads first, to print it later.
    watched: Vec<Location>,
    /// The texts that have been given their numbers for addresses.
    numbers: Vec<(Location, String)>,
    /// The address and the bytes of the rest of such a text, while GDB is reading it in pieces.
    rest: Option<(Location, Vec<u8>)>,
    /// Numbers that have kept their real addresses, with their variables, unless GDB has gone on to read them as texts.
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
        let digits = text.trim();
        if let Some(number) = digits.parse().ok().filter(|&number| number < map::SYNTHETIC && !self.is_print) {
            self.numbers.push((number, text.to_owned()));
            return number;
        }
        if digits.parse::<f64>().is_ok() && digits.ends_with(|last: char| last.is_ascii_digit()) {
            self.unread.push((address, name.to_owned(), digits.to_owned()));
        }
        address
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

    /// What to tell the user, if GDB has used the address of a text that they will take for a number.
    pub fn error(&self) -> Option<String> {
        let (_, name, value) = self.unread.first()?;
        let command = if self.is_print { "print EXPRESSION" } else { "break PLACE if CONDITION" };
        Some(format!(
            "error: {name} holds the text \"{value}\", and GDB has used its address in place of that number. \
             Use $_streq, or `monitor {command}`."
        ))
    }
}
