//! The dialog for all that the command line can say about a run: its machine, options, files and boot.

use std::path::{Path, PathBuf};

use egui::{Context, Grid, Id, Modal, Ui};
use retrace_debugger::launch::Launch;
use retrace_debugger::model::{Attachment, Language, MachineKind};

use crate::host::{DialogKind, FileDialog};
use crate::prompt::NO_DIALOG;
use crate::widgets::{dialog_buttons, field, heading};

const WIDE: f32 = 340.0;

pub struct SetUp {
    launch: Launch,
    file: String,
    arguments: String,
    /// Units and their files.
    units: Vec<(String, String)>,
    boot: String,
    dialog: FileDialog,
    /// The unit for which the dialog is open, or none for the program.
    browsing: Option<usize>,
}

impl SetUp {
    pub fn new(launch: Launch) -> Self {
        Self {
            file: launch.file.as_ref().map(|path| path.display().to_string()).unwrap_or_default(),
            arguments: launch.arguments.join(" "),
            units: launch.attachments.iter().map(|it| (it.unit.clone(), it.path.display().to_string())).collect(),
            boot: launch.boot.clone().unwrap_or_default(),
            launch,
            dialog: FileDialog::default(),
            browsing: None,
        }
    }

    /// Shows it. Once it is closed, this gives what is to be opened, if anything.
    pub fn show(&mut self, context: &Context) -> Option<Option<Launch>> {
        if let Some(path) = self.dialog.chosen() {
            *self.browsing.and_then(|unit| self.units.get_mut(unit)).map_or(&mut self.file, |(_, file)| file) =
                path.display().to_string();
        }
        let modal = Modal::new(Id::unique("set up")).show(context, |ui| {
            heading(ui, "Set up a run");
            Grid::new("form").num_columns(2).spacing([12.0, 8.0]).show(ui, |ui| self.form(ui));
            ui.colored_label(ui.visuals().warn_fg_color, if self.dialog.is_missing { NO_DIALOG } else { "" });
            let button = ui.horizontal(|ui| dialog_buttons(ui, ["Start", "Cancel"])).inner;
            button.map(|button| (button == 0).then(|| self.launch()))
        });
        let is_dismissed = modal.should_close();
        modal.inner.or(is_dismissed.then_some(None))
    }

    fn language(&self) -> Option<&'static Language> {
        self.launch.language.as_deref().map_or_else(|| Language::of_file(Path::new(self.file.trim())), Language::named)
    }

    fn launch(&self) -> Launch {
        let given = |text: &str| Some(text.trim().to_owned()).filter(|text| !text.is_empty());
        let attachment =
            |(unit, file): &(String, String)| Some(Attachment { unit: given(unit)?, path: given(file)?.into() });
        let mut launch = Launch {
            file: given(&self.file).map(PathBuf::from),
            attachments: self.units.iter().filter_map(attachment).collect(),
            boot: given(&self.boot),
            ..self.launch.clone()
        };
        if self.arguments != launch.arguments.join(" ") {
            launch.arguments = self.arguments.split_whitespace().map(str::to_owned).collect();
        }
        launch.options.retain(|name, _| self.language().is_none_or(|it| it.options.iter().any(|it| it.name == name)));
        launch
    }

    fn form(&mut self, ui: &mut Ui) {
        row(ui, "Program", |ui| {
            field(ui, &mut self.file, "A file, or none to boot a machine", WIDE);
            self.browse(ui, None);
        });
        row(ui, "Machine", |ui| {
            ui.selectable_value(&mut self.launch.machine, None, "The language's own");
            MachineKind::ALL
                .iter()
                .for_each(|&kind| _ = ui.selectable_value(&mut self.launch.machine, Some(kind), kind.name()));
        });
        for option in self.language().map_or(&[][..], |language| language.options) {
            let mut value = self.launch.options.remove(option.name);
            row(ui, option.name, |ui| match option.value {
                Some(what) => {
                    field(ui, value.get_or_insert_default(), what, WIDE).on_hover_text(option.help);
                    value.take_if(|value| value.is_empty());
                }
                None => {
                    let mut is_given = value.is_some();
                    ui.checkbox(&mut is_given, option.help);
                    value = is_given.then(String::new);
                }
            });
            self.launch.options.extend(value.map(|value| (option.name.to_owned(), value)));
        }
        row(ui, "Arguments", |ui| _ = field(ui, &mut self.arguments, "Words for the program", WIDE));
        if self.units.last().is_none_or(|(unit, file)| !unit.is_empty() || !file.is_empty()) {
            self.units.push(Default::default());
        }
        for index in 0..self.units.len() {
            row(ui, if index == 0 { "Attach" } else { "" }, |ui| {
                field(ui, &mut self.units[index].0, &format!("Unit {}", index + 1), 70.0);
                field(ui, &mut self.units[index].1, &format!("Its deck, tape or file ({})", index + 1), WIDE - 76.0);
                self.browse(ui, Some(index));
            });
        }
        row(ui, "Boot from", |ui| _ = field(ui, &mut self.boot, "One of the units", WIDE));
    }

    fn browse(&mut self, ui: &mut Ui, unit: Option<usize>) {
        if ui.button("Browse…").clicked() {
            self.browsing = unit;
            self.dialog.open(ui.ctx(), DialogKind::OldFile, Path::new(""));
        }
    }
}

fn row(ui: &mut Ui, title: &str, controls: impl FnOnce(&mut Ui)) {
    ui.label(title);
    ui.horizontal(controls);
    ui.end_row();
}
