//! What must hold for every machine and language.

use crate::client::{END_OF_HISTORY, Listener, expect, has_disassembler_api, launched, line_shown, piped};
use crate::common::{Folder, example};
use crate::programs::{BCPL, MAP, PORC, Program, S360, TTM, for_each_program};

for_each_program!(
    a_bug_is_found_backward,
    gdb_stops_where_the_terminal_debugger_does,
    with_the_script_it_stops_there_too,
    every_level_can_be_stepped
);

/// A way of attaching GDB to a program, which returns what each command printed.
type Gdb = fn(&Folder, &[&str], &[&str]) -> Vec<String>;

/// The step number in an answer of `monitor where`.
fn step(answer: &str) -> u64 {
    answer.split("step ").nth(1).unwrap().lines().next().unwrap().parse().unwrap()
}

/// Over TCP: a conditional breakpoint in a recursion, both ends of history, and a watchpoint in both directions.
fn a_bug_is_found_backward(program: &Program) {
    let Program { file, routine, counter, counting_line, deep_line, prints, .. } = program;
    let folder = program.folder();
    let server = Listener::start(&folder, &program.arguments());
    let (print, counting) = (format!("print {counter}"), format!("\n{counting_line}\t"));
    let dialogue = [
        (&*format!("list {deep_line}"), program.text.lines().nth(*deep_line as usize - 1).unwrap()),
        (&format!("break {routine} if {counter} == 2"), "Breakpoint 1 at"),
        ("continue", "Breakpoint 1"),
        (&print, "= 2\n"),
        ("backtrace", &format!("#0 …{file}:…#1 …{file}:…#2 …{file}:")),
        ("up", "#1 "),
        ("delete", ""),
        (&format!("watch {counter}"), "Hardware watchpoint 2"),
        ("continue", "Old value = 2\nNew value = 3\n"),
        ("reverse-continue", &format!("Old value = 3\nNew value = 2\n…{counting}")),
        ("reverse-continue", &format!("Old value = 2\nNew value = 1\n…{counting}")),
        ("delete", ""),
        ("continue", &format!("{prints}…The end of the run…{END_OF_HISTORY}")),
        (&format!("tbreak {deep_line}"), "Temporary breakpoint 3"),
        ("reverse-continue", &format!("Temporary breakpoint 3…\n{deep_line}\t")),
        ("reverse-continue", END_OF_HISTORY),
        ("monitor where", "The start of the run"),
    ];
    let answers = expect(|commands| server.gdb(&folder, commands), &dialogue);
    assert!(answers.iter().all(|answer| !answer.contains("warning") && !answer.contains("rror")), "{answers:#?}");
}

/// Over a pipe: a long walk to and fro, whose every movement the terminal debugger then makes from the same step.
fn gdb_stops_where_the_terminal_debugger_does(program: &Program) {
    walk(program, piped, &[]);
}

fn with_the_script_it_stops_there_too(program: &Program) {
    walk(program, launched, &[]);
}

/// These processors have one-line routines, in which GDB's own way of going backward would stop.
#[test]
#[ignore = "needs GDB"]
fn it_stops_there_in_a_processor_too() {
    for gdb in [piped, launched] {
        walk(&Program { is_interpreted: false, ..TTM }, gdb, &["step", "level processor"]);
    }
}

/// Makes movements in GDB, without the script and with it, and checks that the terminal debugger's end at the same steps.
#[track_caller]
fn compare(folder: &Folder, arguments: &[&str], opening: &[&str], movements: &[&str]) {
    let stops = folder.debug(arguments, &[opening, movements].concat()).split_off(opening.len());
    let expected: Vec<_> = stops.iter().map(|stop| stop["step"].as_u64().unwrap()).collect();
    let commands: Vec<_> =
        opening.iter().copied().chain(movements.iter().flat_map(|&it| [it, "monitor where"])).collect();
    for gdb in [piped, launched] {
        let answers = gdb(folder, arguments, &commands).split_off(opening.len());
        let steps: Vec<_> = answers.chunks(2).map(|pair| step(&pair[1])).collect();
        assert_eq!(steps, expected, "{answers:#?}");
    }
}

#[test]
#[ignore = "needs GDB"]
fn reverse_step_stops_at_each_step_of_one_line() {
    let movements = ["reverse-step", "reverse-step", "reverse-step", "reverse-next", "reverse-step 4", "step 3"];
    compare(&Folder::new(), &[&example("ttm/invoice.ttm")], &["break TAX", "continue", "delete"], &movements);
}

#[test]
#[ignore = "needs GDB"]
fn a_loop_within_a_line_is_stepped_backward_with_a_count() {
    let text = "GET \"libhdr\"\nLET one() = 1\nLET start() BE\n{ LET n = 0\n  one(); WHILE n < 4 DO n := n + one()\n  wrch(n)\n}\n";
    for machine in ["s360", "i7094", "pdp10"] {
        let movements = ["reverse-step 5", "reverse-next 2", "reverse-step 3", "step 2"];
        let opening = ["tbreak 6", "continue"];
        compare(&Folder::with("loop.b", text), &["loop.b", "--machine", machine], &opening, &movements);
    }
}

#[test]
#[ignore = "needs GDB"]
fn movements_take_counts_and_instructions_are_told_from_lines() {
    let lines = ["next 2", "reverse-step 3", "reverse-next 2", "stepi 5", "reverse-stepi 3", "reverse-next", "step 4"];
    for (program, passes_calls) in [(&BCPL, true), (&MAP, true), (&PORC, false)] {
        let instructions = if passes_calls { &["reverse-nexti"; 12][..] } else { &[] };
        let opening = [&*format!("tbreak {}", program.deep_line), "continue"];
        compare(&program.folder(), &program.arguments(), &opening, &[&lines[..], instructions].concat());
    }
}

