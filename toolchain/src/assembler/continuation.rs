//! The lines that only go on with a statement.

use retrace_core::MachineKind;

use super::{i7094, s360};

/// Each line of a source that goes on with a statement, and the line on which that statement begins.
#[doc(hidden)]
pub fn continuations(kind: MachineKind, text: &str) -> Vec<(u32, u32)> {
    match kind {
        MachineKind::I7094 => i7094::continuations(text),
        MachineKind::S360 => s360::continuations(text),
        MachineKind::Pdp10 => within_brackets(text),
    }
}

/// MACRO-10 has no mark of continuation: a statement goes on until its angle brackets are closed.
fn within_brackets(text: &str) -> Vec<(u32, u32)> {
    let (mut continuations, mut open) = (Vec::new(), Vec::new());
    let mut covered = 0;
    for (number, line) in (1..).zip(text.lines()) {
        for character in line.chars().take_while(|&character| character != ';') {
            match character {
                '<' => open.push(number),
                '>' => {
                    if let Some(first) = open.pop().filter(|&first| first < number) {
                        continuations.extend((covered.max(first) + 1..=number).map(|line| (line, first)));
                        covered = number;
                    }
                }
                _ => {}
            }
        }
    }
    continuations
}
