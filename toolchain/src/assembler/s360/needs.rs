//! What a program shows of the system that it was written for, and of the files that it expects.

use retrace_core::s360::Dialect;

use super::syntax::items;

/// A file that a program names itself, as those for PC/370 do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedFile {
    /// The unit under which the program opens it.
    pub unit: String,
    /// Its name, as written.
    pub name: String,
}

/// The built-in macros add to it with `$$NEEDS dialect`, or `$$NEEDS dialect,unit,'file'`.
#[derive(Default)]
pub(super) struct Needs {
    /// The system whose macros were called first.
    dialect: Option<Dialect>,
    pub uses_later_instructions: bool,
    pub files: Vec<NamedFile>,
}

impl Needs {
    pub fn add(&mut self, operands: &str) {
        let mut operands = items(operands).map(|(_, operand)| operand);
        self.dialect.get_or_insert(if operands.next() == Some("PC370") { Dialect::Pc370 } else { Dialect::Z390 });
        if let (Some(unit), Some(name)) = (operands.next(), operands.next())
            && self.files.iter().all(|known| known.unit != unit)
        {
            self.files.push(NamedFile { unit: unit.to_owned(), name: name.trim_matches('\'').trim().to_owned() });
        }
    }

    pub fn dialect(&self) -> Dialect {
        self.dialect.unwrap_or(if self.uses_later_instructions { Dialect::Mvs } else { Dialect::Os })
    }
}
