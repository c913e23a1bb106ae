//! Branching history: a change at a past step starts a new future, and the old one stays.

use std::collections::VecDeque;
use std::time::Duration;

use retrace_core::monitor::SharedRequest;
use retrace_core::peripherals::{BlockRead, TerminalPoll};
use retrace_core::{Blob, Ending, Event, Machine, Output, Reply, Request, Step};

use crate::keys::FutureKeys;
use crate::log::Log;
use crate::recording::Passage;
use crate::snapshots::Snapshots;
use crate::{Error, Host, HostError, Timeline, Watcher};

/// One line of history.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Branch {
    /// Its number. The run as it first happened is 0.
    pub id: usize,
    /// The branch that it left, unless it is the first.
    pub parent: Option<usize>,
    /// The step at which it did.
    pub start: Step,
    /// Its last step so far.
    pub end: Step,
    /// What was changed.
    pub change: String,
    /// How its run ended, if it has.
    pub ending: Option<Ending>,
}

/// What a new branch is given as standard input, before the host is asked for more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Future {
    /// The lines that the old future took.
    Same,
    /// These lines instead, each with its `\n`.
    Lines(Vec<Vec<u8>>),
}

/// The inputs that a branch takes over from the future that it left.
#[derive(Default)]
pub(crate) struct Inheritance {
    pub lines: VecDeque<Reply>,
    keys: FutureKeys,
    /// Files and the time, as they were then. The host's may have changed, not least by the old future's doing.
    others: Vec<(Request, Reply)>,
}

/// The host as a branch sees it: its inheritance comes first, and its output goes nowhere.
pub(crate) struct SideHost<'a> {
    pub inheritance: &'a mut Inheritance,
    pub host: &'a mut Option<Box<dyn Host>>,
}

impl Host for SideHost<'_> {
    fn answer(&mut self, request: &Request) -> Result<Option<Reply>, HostError> {
        let inherited = match request {
            Request::Line | Request::Poll => self.inheritance.lines.pop_front(),
            _ if let Some(poll) = TerminalPoll::decode(request) => self.inheritance.keys.answer(poll),
            _ => self.inheritance.others.iter().find(|(asked, _)| asked == request).map(|(_, reply)| reply.clone()),
        };
        match self.host {
            Some(host) if inherited.is_none() => host.peek(request),
            _ => Ok(Some(inherited.unwrap_or(Reply::End))),
        }
    }

    fn output(&mut self, output: &Output) -> Result<(), HostError> {
        self.host.iter_mut().for_each(|host| host.observe_branch(output));
        Ok(())
    }

    fn now(&self) -> Duration {
        self.host.as_ref().map(|host| host.now()).unwrap_or_default()
    }
}

/// An input that is not typed, under the request by which a branch would ask for it. A branch shares no files.
fn as_unshared(request: &Request, reply: &Reply) -> Option<(Request, Reply)> {
    match SharedRequest::decode(request) {
        // The recorder finds a branch's blocks.
        None if BlockRead::decode(request).is_some() => None,
        None => Some((request.clone(), reply.clone())),
        Some((SharedRequest::Read { .. }, path)) if *reply != Reply::Nothing => {
            Some((Request::Text(path.to_vec()), reply.clone()))
        }
        Some(_) => None,
    }
}

impl Timeline {
    /// The branch that cursors move along.
    pub fn branch(&self) -> usize {
        self.branch
    }

    /// Every branch, by its number.
    pub fn branches(&self) -> Vec<Branch> {
        let index = &self.recording.index;
        let mut branches: Vec<Branch> = Vec::new();
        for checkpoint in &index.checkpoints {
            let id = checkpoint.branch;
            if id == branches.len() {
                let leaf = &index.checkpoints[index.leaves[id]];
                let parent = checkpoint.parent.map(|parent| &index.checkpoints[parent]);
                // The parent checkpoint may be older than the branch that was left, so the words name that branch.
                let words = checkpoint.edit.as_deref().unwrap_or_default();
                let (left, change) = words.split_once(' ').unwrap_or_default();
                branches.push(Branch {
                    id,
                    parent: parent.map(|parent| left.parse().ok().filter(|&left| left < id).unwrap_or(parent.branch)),
                    start: checkpoint.step,
                    end: if id == self.branch { self.end() } else { leaf.step },
                    change: change.to_owned(),
                    ending: leaf.ending.clone(),
                });
            }
        }
        branches
    }

    /// The words for the last change that was made to the machine from outside at a step, if any was.
    pub fn edit_at(&self, step: Step) -> Option<String> {
        let checkpoint = self.checkpoint(self.interval(step).place);
        let words = checkpoint.edit.as_deref().filter(|words| checkpoint.step == step && !words.is_empty())?;
        let parent = &self.recording.index.checkpoints[checkpoint.parent?];
        let forks = parent.branch != checkpoint.branch;
        Some(words.split_once(' ').filter(|_| forks).map_or(words, |(_, change)| change).to_owned())
    }

