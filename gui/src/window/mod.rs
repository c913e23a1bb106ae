//! The window as a whole: its state, its frame, and the actions that it hands on.

#[cfg(target_arch = "wasm32")]
pub mod browser;
mod leaving;
mod opening;
mod remembering;
mod stage;
mod warnings;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use egui::{CentralPanel, Context, Frame, MenuBar, Panel, Ui};
use retrace_debugger::launch::Launch;

use crate::command_palette::CommandPalette;
use crate::editor::{Drafts, Editor, SourceAction};
use crate::host::{self, DialogKind, FileDialog};
use crate::keys::{self, Action, Opened};
use crate::layout::Layout;
use crate::manual::Manual;
use crate::new_program::NewProgramDialog;
use crate::prompt::{NO_DIALOG, Prompt};
use crate::set_up::SetUp;
use crate::theme::{self, palette};
use crate::welcome::{self, Welcome};
use crate::widgets::file_name;
use crate::work::{Spot, Work, folder_of};
use crate::worker::Query;
use crate::workspace::Workspace;
use crate::{Options, menus};
use leaving::Transition;
use opening::PendingSession;
use stage::Stage;

/// What is kept from one start to the next, besides the theme and the zoom.
#[derive(Default, serde::Serialize, serde::Deserialize)]
#[serde(default)]
struct Settings {
    recent: Vec<PathBuf>,
    layouts: BTreeMap<String, Layout>,
    /// For each file, the latest first.
    work: Vec<(PathBuf, Work)>,
}

