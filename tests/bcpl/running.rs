//! Programs that print the same on every machine.

use retrace_core::MachineKind;

use crate::common::{Folder, example};
use crate::{assert_prints, run_on};

macro_rules! assert_program {
    ($name:literal) => {
        assert_prints(
            include_str!(concat!("programs/", $name, ".b")),
            include_str!(concat!("programs/", $name, ".out")),
        )
    };
}

#[test]
fn loops_switches_and_jumps_go_where_they_should() {
    assert_program!("control");
}

#[test]
fn declarations_pointers_and_fields_reach_their_cells() {
    assert_program!("data");
}

#[test]
fn the_library_formats_copies_and_allocates() {
    assert_program!("library");
}

#[test]
fn old_spellings_and_lower_case_are_understood() {
    assert_program!("spelling");
}

#[test]
fn coroutines_keep_their_own_calls_and_variables() {
    assert_program!("coroutines");
}

#[test]
fn a_misused_coroutine_fails_the_run() {
    for (body, cause) in [
        ("cowait(1)", "only inside a coroutine"),
        ("callco(0)", "not a coroutine"),
        ("callco(createco(itself, 99))", "is running"),
        ("callco(createco(endless, 99))", "stack overflow"),
        ("{ LET co = createco(itself, 99); deleteco(co); callco(co) }", "has been deleted"),
    ] {
        let program = format!("LET itself() = callco(currco)\nLET endless() = endless() + 1\nLET start() BE {body}");
        for machine in MachineKind::ALL {
            assert!(run_on(machine, &program).failure(1).contains(cause), "{body} on the {machine}");
        }
    }
}

