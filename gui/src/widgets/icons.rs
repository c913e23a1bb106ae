//! Buttons with painted pictures, since the fonts have few of these shapes.

use egui::{Button, Color32, Painter, Pos2, Response, Role, Shape, Stroke, Ui, WidgetInfo, pos2, vec2};
use retrace_debugger::Direction;

use super::buttons::filled;
use crate::theme::{TEXT_SIZE, bold, palette};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Icon {
    End,
    Continue,
    Over,
    Into,
    Out,
    Instruction,
    Play,
    Pause,
    Stop,
    Restart,
    Bookmark,
    Search,
}

/// Draws on a grid of 16 by 16 around a centre, mirrored for going backward.
struct Pen<'a> {
    painter: &'a Painter,
    centre: Pos2,
    facing: f32,
    colour: Color32,
}

impl Pen<'_> {
    fn points(&self, points: &[(f32, f32)]) -> Vec<Pos2> {
        points.iter().map(|&(x, y)| pos2(self.centre.x + x * self.facing, self.centre.y + y)).collect()
    }

    fn line(&self, points: &[(f32, f32)]) {
        self.painter.add(Shape::line(self.points(points), Stroke::new(1.7, self.colour)));
    }

    fn solid(&self, points: &[(f32, f32)]) {
        self.painter.add(Shape::convex_polygon(self.points(points), self.colour, Stroke::NONE));
    }

    fn block(&self, left: f32, right: f32, reach: f32) {
        self.solid(&[(left, -reach), (right, -reach), (right, reach), (left, reach)]);
    }

    fn arrowhead(&self, left: f32, right: f32) {
        self.solid(&[(left, -6.0), (right, 0.0), (left, 6.0)]);
    }

    fn dot(&self, x: f32, y: f32) {
        self.painter.circle_filled(self.points(&[(x, y)])[0], 2.0, self.colour);
    }

    /// Part of a circle, between angles in degrees that run clockwise from the right.
    fn arc(&self, (x, y): (f32, f32), radius: f32, from: i16, to: i16) {
        let angles = (from..=to).step_by(10).map(|degrees| f32::from(degrees).to_radians());
        self.line(&angles.map(|angle| (x + radius * angle.cos(), y + radius * angle.sin())).collect::<Vec<_>>());
    }

    fn draw(&self, icon: Icon) {
        match icon {
            Icon::End => {
                self.line(&[(-3.5, -4.5), (1.0, 0.0), (-3.5, 4.5)]);
                self.line(&[(4.0, -5.0), (4.0, 5.0)]);
            }
            Icon::Continue => self.arrowhead(-4.0, 6.0),
            Icon::Over => {
                self.arc((0.0, 2.0), 7.0, 190, 330);
                self.solid(&[(8.0, 2.0), (2.5, -0.5), (8.5, -4.5)]);
                self.dot(0.0, 4.0);
            }
            Icon::Into => {
                self.line(&[(-7.0, -6.0), (2.0, -6.0), (2.0, -2.0)]);
                self.solid(&[(-2.0, -2.5), (6.0, -2.5), (2.0, 2.0)]);
                self.dot(2.0, 5.5);
            }
            Icon::Out => {
                self.line(&[(-4.0, 2.0), (-4.0, -4.0), (3.0, -4.0)]);
                self.solid(&[(2.5, -8.0), (7.5, -4.0), (2.5, 0.0)]);
                self.dot(-4.0, 5.5);
            }
            Icon::Instruction => {
                self.line(&[(-1.0, -4.5), (3.5, 0.0), (-1.0, 4.5)]);
                self.dot(-4.0, 0.0);
            }
            Icon::Play => {
                self.painter.circle_stroke(self.centre, 7.5, Stroke::new(1.2, self.colour));
                self.solid(&[(-2.2, -3.6), (4.0, 0.0), (-2.2, 3.6)]);
            }
            Icon::Search => {
                self.painter.circle_stroke(self.centre - vec2(1.5, 1.5), 4.8, Stroke::new(1.6, self.colour));
                self.line(&[(2.0, 2.0), (6.5, 6.5)]);
            }
            Icon::Pause => [-4.5, 1.5].into_iter().for_each(|left| self.block(left, left + 3.0, 5.5)),
            Icon::Stop => self.block(-5.0, 5.0, 5.0),
            Icon::Restart => {
                self.arc((0.0, 0.5), 5.5, 10, 310);
                self.solid(&[(7.0, -1.0), (1.0, -1.5), (6.0, -7.0)]);
            }
            Icon::Bookmark => {
                self.line(&[(-4.0, 7.0), (-4.0, -7.0)]);
                self.solid(&[(-4.0, -7.0), (6.0, -3.0), (-4.0, 1.0)]);
            }
        }
    }
}

/// A button that shows a picture, and has a name for tooltips and screen readers.
pub fn icon_button(ui: &mut Ui, icon: Icon, direction: Direction, name: &str) -> Response {
    let response = ui.add(Button::new("").min_size(vec2(28.0, 24.0)).frame_when_inactive(false));
    response.widget_info(|| WidgetInfo::labeled(Role::Button, ui.is_enabled(), name));
    let colour = match icon {
        Icon::Stop => palette(ui).stop,
        Icon::Restart | Icon::Bookmark | Icon::Search | Icon::Play | Icon::Pause | Icon::End => palette(ui).faint,
        _ if direction == Direction::Backward => palette(ui).keyword,
        _ => palette(ui).accent,
    };
    let facing = if direction == Direction::Backward { -1.0 } else { 1.0 };
    Pen { painter: ui.painter(), centre: response.rect.center(), facing, colour }.draw(icon);
    response
}

/// A button in the strong colour of its direction, with a word and a picture.
pub fn labelled_button(ui: &mut Ui, icon: Icon, direction: Direction, title: &str) -> Response {
    let (palette, is_back) = (palette(ui), direction == Direction::Backward);
    let response = filled(ui, if is_back { palette.keyword } else { palette.accent }, |colour| {
        let text = egui::RichText::new(title).font(bold(TEXT_SIZE)).color(colour);
        let [near, far] = [6.0, 18.0].map(|width| egui::AtomExt::atom_size(egui::Atom::default(), vec2(width, 1.0)));
        let button = if is_back { Button::new((far, text, near)) } else { Button::new((near, text, far)) };
        button.gap(0.0).min_size(vec2(0.0, 26.0))
    });
    let (edge, facing) =
        if is_back { (response.rect.left_center(), -1.0) } else { (response.rect.right_center(), 1.0) };
    Pen { painter: ui.painter(), centre: edge - vec2(13.0 * facing, 0.0), facing, colour: palette.paper }.draw(icon);
    response
}
