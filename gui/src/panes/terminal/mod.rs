//! The printers and the terminal as of the present step, and the keyboard.

mod keys;

use std::path::Path;

use egui::{Panel, Ui};
use retrace_debugger::Stop;
use retrace_debugger::model::{Ending, Frontier, Mode, Step};
use retrace_debugger::screen::{Cell, Choice, Origin, Transcript};

use super::Pane;
use crate::host;
use crate::prompt::Prompt;
use crate::shared::{Request, SharedState};
use crate::theme::{Palette, palette};
use crate::view::Extent;
use crate::widgets::{Line, Row, Rows, bar, entered, field, grouped, hint, segmented};
use crate::worker::Query;

#[derive(Default)]
pub struct Terminal {
    rows: Rows,
    /// A terminal or a unit with a file behind it, or none for all the others.
    unit: Option<String>,
    tabs: Tabs,
    /// Unless the user has said, input is shown where the machine does not echo it.
    shows_input: Option<bool>,
    transcript: Query<(Step, Extent, Choice), Transcript>,
    followed: Option<(usize, usize)>,
    typed: String,
    wants_focus: bool,
    /// The character under the pointer when the menu was opened.
    menu_cell: Option<Cell>,
}

impl Terminal {
    fn keyboard(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        let is_waiting = shared.view.stop == Stop::End(Frontier::Waiting);
        let takes_more = shared.view.is_open;
        let name = match takes_more {
            true if is_waiting => "The program waits for a line",
            true => "Type a line at the end of history",
            false => "Type a line for a new branch from here",
        };
        let width = (ui.available_width() - 66.0).max(60.0);
        let terminal = self.unit.as_ref().or(shared.view.user_terminal.as_ref()).filter(|_| takes_more);
        let number = terminal.and_then(|name| shared.view.terminals.iter().position(|known| known == name));
        let line = match terminal.zip(number) {
            Some((terminal, number)) => {
                let (strip, typed) = keys::strip(ui, terminal, width);
                if !typed.is_empty() {
                    press(shared, number, &typed);
                }
                strip
            }
            None => field(ui, &mut self.typed, name, width),
        };
        if number.is_none() && entered(&line) {
            self.wants_focus = true;
            let typed = std::mem::take(&mut self.typed);
            if takes_more {
                send(shared, Some(&typed))
            } else {
                shared.travel(async move |it| it.session.replace_next_input(&typed))
            }
        } else if std::mem::take(&mut self.wants_focus) {
            line.request_focus();
        }
        ui.menu_button("Input", |ui| {
            if number.is_none() && ui.button("Give this line instead, on a new branch from here").clicked() {
                let typed = std::mem::take(&mut self.typed);
                shared.travel(async move |engine| engine.session.replace_next_input(&typed));
            }
            if ui.add_enabled(takes_more, egui::Button::new("Type a whole file…")).clicked() {
                let type_file = |shared: &mut SharedState, path: String| match host::files().read_text(Path::new(&path))
                {
                    Ok(lines) => send(shared, Some(&lines)),
                    Err(error) => shared.show_error(error.to_string()),
                };
                shared.prompt = Some(Prompt::new("Type the lines of the file", type_file).for_old_file());
            }
            if ui.add_enabled(takes_more, egui::Button::new("End the input")).clicked() {
                send(shared, None);
            }
            let mut shown = self.shows_input(shared);
            if ui.checkbox(&mut shown, "Show input among the output").changed() {
                self.shows_input = Some(shown);
            }
        });
    }

    fn shows_input(&self, shared: &SharedState) -> bool {
        self.shows_input.unwrap_or(shared.view.setup.mode == Mode::Hosted)
    }
}

/// The terminals that have a tab, the user's first.
#[derive(Default)]
struct Tabs(Vec<String>);

impl Tabs {
    /// Shows them with the units that have printed, and says whether the user has turned to a terminal.
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState, chosen: &mut Option<String>, printed: &[String]) -> bool {
        let (view, before) = (std::sync::Arc::clone(&shared.view), chosen.clone());
        let (terminals, others): (Vec<_>, Vec<_>) = printed.iter().partition(|unit| view.terminals.contains(unit));
        let new: Vec<_> = terminals.into_iter().filter(|unit| !self.0.contains(unit)).cloned().collect();
        self.0.extend(new);
        let rest = if view.terminals.is_empty() { "Standard output" } else { "Printers" };
        let first = self.0.iter().map(|unit| (Some(unit.clone()), unit.as_str()));
        let last = others.into_iter().map(|unit| (Some(unit.clone()), unit.as_str()));
        segmented(ui, chosen, first.chain([(None, rest)]).chain(last));
        let free = view.terminals.iter().position(|name| !self.0.contains(name)).filter(|_| view.is_open);
        if let Some(number) = free
            && ui.button("Another terminal").clicked()
        {
            self.0.push(view.terminals[number].clone());
            *chosen = self.0.last().cloned();
            press(shared, number, &[]);
        }
        *chosen != before && chosen.as_ref().is_some_and(|unit| self.0.contains(unit))
    }
}

/// Types some lines, or ends the input.
fn send(shared: &mut SharedState, lines: Option<&str>) {
    lines.map_or_else(|| shared.link.typist.end(), |lines| shared.link.typist.type_text(lines));
    shared.playback.take_input(&shared.link, &shared.view);
}

/// Types keys on a terminal, or with none dials in on it.
fn press(shared: &mut SharedState, line: usize, keys: &[u8]) {
    shared.link.typist.type_keys(line, keys);
    shared.playback.take_input(&shared.link, &shared.view);
}

