//! Register allocation.
//!
//! A variable has one home for the whole of its scope, even after its last use, so that the debugger can always show
//! it. The variables that are used most, with loops counting for more, choose first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Convention, Register};
use crate::bcpl::ir::{Expr, Note, Op, Routine, VariableId};

/// How many times a loop is taken to run.
const LOOP_WEIGHT: u32 = 6;
/// Loops deeper than this count no more.
const DEEPEST_LOOP: i32 = 5;

/// Where a variable lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::bcpl) enum Home {
    Register(Register),
    /// A word of the frame. Slots lie at rising addresses, and slot `n` is kept for parameter `n`.
    Slot(u32),
}

/// Where a routine's variables live.
pub(in crate::bcpl) struct Allocation {
    /// One for each variable. Two variables of one operation never share a home.
    pub homes: Vec<Home>,
    /// How many slots the frame needs.
    pub slots: u32,
    /// A bit for each preserved register that the routine must save.
    pub preserved: u32,
    /// For each operation, a bit for each register that holds a variable; the others can serve as scratch. In an
    /// operation with a call, the only variable that can be in a volatile register is the one being assigned.
    pub busy: Vec<u32>,
    /// Whether the routine makes no call.
    pub is_leaf: bool,
}

/// The operations over which a variable must be kept.
#[derive(Clone, Copy, Default)]
struct LiveRange {
    /// The first and the last; `None` if it is never mentioned.
    span: Option<(usize, usize)>,
    /// Whether the first only assigns to it.
    starts_assigned: bool,
    /// About how many instructions a register would save.
    weight: u32,
}

impl LiveRange {
    fn reach(&mut self, index: usize) {
        self.span = Some((self.span.map_or(index, |(first, _)| first), index));
    }
}

pub(in crate::bcpl) fn allocate(routine: &Routine, convention: &Convention) -> Allocation {
    let lives = lives(routine);
    let mut calls_before = vec![0];
    for op in &routine.body {
        calls_before.push(calls_before[calls_before.len() - 1] + u32::from(op.has_call()));
    }
    let is_leaf = calls_before[routine.body.len()] == 0;
    let mut busy = vec![0; routine.body.len()];
    let mut registers = vec![None; lives.len()];
    let mut preserved = 0;

    let arrives_in = |variable: VariableId| {
        let register = convention.arguments.get(variable).filter(|_| variable < routine.parameters);
        register.filter(|register| is_leaf && convention.volatile.contains(register))
    };
    let mut order: Vec<VariableId> = (0..lives.len()).filter(|&each| !routine.variables[each].addressed).collect();
    order.sort_by_key(|&variable| (arrives_in(variable).is_none(), Reverse(lives[variable].weight)));
    if !routine.landings.is_empty() {
        order.clear();
        preserved = convention.preserved.iter().fold(0, |all, register| all | 1 << register);
    }
    for variable in order {
        let LiveRange { span: Some((first, last)), starts_assigned, weight } = lives[variable] else { continue };
        let taken = busy[first..=last].iter().fold(0, |all, each| all | each);
        let is_free = |register: &&Register| taken & 1 << **register == 0;
        let is_parameter = variable < routine.parameters;
        let meets_call = calls_before[last + 1] > calls_before[first + usize::from(starts_assigned)];
        let is_worthwhile = |register: &&Register| {
            let saving = if preserved & 1 << **register == 0 { convention.preserve_cost } else { 0 };
            weight > saving + if is_parameter { convention.parameter_cost } else { 0 }
        };
        let volatile = || convention.volatile.iter().filter(|_| !meets_call && !is_parameter).find(is_free);
        let register = arrives_in(variable).or_else(volatile).or_else(|| {
            let register = convention.preserved.iter().filter(is_free).find(is_worthwhile)?;
            Some(register)
        });
        if let Some(&register) = register {
            preserved |= u32::from(convention.preserved.contains(&register)) << register;
            busy[first..=last].iter_mut().for_each(|each| *each |= 1 << register);
            registers[variable] = Some(register);
        }
    }
    let (homes, slots) = give_slots(routine, &lives, &registers);
    Allocation { homes, slots, preserved, busy, is_leaf }
}

