//! Laying a drawing out in layers.

use std::collections::BTreeSet;

use petgraph::algo::has_path_connecting;
use petgraph::graph::{DiGraph, NodeIndex};
use rust_sugiyama::configure::{Config, RankingType};

use super::{Drawing, Link, grouped};

/// Space between shapes and around them, in lines of text.
const GAP: f32 = 2.5;

/// A rectangle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Area {
    /// Its top left corner.
    pub corner: [f32; 2],
    /// Its width and height.
    pub size: [f32; 2],
}

impl Area {
    /// The point at fractions of its width and height.
    fn at(self, across: f32, down: f32) -> [f32; 2] {
        [self.corner[0] + across * self.size[0], self.corner[1] + down * self.size[1]]
    }
}

/// Where the parts of a drawing go, with y growing downward.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    /// The width and height of the whole.
    pub size: [f32; 2],
    /// One for each shape.
    pub areas: Vec<Area>,
    /// For each link, the four points of a cubic Bézier curve.
    pub curves: Vec<[[f32; 2]; 4]>,
    /// For each link, the middle of the left edge of its count.
    pub captions: Vec<[f32; 2]>,
}

impl Drawing {
    /// Lays it out for a font whose characters have this width and height, with padding inside each shape.
    pub fn layout(&self, character: [f32; 2], padding: f32) -> Layout {
        let gap = GAP * character[1];
        let sizes = self.shapes.iter().map(|shape| {
            let columns = shape.lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
            [columns as f32 * character[0] + 2.0 * padding, shape.lines.len() as f32 * character[1] + 2.0 * padding]
        });
        let mut areas: Vec<_> = sizes.map(|size| Area { corner: [0.0; 2], size }).collect();
        let vertices: Vec<_> =
            (0..).zip(&areas).map(|(it, area)| (it, (area.size[0].into(), area.size[1].into()))).collect();
        let config = Config {
            vertex_spacing: gap.into(),
            dummy_size: gap.into(),
            ranking_type: RankingType::Up,
            transpose: self.links.len() < 100,
            ..Config::default()
        };
        let mut parts = rust_sugiyama::from_vertices_and_edges(&vertices, &self.downward_links(), &config);
        parts.sort_by_key(|(centres, ..)| centres.iter().map(|&(shape, _)| shape).min());
        let mut left = gap;
        for (centres, ..) in parts {
            let corner = |&(shape, (x, y)): &(usize, (f64, f64)), areas: &[Area]| {
                [x as f32 - areas[shape].size[0] / 2.0, y as f32 - areas[shape].size[1] / 2.0]
            };
            let least = [0, 1].map(|axis| centres.iter().map(|it| corner(it, &areas)[axis]).fold(f32::MAX, f32::min));
            for centre in &centres {
                let [x, y] = corner(centre, &areas);
                areas[centre.0].corner = [x - least[0] + left, y - least[1] + gap];
            }
            left = centres.iter().map(|&(shape, _)| areas[shape].at(1.0, 0.0)[0]).fold(left, f32::max) + 2.0 * gap;
        }
        let curves: Vec<_> = self.links.iter().map(|link| curve(link, &areas, gap)).collect();
        let middle = |curve: &[[f32; 2]; 4], axis: usize| {
            (curve[0][axis] + 3.0 * (curve[1][axis] + curve[2][axis]) + curve[3][axis]) / 8.0
        };
        let captions: Vec<_> = curves.iter().map(|curve| [middle(curve, 0) + padding, middle(curve, 1)]).collect();
        let widths =
            self.links.iter().map(|link| link.count.map_or(0, |count| grouped(count).len()) as f32 * character[0]);
        let ends = captions.iter().zip(widths).map(|(&[x, y], width)| [x + width, y]);
        let corners = areas.iter().map(|area| area.at(1.0, 1.0)).chain(curves.iter().flatten().copied()).chain(ends);
        let size = corners.fold([0.0; 2], |size: [f32; 2], corner| [0, 1].map(|axis| size[axis].max(corner[axis])));
        Layout { size: size.map(|length| length + gap), areas, curves, captions }
    }

    /// The links that decide the layers: all but those that would close a cycle.
    fn downward_links(&self) -> Vec<(u32, u32)> {
        let mut graph = DiGraph::<(), ()>::new();
        self.shapes.iter().for_each(|_| _ = graph.add_node(()));
        let pairs: BTreeSet<_> = self.links.iter().map(|link| (link.to < link.from, link.from, link.to)).collect();
        let downward = pairs.into_iter().filter_map(|(_, from, to)| {
            let (tail, head) = (NodeIndex::new(from), NodeIndex::new(to));
            (!has_path_connecting(&graph, head, tail, None)).then(|| graph.add_edge(tail, head, ()))?;
            Some((from as u32, to as u32))
        });
        downward.collect()
    }
}

/// Straight down to a later layer if nothing is in the way, and otherwise round by the right.
fn curve(link: &Link, areas: &[Area], gap: f32) -> [[f32; 2]; 4] {
    let (from, to) = (areas[link.from], areas[link.to]);
    let (start, end) = (from.at(0.5, 1.0), to.at(0.5, 0.0));
    let (top, bottom) = (start[1].min(end[1]), start[1].max(end[1]));
    let (left, right) = (start[0].min(end[0]), start[0].max(end[0]));
    let between = areas.iter().filter(|area| {
        area.corner[1] >= top && area.at(0.0, 1.0)[1] <= bottom && area.corner[0] < right && area.at(1.0, 0.0)[0] > left
    });
    let obstacle = between.map(|area| area.at(1.0, 0.0)[0]).reduce(f32::max);
    if end[1] > start[1] && obstacle.is_none() {
        let middle = start[1].midpoint(end[1]);
        return [start, [start[0], middle], [end[0], middle], end];
    }
    let (start, end) = (from.at(1.0, 0.7), to.at(1.0, 0.3));
    let side = start[0].max(end[0]).max(obstacle.unwrap_or(0.0));
    let reach = side + gap + (side - start[0].min(end[0])) / 3.0 + (start[1] - end[1]).abs() / 10.0;
    [start, [reach, start[1]], [reach, end[1]], end]
}
