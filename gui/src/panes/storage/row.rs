//! One row of storage. Each address has its own columns: a byte's on the 360, and a word's on the other machines.

use std::ops::Range;

use egui::{Stroke, StrokeKind};
use retrace_debugger::model::{Address, MachineKind};

use super::page::{Cell, MEMORY, Page};
use crate::theme::Palette;
use crate::widgets::{Line, Row, grouped};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Form {
    #[default]
    Native,
    /// Octal on a hexadecimal machine, and the other way about.
    OtherRadix,
    Characters,
    Instructions,
}

impl Form {
    /// A word's text, which falls into equal parts for its addresses.
    pub fn text(self, kind: MachineKind, cell: &Cell) -> String {
        match (self, kind.radix()) {
            (Self::Characters, _) => cell.characters.clone(),
            (Self::OtherRadix, 8) => format!("{:09X}", cell.word),
            (Self::OtherRadix, _) => (cell.word as u32).to_be_bytes().map(|byte| format!("{byte:03o}")).concat(),
            _ => kind.format_word(cell.word),
        }
    }
}

pub struct Words<'a> {
    pub kind: MachineKind,
    pub addresses: Range<Address>,
    pub form: Form,
    pub page: &'a Page,
    pub palette: &'static Palette,
}

/// The columns in which an address is shown. It is shown twice if its characters stand beside its number.
type Places = Vec<(Address, Range<usize>)>;

impl Words<'_> {
    /// Paints the row, and gives the address under the pointer.
    pub fn show(&self, row: &mut Row<'_>, selected: Option<&Range<Address>>) -> Option<Address> {
        let Self { kind, page, palette, .. } = *self;
        let (mut line, places) = self.lay_out();
        for (address, columns) in &places {
            let (rect, one) = (row.cells(columns.clone()), *address..address + 1);
            if let Some(written) = page.written(*address) {
                let heat = 1.0 - ((page.step - written) as f32).log2() / (MEMORY as f32).log2();
                row.body.rect_filled(rect, 0, palette.changed.gamma_multiply(0.05 + 0.3 * heat.powi(6)));
            }
            if page.operands.iter().any(|operand| operand.contains(address)) {
                row.body.rect_filled(rect, 0, palette.now.gamma_multiply(0.25));
            }
            if selected.is_some_and(|selected| selected.contains(address)) {
                row.body.rect(
                    rect,
                    0,
                    palette.accent.gamma_multiply(0.3),
                    Stroke::new(0.5, palette.accent),
                    StrokeKind::Inside,
                );
            }
            // A field is underlined, with a tick at its start.
            if let Some(field) = page.field_at(&one) {
                let stroke = Stroke::new(1.0, palette.accent.gamma_multiply(0.7));
                let gap = if field.addresses.end == one.end { 2.0 } else { 0.0 };
                row.body.hline(rect.left()..=rect.right() - gap, rect.bottom() - 1.0, stroke);
                if field.addresses.start == *address {
                    row.body.vline(rect.left(), rect.bottom() - 7.0..=rect.bottom() - 1.0, stroke);
                }
            }
        }
        for field in page.fields.iter().filter(|field| self.addresses.contains(&field.addresses.start)) {
            line.pad(0).add(&field.subject.name, palette.accent);
        }
        row.text_with(Line::of(&kind.format_address(self.addresses.start), palette.faint), line, "storage");
        let column = row.pointed_column()?;
        let &(address, _) = places.iter().find(|(_, columns)| columns.contains(&column))?;
        row.response.clone().on_hover_text_at_pointer(self.describe(address)?);
        Some(address)
    }

    fn lay_out(&self) -> (Line, Places) {
        let Self { kind, form, page, palette, .. } = *self;
        let (size, mut line, mut places) = (kind.word_size(), Line::default(), Places::new());
        let words = || self.addresses.clone().step_by(size as usize).filter_map(|it| Some((it, page.cell(it)?)));
        let mut add = |line: &mut Line, address: Address, text: &str, colour| {
            let (start, width) = (line.columns(), text.chars().count() / size as usize);
            places.extend(
                (0..size)
                    .map(|part| (address + part, start + part as usize * width..start + (part as usize + 1) * width)),
            );
            line.add(text, colour);
        };
        for (address, cell) in words() {
            add(&mut line, address, &form.text(kind, cell), if cell.word == 0 { palette.faint } else { palette.text });
            line.add(if form == Form::Characters { "" } else { " " }, palette.text);
        }
        if form == Form::Instructions {
            for listed in page.instructions.iter().filter(|listed| self.addresses.contains(&listed.address)) {
                let column = line.columns() + if listed.address == self.addresses.start { 1 } else { 3 };
                listed.add_to(line.pad(column), palette);
            }
        } else if form != Form::Characters {
            for (address, cell) in words() {
                // Bytes run on from word to word.
                let between = if address == self.addresses.start {
                    " "
                } else if size > 1 {
                    ""
                } else {
                    "│"
                };
                add(line.add(between, palette.faint), address, &cell.characters, palette.string);
            }
        }
        line.pad(0);
        (line, places)
    }

    fn describe(&self, address: Address) -> Option<String> {
        let (kind, cell) = (self.kind, self.page.cell(address)?);
        let name = self.page.field_at(&(address..address + 1)).map(|field| match address - field.addresses.start {
            0 => format!(", {}", field.subject.name),
            offset => format!(", {}+{offset}", field.subject.name),
        });
        let written =
            self.page.written(address).map(|step| format!("\nwritten at step {}", grouped(step))).unwrap_or_default();
        Some(format!(
            "{}{}\nits word holds {}{written}",
            kind.format_address(address),
            name.unwrap_or_default(),
            kind.integer(cell.word)
        ))
    }
}
