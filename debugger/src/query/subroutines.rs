//! The calls of an assembler subroutine. Nothing declares its arguments or its result, so they are told from what is
//! done to the registers: the caller sets the arguments just before the call, and the result is the last to be changed.

use retrace_core::{Address, MachineKind, Observer, Operand, Step, StepLog, pdp10};
use retrace_snapshot::Watcher;

use super::counting::go_to;
use super::executions::{Collector, Execution, Open};
use super::passes::Passes;
use crate::inspect::calls::{CallStack, Follower};
use crate::inspect::evaluation::call_text;
use crate::{Moment, Result, Session, Variable};

/// A register is an argument if one of this many instructions before the call set it.
const SETTING_UP: Step = 4;

/// After this many steps without an arrival, the next is looked for by a quicker replay that only follows calls.
const QUIET_STEPS: Step = 1 << 15;

/// The observer that pauses when the subroutine is entered or left.
struct Tracker<'a> {
    follower: Follower,
    entries: &'a [Address],
    /// Whether the registers are also the first words of storage.
    has_accumulators: bool,
    step: Step,
    /// For each register, the step after the last instruction that set it, calls and returns apart.
    set_at: Vec<Step>,
    /// What the instruction in hand has set.
    setting: Vec<usize>,
    /// The last word of storage that was written.
    stored: Address,
    /// The step after the last call or return, and the same before that one.
    linked_at: [Step; 2],
    /// The depth of the innermost call that is awaited.
    awaited: usize,
    /// Whether the last instruction called the subroutine, or led to its label in another way.
    has_called: bool,
    has_arrived: bool,
}

impl Observer for Tracker<'_> {
    fn write(&mut self, address: Address, _: Address, _: &[u8]) {
        self.stored = if address < pdp10::ACCUMULATORS { self.stored } else { address };
        if self.has_accumulators && address < pdp10::ACCUMULATORS {
            self.setting.push(address as usize);
        }
    }

    fn write_register(&mut self, index: usize) {
        self.setting.push(index);
    }

    fn call(&mut self, return_address: Address) {
        self.follower.call(return_address);
    }

    fn stepped(&mut self, pc: Address) -> bool {
        let before = self.follower.stack.depth();
        self.follower.stepped(pc);
        let depth = self.follower.stack.depth();
        self.step += 1;
        // A register that a call or a return sets is a link or a stack pointer.
        for &index in &self.setting {
            self.set_at[index] = if depth == before { self.step } else { 0 };
        }
        if depth != before {
            self.linked_at = [self.step, self.linked_at[0]];
        }
        self.setting.clear();
        // JSR and JSA keep the return address at the label, and go to the word after it.
        let is_after_label = self.has_accumulators && self.stored + 1 == pc && self.entries.contains(&self.stored);
        self.has_called = depth > before && (self.entries.contains(&pc) || is_after_label);
        self.has_arrived = self.has_called || self.entries.contains(&pc);
        self.has_arrived || depth < self.awaited
    }
}

/// A call that has not returned.
struct Pending {
    call: Open,
    depth: usize,
    step: Step,
    registers: Vec<u64>,
}

/// Collects the calls of a subroutine. At a label that is never called, or a line, each arrival counts.
pub(super) async fn follow(
    session: &mut Session,
    name: &str,
    entries: &[Address],
    collector: &mut Collector,
) -> Result<()> {
    let (machine, end) = (session.moment.machine(), session.timeline().end());
    let mut tracker = Tracker {
        follower: Follower::new(CallStack::default(), 0, machine.pc(), session.moment.kind().word_size()),
        entries,
        has_accumulators: session.moment.kind() == MachineKind::Pdp10,
        step: 0,
        set_at: vec![0; machine.registers().len()],
        setting: Vec::new(),
        stored: 0,
        linked_at: [0; 2],
        awaited: 0,
        has_called: false,
        has_arrived: entries.contains(&machine.pc()),
    };
    let (mut open, mut last_arrival): (Vec<Pending>, _) = (Vec::new(), 0);
    while session.step() < end && !(collector.is_full() && open.is_empty()) {
        let moment = &mut *session.moment;
        let depth = tracker.follower.stack.depth();
        while let Some(pending) = open.pop_if(|pending| pending.depth > depth) {
            let result = tracker.result(moment, &pending);
            collector.close(moment, pending.call, result)?;
        }
        // A loop that leads back to the subroutine's first instruction is no new call.
        let loops = !tracker.has_called
            && tracker.follower.stack.calls.last().is_some_and(|call| entries.contains(&call.entry));
        last_arrival = if tracker.has_arrived { moment.step() } else { last_arrival };
        if std::mem::take(&mut tracker.has_arrived) && !loops && !collector.is_full() {
            let execution = tracker.execution(moment, name);
            match collector.open(moment, execution)? {
                Some(call) if tracker.has_called => {
                    let registers = (0..tracker.set_at.len()).map(|index| moment.machine().register(index)).collect();
                    open.push(Pending { call, depth, step: moment.step(), registers });
                }
                Some(call) => collector.close(moment, call, None)?,
                None => {}
            }
        }
        tracker.awaited = open.last().map_or(0, |pending| pending.depth);
        if open.is_empty() && moment.step() >= last_arrival + QUIET_STEPS {
            tracker.skip_ahead(session, end).await?;
            last_arrival = session.step();
        } else {
            moment.advance(end.min(moment.step() + QUIET_STEPS), Watcher::Observer(&mut tracker))?;
        }
        session.yield_if_due().await?;
    }
    open.into_iter().try_for_each(|pending| collector.close(&mut session.moment, pending.call, None))
}

