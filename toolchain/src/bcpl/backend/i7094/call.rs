//! Calls. The first three arguments travel in the accumulator, the MQ and the sense indicators, which one
//! instruction each can load; the others are stored where the callee's frame will be.

use super::expression::{Form, spares_mq};
use super::frame::slot_offset;
use super::generator::{Generator, RegisterContents, op};
use super::operand::is_at_hand;
use crate::bcpl::ir::{Call, Expr};

/// The instructions with which a routine stores the arguments that arrive in registers.
pub(super) const REGISTER_ARGUMENTS: [&str; 3] = ["STO", "STQ", "STI"];

impl Generator<'_> {
    pub(super) fn call(&mut self, Call { callee, arguments }: &Call) {
        self.load_arguments(&arguments.iter().collect::<Vec<_>>());
        if let Expr::Address(routine) = callee {
            op!(self, "TSX {routine},4");
        } else {
            // TSX cannot be indirect.
            op!(self, "TSX *+2,4");
            op!(self, "TRA *+2");
            let operand = self.word(callee, 0);
            self.apply("TRA", operand);
        }
        self.known = RegisterContents::default();
    }

    pub(super) fn assign_byte(&mut self, vector: &Expr, index: &Expr, value: &Expr) {
        let value = if value.has_call() { &self.spill(value) } else { value };
        self.load_arguments(&[vector, index, value]);
        op!(self, "TSX BSTORE,4");
        self.known = RegisterContents::default();
    }

    /// Works from the last argument to the first, so that each is free to use the registers of those before it.
    /// Only the first can hold a call, which has to come before them all.
    pub(super) fn load_arguments(&mut self, arguments: &[&Expr]) {
        let [first, others @ ..] = arguments else { return };
        let first_is_loaded = first.has_call() && others.iter().all(|other| is_at_hand(other));
        if first_is_loaded {
            self.load(first, Form::Signed);
        }
        let first = if first.has_call() && !first_is_loaded { &self.spill(first) } else { *first };
        for (slot, argument) in arguments.iter().enumerate().skip(REGISTER_ARGUMENTS.len()) {
            let form = self.value(argument, if first_is_loaded { Form::InMq } else { Form::Signed });
            op!(self, "{} {},7", form.store(), slot_offset(slot));
        }
        if let Some(third) = others.get(1) {
            let operand = self.operand(third);
            self.apply("LDI", operand);
        }
        match others.first() {
            Some(second) if first_is_loaded => drop(self.load(second, Form::InMq)),
            Some(second) if !is_at_hand(second) && spares_mq(first) => {
                self.load(second, Form::InMq);
                self.load(first, Form::Signed);
            }
            Some(second) => {
                let (form, operand) = self.pair(first, second, Form::Signed);
                self.convert(form, Form::Signed);
                self.apply("LDQ", operand);
            }
            None if first_is_loaded => {}
            None => drop(self.load(first, Form::Signed)),
        }
    }
}
