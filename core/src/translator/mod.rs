//! Running the code that a machine spends its time in as the host's own.
//!
//! The interpreter starts every run, and does whatever a translation does not. Where it has lost enough time, the next
//! instructions are translated as it steps through them, and compiled as a trace. Nothing here is part of a machine's state:
//! steps, storage and registers are the same with it as without.

mod policy;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use retrace_jit::{Code, Exit as TraceExit, Guest, Layout, Position, REGISTERS, Trace};

use crate::machine::Interpreter;
use crate::observer::VISITED;
use crate::{Address, Exit, Machine, Run, Trap, Traps};
use policy::{Policy, Remedy};

/// The bit of a position's modes which says that its trace heeds traps. The machines use the bits below it.
const TRAPPED: u32 = 1 << 31;
/// The most instructions in a trace.
const LONGEST_TRACE: u64 = 48;
/// The most steps that are interpreted in search of a trace, before the place that has been reached is counted as a miss.
const SEARCH: u64 = 1000;

static IS_DISABLED: AtomicBool = AtomicBool::new(false);

/// Makes every machine of this process run with its interpreter alone. That changes nothing but their speed.
pub fn disable_translation() {
    IS_DISABLED.store(true, Relaxed);
}

/// A machine's compiled code, ready to run from where the machine stands.
pub(crate) struct Native<'a> {
    code: &'a mut Code,
    flags: &'a [u8],
    position: Position,
    budget: u64,
}

impl Native<'_> {
    #[inline]
    pub fn registers(&mut self) -> &mut [u64; REGISTERS] {
        self.code.registers()
    }

    /// Returns the program counter and the modes that it has reached, and the steps that it took.
    #[inline]
    pub fn run(&mut self, bytes: &mut [u8], marks: &mut [u8], table: &[u32]) -> (Address, u32, u64) {
        let (position, steps) =
            self.code.run(self.position, self.budget, &mut Guest { bytes, marks, flags: self.flags, table });
        (position as Address, (position >> 32) as u32 & !TRAPPED, steps)
    }

    /// Whether any of the first addresses has a trap on its data.
    pub fn traps_any_below(&self, end: usize) -> bool {
        self.flags[..end].iter().any(|flags| flags & (Trap::Read as u8 | Trap::Write as u8) != 0)
    }
}

/// A trace, as a machine adds an instruction to it.
#[derive(Clone, Copy)]
pub(crate) struct Builder<'t> {
    pub trace: &'t Trace,
    /// The modes of the instruction's position.
    pub modes: u32,
}

impl<'t> Builder<'t> {
    /// Begins the instruction at an address of storage. Only the bits `mask` of its bytes are taken to be constant.
    pub fn begin(self, addresses: std::ops::Range<Address>, bytes: &[u8], mask: u64) {
        self.trace.begin(addresses.clone());
        self.trace.expect_code(addresses.start, bytes, mask);
        if self.modes & TRAPPED != 0 {
            self.trace.expect_flags(addresses.start, VISITED | Trap::Execute as u8, VISITED);
        }
    }

    /// The flags for which a use of storage is left to the interpreter.
    pub fn trapped(self, reads: bool, writes: bool) -> u8 {
        let flags = u8::from(reads) * Trap::Read as u8 + u8::from(writes) * Trap::Write as u8;
        if self.modes & TRAPPED == 0 { 0 } else { flags }
    }

    /// The exits of an instruction that always leads to one address.
    pub fn go(self, pc: retrace_jit::Value<'t>) -> Exits<'t> {
        vec![(self.trace.truth(true), retrace_jit::Target { pc, modes: self.modes })]
    }

    /// Those of one that leads to `taken` if a condition holds, and otherwise to `next`.
    pub fn branch(
        self,
        condition: retrace_jit::Condition<'t>,
        taken: retrace_jit::Value<'t>,
        next: Address,
    ) -> Exits<'t> {
        let target = |pc| retrace_jit::Target { pc, modes: self.modes };
        vec![(condition, target(taken)), (!condition, target(self.trace.constant(next.into())))]
    }
}

pub(crate) type Exits<'t> = Vec<TraceExit<'t>>;

