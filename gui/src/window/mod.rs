//! The window as a whole: what is open in it, and how that changes.

mod opening;
mod warnings;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use egui::{CentralPanel, Context, Frame, MenuBar, Panel, Ui, ViewportCommand};
use retrace_debugger::launch::Launch;

use crate::command_palette::CommandPalette;
use crate::editor::Editor;
use crate::host::{self, DialogKind, FileDialog};
use crate::keys::{self, Action, Opened};
use crate::layout::Layout;
use crate::prompt::{NO_DIALOG, Prompt};
use crate::set_up::SetUp;
use crate::theme::{self, palette};
use crate::welcome::{self, Welcome};
use crate::widgets::file_name;
use crate::worker::Opening;
use crate::workspace::Workspace;
use crate::{Options, menus};
use opening::PendingSession;

/// What is kept from one start to the next, besides the theme and the zoom.
#[derive(Default, serde::Serialize, serde::Deserialize)]
#[serde(default)]
struct Settings {
    recent: Vec<PathBuf>,
    layouts: BTreeMap<String, Layout>,
}

enum Stage {
    Welcome(Welcome),
    /// The program has errors, and has not run.
    FixingErrors(Box<Editor>),
    Debugging(Box<Workspace>),
}

/// A step that would lose unsaved changes to the program or the recording.
enum Transition {
    Restart,
    Open(Box<Launch>),
    Close,
    Quit,
}

/// The desktop debugger, as an [`eframe::App`] or inside any [`Ui`].
pub struct Window {
    options: Options,
    settings: Settings,
    stage: Stage,
    /// What is open, or what was last tried if nothing is.
    launch: Launch,
    pending: Option<PendingSession>,
    failure: Option<String>,
    transition: Option<Transition>,
    /// The same, while the user is asked about the recording, which comes first.
    transition_after_recording: Option<Transition>,
    set_up: Option<SetUp>,
    dialog: FileDialog,
    /// Stands in for the dialog where the host has none.
    prompt: Option<Prompt<Option<PathBuf>>>,
    palette: Option<CommandPalette>,
    shows_shortcuts: bool,
    may_quit: bool,
}

impl Window {
    /// A window that remembers what `storage` holds, and begins to open what the options name.
    pub fn new(context: &Context, storage: Option<&dyn eframe::Storage>, mut options: Options) -> Self {
        theme::install(context);
        let launch = options.launch.take();
        let mut window = Self {
            options,
            settings: storage.and_then(|storage| eframe::get_value(storage, eframe::APP_KEY)).unwrap_or_default(),
            stage: Stage::Welcome(Welcome::default()),
            launch: Launch::default(),
            pending: None,
            failure: None,
            transition: None,
            transition_after_recording: None,
            set_up: None,
            dialog: FileDialog::default(),
            prompt: None,
            palette: None,
            shows_shortcuts: false,
            may_quit: false,
        };
        launch.into_iter().for_each(|launch| window.open(context, Opening { launch, ..Opening::default() }, false));
        window
    }

    /// Whether the worker has nothing left to do, so that after another frame or two the panes are final.
    pub fn is_settled(&self) -> bool {
        self.pending.is_none() && !matches!(&self.stage, Stage::Debugging(workspace) if !workspace.is_settled())
    }

    /// Draws one frame.
    pub fn show(&mut self, ui: &mut Ui) {
        let context = &ui.ctx().clone();
        self.listen(context);
        let is_modal = context.memory(|memory| memory.top_modal_layer().is_some());
        let mut actions = if is_modal { Vec::new() } else { keys::pressed(context) };
        let mut file = host::dropped_file(context).or(self.dialog.chosen());
        if std::mem::take(&mut self.dialog.is_missing) {
            self.prompt = Some(
                Prompt::new("Open the file", |file: &mut Option<_>, name| *file = Some(name.into())).note(NO_DIALOG),
            );
        }
        self.prompt = self.prompt.take().and_then(|prompt| prompt.show(context, &mut file));
        let opened = match self.stage {
            Stage::Welcome(_) => Opened::Nothing,
            Stage::FixingErrors(_) => Opened::Program,
            Stage::Debugging(_) => Opened::Run,
        };
        // It opens at once, so that the keys that follow its own are typed into it.
        if actions.extract_if(.., |action| *action == Action::Palette).count() > 0 {
            self.palette = Some(CommandPalette::default());
        }
        let shared = self.stage.workspace().map(|workspace| &mut workspace.shared);
        self.palette = self.palette.take().and_then(|palette| palette.show(context, opened, shared, &mut actions));
        Panel::top("bar").show(ui, |ui| {
            MenuBar::new().ui(ui, |ui| {
                ui.set_min_height(32.0);
                let workspace = self.stage.workspace();
                let recent = |ui: &mut Ui| file = welcome::recent_files(ui, &self.settings.recent).or(file.take());
                menus::show(ui, opened, workspace.as_ref().map(|it| &it.shared), &mut actions, recent);
                if let Some(Workspace { toolbar, shared, .. }) = workspace {
                    ui.separator();
                    toolbar.transport(ui, shared, &mut actions);
                }
                if let Some(pending) = &self.pending {
                    ui.weak(format!("   Opening {}…", file_name(&pending.launch.name())));
                }
            });
        });
        self.banners(ui, &mut actions);
        self.show_stage(ui, &mut actions);
        file.into_iter().for_each(|path| self.leave(context, Transition::Open(Box::new(Launch::of_file(path)))));
        actions.into_iter().for_each(|action| self.perform(context, action));
        self.dialogs(context);
        self.stage.workspace().into_iter().for_each(|workspace| workspace.end_frame(context));
        theme::paint_focus(context);
    }

