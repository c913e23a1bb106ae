//! Showing the guest's output as the user moves forward over it.

use retrace_core::Step;
use retrace_snapshot::Printed;

use crate::{Moment, Result};

/// Takes output.
pub(crate) type Sink = Box<dyn FnMut(Printed<'_>) + Send>;

#[derive(Default)]
pub(crate) struct Echo {
    pub sink: Option<Sink>,
    /// The last step whose output has been shown.
    pub shown: Step,
}

impl Echo {
    /// Shows what was printed between the last step shown and this one, if this one is later.
    pub fn catch_up(&mut self, moment: &mut Moment) -> Result<()> {
        self.show(moment, moment.step())
    }

    /// Shows what was printed between the last step shown and a later one.
    pub fn show(&mut self, moment: &mut Moment, step: Step) -> Result<()> {
        let shown = std::mem::replace(&mut self.shown, step);
        match &mut self.sink {
            Some(sink) if step > shown => Ok(moment.timeline.output(shown + 1..step + 1, sink)?),
            _ => Ok(()),
        }
    }
}
