//! Changing the past, which starts a branch of history.

use retrace_core::{Event, Step};
use retrace_snapshot::Future;
use retrace_toolchain::debug::{Format, Home};
use retrace_toolchain::text::{foreign, to_latin1_lossy};

use crate::error::refused;
use crate::inspect::expression::literal;
use crate::inspect::names::{Data, Referent};
use crate::inspect::question::Question;
use crate::inspect::register;
use crate::{Result, Session, Stop};

impl Session {
    /// Gives a variable, a `$register` or an `*ADDRESS` a new value, on a new branch. A language's variable changes at
    /// the start of the current language step, and takes `value` as text, without any quotes around it.
    pub fn assign(&mut self, name: &str, value: &str) -> Result<()> {
        let (name, value, scope) = (name.trim(), value.trim(), self.scope());
        let words = format!("{name} = {value}");
        self.note_use(name);
        let events = match self.moment.referent(name, scope)? {
            Referent::Language => {
                return self.assign_in_language(name, &literal(value).unwrap_or(value.to_owned()), &words);
            }
            Referent::Data(data) => self.stores(name, data, value)?,
            Referent::Register(index) => vec![self.register_change(name, index, value)?],
            Referent::Local(call, local) => match (call.address(&local), local.home) {
                (Some(address), _) => self.stores(name, self.moment.word_at(address), value)?,
                (_, Home::Register(index)) if scope.frame == 0 => vec![self.register_change(name, index, value)?],
                _ => return Err(refused(format!("{name} is in a register: `finish` first, to reach its frame"))),
            },
            _ => return Err(refused(format!("{name} is not a variable, so it cannot be set"))),
        };
        self.alter(&events, &words)
    }

    /// Numbers are printed signed, but all of a register's bits may be given too.
    fn register_change(&mut self, name: &str, index: usize, value: &str) -> Result<Event> {
        if !self.moment.is_running() {
            return Err(refused(format!(
                "{name} can be set only while its program runs: `stepi` goes to when it next does"
            )));
        }
        let (scope, bits) = (self.scope(), self.moment.machine().registers()[index].bits);
        let number = self.moment.integer(value, scope)?;
        let misfit = || refused(format!("{name} cannot be set: it holds {bits} bits, and {number} needs more"));
        Ok(Event::SetRegister(index, register::bits(self.moment.machine(), index, number).ok_or_else(misfit)?))
    }

    /// The whole words that give a field a value, and leave the rest of those words as they are.
    fn stores(&mut self, name: &str, mut data: Data, value: &str) -> Result<Vec<Event>> {
        let (scope, kind) = (self.scope(), self.moment.kind());
        let size = kind.word_size();
        if data.count > 1 {
            if data.cells().len() != size as usize || !matches!(data.format, Format::Integer | Format::Bits) {
                return Err(refused(format!("{name} has {} items: set one, such as {name}[0]", data.count)));
            }
            data = self.moment.word_at(data.address);
        }
        let is_bytes =
            value.starts_with(['X', 'x']) && value[1..].starts_with('\'') && value.matches('\'').count() == 2;
        let value = match data.format == Format::Text || is_bytes && value.ends_with('\'') {
            true => value.to_owned(),
            false => self.moment.evaluate(value, scope)?.value,
        };
        let start = data.address - data.address % size;
        let words = start..data.cells().end.div_ceil(size).saturating_mul(size);
        self.moment.address_to_change(start)?;
        let mut cells =
            self.moment.cells(words).ok_or_else(|| refused(format!("{name} runs past the end of storage")))?;
        let field = &mut cells[(data.address - start) as usize..][..data.cells().len()];
        let stored = data.format.store(kind, &value, field);
        field.copy_from_slice(&stored.map_err(|cause| refused(format!("{name} cannot be set: {cause}")))?);
        let words = cells.chunks(size as usize).map(|cells| cells.iter().fold(0, |word, cell| word << 8 | cell));
        let store = |(address, word)| Ok(Event::Store(self.moment.address_to_change(address)?, word));
        (start..).step_by(size as usize).zip(words).map(store).collect()
    }

    fn assign_in_language(&mut self, name: &str, value: &str, words: &str) -> Result<()> {
        refuse_foreign(value)?;
        let unready = || refused("the program has no variables before its first step");
        let answer = self.moment.ask(Question::Assign(name, value))?.ok_or_else(unready)?;
        self.moment.trees(&answer.words)?;
        let step = self.moment.whole()?.ok_or_else(unready)?.step();
        let events: Vec<_> = answer.changed.into_iter().map(|(address, word)| Event::Store(address, word)).collect();
        self.branch_at(step, &events, Future::Same, words)
    }

    /// Changes registers or storage here, on a new branch. `words` say what was changed. Further changes at the same
    /// step join that branch until it has run.
    pub fn alter(&mut self, events: &[Event], words: &str) -> Result<()> {
        let (step, timeline) = (self.step(), &mut self.moment.timeline);
        let is_fresh = timeline.branches().get(timeline.branch()).is_some_and(|it| it.id != 0 && it.start == step);
        if !is_fresh || timeline.end() != step {
            return self.branch_at(step, events, Future::Same, words);
        }
        let done = events.iter().try_for_each(|event| timeline.operate(step, event, words));
        self.arrive(step)?;
        Ok(done?)
    }

    /// Starts a branch here that is given these lines as its input, in place of all those that the old future took.
    pub fn retype(&mut self, text: &str) -> Result<()> {
        self.branch_at(self.step(), &[], Future::Lines(input_lines(text)), &format!("input {text}"))
    }

    /// Starts a branch here that reads these lines in place of as many of the next ones. Later input stays as it was.
    pub fn replace_next_input(&mut self, text: &str) -> Result<()> {
        refuse_foreign(text)?;
        let step = self.step();
        self.moment.timeline.fork_replacing_lines(step, &format!("input {text}"), input_lines(text))?;
        self.arrive(step)
    }

    /// Acts as the operator: sets switches, mounts, boots or presses a button. At the end of a live run that is part of
    /// the run; anywhere else it starts a branch.
    pub fn operate(&mut self, event: &Event, words: &str) -> Result<()> {
        let step = self.step();
        self.moment.timeline.operate(step, event, words)?;
        self.arrive(step)
    }

    /// Goes over to another branch, at the same step or at its end.
    pub fn switch_branch(&mut self, branch: usize) -> Result<()> {
        self.moment.timeline.switch(branch)?;
        self.arrive(self.step())
    }

    fn branch_at(&mut self, step: Step, events: &[Event], future: Future, words: &str) -> Result<()> {
        self.moment.timeline.fork(step, words, future, |machine| events.iter().try_for_each(|it| machine.apply(it)))?;
        self.arrive(step)
    }

    fn arrive(&mut self, step: Step) -> Result<()> {
        let seek = async |session: &mut Self| session.moment.seek(step).map(|()| Stop::Step);
        self.block_on(async |session| session.travel(seek).await).map(drop)
    }
}

fn input_lines(text: &str) -> Vec<Vec<u8>> {
    text.split('\n').map(|line| to_latin1_lossy(&format!("{line}\n"))).collect()
}

/// A command can be typed again, so it is refused for a character that no machine has.
fn refuse_foreign(text: &str) -> Result<()> {
    foreign(text).next().map_or(Ok(()), |found| Err(refused(found.message())))
}
