//! The steps of one space, at its own addresses, for following its calls and counting its instructions.

use retrace_core::{Address, LoggedStep, Machine, MachineKind, Step, StepLog, Traps, Word, pdp10};
use retrace_snapshot::{Cursor, Timeline, Watcher};
use rustc_hash::FxHashMap;

use super::{BLOCK, JobTable, Space, Spaces, StorageAddress, own_pc};
use crate::Result;

/// A system call comes back within this many words of itself, or is started again.
const WORDS_SKIPPED: Address = 4;

/// What one stretch of a space's steps leaves for the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress {
    /// The step and the address of the instruction by which the space was left, and its return address if it called.
    exit: Option<(Step, Address, Option<Address>)>,
    /// The number and the name of the job that last ran in it.
    job: Option<(u64, [Word; JobTable::MOST_NAMES])>,
}

/// An instant at which a space is running.
pub(crate) struct Entry {
    pub step: Step,
    pub pc: Address,
    /// Whether no earlier call is still in progress: the supervisor has been entered, or the job is another program.
    pub is_fresh: bool,
    /// As [`Progress::exit`], if other spaces have just run. That instruction has led here.
    pub exit: Option<(Step, Address, Option<Address>)>,
}

impl Progress {
    /// Takes the instant at which a cursor stands, if the space in view is running then and is not the physical one.
    pub fn enter(&mut self, spaces: &Spaces, cursor: &Cursor) -> Option<Entry> {
        let (space, machine) = (&spaces.view, cursor.machine());
        let table = spaces.table.as_ref().filter(|_| *space != Space::Physical && spaces.is_running(space, machine))?;
        let is_fresh = match space {
            Space::Job(_) => {
                let job = (table.current(machine), table.name_words(machine, table.current(machine)));
                self.job.replace(job) != Some(job)
            }
            _ => self.exit.is_some(),
        };
        let (pc, skipped) = (own_pc(machine), WORDS_SKIPPED * machine.setup().kind.word_size());
        let exit =
            self.exit.take().map(|(step, site, link)| (step, site, link.filter(|_| pc.wrapping_sub(site) > skipped)));
        Some(Entry { step: cursor.step(), pc, is_fresh, exit })
    }

    /// Whether the last stretch ended with an instruction that left the space.
    pub fn has_left(&self) -> bool {
        self.exit.is_some()
    }
}

pub(crate) struct SpaceLog {
    log: Box<StepLog>,
    traps: Traps,
    steps: Vec<LoggedStep>,
    /// For blocks of storage, the block of the space that was last found there.
    blocks: FxHashMap<Address, Address>,
}

impl SpaceLog {
    pub fn new() -> Self {
        let (mut log, mut traps) = (StepLog::new(None), Traps::new(0));
        log.pause_at_remapping();
        traps.catch_remapping(true);
        Self { log, traps, steps: Vec::new(), blocks: FxHashMap::default() }
    }

    /// Runs a cursor toward a later step, and gives the steps that it took if they were those of the space in view. One
    /// that leaves the space is kept in `progress`, since where it leads is known only when the space runs again.
    pub fn advance(
        &mut self,
        (timeline, cursor): (&mut Timeline, &mut Cursor),
        spaces: &Spaces,
        progress: &mut Progress,
        until: Step,
    ) -> Result<Option<&[LoggedStep]>> {
        let (space, machine) = (&spaces.view, cursor.machine());
        if !spaces.is_running(space, machine) {
            timeline.advance(cursor, until, Watcher::Traps(&mut self.traps))?;
            self.traps.take_remapping();
            return Ok(None);
        }
        let (pc, word_size) = (own_pc(machine), machine.setup().kind.word_size());
        timeline.advance_logged(cursor, until, &mut self.log)?;
        let (machine, blocks) = (cursor.machine(), &mut self.blocks);
        let leaves = !spaces.is_running(space, machine);
        let mut last = (Address::MAX, 0);
        let accumulators = if machine.setup().kind == MachineKind::Pdp10 { pdp10::ACCUMULATORS } else { 0 };
        let mut own = |place: Address| {
            if place < accumulators {
                return place;
            } else if place / BLOCK != last.0 {
                last = (place / BLOCK, own_block(blocks, space, machine, place));
            }
            last.1 * BLOCK + place % BLOCK
        };
        self.steps.clear();
        let (within, exit) = self.log.steps().split_at(self.log.steps().len().saturating_sub(leaves.into()));
        self.steps.extend(within.iter().map(|step| LoggedStep::new(own(step.pc), step.call().map(&mut own))));
        if let [exit] = exit {
            let site = self.steps.last().map_or(pc, |step| step.pc);
            // Any other return address is that of a trap.
            let is_own = |link: &Address| link % BLOCK == (site + word_size) % BLOCK;
            let link = exit.call().filter(is_own).map(|_| site + word_size);
            progress.exit = Some((cursor.step() - 1, site, link));
        }
        Ok(Some(&self.steps))
    }
}

/// The block of a space that holds a place in storage, or else the block of storage itself.
fn own_block(known: &mut FxHashMap<Address, Address>, space: &Space, machine: &dyn Machine, place: Address) -> Address {
    let is_right =
        |block: &Address| space.translate(machine, block * BLOCK + place % BLOCK) == Some(StorageAddress(place));
    if let Some(block) = known.get(&(place / BLOCK)).copied().filter(is_right) {
        return block;
    }
    let block = space.address_of(machine, StorageAddress(place)).unwrap_or(place) / BLOCK;
    known.insert(place / BLOCK, block);
    block
}
