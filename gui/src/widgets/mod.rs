//! The parts from which panes are made.

mod buttons;
mod cursor;
mod graph;
mod icons;
mod line;
mod plot;
mod rows;
mod table;
mod tree;

use egui::{Key, Response, RichText, TextEdit, TextStyle, Ui};
use retrace_debugger::Position;

use crate::theme::{bold, palette};
pub use buttons::{dialog_buttons, primary_button, segmented};
pub use graph::{Graph, GraphView};
pub use icons::{Icon, icon_button, labelled_button};
pub use line::{Line, visible};
pub use plot::{plot, thinned};
pub use retrace_debugger::query::grouped;
pub use rows::{Row, Rows, character_width, scroll_bar};
pub use table::{Record, Table};
pub use tree::{Node, Tree};

/// The last part of a path.
pub fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// `file:line`, without the folders.
pub fn place(position: &Position) -> String {
    format!("{}:{}", file_name(&position.file), position.line)
}

/// The title of a dialog, or of a part of a pane.
pub fn heading(ui: &mut Ui, text: &str) -> Response {
    ui.label(RichText::new(text).font(bold(14.0)))
}

/// Says why a pane is empty.
pub fn hint(ui: &mut Ui, text: &str) {
    egui::Frame::new().inner_margin(8).show(ui, |ui| ui.label(RichText::new(text).color(palette(ui).faint)));
}

/// A row of controls at the top of a pane.
pub fn bar<T>(ui: &mut Ui, controls: impl FnOnce(&mut Ui) -> T) -> T {
    let margin = egui::Margin { left: 6, right: 6, top: 4, bottom: 0 };
    egui::Frame::new().inner_margin(margin).show(ui, |ui| ui.horizontal_wrapped(controls).inner).inner
}

/// A one-line field, named by its hint.
pub fn field(ui: &mut Ui, text: &mut String, name: &str, width: f32) -> Response {
    let edit = TextEdit::singleline(text).font(TextStyle::Monospace).hint_text(name).desired_width(width);
    ui.add(edit.id_salt(name).margin(egui::vec2(5.0, 3.0))).accessible_name(name)
}

/// Whether Enter has just been pressed in a field.
pub fn entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(Key::Enter))
}
