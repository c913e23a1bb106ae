//! A number, plotted against the steps of the run.

use egui::{Ui, vec2};
use egui_plot::{AxisHints, GridInput, GridMark, HoverPosition, Line, Plot, Points, VLine};
use retrace_debugger::model::Step;

use super::grouped;
use crate::theme::palette;

/// Of more values, only the least and the greatest of each of this many stretches are drawn.
const STRETCHES: usize = 500;
/// More values than this get no dots.
const MOST_DOTS: usize = 150;

/// As many of some points, which are in the order of their steps, as it takes to draw their shape.
pub fn thinned(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let extremes = points.chunks(points.len().div_ceil(STRETCHES).max(1)).flat_map(|stretch| {
        let by_value = |one: &&[f64; 2], other: &&[f64; 2]| one[1].total_cmp(&other[1]);
        let mut kept =
            Vec::from_iter(stretch.iter().min_by(by_value).into_iter().chain(stretch.iter().max_by(by_value)));
        kept.sort_by(|one, other| one[0].total_cmp(&other[0]));
        kept.dedup();
        kept.into_iter().copied()
    });
    extremes.collect()
}

/// Round step numbers, as close as their labels allow. Powers of ten alone would leave a narrow plot with none.
fn step_marks(GridInput { bounds: (low, high), base_step_size }: GridInput, label_width: f64) -> Vec<GridMark> {
    /// The points across that egui_plot's `base_step_size` stands for.
    const BASE: f64 = 8.0;
    let least = (base_step_size / BASE * label_width).max(1.0);
    let power = 10_f64.powf(least.log10().floor());
    let step_size = [1.0, 2.0, 5.0].map(|it| it * power).into_iter().find(|&it| it >= least).unwrap_or(10.0 * power);
    let marks = (low / step_size).ceil() as i64..=(high / step_size).floor() as i64;
    marks.take(STRETCHES).map(|mark| GridMark { value: mark as f64 * step_size, step_size }).collect()
}

/// Fills a `Ui`, with each value held until the next. A click gives the step of the nearest.
pub fn plot(ui: &mut Ui, name: &str, points: &[[f64; 2]], now: Step, end: Step) -> Option<Step> {
    let palette = palette(ui);
    let ends = points.iter().skip(1).map(|next| next[0]).chain([end as f64]);
    let stairs: Vec<_> =
        points.iter().zip(ends).flat_map(|(&point, end)| [point, [end.max(point[0]), point[1]]]).collect();
    let words = |at: &HoverPosition<'_>| match at {
        HoverPosition::NearDataPoint { position, .. } => {
            Some(format!("{} at step {}", position.y, grouped(position.x as Step)))
        }
        HoverPosition::Elsewhere { .. } => None,
    };
    let plot = Plot::new(("plot", name)).min_size(vec2(40.0, 40.0)).show_background(false).label_formatter(words);
    let axis = AxisHints::new_x().label_spacing(0.0..=1.0);
    let axis = axis.formatter(|mark, _| if mark.value < 0.0 { String::new() } else { grouped(mark.value as Step) });
    let label_width = 7.5 * grouped(end).len() as f64 + 8.0;
    let plot = plot.custom_x_axes(vec![axis]).x_grid_spacer(move |input| step_marks(input, label_width));
    let shown = plot.grid_color(palette.rule).y_axis_min_width(28.0).show(ui, |plot| {
        plot.line(Line::new(name, stairs).color(palette.accent).width(1.5).allow_band(false));
        if points.len() <= MOST_DOTS {
            plot.points(Points::new(name, points.to_vec()).color(palette.accent).radius(2.5));
        }
        plot.vline(VLine::new("now", now as f64).color(palette.now).width(1.5).allow_hover(false));
        plot.pointer_coordinate()
    });
    let clicked = shown.response.accessible_name(format!("Plot of {name}")).clicked();
    let at = shown.inner.filter(|_| clicked)?.x;
    points
        .iter()
        .map(|point| point[0])
        .min_by(|one, other| (one - at).abs().total_cmp(&(other - at).abs()))
        .map(|it| it as Step)
}
