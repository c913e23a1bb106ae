//! What passes over the run have learnt, kept so that later ones need not replay it.
//!
//! Nothing is worked out ahead. The index holds for one branch, and stays true as that branch's history grows.

mod address_map;
mod background;
mod frame_address;
mod misses;
mod visits;

use std::collections::BTreeMap;

use retrace_snapshot::Cursor;

pub(crate) use address_map::AddressMap;
pub(crate) use background::{Background, BackgroundSurvey, replay_trapped};
pub(crate) use frame_address::FrameAddress;
pub(crate) use misses::Breakpoint;
pub(crate) use visits::Survey;

use crate::query::Count;
use crate::spaces::Space;
use crate::{Level, Moment};

#[derive(Default)]
pub(crate) struct Index {
    epoch: u64,
    visits: visits::Visits,
    misses: misses::Misses,
    /// The second thread's machine, between its replays, and the instructions that it has run.
    background_cursor: Option<Cursor>,
    replayed_in_background: u64,
    /// The counts of each space at each level, as far as they have been taken.
    pub counts: BTreeMap<(Space, Level), Box<Count>>,
}

impl Moment {
    /// The index of the current branch.
    pub(crate) fn current_index(&mut self) -> &mut Index {
        if self.index.epoch != self.timeline.epoch() {
            self.index = Index { epoch: self.timeline.epoch(), ..Index::default() };
        }
        &mut self.index
    }
}
