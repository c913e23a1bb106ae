//! What each routine and line cost.

use std::cmp::Reverse;
use std::fmt::Write;
use std::sync::Arc;

use retrace_core::{Address, MachineKind, Step};

use super::tally::Tally;
use crate::{Level, Position, Result, Session};

/// The deepest stack that is written out; deeper calls are folded into it.
const DEEPEST_FOLDED: usize = 500;

/// What something cost, in instructions. An instruction is charged to the step that is in progress.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// Calls of a routine, or steps that began on a line.
    pub count: u64,
    /// With all that it called; recursion is counted once.
    pub inclusive: u64,
    /// Without.
    pub exclusive: u64,
}

/// A routine's cost.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RoutineCost {
    /// Its name.
    pub name: String,
    /// Its cost.
    pub cost: Cost,
    /// The step of its first call.
    pub first: Step,
}

/// The cost of a line, or at the machine level of an instruction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LineCost {
    /// The line.
    pub position: Option<Position>,
    /// The instruction's address, if it is one.
    pub address: Option<Address>,
    /// The line's text, or the instruction.
    pub text: String,
    /// Its cost.
    pub cost: Cost,
    /// The step at which it was first reached.
    pub first: Step,
}

/// The steps of a run at one level, counted by place and by call.
#[derive(Clone)]
pub struct Profile {
    pub(super) tally: Arc<Tally>,
    pub(super) level: Level,
    pub(super) kind: MachineKind,
    steps: Step,
    complete: bool,
}

impl Session {
    /// [`profile`](Self::profile), in slices.
    pub async fn profile_async(&mut self) -> Result<Profile> {
        let level = self.level;
        let is_whole = self.explore().await?;
        let profile = self.profile_so_far_async(level).await?;
        Ok(Profile { complete: profile.complete && is_whole, ..profile })
    }

    /// [`profile_so_far`](Self::profile_so_far), in slices.
    pub async fn profile_so_far_async(&mut self, level: Level) -> Result<Profile> {
        self.excursion(async |session| {
            let counted = session.count(level).await;
            let complete = session.moment.finished(counted)?;
            let (steps, tally) = session.moment.tally(level)?;
            Ok(Profile { tally, level, kind: session.moment.kind(), steps, complete })
        })
        .await
    }
}

impl Profile {
    /// The instructions that were counted.
    pub fn steps(&self) -> Step {
        self.steps
    }

    /// False if counting was interrupted, or the run can go on.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// The routines, the costliest in themselves first.
    pub fn routines(&self) -> Vec<RoutineCost> {
        let called = self.tally.routines.iter().filter(|(_, account)| account.cost.count > 0);
        let mut routines: Vec<_> =
            called.map(|(name, it)| RoutineCost { name: name.clone(), cost: it.cost, first: it.first }).collect();
        routines.sort_by_key(|routine| Reverse(routine.cost.exclusive));
        routines
    }

    /// The lines that were reached, the costliest in themselves first.
    pub fn lines(&self) -> Vec<LineCost> {
        let lines = self.tally.sites.iter().filter(|site| site.account.cost.count > 0).map(|site| LineCost {
            position: site.position.clone(),
            address: site.address,
            text: site.text.clone(),
            cost: site.account.cost,
            first: site.account.first,
        });
        let mut lines: Vec<_> = lines.collect();
        lines.sort_by_key(|line| Reverse(line.cost.exclusive));
        lines
    }

    /// Folded stacks, as flame-graph tools read them: a chain of calls and its exclusive cost on each line.
    pub fn folded(&self) -> String {
        let paths = &self.tally.paths;
        // A caller comes before its callees. Each path has its depth, and the path that is written for it.
        let mut shown: Vec<(usize, usize)> = Vec::with_capacity(paths.len());
        let mut costs = vec![0; paths.len()];
        for (number, path) in paths.iter().enumerate() {
            let (depth, caller) = path.caller.map_or((0, number), |caller| shown[caller]);
            shown.push(if depth < DEEPEST_FOLDED { (depth + 1, number) } else { (depth, caller) });
            costs[shown[number].1] += path.account.cost.exclusive;
        }
        let mut text = String::new();
        for (number, cost) in costs.into_iter().enumerate().filter(|&(_, cost)| cost > 0) {
            let chain = std::iter::successors(Some(number), |&path| paths[path].caller);
            let names = chain.map(|path| {
                self.tally.routines[paths[path].routine].0.replace(|it: char| it == ';' || it.is_control(), "_")
            });
            let mut names: Vec<_> = names.collect();
            names.reverse();
            let _ = writeln!(text, "{} {cost}", names.join(";"));
        }
        text
    }
}
