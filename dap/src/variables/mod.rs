//! Scopes, variables, hovers and watches.

mod hover;
mod list;

use retrace_debugger::model::Language;
use retrace_debugger::{Level, Moment, Result, Scope, Session, Variable};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::client::merged;
use crate::context::{Context, refused, within};
use crate::movement::Destination;
use crate::stops::{self, Cause};
use crate::{frames, memory};
use list::{List, Naming, PAGE, shown};

/// What the client has been given numbers for since the last stop. A number is never used twice.
#[derive(Default)]
pub struct Handles {
    /// How many were given out before that stop.
    expired: usize,
    entries: Vec<Handle>,
}

enum Handle {
    List(List),
    Destination(Destination),
}

impl Handles {
    pub fn clear(&mut self) {
        self.expired += self.entries.drain(..).count();
    }

    fn add(&mut self, handle: Handle) -> usize {
        self.entries.push(handle);
        self.expired + self.entries.len()
    }

    fn get(&self, number: usize) -> Option<&Handle> {
        self.entries.get(number.checked_sub(self.expired + 1)?)
    }

    pub fn add_destination(&mut self, destination: Destination) -> usize {
        self.add(Handle::Destination(destination))
    }

    pub fn destination(&self, number: usize) -> Option<Destination> {
        if let Handle::Destination(destination) = self.get(number)? { Some(destination.clone()) } else { None }
    }

    fn list(&self, number: usize) -> Result<&List> {
        match self.get(number) {
            Some(Handle::List(list)) => Ok(list),
            _ => Err(refused("there are no such variables at this stop")),
        }
    }

    /// Notes that values have changed at this stop. A client goes on using the numbers that it has.
    fn mark_stale(&mut self) {
        for entry in &mut self.entries {
            if let Handle::List(list) = entry {
                list.is_stale = true;
            }
        }
    }

    /// Where the names of a list's variables are looked up.
    pub fn scope(&self, list: usize) -> Result<Scope> {
        Ok(self.list(list)?.scope)
    }

    /// The expression for the variable that a list shows under a name, and its scope.
    pub fn member(&self, list: usize, name: &str) -> Result<(String, Scope)> {
        let list = self.list(list)?;
        let expression = list.expression(name).ok_or_else(|| refused(format!("{name} is not a variable by itself")))?;
        Ok((expression, list.scope))
    }

    /// The fields by which a client asks for a list's items.
    fn offer(&mut self, list: List) -> Value {
        let count = list.len();
        let reference = if count == 0 { 0 } else { self.add(Handle::List(list)) };
        json!({"variablesReference": reference, "indexedVariables": (count > PAGE).then_some(count)})
    }

