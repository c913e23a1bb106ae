//! Cutting the past into stretches to be replayed, the nearest first.

use std::ops::Range;

use retrace_core::Step;
use retrace_snapshot::Timeline;

/// The finest spacing of the timeline's snapshots.
const FIRST_WIDTH: Step = 1 << 8;

/// Windows that double in width, so that finding something costs in proportion to its distance. Each starts on a
/// multiple of its width, where the timeline keeps snapshots, and none crosses a checkpoint.
pub(crate) struct Windows {
    /// The steps that have not been given out.
    pub left: Range<Step>,
    width: Step,
}

impl Windows {
    pub fn new(steps: Range<Step>) -> Self {
        Self { left: steps, width: FIRST_WIDTH }
    }

    /// Leaves out the steps from `start` on. What lies before those is far away, so the next window is as wide as can be.
    pub fn pass_to(&mut self, start: Step) {
        (self.left.end, self.width) = (start, Step::MAX);
    }

    pub fn next(&mut self, timeline: &Timeline) -> Option<Range<Step>> {
        let last = self.left.clone().next_back()?;
        let start = (last - last % self.width).max(timeline.interval(last).start).max(self.left.start);
        self.width = self.width.saturating_mul(2);
        Some(start..std::mem::replace(&mut self.left.end, start))
    }
}
