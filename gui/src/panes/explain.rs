//! What the present step does: with which values, by which routine, and to what effect.

use egui::text::LayoutJob;
use egui::{Color32, FontId, Grid, Label, RichText, ScrollArea, TextFormat, Ui};
use retrace_debugger::job::Priority;
use retrace_debugger::model::{Ending, Step};
use retrace_debugger::query::{Explanation, RoutineRun};
use retrace_debugger::{InstructionMeaning, Level};

use super::Pane;
use crate::keys::Action;
use crate::performing::{self, Performed};
use crate::shared::SharedState;
use crate::theme::{MONOSPACE, TEXT_SIZE, palette};
use crate::view::Extent;
use crate::widgets::{grouped, hint, place, visible};
use crate::worker::Query;

/// Rows of each list, and characters of each value, that are shown.
const MOST_ROWS: usize = 40;
const LONGEST_VALUE: usize = 200;

pub struct Explain {
    /// Below the language level, whose explanation is shared.
    own: Query<(Extent, Step, Level), Performed>,
}

impl Default for Explain {
    fn default() -> Self {
        Self { own: Query::unhurried(Priority::Background) }
    }
}

impl Pane for Explain {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        let level = shared.view.scope.level;
        let (performed, error) = if level == Level::Language {
            (shared.performing.latest(), shared.performing.error())
        } else {
            self.own.ask(&shared.link, performing::key(&shared.view), async move |it| {
                Performed::of(it.session, level).await
            });
            (self.own.value(), self.own.error())
        };
        let Some(Performed { explanation, .. }) = performed else { return hint(ui, error.unwrap_or("Looking…")) };
        let failure = match &shared.view.ending {
            Some(Ending::Failed(cause)) if explanation.step + explanation.instructions >= shared.view.extent.end => {
                Some(cause.as_str())
            }
            _ => None,
        };
        let scrolled = ScrollArea::vertical().auto_shrink(false).content_margin(8).show(ui, |ui| {
            ui.spacing_mut().interact_size.y = 17.0;
            let width = (ui.available_width() - 100.0).max(80.0);
            let grid = Grid::new("parts").num_columns(2).min_col_width(88.0).max_col_width(width).spacing([8.0, 4.0]);
            grid.show(ui, |ui| parts(ui, explanation, failure)).inner
        });
        if let Some(step) = scrolled.inner {
            shared.go_in_at(Level::Processor, step);
        }
    }
}

fn code(text: &str, colour: Color32) -> (String, FontId, Color32) {
    // A field of fixed length may be mostly the blanks that fill it, so a long run of them is cut short.
    let text = text.split("        ").filter(|piece| !piece.is_empty()).collect::<Vec<_>>().join(" … ");
    let mut shown: String = text.chars().take(LONGEST_VALUE).map(visible).collect();
    shown.extend(text.chars().nth(LONGEST_VALUE).map(|_| '…'));
    (shown, MONOSPACE, colour)
}

fn prose(text: &str, colour: Color32) -> (String, FontId, Color32) {
    (text.to_owned(), FontId::proportional(TEXT_SIZE), colour)
}

fn sentence(ui: &mut Ui, pieces: impl IntoIterator<Item = (String, FontId, Color32)>) {
    let mut job = LayoutJob::default();
    for (text, font, colour) in pieces {
        job.append(&text, 0.0, TextFormat { valign: egui::Align::Center, ..TextFormat::simple(font, colour) });
    }
    ui.add(Label::new(job).wrap());
}

fn value(value: Option<&str>) -> &str {
    value.map_or("(not defined)", |value| if value.is_empty() { "(empty)" } else { value })
}

/// A row of the grid.
fn part(ui: &mut Ui, title: &str, content: impl FnOnce(&mut Ui)) {
    ui.vertical(|ui| ui.add(Label::new(RichText::new(title).weak()).extend()));
    ui.vertical(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        content(ui);
    });
    ui.end_row();
}

