//! Finding out which command GDB is carrying out, so that the session can move by its own rules.
//!
//! GDB's idea of a step, a change of line, would not do: a line may hold many steps or a whole loop, and a language's
//! frames need not be its calls. So there is a short dialogue.
//!
//! 1. The first single step is one real instruction, which is all of `stepi`.
//! 2. If GDB goes on, it is shown a call of the probe. `next` then sets a breakpoint to pass over that call, and `step`
//!    goes in.
//! 3. The session moves, and GDB is led to the same place; see `landing`.

use std::collections::VecDeque;

use retrace_core::Step;
use retrace_debugger::Direction::{Backward, Forward};
use retrace_debugger::{Direction, Level, Motion, Result, Stop};

use super::until::Until;
use super::{BREAK, Command, Extent, Reason, Request, UNEXPECTED, watched};
use crate::Server;
use crate::map::{self, Location};
use crate::points::StopCause;
use crate::stack::Stack;

/// How far the user's command has got.
#[derive(Default)]
pub(super) struct Stepping {
    pub stage: Stage,
    origin: Option<Origin>,
    goal: Option<Goal>,
    /// Stops that are to be shown without moving, each with its reason unless that is the usual one.
    pub queued: VecDeque<(Stack, Option<Reason>)>,
}

impl Stepping {
    pub fn is_under_way(&self) -> bool {
        self.stage != Stage::Fresh || !self.queued.is_empty()
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Stage {
    #[default]
    Fresh,
    /// A single step has been taken.
    Stepped,
    /// The probe has been shown.
    Probed,
    /// A breakpoint or watchpoint has been shown. If GDB goes on, its condition did not hold.
    Running,
}

/// Where the command began.
struct Origin {
    step: Step,
    depth: i64,
    stack: Stack,
}

struct Goal {
    until: Until,
    /// The stop that GDB is waiting for, at a breakpoint of its own.
    awaited: Option<Stack>,
}

impl Server {
    /// The level whose steps GDB's lines are.
    fn line_level(&self) -> Level {
        self.session.level().max(Level::Processor)
    }

    pub(super) fn resume_stepping(&mut self, request: Request) -> Result<Reason> {
        if self.progress.stepping.queued.is_empty()
            && let Some(reason) = self.answer(request)?
        {
            self.progress.stepping = Stepping::default();
            return Ok(reason);
        }
        let Some((stack, reason)) = self.progress.stepping.queued.pop_front() else { return Ok(UNEXPECTED) };
        self.show(stack);
        Ok(reason.unwrap_or(if request.extent == Extent::Run { BREAK } else { Reason::DoneStep }))
    }

    /// Makes a `step`, for a GDB that is already running to a breakpoint of its own.
    pub(super) fn step_through(&mut self, request: Request, awaited: Stack) -> Result<Reason> {
        let goal = Some(Goal { until: Until::Step, awaited: Some(awaited) });
        self.progress.stepping = Stepping { stage: Stage::Running, goal, ..Stepping::default() };
        self.resume_stepping(request)
    }

    /// Queues the next stops, or else returns the reason for a stop that ends the command.
    fn answer(&mut self, request: Request) -> Result<Option<Reason>> {
        let (Request { direction, extent }, level) = (request, self.line_level());
        if self.progress.stepping.stage == Stage::Fresh {
            if self.is_at_start(request) {
                return Ok(Some(self.report_stop(&Stop::Start)));
            }
            let (step, depth) = (self.session.step(), self.session.moment().depth(level)?);
            self.progress.stepping.goal = self.finishing(direction, depth);
            self.progress.stepping.origin = Some(Origin { step, depth, stack: self.stack.clone() });
            self.progress.users.clone_from(&self.points.breaks);
        }
        let depth = self.progress.stepping.origin.as_ref().map_or(0, |origin| origin.depth);
        let goal = |until, awaited| Some(Goal { until, awaited });
        let shown = self.stack.clone();
        let is_set = |location: &Location| self.points.breaks.contains(location);
        let entry = self.entry(&shown).filter(is_set);
        let is_stepi = direction == Forward || self.progress.announced == Some(Command::Instructions);
        let stepping = &mut self.progress.stepping;
        match (stepping.stage, extent, direction) {
            // GDB is stepping off a breakpoint.
            (Stage::Running, Extent::Instruction | Extent::Line, _) => {
                let pc = shown.pc() | 1;
                stepping.queued.push_back((shown.at(pc), None));
                return Ok(None);
            }
            (Stage::Fresh | Stage::Stepped, Extent::Instruction, _) if is_stepi || stepping.stage == Stage::Fresh => {
                return self.one_instruction(direction, is_stepi);
            }
            (Stage::Fresh | Stage::Stepped, Extent::Instruction | Extent::Line, _) => {
                stepping.queued.push_back((shown.calling(map::PROBE + Location::from(direction == Backward)), None));
                stepping.stage = Stage::Probed;
                return Ok(None);
            }
            (Stage::Probed, Extent::Instruction | Extent::Line, _) => stepping.goal = goal(Until::Step, None),
            (Stage::Probed, _, Forward) if is_set(&map::PROBE_BODY) => {
                stepping.goal = goal(Until::Step, Some(shown.calling(map::PROBE_BODY)));
            }
            (Stage::Probed, _, Forward) => {
                let height = shown.height().saturating_sub(1);
                stepping.goal = goal(Until::Next(depth), Some(shown.returned_to(height)));
            }
            // GDB has gone on from the return that it was shown, so it wants that of an outer call from the same line.
            (Stage::Running, _, Forward) if self.progress.is_ahead && stepping.goal.is_none() => {
                let depth = self.session.moment().depth(level)?;
                self.progress.stepping.goal = self.finishing(direction, depth);
            }
            // One instruction back may be in a call, which serves as well as the probe. A breakpoint on the probe shows
            // that the user's own, on the entry of a routine, was wrongly taken for that of a `reverse-finish`.
            (Stage::Probed | Stage::Stepped, _, Backward) if stepping.goal.is_none() || entry == Some(map::PROBE) => {
                stepping.goal = entry.and_then(|entry| goal(Until::Next(depth), Some(shown.at(entry))));
            }
            _ => {}
        }
        self.move_session(direction, level)
    }

    /// The goal of a `finish`, if the breakpoints are those that GDB sets for one.
    fn finishing(&self, direction: Direction, depth: i64) -> Option<Goal> {
        let (shown, breaks) = (&self.stack, &self.points.breaks);
        let left = self.progress.height_to_leave(shown);
        let (frame, awaited) = match direction {
            Backward => {
                (shown.height() - left, shown.clone().at(self.entry(shown).filter(|entry| breaks.contains(entry))?))
            }
            Forward => {
                let height = shown.frames[..left].iter().rposition(|frame| breaks.contains(&frame.pc))?;
                (shown.height() - 1 - height, shown.clone().returned_to(height))
            }
        };
        // A language may show frames that are no calls. At depth 0 there is none to finish, so that is taken for
        // `next`; but `advance` sets the same breakpoint beside its own, and is not to end there.
        let is_fresh = |it: &Location| self.loaded_names.slot_at(*it).is_some() && !self.progress.users.contains(it);
        let is_advance = depth == 0 && direction == Forward && breaks.iter().any(is_fresh);
        let goal = Goal { until: Until::Finish((depth - frame as i64).max(1) - 1), awaited: Some(awaited) };
        (!is_advance).then_some(goal)
    }

    /// Watchpoints are left out unless it `is_stepi`: going backward, it may be the start of a longer movement.
    fn one_instruction(&mut self, direction: Direction, is_stepi: bool) -> Result<Option<Reason>> {
        let (step, before) = (self.session.step(), self.watched_bytes());
        let stop = self.session.goto(if direction == Forward { step + 1 } else { step.saturating_sub(1) })?;
        if matches!(stop, Stop::End(_) | Stop::Interrupted) {
            return Ok(Some(self.report_stop(&stop)));
        }
        self.show_session();
        let watch = self.changed_since(before).filter(|_| is_stepi).map(watched);
        self.progress.stepping.queued.push_back((self.stack.clone(), watch));
        self.progress.stepping.stage = Stage::Stepped;
        Ok(None)
    }

    /// Makes the real movement.
    fn move_session(&mut self, direction: Direction, level: Level) -> Result<Option<Reason>> {
        let is_ahead = std::mem::take(&mut self.progress.is_ahead) && direction == Forward;
        self.progress.stepping.stage = Stage::Running;
        if let Some(origin) = self.progress.stepping.origin.take() {
            // The first instruction is taken back, unless it merely went a little further into the same step.
            let matters = direction == Backward || is_ahead || self.session.moment().begins_step(level);
            if matters && origin.step != self.session.step() {
                self.go_quietly(origin.step)?;
            }
            self.stack = origin.stack;
        }
        let until = self.progress.stepping.goal.as_ref().map(|goal| goal.until);
        let has_arrived = |server: &mut Self| until.is_some_and(|it| it.is_met(server.session.moment(), level));
        let cause = if is_ahead && (has_arrived(self) || !self.breaks_here(0).is_empty()) {
            StopCause::Break(level)
        } else {
            let (watches, usual) = (self.points.watches.clone(), self.session.level());
            // GDB's own breakpoint is shown to it on landing, wherever the session may have passed that place.
            let awaited = self.progress.stepping.goal.as_ref().and_then(|goal| Some(goal.awaited.as_ref()?.pc()));
            let mut breaks = self.points.breaks.clone();
            breaks.retain(|it| Some(*it) != awaited || self.progress.users.contains(it));
            self.session.set_level(level);
            let cause = self.travel(&breaks, &watches, |session| match until {
                Some(until) => until.go(session, direction),
                None => session.go(direction, Motion::Continue),
            });
            self.session.set_level(usual);
            cause?
        };
        let (stack, watch) = match cause {
            StopCause::Other(stop) => return Ok(Some(self.report_stop(&stop))),
            StopCause::Watch(watch) => (self.current_stack(), Some(watched(watch))),
            StopCause::Break(other) if other != level => (self.stack_at(other), None),
            StopCause::Arrived | StopCause::Break(_) => (self.current_stack(), None),
        };
        let is_there = stack.level.max(Level::Processor) == level && has_arrived(self);
        match self.progress.stepping.goal.take_if(|_| is_there) {
            Some(Goal { until: Until::Finish(_), awaited: Some(awaited), .. }) => {
                self.finish(direction, awaited, stack, watch)
            }
            Some(goal) => self.land(goal.awaited, stack, watch),
            None => self.show_hits(stack, watch),
        }
        Ok(None)
    }
}
