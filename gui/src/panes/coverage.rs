//! Which lines the run reached, and which it never did.

use std::collections::BTreeMap;

use egui::Ui;
use retrace_debugger::model::Step;
use retrace_debugger::query::{self, FileCoverage};
use retrace_debugger::{Level, SourceId};

use super::Pane;
use super::counts::Counted;
use crate::shared::{Request, SharedState};
use crate::theme::{Palette, palette};
use crate::widgets::{Line, Row, Rows, bar, file_name, grouped};

/// The step at which each line was first reached.
type FirstSteps = BTreeMap<(SourceId, u32), Step>;

#[derive(Default)]
pub struct Coverage {
    rows: Rows,
    only_missed: bool,
    counted: Counted<(), (query::Coverage, FirstSteps)>,
}

impl Pane for Coverage {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        let (level, palette) = (shared.view.scope.level.max(Level::Processor), palette(ui));
        self.counted.ask(shared, level, (), |session, profile| {
            let firsts =
                profile.lines().into_iter().filter_map(|it| it.position.map(|at| ((at.source, at.line), it.first)));
            Ok((session.coverage(profile)?, firsts.collect()))
        });
        let Some((coverage, firsts)) = self.counted.or_explain(ui, shared) else { return };
        bar(ui, |ui| {
            ui.checkbox(&mut self.only_missed, "Only lines never reached");
            if ui.button("Export…").on_hover_text("As LCOV").clicked() {
                let coverage = coverage.clone();
                shared.ask_save("Export to the file", "coverage.lcov", async move |engine, path| {
                    engine.session.export_coverage(path, &coverage)
                });
            }
        });
        let mut entries = Vec::new();
        for file in &coverage.files {
            let lines = file.counts.iter().filter(|&(_, &count)| count == 0 || !self.only_missed);
            entries.extend([(file, None)].into_iter().chain(lines.map(|line| (file, Some(line)))));
        }
        self.rows.show(ui, entries.len(), |row| {
            let (file, Some((&number, &count))) = entries[row.index] else {
                return heading(row, entries[row.index].0, palette);
            };
            let (times, colour) =
                if count == 0 { ("never".into(), palette.stop) } else { (grouped(count), palette.output) };
            let mut line = Line::of(&format!("{number:>4} "), palette.faint);
            line.add(&format!("{times:>7}  "), colour);
            line.add(&file.source.line(number).unwrap_or_default().trim().replace('\t', " "), palette.text);
            row.tint(palette.stop.gamma_multiply(if count == 0 { 0.1 } else { 0.0 }));
            row.text(line);
            if row.is_chosen() {
                match firsts.get(&(file.source.id, number)) {
                    Some(&step) => shared.goto(step),
                    None => shared.requests.push(Request::Source(file.source.place(number, 1))),
                }
            }
        });
    }
}

fn heading(row: &mut Row<'_>, file: &FileCoverage, palette: &Palette) {
    let (all, reached) = (file.counts.len(), file.counts.values().filter(|&&count| count > 0).count());
    let mut line = Line::of(file_name(&file.source.name), palette.accent);
    line.add(&format!("  {reached} of {all} lines reached, {}%", 100 * reached / all.max(1)), palette.text);
    row.tint(palette.rule.gamma_multiply(0.5));
    row.text(line);
}