#[test]
fn a_dot_in_a_name_matches_an_underscore() {
    assert_prints(r#"LET start() BE IF string.to.number("12") DO writen(result2)"#, "12");
}

#[test]
fn a_comment_can_stand_where_a_string_is_continued() {
    assert_prints("LET start() BE writes(\"one * // and\n *two\")", "one two");
}

#[test]
fn whole_words_are_written_in_octal_and_hexadecimal() {
    let program = "LET start() BE { writeo(8); wrch(' '); writex(255) }";
    assert_eq!(run_on(MachineKind::S360, program).success(), "00000000010 000000FF");
    assert_eq!(run_on(MachineKind::Pdp10, program).success(), "000000000010 0000000FF");
}

#[test]
fn opening_a_file_that_was_not_given_says_how_to_give_it() {
    let ran = run_on(MachineKind::S360, r#"LET start() BE writen(findinput("words/a.txt"))"#);
    assert!(ran.stderr.ends_with("add --attach words=PATH\n"), "{}", ran.stderr);
    assert_eq!(ran.success(), "0");
}

#[test]
fn the_examples_run() {
    assert!(Folder::new().retrace(&["run", &example("bcpl/queens.b")]).success().ends_with("8 by 8: 92\n"));
    assert!(Folder::new().retrace(&["run", &example("bcpl/sort.b")]).success().ends_with("best mark is 66.\n"));
}

#[test]
fn keywords_in_lower_case_are_names_in_an_upper_case_file() {
    assert_prints("LET start() BE { LET to, table, test = 1, 2, 3; writen(to + table * test) }", "7");
}

#[test]
fn a_programs_own_name_hides_the_librarys_from_it_alone() {
    assert_prints("LET max() = 9\nLET start() BE writef(\"%N %X1\", max(), 10)", "9 A");
}

#[test]
fn a_routine_longer_than_a_base_register_reaches_still_loops_and_switches() {
    let cases: String = (0..500).map(|case| format!("CASE {case}: total +:= {}; ENDCASE\n", case + 5000)).collect();
    let program = format!(
        "LET start() BE {{ LET total = 0\nFOR i = -1 TO 500 DO SWITCHON i INTO {{ {cases} }}\nwriten(total) }}"
    );
    assert_prints(&program, &(5000..5500).sum::<i32>().to_string());
}

#[test]
fn data_beyond_the_first_page_is_reached() {
    let program = "STATIC { a = VEC 900; b = VEC 2000 }
        LET start() BE FOR i = 2000 TO 2000 DO { b!i, a!900 := 5, 6; b%i := 7; writen(b!2000 + a!900 + b%2000) }";
    assert_prints(program, "18");
}

#[test]
fn endless_recursion_ends_in_stack_overflow() {
    for routine in ["f(n) = f(n + 1) + 1", "f(n) = VALOF { LET v = VEC 999; RESULTIS f(v) }", "f(n) = n(n) + 1"] {
        for machine in MachineKind::ALL {
            let ran = run_on(machine, &format!("LET {routine}\nLET start() BE f(f)"));
            assert!(ran.failure(1).contains("stack overflow"), "{routine} on the {machine}");
        }
    }
}

#[test]
fn freeing_a_vector_twice_fails_the_run() {
    let ran = run_on(MachineKind::S360, "LET start() BE { LET a, b = getvec(1), getvec(1); freevec(a); freevec(a) }");
    assert!(ran.failure(1).contains("free already"));
}

#[test]
fn a_failure_in_the_library_is_shown_at_the_line_that_called_it() {
    for (command, line) in [("freevec(@zero)", 4), ("wrch(1 / zero)", 4), ("stop(7)", 4), ("endless()", 1)] {
        let program = format!("LET endless() = endless() + 1\nLET start() BE\n{{ LET zero = 0\n  {command}\n}}");
        for machine in MachineKind::ALL {
            let message = run_on(machine, &program).failure(1);
            assert!(message.starts_with(&format!("test.b:{line}:")), "on the {machine}: {message}");
        }
    }
}

#[test]
fn numbers_are_read_and_files_are_copied() {
    let program = r#"LET start() BE
        { LET sum, character = readn(), ?
          sum := sum + readn()
          writef("%N%C", sum, terminator)
          readn()
          writef("%N %C %N*N", result2, rdch(), findinput("data/none"))
          selectinput(findinput("data/in")); selectoutput(findoutput("data/out"))
          { character := rdch(); IF character = endstreamch BREAK; wrch(capitalch(character)) } REPEAT
          endread(); endwrite()
        }"#;
    for machine in MachineKind::ALL {
        let folder = Folder::with("copy.b", program);
        folder.write("data/in", "one\ntwo\n");
        let arguments = ["run", "--machine", machine.name(), "--attach", "data=data", "copy.b"];
        assert_eq!(folder.retrace_with_input(&arguments, " 50\n-8x\n").success(), "42x-1 x 0\n");
        assert_eq!(folder.read("data/out"), "ONE\nTWO\n");
    }
}

#[test]
fn rdargs_matches_arguments_by_place_and_by_key() {
    let program = r#"LET start() BE
        { LET v = VEC 30
          UNLESS rdargs("FROM/A,TO=AS/K,COUNT/N,TRACE/S", v, 30) DO { writes("bad"); RETURN }
          writef("%S %S %N %C", v!0, v!1 -> v!1, "-", v!2 -> !(v!2), 0, v!3 -> 'T', 'F')
        }"#;
    let folder = Folder::with("a.b", program);
    for (arguments, expected) in [
        ("a", "a - 0 F"),
        ("trace as b a -12", "a b -12 T"),
        ("", "bad"),
        ("a twelve", "bad"),
        ("a 1 2", "bad"),
        ("a to", "bad"),
    ] {
        let command: Vec<&str> = ["run", "a.b", "--"].into_iter().chain(arguments.split_whitespace()).collect();
        assert_eq!(folder.retrace(&command).success(), expected, "{arguments}");
    }
}

#[test]
fn get_reads_each_file_once_from_beside_the_one_that_names_it() {
    let folder = Folder::with("main.b", "GET \"parts/one\"\nGET \"parts/two.h\"\nLET start() BE writen(one())");
    folder.write("parts/one.b", "GET \"two\"\nLET one() = two - 1");
    folder.write("parts/two.h", "GET \"one\"\nGET \"../main\"\nMANIFEST { two = 2 }");
    assert_eq!(folder.retrace(&["run", "main.b"]).success(), "1");
}

#[test]
fn the_listing_shows_each_line_above_its_code_and_only_the_library_that_is_used() {
    let folder = Folder::with("a.b", "LET twice(n) = n + 2 * 3\nLET start() BE wrch(twice(1))");
    let listing = folder.retrace(&["build", "a.b"]).success();
    let after_line = listing.split_once("LET twice(n)").unwrap().1;
    let code: Vec<&str> = after_line.lines().skip(2).take(2).map(|line| line[31..].trim()).collect();
    assert_eq!(code, ["A      2,=F'6'", "BR     14"]);
    assert!(listing.contains("wrch") && !listing.contains("writef"));
}

#[test]
fn joined_relations_give_a_truth_value_and_lose_no_call() {
    let program = "LET is_mark(c) = c = '.' | 'a' <= c <= 'z' & c ~= 'q'
        LET noted(n) = VALOF { writen(n); RESULTIS n }
        LET start() BE
        { LET either = noted(1) = 1 | noted(2) = 2
          FOR c = 'p' TO 'r' DO wrch(is_mark(c) = either -> 'y', is_mark(c) = FALSE -> 'n', '?')
        }";
    assert_prints(program, "12yny");
}

#[test]
fn a_count_outside_the_word_shifts_everything_out_whether_or_not_it_is_constant() {
    let counts = "bitsperword bitsperword+1 63 64 65 256 257 32768 262145 maxint -1 -2 -64 -255 -32767 minint";
    let trial = |count| {
        format!("try({count}); writen(5 << ({count}) | TRUE >> ({count}) | ones << ({count}) | ones >> ({count}))\n")
    };
    let program = format!(
        "STATIC {{ ones = TRUE; kept }}
         LET same(value) = value
         LET try(count) BE
         {{ LET word, vector = 5, VEC 0
           vector!0, kept := ones, count
           word <<:= count; vector!0 >>:= same(count)
           writen(word | vector!0 | same(ones) << kept | 80 >> kept | same(ones) >> same(count))
         }}
         LET start() BE {{ {} }}",
        counts.split(' ').map(trial).collect::<String>()
    );
    assert_prints(&program, &"00".repeat(counts.split(' ').count()));
}

#[test]
fn every_count_inside_the_word_shifts_by_that_much() {
    let program = "LET start() BE
        { LET bit = 1
          FOR count = 0 TO bitsperword - 1 DO
          { UNLESS (1 << count NEQV bit) = 0 & bit >> count = 1 DO writen(count)
            bit := bit << 1
          }
          wrch('.')
        }";
    assert_prints(program, ".");
}

#[test]
fn commands_on_one_line_need_no_semicolons() {
    let program = "MANIFEST { a = 1 b = 2 }\nLET start() BE { LET x = a x := x + b writen(x) wrch('!') newline() }";
    assert_prints(program, "3!\n");
    assert!(run_on(MachineKind::S360, "LET start() BE { LET x = 1 x }").failure(1).contains("expected an operator"));
}

#[test]
fn a_manifest_that_is_declared_again_has_its_new_value_from_there_on() {
    let program = "LET early() = n\nMANIFEST { n = 1; twice = 2 * n }\nLET middle() = n\n\
                   MANIFEST { n = n + 10; next }\nSTATIC { s = n }\n\
                   LET start() BE writef(\"%N %N %N %N %N %N*N\", early(), middle(), twice, N, next, s)";
    assert_prints(program, "1 1 2 11 12 11\n");
}
