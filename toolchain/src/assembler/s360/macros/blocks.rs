//! z390's blocks of conditional assembly, which become AIF and AGO.

use crate::assembler::s360::card::Card;

/// Blocks that AEXIT can leave at once.
const NEAREST: usize = 100;

/// A block that is open.
struct Block {
    /// The operation that opened it, in upper case.
    kind: String,
    /// What its sequence symbols start with.
    name: String,
    /// Where its latest test goes if it fails; for AUNTIL, the test itself.
    pending: Option<String>,
}

/// Rewrites the blocks that AIF with no target, AWHILE and AUNTIL open. A statement that belongs to no block is left
/// as it is, to be reported if it is reached.
pub(super) fn lower(cards: Vec<Card<'_>>) -> Vec<Card<'_>> {
    if !cards.iter().any(|card| card.is("AEND")) {
        return cards;
    }
    let (mut lowered, mut open) = (Vec::new(), Vec::<Block>::new());
    for (place, card) in cards.into_iter().enumerate() {
        let (kind, test, name) = (card.operation().to_ascii_uppercase(), card.operands(), format!(".$$BLOCK{place}"));
        let mut new: Vec<(String, &str, String)> = Vec::new();
        let label = |name: String| (name, "ANOP", String::new());
        let unless = |test: &str, target: &str| (String::new(), "AIF", format!("(NOT {test}){target}"));
        let go = |target: String| (String::new(), "AGO", target);
        match (kind.as_str(), open.last_mut()) {
            ("AIF", _) if test.ends_with(')') => {
                new.push(unless(test, &name));
                open.push(Block { kind, pending: Some(name.clone()), name });
            }
            ("AWHILE" | "AUNTIL", _) => {
                new.push(label(format!("{name}TOP")));
                new.extend((kind == "AWHILE").then(|| unless(test, &format!("{name}END"))));
                open.push(Block { pending: (kind == "AUNTIL").then(|| test.to_owned()), kind, name });
            }
            ("AELSE" | "AELSEIF", Some(block)) if block.kind == "AIF" && block.pending.is_some() => {
                new.push(go(format!("{}END", block.name)));
                new.extend(block.pending.take().map(label));
                if kind == "AELSEIF" {
                    new.push(unless(test, &name));
                    block.pending = Some(name);
                }
            }
            ("AEXIT", _) => {
                let block = open.iter().rev().take(NEAREST).find(|block| block.kind.eq_ignore_ascii_case(test));
                new.extend(block.map(|block| go(format!("{}END", block.name))));
            }
            ("AEND", Some(Block { kind, name, pending })) => {
                let pending = pending.take();
                new.extend(match kind.as_str() {
                    "AIF" => pending.map(label),
                    "AWHILE" => Some(go(format!("{name}TOP"))),
                    _ => pending.map(|test| unless(&test, &format!("{name}TOP"))),
                });
                new.push(label(format!("{name}END")));
                open.pop();
            }
            _ => {}
        }
        if new.is_empty() {
            lowered.push(card);
            continue;
        }
        let own_label = (!card.label().is_empty()).then(|| label(card.label().to_owned()));
        let generated = |(label, operation, operands): (String, &str, String)| {
            Card::generated(card.line, &label, operation, &operands)
        };
        lowered.extend(own_label.into_iter().chain(new).map(generated));
    }
    lowered
}
