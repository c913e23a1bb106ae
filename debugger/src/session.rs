//! The one API under every front end.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use retrace_core::{Address, Step};
use retrace_snapshot::{Control, Printed, Timeline};
use retrace_toolchain::debug::Format;
use retrace_toolchain::text::to_latin1_lossy;

use crate::echo::Echo;
use crate::error::refused;
use crate::host::{Disk, FileSystem};
use crate::inspect::expression::Expression;
use crate::inspect::names::Data;
use crate::job::{Loan, Slice};
use crate::lesson::Guide;
use crate::passing::Passing;
use crate::points::{Place, Target, Watched};
use crate::spaces::Space;
use crate::unsaved::Saved;
use crate::{Level, Moment, Point, PointKind, Position, Result, Scope, Stop};

/// A run, a place in it, and the user's breakpoints and watchpoints.
pub struct Session {
    pub(crate) moment: Loan,
    /// Where the user stands, while a movement or a question has the machine elsewhere.
    pub(crate) user_step: Step,
    /// The space that the user has in view, meanwhile.
    pub(crate) user_space: Space,
    pub(crate) slice: Option<Slice>,
    pub(crate) level: Level,
    /// The level that was last asked for, which the space in view may lack.
    pub(crate) wanted_level: Level,
    pub(crate) is_space_pinned: bool,
    pub(crate) frame: usize,
    pub(crate) points: Vec<Point>,
    last_id: u32,
    pub(crate) passing: Passing,
    /// What the user has asked about, the latest first.
    pub(crate) lately_used: Vec<String>,
    pub(crate) echo: Echo,
    /// The first step of each level, by epoch.
    pub(crate) starts: BTreeMap<(u64, Level), Step>,
    /// The lesson, once it has been asked for.
    pub(crate) guide: Option<Guide>,
    /// Where recordings and reports are opened and saved.
    pub(crate) files: Arc<dyn FileSystem>,
    /// What a file already holds.
    pub(crate) saved: Saved,
    stop: Stop,
    replayed: u64,
}

impl Session {
    /// A session at step 0 and the highest level. A front end then calls [`goto_start`](Self::goto_start). The
    /// timeline's description is debug information, as [`description`](crate::description) encodes it.
    pub fn new(mut timeline: Timeline) -> Result<Self> {
        let debug = crate::description::decode(&timeline.description()?)?;
        let saved = Saved::of(&timeline);
        let moment = Moment::new(timeline, debug)?;
        let level = moment.symbols.levels()[0];
        Ok(Self { saved, user_space: moment.spaces.view.clone(), ..Self::with(Loan(Some(Box::new(moment))), level) })
    }

    pub(crate) fn with(moment: Loan, level: Level) -> Self {
        Self {
            moment,
            user_step: 0,
            user_space: Space::Physical,
            slice: None,
            level,
            wanted_level: Level::Language,
            is_space_pinned: false,
            frame: 0,
            points: Vec::new(),
            last_id: 0,
            passing: Passing::default(),
            lately_used: Vec::new(),
            echo: Echo::default(),
            starts: BTreeMap::new(),
            guide: None,
            files: Arc::new(Disk),
            saved: Saved::default(),
            stop: Stop::Start,
            replayed: 0,
        }
    }

    /// The instant at which it stands.
    pub fn moment(&mut self) -> &mut Moment {
        &mut self.moment
    }

    /// The instructions done.
    pub fn step(&self) -> Step {
        self.moment.step()
    }

    /// The recording.
    pub fn timeline(&self) -> &Timeline {
        &self.moment.timeline
    }

    /// The handle by which another thread follows and stops the work. An interruption lasts until it is resumed.
    pub fn control(&self) -> Control {
        self.timeline().control().clone()
    }

