//! The panes. To add one, implement [`Pane`] in a file of its own and give it a row in [`KINDS`].

mod buffers;
mod calls;
mod commands;
mod counts;
mod coverage;
mod devices;
mod disassembly;
mod explain;
mod findings;
mod front_panel;
mod graphs;
mod gutter;
mod history;
mod points;
mod profile;
mod registers;
mod source;
mod stack;
mod storage;
mod terminal;
mod trace;
mod variables;
mod why;

use egui::Ui;
use retrace_debugger::Level;
use retrace_debugger::model::Mode;

use crate::layout::Home;
use crate::shared::{Request, SharedState};
pub use source::Comparison;
pub use storage::word_name;

pub trait Pane {
    /// Draws it. It is called only while the pane is visible, so a hidden pane asks the worker nothing.
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState);

    /// Takes a request from another pane, and says whether it did. It is then brought to the front.
    fn take(&mut self, _request: &Request, _shared: &mut SharedState) -> bool {
        false
    }
}

/// One kind of pane.
pub struct Kind {
    /// Its tab's title, by which a saved layout knows it too.
    pub title: &'static str,
    /// Where it opens.
    pub home: Home,
    /// Whether a session has any use for it.
    pub applies: fn(&SharedState) -> bool,
    pub new: fn() -> Box<dyn Pane>,
}

const fn kind<P: Pane + Default + 'static>(title: &'static str, home: Home, applies: fn(&SharedState) -> bool) -> Kind {
    Kind { title, home, applies, new: || Box::new(P::default()) }
}

const fn source(
    title: &'static str,
    home: Home,
    applies: fn(&SharedState) -> bool,
    new: fn() -> Box<dyn Pane>,
) -> Kind {
    Kind { title, home, applies, new }
}

fn always(_: &SharedState) -> bool {
    true
}

fn has_language(shared: &SharedState) -> bool {
    shared.view.has(Level::Language)
}

fn has_own_source(shared: &SharedState) -> bool {
    // A machine file or a script is a text to edit, though the run has no source.
    !has_language(shared) && (shared.view.has(Level::Processor) || shared.editor.has_files())
}

/// Every kind, in the order of their tabs.
pub static KINDS: &[Kind] = &[
    source("Language", Home::Program, has_language, || Box::new(source::Source::new(Level::Language))),
    source("Source", Home::Program, has_own_source, || Box::new(source::Source::new(Level::Processor))),
    source("Processor", Home::Middle, has_language, || Box::new(source::Source::new(Level::Processor))),
    kind::<disassembly::Disassembly>("Machine", Home::Machine, always),
    kind::<explain::Explain>("Explain", Home::Questions, always),
    kind::<profile::Profile>("Profile", Home::Questions, always),
    kind::<coverage::Coverage>("Coverage", Home::Questions, |shared| shared.view.has(Level::Processor)),
    kind::<graphs::Graphs>("Graphs", Home::Questions, always),
    kind::<history::History>("History", Home::Questions, always),
    kind::<calls::Calls>("Calls", Home::Questions, always),
    kind::<trace::Trace>("Trace", Home::Questions, always),
    kind::<why::Why>("Why", Home::Questions, always),
    kind::<variables::Variables>("Variables", Home::State, always),
    kind::<buffers::Buffers>("Buffers", Home::State, has_language),
    kind::<terminal::Terminal>("Terminal", Home::Devices, always),
    kind::<commands::Commands>("Commands", Home::Devices, always),
    kind::<storage::Storage>("Storage", Home::Questions, always),
    kind::<devices::Devices>("Devices", Home::Devices, |shared| shared.view.setup.mode == Mode::Bare),
    kind::<front_panel::FrontPanel>("Front panel", Home::Questions, always),
    kind::<stack::Stack>("Call stack", Home::Stack, always),
    kind::<points::Points>("Breakpoints", Home::Stack, always),
    kind::<registers::Registers>("Registers", Home::State, always),
];
