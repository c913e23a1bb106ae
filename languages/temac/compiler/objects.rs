//! The names of a deck: its data objects, alphabets and statements.

use std::collections::HashMap;

use super::error::{Fault, Parsed};
use super::words::Word;

const MOST_OBJECTS: usize = 500;
const MOST_ALPHABETS: usize = 10;
/// The cells that the Processor shares with every deck.
pub(super) const SYSTEM_CELLS: [&str; 2] = ["DBUG", "ENABLT"];

/// Numbered as in `layout.b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Paragraph = 1,
    Sentence,
    Word,
    MasterBlock,
    List,
    Cell,
    Alphabet,
}

impl Kind {
    /// The kind that a type code stands for. Streams and fields are like words.
    pub fn of(code: char) -> Self {
        match code {
            'P' => Self::Paragraph,
            'S' => Self::Sentence,
            'M' => Self::MasterBlock,
            'L' => Self::List,
            'C' => Self::Cell,
            _ => Self::Word,
        }
    }

    pub fn component(self) -> Option<Self> {
        match self {
            Self::Paragraph => Some(Self::Sentence),
            Self::Sentence => Some(Self::Word),
            Self::MasterBlock => Some(Self::List),
            Self::List => Some(Self::Cell),
            _ => None,
        }
    }

    pub fn noun(self) -> &'static str {
        ["a paragraph", "a sentence", "a word", "a master-block", "a list", "a cell", "an alphabet"][self as usize - 1]
    }
}

/// How the debugger is to show a list or a cell. The first three are numbered as in `layout.b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DisplayAs {
    Numbers,
    Text,
    Names,
    Position,
}

/// Where an object's data begins.
#[derive(Clone, Debug)]
pub(super) enum Home {
    /// At its own label.
    Own,
    /// So many characters into another object.
    Within(Word, usize),
    /// Wherever its descriptor says, which for a dummy is not known until the run.
    Described,
}

#[derive(Clone, Debug)]
pub(super) struct Object {
    pub name: Word,
    pub kind: Kind,
    pub home: Home,
    pub shown: DisplayAs,
    /// The object of which it is a component, and its number there.
    pub parent: Option<(String, usize)>,
    /// The names of its components, if they have any.
    pub components: Vec<String>,
}

impl Object {
    pub fn new(name: Word, kind: Kind, home: Home) -> Self {
        Self { name, kind, home, shown: DisplayAs::Numbers, parent: None, components: Vec::new() }
    }

    /// The label by which the Processor is told of it: a cell's own, or else that of its descriptor.
    pub fn label(&self) -> String {
        if self.kind == Kind::Cell { self.name.text.clone() } else { format!("{}.", self.name.text) }
    }

    pub fn is_dummy(&self) -> bool {
        matches!(self.home, Home::Described)
    }
}

#[derive(Default)]
pub(super) struct Names {
    /// In the order of their definitions.
    pub objects: Vec<Object>,
    numbers: HashMap<String, usize>,
    alphabets: usize,
    /// Each statement's line, and whether it ends in `.EX`.
    statements: HashMap<String, (u32, bool)>,
}

impl Names {
    pub fn object(&self, name: &str) -> Option<&Object> {
        self.numbers.get(name).map(|&number| &self.objects[number])
    }

    pub fn object_mut(&mut self, name: &str) -> Option<&mut Object> {
        self.numbers.get(name).map(|&number| &mut self.objects[number])
    }

    /// Whether a statement ends in `.EX`, if there is one of this name.
    pub fn is_remote(&self, name: &str) -> Option<bool> {
        self.statements.get(name).map(|&(_, is_remote)| is_remote)
    }

    fn line_of(&self, name: &str) -> Option<u32> {
        self.object(name).map(|object| object.name.place.0).or(self.statements.get(name).map(|&(line, _)| line))
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.line_of(name).is_some()
    }

    fn check_new(&self, name: &Word) -> Parsed<()> {
        match self.line_of(&name.text) {
            Some(line) => Err(name.error(format!("this name is already in use, on line {line}"))),
            None if SYSTEM_CELLS.contains(&name.text.as_str()) => Err(name.error("this is a cell of the system's")),
            None => Ok(()),
        }
    }

    pub fn add_object(&mut self, object: Object) -> Parsed<()> {
        self.check_new(&object.name)?;
        if object.kind == Kind::Alphabet {
            self.alphabets += 1;
            if self.alphabets > MOST_ALPHABETS {
                return Err(object.name.error(format!("a deck can have {MOST_ALPHABETS} alphabets")));
            }
        } else if self.objects.len() >= MOST_OBJECTS + self.alphabets.min(MOST_ALPHABETS) {
            return Err(Fault::TooManyObjects.at(object.name.place, format!("a deck can have {MOST_OBJECTS}")));
        }
        self.numbers.insert(object.name.text.clone(), self.objects.len());
        self.objects.push(object);
        Ok(())
    }

    pub fn add_statement(&mut self, name: &Word, is_remote: bool) -> Parsed<()> {
        self.check_new(name)?;
        self.statements.insert(name.text.clone(), (name.place.0, is_remote));
        Ok(())
    }
}

pub(super) fn unknown_object(name: &Word) -> super::error::Error {
    Fault::ObjectName.at(name.place, format!("no DEF statement defines {}", name.text))
}
