//! The movements, each made of one or more searches.

use retrace_core::{Address, Step};

use crate::Direction::{Backward, Forward};
use crate::error::refused;
use crate::job::Work;
use crate::search::{self, Echoing, Goal};
use crate::spaces::Space;
use crate::{Direction, Level, Moment, Motion, Point, Result, Session, Stop};

/// Frames that a movement looks through for the lines at which it may end. Beyond them, it traps every line.
const FRAMES_SEARCHED: usize = 1000;
/// The same after each return within one movement. Beyond them, it goes on with the lines that it had.
const FRAMES_SEARCHED_AGAIN: usize = 8;

impl Session {
    /// [`go`](Self::go), in slices.
    pub async fn go_async(&mut self, direction: Direction, motion: Motion) -> Result<Stop> {
        let (level, frame) = (self.level(), self.scope().frame);
        self.travel(async |session| match motion {
            Motion::Step => session.one_step(direction, level).await,
            Motion::Instruction => session.one_step(direction, Level::Machine).await,
            Motion::Next => session.over_calls(direction, level).await,
            Motion::NextInstruction => session.over_calls(direction, Level::Machine).await,
            Motion::Finish => session.out_of(direction, level, frame).await,
            Motion::Continue => session.search(direction, Goal::none()).await,
        })
        .await
    }

    /// [`go_to_place`](Self::go_to_place), in slices.
    pub async fn go_to_place_async(&mut self, direction: Direction, place: &str) -> Result<Stop> {
        let scope = self.scope();
        let (place, _) = self.moment.place(place.trim(), scope)?;
        let goal = Goal::at(place.addresses(&self.moment), |moment| place.is_reached(moment));
        self.travel(async |session| session.search(direction, goal).await).await
    }

    /// The nearest step in a direction at which a place is reached, as far as the run has been recorded. It does not
    /// move, and takes no notice of breakpoints.
    pub async fn find_place_async(&mut self, direction: Direction, place: &str) -> Result<Option<Step>> {
        let (scope, end) = (self.scope(), self.timeline().end());
        let (place, _) = self.moment.place(place.trim(), scope)?;
        self.excursion(async |session| {
            let goal = Goal::at(place.addresses(&session.moment), |moment| place.is_reached(moment));
            let stop = match direction {
                Forward if session.step() >= end => return Ok(None),
                Forward => {
                    search::forward(session, Goal { bound: Some(end), ..goal }, &[], scope.level, Echoing::Off).await
                }
                Backward => search::backward(session, goal, &[], scope.level).await,
            };
            Ok((stop? == Stop::Step && place.is_reached(&mut session.moment)?).then(|| session.step()))
        })
        .await
    }

    /// [`go_until`](Self::go_until), in slices.
    pub async fn go_until_async(
        &mut self,
        direction: Direction,
        level: Level,
        test: impl FnMut(&mut Moment) -> Result<bool>,
    ) -> Result<Stop> {
        let goal = Goal::boundary(&self.moment, level, test);
        self.travel(async |session| session.search(direction, goal).await).await
    }

    /// [`goto`](Self::goto), in slices.
    pub async fn goto_async(&mut self, step: Step) -> Result<Stop> {
        self.travel(async |session| match search::jump(session, step, Echoing::On).await? {
            Stop::Step if step == 0 => Ok(Stop::Start),
            stop => Ok(stop),
        })
        .await
    }

    /// [`goto_start`](Self::goto_start), in slices.
    pub async fn goto_start_async(&mut self) -> Result<Stop> {
        self.travel(async |session| session.rewind(None).await).await
    }

    /// Goes to the first step of the current level, or to step 0 if there is none by `bound`.
    async fn rewind(&mut self, bound: Option<Step>) -> Result<Stop> {
        let (level, moment) = (self.level, &mut *self.moment);
        // An operating system's run begins before any of its programs does.
        let bound = if moment.has_spaces() && !self.is_space_pinned { Some(0) } else { bound };
        let known = self.starts.get(&(moment.timeline.epoch(), level)).copied();
        moment.seek(known.filter(|&start| bound.is_none_or(|it| start <= it)).unwrap_or(0))?;
        if known.is_some() || moment.begins_step(level) || bound == Some(0) {
            return Ok(Stop::Start);
        }
        let goal = Goal { bound, ..Goal::boundary(moment, level, |_| Ok(true)) };
        let echoing = if self.echo.shown == 0 { Echoing::On } else { Echoing::Off };
        let stop = search::forward(self, goal, &[], level, echoing).await?;
        if self.moment.begins_step(level) {
            self.starts.insert((self.timeline().epoch(), level), self.step());
        } else if bound.is_some() {
            self.moment.seek(0)?;
        } else {
            return Ok(stop);
        }
        Ok(Stop::Start)
    }

