//! Running ahead on a throwaway copy, to see what a program is about to do.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use retrace_core::peripherals::{BlockRead, TerminalPoll};
use retrace_core::{Blob, Output, Reply, Request};

use crate::pages::PAGE;
use crate::tracked::Tracked;
use crate::{Error, Host, HostError, Subject, Timeline};

/// Reads files and the clock through the real run's host. It takes nothing from its keyboard, and gives it no output.
struct DryRunHost {
    host: Arc<Mutex<Option<Box<dyn Host>>>>,
    lines: VecDeque<Reply>,
}

impl Host for DryRunHost {
    fn answer(&mut self, request: &Request) -> Result<Option<Reply>, HostError> {
        match (request, &mut *self.host.lock().unwrap_or_else(PoisonError::into_inner)) {
            (Request::Line | Request::Poll, _) => Ok(self.lines.pop_front()),
            _ if TerminalPoll::decode(request).is_some() || BlockRead::decode(request).is_some() => Ok(None),
            (_, Some(host)) => host.peek(request),
            (_, None) => Ok(None),
        }
    }

    fn output(&mut self, _: &Output) -> Result<(), HostError> {
        Ok(())
    }

    fn now(&self) -> Duration {
        Duration::ZERO
    }
}

impl Timeline {
    /// Gives `work` a throwaway timeline whose step 0 is the end of this one. Its program reads the same files, takes
    /// `lines` as its input and then waits, and changes nothing.
    pub fn dry_run<T>(&mut self, lines: Vec<Vec<u8>>, work: impl FnOnce(Self) -> T) -> Result<T, Error> {
        let mut cursor = self.cursor()?;
        self.seek(&mut cursor, self.end())?;
        let mut copy = Tracked::zeroed(self.setup())?;
        let words = PAGE / copy.bytes_per_word();
        let (bytes, marks) = copy.machine.storage_mut().parts_mut();
        let pages = bytes.chunks_mut(PAGE).zip(marks.chunks_mut(words));
        for ((page, marks), original) in pages.zip(cursor.machine().storage().bytes().chunks(PAGE)) {
            if page != original {
                page.copy_from_slice(original);
                marks.fill(1);
            }
        }
        copy.machine.restore(&cursor.machine().save()).map_err(|error| Error::Refused(error.to_string()))?;
        copy.machine.monitor_mut().into_iter().for_each(|monitor| monitor.share_files(false));

        let store = self.recording.archive.scratch().map_err(|error| self.recording.archive.failed(error))?;
        let description = self.description()?;
        let inherited = self.inheritances.get(&self.branch).into_iter().flat_map(|it| it.lines.iter().cloned());
        let lines = inherited.chain(lines.into_iter().map(|line| Reply::Data(Blob::new(line)))).collect();
        let host = Arc::new(Mutex::new(self.host.take()));
        let subject = Subject { program: self.program(), description: &description };
        let reader = Box::new(DryRunHost { host: host.clone(), lines });
        let timeline = Self::record_in("the dry run", store, copy.machine, subject, reader);
        let result = timeline.map(|mut timeline| {
            timeline.set_control(self.control.clone());
            work(timeline)
        });
        self.host = host.lock().unwrap_or_else(PoisonError::into_inner).take();
        result
    }
}
