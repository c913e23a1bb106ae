//! Running a program again from what it was told, in order to learn the calls that led to its failure.

use std::collections::VecDeque;

use retrace_core::{Machine, Output, Reply, Request, State, Storage};
use retrace_snapshot::{Host, HostError, Subject, Timeline};
use retrace_toolchain::debug::DebugInfo;

/// Bytes of input that are kept. A run that reads more is not run again.
const MOST_INPUT: usize = 64 << 20;
/// The words of storage that are kept or left out together.
const BLOCK: usize = 1024;

/// A machine as it was loaded, and the replies that it has had since.
pub struct Rerun {
    state: State,
    /// The blocks of storage that were loaded, each with its number. Most of a 360's 16 MB is never touched.
    loaded: Vec<(usize, Box<[u8]>)>,
    replies: Replies,
    size: usize,
}

impl Rerun {
    pub fn new(machine: &dyn Machine) -> Self {
        let (storage, bytes) = (machine.storage(), BLOCK * Storage::bytes_per_word(machine.setup().kind));
        let blocks = storage.marks().chunks(BLOCK).zip(storage.bytes().chunks(bytes)).enumerate();
        let loaded = blocks.filter(|(_, (marks, _))| **marks != [0; BLOCK][..marks.len()]);
        let loaded = loaded.map(|(number, (_, bytes))| (number, bytes.into())).collect();
        Self { state: machine.save(), loaded, replies: Replies::default(), size: 0 }
    }

    /// Keeps a reply, or gives up if there have been too many.
    pub fn with(mut self, reply: &Reply) -> Option<Self> {
        self.size += size_of::<Reply>() + if let Reply::Data(data) = reply { data.len() } else { 0 };
        self.replies.0.push_back(reply.clone());
        (self.size <= MOST_INPUT).then_some(self)
    }

    /// A live timeline of the same run, which touches nothing outside itself. `machine` is used up for it.
    pub fn timeline(self, mut machine: Box<dyn Machine>, debug: &DebugInfo) -> Option<Timeline> {
        machine.restore(&self.state).ok()?;
        let (kind, size) = (machine.setup().kind, machine.storage().size());
        *machine.storage_mut() = Storage::new(kind, size);
        let ((bytes, marks), width) = (machine.storage_mut().parts_mut(), Storage::bytes_per_word(kind));
        for (number, block) in self.loaded {
            bytes[number * BLOCK * width..][..block.len()].copy_from_slice(&block);
            marks[number * BLOCK..][..block.len() / width].fill(1);
        }
        let description = retrace_debugger::description::encode(debug).ok()?;
        let subject = Subject { program: "", description: &description };
        Timeline::record_temporarily(machine, subject, Box::new(self.replies)).ok()
    }
}

#[derive(Default)]
struct Replies(VecDeque<Reply>);

impl Host for Replies {
    fn answer(&mut self, _: &Request) -> Result<Option<Reply>, HostError> {
        Ok(self.0.pop_front())
    }

    fn output(&mut self, _: &Output) -> Result<(), HostError> {
        Ok(())
    }
}
