//! What the panes share: the view, the link to the worker, and their requests to each other.

use std::path::Path;
use std::sync::Arc;

use retrace_debugger::model::{Address, Step};
use retrace_debugger::{Level, PointKind, Position, Result, Session};

use crate::counting::Counts;
use crate::editor::{Editor, SourceAction};
use crate::panes::Comparison;
use crate::performing::{Performed, Performing};
use crate::playback::Playback;
use crate::prompt::Prompt;
use crate::view::View;
use crate::worker::{Engine, Link, Notice};

/// A name, a `$register` or an `*ADDRESS`, and the level at which it has its meaning.
#[derive(Clone, PartialEq, Eq)]
pub struct Subject {
    pub name: String,
    pub level: Level,
}

impl Subject {
    /// Does something with the session at the subject's level.
    pub fn with<T>(&self, session: &mut Session, work: impl FnOnce(&mut Session, &str) -> Result<T>) -> Result<T> {
        let scope = session.scope();
        if scope.level == self.level {
            return work(session, &self.name);
        }
        session.set_level(self.level);
        let done = work(session, &self.name);
        session.set_level(scope.level);
        done
    }
}

/// A place at which some values are listed for every pass.
#[derive(Clone, PartialEq, Eq)]
pub struct TracePoint {
    /// As for a breakpoint.
    pub place: String,
    pub level: Level,
    /// With commas between them, and perhaps ` if CONDITION` after them.
    pub expressions: String,
}

/// Something that one pane wants another to show. The pane that takes it comes to the front.
pub enum Request {
    Source(Position),
    Storage(Address),
    History(Subject),
    Calls(Subject),
    /// Show this point, and add it if it is new. If it has no expressions, the user is asked for them.
    Trace(TracePoint),
    Why(Subject),
    /// Why the character at this place in a step's output was printed.
    WhyPrinted(Step, usize, Option<String>),
    /// Watch this expression.
    Display(Subject),
    /// A command that the window was started with, which needs no pane in front.
    Command(String),
    TypedCommand(String),
    /// Do this in the source of a level.
    InSource(Level, SourceAction),
    /// The guest waits for input.
    Terminal,
}

pub struct SharedState {
    pub link: Link,
    pub view: Arc<View>,
    pub playback: Playback,
    pub requests: Vec<Request>,
    pub prompt: Option<Prompt<Self>>,
    pub notice: Option<Notice>,
    /// The expressions that the variables pane watches.
    pub displays: Vec<Subject>,
    pub traces: Vec<TracePoint>,
    pub counts: Counts,
    pub performing: Performing,
    /// The sources of the highest level.
    pub editor: Editor,
    /// The level whose source has had the keyboard since the level was last chosen.
    pub caret_level: Option<Level>,
    /// Whether the run has come from saving an edit, so that the caret stays where the user was typing.
    pub keeps_caret: bool,
    /// Present if this run follows another of the same program.
    pub comparison: Option<Comparison>,
}

/// Sets a point. One that has a fault is set all the same, and the status bar says what is wrong.
pub fn add_point(session: &mut Session, kind: PointKind, text: &str, condition: Option<&str>) -> Result<()> {
    let id = session.add_point(kind, text, condition)?;
    check_point(session, id)
}

fn check_point(session: &mut Session, id: u32) -> Result<()> {
    let warning = session.check_point(id)?.warnings.into_iter().next();
    warning.map_or(Ok(()), |warning| Err(retrace_debugger::Error::Refused(format!("warning: {warning}"))))
}

impl SharedState {
    pub fn new(link: Link, view: View) -> Self {
        Self {
            link,
            view: Arc::new(view),
            playback: Playback::default(),
            requests: Vec::new(),
            prompt: None,
            notice: None,
            displays: Vec::new(),
            traces: Vec::new(),
            counts: Counts::default(),
            performing: Performing::default(),
            editor: Editor::for_reading("Program text"),
            caret_level: None,
            keeps_caret: false,
            comparison: None,
        }
    }

    /// Changes the session without disturbing a run that is going on.
    pub fn change<T>(&mut self, work: impl FnOnce(&mut Session) -> Result<T> + Send + 'static) {
        self.notice = None;
        self.link.act("Working", async |engine| work(engine.session).map(drop));
    }

