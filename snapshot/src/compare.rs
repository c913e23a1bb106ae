//! What two recordings have in common.

use retrace_core::Step;

use crate::{Error, Timeline};

impl Timeline {
    /// A step up to which two runs are the same in every way, as their checkpoints and logs show without a replay.
    pub fn last_agreement(&mut self, other: &mut Self) -> Result<Step, Error> {
        let mut agreed = 0;
        for place in 0..self.path.len().min(other.path.len()) {
            let [ours, theirs] = [&*self, &*other].map(|it| (it.checkpoint(place).step, it.checkpoint(place).digest));
            if ours != theirs || (place > 0 && !self.closed_log(place - 1)?.agrees_with(&*other.closed_log(place - 1)?))
            {
                break;
            }
            agreed = ours.0;
        }
        Ok(agreed)
    }
}
