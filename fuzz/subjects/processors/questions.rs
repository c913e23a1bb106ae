//! The debugger's questions, as `docs/protocol.md` has them.

use retrace_core::monitor::QUESTION;
use retrace_core::{Blob, Ending, Exit, Machine, Output, Word};

use super::checker::Checker;
use super::restore;

const FRAMES: Word = 1;
const VARIABLES: Word = 2;
const VALUE: Word = 3;
const ASSIGN: Word = 4;
const STEP_NAMES: Word = 5;
const NAME_TAG: i64 = -4;

/// As many as the debugger allows.
const MOST_INSTRUCTIONS: u64 = 100_000_000;
const VALUES: [&str; 4] = ["7", "", "-99999999999999999999", "'some text'"];

/// Asks each question of a machine that stands at a step. `choice` picks the variable to print and set.
pub fn ask_all(machine: &dyn Machine, scratch: &mut dyn Machine, checker: &mut Checker, choice: u64) {
    let state = machine.save();
    let mut ask = |code, text: &[u8]| {
        restore(scratch, &state, machine.storage().bytes());
        checker.aside(|checker| ask(scratch, checker, code, text))
    };
    ask(FRAMES, b"");
    ask(STEP_NAMES, b"");
    let variables = ask(VARIABLES, b"0\n");
    let names: Vec<_> = variables.split(|&word| word == NAME_TAG).skip(1).collect();
    if let Some(name) = names.get((choice >> 16) as usize % names.len().max(1)) {
        let name: Vec<u8> = name.iter().map_while(|&word| u8::try_from(word).ok()).collect();
        ask(VALUE, &[&name[..], b"\n"].concat());
        ask(ASSIGN, &[&name[..], b"\n", VALUES[(choice >> 32) as usize % VALUES.len()].as_bytes()].concat());
    }
}

fn ask(machine: &mut dyn Machine, checker: &mut Checker, code: Word, text: &[u8]) -> Vec<i64> {
    machine.monitor_mut().expect("a processor is hosted").provide(QUESTION, QUESTION, Blob::new(text));
    machine.storage_mut().set_word(checker.protocol.question, code);
    let doing = format!("at question {code} about {:?}", String::from_utf8_lossy(text));
    let (mut words, mut instructions) = (Vec::new(), 0);
    while instructions < MOST_INSTRUCTIONS {
        let ran = machine.run_observed(MOST_INSTRUCTIONS, checker);
        instructions += ran.steps.max(1);
        for output in machine.take_output() {
            if let Output::Report(report) = output {
                words = report;
            }
        }
        checker.check(machine, &doing);
        match (ran.exit, machine.ending()) {
            (_, Some(Ending::Normal(_))) => return words,
            (_, Some(Ending::Failed(cause))) => panic!("{doing}, the processor fails: {cause}"),
            (Exit::Request(request), _) => panic!("{doing}, the processor asks for {request:?}"),
            _ => {}
        }
    }
    panic!("{doing}, the processor hangs in {}", checker.place());
}
