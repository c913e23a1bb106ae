//! Drawing a block of the manual. A table's cells wrap, since most of the manual is tables of sentences.

use egui::text::LayoutJob;
use egui::{Align, Color32, FontId, Frame, Label, Layout, Stroke, TextFormat, Ui, vec2};

use super::pages::{Block, Kind, Sought, Span, plain};
use crate::theme::{MONOSPACE, bold, palette};

const SIZE: f32 = 13.5;
const LINE: f32 = 19.0;
const GAP: f32 = 12.0;

/// Draws a block with some words picked out, and gives the link that is clicked.
pub fn block(ui: &mut Ui, block: &Block, sought: &Sought) -> Option<String> {
    let first = block.cells.first()?;
    match &block.kind {
        Kind::Heading(level) => {
            ui.add_space(if *level == 1 { 2.0 } else { 14.0 });
            ui.label(egui::RichText::new(plain(first)).font(bold([22.0, 17.0, 14.5][(level - 1).min(2)])));
            None
        }
        Kind::Code => {
            let code = Span { text: plain(first).trim_end().to_owned(), is_code: true, ..Span::default() };
            Frame::new().fill(palette(ui).chrome).corner_radius(4).inner_margin(8).outer_margin(vec2(0.0, 4.0)).show(
                ui,
                |ui| {
                    ui.set_width(ui.available_width());
                    ui.add(Label::new(job(ui, &[code], false, sought)).wrap().selectable(true));
                },
            );
            None
        }
        Kind::Paragraph => {
            ui.add_space(4.0);
            text(ui, first, false, sought)
        }
        Kind::Item(marker) => {
            let item = ui.horizontal_top(|ui| {
                ui.add_sized([20.0, LINE], Label::new(marker));
                ui.vertical(|ui| text(ui, first, false, sought)).inner
            });
            item.inner
        }
        Kind::Row { is_heading, shares } => {
            ui.add_space(if *is_heading { 8.0 } else { 0.0 });
            let (width, mut link) = (ui.available_width() - GAP * (shares.len() - 1) as f32, None);
            let row = ui.horizontal_top(|ui| {
                ui.spacing_mut().item_spacing.x = GAP;
                for (cell, share) in block.cells.iter().zip(shares) {
                    ui.allocate_ui_with_layout(vec2(width * share, 0.0), Layout::top_down(Align::Min), |ui| {
                        ui.set_width(width * share);
                        link = text(ui, cell, *is_heading, sought).or(link.take());
                    });
                }
            });
            let (rect, rule) = (row.response.rect, if *is_heading { palette(ui).faint } else { palette(ui).rule });
            ui.painter().hline(rect.x_range(), rect.bottom() + 2.0, Stroke::new(1.0, rule));
            link
        }
    }
}

fn text(ui: &mut Ui, spans: &[Span], is_strong: bool, sought: &Sought) -> Option<String> {
    if spans.iter().all(|span| span.link.is_none()) {
        ui.add(Label::new(job(ui, spans, is_strong, sought)).wrap().selectable(true));
        return None;
    }
    let mut clicked = None;
    ui.horizontal_wrapped(|ui| {
        (ui.spacing_mut().item_spacing, ui.spacing_mut().interact_size.y) = (vec2(0.0, 0.0), LINE);
        for run in spans.chunk_by(|one, other| one.link == other.link) {
            let job = job(ui, run, is_strong, sought);
            match &run[0].link {
                Some(link) => clicked = ui.link(job).clicked().then(|| link.clone()).or(clicked.take()),
                None => _ = ui.add(Label::new(job).selectable(true)),
            }
        }
    });
    clicked
}

fn job(ui: &Ui, spans: &[Span], is_strong: bool, sought: &Sought) -> LayoutJob {
    let (mut job, palette) = (LayoutJob::default(), palette(ui));
    for span in spans {
        let font = match () {
            () if span.is_code => MONOSPACE,
            () if span.is_strong || is_strong => bold(SIZE),
            () => FontId::proportional(SIZE),
        };
        let plain = if span.is_code && spans.len() > 1 { palette.punctuation } else { palette.text };
        let mut format = TextFormat::simple(font, if span.link.is_some() { palette.accent } else { plain });
        (format.italics, format.line_height) = (span.is_emphasised, Some(LINE));
        let (folded, mut done) = (span.text.to_ascii_lowercase(), 0);
        while let Some((start, length)) = sought.next(&folded, done) {
            job.append(&span.text[done..start], 0.0, format.clone());
            let background: Color32 = palette.now.gamma_multiply(0.35);
            job.append(&span.text[start..start + length], 0.0, TextFormat { background, ..format.clone() });
            done = start + length;
        }
        job.append(&span.text[done..], 0.0, format);
    }
    job
}