/// `opening` has commands of the terminal debugger's, which both carry out first.
fn walk(program: &Program, gdb: Gdb, opening: &[&str]) {
    const MOVES: [&str; 11] = [
        "step",
        "step",
        "step",
        "step",
        "step",
        "next",
        "next",
        "reverse-step",
        "reverse-next",
        "finish",
        "reverse-finish",
    ];
    let mut seed = 7u32;
    let mut choose = || {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        MOVES[(seed >> 16) as usize % MOVES.len()]
    };
    let mut moves: Vec<_> = (0..90).map(|_| choose()).collect();
    moves.extend(["continue", "reverse-step", "reverse-step", "reverse-next", "stepi", "reverse-stepi"]);

    let folder = program.folder();
    let monitored: Vec<_> = opening.iter().map(|command| format!("monitor {command}")).collect();
    let commands = moves.iter().flat_map(|&it| ["monitor where", it]).chain(["monitor where"]);
    let commands: Vec<_> = monitored.iter().map(String::as_str).chain(commands).collect();
    let answers = gdb(&folder, &program.arguments(), &commands).split_off(opening.len());
    let steps: Vec<_> = answers.iter().step_by(2).map(|answer| step(answer)).collect();
    let jumps: Vec<_> = steps.iter().map(|step| format!("goto {step}")).collect();
    let commands: Vec<_> = jumps.iter().zip(&moves).flat_map(|(jump, &it)| [jump, it]).collect();
    let stops = folder.debug(&program.arguments(), &[opening, &commands].concat()).split_off(opening.len());

    let mut compared = 0;
    for (index, &name) in moves.iter().enumerate() {
        let (stop, shown) = (&stops[2 * index + 1], &answers[2 * index + 1]);
        // A language's `finish` is shown in the line of the call, and the next movement only catches up.
        let last_made = (0..index).rfind(|&earlier| !answers[2 * earlier + 1].contains("not meaningful"));
        let is_catching_up = program.is_interpreted && last_made.is_some_and(|earlier| moves[earlier] == "finish");
        // After the run, GDB is shown nothing of the library or the monitor in which it ended.
        let is_over = |index: usize| answers[2 * index].contains("The end of the run");
        if stop.get("error").is_none() && !is_catching_up && !(is_over(index) && name == "reverse-finish") {
            let context = format!("`{name}` from step {}: {shown}", steps[index]);
            assert_eq!(stop["step"], steps[index + 1], "{context}");
            assert!(
                name == "finish"
                    || is_over(index + 1)
                    || stop["line"].is_null()
                    || stop["line"].as_u64() == line_shown(shown),
                "{context}"
            );
            compared += 1;
        }
    }
    assert!(compared > moves.len() * 2 / 3);
}

#[test]
#[ignore = "needs GDB"]
fn finish_leaves_the_selected_call_of_a_recursion() {
    let check = |program: &Program, gdb: Gdb, movements: &[&str]| {
        let (folder, deep) = (program.folder(), format!("tbreak {}", program.deep_line));
        let rounds = movements.iter().flat_map(|&it| [&deep, "continue", "up", it]);
        let stops = folder.debug(&program.arguments(), &rounds.collect::<Vec<_>>());
        let rounds = movements.iter().flat_map(|&it| [&deep, "continue", "up", it, "monitor where"]);
        let answers = gdb(&folder, &program.arguments(), &rounds.collect::<Vec<_>>());
        for (stops, answers) in stops.chunks(4).zip(answers.chunks(5)) {
            assert_eq!(stops[3]["step"], step(&answers[4]), "{answers:#?}");
        }
    };
    check(&PORC, piped, &["finish"]);
    check(&PORC, launched, &["reverse-finish", "finish"]);
    check(&MAP, launched, &["reverse-finish", "finish"]);
    check(&S360, launched, &["stepi", "stepi", "stepi", "finish"]);
}

/// In the GDB that Retrace starts: down to the machine and back up, without reconnecting.
fn every_level_can_be_stepped(program: &Program) {
    let folder = program.folder();
    let dialogue = [
        (&*format!("tbreak {}", program.deep_line), ""),
        ("continue", "Temporary breakpoint 1"),
        ("monitor digest", ""),
        ("stepi 3", ""),
        ("reverse-stepi 3", &format!("{}\t", program.deep_line)),
        ("monitor digest", ""),
        ("monitor level processor", "Level: processor"),
        ("next", ""),
        ("step", ""),
        ("backtrace", "#0 …#1 "),
        ("monitor level machine", "Level: machine"),
        ("set $before = $pc", ""),
        ("stepi 3", ""),
        ("reverse-stepi 3", ""),
        ("print $pc == $before", "= 1\n"),
        ("x/i $pc", "=> 0x"),
        ("monitor where", ""),
        ("info registers", "pc  "),
        ("monitor level language", ""),
        (&format!("tbreak {}:{}", program.file, program.deep_line), ""),
        ("reverse-continue", "Temporary breakpoint 2"),
    ];
    let answers = expect(|commands| launched(&folder, &program.arguments(), commands), &dialogue);
    assert_eq!(answers[2], answers[5]);
    let instruction = answers[16].lines().last().unwrap().splitn(4, ' ').last().unwrap().trim();
    assert!(answers[15].contains(instruction) || !has_disassembler_api(), "{answers:#?}");
    assert!(!answers[17].contains("eax"));
}