/// Draws them, and gives the step of a routine that the user wants to go into.
fn parts(ui: &mut Ui, explanation: &Explanation, failure: Option<&str>) -> Option<Step> {
    let (Explanation { evaluation, result, routine, generated, tree, changes, output, .. }, colours) =
        (explanation, palette(ui));
    let mut chosen = None;
    if let Some(evaluation) = evaluation {
        let result = result
            .iter()
            .filter(|it| !it.is_empty())
            .flat_map(|it| [code(" → ", colours.faint), code(it, colours.output)]);
        part(ui, "Evaluates", |ui| sentence(ui, [code(&evaluation.text, colours.text)].into_iter().chain(result)));
    }
    explanation.instruction.iter().for_each(|it| instruction(ui, it));
    for change in changes.iter().take(MOST_ROWS) {
        let [before, after] = [&change.before, &change.after].map(|it| value(it.as_deref()));
        let name = [code(&change.name, colours.accent), prose(" from ", colours.faint)];
        let values = [code(before, colours.text), prose(" to ", colours.faint), code(after, colours.changed)];
        part(ui, if *change == changes[0] { "Changes" } else { "" }, |ui| sentence(ui, name.into_iter().chain(values)));
    }
    for (unit, text) in output.iter().take(MOST_ROWS) {
        let pieces = [code(text.trim_end_matches('\n'), colours.output), prose(&format!(" to {unit}"), colours.faint)];
        part(ui, "Writes", |ui| sentence(ui, pieces));
    }
    if let Some(cause) = failure {
        part(ui, "Fails", |ui| sentence(ui, [prose(cause, colours.stop)]));
    } else if !explanation.complete {
        part(ui, "", |ui| sentence(ui, [prose("The step's end is not recorded, or is far off.", colours.faint)]));
    } else if changes.is_empty() && output.is_empty() {
        part(ui, "Changes", |ui| sentence(ui, [prose("no variable", colours.faint)]));
    }
    if let Some(routine) = routine.as_ref().filter(|_| explanation.instruction.is_none()) {
        part(ui, "Performed by", |ui| {
            ui.horizontal_wrapped(|ui| {
                let name = ui.link(RichText::new(&routine.name).monospace()).on_hover_text(Action::Into.tip(ui.ctx()));
                chosen = name.accessible_name(format!("Go into {}", routine.name)).clicked().then_some(routine.step);
                let site = routine.position.as_ref().map(|at| format!("at {}, ", place(at))).unwrap_or_default();
                ui.weak(format!("{site}in {} instructions", grouped(explanation.instructions)));
            });
        });
    }
    if !generated.is_empty() {
        let lines = generated
            .iter()
            .take(MOST_ROWS)
            .map(|(_, text)| (text.trim_end().chars().map(visible).collect(), MONOSPACE, colours.text));
        part(ui, "Compiled to", |ui| lines.for_each(|line| sentence(ui, [line])));
    }
    if !tree.is_empty() {
        part(ui, "Runs", |ui| chosen = routines(ui, tree).or(chosen));
    }
    chosen
}

fn instruction(ui: &mut Ui, InstructionMeaning { text, name, sentence: meaning, operands, .. }: &InstructionMeaning) {
    let colours = palette(ui);
    part(ui, "Instruction", |ui| {
        sentence(ui, [code(text, colours.keyword)]);
        sentence(ui, [prose(&format!("{name}. {meaning}"), colours.text)]);
    });
    for (place, operand) in operands.iter().enumerate() {
        let name = [
            code(&operand.name, colours.accent),
            code(if operand.name.is_empty() { "" } else { " = " }, colours.faint),
        ];
        let rest =
            [code(value(Some(&operand.value)), colours.text), prose(&format!("  {}", operand.note), colours.faint)];
        part(ui, if place == 0 { "Operands" } else { "" }, |ui| sentence(ui, name.into_iter().chain(rest)));
    }
}

/// As many levels of the tree of routines as fit, each with a bar for its share of the instructions.
fn routines(ui: &mut Ui, tree: &[RoutineRun]) -> Option<Step> {
    let count = |depth: usize| tree.iter().filter(|run| run.depth <= depth).count();
    let deepest = (2..MOST_ROWS).take_while(|&depth| count(depth) <= MOST_ROWS).last().unwrap_or(1);
    let (most, mut chosen) = (tree.iter().map(|run| run.instructions).max().unwrap_or(0).max(1), None);
    for run in tree.iter().filter(|run| run.depth <= deepest).take(4 * MOST_ROWS) {
        ui.horizontal(|ui| {
            let (bar, _) = ui.allocate_exact_size(egui::vec2(56.0, 15.0), egui::Sense::hover());
            let filled = bar.with_min_x(bar.right() - bar.width() * run.instructions as f32 / most as f32);
            ui.painter().rect_filled(filled, 2, palette(ui).performs);
            let cost = grouped(run.instructions);
            ui.painter().text(bar.right_center(), egui::Align2::RIGHT_CENTER, &cost, MONOSPACE, palette(ui).faint);
            ui.add_space(12.0 * run.depth as f32);
            let link = ui.link(RichText::new(&run.name).monospace()).on_hover_text("Go to where it first runs");
            chosen = chosen.or(link
                .accessible_name(format!("runs {}, {cost} instructions", run.name))
                .clicked()
                .then_some(run.step));
            if run.calls > 1 {
                ui.weak(format!("{} calls", grouped(run.calls)));
            }
        });
    }
    chosen
}
