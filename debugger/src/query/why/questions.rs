//! The ways to ask where a value came from: by its name, by what was printed, or from a cause of an earlier answer.

use retrace_core::Step;

use super::keys::{self, Shown};
use super::output::PrintedCharacter;
use super::slice::{Slice, Want};
use super::trace::{self, ALL};
use super::{Why, holder, search};
use crate::error::refused;
use crate::inspect::names::Referent;
use crate::{Error, Level, Result, Session};

/// New causes after which one search follows no more.
const MOST_CAUSES: usize = 200;
/// The same for a search for keys, which shows few of those that it finds.
const MOST_CAUSES_TO_KEYS: usize = 100_000;
/// Addresses or characters in the value that is asked about, each of which takes some hundreds of bytes to follow.
const MOST_LOCATIONS: usize = 500_000;

impl Session {
    /// [`why`](Self::why), in slices, of a name that belongs to any level.
    pub async fn why_async(&mut self, name: &str, level: Level, depth: usize) -> Result<Why> {
        self.why_named(name, level, Some(depth)).await
    }

    /// As [`why_async`](Self::why_async), but it follows any number of links, also through the tables by which characters
    /// are translated, and gives only one chain of causes from each key that led to the value.
    pub async fn why_keys_async(&mut self, name: &str) -> Result<Why> {
        self.why_named(name, self.level, None).await
    }

    /// Where the last showing of a text on a terminal came from, or with no text its last character. With no `terminal`
    /// it may be on any. With no `depth`, the answer is as that of [`why_keys_async`](Self::why_keys_async).
    pub async fn why_shown_async(&mut self, terminal: Option<&str>, text: &str, depth: Option<usize>) -> Result<Why> {
        let Shown { title, places, step } = Shown::find(&mut self.moment, terminal, text)?;
        self.explain(Why::new(title, self.level), step, depth, |slice| slice.want(places, Want::by(None))).await
    }

    /// The same for the character at an offset, counted from 0, in all that a terminal shows.
    pub async fn why_shown_at_async(&mut self, terminal: &str, offset: usize, depth: Option<usize>) -> Result<Why> {
        let Shown { title, places, step } = Shown::at(&mut self.moment, terminal, offset)?;
        self.explain(Why::new(title, self.level), step, depth, |slice| slice.want(places, Want::by(None))).await
    }

    async fn why_named(&mut self, name: &str, level: Level, depth: Option<usize>) -> Result<Why> {
        let (name, scope) = (name.trim(), self.scope_at(level));
        let (variable, from) = match self.moment.referent(name, scope)? {
            Referent::Number(_) => return Err(refused(format!("{name} is a constant"))),
            Referent::Language => {
                let (variable, read) = self.moment.language_value(name)?;
                let mut variable = variable.ok_or_else(|| Error::Undefined(name.to_owned()))?;
                // An empty text has no storage of its own, but something says that it is empty.
                if variable.cells.iter().all(|cells| cells.is_empty()) {
                    (variable.cells, variable.pieces) = (read, Vec::new());
                }
                (variable, self.moment.whole()?.map_or(0, |cursor| cursor.step()))
            }
            _ => (self.moment.named(name, scope)?, self.moment.absent_job().map_or(self.step(), |job| job.step())),
        };
        let mut places: Vec<_> = holder::places(self.moment.kind(), &variable).take(MOST_LOCATIONS + 1).collect();
        if places.len() > MOST_LOCATIONS {
            return Err(refused(format!("`{name}` is too large to trace as a whole: ask about a part of it")));
        }
        if self.moment.has_spaces() {
            places = places.into_iter().filter_map(|(at, bits)| Some((self.moment.locate(at)?.0, bits))).collect();
        }
        places.extend(variable.register.map(|index| (trace::register(index), ALL)));
        let title = format!("{name} = {}", crate::command::quoted(&variable.value));
        self.explain(Why::new(title, level), from, depth, |slice| slice.want(places, Want::by(None))).await
    }

    /// [`why_output`](Self::why_output), in slices.
    pub async fn why_output_async(&mut self, offset: Option<usize>, depth: usize) -> Result<Why> {
        if offset.is_none() && !self.moment.machine().terminals().is_empty() {
            return self.why_shown_async(None, "", Some(depth)).await;
        }
        let printed = PrintedCharacter::find(&mut self.moment, offset)?;
        let places = self.short_excursion(|moment| printed.sources(moment))?;
        let title = format!("character {} of the output, {:?}", printed.offset, printed.character());
        let why = Why::new(title, self.level);
        let mut why =
            self.explain(why, printed.step + 1, Some(depth), |slice| slice.begin_with(printed.step, places)).await?;
        // What flowed on from the step that printed it is the character.
        for cause in why.causes.iter_mut().filter(|cause| cause.depth == 1) {
            cause.value = printed.character().into();
        }
        Ok(why)
    }

    /// [`expand`](Self::expand), in slices.
    pub async fn expand_async(&mut self, why: &Why, cause: usize, depth: usize) -> Result<Why> {
        let mut why = why.clone();
        let frontier = why.causes.get_mut(cause).ok_or_else(|| refused(format!("there is no node {cause}")))?;
        let (locations, step, depth) =
            (std::mem::take(&mut frontier.unexplained), frontier.step, frontier.depth + depth);
        frontier.text.clear();
        self.explain(why, step, Some(depth), |slice| slice.want(locations, Want::by(Some(cause)))).await
    }

    async fn explain(
        &mut self,
        mut why: Why,
        from: Step,
        depth: Option<usize>,
        start: impl FnOnce(&mut Slice<'_>),
    ) -> Result<Why> {
        // Data passes between the spaces, whose only common step is the instruction.
        (why.level, why.seeks_keys) =
            (if self.moment.has_spaces() { Level::Machine } else { why.level }, depth.is_none());
        let typing_steps = why.seeks_keys.then(|| keys::typing_steps(&mut self.moment, from)).transpose()?;
        self.physical_excursion(async |session| {
            let most = why.causes.len() + if why.seeks_keys { MOST_CAUSES_TO_KEYS } else { MOST_CAUSES };
            let mut slice = Slice::new(&mut why, depth.unwrap_or(usize::MAX), most, session.moment.accumulators());
            start(&mut slice);
            let searched = search::follow(session, &mut slice, from, typing_steps.as_deref()).await;
            slice.finish(searched.is_ok() && typing_steps.is_none());
            why.complete &= session.moment.finished(searched)?;
            if why.seeks_keys {
                why.complete &= why.causes.len() < most;
                why.keep_chains_from_keys();
            }
            why.tidy(&mut session.moment).map(|()| why)
        })
        .await
    }
}
