//! Building a trace: its instructions, its registers and its exits.
//!
//! Each instruction is either done whole or *declined*: the trace then leaves before it, with nothing changed, and the
//! interpreter does it. So a translation makes all its checks before its first write, and need only know the usual case.
//!
//! Nothing has to tell a trace that its instructions have been changed. They are cut into *segments*, each of which ends at a
//! branch or at a store that might hit what follows. A segment starts by comparing its instructions with storage.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::mem::offset_of;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, Block, Function, InstBuilder, MemFlagsData};
use cranelift_codegen::isa::CallConv;

use crate::code::{Frame, LINKS, Layout, REGISTERS, Routine, link_seed, signature, trace_signature};
use crate::storage::Segment;
use crate::value::{Number, Operand};
use crate::{Condition, Position, Value};

/// Computed registers that are remembered. The host has few of its own to spare, and reloading one is cheap.
const REMEMBERED: usize = 4;

/// Where an instruction leads.
#[derive(Clone, Copy)]
pub struct Target<'t> {
    /// The program counter, in 32 bits.
    pub pc: Value<'t>,
    /// The modes.
    pub modes: u32,
}

impl Target<'_> {
    fn known(self) -> Option<Position> {
        self.pc.known().map(|pc| u64::from(self.modes) << 32 | pc & u64::from(u32::MAX))
    }
}

/// One of the ways out of an instruction. Exactly one of an instruction's conditions holds.
pub type Exit<'t> = (Condition<'t>, Target<'t>);

pub(crate) struct State {
    pub function: Function,
    pub block: Block,
    /// The position of the instruction that is being translated, and how many come before it.
    position: Position,
    steps: u64,
    /// The block that declines it, once there is one.
    declined: Option<Block>,
    known: [Option<Number>; REGISTERS],
    remembered: VecDeque<usize>,
    pub segment: Option<Segment>,
    /// Whether the next instruction needs a new segment.
    pub is_segment_over: bool,
    /// The entries of the table that have been compared with constants.
    pub expected: Vec<usize>,
}

/// A path through a guest's instructions, as it is being translated.
pub struct Trace {
    pub(crate) state: RefCell<State>,
    pub(crate) layout: Layout,
    start: Position,
    links: usize,
    /// How the host's own functions are called.
    call_conv: CallConv,
    /// The function's first block, and the one that each pass through the trace starts with.
    entry: Block,
    head: Block,
    /// The block in which the first instruction starts.
    body: Block,
    /// The block that returns, given a budget and a position.
    stop: Block,
    pub(crate) frame: ir::Value,
    pub(crate) bytes: ir::Value,
    budget: ir::Value,
}

impl Trace {
    pub(crate) fn new(layout: Layout, start: Position, links: usize, call_conv: CallConv) -> Self {
        let mut function = Function::with_name_signature(Default::default(), trace_signature());
        let [entry, head, body, stop] = [4, 1, 0, 2].map(|count| {
            let block = function.dfg.make_block();
            (0..count).for_each(|_| _ = function.dfg.append_block_param(block, I64));
            function.layout.append_block(block);
            block
        });
        function.layout.set_cold(stop);
        let (&[frame, bytes, ..], &[budget]) = (function.dfg.block_params(entry), function.dfg.block_params(head))
        else {
            unreachable!("the parameters have just been made")
        };
        let (known, remembered, expected) = Default::default();
        let state = State {
            function,
            block: body,
            position: start,
            steps: 0,
            declined: None,
            known,
            remembered,
            segment: None,
            is_segment_over: true,
            expected,
        };
        Self {
            state: RefCell::new(state),
            layout,
            start,
            links,
            call_conv,
            entry,
            head,
            body,
            stop,
            frame,
            bytes,
            budget,
        }
    }

