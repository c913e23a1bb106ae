//! Counting the lines of compiled code, whose calls are told apart by the addresses of their frames.

use retrace_core::{Address, LoggedStep, Step};

use super::Ledger;
use crate::index::{AddressMap, FrameAddress};
use crate::query::tally::NONE;
use crate::{Level, Moment};

pub(super) struct Counter {
    pub stack_register: usize,
    /// The place in `marks` of each address.
    numbers: AddressMap,
    marks: Vec<Mark>,
}

/// An address at which a line or a routine of the user's own begins.
struct Mark {
    routine: usize,
    site: usize,
    is_entry: bool,
    frame: FrameAddress,
}

impl Counter {
    pub fn new(moment: &Moment) -> Self {
        let mut rules = moment.symbols.debug.frame_rules.iter();
        let stack_register = rules.find_map(|rule| FrameAddress::of(&rule.frame)).map_or(0, |(register, _)| register);
        Self { stack_register, numbers: AddressMap::default(), marks: Vec::new() }
    }

    /// Counts the steps after the ledger's. The first began at an address, with a value in the stack register.
    pub fn count(&mut self, ledger: &mut Ledger, moment: &mut Moment, start: (Address, u32), steps: &[LoggedStep]) {
        let (Self { stack_register, numbers, marks }, (mut pc, mut register)) = (self, start);
        for (step, logged) in (ledger.step..).zip(steps) {
            let number = numbers.get(pc, || {
                let Some(mark) = Mark::at(ledger, moment, pc, step, *stack_register) else { return NONE };
                marks.push(mark);
                marks.len() - 1
            });
            if let Some(mark) = marks.get(number) {
                ledger.tally.arrive(step, mark.frame.at(register.into()), mark.routine, mark.site, mark.is_entry);
            }
            (pc, register) = (logged.pc, logged.register);
        }
    }
}

impl Mark {
    fn at(ledger: &mut Ledger, moment: &mut Moment, pc: Address, step: Step, stack_register: usize) -> Option<Self> {
        let symbols = moment.symbols.clone();
        let routine = symbols.routine(pc);
        let entered = routine.filter(|it| it.start == pc && symbols.steps_in(it.start..it.end).next().is_some());
        let frame = symbols.frame_rule(pc).and_then(|rule| FrameAddress::of(&rule.frame));
        (entered.is_some() || symbols.begins_step(Level::Processor, pc)).then(|| Self {
            routine: ledger.tally.routine(routine.map_or("main", |routine| &routine.name)),
            site: ledger.site_at(moment, pc, step),
            is_entry: entered.is_some_and(|routine| routine.body != pc),
            frame: frame.filter(|&(register, _)| register == stack_register).unwrap_or_default().1,
        })
    }
}
