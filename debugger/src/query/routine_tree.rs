//! The routines that a short stretch of a run goes through.

use std::ops::Range;

use retrace_core::{Address, Observer, Step};
use rustc_hash::FxHashMap;

use crate::symbols::Symbols;

/// Routines that one tree holds. Calls beyond them count as their caller's own work.
const MOST_NODES: usize = 2000;

/// A routine, for one chain of calls that leads to it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RoutineRun {
    /// Its name.
    pub name: String,
    /// Routines above it in the tree. Those that it called follow it, one deeper.
    pub depth: usize,
    /// How often it was called; 0 if it was already at work.
    pub calls: u64,
    /// Its instructions, with those of what it called.
    pub instructions: u64,
    /// The step at which it first ran.
    pub step: Step,
    pub(super) start: Address,
}

struct Node {
    run: RoutineRun,
    code: Range<Address>,
    parent: Option<usize>,
    is_library: bool,
}

/// The observer that builds the tree.
pub(super) struct RoutineTree<'a> {
    symbols: &'a Symbols,
    nodes: Vec<Node>,
    children: FxHashMap<(Option<usize>, Address), usize>,
    /// The nodes at work, innermost last. A recursive call is at its ancestor's.
    stack: Vec<usize>,
    /// Whether the instruction in hand is a call, and whether the one before it was.
    is_calling: bool,
    was_called: bool,
    step: Step,
    pc: Address,
    /// The step at which each instruction first ran.
    pub first_visits: FxHashMap<Address, Step>,
}

impl<'a> RoutineTree<'a> {
    pub fn new(symbols: &'a Symbols, step: Step, pc: Address) -> Self {
        let (nodes, children, stack, first_visits) = Default::default();
        Self { symbols, nodes, children, stack, is_calling: false, was_called: false, step, pc, first_visits }
    }

    /// Counts the instruction at `pc`, which has just run.
    fn count(&mut self, was_called: bool) {
        let pc = self.pc;
        self.first_visits.entry(pc).or_insert(self.step);
        let holder = self.stack.iter().rposition(|&node| self.nodes[node].code.contains(&pc));
        match (holder, self.symbols.routine(pc)) {
            // A call that does not lead to an entry is only a routine's way of jumping about in itself.
            (Some(place), _) if !was_called || pc != self.nodes[self.stack[place]].code.start => {
                self.stack.truncate(place + 1)
            }
            (Some(place), _) if place + 1 == self.stack.len() => self.nodes[self.stack[place]].run.calls += 1,
            (Some(place), _) => {
                self.nodes[self.stack[place]].run.calls += 1;
                self.stack.push(self.stack[place]);
            }
            (None, Some(routine)) if self.nodes.len() < MOST_NODES => {
                // Control has come back to a routine that was at work before the stretch began.
                if !was_called && pc != routine.start {
                    self.stack.clear();
                }
                let parent = self.stack.last().copied();
                let node = *self.children.entry((parent, routine.start)).or_insert(self.nodes.len());
                if node == self.nodes.len() {
                    let (name, step, start) = (routine.name.clone(), self.step, routine.start);
                    let run = RoutineRun { name, depth: 0, calls: 0, instructions: 0, step, start };
                    let is_library = self.symbols.line(start).is_none_or(|line| self.symbols.is_library(line.source));
                    self.nodes.push(Node { run, code: start..routine.end, parent, is_library });
                }
                self.nodes[node].run.calls += u64::from(was_called);
                self.stack.push(node);
            }
            (None, _) => {}
        }
        if let Some(&node) = self.stack.last() {
            self.nodes[node].run.instructions += 1;
        }
    }

    /// The tree, each routine before those that it called, without the inner workings of the library.
    pub fn finish(mut self) -> Vec<RoutineRun> {
        let mut children = vec![Vec::new(); self.nodes.len()];
        let mut waiting = Vec::new();
        for node in (0..self.nodes.len()).rev() {
            match self.nodes[node].parent {
                Some(parent) => {
                    self.nodes[parent].run.instructions += self.nodes[node].run.instructions;
                    children[parent].push(node);
                }
                None if self.nodes[node].is_library => {}
                None => waiting.push((node, 0)),
            }
        }
        let mut tree = Vec::new();
        while let Some((node, depth)) = waiting.pop() {
            tree.push(RoutineRun { depth, ..self.nodes[node].run.clone() });
            let shown = children[node].iter().filter(|_| !self.nodes[node].is_library);
            waiting.extend(shown.map(|&child| (child, depth + 1)));
        }
        tree
    }
}

impl Observer for RoutineTree<'_> {
    fn call(&mut self, _: Address) {
        self.is_calling = true;
    }

    fn stepped(&mut self, pc: Address) -> bool {
        let was_called = std::mem::replace(&mut self.was_called, std::mem::take(&mut self.is_calling));
        self.count(was_called);
        (self.step, self.pc) = (self.step + 1, pc);
        false
    }
}
