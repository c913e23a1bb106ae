//! What only an operating system knows of its jobs: which one is running, and what they are called.

use retrace_core::codes::{bcd, sixbit};
use retrace_core::{Address, Machine, MachineKind, Side, Word};
use serde::{Deserialize, Serialize};

use super::Job;

/// Where the supervisor keeps those things. A recording holds it, so it may say anything.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct JobTable {
    /// The word that holds the *index* of the running job. Without it, all users' programs are job 0.
    pub running: Option<Address>,
    /// What an index goes up by from one job to the next.
    pub stride: Address,
    pub count: u32,
    /// The word that holds the index after that of the last job, if the tables end there.
    pub limit: Option<Address>,
    /// Tables that have a word of a job's name at its index.
    pub names: Vec<Address>,
}

fn supervisor_word(machine: &dyn Machine, address: Address) -> Option<Word> {
    machine.storage().word(machine.translate(Side::Supervisor, address)?)
}

impl JobTable {
    /// The most jobs that a table can have, and the most words of a name.
    pub const MOST_JOBS: u32 = 4096;
    pub const MOST_NAMES: usize = 4;

    fn stride(&self) -> u64 {
        self.stride.max(1).into()
    }

    /// The number of the job that the supervisor is running or serving. An idle one may give a number that is no job's.
    pub fn current(&self, machine: &dyn Machine) -> u64 {
        self.running.and_then(|address| supervisor_word(machine, address)).map_or(0, |index| index / self.stride())
    }

    pub fn is_number(&self, number: u64) -> bool {
        number < self.count.clamp(1, Self::MOST_JOBS).into()
    }

    /// The words of a job's name.
    pub fn name_words(&self, machine: &dyn Machine, number: u64) -> [Word; Self::MOST_NAMES] {
        std::array::from_fn(|place| {
            let table = *self.names.get(place).filter(|_| self.is_number(number))?;
            supervisor_word(machine, (u64::from(table) + number * self.stride()).try_into().ok()?)
        })
        .map(Option::unwrap_or_default)
    }

    /// The characters of those that are not zero.
    fn name_parts(&self, machine: &dyn Machine, number: u64) -> impl Iterator<Item = [u8; 6]> {
        let unpack = if machine.setup().kind == MachineKind::I7094 { bcd::unpack } else { sixbit::unpack };
        self.name_words(machine, number).into_iter().filter(|&word| word != 0).map(unpack)
    }

    /// A job's name, with a slash between its words.
    pub fn name(&self, machine: &dyn Machine, number: u64) -> String {
        let parts =
            self.name_parts(machine, number).map(|part| String::from_utf8_lossy(part.trim_ascii()).into_owned());
        parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("/")
    }

    /// Whether the job with a number is one of those that are meant. It answers to any of the words of its name.
    pub fn is_job(&self, machine: &dyn Machine, number: u64, job: &Job) -> bool {
        let has_word = |word: &str| self.name_parts(machine, number).any(|part| part.trim_ascii() == word.as_bytes());
        job.number.is_none_or(|wanted| wanted == number)
            && job.name.as_ref().is_none_or(|name| name.split('/').all(has_word))
    }

    /// The numbers of the jobs that exist: those whose name has a first word, and the current one.
    pub fn numbers(&self, machine: &dyn Machine) -> impl Iterator<Item = u64> {
        let running = (machine.side() == Some(Side::User)).then(|| self.current(machine));
        let exists = move |&number: &u64| Some(number) == running || self.name_words(machine, number)[0] != 0;
        let limit = self.limit.and_then(|address| supervisor_word(machine, address)).unwrap_or(Word::MAX);
        (0..).take_while(move |&number| self.is_number(number) && number * self.stride() < limit).filter(exists)
    }
}
