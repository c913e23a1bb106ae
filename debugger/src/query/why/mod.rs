//! Where a value came from.

mod characters;
mod describe;
mod holder;
mod input;
mod keys;
mod output;
mod ports;
mod questions;
mod rewriting;
mod search;
mod slice;
mod trace;

use std::collections::{BTreeMap, BTreeSet};

use retrace_core::{Step, Word};

use super::drawing::{Drawing, Link, LinkKind, Shape};
use crate::{Level, Moment, Position, Result};
use describe::describe;
pub use keys::TypedKey;
pub(crate) use ports::Ports;
use trace::Location;

/// Where a cause got its data.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// From its own causes, or from the program's constants.
    Program,
    /// At least in part, from outside the machine.
    Input,
    /// It is no step, but a change that the user made, in these words.
    Edit(String),
}

/// Where a line, card or record of input came from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputSource {
    /// The file, item or unit.
    pub name: String,
    /// Which line, card, record, frame or key of it, counted from 1; or which byte of a disk, from 0.
    pub line: u32,
    /// Which of those words applies.
    pub noun: &'static str,
}

/// A step that stored something on the way to a value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cause {
    /// Where it begins.
    pub step: Step,
    /// Where it was written.
    pub position: Option<Position>,
    /// Its source line, or else its instruction.
    pub text: String,
    /// What it did, with values in place of names, as in `MU(17295, 45) = 778275`; empty if that is not known.
    pub evaluated: String,
    /// The value that flowed on from it, as `print` gives it; empty if that is not known.
    pub value: String,
    /// Where it got its data.
    pub origin: Origin,
    /// The card or line that it read, if it read one.
    pub input: Option<String>,
    /// Where that came from.
    pub input_source: Option<InputSource>,
    /// Links between it and the value: 1 if it stored the value itself.
    pub depth: usize,
    /// The supervisor or the job that ran it, in a run that has those.
    pub space: Option<String>,
    /// The word of a disk that it read or wrote, or the character that it sent to a terminal.
    port: Option<Location>,
    /// The line and the number of each key that it read.
    read_keys: Vec<(usize, u64)>,
    /// What it read, where that has not been followed.
    unexplained: Vec<(Location, Word)>,
    /// The last place in which it stored what flowed on, and the step of the instruction that did so.
    stored: Option<(Location, Step)>,
    /// All the bits that flowed on.
    flowed: BTreeMap<Location, Word>,
    /// The step of its first instruction that read input.
    read_at: Option<Step>,
    /// Whether `step` is its start yet, and not just one of its instructions.
    is_placed: bool,
}

impl Cause {
    fn within(step: Step) -> Self {
        Self {
            step,
            position: None,
            text: String::new(),
            evaluated: String::new(),
            value: String::new(),
            origin: Origin::Program,
            input: None,
            input_source: None,
            stored: None,
            flowed: BTreeMap::new(),
            read_at: None,
            space: None,
            port: None,
            read_keys: Vec::new(),
            depth: usize::MAX,
            unexplained: Vec::new(),
            is_placed: false,
        }
    }

    /// What it read from outside the machine and where, as in `"8  1500", line 2 of cards.txt`.
    pub fn input_in_words(&self) -> Option<String> {
        let source = self.input_source.as_ref().map(|it| format!("{} {} of {}", it.noun, it.line, it.name));
        self.input.iter().map(|input| format!("{input:?}")).chain(source).reduce(|input, source| input + ", " + &source)
    }

    /// Whether [`Session::expand`] may find more behind it.
    pub fn is_expandable(&self) -> bool {
        !self.unexplained.is_empty()
    }
}

/// The flow of data that led to a value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Why {
    /// What was asked about, and its value.
    pub title: String,
    /// The steps that stored something on the way, newest first.
    pub causes: Vec<Cause>,
    /// From the cause that stored something to the one that read it, as places in `causes`.
    pub links: BTreeSet<(usize, usize)>,
    /// False if the search was interrupted.
    pub complete: bool,
    /// The keys that its causes read from terminals, in order on each.
    pub keys: Vec<TypedKey>,
    level: Level,
    /// Whether it is only to show how keys led to the value.
    seeks_keys: bool,
}

