//! What the user has done to debug a program, in a form that outlasts its run, edits to its text, and the window.

mod restore;
mod set_up;
mod spot;

use std::path::Path;

use retrace_debugger::launch::Launch;
use retrace_debugger::model::Step;
use retrace_debugger::{Bookmark, Level, Point, PointKind};
use serde::{Deserialize, Serialize};

use crate::shared::{SharedState, Subject, TracePoint};
pub use restore::{EarlierRun, Resumption};
pub use set_up::KeptSetUp;
pub use spot::Spot;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Work {
    pub set_up: KeptSetUp,
    pub points: Vec<KeptPoint>,
    /// The watched expressions.
    displays: Vec<(String, Level)>,
    /// Each is kept as a breakpoint is, with its expressions for a condition.
    traces: Vec<KeptPoint>,
    bookmarks: Vec<(String, Spot)>,
}

/// A line of a source, which is found again by its text if it has moved.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Anchor {
    /// From the program's folder, if it is in there.
    file: String,
    line: u32,
    text: String,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
enum Kind {
    #[default]
    Break,
    Watch,
    Read,
    Access,
    Catch,
}

const KINDS: [(Kind, PointKind); 5] = [
    (Kind::Break, PointKind::Break),
    (Kind::Watch, PointKind::Watch),
    (Kind::Read, PointKind::Read),
    (Kind::Access, PointKind::Access),
    (Kind::Catch, PointKind::Catch),
];

/// A breakpoint or a watchpoint. The default is a plain breakpoint at the program's highest level.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct KeptPoint {
    kind: Kind,
    /// Its line, if it was set by line; and otherwise its place or name.
    pub anchor: Option<Anchor>,
    text: String,
    level: Option<Level>,
    condition: Option<String>,
    is_disabled: bool,
    is_temporary: bool,
}

/// The folder that a run's own files are named from.
pub fn folder_of(launch: &Launch) -> &Path {
    launch.file.as_deref().and_then(Path::parent).unwrap_or(Path::new(""))
}

/// The parts of `FILE:LINE`.
pub fn file_and_line(place: &str) -> Option<(&str, u32)> {
    let (file, line) = place.rsplit_once(':')?;
    Some((file.trim(), line.trim().parse().ok()?))
}

/// The line that a breakpoint is on. One in a file that the run has yet to read has no position, but names its line.
pub fn line_of(point: &Point) -> Option<(&str, u32)> {
    let named = || file_and_line(&point.text).filter(|_| point.kind == PointKind::Break);
    point.position.as_ref().map(|at| (&*at.file, at.line)).or_else(named)
}

impl Anchor {
    /// Characters of a line that are kept.
    const LONGEST: usize = 200;

    pub fn new(file: &str, folder: &Path, line: u32, text: &str) -> Self {
        let within = Path::new(file).strip_prefix(folder).unwrap_or(Path::new(file));
        let file = within.strip_prefix(".").unwrap_or(within).display().to_string();
        Self { file, line, text: text.trim().chars().take(Self::LONGEST).collect() }
    }

    /// A line of the running program, where the editor now has it.
    fn of(shared: &SharedState, folder: &Path, file: &str, line: u32) -> Self {
        if let Some(document) = shared.editor.named(file) {
            let row = document.row_of(line);
            return Self::new(file, folder, row as u32 + 1, &document.buffer.lines()[row]);
        }
        let source = shared.view.sources.iter().find(|source| &*source.name == file);
        Self::new(file, folder, line, source.and_then(|source| source.line(line)).unwrap_or_default())
    }

    /// What a run of a program in this folder calls its file.
    pub fn source_name(&self, folder: &Path) -> String {
        let path = folder.join(&self.file);
        if crate::host::files().is_file(&path) { path.display().to_string() } else { self.file.clone() }
    }

