//! Disks and drums.
//!
//! A disk's contents are no part of the machine. A device asks for each block that it reads, and puts out each block that
//! it writes; the recorder logs both, and answers a read with the last write if there was one. So saving and restoring a
//! machine costs nothing for its disks, and a replay needs no image.
//!
//! A block is a stretch of the image's bytes, such as a sector or a track. A device must always cut an image into the
//! same blocks, since a block is known by its offset alone.
//!
//! A unit whose [`medium_kind`](crate::Machine::medium_kind) is [`Disk`](crate::MediumKind::Disk) is given an
//! [`Event::Mount`](crate::Event::Mount) with an empty image, which says that it has a pack. The guest can always write.

use super::{parse_path, path};
use crate::{Blob, Change, Output, Reply, Request, State, StateError, StateReader};

/// The most bytes in a block.
pub const LONGEST_BLOCK: usize = 1 << 16;

const BLOCK: &str = "block";

/// What the file of a disk or a drum looks like.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImageFormat {
    /// The bytes with which every image of this model starts. A blank image is these and then zeros.
    pub header: Vec<u8>,
    /// The size of a whole image in bytes, with its header. A shorter file is taken to go on with zeros.
    pub size: u64,
}

/// A device's request for a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockRead<'a> {
    /// The unit's name.
    pub unit: &'a str,
    /// Where in the image the block starts.
    pub offset: u64,
    /// Its length, at most [`LONGEST_BLOCK`].
    pub length: usize,
}

impl<'a> BlockRead<'a> {
    /// The one that a request carries, if it does.
    pub fn decode(request: &'a Request) -> Option<Self> {
        let Request::Bytes(path) = request else { return None };
        let (unit, [offset, length]) = parse_path(path, BLOCK)?;
        (length <= LONGEST_BLOCK as u64).then_some(Self { unit, offset, length: length as usize })
    }

    /// The request for `length` bytes at an offset of a unit's image.
    pub fn encode(unit: &str, offset: u64, length: usize) -> Request {
        Request::Bytes(path(unit, BLOCK, &[offset, length as u64]))
    }
}

/// A block that a device has written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockWrite<'a> {
    /// The unit's name.
    pub unit: &'a str,
    /// Where in the image the block starts.
    pub offset: u64,
    /// The whole block.
    pub bytes: &'a Blob,
}

impl<'a> BlockWrite<'a> {
    /// The one that an output carries, if it does.
    pub fn decode(output: &'a Output) -> Option<Self> {
        let Output::Commit(changes) = output else { return None };
        let [Change::Bytes(path, bytes)] = &changes[..] else { return None };
        parse_path(path, BLOCK).map(|(unit, [offset])| Self { unit, offset, bytes })
    }

    /// The output that writes a block at an offset of a unit's image.
    pub fn encode(unit: &str, offset: u64, bytes: Blob) -> Output {
        Output::Commit(vec![Change::Bytes(path(unit, BLOCK, &[offset]), bytes)])
    }
}

/// The one block of a unit that its device has at hand.
///
/// The device calls [`fetch`](Self::fetch), and stalls if that gives nothing. Before the next step the machine stops with
/// the [`request`](Self::request), and passes the reply to [`supply`](Self::supply). The device then tries again at a later
/// time of the virtual clock, because a reply itself may change neither storage nor registers.
#[derive(Clone, Debug, Default)]
pub(crate) struct BlockBuffer {
    /// The offset and length of the block that must be asked for.
    wanted: Option<(u64, usize)>,
    held: Option<(u64, Blob)>,
}

impl BlockBuffer {
    /// The block at an offset, of exactly this length, if it is at hand. If not, it becomes the one to ask for.
    pub fn fetch(&mut self, offset: u64, length: usize) -> Option<&Blob> {
        let block = self.held.as_ref().filter(|(at, block)| *at == offset && block.len() == length);
        self.wanted = block.is_none().then_some((offset, length));
        block.map(|(_, block)| block)
    }

    /// Whether a block must be asked for before the next step.
    pub fn is_waiting(&self) -> bool {
        self.wanted.is_some()
    }

    /// The request for that block.
    pub fn request(&self, unit: &str) -> Option<Request> {
        self.wanted.map(|(offset, length)| BlockRead::encode(unit, offset, length))
    }

    /// Takes the answer. Whatever it lacks is zeros.
    pub fn supply(&mut self, reply: Reply) {
        let Some((offset, length)) = self.wanted.take() else { return };
        let block = match reply {
            Reply::Data(block) if block.len() == length => block,
            Reply::Data(block) => {
                Blob::new(Vec::from_iter(block.iter().copied().chain(std::iter::repeat(0)).take(length)))
            }
            Reply::Nothing | Reply::End => Blob::new(vec![0; length]),
        };
        self.held = Some((offset, block));
    }

    /// Writes a whole block, which stays at hand, and returns the output that the machine must yield.
    pub fn write(&mut self, unit: &str, offset: u64, bytes: &[u8]) -> Output {
        let block = Blob::new(bytes);
        self.held = Some((offset, block.clone()));
        BlockWrite::encode(unit, offset, block)
    }

    pub fn save(&self, state: &mut State) {
        state.put_option(self.wanted, |(offset, length), state| {
            state.put(offset);
            state.put_size(length);
        });
        state.put_option(self.held.as_ref(), |(offset, block), state| {
            state.put(*offset);
            state.put_blob(block);
        });
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self {
            wanted: reader.option(|reader| Ok((reader.get()?, reader.at_most(LONGEST_BLOCK as u64)?)))?,
            held: reader.option(|reader| Ok((reader.get()?, reader.blob()?)))?,
        })
    }
}
