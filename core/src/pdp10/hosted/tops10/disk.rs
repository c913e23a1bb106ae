//! Files by name: LOOKUP, ENTER and RENAME, and how files are fetched from the host and stored there.

use super::devices::{Unit, area_of, structure_of};
use super::state::{BLOCK, OpenFile};
use super::transfer::{AT_END, KEEP_INPUT, KEEP_OUTPUT};
use super::words::{MAX_WORDS, Words};
use super::{Attempt, Job, SYSTEM_AREA, Unfinished, User, answer, load, sixbit_name, sixbit_word};
use crate::codes::ascii;
use crate::monitor::Refusal;
use crate::pdp10::packing;
use crate::pdp10::paper::Paper;
use crate::pdp10::word::{join, left, right};
use crate::{Address, Blob, Word};

// The error codes of these calls, and of RUN and GETSEG.
pub(super) const NOT_FOUND: u32 = 0;
pub(super) const ALREADY_EXISTS: u32 = 4;
pub(super) const WRONG_SEQUENCE: u32 = 5;
pub(super) const NO_SUCH_DEVICE: u32 = 0o13;

/// Every file is said to have protection 055.
const PROTECTION: Word = 0o055 << 27;

/// Success, or an error code.
pub(super) type Outcome = Result<(), u32>;

/// The argument of LOOKUP, ENTER or RENAME: four words, or an extended block that starts with its length.
pub(super) struct NameBlock {
    address: Address,
    /// The number of words after the first, if it is extended.
    extended: Option<u32>,
    stem: Word,
    extension: u32,
    area: Word,
}

impl NameBlock {
    pub fn read(user: User<'_, '_>, address: Address) -> Result<Self, Refusal> {
        let first = load(user, address)?;
        let extended = Some(right(first) & 0o377).filter(|&length| left(first) == 0 && length >= 3);
        let (name, area) = if extended.is_some() { (address + 2, address + 1) } else { (address, address + 3) };
        let (stem, extension) = (load(user, name)?, left(load(user, name + 1)?));
        Ok(Self { address, extended, stem, extension, area: load(user, area).and_then(|it| area_named(user, it))? })
    }

    fn name(&self) -> String {
        file_name(self.stem, self.extension)
    }

    /// Takes the normal return, or leaves the error code in the block.
    pub fn report(&self, user: User<'_, '_>, outcome: Outcome) -> Result<(), Refusal> {
        user.skip_if(outcome.is_ok());
        let place = self.address + if self.extended.is_some() { 3 } else { 1 };
        outcome.or_else(|code| answer(user, place, join(self.extension, code)))
    }

    /// Fills in what LOOKUP tells of a file. It has no dates.
    fn describe(&self, user: User<'_, '_>, area: Word, unit: &str, words: usize) -> Result<(), Refusal> {
        let (extension, blocks) = (join(self.extension, 0), words.div_ceil(BLOCK) as Word);
        let Some(length) = self.extended else {
            let size = if words <= 1 << 17 { (words as u32).wrapping_neg() } else { blocks as u32 };
            let facts = [extension, PROTECTION, join(size, 0)];
            return (self.address + 1..).zip(facts).try_for_each(|(place, word)| answer(user, place, word));
        };
        (1..=length).try_for_each(|index| {
            let word = match index {
                0o1 if load(user, self.address + 1)? == 0 => area,
                0o1 | 0o2 => return Ok(()),
                0o3 => extension,
                0o4 => PROTECTION,
                0o5 => words as Word,
                0o11 => blocks,
                0o16 => structure_of(unit),
                _ => 0,
            };
            answer(user, self.address + index, word)
        })
    }
}

/// The project and programmer numbers that a word gives, either itself or as the address of a path.
pub(super) fn area_named(user: User<'_, '_>, word: Word) -> Result<Word, Refusal> {
    if left(word) == 0 && word != 0 { load(user, right(word) + 2) } else { Ok(word) }
}

pub(super) fn file_name(stem: Word, extension: u32) -> String {
    let name = format!("{}.{}", sixbit_name(stem), sixbit_name(join(extension, 0)));
    name.trim_end_matches('.').to_ascii_lowercase()
}