impl Pane for Terminal {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        if let Some(own) = shared.view.user_terminal.as_ref().filter(|_| self.tabs.0.is_empty()) {
            (self.tabs.0, self.unit) = (vec![own.clone()], Some(own.clone()));
        }
        let keyboard = Panel::bottom("keyboard").frame(egui::Frame::new().inner_margin(4)).resizable(false);
        keyboard.show(ui, |ui| ui.horizontal(|ui| self.keyboard(ui, shared)));
        // What is to come would give away the answer to a lesson's question.
        let with_future = !shared.view.guide.current.is_some_and(|stop| shared.view.guide.awaits_answer(stop));
        let choice = Choice { unit: self.unit.clone(), with_input: self.shows_input(shared), with_future };
        let key = (shared.view.step, shared.view.extent, choice.clone());
        let asked = self.transcript.ask(&shared.link, key, async move |engine| Transcript::of(engine.session, &choice));
        let Some(transcript @ Transcript { paper, cursor, .. }) = asked else { return };
        if !transcript.units.is_empty() || !self.tabs.0.is_empty() {
            bar(ui, |ui| self.wants_focus |= self.tabs.show(ui, shared, &mut self.unit, &transcript.units));
        }
        let (has_ended, palette) = (transcript.step == shared.view.extent.end, palette(ui));
        let failure = match &shared.view.ending {
            Some(Ending::Failed(cause)) if has_ended || with_future => wrapped(cause, Rows::columns(ui)),
            _ => Vec::new(),
        };
        let failed_rows = if has_ended { failure.len() } else { 0 };
        if paper.lines.is_empty() && failure.is_empty() {
            return hint(ui, "Nothing has been printed yet.");
        }
        let length = paper.lines.len().max(cursor.0 + usize::from(failed_rows == 0));
        if self.followed.replace((cursor.0, failed_rows)) != self.followed {
            match paper.is_screen {
                true => self.rows.scroll_to(paper.top),
                false => self.rows.reveal(cursor.0 + failed_rows.min(1)),
            }
            if cursor.0 >= paper.top + self.rows.range().len() {
                self.rows.reveal(cursor.0);
            }
        }
        self.rows.show(ui, length + failure.len(), |row| {
            if let Some(line) = row.index.checked_sub(length) {
                let (state, strength) = if has_ended { ("", 1.0) } else { ("failure to come:", 0.55) };
                row.text_with(Line::default(), Line::of(&failure[line], palette.stop.gamma_multiply(strength)), state);
                return if row.is_chosen() {
                    shared.goto(shared.view.extent.end)
                };
            }
            if row.index == cursor.0 {
                row.fill(cursor.1..cursor.1 + 1, palette.now.gamma_multiply(0.6));
            }
            let cells = paper.lines.get(row.index).map_or(&[][..], Vec::as_slice);
            paint(row, cells, transcript.step, palette);
            let terminal = self.unit.as_ref().filter(|unit| self.tabs.0.contains(unit));
            respond(row, cells, shared, &mut self.menu_cell, terminal);
        });
    }

    fn take(&mut self, request: &Request, _: &mut SharedState) -> bool {
        self.wants_focus |= matches!(request, Request::Terminal);
        matches!(request, Request::Terminal)
    }
}

/// The rows of a message, broken between words.
fn wrapped(message: &str, columns: usize) -> Vec<String> {
    let mut rows: Vec<String> = Vec::new();
    for line in message.lines() {
        rows.push(String::new());
        for word in line.split_inclusive(' ') {
            match rows
                .last_mut()
                .filter(|row| row.is_empty() || row.chars().count() + word.trim_end().chars().count() <= columns)
            {
                Some(row) => row.push_str(word),
                None => rows.push(word.to_owned()),
            }
        }
    }
    rows
}

/// What is yet to be printed is pale.
fn paint(row: &mut Row<'_>, cells: &[Option<Cell>], now: Step, palette: &Palette) {
    let mut line = Line::default();
    for cell in cells {
        let colour = if cell.is_some_and(|cell| cell.origin == Origin::Typed) { palette.input } else { palette.text };
        let strength = if cell.is_some_and(|cell| cell.step > now) { 0.42 } else { 1.0 };
        let character = cell.map_or(' ', |cell| char::from(cell.character));
        line.add(character.encode_utf8(&mut [0; 4]), colour.gamma_multiply(strength));
    }
    let is_to_come = cells.iter().flatten().all(|cell| cell.step > now);
    row.text_with(Line::default(), line, if is_to_come { "to come:" } else { "printed:" });
}

fn respond(
    row: &Row<'_>,
    cells: &[Option<Cell>],
    shared: &mut SharedState,
    menu_cell: &mut Option<Cell>,
    terminal: Option<&String>,
) {
    let under = row.pointed_column().and_then(|column| *cells.get(column)?);
    let Some(cell) = under.or_else(|| cells.iter().rev().find_map(|cell| *cell)) else { return };
    let step = cell.step.saturating_sub(1);
    if row.is_chosen() {
        shared.travel(async move |engine| engine.go_within(step));
    }
    let verb = if cell.origin == Origin::Typed { "Read" } else { "Printed" };
    row.response.clone().on_hover_text_at_pointer(format!("{verb} at step {}: click to go there", grouped(step)));
    if row.response.secondary_clicked() || row.keys.opens_menu() {
        *menu_cell = Some(cell);
    }
    row.menu(|ui| {
        if let Some(Cell { character, step, origin: Origin::Printed(place) }) = *menu_cell
            && ui.button(format!("Why was this {:?} printed?", char::from(character))).clicked()
        {
            shared.requests.push(Request::WhyPrinted(step, place, terminal.cloned()));
        }
        if ui.button("Copy the line").clicked() {
            ui.ctx().copy_text(cells.iter().map(|cell| cell.map_or(' ', |cell| char::from(cell.character))).collect());
        }
    });
}
