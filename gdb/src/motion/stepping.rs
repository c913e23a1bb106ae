//! Finding out which command GDB is carrying out, so that the session can move by its own rules.
//!
//! GDB's idea of a step, a change of line, would not do: a line may hold many steps or a whole loop, a language's
//! frames need not be its calls, and the details differ from one GDB to the next. So GDB is only asked what it wants.
//!
//! 1. A request for one instruction gets one. That is all of `stepi`.
//! 2. A request for a line is shown a call of the probe, a routine of the server's own. `next` then sets a breakpoint
//!    to pass over that call, and `step` goes in.
//! 3. The session moves, and GDB is led to the same place; see `landing`.
//!
//! Without the script, `reverse-next` and `reverse-nexti` send the same requests. The session then makes the shorter
//! movement first, and the longer one if GDB goes on.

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
    /// The depth at which a `reverse-next` began, once it has been shown where `reverse-nexti` would end.
    pub next_depth: Option<i64>,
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
    /// One instruction has been done.
    Stepped,
    /// The probe has been shown.
    Probed,
    /// A breakpoint or watchpoint has been shown. If GDB goes on, its condition did not hold.
    Running,
    /// The end of a step has been shown, at a place where GDB may not see one. If it goes on, it is made to stop.
    Landed,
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
    pub(super) fn line_level(&self) -> Level {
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
        let stage = self.progress.stepping.stage;
        let will_probe = extent == Extent::Line && matches!(stage, Stage::Fresh | Stage::Stepped);
        if !will_probe && matches!(stage, Stage::Fresh | Stage::Stepped | Stage::Probed) && self.is_at_start(request) {
            return Ok(Some(self.report_stop(&Stop::Start)));
        }
        if stage == Stage::Fresh {
            let (step, depth) = (self.session.step(), self.session.moment().depth(level)?);
            self.progress.stepping.goal = self.finishing(direction, depth);
            self.progress.stepping.origin = Some(Origin { step, depth, stack: self.stack.clone() });
            self.progress.users.clone_from(&self.points.breaks);
        }
        let shown = self.stack.clone();
        match (stage, extent) {
            (Stage::Landed, _) => return Ok(Some(UNEXPECTED)),
            // GDB is stepping off a breakpoint.
            (Stage::Running, Extent::Instruction | Extent::Line) => {
                let pc = shown.pc() | 1;
                self.progress.stepping.queued.push_back((shown.at(pc), None));
                return Ok(None);
            }
            (Stage::Fresh | Stage::Stepped, Extent::Instruction) => return self.one_instruction(direction),
            (Stage::Fresh | Stage::Stepped, Extent::Line) => {
                let stepping = &mut self.progress.stepping;
                // In the middle of a step, GDB may not count calls from the frame that it was last shown. So it is first
                // shown one that no other stop has for a caller.
                let away = stepping.next_depth.map(|_| shown.clone().away().at(map::UNKNOWN + 1));
                stepping.queued.extend(away.clone().map(|away| (away, None)));
                stepping.queued.push_back((away.unwrap_or(shown).calling(map::PROBE + 1), None));
                stepping.stage = Stage::Probed;
                return Ok(None);
            }
            // GDB single-steps to a breakpoint only for a watchpoint of its own, which must see every instruction.
            (Stage::Probed, Extent::Line) if level != Level::Language && self.points.breaks.contains(&map::PROBE) => {
                self.show(shown.at(map::PROBE));
                self.progress.announced = Some(Command::Instructions);
                return Ok(Some(BREAK));
            }
            (Stage::Probed, _) => self.progress.stepping.goal = Some(self.probed(request)),
            // GDB has gone on from the return that it was shown, so it wants that of an outer call from the same line.
            (Stage::Running, _) if self.progress.is_ahead && self.progress.stepping.goal.is_none() => {
                let depth = self.session.moment().depth(level)?;
                self.progress.stepping.goal = self.finishing(direction, depth);
            }
            _ => {}
        }
        self.move_session(direction, level)
    }

    /// The goal of the command, from what GDB has done about the probe.
    fn probed(&mut self, Request { direction, extent }: Request) -> Goal {
        // After the run, one instruction back over calls would be its start.
        let may_be_nexti = self.progress.announced.is_none() && !self.session.moment().has_ended();
        let (shown, stepping) = (self.stack.clone(), &mut self.progress.stepping);
        let (depth, next_depth) = (stepping.origin.as_ref().map_or(0, |it| it.depth), stepping.next_depth.take());
        let in_probe = self.points.breaks.range(map::PROBE..map::UNKNOWN).next().copied();
        let (until, awaited) = match (direction, in_probe) {
            // Wherever GDB thinks that the prologue ends, it is shown that place one call deeper, and so goes on.
            (Forward, Some(body)) => (Until::Step, Some(shown.calling(body))),
            (Forward, None) if extent == Extent::Run => {
                let height = shown.height().saturating_sub(1);
                (Until::Next(depth), Some(shown.returned_to(height)))
            }
            (Backward, Some(entry)) if may_be_nexti => (Until::NextInstruction(depth), Some(shown.at(entry))),
            (Backward, Some(entry)) => (Until::Next(depth), Some(shown.at(entry))),
            (_, None) => (Until::Step, None),
        };
        Goal { until: next_depth.map_or(until, Until::Next), awaited }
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

    fn one_instruction(&mut self, direction: Direction) -> Result<Option<Reason>> {
        let (step, before) = (self.session.step(), self.watched_bytes());
        let stop = self.session.goto(if direction == Forward { step + 1 } else { step.saturating_sub(1) })?;
        if matches!(stop, Stop::End(_) | Stop::Interrupted) {
            return Ok(Some(self.report_stop(&stop)));
        }
        self.show_session();
        let watch = self.changed_since(before).map(watched);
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
        let before = self.watched_bytes();
        let cause = if is_ahead && (has_arrived(self) || !self.breaks_here(0).is_empty()) {
            StopCause::Break(level)
        } else {
            self.travel_to_goal(direction, level)?
        };
        let is_whole = matches!((&cause, until), (StopCause::Arrived, Some(Until::NextInstruction(_))));
        let (stack, watch) = match cause {
            StopCause::Other(stop) => return Ok(Some(self.report_stop(&stop))),
            StopCause::Watch(watch) => (self.current_stack(), Some(watch)),
            StopCause::Break(other) if other != level => (self.stack_at(other), None),
            // The session compares values from step to step, and so misses what changes when it starts or stops in one.
            StopCause::Arrived | StopCause::Break(_) => {
                let stack = self.current_stack();
                let origin = self.stack.clone();
                self.show(stack.clone());
                let watch = self.changed_since(before).filter(|_| direction == Backward);
                self.show(origin);
                (stack, watch)
            }
        };
        let is_there = is_whole || stack.level.max(Level::Processor) == level && has_arrived(self);
        let watch = watch.map(watched);
        match self.progress.stepping.goal.take_if(|_| is_there) {
            Some(Goal { until: Until::Finish(_), awaited: Some(awaited) }) => {
                self.finish(direction, awaited, stack, watch)
            }
            Some(Goal { until: Until::NextInstruction(depth), awaited }) => {
                self.land_after_instruction(depth, awaited, stack, watch)
            }
            Some(goal) => self.land(direction, goal.awaited, stack, watch),
            None => self.show_hits(stack, watch),
        }
        Ok(None)
    }

    /// Moves until the goal is met, or one of the user's breakpoints or watchpoints is.
    fn travel_to_goal(&mut self, direction: Direction, level: Level) -> Result<StopCause> {
        let (goal, watches, usual) = (&self.progress.stepping.goal, self.points.watches.clone(), self.session.level());
        let until = goal.as_ref().map(|goal| goal.until);
        // GDB's own breakpoint is shown to it on landing, wherever the session may have passed that place.
        let awaited = goal.as_ref().and_then(|goal| Some(goal.awaited.as_ref()?.pc()));
        let mut breaks = self.points.breaks.clone();
        breaks.retain(|it| Some(*it) != awaited || self.progress.users.contains(it));
        self.session.set_level(level);
        let cause = self.travel(&breaks, &watches, |session| match until {
            Some(until) => until.go(session, direction),
            None => session.go(direction, Motion::Continue),
        });
        self.session.set_level(usual);
        cause
    }
}
