//! The commands for address spaces and their symbols, and the `job NAME` that other commands can end with.

use serde_json::json;

use super::{Context, Response, movement};
use crate::error::refused;
use crate::spaces::Space;
use crate::{Moment, Result};

/// An argument without its part `job NAME`, which comes last or before a condition or a file, and that name.
pub(super) fn without_job(argument: &str) -> (String, Option<&str>) {
    let end = [" if ", " > "].into_iter().filter_map(|word| argument.find(word)).min();
    let (subject, condition) = argument.split_at(end.unwrap_or(argument.len()));
    let named = subject.trim_end().rsplit_once(' ').and_then(|(before, name)| {
        let rest = before.trim_end().strip_suffix("job").filter(|rest| rest.is_empty() || rest.ends_with(' '))?;
        (!name.ends_with(['"', '\'']))
            .then_some((format!("{}{condition}", rest.trim_end()).trim().to_owned(), Some(name)))
    });
    named.unwrap_or_else(|| (argument.to_owned(), None))
}

pub(super) fn job(context: Context<'_>) -> Result<Response> {
    if !context.argument.is_empty() || !context.session.moment.has_spaces() {
        context.session.select_space(context.argument)?;
    }
    movement::located(context, Response::default(), false)
}

pub(super) fn symbols(context: Context<'_>) -> Result<Response> {
    let given = context.path(context.argument)?.to_string_lossy();
    let (names, lines) = context.session.load_symbols(&given)?;
    let response = Response::default().line(format!("Read {names} names and {lines} lines of code."));
    Ok(response.field("names", names).field("lines", lines))
}

/// `info jobs`.
pub(super) fn list(moment: &Moment) -> Result<Response> {
    let table = moment.spaces.table.as_ref().ok_or_else(|| refused("this run has only one address space"))?;
    let machine = moment.cursor.machine();
    let jobs = table.numbers(machine).map(|number| (moment.job_space(number), table.name(machine, number)));
    let (mut response, mut all) = (Response::default(), Vec::new());
    for (space, name) in [(Space::Supervisor, String::new())].into_iter().chain(jobs) {
        let is_in_view = match (&moment.spaces.view, &space) {
            (Space::Job(wanted), Space::Job(job)) => job.number.is_some_and(|it| table.is_job(machine, it, wanted)),
            (view, space) => view == space,
        };
        let (is_running, (count, sources)) = (moment.spaces.is_running(&space, machine), moment.symbols_of(&space));
        let names = (count > 0).then(|| format!("{count} names"));
        let symbols: Vec<_> = names.iter().map(String::as_str).chain(sources.iter().copied()).collect();
        let (mark, state) = (if is_in_view { '*' } else { ' ' }, if is_running { "running" } else { "" });
        response.say(format!("{mark} {:<12}{name:<15}{state:<9}{}", space.word(), symbols.join(", ")).trim_end());
        all.push(json!({
            "job": space.word(), "name": name, "running": is_running, "selected": is_in_view,
            "names": count, "sources": sources,
        }));
    }
    Ok(response.field("jobs", all))
}