    /// Boxed, since every movement has several of these and would otherwise hold room for them all.
    fn search<'a>(&'a mut self, direction: Direction, goal: Goal<'a>) -> Work<'a, Result<Stop>> {
        let (origin, points) = (self.step(), self.points.clone());
        Box::pin(async move {
            match self.search_past(direction, goal, points).await? {
                Stop::Start if direction == Backward => self.rewind(Some(origin)).await,
                stop => Ok(stop),
            }
        })
    }

    async fn one_step(&mut self, direction: Direction, level: Level) -> Result<Stop> {
        let here = self.step();
        let goal = match (level, direction) {
            (Level::Machine, Forward) if self.moment.spaces.view == Space::Physical => {
                Goal::step(self.moment.step() + 1)
            }
            (Level::Machine, Backward) => match self.moment.step_start(level, here)? {
                Some(step) => Goal::step(step),
                None if here > 0 => Goal::none(),
                None => return Ok(Stop::Start),
            },
            (Level::Language, Backward)
                if !self.points.iter().any(Point::can_stop_within_language_step)
                    && let Some(step) = self.moment.nearby_language_step()? =>
            {
                if !self.points.is_empty() {
                    // Only the step's first instant is left to be searched for a breakpoint.
                    self.moment.seek(step + 1)?;
                }
                Goal::step(step)
            }
            _ => Goal::boundary(&self.moment, level, |_| Ok(true)),
        };
        self.search(direction, goal).await
    }

    async fn over_calls(&mut self, direction: Direction, level: Level) -> Result<Stop> {
        self.follow_calls(level).await?;
        let depth = self.moment.depth(level)?;
        match level {
            Level::Language => {
                let test = |moment: &mut Moment| Ok(!moment.is_within_statement() && moment.depth(level)? <= depth);
                self.search(direction, Goal::boundary(&self.moment, level, test)).await
            }
            Level::Processor if self.moment.symbols.has_frame_rules() => {
                let origin = self.moment.step();
                // The last search may have begun before the first line, and so not have come back to it.
                match self.next_line(direction).await? {
                    Stop::Start => self.rewind(Some(origin)).await,
                    stop => Ok(stop),
                }
            }
            _ => loop {
                let mut stop = self.one_step(direction, level).await?;
                while stop == Stop::Step && self.moment.depth(level)? > depth {
                    stop = self.out_of_compiled(direction, 0).await?;
                }
                if stop != Stop::Step || self.moment.begins_step(level) {
                    return Ok(stop);
                }
            },
        }
    }

    /// The next line of this call or of one that it is in. Only their lines are trapped, so the calls that are passed
    /// over run at full speed. A later call can have a frame at the same address, so leaving this one is trapped too.
    async fn next_line(&mut self, direction: Direction) -> Result<Stop> {
        const LEVEL: Level = Level::Processor;
        let mut lines = self.lines_from(0, FRAMES_SEARCHED).unwrap_or_else(|| self.moment.symbols.steps.clone());
        loop {
            let (depth, entry) = (self.moment.innermost().frame, self.entry(0));
            let stop = if direction == Backward && entry == Some(self.moment.machine().pc()) {
                self.one_step(Backward, Level::Machine).await?
            } else {
                lines = self.lines_from(0, FRAMES_SEARCHED_AGAIN).unwrap_or(lines);
                let mut addresses = lines.clone();
                // Before the program's first routine and after it, there is no call of its own to stay in.
                if addresses.is_empty() {
                    return self.one_step(direction, LEVEL).await;
                }
                addresses.extend(if direction == Forward { self.returns(0) } else { entry.into_iter().collect() });
                let test = |moment: &mut Moment| {
                    let now = moment.innermost().frame;
                    let leaves = if direction == Forward { now < depth } else { Some(moment.machine().pc()) == entry };
                    Ok(now <= depth && (leaves || moment.begins_step(LEVEL)))
                };
                self.search(direction, Goal::at(addresses, test)).await?
            };
            if stop != Stop::Step || self.moment.begins_step(LEVEL) {
                return Ok(stop);
            }
        }
    }

