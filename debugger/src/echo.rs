//! Showing the guest's output as the user moves forward over it.

use retrace_core::Step;
use retrace_snapshot::Printed;

use crate::{Moment, Result, Stop};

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

    fn show(&mut self, moment: &mut Moment, step: Step) -> Result<()> {
        let shown = std::mem::replace(&mut self.shown, step);
        match &mut self.sink {
            Some(sink) if step > shown => Ok(moment.timeline.output(shown + 1..step + 1, sink)?),
            _ => Ok(()),
        }
    }

    /// Goes to a step without replaying what lies between, recording up to it if need be.
    pub fn jump(&mut self, moment: &mut Moment, step: Step) -> Result<Stop> {
        let stop = self.record_up_to(moment, step);
        moment.seek(step)?;
        stop
    }

    fn record_up_to(&mut self, moment: &mut Moment, step: Step) -> Result<Stop> {
        // One step more shows whether this one is the last.
        while moment.timeline.end() < step || (moment.timeline.end() == step && !moment.timeline.is_open()) {
            let end = moment.timeline.end();
            self.show(moment, end)?;
            if let Some(frontier) = moment.timeline.extend(end + 1)? {
                return Ok(Stop::End(frontier));
            }
        }
        Ok(Stop::Step)
    }
}
