//! When translation pays. All costs are counted in the steps that the interpreter would take in the same time.

use retrace_jit::Position;
use rustc_hash::FxHashMap;

/// A machine takes this many steps before it translates anything, so that a short run pays nothing.
const WARM_UP: u64 = 1_000_000;
/// About what it costs to compile a trace. A position is translated when missing it has cost as much.
const COMPILATION: u64 = if cfg!(debug_assertions) { 1_000_000 } else { 12_000 };
/// What it costs to go from the interpreter to compiled code and back.
const SWITCH: u64 = 16;
/// After this many switches, they are weighed against the steps that they have served.
const WINDOW: u64 = 2048;
/// If they have not paid, the interpreter is left alone for a rest, which doubles from the first of these to the second.
const RESTS: (u64, u64) = (1 << 15, 1 << 23);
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
    /// Steps for which the interpreter is to be left alone, and the length of the next such rest.
    rest: u64,
    next_rest: u64,
    /// The switches in this window, the steps that were taken in it, and whether it has brought a new trace.
    switches: u64,
    steps: u64,
    has_grown: bool,
    pub translated_steps: u64,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            compilation: COMPILATION,
            misses: FxHashMap::default(),
            rest: WARM_UP,
            next_rest: RESTS.0,
            switches: 0,
            steps: 0,
            has_grown: false,
            translated_steps: 0,
        }
    }
}

impl Policy {
    /// One that translates whatever runs a few times.
    pub fn eager() -> Self {
        Self { compilation: 4 * SWITCH, rest: 0, next_rest: 1, ..Self::default() }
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
        misses.cost += SWITCH;
        if misses.cost >> misses.tries < self.compilation {
            return if misses.tries == 0 { Remedy::Search } else { Remedy::Step };
        }
        self.has_grown |= misses.tries == 0;
        *misses = Misses { cost: 0, tries: (misses.tries + 1).min(32) };
        Remedy::Translate
    }

    /// The interpreter has taken some steps in search of a trace, for lack of one at a position.
    pub fn note_search(&mut self, position: Position, steps: u64) {
        self.misses.entry(position).or_default().cost += steps;
        self.note_interpreted(steps);
    }

    pub fn note_native(&mut self, steps: u64) {
        (self.steps, self.translated_steps) = (self.steps + steps, self.translated_steps + steps);
    }

    #[inline]
    pub fn note_interpreted(&mut self, steps: u64) {
        (self.steps, self.switches) = (self.steps + steps, self.switches + 1);
        if self.switches < WINDOW {
            return;
        }
        if self.steps < 2 * SWITCH * WINDOW && !self.has_grown {
            (self.rest, self.next_rest) = (self.next_rest, (2 * self.next_rest).min(RESTS.1));
        } else {
            self.next_rest = RESTS.0;
        }
        (self.steps, self.switches, self.has_grown) = (0, 0, false);
    }
}
