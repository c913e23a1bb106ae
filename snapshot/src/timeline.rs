//! A recording as its user sees it: one branch at a time, from step 0 to the end of history.

use std::collections::BTreeMap;
use std::io::{Cursor, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use retrace_core::{Blob, Ending, Machine, Reply, Setup, Step};

use crate::archive::Part;
use crate::archive::schema::Entry;
use crate::branch::{Inheritance, SideHost};
use crate::disk::KnownFiles;
use crate::index::Checkpoint;
use crate::log::Log;
use crate::recorder::Recorder;
use crate::recording::{Passage, Recording};
use crate::snapshots::Snapshots;
use crate::tracked::Tracked;
use crate::{Control, Error, Frontier, Host, Limits, Printed, Store, Written};

/// What a recording is of.
#[derive(Clone, Copy, Debug)]
pub struct Subject<'a> {
    /// The program's name.
    pub program: &'a str,
    /// Its debug information, of which the recorder knows nothing.
    pub description: &'a [u8],
}

/// The steps from one checkpoint to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    /// The step of its checkpoint.
    pub start: Step,
    /// The step of the next checkpoint, or the end of history.
    pub end: Step,
    pub(crate) place: usize,
}

/// A recording, which may still be growing.
pub struct Timeline {
    pub(crate) recording: Recording,
    pub(crate) branch: usize,
    /// The branch's checkpoints, in order.
    pub(crate) path: Vec<usize>,
    pub(crate) recorder: Option<Recorder>,
    /// The recorder of branch 0, while another branch is in use.
    pub(crate) parked: Option<Recorder>,
    pub(crate) host: Option<Box<dyn Host>>,
    /// Whether branch 0 is a run that is still connected to the world.
    pub(crate) live: bool,
    pub(crate) inheritances: BTreeMap<usize, Inheritance>,
    pub(crate) snapshots: Snapshots,
    /// The log that was last read, with the checkpoint that ends it.
    last_log: Option<(usize, Arc<Log>)>,
    pub(crate) epoch: u64,
    pub(crate) replayed: u64,
    pub(crate) warnings: Vec<String>,
    pub(crate) control: Control,
    pub(crate) known_files: KnownFiles,
    limits: Limits,
    holds_output: bool,
}

impl Timeline {
    fn new(recording: Recording, warnings: Vec<String>) -> Self {
        Self {
            path: recording.index.path(0),
            recording,
            branch: 0,
            recorder: None,
            parked: None,
            host: None,
            live: false,
            inheritances: BTreeMap::new(),
            snapshots: Snapshots::default(),
            last_log: None,
            epoch: 0,
            replayed: 0,
            warnings,
            control: Control::default(),
            known_files: KnownFiles::default(),
            limits: Limits::default(),
            holds_output: false,
        }
    }

    /// Starts recording a machine that has just been loaded. `store` is empty, and `name` is what messages call it.
    pub fn record_in(
        name: &str,
        store: Box<dyn Store>,
        machine: Box<dyn Machine>,
        subject: Subject<'_>,
        host: Box<dyn Host>,
    ) -> Result<Self, Error> {
        let mut recording = Recording::create(name, store, machine.setup(), subject)?;
        let mut tracked = Tracked::new(machine);
        let passage = Passage { parent: None, branch: 0, step: 0, edit: None, log: &Log::default() };
        let first = recording.checkpoint(&mut tracked, passage, &mut Vec::new())?;
        let recorder = Some(Recorder::new(tracked, 0, first, 0));
        Ok(Self { recorder, host: Some(host), live: true, ..Self::new(recording, Vec::new()) })
    }

