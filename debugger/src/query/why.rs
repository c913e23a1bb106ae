//! Where a value came from.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use retrace_core::codes::ebcdic;
use retrace_core::{STANDARD_OUTPUT, Step};

use super::drawing::{Drawing, Link, LinkKind, Shape};
use super::slice::{Slice, Want};
use super::trace::{self, Event, Location, Trace};
use crate::error::refused;
use crate::inspect::names::Referent;
use crate::{Error, Level, Moment, Position, Result, Session};

/// New causes after which one search follows no more.
const MOST_CAUSES: usize = 200;
/// Quarters of a word in the value that is asked about, each of which takes some hundreds of bytes to follow.
const MOST_LOCATIONS: usize = 500_000;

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
    /// Where it got its data.
    pub origin: Origin,
    /// The line of standard input that it took, if it took one.
    pub input: Option<String>,
    /// Links between it and the value: 1 if it stored the value itself.
    pub depth: usize,
    /// What it read, where that has not been followed.
    pub(super) unexplained: Vec<Location>,
    /// Whether `step` is its start yet, and not just one of its instructions.
    pub(super) is_placed: bool,
}

impl Cause {
    pub(super) fn within(step: Step) -> Self {
        Self {
            step,
            position: None,
            text: String::new(),
            origin: Origin::Program,
            input: None,
            depth: usize::MAX,
            unexplained: Vec::new(),
            is_placed: false,
        }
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
    pub(super) level: Level,
}

impl Why {
    fn new(title: String, level: Level) -> Self {
        Self { title, causes: Vec::new(), links: BTreeSet::new(), complete: true, level }
    }

    pub(super) fn add(&mut self, cause: Cause) -> usize {
        self.causes.push(cause);
        self.causes.len() - 1
    }

    pub(super) fn link(&mut self, cause: usize, reader: Option<usize>) {
        let depth = reader.map_or(0, |reader| self.causes[reader].depth).saturating_add(1);
        self.causes[cause].depth = self.causes[cause].depth.min(depth);
        self.links.extend(reader.filter(|&reader| reader != cause).map(|reader| (cause, reader)));
    }

    /// The cause for the step in which the instruction at `step` loaded a register for `reader`.
    pub(super) fn loaded_at(&mut self, reader: Option<usize>, step: Step) -> Option<usize> {
        let known = self.causes.iter().position(|cause| cause.step == step && cause.origin == Origin::Program);
        let cause = known.unwrap_or_else(|| self.add(Cause::within(step)));
        self.link(cause, reader);
        Some(cause)
    }

    pub(super) fn forget(&mut self, cause: usize) {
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
                cause.origin = if twin.origin == Origin::Input { twin.origin } else { cause.origin };
            }
            merged.insert(key, cause);
        }
        let place = |old: usize| keys[old].map(|key| merged.range(key..).count() - 1);
        let links = self.links.iter().filter_map(|&(from, to)| place(from).zip(place(to)));
        self.links = links.filter(|(from, to)| from != to).collect();
        self.causes = merged.into_values().rev().collect();
        self.causes.iter_mut().rev().filter(|it| it.text.is_empty()).try_for_each(|it| describe(moment, self.level, it))
    }

    /// The graph to draw. Its shapes are in the order of the causes.
    pub fn drawing(&self) -> Drawing {
        let shapes = self.causes.iter().map(|cause| {
            let line = cause.position.as_ref().map(|position| format!("line {}, ", position.line)).unwrap_or_default();
            let mut lines = vec![cause.text.clone(), format!("{line}step {}", cause.step)];
            lines.extend(cause.input.iter().map(|input| format!("read {input:?}")));
            lines.extend(cause.is_expandable().then(|| "(more behind it)".to_owned()));
            Shape::new(lines, Some(cause.step), cause.position.clone(), cause.depth == 1)
        });
        let links = self.links.iter().map(|&(from, to)| Link { from, to, count: None, kind: LinkKind::Plain });
        Drawing { title: self.title.clone(), shapes: shapes.collect(), links: links.collect(), left_out: 0 }
    }
}

fn describe(moment: &mut Moment, level: Level, cause: &mut Cause) -> Result<()> {
    moment.seek(cause.step)?;
    cause.position = moment.position(level)?;
    let line = cause.position.as_ref().filter(|_| level != Level::Machine).and_then(|at| moment.step_excerpt(at));
    cause.text = match &cause.origin {
        Origin::Edit(words) => format!("set {words}"),
        _ => line.unwrap_or_else(|| moment.machine().disassemble(moment.machine().pc()).text),
    };
    if cause.origin == Origin::Input {
        let mut traps = moment.traps_for(level);
        moment.run_one_step(level, &mut traps)?;
        moment.return_traps(traps);
        let end = moment.step();
        moment.timeline.input(cause.step..end, |_, line| {
            cause.input.get_or_insert_with(|| retrace_toolchain::text::from_latin1(line).trim_end().to_owned());
        })?;
    }
    Ok(())
}

