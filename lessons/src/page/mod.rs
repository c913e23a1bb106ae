//! A run as one web page that needs nothing else. The page is fixed text; the run is JSON inside it, which its script
//! shows only as text.

mod states;
mod track;

use std::collections::btree_map::{BTreeMap, Entry};
use std::ops::RangeInclusive;

use retrace_debugger::lesson::{LessonStop, markdown};
use retrace_debugger::model::text::from_latin1;
use retrace_debugger::model::{Ending, Step};
use retrace_debugger::{Level, Result, Session};
use serde_json::{Value, json};

use crate::refused;
use states::StateTable;
use track::Track;

/// The most steps of its level that a page's range may hold.
const MOST_STEPS: usize = 10_000;
/// The most bytes that the run may take in a page.
const MOST_BYTES: usize = 32 << 20;
/// The steps on each side of a stop at which the things that it shows are brought up to date.
const FOLLOWED: usize = 100;
/// The characters of input and output that are kept for each branch; of more, the last.
const MOST_TRANSCRIPT: usize = 1 << 20;
/// The page's script. Its files share one scope, and the last starts the page.
const SCRIPTS: [&str; 7] = [
    include_str!("run.js"),
    include_str!("panes.js"),
    include_str!("movement.js"),
    include_str!("changes.js"),
    include_str!("answers.js"),
    include_str!("lesson.js"),
    include_str!("address.js"),
];

/// The part of a run that a page holds, besides what lies around the stops of its lesson.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Excerpt {
    /// The level by which the page steps; by default the highest.
    pub level: Level,
    /// The step numbers, which count instructions; by default all.
    pub steps: RangeInclusive<Step>,
    /// The address that opens the same recording in the full debugger, such as `index.html?open=run.rtr`. The page
    /// links to it, with its own step, level and stop after a `#`.
    pub debugger: Option<String>,
}

impl Default for Excerpt {
    fn default() -> Self {
        Self { level: Level::Language, steps: 0..=Step::MAX, debugger: None }
    }
}

/// The HTML for what has been recorded of a session's run, and for its lesson. The session stays where it is.
pub fn page(session: &mut Session, excerpt: &Excerpt) -> Result<String> {
    let (lesson, mut table) = (session.guide()?.lesson.clone(), StateTable::new(session));
    let mut tracks = vec![session.peek(0, 0, excerpt.level, |it| Track::of_range(it, &mut table, &excerpt.steps))?];
    let (mut stops, mut homes) = (Vec::new(), Vec::new());
    for (index, stop) in lesson.stops.iter().enumerate() {
        stops.push(describe(session, index, stop)?);
        let level = session.peek(stop.branch, stop.step, stop.level, |session| Ok(session.level()))?;
        let known = tracks.iter().position(|track| (track.branch, track.level) == (stop.branch, level));
        homes.push(known.unwrap_or(tracks.len()));
        tracks.extend(known.is_none().then(|| Track::new(stop.branch, level)));
    }
    // A stop is kept at every level that the page has, so that changing the level there keeps the moment.
    for (stop, &home) in lesson.stops.iter().zip(&homes) {
        let own_level = tracks[home].level;
        for track in tracks.iter_mut().filter(|track| track.branch == stop.branch) {
            let is_exact = track.level <= own_level;
            session.peek(stop.branch, stop.step, track.level, |it| track.surround(it, &mut table, is_exact))?;
        }
    }
    for (index, (fields, &home)) in stops.iter_mut().zip(&homes).enumerate() {
        let (first, steps) = tracks[home].near(lesson.stops[index].step, FOLLOWED);
        let lists = session.shown_at(index, &steps)?;
        let lists: Vec<Vec<_>> = lists.iter().map(|list| list.iter().map(|it| table.shown(it)).collect()).collect();
        fields["track"] = home.into();
        fields["followed"] = json!({"first": first, "items": lists});
    }
    let mut branches = BTreeMap::new();
    for track in &tracks {
        if let Entry::Vacant(entry) = branches.entry(track.branch) {
            let last = tracks.iter().filter(|other| other.branch == track.branch).filter_map(Track::last).max();
            entry.insert(session.peek(track.branch, last.unwrap_or(0), track.level, branch)?);
        }
    }
    let timeline = session.timeline();
    let run = json!({
        "title": lesson.title, "program": timeline.program(), "machine": timeline.setup().kind.to_string(),
        "highest": session.levels()[0], "tracks": tracks.into_iter().map(Track::into_json).collect::<Vec<_>>(),
        "stops": stops, "branches": branches, "debugger": excerpt.debugger,
        "sources": table.sources(), "parts": table.into_parts(),
    });
    // With no `<` in it, the JSON cannot end its element or begin a comment.
    let run = run.to_string().replace('<', "\\u003c");
    if run.len() > MOST_BYTES {
        return Err(too_large(None));
    }
    Ok(format!(include_str!("page.html"), style = include_str!("page.css"), script = SCRIPTS.concat(), run = run))
}

