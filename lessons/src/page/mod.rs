//! A run as one web page that needs nothing else. The page is fixed text; the run is JSON inside it, which its script
//! shows only as text.

mod states;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use retrace_debugger::lesson::{LessonStop, markdown};
use retrace_debugger::model::Step;
use retrace_debugger::model::text::from_latin1;
use retrace_debugger::{Level, Result, Session};
use serde_json::{Value, json};

use crate::refused;
use states::{StateTable, StepState};

/// The most steps of its level that a page's range may hold.
const MOST_STEPS: usize = 10_000;
/// The most bytes that the run may take in a page.
const MOST_BYTES: usize = 32 << 20;
/// The steps on each side of a stop that are kept, if the range does not have them.
const AROUND: usize = 20;
/// The characters of input and output that are kept for each branch; of more, the last.
const MOST_TRANSCRIPT: usize = 1 << 20;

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

/// The states of one branch at one level, by their steps.
type Track = BTreeMap<Step, StepState>;

/// The HTML for what has been recorded of a session's run, and for its lesson. The session stays where it is.
pub fn page(session: &mut Session, excerpt: &Excerpt) -> Result<String> {
    let (lesson, mut table) = (session.guide()?.lesson.clone(), StateTable::new(session));
    let whole = session.peek(0, 0, excerpt.level, |it| Ok((it.level(), range(it, &mut table, &excerpt.steps)?)))?;
    let mut tracks = vec![((0, whole.0), whole.1)];
    let mut stops = Vec::new();
    for (index, stop) in lesson.stops.iter().enumerate() {
        let mut fields = describe(session, index, stop)?;
        fields["track"] = session.peek(stop.branch, stop.step, stop.level, |session| {
            let key = (stop.branch, session.level());
            let place = tracks.iter().position(|(known, _)| *known == key).unwrap_or(tracks.len());
            tracks.extend((place == tracks.len()).then(|| (key, Track::new())));
            surround(session, &mut table, &mut tracks[place].1).map(|()| place.into())
        })?;
        stops.push(fields);
    }
    let mut transcripts = BTreeMap::new();
    for &((branch, level), _) in &tracks {
        let on_branch = tracks.iter().filter(|((other, _), _)| *other == branch);
        let last = on_branch.filter_map(|(_, track)| track.keys().last().copied()).max().unwrap_or(0);
        transcripts.insert(branch, session.peek(branch, last, level, transcript)?);
    }
    let (timeline, levels) = (session.timeline(), session.levels());
    let branches = timeline.branches();
    let tracks = tracks.into_iter().map(|((branch, level), track)| {
        let title = if level == Level::Processor && levels[0] == level { "source" } else { level.name() };
        let change = branches.get(branch).map(|branch| &branch.change);
        let states: Vec<_> = track.into_values().collect();
        json!({"branch": branch, "level": level, "title": title, "change": change, "states": states})
    });
    let run = json!({
        "title": lesson.title, "program": timeline.program(), "machine": timeline.setup().kind.to_string(),
        "tracks": tracks.collect::<Vec<_>>(), "stops": stops, "transcripts": transcripts,
        "sources": table.sources(), "parts": table.into_parts(), "debugger": excerpt.debugger,
    });
    // With no `<` in it, the JSON cannot end its element or begin a comment.
    let run = run.to_string().replace('<', "\\u003c");
    if run.len() > MOST_BYTES {
        return Err(too_large(None));
    }
    let (style, script) = (include_str!("page.css"), [include_str!("run.js"), include_str!("lesson.js")].concat());
    Ok(format!(include_str!("page.html"), style = style, script = script, run = run))
}

fn too_large(fitting: Option<(Step, Step)>) -> retrace_debugger::Error {
    let example = fitting.map(|(from, to)| format!(", such as --from {from} --to {to}")).unwrap_or_default();
    let limit = format!("{MOST_STEPS} steps of its level and {} MB", MOST_BYTES >> 20);
    refused(format!("a page holds at most {limit}: give `retrace export` a range{example}"))
}

fn range(session: &mut Session, table: &mut StateTable, steps: &RangeInclusive<Step>) -> Result<Track> {
    let (level, end, mut track) = (session.level(), session.timeline().end(), Track::new());
    let (from, mut starts) = (*steps.start(), Vec::new());
    // Counting is quick, so a range that is too long is refused before any of it is looked at.
    session.survey(level, from..steps.end().saturating_add(1), |moment| {
        starts.push(moment.step());
        Ok(starts.len() <= MOST_STEPS)
    })?;
    starts.extend((steps.contains(&end) && starts.last() != Some(&end)).then_some(end));
    if starts.len() > MOST_STEPS {
        return Err(too_large(Some((from, starts[MOST_STEPS - 1]))));
    }
    if starts.is_empty() {
        return Err(refused(format!("no {} step begins in that range; the run ends at step {end}", level.name())));
    }
    session.visit_variables(&starts, |moment, changes| {
        let state = table.capture(moment, level, changes)?;
        if table.size() > MOST_BYTES / 2 {
            return Err(too_large(track.keys().last().map(|&last| (from, last))));
        }
        track.insert(moment.step(), state);
        Ok(())
    })?;
    Ok(track)
}

/// Adds the session's instant to a track, and the steps around it.
fn surround(session: &mut Session, table: &mut StateTable, track: &mut Track) -> Result<()> {
    let (level, here) = (session.level(), session.step());
    let mut first = here;
    for _ in 0..AROUND {
        first = session.moment().step_start(level, first)?.unwrap_or(first);
    }
    let (mut steps, mut after) = (vec![here], 0);
    session.survey(level, first..Step::MAX, |moment| {
        steps.push(moment.step());
        after += usize::from(moment.step() > here);
        Ok(after < AROUND)
    })?;
    steps.extend((after < AROUND).then(|| session.timeline().end()));
    steps.retain(|step| !track.contains_key(step));
    session.visit(steps, |moment| {
        track.insert(moment.step(), table.capture(moment, level, None)?);
        Ok(())
    })
}

fn describe(session: &mut Session, index: usize, stop: &LessonStop) -> Result<Value> {
    let shown = session.sight(index)?.shown;
    let answer = session.answer(index).map_err(|error| refused(format!("stop {}: {error}", index + 1)))?;
    let radix = session.answer_radix(index, answer.as_deref().unwrap_or_default())?;
    Ok(json!({
        "radix": radix,
        "step": stop.step, "heading": stop.heading, "note": markdown::blocks(&stop.note), "answer": answer,
        "question": stop.wording().map(|wording| markdown::blocks(&wording)),
        "shown": shown.iter().map(|it| json!({"caption": it.caption, "text": it.text})).collect::<Vec<_>>(),
    }))
}

/// What has been printed and typed up to the session's step: each piece's step, its text, and whether it was typed.
fn transcript(session: &mut Session) -> Result<Vec<(Step, String, bool)>> {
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
    Ok(pieces.split_off(cut.unwrap_or(0)))
}
