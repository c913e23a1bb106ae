//! Every command, with its short forms and its help.

use super::{
    Context, Response, branches, costs, explain, info, lesson, listing, movement, passes, points, queries, screen,
    spaces, stack, values,
};
use crate::Direction::{Backward, Forward};
use crate::error::refused;
use crate::job::Work;
use crate::{Level, Motion, PointKind, Result, Session};

pub(super) struct Command {
    /// Its name, then its short forms, with blanks between.
    names: &'static str,
    arguments: &'static str,
    summary: &'static str,
    pub run: Run,
    pub repeats: bool,
    pub completion: Completion,
    /// The release that brought it, counted from 0. It never takes an abbreviation from an earlier command.
    release: u8,
}

/// How a command is carried out.
pub(super) enum Run {
    Quick(fn(Context<'_>) -> Result<Response>),
    /// In slices, if it is part of a job.
    Long(fn(Context<'_>) -> Work<'_, Result<Response>>),
}

/// What a command's argument may be.
#[derive(Clone, Copy)]
pub(super) enum Completion {
    Words(&'static [&'static str]),
    Commands,
    /// Variables and routines.
    Names,
}

impl Completion {
    pub fn words(self, session: &mut Session) -> Vec<String> {
        match self {
            Self::Words(words) => words.iter().map(|&word| word.to_owned()).collect(),
            Self::Commands => names(),
            Self::Names => {
                let (scope, moment) = (session.scope(), &mut session.moment);
                let variables = moment.variables(scope).unwrap_or_default().into_iter().filter(|it| !it.internal);
                let mut words: Vec<_> = variables.map(|variable| variable.name).collect();
                words.extend(moment.machine().registers().iter().map(|register| format!("${}", register.name)));
                if scope.level != Level::Language {
                    words.extend(moment.debug_info().symbols.iter().map(|symbol| symbol.name.clone()));
                    words.extend(moment.debug_info().routines.iter().map(|routine| routine.name.clone()));
                }
                words
            }
        }
    }
}

const fn command(
    names: &'static str,
    arguments: &'static str,
    summary: &'static str,
    run: fn(Context<'_>) -> Result<Response>,
) -> Command {
    Command {
        names,
        arguments,
        summary,
        run: Run::Quick(run),
        repeats: false,
        completion: Completion::Words(&[]),
        release: 0,
    }
}

const fn long(
    names: &'static str,
    arguments: &'static str,
    summary: &'static str,
    run: fn(Context<'_>) -> Work<'_, Result<Response>>,
) -> Command {
    Command {
        names,
        arguments,
        summary,
        run: Run::Long(run),
        repeats: false,
        completion: Completion::Words(&[]),
        release: 0,
    }
}

impl Command {
    const fn repeating(self) -> Self {
        Self { repeats: true, ..self }
    }

    const fn completing(self, completion: Completion) -> Self {
        Self { completion, ..self }
    }

    const fn since(self, release: u8) -> Self {
        Self { release, ..self }
    }

    const fn naming(self) -> Self {
        self.completing(Completion::Names)
    }

    pub fn takes_names(&self) -> bool {
        matches!(self.completion, Completion::Names)
    }

    /// Whether its argument can end in `job NAME`. That of the others is any text.
    pub fn takes_job(&self) -> bool {
        !["job", "symbols", "input", "lesson", "answer", "save", "diff"].contains(&self.name())
    }

    fn name(&self) -> &'static str {
        self.names.split(' ').next().unwrap_or_default()
    }

    fn help(&self) -> String {
        let short: Vec<_> = self.names.split(' ').skip(1).collect();
        let short = if short.is_empty() { String::new() } else { format!(" ({})", short.join(", ")) };
        format!("  {:<32} {}{short}", format!("{} {}", self.name(), self.arguments), self.summary)
    }
}

#[rustfmt::skip]
static GROUPS: &[(&str, &[Command])] = &[
    ("Moving", &[
        long("step s", "[N]", "one step of the current level", |it| Box::pin(movement::go(it, Forward, Motion::Step))).repeating(),
        long("next n", "[N]", "one step, passing over calls", |it| Box::pin(movement::go(it, Forward, Motion::Next))).repeating(),
        long("finish fin", "", "out of the selected frame", |it| Box::pin(movement::go(it, Forward, Motion::Finish))).repeating(),
        long("continue c", "[N]", "to a breakpoint, a watchpoint or the end", |it| Box::pin(movement::go(it, Forward, Motion::Continue))).repeating(),
        long("stepi si", "[N]", "one instruction", |it| Box::pin(movement::go(it, Forward, Motion::Instruction))).repeating(),
        long("nexti ni", "[N]", "one instruction, passing over calls", |it| Box::pin(movement::go(it, Forward, Motion::NextInstruction))).repeating(),
        long("advance until u", "PLACE", "to a place, as `break` takes it", |it| Box::pin(movement::advance(it, Forward))).naming(),
        long("into", "", "to the first line of the routine that performs this step", |it| Box::pin(explain::into(it))).since(1),
        long("reverse-step rs", "[N]", "`step`, backward", |it| Box::pin(movement::go(it, Backward, Motion::Step))).repeating(),
        long("reverse-next rn", "[N]", "`next`, backward", |it| Box::pin(movement::go(it, Backward, Motion::Next))).repeating(),
        long("reverse-finish rf", "", "back to the selected frame's call", |it| Box::pin(movement::go(it, Backward, Motion::Finish))).repeating(),
        long("reverse-continue rc", "[N]", "`continue`, backward", |it| Box::pin(movement::go(it, Backward, Motion::Continue))).repeating(),
        long("reverse-stepi rsi", "[N]", "`stepi`, backward", |it| Box::pin(movement::go(it, Backward, Motion::Instruction))).repeating(),
        long("reverse-nexti rni", "[N]", "`nexti`, backward", |it| Box::pin(movement::go(it, Backward, Motion::NextInstruction))).repeating(),
        long("reverse-advance", "PLACE", "`advance`, backward", |it| Box::pin(movement::advance(it, Backward))).naming(),
        long("goto", "N|start|end", "straight to a step", |it| Box::pin(movement::goto(it))).completing(Completion::Words(&["start", "end"])),
        long("run r", "", "`goto start`, then `continue`", |it| Box::pin(movement::run(it))),
        command("where", "", "the step and the source line", movement::position),
        command("level", "[NAME]", "step by language, processor or machine", movement::level)
            .completing(Completion::Words(&["language", "processor", "machine"])),
        command("job", "[NAME]", "look at and step through a job, the supervisor or physical storage", spaces::job)
            .completing(Completion::Words(&["supervisor", "physical", "any"])).since(1),
    ]),
    ("Stopping", &[
        command("break b br", "[PLACE] [if CONDITION]", "stop at LINE, FILE:LINE, NAME or *ADDRESS", |it| points::add(it, PointKind::Break, false)).naming(),
        command("tbreak", "[PLACE] [if CONDITION]", "the same, once", |it| points::add(it, PointKind::Break, true)).naming(),
        command("watch", "NAME [if CONDITION]", "stop when NAME, $REGISTER or *ADDRESS changes", |it| points::add(it, PointKind::Watch, false)).naming(),
        command("rwatch", "NAME|*ADDRESS", "stop when storage is read", |it| points::add(it, PointKind::Read, false)).naming(),
        command("awatch", "NAME|*ADDRESS", "stop when it is read or written", |it| points::add(it, PointKind::Access, false)).naming(),
        command("catch", "error [if CONDITION]", "stop at each error, even one that the program handles", |it| points::add(it, PointKind::Catch, false))
            .completing(Completion::Words(&["error"])).since(1),
        command("condition", "ID [CONDITION]", "change or remove a condition", points::condition),
        command("enable", "[ID...]", "turn breakpoints and watchpoints on", |it| points::enable(it, true)),
        command("disable dis", "[ID...]", "turn them off", |it| points::enable(it, false)),
        command("delete d", "[ID...]", "remove them", points::delete),
    ]),
    ("Looking", &[
        command("print p", "EXPRESSION", "a value; print/x, /o, /t, /c and /s change its form", values::print).naming(),
        long("explain", "", "what this step does: its routine, its cost and its changes", |it| Box::pin(explain::explain(it))).since(1),
        command("display", "[EXPRESSION]", "print it at every stop", values::display).naming(),
        command("undisplay", "[ID]", "stop doing so", values::undisplay),
        command("examine x", "ADDRESS [COUNT]", "words of storage", values::examine).naming(),
        long("backtrace bt", "[N]", "the calls in progress", |it| Box::pin(stack::backtrace(it))),
        command("up", "[N]", "select the caller's frame", |it| stack::shift(it, 1)).repeating(),
        command("down", "[N]", "select the callee's frame", |it| stack::shift(it, -1)).repeating(),
        command("frame f", "[N]", "select a frame, or show it", stack::frame),
        command("list l", "[PLACE[,LINE]]", "source lines", listing::list).repeating().naming(),
        command("disassemble disas", "[ADDRESS [COUNT]]", "instructions", listing::disassemble).naming(),
        command("info i", "TOPIC", "registers, variables, locals, args, breakpoints, sources, devices, jobs", info::info)
            .completing(Completion::Words(&info::TOPICS)),
        command("screen", "[TERMINAL]", "what a terminal shows at this step", screen::screen).since(1),
        command("digest", "", "a hash of the whole machine state", values::digest),
    ]),
    ("Asking the past", &[
        long("history", "NAME [from STEP]", "every change to a variable, $REGISTER or *ADDRESS", |it| Box::pin(queries::history(it))).naming(),
        long("why", "NAME|output [N|\"TEXT\"]|node N", "the steps that led to a value; why/N follows N links, why/keys to the keys", |it| Box::pin(queries::why(it))).naming(),
        long("calls", "NAME [if CONDITION]", "every execution, with arguments (_1, _2) and result", |it| Box::pin(passes::calls(it))).naming().since(1),
        long("trace", "PLACE EXPRESSION, ...", "the values at every pass through a place", |it| Box::pin(passes::trace(it))).naming().since(1),
        long("graph", "calls|tree|flow [NAME]", "the calls or the control flow; `> FILE` writes .svg or .dot", |it| Box::pin(costs::graph(it)))
            .completing(Completion::Words(&["calls", "tree", "flow"])),
        long("profile", "[> FILE]", "cost by routine and by line; the file has folded stacks", |it| Box::pin(costs::profile(it))),
        long("coverage", "[> FILE]", "the lines never reached; the file is LCOV", |it| Box::pin(costs::coverage(it))),
        long("diff", "RUN.rtr", "the first step at which another run parts from this", |it| Box::pin(queries::diff(it))),
    ]),
    ("Changing the past", &[
        command("set", "NAME = VALUE", "change a variable, $REGISTER or *ADDRESS, on a new branch", branches::set).naming(),
        command("input", "TEXT", "give a different next line of input, on a new branch", branches::input),
        command("branches branch", "[N]", "list the branches, or go over to one", branches::branches),
    ]),
    ("Lessons", &[
        command("lesson", "[N|next|previous|list]", "back to the lesson, or to another of its stops; `help lesson` has how to write one", lesson::lesson)
            .completing(Completion::Words(&lesson::WORDS)),
        command("answer", "[PREDICTION]", "check a prediction against the run, or be told", lesson::answer),
    ]),
    ("The session", &[
        command("symbols", "[JOB=]FILE[@ORIGIN]", "read names from a list, a load map, a listing or a source", spaces::symbols).since(1),
        command("save", "FILE", "write the recording", branches::save),
        command("help h", "[COMMAND]", "this list", help).completing(Completion::Commands),
        command("quit q exit", "", "leave", lesson::quit),
    ]),
];

fn commands() -> impl Iterator<Item = &'static Command> {
    GROUPS.iter().flat_map(|(_, commands)| commands.iter())
}

pub(super) fn names() -> Vec<String> {
    commands().map(|command| command.name().to_owned()).collect()
}

/// The command with this name or short form, or else the only one of the earliest release whose name starts so.
pub(super) fn find(word: &str) -> Result<&'static Command> {
    let word = word.to_ascii_lowercase();
    let exact = commands().find(|command| command.names.split(' ').any(|name| name == word));
    let candidates: Vec<_> =
        exact.map_or_else(|| commands().filter(|it| it.name().starts_with(&word)).collect(), |it| vec![it]);
    let first = candidates.iter().map(|command| command.release).min();
    match candidates.iter().filter(|command| Some(command.release) == first).collect::<Vec<_>>().as_slice() {
        [command] => Ok(command),
        [] => Err(refused(format!("there is no command `{word}`; `help` lists them"))),
        _ => {
            let names: Vec<_> = candidates.iter().map(|command| command.name()).collect();
            Err(refused(format!("`{word}` could be {}", names.join(", "))))
        }
    }
}

fn help(context: Context<'_>) -> Result<Response> {
    let mut response = Response::default();
    if context.argument.is_empty() {
        for (title, commands) in GROUPS {
            response.say(title);
            commands.iter().for_each(|command| response.say(command.help()));
        }
    } else {
        let command = find(context.argument)?;
        response.say(command.help().trim_start());
        response.text.push_str(if command.name() == "lesson" { lesson::WRITING } else { "" });
    }
    let text = response.text.clone();
    Ok(response.field("help", text))
}
