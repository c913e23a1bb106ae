//! From what a terminal shows back to the keys that were typed.

use std::collections::VecDeque;

use retrace_core::{Step, Word};
use retrace_toolchain::text::{from_latin1, to_latin1_lossy};

use super::ports::Unit;
use super::trace::{ALL, Location};
use super::{InputSource, Why};
use crate::error::refused;
use crate::{Moment, Result};

/// A key that was typed on a terminal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct TypedKey {
    /// The terminal's name.
    pub terminal: String,
    /// Which of the keys that were typed there it is, counted from 1.
    pub number: u64,
    /// Its character.
    pub character: char,
    /// The step at which it reached the machine.
    pub step: Step,
}

/// Some characters that a terminal has shown.
pub(super) struct Shown {
    pub title: String,
    pub places: Vec<(Location, Word)>,
    /// The step at which the last could first be seen.
    pub step: Step,
}

impl Shown {
    /// The character at an offset in all that a terminal shows.
    pub fn at(moment: &mut Moment, terminal: &str, offset: usize) -> Result<Self> {
        let line = moment.cursor.machine().terminals().iter().position(|name| name.eq_ignore_ascii_case(terminal));
        let (mut passed, mut found) = (0, None);
        moment.timeline.output(0..Step::MAX, |printed| {
            if printed.unit.eq_ignore_ascii_case(terminal) {
                let byte = offset.checked_sub(passed).and_then(|at| printed.text.get(at));
                (found, passed) =
                    (found.or(byte.map(|&byte| (char::from(byte), printed.step))), passed + printed.text.len());
            }
        })?;
        let lacking = || refused(format!("{terminal} has shown {passed} characters, and that is not one of them"));
        let (line, (character, step)) = line.zip(found).ok_or_else(lacking)?;
        let places = Vec::from_iter(moment.ports.locate(Unit::Screen(line), offset as u64).map(|place| (place, ALL)));
        Ok(Self { title: format!("character {offset} of {terminal}, {character:?}"), places, step })
    }

    /// The last showing of a text up to the present step, or with none the last character that is not a blank. It is
    /// looked for on one terminal, or on all.
    pub fn find(moment: &mut Moment, terminal: Option<&str>, text: &str) -> Result<Self> {
        let (terminals, wanted) = (moment.cursor.machine().terminals(), to_latin1_lossy(text));
        let is_meant = |name: &String| terminal.is_none_or(|it| it.eq_ignore_ascii_case(name));
        if !terminals.iter().any(is_meant) {
            let known = if terminals.is_empty() { "none".to_owned() } else { terminals.join(", ") };
            return Err(refused(format!("there is no such terminal; the machine has {known}")));
        }
        // Each terminal's count of bytes, and the last of them.
        let mut screens = vec![(0, VecDeque::new()); terminals.len()];
        let mut found = None;
        moment.timeline.output(0..moment.cursor.step() + 1, |printed| {
            let Some(line) = terminals.iter().position(|name| name == printed.unit && is_meant(name)) else { return };
            let (count, recent) = &mut screens[line];
            for &byte in printed.text {
                *count += 1;
                recent.push_back(byte);
                recent.drain(..recent.len().saturating_sub(wanted.len().max(1)));
                if if wanted.is_empty() { byte.is_ascii_graphic() } else { *recent == wanted } {
                    found = Some((line, *count, Vec::from(recent.clone()), printed.step));
                }
            }
        })?;
        let lacking = if text.is_empty() { "anything".to_owned() } else { format!("{text:?}") };
        let (line, end, bytes, step) =
            found.ok_or_else(|| refused(format!("no terminal has shown {lacking} up to here")))?;
        let places =
            (end - bytes.len() as u64..end).filter_map(|number| moment.ports.locate(Unit::Screen(line), number));
        let title = format!("{:?} on {}", from_latin1(&bytes), terminals[line]);
        Ok(Self { title, places: places.map(|location| (location, ALL)).collect(), step })
    }
}

