//! The calls in progress in a program that has no frames to read: they are found by following it from its start.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use retrace_core::{Address, LoggedStep, Observer, Step, StepLog};

use crate::spaces::{Entry, Progress, Space, SpaceLog};
use crate::{Frame, Level, Moment, Result, Session};

/// A routine may return this many words past its call, over its parameters or by skipping.
const WORDS_SKIPPED: Address = 16;
/// A return is matched against this many calls, since a routine may leave several at once.
const CALLS_LEFT_AT_ONCE: usize = 4;
/// A call instruction that is used as a jump never returns. At this depth the older half is forgotten.
const DEEPEST: usize = 4096;
/// Steps between the stacks that are kept, near the user.
const STRIDE: Step = 1 << 16;
/// Calls in all the stacks that are kept.
const MOST_KEPT: usize = 500_000;

#[derive(Clone, Debug)]
pub(crate) struct Call {
    /// The step at which the machine stood at the call.
    pub step: Step,
    /// The calling instruction.
    pub site: Address,
    /// Where it led.
    pub entry: Address,
    /// Where it may come back.
    pub returns: RangeInclusive<Address>,
    /// The [`Follower::region`]s that hold those addresses.
    own_regions: u64,
    /// The same for all the calls that may return while this is the innermost.
    regions: u64,
}

/// The calls in progress, outermost first.
#[derive(Clone, Debug, Default)]
pub(crate) struct CallStack {
    pub calls: Vec<Call>,
    forgotten: usize,
    /// In a run that has spaces, what else is needed to go on from here.
    progress: Progress,
}

impl CallStack {
    pub fn depth(&self) -> usize {
        self.forgotten + self.calls.len()
    }

    /// The calls whose return would be noticed while the one at `index` is the innermost.
    pub fn returnable(&self, index: usize) -> &[Call] {
        self.calls.get((index + 1).saturating_sub(CALLS_LEFT_AT_ONCE)..=index).unwrap_or_default()
    }
}

/// Keeps a [`CallStack`], as an observer or from a log of steps.
pub(crate) struct Follower {
    pub stack: CallStack,
    step: Step,
    pc: Address,
    word_size: Address,
    region_shift: u32,
    /// The innermost call's regions.
    regions: u64,
    calling: Option<Address>,
}

impl Follower {
    /// Starts from the stack at a step, where the machine is at `pc`.
    pub fn new(stack: CallStack, step: Step, pc: Address, word_size: Address) -> Self {
        let regions = stack.calls.last().map_or(0, |call| call.regions);
        Self { stack, step, pc, word_size, region_shift: (WORDS_SKIPPED * word_size).ilog2(), regions, calling: None }
    }

    /// The step that it has come to, and the address of that step's instruction.
    #[inline(always)]
    pub fn place(&self) -> (Step, Address) {
        (self.step, self.pc)
    }

    /// Takes a step that led to `pc`, and its return address if it called.
    #[inline(always)]
    pub fn follow(&mut self, pc: Address, calling: Option<Address>) {
        match calling {
            Some(return_address) if return_address != pc => self.enter(return_address, pc),
            _ if self.regions & self.region(pc) != 0 => self.come_back(pc),
            _ => {}
        }
        (self.step, self.pc) = (self.step + 1, pc);
    }

    /// Goes on where a space runs again, or still.
    fn resume(&mut self, Entry { step, pc, is_fresh, exit }: Entry) {
        match exit {
            _ if is_fresh => (self.stack.calls, self.stack.forgotten, self.regions) = (Vec::new(), 0, 0),
            Some((step, site, link)) => {
                (self.step, self.pc) = (step, site);
                self.follow(pc, link);
            }
            None => {}
        }
        (self.step, self.pc) = (step, pc);
    }

    /// Takes logged steps. Most calls call nothing themselves and come straight back, and those are never stacked.
    pub fn follow_all(&mut self, steps: &[LoggedStep]) {
        let ((first, first_pc), mut at) = (self.place(), 0);
        let place = |at: usize| (first + at as Step, steps[..at].last().map_or(first_pc, |step| step.pc));
        while let Some(step) = steps.get(at) {
            if let Some(length) = step.call().and_then(|back| self.leaf_length(back, step.pc, &steps[at + 1..])) {
                at += length;
            } else if step.call().is_some() || self.regions & self.region(step.pc) != 0 {
                (self.step, self.pc) = place(at);
                self.follow(step.pc, step.call());
            }
            at += 1;
        }
        (self.step, self.pc) = place(steps.len());
    }

