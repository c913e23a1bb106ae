//! What a module shares with the others, and where one module ends and the next begins.

use retrace_core::Word;
use retrace_core::pdp10::word::{right, signed, truncate};

use super::Assembler;
use super::names::{Operator, SIGNIFICANT};
use super::scan::Scan;
use crate::assembler::cursor::{Cursor, Parsed};
use crate::assembler::link::WantedFile;

/// A statement's operator, a cursor at its operands, and the offset of the line after it.
pub(super) type Outermost<'t> = (&'t str, Cursor<'t>, usize);

/// The statements of a text that are in no macro, conditional or comment, up to END.
pub(super) fn outermost(text: &str) -> impl Iterator<Item = Outermost<'_>> {
    let mut cursor = Cursor::new(text);
    std::iter::from_fn(move || {
        let mut name = cursor.name();
        while name.is_some() && cursor.eat_mark(b':') {
            cursor.take_while(|byte| matches!(byte, b':' | b'!'));
            name = cursor.name();
        }
        let (name, operands) = (name.unwrap_or_default(), cursor);
        let is = |wanted: &str| name.eq_ignore_ascii_case(wanted);
        let is_conditional = name.get(..2).is_some_and(|start| start.eq_ignore_ascii_case("IF"));
        if name.is_empty() && cursor.is_done() || is("END") && !cursor.eat_mark(b'=') {
            return None;
        } else if is("COMMENT") || is("ASCIZ") || is("ASCII") {
            let _ = cursor.delimited();
        } else if is("DEFINE") || is("REPEAT") || is_conditional {
            cursor.balanced(b";\n");
            let mut ahead = cursor;
            if ahead.body().is_ok() || ahead.is_done() {
                cursor = ahead;
            }
        }
        cursor.rest_of_line();
        cursor.advance();
        Some((name, operands, cursor.at()))
    })
}

/// The offset of each module of a text but the first: the line after a PRGEND.
pub(super) fn split(text: &str) -> Vec<usize> {
    let ends = outermost(text).filter(|(operator, ..)| operator.eq_ignore_ascii_case("PRGEND"));
    ends.map(|(.., next)| next).filter(|&next| !text[next..].trim_start().is_empty()).collect()
}

/// All that counts of `DEVICE:NAME.ENDING[DIRECTORY]`.
pub(super) fn file_name(specification: &str) -> &str {
    specification.rsplit(':').next().and_then(|it| it.split(['.', '[']).next()).unwrap_or_default().trim()
}

impl Assembler<'_, '_> {
    /// EXTERN and `##`.
    pub(super) fn declare_external(&mut self, name: &str) {
        let name = name.to_ascii_uppercase();
        self.carried.externals.insert(name.clone());
        self.names.externals.insert(name);
    }

    /// The value of a name that is declared external anywhere in the module, or in a universal file.
    pub(super) fn external(&mut self, name: &str) -> Option<Word> {
        let name = name.to_ascii_uppercase();
        let short = &name[..name.len().min(SIGNIFICANT)];
        let is_declared = |name: &str| {
            self.carried.externals.contains(name) || self.names.universals.iter().any(|it| it.externals.contains(name))
        };
        if !is_declared(&name) && (!is_declared(short) || self.abbreviated(&name).is_some()) {
            return None;
        }
        let (known, line, request) = (self.predefined(&name), self.line, self.job.request);
        self.relocation = known.is_none().into();
        let interface = &mut self.job.interface;
        if short != name && request.external(&name).is_none() {
            let value = interface.import_or(&request, short, line, 0);
            if request.external(short).is_some() {
                return Some(truncate(value));
            }
        }
        Some(truncate(match known {
            Some(known) => interface.import_or(&request, &name, line, signed(known)),
            None => interface.import(&request, &name, line),
        }))
    }

    /// INTERN, ENTRY, `::` and `=:`.
    pub(super) fn declare_internal(&mut self, name: &str) {
        self.names.internals.push((name.to_owned(), self.line));
    }

    /// Whether a name has been declared for other modules to use.
    pub(super) fn is_internal(&self, name: &str) -> bool {
        self.names.internals.iter().any(|(known, _)| known.eq_ignore_ascii_case(name))
    }

    /// `.REQUIRE` and `.REQUEST`, with their lists of files.
    pub(super) fn ask_for_files(&mut self, cursor: &mut Cursor, is_library: bool) {
        loop {
            self.ask_for_file(cursor.balanced(b",;\n"), is_library);
            if !cursor.eat_mark(b',') {
                return;
            }
        }
    }

    /// `.TEXT`, which holds commands to LINK. The files that they name are taken, and of their switches `/SEARCH`.
    pub(super) fn link_commands(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let mut commands = Cursor::new(cursor.delimited()?);
        while !commands.is_done() {
            let command = commands.balanced(b", \n").to_ascii_uppercase();
            let searches = |switch: &str| !switch.is_empty() && "SEARCH".starts_with(switch);
            let mut parts = command.split('/');
            if let Some(file) = parts.next().filter(|_| !command.contains('=')) {
                self.ask_for_file(file, parts.any(searches));
            }
            commands.advance();
        }
        Ok(())
    }

    fn ask_for_file(&mut self, specification: &str, is_library: bool) {
        let name = file_name(specification).to_ascii_uppercase();
        if !name.is_empty() {
            self.job.interface.files.push(WantedFile { name, is_library });
        }
    }

    /// Gives the linker the last value of each name that is to be shared, and returns the addresses among them.
    pub(super) fn export(&mut self) -> Vec<u32> {
        let mut addresses = Vec::new();
        for (name, line) in self.names.internals.clone() {
            let operation = || match self.operator_named(&name) {
                Some(Operator::Instruction(word)) => Some(word),
                _ => None,
            };
            let own = self.symbol(&name).map(|(value, _)| value).or_else(|| self.abbreviated(&name));
            match own.or_else(|| self.predefined(&name)).or_else(operation) {
                Some(value) => {
                    self.job.interface.export(&name, signed(value), line);
                    addresses.extend(self.job.symbols.get_earlier(&name).map(|_| right(value)));
                }
                None if self.is_purged(&name) => {}
                None => self.job.error(line, 1, format!("{name} is given to other modules, but is not defined")),
            }
        }
        addresses
    }
}
