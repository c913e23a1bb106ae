//! What went into a machine and came out of it during one interval.

use std::ops::Range;

use retrace_core::peripherals::{BlockRead, TerminalPoll};
use retrace_core::{Blob, Reply, Request, Step};

use crate::Error;
use crate::archive::schema::{self, ContentId, EMPTY};
use crate::archive::{Archive, Part, Schema};
use crate::blocks::{BlockAccess, Bytes};

/// A longer reply is a content of its own, since the machine's state will name it too.
const LONGEST_SHORT_REPLY: usize = 256;
const INVALID: &str = "a log of input and output is not valid";

/// Whether the machine has other work while it asks this. Replay takes the answer to be [`Reply::Nothing`] unless the
/// log has another, so that an idle keyboard adds nothing to the file.
pub(crate) fn is_poll(request: &Request) -> bool {
    *request == Request::Poll || TerminalPoll::decode(request).is_some()
}

/// Text that a step put out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Printed<'a> {
    /// The first step at which it can be seen; the instruction before printed it.
    pub step: Step,
    /// The unit's name.
    pub unit: &'a str,
    /// The characters, in ISO 8859-1.
    pub text: &'a [u8],
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Input {
    pub step: Step,
    pub request: Request,
    pub reply: Reply,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Output {
    step: Step,
    unit: usize,
    text: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    pub inputs: Vec<Input>,
    units: Vec<String>,
    outputs: Vec<Output>,
    text: Vec<u8>,
    /// The blocks that were written on disks.
    pub writes: Vec<BlockAccess>,
}

impl Log {
    pub fn is_empty(&self) -> bool {
        self.inputs.is_empty() && self.outputs.is_empty() && self.writes.is_empty()
    }

    /// Whether two logs have the same inputs and text. Blocks that were written are numbered apart in each file.
    pub fn agrees_with(&self, other: &Self) -> bool {
        (&self.inputs, &self.units, &self.outputs, &self.text)
            == (&other.inputs, &other.units, &other.outputs, &other.text)
    }

    /// The blocks that were read and written, in order.
    pub fn blocks(&self) -> Vec<BlockAccess> {
        let reads = self.inputs.iter().filter_map(|input| {
            let Reply::Data(block) = &input.reply else { return None };
            Some(BlockAccess::of_read(input.step, BlockRead::decode(&input.request)?, Bytes::Held(block.clone())))
        });
        in_order(self.writes.clone(), reads)
    }

    /// As [`blocks`](Self::blocks), for a stored log, none of whose blocks is loaded.
    pub fn load_blocks(id: ContentId, archive: &mut Archive) -> Result<Vec<BlockAccess>, Error> {
        let Some((log, writes)) = unpack(id, archive)? else { return Ok(Vec::new()) };
        let reads = log.inputs.into_iter().filter_map(|input| {
            let bytes = match input.reply {
                schema::Reply::Long(id) => Bytes::Stored(id),
                schema::Reply::Short(bytes) => Bytes::Held(Blob::new(bytes)),
                _ => return None,
            };
            let schema::Request::Bytes(path) = input.request else { return None };
            Some(BlockAccess::of_read(input.step, BlockRead::decode(&Request::Bytes(path))?, bytes))
        });
        Ok(in_order(writes, reads))
    }

    pub fn print(&mut self, Printed { step, unit, text }: Printed<'_>) {
        let unit = self.units.iter().position(|known| known == unit).unwrap_or_else(|| {
            self.units.push(unit.to_owned());
            self.units.len() - 1
        });
        self.outputs.push(Output { step, unit, text: self.text.len()..self.text.len() + text.len() });
        self.text.extend_from_slice(text);
    }

    /// The output that can first be seen at these steps.
    pub fn printed(&self, steps: Range<Step>) -> impl Iterator<Item = Printed<'_>> {
        let first = self.outputs.partition_point(|output| output.step < steps.start);
        self.outputs[first..].iter().take_while(move |output| output.step < steps.end).map(|output| Printed {
            step: output.step,
            unit: &self.units[output.unit],
            text: &self.text[output.text.clone()],
        })
    }

    /// The part of the log that leads to the state at a step.
    pub fn before(&self, step: Step) -> Self {
        let inputs = self.inputs.iter().filter(|input| input.step < step).cloned().collect();
        let writes = self.writes.iter().filter(|write| write.step <= step).cloned().collect();
        let mut log = Self { inputs, writes, ..Self::default() };
        self.printed(0..step + 1).for_each(|printed| log.print(printed));
        log
    }

    /// Roughly the bytes that it takes in memory.
    pub fn size(&self) -> usize {
        self.text.len()
            + self.outputs.len() * size_of::<Output>()
            + (self.inputs.len() + self.writes.len()) * LONGEST_SHORT_REPLY
    }

    /// Stores the log of an interval that began at `start`.
    pub fn store(&self, start: Step, archive: &mut Archive) -> Result<ContentId, Error> {
        if self.is_empty() {
            return Ok(EMPTY);
        }
        let mut last = start;
        let outputs = self.outputs.iter().map(|output| schema::Output {
            after: (output.step - std::mem::replace(&mut last, output.step)) as u32,
            unit: output.unit as u32,
            length: output.text.len() as u32,
        });
        let mut long = archive.store_blobs(self.inputs.iter().filter_map(Input::long_reply))?.into_iter();
        let log = schema::Log {
            inputs: self.inputs.iter().map(|input| input.archived(&mut long)).collect(),
            units: self.units.clone(),
            outputs: outputs.collect(),
            text: self.text.clone(),
        };
        let writes = self.writes.iter().map(|write| {
            let content = match &write.bytes {
                Bytes::Stored(id) => *id,
                Bytes::Held(block) => archive.store_hashed(Part::BLOCK, block, block.hash(), 1)?,
            };
            let (offset, length) = (write.place.start, (write.place.end - write.place.start) as u32);
            Ok(schema::BlockWrite { step: write.step, unit: write.unit.clone(), offset, length, content })
        });
        let writes = writes.collect::<Result<Vec<_>, Error>>()?;
        // No machine that version 1 can name has a disk.
        let bytes = if archive.version == 1 { log.to_bytes() } else { schema::Log2 { log, writes }.to_bytes() };
        archive.store(Part::LOG, &bytes.ok_or_else(|| Error::Refused(Part::LOG.excess()))?)
    }

    /// The reverse of [`store`](Self::store), trusting nothing.
    pub fn load(id: ContentId, start: Step, archive: &mut Archive) -> Result<Self, Error> {
        let Some((log, writes)) = unpack(id, archive)? else { return Ok(Self::default()) };
        let (mut step, mut end) = (start, 0);
        let mut outputs = Vec::with_capacity(log.outputs.len());
        for schema::Output { after, unit, length } in log.outputs {
            let text = end..end + length as usize;
            if unit as usize >= log.units.len() || text.end > log.text.len() {
                return Err(archive.invalid(id, INVALID));
            }
            (step, end) = (step + Step::from(after), text.end);
            outputs.push(Output { step, unit: unit as usize, text });
        }
        let long = log.inputs.iter().filter_map(|input| match input.reply {
            schema::Reply::Long(id) => Some(id),
            _ => None,
        });
        let mut long = archive.load_blobs(long)?.into_iter();
        let inputs = log.inputs.into_iter().map(|input| Input::from_archived(input, &mut long)).collect();
        Ok(Self { inputs, units: log.units, outputs, text: log.text, writes })
    }
}

