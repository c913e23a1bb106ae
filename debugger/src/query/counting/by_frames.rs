//! Counting the lines of compiled code, whose calls are told apart by the addresses of their frames.

use retrace_core::{Address, Step, StepLog};
use retrace_toolchain::debug::Formula;

use super::Ledger;
use crate::index::AddressMap;
use crate::query::tally::NONE;
use crate::{Level, Moment, Result};

pub(super) struct Counter {
    log: Box<StepLog>,
    stack_register: usize,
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

/// A frame's address as a function of the stack register: `((register & inner) * times + plus) & outer`. The compiler
/// writes all its rules so. The default is no frame.
#[derive(Clone, Copy, Default)]
struct FrameAddress {
    inner: u64,
    times: u64,
    plus: u64,
    outer: u64,
}

impl FrameAddress {
    /// A formula in this form, and its register.
    fn of(formula: &Formula) -> Option<(usize, Self)> {
        fn masked(formula: &Formula) -> (&Formula, u64) {
            match formula {
                Formula::Field { value, shift: 0, bits } => (value, !u64::MAX.checked_shl(*bits).unwrap_or(0)),
                _ => (formula, u64::MAX),
            }
        }
        let (formula, outer) = masked(formula);
        let (formula, times, plus) = match formula {
            Formula::Linear { value, times, plus } => (&**value, *times as u64, *plus as u64),
            _ => (formula, 1, 0),
        };
        let (&Formula::Register(register), inner) = masked(formula) else { return None };
        Some((register, Self { inner, times, plus, outer }))
    }

    #[inline(always)]
    fn at(self, register: u32) -> i64 {
        ((u64::from(register) & self.inner).wrapping_mul(self.times).wrapping_add(self.plus) & self.outer) as i64
    }
}

impl Counter {
    pub fn new(moment: &Moment) -> Self {
        let mut rules = moment.symbols.debug.frame_rules.iter();
        let stack_register = rules.find_map(|rule| FrameAddress::of(&rule.frame)).map_or(0, |(register, _)| register);
        let log = StepLog::new(Some(stack_register));
        Self { log, stack_register, numbers: AddressMap::default(), marks: Vec::new() }
    }

    pub fn count(&mut self, ledger: &mut Ledger, moment: &mut Moment, until: Step) -> Result<()> {
        let Self { log, stack_register, numbers, marks } = self;
        while ledger.step < until {
            // The log says where each step led. Where the first began, only the machine knows.
            let (mut pc, mut register) = (moment.machine().pc(), moment.machine().register(*stack_register) as u32);
            moment.timeline.advance_logged(&mut moment.cursor, until, log)?;
            for (step, logged) in (ledger.step..).zip(log.steps()) {
                let number = numbers.get(pc, || {
                    let Some(mark) = Mark::at(ledger, moment, pc, step, *stack_register) else { return NONE };
                    marks.push(mark);
                    marks.len() - 1
                });
                if let Some(mark) = marks.get(number) {
                    ledger.tally.arrive(step, mark.frame.at(register), mark.routine, mark.site, mark.is_entry);
                }
                (pc, register) = (logged.pc, logged.register);
            }
            ledger.step = moment.step();
        }
        Ok(())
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
