//! After a seek, every pane says what a session of the test's own does.

use egui::{Key, Modifiers};
use retrace_debugger::host::{Console, QueuedKeyboard};
use retrace_debugger::launch::Launch;
use retrace_debugger::model::{MachineKind, Step};
use retrace_debugger::{Level, Session};

use crate::user::{SHOP, User};

const SQUARES: &str = "\
GET \"libhdr\"
STATIC { total = 0 }
LET square(number) = VALOF
{ total := total + number * number
  RESULTIS number * number
}
LET start() BE FOR number = 1 TO 6 DO writef(\"square %N*N\", square(number))
";

/// Text as a screen reader is given it.
fn words(text: &str) -> String {
    text.replace(char::is_control, "·").split_whitespace().collect::<Vec<_>>().join(" ")
}

fn agrees(name: &str, program: &str, machine: Option<MachineKind>) {
    let mut launch = Launch::default();
    let mut user = User::launching(|folder| {
        std::fs::write(folder.join(name), program).unwrap();
        launch = Launch { machine, ..Launch::of_file(folder.join(name)) };
        Some(launch.clone())
    });
    let mut session = launch.session(Console::silent(QueuedKeyboard::new().0)).unwrap();
    session.goto_start().unwrap();
    let first = session.step();
    assert_eq!(user.step(), first);
    session.goto(Step::MAX).unwrap();
    let step = first + (session.step() - first) * 2 / 3;
    session.goto(step).unwrap();

    user.press(Modifiers::NONE, Key::F4);
    user.go_to(step);
    assert_eq!(user.step(), step);
    output_agrees(&user, &mut session);
    user.run("Three levels");
    user.open("Call stack");
    places_agree(&user, &mut session);
    values_agree(&mut user, &mut session);

    let (kind, pc) = (session.moment().kind(), session.moment().machine().pc());
    let address = pc - pc % (32 * kind.word_size());
    user.open("Storage");
    user.enter("Address or name", &format!("0{}", kind.format_address(address)));
    let word = session.moment().machine().storage().word(address).unwrap();
    user.sees(&format!("storage {} {}", kind.format_address(address), kind.format_word(word)));
    user.open("Front panel");
    let lamps = user.texts().into_iter().find_map(|text| text.strip_prefix("pc shows ").map(str::to_owned));
    assert_eq!(u32::from_str_radix(&lamps.unwrap(), kind.radix()), Ok(pc));
    let unnamed = user.harness.unnamed_widgets();
    assert!(unnamed.iter().all(|widget| widget.starts_with("Splitter")), "{unnamed:#?}");
}

fn places_agree(user: &User, session: &mut Session) {
    let (levels, moment) = (session.levels(), session.moment());
    let titles = if levels.len() == 3 { &["Language", "Processor"][..] } else { &["Source"] };
    for (title, &level) in titles.iter().zip(&levels) {
        // In the run-time library, the pane shows the line that called it.
        let callers = moment.frames(level).unwrap().into_iter().filter_map(|frame| frame.position);
        let mut places = moment.position(level).unwrap().into_iter().chain(callers);
        let at = places.find(|at| !moment.source(at.source).unwrap().library).unwrap();
        user.sees(&format!("{title} is at column {} of {} ", at.column, at.line));
    }
    let pc = moment.machine().pc();
    user.sees(&format!(
        "Machine is at {} {}",
        moment.kind().format_address(pc),
        words(&moment.machine().disassemble(pc).text)
    ));
    for (number, frame) in moment.frames(levels[0]).unwrap().iter().enumerate() {
        let line = frame.position.as_ref().map(|at| at.line.to_string()).unwrap_or_default();
        user.sees(&words(&format!("frame {number}, {line} {}", frame.name)));
    }
}

fn values_agree(user: &mut User, session: &mut Session) {
    user.run("Standard");
    let scope = session.scope();
    let mut variables = session.moment().variables(scope).unwrap();
    let mut globals = if scope.level == Level::Language { Vec::new() } else { session.moment().globals() };
    session.order_listing(if scope.level == Level::Language { &mut variables } else { &mut globals }).unwrap();
    variables.extend(globals);
    assert!(!variables.is_empty());
    for variable in variables.iter().filter(|variable| !variable.internal).take(5) {
        user.sees(&words(&format!("{} {}", variable.name, variable.folded_value())));
    }
    user.open("Registers");
    let moment = session.moment();
    let (kind, machine) = (moment.kind(), moment.machine());
    // The pane follows what has changed, so the first registers may be out of sight.
    let is_in_sight = |name| user.can_see(&format!("{name} "));
    let mut registers = machine.registers().iter().enumerate();
    let (index, register) = registers.find(|(_, it)| it.bits == kind.word_bits() && is_in_sight(it.name)).unwrap();
    user.sees(&format!("{} {}", register.name, kind.format_word(machine.register(index))));
}

fn output_agrees(user: &User, session: &mut Session) {
    let (mut output, step) = (Vec::new(), session.step());
    session.output(0..step + 1, |printed| output.extend_from_slice(printed.text)).unwrap();
    let expected: Vec<_> = String::from_utf8(output).unwrap().lines().map(words).collect();
    let shown: Vec<_> =
        user.texts().iter().filter_map(|text| Some(text.strip_prefix("printed:")?.trim().to_owned())).collect();
    assert_eq!(shown, expected);
    assert!(!shown.is_empty());
}

#[test]
fn on_the_7094() {
    agrees("squares.b", SQUARES, Some(MachineKind::I7094));
}

#[test]
fn on_the_360() {
    agrees("shop.ttm", SHOP, None);
}

#[test]
fn on_the_pdp_10() {
    agrees("greet.porc", "PQC\nOHELLO\nHONE\nHTWO\nHTHREE\nRO\nOGOODBYE\n", None);
}

#[test]
fn in_a_function_of_tbltrn() {
    agrees("count.tbl", "'/C COUNTDOWN/\nN=12\nDOWN='/N,1RED N 1DIG N DOWN/\nDOWN\nFIN\n", None);
}

#[test]
fn in_an_executed_frame_of_isis() {
    let program = "VAR N: INT\nWRITE 'N = N + 1; PRINTLN N' 1\nWHILE N < 6 DO\n  EXEC\nEND\n";
    agrees("count.ipl", program, None);
}
