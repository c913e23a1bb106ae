//! The calls lane: a flame chart, made from the call stack at each column.
//!
//! The closer the user looks, the more it holds: a language's calls, then its statements, and then the routines of its
//! processor. Calls that last all through the visible range share the top row.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use egui::text::{LayoutJob, TextWrapping};
use egui::{Color32, Painter, Rect, Role, Sense, Ui, WidgetInfo, vec2};
use retrace_debugger::model::Step;
use retrace_debugger::{Frame, Level, Moment, Position, Result, Session};

use super::survey::{Grid, Mark, card_reader};
use super::{FONT, Scale};
use crate::theme::{Palette, palette};
use crate::widgets::visible;

pub const ROW: f32 = 15.0;
/// A deeper stack is shown by its innermost few calls.
const DEEPEST: usize = 100;
const INNERMOST: usize = 3;
/// The widest columns, in instructions, at which a language's statements, its processor's routines, and the lines of
/// any other program are long enough to be seen.
const WIDEST_FOR_STATEMENTS: Step = 400;
const WIDEST_FOR_ROUTINES: Step = 40;
const WIDEST_FOR_LINES: Step = 2;
/// A processor's `start` and the main loop that it calls are always at work, and say nothing.
const OUTER_ROUTINES: usize = 2;
const LONGEST_NAME: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Call,
    Statement,
    /// A routine of a language's processor.
    Routine,
}

#[derive(Clone, PartialEq, Eq)]
struct Call {
    name: String,
    kind: Kind,
    /// Where it was called from, which tells two calls of one routine apart.
    site: Option<Position>,
}

pub struct Bar {
    call: Call,
    pub steps: Range<Step>,
}

impl Bar {
    pub fn name(&self) -> &str {
        &self.call.name
    }
}

#[derive(Default)]
pub struct Flames {
    /// Outermost first.
    rows: Vec<Vec<Bar>>,
    /// The cards that were seen to be read on the way.
    pub cards: Vec<Mark>,
}

fn short(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(LONGEST_NAME).map(visible).collect()
}

/// The calls in progress at a level, outermost first, and the place of the innermost.
fn calls(moment: &mut Moment, level: Level, kind: Kind) -> Result<(Vec<Call>, Option<Position>)> {
    let frames = match moment.inner_frames(level, DEEPEST) {
        // A processor that has failed may be past answering.
        Err(retrace_debugger::Error::Refused(_)) => Vec::new(),
        frames => frames?,
    };
    let sites = frames.iter().skip(1).map(|caller| caller.position.clone()).chain([None]);
    let mut calls: Vec<_> =
        frames.iter().zip(sites).map(|(Frame { name, .. }, site)| Call { name: short(name), kind, site }).collect();
    if calls.len() == DEEPEST {
        calls.splice(INNERMOST.., [Call { name: "many calls".to_owned(), kind, site: None }]);
    }
    calls.reverse();
    Ok((calls, frames.into_iter().next().and_then(|frame| frame.position)))
}

/// The program's own calls, and its statement if that can be seen in columns of a width.
fn own_calls(moment: &mut Moment, level: Level, width: Step) -> Result<Vec<Call>> {
    let (mut calls, position) = calls(moment, level, Kind::Call)?;
    let shows_statement = match level {
        // A step that has a frame of its own, beyond the depth of calls, is shown already.
        Level::Language => width <= WIDEST_FOR_STATEMENTS && calls.len() as i64 <= moment.depth(level)? + 1,
        _ => width <= WIDEST_FOR_LINES,
    };
    if let Some(at) = position.filter(|_| shows_statement) {
        let text = moment.source(at.source).and_then(|source| source.line(at.line).map(short)).unwrap_or_default();
        calls.push(Call { name: format!("{}: {text}", at.line), kind: Kind::Statement, site: Some(at) });
    }
    Ok(calls)
}

impl Flames {
    pub async fn of(session: &mut Session, grid: Grid) -> Result<Self> {
        let level = session.levels()[0];
        let has_routines = level == Level::Language && grid.width <= WIDEST_FOR_ROUTINES;
        let (mut samples, mut flames, mut card, mut last) =
            (Vec::<(Step, Vec<Call>, Vec<Call>)>::new(), Self::default(), card_reader(), grid.start);
        let mut last_place = None;
        let visited = session.visit_async(grid.steps().chain((grid.start < grid.end).then_some(grid.end)), |moment| {
            let step = moment.step();
            flames.cards.extend(card(moment).map(|words| (last, words)));
            last = step;
            if step < grid.end {
                let routines =
                    if has_routines { calls(moment, Level::Processor, Kind::Routine)?.0 } else { Vec::new() };
                // Asking a processor for its calls is slow, and near columns are often in one step.
                let place = (level == Level::Language)
                    .then(|| Ok::<_, retrace_debugger::Error>((moment.position(level)?, moment.depth(level)?)))
                    .transpose()?;
                let is_same = place.is_some() && grid.width <= WIDEST_FOR_STATEMENTS && place == last_place;
                let own = match samples.last() {
                    Some((_, own, _)) if is_same => Vec::clone(own),
                    _ => own_calls(moment, level, grid.width)?,
                };
                last_place = place;
                samples.push((step, own, routines));
            }
            Ok(())
        });
        visited.await?;
        for (step, own, routines) in samples {
            let stack = own.into_iter().chain(routines.into_iter().skip(OUTER_ROUTINES));
            flames.add(step..(step + grid.width).min(grid.end), stack);
        }
        flames.join_outer_rows(grid);
        Ok(flames)
    }

