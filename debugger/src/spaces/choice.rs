//! Choosing a space: by what the user calls it, by a name that only it has, or because it is running.

use retrace_core::{Side, Step};

use super::{Job, Space};
use crate::error::refused;
use crate::source::is_called;
use crate::symbols::Symbols;
use crate::{Moment, Position, Result, Session};

pub(super) const NO_JOBS: &str = "this run has no jobs: its machine file needs a [jobs] table for that";

impl Job {
    /// A decimal number, `any`, or a name.
    pub(super) fn called(text: &str) -> Self {
        match text.parse() {
            Ok(number) => Self { number: Some(number), ..Self::default() },
            Err(_) if text.eq_ignore_ascii_case("any") => Self::default(),
            Err(_) => Self { name: Some(text.to_ascii_uppercase().into()), ..Self::default() },
        }
    }
}

impl Space {
    /// What follows `job` in a command that means it.
    pub fn word(&self) -> String {
        match self {
            Self::Physical => "physical".to_owned(),
            Self::Supervisor => "supervisor".to_owned(),
            Self::Job(Job { number: Some(number), .. }) => number.to_string(),
            Self::Job(Job { name, .. }) => name.as_deref().unwrap_or("any").to_owned(),
        }
    }
}

/// Whether a program has a name, or a source that is so called.
fn has(symbols: &Symbols, name: &str) -> bool {
    symbols.symbol(name).is_some()
        || symbols.routine_named(name).is_some()
        || symbols.debug.sources.iter().any(|source| is_called(&source.name, name))
}

impl Moment {
    /// The space of the job that has a number now. If its symbols were given for a name, it lasts as long as that does.
    pub(crate) fn job_space(&self, number: u64) -> Space {
        let machine = self.cursor.machine();
        let is_meant = |job: &Job| self.spaces.table.as_ref().is_some_and(|table| table.is_job(machine, number, job));
        let programs = self.spaces.programs.iter().map(|(job, _)| job).filter(|job| is_meant(job));
        let best = programs.max_by_key(|job| (job.name.as_ref().map(|name| name.len()), job.number));
        Space::Job(Job { number: Some(number), ..best.cloned().unwrap_or_default() })
    }

    /// The space in which the next instruction runs.
    pub(crate) fn running_space(&self) -> Space {
        match (&self.spaces.table, self.cursor.machine()) {
            (None, _) => Space::Physical,
            (Some(table), machine) if machine.side() == Some(Side::User) => self.job_space(table.current(machine)),
            _ => Space::Supervisor,
        }
    }

    /// While the supervisor is in view, the job whose map the machine has.
    pub(crate) fn served_job(&self) -> Option<Space> {
        let table = self.spaces.table.as_ref().filter(|_| self.spaces.view == Space::Supervisor)?;
        Some(self.job_space(table.current(self.cursor.machine())))
    }

    /// The line of the instruction at a step, in whichever space that runs. It moves only the scout.
    pub(crate) fn running_line(&mut self, step: Step) -> Result<Option<Position>> {
        self.timeline.seek(&mut self.scout, step)?;
        std::mem::swap(&mut self.cursor, &mut self.scout);
        let line = self.in_space(&self.running_space(), |moment| moment.line_at(moment.pc()));
        std::mem::swap(&mut self.cursor, &mut self.scout);
        Ok(line)
    }

    /// The space that the user calls `supervisor`, `physical`, `any`, or by a job's number or name. That job need not
    /// exist yet.
    pub(crate) fn space_called(&self, text: &str) -> Result<Space> {
        let table = self.spaces.table.as_ref().ok_or_else(|| refused(NO_JOBS))?;
        if let Some(space) =
            [Space::Supervisor, Space::Physical].into_iter().find(|it| it.word().eq_ignore_ascii_case(text))
        {
            return Ok(space);
        }
        let (job, machine) = (Job::called(text), self.cursor.machine());
        let given_for = |job: &Job| {
            self.spaces.programs.iter().position(|(it, _)| (it.number, &it.name) == (job.number, &job.name))
        };
        match job.number {
            Some(number) if table.is_number(number) => return Ok(self.job_space(number)),
            Some(number) => return Err(refused(format!("there can be no job {number}: `info jobs` lists them"))),
            None if job
                .name
                .as_ref()
                .is_some_and(|name| table.names.is_empty() || name.split('/').any(|it| it.len() > 6)) =>
            {
                return Err(refused(format!("no job can have the name {text}: `info jobs` lists them")));
            }
            None => {}
        }
        let present = table.numbers(machine).find(|&number| job.name.is_some() && table.is_job(machine, number, &job));
        let program = match (given_for(&job), present.map(|number| self.job_space(number))) {
            (None, Some(Space::Job(present))) => present.program,
            (program, _) => program.or_else(|| given_for(&Job::default())),
        };
        Ok(Space::Job(Job { program, ..job }))
    }

