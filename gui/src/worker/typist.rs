//! The guest's keyboard, which remembers what is typed on it.

use std::cell::RefCell;

use retrace_debugger::host;

pub struct Typist {
    keyboard: host::Typist,
    /// Each text, or the end of the input. The run may not have read all of it.
    typed: RefCell<Vec<Option<String>>>,
}

impl Typist {
    /// One that has already typed what an earlier run was given.
    pub fn new(keyboard: host::Typist, earlier: &[Option<String>]) -> Self {
        let typist = Self { keyboard, typed: RefCell::default() };
        earlier.iter().for_each(|text| text.as_deref().map_or_else(|| typist.end(), |text| typist.type_text(text)));
        typist
    }

    pub fn type_text(&self, text: &str) {
        self.typed.borrow_mut().push(Some(text.to_owned()));
        self.keyboard.type_text(text);
    }

    /// Keys on a terminal are not typed again in a later run, since their timing would be lost.
    pub fn type_keys(&self, line: usize, keys: &[u8]) {
        self.keyboard.type_keys(line, keys);
    }

    pub fn end(&self) {
        self.typed.borrow_mut().push(None);
        self.keyboard.end();
    }

    pub fn typed(&self) -> Vec<Option<String>> {
        self.typed.borrow().clone()
    }
}
