//! The calls in progress at the current level.

use egui::Ui;
use retrace_debugger::Frame;

use super::Pane;
use crate::shared::SharedState;
use crate::theme::palette;
use crate::widgets::{Line, Rows, file_name, hint};
use crate::worker::Query;

#[derive(Default)]
pub struct Stack {
    rows: Rows,
    frames: Query<u64, Vec<Frame>>,
}

impl Pane for Stack {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        let (scope, kind, palette) = (shared.view.scope, shared.view.setup.kind, palette(ui));
        self.frames.ask(&shared.link, shared.view.revision, async move |engine| {
            engine.session.frames_async(scope.level).await
        });
        let Some(frames) = self.frames.value().filter(|frames| !frames.is_empty()) else {
            return hint(ui, self.frames.error().unwrap_or("No call is in progress."));
        };
        let places =
            frames.iter().take(200).map(|frame| frame.position.as_ref().map_or(0, |at| at.line.max(1).ilog10() + 1));
        let digits = places.max().unwrap_or(0) as usize;
        self.rows.gutter = if digits > 0 { digits + 1 } else { 0 };
        self.rows.show(ui, frames.len(), |row| {
            let (number, frame) = (row.index, &frames[row.index]);
            if number == scope.frame {
                row.tint(palette.now.gamma_multiply(0.14));
            }
            let mut line = Line::of(&frame.name, palette.accent);
            for (index, argument) in frame.arguments.iter().enumerate() {
                line.add(if index == 0 { "(" } else { ", " }, palette.faint);
                if !argument.name.chars().all(|character| character.is_ascii_digit()) {
                    line.add(&argument.name, palette.faint).add("=", palette.faint);
                }
                line.add(&argument.value, palette.text);
            }
            line.add(if frame.arguments.is_empty() { "" } else { ")" }, palette.faint);
            let site = frame
                .position
                .as_ref()
                .map(|at| file_name(&at.file).to_owned())
                .or(frame.pc.map(|pc| kind.format_address(pc)));
            for remark in site.iter().chain([&frame.note]).filter(|remark| !remark.is_empty()) {
                line.add("  ", palette.faint).add(remark, palette.faint);
            }
            let gutter = frame.position.as_ref().map(|at| format!("{:>digits$}", at.line)).unwrap_or_default();
            row.text_with(Line::of(&gutter, palette.faint), line, &format!("frame {number},"));
            row.menu(|ui| shared.calls_item(ui, &frame.name, scope.level));
            if row.is_chosen() {
                shared.change(move |session| session.select_frame(number));
            }
        });
    }
}