    /// Adds a column. A call goes on from the last column only if all its callers do.
    fn add(&mut self, steps: Range<Step>, stack: impl Iterator<Item = Call>) {
        let mut goes_on = true;
        for (depth, call) in stack.enumerate() {
            self.rows.resize_with(self.rows.len().max(depth + 1), Vec::new);
            match self.rows[depth].last_mut().filter(|bar| goes_on && bar.steps.end == steps.start && bar.call == call)
            {
                Some(bar) => bar.steps.end = steps.end,
                None => {
                    goes_on = false;
                    self.rows[depth].push(Bar { call, steps: steps.clone() });
                }
            }
        }
    }

    fn join_outer_rows(&mut self, grid: Grid) {
        let is_whole = |row: &&Vec<Bar>| matches!(&row[..], [bar] if bar.steps == (grid.start..grid.end));
        let names: Vec<_> = self.rows.iter().take_while(is_whole).map(|row| row[0].call.name.clone()).collect();
        if names.len() > 1 {
            self.rows.drain(1..names.len());
            let last = &names[names.len().saturating_sub(6)..];
            self.rows[0][0].call.name =
                format!("{}{}", if last.len() < names.len() { "… › " } else { "" }, last.join(" › "));
        }
    }

    /// Draws the rows that fit in an area, and gives the bar under the pointer.
    pub fn paint(&self, ui: &Ui, painter: &Painter, area: Rect, scale: Scale, now: Step) -> Option<&Bar> {
        let (palette, pointer, mut pointed) = (palette(ui), ui.ctx().pointer_hover_pos(), None);
        let shown = (area.height() / ROW).round() as usize;
        // Where there is room for only one row, it is not spent on a bar that fills it.
        let skipped = usize::from(shown == 1 && self.rows.len() > 1 && self.rows[0].len() == 1);
        for (depth, row) in self.rows.iter().skip(skipped).enumerate().take(shown + 1) {
            for (index, bar) in row.iter().enumerate() {
                let (left, right) = (scale.x(bar.steps.start), scale.x(bar.steps.end));
                let top = area.top() + depth as f32 * ROW;
                // Under the last row, a thin line tells of deeper calls.
                let down = if depth < shown { top..=top + ROW - 1.0 } else { top - 3.0..=top - 1.0 };
                let rect = Rect::from_x_y_ranges(left..=(right - 0.8).max(left + 0.8), down).intersect(area);
                if !rect.is_positive() {
                    continue;
                }
                let strength = if depth == shown {
                    0.9
                } else if bar.steps.start <= now {
                    0.42
                } else {
                    0.24
                };
                painter.rect_filled(
                    rect,
                    if rect.width() > 6.0 { 2 } else { 0 },
                    palette.paper.lerp_to_gamma(bar.call.colour(palette), strength),
                );
                if depth < shown && rect.width() > 16.0 {
                    let mut job = LayoutJob::simple_singleline(bar.name().to_string(), FONT, palette.text);
                    job.wrap = TextWrapping::truncate_at_width(rect.width() - 5.0);
                    let name = painter.layout_job(job);
                    painter.galley(rect.left_center() + vec2(3.0, -name.size().y / 2.0), name, palette.text);
                    let response = ui.interact(rect, ui.scope_id().with(("bar", depth, index)), Sense::hover());
                    response.widget_info(|| {
                        WidgetInfo::labeled(Role::Image, true, format!("in row {depth}: {}", bar.name()))
                    });
                }
                pointed = pointer.filter(|&at| depth < shown && rect.contains(at)).map(|_| bar).or(pointed);
            }
        }
        pointed
    }
}

impl Call {
    /// The program's calls are in cool colours and its processor's in warm ones. A name keeps its colour.
    fn colour(&self, palette: &Palette) -> Color32 {
        let mut hasher = DefaultHasher::new();
        self.name.hash(&mut hasher);
        let colours = match self.kind {
            Kind::Call => [palette.accent, palette.keyword, palette.input],
            Kind::Statement => [palette.output, palette.string, palette.input],
            Kind::Routine => [palette.number, palette.changed, palette.now],
        };
        colours[(hasher.finish() % 3) as usize]
    }
}