/// The steps before one at which keys were typed. Nothing earlier than the first can come from a key.
pub(super) fn typing_steps(moment: &mut Moment, before: Step) -> Result<Vec<Step>> {
    let mut steps = Vec::new();
    moment.timeline.keys(0..before, |step, _, _| steps.push(step))?;
    Ok(steps)
}

impl Why {
    /// Keeps, for each key that was reached, only one shortest chain of causes from it to the value.
    pub(super) fn keep_chains_from_keys(&mut self) {
        let mut sources = vec![Vec::new(); self.causes.len()];
        self.links.iter().for_each(|&(from, to)| sources[to].push(from));
        let mut queue: VecDeque<_> = (0..self.causes.len()).filter(|&cause| self.causes[cause].depth == 1).collect();
        let (mut readers, mut is_seen) = (vec![None; sources.len()], vec![false; sources.len()]);
        queue.iter().for_each(|&cause| is_seen[cause] = true);
        while let Some(reader) = queue.pop_front() {
            for &source in sources[reader].iter().filter(|&&source| !std::mem::replace(&mut is_seen[source], true)) {
                readers[source] = Some(reader);
                queue.push_back(source);
            }
        }
        let mut is_kept = vec![false; sources.len()];
        for key in (0..sources.len()).filter(|&cause| !self.causes[cause].read_keys.is_empty()) {
            let chain = std::iter::successors(Some(key), |&cause| readers[cause]);
            chain.take_while(|&cause| !std::mem::replace(&mut is_kept[cause], true)).for_each(drop);
        }
        (0..sources.len()).filter(|&cause| !is_kept[cause]).for_each(|cause| self.forget(cause));
        self.causes.iter_mut().for_each(|cause| cause.unexplained.clear());
    }

    /// Looks up the keys that its causes have read.
    pub(super) fn name_keys(&mut self, moment: &mut Moment) -> Result<()> {
        let Some(last) = self.causes.iter().find(|cause| !cause.read_keys.is_empty()) else { return Ok(()) };
        let terminals = moment.cursor.machine().terminals();
        let mut typed = vec![Vec::new(); terminals.len()];
        moment.timeline.keys(0..last.read_at.unwrap_or(last.step) + 1, |step, line, keys| {
            typed.get_mut(line).into_iter().for_each(|all| all.extend(keys.iter().map(|&key| (key, step))));
        })?;
        self.keys.clear();
        for cause in &mut self.causes {
            cause.read_keys.sort_unstable();
            cause.read_keys.dedup();
            let keys = cause.read_keys.iter().filter_map(|&(line, number)| {
                let &(key, step) = typed.get(line)?.get(usize::try_from(number).ok()?)?;
                Some(TypedKey { terminal: terminals[line].clone(), number: number + 1, character: key.into(), step })
            });
            let keys: Vec<_> = keys.collect();
            if let Some(TypedKey { terminal, number, .. }) = keys.first() {
                cause.input = Some(keys.iter().map(|key| key.character).collect());
                cause.input_source = Some(InputSource { name: terminal.clone(), line: *number as u32, noun: "key" });
            }
            self.keys.extend(keys);
        }
        self.keys.sort_unstable();
        self.keys.dedup();
        Ok(())
    }

    /// A phrase for each run of neighbouring [keys](Self::keys), as in `"men", keys 31 to 33 of tty1, typed at step 90`.
    pub fn keys_in_words(&self) -> Vec<String> {
        let runs = self.keys.chunk_by(|one, next| one.terminal == next.terminal && one.number + 1 == next.number);
        let phrase = |run: &[TypedKey]| {
            let (TypedKey { terminal, number, step, .. }, last) = (&run[0], run[run.len() - 1].number);
            let numbers = if run.len() == 1 { format!("key {number}") } else { format!("keys {number} to {last}") };
            let text: String = run.iter().map(|key| key.character).collect();
            format!("{text:?}, {numbers} of {terminal}, typed at step {step}")
        };
        runs.map(phrase).collect()
    }
}
