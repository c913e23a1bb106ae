//! Questions that are asked at very many steps. The processor is run only when what it said before does not tell.

use std::sync::Arc;

use retrace_core::{Machine, content_hash};
use rustc_hash::FxHashSet;

use super::answer::{self, NAME, NOTE};
use super::memo::{Memo, mix};
use super::outline::{Outline, Shape};
use super::question::Question;
use crate::error::refused;
use crate::{Moment, Result, Variable};

/// Keeps one answer to a modest size, and the wait for Ctrl-C short.
const MOST_SLOTS_ASKED: usize = 1024;

/// What the processor has said. Its code is the same at every step of every branch, so none of this goes out of date.
#[derive(Default)]
pub(crate) struct Recalled {
    outlines: Memo<Arc<Outline>>,
    /// By a name and the fingerprint of its value.
    texts: Memo<Option<String>>,
    step_names: Memo<StepNames>,
    /// The hashes of names that it cannot outline.
    unoutlined: FxHashSet<u128>,
}

struct StepNames {
    /// Those that the step has, or may have.
    names: Vec<String>,
    /// Those about which the processor must be asked each time.
    doubtful: Vec<String>,
}

impl Moment {
    /// The machine that questions go to, once [`whole`](Self::whole) has found it.
    pub(crate) fn whole_machine(&self) -> &dyn Machine {
        if self.is_whole() { self.cursor.machine() } else { self.scout.machine() }
    }

    fn has_outlines(&mut self) -> Result<bool> {
        Ok(self.symbols.protocol_version >= 2 && self.whole()?.is_some())
    }

    fn recall_outline(&self, key: u128) -> Option<Arc<Outline>> {
        self.recalled.outlines.get(key, self.whole_machine().storage().bytes()).cloned()
    }

    fn remember_outline(&mut self, key: u128, outline: Outline) -> Arc<Outline> {
        let (outline, mut memo) = (Arc::new(outline), std::mem::take(&mut self.recalled.outlines));
        let (depends_on, storage) = (outline.depends_on.as_deref(), self.whole_machine().storage().bytes());
        memo.insert(key, depends_on.unwrap_or_default(), storage, outline.clone(), outline.size());
        self.recalled.outlines = memo;
        outline
    }

    fn ask_outlines(&mut self, question: Question<'_>) -> Result<Vec<Outline>> {
        let words = self.ask(question)?.unwrap_or_default().words;
        Ok(Outline::read(&words, self.timeline.setup()))
    }

    /// The outline of a language's variable, which has no variables if it is undefined; or `None` if the processor
    /// cannot say. The empty name stands for all the variables.
    pub(crate) fn outline(&mut self, name: &str) -> Result<Option<Arc<Outline>>> {
        let key = content_hash(name.as_bytes());
        if self.recalled.unoutlined.contains(&key) || !self.has_outlines()? {
            return Ok(None);
        }
        if let Some(outline) = self.recall_outline(key) {
            return Ok(Some(outline));
        }
        let outline = self.ask_outlines(Question::Outline(name))?.swap_remove(0);
        if outline.depends_on.is_none() && !outline.is_refused {
            self.recalled.unoutlined.insert(key);
        }
        Ok((outline.depends_on.is_some() && !outline.is_refused).then(|| self.remember_outline(key, outline)))
    }

    /// The outlines of some slots, whose numbers rise. Neighbours are asked about together.
    pub(crate) fn slot_outlines(&mut self, handle: u32, numbers: &[u32]) -> Result<Vec<Arc<Outline>>> {
        self.whole()?;
        let key = |number: u32| mix(handle.into(), number.into());
        let known: Vec<_> = numbers.iter().map(|&number| (number, self.recall_outline(key(number)))).collect();
        let mut outlines = Vec::with_capacity(numbers.len());
        let runs = known.chunk_by(|one, next| one.0 + 1 == next.0 && one.1.is_none() && next.1.is_none());
        for run in runs.flat_map(|run| run.chunks(MOST_SLOTS_ASKED)) {
            if let [(_, Some(outline))] = run {
                outlines.push(outline.clone());
                continue;
            }
            self.check_interruption()?;
            let asked = self.ask_outlines(Question::Slots { handle, first: run[0].0, last: run[run.len() - 1].0 })?;
            if asked.len() != run.len() + 1 || asked.iter().any(|outline| outline.is_refused) {
                return Err(refused("the language processor could not answer for the parts of a value"));
            }
            for (&(number, _), outline) in run.iter().zip(asked.into_iter().skip(1)) {
                outlines.push(self.remember_outline(key(number), outline));
            }
        }
        Ok(outlines)
    }

    /// A language's variable, if it is defined. The processor is always asked.
    pub(crate) fn language_variable(&mut self, name: &str) -> Result<Option<Variable>> {
        let words = self.ask(Question::Value(name))?.unwrap_or_default().words;
        Ok(self.trees(&words)?.into_iter().next())
    }

    /// The value of a language's variable, if it is defined.
    pub(crate) fn language_text(&mut self, name: &str) -> Result<Option<String>> {
        match self.outline(name)? {
            Some(outline) => outline.variables.first().map_or(Ok(None), |shape| self.shape_text(name, shape)),
            None => Ok(self.language_variable(name)?.map(|variable| variable.value)),
        }
    }

    /// The value of what has this name and this shape.
    pub(crate) fn shape_text(&mut self, name: &str, shape: &Shape) -> Result<Option<String>> {
        if let Some(text) = shape.text(self.whole_machine()) {
            return Ok(Some(text));
        }
        let key =
            shape.slots.is_none().then(|| mix(content_hash(name.as_bytes()), shape.fingerprint(self.whole_machine())));
        if let Some(text) = key.and_then(|key| self.recalled.texts.get(key, &[])) {
            return Ok(text.clone());
        }
        let text = self.language_variable(name)?.map(|variable| variable.value);
        if let Some(key) = key {
            self.recalled.texts.insert(key, &[], &[], text.clone(), text.as_ref().map_or(0, String::len));
        }
        Ok(text)
    }

    /// Whether `break NAME` stops at the language step that begins here.
    pub(crate) fn has_step_name(&mut self, name: &str) -> Result<bool> {
        let is_among = |names: &[String]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
        let storage = self.cursor.machine().storage().bytes();
        if let Some(known) = self.recalled.step_names.get(0, storage) {
            return Ok(if is_among(&known.doubtful) { is_among(&self.step_names()?) } else { is_among(&known.names) });
        }
        let words = self.ask(Question::StepNames)?.unwrap_or_default().words;
        let [names, doubtful] = [NAME, NOTE].map(|tag| answer::texts(&words, tag).collect::<Vec<_>>());
        let has_name = is_among(&names);
        if let Some(depends_on) = Outline::read(&words, self.timeline.setup()).swap_remove(0).depends_on {
            let (storage, size) = (self.cursor.machine().storage().bytes(), size_of_val(&words[..]));
            self.recalled.step_names.insert(0, &depends_on, storage, StepNames { names, doubtful }, size);
        }
        Ok(has_name)
    }
}
