//! Storage as numbers, characters or instructions, with the program's labels, and coloured by how lately it was written.

mod page;
mod row;

use std::ops::Range;

use egui::{Label, Panel, RichText, Ui};
use retrace_debugger::model::{Address, MachineKind};
use retrace_debugger::{Level, Result, Session};

use super::Pane;
use crate::shared::{Request, SharedState, Subject};
use crate::theme::palette;
use crate::widgets::{Row, Rows, bar, entered, field, segmented, visible};
use crate::worker::Query;
use page::Page;
use row::{Form, Words};

/// Words are fetched in blocks of this many, so that scrolling seldom finds one missing.
const BLOCK: Address = 128;
/// Columns that are left for the labels.
const LABELS: usize = 12;
/// The most bytes that have a value as one field.
const LONGEST_FIELD: Address = 256;

/// What to go to.
#[derive(Clone, PartialEq, Eq)]
enum Goal {
    /// The program's first data, or else its next instruction.
    Start,
    Typed(String),
    Address(Address),
}

pub struct Storage {
    rows: Rows,
    form: Form,
    words_in_row: Address,
    typed: String,
    goal: Option<Goal>,
    sought: Query<Goal, Range<Address>>,
    /// The address that is to be brought to the top.
    wanted: Option<Address>,
    selected: Option<Range<Address>>,
    value: Query<(u64, Subject), String>,
    page: Query<(u64, Range<Address>), Page>,
}

impl Default for Storage {
    fn default() -> Self {
        let (mut rows, form, typed, sought, wanted, selected, value, page): (Rows, _, _, _, _, _, _, _) =
            Default::default();
        rows.takes_sideways = true;
        Self { rows, form, words_in_row: 1, typed, goal: Some(Goal::Start), sought, wanted, selected, value, page }
    }
}

/// A number as the debugger's expressions take it, in the machine's radix.
pub fn literal(kind: MachineKind, value: u64) -> String {
    if kind.radix() == 8 { format!("{value:#o}") } else { format!("{value:#X}") }
}

/// How the debugger's commands name a word. The zero keeps it from being taken for a label.
pub fn word_name(kind: MachineKind, address: Address) -> String {
    let digits = kind.format_address(address);
    format!("*{}{digits}", if digits.starts_with(char::is_alphabetic) { "0" } else { "" })
}

impl Goal {
    /// Its addresses: those of the whole field, if one starts there.
    fn find(self, session: &mut Session) -> Result<Range<Address>> {
        let (top, scope, moment) = (session.levels()[0], session.scope(), session.moment());
        let (address, name) = match &self {
            Self::Start => {
                let first = page::fields(moment, top, 0..Address::MAX).into_iter().find(|it| it.subject.level == top);
                (first.map_or(moment.pc(), |field| field.addresses.start), "")
            }
            Self::Typed(text) => (moment.address(text, scope)?, text.trim()),
            &Self::Address(address) => (address, ""),
        };
        let fields = page::fields(moment, top, address..address.saturating_add(1))
            .into_iter()
            .filter(|it| it.addresses.start == address);
        let field = fields.min_by_key(|it| (!it.subject.name.eq_ignore_ascii_case(name), it.addresses.len()));
        Ok(field.map_or(address..address.saturating_add(1), |field| field.addresses))
    }
}

impl Storage {
    fn seek(&mut self, goal: Goal) {
        self.sought.forget();
        self.goal = Some(goal);
    }

    fn controls(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        if entered(&field(ui, &mut self.typed, "Address or name", 130.0)) {
            self.seek(Goal::Typed(self.typed.clone()));
        }
        let radixes = if shared.view.setup.kind.radix() == 8 { ["Octal", "Hex"] } else { ["Hex", "Octal"] };
        let forms = [Form::Native, Form::OtherRadix, Form::Characters, Form::Instructions];
        segmented(ui, &mut self.form, forms.into_iter().zip(radixes.into_iter().chain(["Text", "Code"])));
        let Some(goal) = self.goal.clone() else { return };
        if let Some(found) = self.sought.ask(&shared.link, goal.clone(), async move |it| goal.find(it.session)) {
            (self.wanted, self.selected) =
                (Some(found.start), Some(found.clone()).filter(|_| self.goal != Some(Goal::Start)));
        }
        self.sought.error().into_iter().for_each(|error| shared.show_error(error.to_owned()));
        self.goal.take_if(|_| !self.sought.is_pending());
    }

