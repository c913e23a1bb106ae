//! The session's source texts as the editor sees them: a file where one holds the same text, and otherwise a reference.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use retrace_debugger::launch::is_recording;
use retrace_debugger::model::text;
use retrace_debugger::{Moment, Position, Result, Session, SourceId, SourceText};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::client::Dialect;
use crate::context::{Context, NoArguments, State, refused};

const ESCAPED_IN_URI: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// A source as a client names it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Source {
    name: Option<String>,
    path: Option<String>,
    source_reference: usize,
}

impl Source {
    /// What is the same however the client spells it.
    pub fn key(&self) -> String {
        match (self.source_reference, self.path.as_ref().or(self.name.as_ref())) {
            (0, Some(path)) => identity(&local_path(path)).display().to_string(),
            (reference, _) => format!("#{reference}"),
        }
    }
}

/// What a client's source is to the session.
pub enum Found {
    Read(Arc<SourceText>),
    /// The program may yet read a file of this name.
    Unread(String),
}

#[derive(Default)]
pub struct Sources {
    /// The file that was launched.
    program: Option<PathBuf>,
    is_recording: bool,
    /// The file that holds each text that has been asked about, by the text's name.
    files: HashMap<Arc<str>, Option<PathBuf>>,
    /// The texts that are served by reference. Reference 1 is the first.
    referenced: Vec<Arc<SourceText>>,
}

impl Sources {
    /// The sources of a new session. The client may still hold the references of the last.
    pub fn new(program: Option<&Path>, last: Self) -> Self {
        let is_recording = program.is_some_and(is_recording);
        Self { program: program.map(Path::to_owned), is_recording, files: HashMap::new(), referenced: last.referenced }
    }

    pub fn of_file(dialect: &Dialect, path: &Path) -> Value {
        let full = std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).display().to_string();
        let path_or_uri = match dialect.path_format.as_str() {
            "uri" => {
                let slashed = if cfg!(windows) { format!("/{}", full.replace('\\', "/")) } else { full };
                format!("file://{}", utf8_percent_encode(&slashed, ESCAPED_IN_URI))
            }
            _ => full,
        };
        json!({"name": file_name(path), "path": path_or_uri})
    }

    /// The protocol's `Source` for a text.
    pub fn describe(&mut self, dialect: &Dialect, source: &Arc<SourceText>) -> Value {
        if let Some(path) = self.file(source) {
            return Self::of_file(dialect, &path);
        }
        let is_same = |known: &Arc<SourceText>| {
            Arc::ptr_eq(known, source) || (known.name == source.name && known.text == source.text)
        };
        let place = self.referenced.iter().position(is_same).unwrap_or_else(|| {
            self.referenced.push(source.clone());
            self.referenced.len() - 1
        });
        json!({
            "name": &*source.name,
            "sourceReference": place + 1,
            "origin": if self.is_recording { "the recording" } else { "Retrace" },
        })
    }

    /// The file that holds a text. A recording may have been moved, so its own folder is searched too.
    fn file(&mut self, source: &SourceText) -> Option<PathBuf> {
        let Self { program, is_recording, files, .. } = self;
        let search = || {
            let name = Path::new(&*source.name);
            if !*is_recording && program.as_deref() == Some(name) {
                return Some(name.to_owned());
            }
            let folder = program.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
            let candidates = [name.to_owned(), folder.join(name), folder.join(name.file_name()?)];
            candidates.into_iter().find(|path| source.id != SourceId::Document(0) && holds(path, source))
        };
        files.entry(source.name.clone()).or_insert_with(search).clone()
    }

    /// The text that a client means, or why the run cannot have it.
    pub fn find(&mut self, moment: &mut Moment, wanted: &Source) -> Result<Found> {
        if let Some(place) = wanted.source_reference.checked_sub(1) {
            let known = self.referenced.get(place).map(|source| source.name.to_string());
            let name =
                known.or(wanted.name.clone()).ok_or_else(|| refused("there is no source with that reference"))?;
            return Ok(moment.source_named(&name).map_or(Found::Unread(name), Found::Read));
        }
        let given = wanted.path.as_ref().or(wanted.name.as_ref()).ok_or_else(|| refused("the source has no path"))?;
        let (path, sources) = (local_path(given), moment.sources());
        let (own, name) = (identity(&path), file_name(&path));
        if let Some(source) = sources.iter().find(|it| self.file(it).is_some_and(|file| identity(&file) == own)) {
            return Ok(Found::Read(source.clone()));
        }
        let namesakes: Vec<_> = sources.iter().filter(|it| file_name(Path::new(&*it.name)) == name).collect();
        for &source in &namesakes {
            if self.file(source).is_none() && (holds(&path, source) || (*source.name == **given && !path.exists())) {
                self.files.insert(source.name.clone(), path.is_file().then_some(path));
                return Ok(Found::Read(source.clone()));
            }
        }
        match namesakes.first() {
            Some(_) => Err(refused(format!("this is not the {name} that the run has, or it has been changed since"))),
            None => Ok(Found::Unread(name)),
        }
    }
}

impl State {
    /// The protocol's `source`, `line` and `column` for a position.
    pub fn locate(&mut self, moment: &mut Moment, position: &Position) -> Value {
        let source = moment.source(position.source);
        let text = source.as_ref().and_then(|source| source.line(position.line)).unwrap_or_default();
        json!({
            "source": source.as_ref().map(|source| self.sources.describe(&self.dialect, source)),
            "line": self.dialect.client_line(position.line),
            "column": self.dialect.client_column(text, position.column),
        })
    }
}

/// Whether a file has a text's lines in the same places. Loading may have blanked some lines, such as a job's JCL.
fn holds(path: &Path, source: &SourceText) -> bool {
    let Some(file) = path.is_file().then(|| text::read_source(path).ok()).flatten() else { return false };
    let plain = |line: &str| text::to_latin1_lossy(text::card_image(line).trim_end());
    let mut lines = file.lines();
    let is_same = |own: &str| {
        let line = lines.next().unwrap_or_default();
        own == line || own.is_empty() || plain(own) == plain(line)
    };
    !source.text.trim().is_empty() && source.text.lines().all(is_same)
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// The path that a client gives, as it is or as a `file:` URI.
pub fn local_path(given: &str) -> PathBuf {
    let Some(rest) = given.strip_prefix("file://") else { return given.into() };
    let path = percent_decode_str(rest.strip_prefix("localhost").unwrap_or(rest)).decode_utf8_lossy();
    path.strip_prefix('/').filter(|_| cfg!(windows)).unwrap_or(&path).into()
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Content {
    #[serde(default)]
    source: Source,
    #[serde(default)]
    source_reference: usize,
}

/// `source`. It serves only the run's own texts.
pub async fn content(context: &Context, session: &mut Session, arguments: Content) -> Result<Value> {
    let sources = &mut context.state().sources;
    let missing = || refused("the run has no such source");
    let source = match arguments.source.source_reference.max(arguments.source_reference).checked_sub(1) {
        Some(place) => sources.referenced.get(place).cloned().ok_or_else(missing)?,
        None => match sources.find(session.moment(), &arguments.source)? {
            Found::Read(source) => source,
            Found::Unread(_) => return Err(missing()),
        },
    };
    Ok(json!({"content": source.text}))
}

/// `loadedSources`.
pub async fn loaded(context: &Context, session: &mut Session, _: NoArguments) -> Result<Value> {
    let State { sources, dialect, .. } = &mut *context.state();
    let all = session.moment().sources();
    Ok(json!({"sources": all.iter().map(|source| sources.describe(dialect, source)).collect::<Vec<_>>()}))
}
