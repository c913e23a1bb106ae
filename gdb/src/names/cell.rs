//! The type that a language's variable is given, from the values that it has been seen to hold.

use crate::memory::EMPTY;

/// The texts of false and true.
pub(crate) const BOOLEANS: [&str; 2] = ["FALSE", "TRUE"];

/// How a variable is shown to GDB. Each kind may also have held the empty text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// It has held only integers.
    Number,
    /// Fractions, and perhaps integers.
    Real,
    Boolean,
    Text,
}

impl Kind {
    /// A text is a number only if it can be had back from that number, which `007` cannot.
    fn of(value: &str) -> Self {
        if value.parse().is_ok_and(|number: i64| number.to_string() == value && number > EMPTY) {
            Self::Number
        } else if value.parse().is_ok_and(|real: f64| real.is_finite() && format!("{real:?}") == value) {
            Self::Real
        } else if BOOLEANS.contains(&value) {
            Self::Boolean
        } else {
            Self::Text
        }
    }

    fn join(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Number | Self::Real, Self::Number | Self::Real) => Self::Real,
            _ => Self::Text,
        }
    }
}

/// Whether a text could be equal to one of C's constants: a number, a character or a truth value.
pub(crate) fn spells_constant(text: &str) -> bool {
    let digits = text.trim();
    let is_number = digits.parse::<f64>().is_ok() && digits.contains(|it: char| it.is_ascii_digit());
    is_number || text.len() == 1 || BOOLEANS.contains(&text)
}

/// A variable, as GDB finds it in memory.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub name: String,
    pub kind: Kind,
    pub is_argument: bool,
    /// What it has been seen to hold, the empty text apart.
    seen: Option<Kind>,
    has_held_constant: bool,
}

impl Cell {
    pub fn new(name: &str, is_argument: bool) -> Self {
        Self { name: name.to_owned(), kind: Kind::Number, is_argument, seen: None, has_held_constant: false }
    }

    /// Whether it is a text for which `==` with a constant, which compares its address, could be wrongly false.
    pub fn is_ambiguous(&self) -> bool {
        self.kind == Kind::Text && self.has_held_constant
    }

    /// Makes the cell fit a value, and says whether that changed it. An empty value says little: it is what a variable
    /// starts with, and what an argument is until it has been worked out.
    pub(super) fn admit(&mut self, value: &str) -> bool {
        let before = (self.kind, self.is_ambiguous());
        if !value.is_empty() {
            let kind = Kind::of(value);
            self.seen = Some(self.seen.map_or(kind, |seen| seen.join(kind)));
            self.has_held_constant |= spells_constant(value);
        }
        self.kind = self.seen.unwrap_or(Kind::Text);
        before != (self.kind, self.is_ambiguous())
    }
}
