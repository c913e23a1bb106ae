//! Each instruction in one sentence, and its operands. Most are a family, a mode and a condition, so their names and
//! sentences are put together from those.

use super::disassemble::{accumulator_is_optional, disassemble, names_an_address};
use super::opcodes::{IN_OUT, OPCODES, Operation};
use super::word::{HALF, INDIRECT, accumulator, code, index, right};
use crate::{Address, Meaning, Operand, Word};

/// Indirect words that are followed, for a chain that may have no end.
const LONGEST_CHAIN: usize = 100;

/// `place` gives the place in storage of one of the program's addresses, and `read` the word there.
pub(super) fn meaning(
    word: Word,
    place: impl Fn(Address) -> Address,
    read: impl Fn(Address) -> Word,
) -> Option<Meaning> {
    use Operation::*;
    let (mut pointer, mut address) = (word, 0);
    for _ in 0..LONGEST_CHAIN {
        address = (right(pointer) + if index(pointer) == 0 { 0 } else { right(read(index(pointer))) }) & HALF;
        if pointer & INDIRECT == 0 {
            break;
        }
        pointer = read(place(address));
    }
    let (code, operation) = (code(word), OPCODES[code(word) as usize].0);
    let is_unused = code >= IN_OUT || accumulator(word) == 0 && accumulator_is_optional(operation, code);
    let first = match operation {
        _ if is_unused => None,
        JumpAndRestore | JumpOnFlags | MonitorCall | Unnamed => Some(Operand::Number(accumulator(word).into())),
        _ => Some(Operand::Register(accumulator(word) as usize)),
    };
    let second = match operation {
        PopAndJump => None,
        Scale | Shift | ShiftCombined => Some(Operand::Number(i64::from((address << 14) as i32 >> 14))),
        FindFirstOne | BlockTransfer | AddOneToBoth | JumpAndRestore | JumpOnFlags | Execute | PushAndJump
        | JumpToSubroutine | JumpAndSavePc | JumpAndSaveAc | JumpAndRestoreAc | Jump => {
            Some(Operand::Address(place(address)))
        }
        _ if names_an_address(word) => Some(Operand::Storage(place(address), 1)),
        _ => Some(Operand::Number(address.into())),
    };
    let (name, sentence) = words(operation, word)?;
    Some(Meaning::new(name, sentence, first.into_iter().chain(second).collect()))
}