    /// Opens a copy of a recording that is held in memory. It stays in memory, however it grows.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        Self::open_in(name, Box::new(Cursor::new(bytes.to_vec())))
    }

    /// Opens the recording in a store, or as much of it as is intact. The store is never changed: if the recording
    /// grows, it is first copied to a [scratch](Store::scratch) one.
    pub fn open_in(name: &str, store: Box<dyn Store>) -> Result<Self, Error> {
        let (recording, warning) = Recording::open(name, store)?;
        Ok(Self::new(recording, warning.into_iter().collect()))
    }

    /// Gives an opened recording a host, to answer what its new branches ask beyond the inputs that it holds.
    pub fn set_host(&mut self, host: Box<dyn Host>) {
        self.host = Some(host);
    }

    /// The files that a live run was loaded from, was given or has read.
    pub fn inputs(&self) -> Vec<PathBuf> {
        self.host.as_ref().map(|host| host.inputs()).unwrap_or_default()
    }

    /// Sets where the recording stops growing.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }

    /// Makes the timeline obey a control that exists already.
    pub fn set_control(&mut self, control: Control) {
        self.control = control;
    }

    /// The handle by which its work is followed and stopped.
    pub fn control(&self) -> &Control {
        &self.control
    }

    /// How the machine was built.
    pub fn setup(&self) -> Setup {
        self.recording.index.setup
    }

    /// See [`Subject::program`].
    pub fn program(&self) -> &str {
        &self.recording.index.program
    }

    /// See [`Subject::description`].
    pub fn description(&mut self) -> Result<Vec<u8>, Error> {
        self.recording.archive.unpack(Part::DESCRIPTION, self.recording.index.description)
    }

    /// The size of the file.
    pub fn size(&self) -> u64 {
        self.recording.archive.size()
    }

    /// How much of the file has been read.
    pub fn bytes_read(&self) -> u64 {
        self.recording.archive.bytes_read()
    }

    /// Whether the file was cut or damaged, so that only its first part was opened.
    pub fn is_damaged(&self) -> bool {
        self.recording.index.damaged
    }

    /// The checkpoints of all branches.
    pub fn checkpoints(&self) -> usize {
        self.recording.index.checkpoints.len()
    }

    /// The instructions that cursors have run.
    pub fn replayed(&self) -> u64 {
        self.replayed
    }

    /// A number that changes whenever the state at a step may have: on a change of branch, or an edit.
    pub fn epoch(&self) -> u64 {
        self.epoch
    }

    /// Removes and returns what the user should be told: damage, or a replay that diverged.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    /// Adds to the warnings.
    pub fn warn(&mut self, warnings: Vec<String>) {
        self.warnings.extend(warnings);
    }

    pub(crate) fn checkpoint(&self, place: usize) -> &Checkpoint {
        &self.recording.index.checkpoints[self.path[place]]
    }

    /// The last step of history so far.
    pub fn end(&self) -> Step {
        self.recorder.as_ref().map_or_else(|| self.checkpoint(self.path.len() - 1).step, |recorder| recorder.step)
    }

    /// How the run ended, if history goes that far.
    pub fn ending(&self) -> Option<&Ending> {
        let last = self.checkpoint(self.path.len() - 1);
        last.ending.as_ref().filter(|_| last.step == self.end())
    }

    /// Whether history may yet grow.
    pub fn is_open(&self) -> bool {
        self.ending().is_none() && (self.live || self.branch != 0)
    }

    /// The interval in which the instruction at a step runs. At the end of history it may be empty.
    pub fn interval(&self, step: Step) -> Interval {
        let checkpoints = &self.recording.index.checkpoints;
        self.interval_at(self.path.partition_point(|&checkpoint| checkpoints[checkpoint].step <= step) - 1)
    }

    pub(crate) fn interval_at(&self, place: usize) -> Interval {
        let end = if place + 1 < self.path.len() { self.checkpoint(place + 1).step } else { self.end() };
        Interval { start: self.checkpoint(place).step, end, place }
    }

    /// The words that an interval wrote, or `None` if it may have written any: it is open, or ends in an edit.
    pub fn written(&mut self, interval: Interval) -> Result<Option<Written>, Error> {
        let next = interval.place + 1;
        let mut ends =
            (next..self.path.len()).map(|place| self.checkpoint(place)).take_while(|end| end.step == interval.end);
        if next >= self.path.len() || ends.any(|end| end.edit.as_ref().is_some_and(|words| !words.is_empty())) {
            return Ok(None);
        }
        self.recording.written(self.path[next]).map(Some)
    }

    /// The log of the closed interval at a place on the path.
    pub(crate) fn closed_log(&mut self, place: usize) -> Result<Arc<Log>, Error> {
        let end = self.path[place + 1];
        let log = match self.last_log.take() {
            Some((last, log)) if last == end => log,
            _ => Arc::new(self.recording.log(end)?),
        };
        Ok(self.last_log.insert((end, log)).1.clone())
    }

    /// Shows `visit` the log of each interval that touches these steps.
    pub(crate) fn logs(&mut self, steps: &Range<Step>, mut visit: impl FnMut(&Log)) -> Result<(), Error> {
        let first = steps.start.checked_sub(1).map_or(0, |before| self.interval(before).place);
        for place in first..self.path.len() - 1 {
            if self.checkpoint(place).step >= steps.end {
                return Ok(());
            }
            visit(&*self.closed_log(place)?);
        }
        self.recorder.iter().for_each(|recorder| visit(&recorder.log));
        Ok(())
    }

    /// Shows `visit` the output that can first be seen at these steps, in order, without replaying.
    pub fn output(&mut self, steps: Range<Step>, mut visit: impl FnMut(Printed<'_>)) -> Result<(), Error> {
        self.logs(&steps, |log| log.printed(steps.clone()).for_each(&mut visit))
    }

    /// Shows `visit` each line of standard input that was taken at these steps, in order, without replaying.
    pub fn input(&mut self, steps: Range<Step>, mut visit: impl FnMut(Step, &[u8])) -> Result<(), Error> {
        self.logs(&steps, |log| {
            for input in log.inputs.iter().filter(|input| steps.contains(&input.step) && input.is_typed()) {
                if let Reply::Data(line) = &input.reply {
                    visit(input.step, line);
                }
            }
        })
    }

    /// Does something with the recorder, which is started again at the branch's last checkpoint if need be. Only
    /// branch 0 has the real host: what another does never reaches the world.
    pub(crate) fn with_recorder<T>(
        &mut self,
        work: impl FnOnce(&mut Recorder, &mut Recording, &mut dyn Host) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let recorder = match &mut self.recorder {
            Some(recorder) => recorder,
            none => {
                let leaf = self.recording.index.leaves[self.branch];
                let mut tracked = Tracked::zeroed(self.recording.index.setup)?;
                self.recording.restore(leaf, &mut tracked)?;
                none.insert(Recorder::new(tracked, self.branch, leaf, self.recording.index.checkpoints[leaf].step))
            }
        };
        let known = self.recording.index.checkpoints.len();
        let result = match &mut self.host {
            Some(host) if self.branch == 0 => work(recorder, &mut self.recording, host.as_mut()),
            host => {
                let inheritance = self.inheritances.entry(self.branch).or_default();
                work(recorder, &mut self.recording, &mut SideHost { inheritance, host })
            }
        };
        let new = known..self.recording.index.checkpoints.len();
        if self.recording.index.checkpoints[new.clone()].iter().any(|checkpoint| checkpoint.edit.is_some()) {
            self.epoch += 1;
        }
        self.path.extend(new);
        result
    }

    /// Lets the recorder run ahead a little, or says why it cannot.
    pub(crate) fn grow(&mut self, goal: Step) -> Result<Option<Frontier>, Error> {
        if !self.live && self.branch == 0 {
            return Ok(Some(self.ending().cloned().map_or(Frontier::Unrecorded, Frontier::Ended)));
        }
        let limits = self.limits;
        self.with_recorder(|recorder, recording, host| recorder.grow(recording, host, limits, goal))
    }

    /// Gives the host the output of the last step of history.
    pub(crate) fn deliver(&mut self) -> Result<(), Error> {
        let is_due = self.recorder.is_some() && !self.holds_output;
        if is_due { self.with_recorder(|recorder, _, host| recorder.deliver(host)) } else { Ok(()) }
    }

    /// Sets whether a cursor that reaches the end of history is only looking, so that the host is not yet given that
    /// step's output and no file changes. Returns the old setting.
    pub fn hold_output(&mut self, holds: bool) -> bool {
        std::mem::replace(&mut self.holds_output, holds)
    }

    /// Records until history reaches a step, and returns `None`; or returns why it ends before it. The recorder may
    /// run further, but only as far as it can without the host.
    pub fn extend(&mut self, step: Step) -> Result<Option<Frontier>, Error> {
        while self.end() < step {
            if self.control.is_interrupted() {
                return self.deliver().and(Err(Error::Interrupted));
            }
            if let Some(frontier) = self.grow(step)? {
                return Ok(Some(frontier));
            }
            self.control.report(self.end());
        }
        Ok(None)
    }

    /// Records as much of the rest of the run as can be had without changing any of the host's files.
    pub fn explore(&mut self) -> Result<(), Error> {
        self.explore_up_to(Step::MAX)
    }

    /// As [`explore`](Self::explore), ending once history has reached a step.
    pub fn explore_up_to(&mut self, step: Step) -> Result<(), Error> {
        while self.end() < step && !self.would_commit() && self.extend(self.end() + 1)?.is_none() {}
        Ok(())
    }

    /// Whether going to the end of history would change any of the host's files.
    #[doc(hidden)]
    pub fn would_commit(&self) -> bool {
        self.branch == 0 && self.recorder.as_ref().is_some_and(Recorder::would_commit)
    }

    /// The bytes last noted under a key.
    pub fn note(&mut self, key: &str) -> Result<Option<Blob>, Error> {
        self.recording.index.notes.get(key).map(|&content| self.recording.archive.load(Part::NOTE, content)).transpose()
    }

    /// Keeps bytes in the recording under a key, such as a lesson.
    pub fn set_note(&mut self, key: &str, bytes: &[u8]) -> Result<(), Error> {
        let content = self.recording.archive.store(Part::NOTE, bytes)?;
        self.recording.append(Entry::Note(key.to_owned(), content))
    }

    pub(crate) fn close_interval(&mut self) -> Result<(), Error> {
        match self.recorder {
            Some(_) => self.with_recorder(|recorder, recording, _| recorder.close_interval(recording)),
            None => Ok(()),
        }
    }

    /// Writes out all that has been recorded, and marks the file as whole. Recording can go on afterward.
    pub fn close(&mut self) -> Result<(), Error> {
        self.close_interval()?;
        if !self.recording.index.closed {
            self.recording.append(Entry::Close)?;
        }
        if self.recorder.is_some() { self.with_recorder(|recorder, _, host| recorder.rest(host)) } else { Ok(()) }
    }

    /// Copies the recording to an empty store, and goes on there. `name` is what messages call it from now on.
    pub fn move_to(&mut self, name: &str, store: Box<dyn Store>) -> Result<(), Error> {
        let archive = &mut self.recording.archive;
        archive.rename(name);
        archive.move_to(store).map_err(|error| archive.failed(error))
    }

    /// Writes out the whole recording, as [`from_bytes`](Self::from_bytes) reads it.
    pub fn write_to(&mut self, output: &mut dyn Write) -> Result<(), Error> {
        self.close()?;
        self.recording.archive.copy_to(output).map_err(|error| self.recording.archive.failed(error))
    }
}
