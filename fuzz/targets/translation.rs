#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| retrace_fuzz::try_on("translation", bytes));