    /// Has the guest's output given to `sink` whenever the session moves forward over it.
    pub fn set_output_sink(&mut self, sink: impl FnMut(Printed<'_>) + Send + 'static) {
        self.echo.sink = Some(Box::new(sink));
    }

    /// The levels that this program has, highest first.
    pub fn levels(&self) -> Vec<Level> {
        self.moment.symbols.levels()
    }

    /// The level by which it steps.
    pub fn level(&self) -> Level {
        self.level
    }

    /// Changes the level, without moving. A program without the level gets the next that it has.
    pub fn set_level(&mut self, level: Level) {
        self.level = self.levels().into_iter().find(|&known| known <= level).unwrap_or(Level::Machine);
        (self.wanted_level, self.frame) = (level, 0);
    }

    /// A level, with the selected frame if it is the current one.
    pub(crate) fn scope_at(&self, level: Level) -> Scope {
        if level == self.level { self.scope() } else { Scope::innermost(level) }
    }

    /// The current level and the selected frame.
    pub fn scope(&self) -> Scope {
        Scope { level: self.level, frame: self.frame }
    }

    /// Selects a frame until the next movement; 0 is the innermost.
    pub fn select_frame(&mut self, frame: usize) -> Result<()> {
        let count = self.moment.inner_frames(self.level, frame.saturating_add(1))?.len().max(1);
        self.frame =
            (frame < count).then_some(frame).ok_or_else(|| refused(format!("the outermost frame is {}", count - 1)))?;
        Ok(())
    }

    /// Why the last movement ended.
    pub fn last_stop(&self) -> &Stop {
        &self.stop
    }

    /// The instructions that the last movement replayed.
    pub fn replayed(&self) -> u64 {
        self.replayed
    }

    /// Makes a movement, and does what follows any.
    pub(crate) async fn travel(&mut self, movement: impl AsyncFnOnce(&mut Self) -> Result<Stop>) -> Result<Stop> {
        let before = self.timeline().replayed();
        self.user_step = self.step();
        let stop = match movement(self).await {
            Err(error) if error.is_interruption() => {
                // The interruption has been obeyed, and must not keep the user from seeing where it left them.
                self.timeline().control().resume();
                Ok(Stop::Interrupted)
            }
            stop => stop,
        };
        (self.frame, self.replayed) = (0, self.timeline().replayed() - before);
        self.user_step = self.step();
        self.echo.catch_up(&mut self.moment)?;
        self.view_arrival()?;
        self.stop = stop?;
        let fired = self.stop.point();
        self.points.retain(|point| !(point.temporary && Some(point.id) == fired));
        Ok(self.stop.clone())
    }

    /// Gives `work` a session on a throwaway copy of the run, from the end of history on; see [`Timeline::dry_run`].
    pub fn dry_run<T>(&mut self, lines: &[String], work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let lines = lines.iter().map(|line| to_latin1_lossy(line)).collect();
        self.moment.timeline.dry_run(lines, |timeline| work(&mut Self::new(timeline)?))?
    }

    /// The breakpoints and watchpoints.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Sets a breakpoint at `LINE`, `FILE:LINE`, `NAME` or `*ADDRESS`, or a watchpoint on a name, a `$register` or an
    /// `*ADDRESS`, or catches `error`. It belongs to the space in view, unless only another has its name. Returns its id.
    pub fn add_point(&mut self, kind: PointKind, text: &str, condition: Option<&str>) -> Result<u32> {
        let Some(home) = self.moment.home_of(text)? else { return self.add_point_in_view(kind, text, condition) };
        let view = self.moment.switch_view(home);
        let id = self.add_point_in_view(kind, text, condition);
        self.moment.switch_view(view);
        id
    }

    pub(crate) fn add_point_in_view(&mut self, kind: PointKind, text: &str, condition: Option<&str>) -> Result<u32> {
        let (text, scope) = (text.trim(), self.scope());
        let (target, position) = match kind {
            _ if text.is_empty() && kind != PointKind::Catch => return Err(refused("say what to stop for")),
            PointKind::Catch if "error".starts_with(text) => {
                return self.keep_point(kind, "error", Target::Place(Place::Error), None, condition);
            }
            PointKind::Catch => return Err(refused("only errors can be caught: write `catch error`")),
            PointKind::Break => self.moment.place(text, scope).map(|(place, at)| (Target::Place(place), at))?,
            _ => match self.moment.watched(text, scope)? {
                watched if kind == PointKind::Watch || matches!(watched, Watched::Data(_)) => {
                    (Target::Watched(watched), None)
                }
                _ => return Err(refused("reads can be watched only in storage: give a label or *ADDRESS")),
            },
        };
        self.keep_point(kind, text, target, position, condition)
    }

    /// Sets a watchpoint on exactly these addresses, and returns its id.
    pub fn watch_storage(&mut self, kind: PointKind, cells: Range<Address>) -> Result<u32> {
        let data = Data { address: cells.start, format: Format::Bits, length: cells.len() as Address, count: 1 };
        let text = format!("*{}", self.moment.kind().format_address(cells.start));
        self.keep_point(kind, &text, Target::Watched(Watched::Data(data)), None, None)
    }

    fn keep_point(
        &mut self,
        kind: PointKind,
        text: &str,
        target: Target,
        position: Option<Position>,
        condition: Option<&str>,
    ) -> Result<u32> {
        let (id, level, text) = (self.last_id + 1, self.level, text.to_owned());
        let mut point = Point {
            id,
            kind,
            text,
            level,
            position,
            enabled: true,
            temporary: false,
            hit_condition: None,
            log_message: None,
            condition: None,
            space: self.moment.spaces.view.clone(),
            target,
        };
        point.condition = parse_condition(&self.moment, point.scope(), condition)?;
        self.points.push(point);
        self.last_id = id;
        Ok(id)
    }

    /// A breakpoint or watchpoint, to be enabled, disabled or made temporary.
    pub fn point_mut(&mut self, id: u32) -> Result<&mut Point> {
        let point = self.points.iter_mut().find(|point| point.id == id);
        point.ok_or_else(|| refused(format!("there is no breakpoint or watchpoint {id}")))
    }

    /// Changes or removes a point's condition.
    pub fn set_condition(&mut self, id: u32, condition: Option<&str>) -> Result<()> {
        let (scope, space) = self.point_mut(id).map(|point| (point.scope(), point.space.clone()))?;
        self.point_mut(id)?.condition = self.moment.in_space(&space, |it| parse_condition(it, scope, condition))?;
        Ok(())
    }

    /// Deletes a breakpoint or watchpoint.
    pub fn delete_point(&mut self, id: u32) -> Result<()> {
        self.point_mut(id)?;
        self.points.retain(|point| point.id != id);
        Ok(())
    }
}

fn parse_condition(moment: &Moment, scope: Scope, text: Option<&str>) -> Result<Option<(String, Expression)>> {
    text.map(|text| Ok((text.trim().to_owned(), moment.expression(text, scope.level)?))).transpose()
}
