//! Telling the client why the program has stopped.

use retrace_debugger::model::{Ending, Frontier};
use retrace_debugger::{Result, Session, Stop};
use serde_json::{Value, json};

use crate::breakpoints;
use crate::client::merged;
use crate::context::{Context, NoArguments, THREAD, refused};

const AT_THE_END: &str = "You can go back from here, or continue to leave.";
const HOW_TO_TYPE: &str =
    "The program is waiting for input. Type > and then the line in the debug console. >> by itself ends the input.";

/// What brought the session to where it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Entry,
    Movement,
    Goto,
    /// A console command, which has told the user itself where it ended.
    Command,
    /// Something after which the last movement's stop is no news, such as a change of level.
    Other,
}

/// Sends `stopped`, or ends the session at the end of a run that is not being debugged.
pub async fn announce(context: &Context, session: &mut Session, cause: Cause) -> Result<Value> {
    // An interruption that came too late for the movement must not stop what follows.
    session.control().resume();
    let stop = if cause == Cause::Other { Stop::Step } else { session.last_stop().clone() };
    let hit = stop.point().and_then(|point| breakpoints::note_hit(context, point));
    let error = error(session).await.unwrap_or_default().filter(|_| stop != Stop::Step);
    let (reason, description) = match &stop {
        _ if error.is_some() => ("exception", None),
        Stop::Breakpoint(_) => (hit.map_or("breakpoint", |(_, reason)| reason), None),
        Stop::Watchpoint(_) => ("data breakpoint", None),
        Stop::Interrupted => ("pause", None),
        Stop::End(Frontier::Waiting) => ("input", Some("Waiting for input")),
        _ if cause == Cause::Entry => ("entry", None),
        Stop::Start => ("entry", Some("The start of the run")),
        Stop::End(Frontier::Ended(_)) => ("end", Some("The end of the run")),
        Stop::End(Frontier::StepLimit | Frontier::SizeLimit) => ("end", Some("The run has reached its limit")),
        Stop::End(_) => ("end", Some("The end of the recording")),
        _ if cause == Cause::Goto => ("goto", None),
        _ => ("step", None),
    };
    let leaves = context.state().no_debug && matches!(&stop, Stop::End(frontier) if *frontier != Frontier::Waiting);
    let news = match (&stop, &error) {
        _ if cause == Cause::Command => None,
        (Stop::End(Frontier::Waiting), _) => None,
        (_, Some(error)) => Some(format!("{}\n{}", error.report, error.backtrace)),
        (Stop::Watchpoint(_), _) => {
            let report = context.state().interpreter.execute(session, "where").text;
            report.lines().next().map(|line| line.split_once(": ").map_or(line, |(_, change)| change).to_owned())
        }
        (Stop::End(Frontier::Ended(Ending::Normal(message))), _) => Some(format!("The end of the run: {message}.")),
        _ => description.map(|description| format!("{description}.")),
    };
    let updated = breakpoints::update(context, session).await;
    news.iter().for_each(|news| context.client.say(if error.is_some() { "stderr" } else { "console" }, news));
    match &stop {
        Stop::End(frontier) if leaves => exit(context, frontier),
        Stop::End(Frontier::Ended(_)) => context.client.say("console", AT_THE_END),
        Stop::End(Frontier::Waiting) if !std::mem::replace(&mut context.state().has_waited, true) => {
            context.client.say("console", HOW_TO_TYPE);
        }
        _ => {}
    }

    let mut state = context.state();
    state.handles.clear();
    (state.is_running, state.console_frame) = (false, 0);
    if !leaves {
        let body = json!({
            "reason": reason, "description": description, "threadId": THREAD, "allThreadsStopped": true,
            "text": error.map(|error| error.message).or(news), "hitBreakpointIds": hit.map(|(id, _)| [id]),
        });
        // If the editor took the keyboard to the source, what is typed for the program would land there.
        let focus = json!({"preserveFocusHint": (reason == "input").then_some(true)});
        context.client.event("stopped", merged(body, focus));
    }
    updated.map(|()| Value::Null)
}

/// Ends the session, with the exit status that `retrace run` would give.
pub fn exit(context: &Context, frontier: &Frontier) {
    let status = match frontier {
        Frontier::Ended(Ending::Failed(_)) => 1,
        Frontier::StepLimit | Frontier::SizeLimit => 3,
        _ => 0,
    };
    context.client.event("exited", json!({"exitCode": status}));
    context.client.event("terminated", json!({}));
}

/// An error at which the session stands.
struct ProgramError {
    message: String,
    /// The same, with its place if the run has failed at one.
    report: String,
    backtrace: String,
    ends_run: bool,
}

async fn error(session: &mut Session) -> Result<Option<ProgramError>> {
    if let Some(message) = session.caught_error()? {
        return Ok(Some(ProgramError { report: message.clone(), message, backtrace: String::new(), ends_run: false }));
    }
    Ok(session.failure_async().await?.map(|failure| ProgramError {
        report: failure.diagnostic.as_ref().map_or(format!("The run failed: {}", failure.message), |it| it.to_string()),
        backtrace: failure.backtrace(),
        message: failure.message,
        ends_run: true,
    }))
}

/// `exceptionInfo`.
pub async fn exception_info(_: &Context, session: &mut Session, _: NoArguments) -> Result<Value> {
    let error = error(session).await?.ok_or_else(|| refused("the program has not stopped for an error"))?;
    let (id, mode) = if error.ends_run { ("the run failed", "unhandled") } else { ("error", "always") };
    let details = json!({"message": error.message, "stackTrace": Some(error.backtrace).filter(|it| !it.is_empty())});
    Ok(json!({"exceptionId": id, "description": error.message, "breakMode": mode, "details": details}))
}
