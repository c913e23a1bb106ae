//! Following one watched value through a replay.

use std::ops::Range;

use retrace_core::{Address, Step, content_hash};

use crate::inspect::names::Referent;
use crate::points::Watched;
use crate::{Error, Level, Moment, Result};

/// A watched value at one instant.
#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub step: Step,
    /// `None` while it is not defined.
    pub value: Option<String>,
    /// Tells apart values that print alike, such as long arrays.
    fingerprint: u128,
    /// While none of this storage is written, the value stays as it is. `None` if no such thing can be said.
    pub depends_on: Option<Vec<Range<Address>>>,
    /// The storage that holds a language's variable.
    pub cells: Vec<Range<Address>>,
}

pub(super) struct Watch<'a> {
    pub watched: &'a Watched,
    /// Values are compared where the steps of this level begin.
    pub grain: Level,
    /// The first sample of the stretch that is being replayed, and the latest.
    pub first: Option<Sample>,
    pub last: Option<Sample>,
    /// Whether the value may have changed since the latest sample.
    pub hinted: bool,
}

impl<'a> Watch<'a> {
    pub fn new(watched: &'a Watched, level: Level) -> Self {
        let grain = match watched {
            Watched::Language(_) => Level::Language,
            Watched::Local { .. } => Level::Processor,
            Watched::Data(_) | Watched::Register(_) => level,
        };
        Self { watched, grain, first: None, last: None, hinted: true }
    }

    /// Whether the value can be had at any instruction, and not only where its grain's steps begin.
    pub fn is_continuous(&self) -> bool {
        matches!(self.watched, Watched::Data(_) | Watched::Register(_))
    }

    /// Whether values are compared at this instant.
    pub fn is_due(&self, moment: &Moment) -> bool {
        if self.grain == Level::Language { moment.is_whole() } else { moment.begins_step(self.grain) }
    }

    /// The addresses at which values are compared; `None` is all of them.
    pub fn addresses(&self, moment: &Moment) -> Option<Vec<Address>> {
        match self.grain {
            Level::Language => Some(moment.symbols.whole_addresses()),
            grain => moment.symbols.step_addresses(grain),
        }
    }

    /// The value now, or `None` if a language has not yet begun.
    pub fn sample(&self, moment: &mut Moment) -> Result<Option<Sample>> {
        let mut sample =
            Sample { step: moment.step(), value: None, fingerprint: 0, depends_on: None, cells: Vec::new() };
        let variable = match self.watched {
            &Watched::Register(index) => moment.variable_of("", &Referent::Register(index)),
            &Watched::Data(data) => {
                let cells = moment.cells(data.cells()).unwrap_or_default();
                sample.fingerprint =
                    content_hash(&cells.iter().flat_map(|cell| cell.to_le_bytes()).collect::<Vec<_>>());
                sample.depends_on = Some(vec![data.cells()]);
                moment.variable_of("", &Referent::Data(data))
            }
            Watched::Local { name, routine, frame } => {
                let call = moment.activations().find(|call| call.frame <= *frame);
                let call = call.filter(|call| call.frame == *frame && routine.contains(&call.within));
                call.and_then(|call| {
                    let local = moment.locals(&call).rfind(|local| local.name == *name)?.clone();
                    moment.variable_of("", &Referent::Local(call, local))
                })
            }
            Watched::Language(name) => {
                let Some(cursor) = moment.whole()? else { return Ok(None) };
                sample.step = cursor.step();
                match moment.language_value(name) {
                    Ok((variable, read)) => {
                        sample.depends_on = Some(read);
                        variable
                    }
                    // The name may make sense again later, as when an index comes back into range.
                    Err(Error::Refused(_)) => None,
                    Err(error) => return Err(error),
                }
            }
        };
        (sample.value, sample.cells) =
            variable.map(|variable| (Some(variable.value), variable.cells)).unwrap_or_default();
        Ok(Some(sample))
    }

    /// Within a step that changed the value from `before`, the start of the line's stretch that did it.
    pub fn culprit(&self, moment: &mut Moment, steps: Range<Step>, before: &Option<String>) -> Result<Step> {
        for step in moment.resumptions(self.grain, steps.clone())?.into_iter().rev() {
            moment.seek(step)?;
            if self.sample(moment)?.is_some_and(|sample| sample.value == *before) {
                return Ok(step);
            }
        }
        Ok(steps.start)
    }

    /// Whether there is a change from one sample to a later one. A local's going out of scope is none.
    pub fn differs(&self, before: &Sample, after: &Sample) -> bool {
        let counts = after.value.is_some() || !matches!(self.watched, Watched::Local { .. });
        counts && (before.value != after.value || before.fingerprint != after.fingerprint)
    }
}
