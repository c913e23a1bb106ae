//! The one pass over a run that fills a [`Tally`].

use retrace_core::{Address, Observer, Step, Trap, Traps};
use retrace_snapshot::Watcher;
use rustc_hash::FxHashMap;

use super::tally::{Account, Site, Tally};
use crate::inspect::calls::{CallStack, Follower};
use crate::moment::arm;
use crate::protocol::{step_cells, step_depth};
use crate::{Error, Level, Moment, Position, Result, Session};

impl Tally {
    /// Counts the recorded run. If that fails, what has been counted stays.
    pub async fn count(&mut self, session: &mut Session, level: Level) -> Result<()> {
        session.moment.seek(0)?;
        let has_frame_rules = session.moment.symbols.has_frame_rules();
        let counted = if level == Level::Language || (level == Level::Processor && has_frame_rules) {
            let mut traps = session.moment.traps_for(level);
            let counted = self.count_by_traps(session, level, &mut traps).await;
            session.moment.return_traps(traps);
            counted
        } else {
            self.count_by_following(session, level).await
        };
        if !matches!(counted, Err(Error::BranchChanged)) {
            self.finish(session.step());
        }
        counted
    }

    async fn count_by_traps(&mut self, session: &mut Session, level: Level, traps: &mut Traps) -> Result<()> {
        let (symbols, end) = (session.moment.symbols.clone(), session.timeline().end());
        let own = symbols.debug.routines.iter().filter(|it| symbols.steps_in(it.start..it.end).next().is_some());
        let entries = own.map(|routine| routine.start).filter(|_| level == Level::Processor);
        arm(traps, &entries.collect::<Vec<_>>());
        let (mut sites, mut routines) = (FxHashMap::default(), FxHashMap::default());
        while session.step() < end {
            session.yield_if_due().await?;
            let moment = &mut *session.moment;
            let (step, pc) = (moment.step(), moment.machine().pc());
            match symbols.debug.protocol {
                _ if !traps.is_armed(Trap::Execute, pc) => {}
                Some(protocol) if level == Level::Language => {
                    let (place, depth) =
                        (step_cells(protocol, moment.machine()), step_depth(protocol, moment.machine()));
                    let site = memo(&mut sites, place, || self.site(moment, level))?;
                    // Asking for frames is slow, so the answer is kept for this place in calls that began alike.
                    let key = (place, self.first_station(depth), depth > 0);
                    let routine = memo(&mut routines, key, || Ok(self.routine(&moment.routine_name()?)))?;
                    self.arrive(step, depth, routine, Some(site), false);
                }
                _ => {
                    let routine = symbols.routine(pc);
                    let name = routine.map_or("main", |routine| &routine.name);
                    let number = memo(&mut routines, ((pc as usize, 0), None, false), || Ok(self.routine(name)))?;
                    let begins = symbols.begins_step(level, pc);
                    let site =
                        begins.then(|| memo(&mut sites, (pc as usize, 0), || self.site(moment, level))).transpose()?;
                    let is_entry = routine.is_some_and(|routine| routine.start == pc && routine.body != pc);
                    self.arrive(step, moment.innermost().frame, number, site, is_entry);
                }
            }
            moment.advance(end, Watcher::Traps(traps))?;
        }
        Ok(())
    }

    async fn count_by_following(&mut self, session: &mut Session, level: Level) -> Result<()> {
        let moment = &*session.moment;
        let follower = Follower::new(CallStack::default(), 0, moment.machine().pc(), moment.kind().word_size());
        let symbols = moment.symbols.clone();
        let (sites, routines) = Default::default();
        let mut counter =
            Counter { tally: self, follower, sites, routines, step: 0, end: moment.timeline.end(), is_new: true };
        while session.step() < counter.end {
            session.yield_if_due().await?;
            let moment = &mut *session.moment;
            // Only the machine can describe an address, so the counter pauses at each that is new to it.
            if std::mem::take(&mut counter.is_new) {
                let pc = moment.machine().pc();
                let site = symbols.begins_step(level, pc).then(|| counter.tally.site(moment, level)).transpose()?;
                counter.sites.entry(pc).or_insert(site);
                let entry = counter.entry();
                let name = moment.frame_name(entry.unwrap_or(pc), entry);
                counter.routines.entry(entry).or_insert_with(|| counter.tally.routine(&name));
                counter.arrive(pc);
            }
            moment.advance(counter.end, Watcher::Observer(&mut counter))?;
        }
        Ok(())
    }

    /// The site of the step that begins here.
    fn site(&mut self, moment: &mut Moment, level: Level) -> Result<usize> {
        let pc = moment.machine().pc();
        let position = if level == Level::Language { moment.position(level)? } else { moment.line_at(pc) };
        let position = position.map(|position| Position { column: 1, ..position });
        let line = position.clone().filter(|_| level != Level::Machine);
        let number = self.site_number(line.clone());
        if number == self.sites.len() {
            let text = line.and_then(|line| moment.excerpt(&line));
            let address = text.is_none().then_some(pc);
            let text = text.unwrap_or_else(|| moment.machine().disassemble(pc).text);
            self.sites.push(Site { position, address, text, account: Account::default() });
        }
        Ok(number)
    }
}

fn memo<Key: std::hash::Hash + Eq>(
    known: &mut FxHashMap<Key, usize>,
    key: Key,
    work_out: impl FnOnce() -> Result<usize>,
) -> Result<usize> {
    let value = known.get(&key).copied().map_or_else(work_out, Ok)?;
    known.insert(key, value);
    Ok(value)
}

/// The observer that counts a program whose calls have to be followed.
struct Counter<'a> {
    tally: &'a mut Tally,
    follower: Follower,
    sites: FxHashMap<Address, Option<usize>>,
    /// By the address at which each was entered.
    routines: FxHashMap<Option<Address>, usize>,
    step: Step,
    end: Step,
    /// Whether the instruction that is next has yet to be described and counted.
    is_new: bool,
}

impl Counter<'_> {
    fn entry(&self) -> Option<Address> {
        self.follower.stack.calls.last().map(|call| call.entry)
    }

    fn arrive(&mut self, pc: Address) {
        match self.sites.get(&pc).zip(self.routines.get(&self.entry())) {
            Some((&site, &routine)) => {
                self.tally.arrive(self.step, self.follower.stack.depth() as i64, routine, site, false)
            }
            None => self.is_new = true,
        }
    }
}

impl Observer for Counter<'_> {
    fn call(&mut self, return_address: Address) {
        self.follower.call(return_address);
    }

    fn stepped(&mut self, pc: Address) -> bool {
        self.follower.stepped(pc);
        self.step += 1;
        if self.step < self.end {
            self.arrive(pc);
        }
        self.is_new
    }
}
