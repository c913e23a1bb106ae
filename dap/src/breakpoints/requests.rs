//! Reading the requests that set each kind of breakpoint.

use retrace_debugger::{Level, PointKind, Result, Scope, Session};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Group, Location, Wanted};
use crate::context::{Context, within};
use crate::frames;
use crate::sources::Source;

/// The one exception filter. Its name is what `catch` takes.
pub const ERROR_FILTER: &str = "error";

/// What any breakpoint may have. Some clients send an empty text for one that it has not.
#[derive(Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Options {
    condition: String,
    hit_condition: String,
    log_message: String,
}

impl Options {
    pub fn condition(&self) -> Option<&str> {
        given(&self.condition)
    }

    pub fn hit_condition(&self) -> Option<&str> {
        given(&self.hit_condition)
    }

    pub fn log_message(&self) -> Option<&str> {
        given(&self.log_message)
    }
}

fn given(text: &str) -> Option<&str> {
    (!text.trim().is_empty()).then_some(text)
}

/// One breakpoint of a request, with the fields that say where it is.
#[derive(Deserialize)]
pub struct Item<T> {
    #[serde(flatten)]
    location: T,
    #[serde(flatten)]
    options: Options,
}

#[derive(Deserialize)]
pub struct List<T> {
    #[serde(default = "Vec::new")]
    breakpoints: Vec<Item<T>>,
}

fn group<T>(key: &str, items: Vec<Item<T>>, locate: impl Fn(T) -> Location) -> Group {
    let wanted = items.into_iter().map(|item| Wanted { location: locate(item.location), options: item.options });
    Group { key: key.to_owned(), wanted: wanted.collect() }
}

#[derive(Deserialize)]
struct Line {
    line: u32,
    column: Option<u32>,
}

#[derive(Deserialize)]
pub struct InSource {
    source: Source,
    breakpoints: Option<Vec<Item<Line>>>,
    /// The older way to give them.
    #[serde(default)]
    lines: Vec<u32>,
}

pub fn in_source(context: &Context, InSource { source, breakpoints, lines }: InSource) -> Group {
    let plain = |line| Item { location: Line { line, column: None }, options: Options::default() };
    let (items, state) = (breakpoints.unwrap_or_else(|| lines.into_iter().map(plain).collect()), context.state());
    group(&format!("source {}", source.key()), items, |Line { line, column }| Location::Source {
        source: source.clone(),
        line: state.dialect.debugger_line(line),
        column,
    })
}

#[derive(Deserialize)]
pub struct Function {
    name: String,
}

pub fn on_functions(_: &Context, list: List<Function>) -> Group {
    group("functions", list.breakpoints, |function| Location::Function(function.name))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Instruction {
    instruction_reference: String,
    #[serde(default)]
    offset: i64,
}

pub fn on_instructions(_: &Context, list: List<Instruction>) -> Group {
    let locate = |it: Instruction| Location::Instruction { reference: it.instruction_reference, offset: it.offset };
    group("instructions", list.breakpoints, locate)
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Data {
    /// A level, a frame and a name, with colons between; or only a name.
    data_id: String,
    access_type: Option<String>,
}

pub fn on_data(_: &Context, list: List<Data>) -> Group {
    group("data", list.breakpoints, |Data { data_id, access_type }| {
        let kind = match access_type.as_deref() {
            Some("read") => PointKind::Read,
            Some("readWrite") => PointKind::Access,
            _ => PointKind::Watch,
        };
        let scoped = data_id.split_once(':').and_then(|(level, rest)| {
            let (frame, name) = rest.split_once(':')?;
            Some((Some(Scope { level: Level::named(level)?, frame: frame.parse().ok()? }), name))
        });
        let (scope, name) = scoped.unwrap_or((None, &data_id));
        Location::Data { name: name.to_owned(), scope, kind }
    })
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Filter {
    filter_id: String,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Filters {
    filters: Vec<String>,
    filter_options: Vec<Item<Filter>>,
}

pub fn on_errors(_: &Context, Filters { filters, filter_options }: Filters) -> Group {
    let plain =
        filters.into_iter().map(|filter_id| Item { location: Filter { filter_id }, options: Options::default() });
    group("errors", plain.chain(filter_options).collect(), |filter| Location::Filter(filter.filter_id))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DataInfo {
    name: String,
    variables_reference: Option<usize>,
    frame_id: Option<usize>,
}

/// `dataBreakpointInfo`. What can be watched, and how, is found by trying.
pub async fn data_info(context: &Context, session: &mut Session, arguments: DataInfo) -> Result<Value> {
    let named = match arguments.variables_reference.filter(|&list| list > 0) {
        Some(list) => context.state().handles.member(list, &arguments.name),
        None => Ok((arguments.name, frames::scope_of(session, arguments.frame_id))),
    };
    let info = named.and_then(|(name, scope)| {
        within(session, scope, |session| {
            let watch = session.add_point(PointKind::Watch, &name, None)?;
            let check = session.check_point(watch);
            session.delete_point(watch)?;
            let check = check?;
            if !check.is_verified {
                return Ok(json!({"dataId": null, "description": check.warnings.join("; ")}));
            }
            let is_storage = session.add_point(PointKind::Read, &name, None).and_then(|id| session.delete_point(id));
            Ok(json!({
                "dataId": format!("{}:{}:{name}", scope.level.name(), scope.frame),
                "description": name,
                "accessTypes": if is_storage.is_ok() { &["write", "read", "readWrite"][..] } else { &["write"] },
                "canPersist": false,
            }))
        })
    });
    Ok(info.unwrap_or_else(|error| json!({"dataId": null, "description": error.to_string()})))
}
