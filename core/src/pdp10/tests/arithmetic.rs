use super::{Bench, word};
use crate::pdp10::flags::{FLOATING_OVERFLOW, FLOATING_UNDERFLOW, NO_DIVIDE, OVERFLOW};

const LEAST: &str = "400000,,0";

/// Performs `NAME 1,100` on AC 1, AC 2 and an operand, and checks the two accumulators and the flags.
#[track_caller]
fn check(name: &str, [high, low, operand]: [&str; 3], expected: [&str; 2], flags: u32) {
    let bench = Bench::bare(&format!("{name} 1,100; 1: {high}; {low}; 100: {operand}")).steps(1);
    let octal = |words: [u64; 3]| words.map(|word| format!("{word:012o}"));
    let expected = [word(expected[0]), word(expected[1]), flags.into()];
    assert_eq!(octal([bench.at(1), bench.at(2), bench.get("flags")]), octal(expected));
}

#[test]
fn mul_takes_the_least_integer_in_the_accumulator_as_positive() {
    check("MUL", [LEAST, "0", "3"], ["3", "0"], 0);
    check("MUL", ["3", "0", LEAST], ["-3", LEAST], 0);
    check("MUL", [LEAST, "0", LEAST], [LEAST, LEAST], OVERFLOW);
}

#[test]
fn idiv_refuses_the_least_integer_by_one_and_by_minus_one() {
    for divisor in ["1", "-1", "0"] {
        check("IDIV", [LEAST, "7", divisor], [LEAST, "7"], OVERFLOW | NO_DIVIDE);
    }
    check("IDIV", [LEAST, "7", "2"], ["600000,,0", "0"], 0);
}

#[test]
fn multiplying_zero_sets_no_underflow() {
    for name in ["FMP", "FMPR"] {
        check(name, ["0", "0", "1400,,0"], ["0", "0"], 0);
        check(name, ["0", "0", "0"], ["0", "0"], 0);
    }
    check("FMP", ["1400,,0", "0", "1400,,0"], ["201400,,0", "0"], OVERFLOW | FLOATING_OVERFLOW | FLOATING_UNDERFLOW);
}

#[test]
fn fdvl_divides_unnormalized_operands_unless_the_divisor_is_too_small() {
    check("FDVL", ["203140,,0", "0", "202200,,0"], ["201600,,0", "0"], 0);
    check("FDVL", ["203600,,0", "5", "202200,,0"], ["203600,,0", "5"], OVERFLOW | FLOATING_OVERFLOW | NO_DIVIDE);
}

#[test]
fn a_byte_pointer_carries_its_address_into_the_index_field() {
    let bench = Bench::bare("ILDB 2,100; 1: 200; 100: 700,,777777; 200: 774000,,0").steps(1);
    assert_eq!((bench.at(0o100), bench.at(2)), (word("350701,,0"), 0o177));
}

#[test]
fn a_single_step_gets_past_ildb_and_dpb() {
    let bench = Bench::bare("ILDB 1,100; DPB 1,101; 100: 440600,,102; 600,,103; 450000,,0").steps(1);
    assert_eq!((bench.0.pc(), bench.get("flags")), (0o1001, 0));
    let bench = bench.steps(1);
    assert_eq!((bench.0.pc(), bench.at(0o103)), (0o1002, 0o45));
}

#[test]
fn the_largest_quotient_overflows_and_does_not_underflow() {
    for name in ["FDV", "FDVR", "FDVL"] {
        for divisor in ["000400,,0", "777400,,0"] {
            let bench = Bench::bare(&format!("{name} 1,100; 1: 377700,,0; 0; 100: {divisor}")).steps(1);
            assert_eq!(bench.get("flags"), (OVERFLOW | FLOATING_OVERFLOW).into(), "{name} by {divisor}");
        }
    }
}

#[test]
fn no_product_or_quotient_confuses_overflow_with_underflow() {
    let exponents = [0, 1, 2, 0o176, 0o177, 0o200, 0o201, 0o375, 0o376, 0o377];
    for (name, sign) in [("FMP", 1), ("FMPR", 1), ("FDV", -1), ("FDVR", -1)] {
        for (first, second) in exponents.into_iter().flat_map(|first| exponents.map(|second| (first, second))) {
            let program = format!("{name} 1,100; 1: {first:03o}700,,0; 100: {second:03o}600,,0");
            // Neither result needs normalizing, but the quotient of these fractions is more than 1.
            let expected = match first + sign * (second - 0o200) + i32::from(sign < 0) {
                ..0 => OVERFLOW | FLOATING_OVERFLOW | FLOATING_UNDERFLOW,
                0..=0o377 => 0,
                _ => OVERFLOW | FLOATING_OVERFLOW,
            };
            assert_eq!(Bench::bare(&program).steps(1).get("flags"), expected.into(), "{program}");
        }
    }
}