    /// How many of the steps after a call it takes to come back, if none before the last may be a call or a return.
    #[inline(always)]
    fn leaf_length(&self, return_address: Address, entry: Address, steps: &[LoggedStep]) -> Option<usize> {
        let span = self.last_return(return_address, entry) - return_address;
        let is_eventful = |step: &LoggedStep| {
            step.pc.wrapping_sub(return_address) <= span
                || step.call().is_some()
                || self.regions & self.region(step.pc) != 0
        };
        let at = steps.iter().position(is_eventful)?;
        let is_plain = entry != return_address && self.stack.calls.len() < DEEPEST && steps[at].call().is_none();
        (is_plain && steps[at].pc == return_address).then_some(at + 1)
    }

    /// The furthest address at which a call may come back.
    #[inline(always)]
    fn last_return(&self, return_address: Address, entry: Address) -> Address {
        let last = return_address + WORDS_SKIPPED * self.word_size;
        // A routine that lies just after its call has not returned by jumping about in itself.
        if entry > return_address { last.min(entry - 1) } else { last }
    }

    /// A bit for an address, so that one test shows that most steps are no return. A region is as long as the most
    /// that a return may skip, so a call's returns lie in the regions of the first and the last.
    #[inline(always)]
    fn region(&self, address: Address) -> u64 {
        1 << ((address >> self.region_shift) % u64::BITS)
    }

    #[inline(always)]
    fn enter(&mut self, return_address: Address, entry: Address) {
        let mut last = self.last_return(return_address, entry);
        if self.stack.calls.len() == DEEPEST {
            self.stack.forgotten += self.stack.calls.drain(..DEEPEST / 2).len();
        }
        // A recursive call lies in the routine, so only a jump to the very next instruction is surely a return.
        if (entry..return_address).contains(&self.pc) && self.stack.calls.iter().rev().any(|call| call.entry == entry) {
            last = last.min(return_address + self.word_size);
        }
        let own_regions = self.region(return_address) | self.region(last);
        let outer = self.stack.calls.iter().rev().take(CALLS_LEFT_AT_ONCE - 1);
        let regions = outer.fold(own_regions, |regions, call| regions | call.own_regions);
        let returns = return_address..=last;
        self.stack.calls.push(Call { step: self.step, site: self.pc, entry, returns, own_regions, regions });
        self.regions = regions;
    }

    /// Ends the calls that an arrival at an address returns from.
    #[inline(always)]
    fn come_back(&mut self, pc: Address) {
        let calls = &mut self.stack.calls;
        // Running on, or jumping about near the call, is what a routine does in itself.
        let comes_back = |call: &Call| {
            let (first, last) = (*call.returns.start(), *call.returns.end());
            pc == first || ((first..=last).contains(&pc) && !(first..=last).contains(&self.pc))
        };
        let Some(inner) = calls.iter().rev().take(CALLS_LEFT_AT_ONCE).position(comes_back) else { return };
        calls.truncate(calls.len() - inner - 1);
        self.regions = calls.last().map_or(0, |call| call.regions);
    }
}

impl Observer for Follower {
    fn call(&mut self, return_address: Address) {
        self.calling = Some(return_address);
    }

    fn stepped(&mut self, pc: Address) -> bool {
        let calling = self.calling.take();
        self.follow(pc, calling);
        false
    }
}

/// The stacks that have been worked out on the current branch.
#[derive(Default)]
pub(crate) struct Calls {
    epoch: u64,
    kept: BTreeMap<Step, CallStack>,
    kept_calls: usize,
    latest: (Step, CallStack),
    log: Option<Box<StepLog>>,
    space_log: Option<SpaceLog>,
}