/// A mode's part of the name, its source, and its destination.
type Mode = (&'static str, &'static str, &'static str);

const MOVING: [Mode; 4] = [
    ("", "the word", "the accumulator"),
    (" immediate", "the address itself", "the accumulator"),
    (" to memory", "the accumulator", "the word"),
    (" to self", "the word", "the word, and in any accumulator but 0"),
];
const COMBINING: [Mode; 4] = [
    ("", "the word", "the accumulator"),
    (" immediate", "the address itself", "the accumulator"),
    (" to memory", "the word", "the word"),
    (" to both", "the word", "both"),
];
const CONDITIONS: [&str; 8] = [
    "",
    "less than",
    "equal to",
    "less than or equal to",
    "",
    "greater than or equal to",
    "not equal to",
    "greater than",
];

/// Each function's name and its result, in which @ is the operand from memory.
#[rustfmt::skip]
const BOOLEAN: [(&str, &str); 16] = [
    ("Set to zeros", "zeros"), ("AND", "the AND of the accumulator and @"),
    ("AND with complement of AC", "the AND of the inverted accumulator and @"), ("Set to memory", "@"),
    ("AND complement of memory", "the AND of the accumulator and the inverse of @"), ("Set to AC", "the accumulator"),
    ("Exclusive OR", "ones where the accumulator and @ differ"), ("Inclusive OR", "the OR of the accumulator and @"),
    ("AND complements of both", "ones where neither the accumulator nor @ has one"), ("Equivalence", "ones where the accumulator and @ agree"),
    ("Set to complement of AC", "the inverted accumulator"), ("Inclusive OR with complement of AC", "the OR of the inverted accumulator and @"),
    ("Set to complement of memory", "the inverse of @"), ("Inclusive OR complement of memory", "the OR of the accumulator and the inverse of @"),
    ("Inclusive OR complements of both", "ones except where both the accumulator and @ have one"), ("Set to ones", "ones"),
];

fn words(operation: Operation, word: Word) -> Option<(String, String)> {
    let code = code(word) as usize;
    let in_mode = |name: &str, result: &str, (suffix, source, destination): Mode| {
        (format!("{name}{suffix}"), format!("Puts {} in {destination}.", result.replace('@', source)))
    };
    let combining = |name: &str, result: &str| in_mode(name, result, COMBINING[code & 3]);
    // The end of a name and of a sentence, for something that is done on a condition.
    let conditional = |verb: &str, subject: &str, other: &str| match code & 7 {
        0 => (format!("do not {verb}"), format!("never {verb}s")),
        4 => (format!("{verb} always"), format!("always {verb}s")),
        it => (
            format!("{verb} if {} {other}", CONDITIONS[it]),
            format!("{verb}s if {subject} is {} {other}", CONDITIONS[it]),
        ),
    };
    Some(match operation {
        Operation::Move => {
            let kinds = [
                ("Move", "@"),
                ("Move swapped", "@, with its halves swapped,"),
                ("Move negative", "minus @"),
                ("Move magnitude", "the magnitude of @"),
            ];
            in_mode(kinds[code >> 2 & 3].0, kinds[code >> 2 & 3].1, MOVING[code & 3])
        }
        Operation::HalfWord => {
            let (from, to) = [("left", "left"), ("right", "left"), ("right", "right"), ("left", "right")]
                [code >> 4 & 2 | code >> 2 & 1];
            let (fill, other) = [
                ("", "is kept"),
                (", zeros", "is cleared"),
                (", ones", "is filled with ones"),
                (", extend", "takes its sign"),
            ][code >> 3 & 3];
            let (suffix, source, destination) = MOVING[code & 3];
            (
                format!("Half word {from} to {to}{fill}{suffix}"),
                format!("Puts the {from} half of {source} in the {to} half of {destination}; the other half {other}."),
            )
        }
        Operation::Boolean => combining(BOOLEAN[code >> 2 & 15].0, BOOLEAN[code >> 2 & 15].1),
        Operation::AddOrSubtract if code & 4 == 0 => combining("Add", "the accumulator plus @"),
        Operation::AddOrSubtract => combining("Subtract", "the accumulator minus @"),
        Operation::Multiply if code & 4 == 0 => combining("Integer multiply", "the accumulator times @"),
        Operation::Multiply => combining("Multiply", "the double-length product of the accumulator and @"),
        Operation::IntegerDivide => {
            combining("Integer divide", "the accumulator divided by @ (the next accumulator is for the remainder)")
        }
        Operation::Divide => combining("Divide", "the accumulator pair divided by @ (its second is for the remainder)"),
        Operation::Floating => {
            let (name, sign) =
                [("add", "plus"), ("subtract", "minus"), ("multiply", "times"), ("divide", "divided by")]
                    [code >> 3 & 3];
            let mode = match code & 7 {
                1 => (" long", "the word", "the accumulator and the next"),
                5 => (" immediate", "the address as a left half", "the accumulator"),
                mode => COMBINING[mode & 3],
            };
            let rounding = if code & 4 == 0 { "" } else { " and round" };
            in_mode(
                &format!("Floating {name}{rounding}"),
                &format!("the accumulator {sign} @, in floating point,"),
                mode,
            )
        }
        Operation::Compare => {
            let (kind, other) = if code & 0o10 == 0 { ("immediate", "E") } else { ("with memory", "memory") };
            let operand = if code & 0o10 == 0 { "the address itself" } else { "the word" };
            (
                format!("Compare AC {kind}, {}", conditional("skip", "", other).0),
                format!("Changes nothing, and {}.", conditional("skip", "the accumulator", operand).1),
            )
        }
        Operation::Jump | Operation::Skip => {
            let (verb, short, subject) = if operation == Operation::Jump {
                ("jump", "AC", "the accumulator")
            } else {
                ("skip", "memory", "the word")
            };
            let (name, action) =
                [("Test", "Looks at"), ("Add one to", "Adds 1 to"), ("Subtract one from", "Takes 1 from")]
                    [(code - 0o320) >> 4];
            let (ending, test) = conditional(verb, "it", "zero");
            let copy = if operation == Operation::Skip && accumulator(word) != 0 {
                ", copies it to the accumulator"
            } else {
                ""
            };
            (format!("{name} {short}, {ending}"), format!("{action} {subject}{copy}, and {test}."))
        }
        Operation::Test => {
            let (side, mask) = [
                ("right", "the address picks in its right half"),
                ("left", "the address picks in its left half"),
                ("direct", "the word picks"),
                ("swapped", "the swapped word picks"),
            ][code >> 2 & 2 | code & 1];
            let (change, action) =
                [("no modification", "Looks at"), ("zeros", "Clears"), ("complement", "Inverts"), ("ones", "Sets")]
                    [code >> 4 & 3];
            let (skip, test) = [
                ("but do not skip", ""),
                ("and skip if all masked bits equal zero", ", and skips if they were all off"),
                ("but always skip", ", and skips"),
                ("and skip if not all masked bits equal zero", ", and skips if any was on"),
            ][code >> 1 & 3];
            (format!("Test {side}, {change}, {skip}"), format!("{action} the accumulator's bits that {mask}{test}."))
        }
        Operation::MonitorCall => {
            let text = disassemble(word).text;
            let name = text.split(' ').next().unwrap_or_default();
            (format!("Monitor call {name}"), format!("Traps to the monitor, to ask for its service {name}."))
        }
        _ => single(word).map(|(name, sentence)| (name.to_owned(), sentence.to_owned()))?,
    })
}

#[rustfmt::skip]
fn single(word: Word) -> Option<(&'static str, &'static str)> {
    Some(match (code(word), accumulator(word)) {
        (0o001..=0o037, _) => ("Unimplemented user operation", "Stores itself in word 40 and runs the instruction in word 41, so that the program can give it a meaning."),
        (0o104, _) => ("Jump to system", "Asks the monitor for the service that has this number."),
        (0o105, _) => ("Adjust stack pointer", "Adds the number to both halves of the stack pointer."),
        (0o114, _) => ("Double add", "Adds two words to the accumulator pair."),
        (0o115, _) => ("Double subtract", "Takes two words from the accumulator pair."),
        (0o116, _) => ("Double multiply", "Multiplies the accumulator pair by two words, into four accumulators."),
        (0o117, _) => ("Double divide", "Divides four accumulators by two words, leaving a quotient and a remainder of two each."),
        (0o120, _) => ("Double move", "Copies two words into the accumulator pair."),
        (0o121, _) => ("Double move negative", "Puts minus the number in two words in the accumulator pair."),
        (0o122, _) => ("Fix", "Puts the whole part of a floating-point number in the accumulator."),
        (0o124, _) => ("Double move to memory", "Copies the accumulator pair into two words."),
        (0o125, _) => ("Double move negative to memory", "Puts minus the accumulator pair in two words."),
        (0o126, _) => ("Fix and round", "Puts the integer nearest to a floating-point number in the accumulator."),
        (0o127, _) => ("Float and round", "Puts an integer in the accumulator as a floating-point number."),
        (0o130, _) => ("Unnormalized floating add", "Puts the sum of the accumulator and the word in the next accumulator, without normalizing it."),
        (0o131, _) => ("Double floating negate", "Negates the long floating-point number whose halves are the accumulator and the word."),
        (0o132, _) => ("Floating scale", "Multiplies the floating-point number in the accumulator by a power of 2."),
        (0o133, 0) => ("Increment byte pointer", "Moves the byte pointer on to the next byte."),
        (0o133, _) => ("Adjust byte pointer", "Replaces the count in the accumulator by the byte pointer, moved that many bytes."),
        (0o134, _) => ("Increment pointer and load byte", "Moves the byte pointer on, and copies that byte into the accumulator."),
        (0o135, _) => ("Load byte", "Copies the byte that the pointer names into the accumulator."),
        (0o136, _) => ("Increment pointer and deposit byte", "Moves the byte pointer on, and copies the accumulator's low bits into that byte."),
        (0o137, _) => ("Deposit byte", "Copies the accumulator's low bits into the byte that the pointer names."),
        (0o240, _) => ("Arithmetic shift", "Multiplies the accumulator by a power of 2, keeping its sign."),
        (0o241, _) => ("Rotate", "Turns the accumulator's bits to the left, or to the right for a negative count."),
        (0o242, _) => ("Logical shift", "Shifts the accumulator to the left, or to the right for a negative count, with zeros coming in."),
        (0o243, _) => ("Jump if find first one", "Counts the accumulator's leading zeros into the next, and jumps unless it is zero."),
        (0o244, _) => ("Arithmetic shift combined", "Multiplies the accumulator pair by a power of 2, keeping its sign."),
        (0o245, _) => ("Rotate combined", "Turns the 72 bits of the accumulator pair to the left, or to the right for a negative count."),
        (0o246, _) => ("Logical shift combined", "Shifts the accumulator pair to the left, or to the right for a negative count, with zeros coming in."),
        (0o250, _) => ("Exchange", "Swaps the accumulator and the word."),
        (0o251, _) => ("Block transfer", "Copies words from the address in the accumulator's left half to that in its right, until the given address is filled."),
        (0o252, _) => ("Add one to both halves of AC and jump if positive", "Adds 1 to each half of the accumulator, and jumps unless it is then negative."),
        (0o253, _) => ("Add one to both halves of AC and jump if negative", "Adds 1 to each half of the accumulator, and jumps if it is still negative."),
        (0o254, 0) => ("Jump and restore", "Goes to the address."),
        (0o254, 4) => ("Halt", "Stops the machine, which goes to the address when it is continued."),
        (0o254, _) => ("Jump and restore", "Goes to the address, and as its first operand says, dismisses an interrupt, restores the flags or enters user mode."),
        (0o255, 0) => ("Jump on flag and clear", "Tests no flag, and so does nothing."),
        (0o255, _) => ("Jump on flag and clear", "Jumps if any of the overflow and carry flags that it picks is on, and turns them off."),
        (0o256, _) => ("Execute", "Runs the one instruction at the address, as if it stood here."),
        (0o260, _) => ("Push down and jump", "Calls the subroutine at the address, pushing the return address on the accumulator's stack."),
        (0o261, _) => ("Push down", "Pushes the word on the accumulator's stack."),
        (0o262, _) => ("Pop up", "Pops the top of the accumulator's stack into the word."),
        (0o263, _) => ("Pop up and jump", "Returns from a subroutine, to the address that it pops from the accumulator's stack."),
        (0o264, _) => ("Jump to subroutine", "Stores the flags and the return address at the address, and goes to the word after it."),
        (0o265, _) => ("Jump and save PC", "Puts the flags and the return address in the accumulator, and jumps."),
        (0o266, _) => ("Jump and save AC", "Stores the accumulator at the address, puts that and the return address in it, and goes to the word after."),
        (0o267, _) => ("Jump and restore AC", "Reloads the accumulator from the word that its left half names, and jumps."),
        (IN_OUT.., function) => [
            ("Block in", "Moves the pointer on, reads a word from the device to where it points, and skips unless the block is full."),
            ("Data in", "Reads a word from the device."),
            ("Block out", "Moves the pointer on, sends the word there to the device, and skips unless the block is done."),
            ("Data out", "Sends the word to the device."),
            ("Conditions out", "Sets the device's control bits from the address itself."),
            ("Conditions in", "Copies the device's status bits into the word."),
            ("Conditions in and skip if zero", "Skips if the device's status bits that the mask picks are all off."),
            ("Conditions in and skip if one", "Skips if any of the device's status bits that the mask picks is on."),
        ][function as usize & 7],
        _ => return None,
    })
}

#[test]
fn every_instruction_has_a_meaning() {
    for (mnemonic, word) in super::mnemonics() {
        assert!(meaning(word, |address| address, |_| 0).is_some(), "{mnemonic}");
    }
}