fn too_large(fitting: Option<(Step, Step)>) -> retrace_debugger::Error {
    let example = fitting.map(|(from, to)| format!(", such as --from {from} --to {to}")).unwrap_or_default();
    let limit = format!("{MOST_STEPS} steps of its level and {} MB", MOST_BYTES >> 20);
    refused(format!("a page holds at most {limit}: give `retrace export` a range{example}"))
}

fn describe(session: &mut Session, index: usize, stop: &LessonStop) -> Result<Value> {
    let shown = session.sight(index)?.shown;
    let shown = shown.iter().zip(&stop.show);
    let shown =
        shown.map(|(it, item)| json!({"item": item, "caption": it.caption, "text": it.text, "failed": it.failed}));
    let answer = session.answer(index).map_err(|error| refused(format!("stop {}: {error}", index + 1)))?;
    let radix = session.answer_radix(index, answer.as_deref().unwrap_or_default())?;
    let wording = session.guide()?.lesson.wording(index);
    Ok(json!({
        "step": stop.step, "heading": stop.heading, "note": markdown::blocks(&stop.note), "answer": answer,
        "radix": radix, "question": wording.map(|wording| markdown::blocks(&wording)),
        "shown": shown.collect::<Vec<_>>(),
    }))
}

/// The session's branch: what began it, how it ends, and its transcript.
fn branch(session: &mut Session) -> Result<Value> {
    let (transcript, is_transcript_cut) = transcript(session)?;
    let timeline = session.timeline();
    let (outcome, ending) = match timeline.ending() {
        Some(Ending::Normal(message)) => ("normal", format!("The end of the run: {message}.")),
        Some(Ending::Failed(message)) => ("failed", format!("The run failed: {message}")),
        None => ("cut", "The recording was cut here, before the program ended.".to_owned()),
    };
    Ok(json!({
        "change": timeline.branches().get(timeline.branch()).map(|branch| &branch.change),
        "end": timeline.end(), "outcome": outcome, "ending": ending,
        "transcript": transcript, "isTranscriptCut": is_transcript_cut,
    }))
}

/// A piece of a transcript: its step, its text, and whether it was typed.
type Piece = (Step, String, bool);

/// What has been printed and typed up to the session's step, and whether the start of that is left out.
fn transcript(session: &mut Session) -> Result<(Vec<Piece>, bool)> {
    let (steps, debug) = (0..session.step() + 1, session.moment().debug_info().clone());
    let mut pieces = Vec::new();
    session.output(steps.clone(), |printed| {
        pieces.extend((!debug.is_attached(printed.unit)).then(|| (printed.step, from_latin1(printed.text), false)));
    })?;
    session.input(steps, |step, line| pieces.push((step + 1, from_latin1(line), true)))?;
    pieces.sort_by_key(|(step, ..)| *step);
    let mut length = 0;
    let cut = pieces.iter().rposition(|(_, text, _)| {
        length += text.len();
        length > MOST_TRANSCRIPT
    });
    Ok((pieces.split_off(cut.unwrap_or(0)), cut.is_some_and(|first| first > 0)))
}
