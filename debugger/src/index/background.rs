//! Surveying an interval on a second core. It only fills the index, so where there are no threads nothing is lost but time.

use std::thread::{Builder, JoinHandle};

use retrace_core::{Address, Traps};
use retrace_snapshot::{DetachedReplay, Interval};
use rustc_hash::FxHashSet;

use super::Survey;
use crate::protocol::step_cells;
use crate::{Moment, Result};

/// A survey that another thread is making. If it is dropped, the thread ends with its interval.
pub(crate) struct BackgroundSurvey {
    survey: Survey,
    thread: JoinHandle<Findings>,
}

struct Findings {
    replay: DetachedReplay,
    traps: Traps,
    addresses: Vec<Address>,
    /// The document and offset of each language step.
    places: FxHashSet<(usize, usize)>,
}

impl BackgroundSurvey {
    /// Begins one, if the interval can be replayed by itself.
    pub fn start(moment: &mut Moment, interval: Interval, sees_language: bool) -> Result<Option<Self>> {
        let cursor = moment.spare_cursor(interval.start)?;
        let Some(mut replay) = moment.timeline.detach(cursor, interval)? else { return Ok(None) };
        let protocol = moment.symbols.debug.protocol.filter(|_| sees_language);
        let mut traps = moment.traps_at(protocol.map(|protocol| protocol.step).as_slice());
        let thread = Builder::new().spawn(move || {
            traps.take_visited();
            let (mut addresses, mut places) = (vec![replay.machine().pc()], FxHashSet::default());
            loop {
                let protocol = protocol.filter(|protocol| protocol.step == replay.machine().pc());
                places.extend(protocol.map(|protocol| step_cells(protocol, replay.machine())));
                if !replay.advance(&mut |machine, limit| machine.run_trapped(limit, &mut traps)) {
                    break;
                }
            }
            addresses.extend(traps.take_visited());
            Findings { replay, traps, addresses, places }
        });
        let survey = Survey::new(moment, interval.start..interval.end, sees_language);
        Ok(thread.ok().map(|thread| Self { survey, thread }))
    }

    /// Waits for it, and puts it in the index. The machine must stand after the interval, where its documents are known.
    pub fn finish(mut self, moment: &mut Moment) {
        let Ok(Findings { replay, traps, addresses, places }) = self.thread.join() else { return };
        let (cursor, agrees) = moment.timeline.rejoin(replay);
        moment.spare_cursor = Some(cursor);
        moment.return_traps(traps);
        if agrees {
            self.survey.add(addresses);
            places.into_iter().for_each(|place| self.survey.add_language_step(moment, place));
            self.survey.finish(moment);
        }
    }
}