impl Calls {
    fn keep(&mut self, step: Step, stack: &CallStack) {
        self.kept_calls += stack.calls.len() + 1;
        self.kept.insert(step, stack.clone());
        // Thinning in proportion to distance keeps the whole run in reach.
        let mut closeness = 1 << 10;
        while self.kept_calls > MOST_KEPT && closeness > 0 {
            self.kept.retain(|at, _| (at.abs_diff(step) / closeness) >> at.trailing_zeros().min(63) == 0);
            self.kept_calls = self.kept.values().map(|stack| stack.calls.len() + 1).sum();
            closeness /= 2;
        }
    }
}

impl Moment {
    /// The calls in progress. The first time, it replays the run so far.
    pub(crate) fn call_stack(&mut self) -> Result<&CallStack> {
        self.follow_calls(Step::MAX)?;
        Ok(&self.calls.entry(self.spaces.view.clone()).or_default().latest.1)
    }

    /// Follows the calls at most this many steps further toward the present one, and says whether they have reached it.
    fn follow_calls(&mut self, most: Step) -> Result<bool> {
        let (goal, word_size) = (self.step(), self.kind().word_size());
        let calls = self.calls.entry(self.spaces.view.clone()).or_default();
        if calls.epoch != self.timeline.epoch() {
            *calls = Calls { epoch: self.timeline.epoch(), ..Calls::default() };
        }
        if calls.latest.0 != goal {
            let kept = calls.kept.range(..=goal).next_back().map(|(&step, stack)| (step, stack));
            let latest = Some((calls.latest.0, &calls.latest.1)).filter(|&(step, _)| step < goal);
            let nearest = kept.into_iter().chain(latest).max_by_key(|&(step, _)| step);
            let (start, stack) = nearest.map(|(step, stack)| (step, stack.clone())).unwrap_or_default();
            self.timeline.seek(&mut self.scout, start)?;
            let mut follower = Follower::new(stack, start, self.scout.machine().pc(), word_size);
            if let Some(entry) = follower.stack.progress.enter(&self.spaces, &self.scout) {
                follower.resume(entry);
            }
            let goal = goal.min(start.saturating_add(most));
            while self.scout.step() < goal {
                let until = goal.min((self.scout.step() + 1).next_multiple_of(STRIDE));
                if self.spaces.view == Space::Physical {
                    let log = calls.log.get_or_insert_with(|| StepLog::new(None));
                    self.timeline.advance_logged(&mut self.scout, until, log)?;
                    follower.follow_all(log.steps());
                } else {
                    let (log, progress) =
                        (calls.space_log.get_or_insert_with(SpaceLog::new), &mut follower.stack.progress);
                    if let Some(steps) =
                        log.advance((&mut self.timeline, &mut self.scout), &self.spaces, progress, until)?
                    {
                        follower.follow_all(steps);
                    }
                    // The space may be about to run again, with a call or a return still to be taken.
                    if let Some(entry) = follower.stack.progress.enter(&self.spaces, &self.scout) {
                        follower.resume(entry);
                    }
                }
                if self.scout.step().is_multiple_of(STRIDE) {
                    calls.keep(self.scout.step(), &follower.stack);
                }
            }
            calls.latest = (goal, follower.stack);
        }
        Ok(calls.latest.0 == goal)
    }
}

impl Session {
    /// Works out the calls in progress in slices, if a level needs them, so that its frames can be had at once.
    pub(crate) async fn follow_calls(&mut self, level: Level) -> Result<()> {
        let is_needed = level != Level::Language && !self.moment.symbols.has_frame_rules();
        while is_needed && !self.moment.follow_calls(8 * STRIDE)? {
            self.yield_if_due().await?;
        }
        Ok(())
    }

    /// [`Moment::frames`], in slices. In assembler the first can take as long as a replay of the run so far.
    pub async fn frames_async(&mut self, level: Level) -> Result<Vec<Frame>> {
        self.inner_frames_async(level, usize::MAX).await
    }

    /// [`Moment::inner_frames`], in slices.
    pub async fn inner_frames_async(&mut self, level: Level, most: usize) -> Result<Vec<Frame>> {
        self.excursion(async |session| {
            session.follow_calls(level).await?;
            session.moment.inner_frames(level, most)
        })
        .await
    }
}
