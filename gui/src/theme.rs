//! Colours and type, light and dark.

use std::sync::Arc;

use egui::{Color32, Context, Event, FontData, FontDefinitions, FontFamily, FontId, Id, LayerId, Order, Stroke};
use egui::{StrokeKind, TextStyle, Theme, Ui, vec2};

pub const TEXT_SIZE: f32 = 13.0;
pub const MONOSPACE: FontId = FontId::monospace(12.5);
/// The height of a line of [`MONOSPACE`] in a list.
pub const ROW_HEIGHT: f32 = 17.0;
const BOLD: &str = "bold";

pub fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(BOLD.into()))
}

/// The colours of one theme, by what they mean.
pub struct Palette {
    /// Behind a pane's content.
    pub paper: Color32,
    /// Behind the bars and tabs.
    pub chrome: Color32,
    pub rule: Color32,
    pub text: Color32,
    pub faint: Color32,
    pub accent: Color32,
    /// The present instant.
    pub now: Color32,
    /// Behind the lines and instructions that the present step will run.
    pub performs: Color32,
    /// What the last step changed.
    pub changed: Color32,
    /// Breakpoints and errors.
    pub stop: Color32,
    pub output: Color32,
    pub input: Color32,
    pub keyword: Color32,
    pub string: Color32,
    pub number: Color32,
    pub comment: Color32,
    pub punctuation: Color32,
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

const DARK: Palette = Palette {
    paper: rgb(0x1B1E25),
    chrome: rgb(0x262A33),
    rule: rgb(0x3A404D),
    text: rgb(0xDCE0E8),
    faint: rgb(0x98A1B3),
    accent: rgb(0x62AEF5),
    now: rgb(0xFFC83D),
    performs: rgb(0x21334A),
    changed: rgb(0xFF8F5A),
    stop: rgb(0xF4626C),
    output: rgb(0x6FCF8E),
    input: rgb(0x56CFD8),
    keyword: rgb(0xCB9BF5),
    string: rgb(0xA3D483),
    number: rgb(0xEBB477),
    comment: rgb(0x7F8B9E),
    punctuation: rgb(0x66B8DE),
};

const LIGHT: Palette = Palette {
    paper: rgb(0xFFFFFF),
    chrome: rgb(0xECEEF2),
    rule: rgb(0xC9CED8),
    text: rgb(0x1A1E26),
    faint: rgb(0x565F6F),
    accent: rgb(0x1666C5),
    now: rgb(0xC78400),
    performs: rgb(0xE3EEFC),
    changed: rgb(0xC8480A),
    stop: rgb(0xD12B38),
    output: rgb(0x1C8443),
    input: rgb(0x087C88),
    keyword: rgb(0x7B36C2),
    string: rgb(0x2F7519),
    number: rgb(0x9C5700),
    comment: rgb(0x626D7D),
    punctuation: rgb(0x146C9C),
};

pub fn palette(ui: &Ui) -> &'static Palette {
    if ui.visuals().dark_mode { &DARK } else { &LIGHT }
}

pub fn palette_of(context: &Context) -> &'static Palette {
    if context.theme() == Theme::Dark { &DARK } else { &LIGHT }
}

/// The bundled faces hold only Latin letters and a few signs. Those of egui stand behind them.
fn fonts() -> FontDefinitions {
    let (mut fonts, bold) = (FontDefinitions::default(), bold(TEXT_SIZE).family);
    fonts.families.insert(bold.clone(), fonts.families[&FontFamily::Proportional].clone());
    for (family, name, bytes) in [
        (FontFamily::Proportional, "Inter", &include_bytes!("../fonts/Inter-Regular.otf")[..]),
        (bold, "Inter SemiBold", include_bytes!("../fonts/Inter-SemiBold.otf")),
        (FontFamily::Monospace, "JetBrains Mono", include_bytes!("../fonts/JetBrainsMono-Regular.ttf")),
    ] {
        fonts.font_data.insert(name.to_owned(), Arc::new(FontData::from_static(bytes)));
        fonts.families.entry(family).or_default().insert(0, name.to_owned());
    }
    fonts
}

