//! The System/360 assembler; see `docs/languages/assembler360.md`.
//!
//! The layout pass takes statements as the macro language yields them, and gives each its location. Generation then
//! turns the statements that it kept into bytes, without reading the source again.

mod card;
mod constant;
mod decimal;
mod generate;
mod instruction;
mod layout;
mod linkage;
mod literals;
mod macros;
mod nominal;
mod operation;
mod sections;
mod syntax;
mod terms;
mod using;

use std::ops::Range;

use retrace_core::s360::Dialect;
use retrace_core::{Address, MachineKind};

use super::job::Job;
use super::{Assembly, Options, limits};
use crate::debug::Source;
use crate::{Diagnostic, Diagnostics};
use card::Reader;
pub(super) use card::continuations;
use layout::Layout;
use macros::{Expander, Library};

/// What a System/360 program has around it besides its source.
#[derive(Clone, Copy)]
pub struct S360Environment<'a> {
    /// Gives the text of the file of a name, for COPY and for macros that the source does not define. The name is
    /// never a path.
    pub read: &'a dyn Fn(&str) -> Option<String>,
    /// The text that the program is called with, in ISO 8859-1.
    pub parameter: &'a [u8],
    /// The system that the program was written for.
    pub dialect: Dialect,
}

impl Default for S360Environment<'_> {
    fn default() -> Self {
        Self { read: &|_| None, parameter: &[], dialect: Dialect::Os }
    }
}

impl S360Environment<'_> {
    /// Assembles a source for the System/360, or reports every error in it.
    pub fn assemble(self, source: &Source, options: &Options) -> Result<Assembly, Diagnostics> {
        if let Some(origin) = options.origin {
            return self.assemble_at(source, options, origin).map(|(assembly, _)| assembly);
        }
        let (hosted, extent) = self.assemble_at(source, options, linkage::LOAD_POINT)?;
        if linkage::begins_with_psw(&hosted) {
            self.assemble_at(source, options, 0).map(|(bare, _)| linkage::start_from_psw(bare))
        } else {
            linkage::call_from_monitor(hosted, extent, self)
                .map_err(|why| Diagnostic::in_file(&source.name, why).into())
        }
    }

    /// Also gives the addresses that the program fills or reserves.
    fn assemble_at(
        self,
        source: &Source,
        options: &Options,
        origin: Address,
    ) -> Result<(Assembly, Range<Address>), Diagnostics> {
        let mut job = Job::new(MachineKind::S360, source, options, generate::HEADING);
        let mut library = Library::new(self.read);
        // A compiler's output uses no macros, and is laid out as it is read.
        let open_code = (!options.free_form).then(|| library.open_code(&source.text)).transpose().map_err(|line| {
            Diagnostic::new(source, line, 1, format!("a program may have at most {} statements", limits::STATEMENTS))
        })?;
        let mut origins = Vec::new();
        let plan = job.run_passes(|job| {
            let mut layout = Layout::new(job, origin, &mut origins, self.dialect);
            if let Some(open_code) = &open_code {
                Expander::expand(open_code, &mut layout, &mut library);
            } else {
                let mut cards = Reader::new(&source.text, true);
                while let Some(card) = cards.next().filter(|_| !layout.is_over()) {
                    layout.statement(card);
                }
            }
            layout.finish()
        });
        generate::generate(&mut job, &plan);
        let mut assembly = job.finish()?;
        assembly.symbols.retain(|symbol| !macros::is_private(&symbol.name));
        Ok((assembly, plan.extent))
    }
}
