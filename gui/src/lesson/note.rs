//! Drawing a note.

use egui::text::LayoutJob;
use egui::{FontId, Frame, Label, RichText, TextFormat, Ui};
use retrace_debugger::lesson::markdown::{self, Block, Kind, Span};

use crate::theme::{bold, palette};

/// The size of a note's type.
pub const SIZE: f32 = 14.5;
const INDENT: f32 = 20.0;
/// Lists inside this many others are indented no further.
const DEEPEST: usize = 6;

pub fn show(ui: &mut Ui, note: &str) {
    for block in markdown::blocks(note) {
        ui.add_space(3.0);
        if block.kind == Kind::Code {
            let text: String = block.spans.iter().map(|span| span.text.as_str()).collect();
            boxed(ui, |ui| _ = ui.label(RichText::new(text).monospace()));
            continue;
        }
        ui.horizontal_top(|ui| {
            if block.depth > 0 {
                ui.add_space(INDENT * (block.depth.min(DEEPEST) - 1) as f32);
                ui.add_sized([INDENT, SIZE + 4.0], Label::new(RichText::new(&block.marker).size(SIZE)));
            }
            ui.add(Label::new(paragraph(ui, &block)).wrap());
        });
    }
    ui.add_space(3.0);
}

fn paragraph(ui: &Ui, block: &Block) -> LayoutJob {
    let (mut job, palette) = (LayoutJob::default(), palette(ui));
    let size = if block.kind == Kind::Heading { SIZE + 2.5 } else { SIZE };
    for Span { text, strong, emphasis, code, .. } in &block.spans {
        let font = match block.kind {
            _ if *code => FontId::monospace(size - 1.0),
            kind if *strong || kind == Kind::Heading => bold(size),
            _ => FontId::proportional(size),
        };
        let mut format = TextFormat::simple(font, if *code { palette.accent } else { palette.text });
        format.italics = *emphasis;
        job.append(text, 0.0, format);
    }
    job
}

/// Sets something off from the prose.
pub fn boxed(ui: &mut Ui, content: impl FnOnce(&mut Ui)) {
    Frame::new().fill(palette(ui).chrome).corner_radius(3).inner_margin(5).show(ui, |ui| {
        ui.set_min_width(ui.available_width());
        content(ui);
    });
}
