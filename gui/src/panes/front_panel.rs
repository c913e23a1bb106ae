//! The machine's lamps and switches.

use egui::{Color32, Rect, RichText, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2};
use retrace_debugger::model::{Event, Mode, Register};

use super::Pane;
use super::registers::digits;
use crate::shared::SharedState;
use crate::theme::palette;

const NAME_WIDTH: f32 = 104.0;
const HEIGHT: f32 = 15.0;
/// Lamps in a row; a longer register takes two.
const MOST_LAMPS: u32 = 40;
const LIT: Color32 = Color32::from_rgb(0xFF, 0xB0, 0x30);

#[derive(Default)]
pub struct FrontPanel;

impl Pane for FrontPanel {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        let view = shared.view.clone();
        ScrollArea::vertical().auto_shrink(false).content_margin(6).show(ui, |ui| {
            if view.setup.mode == Mode::Bare {
                ui.horizontal(|ui| super::devices::buttons(ui, shared));
            }
            ui.spacing_mut().item_spacing.y = 1.0;
            ui.spacing_mut().interact_size.y = HEIGHT;
            let pitch = ((ui.available_width() - NAME_WIDTH) / (MOST_LAMPS as f32 + 5.0)).clamp(5.0, 18.0);
            let mut registers: Vec<_> = view.registers.iter().enumerate().collect();
            registers.sort_by_key(|(_, (register, _))| !register.switches);
            let (indicators, banks): (Vec<_>, Vec<_>) = registers.into_iter().partition(|(_, (it, _))| it.bits == 1);
            for (index, &(register, value)) in banks {
                Bank { index, register, value, pitch }.show(ui, shared);
            }
            ui.add_space(4.0);
            ui.horizontal_wrapped(|ui| {
                indicators.iter().for_each(|(_, (it, value))| indicator(ui, it.name, *value != 0))
            });
        });
    }
}

struct Bank {
    index: usize,
    register: Register,
    value: u64,
    /// From one lamp to the next.
    pitch: f32,
}

impl Bank {
    fn show(&self, ui: &mut Ui, shared: &mut SharedState) {
        let Self { register: Register { name, bits, switches, .. }, value, pitch, .. } = *self;
        let kind = shared.view.setup.kind;
        let (per_row, group) = (if bits > MOST_LAMPS { bits.div_ceil(2) } else { bits }, kind.radix().ilog2());
        let height = if switches { HEIGHT + 7.0 } else { HEIGHT };
        let size = vec2(ui.available_width(), height * bits.div_ceil(per_row) as f32);
        let (area, response) = ui.allocate_exact_size(size, Sense::hover());
        let words = format!("{name} shows {}", digits(kind, value, bits));
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, &words));
        response.on_hover_text_at_pointer(words);
        let (font, title) = (egui::TextStyle::Small.resolve(ui.style()), name.replace('_', " ").to_uppercase());
        let corner = area.min + vec2(0.0, height / 2.0);
        ui.painter().text(corner, egui::Align2::LEFT_CENTER, title, font, palette(ui).text);
        // The units bits of all registers stand in one column, and the digits in groups.
        let offset = |place: u32| (place as f32 + 0.35 * (place / group) as f32) * pitch;
        let right = NAME_WIDTH + offset(kind.word_bits() + 2);
        for bit in 0..bits {
            let (row, place) = ((bits - 1) / per_row - bit / per_row, bit % per_row);
            let centre = corner + vec2(right - offset(place), row as f32 * height);
            let (rect, is_on) = (Rect::from_center_size(centre, vec2(pitch, height)), value >> bit & 1 != 0);
            if switches { self.switch(ui, shared, rect, bit) } else { lamp(ui, rect, is_on) }
        }
    }

    fn switch(&self, ui: &Ui, shared: &mut SharedState, rect: Rect, bit: u32) {
        let (Register { name, bits, fields, .. }, index) = (self.register, self.index);
        let own = fields.iter().find(|field| field.shift == bit && field.bits == 1).map(|field| field.name.to_owned());
        let (title, is_on) =
            (format!("{name} {}", own.clone().unwrap_or((bits - 1 - bit).to_string())), self.value >> bit & 1 != 0);
        let response = ui.interact(rect, ui.scope_id().with((index, bit)), Sense::click());
        response.widget_info(|| WidgetInfo::selected(Role::Switch, true, is_on, &title));
        let slot = rect.shrink2(vec2(1.0, 2.0));
        let (up, down) = slot.split_top_bottom_at_fraction(0.5);
        ui.painter().rect_filled(slot, 2, palette(ui).rule);
        let colour = if is_on { palette(ui).accent } else { palette(ui).faint };
        ui.painter().rect_filled(if is_on { up } else { down }, 2, colour);
        if let Some(number) = own.filter(|own| own.len() == 1) {
            let (place, font) = (if is_on { down } else { up }.center(), egui::FontId::monospace(9.0));
            ui.painter().text(place, egui::Align2::CENTER_CENTER, number, font, palette(ui).text);
        }
        if response.on_hover_text(title).on_hover_cursor(egui::CursorIcon::PointingHand).clicked() {
            shared.change(move |session| {
                let value = session.moment().machine().register(index) ^ 1 << bit;
                session.operate(&Event::SetRegister(index, value), &format!("{name} = {value}"))
            });
        }
    }
}

fn lamp(ui: &Ui, rect: Rect, is_on: bool) {
    let radius = rect.size().min_elem() * 0.36;
    if is_on {
        ui.painter().circle_filled(rect.center(), radius * 1.5, LIT.gamma_multiply(0.22));
    }
    ui.painter().circle_filled(rect.center(), radius, if is_on { LIT } else { palette(ui).rule });
}

fn indicator(ui: &mut Ui, name: &str, is_on: bool) {
    let title = RichText::new(format!("      {}", name.replace('_', " ").to_uppercase())).small();
    let label = ui.add(egui::Label::new(title).extend());
    lamp(ui, Rect::from_center_size(label.rect.left_center() + vec2(7.0, 0.0), vec2(11.0, 11.0)), is_on);
    label.accessible_name(format!("{name} is {}", if is_on { "on" } else { "off" }));
}