    /// The nearest line that reads as it did, or else the line of its number.
    pub fn find(&self, text: &str) -> u32 {
        let is_same =
            |line: &str| !self.text.is_empty() && line.trim().chars().take(Self::LONGEST).eq(self.text.chars());
        let same = (1u32..).zip(text.lines()).filter(|(_, line)| is_same(line)).map(|(number, _)| number);
        let last = text.lines().count().max(1) as u32;
        same.min_by_key(|number| number.abs_diff(self.line)).unwrap_or(self.line.clamp(1, last))
    }

    /// `FILE:LINE`, for the file as it now is.
    fn place(&self, folder: &Path) -> String {
        let file = self.source_name(folder);
        let line = crate::host::files().read_text(file.as_ref()).map_or(self.line, |text| self.find(&text));
        format!("{file}:{line}")
    }
}

impl KeptPoint {
    fn place(&self, folder: &Path) -> String {
        self.anchor.as_ref().map_or_else(|| self.text.clone(), |anchor| anchor.place(folder))
    }
}

impl Work {
    /// The work in a session. `spots` are its bookmarks' places, as far as they have been worked out.
    pub fn of(shared: &SharedState, folder: &Path, spots: &[Spot]) -> Self {
        let anchor = |(file, line)| Anchor::of(shared, folder, file, line);
        let point = |point: &Point| KeptPoint {
            kind: KINDS.iter().find(|(_, kind)| *kind == point.kind).map_or(Kind::Break, |(kept, _)| *kept),
            anchor: line_of(point)
                .filter(|_| names_line(&point.text))
                .map(|(file, line)| Anchor::of(shared, folder, file, line)),
            text: point.text.clone(),
            level: Some(point.level),
            condition: point.condition().map(str::to_owned),
            is_disabled: !point.enabled,
            is_temporary: point.temporary,
        };
        let traces = shared.traces.iter().map(|TracePoint { place, level, expressions }| KeptPoint {
            anchor: file_and_line(place).map(anchor),
            text: place.clone(),
            level: Some(*level),
            condition: Some(expressions.clone()),
            ..KeptPoint::default()
        });
        let spot = |step: Step| spots.iter().find(|spot| spot.step == step).map_or(Spot::at(step), Spot::clone);
        let bookmark = |Bookmark { step, name, .. }: &Bookmark| (name.clone(), spot(*step).edited(shared, folder));
        Self {
            set_up: KeptSetUp::default(),
            points: shared.view.points.iter().map(point).collect(),
            displays: shared.displays.iter().map(|Subject { name, level }| (name.clone(), *level)).collect(),
            traces: traces.collect(),
            // A recording has its own.
            bookmarks: shared.view.bookmarks.iter().filter(|_| shared.editor.has_files()).map(bookmark).collect(),
        }
    }

    /// Gives a new session the part of the work that is the window's and not the debugger's.
    pub fn show_in(&self, shared: &mut SharedState, folder: &Path) {
        let highest = shared.view.levels[0];
        shared.displays =
            self.displays.iter().map(|(name, level)| Subject { name: name.clone(), level: *level }).collect();
        let trace = |kept: &KeptPoint| TracePoint {
            place: kept.place(folder),
            level: kept.level.unwrap_or(highest),
            expressions: kept.condition.clone().unwrap_or_default(),
        };
        shared.traces = self.traces.iter().map(trace).collect();
    }

    /// Follows the program to another file.
    pub fn rename(&mut self, old: &Path, new: &Path) {
        let [old, new] = [old, new].map(|path| path.file_name().unwrap_or_default().to_string_lossy());
        let points = self.points.iter_mut().chain(&mut self.traces).filter_map(|point| point.anchor.as_mut());
        let anchors = points.chain(self.bookmarks.iter_mut().filter_map(|(_, spot)| spot.anchor_mut()));
        anchors.filter(|anchor| anchor.file == old).for_each(|anchor| anchor.file = new.to_string());
    }
}

fn names_line(place: &str) -> bool {
    place.rsplit(':').next().is_some_and(|line| line.trim().parse::<u32>().is_ok())
}
