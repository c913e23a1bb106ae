//! The editor's breakpoints, and the debugger's points that stand for them.
//!
//! A breakpoint outlives its point: it may come before `launch`, it is kept over a `restart`, and it is tried again when
//! the program has read another file.

mod columns;
mod requests;

use std::collections::BTreeMap;

use retrace_debugger::{Level, PointKind, Result, Scope, Session, SourceId};
use serde_json::{Value, json};

pub use columns::locations;
pub use requests::{ERROR_FILTER, data_info, in_source, on_data, on_errors, on_functions, on_instructions};

use crate::client::merged;
use crate::context::{Context, refused, within};
use crate::memory;
use crate::sources::{Found, Source};

/// Where the client wants a breakpoint.
#[derive(Clone, PartialEq, Eq)]
enum Location {
    /// The line is the debugger's number, and the column is the client's.
    Source {
        source: Source,
        line: u32,
        column: Option<u32>,
    },
    Function(String),
    Instruction {
        reference: String,
        offset: i64,
    },
    Data {
        name: String,
        scope: Option<Scope>,
        kind: PointKind,
    },
    Filter(String),
}

/// A breakpoint as the client asked for it.
#[derive(Clone, PartialEq, Eq)]
struct Wanted {
    location: Location,
    options: requests::Options,
}

/// The breakpoints that one request replaces: those of one source, or all of another kind.
pub struct Group {
    key: String,
    wanted: Vec<Wanted>,
}

#[derive(Clone)]
struct Breakpoint {
    id: u32,
    wanted: Wanted,
    point: Option<u32>,
    /// Its place, as far as that is known.
    place: Value,
    /// Why it cannot stop the run, if it is set and cannot.
    fault: Option<String>,
    /// What the client was last told of it.
    reported: Value,
}

#[derive(Default)]
pub struct Breakpoints {
    groups: BTreeMap<String, Vec<Breakpoint>>,
    last_id: u32,
    /// The level, the branch and the number of sources for which the points were made.
    made_for: Option<(Level, usize, usize)>,
    columns: columns::Columns,
}

impl Breakpoints {
    /// The same breakpoints, without their points.
    pub fn for_new_session(mut self) -> Self {
        self.groups.values_mut().flatten().for_each(|breakpoint| breakpoint.point = None);
        Self { groups: self.groups, last_id: self.last_id, ..Self::default() }
    }

    /// Makes a group what the client wants, and returns the points that are left over. A breakpoint that has not changed
    /// keeps its id and its point, so a watch on a local stays with its call.
    fn replace(&mut self, group: Group) -> Vec<u32> {
        let mut old = self.groups.remove(&group.key).unwrap_or_default();
        old.reverse();
        let new = group.wanted.into_iter().map(|wanted| match old.iter().rposition(|it| it.wanted == wanted) {
            Some(place) => old.remove(place),
            None => {
                self.last_id += 1;
                let fault = Some("the program has not been loaded yet".to_owned());
                Breakpoint { id: self.last_id, wanted, point: None, place: Value::Null, fault, reported: Value::Null }
            }
        });
        let new = new.collect();
        self.groups.insert(group.key, new);
        old.into_iter().filter_map(|breakpoint| breakpoint.point).collect()
    }

    fn get_mut(&mut self, id: u32) -> Option<&mut Breakpoint> {
        self.groups.values_mut().flatten().find(|breakpoint| breakpoint.id == id)
    }
}

impl Breakpoint {
    /// The protocol's `Breakpoint`.
    fn describe(&self, session: Option<&Session>) -> Value {
        let point = session.zip(self.point).map(|(session, id)| session.points().iter().find(|point| point.id == id));
        let message = match point {
            Some(None) => Some("it has been deleted in the debug console"),
            Some(Some(point)) if !point.enabled => Some("it has been disabled in the debug console"),
            _ => self.fault.as_deref(),
        };
        let reason = message.map(|_| if self.point.is_some() || session.is_none() { "pending" } else { "failed" });
        merged(
            json!({"id": self.id, "verified": message.is_none(), "message": message, "reason": reason}),
            self.place.clone(),
        )
    }
}

fn response(context: &Context, session: Option<&Session>, key: &str) -> Value {
    let mut state = context.state();
    let group = state.breakpoints.groups.get_mut(key).into_iter().flatten().map(|breakpoint| {
        breakpoint.reported = breakpoint.describe(session);
        breakpoint.reported.clone()
    });
    json!({"breakpoints": group.collect::<Vec<_>>()})
}

pub fn set_before_launch(context: &Context, group: Group) -> Value {
    let key = group.key.clone();
    context.state().breakpoints.replace(group);
    response(context, None, &key)
}

pub async fn set(context: &Context, session: &mut Session, group: Group) -> Result<Value> {
    let key = group.key.clone();
    let left_over = context.state().breakpoints.replace(group);
    // The console may have deleted some already.
    left_over.into_iter().for_each(|point| drop(session.delete_point(point)));
    let group = context.state().breakpoints.groups.get(&key).cloned().unwrap_or_default();
    for breakpoint in group.into_iter().filter(|breakpoint| breakpoint.point.is_none()) {
        bind(context, session, breakpoint).await?;
    }
    Ok(response(context, Some(&*session), &key))
}