/// A directory as TOPS-10 keeps it, two words to a file, from the names of a folder's files.
fn directory(names: &[u8]) -> Vec<Word> {
    let entry = |name: &str| {
        let (stem, extension) = name.split_once('.').unwrap_or((name, ""));
        let words = [sixbit_word(stem), join(left(sixbit_word(extension)), 0)];
        let known = file_name(words[0], left(words[1]));
        (words[0] != 0 && (name == known || name == known.to_ascii_uppercase())).then_some(words)
    };
    String::from_utf8_lossy(names).lines().filter_map(entry).flatten().collect()
}

impl Job {
    /// The bytes of a file, or the names in a folder if the path ends in a `\n`. The host can be asked only once in a
    /// step, so a call that needs more is made again, and must change nothing until it has all its answers.
    pub(super) fn fetch(&mut self, path: &str) -> Attempt<Option<Blob>> {
        if let Some(known) = self.tops10.answers.get(path) {
            return Ok(known.clone());
        }
        if std::mem::replace(&mut self.tops10.has_asked, true) {
            return Err(Unfinished::Again);
        }
        let content = match path.strip_suffix('\n') {
            Some(folder) => self.monitor.file_names(folder.as_bytes())?,
            None => self.monitor.read_whole(path.as_bytes())?,
        };
        self.tops10.answers.insert(path.to_owned(), content.clone());
        Ok(content)
    }

    /// Looks for a name in small letters and in capitals. Returns the path that the file has or would have.
    pub(super) fn find(&mut self, unit: &str, name: &str) -> Attempt<(String, Option<Blob>)> {
        let paths = [name.to_owned(), name.to_ascii_uppercase()].map(|name| format!("{unit}\n{name}"));
        for path in &paths {
            if let Some(content) = self.fetch(path)? {
                return Ok((path.clone(), Some(content)));
            }
        }
        Ok((paths[0].clone(), None))
    }

    /// A file of the host, ready to be read.
    pub(super) fn open_file(&self, path: String, bytes: &[u8]) -> Result<OpenFile, Refusal> {
        let (is_foreign, words) = packing::words_of(bytes).map_or((true, Vec::new()), |words| (false, words));
        self.check_room(words.len())?;
        Ok(OpenFile { path, content: Words::new(&words), position: 0, is_text: packing::is_text(bytes), is_foreign })
    }

    pub(super) fn check_room(&self, more: usize) -> Result<(), Refusal> {
        let files = self.tops10.channels.values().flat_map(|channel| channel.input.iter().chain(&channel.output));
        if files.map(|file| file.content.len()).sum::<usize>() + more > MAX_WORDS {
            return Err(Refusal::Fault(format!("the program's open files hold more than {MAX_WORDS} words")));
        }
        Ok(())
    }

    /// Gives the monitor a file that has been written: as text if it is text, and otherwise word for word.
    pub(super) fn store_file(&mut self, file: &OpenFile) -> Result<(), Refusal> {
        let (path, words) = (file.path.as_bytes(), file.content.read(0, file.content.len()));
        let (mut paper, mut text) = (Paper::default(), Vec::new());
        words.iter().flat_map(|&word| ascii::unpack(word)).for_each(|character| paper.print(character, &mut text));
        // Bit 35 marks the line numbers that some editors put in a text.
        let is_text = file.is_text && words.iter().all(|word| word & 1 == 0);
        if !is_text && packing::words_of(&text).as_ref() != Some(&words) {
            return self.monitor.replace_whole(path, Some(Blob::new(packing::pack(&words))));
        }
        let Some(stream) = self.monitor.open_output(path, false)? else { return Ok(()) };
        self.monitor.write(stream, &text)?;
        self.monitor.close(stream)
    }

    /// The disk unit that a channel and a block name together, unless the device has no directory.
    pub(super) fn disk_of(&self, unit: &str, area: Word) -> Option<String> {
        let system = self.unit_behind(sixbit_word("SYS")).ok().filter(|_| area == SYSTEM_AREA);
        (Unit::of(unit) == Unit::Disk).then(|| system.unwrap_or_else(|| unit.to_owned()))
    }

