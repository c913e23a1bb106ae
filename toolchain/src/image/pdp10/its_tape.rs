//! ITS's DUMP and MAGDMP tapes, made from files as the repository PDP-10/its keeps them, and turned back into such files.
//!
//! There the file `DIR; NAME1 NAME2` is `dir/name1.name2`, in the "evacuate" packing.

use retrace_core::codes::sixbit;
use retrace_core::media::{Block, Tape, TextCode};
use retrace_core::pdp10::word::{HALF, WORD, from_frames, join, left, right, to_frames};
use retrace_core::{Blob, Word};

use super::{FORMATS, JRST, length};
use retrace_core::pdp10::packing::{evacuate, to_evacuate};

/// Why a tape cannot be made of too many files.
pub const TOO_LONG: &str = "the files do not fit on one tape, which holds about 45 MB";
const RECORD_WORDS: usize = 1024;
/// The length of the header of a dump. A file's is longer.
const VOLUME_WORDS: usize = 4;
/// Control-C, which fills the last word of a text.
const PADDING: u8 = 3;
const NO_DATE: Word = WORD;
/// The characters of ITS's names that a host's do not keep, each with what stands for it.
const STAND_INS: [(u8, u8); 4] = [(b'.', b'_'), (b'/', b'{'), (b'_', b'}'), (b' ', b'~')];
/// The program at the head of a MAGDMP tape, which loads the others.
const LOADER: &str = "magdmp.bin";

/// A file, by its names on the host.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    /// The folder that holds it, which is its directory.
    pub folder: String,
    /// Its two names, with a dot between them.
    pub name: String,
    /// What it holds.
    pub content: Content,
}

/// What a [`File`] holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    /// Words in the "evacuate" packing.
    Bytes(Vec<u8>),
    /// The file to which it is a link, as `dir/name1.name2`.
    Link(String),
}

/// A name as ITS has it: its first six characters.
fn its_name(name: &str) -> Result<Word, String> {
    let character = |host: u8| STAND_INS.iter().find(|pair| pair.1 == host).map_or(host, |pair| pair.0);
    let characters: Vec<u8> = name.bytes().map(character).collect();
    match sixbit::pack(&characters).first() {
        Some(&word) if characters.iter().all(|&it| sixbit::encode(it).is_some()) => Ok(word),
        _ => Err(format!("`{name}` is not a name that ITS can have")),
    }
}

/// The reverse of [`its_name`]. It has no dot or slash, so it cannot lead out of a folder.
fn host_name(word: Word) -> String {
    let character =
        |&its: &u8| STAND_INS.iter().find(|pair| pair.0 == its).map_or(its.to_ascii_lowercase(), |pair| pair.1);
    let characters = sixbit::unpack(word);
    characters[..characters.trim_ascii_end().len().max(1)].iter().map(character).map(char::from).collect()
}

/// A file's directory and two names.
fn its_names(folder: &str, name: &str) -> Result<[Word; 3], String> {
    let (first, second) = name.split_once('.').ok_or("an ITS file has two names, as in `hello.mid`")?;
    Ok([its_name(folder)?, its_name(first)?, its_name(second)?])
}

impl File {
    fn blame(&self, cause: &str) -> String {
        format!("{}/{}: {cause}", self.folder, self.name)
    }

    fn words(&self) -> Result<Vec<Word>, String> {
        let words = match &self.content {
            Content::Bytes(bytes) => {
                evacuate(bytes, PADDING).ok_or_else(|| "it is neither ASCII text nor in ITS's packing".to_owned())
            }
            Content::Link(target) => {
                let mut parts = target.rsplit('/');
                let (name, folder) = (parts.next().unwrap_or_default(), parts.next().unwrap_or(&self.folder));
                its_names(folder, name).map(|[directory, first, second]| vec![first, second, directory])
            }
        };
        words.map_err(|cause| self.blame(&cause))
    }
}

/// A tape that is being made.
struct Writer(Tape);

impl Writer {
    fn new() -> Result<Self, String> {
        Ok(Self(Tape::from_image(&Blob::default(), Some("simh"), true, TextCode::EBCDIC)?))
    }

    /// Writes words as records of at most `longest`, and then a tape mark.
    fn file(&mut self, words: &[Word], longest: usize) -> Result<(), String> {
        let records =
            words.chunks(longest).map(|words| Block::Record(words.iter().copied().flat_map(to_frames).collect()));
        let written = records.chain([Block::Mark]).try_for_each(|block| self.0.write(&block));
        written.ok_or_else(|| TOO_LONG.to_owned())
    }

    fn finish(mut self) -> Result<Vec<u8>, String> {
        self.file(&[], 1)?;
        Ok(self.0.take_changed_image(TextCode::EBCDIC).unwrap_or_default().to_vec())
    }
}

