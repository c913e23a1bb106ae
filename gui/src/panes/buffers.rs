//! The values in which the language marks spans and pointers, drawn character by character.

use std::ops::Range;

use egui::{Shape, Stroke, StrokeKind, Ui, vec2};
use retrace_debugger::{Level, Mark, Variable};

use super::Pane;
use crate::shared::SharedState;
use crate::theme::{Palette, palette};
use crate::widgets::{Line, Row, Rows, hint};
use crate::worker::Query;

#[derive(Default)]
pub struct Buffers {
    rows: Rows,
    marked: Query<u64, Vec<Variable>>,
}

/// One row of a drawing.
enum Part<'a> {
    Title(&'a Variable),
    /// Some of a value's characters.
    Cells(&'a Variable, Range<usize>),
    /// Marks under the characters from this one on, each with the column of its label.
    Marks(usize, Vec<(&'a Mark, Range<usize>, usize)>),
}

impl Pane for Buffers {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        let scope = shared.view.scope_of(Level::Language);
        let marked = self.marked.ask(&shared.link, shared.view.revision, async move |engine| {
            let mut marked = Vec::new();
            gather(engine.session.moment().variables(scope)?, &mut marked);
            // The processor's own state changes at every step, and has a pointer to follow.
            marked.sort_by_key(|variable| (!variable.internal, variable.marks.iter().all(|it| !it.span.is_empty())));
            Ok(marked)
        });
        let Some(marked) = marked.filter(|marked| !marked.is_empty()) else {
            return hint(ui, "No value has a pointer or a marked part here.");
        };
        let (width, palette) = (Rows::columns(ui).saturating_sub(1).max(8), palette(ui));
        let parts: Vec<_> = marked.iter().flat_map(|variable| parts(variable, width)).collect();
        self.rows.show(ui, parts.len(), |row| paint(row, &parts[row.index], palette));
    }
}

fn gather(variables: Vec<Variable>, marked: &mut Vec<Variable>) {
    for mut variable in variables {
        let children = std::mem::take(&mut variable.children);
        marked.extend((!variable.marks.is_empty()).then_some(variable));
        gather(children, marked);
    }
}

/// A value in rows of `width` characters. Under each go its marks, side by side where their labels have room.
fn parts(variable: &Variable, width: usize) -> Vec<Part<'_>> {
    let length = variable.value.chars().count();
    let mut parts = vec![Part::Title(variable)];
    for start in (0..=length).step_by(width) {
        let mut lanes: Vec<Vec<(&Mark, Range<usize>, usize)>> = Vec::new();
        for mark in variable.marks.iter().filter(|mark| (start..start + width).contains(&mark.span.start)) {
            let (from, letters) = (mark.span.start - start, mark.label.chars().count());
            // A label stands after its arrow, or before it near the right edge.
            let label = if from + 1 + letters <= width { from + 1 } else { from.saturating_sub(letters + 1) };
            let taken = from.min(label)..(from + 1).max(label + letters) + 1;
            let is_free = |lane: &&mut Vec<(_, Range<usize>, _)>| {
                lane.iter().all(|(_, other, _)| other.end <= taken.start || taken.end <= other.start)
            };
            match lanes.iter_mut().find(is_free) {
                Some(lane) => lane.push((mark, taken, label)),
                None => lanes.push(vec![(mark, taken, label)]),
            }
        }
        if start < length || !lanes.is_empty() {
            parts.push(Part::Cells(variable, start..length.min(start + width)));
        }
        lanes.iter_mut().for_each(|lane| lane.sort_by_key(|&(.., label)| label));
        parts.extend(lanes.into_iter().map(|lane| Part::Marks(start, lane)));
    }
    parts
}

fn paint(row: &mut Row<'_>, part: &Part<'_>, palette: &Palette) {
    let colour = |mark: &Mark| if mark.span.is_empty() { palette.now } else { palette.accent };
    let mut line = Line::default();
    match part {
        Part::Title(variable) => {
            _ = line.add(&variable.name, palette.keyword).pad(0).add(&variable.note, palette.faint)
        }
        Part::Cells(variable, shown) => {
            row.fill(0..shown.len(), palette.rule.gamma_multiply(0.45));
            for mark @ Mark { span, .. } in &variable.marks {
                let (start, end) = (span.start.max(shown.start), span.end.min(shown.end));
                let cells = row.cells(start - shown.start..end.max(start) - shown.start);
                if start < end {
                    let stroke = Stroke::new(1.0, colour(mark));
                    row.body.rect(cells, 2, colour(mark).gamma_multiply(0.2), stroke, StrokeKind::Inside);
                } else if span.is_empty() && start == end {
                    row.body.vline(cells.left(), cells.y_range(), Stroke::new(2.0, colour(mark)));
                }
            }
            line.add(&variable.value.chars().skip(shown.start).take(shown.len()).collect::<String>(), palette.text);
        }
        Part::Marks(start, lane) => {
            for &(mark, _, label) in lane {
                let cell = row.cells(mark.span.start - start..mark.span.start - start + 1);
                let tip = if mark.span.is_empty() { cell.left_top() } else { cell.center_top() };
                let corners = vec![tip, tip + vec2(3.5, 7.0), tip + vec2(-3.5, 7.0)];
                row.body.add(Shape::convex_polygon(corners, colour(mark), Stroke::NONE));
                line.pad(label).add(&mark.label, colour(mark));
            }
        }
    }
    row.text(line);
}
