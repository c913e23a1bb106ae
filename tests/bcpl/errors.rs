//! Faulty programs, and the limits.

use proptest::prelude::*;
use retrace_core::MachineKind;
use retrace_toolchain::Diagnostic;
use retrace_toolchain::bcpl::{Options, compile};
use retrace_toolchain::debug::Source;

use crate::common;

fn errors_with(text: &str, options: &Options) -> Vec<Diagnostic> {
    compile(MachineKind::S360, vec![Source::new("a.b", text)], options).err().map_or(Vec::new(), |errors| errors.0)
}

fn errors(text: &str) -> Vec<Diagnostic> {
    errors_with(text, &Options::default())
}

fn in_start(commands: &str) -> String {
    format!("LET start() BE {{ LET x = 0\n{commands}\n}}")
}

#[test]
fn an_error_shows_its_line_and_points_at_the_cause() {
    let message = common::run("a.b", &in_start("  x := totl + 1")).failure(1);
    assert!(message.contains("a.b:2:8: error: totl is not declared\n  |\n2 |   x := totl + 1\n  |        ^"));
}

#[test]
fn each_mistake_is_explained_where_it_is() {
    for (commands, column, reason) in [
        ("x = 1", 1, "an assignment is written :="),
        ("IF x := 1 DO x := 2", 6, "equality is written ="),
        ("IF x THEN x := 1 ELSE x := 2", 18, "ELSE goes with TEST"),
        ("newline", 1, "a call needs ( )"),
        ("x, x := 1", 1, "1 values to 2 places"),
        ("writes(\"open)", 8, "closing quote"),
        ("writes(\"2*3\")", 10, "a star itself"),
        ("writes(“a”)", 8, "type \" instead"),
        ("x := 1.5", 6, "no floating point"),
        ("x := 99999999999", 6, "does not fit in 32 bits"),
        ("/* open", 1, "never closed"),
        ("BREAK", 1, "not inside a loop"),
        ("RESULTIS 1", 1, "not inside a VALOF"),
        ("SWITCHON x INTO { CASE 1..5: CASE 3: }", 35, "same value"),
        ("LET v = VEC x", 13, "a constant is needed"),
        ("LET v = VEC 99999999", 13, "upper bound"),
        ("LET f() = x", 11, "belongs to the routine around"),
        ("maxint := 1", 1, "is a constant"),
        ("x := @(x + 1)", 7, "has an address"),
        ("MANIFEST { a = 1 / 0 }", 20, "divides by zero"),
        ("GET \"absent\"", 5, "no file absent"),
    ] {
        let errors = errors(&in_start(commands));
        let is_explained =
            |error: &Diagnostic| (error.line, error.column) == (2, column) && error.message.contains(reason);
        assert!(errors.len() == 1 && is_explained(&errors[0]), "{commands}: {errors:?}");
    }
}

#[test]
fn faults_of_the_whole_program_are_explained() {
    for (text, reason) in [
        ("", "no routine start"),
        ("LET start() BE {", "never closed"),
        ("LET start() = 1\nLET start() = 2", "already defined, on line 1"),
        ("MANIFEST { a = b; b = a }\nLET start() = a", "depends on itself"),
        ("EXTERNAL { f : \"NOWHERE\" }\nLET start() = f()", "NOWHERE"),
        ("STATIC { a = VEC 3000000; b = VEC 3000000 }\nLET start() = 0", "does not fit"),
    ] {
        assert!(errors(text)[0].message.contains(reason), "{text}: {:?}", errors(text));
    }
}

#[test]
fn errors_in_several_routines_are_reported_together_up_to_a_limit() {
    let lines = |text: &str| errors(text).iter().map(|error| error.line).collect::<Vec<_>>();
    assert_eq!(lines("LET f() BE { x := ) }\nLET g() = 1\nAND start() BE 5"), [1, 3]);
    assert_eq!(lines(&in_start(&"y := 1\n".repeat(80))).len(), 51);
}

#[test]
fn an_error_in_assembler_text_names_its_own_line() {
    let assembler = [Source::new("twice.bal", "TWICE AR 2,2\n NONSENSE")];
    let error = &errors_with("LET start() = 0", &Options { assembler: &assembler, ..Options::default() })[0];
    assert_eq!((&*error.file, error.line), ("twice.bal", 2));
}

#[test]
fn nesting_is_accepted_up_to_the_limit_and_refused_beyond_it() {
    let shapes = [
        ("x := ", "(", "1", ")"),
        ("x := ", "- ", "x", ""),
        ("x := ", "", "x", " * x"),
        ("x := ", "x -> 1, ", "1", ""),
        ("", "start(", "1", ")"),
        ("", "{ LET y = x; ", "", "}"),
        ("", "FOR i = 1 TO x DO ", "x := 1", ""),
        ("", "SWITCHON x INTO CASE 1: ", "x := 1", ""),
        ("", "", "x := 1", " REPEATWHILE x"),
    ];
    for (before, open, middle, close) in shapes {
        let nested = |depth| errors(&in_start(&[before, &open.repeat(depth), middle, &close.repeat(depth)].concat()));
        assert_eq!(nested(190), [], "{open}{close}");
        assert!(nested(5_000)[0].message.contains("nested more than 200"), "{open}{close}");
    }
}

#[test]
fn too_many_statics_for_the_360_are_refused() {
    let names: String = (0..1_100).map(|number| format!("s{number};")).collect();
    let text = |last| format!("STATIC {{ {names} }}\nLET start() BE s{last} := 1");
    assert_eq!(errors(&text(999)), []);
    assert!(errors(&text(1_099))[0].message.contains("at most 1,000 statics"));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_program_never_panics_the_compiler(edits in prop::collection::vec(any::<(usize, usize)>(), 1..4)) {
        let text = [include_str!("programs/control.b"), include_str!("programs/data.b")][edits[0].0 % 2];
        let mut words: Vec<&str> = text.split(' ').filter(|word| !word.is_empty()).collect();
        for (to, from) in edits {
            let count = words.len();
            words[to / 2 % count] = words[from % count];
        }
        let text = words.join(" ");
        prop_assert!(errors(&text).iter().all(|error| error.line as usize <= text.lines().count()));
    }
}
