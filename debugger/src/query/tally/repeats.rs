//! Tallying many repeats of a step at once, out of their order. This is for depths that count calls from 0.

use retrace_core::Step;

use super::{Frame, NONE, Tally};

impl Tally {
    /// The call in progress at a depth.
    #[inline(always)]
    pub fn frame(&self, depth: usize) -> Frame {
        *self.callers.get(depth + 1).unwrap_or(&self.top)
    }

    /// Puts other calls in progress, from a depth inward, and counts nothing. The first is of the routine that is there.
    pub fn jump(&mut self, step: Step, depth: usize, mut frames: impl Iterator<Item = Frame>) {
        self.charge_site(step);
        self.charge_call(step);
        while self.top.depth > depth as i64 {
            self.pop(step);
        }
        self.top = frames.next().unwrap_or(self.top);
        frames.for_each(|frame| self.enter(step, frame));
    }

    /// Takes some steps that were [put off](Self::put_off), each of which led from where the tally stands to a frame.
    /// It stays where it is, and their time is charged there when it next moves.
    pub fn repeat(&mut self, to: Frame, begins_step: bool, times: u64) {
        self.put_off -= times;
        let (depth, is_call) = (to.depth as usize, to.depth > self.top.depth);
        if is_call {
            self.paths[to.path].account.cost.count += times;
            self.routines[to.routine].1.cost.count += times;
        }
        if begins_step {
            self.stations[to.station].count += times;
            let own = if is_call { NONE } else { self.frame(depth).station };
            let caller = depth.checked_sub(1).map_or(NONE, |depth| self.frame(depth).station);
            let from = if own == NONE { caller } else { own };
            if from != NONE {
                *self.moves.entry((from, to.station, own == NONE)).or_default() += times;
            }
        }
    }
}
