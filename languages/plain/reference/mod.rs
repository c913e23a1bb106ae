//! The assemblers and BCPL, for an editor. An instruction is described by its machine, as `explain` describes it.

use retrace_core::s360::opcodes::{EXTENDED_MNEMONICS, OPCODES, RecordOperation, code};
use retrace_core::{MachineKind, Mode, Setup, Word, i7094, pdp10};

use crate::reference::{CardLayout, Occurrence, Reference, look_up};

pub(crate) static BAL: Reference = Reference {
    page: "languages/assembler360.md",
    describe: |at| operation(at).and_then(|word| look_up(include_str!("bal.txt"), &word).or_else(|| s360(&word))),
    defines: |at| at.before.is_empty(),
    card: Some(CardLayout { fields: &[(1, "name"), (10, "op"), (16, "operands"), (35, "remarks")], last_column: 71 }),
};

pub(crate) static MAP: Reference = Reference {
    page: "languages/map.md",
    describe: |at| {
        let word = operation(at).or_else(|| (at.previous() == "CALL").then(|| at.word.to_ascii_uppercase()))?;
        look_up(include_str!("map.txt"), &word).or_else(|| {
            let (_, encoding) = i7094::opcodes::mnemonics().into_iter().find(|(name, _)| *name == word)?;
            instruction(MachineKind::I7094, &word, &[encoding.word])
        })
    },
    defines: |at| at.before.is_empty(),
    card: Some(CardLayout { fields: &[(1, "name"), (8, "op"), (16, "operands"), (32, "remarks")], last_column: 72 }),
};

pub(crate) static MACRO_10: Reference = Reference {
    page: "languages/macro10.md",
    describe: |at| {
        let is_operator = at.before.rsplit([':', '[', '<']).next().is_some_and(|rest| rest.trim().is_empty());
        let word = (is_operator && !at.after.starts_with([':', '='])).then(|| at.word.to_ascii_uppercase())?;
        look_up(include_str!("macro10.txt"), &word).or_else(|| {
            let (_, bits) = pdp10::mnemonics().find(|(name, _)| *name == word)?;
            instruction(MachineKind::Pdp10, &word, &[bits])
        })
    },
    defines: |at| at.after.trim_start().starts_with([':', '=']) || ["DEFINE", "OPDEF"].contains(&&*at.previous()),
    card: None,
};

pub(crate) static BCPL: Reference = Reference {
    page: "languages/bcpl.md",
    describe: |at| look_up(include_str!("bcpl.txt"), at.word).filter(|_| at.before.matches('"').count() % 2 == 0),
    defines: defines_in_bcpl,
    card: None,
};

/// The word in capitals, if it is a card's second field.
fn operation(at: Occurrence<'_>) -> Option<String> {
    let (label, gap) = at.before.split_at(at.before.find(char::is_whitespace)?);
    (gap.trim().is_empty() && !label.starts_with("//")).then(|| at.word.to_ascii_uppercase())
}

fn s360(mnemonic: &str) -> Option<(String, String)> {
    let describe = |code: u8, second: u8| instruction(MachineKind::S360, mnemonic, &[code.into(), second.into()]);
    if let Some(operation) = RecordOperation::ALL.iter().find(|operation| operation.mnemonic == mnemonic) {
        return describe(code::XIO, operation.code << 4);
    }
    if let Some(opcode) = OPCODES.iter().find(|opcode| opcode.mnemonic == mnemonic) {
        return describe(opcode.code, 0);
    }
    let stems = [Some(mnemonic), mnemonic.strip_suffix('R')];
    let mask = EXTENDED_MNEMONICS.iter().find(|extended| stems.contains(&Some(extended.mnemonic)))?.mask;
    let codes: Vec<_> = (0..4).filter(|code| mask & 8 >> code != 0).map(|code| code.to_string()).collect();
    let sentence = match codes.len() {
        0 => "Never branches.".to_owned(),
        4 => "Goes to the operand.".to_owned(),
        _ => format!("Goes to the operand if the condition code is {}.", codes.join(" or ")),
    };
    Some((format!("{mnemonic}: Branch on condition, with mask {mask}"), sentence))
}

/// What a small machine says of an instruction that is put in its storage.
fn instruction(kind: MachineKind, mnemonic: &str, cells: &[Word]) -> Option<(String, String)> {
    const PLACE: u32 = 512;
    let mut machine = Setup { memory: 32 << 10, ..Setup::new(kind, Mode::Bare) }.build().ok()?;
    machine.storage_mut().load(PLACE, cells)?;
    let meaning = machine.meaning(PLACE)?;
    Some((format!("{mnemonic}: {}", meaning.name), meaning.sentence))
}

/// A name on the left of a LET, AND or FOR; a label; or an entry of a MANIFEST, STATIC or GLOBAL list.
fn defines_in_bcpl(at: Occurrence<'_>) -> bool {
    let command = at.before.rsplit([';', '{']).next().unwrap_or_default().replace("$(", "").to_ascii_uppercase();
    let after = at.after.trim_start();
    match command.split_whitespace().collect::<Vec<_>>()[..] {
        [] => after.starts_with(['=', ':']) && !after.starts_with(":="),
        [.., "FOR"] => true,
        ["LET" | "AND", ..] => !command.contains(['=', ')']),
        _ => false,
    }
}
