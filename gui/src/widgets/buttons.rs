//! Buttons that are more than plain: the one that a dialog expects, and a choice of one among a few.

use egui::{Button, Color32, Frame, Response, RichText, Role, Stroke, Ui, WidgetInfo, vec2};

use crate::theme::{TEXT_SIZE, bold, palette};

/// Adds a button in a strong colour. `button` is given the colour for its text.
pub fn filled<'a>(ui: &mut Ui, colour: Color32, button: impl FnOnce(Color32) -> Button<'a>) -> Response {
    let palette = palette(ui);
    let scope = ui.scope(|ui| {
        let widgets = &mut ui.visuals_mut().widgets;
        for (state, shade) in [(&mut widgets.inactive, 0.0), (&mut widgets.hovered, 0.15), (&mut widgets.active, 0.3)] {
            (state.weak_bg_fill, state.bg_stroke) = (colour.lerp_to_gamma(palette.text, shade), Stroke::NONE);
        }
        ui.add(button(palette.paper))
    });
    scope.inner
}

/// The button that the user most likely wants.
pub fn primary_button(ui: &mut Ui, title: &str) -> Response {
    filled(ui, palette(ui).accent, |text| Button::new(RichText::new(title).font(bold(TEXT_SIZE)).color(text)))
}

/// A dialog's buttons, of which the first is the primary one. Gives the place of the one that is clicked.
pub fn dialog_buttons<const N: usize>(ui: &mut Ui, titles: [&str; N]) -> Option<usize> {
    let mut clicked = None;
    for (place, title) in titles.into_iter().enumerate() {
        let button = if place == 0 { primary_button(ui, title) } else { ui.button(title) };
        clicked = clicked.or(button.clicked().then_some(place));
    }
    clicked
}

/// A choice among a few values, joined in one control. Gives each part's response.
pub fn segmented<'a, T: PartialEq>(
    ui: &mut Ui,
    value: &mut T,
    choices: impl IntoIterator<Item = (T, &'a str)>,
) -> Vec<Response> {
    let (palette, choices) = (palette(ui), Vec::from_iter(choices));
    // A frame does not wrap, so it is given its room first.
    let width = |title: &str| {
        ui.painter().layout_no_wrap(title.to_owned(), egui::FontId::proportional(TEXT_SIZE), palette.text).size().x
    };
    let size = vec2(choices.iter().map(|(_, title)| width(title) + 16.0).sum::<f32>() + 4.0, 23.0);
    let frame = Frame::new().fill(palette.paper.lerp_to_gamma(palette.rule, 0.55)).corner_radius(11).inner_margin(2);
    let parts = |ui: &mut Ui| {
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding) = (0.0, vec2(8.0, 1.0));
        ui.spacing_mut().interact_size.y = 19.0;
        let part = |(choice, title): (T, &str)| {
            let is_chosen = *value == choice;
            let text = RichText::new(title).color(if is_chosen { palette.text } else { palette.faint });
            let button = Button::selectable(is_chosen, text).corner_radius(9).wrap_mode(egui::TextWrapMode::Extend);
            let response = ui.add(button);
            response.widget_info(|| WidgetInfo::selected(Role::RadioButton, true, is_chosen, title));
            if response.clicked() {
                *value = choice;
            }
            response
        };
        choices.into_iter().map(part).collect()
    };
    ui.allocate_ui_with_layout(size, egui::Layout::left_to_right(egui::Align::Center), |ui| frame.show(ui, parts).inner)
        .inner
}
