//! Profiles, against a count that looks at the machine at every instruction and charges that instruction by itself.

use std::collections::{BTreeMap, BTreeSet};

use retrace_core::{MachineKind, Step};
use retrace_debugger::query::Cost;
use retrace_debugger::{Level, Moment, Session, SourceId};

use crate::subject::Program;

/// Several times what the machine logs at once.
const STEPS: Step = 20_000;

/// The count, the inclusive and exclusive costs, and the first step, by name.
type Table = BTreeMap<String, [u64; 4]>;

struct Call {
    depth: i64,
    routine: String,
    line: Option<String>,
}

#[derive(Default)]
struct Reference {
    stack: Vec<Call>,
    routines: Table,
    lines: Table,
    chains: BTreeMap<String, u64>,
}

fn line_name(source: SourceId, line: u32) -> String {
    format!("{source:?}:{line}")
}

/// The routine that the machine is in, if a profile takes notice here, and whether it has just been entered.
fn routine_at(moment: &mut Moment, level: Level) -> Option<(String, bool)> {
    let (pc, debug) = (moment.machine().pc(), moment.debug_info());
    if debug.frame_rules.is_empty() {
        return Some((moment.frames(level).unwrap().swap_remove(0).name, false));
    }
    let routine = debug.routines.iter().find(|routine| (routine.start..routine.end).contains(&pc));
    let entered = routine.filter(|routine| routine.start == pc).filter(|routine| {
        let mut lines = debug.lines.iter().filter(|row| (routine.start..routine.end).contains(&row.start));
        lines.any(|row| row.step && !debug.sources[row.source as usize].library)
    });
    let name = routine.map_or("main", |routine| &routine.name).to_owned();
    (entered.is_some() || moment.begins_step(level)).then(|| (name, entered.is_some_and(|it| it.body != pc)))
}

impl Reference {
    fn look(&mut self, moment: &mut Moment, level: Level) {
        let Some((routine, is_entry)) = routine_at(moment, level) else { return };
        let (step, pc, depth) = (moment.step(), moment.machine().pc(), moment.depth(level).unwrap());
        self.stack.retain(|call| call.depth < depth || (call.depth == depth && call.routine == routine && !is_entry));
        if self.stack.last().is_none_or(|call| call.depth < depth) {
            self.routines.entry(routine.clone()).or_insert([0, 0, 0, step])[0] += 1;
            self.stack.push(Call { depth, routine, line: None });
        }
        if moment.begins_step(level) {
            let line = moment.line_at(pc).filter(|_| level != Level::Machine);
            let line = line.map_or(pc.to_string(), |at| line_name(at.source, at.line));
            self.lines.entry(line.clone()).or_insert([0, 0, 0, step])[0] += 1;
            self.stack.last_mut().unwrap().line = Some(line);
        }
    }

    fn charge_an_instruction(&mut self) {
        let Some(top) = self.stack.last() else { return };
        let routines: Vec<_> = self.stack.iter().map(|call| call.routine.as_str()).collect();
        *self.chains.entry(routines.join(";")).or_default() += 1;
        BTreeSet::from_iter(routines).into_iter().for_each(|name| self.routines.get_mut(name).unwrap()[1] += 1);
        self.routines.get_mut(&top.routine).unwrap()[2] += 1;
        let lines: BTreeSet<_> = self.stack.iter().filter_map(|call| call.line.as_ref()).collect();
        lines.into_iter().for_each(|line| self.lines.get_mut(line).unwrap()[1] += 1);
        if let Some(line) = self.stack.iter().rev().take(2).find_map(|call| call.line.as_ref()) {
            self.lines.get_mut(line).unwrap()[2] += 1;
        }
    }
}

fn recorded(program: Program) -> (Session, Step) {
    let mut session = Program { steps: STEPS, ..program }.open();
    session.record_ahead(Step::MAX).unwrap();
    let end = session.timeline().end();
    (session, end)
}

