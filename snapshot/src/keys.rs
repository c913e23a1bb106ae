//! What was typed on a machine's terminals, and what a branch takes over of it.

use std::collections::VecDeque;
use std::ops::Range;

use retrace_core::peripherals::{TerminalInput, TerminalPoll};
use retrace_core::{Reply, Step};

use crate::log::Input;
use crate::{Error, Timeline};

/// Microseconds of virtual time between the lines that a branch is given beyond those of the old future.
const LINE_SPACING: u64 = 5_000_000;

/// The answers to polls that a branch has still to be given, each with the time at which it was given before.
#[derive(Clone, Default)]
pub(crate) struct FutureKeys {
    replies: VecDeque<(u64, Reply)>,
    /// The line that was last typed on before the branch, and the time.
    last: (u8, u64),
}

/// A time that passes whether the machine is busy or idle.
fn time_of(poll: TerminalPoll) -> u64 {
    poll.idle.saturating_add(poll.steps)
}

fn typed_line(reply: &Reply) -> Option<u8> {
    TerminalInput::decode(reply)
        .find_map(|input| if let TerminalInput::Keys(line, _) = input { Some(line) } else { None })
}

impl FutureKeys {
    /// Takes note of an input of the old branch, and says whether it answered a poll of the terminals.
    pub fn note(&mut self, input: &Input, is_future: bool) -> bool {
        let Some(poll) = TerminalPoll::decode(&input.request) else { return false };
        match is_future {
            true => self.replies.push_back((time_of(poll), input.reply.clone())),
            false => self.last = (typed_line(&input.reply).unwrap_or(self.last.0), time_of(poll)),
        }
        true
    }

    /// Adds what the old branch had itself inherited and not used.
    pub fn extend(&mut self, unused: &Self) {
        self.replies.extend(unused.replies.iter().cloned());
    }

    /// The answer to a poll, unless all have been given.
    pub fn answer(&mut self, poll: TerminalPoll) -> Option<Reply> {
        let is_due = self.replies.front()?.0 <= time_of(poll);
        Some(self.replies.pop_front_if(|_| is_due).map_or(Reply::Nothing, |(_, reply)| reply))
    }

    /// Types `lines` in place of the next ones on the terminal that is next typed on. Each comes when the old one
    /// began. With `drops_rest`, nothing is typed after them.
    pub fn replace(&mut self, lines: &[Vec<u8>], drops_rest: bool) {
        let terminal = self.replies.iter().find_map(|(_, reply)| typed_line(reply)).unwrap_or(self.last.0);
        let typed = |line: &[u8]| {
            let keys: Vec<_> = line.iter().map(|&key| if key == b'\n' { b'\r' } else { key }).collect();
            Vec::from_iter(keys.chunks(u8::MAX.into()).map(|keys| TerminalInput::Keys(terminal, keys.to_vec())))
        };
        let (mut lines, mut is_replacing, mut latest) = (lines.iter().peekable(), false, self.last.1);
        let mut kept = VecDeque::new();
        for (time, reply) in std::mem::take(&mut self.replies) {
            if lines.peek().is_none() && !is_replacing {
                kept.extend((!drops_rest).then_some((time, reply)));
                continue;
            }
            let mut inputs = Vec::new();
            for input in TerminalInput::decode(&reply) {
                match &input {
                    TerminalInput::Keys(line, keys) if *line == terminal => {
                        inputs.extend(lines.next_if(|_| !is_replacing).into_iter().flat_map(|line| typed(line)));
                        is_replacing = !keys.contains(&b'\r');
                    }
                    _ => inputs.push(input),
                }
            }
            kept.push_back((time, TerminalInput::encode(&inputs)));
            latest = time;
        }
        let times = (1..).map(|count: u64| latest.saturating_add(count * LINE_SPACING));
        kept.extend(times.zip(lines.map(|line| TerminalInput::encode(&typed(line)))));
        self.replies = kept;
    }
}

impl Timeline {
    /// Shows `visit` the bytes that were typed on terminals at these steps, in order, without replaying. It is given the
    /// step and the line's place in [`Machine::terminals`](retrace_core::Machine::terminals).
    pub fn keys(&mut self, steps: Range<Step>, mut visit: impl FnMut(Step, usize, &[u8])) -> Result<(), Error> {
        self.logs(&steps, |log| {
            let polls = log.inputs.iter().filter(|input| TerminalPoll::decode(&input.request).is_some());
            for input in polls.filter(|input| steps.contains(&input.step)) {
                for typed in TerminalInput::decode(&input.reply) {
                    if let TerminalInput::Keys(line, keys) = typed {
                        visit(input.step, line.into(), &keys);
                    }
                }
            }
        })
    }
}