    pub(crate) fn emit<T>(&self, emit: impl FnOnce(&mut FuncCursor<'_>) -> T) -> T {
        let State { function, block, .. } = &mut *self.state.borrow_mut();
        emit(&mut FuncCursor::new(function).at_bottom(*block))
    }

    pub(crate) fn compute(&self, greatest: u64, emit: impl FnOnce(&mut FuncCursor<'_>) -> ir::Value) -> Value<'_> {
        Value { trace: self, number: Number::Computed(self.emit(emit), greatest) }
    }

    pub(crate) fn new_block(&self) -> Block {
        let function = &mut self.state.borrow_mut().function;
        let block = function.dfg.make_block();
        function.layout.append_block(block);
        block
    }

    /// Fills another block, and comes back to the present one.
    pub(crate) fn fill(&self, block: Block, fill: impl FnOnce()) {
        let present = std::mem::replace(&mut self.state.borrow_mut().block, block);
        fill();
        self.state.borrow_mut().block = present;
    }

    /// A constant.
    pub fn constant(&self, number: u64) -> Value<'_> {
        Value { trace: self, number: Number::Constant(number) }
    }

    /// A condition that holds, or that does not.
    pub fn truth(&self, holds: bool) -> Condition<'_> {
        self.constant(holds.into()).is(1)
    }

    /// The instructions so far.
    pub fn steps(&self) -> u64 {
        self.state.borrow().steps
    }

    pub(crate) fn field(&self, offset: usize) -> Value<'_> {
        self.compute(u64::MAX, |cursor| cursor.ins().load(I64, MemFlagsData::trusted(), self.frame, offset as i32))
    }

