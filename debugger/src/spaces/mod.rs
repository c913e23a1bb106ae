//! The address spaces of a run under an operating system; see `docs/systems/debugging.md`.
//!
//! A [`Moment`](crate::Moment) has one space *in view*. Every address and name that the debugger takes or gives is that
//! space's own, and its steps are those that run in it. Only [`StorageAddress`]es reach the machine. A run whose machine
//! file has no table of jobs is always seen as [`Space::Physical`], where the two kinds of address are the same.

mod absence;
mod choice;
mod jobs;
mod steps;
mod symbol_files;
mod traps;
mod view;

use std::sync::Arc;

use retrace_core::{Address, Machine, Side};

pub(crate) use jobs::JobTable;
pub(crate) use steps::{Entry, Progress, SpaceLog};
pub(crate) use symbol_files::{System, address, is_assembled, read_symbol_file};
pub(crate) use traps::ProgramTraps;

use crate::symbols::Symbols;

/// No machine maps its addresses in smaller blocks than this.
const BLOCK: Address = 256;

/// A place in the machine's storage, as opposed to an address of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StorageAddress(pub Address);

/// Whose addresses are meant.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Space {
    /// Those of storage itself, in which every instruction runs.
    #[default]
    Physical,
    Supervisor,
    Job(Job),
}

/// The users' programs that have this number and this name, as far as those are given.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Job {
    pub number: Option<u64>,
    /// In upper case.
    pub name: Option<Arc<str>>,
    /// The place of its symbols in [`Spaces::programs`].
    program: Option<usize>,
}

/// What is known of a run's spaces.
pub(crate) struct Spaces {
    /// `None` if the run has only the physical space.
    pub table: Option<Arc<JobTable>>,
    pub view: Space,
    /// The symbols of the supervisor, or of the only program that there is.
    main: Arc<Symbols>,
    /// The symbols of users' programs, each with the jobs that they are for.
    programs: Vec<(Job, Arc<Symbols>)>,
    no_symbols: Arc<Symbols>,
    absences: absence::Absences,
}

impl Spaces {
    pub fn new(table: Option<JobTable>, main: Arc<Symbols>) -> Self {
        Self {
            view: if table.is_some() { Space::Supervisor } else { Space::Physical },
            table: table.map(Arc::new),
            main,
            programs: Vec::new(),
            no_symbols: Arc::new(Symbols::new(Default::default())),
            absences: absence::Absences::default(),
        }
    }

    fn symbols(&self, space: &Space) -> &Arc<Symbols> {
        match space {
            Space::Physical if self.table.is_some() => &self.no_symbols,
            Space::Physical | Space::Supervisor => &self.main,
            Space::Job(job) => job.program.map_or(&self.no_symbols, |place| &self.programs[place].1),
        }
    }

    /// Whether a machine's next instruction runs in a space.
    #[inline]
    pub fn is_running(&self, space: &Space, machine: &dyn Machine) -> bool {
        match space {
            Space::Physical => true,
            Space::Supervisor => machine.side() != Some(Side::User),
            Space::Job(job) => machine.side() == Some(Side::User) && self.is_current(job, machine),
        }
    }

    /// Whether a job is the one that the supervisor is running or serving.
    fn is_current(&self, job: &Job, machine: &dyn Machine) -> bool {
        self.table.as_ref().is_some_and(|table| table.is_job(machine, table.current(machine), job))
    }

    /// Where an address of a space is now, if it is in storage.
    #[inline]
    pub fn locate(&self, space: &Space, machine: &dyn Machine, address: Address) -> Option<StorageAddress> {
        match space {
            Space::Job(job) if !self.is_current(job, machine) => None,
            _ => space.translate(machine, address),
        }
    }
}

impl Space {
    /// Where the map that the machine has for this kind of space puts an address, whoever's map that is.
    #[inline]
    pub fn translate(&self, machine: &dyn Machine, address: Address) -> Option<StorageAddress> {
        let place = match self {
            Self::Physical => Some(address),
            Self::Supervisor => machine.translate(Side::Supervisor, address),
            Self::Job(_) => machine.translate(Side::User, address),
        };
        place.map(StorageAddress)
    }

    /// The reverse of [`translate`](Self::translate). It may try every block.
    pub fn address_of(&self, machine: &dyn Machine, place: StorageAddress) -> Option<Address> {
        let others = (place.0 % BLOCK..machine.setup().kind.address_space()).step_by(BLOCK as usize);
        [place.0].into_iter().chain(others).find(|&address| self.translate(machine, address) == Some(place))
    }
}

/// The address of a machine's next instruction, in the space in which that runs.
pub(crate) fn own_pc(machine: &dyn Machine) -> Address {
    let register = machine.registers().iter().position(|register| register.name == "pc");
    register.map_or(machine.pc(), |index| machine.register(index) as Address % machine.setup().kind.address_space())
}