/// A stored log of either version, with the blocks that it wrote, unless it is empty.
fn unpack(id: ContentId, archive: &mut Archive) -> Result<Option<(schema::Log, Vec<BlockAccess>)>, Error> {
    if id == EMPTY {
        return Ok(None);
    }
    let bytes = archive.unpack(Part::LOG, id)?;
    let stored = match archive.version {
        1 => schema::Log::from_bytes(&bytes).map(|log| schema::Log2 { log, writes: Vec::new() }),
        _ => schema::Log2::from_bytes(&bytes),
    };
    let schema::Log2 { log, writes } = stored.ok_or_else(|| archive.invalid(id, INVALID))?;
    let writes = writes.into_iter().map(|schema::BlockWrite { step, unit, offset, length, content }| {
        let place = offset..offset.saturating_add(length.into());
        BlockAccess { step, unit, place, is_write: true, bytes: Bytes::Stored(content) }
    });
    Ok(Some((log, writes.collect())))
}

/// A write at a step comes before a read there.
fn in_order(mut writes: Vec<BlockAccess>, reads: impl Iterator<Item = BlockAccess>) -> Vec<BlockAccess> {
    writes.extend(reads);
    writes.sort_by_key(|access| access.step);
    writes
}

impl Input {
    /// Whether it came from standard input.
    pub fn is_typed(&self) -> bool {
        matches!(self.request, Request::Line | Request::Poll)
    }

    fn long_reply(&self) -> Option<&Blob> {
        match &self.reply {
            Reply::Data(blob) if blob.len() > LONGEST_SHORT_REPLY => Some(blob),
            _ => None,
        }
    }

    /// `long` gives the ids of the long replies in turn.
    fn archived(&self, long: &mut impl Iterator<Item = ContentId>) -> schema::Input {
        let request = match self.request.clone() {
            Request::Line => schema::Request::Line,
            Request::Poll => schema::Request::Poll,
            Request::Text(path) => schema::Request::Text(path),
            Request::Bytes(path) => schema::Request::Bytes(path),
            Request::Folder(path) => schema::Request::Folder(path),
            Request::Clock => schema::Request::Clock,
        };
        let reply = match &self.reply {
            Reply::Data(blob) if blob.len() <= LONGEST_SHORT_REPLY => schema::Reply::Short(blob.to_vec()),
            Reply::Data(_) => schema::Reply::Long(long.next().unwrap_or(EMPTY)),
            Reply::Nothing => schema::Reply::Nothing,
            Reply::End => schema::Reply::End,
        };
        schema::Input { step: self.step, request, reply }
    }

    /// `long` gives the long replies in turn.
    fn from_archived(input: schema::Input, long: &mut impl Iterator<Item = Blob>) -> Self {
        let request = match input.request {
            schema::Request::Line => Request::Line,
            schema::Request::Poll => Request::Poll,
            schema::Request::Text(path) => Request::Text(path),
            schema::Request::Bytes(path) => Request::Bytes(path),
            schema::Request::Folder(path) => Request::Folder(path),
            schema::Request::Clock => Request::Clock,
        };
        let reply = match input.reply {
            schema::Reply::Short(bytes) => Reply::Data(Blob::new(bytes)),
            schema::Reply::Long(_) => Reply::Data(long.next().unwrap_or_default()),
            schema::Reply::Nothing => Reply::Nothing,
            schema::Reply::End => Reply::End,
        };
        Self { step: input.step, request, reply }
    }
}
