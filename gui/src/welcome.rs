//! What the window shows when nothing is open.

use std::path::{Path, PathBuf};

use egui::{Grid, RichText, ScrollArea, Ui};
use retrace_debugger::launch::Launch;
use retrace_debugger::model::{Attachment, Example, LANGUAGES, Language};
use retrace_lessons::{BUNDLED, Bundled};

use crate::host::create_file;
use crate::keys::Action;
use crate::theme::palette;
use crate::widgets::{entered, field, file_name};

const WIDTH: f32 = 1180.0;
const SIDE: f32 = 280.0;

/// What the user chose, or why it cannot be opened.
pub type Chosen = Option<Result<Launch, String>>;

#[derive(Default)]
pub struct Welcome {
    typed: String,
    /// Those of the bundled lessons, once they have been read.
    titles: Vec<String>,
}

impl Welcome {
    pub fn show(&mut self, ui: &mut Ui, recent: &[PathBuf], examples: &Path, actions: &mut Vec<Action>) -> Chosen {
        let margin = ((ui.available_width() - WIDTH) / 2.0).max(16.0);
        let area = ui.available_rect_before_wrap().shrink2(egui::vec2(margin, 24.0));
        let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(area));
        ui.label(RichText::new("Retrace").size(34.0).color(palette(ui).accent));
        ui.label(
            RichText::new("Run a program on the IBM 7094, the System/360 or the PDP-10, forward and backward.")
                .size(15.0),
        );
        ui.add_space(20.0);
        let mut chosen = None;
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                ui.set_width(SIDE);
                ScrollArea::vertical().id_salt("side").auto_shrink(false).show(ui, |ui| {
                    chosen = self.files(ui, recent, actions).map(|path| Ok(Launch::of_file(path)));
                    chosen = self.lessons(ui, examples).or(chosen.take());
                });
            });
            ui.add_space(24.0);
            ui.vertical(|ui| {
                ui.heading("Examples");
                ui.weak(format!("An example is copied to {}, where you can change it.", examples.display()));
                ui.add_space(8.0);
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                    let grid = Grid::new("examples").num_columns(3).striped(true).spacing([16.0, 5.0]);
                    grid.show(ui, |ui| chosen = example_rows(ui, examples).or(chosen.take()));
                });
            });
        });
        chosen
    }

    fn lessons(&mut self, ui: &mut Ui, examples: &Path) -> Chosen {
        self.titles.extend(BUNDLED[self.titles.len()..].iter().map(Bundled::title));
        ui.add_space(20.0);
        ui.heading("Lessons");
        let mut chosen = None;
        for (lesson, title) in BUNDLED.iter().zip(&self.titles) {
            if ui.link(title).clicked() {
                chosen = Some(unpack_lesson(lesson, &examples.join("lessons")));
            }
        }
        chosen
    }

    fn files(&mut self, ui: &mut Ui, recent: &[PathBuf], actions: &mut Vec<Action>) -> Option<PathBuf> {
        ui.heading("Start");
        for (title, action) in
            [("Open a program or a recording…", Action::Open), ("Set up a run, or boot a machine…", Action::SetUp)]
        {
            actions.extend(ui.add_sized([SIDE, 28.0], egui::Button::new(title)).clicked().then_some(action));
        }
        let typed = entered(&field(ui, &mut self.typed, "Type a file's name", SIDE)).then(|| self.typed.trim().into());
        ui.weak("Or drop a file on this window.");
        if recent.is_empty() {
            return typed;
        }
        ui.add_space(20.0);
        ui.heading("Recent");
        recent_files(ui, recent).or(typed)
    }
}

/// Lists files, and gives the one that is chosen.
pub fn recent_files(ui: &mut Ui, recent: &[PathBuf]) -> Option<PathBuf> {
    let mut chosen = None;
    for path in recent {
        let name = path.display().to_string();
        let title = RichText::new(file_name(&name)).color(palette(ui).accent);
        let button = ui.add(egui::Button::new(title).frame_when_inactive(false).truncate());
        if button.accessible_name(format!("Open {name}")).on_hover_text(&name).clicked() {
            chosen = Some(path.clone());
        }
    }
    chosen
}

fn example_rows(ui: &mut Ui, folder: &Path) -> Chosen {
    let mut chosen = None;
    for language in LANGUAGES {
        for (number, example) in language.examples.iter().enumerate() {
            let Some((name, _)) = example.files.first() else { continue };
            ui.label(if number == 0 { language.title } else { "" });
            if ui.link(RichText::new(file_name(name)).monospace()).clicked() {
                chosen = Some(unpack(language, example, folder));
            }
            ui.add(egui::Label::new(RichText::new(example.summary).weak()).truncate());
            ui.end_row();
        }
    }
    chosen
}

/// Writes a bundled file, unless it is there already, since the user may have changed it.
fn write_new(path: &Path, content: &[u8]) -> Result<(), String> {
    create_file(path, content).map(drop).map_err(|error| error.to_string())
}

fn unpack_lesson(lesson: &Bundled, folder: &Path) -> Result<Launch, String> {
    lesson.files.iter().try_for_each(|(name, content)| write_new(&folder.join(name), content))?;
    Ok(Launch::of_file(folder.join(lesson.recording().0)))
}

fn unpack(language: &Language, example: &Example, folder: &Path) -> Result<Launch, String> {
    example.files.iter().try_for_each(|(name, content)| write_new(&folder.join(name), content.as_bytes()))?;
    // An example that needs a flag or an attached file says so in its summary.
    let file = folder.join(example.files[0].0);
    let words: Vec<_> = example.summary.split([' ', '(', ')']).collect();
    let flags = language.options.iter().filter(|it| it.value.is_none() && words.contains(&&*format!("--{}", it.name)));
    let attached = words.windows(2).filter(|pair| pair[0] == "--attach").filter_map(|pair| pair[1].split_once('='));
    Ok(Launch {
        options: flags.map(|option| (option.name.to_owned(), String::new())).collect(),
        attachments: attached
            .map(|(unit, name)| Attachment { unit: unit.into(), path: file.with_file_name(name) })
            .collect(),
        ..Launch::of_file(file)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_example_is_given_the_options_that_its_summary_names() {
        let folder = tempfile::tempdir().unwrap();
        for (language, example) in LANGUAGES.iter().flat_map(|it| it.examples.iter().map(move |example| (it, example)))
        {
            let launch = unpack(language, example, folder.path()).unwrap();
            let given = launch.options.len() + launch.attachments.iter().filter(|it| it.path.is_file()).count();
            assert_eq!(given, example.summary.matches("--").count(), "{}", example.summary);
        }
    }
}