/// A header's first word, which counts its words.
fn counted(words: &[Word]) -> Vec<Word> {
    [&[join(HALF - words.len() as u32, 0)], words].concat()
}

/// The SIMH image of a DUMP tape that holds these files.
pub fn write_dump(files: &[File]) -> Result<Vec<u8>, String> {
    let (mut tape, mut named) = (Writer::new()?, std::collections::HashMap::new());
    // Reel 0 of tape 1, with a date, and neither a full dump nor an incremental one.
    let mut words = counted(&[join(1, 0), its_name("700101")?, 0]);
    for file in files {
        let names = its_names(&file.folder, &file.name).map_err(|cause| file.blame(&cause))?;
        if let Some(File { folder, name, .. }) = named.insert(names, file) {
            return Err(
                file.blame(&format!("ITS keeps six characters of a name, so it is the same as {folder}/{name}"))
            );
        }
        let is_link = matches!(file.content, Content::Link(_));
        words.extend(counted(&[names[0], names[1], names[2], join(is_link.into(), 0), NO_DATE, NO_DATE]));
        words.extend(file.words()?);
        tape.file(&std::mem::take(&mut words), RECORD_WORDS)?;
    }
    if files.is_empty() {
        tape.file(&words, RECORD_WORDS)?;
    }
    tape.finish()
}

/// The files on the SIMH image of a DUMP tape. One that no tape mark ends is not whole, and is left out.
pub fn read_dump(image: &Blob) -> Result<Vec<File>, String> {
    let mut tape = Tape::from_image(image, Some("simh"), false, TextCode::EBCDIC)?;
    let (mut files, mut words) = (Vec::new(), Vec::new());
    while let Some(block) = tape.read() {
        if let Block::Record(frames) = block {
            words.extend(frames.chunks_exact(5).map(from_frames));
            continue;
        }
        let mut rest = &words[..];
        let mut header = || rest.split_off(..length(*rest.first()?)?);
        // Each dump that is added to a tape starts with a header of its own.
        let header = match header() {
            Some(volume) if volume.len() == VOLUME_WORDS => header(),
            header => header,
        };
        match header {
            None if rest.is_empty() => {}
            Some(&[_, directory, first, second, kind, ..]) => {
                let content = match (left(kind) != 0, rest) {
                    (true, &[first, second, directory, ..]) => {
                        Content::Link(format!("{}/{}.{}", host_name(directory), host_name(first), host_name(second)))
                    }
                    _ => Content::Bytes(to_evacuate(rest, PADDING)),
                };
                let name = format!("{}.{}", host_name(first), host_name(second));
                files.push(File { folder: host_name(directory), name, content });
            }
            _ => return Err(format!("file {} of the tape does not have the header that DUMP writes", files.len() + 1)),
        }
        words.clear();
    }
    Ok(files)
}

/// The one block that READ IN must load to start a program, behind its pointer. A jump to the start ends it.
fn read_in_record(words: &[Word]) -> Option<Vec<Word>> {
    let (segments, start) = FORMATS[0].read(words).ok()?;
    let first = segments.iter().map(|segment| segment.address).min()?;
    let end = segments.iter().map(|segment| segment.address as usize + segment.cells.len()).max()?;
    let mut block = vec![0; end - first as usize];
    for segment in segments {
        block[(segment.address - first) as usize..][..segment.cells.len()].copy_from_slice(&segment.cells);
    }
    let pointer = join(HALF.checked_sub(block.len() as u32)?, first.wrapping_sub(1));
    Some([&[pointer], &block[..], &[join(JRST, right(words[start]))]].concat())
}

/// The SIMH image of a tape that READ IN starts `magdmp.bin` from, with the other SBLK files for that to load.
pub fn write_magdmp(files: &[File]) -> Result<Vec<u8>, String> {
    let loader = files.iter().find(|file| file.name == LOADER).ok_or(format!("there is no file {LOADER}"))?;
    let record = read_in_record(&loader.words()?).ok_or_else(|| loader.blame("it is not an SBLK file"))?;
    let mut tape = Writer::new()?;
    tape.file(&record, record.len())?;
    for file in files.iter().filter(|file| file.name != LOADER) {
        let Some(words) = file.words().ok().filter(|words| FORMATS[0].read(words).is_ok()) else { continue };
        let [_, first, second] = its_names("_", &file.name).map_err(|cause| file.blame(&cause))?;
        // The third word is the version, in the right half.
        tape.file(&[first, second, its_name("~~~001")?], RECORD_WORDS)?;
        tape.file(&words, RECORD_WORDS)?;
    }
    tape.finish()
}
