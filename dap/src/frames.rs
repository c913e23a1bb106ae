//! `stackTrace`.

use retrace_debugger::model::Address;
use retrace_debugger::{Level, Position, Result, Scope, Session};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::client::merged;
use crate::context::Context;
use crate::memory;

/// The scope that a client's frame id names. Ids count from 1, since some clients take 0 for no frame.
pub fn scope_of(session: &Session, id: Option<usize>) -> Scope {
    id.and_then(|id| id.checked_sub(1)).map_or(session.scope(), |frame| Scope { level: session.level(), frame })
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct StackTrace {
    start_frame: usize,
    /// 0 is all of them.
    levels: usize,
}

pub async fn stack_trace(context: &Context, session: &mut Session, arguments: StackTrace) -> Result<Value> {
    let StackTrace { start_frame, levels } = arguments;
    let end = if levels == 0 { usize::MAX } else { start_frame.saturating_add(levels) };
    let level = session.level();
    let calls = session.inner_frames_async(level, end.saturating_add(1)).await?;
    let mut calls: Vec<(String, Option<Position>, Option<Address>)> =
        calls.into_iter().map(|frame| (frame.name, frame.position, frame.pc)).collect();

    // The innermost frame stands where `where` says, and there is one even before the program begins and after it ends.
    let moment = session.moment();
    let name = calls.first().map_or("main".to_owned(), |(name, ..)| name.clone());
    calls.splice(..calls.len().min(1), [(name, moment.position(level)?, Some(moment.pc()))]);
    let is_at_step = level == Level::Language && start_frame == 0 && moment.begins_step(level);
    let step_end = if is_at_step { moment.evaluation().ok().flatten().and_then(|step| step.end) } else { None };

    let (mut state, total, mut frames) = (context.state(), calls.len(), Vec::new());
    for (place, (name, position, pc)) in calls.into_iter().enumerate().take(end).skip(start_frame) {
        let mut frame = json!({
            "id": place + 1, "name": if name.is_empty() { "main" } else { &name }, "line": 0, "column": 0,
            "instructionPointerReference": pc.map(|pc| memory::reference(moment.kind(), pc)),
            "canRestart": place + 1 < total,
        });
        if let Some(position) = &position {
            frame = merged(frame, state.locate(moment, position));
            let is_library = moment.source(position.source).is_some_and(|source| source.library);
            frame["presentationHint"] = is_library.then_some("subtle").into();
        }
        if let Some(mut last) = step_end.clone().filter(|_| place == 0 && position.is_some()) {
            last.column += 1;
            let after = state.locate(moment, &last);
            frame = merged(frame, json!({"endLine": after["line"], "endColumn": after["column"]}));
        }
        frames.push(frame);
    }
    // The depth of a deep stack is not known without the cost of reading all of it.
    Ok(json!({"stackFrames": frames, "totalFrames": (total <= end).then_some(total)}))
}
