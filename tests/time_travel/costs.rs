//! What watches, histories, backtraces, `diff` and `export` cost, in instructions and in questions to the processor.

use retrace_debugger::Direction::{Backward, Forward};
use retrace_debugger::{Interpreter, Motion, PointKind, Session, Stop};
use retrace_lessons::{Excerpt, page};
use retrace_snapshot::CHECKPOINT_INTERVAL;

use crate::subject::Program;

fn benchmark(file: &str, steps: u64) -> Session {
    Program { steps, ..Program::at(&format!("benches/targets/programs/{file}")) }.open()
}

fn written(ending: &str, text: &str) -> Session {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("grown.{ending}"));
    std::fs::write(&path, text).unwrap();
    Program { path, ..Program::at("") }.open()
}

/// The instructions that some work replays, and those that the processor runs to answer for it.
fn cost(session: &mut Session, work: impl FnOnce(&mut Session)) -> u64 {
    let done = |session: &mut Session| session.timeline().replayed() + session.moment().questions_asked().1;
    let before = done(session);
    work(session);
    done(session) - before
}

fn assert_linear(cost_of: impl Fn(usize) -> u64) {
    let (small, large) = (cost_of(120), cost_of(1200));
    assert!(large < 13 * small, "{small} grew to {large}");
}

fn strings(count: usize) -> String {
    (0..count).map(|number| format!("#<DS;V{number};{number}>\n")).collect()
}

fn variables(count: usize) -> String {
    (0..count).map(|number| format!("VAR V{number}: INT; V{number} = {number}\n")).collect()
}

fn array(count: usize) -> String {
    format!("VAR I: INT\nVAR A: ARRAY [1..{count}] OF INT\nFOR I = 1 TO {count} DO\n A[I] = I\nEND\n")
}

fn frame(count: usize) -> String {
    format!("VAR I: INT; VAR K: KEY\nFRAME A: STRING\nFOR I = 1 TO {count} DO\n K = K + .1; A/WRITE 'TEXT' K\nEND\n")
}

#[test]
fn a_watch_on_an_idle_variable_passes_over_the_run_in_both_directions() {
    let idle = [
        ("collatz.ttm", "NEVER"),
        ("segments.temac", "COPY"),
        ("shuffle.porc", "@WC5"),
        ("stacking.tbl", "NEVER"),
        ("editing.ipl", "NEVER"),
    ];
    for (file, name) in idle {
        let mut session = benchmark(file, 6 * CHECKPOINT_INTERVAL);
        session.add_point(PointKind::Watch, name, None).unwrap();
        assert!(matches!(session.go(Forward, Motion::Continue).unwrap(), Stop::End(_)), "{file}");
        assert!(session.replayed() <= CHECKPOINT_INTERVAL, "{file}: {}", session.replayed());
        assert_eq!(session.go(Backward, Motion::Continue).unwrap(), Stop::Start, "{file}");
        assert!(session.replayed() < 3 * CHECKPOINT_INTERVAL, "{file}: {}", session.replayed());
    }
}

#[test]
fn a_busy_counter_and_a_false_condition_do_not_run_the_processor_at_each_change() {
    let mut session = benchmark("stacking.tbl", 2_000_000);
    session.add_point(PointKind::Watch, "N", Some("N < 0")).unwrap();
    session.add_point(PointKind::Break, "STK", Some("N < 0")).unwrap();
    assert!(matches!(session.go(Forward, Motion::Continue).unwrap(), Stop::End(_)));
    let (questions, _) = session.moment().questions_asked();
    assert!(questions < 60, "{questions}");
}

#[test]
fn the_history_of_a_large_array_or_frame_names_each_part_and_is_linear() {
    for (program, old, spacing) in [(array as fn(usize) -> String, Some("0"), 1), (frame, None, 10)] {
        assert_linear(|count| {
            let mut changes = Vec::new();
            let cost = cost(&mut written("ipl", &program(count)), |session| {
                let visit = |change| {
                    changes.push(change);
                    true
                };
                session.history("A", 0, visit).unwrap();
            });
            assert_eq!(changes.len(), 1 + count);
            let last = &changes[count];
            assert_eq!(last.part.as_ref().unwrap().replace('.', ""), format!("[{}]", count / spacing));
            assert_eq!((last.before.as_deref(), last.after.is_some()), (old, true));
            cost
        });
    }
}

#[test]
fn a_watch_on_a_large_array_or_frame_is_linear() {
    for program in [array, frame] {
        assert_linear(|count| {
            cost(&mut written("ipl", &program(count)), |session| {
                session.add_point(PointKind::Watch, "A", Some(&format!("I == {}", count - 1))).unwrap();
                let Stop::Watchpoint(trigger) = session.go(Forward, Motion::Continue).unwrap() else { panic!() };
                let scope = session.scope();
                assert_eq!(trigger.after, Some(session.moment().evaluate("A", scope).unwrap().value));
                assert!(trigger.before.is_some() && trigger.before != trigger.after);
            })
        });
    }
}

#[test]
fn diff_is_linear_in_the_variables_and_finds_the_one_that_differs() {
    let cases = [("ttm", strings as fn(usize) -> String, "#<DS;V7;?>\n"), ("ipl", variables, "V7 = ?\n")];
    for (ending, program, last) in cases {
        assert_linear(|count| {
            let text = |top, value| format!("{top}{}{}", program(count), last.replace('?', value));
            let mut other = written(ending, &text("\n", "2"));
            other.goto(u64::MAX).unwrap();
            cost(&mut written(ending, &text("", "1")), |session| {
                let divergence = session.diff(&mut other).unwrap().unwrap();
                assert_eq!(Vec::from_iter(divergence.differences.iter().map(|it| it.name.as_str())), ["V7"]);
                assert_eq!(divergence.sides.map(|side| side.position.unwrap().line as usize), [count + 1, count + 2]);
            })
        });
    }
}

#[test]
fn a_page_is_linear_in_the_variables() {
    let size = |count| {
        let mut session = written("ipl", &variables(count));
        session.goto(u64::MAX).unwrap();
        let mut html = String::new();
        let cost = cost(&mut session, |session| html = page(session, &Excerpt::default()).unwrap());
        assert!(html.contains(&format!("\"V{}\"", count / 2)));
        cost + html.len() as u64
    };
    assert_linear(size);
}

#[test]
fn the_innermost_frames_do_not_cost_the_whole_stack() {
    let [shallow, deep] = [100, 1000].map(|depth| {
        let text = "#<DS;D;<#<EQ;n;0;<#<END>>;<#<AD;1;#<D;#<SU;n;1>>>>>>>#<SS;D;n>#<DS;END;0>";
        let (mut session, mut interpreter) = (written("ttm", &format!("{text}#<D;{depth}>")), Interpreter::default());
        session.add_point(PointKind::Break, "END", None).unwrap();
        assert!(matches!(session.go(Forward, Motion::Continue).unwrap(), Stop::Breakpoint(_)));
        cost(&mut session, |session| {
            assert_eq!(interpreter.execute(session, "bt 5").json["frames"].as_array().unwrap().len(), 5);
            assert_eq!(interpreter.execute(session, "up").json["frame"], 1);
        })
    });
    assert!(deep < 2 * shallow, "{shallow} grew to {deep}");
}