/// The desktop debugger, as an [`eframe::App`] or inside any [`Ui`].
pub struct Window {
    options: Options,
    settings: Settings,
    stage: Stage,
    /// What is open, or what was last tried if nothing is.
    launch: Launch,
    /// The work that it was opened with.
    work: Work,
    /// Whether it was opened with commands, which must do the same each time, so that no work is read or kept.
    is_scripted: bool,
    pending: Option<PendingSession>,
    /// Where the run stands, while that is being worked out in order to run again.
    leaving_place: Option<Query<(), Spot>>,
    failure: Option<String>,
    transition: Option<Transition>,
    /// The same, while the user is asked about the recording, which comes first.
    transition_after_recording: Option<Transition>,
    set_up: Option<SetUp>,
    new_program: Option<NewProgramDialog>,
    save_as: Option<Prompt<Option<PathBuf>>>,
    manual: Manual,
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
        let (launch, is_scripted) = (options.launch.take(), !options.commands.is_empty());
        let mut window = Self {
            options,
            settings: storage.and_then(|storage| eframe::get_value(storage, eframe::APP_KEY)).unwrap_or_default(),
            stage: Stage::Welcome(Welcome::default()),
            launch: Launch::default(),
            work: Work::default(),
            is_scripted,
            pending: None,
            leaving_place: None,
            failure: None,
            transition: None,
            transition_after_recording: None,
            set_up: None,
            new_program: None,
            save_as: None,
            manual: Manual::default(),
            dialog: FileDialog::default(),
            prompt: None,
            palette: None,
            shows_shortcuts: false,
            may_quit: false,
        };
        launch.into_iter().for_each(|launch| window.open_remembered(context, launch, true));
        window
    }

    /// Whether the worker has nothing left to do, so that after another frame or two the panes are final.
    pub fn is_settled(&self) -> bool {
        self.pending.is_none()
            && self.leaving_place.is_none()
            && !matches!(&self.stage, Stage::Debugging(workspace) if !workspace.is_settled())
    }

    /// Draws one frame.
    pub fn show(&mut self, ui: &mut Ui) {
        let context = &ui.ctx().clone();
        self.listen(context);
        self.await_place(context);
        let is_modal = context.memory(|memory| memory.top_modal_layer().is_some());
        let mut actions = if is_modal { Vec::new() } else { keys::pressed(context) };
        let opens_bar = [SourceAction::Find, SourceAction::Replace, SourceAction::Line].map(Action::Source);
        if actions.iter().any(|action| opens_bar.contains(action)) {
            // What a quick typist types next is not for the program's text.
            context.memory_mut(|memory| memory.stop_text_input());
        }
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
        self.stage.editor().into_iter().for_each(|editor| actions.append(&mut editor.requested));
        file.into_iter().for_each(|path| self.leave(context, Transition::Open(Box::new(Launch::of_file(path)))));
        actions.into_iter().for_each(|action| self.perform(context, action));
        self.dialogs(context);
        self.stage.workspace().into_iter().for_each(|workspace| workspace.end_frame(context));
        let edits = self.stage.editor().map(|editor| editor.unsaved().collect());
        self.options.session.set_edits(self.drafts(), edits.unwrap_or_default());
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
            Stage::FixingErrors(editor) => _ = page.show(ui, |ui| editor.show(ui, &mut (), |_| {})),
            Stage::Debugging(workspace) => workspace.show(ui, actions),
        }
    }

    fn drafts(&self) -> Drafts {
        Drafts(self.options.drafts.clone().or_else(host::drafts_folder))
    }

    fn dialogs(&mut self, context: &Context) {
        menus::shortcuts(context, &mut self.shows_shortcuts);
        if let Some(outcome) = self.set_up.as_mut().and_then(|set_up| set_up.show(context)) {
            self.set_up = None;
            outcome.into_iter().for_each(|launch| self.leave(context, Transition::SetUp(Box::new(launch))));
        }
        if let Some(outcome) = self.new_program.as_mut().and_then(|dialog| dialog.show(context)) {
            self.new_program = None;
            outcome.into_iter().for_each(|launch| self.leave(context, Transition::Create(Box::new(launch))));
        }
        let mut file = None;
        self.save_as = self.save_as.take().and_then(|prompt| prompt.show(context, &mut file));
        file.into_iter().for_each(|path| self.leave(context, Transition::SaveAs(path)));
        self.manual.show(context);
        self.confirm_leaving(context);
    }

    fn perform(&mut self, context: &Context, action: Action) {
        match action {
            Action::Open => self.dialog.open(context, DialogKind::OldFile, Path::new("")),
            Action::SetUp => self.set_up = Some(SetUp::new(self.launch.clone())),
            Action::Close => self.leave(context, Transition::Close),
            Action::Quit => self.leave(context, Transition::Quit),
            #[cfg(target_arch = "wasm32")]
            Action::Page(item) => host::with_page(|page| page.perform(item)),
            _ if action.change_appearance(context) => {}
            Action::Palette => self.palette = Some(CommandPalette::default()),
            Action::Shortcuts => self.shows_shortcuts ^= true,
            Action::Stop if self.shows_shortcuts => self.shows_shortcuts = false,
            Action::Stop if self.manual.is_open() => self.manual.close(),
            Action::Manual => self.open_manual(),
            Action::New => self.new_program = Some(NewProgramDialog::new(folder_of(&self.launch))),
            Action::Save | Action::SaveAs | Action::Restart => self.save(context, action),
            Action::Source(action) if matches!(self.stage, Stage::FixingErrors(_)) => self.ask_editor(action),
            action => self.stage.workspace().into_iter().for_each(|workspace| workspace.perform(action)),
        }
    }

    fn ask_editor(&mut self, action: SourceAction) {
        self.stage.editor().into_iter().for_each(|editor| editor.ask(action));
    }

    /// Opens the manual at the program's language, and at the word under the caret if it is the language's own.
    fn open_manual(&mut self) {
        let editor = self.stage.editor().map(|editor| &*editor);
        let language = editor.and_then(|editor| editor.document()?.language);
        self.manual.open(language.and_then(|language| language.manual_page()), editor.and_then(Editor::known_word));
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
        self.keep_work();
        eframe::set_value(storage, eframe::APP_KEY, &self.settings);
    }

    /// Often, since nothing is saved when the process is told to end.
    fn auto_save_interval(&self) -> std::time::Duration {
        std::time::Duration::from_secs(5)
    }
}
