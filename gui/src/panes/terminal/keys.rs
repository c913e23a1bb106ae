//! The keyboard of an operating system's terminal, on which each key goes to the machine at once.

use egui::{
    Align2, Event, EventFilter, Key, Modifiers, Response, Role, Sense, StrokeKind, TextStyle, Ui, WidgetInfo, vec2,
};

use crate::keys::give_keys_to;
use crate::theme::palette;

const ESCAPE: u8 = 0x1B;
/// Ctrl-], which gives the keyboard back to the window.
const RELEASE: u8 = 0x1D;

/// Shows a strip that takes every key while it has the focus, and gives the bytes that were typed.
pub fn strip(ui: &mut Ui, terminal: &str, width: f32) -> (Response, Vec<u8>) {
    let (rect, response) = ui.allocate_exact_size(vec2(width, ui.spacing().interact_size.y), Sense::click());
    let name = format!("Type on {terminal}");
    response.widget_info(|| WidgetInfo::labeled(Role::Terminal, true, &name));
    if response.clicked() {
        response.request_focus();
    }
    let mut typed = Vec::new();
    if response.has_focus() {
        give_keys_to(ui.ctx(), response.id);
        let filter = EventFilter { tab: true, horizontal_arrows: true, vertical_arrows: true, escape: true };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
        // Tab may be what has just brought the focus here.
        let filter = EventFilter { tab: !response.gained_focus(), ..filter };
        let (events, held) = ui.input(|input| (input.filtered_events(&filter), input.modifiers));
        events.iter().for_each(|event| add_bytes(event, held, &mut typed));
    }
    if let Some(at) = typed.iter().position(|&byte| byte == RELEASE) {
        typed.truncate(at);
        response.surrender_focus();
    }
    let (visuals, palette) = (ui.style().interact(&response), palette(ui));
    let (text, colour) = match response.has_focus() {
        true => (format!("Keys go to {terminal}. Ctrl+] gives them back"), palette.input),
        false => (name, ui.visuals().weak_text_color()),
    };
    let stroke = if response.has_focus() { ui.visuals().selection.stroke } else { visuals.bg_stroke };
    let painter = ui.painter_at(rect);
    painter.rect(rect, visuals.corner_radius, ui.visuals().extreme_bg_color, stroke, StrokeKind::Inside);
    painter.text(
        rect.left_center() + vec2(6.0, 0.0),
        Align2::LEFT_CENTER,
        text,
        TextStyle::Body.resolve(ui.style()),
        colour,
    );
    (response, typed)
}

/// Adds what a VT100 would send. Alt is the Meta key, which sends Escape first.
fn add_bytes(event: &Event, held: Modifiers, bytes: &mut Vec<u8>) {
    let ascii =
        |text: &str| Vec::from_iter(text.replace("\r\n", "\r").replace('\n', "\r").bytes().filter(u8::is_ascii));
    match event {
        Event::Text(text) if held.alt && !held.ctrl => {
            bytes.extend(ascii(text).into_iter().flat_map(|key| [ESCAPE, key]))
        }
        Event::Text(text) => bytes.extend(ascii(text)),
        // The window system turns three control keys into commands of the clipboard. It drops Ctrl+V if that is empty.
        Event::Copy if held.ctrl => bytes.push(control(b'C')),
        Event::Cut if held.ctrl => bytes.push(control(b'X')),
        Event::Key { key: Key::V, pressed: false, modifiers, .. } if modifiers.ctrl && !modifiers.shift => {
            bytes.push(control(b'V'));
        }
        Event::Paste(text) if held.shift || !held.ctrl => bytes.extend(ascii(text)),
        Event::Key { key, pressed: true, modifiers, .. } => {
            let sent = match (key, key.symbol_or_name().as_bytes()) {
                (Key::Enter, _) => vec![b'\r'],
                (Key::Tab, _) => vec![b'\t'],
                (Key::Escape, _) => vec![ESCAPE],
                (Key::Backspace | Key::Delete, _) => vec![0x7F],
                (Key::ArrowUp, _) => b"\x1B[A".to_vec(),
                (Key::ArrowDown, _) => b"\x1B[B".to_vec(),
                (Key::ArrowRight, _) => b"\x1B[C".to_vec(),
                (Key::ArrowLeft, _) => b"\x1B[D".to_vec(),
                (Key::Space, _) if modifiers.ctrl => vec![0],
                (Key::Minus | Key::Slash, _) if modifiers.ctrl => vec![control(b'_')],
                (_, &[letter @ b'A'..=b']']) if modifiers.ctrl && letter != b'V' => vec![control(letter)],
                _ => return,
            };
            bytes.extend(modifiers.alt.then_some(ESCAPE).into_iter().chain(sent));
        }
        _ => {}
    }
}

fn control(letter: u8) -> u8 {
    letter & 0x1F
}
