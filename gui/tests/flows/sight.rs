//! What is painted where: the present step stays in sight, and nothing covers it.

use egui::{Key, Modifiers, Rect, Shape, vec2};

use crate::user::User;

/// Where some characters are painted and not clipped, in the leftmost text that has them all in sight.
fn painted(user: &User, part: &str) -> Option<Rect> {
    let places = user.harness.output().shapes.iter().filter_map(|clipped| {
        let Shape::Text(text) = &clipped.shape else { return None };
        let start = text.galley.text()[..text.galley.text().find(part)?].chars().count();
        let edge = |index| text.galley.pos_from_cursor(egui::text::CCursor::new(index)).translate(text.pos.to_vec2());
        Some(edge(start).union(edge(start + part.len()))).filter(|it| clipped.clip_rect.expand(1.0).contains_rect(*it))
    });
    places.filter(|it| it.top() < 200.0).min_by(|one, other| one.left().total_cmp(&other.left()))
}

#[test]
fn a_step_on_a_long_line_stays_in_sight_and_clear_of_its_label() {
    let padding = "#<DS;A;1>".repeat(12);
    let mut user = User::with("long.ttm", &format!("{padding}#<PS;last>\n"));
    user.press(Modifiers::NONE, Key::F5);
    for size in [vec2(1280.0, 800.0), vec2(850.0, 580.0), vec2(1024.0, 700.0)] {
        user.harness.set_size(size);
        user.settle();
        let (step, label) = (painted(&user, "#<PS;last>").unwrap(), painted(&user, "the run has ended").unwrap());
        assert!(label.center().y > step.bottom(), "{size}: {label:?} is on the line of {step:?}");
    }
}