    /// Makes another branch the one that cursors move along. Each must then be sought again.
    pub fn switch(&mut self, branch: usize) -> Result<(), Error> {
        if branch >= self.recording.index.leaves.len() {
            return Err(Error::Refused(format!("there is no branch {branch}")));
        }
        self.close_interval()?;
        // Output that no cursor has reached must still get to the host if the first branch is taken up again.
        match (self.branch, branch) {
            (0, 0) => {}
            (0, _) => self.parked = self.recorder.take(),
            (_, 0) => self.recorder = self.parked.take(),
            _ => self.recorder = None,
        }
        (self.branch, self.path) = (branch, self.recording.index.path(branch));
        self.snapshots = Snapshots::default();
        self.epoch += 1;
        Ok(())
    }

    /// Starts a branch at a step, with the machine as `change` leaves it, and switches to it. `words` say what was
    /// changed. Whoever changes storage sets its marks.
    pub fn fork(
        &mut self,
        step: Step,
        words: &str,
        future: Future,
        change: impl FnOnce(&mut dyn Machine) -> Result<(), String>,
    ) -> Result<usize, Error> {
        self.close_interval()?;
        let step = step.min(self.end());
        let interval = self.interval(step);
        // A replay without snapshots leaves the marks of all that the interval has written so far.
        let mut cursor = self.cursor()?;
        self.restore(&mut cursor, interval.place)?;
        while cursor.step() < step {
            self.advance(&mut cursor, step, Watcher::Nothing)?;
        }
        change(cursor.machine_mut()).map_err(Error::Refused)?;
        cursor.machine_mut().monitor_mut().into_iter().for_each(|monitor| monitor.share_files(false));
        let inheritance = self.inherit(step, future, !cursor.machine().terminals().is_empty())?;
        let log = if step > interval.start { self.closed_log(interval.place)?.before(step) } else { Log::default() };
        let branch = self.recording.index.leaves.len();
        let edit = Some(format!("{} {words}", self.branch));
        let passage = Passage { parent: Some(self.path[interval.place]), branch, step, edit, log: &log };
        self.recording.checkpoint(&mut cursor.tracked, passage, &mut Vec::new())?;
        self.inheritances.insert(branch, inheritance);
        self.switch(branch).map(|()| branch)
    }

    /// Starts a branch at a step that reads `lines` in place of as many of the next ones, and switches to it. The later
    /// input stays as it was.
    pub fn fork_replacing_lines(&mut self, step: Step, words: &str, lines: Vec<Vec<u8>>) -> Result<usize, Error> {
        let branch = self.fork(step, words, Future::Same, |_| Ok(()))?;
        let Inheritance { lines: input, keys, .. } = self.inheritances.entry(branch).or_default();
        keys.replace(&lines, false);
        let replaced = input.iter().take(lines.len()).take_while(|it| matches!(it, Reply::Data(_))).count();
        let later = input.split_off(replaced);
        *input = lines.into_iter().map(|line| Reply::Data(Blob::new(line))).chain(later).collect();
        Ok(branch)
    }

    fn inherit(&mut self, step: Step, future: Future, has_terminals: bool) -> Result<Inheritance, Error> {
        let mut inheritance = Inheritance::default();
        self.logs(&(if has_terminals { 0 } else { step }..Step::MAX), |log| {
            for input in &log.inputs {
                if inheritance.keys.note(input, input.step >= step) || input.step < step {
                    continue;
                }
                match input.is_typed() {
                    true => inheritance.lines.push_back(input.reply.clone()),
                    false => inheritance.others.extend(as_unshared(&input.request, &input.reply)),
                }
            }
        })?;
        if let Some(unused) = self.inheritances.get(&self.branch) {
            inheritance.lines.extend(unused.lines.iter().cloned());
            inheritance.keys.extend(&unused.keys);
            inheritance.others.extend(unused.others.iter().cloned());
        }
        if let Future::Lines(lines) = future {
            inheritance.keys.replace(&lines, true);
            inheritance.lines = lines.into_iter().map(|line| Reply::Data(Blob::new(line))).collect();
        }
        Ok(inheritance)
    }

    /// Acts as the operator at a step. At the end of a history that can grow this is part of the run; anywhere else
    /// it starts a branch.
    pub fn operate(&mut self, step: Step, event: &Event, words: &str) -> Result<(), Error> {
        if step == self.end() && (self.live || self.branch != 0) {
            self.with_recorder(|recorder, recording, _| recorder.apply(recording, event, words))
        } else {
            self.fork(step, words, Future::Same, |machine| machine.apply(event)).map(drop)
        }
    }
}
