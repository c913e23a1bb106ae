//! What the pointer does in a text: placing the caret, selecting, the gutter, tooltips and the menu.

use egui::{Button, CursorIcon, Event, Pos2, Rect, Response, Ui};

use super::buffer::Place;
use super::rows::Grid;
use super::{Editor, Run, SourceAction, keyboard};
use crate::keys::Action;

impl Editor {
    pub(super) fn follow_pointer(
        &mut self,
        ui: &Ui,
        response: &Response,
        grid: &Grid,
        rows: &[(usize, Rect)],
        run: &mut dyn Run,
    ) {
        let pointer = response.interact_pointer_pos().or(response.hover_pos());
        let (is_press, modifiers) = ui.input(|input| (input.pointer.primary_pressed(), input.modifiers));
        if let Some(pointer) = pointer {
            let document = &mut self.documents[self.active];
            let (row, is_on_row) = row_at(rows, pointer, grid);
            let nearest = document.buffer.at_column(row, grid.column_at(pointer.x).round() as usize);
            let under = document.buffer.at_column(row, grid.column_at(pointer.x) as usize);
            let is_in_gutter = grid.is_in_gutter(pointer.x) && is_on_row;
            if is_press && response.hovered() {
                self.view.is_selecting = !is_in_gutter;
                if !is_in_gutter {
                    document.buffer.move_to(nearest, modifiers.shift);
                    (self.view.goal, self.message) = (None, None);
                }
            }
            if response.dragged_by(egui::PointerButton::Primary) && self.view.is_selecting {
                document.buffer.move_to(nearest, true);
                document.scroll.reveal_caret(nearest.row, document.buffer.column(nearest));
                ui.ctx().request_repaint();
            }
            if !is_in_gutter && (is_press && response.hovered() || response.clicked() || response.dragged()) {
                response.request_focus();
            }
            let icon = if is_in_gutter { CursorIcon::PointingHand } else { CursorIcon::Text };
            ui.ctx().set_cursor_icon(icon);
            if response.secondary_clicked() && !document.buffer.selection().contains(&under) {
                document.buffer.move_to(under, false);
            } else if is_in_gutter && response.clicked() {
                let action = if modifiers.shift { SourceAction::TracePoint } else { SourceAction::Breakpoint };
                self.message = run.act(action, document, nearest.row).err();
            } else if response.triple_clicked() {
                document.buffer.select(Place { byte: 0, ..under }, Place { row: under.row + 1, byte: 0 });
            } else if response.double_clicked() {
                if let Some(word) = document.coloured(under.row, usize::MAX).word_at(under.byte) {
                    document.buffer.select(Place { byte: word.start, ..under }, Place { byte: word.end, ..under });
                }
            } else if response.clicked() && modifiers.command {
                self.ask(SourceAction::Definition);
            } else if response.clicked() && is_on_row && !modifiers.shift {
                run.click(document, row);
            } else if is_on_row && pointer.x >= grid.body.left() && under != document.buffer.end_of(row) {
                let words = (!response.context_menu_opened()).then(|| self.words_about(under, run));
                if let Some(words) = words.filter(|words| words.value.is_some() || words.help.is_some()) {
                    response.clone().on_hover_ui_at_pointer(|ui| _ = words.show(ui));
                }
            }
        }
        response.context_menu(|ui| self.menu(ui, response, run));
    }

    fn menu(&mut self, ui: &mut Ui, text: &Response, run: &mut dyn Run) {
        use SourceAction::*;
        use retrace_debugger::Direction::{Backward, Forward};
        let mut chosen = Vec::new();
        for action in [RunToCaret(Forward), RunToCaret(Backward), Breakpoint, Condition, TracePoint, Definition, Help] {
            Action::Source(action).item(ui, &mut chosen);
        }
        (self.was_used, self.asked) = (true, chosen.into_iter().filter_map(Action::in_source).collect());
        ui.separator();
        let document = &mut self.documents[self.active];
        let is_editable = document.path().is_some();
        for (title, event) in [("Cut", Event::Cut), ("Copy", Event::Copy)] {
            if ui.add_enabled(is_editable || event == Event::Copy, Button::new(title)).clicked() {
                keyboard::obey(ui.ctx(), document, &event, &mut None);
                document.refresh();
            }
        }
        if ui.add_enabled(is_editable, Button::new("Paste")).clicked() {
            text.request_focus();
            ui.ctx().send_viewport_cmd(egui::ViewportCommand::RequestPaste);
        }
        let caret = document.buffer.caret;
        run.menu(ui, document.coloured(caret.row, usize::MAX).names_at(caret.byte));
    }
}

/// The row at the pointer, and whether the pointer is on it. Above and below the text, it is the next row out of sight.
fn row_at(rows: &[(usize, Rect)], pointer: Pos2, grid: &Grid) -> (usize, bool) {
    match rows.iter().rfind(|(_, rect)| rect.top() <= pointer.y) {
        Some(&(row, rect)) => (row + usize::from(pointer.y > grid.area.bottom()), pointer.y < rect.bottom()),
        None => (rows.first().map_or(0, |(row, _)| row.saturating_sub(1)), false),
    }
}
