//! What can be settled only when the whole program is known: which names ever change, what is used, and which
//! routines must check the stack.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::backend::{Allocation, Convention, allocate};
use super::ir::{Call, Data, Datum, Expr, LARGE_VECTORS, Label, MAX_ARGUMENTS, Op, Routine, Symbol};
use super::lower::Module;
use crate::debug::{self, Source};

/// Words of stack for a routine in assembler, or for the arguments of a call.
const STACK_SLACK: u64 = 2 * MAX_ARGUMENTS as u64;

/// The label of the library's routine at which every program begins.
const ENTRY: &str = "BMAIN";

/// A program ready for its back end.
pub(super) struct Linked {
    pub routines: Vec<(Routine, Allocation)>,
    /// The statics, then the rest from the smallest, then the global vector.
    pub data: Vec<Data>,
    pub constants: Vec<debug::Symbol>,
    /// The routines in assembler that are named.
    pub externals: Vec<Rc<str>>,
    /// The most words of stack that can be taken after a check, with no other.
    pub stack_reserve: u64,
    pub labels: u32,
    exports: Vec<(Rc<str>, Symbol)>,
}

impl Linked {
    /// All the names that assembler text may use.
    pub fn exports(&self) -> impl Iterator<Item = &str> {
        self.exports.iter().map(|(name, _)| &**name)
    }

    /// The names by which assembler text knows something.
    pub fn aliases(&self, symbol: &Symbol) -> impl Iterator<Item = &str> {
        self.exports.iter().filter(move |(_, exported)| exported == symbol).map(|(name, _)| &**name)
    }
}

pub(super) fn link(mut module: Module, sources: &[Source], convention: &Convention) -> Linked {
    substitute(&mut module);
    let used = used(&module, sources);
    let Module { routines, mut data, exports, constants, stack_reserve: reserve_cell, labels, global_vector, .. } =
        module;
    let mut routines: Vec<_> = (routines.into_iter())
        .filter(|routine| used.contains(&routine.symbol))
        .map(|routine| {
            let allocation = allocate(&routine, convention);
            (routine, allocation)
        })
        .collect();
    routines.sort_by_key(|(routine, _)| routine.position);
    let stack_reserve = place_stack_checks(&mut routines, convention);
    // It may call `start` through a cell, but has not yet set the limit that a check would read.
    let is_entry = |symbol| exports.iter().any(|(name, exported)| &**name == ENTRY && exported == symbol);
    if let Some(entry) = routines.iter().position(|(routine, _)| is_entry(&routine.symbol)) {
        routines[entry].0.checks_stack = false;
    }

    data.retain(|data| used.contains(&data.symbol));
    let places: FxHashMap<&Symbol, usize> = global_vector.iter().zip(0..).collect();
    data.sort_by_cached_key(|data| (places.get(&data.symbol).copied(), data.name.is_none(), data.words()));
    if let Some(cell) = data.iter_mut().find(|data| Some(&data.symbol) == reserve_cell.as_ref()) {
        cell.contents = vec![Datum::Constant(stack_reserve)];
    }
    let external = |symbol| if let Symbol::External(name) = symbol { Some(name) } else { None };
    let externals = used.into_iter().filter_map(external).collect();
    Linked { routines, data, constants, externals, stack_reserve, labels, exports }
}

/// A routine whose name is assigned to is reached through its cell; a static that only ever points to its first vector
/// is replaced by that pointer.
fn substitute(Module { routines, data, written, cells, .. }: &mut Module) {
    let mut change = |leaf: &mut Expr| match leaf {
        Expr::Address(symbol) if let Some(cell) = cells.get(symbol) => *leaf = Expr::Static(cell.clone()),
        Expr::Static(symbol @ Symbol::Data(_)) if !written.contains(symbol) => {
            if let Symbol::Data(number) = symbol
                && let [Datum::Address(vector @ Symbol::Data(_))] = &data[*number as usize].contents[..]
            {
                *leaf = Expr::Address(vector.clone());
            }
        }
        _ => {}
    };
    let ops = routines.iter_mut().flat_map(|routine| &mut routine.body);
    ops.flat_map(Op::trees_mut).for_each(|tree| tree.change_leaves(&mut change));
}