/// A machine whose instructions can be translated.
pub(crate) trait Translatable: Machine + Interpreter {
    fn translator(&mut self) -> &mut Option<Box<Translator>>;
    fn layout(&self) -> Layout;
    /// Whether the last step yielded output.
    fn has_output(&self) -> bool;
    /// The program counter, the modes that translations depend on, and how many ordinary instructions can run before
    /// anything else needs attention. `None` if the machine is in a state that no translation knows.
    fn position(&self) -> Option<(Address, u32, u64)>;
    /// Runs compiled code, and returns the steps that it took.
    fn run_native(&mut self, native: Native<'_>) -> u64;
    /// Adds the next instruction to a trace, or returns `None` before it has made any write.
    fn translate<'t>(&mut self, builder: Builder<'t>) -> Option<Exits<'t>>;
}

/// A machine's compiled code, and what decides when there is to be more.
pub(crate) struct Translator {
    policy: Policy,
    /// They are made when they are first wanted. The traps serve a run that has none of its own, to find the traces.
    parts: Option<(Code, Traps)>,
}

/// Does for a machine what [`Machine::run`] does, or with traps [`Machine::run_trapped`].
#[inline]
pub(crate) fn run(machine: &mut impl Translatable, limit: u64, traps: Option<&mut Traps>) -> Run {
    // Compiled code looks at the flags of an address without asking whether there are any.
    let has_short_traps = traps.as_ref().is_some_and(|traps| traps.flags().len() < machine.storage().size() as usize);
    if limit < LONGEST_TRACE || has_short_traps || IS_DISABLED.load(Relaxed) {
        return machine.interpret(limit, traps);
    }
    let mut translator = machine.translator().take().unwrap_or_else(|| Box::new(Translator::new(machine)));
    let run = translator.run(machine, limit, traps);
    *machine.translator() = Some(translator);
    run
}

impl Translator {
    fn new(machine: &impl Machine) -> Self {
        Self { policy: Policy::new(machine.monitor().is_some()), parts: None }
    }

    pub fn eager() -> Box<Self> {
        Box::new(Self { policy: Policy::eager(), parts: None })
    }

    pub fn translated_steps(&self) -> u64 {
        self.policy.translated_steps
    }

    fn run(&mut self, machine: &mut impl Translatable, limit: u64, mut traps: Option<&mut Traps>) -> Run {
        let mut steps = 0;
        while steps < limit {
            let rest = self.policy.rest().min(limit - steps);
            if rest == 0 && self.parts.is_none() {
                self.parts = Code::new(machine.layout()).map(|code| (code, Traps::new(machine.storage().size())));
                if self.parts.is_none() {
                    self.policy.give_up();
                    continue;
                }
            }
            let (run, pauses) = match &mut self.parts {
                Some((code, own_traps)) if rest == 0 => {
                    let trapped = if traps.is_some() { TRAPPED } else { 0 };
                    let (policy, traps) = (&mut self.policy, traps.as_deref_mut().unwrap_or(own_traps));
                    let mut turn = Turn { machine, traps, trapped, left: limit - steps, outcome: None };
                    let is_full = turn.take(code, policy).is_none();
                    let (left, outcome) = (turn.left, turn.outcome);
                    if is_full {
                        *self = Self::new(machine);
                    }
                    (
                        Run { steps: limit - steps - left, exit: outcome.clone().unwrap_or(Exit::Paused) },
                        outcome.is_some(),
                    )
                }
                _ => {
                    let run = machine.interpret(rest, traps.as_deref_mut());
                    self.policy.rested(run.steps);
                    let pauses = run.steps < rest || must_pause(machine, traps.as_deref_mut());
                    (run, pauses)
                }
            };
            steps += run.steps;
            if pauses || !matches!(run.exit, Exit::Paused) {
                return Run { steps, exit: run.exit };
            }
        }
        Run { steps, exit: Exit::Paused }
    }
}

/// Whether the step that has just been taken is the last of its call.
fn must_pause(machine: &impl Translatable, traps: Option<&mut Traps>) -> bool {
    machine.has_output() || traps.is_some_and(|traps| crate::Observer::stepped(traps, machine.pc()))
}

/// A stretch of one run in which traces are used.
struct Turn<'a, M> {
    machine: &'a mut M,
    traps: &'a mut Traps,
    /// [`TRAPPED`], or nothing.
    trapped: u32,
    left: u64,
    /// Why the run must return, once it must.
    outcome: Option<Exit>,
}

