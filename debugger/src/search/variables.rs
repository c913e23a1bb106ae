//! Following all of a language's variables through a replay, for `diff` and for an exported page.

use retrace_core::{Step, Trap, Traps};
use retrace_snapshot::{Advance, Watcher};

use crate::inspect::parts::Parts;
use crate::inspect::question::Question;
use crate::{Level, Moment, Result, Session, Variable};

/// Up to this many variables are listed afresh at each step, in the processor's own order.
const FEW_VARIABLES: usize = 100;

/// Moves a machine forward, and notes which variables it writes.
pub(crate) struct Follower {
    level: Level,
    traps: Traps,
    parts: Parts,
}

/// How the list of a language's variables differs from the last such list.
#[doc(hidden)]
#[derive(Debug)]
#[non_exhaustive]
pub struct VariableChanges {
    /// The numbered groups of variables that may have changed. Each takes the place of the last with its number.
    pub groups: Vec<(u32, Vec<Variable>)>,
    /// The variables that are in no group.
    pub others: Vec<Variable>,
}

impl Follower {
    pub fn new(moment: &mut Moment, level: Level) -> Self {
        Self { level, traps: moment.traps_for(level), parts: Parts::default() }
    }

    pub fn finish(self, moment: &mut Moment) {
        moment.return_traps(self.traps);
    }

    fn advance(&mut self, moment: &mut Moment, until: Step) -> Result<()> {
        if moment.advance(until, Watcher::Traps(&mut self.traps))? == Advance::Edited {
            self.parts.suspect_all();
        }
        if self.traps.take(Trap::Write) {
            self.parts.note_write(&self.traps.last_access(Trap::Write), moment.kind().word_size());
        }
        Ok(())
    }

    /// Moves to the start of the level's next step, or to the end of what is recorded.
    pub fn step(&mut self, moment: &mut Moment) -> Result<()> {
        let (start, end) = (moment.step(), moment.timeline.end());
        while moment.step() < end && (moment.step() == start || !moment.begins_step(self.level)) {
            self.advance(moment, if self.level == Level::Machine { start + 1 } else { end })?;
        }
        Ok(())
    }

    /// Brings the variables up to date, and returns how many slots they have, unless the processor cannot say.
    fn refresh(&mut self, moment: &mut Moment) -> Result<Option<u32>> {
        let outline = if self.level == Level::Language && moment.is_whole() { moment.outline("")? } else { None };
        let Some(slots) = outline.and_then(|outline| outline.variables.first()?.slots) else { return Ok(None) };
        self.parts.refresh(moment, slots)?;
        self.parts.arm_new(&mut [&mut self.traps]);
        Ok(Some(slots.count))
    }

    /// A sum of the hashes of the variables' names and values, if the processor says how those can be had.
    pub fn fingerprint(&mut self, moment: &mut Moment) -> Result<Option<u128>> {
        Ok(self.refresh(moment)?.map(|_| self.parts.fingerprint))
    }

    /// What has changed since this was last asked, or `None` if the variables are better listed afresh. `has_begun`
    /// says whether any changes have been given yet.
    fn changes(&mut self, moment: &mut Moment, has_begun: &mut bool) -> Result<Option<VariableChanges>> {
        let count = self.refresh(moment)?.filter(|_| *has_begun || self.parts.count > FEW_VARIABLES);
        let Some(count) = count else { return Ok(None) };
        let numbers: Vec<_> = if std::mem::replace(has_begun, true) {
            self.parts.touched.iter().copied().collect()
        } else {
            (0..count).collect()
        };
        let mut list = |number| {
            moment.check_interruption()?;
            let words = moment.ask(Question::Listing(number))?.unwrap_or_default().words;
            moment.trees(&words)
        };
        let groups = numbers.into_iter().map(|number| Ok((number, list(number)?))).collect::<Result<_>>()?;
        Ok(Some(VariableChanges { groups, others: list(count)? }))
    }
}

impl Session {
    /// As [`visit`](Self::visit), for recorded steps that rise and lie close together. Where a language has many
    /// variables, `look` is also told which have changed.
    #[doc(hidden)]
    pub fn visit_variables(
        &mut self,
        steps: &[Step],
        mut look: impl FnMut(&mut Moment, Option<VariableChanges>) -> Result<()>,
    ) -> Result<()> {
        let Some(&first) = steps.first() else { return Ok(()) };
        let mut walk = async |session: &mut Self, follower: &mut Follower| {
            let mut has_begun = false;
            session.moment.seek(first)?;
            for &step in steps {
                session.yield_if_due().await?;
                let moment = &mut *session.moment;
                while moment.step() < step.min(moment.timeline.end()) {
                    follower.advance(moment, step)?;
                }
                let changes = follower.changes(moment, &mut has_begun)?;
                look(moment, changes)?;
            }
            Ok(())
        };
        self.block_on(async |session| {
            let mut follower = Follower::new(&mut session.moment, session.level);
            let walked = session.excursion(async |session| walk(session, &mut follower).await).await;
            follower.finish(&mut session.moment);
            walked
        })
    }
}