    /// One of the [`REGISTERS`].
    pub fn get(&self, register: usize) -> Value<'_> {
        let known = self.state.borrow().known[register];
        let value = known.map_or_else(|| self.field(8 * register), |number| Value { trace: self, number });
        self.remember(register, value.number);
        value
    }

    /// Writes one.
    pub fn set<'t>(&'t self, register: usize, value: impl Operand<'t>) {
        let value = value.of(self);
        assert!(std::ptr::eq(self, value.trace));
        self.remember(register, value.number);
        self.emit(|cursor| {
            let value = value.number.emit(cursor);
            cursor.ins().store(MemFlagsData::trusted(), value, self.frame, 8 * register as i32);
        });
    }

    /// Declines the instruction unless a register holds a number. It is then a constant for the rest of the trace.
    pub fn assume(&self, register: usize, number: u64) {
        self.decline_if(!self.get(register).is(number));
        self.remember(register, Number::Constant(number));
    }

    fn remember(&self, register: usize, number: Number) {
        let State { known, remembered, .. } = &mut *self.state.borrow_mut();
        known[register] = Some(number);
        remembered.retain(|&other| other != register);
        remembered.extend(matches!(number, Number::Computed(..)).then_some(register));
        if remembered.len() > REMEMBERED {
            remembered.pop_front().into_iter().for_each(|oldest| known[oldest] = None);
        }
    }

    /// Calls a routine, which may store anywhere, and gives its result.
    pub fn call<'t>(&'t self, routine: Routine, arguments: [Value<'t>; 3]) -> Value<'t> {
        assert!(arguments.iter().all(|argument| std::ptr::eq(self, argument.trace)));
        let (guest, routine) = (self.field(offset_of!(Frame, guest)), self.constant(routine as usize as u64));
        self.state.borrow_mut().is_segment_over = true;
        self.compute(u64::MAX, |cursor| {
            let arguments = Vec::from_iter([guest].iter().chain(&arguments).map(|value| value.number.emit(cursor)));
            let (signature, routine) =
                (cursor.func.import_signature(signature(self.call_conv, 4)), routine.number.emit(cursor));
            let call = cursor.ins().call_indirect(signature, routine, &arguments);
            cursor.func.dfg.first_result(call)
        })
    }

    /// Goes to a block if a condition holds.
    fn branch(&self, condition: Condition<'_>, to: Block) {
        assert!(std::ptr::eq(self, condition.one.trace));
        let next = self.new_block();
        self.emit(|cursor| {
            let holds = condition.emit(cursor);
            cursor.ins().brif(holds, to, &[], next, &[]);
        });
        self.state.borrow_mut().block = next;
    }

    /// Leaves the instruction to the interpreter if a condition holds.
    pub fn decline_if(&self, condition: Condition<'_>) {
        if condition.known() != Some(false) {
            self.branch(condition, self.declined());
        }
    }

    pub(crate) fn declined(&self) -> Block {
        let (declined, position, steps) = {
            let state = self.state.borrow();
            (state.declined, state.position, state.steps)
        };
        declined.unwrap_or_else(|| {
            let block = self.new_block();
            self.fill(block, || {
                self.emit(|cursor| {
                    let (budget, position) = (self.spent(cursor, steps), cursor.ins().iconst(I64, position as i64));
                    cursor.ins().jump(self.stop, &[budget.into(), position.into()]);
                    cursor.func.layout.set_cold(block);
                });
            });
            *self.state.borrow_mut().declined.insert(block)
        })
    }

    fn spent(&self, cursor: &mut FuncCursor<'_>, steps: u64) -> ir::Value {
        let steps = cursor.ins().iconst(I64, -(steps as i64));
        cursor.ins().iadd(self.budget, steps)
    }

    /// Ends the present block by going to the trace for a target, which may be this one.
    fn leave(&self, target: Target<'_>) {
        assert!(std::ptr::eq(self, target.pc.trace));
        let steps = self.steps();
        if target.known() == Some(self.start) && steps > 0 {
            return self.emit(|cursor| {
                let budget = self.spent(cursor, steps);
                cursor.ins().jump(self.head, &[budget.into()]);
            });
        }
        let pc = target.pc & u64::from(u32::MAX);
        let index = (pc >> u64::from(self.layout.has_bytes) ^ u64::from(link_seed(target.modes))) & (LINKS as u64 - 1);
        let (link, position) = ((index << 3) + self.links as u64, pc | u64::from(target.modes) << 32);
        self.emit(|cursor| {
            let (link, position) = (link.number.emit(cursor), position.number.emit(cursor));
            let (next, budget) = (cursor.ins().load(I64, MemFlagsData::trusted(), link, 0), self.spent(cursor, steps));
            let signature = cursor.func.import_signature(trace_signature());
            cursor.ins().return_call_indirect(signature, next, &[self.frame, self.bytes, budget, position]);
        });
    }

    /// Completes an instruction. The trace follows the exit to the position that it `wants`, and says whether there is one.
    /// If not, it is finished.
    pub fn follow(&self, exits: &[Exit<'_>], wants: Option<Position>) -> bool {
        self.state.borrow_mut().steps += 1;
        let possible: Vec<_> =
            exits.iter().copied().filter(|(condition, _)| condition.known() != Some(false)).collect();
        let (followed, mut others): (Vec<_>, Vec<_>) =
            possible.into_iter().partition(|(_, target)| wants.is_some() && target.known() == wants);
        // A branch back to the start is the one that is most worth a jump of its own.
        others.sort_by_key(|(_, target)| target.known() != Some(self.start));
        let last = if followed.is_empty() { others.pop() } else { None };
        for &(condition, target) in &others {
            let side = self.new_block();
            self.fill(side, || self.leave(target));
            self.branch(condition, side);
        }
        if let Some((_, target)) = last {
            self.leave(target);
            // Nothing leads to whatever else is added.
            let unreachable = self.new_block();
            self.state.borrow_mut().block = unreachable;
        }
        let state = &mut *self.state.borrow_mut();
        state.is_segment_over |= !others.is_empty();
        (state.position, state.declined) = (wants.unwrap_or(0), None);
        last.is_none()
    }

    /// The function, unless the trace has no instruction. If it is not finished, it leaves before the next one.
    pub(crate) fn finish(self) -> Option<Function> {
        let (position, steps) = (self.state.borrow().position, Some(self.steps()).filter(|&steps| steps > 0)?);
        self.leave(Target { pc: self.constant(position), modes: (position >> 32) as u32 });
        self.close_segment();
        let mut function = self.state.into_inner().function;
        let (&[_, _, budget, position], &[left, last]) =
            (function.dfg.block_params(self.entry), function.dfg.block_params(self.stop))
        else {
            return None;
        };
        let mut cursor = FuncCursor::new(&mut function).at_bottom(self.entry);
        let start = cursor.ins().iconst(I64, self.start as i64);
        let is_here = cursor.ins().icmp(ir::condcodes::IntCC::Equal, position, start);
        cursor.ins().brif(is_here, self.head, &[budget.into()], self.stop, &[budget.into(), position.into()]);

        let spent = cursor.func.dfg.make_block();
        cursor.goto_bottom(self.head);
        let steps = cursor.ins().iconst(I64, steps as i64);
        let is_short = cursor.ins().icmp(ir::condcodes::IntCC::UnsignedLessThan, self.budget, steps);
        cursor.ins().brif(is_short, spent, &[], self.body, &[]);
        cursor.func.layout.append_block(spent);
        cursor.func.layout.set_cold(spent);
        cursor.goto_bottom(spent);
        let start = cursor.ins().iconst(I64, self.start as i64);
        cursor.ins().jump(self.stop, &[self.budget.into(), start.into()]);

        cursor.goto_bottom(self.stop);
        cursor.ins().store(MemFlagsData::trusted(), last, self.frame, offset_of!(Frame, position) as i32);
        cursor.ins().return_(&[left]);
        Some(function)
    }
}
