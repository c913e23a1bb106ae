//! The dialog that starts a new program.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use egui::{Context, Grid, Id, Label, Modal, RichText, Ui};
use retrace_debugger::launch::Launch;
use retrace_debugger::model::{Form, LANGUAGES, Language, NewProgram};

use crate::host::{self, DialogKind, FileDialog};
use crate::prompt::NO_DIALOG;
use crate::widgets::{dialog_buttons, entered, field, heading};

pub struct NewProgramDialog {
    /// What a name that is not a whole path is taken from.
    folder: PathBuf,
    name: String,
    dialog: FileDialog,
    is_new: bool,
    failure: Option<String>,
}

/// The lines of a new program that are shown beforehand.
const PREVIEW: usize = 5;

/// What a new file with an ending holds.
fn template(ending: &str) -> Option<Vec<u8>> {
    Some(NewProgram::at(&Path::new("new").with_extension(ending)).ok()?.files.remove(0).1)
}

/// The kinds of program that are offered: each language's endings, as far as they start different programs.
fn kinds() -> impl Iterator<Item = (&'static str, &'static str)> {
    let is_written = |language: &&&Language| language.form != Form::Binary && language.manual_page().is_some();
    LANGUAGES.iter().filter(is_written).flat_map(move |language| {
        let mut seen = HashSet::new();
        let endings = language.endings.iter().filter(move |ending| seen.insert(template(ending)));
        endings.map(|&ending| (language.title, ending))
    })
}

impl NewProgramDialog {
    /// Suggests a name that is free.
    pub fn new(folder: &Path) -> Self {
        let folder = host::absolute(&folder.join(".")).unwrap_or_default().components().collect();
        let mut dialog =
            Self { folder, name: String::new(), dialog: FileDialog::default(), is_new: true, failure: None };
        kinds().take(1).for_each(|(_, ending)| dialog.choose(ending));
        dialog
    }

    fn path(&self) -> PathBuf {
        self.folder.join(self.name.trim())
    }

    fn choose(&mut self, ending: &str) {
        let name = Path::new(self.name.trim());
        let stem = name.file_stem().map(|stem| stem.to_string_lossy()).unwrap_or_default();
        self.name = if matches!(stem.trim_end_matches(|it: char| it.is_ascii_digit()), "" | "hello") {
            let numbers = [String::new()].into_iter().chain((2..).map(|number| number.to_string()));
            let mut names = numbers.map(|number| name.with_file_name(format!("hello{number}.{ending}")));
            names.find(|name| host::files().kind(&self.folder.join(name)).is_none()).unwrap_or_default()
        } else {
            name.with_extension(ending)
        }
        .display()
        .to_string();
    }

    /// Shows it. Once it is closed, this gives what is to be opened, if anything.
    pub fn show(&mut self, context: &Context) -> Option<Option<Launch>> {
        let modal = Modal::new(Id::unique("new program")).show(context, |ui| self.form(ui));
        match modal.inner {
            Some(true) => self.create().map_err(|cause| self.failure = Some(cause)).ok().map(Some),
            Some(false) => Some(None),
            None => modal.should_close().then_some(None),
        }
    }

    fn create(&self) -> Result<Launch, String> {
        let program = NewProgram::at(&self.path())?;
        let exists = |path: &Path| format!("{} already exists. Choose another name.", path.display());
        if let Some((path, _)) = program.files.iter().find(|(path, _)| host::files().kind(path).is_some()) {
            return Err(exists(path));
        }
        for (path, content) in &program.files {
            host::create_file(path, content).map_err(|error| error.to_string())?.then_some(()).ok_or(exists(path))?;
        }
        Ok(Launch { machine: program.machine, ..Launch::of_file(self.path()) })
    }

    /// Says whether it was accepted, once the user has decided.
    fn form(&mut self, ui: &mut Ui) -> Option<bool> {
        ui.set_width(440.0);
        heading(ui, "New program");
        ui.weak("It starts as a few lines that run, for you to change.");
        let ending = self.path().extension().map(|ending| ending.to_ascii_lowercase());
        Grid::new("kinds").num_columns(2).min_col_width(200.0).show(ui, |ui| {
            for (index, (title, own)) in kinds().enumerate() {
                if ui.radio(ending.as_ref().is_some_and(|it| it == own), format!("{title} (.{own})")).clicked() {
                    self.choose(own);
                }
                if index % 2 == 1 {
                    ui.end_row();
                }
            }
        });
        ui.add_space(6.0);
        let start = kinds().find(|(_, own)| ending.as_ref().is_some_and(|it| it == *own)).and_then(|it| template(it.1));
        let start = String::from_utf8_lossy(start.as_deref().unwrap_or_default());
        for line in start.lines().chain(std::iter::repeat(" ")).take(PREVIEW) {
            ui.add(Label::new(RichText::new(line).monospace().weak()).truncate());
        }
        ui.add_space(6.0);
        let name = field(ui, &mut self.name, "The new file's name", f32::INFINITY);
        if std::mem::take(&mut self.is_new)
            || self.failure.is_some() && ui.memory(|it| it.focused().is_none()) && !entered(&name)
        {
            name.request_focus();
            let mut state = egui::text_edit::TextEditState::load(ui.ctx(), name.id).unwrap_or_default();
            state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all_str(&self.name)));
            state.store(ui.ctx(), name.id);
        }
        self.failure.take_if(|_| name.changed());
        if let Some(path) = self.dialog.chosen() {
            self.name = path.display().to_string();
        }
        match self.failure.as_deref().or(self.dialog.is_missing.then_some(NO_DIALOG)) {
            Some(failure) => ui.colored_label(ui.visuals().warn_fg_color, failure),
            None => ui.weak(format!("It is saved as {}", self.path().display())),
        };
        ui.add_space(4.0);
        let buttons = |ui: &mut Ui| match host::CHOOSES_NEW_FILES {
            true => dialog_buttons(ui, ["Create", "Cancel", "Browse…"]),
            false => dialog_buttons(ui, ["Create", "Cancel"]),
        };
        match ui.horizontal(buttons).inner {
            Some(2) => self.dialog.open(ui.ctx(), DialogKind::NewFile, &self.folder.join(self.name.trim())),
            Some(button) => return Some(button == 0),
            None => {}
        }
        entered(&name).then_some(true)
    }
}