/// All that can be reached from assembler text, from a pointer to a global, or from a static that the user may want to see.
fn used(module: &Module, sources: &[Source]) -> FxHashSet<Symbol> {
    let routines: FxHashMap<&Symbol, &Routine> = module.routines.iter().map(|each| (&each.symbol, each)).collect();
    let landings = module.routines.iter().flat_map(|each| each.landings.iter().map(|&label| (label, &each.symbol)));
    let owners: FxHashMap<Label, &Symbol> = landings.collect();
    let is_shown = |data: &&Data| data.name.is_some() && !sources[data.position.source as usize].library;
    let exported = module.exports.iter().map(|(_, symbol)| symbol).chain(&module.global_vector);
    let mut waiting: Vec<Symbol> =
        module.data.iter().filter(is_shown).map(|data| &data.symbol).chain(exported).cloned().collect();
    let mut used = FxHashSet::default();
    while let Some(symbol) = waiting.pop() {
        if !used.insert(symbol.clone()) {
            continue;
        }
        if let Symbol::Label(label) = symbol {
            waiting.extend(owners.get(&label).copied().cloned());
        }
        if let Symbol::Data(number) = symbol {
            let address = |datum: &Datum| if let Datum::Address(symbol) = datum { Some(symbol.clone()) } else { None };
            waiting.extend(module.data[number as usize].contents.iter().filter_map(address));
        }
        for tree in routines.get(&symbol).into_iter().flat_map(|routine| &routine.body).flat_map(Op::trees) {
            tree.walk(&mut |node| {
                if let Expr::Address(symbol) | Expr::Static(symbol) = node {
                    waiting.push(symbol.clone());
                }
            });
        }
    }
    used
}

/// The places of the routines that one calls directly, and whether it calls through a variable.
fn callees(routine: &Routine, places: &FxHashMap<Symbol, usize>) -> (Vec<usize>, bool) {
    let (mut direct, mut is_indirect) = (Vec::new(), false);
    let mut note = |call: &Call| match &call.callee {
        Expr::Address(symbol) => direct.extend(places.get(symbol)),
        _ => is_indirect = true,
    };
    for op in routine.body.iter().filter(|op| op.has_call()) {
        if let Op::Call(call) = op {
            note(call);
        }
        for tree in op.trees() {
            tree.walk(&mut |node| {
                if let Expr::Call(call) = node {
                    note(call);
                }
            });
        }
    }
    (direct, is_indirect)
}

/// Puts a check in every cycle of calls, and gives the words of stack that must lie beyond the limit.
fn place_stack_checks(routines: &mut [(Routine, Allocation)], convention: &Convention) -> u64 {
    let places = routines.iter().enumerate().map(|(index, (routine, _))| (routine.symbol.clone(), index)).collect();
    let mut calls = Vec::with_capacity(routines.len());
    for (routine, _) in routines.iter_mut() {
        let (direct, is_indirect) = callees(routine, &places);
        routine.checks_stack = is_indirect || routine.vector_words > LARGE_VECTORS;
        calls.push(direct);
    }
    // A walk in depth, without recursion. A call to a routine that is still on the path closes a cycle.
    let (mut is_begun, mut unchecked) = (vec![false; routines.len()], vec![None; routines.len()]);
    let mut deepest = 0;
    for root in 0..routines.len() {
        let mut path = if std::mem::replace(&mut is_begun[root], true) { vec![] } else { vec![(root, 0)] };
        while let Some((caller, next)) = path.pop() {
            if let Some(&callee) = calls[caller].get(next) {
                path.push((caller, next + 1));
                if !std::mem::replace(&mut is_begun[callee], true) {
                    path.push((callee, 0));
                } else if unchecked[callee].is_none() {
                    routines[callee].0.checks_stack = true;
                }
                continue;
            }
            let frame = |index: usize| {
                let (routine, allocation) = &routines[index];
                u64::from(convention.frame_overhead + allocation.slots + routine.vector_words.min(LARGE_VECTORS))
            };
            let taken_by = |&callee: &usize| unchecked[callee].unwrap_or_else(|| frame(callee));
            let chain = frame(caller) + calls[caller].iter().map(taken_by).max().unwrap_or(0);
            deepest = deepest.max(chain);
            unchecked[caller] = Some(if routines[caller].0.checks_stack { frame(caller) } else { chain });
        }
    }
    // The routine that reports an overflow needs a chain of its own.
    2 * deepest + STACK_SLACK
}
