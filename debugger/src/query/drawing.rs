//! A graph to be drawn, and its DOT and SVG. Whatever text it holds stays text in both.

use std::cmp::Reverse;
use std::fmt::Write;

use retrace_core::Step;

use super::Area;
use crate::Position;

/// More would be neither quick to lay out nor readable.
const MOST_SHAPES: usize = 150;
/// Characters of a line that a shape shows.
const WIDEST: usize = 48;

/// A box with some lines of text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shape {
    /// Its lines, which are short and hold no control characters.
    pub lines: Vec<String>,
    /// The first step that it stands for.
    pub step: Option<Step>,
    /// Its place in a source.
    pub position: Option<Position>,
    /// Whether it should stand out.
    pub marked: bool,
}

impl Shape {
    pub(super) fn new(lines: Vec<String>, step: Option<Step>, position: Option<Position>, marked: bool) -> Self {
        let short = |line: String| match line.chars().count() > WIDEST {
            true => line.chars().take(WIDEST - 3).chain("...".chars()).collect(),
            false => line,
        };
        Self { lines: lines.into_iter().map(|line| short(printable(&line))).collect(), step, position, marked }
    }
}

/// A number with commas between its thousands.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// XML cannot hold control characters even as references.
fn printable(text: &str) -> String {
    text.replace(|character: char| character.is_control() || matches!(character, '\u{FFFE}' | '\u{FFFF}'), " ")
}

/// An arrow between two shapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// A place in [`Drawing::shapes`].
    pub from: usize,
    /// Another, or the same.
    pub to: usize,
    /// How often it was taken.
    pub count: Option<u64>,
    /// What it is.
    pub kind: LinkKind,
}

/// What an arrow stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinkKind {
    /// Whatever the graph is about.
    Plain,
    /// The same, where it closes a loop or a recursion.
    Loop,
    /// A call, in a graph of control flow.
    Call,
}

/// A graph to be drawn.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Drawing {
    /// What it shows.
    pub title: String,
    /// Its boxes.
    pub shapes: Vec<Shape>,
    /// Its arrows.
    pub links: Vec<Link>,
    /// How many of the least costly shapes were left out.
    pub left_out: usize,
}

impl Drawing {
    /// A drawing of as many of the shapes as will fit, each given with its weight. Those of no weight are not drawn.
    pub(super) fn of_heaviest(title: &str, shapes: Vec<(Shape, u64)>, links: Vec<Link>) -> Self {
        let mut kept: Vec<_> = (0..shapes.len()).filter(|&shape| shapes[shape].1 > 0).collect();
        let left_out = kept.len().saturating_sub(MOST_SHAPES);
        kept.sort_by_key(|&shape| Reverse(shapes[shape].1));
        kept.truncate(MOST_SHAPES);
        kept.sort_unstable();
        let place = |shape| kept.binary_search(&shape).ok();
        let links =
            links.into_iter().filter_map(|link| Some(Link { from: place(link.from)?, to: place(link.to)?, ..link }));
        let shapes = kept.iter().map(|&shape| shapes[shape].0.clone()).collect();
        Self { title: title.to_owned(), shapes, links: links.collect(), left_out }
    }

    /// In Graphviz's language.
    pub fn dot(&self) -> String {
        // Graphviz reads entities in any label.
        let escaped = |text: &str| printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        let mut dot = format!("digraph \"{}\" {{\n  node [shape=box, fontname=monospace];\n", escaped(&self.title));
        for (number, shape) in self.shapes.iter().enumerate() {
            let label: String = shape.lines.iter().map(|line| escaped(line) + "\\l").collect();
            let _ = writeln!(dot, "  n{number} [label=\"{label}\"{}];", if shape.marked { ", penwidth=2" } else { "" });
        }
        for Link { from, to, count, kind } in &self.links {
            let style = match kind {
                LinkKind::Plain => "",
                LinkKind::Loop => ", color=red, constraint=false",
                LinkKind::Call => ", style=dashed",
            };
            let label = count.map(|count| count.to_string()).unwrap_or_default();
            let _ = writeln!(dot, "  n{from} -> n{to} [label=\"{label}\"{style}];");
        }
        dot + "}\n"
    }

    /// As a picture.
    pub fn svg(&self) -> String {
        const CHARACTER: f32 = 7.25;
        const LINE: f32 = 16.0;
        const PADDING: f32 = 6.0;
        let escaped = |text: &str| printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let layout = self.layout([CHARACTER, LINE], PADDING);
        let [width, height] = layout.size;
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" font-family=\"monospace\" \
             font-size=\"12\" xml:space=\"preserve\">\n<title>{}</title>\n<defs><marker id=\"tip\" viewBox=\"0 0 8 8\" refX=\"8\" \
             refY=\"4\" markerWidth=\"8\" markerHeight=\"8\" orient=\"auto\"><path d=\"M0 0L8 4L0 8z\" fill=\"#444\"/></marker>\
             </defs>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
            escaped(&self.title)
        );
        for ((link, curve), [x, y]) in self.links.iter().zip(&layout.curves).zip(&layout.captions) {
            let [start, first, second, end] = curve.map(|[x, y]| format!("{x:.1} {y:.1}"));
            let colour = if link.kind == LinkKind::Loop { "#c0392b" } else { "#444" };
            let dashes = if link.kind == LinkKind::Call { " stroke-dasharray=\"4 3\"" } else { "" };
            let path = format!("M{start}C{first} {second} {end}");
            let _ = writeln!(
                svg,
                "<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\"{dashes} marker-end=\"url(#tip)\"/>"
            );
            if let Some(count) = link.count.map(grouped) {
                let _ = writeln!(svg, "<text x=\"{x:.1}\" y=\"{:.1}\" fill=\"{colour}\">{count}</text>", y + 4.0);
            }
        }
        for (shape, &Area { corner: [x, y], size: [width, height] }) in self.shapes.iter().zip(&layout.areas) {
            let fill = if shape.marked { "#ffe9b3" } else { "#eef2f7" };
            let place = format!("x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\"");
            let _ = writeln!(svg, "<rect {place} rx=\"4\" fill=\"{fill}\" stroke=\"#567\"/>");
            for (row, line) in (1u8..).zip(&shape.lines) {
                let (x, y) = (x + PADDING, y + PADDING + f32::from(row) * LINE - 4.0);
                let _ = writeln!(svg, "<text x=\"{x:.1}\" y=\"{y:.1}\">{}</text>", escaped(line));
            }
        }
        svg + "</svg>\n"
    }
}
