//! Which line of which text a guest has just read, for a debugger to show.

use super::Monitor;
use super::streams::Stream;

/// How far each stream had been read at some moment.
#[derive(Clone, Debug)]
pub struct ReadPositions(Vec<(Stream, usize)>);

/// A line that a guest read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LineRead {
    /// The name of the file, item or unit.
    pub source: String,
    /// Counted from 1.
    pub number: u32,
    /// The whole line, of which the guest may have read only a part.
    pub text: Vec<u8>,
}

impl Monitor {
    /// How far each open stream has been read.
    pub fn read_positions(&self) -> ReadPositions {
        let files = self.streams.readers().map(|(stream, _, position)| (stream, position));
        ReadPositions(files.chain([(Stream::INPUT, self.input.offset() as usize)]).collect())
    }

    /// The first line of which anything has been read since an earlier moment.
    pub fn line_read_since(&self, earlier: &ReadPositions) -> Option<LineRead> {
        let start = |stream| earlier.0.iter().find(|(known, _)| *known == stream).map_or(0, |&(_, position)| position);
        if let Some((stream, source, _)) = self.streams.readers().find(|&(stream, _, now)| now > start(stream)) {
            return line_at(&source.name, &source.text, start(stream));
        }
        let input = (self.input.offset() as usize > start(Stream::INPUT)).then(|| self.input.document())?;
        line_at(input.name, &input.text, start(Stream::INPUT))
    }
}

fn line_at(source: &str, text: &[u8], position: usize) -> Option<LineRead> {
    let mut end = 0;
    let (number, line) = (1..).zip(text.split_inclusive(|&byte| byte == b'\n')).find(|(_, line)| {
        end += line.len();
        end > position
    })?;
    Some(LineRead { source: source.to_owned(), number, text: line.to_vec() })
}
