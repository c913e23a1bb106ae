//! Drawing the editor.

use egui::text::LayoutJob;
use egui::{Align, Align2, Rect, RichText, ScrollArea, TextBuffer, TextEdit, TextFormat, Ui, pos2, vec2};
use retrace_debugger::model::{Diagnostic, Syntax};

use super::Editor;
use crate::syntax;
use crate::theme::{MONOSPACE, Palette, palette};
use crate::widgets::{bar, file_name};

impl Editor {
    /// Shows the text and its errors, and says whether the user wants to run it.
    pub fn show(&mut self, ui: &mut Ui) -> bool {
        let wants_run = bar(ui, |ui| {
            let wants_run = ui.button("Save and run again").clicked();
            if ui.add_enabled(self.is_unsaved(), egui::Button::new("Undo all")).clicked() {
                self.text = self.saved.clone();
            }
            let name = self.path.display().to_string();
            ui.label(file_name(&name)).on_hover_text(&name);
            ui.colored_label(palette(ui).changed, if self.is_unsaved() { "not saved" } else { "" });
            wants_run
        });
        if !self.errors.is_empty() {
            ScrollArea::vertical()
                .id_salt("errors")
                .max_height(96.0)
                .content_margin(6)
                .show(ui, |ui| self.error_list(ui));
        }
        ScrollArea::both().id_salt("text").auto_shrink(false).animated(false).show(ui, |ui| {
            ui.horizontal_top(|ui| self.text_area(ui));
        });
        wants_run
    }

    fn error_list(&mut self, ui: &mut Ui) {
        for Diagnostic { file, line, column, message, .. } in self.errors.clone() {
            let place = if line == 0 { String::new() } else { format!(":{line}:{column}") };
            let words = RichText::new(format!("{}{place}: {message}", file_name(&file))).color(palette(ui).stop);
            if ui.link(words).clicked() && self.open_at(file.as_ref(), line).is_ok() {
                self.wanted_line = Some((line, Align::Center));
            }
        }
    }

    fn text_area(&mut self, ui: &mut Ui) {
        let (palette, rules) = (palette(ui), self.syntax);
        let mut layouter =
            |ui: &Ui, text: &dyn TextBuffer, _| ui.painter().layout_job(coloured(&rules, text.as_str(), palette));
        ui.add_space(44.0);
        let edit = TextEdit::multiline(&mut self.text)
            // The undo history is kept under the id, so each file needs its own.
            .id_salt(&self.path)
            .code_editor()
            .background_color(palette.paper)
            .frame(egui::Frame::NONE)
            .layouter(&mut layouter);
        let shown = edit.desired_width(f32::INFINITY).min_size(ui.available_size()).show(ui);
        shown.response.response.clone().accessible_name("Program text");
        let (painter, left) = (ui.painter(), shown.galley_pos.x);
        for (number, row) in (1..).zip(&shown.galley.rows) {
            let rect = row.rect().translate(shown.galley_pos.to_vec2());
            if let Some((_, align)) = self.wanted_line.take_if(|(line, _)| *line == number) {
                ui.scroll_to_rect(
                    Rect::from_min_size(pos2(left - 44.0, rect.top()), vec2(1.0, rect.height())),
                    Some(align),
                );
            }
            if !ui.clip_rect().y_range().intersects(rect.y_range()) {
                continue;
            }
            let error = self.errors.iter().find(|error| error.line == number && self.path == error.file);
            let colour = if error.is_some() { palette.stop } else { palette.faint };
            painter.text(pos2(left - 10.0, rect.top()), Align2::RIGHT_TOP, number, MONOSPACE, colour);
            if let Some(error) = error {
                painter.rect_filled(
                    Rect::from_x_y_ranges(ui.clip_rect().x_range(), rect.y_range()),
                    0,
                    colour.gamma_multiply(0.15),
                );
                let glyph = row.glyphs.get(error.column.saturating_sub(1) as usize);
                let x = glyph.map_or(rect.right(), |glyph| rect.left() + glyph.pos.x);
                painter.hline(x..=x + 8.0, rect.bottom() - 1.0, (2.0, colour));
                painter.text(rect.right_top() + vec2(24.0, 0.0), Align2::LEFT_TOP, &error.message, MONOSPACE, colour);
            }
        }
    }
}

fn coloured(rules: &Syntax, text: &str, palette: &Palette) -> LayoutJob {
    let (mut job, mut in_comment) = (LayoutJob::default(), false);
    for line in text.split_inclusive('\n') {
        for (bytes, class) in syntax::tokens(rules, line, &mut in_comment) {
            job.append(&line[bytes], 0.0, TextFormat::simple(MONOSPACE, class.colour(palette)));
        }
    }
    if text.is_empty() {
        job.append("", 0.0, TextFormat::simple(MONOSPACE, palette.text));
    }
    job
}
