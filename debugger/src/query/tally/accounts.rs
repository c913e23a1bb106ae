//! The things to which a tally charges instructions.

use retrace_core::{Address, Step};

use crate::Position;
use crate::query::Cost;

/// Something that can be in progress, perhaps several times over, and what it has cost.
#[derive(Clone, Debug, Default)]
pub struct Account {
    pub cost: Cost,
    pub first: Step,
    /// For a routine, its calls in progress. For a site, the calls in progress that were made from it.
    in_progress: u64,
    since: Step,
}

impl Account {
    #[inline(always)]
    pub(super) fn enter(&mut self, step: Step) {
        if self.in_progress == 0 {
            self.since = step;
        }
        self.in_progress += 1;
    }

    #[inline(always)]
    pub(super) fn leave(&mut self, step: Step) {
        self.in_progress -= 1;
        if self.in_progress == 0 {
            self.cost.inclusive += step - self.since;
        }
    }

    /// Adds a site's own instructions. In a recursive call, the outermost call from the site will include them.
    #[inline(always)]
    pub(super) fn charge(&mut self, cost: u64) {
        self.cost.exclusive += cost;
        if self.in_progress == 0 {
            self.cost.inclusive += cost;
        }
    }

    /// Counts some arrivals, of which the first was at a step.
    #[inline(always)]
    pub(super) fn count(&mut self, count: u64, first: Step) {
        if self.cost.count == 0 {
            self.first = first;
        }
        self.cost.count += count;
    }
}

/// A line, or at the machine level an instruction.
#[derive(Clone, Debug)]
pub struct Site {
    pub position: Option<Position>,
    pub address: Option<Address>,
    pub text: String,
    pub account: Account,
}

/// A routine as reached by one chain of calls.
#[derive(Clone, Debug)]
pub struct Path {
    pub caller: Option<usize>,
    pub routine: usize,
    pub account: Account,
    /// The routine that it last called, and that call's path.
    pub(super) last_call: (usize, usize),
}

/// A site as part of one routine: a line may both define a macro and be its body.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    pub site: usize,
    pub routine: usize,
    pub count: u64,
    pub first: Step,
    /// The first two stations that followed it in the same call, and the first that it called.
    pub(super) exits: [Exit; 3],
}

impl Station {
    #[inline(always)]
    pub(super) fn exit_to(&mut self, site: usize) -> Option<&mut Exit> {
        self.exits[..CALL].iter_mut().find(|exit| exit.site as usize == site)
    }
}

/// The place in [`Station::exits`] of the one that is a call.
pub(super) const CALL: usize = 2;

/// A move to a station, whose count is not yet in that station's or in the tally's moves.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exit {
    pub site: u32,
    pub station: u32,
    pub count: u64,
}