/// Collects the arrivals at a place in an operating system's space, each with its instruction's operands.
pub(super) async fn arrivals(
    session: &mut Session,
    name: &str,
    passes: &mut Passes,
    collector: &mut Collector,
) -> Result<()> {
    loop {
        let moment = &mut *session.moment;
        if passes.is_here(moment)? {
            let arguments = moment.instruction_meaning().map(|meaning| meaning.operands).unwrap_or_default();
            let (step, position, text) = (moment.step(), passes.position(moment)?, call_text(name, &arguments));
            if let Some(call) = collector.open(moment, Execution { step, position, text, arguments, result: None })? {
                collector.close(moment, call, None)?;
            }
        }
        if collector.is_full() || !passes.advance(session, false).await? {
            return Ok(());
        }
    }
}

impl Tracker<'_> {
    /// Moves on to just before the next step that may be an arrival, so that what sets up that call is still observed.
    async fn skip_ahead(&mut self, session: &mut Session, end: Step) -> Result<()> {
        let (mut log, mut steps, mut logged) = (StepLog::new(None), Vec::new(), session.step());
        let mut is_near = false;
        while logged < end && !is_near {
            let Moment { timeline, scout, .. } = &mut *session.moment;
            go_to(timeline, scout, logged)?;
            timeline.advance_logged(scout, end, &mut log)?;
            logged = scout.step();
            steps.extend_from_slice(log.steps());
            let arrivals = self.entries.iter().filter_map(|&entry| {
                steps.iter().position(|step| step.pc.wrapping_sub(entry) <= Address::from(self.has_accumulators))
            });
            let arrival = arrivals.min();
            is_near = arrival.is_some();
            let clear = arrival.unwrap_or(steps.len()).saturating_sub(SETTING_UP as usize + 1);
            self.follower.follow_all(&steps[..clear]);
            steps.drain(..clear);
            session.yield_if_due().await?;
        }
        self.step = logged - steps.len() as Step;
        let Moment { timeline, cursor, .. } = &mut *session.moment;
        go_to(timeline, cursor, self.step)
    }

    fn execution(&self, moment: &Moment, name: &str) -> Execution {
        let (machine, step) = (moment.machine(), moment.step());
        let call = self.follower.stack.calls.last().filter(|_| self.has_called);
        let arguments: Vec<Variable> = match call {
            Some(call) => {
                let since = self.linked_at[1].max(step.saturating_sub(SETTING_UP + 1));
                let is_set =
                    |&index: &usize| self.set_at[index] > since && machine.register(index) != u64::from(call.entry);
                (0..self.set_at.len())
                    .filter(is_set)
                    .map(|index| moment.instruction_operand(Operand::Register(index)))
                    .collect()
            }
            None => moment.instruction_meaning().map(|meaning| meaning.operands).unwrap_or_default(),
        };
        let position = moment.line_at(call.map_or(machine.pc(), |call| call.site));
        Execution { step, position, text: call_text(name, &arguments), arguments, result: None }
    }

    fn result(&self, moment: &Moment, pending: &Pending) -> Option<String> {
        let is_changed = |index: usize| moment.machine().register(index) != pending.registers[index];
        let set = (0..self.set_at.len()).filter(|&index| self.set_at[index] > pending.step);
        let index = set.max_by_key(|&index| (is_changed(index), self.set_at[index]))?;
        Some(moment.instruction_operand(Operand::Register(index)).value)
    }
}
