//! The window as a web page drives it. The page keeps the address and stores the work, so it needs to read what is
//! open, to open that again, and to run commands.

mod saved;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::Duration;

use egui::{Context, Ui};
use retrace_debugger::Bookmark;
use retrace_debugger::job::Priority;
use retrace_debugger::launch::Launch;
use retrace_debugger::lesson::Lesson;
use retrace_debugger::model::{LANGUAGES, Language};
use serde_json::{Value, json};

use super::{Stage, Window};
use crate::lesson::Tries;
use crate::shared::SharedState;
use crate::view::Extent;
use crate::work::{KeptSetUp, Resumption, folder_of};
use crate::worker::{Engine, Opening, Query};
use crate::{Options, host, welcome};
pub use saved::{Place, SavedLaunch, SavedSession};

/// A recording stops growing here. Its buffer may be twice as large, saving copies it twice, and a page has 4 GB at most.
const MOST_RECORDED: u64 = 256 << 20;
/// A larger recording is not copied after every change, which would make the page stutter.
const MOST_AUTOSAVED: u64 = 32 << 20;

/// All that a [`History`] depends on.
type HistoryKey = (Extent, usize, Vec<Bookmark>, Arc<Lesson>, Option<PathBuf>);

/// The part of a [`SavedSession`] that only the worker knows.
struct History {
    files: Vec<PathBuf>,
    recording: Option<PathBuf>,
}

/// A session that [`BrowserWindow::open`] has opened.
struct Resumed {
    /// That of its [`host::Service`].
    id: u64,
    /// What was typed in the run, if it was opened as a recording.
    recorded_input: Option<Vec<Option<String>>>,
    /// The lesson's predictions, until there is a workspace to take them.
    tries: BTreeMap<usize, Tries>,
    /// It is disconnected once the session stands where it stood.
    done: Receiver<()>,
}

/// The window in a web page.
pub struct BrowserWindow {
    window: Window,
    context: Context,
    resumed: Option<Resumed>,
    /// With the id of the service that it asks.
    history: (u64, Query<HistoryKey, History>),
    /// The unsaved texts that have been kept for the next visit.
    drafts: BTreeMap<PathBuf, Arc<str>>,
    /// The commands that have not been answered, by the page's numbers for them.
    commands: Vec<(u32, Receiver<Value>)>,
}

impl BrowserWindow {
    /// A window at its welcome view.
    pub fn new(creation: &eframe::CreationContext<'_>) -> Self {
        let (context, mut options) = (creation.egui_ctx.clone(), Options::default());
        options.limits.bytes = MOST_RECORDED;
        let window = Window::new(&context, creation.storage, options);
        let (resumed, history, drafts, commands) = Default::default();
        Self { window, context, resumed, history, drafts, commands }
    }

    /// The window's context.
    pub fn context(&self) -> &Context {
        &self.context
    }

    /// Whether a file is a recording, or has the ending of a program or a machine file.
    pub fn can_open(path: &str) -> bool {
        host::is_recording(path.as_ref()) || Language::of_file(path.as_ref()).is_some() || path.ends_with(".toml")
    }

