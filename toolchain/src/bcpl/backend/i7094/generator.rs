//! The code for one routine, an operation at a time, and what the registers are known to hold on the way.

use std::fmt;

use super::I7094;
use super::expression::{Form, spares_mq};
use super::frame::Frame;
use super::operand::{POINTER_REGISTERS, is_at_hand};
use crate::bcpl::backend::{Allocation, Emitter, emit};
use crate::bcpl::ir::{Expr, Label, Note, Op, Routine};

/// Writes one instruction: `op!(self, "CLA {address}")`.
macro_rules! op {
    ($generator:expr, $($format:tt)*) => {
        $generator.instruction(format_args!($($format)*))
    };
}
pub(super) use op;

/// What is left in registers by earlier code. It is forgotten at each step of the debugger, so that a variable
/// changed there is read again.
#[derive(Default)]
pub(super) struct RegisterContents {
    /// The accumulator holds, in signed form, this leaf less this number.
    pub ac: Option<(Expr, i64)>,
    /// The leaf whose complement each of the pointer registers holds.
    pub pointers: [Option<Expr>; POINTER_REGISTERS],
}

pub(super) struct Generator<'a> {
    pub shared: &'a mut I7094,
    pub routine: &'a Routine,
    pub allocation: &'a Allocation,
    pub out: &'a mut Emitter,
    pub frame: Frame,
    pub known: RegisterContents,
    /// How many instructions still to come await each pointer register.
    pub reserved: [u32; POINTER_REGISTERS],
    /// How many cells the present operation has used.
    pub cells: usize,
    /// The instruction that returns, once it has been written.
    pub exit: Option<Label>,
    /// The label of the next instruction.
    label: String,
}

impl<'a> Generator<'a> {
    pub fn new(
        shared: &'a mut I7094,
        routine: &'a Routine,
        allocation: &'a Allocation,
        out: &'a mut Emitter,
    ) -> Result<Self, String> {
        let (frame, label) = (Frame::new(routine, allocation)?, routine.symbol.to_string());
        let (known, reserved) = Default::default();
        Ok(Self { shared, routine, allocation, out, frame, known, reserved, cells: 0, exit: None, label })
    }

    pub fn routine(mut self) {
        self.enter();
        for operation in &self.routine.body {
            self.cells = 0;
            self.operation(operation);
        }
        self.flush_label();
    }

    pub fn instruction(&mut self, text: fmt::Arguments) {
        emit!(self.out, "{} {text}", self.label);
        self.label.clear();
    }

    fn flush_label(&mut self) {
        if !self.label.is_empty() {
            op!(self, "NULL");
        }
    }

    pub fn label(&mut self, label: Label) {
        self.flush_label();
        self.label = label.to_string();
        self.known = RegisterContents::default();
    }

    fn operation(&mut self, operation: &Op) {
        match operation {
            Op::Note(note) => {
                if matches!(note, Note::Line { step: true, .. }) {
                    self.known = RegisterContents::default();
                }
                self.out.note(*note);
            }
            Op::Label(label) => self.label(*label),
            Op::Jump(label) => op!(self, "TRA {label}"),
            Op::Branch { relation, left, right, target } => self.branch(*relation, left, right, *target),
            Op::Table { index, targets } => {
                let register = self.point_at(index);
                op!(self, "TRA *+1,{register}");
                targets.iter().for_each(|target| op!(self, "TRA {target}"));
            }
            Op::Goto(label) => {
                let register = self.point_at(label);
                op!(self, "TRA 0,{register}");
            }
            Op::Assign { place: Expr::Byte(vector, index), value } => self.assign_byte(vector, index, value),
            Op::Assign { place, value } => self.assign(place, value),
            Op::Call(call) => self.call(call),
            Op::Return(result) => {
                if let Some(result) = result {
                    self.load(result, Form::Signed);
                }
                self.leave();
            }
        }
    }

    fn assign(&mut self, place: &Expr, value: &Expr) {
        let form = if *value == Expr::Constant(0) {
            let operand = self.operand(place);
            self.apply("STZ", operand);
            None
        } else if value.has_call() && !is_at_hand(place) && spares_mq(place) {
            self.load(value, Form::InMq);
            let operand = self.operand(place);
            self.apply("STQ", operand);
            None
        } else {
            let (form, operand) = self.pair(value, place, Form::Signed);
            self.apply(form.store(), operand);
            Some(form)
        };
        self.forget(place);
        if place.is_leaf() && matches!(form, Some(Form::Signed | Form::Positive)) {
            self.known.ac = Some((place.clone(), 0));
        }
    }

    /// Forgets whatever a store into `place` may have changed.
    pub fn forget(&mut self, place: &Expr) {
        let is_changed = |leaf: &Expr| self.routine.may_change(place, leaf);
        self.known.ac.take_if(|(leaf, _)| is_changed(leaf));
        for pointer in &mut self.known.pointers {
            pointer.take_if(|leaf| is_changed(leaf));
        }
    }
}
