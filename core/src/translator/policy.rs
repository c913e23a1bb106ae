//! When translation pays. All costs are counted in the steps that the interpreter would take in the same time.

use retrace_jit::Position;
use rustc_hash::FxHashMap;

/// A machine takes this many steps before it translates anything, so that a short run pays nothing.
const WARM_UP: u64 = 1_000_000;
/// About what it costs to compile a trace.
const COMPILATION: u64 = if cfg!(debug_assertions) { 3_000_000 } else { 36_000 };
/// What a miss costs, beside the steps that are interpreted after it.
const MISS: u64 = 16;
/// What it costs to go from the interpreter to compiled code and back, on a machine with devices to look at.
const SWITCH: u64 = 48;
/// How long the interpreter is left alone when translation has lost all its credit, and the credit that it has afterward.
/// So code that gains nothing by it loses about a thirtieth.
const REST: u64 = 1 << 22;
const STAKE: u64 = REST / 32;
/// The credit at the start, which is also the most that can be saved. A hosted program is likely to stay in the code that it
/// has shown so far. An operating system, which runs one short job after another, is not.
const HOSTED_CREDIT: u64 = 32 << 20;
const BARE_CREDIT: u64 = 1 << 19;
/// Positions whose misses are counted. A program that wanders further has them all forgotten.
const MOST_POSITIONS: usize = 1 << 16;

#[derive(Clone, Copy, Default)]
struct Misses {
    cost: u64,
    /// How often it has been translated. Each further time must have been missed twice as much.
    tries: u8,
}

/// What is done where there is no trace.
pub(super) enum Remedy {
    Translate,
    /// Interpreting as far as the start of a trace.
    Search,
    /// Interpreting one instruction. Translation has been tried there, so it is probably one that cannot be translated.
    Step,
}

pub(super) struct Policy {
    compilation: u64,
    misses: FxHashMap<Position, Misses>,
    /// Steps for which the interpreter is to be left alone, and the length of each such rest.
    rest: u64,
    rest_length: u64,
    /// What translation may still lose. Compiled code earns it, and compiling and switching spend it.
    credit: u64,
    most_credit: u64,
    pub translated_steps: u64,
}

impl Policy {
    pub fn new(is_hosted: bool) -> Self {
        let credit = if is_hosted { HOSTED_CREDIT } else { BARE_CREDIT };
        Self {
            compilation: COMPILATION,
            misses: FxHashMap::default(),
            rest: WARM_UP,
            rest_length: REST,
            credit,
            most_credit: credit,
            translated_steps: 0,
        }
    }

    /// One that translates whatever runs a few times, and takes short rests.
    pub fn eager() -> Self {
        Self {
            compilation: 12 * MISS,
            rest: 0,
            rest_length: 100,
            credit: STAKE,
            most_credit: STAKE,
            ..Self::new(false)
        }
    }

    pub fn rest(&self) -> u64 {
        self.rest
    }

    pub fn rested(&mut self, steps: u64) {
        self.rest = self.rest.saturating_sub(steps);
    }

    /// Leaves the interpreter alone for good, because this host cannot run translations.
    pub fn give_up(&mut self) {
        self.rest = u64::MAX;
    }

    /// Says what to do for lack of a trace at a position.
    #[inline]
    pub fn miss(&mut self, position: Position) -> Remedy {
        if self.misses.len() >= MOST_POSITIONS {
            self.misses.clear();
        }
        let misses = self.misses.entry(position).or_default();
        misses.cost += MISS;
        // What has cost a third of a compilation is likely to cost the rest.
        if misses.cost >> misses.tries < self.compilation / 3 {
            return if misses.tries == 0 { Remedy::Search } else { Remedy::Step };
        }
        *misses = Misses { cost: 0, tries: (misses.tries + 1).min(32) };
        self.spend(self.compilation);
        Remedy::Translate
    }

    /// The interpreter has taken some steps in search of a trace, for lack of one at a position.
    pub fn note_search(&mut self, position: Position, steps: u64) {
        self.misses.entry(position).or_default().cost += steps;
        self.note_switch();
    }

    /// Compiled code is taken to be twice as fast as the interpreter.
    pub fn note_native(&mut self, steps: u64) {
        self.credit = (self.credit + steps / 2).min(self.most_credit);
        self.translated_steps += steps;
    }

    /// The interpreter has been called for some steps.
    #[inline]
    pub fn note_switch(&mut self) {
        self.spend(SWITCH);
    }

    #[inline]
    fn spend(&mut self, cost: u64) {
        match self.credit.checked_sub(cost) {
            Some(credit) => self.credit = credit,
            None => {
                let owed = cost - self.credit;
                (self.rest, self.credit) = ((STAKE + owed) * self.rest_length / STAKE, STAKE);
            }
        }
    }
}
