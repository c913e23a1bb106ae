//! The states that a count has been in, and the steps that led from one to another.
//!
//! A state is an instruction together with all the calls in progress. A step that has been taken from it before has the
//! same effect again, so it need only be counted, whether it calls, returns or goes straight on.

use retrace_core::{Address, LoggedStep};
use rustc_hash::FxHashMap;

use crate::inspect::calls::Call;
use crate::query::tally::Frame;

/// The states that are kept, at about 200 bytes each. Recursion can reach any number.
const MOST_STATES: usize = 1 << 17;

/// The number of no state.
pub(super) const UNKNOWN: u32 = u32::MAX;

/// A chain of calls in progress. The empty chain has the number 0 and no entry of its own.
pub(super) struct Context {
    pub outer: u32,
    pub depth: usize,
    /// The innermost call, and the frame from which it was made.
    pub call: Call,
    pub caller: Frame,
}

#[derive(Clone, Copy)]
pub(super) struct State {
    pub context: u32,
    pub pc: Address,
    pub frame: Frame,
    /// Whether a step of the level that is counted begins at it.
    pub begins_step: bool,
}

/// What a log says of a step, as one number.
type Key = u64;

#[inline(always)]
fn key(step: &LoggedStep) -> Key {
    u64::from(step.pc) | u64::from(step.call().map_or(0, |address| address.wrapping_add(1))) << Address::BITS
}

#[derive(Clone, Copy)]
struct Transition {
    key: Key,
    to: u32,
    count: u32,
}

/// No step has its key, since no address is so high.
const UNUSED: Transition = Transition { key: Key::MAX, to: UNKNOWN, count: 0 };

#[derive(Default)]
pub(super) struct States {
    contexts: Vec<Context>,
    states: Vec<State>,
    /// From each state, the transition to the next in number and the first two others. This is all that most steps read.
    usual: Vec<[Transition; 3]>,
    others: FxHashMap<(u32, Key), Transition>,
    context_numbers: FxHashMap<(u32, usize, [Address; 4]), u32>,
    state_numbers: FxHashMap<(u32, usize, Address), u32>,
}

impl States {
    /// Counts steps from a state for as long as each has been taken before. Returns where that led, and after how many.
    #[inline(never)]
    pub fn walk(&mut self, mut state: u32, steps: &[LoggedStep]) -> (u32, usize) {
        let usual = self.usual.as_mut_slice();
        for (done, step) in steps.iter().enumerate() {
            let key = key(step);
            let transition = match usual.get_mut(state as usize) {
                // States are numbered as they are met, so this is the commonest case. It waits for no load.
                Some([next, ..]) if next.key == key => {
                    next.count += 1;
                    state += 1;
                    continue;
                }
                Some([_, first, _]) if first.key == key => first,
                Some([.., second]) if second.key == key => second,
                _ => match other(&mut self.others, state, key) {
                    Some(other) => other,
                    None => return (state, done),
                },
            };
            transition.count += 1;
            state = transition.to;
        }
        (state, steps.len())
    }

    pub fn is_full(&self) -> bool {
        self.states.len().max(self.contexts.len()).max(self.others.len()) >= MOST_STATES
    }

    pub fn state(&self, number: u32) -> State {
        self.states[number as usize]
    }

    /// A chain of calls, unless it is the empty one.
    pub fn context(&self, number: u32) -> Option<&Context> {
        self.contexts.get((number as usize).checked_sub(1)?)
    }

    /// The number of a chain with one call more, if it has one or there is room.
    pub fn add_context(&mut self, outer: u32, caller: Frame, call: &Call) -> Option<u32> {
        let key = (outer, caller.station, [call.site, call.entry, *call.returns.start(), *call.returns.end()]);
        let known = self.context_numbers.get(&key).copied();
        if known.is_some() || self.is_full() {
            return known;
        }
        let depth = self.context(outer).map_or(0, |outer| outer.depth) + 1;
        self.contexts.push(Context { outer, depth, call: call.clone(), caller });
        Some(*self.context_numbers.entry(key).or_insert(self.contexts.len() as u32))
    }

    /// The same for a state, which is otherwise [`UNKNOWN`].
    pub fn add_state(&mut self, state: State) -> u32 {
        let key = (state.context, state.frame.station, state.pc);
        if self.is_full() {
            return self.state_numbers.get(&key).copied().unwrap_or(UNKNOWN);
        }
        *self.state_numbers.entry(key).or_insert_with(|| {
            self.states.push(state);
            self.usual.push([UNUSED; 3]);
            self.states.len() as u32 - 1
        })
    }

    /// Notes where a step led that [`walk`](Self::walk) did not know.
    pub fn add_transition(&mut self, from: u32, step: &LoggedStep, to: u32) {
        let transition = Transition { key: key(step), to, count: 0 };
        match self.usual[from as usize][usize::from(to != from + 1)..].iter_mut().find(|usual| usual.to == UNKNOWN) {
            Some(free) => *free = transition,
            None if self.others.len() < MOST_STATES => _ = self.others.insert((from, transition.key), transition),
            None => {}
        }
    }

    /// How often one state has led to another since this was last asked, in the order in which states were first met.
    pub fn take_counts(&mut self) -> Vec<(u32, u32, u32)> {
        let usual = (0..).zip(&mut self.usual).flat_map(|(from, usual)| usual.iter_mut().map(move |it| (from, it)));
        let all = usual.chain(self.others.iter_mut().map(|(&(from, _), it)| (from, it)));
        let taken = all.filter(|(_, it)| it.count > 0).map(|(from, it)| (from, it.to, std::mem::take(&mut it.count)));
        let mut counts: Vec<_> = taken.collect();
        counts.sort_unstable();
        counts
    }
}

#[cold]
#[inline(never)]
fn other(others: &mut FxHashMap<(u32, Key), Transition>, state: u32, key: Key) -> Option<&mut Transition> {
    others.get_mut(&(state, key))
}