/// Tries again whatever may fare better now, and tells the client of each breakpoint that has changed.
pub async fn update(context: &Context, session: &mut Session) -> Result<()> {
    if context.state().breakpoints.groups.values().all(Vec::is_empty) {
        return Ok(());
    }
    let now = (session.level(), session.timeline().branch(), session.moment().sources().len());
    let last = context.state().breakpoints.made_for.replace(now);
    if last != Some(now) {
        let all: Vec<_> = context.state().breakpoints.groups.values().flatten().cloned().collect();
        for breakpoint in all {
            let is_unplaced =
                matches!(breakpoint.wanted.location, Location::Source { .. }) && breakpoint.place.is_null();
            let is_live = |id| session.points().iter().any(|point| point.id == id && point.enabled);
            if breakpoint.point.is_none_or(|id| is_live(id) && (is_unplaced || breakpoint.fault.is_some())) {
                bind(context, session, breakpoint).await?;
            }
        }
    }
    report_changes(context, session);
    Ok(())
}

fn report_changes(context: &Context, session: &Session) {
    for breakpoint in context.state().breakpoints.groups.values_mut().flatten() {
        let now = breakpoint.describe(Some(session));
        if !breakpoint.reported.is_null() && breakpoint.reported != now {
            context.client.event("breakpoint", json!({"reason": "changed", "breakpoint": now}));
            breakpoint.reported = now;
        }
    }
}

/// Notes that a point has stopped the run, which proves it right. Returns its breakpoint's id, and the reason to give
/// for the stop, unless the point is the console's own.
pub fn note_hit(context: &Context, point: u32) -> Option<(u32, &'static str)> {
    let mut state = context.state();
    let breakpoint = state.breakpoints.groups.values_mut().flatten().find(|it| it.point == Some(point))?;
    breakpoint.fault = None;
    let reason = match breakpoint.wanted.location {
        Location::Function(_) => "function breakpoint",
        Location::Instruction { .. } => "instruction breakpoint",
        _ => "breakpoint",
    };
    Some((breakpoint.id, reason))
}

/// Makes a breakpoint's point, in place of any that it has.
async fn bind(context: &Context, session: &mut Session, breakpoint: Breakpoint) -> Result<()> {
    let Breakpoint { id, wanted, .. } = breakpoint;
    if matches!(wanted.location, Location::Source { column: Some(_), .. }) {
        columns::survey(context, session).await?;
    }
    // Another request may have dealt with it while the survey went on.
    let Some(old) = context.state().breakpoints.get_mut(id).map(|it| it.point.take()) else { return Ok(()) };
    old.into_iter().for_each(|point| drop(session.delete_point(point)));
    let (point, place, fault) = match make_point(context, session, &wanted) {
        Ok((point, place, fault)) => (Some(point), place, fault),
        Err(error) => (None, Value::Null, Some(error.to_string())),
    };
    if let Some(breakpoint) = context.state().breakpoints.get_mut(id) {
        (breakpoint.point, breakpoint.place, breakpoint.fault) = (point, place, fault);
    }
    Ok(())
}

/// A new point, with its place in the protocol's terms and why it cannot stop the run.
fn make_point(context: &Context, session: &mut Session, wanted: &Wanted) -> Result<(u32, Value, Option<String>)> {
    let (mut state, machine) = (context.state(), session.moment().kind());
    if state.no_debug {
        return Err(refused("the program is being run without debugging"));
    }
    let (mut scope, mut kind, mut doubt, mut has_column) =
        (Scope::innermost(session.level()), PointKind::Break, None, false);
    let text = match &wanted.location {
        Location::Source { source, line, column } => match state.sources.find(session.moment(), source)? {
            Found::Unread(name) => format!("{name}:{line}"),
            Found::Read(source) => {
                let text = source.line(*line).unwrap_or_default();
                let column = column.map(|column| state.dialect.debugger_column(text, column));
                let start =
                    column.and_then(|it| state.breakpoints.columns.nearest(session.moment(), &source, *line, it));
                let is_inside = |&column: &u32| text.chars().take(column as usize - 1).any(|it| !it.is_whitespace());
                let unseen = column.filter(is_inside).filter(|_| matches!(source.id, SourceId::Document(_)));
                doubt = unseen
                    .filter(|_| start.is_none())
                    .map(|_| "no step has been seen to begin on this line".to_owned());
                has_column = start.or(unseen).is_some();
                format!("{}:{line}{}", source.name, start.or(unseen).map(|it| format!(":{it}")).unwrap_or_default())
            }
        },
        Location::Function(name) => name.clone(),
        Location::Instruction { reference, offset } => match memory::address_at(machine, reference, *offset)? {
            ..0 => return Err(refused("that is outside storage")),
            address => format!("*{address:#x}"),
        },
        Location::Data { name, scope: own, kind: access } => {
            (scope, kind) = (own.unwrap_or(scope), *access);
            name.clone()
        }
        Location::Filter(name) => {
            kind = PointKind::Catch;
            name.clone()
        }
    };
    let hit_condition = wanted.options.hit_condition().map(str::parse).transpose()?;
    let id = within(session, scope, |session| session.add_point(kind, &text, wanted.options.condition()))?;
    let point = session.point_mut(id)?;
    (point.hit_condition, point.log_message) = (hit_condition, wanted.options.log_message().map(str::to_owned));

    let (position, address) = (point.position.clone(), point.addresses().first().copied());
    let mut place = position.map_or(Value::Null, |position| state.locate(session.moment(), &position));
    if let Some(fields) = place.as_object_mut().filter(|_| !has_column) {
        // A column would make the editor show a breakpoint on a whole line as one within it.
        fields.remove("column");
    }
    if let Some(address) = address.filter(|_| matches!(wanted.location, Location::Instruction { .. })) {
        place["instructionReference"] = memory::reference(machine, address).into();
    }
    let fault = match session.check_point(id) {
        Ok(check) => (!check.is_verified).then(|| check.warnings.join("; ")),
        Err(error) => Some(error.to_string()),
    };
    Ok((id, place, fault.or(doubt)))
}
