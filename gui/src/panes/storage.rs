//! Storage as numbers, characters or instructions, coloured by how lately each word was written.

use std::ops::Range;

use egui::Ui;
use retrace_debugger::model::{Address, MachineKind, Step, Word};
use retrace_debugger::{Level, Result, Session};

use super::Pane;
use super::disassembly::Listed;
use crate::shared::{Request, SharedState, Subject};
use crate::theme::{Palette, palette};
use crate::widgets::{Line, Row, Rows, bar, entered, field, grouped};
use crate::worker::Query;

/// A word that was written longer ago than this is not coloured.
const MEMORY: Step = 1 << 20;
/// Words are fetched in blocks of this many, so that scrolling seldom finds one missing.
const BLOCK: Address = 128;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Form {
    #[default]
    Native,
    /// Octal on a hexadecimal machine, and the other way about.
    OtherRadix,
    Characters,
    Instructions,
}

struct Cell {
    word: Word,
    characters: String,
    written: Option<Step>,
}

struct Page {
    step: Step,
    start: Address,
    cells: Vec<Cell>,
    instructions: Vec<Listed>,
}

#[derive(Default)]
pub struct Storage {
    rows: Rows,
    form: Form,
    words_in_row: Address,
    typed: String,
    sought: Query<(String, u64), Address>,
    /// Counts the times that an address was typed, until it has been found.
    seeking: Option<u64>,
    selected: Option<Address>,
    wants_selected: bool,
    page: Query<(u64, Range<Address>), Page>,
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

impl Form {
    fn text(self, kind: MachineKind, cell: &Cell) -> String {
        match (self, kind.radix()) {
            (Self::Characters, _) => cell.characters.clone(),
            (Self::OtherRadix, 8) => format!("{:09X}", cell.word),
            (Self::OtherRadix, _) => format!("{:011o}", cell.word),
            _ => kind.format_word(cell.word),
        }
    }
}

impl Storage {
    fn controls(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        if entered(&field(ui, &mut self.typed, "Address or name", 124.0)) {
            self.sought.forget();
            self.seeking = Some(shared.view.revision);
        }
        let radixes = if shared.view.setup.kind.radix() == 8 { ["Octal", "Hex"] } else { ["Hex", "Octal"] };
        let forms = [Form::Native, Form::OtherRadix, Form::Characters, Form::Instructions];
        for (form, title) in forms.into_iter().zip(radixes.into_iter().chain(["Text", "Code"])) {
            ui.selectable_value(&mut self.form, form, title);
        }
        if let Some(address) = self.selected {
            let name = shared.view.setup.kind.format_address(address);
            if ui.button(format!("Go to the last write of {name}")).clicked() {
                go_to_last_write(shared, address);
            }
        }
        if let Some(revision) = self.seeking {
            let (text, scope) = (self.typed.clone(), shared.view.scope);
            self.sought
                .ask(&shared.link, (text.clone(), revision), async move |it| it.session.moment().address(&text, scope));
            if let Some(&address) = self.sought.value() {
                self.take(&Request::Storage(address), shared);
            }
            self.sought.error().into_iter().for_each(|error| shared.show_error(error.to_owned()));
            self.seeking.take_if(|_| !self.sought.is_pending());
        }
    }

    /// Chooses how many words go in a row, and keeps the same address at the top if that changes.
    fn fit(&mut self, ui: &Ui, shared: &SharedState) {
        let kind = shared.view.setup.kind;
        let sample = self.page.value().and_then(|page| page.cells.first());
        let width = sample.map_or(20, |cell| match self.form {
            Form::Characters => cell.characters.chars().count(),
            form => form.text(kind, cell).len() + 1 + cell.characters.chars().count(),
        });
        let fitting = (Rows::columns(ui).saturating_sub(self.rows.gutter + 1) / width.max(1)).clamp(1, 32);
        let words = if self.form == Form::Instructions { 1 } else { 1 << fitting.ilog2() };
        let old = std::mem::replace(&mut self.words_in_row, words);
        if old != words {
            self.rows.scroll_to(self.rows.range().start * old as usize / words as usize);
        }
        if old == 0 && !self.wants_selected {
            self.rows.scroll_to((shared.view.pc / kind.word_size() / words) as usize);
        }
        if let Some(address) = self.selected.filter(|_| std::mem::take(&mut self.wants_selected)) {
            self.rows.scroll_to(((address / kind.word_size() / words) as usize).saturating_sub(1));
        }
    }
}

impl Pane for Storage {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        bar(ui, |ui| self.controls(ui, shared));
        let (setup, palette) = (shared.view.setup, palette(ui));
        self.rows.gutter = setup.kind.format_address(0).len() + 1;
        self.fit(ui, shared);
        let (size, form) = (setup.kind.word_size(), self.form);
        let stride = self.words_in_row * size;
        self.rows.show(ui, setup.memory.div_ceil(stride) as usize, |row| {
            let start = row.index as Address * stride;
            let words = Words { kind: setup.kind, addresses: start..start + stride, form, palette };
            self.page.value().into_iter().for_each(|page| words.show(row, shared, page, &mut self.selected));
        });
        let (rows, block) = (self.rows.range(), BLOCK * size);
        let start = (rows.start as Address * stride / block).saturating_sub(1) * block;
        let addresses = start..((rows.end as Address * stride / block + 2) * block).min(setup.memory);
        self.page.ask(&shared.link, (shared.view.revision, addresses.clone()), async move |engine| {
            page(engine.session, addresses.clone())
        });
    }

