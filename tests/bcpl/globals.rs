//! The global vector.

use retrace_core::MachineKind;

use crate::{assert_prints, run_on};

#[test]
fn globals_lie_at_their_numbers_whatever_they_hold() {
    let program = r#"GLOBAL { last : 260; greet : 200; count; preset : 230; wrch : 14; result2 : 10; start : 1 }
        STATIC { preset = 7 }
        LET greet() BE writes("hello ")
        LET start() BE
        { GLOBAL { inner : 205 }
          LET zero = @start - 1
          greet()
          writef("%N %N %N %N ", @greet - zero, @count - zero, @inner - zero, @last - zero)
          writef("%N %N %N %N", @wrch - zero, @result2 - zero, zero!230, zero!231)
        }"#;
    assert_prints(program, "hello 200 201 205 260 14 10 7 0");
}

#[test]
fn a_routine_is_found_and_replaced_through_a_pointer_to_its_neighbour() {
    let program = r#"GLOBAL { count : 200; greet }
        LET greet() BE wrch('A')
        LET other() BE wrch('B')
        LET start() BE { LET vector = @count; (vector!1)(); vector!1 := other; greet() }"#;
    assert_prints(program, "AB");
}

#[test]
fn names_with_one_number_hold_one_routine() {
    let program = r#"GLOBAL { hail : 200; greet : 200; put : 14; wrch : 14; second : 10; result2 : 10 }
        LET greet() BE put('A')
        LET other() BE put('B')
        LET start() BE { hail(); hail := other; greet(); muldiv(7, 1, 4); writen(second) }"#;
    assert_prints(program, "AB3");
}

#[test]
fn an_inner_routine_or_a_label_is_the_first_value_of_its_global() {
    let program = r#"GLOBAL { helper : 200; recover; saved }
        LET never_called() BE { LET helper() BE wrch('A'); helper() }
        LET give_up() BE longjump(saved, recover)
        LET start() BE
        { helper()
          saved := level()
          give_up()
          wrch('X')
          recover: wrch('B')
        }"#;
    assert_prints(program, "AB");
}

#[test]
fn a_huge_number_matters_only_if_a_pointer_can_reach_the_vector() {
    let program = |body| format!("GLOBAL {{ far : 9000000 }}\nLET start() BE {body}");
    assert_prints(&program("{ far := 3; writen(far) }"), "3");
    for machine in MachineKind::ALL {
        let error = run_on(machine, &program("writen(@far)")).stderr;
        assert!(error.contains("test.b:2:24") && error.contains("global vector of 9000001 words"), "{error}");
    }
}

#[test]
fn a_negative_offset_from_a_global_reaches_the_one_before() {
    let program = r#"GLOBAL { f : 200; g; h }
        LET start() BE
        { LET i = -1
          f, g, h := 1, 2, 3
          writef("%N %N %N ", (@g)!-1, (@g)!i, !(@g - 1))
          (@h)!(2 * i) := 9
          writef("%N %N %N", f, g, h)
        }"#;
    assert_prints(program, "1 1 1 9 2 3");
}