    async fn out_of(&mut self, direction: Direction, level: Level, frame: usize) -> Result<Stop> {
        let outermost = || refused("there is no call to finish: this is the outermost frame");
        if level != Level::Language {
            self.follow_calls(level).await?;
            let frames = self.moment.inner_frames(level, frame.saturating_add(2))?.len();
            return if frame + 1 < frames { self.out_of_compiled(direction, frame).await } else { Err(outermost()) };
        }
        let depth = self.moment.depth(level)?;
        // A language may show more frames than it counts.
        let depth = (depth > 0).then(|| (depth - frame as i64).max(1)).ok_or_else(outermost)?;
        self.search(direction, Goal::boundary(&self.moment, level, |moment| Ok(moment.depth(level)? < depth))).await
    }

    /// To the instruction after a frame's call, or back to the call.
    async fn out_of_compiled(&mut self, direction: Direction, frame: usize) -> Result<Stop> {
        if !self.moment.symbols.has_frame_rules() {
            let stack = self.moment.call_stack()?;
            let Some(index) = stack.calls.len().checked_sub(frame + 1) else {
                return self.search(direction, Goal::none()).await;
            };
            let depth = (stack.depth() - frame) as i64;
            let goal = match direction {
                Backward => Goal::step(stack.calls[index].step),
                Forward => {
                    let returns = stack.returnable(index).iter().flat_map(|call| call.returns.clone());
                    Goal::at(returns.collect(), move |moment| Ok(moment.depth(Level::Machine)? < depth))
                }
            };
            return self.search(direction, goal).await;
        }
        let depth = self.moment.activation(frame).map_or(0, |call| call.frame);
        let entry = self.entry(frame);
        let mut addresses =
            self.lines_from(frame + 1, FRAMES_SEARCHED).unwrap_or_else(|| self.moment.symbols.steps.clone());
        addresses.extend(if direction == Forward { self.returns(frame) } else { entry.into_iter().collect() });
        let entry = entry.filter(|_| direction == Backward);
        let is_entering = |moment: &Moment| Some(moment.machine().pc()) == entry && moment.innermost().frame == depth;
        loop {
            let stop = if is_entering(&self.moment) {
                self.one_step(Backward, Level::Machine).await?
            } else {
                let test = |moment: &mut Moment| Ok(moment.innermost().frame < depth || is_entering(moment));
                self.search(direction, Goal::at(addresses.clone(), test)).await?
            };
            if stop != Stop::Step || self.moment.innermost().frame < depth {
                return Ok(stop);
            }
        }
    }

    /// The first instruction of a frame's routine.
    fn entry(&self, frame: usize) -> Option<Address> {
        Some(self.moment.symbols.routine(self.moment.activation(frame)?.within)?.start)
    }

    /// Where a frame's routine may return.
    fn returns(&self, frame: usize) -> Vec<Address> {
        self.moment
            .activations()
            .nth(frame + 1)
            .into_iter()
            .flat_map(|call| self.moment.return_addresses(&call))
            .collect()
    }

    /// The lines of a frame's routine and of those that it was called from. Code without a frame may go on anywhere.
    /// Returns `None` if there are more than `most` such frames.
    fn lines_from(&self, frame: usize, most: usize) -> Option<Vec<Address>> {
        let (symbols, calls) = (&self.moment.symbols, self.moment.unwind(frame + most + 1));
        let mut routines = Vec::new();
        for call in calls.iter().skip(frame) {
            match symbols.routine(call.within) {
                Some(routine) if call.frame != 0 => routines.push((routine.start, routine.end)),
                _ => return Some(symbols.steps.clone()),
            }
        }
        routines.sort_unstable();
        routines.dedup();
        let lines = routines.into_iter().flat_map(|(start, end)| symbols.steps_in(start..end));
        (calls.len() <= frame + most).then(|| lines.collect())
    }
}