fn lives(routine: &Routine) -> Vec<LiveRange> {
    let mut lives = vec![LiveRange::default(); routine.variables.len()];
    lives[..routine.parameters].iter_mut().for_each(|life| life.reach(0));
    for ((index, op), weight) in routine.body.iter().enumerate().zip(loop_weights(&routine.body)) {
        match op {
            Op::Note(Note::Open(variable) | Note::Close(variable)) => lives[*variable].reach(index),
            Op::Assign { place: Expr::Variable(variable), .. } if lives[*variable].span.is_none() => {
                lives[*variable].starts_assigned = true;
            }
            _ => {}
        }
        // An argument is loaded from a slot as cheaply as from a register.
        let mut passed = Vec::new();
        let mut note_arguments = |arguments: &[Expr]| {
            passed.extend(
                arguments.iter().filter_map(|each| if let Expr::Variable(id) = each { Some(*id) } else { None }),
            );
        };
        if let Op::Call(call) = op {
            note_arguments(&call.arguments);
        }
        for tree in op.trees() {
            tree.walk(&mut |node| match node {
                Expr::Variable(variable) | Expr::VariableAddress(variable) => {
                    lives[*variable].reach(index);
                    lives[*variable].weight = lives[*variable].weight.saturating_add(weight);
                }
                Expr::Call(call) => note_arguments(&call.arguments),
                _ => {}
            });
        }
        passed.into_iter().for_each(|variable| lives[variable].weight = lives[variable].weight.saturating_sub(weight));
    }
    lives[..routine.parameters].iter_mut().for_each(|life| life.reach(routine.body.len() - 1));
    lives
}

/// How often each operation is taken to run. A loop is what lies between a label and the last jump back to it.
fn loop_weights(body: &[Op]) -> impl Iterator<Item = u32> {
    let mut loops = FxHashMap::default();
    for (index, op) in body.iter().enumerate() {
        if let Op::Label(label) = op {
            loops.insert(*label, index..index);
        }
        for target in op.targets() {
            loops.entry(*target).and_modify(|span| span.end = index + 1);
        }
    }
    let mut changes = vec![0; body.len() + 1];
    for span in loops.values() {
        changes[span.start] += 1;
        changes[span.end] -= 1;
    }
    changes.into_iter().scan(0, |depth: &mut i32, change| {
        *depth += change;
        Some(LOOP_WEIGHT.pow((*depth).min(DEEPEST_LOOP) as u32))
    })
}

/// Addressed variables get slots in the order of their declaration. The others share where their lives do not meet.
fn give_slots(routine: &Routine, lives: &[LiveRange], registers: &[Option<Register>]) -> (Vec<Home>, u32) {
    let mut homes = Vec::with_capacity(lives.len());
    let mut slots = 0;
    let mut sharing = Vec::new();
    for (variable, register) in registers.iter().enumerate() {
        homes.push(register.map_or(Home::Slot(slots), Home::Register));
        if variable < routine.parameters || routine.variables[variable].addressed {
            slots += 1;
        } else if let (None, Some(span)) = (register, lives[variable].span) {
            sharing.push((span, variable));
        }
    }
    sharing.sort_unstable();
    let mut in_use = BinaryHeap::new();
    for ((first, last), variable) in sharing {
        let slot = match in_use.peek() {
            Some(&Reverse((end, slot))) if end < first => {
                in_use.pop();
                slot
            }
            _ => {
                slots += 1;
                slots - 1
            }
        };
        in_use.push(Reverse((last, slot)));
        homes[variable] = Home::Slot(slot);
    }
    (homes, slots)
}