    /// Makes a movement, in place of any that is going on.
    pub fn travel<T>(&mut self, work: impl AsyncFnOnce(&mut Engine<'_>) -> Result<T> + Send + 'static) {
        self.notice = None;
        self.playback.stop();
        self.link.pause_run();
        self.link.act("Moving", async |engine| work(engine).await.map(drop));
    }

    pub fn goto(&mut self, step: Step) {
        self.travel(async move |engine| engine.session.goto_async(step).await);
    }

    /// Stops whatever the worker is doing.
    pub fn stop(&mut self) {
        self.playback.stop();
        self.link.stop();
    }

    /// Goes to a step within the present one, and to a lower level.
    pub fn go_in_at(&mut self, level: Level, step: Step) {
        self.travel(async move |engine| {
            engine.session.set_level(level);
            engine.session.goto_async(step).await
        });
    }

    /// How the language step that begins here will be performed, while the user steps by the language.
    pub fn performed(&self) -> Option<&Performed> {
        self.performing.ahead()
    }

    pub fn show_error(&mut self, text: String) {
        self.notice = Some(Notice { text, is_error: true });
    }

    /// Sets a breakpoint at a place, or deletes those that stand there.
    pub fn toggle_breakpoint(&mut self, place: String, standing: Vec<u32>) {
        self.change(move |session| match standing.is_empty() {
            true => add_point(session, PointKind::Break, &place, None),
            false => standing.iter().try_for_each(|&id| session.delete_point(id)),
        });
    }

    /// Asks for the condition of a point; without one, a breakpoint is set at the place.
    pub fn ask_condition(&mut self, place: String, id: Option<u32>) {
        let old = self.view.points.iter().find(|point| Some(point.id) == id).and_then(|point| point.condition());
        let prompt = Prompt::new(format!("Stop at {place} only if"), move |shared: &mut Self, text| {
            let condition = Some(text.trim().to_owned()).filter(|text| !text.is_empty());
            shared.change(move |session| match id {
                Some(id) => session.set_condition(id, condition.as_deref()).and_then(|()| check_point(session, id)),
                None => add_point(session, PointKind::Break, &place, condition.as_deref()),
            });
        });
        self.prompt = Some(prompt.text(old.unwrap_or_default()).note("For example: COUNT > 3 && NAME == \"X\""));
    }

    /// Asks for a new value, which starts a branch.
    pub fn ask_value(&mut self, subject: Subject, old: &str) {
        let prompt = Prompt::new(format!("New value of {}", subject.name), move |shared: &mut Self, value| {
            shared
                .travel(async move |engine| subject.with(engine.session, |session, name| session.assign(name, &value)));
        });
        self.prompt = Some(prompt.text(old).note("The run goes on from here on a new branch. The old future stays."));
    }

    /// Asks for a file, and writes in it a text that the worker makes.
    pub fn ask_export(
        &mut self,
        name: &str,
        make: impl AsyncFnOnce(&mut Engine<'_>) -> Result<String> + Send + 'static,
    ) {
        self.ask_save("Export to the file", name, async |engine, path| {
            let report = make(engine).await?;
            engine.session.export(path, &report)
        });
    }

    /// Asks for a file, and has the worker write it.
    pub fn ask_save(
        &mut self,
        title: &str,
        name: &str,
        write: impl AsyncFnOnce(&mut Engine<'_>, &Path) -> Result<()> + Send + 'static,
    ) {
        let prompt = Prompt::new(title, move |shared: &mut Self, path| {
            shared.link.act("Saving", async move |engine| {
                write(engine, path.as_ref()).await?;
                crate::host::deliver(path.as_ref());
                engine.tell(format!("Saved {path}."), false);
                Ok(())
            });
        });
        self.prompt = Some(prompt.text(name).for_new_file());
    }

    /// The item of a menu that lists the executions of a routine or a line.
    pub fn calls_item(&mut self, ui: &mut egui::Ui, name: &str, level: Level) {
        if ui.button(format!("List every call of {name}")).clicked() {
            self.requests.push(Request::Calls(Subject { name: name.to_owned(), level }));
        }
    }

    /// The menu of all that can be asked about a value.
    pub fn subject_menu(&mut self, ui: &mut egui::Ui, subject: &Subject, value: &str) {
        let name = &subject.name;
        if ui.button(format!("Stop when {name} changes")).clicked() {
            let subject = subject.clone();
            self.change(move |session| subject.with(session, |it, name| add_point(it, PointKind::Watch, name, None)));
        }
        if ui.button("Add to watched expressions").clicked() {
            self.requests.push(Request::Display(subject.clone()));
        }
        if ui.button("History of changes").clicked() {
            self.requests.push(Request::History(subject.clone()));
        }
        if ui.button("Why this value?").clicked() {
            self.requests.push(Request::Why(subject.clone()));
        }
        if ui.button("Set value…").clicked() {
            self.ask_value(subject.clone(), value);
        }
        if ui.button("Copy value").clicked() {
            ui.ctx().copy_text(value.to_owned());
        }
    }
}
