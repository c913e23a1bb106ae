//! Loading a System/360 program, and finding its data sets.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use retrace_core::Address;
use retrace_core::monitor::is_tape_image;
use retrace_core::s360::{Dialect, holds_records, records_unit};
use retrace_toolchain::assembler::NamedFile;
use retrace_toolchain::debug::Source;
use retrace_toolchain::{Diagnostic, text};

use super::assembler::{BAL, linker};
use super::jcl::{CARD_READERS, Cards, Deck, Definition, Status, last_part};
use super::sources::Sources;
use crate::{Attachment, Environment, Job, LoadError, Loaded};

pub(super) const DIALECT: &str = "dialect";
const DIALECTS: [(&str, Dialect); 5] = [
    ("os", Dialect::Os),
    ("mvs", Dialect::Mvs),
    ("assist", Dialect::Assist),
    ("z390", Dialect::Z390),
    ("pc370", Dialect::Pc370),
];
/// It ends below F4F4F4, so that a pointer that was never set is caught.
const ASSIST_STORAGE: Address = 15 << 20;

const DATA_ENDINGS: [&str; 3] = ["", ".txt", ".dat"];
const SOURCE_ENDINGS: [&str; 7] = ["", ".asm", ".mlc", ".bal", ".cpy", ".mac", ".txt"];

pub(crate) fn load(job: &Job, environment: Environment<'_>) -> Result<Loaded, LoadError> {
    let sources = Sources::read(job, environment.files)?;
    sources.require(&[&BAL])?;
    let deck = Deck::read(&job.source)?;
    let (shown, texts) = program_sources(&deck, &sources)?;
    let parameter = if job.arguments.is_empty() { deck.parameter.clone() } else { job.arguments.join(" ") };
    let parameter = text::to_latin1_lossy(&parameter);
    let read = |name: &str| match deck.members.iter().find(|(_, member)| last_part(member) == name) {
        Some((_, member)) => sources.open(&locate(&sources, member, &SOURCE_ENDINGS)?).ok(),
        None => sources.find(name),
    };
    let mut linker = linker(job, &texts, &read);
    (linker.parameter, linker.entry, linker.dialect) =
        (&parameter, deck.entry.as_deref(), dialect(job)?.or(deck.dialect));
    let mut linked = linker.link()?;
    let (dialect, files) = (linked.dialect, std::mem::take(&mut linked.files));
    let words = words(texts.iter().chain(&linked.found));
    let mut program = linked.into_program(shown, BAL.name)?;
    if dialect == Dialect::Assist {
        program.setup.memory = ASSIST_STORAGE;
    }
    let mut data =
        DataSets { loaded: Loaded::new(program, job)?, job, environment, sources: &sources, cards: deck.data };
    files.iter().for_each(|file| data.attach_named(file));
    deck.definitions.iter().try_for_each(|definition| data.define(definition, &words))?;
    data.finish()
}

fn dialect(job: &Job) -> Result<Option<Dialect>, LoadError> {
    let Some(given) = job.option(DIALECT) else { return Ok(None) };
    let known = DIALECTS.iter().find(|(name, _)| name.eq_ignore_ascii_case(given));
    let refusal = || LoadError::Usage(format!("--dialect takes os, mvs, assist, z390 or pc370, not `{given}`"));
    known.map(|&(_, dialect)| Some(dialect)).ok_or_else(refusal)
}

/// The program's sources as the user wrote them, and as the assembler is to read them.
fn program_sources(deck: &Deck, sources: &Sources<'_>) -> Result<(Vec<Source>, Vec<Source>), LoadError> {
    let (job, mut shown, mut texts) = (&sources.given[0], Vec::new(), Vec::new());
    for (line, name) in deck.members.iter().filter(|_| !deck.has_source) {
        let message = format!("this job holds no program, and no file beside it is named {name}");
        let path = locate(sources, name, &SOURCE_ENDINGS).ok_or(Diagnostic::new(job, *line as u32 + 1, 1, message))?;
        shown.push(sources.open(&path)?);
    }
    shown.extend_from_slice(&sources.given[usize::from(!deck.has_source)..]);
    for source in &shown {
        let program = if source.name == job.name { deck.program.clone() } else { Deck::read(source)?.program };
        texts.push(Source::new(&source.name, program));
    }
    Ok((shown, texts))
}

/// Every word of a program's statements, in upper case.
fn words<'a>(sources: impl Iterator<Item = &'a Source>) -> BTreeSet<String> {
    let statements = sources.flat_map(|source| source.text.lines()).filter(|line| !line.starts_with('*'));
    let words = statements.flat_map(|line| line.split(|it: char| !it.is_ascii_alphanumeric() && !"@#$".contains(it)));
    BTreeSet::from_iter(words).into_iter().map(str::to_ascii_uppercase).collect()
}

/// Whether a name can only be that of a plain file in a folder.
fn is_plain(name: &str) -> bool {
    !name.starts_with('.') && !name.contains("..") && !name.is_empty() && !name.contains(['/', '\\', ':'])
}

/// The file for a data set: that of its whole name, or a member's in the folder of its library's, or that of its last
/// part.
fn locate(sources: &Sources<'_>, name: &str, endings: &[&str]) -> Option<PathBuf> {
    let in_folder = name.trim_end_matches(')').replace('(', "/");
    let names = [name, &in_folder, last_part(name)].into_iter().filter(|_| is_plain(name) && !name.starts_with('('));
    let files = names.flat_map(|name| endings.iter().map(move |ending| format!("{name}{ending}")));
    files
        .flat_map(|file| [file.clone(), file.to_ascii_lowercase(), file.to_ascii_uppercase()])
        .find_map(|file| sources.locate(&file))
}