/// Whether the focus is to be shown, which it is from a press of a key until one of the mouse's.
pub fn shows_focus(context: &Context) -> bool {
    let is_key = |event: &Event| match event {
        Event::Key { pressed: true, .. } => Some(true),
        Event::PointerButton { pressed: true, .. } => Some(false),
        _ => None,
    };
    let latest = context.input(|input| input.raw.events.iter().rev().find_map(is_key));
    context.data_mut(|data| {
        let shows = data.get_temp_mut_or_default::<bool>(Id::unique("shows focus"));
        *shows = latest.unwrap_or(*shows);
        *shows
    })
}

/// What has the focus, if it has been drawn in this frame. Reading its response instead would act on clicks again.
pub fn focused(context: &Context) -> Option<egui::WidgetRect> {
    let id = context.memory(|memory| memory.focused())?;
    context.viewport(|viewport| viewport.this_pass.widgets.get(id).copied())
}

/// Draws a ring round whatever has the focus. A text field has its caret instead.
pub fn paint_focus(context: &Context) {
    if let (true, false, Some(focused)) = (shows_focus(context), context.text_edit_focused(), focused(context)) {
        let painter = context.layer_painter(LayerId::new(Order::Tooltip, Id::unique("focus")));
        let is_button = focused.interact_rect.height() < 40.0;
        let (rect, layer) = (focused.interact_rect.expand(if is_button { 3.0 } else { 0.0 }), focused.layer_id);
        let painter = if is_button { painter } else { context.layer_painter(layer) };
        painter.rect_stroke(rect, 4, Stroke::new(1.5, palette_of(context).accent), StrokeKind::Inside);
    }
}

/// Gives both themes their look.
pub fn install(context: &Context) {
    context.set_fonts(fonts());
    for (theme, palette) in [(Theme::Dark, &DARK), (Theme::Light, &LIGHT)] {
        context.style_mut_of(theme, |style| {
            style.text_styles.insert(TextStyle::Monospace, MONOSPACE);
            style.text_styles.insert(TextStyle::Small, FontId::proportional(11.0));
            style.text_styles.insert(TextStyle::Heading, bold(18.0));
            for text in [TextStyle::Body, TextStyle::Button] {
                style.text_styles.insert(text, FontId::proportional(TEXT_SIZE));
            }
            style.spacing.interact_size.y = 22.0;
            style.spacing.item_spacing = vec2(6.0, 4.0);
            style.spacing.button_padding = vec2(8.0, 2.0);
            style.interaction.selectable_labels = false;
            let visuals = &mut style.visuals;
            (visuals.panel_fill, visuals.window_fill) = (palette.chrome, palette.paper);
            (visuals.error_fg_color, visuals.warn_fg_color) = (palette.stop, palette.changed);
            (visuals.weak_text_color, visuals.hyperlink_color) = (Some(palette.faint), palette.accent);
            visuals.extreme_bg_color = palette.paper;
            visuals.text_edit_bg_color = Some(palette.paper);
            visuals.faint_bg_color = palette.paper.lerp_to_gamma(palette.rule, 0.14);
            visuals.window_stroke = Stroke::new(1.0, palette.rule);
            visuals.selection.bg_fill = palette.paper.lerp_to_gamma(palette.accent, 0.32);
            visuals.selection.stroke.color = palette.text;
            let widgets = &mut visuals.widgets;
            widgets.noninteractive.bg_stroke.color = palette.rule;
            (widgets.noninteractive.fg_stroke.color, widgets.inactive.fg_stroke.color) = (palette.text, palette.text);
            let resting =
                palette.chrome.lerp_to_gamma(if theme == Theme::Dark { palette.rule } else { palette.paper }, 0.6);
            for (state, strength) in [
                (&mut widgets.inactive, 0.0),
                (&mut widgets.open, 0.12),
                (&mut widgets.hovered, 0.16),
                (&mut widgets.active, 0.26),
            ] {
                let fill = resting.lerp_to_gamma(palette.accent, strength);
                (state.weak_bg_fill, state.bg_fill, state.fg_stroke.color) = (fill, fill, palette.text);
                state.bg_stroke = Stroke::new(1.0, palette.rule.lerp_to_gamma(palette.accent, 3.0 * strength));
                (state.corner_radius, state.expansion) = (4.into(), 0.0);
            }
            widgets.inactive.bg_fill = palette.chrome.lerp_to_gamma(palette.rule, 0.6);
        });
    }
}
