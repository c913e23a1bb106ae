//! A machine that stands at a step of a timeline.

use std::sync::Arc;

use retrace_core::{Machine, Reply, Request, Step};

use crate::log::Log;
use crate::tracked::Tracked;

/// A machine at some step of a [`Timeline`](crate::Timeline), which makes and moves it. There can be any number.
pub struct Cursor {
    pub(crate) tracked: Tracked,
    pub(crate) place: Place,
    /// The timeline's [`epoch`](crate::Timeline::epoch) when the machine was put here; `None` while it is in no state.
    pub(crate) epoch: Option<u64>,
    /// The log of its interval, once that is closed and has been wanted.
    pub(crate) log: Option<Arc<Log>>,
}

/// Where a replay stands.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    pub step: Step,
    /// The place on the branch's path of the checkpoint behind it.
    pub interval: usize,
    /// How many of the interval's inputs it has taken.
    pub inputs: usize,
}

impl Cursor {
    /// The instructions done.
    #[inline]
    pub fn step(&self) -> Step {
        self.place.step
    }

    /// The machine.
    #[inline]
    pub fn machine(&self) -> &dyn Machine {
        self.tracked.machine.as_ref()
    }

    /// The machine, for an experiment. Whoever changes it puts everything back before the cursor is used again.
    #[inline]
    pub fn machine_mut(&mut self) -> &mut dyn Machine {
        self.tracked.machine.as_mut()
    }

    /// The recorded answer to a request, if it is the next input. `open` is the log of an interval that is not closed.
    pub(crate) fn take_reply(&mut self, open: Option<&Log>, request: &Request) -> Option<Reply> {
        let input = self.log.as_deref().or(open)?.inputs.get(self.place.inputs)?;
        let reply = (input.step == self.place.step && input.request == *request).then(|| input.reply.clone())?;
        self.place.inputs += 1;
        Some(reply)
    }

    /// A hash of the machine's whole state.
    pub fn digest(&mut self) -> u128 {
        self.tracked.settle(|_, _| {});
        self.tracked.digest(&self.tracked.machine.save())
    }
}