    /// Warns of a name that no job has now and that no symbols were given for, since it may be misspelt.
    pub(crate) fn warn_of_unknown_job(&mut self, space: &Space) {
        let (Space::Job(job @ Job { name: Some(name), .. }), Some(table)) = (space, &self.spaces.table) else { return };
        let machine = self.cursor.machine();
        let has_symbols = self.spaces.programs.iter().any(|(known, _)| known.name == job.name);
        if !has_symbols && !table.numbers(machine).any(|number| table.is_job(machine, number, job)) {
            self.timeline.warn(vec![format!("no job is called {name} at this step")]);
        }
    }

    /// The space of the first name or source file in a text, if the one in view has no such thing and another has.
    pub(crate) fn home_of(&self, text: &str) -> Result<Option<Space>> {
        let is_part = |character: char| character.is_alphanumeric() || "._$%/".contains(character);
        let name = text.split(|character| !is_part(character)).find(|word| !word.is_empty()).unwrap_or_default();
        let is_own =
            |name: &str| name.starts_with('$') || has(&self.symbols, name) || self.register_named(name).is_some();
        if !self.has_spaces() || name.is_empty() || is_own(name) {
            return Ok(None);
        } else if has(&self.spaces.main, name) {
            return Ok(Some(Space::Supervisor));
        }
        let homes = self.spaces.programs.iter().filter(|(_, symbols)| has(symbols, name));
        match &homes.map(|(job, _)| Space::Job(job.clone())).collect::<Vec<_>>()[..] {
            [one, other, ..] => {
                let (one, other) = (one.word(), other.word());
                Err(refused(format!("several programs have the name {name}: add `job {one}` or `job {other}`")))
            }
            homes => Ok(homes.first().cloned()),
        }
    }

    /// `the supervisor`, or `job 2 (GUEST/HELLO)`.
    pub(crate) fn describe_space(&self, space: &Space) -> String {
        match (space, &self.spaces.table) {
            (Space::Job(Job { number: Some(number), .. }), Some(table)) => {
                match table.name(self.cursor.machine(), *number) {
                    _ if !table.is_number(*number) => "the idle job".to_owned(),
                    name if name.is_empty() => format!("job {number}"),
                    name => format!("job {number} ({name})"),
                }
            }
            (Space::Job(Job { name: None, .. }), _) => "any job".to_owned(),
            (Space::Job(_), _) => format!("job {}", space.word()),
            (Space::Supervisor, _) => "the supervisor".to_owned(),
            (Space::Physical, _) => "physical storage".to_owned(),
        }
    }

    /// Something that differs whenever [`debug_info`](Self::debug_info) or the space in view does.
    #[doc(hidden)]
    pub fn symbols_revision(&self) -> impl PartialEq + use<> {
        (self.spaces.view.clone(), self.debug_info().symbols.len(), self.compiled.len())
    }

    /// The space in view, in words, if the run has spaces.
    pub fn space_name(&self) -> Option<String> {
        self.has_spaces().then(|| self.describe_space(&self.spaces.view))
    }
}

impl Session {
    /// Puts in view the `supervisor`, `physical` storage, `any` user's program, or a job by its number or name. Names and
    /// addresses are then that space's, and stepping passes over the others. A movement that ends in another space puts
    /// that one in view, unless this one is physical or [pinned](Self::pin_space).
    pub fn select_space(&mut self, name: &str) -> Result<()> {
        let space = self.moment.space_called(name.trim())?;
        self.moment.warn_of_unknown_job(&space);
        self.view(space)
    }

    /// Says whether the space in view stays so wherever a movement ends, as a front end needs that can show only one. The
    /// start of the run is then that space's first step.
    pub fn pin_space(&mut self, is_pinned: bool) {
        self.is_space_pinned = is_pinned;
    }

    pub(crate) fn view(&mut self, space: Space) -> Result<()> {
        self.user_space = space.clone();
        let is_same = self.moment.switch_view(space) == self.moment.spaces.view;
        self.starts.retain(|_, _| is_same);
        let frame = if is_same { self.frame } else { 0 };
        self.set_level(self.wanted_level);
        self.frame = frame;
        self.moment.find_absent()
    }

    /// Chooses the space to be in view after a movement.
    pub(crate) fn view_arrival(&mut self) -> Result<()> {
        match &self.moment.spaces.view {
            Space::Physical => Ok(()),
            _ if self.is_space_pinned => self.moment.find_absent(),
            _ => self.view(self.moment.running_space()),
        }
    }
}