    fn show_stage(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        let page = CentralPanel::default().frame(Frame::new().fill(palette(ui).paper));
        match &mut self.stage {
            Stage::Welcome(welcome) => {
                let examples = self.options.examples.get_or_insert_with(host::examples_folder);
                match page.show(ui, |ui| welcome.show(ui, &self.settings.recent, examples, actions)).inner {
                    Some(Ok(launch)) => self.leave(ui.ctx(), Transition::Open(Box::new(launch))),
                    Some(Err(cause)) => self.failure = Some(cause),
                    None => {}
                }
            }
            Stage::FixingErrors(editor) => {
                actions.extend(page.show(ui, |ui| editor.show(ui)).inner.then_some(Action::Restart))
            }
            Stage::Debugging(workspace) => {
                workspace.show(ui, actions);
                actions.extend(std::mem::take(&mut workspace.shared.wants_restart).then_some(Action::Restart));
            }
        }
    }

    fn dialogs(&mut self, context: &Context) {
        menus::shortcuts(context, &mut self.shows_shortcuts);
        if let Some(outcome) = self.set_up.as_mut().and_then(|set_up| set_up.show(context)) {
            self.set_up = None;
            outcome.into_iter().for_each(|launch| self.leave(context, Transition::Open(Box::new(launch))));
        }
        self.confirm_leaving(context);
    }

    fn perform(&mut self, context: &Context, action: Action) {
        match action {
            Action::Open => self.dialog.open(context, DialogKind::OldFile, Path::new("")),
            Action::SetUp => self.set_up = Some(SetUp::new(self.launch.clone())),
            Action::Close => self.leave(context, Transition::Close),
            Action::Quit => self.leave(context, Transition::Quit),
            _ if action.change_appearance(context) => {}
            Action::Palette => self.palette = Some(CommandPalette::default()),
            Action::Shortcuts => self.shows_shortcuts ^= true,
            Action::Stop if self.shows_shortcuts => self.shows_shortcuts = false,
            Action::Restart if !matches!(self.stage, Stage::Welcome(_)) => self.leave(context, Transition::Restart),
            action => self.stage.workspace().into_iter().for_each(|workspace| workspace.perform(action)),
        }
    }

    /// Saves the program, and says whether that could be done.
    fn synchronise(&mut self) -> bool {
        self.failure = self.stage.editor().and_then(|editor| editor.synchronise().err());
        self.failure.is_none()
    }

    fn leave(&mut self, context: &Context, transition: Transition) {
        match self.stage.has_unsaved_recording() {
            true => self.transition_after_recording = Some(transition),
            false => self.leave_program(context, transition),
        }
    }

    /// A restart saves the program, so it need not ask.
    fn leave_program(&mut self, context: &Context, transition: Transition) {
        let asks = self.stage.has_unsaved_program() && !matches!(transition, Transition::Restart);
        if asks { self.transition = Some(transition) } else { self.go(context, transition) }
    }

    fn go(&mut self, context: &Context, transition: Transition) {
        match transition {
            Transition::Restart if !self.synchronise() => {}
            Transition::Restart => {
                let points = self.stage.workspace().map(|workspace| workspace.shared.view.points_to_keep());
                let (launch, points) = (self.launch.clone(), points.unwrap_or_default());
                self.open(context, Opening { launch, points, ..Opening::default() }, true);
            }
            Transition::Open(launch) => self.open(context, Opening { launch: *launch, ..Opening::default() }, false),
            Transition::Close => {
                (self.pending, self.launch) = (None, Launch::default());
                self.enter(context, Stage::Welcome(Welcome::default()));
            }
            Transition::Quit => {
                self.may_quit = true;
                context.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }

    fn keep_layout(&mut self) {
        if let Stage::Debugging(workspace) = &self.stage {
            self.settings.layouts.insert(workspace.layout_name.clone(), workspace.dock.layout.clone());
        }
    }
}

impl eframe::App for Window {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        self.keep_layout();
        eframe::set_value(storage, eframe::APP_KEY, &self.settings);
    }
}

impl Stage {
    fn workspace(&mut self) -> Option<&mut Workspace> {
        if let Self::Debugging(workspace) = self { Some(workspace) } else { None }
    }

    fn editor(&mut self) -> Option<&mut Editor> {
        match self {
            Self::Welcome(_) => None,
            Self::FixingErrors(editor) => Some(editor),
            Self::Debugging(workspace) => workspace.shared.editor.as_mut(),
        }
    }

    fn is_unsaved(&mut self) -> bool {
        self.has_unsaved_recording() || self.has_unsaved_program()
    }

    fn has_unsaved_recording(&mut self) -> bool {
        self.workspace().is_some_and(|it| it.shared.view.guide.is_unsaved || it.shared.view.unsaved_changes.is_some())
    }

    fn has_unsaved_program(&mut self) -> bool {
        self.editor().is_some_and(|editor| editor.is_unsaved())
    }
}