impl Session {
    /// [`why`](Self::why), in slices, of a name that belongs to any level.
    pub async fn why_async(&mut self, name: &str, level: Level, depth: usize) -> Result<Why> {
        let (name, scope) = (name.trim(), self.scope_at(level));
        let (variable, from) = match self.moment.referent(name, scope)? {
            Referent::Number(_) => return Err(refused(format!("{name} is a constant"))),
            Referent::Language => {
                let (variable, read) = self.moment.language_value(name)?;
                let mut variable = variable.ok_or_else(|| Error::Undefined(name.to_owned()))?;
                // An empty text has no storage of its own, but something says that it is empty.
                if variable.cells.iter().all(|cells| cells.is_empty()) {
                    (variable.cells, variable.quarters) = (read, Vec::new());
                }
                (variable, self.moment.whole()?.map_or(0, |cursor| cursor.step()))
            }
            _ => (self.moment.named(name, scope)?, self.step()),
        };
        let (kind, mut storage) = (self.moment.kind(), variable.quarters);
        let size = |ranges: &[Range<u32>]| ranges.iter().map(ExactSizeIterator::len).sum::<usize>();
        let cells = size(&variable.cells).saturating_mul(trace::storage(kind, 0..1).len());
        if MOST_LOCATIONS < if storage.is_empty() { cells } else { size(&storage) } {
            return Err(refused(format!("`{name}` is too large to trace as a whole: ask about a part of it")));
        }
        if storage.is_empty() {
            storage.extend(variable.cells.into_iter().map(|cells| trace::storage(kind, cells)));
        }
        let locations = storage.into_iter().flatten().chain(variable.register.map(trace::register));
        let title = format!("{name} = {}", crate::command::quoted(&variable.value));
        self.explain(Why::new(title, level), from, depth, |slice| slice.want(locations, Want::by(None))).await
    }

    /// [`why_output`](Self::why_output), in slices.
    pub async fn why_output_async(&mut self, offset: Option<usize>, depth: usize) -> Result<Why> {
        let end = if offset.is_some() { Step::MAX } else { self.step() + 1 };
        let (mut passed, mut found) = (0, None);
        self.moment.timeline.output(0..end, |printed| {
            if printed.unit == STANDARD_OUTPUT {
                let at =
                    offset.map_or(printed.text.iter().rposition(u8::is_ascii_graphic), |it| it.checked_sub(passed));
                if let Some(at) = at.filter(|&at| at < printed.text.len()) {
                    let start = printed.text[..at].iter().rposition(u8::is_ascii_control).map_or(0, |end| end + 1);
                    found = Some((printed.step.saturating_sub(1), passed + at, printed.text[start..=at].to_vec()));
                }
                passed += printed.text.len();
            }
        })?;
        let missing = || match passed {
            0 => refused("the program has printed nothing up to here"),
            _ => refused(format!("the program has printed {passed} characters, and that is not one of them")),
        };
        let (step, offset, line) = found.ok_or_else(missing)?;
        let locations = self.short_excursion(|moment| sources_of_character(moment, step, &line))?;
        let title = format!("character {offset} of the output, {:?}", char::from(line[line.len() - 1]));
        self.explain(Why::new(title, self.level), step + 1, depth, |slice| slice.begin_with(step, locations)).await
    }

    /// [`expand`](Self::expand), in slices.
    pub async fn expand_async(&mut self, why: &Why, cause: usize, depth: usize) -> Result<Why> {
        let mut why = why.clone();
        let frontier = why.causes.get_mut(cause).ok_or_else(|| refused(format!("there is no node {cause}")))?;
        let (locations, step, depth) =
            (std::mem::take(&mut frontier.unexplained), frontier.step, frontier.depth + depth);
        frontier.text.clear();
        self.explain(why, step, depth, |slice| slice.want(locations, Want::by(Some(cause)))).await
    }

    async fn explain(
        &mut self,
        mut why: Why,
        from: Step,
        depth: usize,
        start: impl FnOnce(&mut Slice<'_>),
    ) -> Result<Why> {
        self.excursion(async |session| {
            let most = why.causes.len() + MOST_CAUSES;
            let mut slice = Slice::new(&mut why, depth, most);
            start(&mut slice);
            let searched = slice.run(session, from).await;
            slice.finish();
            why.complete &= session.moment.finished(searched)?;
            why.tidy(&mut session.moment).map(|()| why)
        })
        .await
    }
}

/// Of all that the instruction at a step read in order to print a line, what gave the last character of this start of
/// it. Where the line cannot be made out in storage, any of it may have.
fn sources_of_character(moment: &mut Moment, step: Step, line: &[u8]) -> Result<Vec<Location>> {
    let events = Trace::record(moment, step..step + 1)?.events;
    let reads = events.into_iter().filter_map(|it| if let Event::Read(read) = it { Some(read) } else { None });
    let read: Vec<_> = reads.flatten().collect();
    let text = read.chunk_by(|one, next| *next == one + 1).flat_map(|run| run.windows(line.len()));
    let spells = |places: &&[Location]| {
        let codes = || places.iter().map(|&location| trace::character(moment, location));
        codes().eq(line.iter().copied()) || codes().map(ebcdic::decode).eq(line.iter().copied())
    };
    let found: Vec<_> = text.filter(spells).map(|places| places[line.len() - 1]).collect();
    Ok(if found.is_empty() { read } else { found })
}