    /// How the debugger's commands name the selection: by its label, as a word, or as the 360's assembler would.
    fn subject(&self, shared: &SharedState) -> Option<Subject> {
        let (selected, kind) = (self.selected.as_ref()?, shared.view.setup.kind);
        let field = self.page.value()?.field_at(selected).filter(|field| field.addresses == *selected);
        let (start, length) = (selected.start, selected.end - selected.start);
        let is_word = kind.word_size() == 1 || (length == kind.word_size() && start % length == 0);
        let name =
            if is_word { word_name(kind, start) } else { format!("X'{start:X}'({},0)", length.min(LONGEST_FIELD)) };
        let unlabelled = Subject { name, level: shared.view.scope.level.min(Level::Processor) };
        Some(field.map_or(unlabelled, |field| field.subject.clone()))
    }

    /// The line under the rows that says what is selected.
    fn selection(&mut self, ui: &mut Ui, shared: &mut SharedState, subject: &Subject, selected: Range<Address>) {
        let asked = subject.clone();
        self.value.ask(&shared.link, (shared.view.revision, subject.clone()), async move |engine| {
            let scope = retrace_debugger::Scope::innermost(asked.level);
            Ok(engine.session.moment().evaluate(&asked.name, scope)?.value)
        });
        if ui.button("Go to the last write").clicked() {
            go_to_last_write(shared, selected.clone());
        }
        let (kind, length) = (shared.view.setup.kind, selected.len());
        let unit =
            format!("{}{}", if kind.word_size() > 1 { "byte" } else { "word" }, if length > 1 { "s" } else { "" });
        let name = self.page.value().and_then(|page| page.field_at(&selected)).map(|field| {
            match selected.start - field.addresses.start {
                0 => format!("{}, ", field.subject.name),
                offset => format!("{}+{offset}, ", field.subject.name),
            }
        });
        let value = self
            .value
            .value()
            .filter(|value| !value.trim().is_empty())
            .map(|value| format!(": {}", value.chars().take(200).map(visible).collect::<String>()));
        let words = format!(
            "{}{length} {unit} at {}{}",
            name.unwrap_or_default(),
            kind.format_address(selected.start),
            value.unwrap_or_default()
        );
        ui.add(Label::new(RichText::new(words).monospace()).truncate());
    }

    /// Chooses how many words go in a row, and keeps the same address at the top if that changes.
    fn fit(&mut self, ui: &Ui, kind: MachineKind) {
        let sample = self.page.value().and_then(|page| page.cells.first());
        let width = sample.map_or(20, |cell| match self.form {
            Form::Characters => cell.characters.chars().count(),
            form => form.text(kind, cell).len() + 2 + cell.characters.chars().count(),
        });
        let fitting = (Rows::columns(ui).saturating_sub(self.rows.gutter + LABELS) / width.max(1)).clamp(1, 32);
        let words = if self.form == Form::Instructions { 1 } else { 1 << fitting.ilog2() };
        let old = std::mem::replace(&mut self.words_in_row, words);
        if old != words {
            self.rows.scroll_to(self.rows.range().start * old as usize / words as usize);
        }
        if let Some(row) = self.wanted.take().map(|address| (address / kind.word_size() / words) as usize) {
            self.rows.scroll_to(row);
            self.rows.put_cursor(row);
        }
    }
}

