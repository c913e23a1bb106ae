//! Streams of records, which reach the host as lines of text if they can, and otherwise as they are.

use super::documents::NamedText;
use super::files::Entry;
use super::spool::Spool;
use super::streams::Open;
use super::{Monitor, Refusal, Stream};
use crate::s360::records_unit;
use crate::{Blob, State, StateError, StateReader};

/// What has been written to a unit, in both forms.
#[derive(Clone, Debug, Default)]
pub(super) struct Records {
    unit: String,
    lines: Spool,
    bytes: Spool,
    /// Whether the lines will not do.
    is_binary: bool,
}

impl Records {
    pub fn held(&self) -> usize {
        self.lines.len() + self.bytes.len()
    }

    pub fn save(&self, state: &mut State) {
        state.put_bytes(&self.unit);
        self.lines.save(state);
        self.bytes.save(state);
        state.put(self.is_binary);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let (unit, lines, bytes) = (reader.string()?, Spool::restore(reader)?, Spool::restore(reader)?);
        Ok(Self { unit, lines, bytes, is_binary: reader.flag()? })
    }
}

impl Monitor {
    /// The bytes behind a unit, if they are not lines of text.
    fn binary_records(&self, unit: &str) -> Option<NamedText> {
        self.provided.get(&records_unit(unit)).cloned()
    }

    /// The host's name for the file behind a unit.
    pub(crate) fn file_name(&self, unit: &str) -> String {
        self.files.display_name(&[unit.to_ascii_lowercase()])
    }

    /// Opens a unit for [`read_bytes`](Self::read_bytes), if it holds records that are not lines of text.
    pub(crate) fn open_binary_records(&mut self, unit: &str) -> Result<Option<Stream>, Refusal> {
        let Some(source) = self.binary_records(unit) else { return Ok(None) };
        self.reserve(source.text.len())?;
        self.streams.add(Open::Reader { source, position: 0 })
    }

    /// The next bytes of a stream, which are fewer than were asked for only at its end.
    pub(crate) fn read_bytes(&mut self, stream: Stream, count: usize) -> Result<Vec<u8>, Refusal> {
        let (source, position) = self.streams.reader(stream)?;
        let rest = &source.text[*position..];
        let bytes = rest[..count.min(rest.len())].to_vec();
        *position += bytes.len();
        Ok(bytes)
    }

    /// Opens a unit for [`write_record`](Self::write_record), if it is a file or a scratch data set. One that is text
    /// and is to be extended stays text, and is not opened.
    pub(crate) fn open_records(&mut self, unit: &str, append: bool) -> Result<Option<Stream>, Refusal> {
        let (unit, old) = (unit.to_ascii_lowercase(), self.binary_records(unit));
        let is_file = self.files.is_attached(&unit);
        if old.is_none() && (append || !is_file || super::access::PRINTING_UNITS.contains(&unit.as_str())) {
            return Ok(None);
        }
        let mut records = Records { unit, is_binary: append || !is_file, ..Records::default() };
        records.bytes.push(old.as_ref().filter(|_| append).map_or(&[][..], |old| &old.text[..]));
        self.reserve(records.held())?;
        self.streams.add(Open::Records(records))
    }

    /// Writes a record to any stream. `is_binary` says that the line does not hold all of it.
    pub(crate) fn write_record(
        &mut self,
        stream: Stream,
        line: &[u8],
        bytes: &[u8],
        is_binary: bool,
    ) -> Result<(), Refusal> {
        let Some(Open::Records(records)) = self.streams.get(stream) else { return self.write(stream, line) };
        records.is_binary |= is_binary;
        records.lines.push(if records.is_binary { &[] } else { line });
        records.bytes.push(bytes);
        self.reserve(0)
    }

    pub(super) fn close_records(&mut self, Records { unit, lines, bytes, is_binary }: Records) -> Result<(), Refusal> {
        let content = Blob::new(if is_binary { bytes.to_vec() } else { lines.to_vec() });
        self.reserve(content.len())?;
        if is_binary {
            let name = Some(self.file_name(&unit)).filter(|name| !name.is_empty()).unwrap_or_else(|| unit.clone());
            self.provided.insert(records_unit(&unit), NamedText { name, text: content.clone() });
        } else {
            self.provided.remove(&records_unit(&unit));
        }
        if !self.files.is_attached(&unit) {
            return Ok(());
        }
        self.files.change(vec![unit], if is_binary { Entry::Bytes(content) } else { Entry::Text(content) })
    }
}