impl<M: Translatable> Turn<'_, M> {
    fn goes_on(&self) -> bool {
        self.left > 0 && self.outcome.is_none()
    }

    fn position(&self) -> Option<(Position, u64)> {
        let (pc, modes, quiet) = self.machine.position()?;
        Some((u64::from(modes | self.trapped) << 32 | u64::from(pc), quiet))
    }

    /// Goes on until the run must return or the policy wants a rest. Returns `None` if no more code can be compiled.
    fn take(&mut self, code: &mut Code, policy: &mut Policy) -> Option<()> {
        // Whether the machine stands where a trace would be worth having: at the exit of one, or after a jump.
        let mut is_at_head = false;
        while self.goes_on() && policy.rest() == 0 {
            let Some((position, quiet)) = self.position() else {
                self.switch(policy, SEARCH, true);
                continue;
            };
            let budget = quiet.min(self.left);
            if budget < LONGEST_TRACE || self.traps.has_sprung() {
                self.switch(policy, budget + 1, false);
                is_at_head = false;
                continue;
            }
            let mut missed = position;
            if code.may_have(position) {
                let steps = self.run_native(code, position, budget);
                policy.note_native(steps);
                is_at_head = true;
                match self.position() {
                    Some((reached, _)) if self.goes_on() && budget - steps >= LONGEST_TRACE => missed = reached,
                    _ => continue,
                }
            }
            if !is_at_head {
                let before = self.machine.pc();
                self.switch(policy, 1, false);
                is_at_head = !(1..=6).contains(&self.machine.pc().wrapping_sub(before));
                continue;
            }
            match policy.miss(missed) {
                Remedy::Translate => code.add(missed, |trace, code| self.record(trace, code, missed))?,
                Remedy::Step => self.switch(policy, 1, false),
                Remedy::Search => {
                    let steps = self.interpret(SEARCH, true);
                    policy.note_search(missed, steps);
                    is_at_head = steps < SEARCH;
                }
            }
        }
        Some(())
    }

    #[inline]
    fn switch(&mut self, policy: &mut Policy, limit: u64, seeks: bool) {
        self.interpret(limit, seeks);
        policy.note_switch();
    }

    /// Interprets up to `limit` steps, and if it `seeks` only as far as the start of a trace. Returns how many.
    #[inline]
    fn interpret(&mut self, limit: u64, seeks: bool) -> u64 {
        self.traps.seek_entries(seeks);
        let is_watched = seeks || self.trapped != 0;
        let run = self.machine.interpret(limit.min(self.left), is_watched.then_some(self.traps));
        self.traps.seek_entries(false);
        self.left -= run.steps;
        if !matches!(run.exit, Exit::Paused)
            || must_pause(self.machine, (self.trapped != 0).then_some(self.traps))
            || run.steps == 0
        {
            self.outcome = Some(run.exit);
        }
        run.steps
    }

    fn run_native(&mut self, code: &mut Code, position: Position, budget: u64) -> u64 {
        let start = self.machine.pc();
        let steps = self.machine.run_native(Native { code, flags: self.traps.flags(), position, budget });
        self.left -= steps;
        if steps > 0 {
            self.traps.note_entry(start);
            if self.trapped != 0 && must_pause(self.machine, Some(self.traps)) {
                self.outcome = Some(Exit::Paused);
            }
        }
        steps
    }

    /// Translates instructions as the interpreter runs them, so that the trace takes the way that the program does.
    fn record(&mut self, trace: &Trace, code: &Code, start: Position) {
        let (mut passed, mut position) = (Vec::new(), start);
        self.traps.note_entry(self.machine.pc());
        while !self.traps.is_armed(Trap::Execute, self.machine.pc())
            && let Some(exits) = self.machine.translate(Builder { trace, modes: (position >> 32) as u32 })
        {
            passed.push(position);
            self.interpret(1, false);
            let is_new = |next: &Position| !passed.contains(next) && !code.has(*next);
            let may_grow = self.goes_on() && trace.steps() + 1 < LONGEST_TRACE;
            let next = self.position().map(|(next, _)| next).filter(|next| may_grow && is_new(next));
            match (trace.follow(&exits, next), next) {
                (true, Some(next)) => position = next,
                _ => break,
            }
        }
    }
}
