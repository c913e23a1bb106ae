//! The commands that say what ran, and what it cost.

use serde_json::{Value, json};

use super::report::{completed, export, export_drawing, exported, located, only_file, place, redirection};
use super::{Context, Response};
use crate::Result;
use crate::error::refused;
use crate::query::{Cost, LinkKind};

/// Rows of each of a profile's tables that are shown as text.
const PROFILE_ROWS: usize = 20;

pub(super) async fn graph(context: Context<'_>) -> Result<Response> {
    let (words, path) = redirection(&context)?;
    let (kind, routine) = words.split_once(' ').map_or((words, None), |(kind, routine)| (kind, Some(routine.trim())));
    if !matches!((kind, routine), ("calls" | "tree", None) | ("flow", _)) {
        return Err(refused("write `graph calls`, `graph tree` or `graph flow [ROUTINE]`, and `> FILE` to export it"));
    }
    let profile = context.session.profile_async().await?;
    let drawing = match kind {
        "calls" => profile.call_graph(),
        "tree" => profile.call_tree(),
        _ => profile.flow_graph(routine)?,
    };
    let mut response = Response::default();
    for (id, shape) in drawing.shapes.iter().enumerate() {
        response.say(format!("#{id:<3}{}", shape.lines.join("\n    ")));
        for link in drawing.links.iter().filter(|link| link.from == id) {
            let (count, title) = (link.count.unwrap_or(0), &drawing.shapes[link.to].lines[0]);
            let name = title.rsplit_once(", ").map_or(title.as_str(), |(name, _)| name);
            let kind =
                [(LinkKind::Loop, " (loop)"), (LinkKind::Call, " (call)")].into_iter().find(|it| it.0 == link.kind);
            response.say(format!("      -> #{} {name} x{count}{}", link.to, kind.map_or("", |(_, words)| words)));
        }
    }
    if drawing.left_out > 0 {
        response.say(format!("{} of the least costly are left out.", drawing.left_out));
    }
    let nodes = drawing.shapes.iter().enumerate();
    let nodes =
        nodes.map(|(id, it)| located(it.position.as_ref(), json!({"id": id, "step": it.step, "label": it.lines})));
    let edges = drawing.links.iter().map(|link| {
        let (is_loop, is_call) = (link.kind == LinkKind::Loop, link.kind == LinkKind::Call);
        json!({"from": link.from, "to": link.to, "count": link.count, "loop": is_loop, "call": is_call})
    });
    let response = response.field("nodes", nodes.collect::<Vec<_>>()).field("edges", edges.collect::<Vec<_>>());
    let response = completed(response, profile.is_complete(), context.session.obstacle());
    export_drawing(context.session, response.field("left_out", drawing.left_out), path, &drawing)
}

pub(super) async fn profile(context: Context<'_>) -> Result<Response> {
    let path = only_file(&context)?;
    let profile = context.session.profile_async().await?;
    let kind = context.session.moment.kind();
    let row =
        |Cost { count, inclusive, exclusive }, what: &str| format!("{exclusive:>14}{inclusive:>14}{count:>12}  {what}");
    let heading = |count: &str, what: &str| format!("{:>14}{:>14}{count:>12}  {what}", "exclusive", "inclusive");
    let fields = |cost: Cost, first| json!({"count": cost.count, "inclusive": cost.inclusive, "exclusive": cost.exclusive, "step": first});
    let (routines, lines) = (profile.routines(), profile.lines());

    let mut response =
        Response::default().line(format!("{} instructions", profile.steps())).line(heading("calls", "routine"));
    routines.iter().take(PROFILE_ROWS).for_each(|routine| response.say(row(routine.cost, &routine.name)));
    response.say(heading("steps", "line"));
    for line in lines.iter().take(PROFILE_ROWS) {
        let at = line.address.map_or_else(|| place(line.position.as_ref()), |address| kind.format_address(address));
        response.say(row(line.cost, &format!("{at}  {}", line.text)));
    }
    let with = |mut fields: Value, name: &str, value: Value| {
        fields[name] = value;
        fields
    };
    let routines: Vec<_> = routines.iter().map(|it| with(fields(it.cost, it.first), "name", json!(it.name))).collect();
    let lines = lines.iter().map(|line| {
        let address = json!(line.address.map(|address| kind.format_address(address)));
        located(line.position.as_ref(), with(fields(line.cost, line.first), "address", address))
    });
    let response =
        response.field("steps", profile.steps()).field("routines", routines).field("lines", lines.collect::<Vec<_>>());
    let response = completed(response, profile.is_complete(), context.session.obstacle());
    match path {
        Some(path) => export(context.session, response, path, &profile.folded()),
        None => Ok(response),
    }
}

pub(super) async fn coverage(context: Context<'_>) -> Result<Response> {
    let path = only_file(&context)?;
    let profile = context.session.profile_async().await?;
    let coverage = context.session.coverage(&profile)?;
    let (mut response, mut files) = (Response::default(), Vec::new());
    for file in &coverage.files {
        let (name, lines, missed) = (&*file.source.name, file.counts.len(), file.missed());
        response.say(format!("{name}: {} of {lines} lines reached", lines - missed.len()));
        missed
            .iter()
            .for_each(|&line| response.say(format!("{line:>6}  {}", file.source.line(line).unwrap_or_default())));
        let counts: Vec<_> = file.counts.iter().map(|(line, count)| json!({"line": line, "count": count})).collect();
        files.push(json!({"file": name, "lines": counts, "missed": missed}));
    }
    if files.is_empty() {
        response.say("The program has no source lines.");
    }
    let response = completed(response, profile.is_complete(), context.session.obstacle()).field("files", files);
    match path {
        Some(path) => context.session.export_coverage(path, &coverage).map(|()| exported(response, path)),
        None => Ok(response),
    }
}
