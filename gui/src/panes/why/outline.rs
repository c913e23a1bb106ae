//! The causes of a value as an outline: under each step, the steps from which it took its data.

use egui::Ui;
use retrace_debugger::query::{Cause, Why};

use crate::shared::SharedState;
use crate::theme::{Palette, palette};
use crate::widgets::{Line, Rows, grouped};

/// Deeper rows are indented no further.
const DEEPEST: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Step,
    /// A step that is listed higher up, with its own causes.
    Repeated,
    Input,
    More,
}

/// Each row's cause, depth and part.
pub struct Outline(Vec<(usize, usize, Part)>);

impl Outline {
    pub fn of(why: &Why) -> Self {
        let (mut rows, mut is_listed) = (Vec::new(), vec![false; why.causes.len()]);
        let firsts = (0..why.causes.len()).filter(|&cause| why.causes[cause].depth == 1);
        let mut waiting: Vec<_> = firsts.rev().map(|cause| (cause, 0)).collect();
        while let Some((cause, depth)) = waiting.pop() {
            if std::mem::replace(&mut is_listed[cause], true) {
                rows.push((cause, depth, Part::Repeated));
                continue;
            }
            rows.push((cause, depth, Part::Step));
            rows.extend(why.causes[cause].input.is_some().then_some((cause, depth + 1, Part::Input)));
            rows.extend(why.causes[cause].is_expandable().then_some((cause, depth + 1, Part::More)));
            waiting.extend(
                why.links.iter().rev().filter(|(_, reader)| *reader == cause).map(|&(from, _)| (from, depth + 1)),
            );
        }
        Self(rows)
    }

    /// The first row that shows one of some causes.
    pub fn row_of(&self, causes: &[usize]) -> Option<usize> {
        self.0.iter().position(|(cause, ..)| causes.contains(cause))
    }

    /// Fills a `Ui`, and gives the cause that the user wants followed further.
    pub fn show(
        &self,
        ui: &mut Ui,
        rows: &mut Rows,
        shared: &mut SharedState,
        why: &Why,
        new: &[usize],
    ) -> Option<usize> {
        let (palette, mut expanded) = (palette(ui), None);
        rows.show(ui, self.0.len(), |row| {
            let (index, depth, part) = self.0[row.index];
            let (cause, mut line) = (&why.causes[index], Line::default());
            if cause.step == shared.view.step && part == Part::Step {
                row.tint(palette.now.gamma_multiply(0.14));
            } else if new.contains(&index) {
                row.tint(palette.performs);
            }
            for level in 0..depth.min(DEEPEST) {
                row.body.vline(
                    row.cells(2 * level..2 * level + 1).center().x,
                    row.rect().y_range(),
                    (1.0, palette.rule),
                );
                line.add("  ", palette.faint);
            }
            describe(&mut line, cause, part, palette);
            row.text_with(Line::default(), line, "because");
            match part {
                _ if !row.is_chosen() => {}
                Part::More => expanded = Some(index),
                _ => shared.goto(cause.step),
            }
        });
        expanded
    }
}

fn describe(line: &mut Line, cause: &Cause, part: Part, palette: &Palette) {
    let what = if cause.evaluated.is_empty() { &cause.text } else { &cause.evaluated };
    match part {
        Part::More => _ = line.add("+ follow it further", palette.accent),
        Part::Input => _ = line.add(&format!("read {}", cause.input_in_words().unwrap_or_default()), palette.input),
        Part::Repeated => _ = line.add(&format!("{what}  (as above)"), palette.faint),
        Part::Step => {
            let site = cause
                .position
                .as_ref()
                .map_or(format!("step {}", grouped(cause.step)), |at| format!("line {}", at.line));
            line.add(what, palette.text).add("  ", palette.faint).add(&site, palette.accent);
            line.add("  ", palette.faint).add(if cause.evaluated.is_empty() { "" } else { &cause.text }, palette.faint);
        }
    }
}