    /// The languages' options whose values name files or folders.
    pub fn path_options() -> Vec<&'static str> {
        let options = LANGUAGES.iter().flat_map(|language| language.options);
        options.filter(|option| matches!(option.value, Some("FILE" | "DIR"))).map(|option| option.name).collect()
    }

    /// How to open a file. If it is a bundled example or lesson, that is unpacked first.
    pub fn launch_of(path: &str) -> SavedLaunch {
        let bundled = welcome::unpack_named(path.as_ref(), &host::examples_folder());
        SavedLaunch::of(&bundled.and_then(Result::ok).unwrap_or_else(|| Launch::of_file(path)))
    }

    /// Opens a session in place of whatever is open, and brings it to the state that was saved.
    pub fn open(&mut self, mut saved: SavedSession) {
        let launch = saved.launch.launch();
        let opened = saved.recording.clone().map_or_else(|| launch.clone(), Launch::of_file);
        let mut resumption = Resumption { folder: folder_of(&launch).to_owned(), ..Resumption::default() };
        let mut points = resumption.clone();
        resumption.work = saved.work.clone();
        points.work.points = std::mem::take(&mut resumption.work.points);
        let recorded_input = saved.recording.is_some().then(|| std::mem::take(&mut saved.input));
        resumption.input = std::mem::take(&mut saved.input);
        self.window.open(&self.context, Opening { launch: opened, resumption, ..Opening::default() }, false);
        let Some(pending) = &mut self.window.pending else { return };
        (pending.launch, pending.work) = (launch, saved.work.clone());
        let (finished, done) = mpsc::channel();
        let tries = std::mem::take(&mut saved.tries);
        self.resumed = Some(Resumed { id: pending.link.service.id, recorded_input, tries, done });
        pending.link.act("Moving", async move |engine| {
            let _finished = finished;
            saved.restore(engine, points).await
        });
    }

    /// Goes to a place in the session that is open.
    pub fn go_to(&mut self, place: Place) {
        if let Some(workspace) = self.window.stage.workspace() {
            workspace.shared.travel(async move |engine| place.go(engine).await);
        }
    }

    /// Takes in what the worker has done. A page that is out of sight gets no frames in which to do that.
    fn listen(&mut self) {
        self.window.listen(&self.context);
        if let Some(workspace) = self.window.stage.workspace()
            && let Some(resumed) = self.resumed.as_mut().filter(|it| it.id == workspace.shared.link.service.id)
        {
            workspace.lesson.question.tries.append(&mut resumed.tries);
        }
    }

    /// A page is not told in time that it is being closed, so the drafts are always kept up to date.
    fn keep_drafts(&mut self) {
        let folder = self.window.drafts();
        let unsaved: BTreeMap<_, _> = self.window.stage.editor().into_iter().flat_map(|it| it.unsaved()).collect();
        self.drafts.keys().filter(|file| !unsaved.contains_key(*file)).for_each(|file| folder.discard(file));
        for (file, text) in unsaved.iter().filter(|(file, text)| self.drafts.get(*file) != Some(text)) {
            self.window.failure = folder.keep(file, text).err().or(self.window.failure.take());
        }
        self.drafts = unsaved;
    }

    /// What is open, with an empty launch if nothing is. While a session is opening there is no telling.
    pub fn saved(&mut self) -> Option<SavedSession> {
        self.listen();
        self.keep_drafts();
        let is_resuming = self.resumed.as_ref().is_some_and(|it| it.done.try_recv() == Err(TryRecvError::Empty));
        if is_resuming || self.window.pending.is_some() {
            return None;
        }
        let mut saved = SavedSession::default();
        if !matches!(self.window.stage, Stage::Welcome(_)) {
            (saved.name, saved.launch) = (self.window.launch.name(), SavedLaunch::of(&self.window.launch));
            saved.work = self.window.current_work();
            saved.work.set_up = KeptSetUp::default();
        }
        let Some(workspace) = self.window.stage.workspace() else { return Some(saved) };
        let (shared, id) = (&workspace.shared, workspace.shared.link.service.id);
        let recorded_input = self.resumed.as_ref().filter(|it| it.id == id).and_then(|it| it.recorded_input.as_ref());
        saved.input = recorded_input.cloned().unwrap_or_default();
        saved.describe(shared);
        saved.tries.clone_from(&workspace.lesson.question.tries);
        saved.needs_recording |= recorded_input.is_some();
        if self.history.0 != id {
            self.history = (id, Query::unhurried(Priority::Background));
        }
        let autosave = saved.needs_recording.then(|| format!("autosave/{}.rtr", saved.name).into());
        let history = ask_history(&mut self.history.1, shared, autosave)?;
        saved.files.clone_from(&history.files);
        saved.recording = history.recording.clone().filter(|_| saved.needs_recording);
        Some(saved)
    }

    /// Begins a debugger command, after those that were begun before it.
    pub fn execute(&mut self, number: u32, command: String) {
        let (answer, answered) = mpsc::channel();
        self.commands.push((number, answered));
        let work = async move |engine: &mut Engine<'_>| {
            engine.state().interpreter.capture_output(engine.session);
            let _ = answer.send(Value::Object(engine.execute(&command).await.json));
            Ok(())
        };
        match (&self.window.pending, self.window.stage.workspace()) {
            (Some(pending), _) => pending.link.act("Working", work),
            (None, Some(workspace)) => workspace.shared.travel(work),
            (None, None) => {}
        }
    }

    /// The JSON of the commands that have ended since this was last asked.
    pub fn answers(&mut self) -> Vec<(u32, Value)> {
        self.listen();
        let unanswered = match &self.window.stage {
            Stage::Debugging(_) => "the command was cancelled",
            Stage::FixingErrors(_) => "the program has errors",
            Stage::Welcome(_) => self.window.failure.as_deref().unwrap_or("no program or recording is open"),
        };
        let mut answers = Vec::new();
        self.commands.retain(|(number, answered)| {
            match answered.try_recv() {
                Err(TryRecvError::Empty) => return true,
                answer => answers.push((*number, answer.unwrap_or_else(|_| json!({ "error": unanswered })))),
            }
            false
        });
        answers
    }

    /// See [`Window::is_settled`].
    pub fn is_settled(&self) -> bool {
        self.window.is_settled()
    }
}

/// The latest history. It is not brought up to date during a run, which changes it all the time.
fn ask_history<'a>(
    query: &'a mut Query<HistoryKey, History>,
    shared: &SharedState,
    autosave: Option<PathBuf>,
) -> Option<&'a History> {
    if !shared.playback.is_stopped() {
        return query.value();
    }
    let view = &shared.view;
    let key = (view.extent, view.branches.len(), view.bookmarks.clone(), view.guide.lesson.clone(), autosave.clone());
    query.ask(&shared.link, key, async move |engine| Ok(history(engine, autosave)))
}

fn history(engine: &mut Engine<'_>, autosave: Option<PathBuf>) -> History {
    let session = &mut *engine.session;
    let recording = autosave.filter(|_| session.timeline().size() <= MOST_AUTOSAVED);
    let recording = recording.filter(|path| session.save_copy(path).is_ok());
    let files = session.timeline().inputs().iter().filter_map(|path| host::files().canonical(path)).collect();
    History { files, recording }
}

impl eframe::App for BrowserWindow {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.listen();
        self.window.show(ui);
        host::with_page(|page| page.wake());
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        eframe::App::save(&mut self.window, storage);
    }

    /// A page is not told in time that it is being closed.
    fn auto_save_interval(&self) -> Duration {
        Duration::from_secs(3)
    }

    fn as_any_mut(&mut self) -> Option<&mut dyn std::any::Any> {
        Some(self)
    }
}
