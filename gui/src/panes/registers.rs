//! The registers, with their fields.

use egui::Ui;
use retrace_debugger::model::{MachineKind, Register};
use retrace_debugger::{Level, Moment, Result, Session};

use super::Pane;
use crate::shared::{SharedState, Subject};
use crate::widgets::{Node, Tree};
use crate::worker::Query;

#[derive(Default)]
pub struct Registers {
    tree: Tree,
    nodes: Query<u64, Vec<Node>>,
}

impl Pane for Registers {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        if let Some(nodes) = self.nodes.ask(&shared.link, shared.view.revision, async |engine| nodes(engine.session)) {
            self.tree.show(ui, shared, nodes, "");
        }
    }
}

/// A value in the machine's radix, with the digits that its width calls for.
pub fn digits(kind: MachineKind, value: u64, bits: u32) -> String {
    let width = bits.div_ceil(kind.radix().ilog2()) as usize;
    if kind.radix() == 8 { format!("{value:0width$o}") } else { format!("{value:0width$X}") }
}

fn values(moment: &mut Moment) -> Result<Vec<u64>> {
    Ok((0..moment.machine().registers().len()).map(|index| moment.machine().register(index)).collect())
}

fn nodes(session: &mut Session) -> Result<Vec<Node>> {
    // A language's step changes nearly every register, and means nothing by any of them.
    let (now, level) = (values(session.moment())?, session.level());
    let before = if level == Level::Language { None } else { session.before_last_step(level, values)? };
    let (kind, registers) = (session.moment().kind(), session.moment().machine().usable_registers());
    let numbers: Vec<_> = (0..registers.len()).map(|index| session.moment().accumulator_number(index)).collect();
    let node = |(index, register): (usize, &Register)| {
        // The program counter changes at every step, and the status word with it. The pane would always scroll to them.
        let before = before.as_ref().filter(|_| !matches!(register.name, "pc" | "psw"));
        let part = |name: &str, shift: u32, bits: u32| {
            let show = |value: u64| digits(kind, (value >> shift) & !u64::MAX.unbounded_shl(bits), bits);
            let (value, old) = (show(now[index]), before.map(|before| show(before[index])));
            // Without its leading zeros, an old value has room beside the new one.
            let short = |old: String| Some(format!("{:0>1}", old.trim_start_matches('0')));
            Node { name: name.to_owned(), old: old.filter(|old| *old != value).map(short), value, ..Node::default() }
        };
        let whole = part(register.name, 0, register.bits);
        let is_number = register.bits == kind.word_bits() && whole.old.is_none();
        let decimal = is_number.then(|| kind.integer(now[index]).to_string());
        let number = numbers[index].as_ref().map(|number| format!("(AC {number})"));
        Node {
            note: number.into_iter().chain(decimal).collect::<Vec<_>>().join(" "),
            children: register.fields.iter().map(|field| part(field.name, field.shift, field.bits)).collect(),
            subject: Some(Subject { name: format!("${}", register.name), level: level.min(Level::Processor) }),
            typed: Some(super::storage::literal(kind, now[index])),
            ..whole
        }
    };
    Ok(registers.iter().enumerate().map(node).collect())
}