/// A loaded program that is being given its data.
struct DataSets<'a> {
    loaded: Loaded,
    job: &'a Job,
    environment: Environment<'a>,
    sources: &'a Sources<'a>,
    cards: Vec<Cards>,
}

impl DataSets<'_> {
    /// The file that `--attach` gives for a unit, which takes the place of whatever the program says.
    fn given(&self, unit: &str) -> Option<&Attachment> {
        self.job.attachments.iter().find(|given| given.unit.eq_ignore_ascii_case(unit))
    }

    fn beside_program(&self, name: &str) -> PathBuf {
        self.job.path.as_deref().map_or_else(|| name.into(), |path| path.with_file_name(name))
    }

    /// Of a path, only the file's name counts.
    fn attach_named(&mut self, NamedFile { unit, name, .. }: &NamedFile) {
        let name = name.rsplit(['/', '\\', ':']).next().unwrap_or(name);
        if self.given(unit).is_none() && is_plain(name) {
            let spellings = [name.to_owned(), name.to_ascii_lowercase(), name.to_ascii_uppercase()];
            let path = spellings.iter().find_map(|name| self.sources.locate(name));
            self.loaded.attach(unit, path.unwrap_or_else(|| self.beside_program(name)));
        }
    }

    /// The program's `words` show whether it has any use for the data set.
    fn define(&mut self, definition: &Definition, words: &BTreeSet<String>) -> Result<(), LoadError> {
        let Definition { unit, line, name, status } = definition;
        let is_reader = CARD_READERS.contains(&unit.as_str()) && words.contains("XREAD");
        if self.given(unit).is_some() || !is_reader && !words.contains(unit.as_str()) {
            return Ok(());
        }
        let found = (*status == Status::Existing).then(|| locate(self.sources, name, &DATA_ENDINGS)).flatten();
        match (status, found) {
            (Status::Dummy, _) if is_reader => self.cards.push(Cards { unit: None, line: *line, text: Vec::new() }),
            (Status::Dummy | Status::Scratch, _) => self.loaded.provide(&records_unit(unit), unit, Vec::new()),
            (Status::New, _) if is_plain(name) => self.loaded.attach(unit, self.beside_program(name)),
            (_, Some(path)) => {
                let is_joined = self.cards.iter().rev().any(|cards| cards.unit.as_ref() == Some(unit));
                // Text that is concatenated, or that XREAD reads, is read now.
                let earlier = self.loaded.attachments.iter().position(|attachment| attachment.unit == *unit);
                let earlier = earlier.map(|place| self.loaded.attachments.remove(place).path);
                if earlier.is_none() && !is_reader && !is_joined {
                    self.loaded.attach(unit, path);
                    return Ok(());
                }
                for (line, path) in earlier.map(|path| (0, path)).into_iter().chain([(*line, path)]) {
                    let text = self.read_cards(&path)?;
                    self.cards.extend(is_reader.then(|| Cards { unit: None, line, text: text.clone() }));
                    self.cards.push(Cards { unit: Some(unit.clone()), line, text });
                }
            }
            _ => {
                let instead =
                    if is_reader { "the cards go on standard input" } else { "standard input or output stands in" };
                (self.environment.warn)(&format!(
                    "{unit} names the data set {name}, which is not read because no file beside the job has that \
                     name: {instead}, unless you give --attach {unit}=FILE"
                ));
            }
        }
        Ok(())
    }

    fn read_cards(&self, path: &std::path::Path) -> Result<Vec<u8>, LoadError> {
        let source = Source::new(path.display().to_string(), self.environment.files.read_text(path)?);
        Ok(text::to_latin1(&source, |line| line)?)
    }

    fn finish(mut self) -> Result<Loaded, LoadError> {
        if let Some(given) = CARD_READERS[..2].iter().find_map(|unit| self.given(unit)) {
            let text = self.read_cards(&given.path)?;
            self.cards.retain(|cards| cards.unit.is_some());
            self.cards.push(Cards { unit: None, line: 0, text });
        }
        self.cards.sort_by_key(|cards| cards.line);
        let mut joined: BTreeMap<Option<String>, Vec<u8>> = BTreeMap::new();
        for Cards { unit, text, .. } in std::mem::take(&mut self.cards) {
            joined.entry(unit).or_default().extend(text);
        }
        for (unit, text) in joined {
            match unit {
                None => self.loaded.provide_input(text),
                Some(unit) if self.given(&unit).is_none() => self.loaded.provide(&unit, &unit, text),
                Some(_) => {}
            }
        }
        // The host reads an attached file as text, so one that is not is given to the monitor as it is.
        let files = self.environment.data_files;
        for Attachment { unit, path } in self.loaded.attachments.clone() {
            let name = path.display().to_string();
            let bytes =
                (files.is_file(&path) && !is_tape_image(&name)).then(|| files.read_bytes(&path, text::MAX_TEXT));
            if let Some(bytes) = bytes.and_then(Result::ok).filter(|bytes| holds_records(bytes)) {
                self.loaded.provide(&records_unit(&unit), &name, bytes);
            }
        }
        Ok(self.loaded)
    }
}
