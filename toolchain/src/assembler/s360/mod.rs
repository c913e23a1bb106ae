//! The System/360 assembler; see `docs/languages/assembler360.md`.
//!
//! The layout pass takes statements as the macro language yields them, and gives each its location. Generation then
//! turns the statements that it kept into bytes, without reading the source again.

mod batch;
mod card;
mod constant;
mod decimal;
mod generate;
mod instruction;
mod later;
mod layout;
mod linkage;
mod literals;
mod macros;
mod needs;
mod nominal;
mod operation;
mod sections;
mod syntax;
mod terms;
mod using;

use std::cell::RefCell;

use retrace_core::MachineKind;
use retrace_core::s360::Dialect;

use super::job::Job;
use super::link::{Assembler, Linked, Linker, Request};
use super::{Assembly, Options, limits};
use crate::debug::Source;
use crate::{Diagnostic, Diagnostics};
pub use batch::SECTION_OPENERS;
use card::Reader;
pub(super) use card::continuations;
use layout::Layout;
use macros::{Expander, Library};
pub use needs::NamedFile;
use needs::Needs;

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
        let read = |name: &str| Some(Source::new(name, (self.read)(name)?));
        let linker = Linker::new(MachineKind::S360, std::slice::from_ref(source), *options);
        Ok(link(&Linker { read: &read, parameter: self.parameter, dialect: Some(self.dialect), ..linker })?.assembly)
    }
}

pub(super) fn link(linker: &Linker<'_>) -> Result<Linked, Diagnostics> {
    let needs = RefCell::new(Needs::default());
    let assembler = Assembler {
        load_point: linkage::LOAD_POINT,
        split: if linker.options.free_form { |_| Vec::new() } else { batch::split },
        endings: &[".mlc", ".asm", ".bal"],
        built_in: &[],
        assemble: &|request| assemble(request, linker.dialect.unwrap_or_default(), &mut needs.borrow_mut()),
    };
    let mut linked = linker.combine(&assembler)?;
    let dialect = linker.dialect.unwrap_or(needs.borrow().dialect());
    (linked.dialect, linked.files) = (dialect, needs.borrow().files.clone());
    if linker.options.origin.is_some() {
        return Ok(linked);
    }
    if linkage::begins_with_psw(&linked.assembly) {
        linked = linker.combine(&Assembler { load_point: 0, ..assembler })?;
        linkage::start_from_psw(&mut linked.assembly);
    } else {
        linkage::call_from_monitor(&mut linked.assembly, linker.parameter, dialect)
            .map_err(|why| Diagnostic::in_file(&linker.sources[0].name, why))?;
    }
    Ok(linked)
}

fn assemble(request: &Request<'_>, dialect: Dialect, needs: &mut Needs) -> Result<Assembly, Diagnostics> {
    let Request { source, text, lines_before, options, read, .. } = *request;
    let mut job = Job::new(MachineKind::S360, request, generate::HEADING);
    let mut library = Library::new(read);
    let cards = || Reader::new(text, options.free_form).after(lines_before);
    // A compiler's output uses no macros, and is laid out as it is read.
    let open_code = (!options.free_form).then(|| library.open_code(cards())).transpose().map_err(|line| {
        Diagnostic::new(source, line, 1, format!("a program may have at most {} statements", limits::STATEMENTS))
    })?;
    let mut origins = Vec::new();
    let plan = job.run_passes(|job| {
        let mut layout = Layout::new(job, options.origin.unwrap_or(0), &mut origins, dialect);
        if let Some(open_code) = &open_code {
            Expander::expand(open_code, &mut layout, &mut library);
        } else {
            let mut cards = cards();
            while let Some(card) = cards.next().filter(|_| !layout.is_over()) {
                layout.statement(card);
            }
        }
        layout.finish()
    });
    generate::generate(&mut job, &plan, needs);
    job.interface.end = Some(plan.extent.end);
    let mut assembly = job.finish()?;
    assembly.symbols.retain(|symbol| !macros::is_private(&symbol.name));
    assembly.extent = plan.extent;
    Ok(assembly)
}