    /// The bytes of the file that a block names on a unit, with its path.
    pub(super) fn find_named(&mut self, unit: &str, block: &NameBlock) -> Attempt<Option<(String, Option<Blob>)>> {
        if block.extension == left(sixbit_word("UFD"))
            && let Some(disk) = self.disk_of(unit, block.stem)
        {
            let names = self.fetch(&format!("{disk}\n"))?;
            return Ok(Some((String::new(), names.map(|names| Blob::new(packing::pack(&directory(&names)))))));
        }
        self.disk_of(unit, block.area).map(|disk| self.find(&disk, &block.name())).transpose()
    }

    /// LOOKUP. Like ENTER and RENAME, it succeeds on a device that has no directory.
    pub(super) fn look_up(&mut self, user: User<'_, '_>, number: u32, block: &NameBlock) -> Attempt<Outcome> {
        let unit = self.channel(number).unit.clone();
        let Some((path, bytes)) = self.find_named(&unit, block)? else { return Ok(Ok(())) };
        self.close(user, number, KEEP_OUTPUT)?;
        self.channel(number).last_path.clear();
        let Some(bytes) = bytes else { return Ok(Err(NOT_FOUND)) };
        let file = self.open_file(path, &bytes)?;
        let channel = self.channel(number);
        block.describe(user, area_of(channel.device), &unit, file.content.len())?;
        (channel.last_path, channel.input) = (file.path.clone(), Some(file));
        Ok(Ok(()))
    }

    /// ENTER. The file that is open for reading is updated in place. Any other is superseded when it is closed.
    pub(super) fn enter(&mut self, user: User<'_, '_>, number: u32, block: &NameBlock) -> Attempt<Outcome> {
        let unit = self.channel(number).unit.clone();
        let Some((path, _)) = self.find_named(&unit, block)? else { return Ok(Ok(())) };
        if block.stem == 0 || path.is_empty() {
            return Ok(Err(NOT_FOUND));
        }
        if self.channel(number).output.is_some() {
            self.close(user, number, KEEP_INPUT)?;
        }
        let channel = self.channel(number);
        let old = channel.input.take_if(|file| file.path == path);
        old.iter().try_for_each(OpenFile::check_content)?;
        (channel.is_updating, channel.last_path) = (old.is_some(), path.clone());
        channel.output = Some(old.unwrap_or(OpenFile { path, is_text: true, ..OpenFile::default() }));
        channel.status &= !AT_END;
        Ok(Ok(()))
    }

    /// RENAME, which closes the channel's file. With no block, or no name in it, the file is deleted.
    pub(super) fn rename(&mut self, user: User<'_, '_>, number: u32, block: Option<&NameBlock>) -> Attempt<Outcome> {
        let channel = self.channel(number);
        let (old, is_written) = (channel.last_path.clone(), channel.output.is_some());
        if Unit::of(&channel.unit) != Unit::Disk {
            return Ok(Ok(()));
        }
        let Some((unit, _)) = old.split_once('\n') else { return Ok(Err(WRONG_SEQUENCE)) };
        let new = block.filter(|block| block.stem != 0).map(|block| self.find(unit, &block.name())).transpose()?;
        let stored = if is_written { None } else { self.fetch(&old)? };
        self.close(user, number, 0)?;
        // A file that has just been closed is with the monitor, so the host is not asked.
        let content = if is_written { self.monitor.read_whole(old.as_bytes())? } else { stored };
        let new = match new {
            _ if content.is_none() => return Ok(Err(NOT_FOUND)),
            Some((path, _)) if path == old => return Ok(Ok(())),
            Some((_, Some(_))) => return Ok(Err(ALREADY_EXISTS)),
            Some((path, None)) => self.monitor.replace_whole(path.as_bytes(), content).map(|()| path)?,
            None => String::new(),
        };
        self.monitor.replace_whole(old.as_bytes(), None)?;
        self.channel(number).last_path = new;
        Ok(Ok(()))
    }
}