    /// The fields that a variable has wherever it is shown, but for its name and value.
    fn describe(&mut self, moment: &mut Moment, variable: &Variable, name: Option<&str>, scope: Scope) -> Value {
        let fields = json!({
            "type": Some(&variable.note).filter(|note| !note.is_empty()),
            "memoryReference": variable.cells.first().map(|cells| memory::reference(moment.kind(), cells.start)),
        });
        merged(fields, self.offer(List::of_parts(moment, variable, name, scope)))
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Scopes {
    frame_id: Option<usize>,
}

/// The current level's variables come first, since an editor opens only the first scope.
pub async fn scopes(context: &Context, session: &mut Session, arguments: Scopes) -> Result<Value> {
    let own = frames::scope_of(session, arguments.frame_id);
    let frame = session.inner_frames_async(own.level, own.frame.saturating_add(1)).await?.into_iter().nth(own.frame);
    if frame.is_none() && own.frame > 0 {
        return Err(refused("there is no such frame"));
    }
    let is_language = own.level == Level::Language;
    // Every language step begins in the same empty routine, so its caller says more.
    let caller = usize::from(session.moment().begins_step(Level::Language));
    let compiled = if is_language { Scope { level: Level::Processor, frame: caller } } else { own };
    let language = if is_language { own } else { Scope::innermost(Level::Language) };
    let has_language = session.levels()[0] == Level::Language;

    let mut lists = Vec::new();
    if has_language {
        // A processor that has failed may be past answering, and its own variables then matter most.
        let mut variables = session.moment().variables(language).unwrap_or_default();
        session.order_listing(&mut variables)?;
        let title = Language::named(&session.moment().debug_info().language).map_or("Language", |it| it.title);
        lists.push((title, "locals", List::new(variables, Naming::Own, language)));
    }
    let arguments = frame.filter(|_| is_language).map(|frame| frame.arguments).filter(|it| !it.is_empty());
    lists.extend(arguments.map(|it| ("Arguments", "arguments", List::new(it, Naming::Arguments, own))));
    let (locals, globals) = (session.moment().variables(compiled)?, session.moment().globals());
    let titles = if has_language { ["Processor", "Processor globals"] } else { ["Locals", "Globals"] };
    let place = if is_language { lists.len() } else { 0 };
    if !globals.is_empty() {
        lists.insert(place, (titles[1], "globals", List::new(globals, Naming::Own, compiled)));
    }
    if !session.moment().debug_info().frame_rules.is_empty() {
        lists.insert(place, (titles[0], "locals", List::new(locals, Naming::Own, compiled)));
    }
    let registers = List::new(registers(session.moment())?, Naming::Registers, Scope::innermost(compiled.level));
    lists.insert(if own.level == Level::Machine { 0 } else { lists.len() }, ("Registers", "registers", registers));

    let handles = &mut context.state().handles;
    let scopes = lists.into_iter().map(|(name, hint, list)| {
        // A scope is never paged, or the variables that matter most would be hidden in a page.
        let (count, reference) = (list.len(), handles.add(Handle::List(list)));
        json!({
            "name": name, "presentationHint": hint, "variablesReference": reference, "namedVariables": count,
            "expensive": false,
        })
    });
    Ok(json!({"scopes": scopes.collect::<Vec<_>>()}))
}

/// A register that holds a word is shown as a number, as `print` shows it. Any other is shown in the machine's radix.
fn registers(moment: &mut Moment) -> Result<Vec<Variable>> {
    let (kind, all) = (moment.kind(), moment.machine().usable_registers());
    let describe = |(index, register): (usize, &retrace_debugger::model::Register)| {
        let mut variable = moment.named(&format!("${}", register.name), Scope::innermost(Level::Machine))?;
        let bits = moment.machine().register(index);
        let digits = if kind.radix() == 8 { format!("{bits:#o}") } else { format!("{bits:#X}") };
        variable.name = register.name.to_owned();
        variable.note =
            if register.bits == kind.word_bits() { digits } else { std::mem::replace(&mut variable.value, digits) };
        Ok(variable)
    };
    all.iter().enumerate().map(describe).collect()
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Page {
    variables_reference: usize,
    filter: Option<String>,
    #[serde(default)]
    start: usize,
    /// 0 is all that are left.
    #[serde(default)]
    count: usize,
}

/// `variables`.
pub async fn list(context: &Context, session: &mut Session, page: Page) -> Result<Value> {
    let (handles, moment) = (&mut context.state().handles, session.moment());
    let list = handles.list(page.variables_reference)?;
    let end = match page.filter.as_deref() {
        Some("named") if list.is_indexed() => 0,
        Some("indexed") if !list.is_indexed() => 0,
        _ if page.count == 0 => list.len(),
        _ => page.start.saturating_add(page.count).min(list.len()),
    };
    let (items, scope) = (list.items(moment, page.start..end)?, list.scope);
    let variables = items.into_iter().map(|(variable, expression)| {
        let hint = expression.is_none().then(|| json!({"kind": "virtual", "attributes": ["readOnly"]}));
        let fields = json!({
            "name": variable.name, "value": shown(&variable), "evaluateName": expression, "presentationHint": hint,
        });
        merged(fields, handles.describe(moment, &variable, expression.as_deref(), scope))
    });
    Ok(json!({"variables": variables.collect::<Vec<_>>()}))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Evaluate {
    expression: String,
    frame_id: Option<usize>,
    #[serde(default)]
    context: String,
    #[serde(flatten)]
    pointer: hover::Pointer,
}

/// `evaluate`, for a watch, a hover or the clipboard. It runs no command, and so never moves.
pub async fn evaluate(context: &Context, session: &mut Session, arguments: Evaluate) -> Result<Value> {
    if arguments.context == "hover"
        && let Some(help) = hover::help(context, session, &arguments.expression, &arguments.pointer)
    {
        return Ok(json!({"result": help, "variablesReference": 0}));
    }
    let scope = frames::scope_of(session, arguments.frame_id);
    value(context, session, &arguments.expression, scope, arguments.context == "clipboard")
}

/// The response to `evaluate` for an expression. With `is_exact`, the value is neither quoted nor shortened.
pub fn value(context: &Context, session: &mut Session, text: &str, scope: Scope, is_exact: bool) -> Result<Value> {
    let moment = session.moment();
    let variable = moment.evaluate(text, scope)?;
    let result = if is_exact { variable.value.clone() } else { shown(&variable) };
    Ok(merged(json!({"result": result}), context.state().handles.describe(moment, &variable, Some(text.trim()), scope)))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Set {
    variables_reference: Option<usize>,
    #[serde(alias = "expression")]
    name: String,
    value: String,
    frame_id: Option<usize>,
}

/// `setVariable` and `setExpression`, which start a branch.
pub async fn set(context: &Context, session: &mut Session, arguments: Set) -> Result<Value> {
    let (name, scope) = match arguments.variables_reference {
        Some(list) => context.state().handles.member(list, &arguments.name)?,
        None => (arguments.name, frames::scope_of(session, arguments.frame_id)),
    };
    // A text is shown with escapes, and the user edits it as it is shown.
    let value = serde_json::from_str::<String>(&arguments.value).map_or(arguments.value, |text| format!("\"{text}\""));
    let step = session.step();
    within(session, scope, |session| session.assign(&name, &value))?;
    context.state().handles.mark_stale();

    let variable = session.moment().evaluate(&name, scope)?;
    let fields = context.state().handles.describe(session.moment(), &variable, Some(&name), scope);
    context.respond(Ok(merged(json!({"value": shown(&variable)}), fields)));
    let note = format!("On branch {}. `branches` lists the others.", session.timeline().branch());
    context.client.say("console", &note);
    if session.step() != step || name.starts_with('$') {
        stops::announce(context, session, Cause::Other).await?;
    } else if context.state().dialect.supports_invalidated_event {
        context.client.event("invalidated", json!({"areas": ["variables"]}));
    }
    Ok(Value::Null)
}