    fn take(&mut self, request: &Request, shared: &mut SharedState) -> bool {
        let &Request::Storage(address) = request else { return false };
        (self.selected, self.wants_selected) = (Some(address - address % shared.view.setup.kind.word_size()), true);
        true
    }
}

/// The words of one row.
struct Words {
    kind: MachineKind,
    addresses: Range<Address>,
    form: Form,
    palette: &'static Palette,
}

impl Words {
    fn show(&self, row: &mut Row<'_>, shared: &mut SharedState, page: &Page, selected: &mut Option<Address>) {
        let Self { kind, form, palette, .. } = *self;
        let cell = |address: Address| page.cells.get((address.checked_sub(page.start)? / kind.word_size()) as usize);
        let cells = || self.addresses.clone().step_by(kind.word_size() as usize).filter_map(|it| Some((it, cell(it)?)));
        let (mut line, mut pointed) = (Line::default(), None);
        for (address, cell) in cells() {
            let start = line.columns();
            line.add(&form.text(kind, cell), if cell.word == 0 { palette.faint } else { palette.text });
            let columns = start..line.columns();
            if let Some(written) = cell.written {
                let age = (page.step - written) as f32;
                let heat = 1.0 - age.log2() / (MEMORY as f32).log2();
                row.fill(columns.clone(), palette.changed.gamma_multiply(0.08 + 0.5 * heat * heat));
            }
            if *selected == Some(address) {
                row.body.rect_stroke(row.cells(columns.clone()), 2, (1.0, palette.accent), egui::StrokeKind::Middle);
            }
            pointed = pointed.or(row.pointed_column().filter(|it| columns.contains(it)).map(|_| (address, cell)));
            line.add(if form == Form::Characters { "" } else { " " }, palette.text);
        }
        if form == Form::Instructions {
            for listed in page.instructions.iter().filter(|listed| self.addresses.contains(&listed.address)) {
                let column = line.columns() + if listed.address == self.addresses.start { 1 } else { 3 };
                listed.add_to(line.pad(column), palette);
            }
        } else if form != Form::Characters {
            // Bytes run on from word to word.
            let characters: Vec<_> = cells().map(|(_, cell)| cell.characters.as_str()).collect();
            line.pad(0).add(&characters.join(if kind.word_size() > 1 { "" } else { "│" }), palette.string);
        }
        row.text_with(Line::of(&kind.format_address(self.addresses.start), palette.faint), line, "storage");
        if let Some((address, cell)) = pointed {
            if row.response.clicked() || row.response.secondary_clicked() {
                *selected = Some(address);
            }
            let written = cell.written.map(|step| format!("\nwritten at step {}", grouped(step))).unwrap_or_default();
            let words = format!("{} holds {}{written}", kind.format_address(address), kind.integer(cell.word));
            row.response.clone().on_hover_text_at_pointer(words);
        }
        if let Some((address, cell)) = cells().find(|(address, _)| *selected == Some(*address)) {
            row.response.context_menu(|ui| {
                if ui.button("Go to the last write").clicked() {
                    go_to_last_write(shared, address);
                }
                let subject =
                    Subject { name: word_name(kind, address), level: shared.view.scope.level.min(Level::Processor) };
                shared.subject_menu(ui, &subject, &literal(kind, cell.word));
            });
        }
    }
}

fn go_to_last_write(shared: &mut SharedState, address: Address) {
    shared.travel(async move |engine| {
        let moment = engine.session.moment();
        let (kind, written) = (moment.kind(), moment.last_writes(address..address + 1, 0)?.pop().flatten());
        match written {
            Some(step) => engine.session.goto_async(step).await.map(drop)?,
            None => engine.tell(format!("No instruction has written {} so far.", kind.format_address(address)), false),
        }
        Ok(())
    });
}

fn page(session: &mut Session, addresses: Range<Address>) -> Result<Page> {
    let moment = session.moment();
    let written = moment.last_writes(addresses.clone(), moment.step().saturating_sub(MEMORY))?;
    let machine = moment.machine();
    let cell = |(address, written)| {
        machine.storage().word(address).map(|word| Cell { word, characters: machine.characters(word), written })
    };
    let cells = addresses.clone().step_by(moment.kind().word_size() as usize).zip(written).map_while(cell).collect();
    let instructions = Listed::within(moment, addresses.clone(), machine.pc());
    Ok(Page { step: moment.step(), start: addresses.start, cells, instructions })
}