impl Why {
    fn new(title: String, level: Level) -> Self {
        Self {
            title,
            causes: Vec::new(),
            links: BTreeSet::new(),
            complete: true,
            keys: Vec::new(),
            level,
            seeks_keys: false,
        }
    }

    fn add(&mut self, cause: Cause) -> usize {
        self.causes.push(cause);
        self.causes.len() - 1
    }

    fn link(&mut self, cause: usize, reader: Option<usize>) {
        let depth = reader.map_or(0, |reader| self.causes[reader].depth).saturating_add(1);
        self.causes[cause].depth = self.causes[cause].depth.min(depth);
        self.links.extend(reader.filter(|&reader| reader != cause).map(|reader| (cause, reader)));
    }

    /// The cause for the step in which the instruction at a step loaded a register for `reader`.
    fn loaded_at(&mut self, reader: Option<usize>, load @ (_, step): (Location, Step)) -> Option<usize> {
        // A search for keys has too many causes to look through, and `tidy` makes one of those that are twins.
        let known = self
            .causes
            .iter()
            .take(if self.seeks_keys { 0 } else { usize::MAX })
            .position(|cause| cause.step == step && cause.origin == Origin::Program);
        let cause = known.unwrap_or_else(|| self.add(Cause::within(step)));
        self.causes[cause].stored.get_or_insert(load);
        self.link(cause, reader);
        Some(cause)
    }

    fn forget(&mut self, cause: usize) {
        self.causes[cause].depth = usize::MAX;
    }

    /// Finds the start of each cause, makes one of those in the same step, and puts the newest first.
    fn tidy(&mut self, moment: &mut Moment) -> Result<()> {
        let mut merged: BTreeMap<(Step, bool), Cause> = BTreeMap::new();
        let mut keys = Vec::new();
        for mut cause in std::mem::take(&mut self.causes) {
            let start =
                if cause.is_placed { Some(cause.step) } else { moment.stretch_start(self.level, cause.step + 1)? };
            let key =
                start.filter(|_| cause.depth != usize::MAX).map(|it| (it, !matches!(cause.origin, Origin::Edit(_))));
            keys.push(key);
            let Some(key) = key else { continue };
            (cause.step, cause.is_placed) = (key.0, true);
            if let Some(twin) = merged.remove(&key) {
                cause.depth = cause.depth.min(twin.depth);
                cause.unexplained.extend(twin.unexplained);
                cause.stored = [cause.stored, twin.stored].into_iter().flatten().max_by_key(|&(_, step)| step);
                twin.flowed.into_iter().for_each(|(at, bits)| *cause.flowed.entry(at).or_default() |= bits);
                (cause.read_at, cause.port) = (cause.read_at.or(twin.read_at), cause.port.or(twin.port));
                cause.read_keys.extend(twin.read_keys);
                cause.origin = if twin.origin == Origin::Input { twin.origin } else { cause.origin };
            }
            merged.insert(key, cause);
        }
        let place = |old: usize| keys[old].map(|key| merged.range(key..).count() - 1);
        let links = self.links.iter().filter_map(|&(from, to)| place(from).zip(place(to)));
        self.links = links.filter(|(from, to)| from != to).collect();
        self.causes = merged.into_values().rev().collect();
        self.causes
            .iter_mut()
            .rev()
            .filter(|it| it.text.is_empty())
            .try_for_each(|it| describe(moment, self.level, it))?;
        self.name_keys(moment)
    }

    /// The graph to draw. Its shapes are in the order of the causes.
    pub fn drawing(&self) -> Drawing {
        let shapes = self.causes.iter().map(|cause| {
            let line = cause.position.as_ref().map(|position| format!("line {}, ", position.line)).unwrap_or_default();
            let mut lines = vec![cause.text.clone()];
            lines.extend(Some(cause.evaluated.clone()).filter(|evaluated| !evaluated.is_empty()));
            lines.push(format!("{line}step {}", cause.step));
            lines.extend(cause.input_in_words().map(|input| format!("read {input}")));
            lines.extend(cause.is_expandable().then(|| "(more behind it)".to_owned()));
            Shape::new(lines, Some(cause.step), cause.position.clone(), cause.depth == 1)
        });
        let links = self.links.iter().map(|&(from, to)| Link { from, to, count: None, kind: LinkKind::Plain });
        Drawing { title: self.title.clone(), shapes: shapes.collect(), links: links.collect(), left_out: 0 }
    }
}
