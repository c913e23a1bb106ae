//! What the window shows when nothing is open.

use std::path::{Path, PathBuf};

use egui::{Align, Grid, Label, Layout, RichText, ScrollArea, Ui, vec2};
use retrace_debugger::launch::Launch;
use retrace_debugger::model::{Attachment, Example, LANGUAGES, Language};
use retrace_lessons::{BUNDLED, Bundled};

use crate::host::create_file;
use crate::keys::Action;
use crate::theme::{bold, palette};
use crate::widgets::{entered, field, file_name, heading, primary_button};

const WIDTH: f32 = 1000.0;
const SIDE: f32 = 270.0;
/// In a narrower window, the examples go below the rest.
const NARROW: f32 = 720.0;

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
        let margin = ((ui.available_width() - WIDTH) / 2.0).max(20.0);
        let page = egui::Frame::new().inner_margin(egui::Margin::symmetric(0, 24));
        let area = ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let room = ui.available_rect_before_wrap().shrink2(vec2(margin, 0.0));
            let content = |ui: &mut Ui| {
                start(ui, actions);
                ui.add_space(18.0);
                ui.separator();
                ui.add_space(8.0);
                let layout = if room.width() < NARROW { Layout::top_down } else { Layout::left_to_right };
                ui.with_layout(layout(Align::Min), |ui| self.columns(ui, recent, examples)).inner
            };
            ui.scope_builder(egui::UiBuilder::new().max_rect(room), |ui| page.show(ui, content).inner).inner
        });
        area.inner
    }

    fn columns(&mut self, ui: &mut Ui, recent: &[PathBuf], examples: &Path) -> Chosen {
        let side = ui.vertical(|ui| {
            ui.set_width(SIDE);
            let file = self.files(ui, recent).map(|path| Ok(Launch::of_file(path)));
            self.lessons(ui, examples).or(file)
        });
        ui.add_space(24.0);
        let rest = ui.vertical(|ui| {
            heading(ui, "Examples").on_hover_text(format!("Each is copied to {}", examples.display()));
            let grid = Grid::new("examples").num_columns(3).spacing([14.0, 3.0]);
            grid.show(ui, |ui| example_rows(ui, examples)).inner
        });
        side.inner.or(rest.inner)
    }

    fn lessons(&mut self, ui: &mut Ui, examples: &Path) -> Chosen {
        self.titles.extend(BUNDLED[self.titles.len()..].iter().map(Bundled::title));
        ui.add_space(14.0);
        heading(ui, "Lessons");
        let mut chosen = None;
        for (lesson, title) in BUNDLED.iter().zip(&self.titles) {
            if ui.link(title).clicked() {
                chosen = Some(unpack_lesson(lesson, &examples.join("lessons")));
            }
        }
        chosen
    }

    fn files(&mut self, ui: &mut Ui, recent: &[PathBuf]) -> Option<PathBuf> {
        heading(ui, if recent.is_empty() { "Your files" } else { "Recent" });
        let chosen = recent_files(ui, recent);
        let typed = entered(&field(ui, &mut self.typed, "Type a file's name", SIDE)).then(|| self.typed.trim().into());
        ui.weak("Or drop a file on this window.");
        chosen.or(typed)
    }
}

/// The name, and the one button with which to begin.
fn start(ui: &mut Ui, actions: &mut Vec<Action>) {
    ui.label(RichText::new("Retrace").font(bold(32.0)));
    let summary = "Write a program for the IBM 7094, the System/360 or the PDP-10, and run it forward and backward.";
    ui.add(Label::new(RichText::new(summary).size(15.0).weak()).wrap());
    ui.add_space(14.0);
    ui.horizontal_wrapped(|ui| {
        (ui.spacing_mut().button_padding, ui.spacing_mut().item_spacing.x) = (vec2(22.0, 10.0), 18.0);
        let new = primary_button(ui, "Start a new program").on_hover_text(Action::New.tip(ui.ctx()));
        actions.extend(new.clicked().then_some(Action::New));
        let others =
            [("Open a file…", Action::Open), ("Set up a run…", Action::SetUp), ("Read the manual", Action::Manual)];
        for (title, action) in others {
            actions.extend(ui.link(title).on_hover_text(action.tip(ui.ctx())).clicked().then_some(action));
        }
    });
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
            ui.add(egui::Label::new(RichText::new(example.summary).weak()).wrap());
            ui.end_row();
        }
    }
    chosen
}

/// Writes a bundled file, unless it is there already, since the user may have changed it.
fn write_new(path: &Path, content: &[u8]) -> Result<(), String> {
    create_file(path, content).map(drop).map_err(|error| error.to_string())
}

/// Unpacks the example or the lesson whose file would have this path, if there is one.
#[cfg(target_arch = "wasm32")]
pub fn unpack_named(path: &Path, folder: &Path) -> Chosen {
    let mut examples = LANGUAGES.iter().flat_map(|it| it.examples.iter().map(move |example| (it, example)));
    let example = examples.find(|(_, it)| it.files.first().is_some_and(|(name, _)| folder.join(name) == path));
    let lessons = folder.join("lessons");
    let lesson = BUNDLED.iter().find(|lesson| lessons.join(lesson.recording().0) == path);
    example.map(|(language, it)| unpack(language, it, folder)).or_else(|| Some(unpack_lesson(lesson?, &lessons)))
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