fn agrees_with_the_reference(program: Program, level: Level) {
    let (mut session, end) = recorded(program.clone());
    let mut reference = Reference::default();
    let count = |moment: &mut Moment| {
        reference.look(moment, level);
        reference.charge_an_instruction();
        Ok(true)
    };
    session.survey(Level::Machine, 0..end, count).unwrap();
    assert!(reference.routines.len() > 1, "{program:?} calls nothing");

    let profile = session.profile_so_far(level).unwrap();
    let row = |cost: Cost, first| [cost.count, cost.inclusive, cost.exclusive, first];
    let routines: Table = profile.routines().into_iter().map(|it| (it.name, row(it.cost, it.first))).collect();
    assert_eq!(routines, reference.routines, "{program:?}");
    let lines = profile.lines().into_iter().map(|it| {
        let line = || it.position.as_ref().map(|at| line_name(at.source, at.line)).unwrap();
        (it.address.map_or_else(line, |address| address.to_string()), row(it.cost, it.first))
    });
    assert_eq!(lines.collect::<Table>(), reference.lines, "{program:?}");
    let chains = reference.chains.iter().map(|(chain, cost)| format!("{chain} {cost}"));
    assert_eq!(profile.folded().lines().map(str::to_owned).collect::<BTreeSet<_>>(), chains.collect(), "{program:?}");
}

#[test]
fn recursive_bcpl_is_counted_as_it_would_be_step_by_step() {
    for machine in MachineKind::ALL {
        agrees_with_the_reference(Program::own("recursion.b").on(machine), Level::Processor);
    }
}

#[test]
fn language_processors_are_counted_as_they_would_be_step_by_step() {
    for name in ["collatz.ttm", "segments.temac", "stacking.tbl"] {
        agrees_with_the_reference(Program::at(&format!("benches/targets/programs/{name}")), Level::Processor);
    }
}

#[test]
fn assembler_is_counted_as_it_would_be_step_by_step() {
    for level in [Level::Processor, Level::Machine] {
        agrees_with_the_reference(Program::own("recursion.mac"), level);
        agrees_with_the_reference(Program::own("calls.map"), level);
    }
}

#[test]
fn each_instruction_is_counted_and_shown_as_it_first_ran() {
    let sorts = MachineKind::ALL.map(|machine| Program::at("benches/targets/programs/sorting.b").on(machine));
    for program in sorts.into_iter().chain([Program::own("calls.map")]) {
        let (mut session, end) = recorded(program);
        let mut expected = BTreeMap::new();
        let count = |moment: &mut Moment| {
            let (machine, pc) = (moment.machine(), moment.machine().pc());
            expected.entry(pc).or_insert_with(|| (machine.disassemble(pc).text, 0)).1 += 1;
            Ok(true)
        };
        session.survey(Level::Machine, 0..end, count).unwrap();
        let lines = session.profile_so_far(Level::Machine).unwrap().lines().into_iter();
        assert_eq!(expected, lines.map(|it| (it.address.unwrap(), (it.text, it.cost.count))).collect());
    }
}

#[test]
fn recursion_with_more_chains_of_calls_than_are_kept_is_counted_exactly() {
    let profile = Program::own("tree.mac").open().profile().unwrap();
    let (leaves, forks) = (1 << 19, (1 << 19) - 1);
    let visit = profile.routines().into_iter().find(|routine| routine.name == "VISIT").unwrap().cost;
    let instructions = 2 * leaves + 9 * forks;
    assert_eq!([visit.count, visit.inclusive, visit.exclusive], [leaves + forks, instructions, instructions]);
    let lines = profile.lines();
    let cost = |line| lines.iter().find(|it| it.position.as_ref().unwrap().line == line).unwrap().cost;
    assert_eq!([7, 9, 12, 15].map(|line| cost(line).count), [leaves + forks, forks, forks, leaves + forks]);
    assert_eq!(cost(5).inclusive, instructions + 1);
    // Only the calls down the right edge of the tree, and the last leaf, lie within no call from the first site.
    assert_eq!(cost(9).inclusive, instructions - 19 * 8 - 2);
}
