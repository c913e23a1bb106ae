//! What every pane needs to know of the session, copied after each act.

use std::path::Path;
use std::sync::Arc;

use retrace_debugger::lesson::Guide;
use retrace_debugger::model::{Address, Branch, Device, Ending, Language, MediumKind, Register, Setup, Step};
use retrace_debugger::{Bookmark, Level, Moment, Point, Position, Result, Scope, Session, SourceId, SourceText, Stop};

use crate::worker::Engine;

/// Names the history that has been recorded: what depends on all of it is good while this is the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Extent {
    pub epoch: u64,
    pub end: Step,
}

impl Extent {
    pub fn of(session: &Session) -> Self {
        Self { epoch: session.timeline().epoch(), end: session.timeline().end() }
    }
}

pub struct View {
    /// Changes with every act, so it is the key of whatever depends on the present instant.
    pub revision: u64,
    pub program: String,
    pub setup: Setup,
    pub language: Option<&'static Language>,
    pub step: Step,
    /// The first step of the highest level. Before it, the processor or the library only gets ready.
    pub first: Step,
    /// Whether a step of the current level begins here.
    pub begins_step: bool,
    pub stop: Stop,
    /// How the last piece of a run or of play ended, whatever has been done since.
    pub run_stop: Stop,
    pub extent: Extent,
    /// Whether history may yet grow.
    pub is_open: bool,
    pub ending: Option<Ending>,
    pub branch: usize,
    pub branches: Vec<Branch>,
    pub bookmarks: Vec<Bookmark>,
    pub guide: Guide,
    /// The branches and bookmarks that closing would lose.
    pub unsaved_changes: Option<&'static str>,
    pub points: Vec<Point>,
    /// Highest first.
    pub levels: Vec<Level>,
    pub scope: Scope,
    pub sources: Vec<Arc<SourceText>>,
    /// Where each level stands; for the current level, where its selected frame does.
    positions: Vec<(Level, Position)>,
    /// The next instruction of the selected frame.
    pub pc: Address,
    pub registers: Vec<(Register, u64)>,
    pub devices: Vec<(Device, Option<MediumKind>)>,
    /// The lines of an operating system, and the one of them that is the user's.
    pub terminals: Vec<String>,
    pub user_terminal: Option<String>,
}

impl View {
    pub fn of(engine: &mut Engine<'_>) -> Self {
        let (state, session) = (engine.state(), &mut *engine.session);
        let (levels, scope) = (session.levels(), session.scope());
        let selected = |moment: &mut Moment| moment.frames(scope.level).ok()?.into_iter().nth(scope.frame);
        let frame = (scope.frame > 0).then(|| selected(session.moment())).flatten();
        let position = |&level: &Level| match &frame {
            Some(frame) if (level == Level::Language) == (scope.level == Level::Language) => {
                Some((level, frame.position.clone()?))
            }
            _ => Some((level, shown_position(session, level).ok()??)),
        };
        let positions = levels.iter().filter_map(position).collect();
        let moment = session.moment();
        let (sources, language) = (moment.sources(), Language::named(&moment.debug_info().language));
        let (machine, begins_step) = (moment.machine(), moment.begins_step(scope.level));
        let registers = machine.usable_registers().iter().enumerate().map(|(index, it)| (*it, machine.register(index)));
        let devices = machine.devices().into_iter().map(|it| (it.clone(), machine.medium_kind(&it.unit)));
        let (registers, devices) = (registers.collect(), devices.collect());
        let pc = frame.and_then(|frame| frame.pc).unwrap_or(moment.pc());
        let (terminals, user_terminal) = (machine.terminals(), session.user_terminal());
        let guide = session.guide().cloned().unwrap_or_default();
        let bookmarks = session.bookmarks().unwrap_or_default();
        let timeline = session.timeline();
        Self {
            revision: state.revision,
            program: timeline.program().to_owned(),
            setup: timeline.setup(),
            language,
            step: session.step(),
            first: state.first,
            begins_step,
            stop: session.last_stop().clone(),
            run_stop: state.run_stop.clone(),
            extent: Extent::of(session),
            is_open: timeline.is_open(),
            ending: timeline.ending().cloned(),
            branch: timeline.branch(),
            branches: timeline.branches(),
            bookmarks,
            guide,
            unsaved_changes: session.unsaved_changes(),
            points: session.points().to_vec(),
            levels,
            scope,
            sources,
            positions,
            pc,
            registers,
            devices,
            terminals,
            user_terminal,
        }
    }

    pub fn has(&self, level: Level) -> bool {
        self.levels.contains(&level)
    }

    pub fn position(&self, level: Level) -> Option<&Position> {
        self.positions.iter().find(|(of, _)| *of == level).map(|(_, position)| position)
    }

    pub fn source(&self, id: SourceId) -> Option<&Arc<SourceText>> {
        self.sources.iter().find(|source| source.id == id)
    }

    /// Whether the session stands at the end of a run that has failed.
    pub fn has_failed(&self) -> bool {
        self.step == self.extent.end && matches!(self.ending, Some(Ending::Failed(_)))
    }

    /// The selected frame if the level is the current one, and otherwise the level's innermost.
    pub fn scope_of(&self, level: Level) -> Scope {
        if level == self.scope.level { self.scope } else { Scope::innermost(level) }
    }

    /// What the user calls a level. Without a language above it, the middle one is their own source.
    pub fn level_title(&self, level: Level) -> &'static str {
        match level {
            Level::Language => "Language",
            Level::Processor if self.has(Level::Language) => "Processor",
            Level::Processor => "Source",
            Level::Machine => "Machine",
        }
    }

    /// The language of a source. A header is in the language of the text that includes it.
    pub fn language_of(&self, source: &SourceText) -> Option<&'static Language> {
        let by_name = |source: &SourceText| Language::of_file(Path::new(&*source.name));
        let language = match source.id {
            SourceId::Compiled(_) if self.has(Level::Language) || source.library => {
                by_name(source).or_else(|| by_name(self.source(SourceId::Compiled(0))?))
            }
            _ => None,
        };
        language.or(self.language)
    }

    /// The file of a source that the user wrote, as opposed to one that is built in.
    pub fn file_of<'a>(&self, source: &'a SourceText) -> Option<&'a Path> {
        let is_own = match source.id {
            SourceId::Document(number) => number != 0,
            SourceId::Compiled(_) => !self.has(Level::Language) && !source.library,
        };
        is_own.then(|| Path::new(&*source.name))
    }
}

/// Where a level stands. The run-time library is shown only to a user who steps by instruction: others see the line
/// that called it, or after the program's end its last line.
fn shown_position(session: &mut Session, level: Level) -> Result<Option<Position>> {
    let (by_instruction, moment) = (session.level() == Level::Machine, session.moment());
    let is_own = |moment: &mut Moment, at: &Position| moment.source(at.source).is_none_or(|source| !source.library);
    let position = moment.position(level)?;
    if by_instruction || position.as_ref().is_none_or(|at| is_own(moment, at)) {
        return Ok(position);
    }
    let caller = moment.frames(level)?.into_iter().filter_map(|frame| frame.position).find(|at| is_own(moment, at));
    match caller {
        None => Ok(session.before_last_step(level, |moment| moment.position(level))?.flatten().or(position)),
        caller => Ok(caller),
    }
}