impl Pane for Storage {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        bar(ui, |ui| self.controls(ui, shared));
        let (setup, palette, subject) = (shared.view.setup, palette(ui), self.subject(shared));
        if let Some((subject, selected)) = subject.as_ref().zip(self.selected.clone()) {
            let panel = Panel::bottom("selection").frame(egui::Frame::new().inner_margin(4)).resizable(false);
            panel.show(ui, |ui| ui.horizontal(|ui| self.selection(ui, shared, subject, selected)));
        }
        self.rows.gutter = setup.kind.format_address(0).len() + 1;
        self.fit(ui, setup.kind);
        let (size, form, extends) = (setup.kind.word_size(), self.form, ui.input(|input| input.modifiers.shift));
        let (stride, mut moved) = (self.words_in_row * size, None);
        self.rows.show(ui, setup.memory.div_ceil(stride) as usize, |row| {
            let (Some(page), start) = (self.page.value(), row.index as Address * stride) else { return };
            let words = Words { kind: setup.kind, addresses: start..start + stride, form, page, palette };
            let pointed = words.show(row, self.selected.as_ref());
            if let Some(selected) = select(row, &words, pointed, self.selected.clone(), extends) {
                moved = (row.keys.sideways != 0).then_some(selected.start / stride);
                self.selected = Some(selected).filter(|selected| selected.end <= setup.memory);
            }
            let Some((subject, selected)) = subject.as_ref().zip(self.selected.clone()) else { return };
            row.menu(|ui| {
                if ui.button("Go to the last write").clicked() {
                    go_to_last_write(shared, selected);
                }
                shared.subject_menu(ui, subject, self.value.value().map_or("", String::as_str));
            });
        });
        moved.into_iter().for_each(|row| self.rows.put_cursor(row as usize));
        let (rows, block) = (self.rows.range(), BLOCK * size);
        let start = (rows.start as Address * stride / block).saturating_sub(1) * block;
        let addresses = start..((rows.end as Address * stride / block + 2) * block).min(setup.memory);
        self.page.ask(&shared.link, (shared.view.revision, addresses.clone()), async move |it| {
            Page::of(it.session, addresses)
        });
    }

    fn take(&mut self, request: &Request, _: &mut SharedState) -> bool {
        let &Request::Storage(address) = request else { return false };
        self.seek(Goal::Address(address));
        true
    }
}

/// What a click or a key on a row selects: one address; with Shift, all up to it; or with a double click or Enter, the
/// field or word that holds it.
fn select(
    row: &Row<'_>,
    words: &Words<'_>,
    pointed: Option<Address>,
    old: Option<Range<Address>>,
    extends: bool,
) -> Option<Range<Address>> {
    let (keys, response, stride) = (row.keys, &row.response, words.addresses.len() as Address);
    let is_inside = |address| old.as_ref().is_some_and(|old| old.contains(&address));
    let address = match &old {
        Some(old) if keys.sideways != 0 && extends => {
            return Some(old.start..old.end.saturating_add_signed(keys.sideways as i32).max(old.start + 1));
        }
        Some(old) if keys.sideways != 0 => old.start.saturating_add_signed(keys.sideways as i32),
        _ if keys.has_moved || keys.is_entered || keys.sideways != 0 || (keys.opens_menu() && old.is_none()) => {
            words.addresses.start + old.as_ref().map_or(0, |old| old.start % stride)
        }
        _ => pointed.filter(|&it| response.clicked() || (response.secondary_clicked() && !is_inside(it)))?,
    };
    let (one, size) = (address..address + 1, words.kind.word_size());
    Some(match old {
        _ if response.double_clicked() || keys.is_entered => {
            let word = address - address % size;
            words.page.field_at(&one).map_or(word..word + size, |field| field.addresses.clone())
        }
        Some(old) if extends && response.clicked() => old.start.min(one.start)..old.end.max(one.end),
        _ => one,
    })
}

fn go_to_last_write(shared: &mut SharedState, addresses: Range<Address>) {
    shared.travel(async move |engine| {
        let moment = engine.session.moment();
        let name = moment.kind().format_address(addresses.start);
        match moment.last_writes_in_units(addresses, 0, 1)?.into_iter().max().flatten() {
            Some(step) => engine.session.goto_async(step).await.map(drop)?,
            None => engine.tell(format!("No instruction has written {name} so far."), false),
        }
        Ok(())
    });
}
