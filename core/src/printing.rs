//! Running on past printed text, for a caller that need not be stopped at each character.

use crate::{Exit, Machine, Output, Run};

/// Text is handed over when there is this much of it.
const MOST_TEXT: usize = 1 << 15;

/// Runs a machine for up to `limit` steps, and returns all its output. Within the first `unbroken` steps, text that a
/// monitor prints does not stop it. `printed` is shown each text, with the steps that had been done when it appeared.
pub fn run_printing(
    machine: &mut dyn Machine,
    limit: u64,
    unbroken: u64,
    mut printed: impl FnMut(u64, &str, &[u8]),
) -> (Run, Vec<Output>) {
    let (mut steps, mut size, mut outputs) = (0, 0, Vec::new());
    loop {
        let Run { steps: done, exit } = machine.run(limit - steps);
        steps += done;
        let is_text = machine.monitor_mut().is_some_and(|monitor| {
            monitor.take_text(|unit, text| {
                printed(steps, unit, text);
                size += text.len();
                match outputs.last_mut() {
                    Some(Output::Text { unit: last, text: gathered }) if last == unit => {
                        gathered.extend_from_slice(text)
                    }
                    _ => outputs.push(Output::Text { unit: unit.to_owned(), text: text.to_vec() }),
                }
            })
        });
        if !is_text {
            for output in machine.take_output() {
                if let Output::Text { unit, text } = &output {
                    printed(steps, unit, text);
                }
                outputs.push(output);
            }
        }
        if !is_text || exit != Exit::Paused || steps >= limit.min(unbroken) || size >= MOST_TEXT {
            return (Run { steps, exit }, outputs);
        }
    }
}
